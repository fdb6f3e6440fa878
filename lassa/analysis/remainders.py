"""Formulas that may count a class which the equations leave out. None is assumed, but each can spoil a witness."""

from functools import lru_cache

import sympy as sp

from lassa.analysis.flows import added_and_taken, flows
from lassa.analysis.regions import populations, starts_outside
from lassa.formulas.symbols import Relation, nonnegative
from lassa.model import Model
from lassa.search.domain import follows


@lru_cache(maxsize=256)
def possible_remainders(model: Model) -> list[Relation]:
    """That each such formula is not negative, unless [initial] makes it so."""
    limits = map(nonnegative, dict.fromkeys((*_written(model), *_unwritten(model))))
    return [r for r in limits if not starts_outside(model, r)]


def _written(model: Model) -> list[sp.Expr]:
    """Brackets that are one whole less some states, as in omega*(N - S - I) or 1 - (I + R)/N.

    One that limits the births of an uninfected state, as in r*S*(1 - (S + I)/K), is a capacity and no class.
    """
    births = [f.shape for f in flows(model).all if f.sign > 0 and f.state in model.uninfected and f.shape.has(f.state)]
    brackets = []
    for bracket in sp.ordered({b for rate in model.rhs.values() for b in rate.atoms(sp.Add) if b != rate}):
        added, taken = added_and_taken(bracket)
        if len(added) != 1 or not all(term.has(*model.states) for term in taken):
            continue
        if any(bracket in sp.Mul.make_args(shape) for shape in births):
            continue
        linear = not any(bracket.diff(s).has(*model.states) for s in model.states if bracket.has(s))
        if linear and any(term.has(*model.infected) for term in taken):
            brackets.append(bracket)
    return brackets


def _unwritten(model: Model) -> list[sp.Expr]:
    """N - S - I, where N divides the incidence of a population that never grows, as in SIR without its R.

    Groups that each spread the infection among themselves, as the vaccinated and the others do, may share one N.
    """
    infections, remainders = flows(model).infections, []
    for size in flows(model).sizes:
        sharing = []
        for group in populations(model):
            shapes = [f.shape for f in infections if f.state in group and sp.denom(f.rate).has(size)]
            if shapes and follows(model.domain, nonnegative(-sp.Add(*(model.rhs[s] for s in group)))):
                remainders.append(size - sp.Add(*group))
                if any(shape.has(s) for shape in shapes for s in group if s in model.infected):
                    sharing += group
        if sharing:
            remainders.append(size - sp.Add(*sharing))
    return remainders
