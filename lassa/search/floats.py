"""Values in floating point. They guide the search and feed figures, and decide nothing."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, reduce
from typing import Any
from zlib import crc32

import numpy as np
import sympy as sp
from flint import arb, ctx

from lassa.formulas.symbols import free_symbols, names_in
from lassa.formulas.walking import fold
from lassa.kernel.points import interval
from lassa.kernel.region import Region

SAMPLES = 256
ROUNDS = 16
_STRIDES = 1 + np.arange(SAMPLES) % 3
_RANDOM = np.random.RandomState()  # seeding one again is far quicker than making another
_OPERATIONS: Mapping[type, Callable] = {
    sp.Add: lambda *terms: reduce(np.add, terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
    sp.Pow: np.power,
    sp.exp: np.exp,
    sp.log: np.log,
    sp.sin: np.sin,
    sp.cos: np.cos,
    sp.tanh: np.tanh,
    sp.Max: lambda *values: reduce(np.maximum, values),
    sp.Min: lambda *values: reduce(np.minimum, values),
}


def _value(part: sp.Expr, arguments: list[Any]) -> Any:
    if type(part) in _OPERATIONS:
        return _OPERATIONS[type(part)](*arguments)
    if part.is_Rational and max(abs(part.p), part.q).bit_length() < 1_000:
        return part.p / part.q
    return float(part) if part.is_number and part.is_extended_real else np.nan


def approximate(expressions: list[sp.Expr], point: Mapping[sp.Symbol, Any]) -> list[np.ndarray]:
    """Floating-point values, NaN where undefined. The point's coordinates may be arrays."""
    known = dict(point)
    with np.errstate(all="ignore"):
        return [fold(e, _value, known) for e in expressions]


@cache
def samples(name: str, low: sp.Expr = sp.S.Zero, high: sp.Expr = sp.oo) -> np.ndarray:
    """Seeded values in a range, over many scales. They depend on the name alone, so that results repeat."""
    random = _RANDOM
    random.seed(crc32(name.encode()))
    octaves = random.randint(-4, 5, SAMPLES) * _STRIDES
    sizes = np.ldexp(random.randint(64, 128, SAMPLES) / 128, octaves)
    if low.is_finite and high.is_finite:
        return float(low) + float(high - low) * sizes / (1 + sizes)
    if low.is_finite:
        return float(low) + sizes
    return float(high) - sizes if high.is_finite else sizes * random.choice((-1, 1), SAMPLES)


def _draw(name: sp.Symbol, region: Region, turn: int = 0) -> np.ndarray:
    return samples(f"{name.name} {turn}" if turn else name.name, *region.bounds(name))


def _pivots(equations: list[sp.Expr], point: dict[sp.Symbol, np.ndarray]) -> list[tuple[sp.Expr, sp.Symbol]] | None:
    """Each equation with a symbol that it seems linear in, and that no earlier equation holds; or None."""
    order: list[tuple[sp.Expr, sp.Symbol]] = []
    while equations:
        own = [(e, x) for e in equations for x in names_in(e) if sum(x in free_symbols(o) for o in equations) == 1]
        for equation, name in own:
            a, b, c = (approximate([equation], point | {name: k * point[name]})[0] for k in (1, 2, 3))
            with np.errstate(all="ignore"):
                straight = np.abs(a - 2 * b + c) <= 1e-9 * (np.abs(a) + np.abs(c))
            if np.mean(straight) > 0.9:
                order.insert(0, (equation, name))
                equations = [e for e in equations if e is not equation]
                break
        else:
            return None
    return order


@lru_cache(maxsize=1024)
def _sample_points(region: Region) -> tuple[dict[sp.Symbol, np.ndarray], np.ndarray, list[tuple[sp.Expr, sp.Symbol]]]:
    """Points, which of them lie in the region, and its equations, each with the symbol that it gives.

    Where a condition is false, its symbols are drawn again, a few times over.
    """
    conditions = [r for r in region.conditions if r.op != "!="]
    point = {name: _draw(name, region) for name in names_in(*(r.margin for r in conditions))}
    pivots = _pivots([r.margin for r in conditions if r.op == "=" and r.margin != 0], point)
    if pivots is None:
        return point, np.zeros(SAMPLES, bool), []
    wanted = [r for r in conditions if r.op != "="] + [r for _, x in pivots for r in region.limits(x, x)]
    margins = [r.margin for r in wanted]
    tied = set(names_in(*(equation for equation, _ in pivots)))
    for turn in range(1, ROUNDS + 1):
        for equation, name in pivots:
            a, b = (approximate([equation], point | {name: np.full(SAMPLES, x)})[0] for x in (1.0, 2.0))
            with np.errstate(all="ignore"):
                point[name] = 1 - a / (b - a)
        met = [
            np.broadcast_to(value > 1e-9 if r.strict else value >= 0, SAMPLES)
            for r, value in zip(wanted, approximate(margins, point), strict=True)
        ]
        inside = reduce(np.logical_and, met, np.ones(SAMPLES, bool))
        if inside.sum() > SAMPLES // 4 or turn == ROUNDS:
            break
        innocent: dict[sp.Symbol, np.ndarray] = {}  # where all the conditions that a symbol bears on are met
        for margin, true in zip(margins, met, strict=True):
            names = frozenset() if true.all() else free_symbols(margin)
            for name in names | tied if names & tied else names:
                innocent[name] = innocent.get(name, True) & true
        for name, keep in innocent.items():
            keep = keep | (samples(f"{name.name} kept {turn}") > 1)
            point[name] = np.where(keep, point[name], _draw(name, region, turn))
    return point, inside, pivots


@lru_cache(maxsize=4096)
def _enclosed(region: Region, i: int) -> dict[sp.Symbol, arb] | None:
    """One sample point in intervals, with its equations solved again. Floats would pass rounding noise for a sign."""
    known, _, pivots = _sample_points(region)
    point = {name: arb(x[i]) for name, x in known.items()}
    for equation, name in pivots:
        a, b = (interval(equation, {}, point | {name: arb(x)}) for x in (1, 2))
        point[name] = 1 - a / (b - a)
    if not pivots:
        return point
    limits = [r for _, name in pivots for r in region.limits(name, name)]
    values = [(r.op, interval(r.margin, {}, point)) for r in (*region.conditions, *limits) if r.op != "!="]
    return point if all(value.contains(0) if op == "=" else value > 0 for op, value in values) else None


def signs_seen(expression: sp.Expr, region: Region) -> set[int]:
    """Signs, other than 0, that an expression takes at sample points. They spare the search for a false relation."""
    known, inside, _ = _sample_points(region)
    if not inside.any():
        return set()
    others = {name: _draw(name, region) for name in free_symbols(expression) if name not in known}
    values, seen = np.broadcast_to(approximate([expression], known | others)[0], SAMPLES), set()
    for sign in (1, -1):
        for i in np.flatnonzero(inside & (sign * values > 0))[:4]:
            with ctx.workprec(128):
                point = _enclosed(region, int(i))
                if (
                    point is not None
                    and sign * interval(expression, {}, point | {n: arb(x[i]) for n, x in others.items()}) > 0
                ):
                    seen.add(sign)
                    break
    return seen
