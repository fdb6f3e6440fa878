"""Where a claim is made: what stands for the states, and under which hypotheses. Here, anywhere or at a given point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from lassa.analysis.equilibria import DiseaseFree
from lassa.analysis.next_generation import NextGeneration, generation_at
from lassa.claims.case import Case
from lassa.claims.sizes import known_sizes, sizes_to_meet
from lassa.errors import InputError
from lassa.formulas.printing import text
from lassa.formulas.symbols import Relation
from lassa.kernel.polynomials import Formulas, is_zero, substitute
from lassa.kernel.proof import Proof
from lassa.kernel.system import closure, moved
from lassa.model import write_out
from lassa.search.domain import Domain, follows
from lassa.search.witness import start_of


@dataclass(frozen=True, eq=False)
class Place:
    """What to put for the states, and where the claim is then made. `assumed` are the added hypotheses in `domain`."""

    case: Case
    point: Formulas
    domain: Domain
    assumed: tuple[Relation, ...]
    at: DiseaseFree | None = None

    def proof(self, *formulas: sp.Expr, given: Sequence[Relation] = ()) -> Proof:
        return self.case.proof(self.domain.given(*given), *formulas)

    def put(self, formula: sp.Expr) -> sp.Expr:
        return substitute(formula, self.point)

    @property
    def generation(self) -> NextGeneration:
        assert self.at is not None
        return generation_at(self.case.model, self.at)

    @property
    def open_needs(self) -> list[Relation]:
        """What the next-generation method needs, and the hypotheses here do not prove."""
        return [need for need in self.generation.needs if not self.domain.proves(need)]

    @cached_property
    def seen_from_starts(self) -> list[Relation]:
        """The hypotheses on the states, at this point: closed if it is on their edge, and left out if it is beyond."""
        kept: list[Relation] = []
        for relation in self.case.on_states(self.case.stated.conditions):
            for there in (moved(relation, self.point), moved(closure(relation), self.point)):
                if there.margin.free_symbols and start_of(self.domain.given(*kept, there)) is not None:
                    kept += [] if follows(self.domain, there) else [there]
                    break
        return kept

    @property
    def ties(self) -> list[Relation]:
        """Those of them that now bind the model's parameters alone, as S = 999 does at S = Lambda/mu."""
        parameters = set(self.case.model.parameters)
        return [r for r in self.seen_from_starts if r.margin.free_symbols <= parameters]

    @property
    def untied(self) -> list[Relation]:
        return [r for r in self.seen_from_starts if r not in self.ties]

    def as_hypothesised(self) -> "Place":
        """The place for a relation that is claimed only where the point meets the hypotheses on the states."""
        if self.ties:
            self.case.remarks[f"At that point the hypotheses say that {', '.join(map(text, self.ties))}."] = None
        return replace(self, domain=self.domain.given(*self.seen_from_starts))


def everywhere(case: Case) -> Place:
    """Any state. A closed population has its size, if the model has a name for that."""
    sizes = [r for r in known_sizes(case) if not follows(case.domain, r)]
    return Place(case, {}, case.domain.given(*sizes), (*case.added, *sizes))


def at_point(case: Case, table: Formulas) -> Place:
    """A table of states, in which those left out are 0. A formula may name other states."""
    point = {state: table.get(state, sp.S.Zero) for state in case.model.states}
    try:
        point |= write_out({state: value for state, value in point.items() if value != state})
    except InputError:
        return _at_any_solution(case, point)
    added = everywhere(case).assumed
    place = Place(case, point, case.domain.without(case.model.states), tuple(on_parameters(case, added)))
    for limit in case.on_states(added):  # it binds the states that the table leaves free
        there = moved(limit, point)
        if case.model.system.moves(there.margin) and start_of(place.domain.given(there)) is not None:
            place = replace(place, domain=place.domain.given(there), assumed=(*place.assumed, limit))
    if case.claim.kind != "equilibrium":
        return place.as_hypothesised()
    # The point is the conclusion, and must not choose the parameters that suit it.
    left_out = [*(moved(r, point) for r in sizes_to_meet(case, point)), *place.ties]
    kept = [r for r in place.seen_from_starts if r.op != "=" or not any(alike(r, other) for other in left_out)]
    return replace(place, domain=place.domain.given(*kept))


def alike(one: Relation, other: Relation) -> bool:
    return is_zero(one.margin - other.margin) or is_zero(one.margin + other.margin)


def on_parameters(case: Case, relations: Sequence[Relation]) -> list[Relation]:
    return [r for r in relations if not case.model.system.moves(r.margin)]


def _at_any_solution(case: Case, table: Formulas) -> Place:
    """Each formula of the table rests on another, so the point is any real solution of them all."""
    free = {s: (-sp.oo, sp.oo) for s, value in table.items() if value != s}
    conditions = case.stated.conditions
    if case.claim.kind == "equilibrium" and len(free) == len(table):  # one more equation would leave out solutions
        conditions = tuple(r for r in conditions if r.op != "=" or not case.model.system.moves(r.margin))
    domain = replace(case.stated, ranges={**case.stated.ranges, **free}, conditions=conditions)
    bounds = tuple(on_parameters(case, case.added))
    return Place(case, {}, domain.given(*bounds, *(Relation(s, "=", table[s]) for s in free)), bounds)


def remark_on_counters(case: Case) -> None:
    if counters := [s.name for s in case.model.states if s not in case.model.system.core.states]:
        case.remarks[f"No equation depends on {', '.join(counters)}, which is set aside."] = None
