"""Numerical solutions of a model: one run, or a sweep over values."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from lassa.errors import InputError, NotApplicable
from lassa.formulas.symbols import TIME, names_in, symbol
from lassa.model import Model
from lassa.simulation.batch import Solution, integrate
from lassa.simulation.field import Field
from lassa.simulation.scaled import Scaled

TIGHTEST = 1e-13  # of the relative tolerances
SMALLEST = 1e-300  # of the values other than 0 that a run can start from


class RunFailed(NotApplicable):
    """A solution could not be followed to the last time. The message names the state and the time."""


@dataclass(frozen=True)
class Failure:
    """A run of a sweep that failed: its index, its swept values, and the cause."""

    run: int
    values: Mapping[str, float]
    reason: str

    def __str__(self) -> str:
        return f"run {self.run} ({', '.join(f'{k} = {v:g}' for k, v in self.values.items())}): {self.reason}"


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The states at `times`. As an array it is (time, state) for one run, and (run, time, state) for a sweep.

    `result["I + E"]` is any formula in states, parameters and definitions, along the solution. A state may underflow
    to 0 in the array, but `result["log(I)"]` is right even there: `logs` has the logarithm of each very small state.
    """

    model: Model
    times: np.ndarray
    array: np.ndarray
    swept: Mapping[str, np.ndarray]
    failures: tuple[Failure, ...] = ()
    logs: np.ndarray | None = None

    def __repr__(self) -> str:
        runs = f"{len(self.array)} runs over {', '.join(self.swept)}, " if self.swept else ""
        states = ", ".join(state.name for state in self.model.states)
        return f"<Simulation of {states}: {runs}{len(self.times)} times to t = {self.times[-1]:g}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.array, dtype=dtype) if copy else np.asarray(self.array, dtype=dtype)

    def __getitem__(self, quantity: str | sp.Expr) -> np.ndarray:
        if not isinstance(quantity, str | sp.Expr):
            raise TypeError("index a simulation by a state or a formula; use numpy.asarray(result) for positions")
        with np.errstate(all="ignore"):
            return self.scaled(quantity).over(0)

    def scaled(self, quantity: str | sp.Expr) -> Scaled:
        """A formula along the solution, free of underflow."""
        formula = self.model.parse(quantity) if isinstance(quantity, str) else self.model.expand(quantity)
        values: dict[sp.Symbol, Any] = {name: float(value) for name, value in self.model.values.items()}
        values |= {symbol(name): column[:, None] for name, column in self.swept.items()}
        variables: dict[sp.Symbol, Any] = {} if TIME in values else {TIME: self.times}
        variables |= {state: self._state(i) for i, state in enumerate(self.model.states) if formula.has(state)}
        if unknown := [name.name for name in names_in(formula) if name not in values | variables]:
            raise InputError(f"{quantity}: {', '.join(unknown)} is no state of the model, and has no value")
        with np.errstate(all="ignore"):
            result = Scaled.of(Field(list(variables), [formula], values)(list(variables.values()))[0])
        shape = self.array.shape[:-1]
        return Scaled(np.broadcast_to(result.factor, shape), np.broadcast_to(result.scale, shape))

    def _state(self, i: int) -> np.ndarray | Scaled:
        if self.logs is None or not self.logs[..., i].any():
            return self.array[..., i]
        return Scaled(np.where(self.logs[..., i] == 0, self.array[..., i], 1), self.logs[..., i])


def simulate(model: Model, times: ArrayLike, rtol: float = 1e-8, atol: float = 1e-10) -> Simulation:
    """The solution from the model's initial state at t = 0, by a solver for stiff systems.

    A positive state keeps the relative accuracy `rtol` however small it gets; `atol` is for a state at or below 0.
    Raises RunFailed if the solution grows without bound, reaches a point where an equation is undefined, or loses in
    rounding error a state that could grow back.

    >>> I, gamma = sp.symbols("I gamma")
    >>> decay = Model({I: -gamma * I}, infected=(I,)).with_values(I=100, gamma=0.5)
    >>> simulate(decay, [0, 2])["I"].round(3)  # 100 exp(-gamma t)
    array([100.   ,  36.788])
    """
    grid = _times(times)
    solution = _solve(model, grid, {}, rtol, atol)
    _require_success(solution)
    return Simulation(model, grid, solution.counts[0], {}, logs=solution.logs[0])


def trace(model: Model, times: np.ndarray, rtol: float, atol: float, max_steps: int | None = None) -> Simulation:
    """One run at `times` and at the end of each of the solver's steps, so that no wave falls between two points.

    With `max_steps` it goes as far as it can, and raises no RunFailed.
    """
    solution = _solve(model, times, {}, rtol, atol, max_steps)
    if max_steps is None:
        _require_success(solution)
    points = {t: (counts, logs) for t, counts, logs in solution.steps if t >= times[0]}
    for i in np.flatnonzero(np.isfinite(solution.counts[0]).all(axis=1)):
        points[times[i]] = solution.counts[0, i], solution.logs[0, i]
    grid = sorted(points)
    both = np.array([points[t] for t in grid]).reshape(len(grid), 2, len(model.states))
    return Simulation(model, np.array(grid), both[:, 0], {}, logs=both[:, 1])


