"""Carry runs from their start to the last time, choosing each one's steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from lassa.memory import reuse_blocks
from lassa.model import Model
from lassa.simulation import failures, radau
from lassa.simulation.linear import Elimination
from lassa.simulation.seasons import Seasons
from lassa.simulation.system import SLACK, System
from lassa.simulation.troughs import SURFACE, Troughs

MAX_STEPS = 30_000
STRETCH = 2_000  # steps between two looks at whether a run still makes headway: more than any one wave takes
BATCH = 7_000  # runs times states: enough to repay numpy's overhead, and few enough to stay in the processor's cache
POINTS = 50_000  # output values interpolated at once


@dataclass(eq=False)
class Solution:
    """Arrays (run, time, state). A run that failed is NaN from there on, and has a reason.

    Where a state was followed in logarithms, `logs` has its logarithm, since `counts` may have underflowed; elsewhere
    `logs` is 0. For a single run, `steps` has the time, counts and logs at the end of each step.
    """

    counts: np.ndarray
    logs: np.ndarray
    reasons: dict[int, str] = field(default_factory=dict)
    steps: list[tuple[float, np.ndarray, np.ndarray]] = field(default_factory=list)


def integrate(
    model: Model,
    values: Mapping[sp.Symbol, Any],
    start: np.ndarray,
    times: np.ndarray,
    rtol: float,
    atol: float,
    max_steps: int | None = None,
) -> Solution:
    """The runs from `start`, which is (state, run). A value is a number, or an array with one for each run."""
    size, runs = start.shape
    index = {state: i for i, state in enumerate(model.states)}
    entries = [(index[x], index[y]) for x, rate in model.rhs.items() for y in rate.free_symbols if y in index]
    plan = Elimination(size, entries)
    solution = Solution(np.full((runs, len(times), size), np.nan), np.zeros((runs, len(times), size)))
    reuse_blocks()
    with np.errstate(all="ignore"):
        for batch in np.array_split(np.arange(runs), min(runs, -(-runs * size // BATCH))):
            own = {name: value[batch] if np.ndim(value) else value for name, value in values.items()}
            y = start[:, batch]
            _Batch(model, own, y, batch, times, rtol, atol, solution).finish(plan, max_steps or MAX_STEPS)
            counts = solution.counts[batch[0] : batch[-1] + 1]
            if (counts < 0).any():
                _drop_negative_noise(counts, times, System(model, own, y, rtol, atol))
    return solution


class _Batch:
    """The runs still under way. The last axis of each array is the run, and `y` is in the system's coordinates."""

    def __init__(
        self,
        model: Model,
        values: Mapping[sp.Symbol, Any],
        y: np.ndarray,
        runs: np.ndarray,
        times: np.ndarray,
        rtol: float,
        atol: float,
        solution: Solution,
    ) -> None:
        self.times, self.solution = times, solution
        self.system, self.seasons = System(model, values, y, rtol, atol), Seasons(model, values, y)
        self.troughs = Troughs(self.system)
        self.runs, self.t, self.y, self.size_at_start = runs, np.zeros(len(runs)), y, np.abs(y).max(axis=0)
        # The first step must also resolve a state that starts at 0 and would grow fast, though nothing moves yet.
        speed = self.system.speeds(self.t, y).max(axis=0)
        own_rate = np.abs(self.system.jacobian(self.t, y).diagonal()).max(axis=1)
        self.first = np.fmin(0.1 / np.fmax(speed, own_rate), times[-1] / 100)
        # The error allows a step as long as `wanted`; a season may make the step `h` shorter.
        self.wanted, self.h = self.first, self.seasons.shorten(self.t, self.first)
        self.guess = np.zeros((len(y), radau.STAGES, len(runs)))
        self.milestone = self.t  # where the run was at the last look at its headway
        self.blame = np.zeros(y.shape)  # how many steps since then had their largest error in each state

    def finish(self, plan: Elimination, max_steps: int) -> None:
        """Fill in these runs of the solution."""
        self.solution.counts[self.runs, : np.searchsorted(self.times, 0, "right")] = self.y.T[:, None]
        going = self._stop_singular(~np.isfinite(self.system.speeds(self.t, self.y)).all(axis=0))
        for steps in range(1, max_steps + 1):
            if not self._keep(going & (self.t < self.times[-1])):
                return
            before = self.t
            self._attempt(plan)
            stuck = ~(self.wanted > 2e-15 * self.t + 1e-20 * self.first)
            huge = np.abs(self.y).max(axis=0) > failures.HUGE
            going = self._stop_singular((self.t < self.times[-1]) & (stuck | huge))
            going &= self._stop_untrusted(self.t - before)
            if steps % STRETCH == 0 or steps == max_steps:
                going &= self._stop_slow(steps, max_steps)

    def _attempt(self, plan: Elimination) -> None:
        """Try one step of each run, and choose the next."""
        system = self.system
        reached = np.minimum(self.t + self.h, self.times[-1])
        h = reached - self.t
        z, error, rate = radau.step(system, plan, self.t, self.y, h, self.guess)
        change = z[:, -1]
        tolerance = system.tolerance(self.y, self.y + change)
        shares = error / tolerance
        worst = shares.max(axis=0)
        usable = np.isfinite(worst + rate)
        if not system.relative.all():  # a state that leaves 0 later on needs a step as short as the first
            appears = ((self.y == 0) & (change != 0) & ~system.released).any(axis=0)
            usable &= ~appears | (h < 2 * self.first + 1e3 * self._instant())
        accepted = usable & (worst <= 1)
        reached = np.where(accepted, reached, self.t)
        self._record(reached, z)
        self.t, self.y = reached, np.where(accepted, self.y + change, self.y)
        if len(self.solution.counts) == 1 and accepted[0]:
            self.solution.steps.append((reached[0], system.counts(self.y)[:, 0], (system.logged * self.y)[:, 0]))

        ratio = np.minimum(0.85 * worst ** (-1 / (radau.STAGES + 1)), 0.2 / rate)
        self._choose_length(h, np.where(usable, np.clip(ratio, 0.2, 3), 0.4), accepted, change)
        at_fault = shares == worst
        self.blame += at_fault
        logged = system.logged
        if not self.troughs.are_distant(self.y):
            self._review(change, np.where(accepted, error, np.inf), at_fault)
        converted = (logged != system.logged).any(axis=0)

        self.guess = radau.extrapolate(z, accepted, self.h / h)
        if system.in_logs.size:  # in a steady decay the polynomial is a line plus noise, and only the line goes on
            line = radau.NODES[:, None] * (change * self.h / h)[:, None]
            self.guess = np.where((system.logged & radau.is_straight(z, tolerance))[:, None], line, self.guess)
        self.guess[..., ~usable | converted | (self.h > 4 * h)] = 0

    def _choose_length(self, h: np.ndarray, ratio: np.ndarray, accepted: np.ndarray, change: np.ndarray) -> None:
        """The next step is `ratio` times the last, unless it would leap over a season or a wave."""
        cut_short = accepted & (self.h < self.wanted) & (ratio > 1)  # by a season: no reason to keep steps short
        self.wanted = np.where(cut_short, np.maximum(self.wanted, h * ratio), h * ratio)
        if self.system.in_logs.size:  # at its present slope, a logarithm may only just pass the surface
            slope = np.where(self.system.logged & accepted & (change > 0), change / h, 0)
            self.wanted = np.fmin(self.wanted, (np.maximum(np.log(SURFACE) + 2 - self.y, 2) / slope).min(axis=0))
        self.h = self.seasons.shorten(self.t, self.wanted)

    def _review(self, change: np.ndarray, error: np.ndarray, at_fault: np.ndarray) -> None:
        """Take states into logarithms or out of them, and release those that cannot be followed."""
        creeping = ~(np.abs(change) > 0.01 * self.system.sizes(self.y)).any(axis=0)
        self.y = self.troughs.review(self.y, change, error, at_fault & creeping)
        self.troughs.release_unfed(self.t, self.y)
        instant = self._instant()
        if (stalled := self.wanted < instant / 10).any():
            self.y = self.troughs.release_abrupt(self.t, self.y, np.where(stalled, instant, 0))

    def _record(self, reached: np.ndarray, z: np.ndarray) -> None:
        """Read each run's polynomial at the output times that its step passes."""
        first = np.searchsorted(self.times, self.t, "right")
        passed = np.searchsorted(self.times, reached, "right") - first
        owners = np.repeat(np.arange(len(passed)), passed)
        moments = np.arange(len(owners)) + (first + passed - np.cumsum(passed))[owners]
        length = 1 + POINTS // z[..., 0].size
        for begin in range(0, len(owners), length):
            r, k = owners[begin : begin + length], moments[begin : begin + length]
            weights = radau.basis((self.times[k] - self.t[r]) / (reached[r] - self.t[r]))
            y = (self.y.take(r, axis=1) + np.einsum("snp,np->sp", z.take(r, axis=2), weights)).T
            if self.system.in_logs.size:
                logged = self.system.logged.T[r]
                self.solution.logs[self.runs[r], k] = logged * y
                y = np.where(logged, np.exp(y), y)
            self.solution.counts[self.runs[r], k] = y

    def _instant(self) -> np.ndarray:
        """A time that is negligible, but that floats can still tell from none."""
        return 1e-12 * self.t + 1e-17 * self.first

    def _keep(self, going: np.ndarray) -> bool:
        if not going.all():
            for part in (self.system, self.seasons, self.troughs):
                part.keep(going)
            for name in ("runs", "t", "y", "size_at_start", "wanted", "h", "first", "guess", "milestone", "blame"):
                setattr(self, name, getattr(self, name).compress(going, axis=-1))
        return bool(going.any())

    def _fail(self, run: int | np.integer, reason: str) -> None:
        self.solution.reasons.setdefault(int(self.runs[run]), reason)

    def _stop_untrusted(self, elapsed: np.ndarray) -> np.ndarray:
        """Stop the runs that have lost a state which would grow back. Like the next two, this returns the others."""
        lost = self.troughs.untrusted(self.t, self.y, elapsed)
        for run in np.flatnonzero(lost.any(axis=0)):
            state = self.system.states[np.argmax(lost[:, run])]
            self._fail(run, failures.untrusted(state, self.t[run]))
        return np.asarray(~lost.any(axis=0))

    def _stop_slow(self, steps: int, max_steps: int) -> np.ndarray:
        """Stop the runs that are out of steps, or that will be at their pace and have all but come to a halt."""
        headway, left = self.t - self.milestone, self.times[-1] - self.t
        too_slow = left > headway * (max_steps - steps) / STRETCH
        halted = too_slow & (headway < 0.1 * self.t)
        stopped = halted | (too_slow & (steps == max_steps))
        for run in np.flatnonzero(stopped):
            state = self.system.states[np.argmax(self.blame[:, run])]
            self._fail(run, failures.slow(state, self.t[run], steps))
        self.milestone, self.blame = self.t, np.zeros(self.y.shape)
        return ~stopped

    def _stop_singular(self, lost: np.ndarray) -> np.ndarray:
        """Stop these runs, which can take no further step, and say which state is the cause."""
        if lost.any():
            reasons = failures.singular(self.system, self.t, self.y, self._instant(), self.size_at_start, lost)
            for run, reason in reasons.items():
                self._fail(run, reason)
        return ~lost


def _drop_negative_noise(counts: np.ndarray, times: np.ndarray, system: System) -> None:
    """Set to 0 a count that is negative by no more than the solver's error, unless its equation drives it below 0."""
    pieces = 1 + counts.size // POINTS
    for piece, t in zip(np.array_split(counts, pieces, axis=1), np.array_split(times, pieces), strict=True):
        noise = (piece < 0) & (piece > -SLACK * system.atol)
        piece[noise & (system.plain_rates(t[:, None], np.where(noise, 0, piece).T).T >= 0)] = 0
