"""Expressions as quotients of polynomials, computed exactly with FLINT.

Whatever is not rational (a root, an exponential, a maximum) becomes one more variable. A root r = b^(1/n) obeys
r^n = b, and exp(x + y) is exp(x) exp(y). So a numerator that comes out as the zero polynomial proves that the
expression is zero wherever it is defined.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from math import lcm
from operator import add, is_, mul
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from lassa.errors import OverBudget
from lassa.formulas.symbols import free_symbols
from lassa.formulas.walking import fold

MAX_PRODUCT = 20_000_000  # pairs of terms in one multiplication
MAX_TERMS = 400_000
MAX_DEGREE = 120
MANY_SUMS = 12
UNDEFINED = (sp.nan, sp.zoo, sp.oo, -sp.oo)

Polynomial: TypeAlias = fmpq_mpoly
Fraction = tuple[Polynomial, Polynomial]
Formulas = Mapping[sp.Symbol, sp.Expr]


def substitute(expression: sp.Expr, changes: Mapping[Any, sp.Expr]) -> sp.Expr:
    """The expression with some parts replaced, all at once. A part that is repeated is rebuilt only once."""

    def rebuild(part: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
        if all(map(is_, arguments, part.args)):
            return part
        if (part.is_Add or part.is_Mul) and all(argument.is_Rational for argument in arguments):
            return reduce(add if part.is_Add else mul, arguments)  # sympy's way with any terms is ten times slower
        if part.is_Mul and is_zero_product(arguments):
            return sp.S.Zero
        if isinstance(part, sp.Max | sp.Min) and not all(argument.is_Rational for argument in arguments):
            return part.func(*arguments, evaluate=False)
        if part.is_Pow and arguments[1].is_Rational and not part.exp.is_Rational and abs(arguments[1]) > 2_000:
            raise OverBudget(f"the exponent {part.exp} is too large to evaluate exactly")
        return part.func(*arguments)

    try:
        return fold(expression, rebuild, dict(changes))
    except ValueError:  # sympy refuses the maximum of something that is undefined
        return sp.nan


def is_zero_product(factors: Sequence[sp.Expr]) -> bool:
    """Whether one factor is 0, and none is infinite. sympy would find the same, slowly."""
    return any(factor is sp.S.Zero for factor in factors) and set(parts(*factors)).isdisjoint(UNDEFINED)


def parts(*expressions: sp.Expr) -> list[sp.Expr]:
    """Every part of some expressions, once, and each after its own parts."""
    found: dict[sp.Expr, None] = {}
    for expression in expressions:
        found.update(_parts(expression))
    return list(found)


@lru_cache(maxsize=16384)
def _parts(expression: sp.Expr) -> dict[sp.Expr, None]:
    return dict.fromkeys([*parts(*expression.args), expression])


def multiply(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > MAX_PRODUCT or len(product := a * b) > MAX_TERMS:
        raise OverBudget("a polynomial grew past the limit on its number of terms")
    return product


def power(base: Polynomial, exponent: int) -> Polynomial:
    if len(base) <= 1 or exponent <= 1:
        return base**exponent
    if exponent > MAX_DEGREE:
        raise OverBudget(f"a sum is raised to the power {exponent}")
    half = power(base, exponent // 2)
    return multiply(multiply(half, half), base ** (exponent % 2))


def coefficients(polynomial: Polynomial, index: int) -> dict[int, Polynomial]:
    """The polynomial by powers of one variable, leaving out those that do not occur."""
    found, degree, variable = {}, 0, polynomial.context().gen(index)
    while not polynomial.is_zero():
        polynomial, constant = divmod(polynomial, variable)
        if not constant.is_zero():
            found[degree] = constant
        degree += 1
    return found


def rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


class Ring:
    """The polynomials in the symbols and non-rational parts of some expressions.

    A letter in `letters` stands for its meaning. A sum in `closed_sums` is not multiplied out, but is a variable.

    >>> x = sp.Symbol("x")
    >>> ring = Ring(e := (sp.sqrt(x) + 1) * (sp.sqrt(x) - 1) / (x**2 - 1))
    >>> [ring.expression(part) for part in ring.fraction(e)]
    [1, x + 1]
    """

    def __init__(self, *expressions: sp.Expr, letters: Formulas | None = None, closed_sums: Iterable[sp.Expr] = ()):
        self._letters = letters or {}
        self._products: dict[sp.Expr, list[tuple[sp.Expr, sp.Rational]]] = {}  # part -> its bases and exponents
        self._orders: dict[sp.Expr, int] = {}  # base -> n of its root, inner radicands first
        self._exponentials: list[sp.Expr] = []
        self._closed_sums = set(closed_sums)
        self._seen: set[sp.Expr] = set()
        self._atoms: list[sp.Expr] = []
        for expression in expressions:
            self._collect(expression)
        self._split_exponentials()
        atoms = sorted(self._atoms, key=lambda atom: (not atom.is_Symbol, atom.name if atom.is_Symbol else ""))
        roots = sorted(self._orders.items(), key=lambda pair: pair[0] not in atoms)
        self.variables = [*atoms, *(base ** sp.Rational(1, n) for base, n in roots)]
        self.roots = dict(enumerate(roots, len(atoms)))  # index -> (base, n)
        self.context, generators = _context(len(self.variables))
        self.one = self.context.constant(1)
        self._root_of = {base: generators[i] for i, (base, _) in self.roots.items()}
        self._known: dict[sp.Expr, Fraction] = {a: (x, self.one) for a, x in zip(atoms, generators, strict=False)}

    def _collect(self, e: sp.Expr) -> None:
        if e.is_Rational or e in self._seen:
            return
        self._seen.add(e)
        if e.is_Atom and not e.is_Symbol and e in UNDEFINED:
            raise ZeroDivisionError("the expression divides by zero")
        if e in self._letters:
            self._add_product(e, [(self._letters[e], sp.S.One)])
        elif e.is_Symbol or e in self._closed_sums:
            self._atoms.append(e)
        elif e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
            for part in e.args:
                self._collect(part)
        elif not self._letters.keys().isdisjoint(free_symbols(e)):
            self._add_product(e, [(substitute(e, self._letters), sp.S.One)])
        else:
            self._collect_irrational(e)

    def _collect_irrational(self, e: sp.Expr) -> None:
        base, exponent = e.as_base_exp()
        if e.is_Pow and exponent.is_Rational and base.is_Rational and base > 0 and max(base.p, base.q) < 10**18:
            self._add_product(e, [(sp.Integer(prime), n * exponent) for prime, n in sp.factorrat(base).items()])
        elif exponent.is_Rational and exponent != 1:
            self._add_product(e, [(base, exponent)])
        elif exponent != 1 and base.is_number and base.is_positive:
            self._exponentials.append(e)
        else:
            twins = [atom for atom in self._atoms if _same_function(atom, e)]
            if twins:
                self._add_product(e, [(twins[0], sp.S.One)])
            else:
                self._atoms.append(e)

    def _add_product(self, e: sp.Expr, factors: list[tuple[sp.Expr, sp.Rational]]) -> None:
        self._products[e] = factors
        for base, exponent in factors:
            self._collect(base)
            if not exponent.is_Integer:
                self._orders[base] = lcm(self._orders.get(base, 1), exponent.q)

    def _split_exponentials(self) -> None:
        """Bring all exponents over one denominator, and split them by terms: exp(2x - y) is exp(x)^2 / exp(y)."""
        whole, self._exponentials = self._exponentials, []
        if not whole:
            return
        ring = Ring(*(e.as_base_exp()[1] for e in whole))
        fractions = [ring.fraction(e.as_base_exp()[1]) for e in whole]
        common = ring.one
        for _, bottom in fractions:
            common = multiply(common, bottom / common.gcd(bottom))
        for e, (top, bottom) in zip(whole, fractions, strict=True):
            terms = [term.as_coeff_Mul() for term in sp.Add.make_args(ring.expression(multiply(top, common / bottom)))]
            factors = [(e.as_base_exp()[0] ** (rest / ring.expression(common)), number) for number, rest in terms]
            if any(base == e for base, _ in factors):
                self._atoms.append(e)
            else:
                self._add_product(e, factors)
        self._atoms += self._exponentials

    def fraction(self, expression: sp.Expr) -> Fraction:
        """Numerator and denominator, without common factor and with no n-th root raised to the power n."""
        top, bottom = self._convert(expression)
        for index in reversed(self.roots):
            (a, b), (c, d) = self._reduce(top, index), self._reduce(bottom, index)
            top, bottom = _cancel(multiply(a, d), multiply(b, c))
        return top, bottom

    def _convert(self, e: sp.Expr) -> Fraction:
        if e.is_Rational:
            return self.context.constant(fmpq(e.p, e.q)), self.one
        if e not in self._known:
            if e.is_Add:
                self._known[e] = _sum([self._convert(term) for term in e.args])
            elif e.is_Mul:
                self._known[e] = _product([self._convert(factor) for factor in e.args], self.one)
            else:
                factors = self._products.get(e, [e.args])
                self._known[e] = _product([self._raise(base, exponent) for base, exponent in factors], self.one)
        return self._known[e]

    def _raise(self, base: sp.Expr, exponent: sp.Rational) -> Fraction:
        if exponent.is_Integer:
            (top, bottom), n = self._convert(base), int(exponent)
        else:
            top, bottom, n = self._root_of[base], self.one, int(exponent * self._orders[base])
        if n < 0:
            top, bottom, n = bottom, top, -n
        return power(top, n), power(bottom, n)

    def _reduce(self, polynomial: Polynomial, index: int) -> Fraction:
        """Use r^n = b, to leave no power of the root r beyond n - 1."""
        base, n = self.roots[index]
        if polynomial.degrees()[index] < n:
            return polynomial, self.one
        (top, bottom), root = self._convert(base), self.context.gen(index)
        terms = coefficients(polynomial, index).items()
        return _sum([(multiply(c * root ** (k % n), power(top, k // n)), power(bottom, k // n)) for k, c in terms])

    def expression(self, polynomial: Polynomial) -> sp.Expr:
        if len(polynomial) > MAX_TERMS // 80:
            raise OverBudget("a polynomial is too long to write out")
        terms = []
        for exponents, c in polynomial.terms():
            powers = [x if n == 1 else x ** int(n) for x, n in zip(self.variables, exponents, strict=True) if n]
            terms.append(sp.Mul(*powers) if c == 1 else sp.Mul(rational(c), *powers))
        return sp.Add(*terms)

    def by_powers(self, polynomial: Polynomial, name: sp.Symbol) -> dict[int, sp.Expr] | None:
        """The coefficients of the powers of a symbol, or None if it also hides in a non-rational part."""
        holders = [i for i in used(polynomial) if self.variables[i].has(name)]
        if not holders:
            return {0: self.expression(polynomial)}
        if [self.variables[i] for i in holders] != [name]:
            return None
        return {k: self.expression(c) for k, c in coefficients(polynomial, holders[0]).items()}


@lru_cache(maxsize=256)
def _context(count: int) -> tuple[fmpq_mpoly_ctx, tuple[Polynomial, ...]]:
    """FLINT's polynomials in so many variables, and those variables."""
    context = fmpq_mpoly_ctx.get(("x", count), "lex")
    return context, context.gens()


