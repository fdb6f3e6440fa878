"""Claims that every solution tends to an equilibrium."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from lassa.analysis.global_stability import Narrowing, limit_set_of, solutions_within
from lassa.analysis.lyapunov import prove_attracts, split_logarithms, volterra
from lassa.claims.case import Case
from lassa.claims.kinds.comparing import above_one, below_one, fails, holds, undecided
from lassa.claims.kinds.endemic import Counting, endemic_stability
from lassa.claims.kinds.stability import Question
from lassa.claims.places.disease_free import at_disease_free
from lassa.claims.places.place import Place
from lassa.claims.schema import GIVEN, kind
from lassa.claims.sizes import sizes_kept
from lassa.claims.verdict import Finding
from lassa.errors import NotApplicable, NotProved, OverBudget
from lassa.formulas.symbols import Relation, names_in, positive, symbol
from lassa.kernel.limit_sets import Solutions
from lassa.kernel.polynomials import UNDEFINED, is_zero, substitute
from lassa.kernel.proof import Proof
from lassa.kernel.system import closure, moved
from lassa.model import Model

KEYS = {"printed": "formula", "by?": "formula", **GIVEN}
ADVICE = "A Lyapunov function under `by`, or an invariant region under `given`, may help."
DECLINED = (NotProved, NotApplicable, OverBudget, ZeroDivisionError)


def with_named_sizes(case: Case) -> Case:
    """Where [disease_free] leaves a state as its own size, call that size S(0), since S itself will move."""
    model = case.model
    sizes = {s: symbol(f"{s}(0)") for s in model.states}
    if any(formula.has(*model.states) for formula in model.disease_free.values()):
        case.model = replace(model, disease_free={s: e.xreplace(sizes) for s, e in model.disease_free.items()})
    return case


def solutions_of(case: Case, proof: Proof, keep_sizes: bool = True) -> Solutions:
    """All that start where the claim says, and maybe more: a limit that is not invariant is left out."""
    added = [*case.on_states(case.added), *(sizes_kept(case) if keep_sizes else ())]
    system = case.model.system.core
    stated = [
        closure(r)
        for r in case.on_states(case.stated.conditions)
        if r.margin.free_symbols.isdisjoint(case.model.system.variables - set(system.states))
    ]
    singles = ([*added, r] for r in stated)
    return solutions_within(proof, system, [*added, *stated], *singles, added, [r for r in added if r.op == "="], [])


def starts_meeting_hypotheses(case: Case) -> list[Relation]:
    """Relations that say of some new symbols: they are a positive state from which the claim lets solutions start."""
    start = {s: symbol(f"{s}'") for s in case.model.system.variables}
    if not case.on_states(case.stated.conditions):
        return []
    return [moved(r, start) for r in (*case.on_states(case.domain.conditions), *sizes_kept(case))]


@kind(
    "global_threshold", KEYS, "global threshold", "When this is below 1, every solution tends to the disease-free state"
)
def global_threshold(case: Case) -> Finding:
    return at_disease_free(with_named_sizes(case), _dies_out_below)


def _dies_out_below(place: Place) -> Finding:
    case, printed = place.case, place.put(place.case.printed)
    place = replace(place, assumed=tuple(dict.fromkeys((*place.assumed, *case.added, *sizes_kept(case)))))
    question = Question(place, {"printed": printed}, printed)
    found = None if question.thresholds else _unstable_below(question, printed, quick=True)
    if found is None:
        attempt = _attraction(question, printed)
        if attempt.verdict == "holds":
            return attempt
        if not question.proves(place.proof(given=[below_one(printed)]), [], stable=True):
            found = _unstable_below(question, printed, quick=False)
        found = found or _second_equilibrium(question, printed)
        if found is None:
            return undecided(attempt.reason, ADVICE)
    if found.correct is None or found.correct.has(*UNDEFINED):
        return found
    with suppress(*DECLINED):
        if _attraction(Question(place, {}, found.correct), found.correct).verdict == "holds":
            return found
    return replace(found, correct=None)  # R0 is the local threshold, but was not proved to be the global one


def _unstable_below(question: Question, printed: sp.Expr, quick: bool) -> Finding | None:
    """An unstable state cannot attract an open set of starts. So some start must meet the hypotheses strictly."""
    starts = starts_meeting_hypotheses(question.case)
    thin = any(r.op == "=" for r in question.case.on_states(question.case.stated.conditions))
    if thin and not all(map(question.base.positive, question.near.others.values)):
        return None  # a thin set of starts is enough only if it is the infection that grows
    strictly = [r if r.op in ("=", "!=") else positive(r.margin) for r in starts]
    return question.refutes([below_one(printed), *strictly], True, "the printed number is below 1", quick)


def _attraction(question: Question, number: sp.Expr) -> Finding:
    case, place = question.case, question.place
    function, aside = case.option("by"), ""
    try:
        if function is not None:
            with suppress(*DECLINED):
                return _by_function(question, number, function)
            aside = " The function under `by` was no use."
        proof = place.proof(given=[below_one(number)])
        if not question.proves(proof, [], True):
            raise NotProved("the state was not proved locally stable")
        narrowing = _narrowing(question, proof)
        narrowing.run()
        if any(s in case.model.infected for s in narrowing.left):
            raise NotProved("the infected states were not proved to stay below their linearisation")
        if narrowing.left:
            names = ", ".join(map(str, narrowing.left))
            raise NotProved(f"the infection dies out, but {names} may settle elsewhere, depending on the start")
        narrowing.limit.prove_point(place.point)
    except DECLINED as error:
        return Finding("undecided", f"The proof by comparison stopped: {error}.{aside}")
    reason = "Solutions are bounded, and comparison with a stable linear system leaves them no other limit."
    return holds(place, proof, reason + aside)


def _narrowing(question: Question, proof: Proof) -> Narrowing:
    case = question.case
    narrowing = Narrowing(limit_set_of(solutions_of(case, proof), case.model), case.model, question.place.point)
    narrowing.near, narrowing.thresholds = question.near, question.thresholds
    return narrowing


def _by_function(question: Question, number: sp.Expr, function: sp.Expr) -> Finding:
    place, system = question.place, question.case.model.system.core
    polynomial, weights = split_logarithms(
        function, system, {symbol(f"{s}_star"): place.point[s] for s in system.states}
    )
    narrowing = _narrowing(question, proof := place.proof(given=[below_one(number)]))
    narrowing.near = None
    narrowing.run(infected=False)
    for state in weights:
        narrowing.limit.at_extreme(positive(state))
    if not narrowing.with_function(polynomial - sp.Add(*(d * sp.log(s) for s, d in weights.items()))):
        raise NotProved("the function leaves other limits open")
    narrowing.limit.prove_point(place.point)
    return holds(
        place, proof, "The function under `by` never rises in the limit, and LaSalle's principle leaves no other."
    )


def _second_equilibrium(question: Question, printed: sp.Expr) -> Finding | None:
    """A solution that starts at another equilibrium stays there: one with infection, or failing that, without."""
    case, place = question.case, question.place
    system, sizes = case.model.system.core, sizes_kept(case)
    limits = [*case.on_states(case.domain.conditions), *sizes]
    for present in _supports(question):
        zeros = {s: sp.S.Zero for s in system.states if s not in present}
        relations = [
            *system.at_rest(zeros),
            *(moved(r, zeros) for r in limits),
            *map(positive, sorted(present, key=str)),
        ]
        if any(r.margin.has(*UNDEFINED) for r in relations):
            continue
        relations = [below_one(printed), *(r for r in relations if r.op != "=" or r.margin != 0)]
        domain = replace(place.domain, closed=place.domain.closed - present)
        if found := case.find(relations, domain, names_in(*place.point.values(), *present)):
            reason = "At the witness the printed number is below 1, yet a state with infection is exactly at rest."
            return fails(place, found, reason, question.sides, question.correct, zeros)
    return None


def _supports(question: Question) -> list[frozenset[sp.Symbol]]:
    """The sets of states that may be present at an equilibrium: those reached from one cycle of infection, or all."""
    system, generation = question.case.model.system.core, question.near.generation
    found = []
    for seed in (*(states for states, _ in (generation.blocks if generation else ())), system.infected):
        present = {*seed, *(s for s in system.states if question.place.point[s] != 0)}
        for _ in system.states:
            zeros = {s: sp.S.Zero for s in system.states if s not in present}
            with suppress(ZeroDivisionError, OverBudget):
                present |= {s for s in zeros if not is_zero(substitute(system.rhs[s], zeros))}
        found.append(frozenset(present))
    return list(dict.fromkeys([*found, frozenset(system.states)]))


@kind(
    "global_endemic",
    KEYS,
    "global endemic threshold",
    "When this is above 1, an endemic equilibrium is stable and attracts every positive solution",
)
def global_endemic(case: Case) -> Finding:
    return at_disease_free(with_named_sizes(case), _persists_above)


def _persists_above(place: Place) -> Finding:
    case, printed = place.case, place.put(place.case.printed)
    above, started = [above_one(printed)], bool(case.on_states(case.stated.conditions))
    here = [*place.domain.conditions, *above]  # where another disease-free state counts, `printed` is another number
    counting, question = Counting(case, here, starts_only=True), Question(place, {"printed": printed}, printed)
    doubtful = not (started or question.near.others.zeros or question.thresholds)
    if doubtful and (found := question.refutes(above, False, "the printed number is above 1", quick=True)):
        return replace(found, correct=None)
    missing, aside = "", ""
    try:
        counting.prove_exists(counting.place.proof())
        for offered, function in _functions(case):
            with suppress(*DECLINED):
                proof = _attracts(counting, function)
                which = "The function under `by`" if offered else "Volterra's function"
                reason = f"One exists. {which} never rises, and LaSalle's principle leaves no other limit."
                return holds(counting.place, proof, reason + aside)
            aside = " The function under `by` was no use." if offered else aside
        missing = f"No Lyapunov function was found.{aside}"
    except DECLINED as error:
        missing = f"No endemic equilibrium was proved to exist: {error}."
    found = counting.refute_exists() or (None if started else counting.refute_at_most_one())
    if found is None and not started:
        with suppress(*DECLINED):
            found = endemic_stability(case, True, here)
    return found if found is not None and found.verdict == "fails" else undecided(missing, ADVICE)


def _stars(model: Model) -> dict[sp.Symbol, sp.Expr]:
    return {s: symbol(f"{s}'") for s in model.system.core.states}


def _functions(case: Case) -> Iterator[tuple[bool, sp.Expr]]:
    """The paper's function, with S_star as the value of S at the equilibrium, and then our own guess."""
    stars = _stars(case.model)
    if (offered := case.option("by")) is not None:
        named = {symbol(f"{s}_star"): star for s, star in stars.items()}
        yield True, offered.xreplace({name: star for name, star in named.items() if name not in case.model.parameters})
    with suppress(*DECLINED):
        yield False, volterra(case.model, stars)


def _attracts(counting: "Counting", function: sp.Expr) -> Proof:
    case, stars = counting.case, _stars(counting.case.model)
    for needs_region in (False, True) if case.on_states(case.domain.conditions) or sizes_kept(case) else (False,):
        with suppress(NotProved):
            counting.prove_exists(proof := counting.place.proof())
            equations = [r for r in counting.conditions if r.op == "=" and (needs_region or r.right == 0)]
            there = proof.within(*(moved(r, stars) for r in equations))
            solutions = solutions_of(case, there) if needs_region else Solutions(there, case.model.system.core, [])
            prove_attracts(solutions, case.model, stars, function)
            return proof
    raise NotProved("the function proves nothing")
