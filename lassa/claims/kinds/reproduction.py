"""Claims about the formula for R0, and about how it depends on a parameter."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from lassa.analysis.conventions import other_splits
from lassa.analysis.next_generation import Block, NextGeneration, largest
from lassa.claims.case import Case
from lassa.claims.kinds.comparing import above_one, below_one, contradict, fails, holds, undecided
from lassa.claims.places.disease_free import at_disease_free
from lassa.claims.places.place import Place, everywhere
from lassa.claims.schema import GIVEN, kind
from lassa.claims.verdict import Finding
from lassa.errors import InputError, NotApplicable, NotProved
from lassa.formulas.symbols import Relation, names_in, positive
from lassa.kernel.calculus import prove_rises, slope
from lassa.kernel.matrices import Matrix, leading_minors
from lassa.kernel.next_generation import prove_radius
from lassa.kernel.points import defined
from lassa.kernel.proof import Proof
from lassa.kernel.stability import prove_stable, prove_unstable
from lassa.search.spectrum import SpectralRadius, branches, matching_thresholds

_IS_LARGEST = "the printed number is the largest of the blocks' thresholds"


def chosen(case: Case, generation: NextGeneration) -> Sequence[Block]:
    """The blocks of the next-generation matrix that a claim is about."""
    states = case.claim.options.get("block")
    return list(dict.fromkeys(map(generation.block, states))) if states else generation.blocks


def _where_r0_is_defined(place: Place) -> tuple[Place, list[Matrix], list[sp.Expr]]:
    """The part of a place where the method applies; the kernel's matrix of each block; and a formula for its radius."""
    generation, needs = place.generation, place.open_needs
    place = replace(place, domain=place.domain.given(*place.untied, *needs), assumed=(*place.assumed, *needs))
    blocks, exact = chosen(place.case, generation), dict(generation.exact.blocks)
    return place, [exact[block.states] for block in blocks], [block.r0 for block in blocks]


def _proof(place: Place, *formulas: sp.Expr) -> Proof:
    proof = place.proof(*formulas)
    place.generation.exact.prove_applies(proof)
    return proof


def _prove_radii(proof: Proof, matrices: list[Matrix], radii: list[sp.Expr]) -> None:
    for matrix, radius in zip(matrices, radii, strict=True):
        prove_radius(proof, matrix, radius)


@kind("r0", {"printed": "formula", "block?": "states", **GIVEN}, "reproduction number", "The basic reproduction number")
def r0(case: Case) -> Finding:
    """The printed formula is the spectral radius of the next-generation matrix."""
    return at_disease_free(case, _is_r0)


def _is_r0(place: Place) -> Finding:
    place, matrices, radii = _where_r0_is_defined(place)
    case, printed, true = place.case, place.put(place.case.printed), largest(radii)
    closed, inside = not true.has(SpectralRadius), replace(place, domain=place.domain.defining(printed))
    thresholds = matching_thresholds(printed, matrices, place.domain)
    with suppress(NotProved, NotApplicable):
        if thresholds:
            proof = _proof(inside)
            for k, matrix in enumerate(matrices):
                prove_radius(proof, matrix, *thresholds[k])
            proof.require(Relation(printed, "=", largest([t for t, _ in thresholds.values()])), _IS_LARGEST)
            if all(power == 1 for _, power in thresholds.values()):
                return holds(place, proof, "It is exactly the spectral radius of the next-generation matrix.")
            if not closed or contradict(place, Relation(printed, "=", true), quick=True):
                reason = f"It is {_power_in_words(thresholds)} of the spectral radius, so it has the same threshold."
                return holds(place, proof, reason, "equivalent", true)
    with suppress(NotProved, NotApplicable):
        if closed and inside.domain.proves(Relation(printed, "=", true)):
            _prove_radii(proof := _proof(inside), matrices, radii)
            proof.require(Relation(printed, "=", true), _IS_LARGEST)
            return holds(place, proof, "It is exactly the spectral radius of the next-generation matrix.")
    margins = [minor for matrix in matrices for minor in leading_minors(Matrix.eye(matrix.rows) - matrix)]
    names, sides = names_in(printed, true, *place.point.values()), {"printed": printed, "correct": true}
    _proof(place)  # a witness too needs the method to apply
    tests = [([below_one(printed), positive(-m)], "below 1, while the true one is above") for m in margins]
    tests.append(([above_one(printed), *map(positive, margins)], "above 1, while the true one is below"))
    even_roots = [p.base for p in printed.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q % 2 == 0]
    tests += [([positive(-base)], "not a real number") for base in sorted(even_roots, key=sp.default_sort_key)]
    for quick in (True, False):
        for relations, words in tests:
            if not place.domain.is_empty_with(relations) and (
                found := case.find(relations, place.domain, names, quick)
            ):
                return fails(place, found, f"At the witness the printed number is {words}.", sides, true)
        if quick and (finding := _same_threshold(inside, printed, margins, matrices, radii)):
            return finding
    return undecided("It was not proved to be R0, or to have the same threshold.")


def _power_in_words(thresholds: dict) -> str:
    return "the square" if {power for _, power in thresholds.values()} == {sp.S.Half} else "a power"


