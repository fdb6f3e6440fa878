"""Line breaks in formulas, which neither MathJax 3 nor a browser's MathML makes by itself."""

import re
from collections.abc import Iterator

from lassa.display.markup import math

COLUMN = 72  # about how many characters of a formula fit across the book's column
_PIECE = 24  # a formula narrower than this fits on a phone, and is never broken
_TOKEN = re.compile(r"\\(?:left|right)(?:\\[{}]|[^a-z])|\\(?:begin|end)|\\[A-Za-z]+|\\.|.", re.DOTALL)
_BREAKS = ("+", "-", "=", "<", ">", r"\le", r"\ge", r"\approx")


def width(tex: str) -> float:
    """Roughly how many characters wide some LaTeX is when it is typeset."""
    if found := re.search(r"\\begin\{pmatrix\}(.*?)\\end\{pmatrix\}", tex):
        rows = [[width(entry) for entry in row.split("&")] for row in re.split(r"\\\\(?:\[.*?\])?", found[1])]
        return sum(max(column) + 1.7 for column in zip(*rows, strict=False)) + 2 + width(tex.replace(found[0], ""))
    tex = re.sub(r"\\(displaystyle|boxed|left|right|mathrm|mathit|operatorname|[Bb]igg?[lr])\b", "", tex)
    tex = re.sub(r"[_^]\{([^{}]*)\}", lambda m: "." * len(re.sub(r"\\[A-Za-z]+", "x", m[1])), tex)
    while (start := tex.rfind(r"\frac{")) >= 0:
        middle = _closing(tex, start + 5)
        end = _closing(tex, middle + 1)
        tex = (
            tex[:start]
            + "x" * round(max(width(tex[start + 5 : middle]), width(tex[middle:end])) + 0.5)
            + tex[end + 1 :]
        )
    return sum({"+": 2.2, "-": 2.2, "=": 2.4, ".": 0.8, "(": 0.7, ")": 0.7}.get(c, 1.05) for c in _letters(tex))


def _letters(tex: str) -> str:
    return re.sub(r"[{}\s]", "", re.sub(r"\\[A-Za-z]+", "x", tex))


def _closing(tex: str, opening: int) -> int:
    depth = 0
    for i in range(opening, len(tex)):
        depth += {"{": 1, "}": -1}.get(tex[i], 0)
        if depth <= 0:
            return i
    return len(tex)


def formula(tex: str) -> str:
    """LaTeX as HTML in display style. A long formula comes in pieces, between which the browser may break the line."""
    return "<wbr>".join(math(rf"\displaystyle {piece}") for piece in pieces(tex))


def pieces(tex: str) -> list[str]:
    """LaTeX cut before its outermost signs, after its commas, and inside a bracket too wide to stay whole."""
    if width(tex) <= _PIECE:
        return [tex]
    parts = [""]
    for token, depth in _tokens(tex):
        if depth == 0 and token in _BREAKS and parts[-1].strip() and not re.search(r"(\(|=|quad)\s*$", parts[-1]):
            parts.append("{}")
        parts[-1] += token
        if depth == 0 and token == r"\quad":
            parts.append("")
    result = []
    for part in parts:
        opened = _opened(part) if width(part) > COLUMN - 12 else part
        result += [part] if opened == part else pieces(opened)
    return result


def _opened(tex: str) -> str:
    """The outermost brackets at a fixed size, and a wide fraction as a product, so that a line can break inside."""
    fraction = re.fullmatch(r"(\{\}[-+=]\s*|\s*|-)\s*\\frac(\{.*)", tex.rstrip())
    if fraction and (middle := _closing(fraction[2], 0)) and width(fraction[2][:middle]) > COLUMN - 12:
        above, below = fraction[2][1:middle], fraction[2][middle + 1 :]
        if _closing(below, 0) == len(below) - 1:
            return rf"{fraction[1]}\frac{{1}}{below} \bigl[{above}\bigr]"
    big = r"\bigg" if r"\frac" in tex else r"\big"
    fixed = {r"\left(": f"{big}l(", r"\right)": f"{big}r)"}
    tokens = list(_tokens(tex))
    opened = [fixed.get(token, token) if depth == 0 else token for token, depth in tokens]
    inner = [r",\quad " if (token, depth) == (",", 1) and "max" in tex else None for token, depth in tokens]
    return (
        "".join(comma or token for comma, token in zip(inner, opened, strict=True))
        if opened != [t for t, _ in tokens]
        else tex
    )


def _tokens(tex: str) -> Iterator[tuple[str, int]]:
    """Each token, with the number of groups and brackets around it."""
    depth = 0
    for token in _TOKEN.findall(tex):
        depth -= token in ("}", r"\end") or bool(re.match(r"\\right[^a-z]", token))
        yield token, depth
        depth += token in ("{", r"\begin") or bool(re.match(r"\\left[^a-z]", token))
