"""The search for a certificate of one relation on one region.

Equations are solved first (`elimination`). What is left becomes polynomials, in which each root, exponential or
logarithm is a variable with some standard facts about it (`chart`, `positivity`).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import sympy as sp
from flint import fmpq

from lassa.errors import NotProved, OverBudget
from lassa.formulas.symbols import Relation
from lassa.formulas.walking import size
from lassa.kernel.knowledge import Knowledge, at_the_start, minus
from lassa.kernel.points import ALLOWED, ANY, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Signs, defined
from lassa.kernel.polynomials import Polynomial, Ring, is_zero, many_sums, parts, rational, substitute
from lassa.kernel.region import ABSURD, Region
from lassa.kernel.steps import Cases, Certificate, Equal, Name, Replace, Standard, Step, apply
from lassa.search.chart import (
    Budget,
    Chart,
    Contradiction,
    Fact,
    is_definite,
    is_strict,
    negated,
    product,
    raised,
    total,
)
from lassa.search.elimination import next_move
from lassa.search.factoring import factors
from lassa.search.floats import signs_seen
from lassa.search.positivity import Search

STEPS = 400  # for one certificate


@dataclass(frozen=True)
class Forget:
    """The search has no more use for these. It is no step of a certificate."""

    hypotheses: tuple[sp.Expr, ...]


@lru_cache(maxsize=8192)
def certificate(region: Region, goal: Relation) -> Certificate | None:
    """Steps that should prove the goal on the region, or None. This is the kernel's oracle.

    >>> from lassa.formulas.symbols import positive
    >>> k, mu = sp.symbols("k mu")
    >>> [type(step).__name__ for step in certificate(Region().given(positive(k - mu)), positive(k**3 - mu**3))]
    ['Equal']
    """
    allowed = ALLOWED[goal.op]
    with suppress(OverBudget, ZeroDivisionError):
        if not signs_seen(-sp.S.One if goal == ABSURD else goal.margin, region) <= allowed:
            return None
        if 0 not in allowed and _vanishes_with_the_states(region, goal.margin):
            return None
        if 0 in allowed and goal.op == "=" and is_zero(goal.margin):
            return (Equal(goal.margin, sp.S.Zero),)
    for wider, steps in _widening(region, goal):
        with suppress(OverBudget, ZeroDivisionError):
            is_plausible = wider is region or signs_seen(goal.margin, wider) <= allowed
            if is_plausible and (found := _search(wider, goal, steps)) is not None:
                return found
    return None


@lru_cache(maxsize=8192)
def _search(region: Region, goal: Relation, steps: int) -> Certificate | None:
    """One try, within a budget. Two claims share it if they differ only in hypotheses that the lemma does without."""
    with suppress(OverBudget, ZeroDivisionError, NotProved):
        found = _prove(at_the_start(region, goal), ALLOWED[goal.op], Budget(steps))
        return None if found is None else _needed(tuple(found), set())
    return None


def _vanishes_with_the_states(region: Region, margin: sp.Expr) -> bool:
    """Sample points miss the edge at which a sum such as S + I is 0."""
    closed = {name for name in margin.free_symbols & region.closed if region.bounds(name)[0] == 0}
    if not closed or any(closed & r.margin.free_symbols for r in region.conditions) or defined(margin):
        return False
    return substitute(margin, dict.fromkeys(closed, sp.S.Zero)) == 0 and bool(signs_seen(sp.S.One, region))


def _widening(region: Region, goal: Relation) -> Iterator[tuple[Region, int]]:
    """The region with fewer conditions first, since one that is not needed only makes the certificate longer."""
    names = goal.margin.free_symbols
    if names and region.conditions:
        yield replace(region, conditions=()), STEPS // 10
        short = [
            r for r in region.conditions if r.op != "=" and size(r.margin) <= 12 and r.margin.is_rational_function()
        ]
        moving = names & region.closed
        near = [r for r in short if r.margin.free_symbols <= names or r.margin.free_symbols & moving]
        if near and len(near) < len(region.conditions):
            yield replace(region, conditions=tuple(near)), STEPS // 4
        inequalities = tuple(r for r in region.conditions if r.op != "=")
        if goal.op != "=" and len(near) < len(inequalities) < len(region.conditions):
            yield replace(region, conditions=inequalities), STEPS // 2
        simple = tuple(r for r in region.conditions if r.op == "=" or len(r.margin.free_symbols) == 1)
        if any(r.op == "=" for r in simple) and len(simple) < len(region.conditions):
            yield replace(region, conditions=simple), STEPS // 2
    yield region, STEPS


def _prove(known: Knowledge, allowed: Signs, budget: Budget) -> list[Step] | None:
    steps: list[Step] = []
    while not known.settles(allowed):
        budget.spend()
        if false := [e for e in known.signs if not known.evident(e)]:
            return [*steps, Equal(false[0], false[0])]
        move = next_move(known) or _next_function(known, allowed)
        if move is None:
            last = _with_polynomials(known, allowed, budget)
            return None if last is None else steps + last
        if isinstance(move, sp.Expr):
            cases = _by_cases(known, allowed, budget, move)
            return None if cases is None else [*steps, cases]
        for step in move:
            if isinstance(step, Forget):
                known.signs = {e: signs for e, signs in known.signs.items() if e not in step.hypotheses}
            else:
                steps.append(step)
                apply(step, known)
        if allowed == ZERO and not known.absurd and is_zero(known.goal):
            return [*steps, Equal(known.goal, sp.S.Zero)]
    return steps


def _by_cases(known: Knowledge, allowed: Signs, budget: Budget, split: sp.Expr) -> Cases | None:
    cases = []
    for signs in (ZERO, NONZERO):
        there = known.copy()
        there.learn(split, signs & known.evident(split))
        if (steps := _prove(there, allowed, budget)) is None:
            return None
        cases.append((signs, tuple(steps)))
    return Cases(split, known.goal, tuple(cases))


def _stating(known: Knowledge, fact: str, *arguments: sp.Expr) -> list[Step]:
    """Steps that put the conclusion of a standard fact among the hypotheses."""
    step, there = Standard(sp.Dummy("u"), fact, arguments), known.copy()
    apply(step, there)
    return [step, Equal(there.letters[step.letter], step.letter)]


def _bounded_extreme(known: Knowledge, call: sp.Expr) -> list[Step | Forget] | None:
    """If all that is known is that a maximum is below something, so is each argument, and no cases are needed."""
    holding = [e for e in known.signs if e.has(call)]
    side, steps = -1 if isinstance(call, sp.Max) else 1, list[Step]()
    if known.goal.has(call):
        return None
    for e in holding:
        rest = e - side * call
        if rest.has(call) or not known.signs[e] <= NONNEGATIVE or known.signs[e] == ZERO:
            return None
        for argument in call.args:
            gap = Standard(sp.Dummy("u"), "extreme bounds", (call, argument))
            steps += [gap, Equal(rest + side * argument, total(e, product(sp.Integer(-side), gap.letter)))]
    return [*steps, Forget(tuple(holding))]


def _next_function(known: Knowledge, allowed: Signs) -> Sequence[Step | Forget] | sp.Expr | None:
    """Steps that will take away one maximum, minimum or power b^p, or that split a logarithm."""
    calls = [part for part in parts(known.goal, *known.signs) if part.args and not (part.is_Add or part.is_Mul)]
    for call in calls:
        if isinstance(call, sp.Max | sp.Min) and (steps := _bounded_extreme(known, call)):
            return steps
        if isinstance(call, sp.Max | sp.Min) and not any(known.evident(call - a) == ZERO for a in call.args):
            bounds = [step for argument in call.args for step in _stating(known, "extreme bounds", call, argument)]
            if known.signs.get(sp.Mul(*(call - a for a in call.args))) != ZERO:
                return bounds + _stating(known, "extreme attained", call)
            return next((call - a for a in call.args if 0 in known.evident(call - a)), None)
        if call.is_Pow and not call.exp.is_Rational:
            if known.evident(call) == ZERO:
                return [Equal(call - 0, call), Replace(call, sp.S.Zero)]
            if known.evident(call.base) == NONNEGATIVE:
                return call.base
            written = sp.exp(call.exp * sp.log(call.base))
            if known.evident(call.base) == POSITIVE and written != call:
                return [*_stating(known, "real power", call.base, call.exp), Replace(call, written)]
    roots = [call for call in calls if call.is_Pow and call.exp.is_Rational and not call.exp.is_Integer]
    for call in roots if len({call.base for call in roots}) > 1 and allowed == ZERO else ():
        if signing := _sign_of_a_factor(known, call.base):
            return signing
        pairs = _positive_factors(known, call.base, NONNEGATIVE)
        written = sp.Mul(*(factor ** (n * call.exp) for factor, n in zip(pairs[::2], pairs[1::2], strict=True)))
        if pairs and written != call and not call.is_number:
            with suppress(NotProved):
                return [*_stating(known, "root of product", call.base, call.exp, *pairs), Replace(call, written)]
    logarithms = [call for call in calls if isinstance(call, sp.log)]
    for call in logarithms if len(logarithms) > 1 and allowed == ZERO else ():
        pairs = _positive_factors(known, call.args[0])
        if pairs and pairs != [call.args[0], 1]:
            written = sp.Add(*(n * sp.log(factor) for factor, n in zip(pairs[::2], pairs[1::2], strict=True)))
            return [*_stating(known, "log of product", call.args[0], *pairs), Replace(call, written)]
    return None


def _sign_of_a_factor(known: Knowledge, argument: sp.Expr) -> list[Step] | None:
    """Steps that make the sign of one more factor evident, as that of 1 - p q is not, even where p, q < 1."""
    ring = Ring(argument)
    for factor in (ring.expression(f) for part in ring.fraction(argument) for f, _ in factors(part)[1]):
        for signed in (
            (factor, -factor) if not is_definite(known.evident(factor) & minus(known.evident(-factor))) else ()
        ):
            there = known.copy()
            there.goal = signed
            there.signs = {e: signs for e, signs in known.signs.items() if e.is_Symbol or size(e) <= 6}
            with suppress(OverBudget):
                if steps := _with_polynomials(there, POSITIVE, Budget(STEPS // 10)):
                    return steps
    return None


def _positive_factors(known: Knowledge, argument: sp.Expr, signs: Signs = POSITIVE) -> list[sp.Expr]:
    """Factors and their exponents, in turn, or nothing if some factor is not evidently positive."""
    ring = Ring(argument)
    (c, above), (d, below) = map(factors, ring.fraction(argument))
    found = [(sp.Integer(prime), n) for prime, n in sp.factorrat(abs(rational(c / d))).items()]
    found += [(ring.expression(f), n) for f, n in above] + [(ring.expression(f), -n) for f, n in below]
    found = [(-f if known.evident(-f) == POSITIVE else f, n) for f, n in found]
    if any(not known.evident(f) <= signs for f, _ in found):
        return []
    return [entry for f, n in found for entry in (f, sp.Integer(n))]


def _standard_facts(known: Knowledge, calls: list[sp.Expr], tangents: bool) -> Iterator[tuple[str, tuple]]:
    exponents = list(dict.fromkeys(call.args[0] for call in calls if isinstance(call, sp.exp)))
    for x in exponents + [a - b for a, b in combinations(exponents[:3], 2) if tangents]:
        if is_definite(known.evident(x)):
            yield "exp rises", (x,)
        elif is_definite(known.evident(sp.exp(x) - 1)):
            yield "exp rises, conversely", (x,)
        if tangents:
            yield from (("exp tangent", (x,)), ("exp tangent", (-x,)))
    for call in calls:
        if isinstance(call, sp.log) and (tangents or call.is_number):
            yield from (("log tangent", call.args), ("log chord", call.args))
        if isinstance(call, sp.sin | sp.cos | sp.tanh):
            yield from (("wave bounds", (call, sp.S.One)), ("wave bounds", (call, sp.S.NegativeOne)))
        if isinstance(call, sp.sin) and sp.cos(call.args[0]) in calls:
            yield "Pythagoras", call.args


def _with_polynomials(known: Knowledge, allowed: Signs, budget: Budget) -> list[Step] | None:
    """First with long products unopened and without the tangents of exp and log, and then with more."""
    everything = [known.goal, *known.signs]
    attempts: list[tuple[list[sp.Expr], bool]] = [([], False)]
    if sums := [e for e in many_sums(*everything) if known.evident(e) == POSITIVE]:
        attempts.insert(0, (sums, False))
    if any(isinstance(part, sp.exp | sp.log) for part in parts(*everything)):
        attempts.append(([], True))
    for closed_sums, tangents in attempts:
        steps: list[Step] = []
        try:
            if _attempt(known.copy(), allowed, budget, steps, closed_sums, tangents):
                return steps
        except Contradiction:
            return steps
    return None


def _attempt(known: Knowledge, allowed: Signs, budget: Budget, steps: list, closed_sums: list, tangents: bool) -> bool:
    hypotheses = [e for e, signs in known.signs.items() if not e.is_Symbol and not known.by_form(e) <= signs]
    hypotheses += [e for e, signs in known.signs.items() if e.is_Symbol and -1 in signs and signs != ANY]
    calls = parts(known.goal, *hypotheses)
    if any(isinstance(call, sp.exp) for call in calls):
        calls += Ring(known.goal, *hypotheses, closed_sums=closed_sums).variables
    for fact, arguments in dict.fromkeys(_standard_facts(known, calls, tangents)):
        for argument in arguments if tangents and fact != "wave bounds" else ():
            _learn_strictness(known, argument - 1 if fact.startswith("log") else argument, steps)
        steps.append(step := Standard(sp.Dummy("u"), fact, arguments))
        apply(step, known)
        hypotheses.append(step.letter)
    spare = [sp.Dummy("spare") for _ in range(min(len(hypotheses) + 3, 12))]
    ring = Ring(known.goal, *hypotheses, *spare, letters=known.letters, closed_sums=closed_sums)
    signs = [NONNEGATIVE if x in spare else known.evident(x) for x in ring.variables]
    signs = [ANY if -1 in own else own for own in signs]
    chart = Chart(list(ring.variables), signs, [ring.variables.index(x) for x in spare], steps, budget)
    for index, (base, n) in ring.roots.items():
        top, bottom = ring.fraction(base)
        chart.add(Fact(bottom * ring.context.gen(index) ** n - top, sp.S.Zero, ZERO))
    for index, x in enumerate(ring.variables):  # a constant such as log(2) lies between two close fractions
        for side in (1, -1) if x.is_number and index not in ring.roots else ():
            near = sp.Rational(round(float(x) * 10**9) - side, 10**9)
            chart.add(Fact(side * (ring.context.gen(index) - fmpq(near.p, near.q)), side * (x - near), POSITIVE))
    cleared = [(hypothesis, *_cleared(chart, ring, hypothesis)) for hypothesis in hypotheses]
    for hypothesis, polynomial, multiplier in sorted(cleared, key=lambda each: len(each[1])):
        chart.add(Fact(polynomial, product(hypothesis, multiplier), known.evident(hypothesis)))
    polynomial, multiplier = _cleared(chart, ring, known.goal)
    empty = bool(chart.facts) and not chart.signs_seen(ring.one)  # no sample point meets the hypotheses
    for search in Search(chart).attempts():
        with suppress(OverBudget):
            form = _form(search, polynomial, allowed)
            if form is not None:
                steps.append(Equal(known.goal, form, multiplier))
                return True
            if empty:
                search.refute()
    return False


def _form(search: Search, polynomial: Polynomial, allowed: Signs) -> sp.Expr | None:
    if polynomial.is_constant() and not search.chart.by_coefficients(polynomial) <= allowed:
        return None
    if allowed != NONZERO:
        return search.form(polynomial, allowed)
    found = search.signed(polynomial, strict=True)
    return None if found is None else found.form


def _learn_strictness(known: Knowledge, x: sp.Expr, steps: list[Step]) -> None:
    """A tangent is strict where its argument is not zero. See whether x is a multiple of a hypothesis that says so."""
    for e, signs in list(known.signs.items()) if 0 in known.evident(x) else ():
        if 0 not in signs and e.is_Add and e.free_symbols == x.free_symbols:
            ratio = sp.factor(x / e)
            with suppress(NotProved):
                if 0 not in known.evident(ratio):
                    steps.append(Equal(x, product(ratio, e)))
                    apply(steps[-1], known)
                    return


def _cleared(chart: Chart, ring: Ring, expression: sp.Expr) -> tuple[Polynomial, sp.Expr]:
    """A polynomial that is the expression times an evidently positive multiplier, and that multiplier."""
    top, bottom = ring.fraction(expression)
    below = Fact(bottom, chart.form(bottom), chart.by_coefficients(bottom))
    if not is_strict(below.signs):
        chart.steps.append(Standard(letter := sp.Dummy("u"), "lowest terms", (expression, below.form)))
        below = Fact(bottom, letter, below.signs & NONZERO)
    if below.signs == NONZERO:
        return top * bottom, raised(below.form, 2)
    return (top, below.form) if below.signs == POSITIVE else (-top, negated(below.form))


def _needed(steps: Certificate, letters: set[sp.Expr]) -> Certificate:
    """The steps less those that only lead to letters which nothing later uses. `letters` gains those that are used."""
    named = {step.letter for step in steps if isinstance(step, Name | Standard)}
    kept: list[Step] = []
    for step in reversed(steps):
        if isinstance(step, Name | Standard):
            subject = step.letter
        else:
            subject = step.target if isinstance(step, Cases) else getattr(step, "expression", None)
        if kept and subject in named and subject not in letters:
            continue
        if isinstance(step, Cases):
            step = replace(step, cases=tuple((signs, _needed(inner, letters)) for signs, inner in step.cases))
        fields = [value for value in vars(step).values() if isinstance(value, sp.Expr)]
        letters.update(part for part in parts(*fields, *getattr(step, "arguments", ())) if part.is_Dummy)
        kept.append(step)
    return tuple(reversed(kept))
