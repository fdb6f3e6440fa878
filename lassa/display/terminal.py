"""Verdicts as plain text, for a terminal."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from lassa.claims.paper import Paper
from lassa.claims.verdict import Verdict, Witness
from lassa.display import wording
from lassa.display.comparison import compare
from lassa.display.formulas import as_text

_CODES = {"bold": "1", "dim": "2", "holds": "32", "equivalent": "36", "fails": "1;31", "undecided": "1;33"}
_MARGIN = 11


def harmless(text: str) -> str:
    """Text without the control characters by which a file could command a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


@dataclass(frozen=True)
class Screen:
    """How wide lines may be, and whether they may be coloured."""

    width: int = 100
    colour: bool = False

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{_CODES[style]}m{harmless(text)}\x1b[0m" if self.colour and style in _CODES else harmless(text)

    def fill(self, text: str, indent: int = 0) -> str:
        """A wrapped paragraph. A line breaks only at a space, so a formula can be copied back into a file."""
        pad = " " * indent
        wrapper = textwrap.TextWrapper(self.width, pad, pad, break_long_words=False, break_on_hyphens=False)
        glued = re.sub(r" (= \S{1,12})(?=,|$)", lambda value: f" {value[1]}".replace(" ", "\xa0"), harmless(text))
        return wrapper.fill(glued).replace("\xa0", " ")

    def field(self, name: str, text: str, margin: int = _MARGIN) -> str:
        return "  " + self.paint(name.ljust(margin - 2), "dim") + self.fill(text, margin)[margin:]


def results(paper: Paper, verdicts: Sequence[Verdict], screen: Screen, everything: bool = False) -> str:
    """The tally, then what needs attention with the weightiest failures first. `everything` adds the other claims."""
    title = f"{paper.name}: {paper.title}" if paper.title not in ("", paper.name) else paper.name
    blocks = ["\n".join([screen.paint(screen.fill(title), "bold"), tally(verdicts, screen)])]
    failures = wording.by_weight(verdict for verdict in verdicts if verdict.verdict == "fails")
    others = [verdict for verdict in verdicts if verdict.verdict != "fails"]
    urgent = [
        verdict for verdict in others if verdict.verdict in ("undecided", "equivalent") or not verdict.as_expected
    ]
    rest = [verdict for verdict in others if verdict not in urgent]
    blocks += [details(verdict, screen) for verdict in [*failures, *urgent, *(rest if everything else [])]]
    if not everything:
        lists = {name: [v for v in rest if v.verdict == name] for name in ("holds", "unchecked")}
        blocks += ["\n".join(screen.field(name, _labels(found), 13) for name, found in lists.items() if found)]
    again = [tally(verdicts, screen)] * (len(blocks) > 6)  # by now the first has left the screen
    return "\n\n".join(block for block in [*blocks, "\n".join([*again, _outcome(verdicts, screen)])] if block)


def tally(verdicts: Iterable[Verdict], screen: Screen) -> str:
    counts = wording.count(verdicts)
    parts = [screen.paint(words, name) for name, words in wording.counted(counts).items()]
    total = sum(counts.values())
    return f"{total} claim{'s' * (total != 1)}: {', '.join(parts)}" if total else "No claims to check."


def _labels(verdicts: Iterable[Verdict]) -> str:
    readings: dict[str, list[str]] = {"printed": []}
    for verdict in verdicts:
        readings.setdefault(verdict.claim.reading, []).append(wording.title(verdict.claim))
    lists = (f"in the reading {name}: " * (name != "printed") + ", ".join(x) for name, x in readings.items() if x)
    return "; ".join(lists)


def _outcome(verdicts: Sequence[Verdict], screen: Screen) -> str:
    surprises = [verdict for verdict in verdicts if not verdict.as_expected]
    if surprises:
        return screen.paint(screen.fill(f"Not as the file expects: {_labels(surprises)}."), "fails")
    return screen.paint("Every verdict is as the file expects.", "holds") if verdicts else ""


def details(verdict: Verdict, screen: Screen) -> str:
    """All that a card says."""
    claim = verdict.claim
    aside = [wording.kind_name(claim), wording.weight(verdict)]
    aside += [f"reading {claim.reading}"] * (claim.reading != "printed")
    aside += [f"expected: {claim.expect}"] * (not verdict.as_expected and claim.expect != "holds")
    head = screen.paint(verdict.verdict.ljust(_MARGIN), verdict.verdict) + screen.paint(wording.title(claim), "bold")
    claimed = [words for words in (claim.says, wording.statement(claim, str, as_text)) if words]
    fields = list(zip(("claim", "tested"), claimed, strict=False))
    fields += _comparison(verdict)
    fields += [("why", wording.explanation(verdict))]
    fields += _witness(verdict.witness, verdict.basis == "numerical") if verdict.witness else []
    fields += [("note", " ".join(map(wording.sentence, wording.remarks(verdict))))]
    lines = [screen.field(name, text) for name, text in fields if text]
    return "\n".join([f"{head}  {screen.paint('; '.join(filter(None, aside)), 'dim')}".rstrip(), *lines])


def _comparison(verdict: Verdict) -> list[tuple[str, str]]:
    comparison, fields, label = compare(verdict), [], wording.printed_label(verdict.claim)
    wrong = [entry for entry in comparison.entries if entry.wrong]
    if any(entry.correct is not None for entry in wrong):
        for entry in wrong:
            name = f"entry {entry.name}" if isinstance(entry.name, str) else entry.name
            fields.append((label, f"{name} = {as_text(entry.printed)}"))
            fields += [("correct", f"{name} = {as_text(entry.correct)}")] if entry.correct is not None else []
    elif comparison.printed is not None:
        printed = {entry.name: entry.printed for entry in wrong} or comparison.printed
        fields.append((label, (f"{comparison.alias} = " if comparison.alias else "") + as_text(printed)))
        if comparison.correct is not None and verdict.verdict != "holds":
            fields.append((wording.correct_label(verdict), as_text(comparison.correct)))
    names = set(re.findall(r"\w+", " ".join(text for _, text in fields)))
    meanings = list(comparison.where.items())
    for name, meaning in meanings + meanings[::-1]:
        names |= {symbol.name for symbol in meaning.free_symbols} if name.name in names else set()
    return [*fields, ("where", as_text({name: e for name, e in comparison.where.items() if name.name in names}))]


def _witness(witness: Witness, decimals: bool) -> list[tuple[str, str]]:
    def equal(chain: list[Any]) -> str:
        return " = ".join(map(as_text, chain))

    def number(exact: Any, rounded: str | None) -> str:
        return f"about {rounded}" if exact is None else as_text(exact) + (f" (about {rounded})" if rounded else "")

    points = wording.points(witness, equal, decimals)
    lines = [*(", ".join(point) for point in points if point), *wording.sides(witness, str, number)]
    return [("" if i else "witness", line) for i, line in enumerate(lines)]
