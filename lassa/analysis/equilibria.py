"""The search for the disease-free state, and for the equilibria with infection."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from lassa.analysis.flows import Flow, flows
from lassa.analysis.regions import conserved, feasible_region, is_conserved, populations
from lassa.errors import NoDiseaseFreeState, NotApplicable, OverBudget
from lassa.formulas.printing import text
from lassa.formulas.symbols import Relation, names_in, positive, symbol
from lassa.kernel.derivatives import without_extremes
from lassa.kernel.points import is_true, sign_at
from lassa.kernel.polynomials import UNDEFINED, Formulas, substitute
from lassa.kernel.stability import stability_margins
from lassa.model import Model
from lassa.search.domain import Domain, signs
from lassa.search.factoring import tidy
from lassa.search.solve import Solution, is_defined, solve


@dataclass(frozen=True, eq=False)
class DiseaseFree:
    """An equilibrium without infection. It is the one that counts where `needs` are true."""

    state: Formulas
    needs: tuple[Relation, ...] = ()
    choices: tuple[Relation, ...] = ()  # what picks it from a family, such as S + V = N
    sizes: tuple[Relation, ...] = ()  # those of the choices that the package made
    notes: tuple[str, ...] = ()


def require_constant_rates(model: Model) -> None:
    if model.time is not None:
        raise NotApplicable("the rates depend on time, and this needs constant rates")


def without_infection(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The derivative of each state that does more than count, when every infected state is 0."""
    zeros = dict.fromkeys(model.infected, sp.S.Zero)
    rates = {state: substitute(rate, zeros) for state, rate in model.system.core.rhs.items()}
    for state, rate in rates.items():
        if rate.has(*UNDEFINED):
            raise NotApplicable(f"the equation of {state} is undefined when the infected states are 0")
        powers = [p for p in rate.atoms(sp.Pow) if p.base == 0 and model.domain.positive(p.exp)]
        rates[state] = without_extremes(rate.xreplace(dict.fromkeys(powers, sp.S.Zero)), model.domain)
    return rates


def disease_free_solutions(model: Model, choices: Sequence[Relation] = ()) -> list[Solution]:
    """Every equilibrium without infection at which the equations are defined. Free states are left out of each."""
    system, zeros = model.system.core, dict.fromkeys(model.infected, sp.S.Zero)
    equations = [*(choice.margin.xreplace(zeros) for choice in choices), *without_infection(model).values()]
    domain = model.domain.without(model.states)
    solutions = [zeros | found for found in solve(equations, system.uninfected, domain)]
    return [point for point in solutions if all(is_defined(rate, point) for rate in system.rhs.values())]


@lru_cache(maxsize=256)
def candidates(model: Model, stated: tuple[Relation, ...] = ()) -> list[DiseaseFree]:
    """The equilibria without infection, those with most states present first. `stated` may give a population's size."""
    require_constant_rates(model)
    core = model.system.core.states
    given = {state: model.expand(formula) for state, formula in model.disease_free.items()}
    choices = [Relation(state, "=", formula) for state, formula in given.items() if state in core]
    try:
        solutions = disease_free_solutions(model, choices)
        if not solutions and given and disease_free_solutions(model):
            raise NotApplicable("the values under [disease_free] belong to no equilibrium without infection")
        if not solutions:
            raise NoDiseaseFreeState(f"there is no disease-free state: {_obstacle(model)}")
        named = set(names_in(*given.values()))
        sizes: list[Relation] = []
        if any(s not in solution and s not in named for solution in solutions for s in core):
            choices += stated
        several = len(solutions) > 1 or any(s not in solutions[0] for s in core)
        if several and (planes := [_as_choice(r) for r in feasible_region(model) if r.op == "="] or stated):
            solutions = disease_free_solutions(model, choices := [*choices, *planes]) or solutions
        while free := [s for s in core if s not in named and any(s not in solution for solution in solutions)]:
            sizes.append(_size(model, free))
            if len(sizes) > len(core) or not (solutions := disease_free_solutions(model, [*choices, *sizes])):
                raise NotApplicable(f"the equations leave {free[0]} open: give it under [disease_free]")
    except OverBudget as error:
        raise NotApplicable(f"the disease-free state was not found ({error}): give it under [disease_free]") from None
    found = [_describe(model, solution, given, choices, sizes) for solution in solutions]
    found.sort(key=_present, reverse=True)
    return [_with_stability(model, option, found) for option in found]


