# %% [markdown]
# # Errata
#
# This page lists the mistakes that we found in the four papers, the weightiest first. One mistake often spoils several
# later lines, and it counts once. Each unfolds to its evidence: a card for every claim that fails by it, with a witness
# that you can recheck with a pencil. [The primer](primer.ipynb#primer-verdicts) explains how to read a card.
#
# - Whether a claim fails is **computed** each time the book is built, and so is each correction. The grouping into
#   mistakes, their descriptions and their weights are judgements, and are model-labelled.
# - A **printed** formula keeps the paper's order and symbols, which its card and its chapter explain. A box marks what
#   differs. A **reading** is a version of the model: `repaired` has the least change that makes it consistent.
# - We worked from extracted text, so look at the original before you quote it.
# - To **cite** a mistake, use the link in its title. Each card has a link of its own at its foot.

# %% tags=["hide-input"]
import json
from collections import Counter

import lassa
from lassa.display import downloads, errata, table

ledgers = {name: lassa.check(name) for name in ("osisiogu", "onuorah", "ahiaba", "nweze")}
for ledger in ledgers.values():
    ledger.assert_expected()
    assert ledger.disagreements() == []

table(
    [
        [name.title(), *(len(ledger.mistakes(weight)) for weight in ("conclusion", "result", "slip"))]
        for name, ledger in ledgers.items()
    ],
    ["Paper", "Change a conclusion", "Change a result", "Slips"],
    caption="Mistakes by weight. A slip changes nothing that the paper goes on to claim.",
)

# %% [markdown]
# (errata-osisiogu)=
# ## Osisiogu: isolation and treatment

# %% tags=["remove-input"]
errata(ledgers["osisiogu"], chapter="osisiogu.ipynb")

# %% [markdown]
# (errata-onuorah)=
# ## Onuorah: sex structure, condoms and rodenticide

# %% tags=["remove-input"]
errata(ledgers["onuorah"], chapter="onuorah.ipynb")

# %% [markdown]
# (errata-ahiaba)=
# ## Ahiaba: exposed classes and early treatment

# %% tags=["remove-input"]
errata(ledgers["ahiaba"], chapter="ahiaba.ipynb")

# %% [markdown]
# (errata-nweze)=
# ## Nweze: quarantine

# %% tags=["remove-input"]
errata(ledgers["nweze"], chapter="nweze.ipynb")

# %% [markdown]
# (errata-bases)=
# ## What the verdicts rest on
#
# These are counts of claims, and one mistake often spoils several. Definitions, unreadable items and our own claims are
# left out. [The method](method.ipynb#method-verdicts) says what each verdict needs.

# %% tags=["hide-input"]
BASES = {
    "Hold by proof": ("holds", "proof"),
    "Hold numerically": ("holds", "numerical"),
    "Hold by citation": ("holds", "citation"),
    "Fail by a witness": ("fails", "witness"),
    "Fail numerically": ("fails", "numerical"),
}
rows = []
for name, ledger in ledgers.items():
    judged = [v for v in ledger if v.verdict not in ("definition", "unchecked") and not v.claim.ours]
    counts = Counter((v.verdict.replace("equivalent", "holds"), v.basis) for v in judged)
    assert set(counts) <= set(BASES.values())  # none is undecided
    rows.append([name.title(), *(counts[key] for key in BASES.values())])
table(rows, ["Paper", *BASES])

# %% [markdown]
# (errata-downloads)=
# ## Downloads
#
# The errata as data have one record for each claim of a paper that fails, with the fields of
# [`lassa check --json`](../book/command-line.md#command-line-json) and the anchor of its card.

# %% tags=["hide-input"]
records = [
    {"paper": name, "anchor": f"{name}-{verdict.claim.anchor}", **lassa.record(verdict)}
    for name, ledger in ledgers.items()
    for mistake in ledger.mistakes()
    for verdict in (mistake.origin, *mistake.spoils)
]
downloads("Errata:", {"errata.csv": lassa.as_csv(records), "errata.json": json.dumps(records, indent=1)})

# %% [markdown]
# The repaired models are in SBML Level 3. Their values and initial states are the papers' where those are printed, and
# ours otherwise; each chapter says which.

# %% tags=["hide-input"]
models = {f"{name}.xml": lassa.to_sbml(ledger.paper.model("repaired")) for name, ledger in ledgers.items()}
downloads("Repaired models:", models)
