"""What a claim prints and what is correct, in the paper's order and abbreviations, for a card, a terminal or a file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from lassa.analysis.equilibria import disease_free_state
from lassa.claims.verdict import Verdict
from lassa.display.mending import Mender
from lassa.display.typed import as_typed, typed_table
from lassa.errors import NotApplicable, NotProved, OverBudget
from lassa.formulas import written
from lassa.formulas.ordering import Order
from lassa.formulas.symbols import Relation
from lassa.formulas.walking import formulas_in, mapped, size, symbols_in
from lassa.formulas.written import Written
from lassa.kernel.polynomials import parts
from lassa.model import Formulas, Model, write_out
from lassa.search.certificates import certify_sign
from lassa.search.factoring import tidy

_LONG = 24  # symbols; a correction this long is abbreviated even where the printed formula is not


@dataclass(frozen=True)
class Entry:
    """An entry of a table or matrix. `name` is a symbol or "row,column"; `alias` is the paper's name for the entry."""

    name: sp.Symbol | str
    printed: Any
    correct: Any
    wrong: bool
    alias: Written | None = None


@lru_cache(maxsize=256)
def compare(verdict: Verdict) -> "Comparison":
    return Comparison(verdict)


class Comparison:
    """Each formula, relation and matrix here is a `Written`. The correction is worked out when it is first needed."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict, self._claim, self._model = verdict, verdict.claim, verdict.model
        self._meanings = {**self._model.definitions, **self._claim.where}
        self._texts = {**self._model.typed, **self._claim.typed}
        self.typed = as_typed(self._claim.printed, self._claim.source.get("printed"))
        self.alias, self.printed = self._resolved(self.typed)  # alias: the abbreviation that stands for `printed`

    @cached_property
    def meanings(self) -> dict[sp.Symbol, Written]:
        """The meaning of each abbreviation in the claim as it is typed."""
        return typed_table(used([self._claim.printed, self._claim.options], self._meanings), self._texts)

    @cached_property
    def where(self) -> dict[sp.Symbol, Written]:
        """The meaning of each abbreviation that is on show."""
        shown = _values([self.printed, self.correct, [entry.printed for entry in self.entries]])
        named = {entry.alias.value for entry in self.entries if entry.alias}
        needed = used([shown, self._claim.options], self._meanings)
        return typed_table({name: meaning for name, meaning in needed.items() if name not in named}, self._texts)

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        """All the entries of a table, or the wrong ones of a matrix."""
        true, wrong = self._verdict.correct, self._verdict.wrong
        entries = []
        if isinstance(self.printed, Mapping):
            true = true if isinstance(true, Mapping) else {}
            left_out = {name: written.ZERO for name in true if name.name in wrong and name not in self.printed}
            for name, typed in {**self.printed, **left_out}.items():
                entries.append(self._entry(name, typed, true.get(name), name.name in wrong))
        elif self._is_wrong_matrix:
            for place in wrong:
                row, column = _position(place)
                entries.append(self._entry(place, self.printed.rows[row][column], true[row, column], True))
        return tuple(entries)

    @cached_property
    def correct(self) -> Any:
        true = self._verdict.correct
        if isinstance(self.printed, Mapping) and isinstance(true, Mapping):
            return {entry.name: entry.correct for entry in self.entries if entry.correct is not None}
        if self._is_wrong_matrix:
            rows = self.printed.rows
            for entry in self.entries:
                row, column = _position(str(entry.name))
                rows[row][column] = entry.correct
            return written.matrix(rows)
        return self._corrected(self.printed, true)

    @property
    def _is_wrong_matrix(self) -> bool:
        true = self._verdict.correct
        if not (isinstance(true, sp.MatrixBase) and isinstance(self._claim.printed, sp.MatrixBase)):
            return False
        return bool(self._verdict.wrong) and true.shape == self._claim.printed.shape

    def _entry(self, name: sp.Symbol | str, typed: Any, true: Any, wrong: bool) -> Entry:
        alias, printed = self._resolved(typed)
        return Entry(name, printed, self._corrected(printed, true), wrong, alias)

    def _resolved(self, typed: Any) -> tuple[Written | None, Any]:
        """A bare abbreviation, and what it stands for. Anything else stands for itself."""
        if not isinstance(typed, Written):
            return None, typed
        name = typed.parts[0] if typed.kind == "minus" else typed
        if name.kind != "name" or name.value not in self._meanings:
            return None, typed
        meaning = as_typed(self._meanings[name.value], self._texts.get(name.value))
        return typed, meaning if name is typed else written.negative(meaning)

    def _corrected(self, printed: Any, true: Any) -> Any:
        """A true value of any shape, written as like the printed one as it can be."""
        kind = printed.kind if isinstance(printed, Written) else None
        if isinstance(true, sp.MatrixBase):
            return written.matrix([self._corrected(None, row) for row in true.tolist()])
        if isinstance(true, Mapping):
            return {name: self._corrected(None, entry) for name, entry in true.items()}
        if isinstance(true, list | tuple):
            alike = isinstance(printed, tuple) and len(printed) == len(true)
            return tuple(map(self._corrected, printed if alike else [None] * len(true), true))
        if isinstance(true, Relation):
            left, right = printed.parts if kind == "relation" else (None, None)
            return written.relation(self._corrected(left, true.left), true.op, self._corrected(right, true.right))
        if not isinstance(true, sp.Expr):
            return true
        if kind in (None, "relation", "matrix"):
            return self._mender(None).afresh(true)
        mender = self._mender(printed)
        if self._hides_a_name(printed):
            return mender.afresh(true)
        return mender.mend(printed, true)

    def _hides_a_name(self, printed: Written) -> bool:
        """Whether a name of the model means something else in this formula, so that no part of it can be kept."""
        return bool(printed.value.free_symbols & self._claim.where.keys() & self._model_names)

    @cached_property
    def _model_names(self) -> set[sp.Symbol]:
        return {*self._model.states, *self._model.parameters}

    @cached_property
    def _notation(self) -> Formulas:
        """Every abbreviation written out. A value that `given` fixes is not: a wrong factor that is 1 would be kept."""
        shared = write_out(self._model.definitions)
        return shared | {name: meaning.xreplace(shared) for name, meaning in write_out(self._claim.where).items()}

    def _meaning(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self._notation).xreplace(self._point)

    @cached_property
    def _point(self) -> Formulas:
        """What the states stand for in a Jacobian that is claimed at the disease-free state."""
        options = self._claim.options
        if self._claim.kind != "jacobian" or options.get("at", "disease_free") != "disease_free" or "given" in options:
            return {}
        try:
            return disease_free_state(self._model)
        except (NotApplicable, OverBudget):
            return {}

    @cached_property
    def _order(self) -> Order:
        model = self._model
        tables = (self.meanings, typed_table({**model.definitions, **model.equations}, model.typed))
        return Order([*written.formulas_in(self.printed), *(formula for t in tables for formula in t.values())])

    def _mender(self, printed: Written | None) -> Mender:
        """It abbreviates as the claim does, or with all of the model's abbreviations if the result is still long."""
        model = self._model
        whole = _values(self.printed)
        aliases = {sign * entry for entry in formulas_in(whole) for sign in (1, -1)} & self._claim.where.keys()
        names = symbols_in(whole) - aliases  # the paper's name for another entry would hide this one
        own = printed.value.free_symbols if printed else set()
        names |= own
        meanings = {name: e for name, e in self._notation.items() if name not in self._model_names}
        usable = {name: e for name, e in meanings.items() if name in names and not e.atoms(AppliedUndef)}
        shared = {name: meanings[name] for name in model.definitions if name not in self._claim.where}
        renamed = {e: name for name, e in usable.items() if e.is_Symbol and e not in own}  # x for S, V_43 for tau
        few, every = replace(model, definitions=usable), replace(model, definitions=shared | usable)

        def abbreviate(true: sp.Expr) -> sp.Expr:
            true = _oriented(_named_roots(true, usable, model), model, like=[whole, usable])
            shorter = few.abbreviate(true)
            shorter = shorter if size(shorter) < _LONG else every.abbreviate(true)
            factors = sp.Mul.make_args(shorter)
            return shorter.xreplace({e: name for e, name in renamed.items() if e in factors or e in model.states})

        return Mender(self._meaning, abbreviate, self._order)


