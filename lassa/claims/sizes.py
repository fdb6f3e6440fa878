"""The size of a closed population, and the value of a state that only counts. What we choose must refute nothing."""

from contextlib import suppress

import sympy as sp

from lassa.analysis.equilibria import DiseaseFree, candidates, size_of
from lassa.analysis.regions import conserved, is_conserved, is_population, with_counters
from lassa.claims.case import Case
from lassa.claims.schema import KINDS
from lassa.claims.verdict import Finding
from lassa.errors import NotApplicable, NotProved
from lassa.formulas.symbols import Relation, names_in
from lassa.formulas.walking import formulas_in, mapped, symbols_in
from lassa.kernel.polynomials import Formulas, is_zero, substitute
from lassa.kernel.system import moved
from lassa.model import write_out
from lassa.search.domain import follows
from lassa.search.witness import start_of

_ON_ANY_STATE = ("identity", "inequality", "rate", "solution", "bound", "invariant", "well_posed")


def stated_sizes(case: Case) -> tuple[Relation, ...]:
    """Hypotheses such as N = S + I + R on a total that never changes, each with its states on the left."""
    model, sizes = case.model, []
    for relation in (r for r in case.on_states(case.stated.conditions) if r.op == "="):
        rest, total = relation.margin.as_independent(*model.system.variables, as_Add=True)
        total, level = (-total, rest) if total.could_extract_minus_sign() else (total, -rest)
        if level != 0 and total.free_symbols <= set(model.states) and is_conserved(model, total):
            sizes.append(Relation(total, "=", level))
    return tuple(sizes)


def sizes_without_disease(case: Case) -> tuple[Relation, ...]:
    """The stated sizes at the disease-free state, where a state that only counts has its given value, or 0."""
    model = case.model
    counters = {s: model.disease_free.get(s, sp.S.Zero) for s in model.states if s not in model.system.core.states}
    sizes = [moved(r, {s: model.expand(e) for s, e in counters.items()}) for r in stated_sizes(case)]
    return tuple(r for r in sizes if model.system.moves(r.left))


def known_sizes(case: Case) -> list[Relation]:
    """The totals that never change, with those states that only count, whose sizes the model itself names."""
    model, sizes = case.model, sizes_kept(case)
    if len(model.system.core.states) < len(model.states) and (at := _fullest(case)):
        wholes = filter(None, (with_counters(model, r.left) for r in at.choices if not r.left.is_Symbol))
        sizes += [Relation(whole, "=", substitute(whole, at.state)) for whole in wholes]
    sizes = [r for r in dict.fromkeys(sizes) if r.right.free_symbols <= set(model.parameters)]
    return sizes if not sizes or start_of(case.domain.given(*sizes)) is not None else []


def sizes_to_meet(case: Case, point: Formulas) -> list[Relation]:
    """The sizes that a printed equilibrium must have. With a spare name, such as I_star, a size only defines that.

    The empty state is an equilibrium that papers list, whatever the size.
    """
    sizes = list(stated_sizes(case))
    sizes += [r for r in known_sizes(case) if substitute(r.left, point) != 0 and not follows(case.domain, r)]
    known = {*case.model.parameters, *symbols_in([r.right for r in sizes])}
    return [r for r in sizes if substitute(r.left, point).free_symbols <= known]


def _fullest(case: Case) -> DiseaseFree | None:
    with suppress(NotApplicable):
        return candidates(case.model, sizes_without_disease(case))[0]
    return None


def sizes_kept(case: Case) -> list[Relation]:
    """A population whose total never changes has its disease-free size, or if it has none, a symbol for its size."""
    model, planes = case.model, list[Relation]()
    if not conserved(model):
        return []
    at = _fullest(case)
    for total in conserved(model):
        level = substitute(total, at.state) if at else sp.S.Zero
        if level == 0 and is_population(total) and all(total != r.left for r in (*stated_sizes(case), *case.added)):
            planes.append(size_of(model, total))
        elif level != 0 and not level.has(*model.states):
            planes.append(Relation(total, "=", level))
    return planes if start_of(case.domain.given(*planes)) is not None else []


