"""A verdict as a card: what is printed beside what is correct, and the witness beneath."""

import html
from collections.abc import Mapping
from typing import Any

import sympy as sp

from lassa.algebra.printing import latex
from lassa.claims.verdict import Verdict, Witness
from lassa.display import wording
from lassa.display.comparison import Comparison, Entry, compare
from lassa.display.differences import marked
from lassa.display.formulas import as_latex, evaluations, is_relations, matrix_latex
from lassa.display.markup import element, escape, math, prose
from lassa.display.wrapping import COLUMN, formula, width


def card(verdict: Verdict, why: str = "", anchor: str = "", links: Mapping[str, str] | None = None) -> str:
    """The HTML of a card. `why` explains its reading, `anchor` is its id, and `links` maps words to addresses."""
    claim, comparison = verdict.claim, compare(verdict)
    checked = verdict.verdict not in ("definition", "unchecked")
    exactly = wording.statement(claim, prose, lambda value: formula(as_latex(value)))
    parts = [
        _head(verdict),
        element("div", prose(claim.says)) if claim.says else "",
        element("div", exactly, "small" if claim.says else "") if checked and _adds_to_says(verdict) else "",
        _sides(verdict, comparison),
        _where(comparison),
        element("div", prose(" ".join(map(wording.sentence, _explanation(verdict))))),
        _witness(verdict.witness) if verdict.witness else "",
        _foot(verdict, why, links or {}),
    ]
    identity = f' id="{html.escape(anchor)}"' if anchor else ""
    body = "".join(part for part in parts if part != "<div></div>")
    return f'<div class="lassa-card lassa-{verdict.verdict}"{identity}>{body}</div>'


def badge(verdict: str, words: str = "") -> str:
    return element("span", words or verdict, f"badge {verdict}")


def _adds_to_says(verdict: Verdict) -> bool:
    claim = verdict.claim
    return not claim.says or bool(claim.options) or claim.kind in ("threshold", "global_threshold", "stable_if")


def _explanation(verdict: Verdict) -> list[str]:
    reason = "" if verdict.verdict == "definition" else verdict.reason
    return [part for part in (reason, verdict.claim.note) if part]


def _head(verdict: Verdict) -> str:
    claim = verdict.claim
    aside = [wording.kind_name(claim)] * (verdict.verdict not in ("definition", "unchecked"))
    aside += [f"reading: {claim.reading}"] * (claim.reading != "printed")
    parts = [
        element("b", prose(wording.heading(claim.label))),
        badge(verdict.verdict),
        element("span", wording.weight(verdict), "label") if wording.weight(verdict) else "",
        element("span", prose(" · ".join(aside)), "aside"),
    ]
    return element("div", " ".join(parts), "head")


def _sides(verdict: Verdict, comparison: Comparison) -> str:
    printed, correct = comparison.printed, comparison.correct
    if printed is None or printed == () or verdict.claim.kind in ("monotone", "effect", "course"):
        return ""
    fails = verdict.verdict == "fails"
    other = "Correct" if fails else "Computed"
    if isinstance(printed, Mapping):
        if any(entry.wrong and entry.correct is not None for entry in comparison.entries):
            return _entries(comparison.entries)
        tex = r",\quad ".join(f"{_boxed(latex(e.name), e.wrong)} = {as_latex(e.printed)}" for e in comparison.entries)
        return _panels(("Printed", "printed" if fails else "", tex))
    if comparison.entries:
        return _matrices(comparison)
    if correct is None or (verdict.verdict == "holds" and not isinstance(printed, str)):
        return _panels(("Printed", "printed" if fails else "", _aliased(comparison.alias, as_latex(printed))))
    left, right = _against(printed, correct) if fails else (as_latex(printed), as_latex(correct))
    return _panels(("Printed", "printed" if fails else "", _aliased(comparison.alias, left)), (other, "correct", right))


def _against(printed: Any, correct: Any) -> tuple[str, str]:
    """LaTeX for both, each marked where it differs from the other."""
    if is_relations(printed) and is_relations(correct) and len(printed) == len(correct) == 1:
        printed, correct = printed[0], correct[0]
    elif isinstance(printed, tuple) and isinstance(correct, tuple) and not is_relations(printed):
        left = (_boxed(latex(value), value not in correct and bool({*printed} & {*correct})) for value in printed)
        right = (_boxed(latex(value), value not in printed and bool({*printed} & {*correct})) for value in correct)
        return r",\quad ".join(left), r",\quad ".join(right)
    elif not (isinstance(printed, sp.Expr) and isinstance(correct, sp.Expr)):
        return as_latex(printed), as_latex(correct)
    return marked(printed, correct), marked(correct, printed)


