"""A region of parameter and state space, and what can be proved on it: found by the search, checked by the kernel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import sympy as sp

from lassa.formulas.parser import parse_relations
from lassa.formulas.symbols import Relation, nonnegative, positive, vanishes
from lassa.kernel.points import ALLOWED, ANY, Signs, defined
from lassa.kernel.proof import checked, evident
from lassa.kernel.region import ABSURD, Region
from lassa.search import prover
from lassa.search.floats import signs_seen


def follows(region: Region, relation: Relation) -> bool:
    """Whether the kernel accepts that the relation is true wherever the hypotheses are. They may be true nowhere."""
    return checked(region, relation, prover.certificate) is not None


@lru_cache(maxsize=4096)
def signs(region: Region, expression: sp.Expr) -> Signs:
    """The signs of an expression that could not be ruled out."""
    found = evident(region, expression)
    if len(found) <= 1:
        return found
    seen = signs_seen(expression, region)
    for sign in (1, -1):
        if -sign not in seen and sign in found and follows(region, positive(sign * expression)):
            return frozenset({sign})
        if -sign not in seen and -sign in found and follows(region, nonnegative(sign * expression)):
            found -= {-sign}
    return found


@dataclass(frozen=True, eq=False)
class Domain(Region):
    """Each symbol lies in its open range, by default the positive numbers. `closed` ones may also equal its low end.

    Nothing is proved on a domain in which no point can be found.

    >>> k, mu = sp.symbols("k mu")
    >>> Domain().given("k > mu").positive(k**2 - mu**2), Domain().positive(k**2 - mu**2)
    (True, False)
    >>> Domain().given("k > mu", "mu > k").positive(k - 7)
    False
    """

    def given(self, *conditions: Relation | str) -> Self:
        """The part of this domain where some more relations are true."""
        more = [r for c in conditions for r in (parse_relations(c) if isinstance(c, str) else [c])]
        return super().given(*more)

    def _has_a_point(self, *expressions: sp.Expr) -> bool:
        from lassa.search.witness import start_of  # which itself asks for signs

        return start_of(self, *expressions) is not None

    def signs(self, expression: sp.Expr) -> Signs:
        """The signs that an expression may take here."""
        expression = sp.sympify(expression, strict=True)
        found = signs(self, expression)
        return found if found != ANY and self._has_a_point(expression) else ANY

    def proves(self, relation: Relation) -> bool:
        return follows(self, relation) and self._has_a_point(relation.left, relation.right)

    def positive(self, expression: sp.Expr) -> bool:
        return self.proves(positive(expression))

    def nonnegative(self, expression: sp.Expr) -> bool:
        return self.proves(nonnegative(expression))

    def zero(self, expression: sp.Expr) -> bool:
        expression = sp.sympify(expression, strict=True)
        return 0 in evident(self, expression) and self.proves(vanishes(expression))

    def defining(self, *formulas: sp.Expr) -> Self:
        """The part of this domain where some formulas are defined."""
        return self.given(*(r for r in defined(*formulas) if not evident(self, r.margin) <= ALLOWED[r.op]))

    def is_empty_with(self, relations: Sequence[Relation]) -> bool:
        """Whether it is proved that some relations cannot all be true here. It spares a long search for a point."""
        return follows(self.given(*relations), ABSURD)

    @property
    def interior(self) -> Self:
        """The larger domain that forgets every equation among the conditions."""
        return replace(self, conditions=tuple(r for r in self.conditions if r.op != "="))
