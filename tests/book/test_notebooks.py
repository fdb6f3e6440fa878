"""What nbval does not see: cells that never ran, images, twins and the table of contents."""

import ast
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import jupytext
import nbformat
import pytest
from sphinx_external_toc.parsing import parse_toc_yaml

from lassa.paperfile.loading import bundled

ROOT = Path(__file__).parents[2]
NOTEBOOKS = ROOT / "notebooks"
NAMES = sorted({path.stem for pattern in ("*.py", "*.ipynb") for path in NOTEBOOKS.glob(pattern)})
each_notebook = pytest.mark.parametrize("name", NAMES)


@cache
def stored(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)


def code_cells(name):
    return [cell for cell in stored(name).cells if cell.cell_type == "code"]


@each_notebook
def test_every_cell_ran_once_and_in_order(name):
    counts = [cell.execution_count for cell in code_cells(name)]
    assert counts
    assert counts == list(range(1, len(counts) + 1)), f"run: make notebooks ONLY={name}"


@each_notebook
def test_the_twin_is_in_step(name):
    def content(notebook):
        return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in notebook.cells]

    twin = jupytext.read(NOTEBOOKS / f"{name}.py", fmt="py:percent")
    assert content(twin) == content(stored(name)), f"run: make notebooks ONLY={name}"


@each_notebook
def test_no_cell_escapes_the_comparison(name):
    for cell in code_cells(name):
        escapes = [tag for tag in cell.metadata.get("tags", []) if not tag.startswith(("hide-", "remove-", "solution"))]
        assert not escapes and "NBVAL_" not in cell.source, cell.source
        assert not [out for out in cell.outputs if out.output_type == "error" or out.get("name") == "stderr"]


@each_notebook
def test_each_figure_has_an_assertion_and_alt_text(name):
    for cell in code_cells(name):
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                assert any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(cell.source))), cell.source
                assert output.metadata["image/png"]["alt"].strip(), cell.source


@each_notebook
def test_only_documented_names_are_imported(name):
    manual = (ROOT / "book" / "python.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", manual, flags=re.DOTALL))))
    used = set()
    for node in ast.walk(ast.parse((NOTEBOOKS / f"{name}.py").read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "lassa":
            assert node.module in ("lassa", "lassa.display", "lassa.cli") and node.module in manual
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Import):
            assert not any(alias.name.startswith("lassa.") for alias in node.names)
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "lassa":
            used.add(node.attr)
    assert used - documented == set(), "document these in book/python.md"


@each_notebook
def test_proofs_have_one_style(name):
    prose = "\n".join(cell.source for cell in stored(name).cells if cell.cell_type == "markdown")
    assert "prf:proof" not in prose
    marks = re.findall(r"\*\*Proof\b|\\square", prose)
    assert marks == ["**Proof", r"\square"] * (len(marks) // 2)


@pytest.mark.parametrize("name", ["primer", *bundled()])
def test_a_walk_through_ends_with_exercises_whose_folded_solutions_assert(name):
    cells = stored(name).cells
    solutions = [i for i, cell in enumerate(cells) if "solution" in cell.metadata.get("tags", [])]
    assert len(solutions) in (2, 3) and solutions[-1] == len(cells) - 1
    for number, i in enumerate(solutions, 1):
        assert f"**Exercise {number}.**" in cells[i - 1].source
        assert "hide-cell" in cells[i].metadata.tags and cells[i].metadata.jupyter.outputs_hidden
        assert re.search(r"\bassert |\bcertify_", cells[i].source), cells[i].source


def test_the_table_of_contents_lists_every_page():
    pages = [*NOTEBOOKS.glob("*.ipynb"), *(ROOT / "book").glob("*.md")]
    assert set(parse_toc_yaml(ROOT / "_toc.yml")) == {f"{page.parent.name}/{page.stem}" for page in pages}


def test_changing_one_term_of_a_model_fails_the_regression_check(tmp_path):
    shutil.copytree(ROOT / "lassa", tmp_path / "lassa")
    shutil.copy(NOTEBOOKS / "osisiogu.ipynb", tmp_path)
    paper = tmp_path / "lassa" / "papers" / "osisiogu.toml"
    text = paper.read_text(encoding="utf-8")
    assert "omega*T_H" in text
    paper.write_text(text.replace("omega*T_H", "2*omega*T_H", 1), encoding="utf-8")
    nbval = [sys.executable, "-m", "pytest", "-p", "tests.startup", "-p", "nbval.plugin"]
    path = os.pathsep.join([str(tmp_path), str(ROOT)])
    run = subprocess.run(
        [*nbval, "--nbval", "--nbval-current-env", "-x", "--color=no", "osisiogu.ipynb"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path, "PYTHONUTF8": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == pytest.ExitCode.TESTS_FAILED, run.stdout
    assert "Cell outputs differ" in run.stdout, run.stdout