def _same_threshold(place: Place, printed: sp.Expr, margins: list, matrices: list, radii: list) -> Finding | None:
    """`equivalent` if the printed number is not R0, but crosses 1 where R0 does."""
    case, true = place.case, largest(radii)
    with suppress(NotProved, NotApplicable):
        proof = _proof(place)
        prove_stable(proof.within(below_one(printed)), margins)
        prove_unstable(proof.within(above_one(printed)), margins)
        differs = None if true.has(SpectralRadius) else contradict(place, Relation(printed, "=", true))
        crosses = all(case.find([side(printed)], place.domain) for side in (below_one, above_one))
        if crosses and (differs or true.has(SpectralRadius)):
            reason = "It is not the spectral radius of this split, but it provably crosses 1 at the same place."
            reason += _split_named(place, printed)
            return holds(place, proof, reason, "equivalent", true)
        if differs and any(proof.shows(side(printed)) for side in (below_one, above_one)):
            _prove_radii(proof, matrices, radii)
            reason = "The printed number is not the true one, and neither ever crosses 1."
            return fails(place, differs, reason, {"printed": printed, "correct": true}, true)
    return None


def _split_named(place: Place, printed: sp.Expr) -> str:
    """A sentence on the split whose R0 the printed formula is, if there is one."""
    for convention in other_splits(place.generation):
        with suppress(NotApplicable, NotProved):
            matrices = [block.matrix for block in chosen(place.case, convention.generation)]
            found = matching_thresholds(printed, matrices, place.domain)
            if found and all(power == 1 for _, power in found.values()):
                for k, matrix in enumerate(matrices):
                    prove_radius(place.proof(), matrix, *found[k])
                return f" It is R0 with {convention.words}."
    return ""


@kind(
    "monotone",
    {"printed": ("raises", "lowers"), "parameter": "name", "of?": "formula", "block?": "states", **GIVEN},
    "effect of a parameter",
    "Raising {parameter} always {printed} {of}",
)
def monotone(case: Case) -> Finding:
    """Raising `parameter` raises, or lowers, `of` (by default R0), at all values."""
    formula = case.option("of")
    if formula is None:
        return at_disease_free(case, _r0_is_monotone)
    if formula.has(*case.model.states):
        return at_disease_free(case, lambda place: _is_monotone(place, place.put(formula), place.proof()))
    return _is_monotone(everywhere(case), formula, everywhere(case).proof(formula))


def _r0_is_monotone(place: Place) -> Finding:
    place, matrices, radii = _where_r0_is_defined(place)
    proof, parameter = _proof(place), place.case.claim.options["parameter"]
    if not any(radius.has(SpectralRadius) for radius in radii):
        _prove_radii(proof, matrices, radii)
        return _is_monotone(place, largest(radii), proof)
    sign = 1 if place.case.printed == "raises" else -1
    for matrix in matrices:  # Perron: the radius of an irreducible matrix rises strictly with each of its entries
        moving = [entry for entry in matrix.values() if entry.has(parameter)]
        if not moving:
            raise NotApplicable(f"R0 has no formula, and {parameter} is missing from one of its blocks")
        for entry in matrix.values():
            proof.require(positive(entry), "each entry of the next-generation matrix is positive")
        for entry in moving:
            prove_rises(proof, sign * entry, parameter)
    return holds(
        place, proof, f"Each entry of the next-generation matrix that holds {parameter} moves that way (Perron)."
    )


def _is_monotone(place: Place, formula: sp.Expr, proof: Proof) -> Finding:
    case = place.case
    parameter, sign = case.claim.options["parameter"], 1 if case.printed == "raises" else -1
    if parameter not in case.model.parameters and not formula.has(parameter):
        raise InputError(f"parameter: {parameter} is no parameter of the model or of the formula")
    pieces = branches(formula)
    if any(piece.has(sp.Max, sp.Min) for piece in pieces):
        raise NotApplicable(f"the formula has no derivative in {parameter} that can be written down")
    proof.require(Relation(formula, "=", largest(pieces)), "the formula is the maximum of its branches")
    try:
        for piece in pieces:
            prove_rises(proof, sign * piece, parameter)
        words = "positive" if sign > 0 else "negative"
        return holds(place, proof, f"Its derivative in {parameter} is {words} at all values in range.")
    except NotProved as error:
        missing = f"{str(error)[0].upper()}{str(error)[1:]}."
    names = names_in(formula, parameter)
    for piece in pieces:
        derivative = slope(piece, parameter, proof)
        flat = proof.zero(derivative)
        wanted = [*defined(formula), *(positive(piece - other) for other in pieces if other != piece)]
        if found := case.find(wanted if flat else [*wanted, positive(-sign * derivative)], place.domain, names):
            effect = "has no effect on" if flat else "lowers" if sign > 0 else "raises"
            always = not flat and all(proof.positive(-sign * slope(each, parameter, proof)) for each in pieces)
            sides = {"value": formula, f"derivative in {parameter}": derivative}
            return fails(
                place, found, f"At the witness, raising {parameter} {effect} it.", sides, effect if always else None
            )
    higher = {parameter: sp.Symbol(f"{parameter}'")}  # across a pole, only two values can show it
    wanted = [r.at(higher) for r in (*place.domain.conditions, *place.domain.limits(parameter, parameter))]
    wanted += [positive(higher[parameter] - parameter), Relation(sign * formula, ">", sign * formula.xreplace(higher))]
    if found := case.find(wanted, place.domain, names):
        sides = {"value": formula, f"a higher {parameter}": higher[parameter], "value there": formula.xreplace(higher)}
        return fails(
            place, found, f"From the witness, raising {parameter} past a pole or a gap moves it the other way.", sides
        )
    return undecided(missing)
