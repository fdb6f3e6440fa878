"""Models from the textbooks, each with its known R0, its known global behaviour, and a formula that is wrong."""

from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import lassa

FILES = sorted((Path(__file__).parent / "models").glob("*.toml"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_claim_gets_the_textbook_verdict(path):
    verdicts = list(lassa.check(lassa.load(path)))
    assert {v.claim.label: v.verdict for v in verdicts} == {v.claim.label: v.claim.expect for v in verdicts}
    for verdict in verdicts:
        if verdict.verdict == "fails" and verdict.claim.kind in ("threshold", "global_threshold"):
            assert_contradicts_the_threshold(verdict)


def assert_contradicts_the_threshold(verdict):
    """The witness is an equilibrium: with infection below the threshold, or without it and of the wrong stability."""
    model, witness = verdict.model, verdict.witness
    rates, point = sp.Matrix(list(model.rhs.values())), {**witness.parameters, **witness.state}
    assert sp.simplify(rates.subs(point)).is_zero_matrix
    below = bool(witness.sides["printed"] < 1)
    if any(witness.state[state] > 0 for state in model.infected):
        assert below
    else:
        growth = np.linalg.eigvals(np.array(rates.jacobian(model.states).subs(point), float)).real.max()
        assert (growth > 1e-9) == below