def used(polynomial: Polynomial) -> list[int]:
    """The indices of the variables that occur in a polynomial."""
    return [i for i, degree in enumerate(polynomial.degrees()) if degree > 0]


def _same_function(one: sp.Expr, other: sp.Expr) -> bool:
    """Whether two calls differ only in how their arguments are written, as log(a (b + c)) and log(a b + a c) do."""
    if one.func != other.func or len(one.args) != len(other.args) or not (one.is_Function or one.is_Pow):
        return False
    return all(is_zero(a - b) for a, b in zip(one.args, other.args, strict=True))


def _cancel(top: Polynomial, bottom: Polynomial) -> Fraction:
    if bottom.is_one():
        return top, bottom
    if bottom.is_zero():
        raise ZeroDivisionError("the expression divides by zero")
    common = bottom if bottom.is_constant() else top.gcd(bottom)
    return top / common, bottom / common


def _product(fractions: list[Fraction], one: Polynomial) -> Fraction:
    """Each is cancelled crosswise with the product so far, which is cheaper than to cancel the whole at the end."""
    top, bottom = one, one
    for a, b in fractions:
        (top, b), (a, bottom) = _cancel(top, b), _cancel(a, bottom)
        top, bottom = multiply(top, a), bottom if b.is_one() else multiply(bottom, b)
    return top, bottom


