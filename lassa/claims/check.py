"""The verdict on each claim of a paper. It depends on the model and on what is printed, never on `expect`."""

from collections.abc import Iterator
from dataclasses import fields, replace

from lassa.claims.case import Case
from lassa.claims.kinds import KINDS
from lassa.claims.kinds.equilibria import no_disease_free_state
from lassa.claims.paper import Claim, Paper
from lassa.claims.remainders import unless_outside_a_remainder
from lassa.claims.sizes import unless_by_our_choice
from lassa.claims.verdict import Finding, Verdict
from lassa.errors import InputError, NoDiseaseFreeState, NotApplicable, NotProved, OverBudget
from lassa.formulas.printing import text
from lassa.formulas.symbols import TIME
from lassa.memory import collecting_seldom
from lassa.watchdog import watchdog

_INHERITED = {"holds": True, "equivalent": False, "fails": False}  # by the verdict with the earlier item taken as true


def _has_own_witness(case: Case, found: Finding) -> bool:
    is_refuted = found.verdict == "fails" and found.basis == "witness" and found.witness is not None
    return is_refuted and case.claim.kind != "conclusion"


def _judge(case: Case) -> Finding:
    try:
        with watchdog(), collecting_seldom():
            try:
                case.require_parameters("values", "unknown", "controls")
                found = KINDS[case.claim.kind].judge(case)
                for recheck in (unless_outside_a_remainder, unless_by_our_choice):
                    if _has_own_witness(case, found):
                        found = recheck(case, found)
            except NoDiseaseFreeState as error:
                found = no_disease_free_state(case, str(error))
    except (NotApplicable, NotProved) as error:
        return Finding("undecided", f"Not decided: {error}.")
    except (OverBudget, RecursionError) as error:
        cause = error if isinstance(error, OverBudget) else "a formula is nested too deeply"
        return Finding(
            "undecided", f"The budget ran out: {cause}. Numbers for some parameters, under `given`, may help."
        )
    except ZeroDivisionError:
        return Finding("undecided", "Not decided: a formula of the claim divides by zero.")
    remarks = list(case.remarks)
    if found.assumed and case.claim.kind != "conclusion":
        remarks.insert(0, f"This is wherever the model makes sense: {', '.join(map(text, found.assumed))}.")
    if found.basis in ("proof", "witness", "numerical") and TIME in case.model.parameters:
        remarks.append("In the equations, t was held constant.")
    return replace(found, reason=" ".join([found.reason, *(r for r in remarks if r not in found.reason)]))


def check_claim(paper: Paper, claim: Claim) -> Verdict:
    """The verdict on one claim. Raises `InputError`, naming the claim, if it cannot be used."""
    known = paper.judged  # a claim has None while it is being checked
    if claim in known:
        if (verdict := known[claim]) is None:
            raise InputError(f"rests_on: {claim.label} rests on itself")
        return verdict
    known[claim] = None
    try:
        finding = _judge(case := Case(paper, claim))
        earlier = claim.follows if finding.verdict == "fails" else None
        inherited = False if earlier is None else _INHERITED.get(_judge(Case(paper, earlier)).verdict)
    except InputError as error:
        place = f"{paper.path or paper.name}: claim {claim.label!r}"
        raise error if str(error).startswith(paper.path or paper.name) else InputError(f"{place}: {error}") from None
    finally:
        del known[claim]
    parts = {part.name: getattr(finding, part.name) for part in fields(Finding)}
    known[claim] = verdict = Verdict(**parts, paper=paper, claim=claim, model=case.model, inherited=inherited)
    return verdict


def verdicts(paper: Paper) -> Iterator[Verdict]:
    """The verdicts, in the order of the file."""
    return (check_claim(paper, claim) for claim in paper.claims)
