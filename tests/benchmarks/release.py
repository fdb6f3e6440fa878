"""This checkout beside the release, which is taken from the history. Both run in the same Python environment."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import mean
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


def environment(tree):
    """One of the release's tests runs an altered copy of the package from its own folder, so that comes first."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([".", str(tree)])}


def run_in(tree, command):
    """Run a command in a tree, with that tree's package."""
    done = subprocess.run(command, cwd=tree, env=environment(tree), capture_output=True, text=True)
    assert done.returncode == 0, f"{command} fails in {tree}:\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done


def processor_time(tree, command):
    """That of a command and all its processes, and the command's exit status."""
    process = subprocess.Popen(command, cwd=tree, env=environment(tree), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode in (0, 1), f"{command} fails in {tree}"
    return usage.ru_utime + usage.ru_stime, process.returncode


def checking(release, repeats=5):
    """Both are given the released paper files. The time is that of all processes, from Python's start.

    A shared machine changes its speed within seconds. So the two run at the same time, ours three times as often.
    """
    command = [sys.executable, "-m", "lassa", "check", *sorted((release / "lassa" / "papers").glob("*.toml"))]
    ours, theirs = [], []
    with ThreadPoolExecutor(1) as beside:
        for _ in range(repeats):
            running = beside.submit(processor_time, release, command)
            ours += [processor_time(ROOT, command) for _ in range(3)]
            theirs.append(running.result())
    now, then = (mean(duration for duration, _ in runs) for runs in (ours, theirs))
    label = "`lassa check` of the four released files, processor time"
    yield label, seconds(now), seconds(then), *ratio(then, now, 3), met(all(status == 0 for _, status in ours))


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
