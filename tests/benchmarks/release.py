"""This checkout beside the release, which is taken from the history. Both run in the same Python environment."""

import os
import resource
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .measure import met, ratio, seconds, table

ROOT = Path(__file__).parents[2]
RELEASE = "6924436"
HEADERS = ["Work", "Now", f"Release {RELEASE}", "Times faster", "Target"]


@contextmanager
def unpacked():
    """A folder with the release's files. Neither tree is left to compile its modules while the clock runs."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This part needs commit {RELEASE}, from a clone with its whole history: try `git fetch --unshallow`.")
    with TemporaryDirectory() as folder:
        release = Path(folder).resolve()
        subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
        for tree in (ROOT, release):
            subprocess.run([sys.executable, "-m", "compileall", "-q", "lassa"], cwd=tree, check=True)
            imported = run_in(tree, [sys.executable, "-P", "-c", "import lassa; print(lassa.__file__)"]).stdout
            assert Path(imported.strip()).is_relative_to(tree), f"{tree} would run the package in {imported}"
        yield release


def run_in(tree, command, statuses=(0,)):
    """Run a command in a tree, with that tree's package."""
    path = os.pathsep.join([".", str(tree)])  # one of the release's tests runs an altered copy from its own folder
    done = subprocess.run(command, cwd=tree, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True)
    assert done.returncode in statuses, f"{command} fails in {tree}:\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done


def processor_time_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def checking(release, repeats=5):
    """Both are given the released paper files. The time is that of all processes, from Python's start."""
    command = [sys.executable, "-m", "lassa", "check", *sorted((release / "lassa" / "papers").glob("*.toml"))]
    times, statuses = {ROOT: [], release: []}, {}
    for _ in range(repeats):
        for tree in times:
            start = processor_time_of_children()
            statuses[tree] = run_in(tree, command, statuses=(0, 1)).returncode
            times[tree].append(processor_time_of_children() - start)
    now, then = min(times[ROOT]), min(times[release])
    label = "`lassa check` of the four released files, processor time"
    yield label, seconds(now), seconds(then), *ratio(then, now, 3), met(statuses[ROOT] == 0)


def testing(release):
    """Each tree's own `make test`, told that its environment is this one and is installed."""
    command = ["make", "--assume-old=.venv/installed", "test", f"BIN={Path(sys.executable).parent}"]
    waits = []
    for tree in (ROOT, release):
        start = time.perf_counter()
        run_in(tree, command)
        waits.append(time.perf_counter() - start)
    now, then = waits
    yield "`make test`, on the clock", seconds(now), seconds(then), *ratio(then, now, 1.5), met(now <= 300)


def report_check():
    with unpacked() as release:
        table([*HEADERS, "Verdicts as the files expect"], checking(release))


def report_test():
    with unpacked() as release:
        table([*HEADERS, "Within 300 s"], testing(release))
