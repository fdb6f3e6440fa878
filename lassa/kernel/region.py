"""The hypotheses of a statement: a region of parameters and states."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

import sympy as sp

from lassa.formulas.symbols import Relation, free_symbols
from lassa.kernel.points import is_true
from lassa.kernel.polynomials import Formulas

_OPPOSITE = {">": "<=", ">=": "<", "<": ">=", "<=": ">", "=": "!=", "!=": "="}
ABSURD = Relation(sp.S.Zero, ">", sp.S.Zero)  # to prove it is to show that a region is empty


def denial(relation: Relation) -> Relation:
    return Relation(relation.left, _OPPOSITE[relation.op], relation.right)


@dataclass(frozen=True, eq=False)
class Region:
    """Each symbol lies in its open range, by default the positive numbers, and all the conditions are true.

    A symbol in `closed` may also equal the low end of its range.
    """

    ranges: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]] = field(default_factory=dict)
    closed: frozenset[sp.Symbol] = frozenset()
    conditions: tuple[Relation, ...] = ()

    @cached_property
    def _key(self) -> tuple:
        key = (frozenset((name, *ends) for name, ends in self.ranges.items()), frozenset(self.closed), self.conditions)
        return hash(key), key

    def __hash__(self) -> int:
        return self._key[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Region) and self._key == other._key

    def bounds(self, name: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        if name not in self.ranges:
            return sp.S.Zero, sp.oo
        low, high = self.ranges[name]
        return sp.sympify(low, strict=True), sp.sympify(high, strict=True)

    def limits(self, name: sp.Symbol, value: sp.Expr) -> list[Relation]:
        """What it takes for a value to lie in the range of a symbol."""
        return list(_limits(value, *self.bounds(name), name in self.closed))

    def given(self, *conditions: Relation) -> Self:
        """The part of this region where some more relations are true."""
        if not conditions:
            return self
        return replace(self, conditions=tuple(dict.fromkeys((*self.conditions, *conditions))))

    def without(self, names: Iterable[sp.Symbol]) -> Self:
        """The larger region that forgets the ranges of some symbols, and every condition on them."""
        names = set(names)
        ranges = {name: ends for name, ends in self.ranges.items() if name not in names}
        ranges |= {name: (-sp.oo, sp.oo) for name in names if self.bounds(name)[0] < 0}
        conditions = tuple(r for r in self.conditions if names.isdisjoint(free_symbols(r.margin)))
        return replace(self, ranges=ranges, conditions=conditions)

    def contains(self, point: Formulas) -> bool:
        in_range = all(_in_range(value, *self.bounds(name), name in self.closed) for name, value in point.items())
        return in_range and all(is_true(relation, point) for relation in self.conditions)


@lru_cache(maxsize=16384)
def _limits(value: sp.Expr, low: sp.Expr, high: sp.Expr, closed: bool) -> tuple[Relation, ...]:
    both = [Relation(value, ">=" if closed else ">", low), Relation(value, "<", high)]
    return tuple(relation for relation in both if not relation.right.is_infinite)


@lru_cache(maxsize=16384)
def _in_range(value: sp.Expr, low: sp.Expr, high: sp.Expr, closed: bool) -> bool:
    x = sp.Symbol("x")  # the value is put in last, so that nothing in it can cancel against an end of the range
    return all(is_true(limit, {x: value}) for limit in _limits(x, low, high, closed))