def _named_roots(true: sp.Expr, meanings: Formulas, model: Model) -> sp.Expr:
    """A formula with the paper's name for each square root that it has in another form: sqrt(a)/b for sqrt(a/b^2)."""
    names = {}
    for root in (power for power in true.atoms(sp.Pow) if power.exp == sp.S.Half):
        for name, meaning in meanings.items():
            if meaning.free_symbols == root.free_symbols and tidy(meaning**2 - root.base) == 0:
                with suppress(NotProved, OverBudget):
                    certify_sign(meaning, ">=", model.domain)
                    names[root] = name
    return true.xreplace(names)


def _position(place: str) -> tuple[int, int]:
    row, column = place.split(",")
    return int(row) - 1, int(column) - 1


def _values(shown: Any) -> list[Any]:
    return [formula.value for formula in written.formulas_in(shown)]


def _oriented(value: Any, model: Model, like: Any = None) -> Any:
    """Any value with each bracket of a product the way round that the paper has it: 1 - p, not p - 1."""
    sums = {part for part in parts(*formulas_in([like, model.definitions])) if part.is_Add}
    sums |= {high - name for name, (_, high) in model.ranges.items() if high.is_finite}
    backwards = {-total for total in sums} - sums

    def turned(product: sp.Expr) -> sp.Expr:
        factors = []
        for base, power in (factor.as_base_exp() for factor in product.args):
            turn = power.is_Integer and base in backwards
            factors += [sp.S.NegativeOne**power, (-base) ** power] if turn else [base**power]
        return sp.Mul(*factors)

    return mapped(value, lambda e: e.replace(lambda part: part.is_Mul and backwards.intersection(parts(part)), turned))


def abbreviated(value: Any, model: Model, keep: Any = None) -> Any:
    """Any value with the model's abbreviations put back. The abbreviation `keep` is not used to explain itself."""
    if any(name.name == str(keep) for name in model.definitions):
        model = replace(model, definitions={n: model.expand(n) for n in model.definitions if n.name != str(keep)})
    return mapped(_oriented(value, model), model.abbreviate)


def used(value: Any, meanings: Formulas) -> dict[sp.Symbol, sp.Expr]:
    """The abbreviations in a value, and those in their meanings, in the order of the file."""
    names = symbols_in(value) & meanings.keys()
    while more := (symbols_in([meanings[name] for name in names]) & meanings.keys()) - names:
        names |= more
    return {name: meaning for name, meaning in meanings.items() if name in names}
