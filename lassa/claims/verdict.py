"""The verdict on a claim, and the witness that lets anyone recheck a failure."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import sympy as sp

from lassa.claims.paper import Claim, Paper
from lassa.errors import NotProved
from lassa.formulas.symbols import Relation
from lassa.kernel.proof import Counterexample, Proof
from lassa.model import Formulas, Model

VERDICTS = ("holds", "equivalent", "fails", "undecided", "unchecked", "definition")


@dataclass(frozen=True)
class Witness:
    """Exact values of the parameters, and of the states if they matter, and what each side gives there."""

    parameters: Formulas
    state: Formulas = field(default_factory=dict)
    sides: Mapping[str, sp.Expr] = field(default_factory=dict)  # plain-text label -> number
    entries: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # label -> its entry of a list, and its side
    checked: Counterexample | None = field(default=None, compare=False, repr=False)  # None if it is only numerical


@dataclass(frozen=True, eq=False)
class Finding:
    """What a checker found. `correct` has the shape of the claim's `printed`, with abbreviations written out."""

    verdict: str
    reason: str  # plain text
    basis: str | None = None  # "proof", "numerical", "citation" or "witness"
    correct: Any = None
    wrong: tuple[str, ...] = ()
    witness: Witness | None = None
    proof: tuple[Proof, ...] = ()  # one for each case
    assumed: tuple[Relation, ...] = ()  # the hypotheses that the package added

    def __post_init__(self) -> None:
        """Only the kernel makes a `Proof` or a `Counterexample`, and no exact verdict can be had without one."""
        proved = self.basis == "proof" and bool(self.proof) and all(isinstance(p, Proof) for p in self.proof)
        refuted = self.basis == "witness" and self.witness and isinstance(self.witness.checked, Counterexample)
        settled = refuted if self.verdict == "fails" else proved
        if self.verdict in ("holds", "equivalent", "fails") and not (
            settled or self.basis in ("numerical", "citation")
        ):
            raise NotProved("the kernel has checked no evidence for the verdict")

    def assuming(self, *relations: Relation) -> Self:
        """The same finding, with more of the hypotheses that the package added."""
        return replace(self, assumed=tuple(dict.fromkeys((*self.assumed, *relations))))


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict(Finding):
    """A finding with the claim and the model that it is about."""

    paper: Paper
    claim: Claim
    model: Model
    inherited: bool | None = False  # it fails, but follows correctly from `claim.follows.item`; None if undecided

    @property
    def as_expected(self) -> bool:
        if self.claim.expect == "holds":
            return self.verdict in ("holds", "equivalent", "unchecked", "definition")
        return self.verdict == self.claim.expect
