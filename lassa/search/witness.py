"""The search for a point, in exact and simple numbers, at which some relations are true.

Floats only nominate candidates: each is confirmed exactly, or in interval arithmetic, before it counts. The search is
seeded and has a fixed number of steps, so it gives the same answer every time.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from itertools import combinations, islice, product, takewhile

import numpy as np
import sympy as sp

from lassa.errors import OverBudget
from lassa.formulas.symbols import Relation, free_symbols, names_in
from lassa.kernel.points import ALLOWED, defined, is_true, sign_at
from lassa.kernel.polynomials import Polynomial, Ring, rational, substitute, used
from lassa.kernel.region import ABSURD, Region
from lassa.memory import reuse_blocks
from lassa.search.cells import sample_points
from lassa.search.domain import follows
from lassa.search.floats import approximate
from lassa.search.solve import parametrisations

SIMPLE = [sp.Rational(n) ** k for n in (2, 3, 4, 5, 6, 8, 10) for k in (1, -1)]
SCALES = ((0, 300), (1, 2_000), (3, 10_000), (8, 10_000), (30, 5_000))  # (decades each way, points)
MAX_CONFIRMED = 25  # nominated points in one round
EDGE_POINTS = 1_000
MAX_SLICES = 150
TRIED = (
    f"{sum(n for _, n in SCALES):,} seeded points with values from 1e-30 to 1e30, "
    f"and every region of up to {MAX_SLICES} exact slices"
)

_SEEMS = {">": lambda x: x > 0, ">=": lambda x: x >= 0, "!=": lambda x: abs(x) > 0}

Point = dict[sp.Symbol, sp.Expr]


def find_point(
    relations: Sequence[Relation], domain: Region, names: Iterable[sp.Symbol] = (), quick: bool = False
) -> Point | None:
    """A point of the domain where all the relations are true, with a value for each of `names` too; or None.

    With `quick`, only the first rounds of sample points are tried.

    >>> from lassa.formulas.symbols import positive
    >>> x = sp.Symbol("x")
    >>> find_point([positive(sp.Rational(1, 10**20) - (x - 3) ** 2), positive(x - 3)], Region())[x] > 3
    True
    """
    point = _find_point(tuple(relations), domain, frozenset(names), quick)
    return None if point is None else dict(point)


@lru_cache(maxsize=1024)
def _find_point(relations: tuple[Relation, ...], domain: Region, names: frozenset, quick: bool) -> Point | None:
    wanted = [*relations, *domain.conditions]
    everything = names_in(*names, *(r.left for r in wanted), *(r.right for r in wanted))
    base = {name: _ladder(name, domain)[0] for name in everything}
    if all(is_true(r, base) for r in wanted):
        return base
    needs = defined(*(side for r in wanted for side in (r.left, r.right)))
    inequalities = [r for r in (*wanted, *needs) if r.op != "="]
    interior = replace(domain, conditions=tuple(r for r in domain.conditions if r.op != "="))
    for solved in parametrisations(tuple(r.margin for r in wanted if r.op == "="), interior):
        limits = [r for name in solved for r in domain.limits(name, name)]
        with suppress(OverBudget, ZeroDivisionError):
            search = _Search([_as_margin(r, solved) for r in (*inequalities, *limits)], domain)
            for point in islice(search.points(quick), MAX_CONFIRMED):
                point = base | search.simplify(point)
                point |= {name: substitute(value, point) for name, value in solved.items()}
                if all(is_true(r, point) for r in wanted):
                    return {name: point[name] for name in everything}
    return None


@lru_cache(maxsize=4096)
def start_of(region: Region, *expressions: sp.Expr) -> Point | None:
    """A point of a region at which some expressions are defined, from which a proof can start; or None."""
    needs = defined(*expressions)
    if expressions:
        start = start_of(region)
        if start is None:
            return None
        start = {name: _ladder(name, region)[0] for name in names_in(*expressions)} | start
        if all(is_true(need, start) for need in needs):
            return start
    point = find_point(needs, region, names_in(*expressions), quick=True)
    if point is None and not follows(region.given(*needs), ABSURD):
        point = find_point(needs, region, names_in(*expressions))
    return point


def _as_margin(relation: Relation, solved: Point) -> Relation:
    op = {"<": ">", "<=": ">="}.get(relation.op, relation.op)
    return Relation(substitute(relation.margin, solved), op, sp.S.Zero)


def _into(u: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Carry a positive number into an interval."""
    if low.is_finite and high.is_finite:
        return low + (high - low) * (u if u < 1 else 1 - 1 / max(u, sp.Integer(2)))
    return low + u if low.is_finite else high - u if high.is_finite else (u - 1 if u >= 1 else 1 - 1 / u)


