"""A correction written as the printed formula with the least changed.

The true formula is split as the printed one is. Of a sum, the terms that are right are kept and subtracted; of a
product, the factors that are right are kept and divided out. What remains takes the place of the rest, and is split
in turn. So the result equals the true formula by construction, however the choices fall:

    printed     b*p/m - Q
    true        (b*p - Q^2)/Q
    the term -Q is kept, which leaves b*p/Q for b*p/m; there b and p are kept, which leaves 1/Q for 1/m
    mended      b*p/Q - Q
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from lassa.errors import OverBudget
from lassa.formulas import written
from lassa.formulas.ordering import Order
from lassa.formulas.printing import as_fraction
from lassa.formulas.symbols import free_symbols, names_in
from lassa.formulas.walking import size
from lassa.formulas.written import Written
from lassa.kernel.polynomials import Ring, is_zero
from lassa.search.factoring import tidy
from lassa.search.floats import approximate, samples

MAX_SIZE = 150  # of a formula with its abbreviations written out; a longer one is not compared part by part


@dataclass(frozen=True)
class Mender:
    meaning: Callable[[sp.Expr], sp.Expr]  # writes the paper's abbreviations out
    abbreviate: Callable[[sp.Expr], sp.Expr]  # puts them back
    order: Order

    def afresh(self, true: sp.Expr) -> Written:
        return self.order.write(self.abbreviate(true))

    def mend(self, printed: Written, true: sp.Expr) -> Written:
        """The formula `true`, with as much of `printed` as is right."""
        if printed.value == true:
            return printed
        meaning = self.meaning(printed.value)
        if max(size(meaning), size(true)) > MAX_SIZE:
            return self.afresh(true)
        if _equal(meaning, true):
            return printed
        if _equal(-meaning, true):
            return written.negative(printed)
        fresh = self.afresh(true)
        longest = max(_leaves(printed), 1.5 * _leaves(fresh))  # beyond that it is a patchwork, which helps no reader
        mended = self._by_parts(printed.bare, true)
        if mended is None or _leaves(mended) > longest or _novelty(fresh, printed) < _novelty(mended, printed):
            return fresh
        return mended

    def _by_parts(self, printed: Written, true: sp.Expr) -> Written | None:
        if true == 0:
            return None
        if isinstance(true, sp.Max | sp.Min):
            own = printed.parts if printed.word == type(true).__name__.lower() else [printed]
            mended, others = self._paired(own, list(true.args))
            arguments = [*(part for part in mended if part), *map(self.afresh, others)]
            return written.call(type(true), arguments)
        if printed.kind == "minus":
            return written.negative(self.mend(printed.parts[0], -true))
        if printed.kind == "sum":
            return self._sum(printed.parts, true)
        if printed.kind == "product":
            return self._product(printed, true)
        if printed.word == "sqrt" and true.is_Pow and true.exp == sp.S.Half:
            return written.call(sp.sqrt, [self.mend(printed.parts[0], true.base)])
        if printed.kind == "power" and true.is_Pow and true.exp.is_positive:
            base, exponent = printed.parts
            return written.power(self.mend(base, true.base), self.mend(exponent, true.exp))
        if printed.kind == "call" and printed.value.func == true.func and len(printed.parts) == 1 == len(true.args):
            return written.call(true.func, [self.mend(printed.parts[0], true.args[0])])
        return None

    def _sum(self, terms: Sequence[Written], true: sp.Expr) -> Written | None:
        """A term is wrong if what the other terms leave to be explained is simpler without it."""
        meanings = [self.meaning(term.value) for term in terms]
        rest, wrong = true - sp.Add(*meanings), []
        for i, meaning in enumerate(meanings):
            if _terms(rest + meaning) <= _terms(rest):
                rest += meaning
                wrong.append(i)
        rest = _tidy(rest)
        mended: list[Written | None]
        others: list[sp.Expr]
        if len(wrong) == 1 and rest != 0 and _likeness(meanings[wrong[0]], rest):
            mended, others = [self.mend(terms[wrong[0]], rest)], []
        else:
            pieces = [] if rest == 0 else list(sp.Add.make_args(rest))
            mended, others = self._paired([terms[i] for i in wrong], pieces)
        replaced = dict(zip(wrong, mended, strict=True))
        kept = [term for i, printed in enumerate(terms) if (term := replaced.get(i, printed))]
        if others:
            kept.append(self.afresh(sp.Add(*others)))
        return written.total([term.bare if term.bare.kind == "minus" else term for term in kept]) if kept else None

    def _product(self, printed: Written, true: sp.Expr) -> Written:
        """A factor is right if dividing it out makes the true formula shorter."""
        fractions = printed.flat_fractions
        rest = _tidy(true)
        wrong: dict[int, list[Written]] = {1: [], -1: []}  # by exponent: those above the line, and those below
        for fraction in fractions:
            for exponent, factors in zip((1, -1), fraction, strict=True):
                for i, factor in enumerate(factors):
                    meaning = self.meaning(factor.value)
                    without = _divided(rest, meaning, exponent)
                    comes_again = any(later.value == factor.value for later in factors[i + 1 :])
                    if _length(without) < _length(rest) and (comes_again or not _bases(meaning) & _bases(without)):
                        rest = without
                    else:
                        wrong[exponent].append(factor)
        sign, *sides = as_fraction(sp.factor_terms(rest) if rest.is_Add else rest)
        is_negative = bool(sign)
        replaced: dict[int, Written | None] = {}  # by the identity of the printed factor
        added = []
        for factors, pieces in zip(wrong.values(), sides, strict=True):
            pieces = [piece for piece in pieces if piece != 1]
            for i, piece in enumerate(pieces):
                if self._is_backwards(piece, factors):
                    pieces[i], is_negative = -piece, not is_negative
            mended, others = self._paired(factors, pieces)
            replaced |= dict(zip(map(id, factors), mended, strict=True))
            added.append(self.afresh(sp.Mul(*others)) if others else None)
        result = self._reassembled(fractions, replaced, added)
        return written.negative(result) if is_negative else result

    def _reassembled(
        self, fractions: list[written.Fraction], replaced: dict[int, Written | None], added: list[Written | None]
    ) -> Written:
        """The printed product with some factors replaced or gone, and one more factor above and below its line."""
        lines: list[list[list[Written]]] = [[[], []] for _ in fractions]
        for side, extra in enumerate(added):
            new = [extra] if extra else []
            for fraction, line in zip(fractions, lines, strict=True):
                for printed in fraction[side]:
                    if factor := replaced.get(id(printed), printed):
                        line[side].append(factor)
                    elif new:
                        line[side].append(new.pop())
            for factor in new[0].parts if new and new[0].is_plain_product else new:
                self.order.insert(lines[0][side], factor)
        return written.product([written.fraction(above, below) for above, below in lines if above or below])

    def _is_backwards(self, piece: sp.Expr, factors: list[Written]) -> bool:
        """Whether the paper has a sum the other way round, or one like it: b - k*a is like (a - b) turned."""
        brackets = [self.meaning(factor.value) for factor in factors if factor.bare.kind == "sum"]
        if not piece.is_Add or self.order.has(piece):
            return False
        if self.order.has(-piece) or not brackets:
            return self.order.has(-piece)
        like = max(brackets, key=lambda bracket: _likeness(bracket, piece))
        return _terms(piece + like) < _terms(piece - like)

    def _paired(self, wrong: Sequence[Written], pieces: list[sp.Expr]) -> tuple[list[Written | None], list[sp.Expr]]:
        """Each wrong part mended to the piece that is most like it, or None; and the pieces that are left over."""
        meanings = [self.meaning(part.value) for part in wrong]
        pairs = [(_likeness(meaning, piece), i, piece) for i, meaning in enumerate(meanings) for piece in pieces]
        mended: list[Written | None] = [None] * len(wrong)
        others = list(pieces)
        for likeness, i, piece in sorted(pairs, key=lambda pair: -pair[0]):
            if likeness >= 0.3 and mended[i] is None and piece in others:
                mended[i] = self.mend(wrong[i], piece)
                others.remove(piece)
        return mended, others


@lru_cache(maxsize=1024)
def _tidy(e: sp.Expr) -> sp.Expr:
    """`tidy`, which here leaves each exponential whole: 1 - exp(-t) must not become (exp(t) - 1)*exp(-t)."""
    letters = {power: sp.Symbol(str(power)) for power in e.atoms(sp.exp)}
    return tidy(e.xreplace(letters)).xreplace({letter: power for power, letter in letters.items()})


def _equal(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether two formulas are seen to be the same. False is always safe: it only keeps less of what is printed."""
    at_a, at_b = approximate([a, b], {name: samples(name.name)[0] for name in names_in(a, b)})
    if abs(at_a - at_b) > 1e-3 * (abs(at_a) + abs(at_b)) > 1e-9:  # one sample spares multiplying out
        return False
    try:
        return is_zero(a - b)
    except (OverBudget, ZeroDivisionError):
        return False


