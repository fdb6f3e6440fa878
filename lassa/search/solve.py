"""Systems of equations, solved by factoring and elimination."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import count

import sympy as sp

from lassa.errors import OverBudget
from lassa.formulas.walking import fold
from lassa.kernel.points import ZERO
from lassa.kernel.polynomials import Polynomial, Ring, is_zero, substitute, used
from lassa.kernel.region import Region
from lassa.search.domain import signs
from lassa.search.factoring import factors, tidy

MAX_STEPS = 1_500
MAX_SIZE = 20_000
MAX_TERMS = 400
Solution = dict[sp.Symbol, sp.Expr]


def solve(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], domain: Region) -> list[Solution]:
    """The solutions of `equations = 0` that may lie in the domain, for general values of the other symbols.

    An unknown that the equations leave free is missing from a solution. Raises `OverBudget` if some solution has no
    closed form.

    >>> x, y, a = sp.symbols("x y a")
    >>> solve([x * (a - y), x + y - 3], [x, y], Region(closed=frozenset({x, y})))
    [{x: 0, y: 3}, {x: 3 - a, y: a}]
    """
    return [dict(solution) for solution in _solve(tuple(equations), tuple(unknowns), domain)]


@lru_cache(maxsize=256)
def _solve(equations: tuple[sp.Expr, ...], unknowns: tuple[sp.Symbol, ...], domain: Region) -> list[Solution]:
    solutions: list[Solution] = []
    for solution in _branch(list(equations), list(unknowns), domain, count()):
        solution = {name: tidy(solution[name]) for name in unknowns if name in solution}
        with suppress(ZeroDivisionError):
            defined = all(is_defined(e, solution) for e in equations)
            if defined and not any(_contains(other, solution) for other in solutions):
                solutions = [other for other in solutions if not _contains(solution, other)] + [solution]
    return solutions


def is_defined(expression: sp.Expr, solution: Solution) -> bool:
    below = [p.base for p in expression.atoms(sp.Pow) if p.exp.is_negative]
    return not any(is_zero(base.xreplace(solution)) for base in below)


def _contains(family: Solution, solution: Solution) -> bool:
    with suppress(ZeroDivisionError):
        return all(is_zero((name - value).xreplace(solution)) for name, value in family.items())
    return False


def _branch(equations: list[sp.Expr], unknowns: list[sp.Symbol], domain: Region, steps: Iterator) -> Iterator[Solution]:
    if next(steps) > MAX_STEPS:
        raise OverBudget("the equations branch into too many cases")
    pending = []
    for equation in sorted((e for e in equations if e != 0), key=lambda e: len(e.free_symbols.intersection(unknowns))):
        try:
            ring = Ring(equation)
            top = ring.fraction(equation)[0]
        except ZeroDivisionError:
            return
        if top.is_zero():
            continue
        cases = [
            (f, e) for f, _ in factors(top)[1] if (e := ring.expression(f)).has(*unknowns) and 0 in signs(domain, e)
        ]
        if len(top) > MAX_TERMS:
            raise OverBudget("the equations grow too large")
        pivots = [_pivot(ring, f, unknowns, domain) for f, _ in cases]
        pending.append((max((p[0] for p in pivots), default=0), equation, cases, pivots))
        if pending[-1][0] == 0:
            break
    if not pending:
        yield {}
        return
    _, equation, cases, pivots = min(pending, key=lambda option: option[0])
    others = [e for e in equations if e is not equation]
    for (_, factor), (_, name, parts) in zip(cases, pivots, strict=True):
        if name is None:
            yield from _eliminate(factor, others, unknowns, domain, steps)
            continue
        rest = [u for u in unknowns if u != name]
        for root in _roots(factor, name, parts):
            for solution in _branch([substitute(e, {name: root}) for e in others], rest, domain, steps):
                value = root.xreplace(solution)
                with suppress(ZeroDivisionError):
                    may_be_real = not value.is_number or value.is_real is not False
                    if is_defined(root, solution) and signs(domain, value) - {-1} and may_be_real:
                        yield solution | {name: value}
        if parts and parts[max(parts)].has(*unknowns) and 0 in signs(domain, parts[max(parts)]):
            yield from _branch([*parts.values(), *others], unknowns, domain, steps)  # the slope itself vanishes


def _pivot(ring: Ring, factor: Polynomial, unknowns: list[sp.Symbol], domain: Region) -> tuple:
    """The cost of solving a factor, the unknown to solve it for, and its coefficients in that unknown."""
    present = [u for u in unknowns if any(ring.variables[i].has(u) for i in used(factor))]
    options: list[tuple] = [(5, None, None)]
    for name in present:
        parts = ring.by_powers(factor, name)
        if parts and max(parts) == 1:
            options.append((0 if not parts[1].has(*unknowns) else 1 + (0 in signs(domain, parts[1])), name, parts))
        elif len(present) == 1:
            options.append((3, name, parts))
    return min(options, key=lambda option: option[0])


def _roots(factor: sp.Expr, name: sp.Symbol, parts: dict[int, sp.Expr] | None) -> list[sp.Expr]:
    """The roots, the complex ones left out where that is known, of a factor in one of its unknowns."""
    if parts is None:
        if sp.count_ops(factor) <= 12 and not factor.has(sp.Max, sp.Min):
            with suppress(NotImplementedError):
                roots = sp.solve(factor, name)
                if not any(root.has(sp.LambertW) for root in roots):
                    return [root for root in roots if not root.has(sp.I)]
    elif max(parts) == 1:
        return [-parts.get(0, sp.S.Zero) / parts[1]]
    elif max(parts) == 2:
        c, b, a = (parts.get(k, sp.S.Zero) for k in range(3))
        return [(-b + sign * sp.sqrt(tidy(b**2 - 4 * a * c))) / (2 * a) for sign in (1, -1)]
    elif set(parts) == {0, max(parts)}:
        return [(-parts[0] / parts[max(parts)]) ** sp.Rational(1, max(parts))]
    elif all(c.is_Rational for c in parts.values()):
        return sp.Poly(factor, name).real_roots()
    raise OverBudget(f"there is no closed form for {name}")


def _eliminate(
    factor: sp.Expr, others: list[sp.Expr], unknowns: list[sp.Symbol], domain: Region, steps: Iterator
) -> Iterator[Solution]:
    """A factor that is linear in no unknown: lower another equation's degree with it, as in Euclid's algorithm."""
    for name in (u for u in unknowns if factor.has(u)):
        for other in (e for e in others if e.has(name)):
            ring = Ring(factor, other)
            pair = [ring.by_powers(ring.fraction(e)[0], name) for e in (factor, other)]
            if pair[0] and pair[1] and max(pair[1]):
                low, high = sorted((pair[0], pair[1]), key=max)
                a, b = (sp.Add(*(c * name**k for k, c in parts.items())) for parts in (low, high))
                remainder = low[max(low)] * b - high[max(high)] * name ** (max(high) - max(low)) * a
                rest = [e for e in others if e is not other]
                for solution in _branch([a, remainder, *rest], unknowns, domain, steps):
                    if signs(domain, b.xreplace(solution)) >= ZERO:
                        yield solution
                return
    raise OverBudget("the equations have no closed-form solution")


def parametrisations(equations: tuple[sp.Expr, ...], domain: Region) -> Iterator[Solution]:
    """Ways to give some symbols as rational functions of the others, such that the equations hold.

    Any symbol will do, so an equilibrium can be had in exact fractions by choosing the state and solving for a rate.
    The shortest factors give the neatest numbers. The rarest symbols keep formulas small, and avoid trivial zeros.
    """
    tried = []
    for rarest_first in (False, True):
        with suppress(OverBudget, ZeroDivisionError):
            if (solution := _parametrise(equations, domain, rarest_first)) is not None and solution not in tried:
                tried.append(solution)
                yield solution


@lru_cache(maxsize=256)
def _parametrise(equations: Sequence[sp.Expr], domain: Region, rarest_first: bool) -> Solution | None:
    solution: Solution = {}
    while equations := [e for e in equations if not is_zero(e)]:
        options = []
        uses = Counter(x for e in equations for x in e.free_symbols if rarest_first)
        for equation in equations:
            ring = Ring(equation)
            for factor, _ in factors(ring.fraction(equation)[0])[1]:
                options += [
                    ((uses[x], len(factor), x not in domain.closed), x, ring, factor) for x in _linear(ring, factor)
                ]
        scored: list[tuple[int, sp.Symbol, sp.Expr]] = []
        for _, name, ring, factor in sorted(options, key=lambda option: option[0]):
            if rarest_first and len(factor) == 1 and len(options) > 1:
                continue
            if len(factor) > MAX_TERMS:
                if scored:
                    continue
                raise OverBudget("the equations grow too large")
            if not (parts := ring.by_powers(factor, name)):
                continue
            value = -parts.get(0, 0) / parts[1]
            room = [(signs(domain, limit.margin), limit.strict) for limit in domain.limits(name, value)]
            if all(1 in s or (0 in s and not strict) for s, strict in room):
                risk = int(any(-1 in s for s, _ in room))
                short = [e for e in solution.values() if e.has(name) and len(factor) <= 4]
                if rarest_first and any(is_zero(substitute(e, {name: value})) for e in short):
                    risk = 2
                scored.append((risk, name, value))
                if not scored[-1][0]:
                    break
        if not scored:
            return None
        _, name, value = min(scored, key=lambda option: option[0])
        solution = {n: substitute(e, {name: value}) for n, e in solution.items()} | {name: value}
        equations = [substitute(e, {name: value}) for e in equations]
        if max(fold(e, lambda part, sizes: 1 + sum(sizes)) for e in (*equations, *solution.values())) > MAX_SIZE:
            raise OverBudget("the solution grows too large")
    return solution


def _linear(ring: Ring, polynomial: Polynomial) -> list[sp.Symbol]:
    """The symbols in which a polynomial has degree 1."""
    return [x for x, degree in zip(ring.variables, polynomial.degrees(), strict=True) if degree == 1 and x.is_Symbol]


def linear_root(expression: sp.Expr, name: sp.Symbol) -> sp.Expr | None:
    """The value of a name that makes the expression vanish, if its numerator is linear in that name."""
    ring = Ring(expression)
    parts = ring.by_powers(ring.fraction(expression)[0], name)
    if parts and len(parts) == 2 and max(parts) - min(parts) == 1:
        return -parts[min(parts)] / parts[max(parts)]
    return sp.S.Zero if parts and set(parts) == {1} else None
