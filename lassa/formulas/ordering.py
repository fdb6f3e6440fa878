"""A computed formula, written in the order that a paper uses."""

from collections.abc import Iterable, Sequence

import sympy as sp

from lassa.formulas import written
from lassa.formulas.printing import as_fraction, ordered_terms
from lassa.formulas.written import Written

_CALLS = {sp.exp: "exp", sp.log: "log", sp.Max: "max", sp.Min: "min", sp.sin: "sin", sp.cos: "cos", sp.tanh: "tanh"}


class Order:
    """The order of terms and factors in some formulas, of which the earlier have the first say.

    >>> from lassa.formulas.parser import parse, parse_written
    >>> from lassa.formulas.printing import text
    >>> text(Order([parse_written("k*b/(mu + k)")]).write(parse("b*k/(k + mu)^2")))
    'k*b/(mu + k)^2'
    """

    def __init__(self, examples: Iterable[Written] = ()) -> None:
        self._typed: dict[sp.Expr, Written] = {}
        for example in examples:
            for part in example.walk():
                if part.kind in ("name", "sum", "product", "power", "call") and part.is_reduced:
                    self._typed.setdefault(part.value, part)
        self._places = {value: place for place, value in enumerate(self._typed)}

    def write(self, e: sp.Expr) -> Written:
        if e.is_Symbol:
            return Written("name", e, word=e.name)
        if e in self._typed:
            return self._typed[e]
        if e.is_Integer and e >= 0:
            return Written("number", e, word=str(e))
        if e.is_Add:
            terms = self._sorted([self.write(term) for term in ordered_terms(e)])
            first = next((term for term in terms if term.kind != "minus"), terms[0])
            return written.total([first, *(term for term in terms if term is not first)])
        if e.is_Mul or e.is_Rational or (e.is_Pow and e.exp.is_Rational and e.exp < 0):
            sign, above, below = as_fraction(e)
            fraction = written.fraction(*(self._sorted([self.write(f) for f in side]) for side in (above, below)))
            return written.negative(fraction) if sign else fraction
        if e.is_Pow and e.exp == sp.S.Half:
            return Written("call", e, (self.write(e.base),), "sqrt")
        if e.is_Pow:
            return written.power(self.write(e.base), self.write(e.exp))
        if e.func in _CALLS:
            return Written("call", e, tuple(self._sorted([self.write(part) for part in e.args])), _CALLS[e.func])
        return Written("other", e)

    def has(self, e: sp.Expr) -> bool:
        return e in self._typed

    def insert(self, parts: list[Written], new: Written) -> None:
        """Put a factor among others: a number first, and a name before the first that the paper has later."""
        if new.kind == "number":
            parts.insert(0, new)
            return
        place = self._place(new)
        alike = [(i, self._place(part) or 0) for i, part in enumerate(parts) if _core(part).kind == _core(new).kind]
        later = (i for i, other in alike if place is not None and other > place)
        parts.insert(next(later, len(parts)), new)

    def _place(self, part: Written) -> int | None:
        """Where a part first stands in the paper."""
        return self._places.get(_core(part).value)

    def _sorted(self, parts: Sequence[Written]) -> list[Written]:
        """Names that the paper has change places to stand in its order, and so do sums, and so on. The rest stay."""
        result = list(parts)
        for kind in {_core(part).kind for part in parts}:
            places = {i: self._place(part) for i, part in enumerate(parts) if _core(part).kind == kind}
            known = {i: place for i, place in places.items() if place is not None}
            for position, i in zip(known, sorted(known, key=known.__getitem__), strict=True):
                result[position] = parts[i]
        return result


def _core(part: Written) -> Written:
    """A part without its sign, its brackets or its exponent."""
    return _core(part.parts[0]) if part.kind in ("minus", "bracket", "power") else part