def _as_choice(plane: Relation) -> Relation:
    """With all the states on the left."""
    return plane if plane.right.is_number else Relation(plane.margin, "=", sp.S.Zero)


def _present(option: DiseaseFree) -> int:
    return sum(value != 0 for value in option.state.values())


def _obstacle(model: Model) -> str:
    rates = without_infection(model)
    for state in model.infected:
        if not model.domain.zero(rates[state]):
            return f"with every infected state at 0, d{state}/dt is still {text(rates[state])}"
    return "with every infected state at 0, no non-negative point where the equations are defined is at rest"


def _size(model: Model, free: list[sp.Symbol]) -> Relation:
    """One choice for a closed population: nobody has recovered yet, and the others number N."""
    every = flows(model).all
    exposed = {f.state for f in every if f.drains and f.shape.has(*model.infected)}
    for state in free:
        fed = [f for f in every if f.state == state and f.sign > 0]
        if state not in exposed and fed and all(f.shape.has(*model.infected) for f in fed):
            return Relation(state, "=", sp.S.Zero)
    group = next(group for group in populations(model) if free[0] in group)
    # A count of reports that grows with the recoveries is in the group, but not in the total that never changes.
    totals = [t for t in conserved(model) if t.has(free[0]) and set(sp.Add.make_args(t)) <= set(group)]
    return size_of(model, totals[0] if len(totals) == 1 else sp.Add(*group))


def size_of(model: Model, total: sp.Expr) -> Relation:
    """A name for the size of a closed population: the model's own if that is beyond doubt, and otherwise a new one.

    A lone population has the N... that divides its rate of infection. Of several, N_h goes with the one whose states
    all end in h, if no other's do. Where the usual name is taken, we write N(S), which no file can hold.
    """
    untied, members = replace(model, assume=()), names_in(total)
    infections, own = flows(untied).infections, flows(untied).sizes
    usual: sp.Symbol | None = symbol("N")
    rivals = [s for group in populations(model) if _is_another(model, group, members) for s in group]
    if rivals:
        endings = set(map(_ending, members))
        ending = endings.pop() if len(endings) == 1 and endings.isdisjoint(map(_ending, rivals)) else None
        own = [name for name in own if _ending(name) == ending]
        usual = symbol(f"N_{ending}") if ending else None
    own = [name for name in own if not _may_count_others(model, name, members, infections)]
    if len(own) == 1:
        return Relation(total, "=", model.expand(own[0]))
    if usual is None or usual in (*model.states, *untied.parameters, *model.definitions):
        usual = symbol(f"N({next(s for s in (*model.uninfected, *members) if s in members)})")
    return Relation(total, "=", model.expand(usual))


def _may_count_others(model: Model, name: sp.Symbol, members: list[sp.Symbol], infections: list[Flow]) -> bool:
    """Whether a name may be the size of more than these states, or of others.

    N_v beside I_v counts the vectors. A bare N may count the vaccinated too, if it also divides their incidence and
    the members infect each other, as hosts with vectors do not.
    """
    if ending := _ending(name):
        endings = {_ending(s) for s in model.states if s not in members}
        return ending in endings and ending not in map(_ending, members)
    infectious = [s for s in members if s in model.infected]
    direct = any(f.state in members and f.shape.has(*infectious) for f in infections)
    return direct and any(f.state not in members and sp.denom(f.rate).has(name) for f in infections)


def _is_another(model: Model, group: list[sp.Symbol], members: list[sp.Symbol]) -> bool:
    """Whether a group of states is another population: one that can be infected, or one that is closed too."""
    can_be_infected = any(f.state in group and f.sign > 0 and not f.shape.is_Symbol for f in flows(model).all)
    return set(group).isdisjoint(members) and (can_be_infected or is_conserved(model, sp.Add(*group)))


def _ending(name: sp.Symbol) -> str:
    return name.name[1:].lstrip("_")


def _describe(model: Model, solution: Solution, given: Formulas, choices: list, sizes: list[Relation]) -> DiseaseFree:
    core = model.system.core.states
    counters = {s: given.get(s, sp.S.Zero) for s in model.states if s not in core}
    state = {s: counters.get(s, solution.get(s, s)) for s in model.states}
    domain = model.domain.without(model.states)
    needs = [positive(value) for s, value in state.items() if value == s or -1 in signs(domain, value)]
    notes = [f"No equation depends on {s}, so it is set aside, and taken as {text(e)}." for s, e in counters.items()]
    if sizes:
        notes.append(f"The population is closed, so we take {', '.join(map(text, sizes))} in the disease-free state.")
    return DiseaseFree(state, tuple(needs), (*choices, *sizes), tuple(sizes), tuple(notes))