def _boxed(tex: str, wrong: bool) -> str:
    return rf"\boxed{{{tex}}}" if wrong else tex


def _aliased(alias: sp.Expr | None, tex: str) -> str:
    return tex if alias is None else f"{latex(alias)} = {tex}"


def _panels(*panels: tuple[str, str, str]) -> str:
    sides = (
        element("div", element("span", title, "label") + element("div", formula(tex), "scroll"), f"side {kind}")
        for title, kind, tex in panels
    )
    return element("div", "".join(sides), "sides")


def _matrices(comparison: Comparison) -> str:
    """Two small matrices side by side. Of larger ones, the entries that differ, with the whole of each folded away."""
    wrong = {entry.name for entry in comparison.entries}
    printed, correct = (
        matrix_latex(
            [[_boxed(latex(m[i, j]), f"{i + 1},{j + 1}" in wrong) for j in range(m.cols)] for i in range(m.rows)]
        )
        for m in (comparison.printed, comparison.correct)
    )
    both = _panels(("Printed", "printed", printed), ("Correct", "correct", correct))
    if width(printed) + width(correct) < COLUMN - 6 and all(entry.alias is None for entry in comparison.entries):
        return both
    return _entries(comparison.entries) + element("details", element("summary", "The whole matrix", "small") + both)


def _entries(entries: tuple[Entry, ...]) -> str:
    """A row for each entry: its name, what is printed, and what is correct."""
    rows = []
    for entry in entries:
        if entry.correct is None:
            left, right = as_latex(entry.printed), ""
        elif entry.wrong:
            left, right = _against(entry.printed, entry.correct)
        else:
            left, right = as_latex(entry.printed), as_latex(entry.correct) if isinstance(entry.correct, str) else ""
        name = escape(entry.name.replace(",", ", ")) if isinstance(entry.name, str) else math(latex(entry.name))
        cells = [
            element("span", name, "name"),
            element(
                "span", formula(_aliased(entry.alias, left)), "scroll cell printed" if entry.wrong else "scroll cell"
            ),
            element("span", formula(right) if right else "", "scroll cell correct" if entry.wrong else "scroll cell"),
        ]
        rows.append(element("div", " ".join(cells), "entry"))
    first = "Row, column" if isinstance(entries[0].name, str) else ""
    heads = [(first, "small"), ("Printed", "label cell printed"), ("Correct", "label cell correct")]
    head = element("div", " ".join(element("span", *pair) for pair in heads), "entry")
    return element("div", head + "".join(rows), "entries")


def _where(comparison: Comparison) -> str:
    if not comparison.where:
        return ""
    meanings = "".join(element("div", formula(as_latex({name: e})), "scroll") for name, e in comparison.where.items())
    if sum(width(as_latex({name: meaning})) for name, meaning in comparison.where.items()) < 1.5 * COLUMN:
        return element("div", element("span", "where") + meanings, "flow small")
    summary = element("summary", prose(f"The meaning of {', '.join(map(str, comparison.where))}"))
    return element("details", summary + element("div", meanings, "flow"), "small")


def _witness(witness: Witness) -> str:
    rows = []
    for lead, point in (("Take", witness.parameters), ("at", witness.state)):
        groups = [" = ".join([*map(latex, names), as_latex(number)]) for names, number in wording.by_value(point)]
        lead = lead if witness.parameters else "At"
        rows += [f"{lead} " + ", &ensp;".join(map(_inline, groups))] if groups else []
    results = []
    for label, (exact, rounded) in zip(witness.sides, evaluations(witness.sides.values()), strict=True):
        tex = r" \approx ".join(["" if exact is None else as_latex(exact), *([as_latex(rounded)] if rounded else [])])
        results.append(element("span", f"{prose(label)}: {math(tex)}"))
    content = element("span", "Witness", "label") + "".join(element("div", row, "scroll") for row in rows)
    return element("div", content + (element("div", "".join(results), "flow") if results else ""), "witness")


def _inline(tex: str) -> str:
    return formula(tex).replace(r"\displaystyle ", "")


def _foot(verdict: Verdict, why: str, links: Mapping[str, str]) -> str:
    notes = [prose(wording.sentence(note)) for note in wording.remarks(verdict)]
    if not verdict.as_expected and verdict.claim.expect != "holds":
        notes.append(element("b", f"The file expects “{verdict.claim.expect}”."))
    if why:
        notes.append(f"The reading “{escape(verdict.claim.reading)}”: {prose(wording.sentence(why))}")
    notes += [f'<a href="{html.escape(address)}">{escape(words)}</a>' for words, address in links.items()]
    return element("div", " ".join(notes), "foot") if notes else ""