def together(model: Model, times: np.ndarray, values: Mapping[Any, Any], rtol: float, atol: float) -> Simulation:
    """A sweep in which no run may fail."""
    swept = _swept(model, values)
    solution = _solve(model, times, swept, rtol, atol)
    _require_success(solution)
    return Simulation(model, times, solution.counts, swept, logs=solution.logs)


def _require_success(solution: Solution) -> None:
    if solution.reasons:
        raise RunFailed(f"the simulation stops: {solution.reasons[min(solution.reasons)]}")


def sweep(
    model: Model, times: ArrayLike, values: Mapping[Any, ArrayLike], rtol: float = 1e-8, atol: float = 1e-10
) -> Simulation:
    """One run for each of the values of a parameter or an initial state. Several names are paired, run by run.

    Each run has the accuracy that it would have alone. A run that fails is NaN, raises a warning, and is listed in
    `failures`.

    >>> I, gamma = sp.symbols("I gamma")
    >>> decay = Model({I: -gamma * I}, infected=(I,)).with_values(I=100)
    >>> sweep(decay, [0, 2], {"gamma": [0.5, 1]})["I"][:, -1].round(3)
    array([36.788, 13.534])
    """
    grid, swept = _times(times), _swept(model, values)
    solution = _solve(model, grid, swept, rtol, atol)
    array, failed = solution.counts, list(solution.reasons)
    array[failed], solution.logs[failed] = np.nan, 0
    failures = tuple(
        Failure(run, {name: float(column[run]) for name, column in swept.items()}, reason)
        for run, reason in sorted(solution.reasons.items())
    )
    if failures:
        first = "; ".join(map(str, failures[:3])) + ("; see .failures for the rest" if len(failures) > 3 else "")
        warnings.warn(f"{len(failures)} of {len(array)} runs failed: {first}", RuntimeWarning, stacklevel=2)
    return Simulation(model, grid, array, swept, failures, solution.logs)


def _solve(
    model: Model,
    times: np.ndarray,
    swept: Mapping[str, np.ndarray],
    rtol: float,
    atol: float,
    max_steps: int | None = None,
) -> Solution:
    if not TIGHTEST <= rtol < 1 or not 0 < atol < np.inf:
        raise InputError(f"rtol = {rtol:g}, atol = {atol:g}: rtol must lie from 1e-13 to 1, and atol must be positive")
    given: dict[sp.Symbol, Any] = {name: float(value) for name, value in {**model.values, **model.initial}.items()}
    if vast := [name.name for name, value in given.items() if not np.isfinite(value)]:
        raise InputError(f"the value of {', '.join(vast)} is too large to simulate")
    if tiny := [name.name for name, value in model.initial.items() if value != 0 and abs(given[name]) < SMALLEST]:
        raise InputError(f"the initial value of {', '.join(tiny)} is too small to simulate; the least is {SMALLEST:g}")
    given |= {symbol(name): column for name, column in swept.items()}
    parameters = [name for name in names_in(*model.rhs.values()) if name not in (*model.states, model.time)]
    for table, names in (("values", parameters), ("initial", model.states)):
        if missing := [name.name for name in names if name not in given]:
            raise InputError(f"{table}: no value is given for {', '.join(missing)}, and a simulation needs one")
    runs = max(map(len, swept.values()), default=1)
    start = np.array([np.broadcast_to(given[state], runs) for state in model.states])
    return integrate(model, {name: given[name] for name in parameters}, start, times, rtol, atol, max_steps)


def _numbers(name: str, values: ArrayLike) -> np.ndarray:
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(0)
    if numbers.ndim != 1 or not numbers.size:
        raise InputError(f"{name}: expected a list of one or more numbers")
    return numbers


def _times(times: ArrayLike) -> np.ndarray:
    grid = _numbers("times", times)
    if not np.isfinite(grid).all() or grid[0] < 0 or (np.diff(grid) < 0).any():
        raise InputError("times: they must be finite and in rising order, and none may come before the start at 0")
    return grid


def _swept(model: Model, values: Mapping[Any, ArrayLike]) -> dict[str, np.ndarray]:
    swept = {str(name): _numbers(str(name), column) for name, column in values.items()}
    if not swept:
        raise InputError("a sweep needs a parameter or a state to vary")
    model.with_values(dict.fromkeys(swept, 0))  # refuses a name that the model lacks
    if len({len(column) for column in swept.values()}) > 1:
        counts = ", ".join(f"{name} has {len(column)}" for name, column in swept.items())
        raise InputError(f"swept values are paired run by run, so each name needs as many: {counts}")
    return swept