def _with_stability(model: Model, option: DiseaseFree, options: list[DiseaseFree]) -> DiseaseFree:
    """Of two states with as many states present, as under an Allee effect, each counts where it is the stable one."""
    if sum(_present(other) == _present(option) for other in options) == 1:
        return option
    system, domain = model.system.core, model.domain.without(model.states).given(*option.needs)
    with suppress(NotApplicable):
        margins = stability_margins(system.jacobian(option.state, domain, system.uninfected), domain).values
        stable = [positive(tidy(margin)) for margin in margins if not domain.positive(margin)]
        return replace(option, needs=(*option.needs, *stable))
    return option


def sizes_at(model: Model, found: DiseaseFree) -> dict[sp.Symbol, sp.Expr]:
    """The model's values, with each size that has none taken from [initial]."""
    sizes = {s: value for s, value in model.initial.items() if found.state[s] == s}
    for size in found.sizes:
        if size.right.is_Symbol and size.left.free_symbols <= model.initial.keys():
            sizes[size.right] = substitute(size.left, model.initial)
    return sizes | dict(model.values)


@lru_cache(maxsize=256)
def disease_free(model: Model) -> DiseaseFree:
    """The fullest disease-free state that exists at the model's values, or without values, for some parameters."""
    options, domain = candidates(model), model.domain.without(model.states)
    possible = [o for o in options if all(1 in signs(domain, need.margin) for need in o.needs)]
    if not possible:
        raise NotApplicable("no disease-free state is stable without disease: choose one under [disease_free]")
    fitting = [o for o in possible if _present(o) and all(is_true(need, sizes_at(model, o)) for need in o.needs)]
    chosen = (fitting or possible)[0]
    if not fitting and sum(_present(o) == _present(chosen) and not o.needs for o in possible) > 1:
        raise NotApplicable(f"{_listed(model, options)}, and none is the only stable one: choose under [disease_free]")
    notes = [f"This is the disease-free state only if {text(n)}." for n in chosen.needs if n.left not in model.states]
    if len(options) > 1:
        which = "the fullest" if chosen is options[0] else "the fullest that counts at the values"
        notes.insert(0, f"{_listed(model, options)}; we take {which}.".replace("there", "There", 1))
    return replace(chosen, notes=(*notes, *chosen.notes))


def _listed(model: Model, options: list[DiseaseFree]) -> str:
    listed = "; ".join(", ".join(f"{s} = {text(o.state[s])}" for s in model.uninfected) for o in options)
    return f"there are {len(options)} disease-free states ({listed})"


def domain_of(model: Model, found: DiseaseFree) -> Domain:
    """The parameters at which a disease-free state is the one that counts."""
    return model.domain.without(model.system.variables).given(*found.needs)


def disease_free_state(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The equilibrium without infection. Of several it is the fullest, and of equally full ones the stable one.

    A closed population gets a symbol for its size. Raises `NotApplicable` if there is no such equilibrium.
    """
    return dict(disease_free(model).state)


def with_numbers(model: Model, values: Formulas) -> Model:
    """The model with numbers in place of these parameters."""
    return Model(
        {state: substitute(rate, values) for state, rate in model.rhs.items()},
        model.infected,
        disease_free={s: substitute(model.expand(formula), values) for s, formula in model.disease_free.items()},
    )


def endemic_equilibria(model: Model, at_values: bool = False) -> list[dict[sp.Symbol, sp.Expr]]:
    """The equilibria with infection that can be non-negative, as formulas, or as exact numbers at the model's values.

    A state that the equations leave free, or that only counts, stands for itself. Raises `OverBudget` if there is no
    closed form.
    """
    require_constant_rates(model)
    if at_values:
        model = with_numbers(model, model.require_values(*model.system.core.rhs.values()))
    return list(with_infection(model, []))


def with_infection(model: Model, planes: Sequence[Relation]) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    system, domain = model.system.core, model.domain.without(model.states)
    for solution in solve([*(plane.margin for plane in planes), *system.rhs.values()], system.states, domain):
        point = {state: solution.get(state, state) for state in model.states}
        infected = any(not domain.zero(point[state]) for state in model.infected)
        if infected and all(value.free_symbols or sign_at(value) in (0, 1) for value in point.values()):
            yield point
