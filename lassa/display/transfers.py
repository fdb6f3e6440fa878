"""The flows between compartments, read off the equations."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

import sympy as sp

from lassa.model import Model


@dataclass(frozen=True)
class Transfer:
    """So many individuals per unit time. A flow with no source enters the model; one with no target leaves it."""

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr


def transfers(model: Model) -> list[Transfer]:
    """Flows whose sum gives back each equation exactly.

    A gain comes from another compartment if it is one of that compartment's losses, or a share of one. What is left of
    a loss leaves the model, and any other gain enters it.
    """
    constants = {name: model.expand(name) for name in model.definitions if not model.expand(name).has(*model.states)}
    terms = {}
    for state, rate in model.equations.items():
        found = _terms(rate.xreplace(constants), model)
        steady = [term for term in found if not model.expand(term).has(*model.states)]
        terms[state] = [term for term in found if term not in steady] + [sp.Add(*steady)] * bool(steady)
    losses = {(state, -term): sp.S.One for state in model.states for term in terms[state] if _negative(term)}
    gains = [(state, term) for state in model.states for term in terms[state] if not _negative(term)]
    rates: dict[tuple[sp.Symbol | None, sp.Symbol | None], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for target, gain in sorted(gains, key=lambda pair: all(pair[1] != loss for _, loss in losses)):
        donors = [key for key, left in losses.items() if left != 0 and key[0] != target and _share(gain, key[1], model)]
        donor = min(donors, key=lambda key: (sp.count_ops(gain / key[1]), not gain.has(key[0])), default=None)
        if donor:
            losses[donor] = sp.expand(losses[donor] - gain / donor[1])
        rates[donor[0] if donor else None, target] += gain
    for (source, loss), left in losses.items():
        rates[source, None] += left * loss
    return [Transfer(*ends, _short(rate, model)) for ends, rate in rates.items() if rate != 0]


def _terms(expression: sp.Expr, model: Model) -> list[sp.Expr]:
    """The terms after multiplying out, except that what is left of a whole (1 - p, N - I) stays in its bracket."""
    if expression.is_Add:
        return [term for part in expression.as_ordered_terms() for term in _terms(part, model)]
    if not expression.is_Mul:
        return [expression] if expression != 0 else []
    choices = [[part] if _remainder(part, model) else _terms(part, model) for part in expression.args]
    return [sp.Mul(*choice, evaluate=True) for choice in product(*choices)]


def _remainder(factor: sp.Expr, model: Model) -> bool:
    whole = [term for term in sp.Add.make_args(factor) if not _negative(term)]
    taken = [-term for term in sp.Add.make_args(factor) if _negative(term)]
    return len(whole) == 1 and bool(taken) and (whole[0].is_Number or all(term in model.states for term in taken))


def _negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _share(gain: sp.Expr, loss: sp.Expr, model: Model) -> bool:
    """Whether the gain is the loss times a constant that cancels none of the loss's own parameters."""
    ratio = gain / loss
    if ratio.is_Number:
        return bool(ratio <= 1)
    kept = not sp.denom(ratio).free_symbols & sp.numer(loss).free_symbols
    return kept and loss not in model.states and not model.expand(ratio).has(*model.states)


def _short(rate: sp.Expr, model: Model) -> sp.Expr:
    return model.abbreviate(sp.factor_terms(rate, clear=False))


def infecting(flow: Transfer, model: Model) -> list[sp.Symbol]:
    """The infected compartments that drive a flow into an infected one without being its source."""
    if flow.target not in model.infected or flow.source in model.infected:
        return []
    drivers = sp.numer(sp.together(model.expand(flow.rate))).free_symbols
    return [state for state in model.infected if state in drivers]
