"""What most kinds come down to: relations that are proved throughout a place, or refuted at one point of it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from lassa.claims.places.place import Place
from lassa.claims.verdict import Finding
from lassa.errors import NotApplicable
from lassa.formulas.symbols import Relation, names_in
from lassa.kernel.points import is_true
from lassa.kernel.polynomials import UNDEFINED, Formulas
from lassa.kernel.proof import Counterexample, Proof
from lassa.kernel.region import denial
from lassa.search.witness import TRIED

MAX_TOGETHER = 12  # entries that one witness is asked to show


def holds(place: Place, proof: Proof, reason: str, verdict: str = "holds", correct: Any = None) -> Finding:
    return Finding(verdict, reason, "proof", correct, proof=(proof,), assumed=place.assumed)


def fails(
    place: Place,
    at: Counterexample,
    reason: str,
    sides: Mapping[str, sp.Expr],
    correct: Any = None,
    state: Formulas | None = None,
) -> Finding:
    witness = place.case.witness(at, sides, place.point if state is None else state)
    return Finding("fails", reason, "witness", correct, witness=witness, assumed=place.assumed)


def undecided(missing: str, advice: str = "More hypotheses, under `given` or [ranges], may help.") -> Finding:
    return Finding("undecided", f"{missing} No counterexample was found among {TRIED}. {advice}")


def contradict(place: Place, relation: Relation, quick: bool = False) -> Counterexample | None:
    """A point where both sides are defined, and the relation is false: clearly so, if that can be had."""
    names = names_in(relation.left, relation.right, *place.point.values())
    if relation.strict:
        clearly = Relation(relation.left, "<" if relation.op == ">" else ">", relation.right)
        if (found := place.case.find([clearly], place.domain, names, quick)) is not None:
            return found
        return place.case.find([replace(relation, op="=")], place.domain, names, quick) or place.case.find(
            [denial(relation)], place.domain, names, quick
        )
    return place.case.find([denial(relation)], place.domain, names, quick)


def judge(
    place: Place,
    relations: Mapping[str, Relation],
    reason: str,
    *,
    correct: Any = None,
    labels: tuple[str, str] = ("printed", "correct"),
    noun: str = "entry",
) -> Finding:
    """The verdict on some relations, each under the name that `wrong` will give it ("" if there is only one)."""
    formulas = [side for r in relations.values() for side in (r.left, r.right)]
    if any(formula.has(*UNDEFINED) for formula in formulas):
        raise NotApplicable("a formula of the claim divides by zero there")
    proof = place.proof(*formulas)
    doubtful = {}
    for name, relation in relations.items():
        is_hopeless = is_true(denial(relation), proof.start)
        if is_hopeless or not proof.shows(relation, f"{noun} {name}" if name else ""):
            doubtful[name] = relation
    if not doubtful:
        return holds(place, proof, reason)
    points = {name: found for name, r in doubtful.items() if (found := contradict(place, r)) is not None}
    if not points:
        where = f" for {noun} {', '.join(doubtful)}" if all(doubtful) else ""
        return undecided(f"No certificate was found{where}.")
    found = _together(place, [relations[name] for name in points]) or next(iter(points.values()))
    sides, entries = {}, {}
    for name in (name for name in points if is_true(denial(relations[name]), found.point)):
        for side, formula in zip(labels, (relations[name].left, relations[name].right), strict=True):
            sides[label := f"{side}, {noun} {name}" if name else side] = formula
            if name:
                entries[label] = (f"{noun} {name}", side)
    equal = all(relations[name].op == "=" for name in points)
    reason = "The two sides differ at the witness." if equal else "It is false at the witness."
    if len(relations) > 1:
        nouns = "entries" if noun == "entry" else f"{noun}s"
        reason = f"{len(points)} of the {len(relations)} {nouns} {'is' if len(points) == 1 else 'are'} wrong."
    if left := [name for name in doubtful if name not in points]:
        reason += f" Neither proved nor refuted: {noun} {', '.join(left)}."
    witness = replace(place.case.witness(found, sides, place.point), entries=entries)
    return Finding("fails", reason, "witness", correct, tuple(filter(None, points)), witness, assumed=place.assumed)


def _together(place: Place, relations: list[Relation]) -> Counterexample | None:
    """One point that shows several unequal pairs at once."""
    if len(relations) < 2 or any(r.op != "=" for r in relations):
        return None
    names = names_in(*(side for r in relations for side in (r.left, r.right)), *place.point.values())
    return place.case.find([denial(r) for r in relations[:MAX_TOGETHER]], place.domain, names, quick=True)


def below_one(formula: sp.Expr) -> Relation:
    return Relation(formula, "<", sp.S.One)


def above_one(formula: sp.Expr) -> Relation:
    return Relation(formula, ">", sp.S.One)
