"""The disease-free states as places. Of several, each counts for its own part of the parameters."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from lassa.analysis.equilibria import DiseaseFree, candidates
from lassa.analysis.regions import needed_bounds, of_parameters
from lassa.claims.case import Case
from lassa.claims.places.place import Place, on_parameters, remark_on_counters
from lassa.claims.sizes import sizes_without_disease
from lassa.claims.verdict import Finding
from lassa.errors import NoDiseaseFreeState, NotApplicable, NotProved, NoTransmission
from lassa.formulas.printing import text
from lassa.kernel.proof import Proof
from lassa.kernel.region import ABSURD, denial
from lassa.kernel.stability import prove_disease_free
from lassa.model import Model
from lassa.search import prover
from lassa.search.domain import Domain, follows
from lassa.search.witness import start_of


@lru_cache(maxsize=512)
def _certified(model: Model, at: DiseaseFree, domain: Domain) -> Proof | str:
    """The kernel's proof that this is the disease-free state throughout a domain, or why there is none."""
    try:
        proof = Proof(domain, start_of(domain) or {}, prover.certificate)
        prove_disease_free(proof, model.system.core, at.state, at.choices)
    except NotProved as error:
        return str(error)
    return proof


def certified(place: Place) -> Proof:
    """First without the claim's own hypotheses, so that the claims on one model can share the proof."""
    model, at = place.case.model, place.at
    assert at is not None
    general = of_parameters(model, model.domain).given(*needed_bounds(model), *at.needs)
    found: Proof | str = ""
    if all(follows(place.domain, r) for r in general.conditions):
        found = _certified(model, at, general)
    if isinstance(found, str) and isinstance(found := _certified(model, at, place.domain), str):
        raise NotProved(found)
    return found


def _cases(domain: Domain, options: list[DiseaseFree], known: tuple) -> Iterator[tuple[DiseaseFree, tuple]]:
    """Each disease-free state counts where it exists and no fuller one does. Empty cases are left out."""
    if not options or (start_of(domain.given(*known)) is None and follows(domain.given(*known), ABSURD)):
        return
    first, *others = options
    needs = [need for need in first.needs if not follows(domain.given(*known), need)]
    there = domain.given(*known, *needs)
    if start_of(there) is not None or not follows(there, ABSURD):
        yield first, (*known, *needs)
    for k, need in enumerate(needs):
        yield from _cases(domain, others, (*known, *needs[:k], denial(need)))


def disease_free_places(case: Case) -> list[Place]:
    """One place for each disease-free state. Where the hosts die out, so that nothing can spread, none is claimed."""
    model, domain = case.model, of_parameters(case.model, case.domain)
    bounds = tuple(on_parameters(case, case.added))
    options = candidates(model, sizes_without_disease(case))
    places = []
    for at, conditions in _cases(domain, options, ()):
        shown = [r for r in conditions if r.left not in model.states]
        places.append(Place(case, at.state, domain.given(*conditions), (*bounds, *shown, *at.sizes), at))
    if len(places) > 1:
        places = [place for place in places if _can_spread(place)] or places
    if not places:
        raise NotApplicable("no disease-free state exists under these hypotheses")
    remark_on_counters(case)
    return places


def _can_spread(place: Place) -> bool:
    with suppress(NotApplicable):
        try:
            return bool(place.generation.blocks)
        except NoTransmission:
            return False
    return True


def at_disease_free(case: Case, judge: Callable[[Place], Finding]) -> Finding:
    """A claim must hold at each disease-free state, where that one counts. The kernel checks each state first."""
    findings, places = [], disease_free_places(case)
    for place in places:
        try:
            checked = certified(place)
            found = judge(place)
        except NoDiseaseFreeState:
            raise
        except (NotApplicable, NotProved) as error:
            found = Finding("undecided", f"Not decided: {error}.")
        if found.verdict != "undecided":  # whatever else the judge assumed, it was only asked where this state exists
            found = found.assuming(*place.assumed)
        if found.verdict == "fails" and len(places) > 1:
            case.remarks[f"Of several disease-free states, this is the one with {_listed(place)}."] = None
            found = replace(found, correct=None) if isinstance(found.correct, str) else found
        if found.verdict == "fails":
            return _unless_tied(place, found, judge)
        findings.append(replace(found, proof=(checked, *found.proof)) if found.proof else found)
    worst = max(findings, key=lambda found: ("holds", "equivalent", "undecided").index(found.verdict))
    if len(places) == 1:
        return worst
    states = "; ".join(map(_listed, places))
    case.remarks[f"It was judged at each disease-free state, where no fuller one exists: {states}."] = None
    shared = tuple(r for r in worst.assumed if all(r in found.assumed for found in findings))
    proofs = tuple(proof for found in findings for proof in found.proof) if worst.proof else ()
    return replace(worst, proof=proofs, assumed=shared)


def _listed(place: Place) -> str:
    return ", ".join(f"{s} = {text(place.point[s])}" for s in place.case.model.uninfected)


def _unless_tied(place: Place, found: Finding, judge: Callable[[Place], Finding]) -> Finding:
    """Given S = 999, does the paper mean that Lambda/mu = 999? A claim fails only if it fails either way."""
    if not (ties := [r for r in place.ties if r not in place.domain.conditions]):
        return found
    tied = judge(replace(place, domain=place.domain.given(*ties)))
    if tied.verdict != "fails":
        wanted = ", ".join(map(text, ties))
        raise NotApplicable(f"a hypothesis on the states does not fix the parameters; if {wanted} is meant, give that")
    return tied
