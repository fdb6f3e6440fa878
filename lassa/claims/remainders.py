"""A formula such as N - S - I may count a class. A point at which it is negative must refute nothing."""

from contextlib import suppress

from lassa.analysis.regions import is_false
from lassa.analysis.remainders import possible_remainders
from lassa.claims.case import Case
from lassa.claims.schema import KINDS
from lassa.claims.verdict import Finding
from lassa.errors import NotApplicable, NotProved
from lassa.formulas.printing import text
from lassa.search.witness import start_of


def unless_outside_a_remainder(case: Case, found: Finding) -> Finding:
    """A failure, or one with a better witness if N - S - I, say, is negative at its own."""
    assert found.witness is not None
    limits, point = possible_remainders(case.model), {**found.witness.parameters, **found.witness.state}
    broken = [r for r in limits if is_false(r, point)]
    if not broken or start_of(case.domain.given(*broken)) is None:
        return found
    with suppress(NotApplicable, NotProved):
        inside = KINDS[case.claim.kind].judge(case.given_also(*limits))
        if inside.verdict == "fails":
            return inside
    bracket = text(broken[0].left)
    raise NotApplicable(f"it fails where {bracket} is negative, and that may be a class: give its sign under `given`")