def _divided(rest: sp.Expr, factor: sp.Expr, exponent: int) -> sp.Expr:
    """rest/factor^exponent, or rest itself where nothing can cancel. Factoring is slow, and only a sum needs it."""
    if _equal(factor, sp.S.Zero) or not free_symbols(factor) <= free_symbols(rest):
        return rest
    quotient = rest / factor**exponent
    if not factor.has(sp.Add) or _length(quotient) <= _length(rest) - _length(factor):
        return quotient
    return _tidy(quotient) if _may_cancel(rest, factor) else rest


def _may_cancel(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether two formulas have a factor in common, above or below the line. With roots, anything may cancel."""
    try:
        ring = Ring(a, b)
        return bool(ring.roots) or any(not p.gcd(q).is_constant() for p in ring.fraction(a) for q in ring.fraction(b))
    except (OverBudget, ZeroDivisionError):
        return False


def _terms(e: sp.Expr) -> float:
    """How many terms the numerator of a formula has when it is multiplied out."""
    try:
        return len(Ring(e).fraction(e)[0])
    except (OverBudget, ZeroDivisionError):
        return math.inf


def _leaves(formula: Written) -> int:
    return sum(not part.parts for part in formula.walk())


def _novelty(formula: Written, printed: Written) -> int:
    """How many names and numbers of a formula were not taken over from the printed one."""
    own = {id(part) for part in printed.walk()}
    return sum(not part.parts and id(part) not in own for part in formula.walk())


def _likeness(a: sp.Expr, b: sp.Expr) -> float:
    """The share of their names that two formulas have in common."""
    return len(free_symbols(a) & free_symbols(b)) / max(len(free_symbols(a) | free_symbols(b)), 1)


def _length(e: sp.Expr) -> int:
    """The size of a product with its powers written as repeated factors."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(e) if factor not in (1, -1))
    return sum(size(base) * abs(int(n)) if n.is_Integer else size(base) + size(n) for base, n in factors)


def _bases(product: sp.Expr) -> set[sp.Expr]:
    """The factors without their exponents. Keeping m from a true m^2 would write it as m*m."""
    return {factor.as_base_exp()[0] for factor in sp.Mul.make_args(product)} - {sp.S.One, sp.S.NegativeOne}
