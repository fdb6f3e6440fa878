"""What is known at one stage of a proof: the signs of some expressions, and those that are evident from them."""

from copy import copy
from functools import lru_cache, reduce

import sympy as sp

from lassa.errors import NotProved
from lassa.formulas.symbols import Relation
from lassa.kernel.points import ALLOWED, ANY, NONNEGATIVE, POSITIVE, ZERO, Signs, defined, sign_at
from lassa.kernel.polynomials import is_zero, parts
from lassa.kernel.region import Region


@lru_cache
def times(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


@lru_cache
def plus(a: Signs, b: Signs) -> Signs:
    if any(x * y < 0 for x in a for y in b):
        return ANY
    return frozenset(x or y for x in a for y in b)


def minus(a: Signs) -> Signs:
    return frozenset(-x for x in a)


class Knowledge:
    """At every point of a region, each expression in `signs` is a real number, and has one of the signs listed.

    `letters` are names that the proof has given to expressions. `goal` is the expression whose sign is wanted.
    """

    def __init__(self) -> None:
        self.signs: dict[sp.Expr, Signs] = {}
        self.letters: dict[sp.Symbol, sp.Expr] = {}
        self.goal: sp.Expr = sp.S.Zero
        self._evident: dict[sp.Expr, Signs] = {}

    def copy(self) -> "Knowledge":
        other = copy(self)
        other.signs, other.letters, other._evident = dict(self.signs), dict(self.letters), dict(self._evident)
        return other

    def learn(self, expression: sp.Expr, signs: Signs) -> None:
        self.signs[expression] = self.signs.get(expression, ANY) & signs
        self._evident = {}

    def assume(self, expression: sp.Expr, signs: Signs = ANY) -> None:
        """Take it that an expression is defined, so that its denominators are not zero, and that it has such a sign."""
        for need in defined(expression):
            self.learn(need.margin, ALLOWED[need.op])
        for part in parts(expression):
            if part.is_Pow and not part.exp.is_Rational:
                self.learn(part, ANY)
        self.learn(expression, signs)

    def name(self, letter: sp.Symbol, expression: sp.Expr, signs: Signs) -> None:
        if not letter.is_Symbol or letter in self.signs:
            raise NotProved(f"the name {letter} is taken")
        self.letters[letter], self.signs[letter] = expression, signs

    def equal(self, left: sp.Expr, right: sp.Expr) -> bool:
        """Whether two expressions are defined, and are the same when everything is multiplied out."""
        self.evident(left)
        self.evident(right)
        return is_zero(left - right, self.letters)

    @property
    def absurd(self) -> bool:
        """Whether something can have no sign at all, so that the region is empty."""
        return not all(self.signs.values())

    def settles(self, allowed: Signs) -> bool:
        return self.absurd or self.evident(self.goal) <= allowed

    def evident(self, e: sp.Expr) -> Signs:
        """The signs that the form of an expression allows. Raises `NotProved` unless it is evidently defined.

        With x > 0 and y >= 0, x + y^2 is evidently positive and x y evidently not negative; x - y may have any sign.
        """
        if e not in self._evident:
            found = self.by_form(e) & self.signs.get(e, ANY)
            if e.is_Add and len(e.args) == 2 and len(found) > 1:
                found &= minus(self.signs.get(-e, ANY))
            self._evident[e] = found
        return self._evident[e]

    def by_form(self, e: sp.Expr) -> Signs:
        if e.is_Rational:
            return frozenset({(e.p > 0) - (e.p < 0)})
        if e.is_Symbol and e in self.signs:
            return ANY
        if e is sp.E or e is sp.pi or isinstance(e, sp.CRootOf):
            return self._of_number(e)
        inner = [self.evident(argument) for argument in e.args]
        if e.is_Mul:
            return reduce(times, inner)
        if e.is_Add:
            found = reduce(plus, inner)
            return self._of_number(e) if found == ANY and e.is_number else found
        if e.is_Pow:
            return self._of_power(e, *inner)
        if isinstance(e, sp.Max | sp.Min):
            pick = max if isinstance(e, sp.Max) else min
            return reduce(lambda a, b: frozenset(pick(x, y) for x in a for y in b), inner)
        if isinstance(e, sp.exp):
            return POSITIVE
        if isinstance(e, sp.tanh):
            return inner[0]
        if isinstance(e, sp.sin | sp.cos) or (isinstance(e, sp.log) and inner[0] <= POSITIVE):
            return self._of_number(e) if e.is_number else ANY
        raise NotProved(f"{e} may be undefined")

    def _of_number(self, e: sp.Expr) -> Signs:
        sign = sign_at(e)
        return ANY if sign is None else frozenset({sign})

    def _of_power(self, e: sp.Expr, base: Signs, exponent: Signs) -> Signs:
        zero_is_safe = 0 not in base or exponent <= POSITIVE
        if e.exp.is_Integer and zero_is_safe:
            return frozenset(sign ** abs(int(e.exp)) for sign in base)
        if base <= NONNEGATIVE and zero_is_safe:
            return base
        if base <= NONNEGATIVE and e in self.signs:  # 0^p, where p is of unknown sign, was assumed to be defined
            return ZERO | POSITIVE
        raise NotProved(f"{e} may be undefined")


@lru_cache(maxsize=16384)
def _range_of(region: Region, name: sp.Symbol) -> list[tuple[sp.Expr, Signs]]:
    """What its range says of a symbol: for 2 < x < 3, that x, x - 2 and 3 - x are positive."""
    own = POSITIVE if region.bounds(name)[0].is_positive else ANY
    return [(name, own), *((limit.margin, ALLOWED[limit.op]) for limit in region.limits(name, name))]


def _assume_relation(knowledge: Knowledge, region: Region, relation: Relation, signs: Signs) -> None:
    for part in parts(relation.left, relation.right):
        if part.is_Symbol and part not in knowledge.signs:
            for expression, signs_in_range in _range_of(region, part):
                knowledge.learn(expression, signs_in_range)
    for need in defined(relation.left, relation.right):
        knowledge.assume(need.margin, ALLOWED[need.op])
    knowledge.assume(relation.margin, signs)


@lru_cache(maxsize=1024)
def _of_region(region: Region) -> Knowledge:
    knowledge = Knowledge()
    for relation in region.conditions:
        _assume_relation(knowledge, region, relation, ALLOWED[relation.op])
    return knowledge


def at_the_start(region: Region, goal: Relation) -> Knowledge:
    """The hypotheses, and that the goal is defined: a relation is claimed only where both its sides are."""
    return _of_goal(region, goal).copy()


@lru_cache(maxsize=1024)
def _of_goal(region: Region, goal: Relation) -> Knowledge:
    knowledge = _of_region(region).copy()
    _assume_relation(knowledge, region, goal, ANY)
    knowledge.goal = goal.margin
    return knowledge