def unless_by_our_choice(case: Case, found: Finding) -> Finding:
    """A failure, unless it is one that the paper's own size or total might not have."""
    assert found.witness is not None
    model = case.model
    used = symbols_in([case.printed, case.given])
    for state in (s for s in model.states if s in used and s not in (*model.system.core.states, *model.disease_free)):
        counts_cases = is_zero(substitute(model.rhs[state], dict.fromkeys(model.infected, sp.S.Zero)))
        if not counts_cases and found.witness.state.get(state) == 0:
            raise NotApplicable(f"no equation depends on {state}, so its value is open: give it under [disease_free]")
    if not _survives_other_sizes(case, found, used):
        raise NotApplicable("it depends on the size of a closed population: give that under [disease_free]")
    return found


def _survives_other_sizes(case: Case, found: Finding, used: set[sp.Symbol]) -> bool:
    """Whether a claim also fails for each size that the paper may have meant: 1, a number or a name of its own."""
    model, options = case.model, case.claim.options
    sizes = {r.right: r.left for r in _our_sizes(case, found)}
    if not sizes:
        return True
    typed = mapped([case.claim.printed, options.get("given")], lambda e: e.xreplace(write_out(case.claim.where)))
    unnamed = sizes.keys() - symbols_in(mapped(typed, model.expand)) - set(model.parameters)
    foreign = used - {*model.parameters, *model.system.variables, *sizes, options.get("variable")}
    if foreign:
        if case.claim.kind in _ON_ANY_STATE and not unnamed and options.get("at", "anywhere") == "anywhere":
            return True
        if len(foreign) > 1 or len(sizes) > 1 or sizes.keys() & set(model.parameters):
            return False
        return _fails_with(case, dict(zip(sizes, foreign, strict=True)))
    if not unnamed:
        return True
    if symbols_in(case.printed).isdisjoint({*model.states, *sizes}) and _matters(case, unnamed):
        return False
    numbers = {n for formula in formulas_in(typed) for n in formula.atoms(sp.Integer) if n >= 10}
    choices: list[Formulas] = [dict.fromkeys(unnamed, number) for number in (sp.S.One, *sorted(numbers))]
    choices += [dict.fromkeys(unnamed, name) for name in model.parameters if name.name.startswith("N")]
    if all(sizes[name].free_symbols <= model.initial.keys() for name in unnamed):
        choices.append({name: substitute(sizes[name], model.initial) for name in unnamed})
    return all(_fails_with(case, choice) for choice in choices)


def _our_sizes(case: Case, found: Finding) -> list[Relation]:
    """The sizes that we gave a name, and that have a part in a failure."""
    assert found.witness is not None
    shown = [r for r in case.on_states(found.assumed) if r.op == "=" and not case.model.system.moves(r.right)]
    if not found.witness.parameters.keys() <= {*case.model.parameters, *case.model.pinned} and (at := _fullest(case)):
        shown += [r for r in at.sizes if r.right in found.witness.parameters and r.right not in case.model.parameters]
    theirs = symbols_in([case.model.disease_free, stated_sizes(case)])
    return [r for r in shown if r.right.is_Symbol and r.right not in theirs]


def _matters(case: Case, sizes: set[sp.Symbol]) -> bool:
    """With an incidence such as beta S I/(S + I), the size is missing from the Jacobian."""
    if case.claim.kind == "equilibrium_value" or (at := _fullest(case)) is None:
        return True
    return not sizes.isdisjoint(names_in(*case.model.system.core.jacobian(at.state, case.domain).values()))


def _fails_with(case: Case, sizes: Formulas) -> bool:
    sized = case.given_also(*(Relation(name, "=", size) for name, size in sizes.items()))
    with suppress(NotApplicable, NotProved):
        return KINDS[case.claim.kind].judge(sized).verdict == "fails"
    return False
