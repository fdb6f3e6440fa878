"""Coordinates in which the hypotheses say only that each variable is positive, or not negative.

A hypothesis that is linear in a variable is absorbed by a change of that variable:

    k - mu > 0       name it u, and put k = mu + u
    1 - theta > 0    name it u, and put theta = theta/(theta + u), as theta + u is 1

Each polynomial is kept beside a *form*: an expression of the same value whose sign the kernel finds evident.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import sympy as sp
from flint import fmpq

from lassa.errors import OverBudget
from lassa.kernel.knowledge import minus, times
from lassa.kernel.points import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Signs
from lassa.kernel.polynomials import Polynomial, coefficients, multiply, power, rational, used
from lassa.kernel.steps import Equal, Name, Step
from lassa.search.factoring import factors
from lassa.search.floats import samples

MAX_FORM_TERMS = 6_000
_VAST = fmpq(10**300)


@lru_cache(maxsize=256)
def _free_points(any_sign: tuple[bool, ...]) -> np.ndarray:
    """A row of samples for each variable. They are positive, unless it may have any sign."""
    return np.array([samples(str(i), -sp.oo if signed else sp.S.Zero) for i, signed in enumerate(any_sign)])


def _term_values(polynomial: Polynomial, point: np.ndarray) -> np.ndarray:
    """A row for each term, with its values at the sample points."""
    indices = used(polynomial)
    exponents = np.array([[int(n[i]) for i in indices] for n in polynomial.monoms()], float)
    exponents = exponents.reshape(len(polynomial), len(indices))
    numbers = np.array([float(min(max(c, -_VAST), _VAST)) for c in polynomial.coeffs()])
    with np.errstate(all="ignore"):
        values = numbers[:, None] * np.exp(exponents @ np.log(np.abs(point[indices])))
    negative = point[indices] < 0
    return values * (1 - 2 * (exponents @ negative % 2)) if negative.any() else values


def _shares(polynomial: Polynomial, point: np.ndarray) -> np.ndarray:
    terms = _term_values(polynomial, point)
    with np.errstate(all="ignore"):
        return terms.sum(axis=0) / np.abs(terms).sum(axis=0)


class Contradiction(Exception):
    """The steps taken so far show that the hypotheses cannot all be true."""


class Budget:
    """The steps that are left to the search for one certificate. A long polynomial counts as several."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OverBudget("the search for a certificate ran out of steps")


def product(*forms: sp.Expr) -> sp.Expr:
    """Forms are built unevaluated: it is faster, and sympy would multiply away the brackets that show their signs."""
    return sp.Mul._from_args([form for form in forms if form is not sp.S.One], is_commutative=True)


def total(*forms: sp.Expr) -> sp.Expr:
    return sp.Add._from_args([form for form in forms if form is not sp.S.Zero], is_commutative=True)


def raised(form: sp.Expr, n: int) -> sp.Expr:
    if n == 0 or form is sp.S.One:
        return sp.S.One
    return form if n == 1 else sp.Pow(form, n, evaluate=False)


def negated(form: sp.Expr) -> sp.Expr:
    return product(sp.S.NegativeOne, form)


def is_strict(signs: Signs) -> bool:
    return signs in (POSITIVE, NEGATIVE)


def is_definite(signs: Signs) -> bool:
    return not signs >= NONZERO


@dataclass(frozen=True, eq=False)
class Fact:
    """A polynomial, a form of it, and the evident signs of that form."""

    polynomial: Polynomial
    form: sp.Expr
    signs: Signs

    def __neg__(self) -> "Fact":
        return Fact(-self.polynomial, negated(self.form), minus(self.signs))


@dataclass(frozen=True, eq=False)
class Pivot:
    """A way to absorb a fact, which is slope * variable + rest."""

    fact: Fact
    index: int
    slope: Polynomial
    rest: Polynomial
    ceiling: bool  # the fact bounds the variable from above
    exact: bool  # the variable's own sign follows from the fact, so that nothing is left over


