"""Claims about matrices: their entries, determinants, traces and eigenvalues."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from lassa.analysis.conventions import with_moved
from lassa.claims.case import Case
from lassa.claims.kinds.comparing import judge
from lassa.claims.places import judged_at
from lassa.claims.places.disease_free import disease_free_places
from lassa.claims.places.matrices import matrix_at
from lassa.claims.places.place import Place, everywhere
from lassa.claims.schema import GIVEN, MATRICES, Keys, kind
from lassa.claims.splits import Sample, X
from lassa.claims.verdict import Finding
from lassa.errors import InputError, NotApplicable, NotProved, OverBudget
from lassa.formulas.symbols import Relation, vanishes
from lassa.formulas.walking import mapped, symbols_in
from lassa.kernel.calculus import slope
from lassa.kernel.matrices import Matrix, irreducible_blocks, raw_determinant
from lassa.kernel.points import defined
from lassa.kernel.polynomials import Ring, coefficients, substitute, used
from lassa.search.domain import Domain
from lassa.search.factoring import factors, tidy

WHERE: Keys = {"order?": "states", "at?": "point", **GIVEN}
SQUARE: Keys = {"of?": "product", **WHERE}
Compare = Callable[[Place, Any, Matrix], Finding]  # what is printed and the true matrix, both at the place


def _about_a_matrix(case: Case, compare: Compare, square: bool = True) -> Finding:
    of, order = case.claim.options.get("of", (("J", 1),)), case.claim.options.get("order")
    names = {name for name, _ in of}
    states = case.model.states
    at = "disease_free" if names & {"J", "F", "V", "K"} else "anywhere"
    if names.isdisjoint(MATRICES) and symbols_in(case.printed).isdisjoint(states):  # such as a product of F = (beta S)
        at = "disease_free" if matrix_at(everywhere(case), of).has(*states) else "anywhere"
    at = case.option("at", at)

    def judge_at(place: Place) -> Finding:
        printed, true = mapped(case.printed, place.put), matrix_at(place, of, order)
        if square and not true.is_square:
            raise InputError(f"of: the matrix is {true.rows} by {true.cols}, not square")
        found = compare(place, printed, true)
        if found.verdict == "fails" and names <= set(MATRICES) - {"J"} and not case.model.new_infections:
            with suppress(NotApplicable, NotProved, OverBudget):
                return _under_another_split(place, compare, printed, true) or found
        return found

    return judged_at(case, at, judge_at)


def _under_another_split(place: Place, compare: Compare, printed: Any, true: Matrix) -> Finding | None:
    """`equivalent`, if the claim holds when some whole terms move between F and V, and the method still applies."""
    case, near = place.case, place if place.at else disease_free_places(place.case)[0]
    of, order = case.claim.options["of"], case.claim.options.get("order")
    for moved in Sample(place, printed).likely_splits(near.generation):
        with suppress(NotApplicable, NotProved):
            convention = with_moved(near.generation, moved)
            admissible = near.proof(given=near.generation.needs)
            convention.generation.exact.prove_applies(admissible)
            found = compare(place, printed, matrix_at(place, of, order, convention.generation.new))
            if found.verdict == "holds":
                reason = f"It is right under another admissible split, with {convention.words}."
                proof, correct = (admissible, *found.proof), _shaped(printed, true)
                found = found.assuming(*near.open_needs)
                return replace(found, verdict="equivalent", reason=reason, correct=correct, proof=proof)
    return None


def _shaped(printed: Any, true: Matrix) -> Matrix | None:
    if not isinstance(printed, sp.MatrixBase):
        return None
    return tidy(true if true.shape == printed.shape else true.T)


@kind("jacobian", {"printed": "matrix", **WHERE}, "Jacobian", "The Jacobian {at}")
@kind("matrix", {"printed": "matrix", "of": "product", **WHERE}, "matrix", "The matrix {of} {at}")
def entries(case: Case) -> Finding:
    return _about_a_matrix(case, _entry_by_entry, square=False)


def _entry_by_entry(place: Place, printed: Matrix, true: Matrix) -> Finding:
    if printed.shape == true.T.shape != true.shape and true.cols == 1:
        true = true.T
    if printed.shape != true.shape:
        raise InputError(
            f"printed: the matrix is {printed.rows} by {printed.cols}, but must be {true.rows} by {true.cols}; "
            "if it covers only some states, list them in `order`"
        )
    pairs = zip(np.ndindex(true.shape), printed.flat(), true.flat(), strict=True)
    relations = {f"{i + 1},{j + 1}": Relation(left, "=", right) for (i, j), left, right in pairs}
    found = judge(place, relations, "Every entry is exactly right.")
    return replace(found, correct=tidy(true)) if found.verdict == "fails" else found


def _single(place: Place, printed: sp.Expr, true: sp.Expr, what: str) -> Finding:
    found = judge(place, {"": Relation(printed, "=", true)}, f"It is exactly the {what}.")
    return replace(found, correct=tidy(true)) if found.verdict == "fails" else found


@kind("determinant", {"printed": "formula", **SQUARE}, "determinant", "The determinant of {of} {at}")
def determinant(case: Case) -> Finding:
    return _about_a_matrix(case, lambda place, printed, m: _single(place, printed, raw_determinant(m), "determinant"))


@kind("trace", {"printed": "formula", **SQUARE}, "trace", "The trace of {of} {at}")
def trace(case: Case) -> Finding:
    return _about_a_matrix(case, lambda place, printed, matrix: _single(place, printed, matrix.trace(), "trace"))


def _polynomial(true: Matrix, variable: sp.Symbol) -> sp.Expr:
    return raw_determinant(variable * Matrix.eye(true.rows) - true)


@kind(
    "characteristic",
    {"printed": "formula", "variable": "name", **SQUARE},
    "characteristic polynomial",
    "The characteristic polynomial of {of} {at}, in {variable}",
)
def characteristic(case: Case) -> Finding:
    """The printed polynomial is det(x I - M), or divides it if its degree is lower, times a factor that is never 0."""
    variable = case.claim.options["variable"]
    if variable in case.model.parameters or variable in case.model.states:
        raise InputError(f"variable: {variable} is already a name in the model")

    def compare(place: Place, printed: sp.Expr, true: Matrix) -> Finding:
        ring = Ring(printed)
        top, bottom = ring.fraction(printed)
        holders = [ring.variables[i] for i in used(top) if ring.variables[i].has(X)]
        if holders != [X] or ring.expression(bottom).has(X):
            raise InputError(f"printed: this is no polynomial in {variable}")
        powers = coefficients(top, ring.variables.index(X))
        lead, whole = ring.expression(powers[max(powers)]) / ring.expression(bottom), _polynomial(true, X)
        if max(powers) < true.rows:
            compared = vanishes(_remainder(whole, {k: ring.expression(c) for k, c in powers.items()}))
            labels, reason = ("remainder", "needed"), "It is exactly a factor of the characteristic polynomial."
        else:
            compared = Relation(printed / lead, "=", whole)
            labels, reason = ("printed", "correct"), "It is exactly the characteristic polynomial."
        found = judge(place, {"": compared.at({X: variable})}, reason, labels=labels)
        if found.verdict == "holds" and not lead.is_number:
            inside = replace(place, domain=place.domain.given(*defined(printed.xreplace({X: variable}))))
            stray = judge(
                inside, {"": Relation(lead**2, ">", sp.S.Zero)}, "", labels=("leading factor, squared", "zero")
            )
            found = found if stray.verdict == "holds" else stray
            if found.verdict == "fails":
                found = replace(found, reason="A stray factor makes the whole polynomial zero at the witness.")
        return replace(found, correct=tidy(whole.xreplace({X: variable}))) if found.verdict == "fails" else found

    inner = Case(case.paper, case.claim, bound={variable: X})
    inner.remarks = case.remarks
    return _about_a_matrix(inner, compare)


def _remainder(whole: sp.Expr, divisor: Mapping[int, sp.Expr]) -> sp.Expr:
    """The remainder in long division by the polynomial in X with these coefficients."""
    ring, n = Ring(whole), max(divisor)
    top, bottom = ring.fraction(whole)
    rest = dict(ring.by_powers(top, X) or {})
    for k in range(max(rest), n - 1, -1):
        quotient = rest.pop(k, sp.S.Zero) / divisor[n]
        for j in (j for j in divisor if j < n):
            rest[k - n + j] = rest.get(k - n + j, 0) - quotient * divisor[j]
    return sp.Add(*(c * X**k for k, c in rest.items())) / ring.expression(bottom)


@kind("eigenvalues", {"printed": "formulas", **SQUARE}, "eigenvalues", "Eigenvalues of {of} {at}")
def eigenvalues(case: Case) -> Finding:
    """The printed formulas are eigenvalues, each at least as often as it is listed."""
    return _about_a_matrix(case, _are_eigenvalues)


def _are_eigenvalues(place: Place, printed: tuple[sp.Expr, ...], true: Matrix) -> Finding:
    if len(printed) > true.rows:
        raise InputError(f"printed: a {true.rows} by {true.rows} matrix cannot have {len(printed)} eigenvalues")
    polynomial, relations, labels = _polynomial(true, X), {}, {}
    for k, value in enumerate(printed, 1):
        repeats, derivative = sum(place.domain.zero(value - earlier) for earlier in printed[: k - 1]), polynomial
        for _ in range(repeats):
            derivative = slope(derivative, X, place.domain)
        relations[str(k)] = vanishes(substitute(derivative, {X: value}))
        labels[f"value {k}"] = f"{'a derivative of ' if repeats else ''}det(x I - M) at printed value {k}"
    reason = "Each is exactly a root of the characteristic polynomial, at least as often as it is listed."
    found = judge(place, relations, reason, labels=("found", "needed"), noun="value")
    if found.verdict == "holds" and len(printed) > 1:
        return _with_multiplicities(place, printed, true, found)
    if found.witness is None:
        return found
    shown = [(found.witness.entries.get(label), value) for label, value in found.witness.sides.items()]
    sides = {labels[entry[0]]: value for entry, value in shown if entry and entry[1] == "found"}
    reason = "A true eigenvalue makes det(x I - M) zero, and a repeated one its derivative too. These do not."
    correct = _aligned(list(printed), true, place.domain)
    return replace(found, reason=reason, correct=correct, witness=replace(found.witness, sides=sides, entries={}))


def _with_multiplicities(place: Place, printed: tuple[sp.Expr, ...], true: Matrix, each: Finding) -> Finding:
    """Two formulas, such as r and max(r, mu), may be one root in part of the range. So the product must divide."""
    whole, product = _polynomial(true, X), sp.Mul(*(X - value for value in printed))
    if len(printed) == true.rows:
        remainder = whole - product
    else:
        remainder = _remainder(whole, dict(enumerate(_from_roots(printed))))
    found = judge(place, {"": vanishes(remainder)}, each.reason, labels=("remainder of det(x I - M)", "needed"))
    if found.verdict == "fails":
        reason = "At the witness one eigenvalue is listed more often than it occurs."
        return replace(found, reason=reason, correct=_aligned(list(printed), true, place.domain))
    return replace(found, proof=(*each.proof, *found.proof)) if found.verdict == "holds" else found


def _from_roots(roots: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    """The coefficients of the product of all x - root, the constant first."""
    found = [sp.S.One]
    for root in roots:
        found = [lower - root * own for lower, own in zip([0, *found], [*found, 0], strict=True)]
    return found


def _aligned(printed: list[sp.Expr], true: Matrix, domain: Domain) -> tuple[sp.Expr, ...] | None:
    """The true eigenvalues, if they have closed forms, with those that were printed in their printed places."""
    roots: list[sp.Expr] = []
    with suppress(OverBudget):
        for block in sorted(irreducible_blocks(true)):
            ring = Ring(polynomial := _polynomial(true.extract(block, block), X))
            for factor, n in factors(ring.fraction(polynomial)[0])[1]:
                c, b, a = ((ring.by_powers(factor, X) or {}).get(k, sp.S.Zero) for k in range(3))
                if factor.degrees()[ring.variables.index(X)] == 1:
                    roots += [tidy(-c / b)] * n
                elif factor.degrees()[ring.variables.index(X)] == 2:
                    roots += [tidy(-b / (2 * a)) + s * sp.sqrt(tidy(b**2 / (4 * a**2) - c / a)) for s in (1, -1)] * n
    if len(roots) < true.rows:
        return None
    matched = []
    for value in printed:
        matched.append(match := next((r for r in roots if domain.zero(r - value)), None))
        if match is not None:
            roots.remove(match)
    return (*(roots.pop(0) if root is None else root for root in matched), *roots)
