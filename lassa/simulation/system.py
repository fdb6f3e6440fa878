"""A model's equations as the solver sees them: in each run, a state is held either as itself or as its logarithm."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp

from lassa.model import Model
from lassa.simulation.field import Field
from lassa.simulation.scaled import Scaled

SLACK = 100  # times atol: a count this close to 0 may be the solver's error alone
LOOSEST = 1e-3  # a looser relative tolerance would let one step carry a positive state past 0
SMALL, LOOSEST_IF_SMALL = 1e-9, 1e-8  # or a step could pass unawares the size at which rounding swamps an equation
WHILE_STARTING = 1e-4
_NUDGE = 1e-100
_NO_FLOOR = 1e-305


class System:
    """The rates, their Jacobian and the tolerances for a batch of runs. Arrays are (state, ..., run).

    Where `logged`, the coordinate is L = log(x), and its rate is x'/x. So I' = (beta*S - gamma)*I becomes
    L' = beta*S - gamma, which is as easy to follow at I = 1e-1000 as at I = 1. Where `relative`, the error allowed is
    `rtol` of the state however small it is. Elsewhere `atol` is added to that; but unless the state is `released`, no
    more than WHILE_STARTING of its size is added, so that no growth from a tiny seed is missed.
    """

    def __init__(self, model: Model, values: Mapping[sp.Symbol, Any], y: np.ndarray, rtol: float, atol: float) -> None:
        self.field = Field([*model.states, model.time or sp.Dummy()], model.rhs.values(), values, SLACK * atol)
        self.states, self.rtol, self.atol = model.states, min(rtol, LOOSEST), atol
        self.released = np.zeros(y.shape, bool)
        self.hold(np.zeros(y.shape, bool), y > 0)

    def hold(self, logged: np.ndarray, relative: np.ndarray) -> None:
        """Choose the coordinates and their tolerances. An absolute error in log(x) is a relative error in x."""
        self.logged, self.relative = logged, relative
        self.in_logs = np.flatnonzero(logged.any(axis=1))
        self._floor = np.where(logged, min(self.rtol, LOOSEST_IF_SMALL), np.where(relative, _NO_FLOOR, self.atol))
        self._share = np.where(logged, 1e-13, self.rtol)

    def keep(self, runs: np.ndarray) -> None:
        """Forget all but these runs."""
        self.field.keep(runs)
        self.released = self.released.compress(runs, axis=1)
        self.hold(self.logged.compress(runs, axis=1), self.relative.compress(runs, axis=1))

    def tolerance(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The error allowed in each coordinate over a step."""
        size, share, floor = np.maximum(np.abs(before), np.abs(after)), self._share, self._floor
        if not self.relative.all():
            starting = ~self.relative & ~self.released & (before != 0)
            floor = np.where(starting, np.clip(WHILE_STARTING * size, _NO_FLOOR, self.atol), floor)
        if self.rtol > LOOSEST_IF_SMALL:
            share = np.where(size < SMALL, LOOSEST_IF_SMALL, share)
        return floor + share * size

    def sizes(self, y: np.ndarray) -> np.ndarray:
        """The change in each coordinate that is as large as its state, or as the least size that the solver heeds."""
        least = np.where(self.released | (y == 0), self.atol / self.rtol, 0)
        return np.where(self.logged, 1, np.abs(y) + least)

    def counts(self, y: np.ndarray) -> np.ndarray:
        """The states themselves, from their coordinates. They may underflow to 0."""
        return np.where(self.logged, np.exp(y), y) if self.in_logs.size else y

    def rates(self, t: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The derivative of each coordinate."""
        if not self.in_logs.size:
            return self.plain_rates(t, y)
        rates = np.empty_like(y)
        for i, rate in enumerate(self.scaled_rates(t, y)):
            rates[i] = rate.over(np.where(self.logged[i], y[i], 0))
        return rates

    def speeds(self, t: np.ndarray, y: np.ndarray) -> np.ndarray:
        """How fast each state changes for its size."""
        return np.abs(self.rates(t, y)) / self.sizes(y)

    def plain_rates(self, t: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """The model's own right-hand side."""
        rates = np.empty_like(counts)
        for i, rate in enumerate(self.field([*counts, t])):
            rates[i] = rate
        return rates

    def scaled_rates(self, t: np.ndarray, y: np.ndarray) -> list[Scaled]:
        """The model's own right-hand side, free of underflow."""
        states: list[Any] = list(y)
        for i in self.in_logs:
            states[i] = Scaled.where(self.logged[i], y[i])
        return [Scaled.of(rate) for rate in self.field([*states, t])]

    def jacobian(self, t: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The Jacobian of `rates`, for Newton's iteration. It keeps clear of 0, where a root has no derivative."""
        jacobian = self.rates(t, _nudged(y + np.where(y > 0, self._floor, 0))).imag / _NUDGE
        if self.in_logs.size:  # d(I'/I)/dE = k/I may overflow. That does no harm while E is absent and stays so.
            jacobian[self.logged[:, None] & (y == 0)] = 0
        return jacobian

    def plain_jacobian(self, t: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """The model's own Jacobian."""
        return self.plain_rates(t, _nudged(counts)).imag / _NUDGE


def _nudged(y: np.ndarray) -> np.ndarray:
    """(state, column, run), for derivatives by a complex step: f(x + ih) = f(x) + ih f'(x), which subtracts nothing."""
    nudged = np.repeat(y.astype(complex)[:, None], len(y), axis=1)
    nudged.imag[np.diag_indices(len(y))] = _NUDGE
    return nudged