@dataclass(eq=False)
class Chart:
    """Variable i stands for `letters[i]`, which has `signs[i]`. The `facts` are the hypotheses not yet absorbed."""

    letters: list[sp.Expr]
    signs: list[Signs]
    spare: list[int]  # variables that are not in use yet
    steps: list[Step]
    budget: Budget
    facts: list[Fact] = field(default_factory=list)

    def copy(self, steps: list[Step] | None = None) -> "Chart":
        steps = self.steps if steps is None else steps
        return Chart(list(self.letters), list(self.signs), list(self.spare), steps, self.budget, list(self.facts))

    def name(self, form: sp.Expr) -> sp.Symbol:
        self.steps.append(Name(letter := sp.Dummy("u"), form))
        return letter

    def form(self, polynomial: Polynomial) -> sp.Expr:
        """The polynomial, term by term."""
        if len(polynomial) > MAX_FORM_TERMS:
            raise OverBudget("a polynomial is too long for a certificate")
        indices, terms = used(polynomial), []
        for exponents, c in polynomial.terms():
            terms.append(product(rational(c), *(raised(self.letters[i], int(exponents[i])) for i in indices)))
        return total(*terms)

    def by_coefficients(self, polynomial: Polynomial) -> Signs:
        """The signs that are evident from the terms of a polynomial that holds no variable known to be zero."""
        if polynomial.is_zero():
            return ZERO
        numbers = polynomial.coeffs()
        if min(numbers) < 0 < max(numbers):
            return ANY
        indices = used(polynomial)
        free = [i for i in indices if self.signs[i] == ANY]
        if free and any(n[i] % 2 for n in polynomial.monoms() for i in free):
            return ANY
        may_vanish = {i: 0 for i in indices if 0 in self.signs[i]}
        signs = NONNEGATIVE if polynomial.subs(may_vanish).is_zero() else POSITIVE
        return signs if numbers[0] > 0 else minus(signs)

    def plain(self, polynomial: Polynomial) -> Fact:
        return Fact(polynomial, self.form(polynomial), self.by_coefficients(polynomial))

    def without_zeros(self, polynomial: Polynomial) -> tuple[Polynomial, sp.Expr]:
        """The terms that hold no variable known to be zero, and a form of the other terms."""
        zeros = {i: 0 for i in used(polynomial) if self.signs[i] == ZERO} if ZERO in self.signs else {}
        if not zeros:
            return polynomial, sp.S.Zero
        kept = polynomial.subs(zeros)
        return kept, self.form(polynomial - kept)

    def values(self, polynomial: Polynomial) -> np.ndarray:
        """The polynomial at sample points, as a share of the sum of the sizes of its terms."""
        return _shares(polynomial, self._sample_points())

    def _sample_points(self) -> np.ndarray:
        """A row for each variable. One that an equation defines as a root has the value of that root."""
        point = _free_points(tuple(own == ANY for own in self.signs)).copy()
        for fact in self.facts:
            for i, n in self.roots(fact)[:1]:
                parts = coefficients(fact.polynomial, i)
                with np.errstate(all="ignore"):
                    ratio = _term_values(parts[0], point).sum(axis=0) / _term_values(parts[n], point).sum(axis=0)
                    point[i] = (-ratio) ** (1 / n)
        return point

    def roots(self, fact: Fact) -> list[tuple[int, int]]:
        """Each variable r >= 0 for which a fact is an equation a r^n = b, with n. Those of roots come first."""
        if fact.signs != ZERO:
            return []
        degrees = [(i, int(n)) for i, n in enumerate(fact.polynomial.degrees()) if n > 1 and self.signs[i] != ANY]
        return [(i, n) for i, n in reversed(degrees) if set(coefficients(fact.polynomial, i)) == {0, n}]

    def signs_seen(self, polynomial: Polynomial) -> set[int]:
        """The signs, other than 0, at those sample points that meet all the facts."""
        point = self._sample_points()
        for fact in self.facts:
            if fact.signs == ZERO:
                point = point[:, np.abs(_shares(fact.polynomial, point)) < 1e-12]
            elif fact.signs != NONZERO:
                point = point[:, _shares(fact.polynomial, point) > 1e-9]
            if not point.size:
                return set()
        values = _shares(polynomial, point)
        return {sign for sign in (1, -1) if (sign * values > 1e-8).any()}

    def add(self, fact: Fact) -> None:
        """Keep what a fact adds to the signs of the variables. Raises `Contradiction` if it goes against them."""
        self.budget.spend(len(fact.polynomial) // 20)
        polynomial, zero = self.without_zeros(fact.polynomial)
        if zero is not sp.S.Zero:
            fact = Fact(polynomial, total(fact.form, negated(zero)), fact.signs)
        evident = self.by_coefficients(polynomial)
        if evident <= fact.signs:
            return
        if evident & fact.signs != fact.signs:
            letter = self.name(self.form(polynomial))
            self.steps.append(Equal(letter, fact.form))
            fact = Fact(polynomial, letter, evident & fact.signs)
        if not fact.signs:
            self.steps.append(Equal(fact.form, fact.form))
            raise Contradiction
        if len(polynomial) > 1 and fact.signs == ZERO and is_definite(evident):
            self._each_term_vanishes(fact)
        else:
            self._add_factors(fact)

    def _each_term_vanishes(self, fact: Fact) -> None:
        """From x + y = 0 with x, y >= 0 follows x = 0."""
        for exponents, c in fact.polynomial.terms():
            term = fact.polynomial.context().from_dict({exponents: c})
            letter = self.name(self.form(term))
            self.steps.append(Equal(letter, total(fact.form, self.form(term - fact.polynomial))))
            self.add(Fact(term, letter, ZERO))

    def _add_factors(self, fact: Fact) -> None:
        """Divide a fact by its factors of known sign. Each factor of a fact that is not zero is not zero."""
        _, found = factors(fact.polynomial)
        for factor, n in found:
            if len(found) == 1 and n == 1:
                break
            known = self.plain(factor) if is_definite(self.by_coefficients(factor)) else self._known(factor)
            if 0 not in fact.signs and not (known and is_strict(known.signs)):
                letter = self.name(self.form(factor))
                self.steps.append(Equal(letter, fact.form, self.form(fact.polynomial / factor)))
                known = Fact(factor, letter, self.by_coefficients(factor) & NONZERO)
                self._keep(known)
            if known and (is_strict(known.signs) or (known.signs == NONZERO and n > 1)):
                n -= n % 2 if known.signs == NONZERO else 0
                divisor = frozenset(sign**n for sign in known.signs)
                form = product(fact.form, raised(known.form, -n))
                if fact.signs == ZERO:  # with roots the form may be a plain 0, which would forget what it is divided by
                    form = self.name(self.form(fact.polynomial / factor**n))
                    self.steps.append(Equal(form, fact.form, raised(known.form, n)))
                fact = Fact(fact.polynomial / factor**n, form, times(fact.signs, divisor))
        if fact.polynomial.is_constant() and not self.by_coefficients(fact.polynomial) & fact.signs:
            self.steps.append(Equal(self.form(fact.polynomial), fact.form))
            raise Contradiction
        if not fact.polynomial.is_constant() and not (fact.signs == NONZERO and len(found) > 1):
            self._keep(fact)

    def _known(self, factor: Polynomial) -> Fact | None:
        """The factor with its sign, if it is a multiple of a strict fact."""
        for fact in self.facts:
            if fact.signs == POSITIVE and len(fact.polynomial) == len(factor):
                ratio = factor.leading_coefficient() / fact.polynomial.leading_coefficient()
                if factor == ratio * fact.polynomial:
                    return Fact(factor, product(rational(ratio), fact.form), POSITIVE if ratio > 0 else NEGATIVE)
        return None

    def _keep(self, fact: Fact) -> None:
        if -1 in fact.signs and 1 not in fact.signs:
            fact = -fact
        indices = used(fact.polynomial)
        is_variable = len(fact.polynomial) == 1 and fact.polynomial.total_degree() == 1
        decides = fact.signs == ZERO or (fact.signs == POSITIVE and fact.polynomial.leading_coefficient() > 0)
        if is_variable and decides and self.signs[indices[0]] == NONNEGATIVE:  # x >= 0 is now x = 0, or x > 0
            self.letters[indices[0]] = letter = self.name(self.letters[indices[0]])
            self.steps.append(Equal(letter, fact.form, rational(fact.polynomial.leading_coefficient())))
            self.signs[indices[0]] = fact.signs
            self.review()
        elif not any(other.polynomial == fact.polynomial and other.signs <= fact.signs for other in self.facts):
            self.facts.append(fact)

    def review(self) -> None:
        """Look at each fact again, after something has become known of the variables."""
        facts, self.facts = self.facts, []
        for fact in sorted(facts, key=lambda fact: len(fact.polynomial)):
            self.add(fact)

    def pivots(self, fact: Fact) -> Iterator[Pivot]:
        """The variables that a fact is linear in, with a slope of known sign."""
        for index, degree in enumerate(fact.polynomial.degrees()):
            if degree != 1 or fact.signs == NONZERO:
                continue
            slope = fact.polynomial.derivative(index)
            if not is_strict(rising := self.by_coefficients(slope)):
                continue
            rest = fact.polynomial.subs({index: 0})
            level = self.by_coefficients(rest)
            root_is_nonnegative = 1 not in times(rising, level)
            if self.signs[index] == ANY or (root_is_nonnegative and (rising == POSITIVE or fact.signs == ZERO)):
                yield Pivot(fact, index, slope, rest, ceiling=False, exact=True)
            elif fact.signs == ZERO:
                yield Pivot(fact, index, slope, rest, ceiling=False, exact=False)
            elif rising == NEGATIVE and level == POSITIVE and self.spare:
                yield Pivot(fact, index, slope, rest, ceiling=True, exact=True)

    def absorb(self, pivot: Pivot) -> tuple["Chart", "Change"]:
        """The chart in which the pivot's fact is a variable, and the change of variables that leads there."""
        chart, i, fact = self.copy(), pivot.index, pivot.fact
        variable = fact.polynomial.context().gen(i)
        chart.facts = []
        j = chart.spare.pop() if pivot.ceiling else i
        chart.letters[j], chart.signs[j] = chart.name(fact.form), fact.signs
        u = fact.polynomial.context().gen(j)
        if pivot.ceiling:  # rest = u - slope * x, so x = rest * x/(u - slope * x)
            change = Change(i, pivot.rest * variable, u - pivot.slope * variable, self.form(pivot.rest))
            left_over = [Fact(change.bottom, change.divisor, POSITIVE)]
        else:  # x = (u - rest)/slope
            sign = min(self.by_coefficients(pivot.slope))
            change = Change(i, sign * (u - pivot.rest), sign * pivot.slope, self.form(sign * pivot.slope))
            left_over = [change.of(Fact(variable, self.letters[i], self.signs[i]))]
        for other in [*left_over, *(change.of(other) for other in self.facts if other is not fact)]:
            chart.add(other)
        return chart, change


@dataclass(frozen=True, eq=False)
class Change:
    """Variable `index` becomes top/bottom, where `divisor` is an evidently positive form of bottom."""

    index: int
    top: Polynomial
    bottom: Polynomial
    divisor: sp.Expr

    def pull(self, polynomial: Polynomial) -> tuple[Polynomial, int]:
        """bottom^n times the polynomial, in the new variables, and n."""
        n = int(polynomial.degrees()[self.index])
        if n <= 0:
            return polynomial, 0
        if len(polynomial) * max(len(self.top), len(self.bottom)) ** min(n, 3) > 20 * MAX_FORM_TERMS or n > 24:
            raise OverBudget("a change of variables makes a polynomial too long")
        result = 0 * polynomial
        for k, c in coefficients(polynomial, self.index).items():
            result += multiply(c, multiply(power(self.top, k), power(self.bottom, n - k)))
        return result, n

    def of(self, fact: Fact) -> Fact:
        polynomial, n = self.pull(fact.polynomial)
        return replace(fact, polynomial=polynomial, form=product(fact.form, raised(self.divisor, n)))
