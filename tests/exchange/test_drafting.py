"""`lassa new FILE --from SOURCE`, as a user meets it."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from lassa import load
from lassa.cli import main

ROOT = Path(__file__).parents[2]
CLOSED = r"\[ S' = -\beta SI%s, \quad I' = \beta SI%s - \gamma I, \quad R' = \gamma I \]"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    shutil.copytree(Path(__file__).parent / "manuscripts", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        return status, err + out

    return run


def test_a_draft_is_checked_and_analysed_as_it_is(run):
    status, said = run("new mine.toml --from pasted.tex")
    assert status == 0 and "I, P (worked out from the equations" in said
    assert run("check mine.toml")[0] == run("analyse mine.toml")[0] == 0


def test_each_doubt_is_a_line_in_the_terminal_and_a_comment_above_its_key(run):
    Path("paper.tex").write_text("\\[ S' = L - S - SI, \\\\\n I' = S I^p - I \\]")
    said = run("new mine.toml --from paper.tex")[1]
    assert "lassa: warning: paper.tex: line 2: I^{p} is read as a power" in said
    assert re.search(
        r'# DOUBT: line 2: I\^\{p\} is read as a power.*\nI = "S\*I\^p - I"', Path("mine.toml").read_text()
    )


def test_infected_overrides(run):
    assert run("new mine.toml --from rodents.tex --infected 'I_h, E_h,I_r'")[0] == 0
    assert [state.name for state in load("mine.toml").model().infected] == ["I_h", "E_h", "I_r"]


@pytest.mark.parametrize(
    ("source", "size"),
    [
        (CLOSED % ("/N", "/N") + r"\[ R_0 = \beta/\gamma \]", "N"),
        (CLOSED % ("", "") + r"\[ R_0 = \beta S_0/\gamma \]", "S_0"),
        (CLOSED % ("", "") + r"with $S + I + R = 1$, \[ R_0 = \beta/\gamma \]", "1"),
        (CLOSED % ("/N", "/N") + r"where $N = S + I + R$. \[ R_0 = \beta/\gamma \]", "S_0"),
    ],
)
def test_a_closed_population_gets_a_disease_free_state_with_a_doubt(run, source, size):
    Path("paper.tex").write_text(source)
    assert f"S = {size}" in run("new mine.toml --from paper.tex")[1]
    assert run("check mine.toml")[0] == 0


def test_the_text_of_a_source_stays_text(run):
    Path("paper.tex").write_text('\\title{a" \\\\ \x1b[2J infected = ["R"] #}' + CLOSED % ("", "") + "\\input{\x1b[2J}")
    assert "\x1b" not in run("new mine.toml --from paper.tex")[1] + Path("mine.toml").read_text()
    assert load("mine.toml").title == 'a" [2J infected = ["R"] #'


def test_a_file_is_never_overwritten(run):
    before = Path("pasted.toml").read_bytes()
    status, said = run("new pasted.toml --from rodents.tex")
    assert status == 2 and "exists already" in said and Path("pasted.toml").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--from missing.tex", "missing.tex: No such file"),
        ("--from .", "folder"),
        ("--from pasted.toml", "no differential equation"),
        ("--from paper.pdf", "PDF"),
        ("--from pasted.tex --infected E", "E is no state"),
        ("--from pasted.tex --infected ,", "at least one"),
        ("--infected I", "--from"),
    ],
)
def test_a_refusal_leaves_no_file(run, options, words):
    Path("paper.pdf").write_bytes(b"%PDF-1.7")
    status, said = run(f"new mine.toml {options}")
    assert status == 2 and words in said and not Path("mine.toml").exists()


@pytest.mark.parametrize("page", ["README.md", "book/drafting.md"])
def test_the_example_on_a_page_gives_what_it_says(run, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    Path("paper.tex").write_text(re.search(r"```latex\n(.*?)```", text, re.DOTALL)[1])
    sessions = re.findall(r"^\$ lassa (.*)\n((?:(?!\$ |```).*\n)*)", text, re.MULTILINE)
    assert sessions
    for line, expected in sessions:
        said = run(line)[1]
        assert doctest.OutputChecker().check_output(expected, said, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), (
            said
        )
    for excerpt in re.findall(r"```toml\n(.*?)```", text, re.DOTALL):
        assert excerpt in Path("mine.toml").read_text()
