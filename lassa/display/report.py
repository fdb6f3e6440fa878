"""One self-contained page of verdicts, to send to a co-author. It has no script, and asks for no other file."""

import html
import re
from collections.abc import Sequence

from latex2mathml.converter import convert

from lassa.claims.paper import Paper
from lassa.display import wording
from lassa.display.cards import card
from lassa.display.equations import aligned, model_rows
from lassa.display.ledger import Ledger, line
from lassa.display.markup import MATH, element, escape, prose, stylesheet

_LEGEND = (
    "A claim holds if it is proved exactly, unless its card says that it was checked numerically or rests on a cited "
    "theorem. It fails if there is a witness: values at which anyone can see that it is false. It is undecided if "
    "neither was found. A verdict is about the equations and claims as typed in the file, and the weight of a failure "
    "is the judgement of whoever typed them."
)


def report(ledgers: Sequence[Ledger]) -> str:
    """The page, with its formulas as MathML."""
    body = "".join(map(_paper, ledgers)) + element("h2", "How to read a verdict") + element("p", _LEGEND, "small")
    title = html.escape("; ".join(ledger.paper.title or ledger.paper.name for ledger in ledgers))
    style = "".join(map(stylesheet, ("base", "equations", "cards", "ledger", "report")))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>Check of {title}</title><style>{style}</style></head>\n"
        f'<body><main class="lassa">{MATH.sub(_mathml, body)}</main></body></html>\n'
    )


def _mathml(found: re.Match[str]) -> str:
    markup = convert(html.unescape(found[1])).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return f'<span class="math">{markup}</span>'


def _paper(ledger: Ledger) -> str:
    paper = ledger.paper
    failures = wording.by_weight(ledger.select(verdict="fails"))
    undecided = ledger.select(verdict="undecided")
    others = [verdict for verdict in ledger if verdict.verdict not in ("fails", "undecided")]
    surprises = ", ".join(wording.title(verdict.claim) for verdict in ledger if not verdict.as_expected)
    sections = {
        "Possible typos in the file": "".join(element("p", escape(warning)) for warning in paper.warnings),
        "What fails": "".join(map(card, failures)),
        "What is undecided": "".join(map(card, undecided)),
        "The other claims" if failures or undecided else "The claims": "".join(line(v, card(v)) for v in others),
        "The model that was checked": "".join(_reading(paper, name) for name in paper.readings),
    }
    opening = [
        element("h1", escape(paper.title or paper.name)),
        element("div", escape(paper.authors), "small") if paper.authors else "",
        ledger.tally().html(),
        element("p", f"Not as the file expects: {escape(surprises)}.") if surprises else "",
    ]
    return "\n".join([*opening, *(element("h2", title) + content for title, content in sections.items() if content)])


def _reading(paper: Paper, name: str) -> str:
    """The printed model whole, and of another reading the lines that differ from it."""
    printed, rows = model_rows(paper.model()), model_rows(paper.model(name))
    if name == "printed":
        return aligned(rows)
    words = f"The reading “{escape(name)}”: {prose(paper.why.get(name, ''))}"
    return element("p", words) + aligned([row for row in rows if row not in printed])
