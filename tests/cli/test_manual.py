"""The examples in the manual give what they say. Three dots stand for any text."""

import doctest
import re
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", (BOOK / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def test_the_command_line_page(run):
    pytest.importorskip("libsbml")
    sessions = "".join(blocks("command-line.md", "console")).split("$ lassa ")[1:]
    assert {session.split()[0] for session in sessions} == {"new", "check", "analyse", "simulate", "export"}
    for session in sessions:
        line, _, expected = session.partition("\n")
        result = run(line)
        assert doctest.OutputChecker().check_output(expected, result.out + result.err, FLAGS), result


@pytest.mark.parametrize("command", ["check", "analyse", "simulate", "export"])
def test_the_page_names_every_option(run, command):
    options = set(re.findall(r"--[a-z]+", run(f"{command} --help").out)) - {"--help"}
    assert options <= set(re.findall(r"--[a-z]+", (BOOK / "command-line.md").read_text(encoding="utf-8")))


def test_the_python_page(run):
    run("new mine.toml")
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks("python.md", "pycon")), {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert tried and not failed
