"""`lassa check`: a verdict on each claim."""

import json
from argparse import Namespace

from lassa.claims.verdict import Verdict
from lassa.cli.options import read, screen
from lassa.cli.output import destination, progress, save, say, tell
from lassa.display import records, terminal
from lassa.display.ledger import Ledger, check


def run(options: Namespace) -> int:
    ledgers = [check(read(name)).select(*options.item) for name in options.papers]
    page = None if options.report is None else destination(options.report, (x.paper.path for x in ledgers))
    for i, ledger in enumerate(ledgers):
        verdicts = _judged(ledger)
        if options.json:
            say([json.dumps(records.paper_record(ledger.paper, verdicts))])
        elif options.latex:
            say([""] * bool(i) + [terminal.harmless(records.corrections_latex(ledger.paper, verdicts))])
        else:
            everything = options.all or bool(options.item)
            say(["\n"] * bool(i) + [terminal.results(ledger.paper, verdicts, screen(), everything)])
    if page:
        from lassa.display.report import report

        save(page, [report(ledgers).encode()])
        tell(f"wrote {page}")
    return int(not all(verdict.as_expected for ledger in ledgers for verdict in ledger))


def _judged(ledger: Ledger) -> list[Verdict]:
    verdicts = []
    try:
        for i, claim in enumerate(ledger.claims):
            progress(f"{ledger.paper.name}: checking {claim.label} ({i + 1} of {len(ledger)})")
            verdicts.append(ledger[i])
    finally:
        progress("")
    return verdicts
