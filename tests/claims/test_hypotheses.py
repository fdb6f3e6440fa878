"""Hypotheses mean the same in every kind, every claim ends, and a claim that holds shows its proof."""

import json

import pytest

import lassa
from lassa import watchdog
from lassa.claims.kinds import KINDS
from lassa.display.cards import card
from lassa.display.proofs import proof_record
from lassa.formulas.parser import parse_relations

SIR = 'infected = ["I"]\nequations = { S = "L - b*S*I - m*S", I = "b*S*I - (m + g)*I" }\n'
PREY = 'infected = ["I"]\nequations = { S = "r*S*(1 - S/K) - b*S*I - a*S*P", I = "b*S*I - g*I", P = "c*S*P - d*P" }\n'
GROWTH = 'infected = ["I"]\nequations.I = "(R - 1)*I - R*I^2"\n'
CLOSED = 'infected = ["I"]\nequations = { S = "-b*S*I + g*I", I = "b*S*I - g*I" }\n'
SHARE = 'infected = ["I"]\nequations = { S = "L - (1 - p)*b*S*I - m*S", I = "(1 - p)*b*S*I - g*I" }\n'
SEASON = 'infected = ["I"]\nequations = { S = "L - b*(2 + cos(t))*S*I - m*S", I = "b*(2 + cos(t))*S*I - (m + g)*I" }\n'


def verdict(model, claim):
    return lassa.check(lassa.loads(f'{model}claims = [{{ item = "1", {claim} }}]'))[0]


@pytest.mark.parametrize(
    ("model", "claim", "expected"),
    [
        (PREY, 'kind = "r0", printed = "b*d/(c*g)"', "fails"),  # without predators it is b*K/g
        (PREY, 'kind = "r0", printed = "b*d/(c*g)", given = "c*K > d"', "holds"),
        (PREY, 'kind = "r0", printed = "b*min(K, d/c)/g"', "holds"),
        (GROWTH, 'kind = "threshold", printed = "2*R"', "fails"),
        (CLOSED, 'kind = "r0", printed = "b*N/g"', "holds"),
        (CLOSED, 'kind = "global_threshold", printed = "b*N/g"', "holds"),
        (CLOSED, 'kind = "endemic", printed = "unique", given = "b*N > g"', "holds"),
        (CLOSED, 'kind = "r0", printed = "b/g"', "undecided"),  # right if the size is 1, which nothing says
        (CLOSED, 'kind = "global_threshold", printed = "b/g", given = "S = 1"', "undecided"),
        (SHARE, 'kind = "monotone", parameter = "b", printed = "raises"', "holds"),
        (SHARE, 'kind = "stable_if", printed = [], given = "1 = p"', "holds"),
        (SIR, 'kind = "inequality", at = "disease_free", printed = "S < 1", given = "S < 1"', "holds"),
        (SIR, 'kind = "monotone", parameter = "b", of = "1/(1 - b)", printed = "raises"', "fails"),
        (SIR, 'kind = "monotone", parameter = "b", of = "1/(1 - b)", printed = "raises", given = "b < 1"', "holds"),
        (SIR, 'kind = "global_threshold", printed = "2"', "undecided"),  # it is never below 1
        (SIR, 'kind = "global_threshold", printed = "b*L/(m*(m + g))", by = "-S"', "holds"),
        (SEASON, 'kind = "r0", printed = "2*b*L/(m*(m + g))"', "undecided"),
        (SEASON, 'kind = "invariant", printed = "S + I <= L/m"', "holds"),
        (SEASON, 'kind = "bound", printed = "S <= L/m", eventually = true', "holds"),
    ],
)
def test_verdict(model, claim, expected):
    assert verdict(model, claim).verdict == expected


def test_what_is_added_is_shown_and_yields_to_a_range():
    claim = 'kind = "inequality", printed = "ddt(I) >= -g*I"'
    found = verdict(SHARE, claim)
    assert found.verdict == "holds" and "1 - p > 0" in found.reason
    assert verdict(SHARE + "ranges.p = [0, 2]\n", claim).verdict == "fails"


def test_a_function_is_the_proof_or_is_said_to_be_no_use():
    claim = 'kind = "global_threshold", printed = "b*L/(m*(m + g))", by = '
    assert "LaSalle" in verdict(SIR, claim + '"S - S_star*log(S/S_star) + I"').reason
    assert "no use" in verdict(SIR, claim + '"S - I"').reason


def test_a_card_unfolds_to_its_proof_and_the_record_has_the_certificate():
    found = verdict(SIR, 'kind = "inequality", printed = "b^2 > m^2", given = "b > m"')
    assert "Multiply out to see that" in card(found)
    (case,) = json.loads(json.dumps(proof_record(found)))
    assert case["hypotheses"] == ["b > m"] and case["lines"][0]["steps"][-1]["step"] == "equal"


def test_work_that_counts_no_steps_is_stopped(monkeypatch):
    def endless(case):
        while True:
            pass

    monkeypatch.setattr(watchdog, "SECONDS", 0.1)
    monkeypatch.setitem(KINDS, "well_posed", type(KINDS["well_posed"])({}, "", "", endless))
    assert "budget ran out" in verdict(SIR, 'kind = "well_posed"').reason


def test_a_stop_that_is_lost_is_repeated(monkeypatch):
    monkeypatch.setattr(watchdog, "SECONDS", 0.1)
    lost = []
    with pytest.raises(lassa.OverBudget), watchdog.watchdog():
        while len(lost) < 2:
            try:
                while True:
                    sum(range(1000))
            except BaseException as stop:
                lost.append(stop)
                if len(lost) == 2:
                    raise
    assert len(lost) == 2


VACCINE = """infected = ["I"]
equations = { S = "L*(1 - p) - b*S*I - m*S", V = "L*p - b*V*I/2 - m*V", I = "b*(S + V/2)*I - g*I" }
values.p = 3
"""
LOGISTIC = 'infected = ["I"]\nequations = { S = "r*S*(1 - S/K) - h*S - b*S*I", I = "b*S*I - g*I" }\n'


@pytest.mark.parametrize("kind", ["r0", "threshold", "global_endemic"])
@pytest.mark.parametrize(
    ("model", "printed", "needed"), [(VACCINE, "b*(S + V/2)/g", "p < 1"), (LOGISTIC, "b*S/g", "h < r")]
)
def test_a_verdict_shows_where_its_disease_free_state_exists(model, printed, needed, kind):
    found = verdict(model, f'kind = "{kind}", printed = "{printed}"')
    assert found.verdict == "holds" and "wherever the model makes sense" in found.reason
    assert lassa.Domain().given(*found.assumed).proves(parse_relations(needed)[0])
