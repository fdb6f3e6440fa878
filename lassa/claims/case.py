"""One claim made ready for its judge: formulas written out, hypotheses gathered, and the way to the kernel."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from lassa.analysis.regions import additions, is_false
from lassa.claims.paper import Claim, Paper
from lassa.claims.verdict import Witness
from lassa.errors import InputError, NotApplicable, NotProved
from lassa.formulas.symbols import TIME, Relation, names_in, vanishes
from lassa.formulas.walking import mapped
from lassa.kernel.calculus import slope
from lassa.kernel.matrices import raw_determinant
from lassa.kernel.polynomials import UNDEFINED, substitute
from lassa.kernel.proof import Counterexample, Proof
from lassa.kernel.region import Region
from lassa.model import Formulas, Model
from lassa.search import prover, witness
from lassa.search.domain import Domain
from lassa.search.factoring import tidy

NO_START = "no values were found that satisfy all the ranges and assumptions at once"


@lru_cache(maxsize=256)
def _assuming(model: Model, assume: tuple[Relation, ...]) -> Model:
    """The same object for the same assumptions, so that what is known of a model is computed once."""
    return model if assume == model.assume else replace(model, assume=assume)


class Case:
    """`bound` has names that stand for something else in this claim, even inside the model's definitions."""

    def __init__(self, paper: Paper, claim: Claim, bound: Formulas | None = None) -> None:
        self.paper, self.claim, self.bound = paper, claim, bound or {}
        self.remarks: dict[str, None] = {}  # sentences for the end of the verdict's reason
        self.for_matrices: dict[Relation, None] = {}  # what it takes for the state in a det() or trace() to exist

    @cached_property
    def _base(self) -> Model:
        """The claim's reading, less the assumptions that its own values, or a parameter that it varies, override."""
        model, options = self.paper.model(self.claim.reading), self.claim.options
        own = dict(options.get("values", {}))
        if not model.definitions.keys().isdisjoint(own):  # the value takes the place of the definition
            model = replace(model, definitions={n: e for n, e in model.definitions.items() if n not in own})
        varied = {*own, *options.get("controls", ()), *options.get("unknown", ()), options.get("parameter")}
        varied |= set(self.claim.printed) if self.claim.kind == "sensitivity" else set()
        kept, freed = [], {}
        for relation in model.assume:
            at_odds = relation.left not in own and is_false(relation, model.values) and self.claim.kind == "sensitivity"
            if relation.left in varied and relation.left in model.pinned and not at_odds:
                freed[relation.left] = substitute(model.pinned[relation.left], {**model.values, **own})
                continue
            written = Relation(model.expand(relation.left), relation.op, model.expand(relation.right))
            if not (own and written.margin.has(*own) and is_false(written, {**model.values, **own})):
                kept.append(relation)
        model = _assuming(model, tuple(kept))
        values = {name: value for name, value in freed.items() if value.is_number} | dict(model.values)
        values |= {name: value for name, value in own.items() if name not in model.states}
        for name, formula in model.pinned.items():  # a value that is tied follows the claim's own
            if formula.has(*own):
                values.pop(name, None)
        initial = {**model.initial, **{name: value for name, value in own.items() if name in model.states}}
        return replace(model, values=values, initial=initial) if own or freed else model

    @cached_property
    def model(self) -> Model:
        """That reading, with the parameters that `given` pins, as `p = 0` and `0 = 2*p` do, taken out."""
        base, pins = self._base, []
        fixed = set(base.parameters) - {self.claim.options.get("parameter")}
        for relation in self.claim.options.get("given", ()):
            if relation.op != "=" or relation.margin.atoms(AppliedUndef):
                continue
            margin, right = (self._write(e).xreplace(base.pinned) for e in (relation.margin, relation.right))
            names = names_in(margin)
            if relation.left in fixed and relation.left not in self.claim.where:
                pins.append(Relation(relation.left, "=", right))
            elif len(names) == 1 and names[0] in fixed and margin.diff().is_number:
                pins.append(Relation(names[0], "=", sp.expand(names[0] - margin / margin.diff())))
            elif len(names) > 1 and fixed.issuperset(names):  # p + q = 1 pins nothing, but may close a population
                pins.append(Relation(margin, "=", sp.S.Zero))
        return _assuming(base, (*base.assume, *pins))

    @cached_property
    def printed(self) -> Any:
        return self.write(self.claim.printed)

    def option(self, key: str, default: Any = None) -> Any:
        return self.write(self.claim.options[key]) if key in self.claim.options else default

    @cached_property
    def given(self) -> list[Relation]:
        return [r for r in self.option("given", ()) if r.op != "=" or r.left != r.right]

    @cached_property
    def stated(self) -> Domain:
        """The hypotheses of the file and of the claim."""
        domain = self.model.domain.given(*self.given)
        domain = replace(domain, closed=domain.closed | self.model.system.variables)
        if witness.start_of(domain) is None:
            raise NotApplicable(NO_START)
        return domain

    @cached_property
    def added(self) -> tuple[Relation, ...]:
        """The hypotheses that the package adds."""
        _ = self.printed  # writing it out finds what its matrices need
        return (*additions(self.model, self.stated), *self.for_matrices)

    @cached_property
    def domain(self) -> Domain:
        """Where the claim is made."""
        return self.stated.given(*self.added)

    def given_also(self, *relations: Relation) -> "Case":
        """The same claim, with more hypotheses."""
        given = (*self.claim.options.get("given", ()), *relations)
        return Case(self.paper, replace(self.claim, options={**self.claim.options, "given": given}))

    def on_states(self, relations: Iterable[Relation]) -> list[Relation]:
        return [r for r in relations if self.model.system.moves(r.margin)]

    def write(self, value: Any) -> Any:
        """Formulas, in any shape, in terms of states and parameters alone."""
        return mapped(value, lambda formula: self._write(formula).xreplace(self.model.pinned))

    def require_parameters(self, *keys: str) -> None:
        """The names under these keys must still be there once the abbreviations are written out."""
        for name in (name for key in keys for name in self.claim.options.get(key, ())):
            if name not in (*self.model.parameters, *self.model.states) and self._write(name) != name:
                raise NotApplicable(f"{name} is an abbreviation: name the parameters that it stands for")

    @cached_property
    def _untied(self) -> Model:
        """The reading without its assumptions: with b = mu assumed, a derivative by b must still leave mu alone."""
        return _assuming(self._base, ())

    @cached_property
    def _meanings(self) -> Model:
        return (
            replace(self._untied, definitions={**self._untied.definitions, **self.bound})
            if self.bound
            else self._untied
        )

    def _write(self, e: sp.Expr) -> sp.Expr:
        if e.is_Symbol:
            if self.claim.kind == "bound" and e in self.claim.options.get("start", ()):
                return e
            if e in self.claim.where and e not in self.bound:
                return self._write(self.claim.where[e])
            return self._meanings.expand(e)
        if isinstance(e, AppliedUndef) and e.name in ("det", "trace"):
            from lassa.claims.places.matrices import matrix_in_formula  # which needs this class

            matrix = matrix_in_formula(self, str(e.args[0]))
            if not matrix.is_square:
                raise InputError(f"{e}: the matrix is not square")
            return raw_determinant(matrix) if e.name == "det" else matrix.trace()
        parts = tuple(map(self._write, e.args))
        if isinstance(e, AppliedUndef) and e.name == "ddt":
            return self._untied.system.rate(parts[0], self._untied.domain)
        if isinstance(e, AppliedUndef):
            if not parts[1].is_Symbol:
                raise InputError(f"{e}: {e.args[1]} is an abbreviation; differentiate by a state or a parameter")
            return slope(parts[0], parts[1], self._untied.domain)
        if parts == e.args:
            return e
        return substitute(e, dict(zip(e.args, parts, strict=True)))

    def proof(self, region: Region, *formulas: sp.Expr) -> Proof:
        """The start of a proof, from a point of the region at which some formulas are defined."""
        start = witness.start_of(region, *formulas)
        if start is None:
            raise NotApplicable("no values were found that meet all its hypotheses, with its formulas defined")
        return Proof(region, start, prover.certificate)

    def find(
        self, relations: Sequence[Relation], region: Region, names: Iterable[sp.Symbol] = (), quick: bool = False
    ) -> Counterexample | None:
        """A point where the relations are true, with every parameter, and with every state if any matters."""
        wanted = {*names, *names_in(*(r.margin for r in (*relations, *region.conditions))), *self.model.parameters}
        if not wanted.isdisjoint(self.model.states):
            wanted.update(self.model.states)
        wanted.update(names_in(*self.model.pinned.values()))
        tries = [[vanishes(TIME)], []] if TIME in wanted and TIME in region.closed else [[]]
        for extra in tries:
            point = witness.find_point([*extra, *relations], region, wanted, quick)
            with suppress(NotProved):
                if point is not None:
                    return Counterexample(region, relations, point)
        return None

    def witness(
        self, at: Counterexample | Formulas, sides: Mapping[str, sp.Expr], state: Formulas | None = None
    ) -> Witness:
        """The witness at a point, with what each side gives there. `state` has formulas for the states."""
        checked, point = (at, at.point) if isinstance(at, Counterexample) else (None, at)
        states = self.model.states
        pinned = {name: substitute(formula, point) for name, formula in self.model.pinned.items()}
        named = {
            name: value for name, value in {**point, **pinned}.items() if name not in states and "'" not in name.name
        }
        where = {s: (state or {}).get(s, s) for s in states}
        values = {s: _number(e, point) for s, e in where.items() if e.free_symbols <= point.keys()}
        shown = {label: value for label, e in sides.items() if not (value := _number(e, point)).has(*UNDEFINED)}
        return Witness(dict(sorted(named.items(), key=lambda pair: pair[0].name)), values, shown, checked=checked)


def _number(expression: sp.Expr, point: Formulas) -> sp.Expr:
    value = substitute(sp.sympify(expression, strict=True), point)
    if value.has(sp.Max, sp.Min):
        value = value.replace(lambda part: isinstance(part, sp.Max | sp.Min), lambda part: part.func(*part.args))
    return value if value.is_Rational or value.has(sp.CRootOf, sp.Float, *UNDEFINED) else tidy(value)