def _sum(fractions: list[Fraction]) -> Fraction:
    top, bottom = fractions[0]
    for a, b in fractions[1:]:
        if b == bottom:
            top = top + a
        else:
            common = bottom.gcd(b)
            top, bottom = multiply(top, b / common) + multiply(a, bottom / common), multiply(bottom, b / common)
    return _cancel(top, bottom)


def many_sums(*expressions: sp.Expr) -> list[sp.Expr]:
    """The innermost brackets, if there are so many that multiplying them out is hopeless, as in a chain of stages."""
    brackets = [factor for part in parts(*expressions) if part.is_Mul or part.is_Pow for factor in part.args]
    sums = [e for e in dict.fromkeys(brackets) if e.is_Add and not any(term.has(sp.Add) for term in e.args)]
    return sums if len(sums) > MANY_SUMS else []


def is_zero(expression: sp.Expr, letters: Formulas | None = None) -> bool:
    """True if the expression is proved to vanish wherever it is defined, whatever the signs of its symbols."""
    return expression == 0 or _is_zero(expression, tuple((letters or {}).items()))


@lru_cache(maxsize=4096)
def _is_zero(expression: sp.Expr, meanings: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> bool:
    letters = dict(meanings)
    sums = many_sums(expression, *letters.values())
    with suppress(OverBudget):
        if sums and Ring(expression, letters=letters, closed_sums=sums).fraction(expression)[0].is_zero():
            return True
    return Ring(expression, letters=letters).fraction(expression)[0].is_zero()
