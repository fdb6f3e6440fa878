import os
import subprocess
import sys
from pathlib import Path

import pytest

from lassa import InputError
from lassa.cli import analyse
from lassa.cli.output import save

COMMAND = [sys.executable, "-m", "lassa"]


def test_help_loads_no_heavy_library():
    found = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    assert found.returncode == 0 and "lassa check" in found.stdout
    assert not any(name in found.stderr for name in ("sympy", "numpy", "matplotlib"))


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as a bad argument")
def test_a_closed_pipe_changes_neither_the_status_nor_the_report(run):
    reader, writer = os.pipe()
    os.close(reader)
    found = subprocess.run([*COMMAND, "check", "three_hosts.toml", "--report", "out.html"], stdout=writer, stderr=-1)
    os.close(writer)
    assert (found.returncode, found.stderr) == (0, b"lassa: wrote out.html\n")
    assert Path("out.html").exists()


def test_output_is_the_same_bytes_in_every_run_and_survives_an_ascii_terminal(run):
    Path("mine.toml").write_text(Path("seir.toml").read_text().replace("SEIR", "β"), encoding="utf-8")
    outputs = set()
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed, "PYTHONIOENCODING": "ascii"}
        text = subprocess.check_output(
            [*COMMAND, "check", "mine.toml", "--all", "--report", "out.html"], env=environment
        )
        outputs.add((text, Path("out.html").read_bytes()))
    assert len(outputs) == 1
    assert b"\\u03b2" in text


def test_colour_and_progress_are_for_terminals_only(run, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    piped = run("check three_hosts.toml")
    assert "\x1b" not in piped.out and piped.err == ""
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    watched = run("check three_hosts.toml")
    assert "\x1b[32m2 hold" in watched.out and "(2 of 2)" in watched.err
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in run("check three_hosts.toml").out


def test_a_write_that_fails_half_way_leaves_the_old_file(tmp_path):
    def chunks():
        yield b"half"
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(InputError, match="No space left"):
        save(path, chunks())
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_fault_of_the_program_is_never_taken_for_a_verdict(run, monkeypatch):
    monkeypatch.delenv("LASSA_DEBUG", raising=False)
    monkeypatch.setattr(analyse, "summarise", lambda model: 1 / 0)
    result = run("analyse seir.toml")
    assert result.status == 2 and "internal error: ZeroDivisionError" in result.err
    monkeypatch.setenv("LASSA_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        run("analyse seir.toml")