@cache
def _values(low: sp.Expr, high: sp.Expr, decades: int) -> tuple[list[sp.Expr], np.ndarray]:
    spread = [m * sp.Integer(10) ** k for k in range(-decades, decades) for m in (1, 2, 5)]
    values = list(dict.fromkeys(_into(u, low, high) for u in spread or [sp.S.One, *SIMPLE]))
    return values, np.array(values, float)


def _ladder(name: sp.Symbol, domain: Region) -> list[sp.Expr]:
    """The simplest values of a symbol, in order."""
    low, high = domain.bounds(name)
    if name in domain.closed and low.is_finite:
        return [*_simplest(low, high), low]
    return _simplest(low, high)


@cache
def _simplest(low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    inside = [v for v in (sp.S.One, *SIMPLE) if (low.is_infinite or low < v) and (high.is_infinite or v < high)]
    return list(dict.fromkeys([*inside, *_values(low, high, 0)[0]]))


class _Search:
    def __init__(self, relations: list[Relation], domain: Region) -> None:
        self.relations, self.domain = list(dict.fromkeys(relations)), domain
        self.names = names_in(*(r.left for r in relations))

    @cached_property
    def base(self) -> Point:
        return {name: _ladder(name, self.domain)[0] for name in self.names}

    def confirms(self, point: Point) -> bool:
        return all(sign_at(r.left, point) in ALLOWED[r.op] for r in self.relations)

    def _score(self, columns: dict, size: int) -> np.ndarray:
        """How many of the relations seem true at each of many points."""
        margins = approximate([r.left for r in self.relations], columns)
        true = (_SEEMS[r.op](margin) for r, margin in zip(self.relations, margins, strict=True))
        return sum(true, np.zeros(size, int))

    def points(self, quick: bool) -> Iterator[Point]:
        if self.confirms(self.base):
            yield self.base
        if not self.names or any(r.left.is_number and not is_true(r, {}) for r in self.relations):
            return
        reuse_blocks()
        near, random = [self.base], np.random.RandomState(0)
        for decades, size in SCALES[:3] if quick else SCALES:
            tables = {name: _values(*self.domain.bounds(name), decades) for name in self.names}
            picks = {name: random.randint(len(values), size=size) for name, (values, _) in tables.items()}
            score = self._score({name: tables[name][1][picks[name]] for name in self.names}, size)
            best = np.argsort(-score, kind="stable")[:MAX_CONFIRMED]
            for rank, i in enumerate(best):
                if rank > 0 and score[i] < len(self.relations):
                    break
                point = {name: tables[name][0][picks[name][i]] for name in self.names}
                if score[i] == len(self.relations) and self.confirms(point):
                    yield point
                elif rank == 0 and decades < 8:
                    near.append(point)
        yield from self._on_edges(random)
        if quick:
            return
        lines = [(point, (name,)) for point in near for name in self.names]
        planes = [(self.base, group) for k in (2, 3, 4) for group in islice(combinations(self.names, k), 20)]
        for point, group in (lines[: MAX_SLICES - 60] + planes)[:MAX_SLICES]:
            yield from self._slice(point, group)

    def _on_edges(self, random: np.random.RandomState) -> Iterator[Point]:
        """Simple points at which some of the states are 0."""
        if not self.domain.closed.isdisjoint(self.names):
            ladders = {name: _ladder(name, self.domain) for name in self.names}
            picks = {name: random.randint(len(ladder), size=EDGE_POINTS) for name, ladder in ladders.items()}
            for name in (name for name in self.names if name in self.domain.closed):
                picks[name][random.rand(EDGE_POINTS) < 0.4] = -1
            score = self._score(
                {name: np.array(list(map(_float, ladders[name])))[picks[name]] for name in self.names}, EDGE_POINTS
            )
            for i in np.flatnonzero(score == len(self.relations))[:MAX_CONFIRMED]:
                if self.confirms(point := {name: ladders[name][picks[name][i]] for name in self.names}):
                    yield point

    def _slice(self, point: Point, group: tuple[sp.Symbol, ...]) -> Iterator[Point]:
        """Try every region of the line, plane or space through a point in which only `group` moves."""
        fixed = {name: value for name, value in point.items() if name not in group}
        with suppress(OverBudget, ZeroDivisionError):
            pieces = [piece for r in self.relations for piece in _pieces(substitute(r.left, fixed))]
            ring = Ring(*pieces, *group)
            bounds = {ring.variables.index(name): self.domain.bounds(name) for name in group}
            edges = [edge for piece in pieces for edge in _edges(ring, piece) if set(used(edge)) <= set(bounds)]
            for sample in sample_points([ring.one, *edges], bounds):
                candidate = fixed | {ring.variables[i]: rational(value) for i, value in sample.items()}
                if self.confirms(candidate):
                    yield candidate

    def simplify(self, point: Point) -> Point:
        """Move one coordinate at a time to a simpler value, for as long as the relations stay true."""
        for _ in range(2):
            start = point
            for name in self.names:
                point = self._simpler_in(name, point)
            if point == start:
                break
        return point

    def _simpler_in(self, name: sp.Symbol, point: Point) -> Point:
        if not (simpler := self._simpler(name, point[name])):
            return point
        touched = _Search([r for r in self.relations if name in free_symbols(r.left)], self.domain)
        columns = {n: _float(point[n]) for n in touched.names} | {name: np.array(list(map(_float, simpler)))}
        likely = np.flatnonzero(touched._score(columns, len(simpler)) == len(touched.relations))
        return next((p for i in likely[:4] if touched.confirms(p := point | {name: simpler[i]})), point)

    def _simpler(self, name: sp.Symbol, value: sp.Rational) -> list[sp.Expr]:
        ladder = _ladder(name, self.domain)
        if value in ladder:
            return ladder[: ladder.index(value)]
        return ladder + list(takewhile(lambda v: _height(v) < _height(value), _by_height(*self.domain.bounds(name))))


@cache
def _by_height(low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    return sorted(_values(low, high, 12)[0], key=_height)


@lru_cache(maxsize=4096)
def _float(value: sp.Rational) -> float:
    return float(value)


def _height(value: sp.Rational) -> int:
    return abs(value.p) + value.q


def _pieces(expression: sp.Expr) -> list[sp.Expr]:
    """The expression with each maximum and minimum replaced by each of its arguments in turn."""
    extremes = sorted(expression.atoms(sp.Max, sp.Min), key=sp.default_sort_key)
    choices = islice(product(*(extreme.args for extreme in extremes)), 16)
    return [expression.xreplace(dict(zip(extremes, choice, strict=True))) for choice in choices]


def _edges(ring: Ring, expression: sp.Expr) -> list[Polynomial]:
    """Polynomials, free of roots, that vanish wherever the expression can change its sign."""
    edges = list(ring.fraction(expression))
    for index, (base, n) in reversed(ring.roots.items()):
        top, bottom = ring.fraction(base)
        if n > 6 or max(map(len, edges)) > 200:
            raise OverBudget("too many roots to eliminate")
        rule = ring.context.gen(index) ** n * bottom - top
        edges = [e.resultant(rule, index) if index in used(e) else e for e in edges] + [top, bottom]
    return edges
