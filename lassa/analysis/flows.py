"""The terms of a model's equations, as gains and losses.

Each equation is multiplied out into flows, but two kinds of bracket stay whole, because their minus sign takes part of
a whole away and is no loss from a state:

- a *share*, in parameters alone: the 1 - p of (1 - p)*beta*S*I;
- a *pool*, in the states: the N - I of beta*(N - I)*I, or the 1 - S/K of r*S*(1 - S/K).

>>> from lassa.formulas.parser import parse
>>> I = sp.Symbol("I")
>>> found = flows(Model({I: parse("(1 - p)*beta*(N - I)*I - (gamma + mu)*I")}, infected=(I,)))
>>> sorted((flow.sign, str(flow.rate), str(flow.shape)) for flow in found.all)
[(-1, 'gamma', 'I'), (-1, 'mu', 'I'), (1, 'beta*(1 - p)', 'I*(-I + N)')]
>>> list(found.shares), list(found.pools)
([1 - p], [-I + N])
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from lassa.errors import OverBudget
from lassa.formulas.symbols import names_in, positive
from lassa.model import Model
from lassa.search.domain import Domain

MAX_FLOWS = 20_000  # in one term


@dataclass(frozen=True)
class Flow:
    """sign * rate * shape in the equation of `state`, where only `shape` holds states.

    The sign is the one that is written. Nothing proves the rate positive: that of (b - 1)*S*I is b - 1.
    """

    state: sp.Symbol
    sign: int
    rate: sp.Expr
    shape: sp.Expr
    origin: sp.Expr  # the term of the equation that it is part of

    @property
    def size(self) -> sp.Expr:
        return self.rate * self.shape

    @property
    def drains(self) -> bool:
        """Whether it is a loss that stops when its own state is empty."""
        return self.sign < 0 and any(f.as_base_exp()[0] == self.state for f in sp.Mul.make_args(self.shape))


class _Product(NamedTuple):
    """A sign times factors that are not multiplied out any further."""

    sign: int
    factors: tuple[sp.Expr, ...]


class Flows:
    """`all` the flows of a model, with the `shares` and `pools` in them, each in the order in which it is met.

    With `abbreviated`, a name for a formula in the states, such as a force of infection, stays in the shapes.
    """

    def __init__(self, model: Model, abbreviated: bool = False) -> None:
        self.model = model
        self.shares: dict[sp.Expr, None] = {}
        self.pools: dict[sp.Expr, None] = {}
        self._moving = set(model.states)
        equations = model.rhs
        if abbreviated:
            self._moving |= {name for name in model.definitions if model.expand(name).has(*model.states)}
            constants = {name: model.expand(name) for name in model.definitions if name not in self._moving}
            equations = {state: rate.xreplace(constants) for state, rate in model.equations.items()}
        self.all: list[Flow] = []
        for state, equation in equations.items():
            for term in sp.Add.make_args(equation):
                if term != 0:
                    self.all += [self._flow(state, term, part) for part in self._multiply_out(term)]

    @cached_property
    def infections(self) -> list[Flow]:
        """The gains of infected states that are more than a transfer from one other state."""
        return [f for f in self.all if f.sign > 0 and f.state in self.model.infected and not f.shape.is_Symbol]

    @property
    def sizes(self) -> list[sp.Symbol]:
        """The names such as N or N_h that divide a rate of infection."""
        return [name for name in names_in(*(sp.denom(f.rate) for f in self.infections)) if name.name.startswith("N")]

    @cached_property
    def domain(self) -> Domain:
        """The model's domain, less the parameter values that would make a share negative."""
        return self.model.domain.given(*(positive(s) for s in self.shares if not self.model.domain.nonnegative(s)))

    def _moves(self, formula: sp.Expr) -> bool:
        return not self._moving.isdisjoint(formula.free_symbols)

    def _flow(self, state: sp.Symbol, term: sp.Expr, part: _Product) -> Flow:
        rate = sp.Mul(*(factor for factor in part.factors if not self._moves(factor)))
        shape = sp.Mul(*(factor for factor in part.factors if self._moves(factor)))
        return Flow(state, part.sign, rate, shape, term)

    def _multiply_out(self, formula: sp.Expr, times_state: bool = False) -> list[_Product]:
        """The products that add up to a formula. `times_state` says that a state multiplies it in the equation."""
        if formula.is_Rational:
            return [_Product(1 if formula > 0 else -1, (abs(formula),))]
        if formula.is_Add:
            if whole := self._keep_whole(formula, times_state):
                return [whole]
            return [part for term in formula.args for part in self._multiply_out(term, times_state)]
        if not formula.is_Mul:
            return [_Product(1, (formula,))]
        sums = []
        for factor in formula.args:
            beside_state = any(self._moves(other) for other in formula.args if other is not factor)
            sums.append(self._multiply_out(factor, times_state or beside_state))
        if prod(map(len, sums)) > MAX_FLOWS:
            raise OverBudget("an equation has too many terms")
        return [
            _Product(prod(part.sign for part in choice), tuple(f for part in choice for f in part.factors))
            for choice in product(*sums)
        ]

    def _keep_whole(self, bracket: sp.Add, times_state: bool) -> _Product | None:
        """A sum as one factor, or None if it is a balance of gains and losses, such as the b - d of (b - d)*N."""
        added, taken = added_and_taken(bracket)
        if not added or not taken:
            return None
        if self._moves(bracket):
            for sign in (1, -1):
                if times_state and self._is_pool(sign * bracket, turned=sign < 0):
                    self.pools[sign * bracket] = None
                    return _Product(sign, (sign * bracket,))
            return None
        for sign in (1, -1):
            if self._is_share(sign * bracket, times_state, turned=sign < 0):
                self.shares[sign * bracket] = None
                return _Product(sign, (sign * bracket,))
        if times_state and taken == [1]:  # b - 1, as for a burst of b particles: one rate, but no share
            return _Product(1, (bracket,))
        return None

    def _is_share(self, bracket: sp.Expr, times_state: bool, turned: bool) -> bool:
        """Whether a bracket is proved non-negative, or is written as 1 less something and multiplies a state.

        `turned` says that the equation has its negative. So b - 1 is minus a share only if the model also writes 1 - b.
        """
        if self.model.domain.nonnegative(bracket):
            return True
        if not times_state or added_and_taken(bracket)[0] != [1]:
            return False
        return not turned or any(bracket in rate.atoms(sp.Add) for rate in self.model.rhs.values())

    def _is_pool(self, bracket: sp.Expr, turned: bool) -> bool:
        """Whether a bracket is one whole less terms in the states: 1 - S/K, or with plain states N - I - R.

        `turned` says that the equation has its negative. Then only the plainest form counts: X - 1 is minus a pool.
        """
        added, taken = added_and_taken(bracket)
        if len(added) != 1 or not all(map(self._moves, taken)):
            return False
        from_one = added == [1]
        plain_states = all(term.as_coeff_Mul()[1].is_Symbol for term in taken)
        return (from_one and plain_states) if turned else (from_one or plain_states)


def added_and_taken(total: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The terms of a sum that have a plus sign, and those that have a minus sign, without it.

    >>> added_and_taken(1 - 2 * sp.Symbol("p"))
    ([1], [2*p])
    """
    added = [term for term in total.args if term.as_coeff_Mul()[0] > 0]
    return added, [-term for term in total.args if term not in added]


@lru_cache(maxsize=256)
def flows(model: Model) -> Flows:
    return Flows(model)
