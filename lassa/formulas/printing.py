"""Formulas as text in the syntax of a paper file, and as LaTeX.

A `Written` formula keeps its own order. A sympy expression has none, and is ordered as a person would write it.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter as SympyLatexPrinter
from sympy.printing.str import StrPrinter

from lassa.formulas.symbols import Relation
from lassa.formulas.typography import GREEK
from lassa.formulas.written import CLOSING, Written

_COMMANDS = {*GREEK.values(), "varepsilon", "varphi", "vartheta", "varrho", "Upsilon"} - {"omicron"}
MARKS = {"star": "{}^{{*}}", "prime": "{}'", "hat": r"\hat{{{}}}", "bar": r"\bar{{{}}}", "tilde": r"\tilde{{{}}}"}
_RELATIONS = {"<=": r"\le", ">=": r"\ge"}


def text(e: Any) -> str:
    """A formula, relation or matrix in the syntax of a paper file.

    >>> from lassa.formulas.parser import parse
    >>> text(parse("-I*(mu + gamma) + I*S**2*beta/N"))
    'beta*I*S^2/N - (gamma + mu)*I'
    """
    if isinstance(e, Written):
        return _written_text(e)
    if isinstance(e, Relation):
        return f"{text(e.left)} {e.op} {text(e.right)}"
    return _Text().doprint(e)


def latex(e: Any) -> str:
    r"""A formula, relation or matrix as LaTeX. The endings _star, _prime, _hat, _bar and _tilde become marks.

    >>> print(latex(sp.Symbol("beta_1") * sp.Symbol("S_H_star") / 2))
    \frac{\beta_{1} S_{H}^{*}}{2}
    """
    if isinstance(e, Written):
        return _boxed(_written_latex(e), e.marked)
    if isinstance(e, Relation):
        return f"{latex(e.left)} {_RELATIONS.get(e.op, e.op)} {latex(e.right)}"
    return LatexPrinter().doprint(e)


def _written_text(e: Written) -> str:
    parts = [_written_text(part) for part in e.parts]
    match e.kind:
        case "name" | "number":
            return e.word
        case "sum":
            return parts[0] + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in parts[1:])
        case "minus":
            return f"-{parts[0]}"
        case "product":
            return parts[0] + "".join(factor if factor[0] == "/" else f"*{factor}" for factor in parts[1:])
        case "over":
            return f"/{parts[0]}"
        case "power":
            return "^".join(parts)
        case "bracket":
            return f"{e.word}{parts[0]}{CLOSING[e.word]}"
        case "call":
            return f"{e.word}({', '.join(parts)})"
        case "relation":
            return f" {e.word} ".join(parts)
        case "matrix" | "row":
            return f"[{', '.join(parts)}]"
    return text(e.value)


def _written_latex(e: Written) -> str:
    match e.kind:
        case "number":
            return scientific(e.word)
        case "sum":
            first, *others = e.parts
            return " ".join([latex(first), *map(_signed_term, others)])
        case "minus":
            return _boxed("-", e.sign_marked) + latex(e.parts[0])
        case "product":
            return _written_product(e)
        case "power":
            base, exponent = e.parts
            return f"{_written_base(base)}^{{{_unbracketed(exponent)}}}"
        case "bracket":
            return rf"\left{e.word}{latex(e.parts[0])}\right{CLOSING[e.word]}"
        case "call":
            return _written_call(e)
        case "relation":
            sign = _RELATIONS.get(e.word, e.word)
            sign = rf"\;\boxed{{{sign}}}\;" if e.sign_marked else sign
            return f"{latex(e.parts[0])} {sign} {latex(e.parts[1])}"
        case "matrix":
            return matrix_latex([[latex(entry) for entry in row] for row in e.rows])
    return latex(e.value)


def _boxed(tex: str, marked: bool) -> str:
    return rf"\boxed{{{tex}}}" if marked else tex


def _signed_term(term: Written) -> str:
    """A term after the first of a sum, with the sign in front of it."""
    sign, unsigned = ("-", term.parts[0]) if term.kind == "minus" else ("+", term)
    sign = rf"\;\boxed{{{sign}}}\;" if term.sign_marked else sign
    return f"{sign} {_boxed(latex(unsigned), term.marked and term is not unsigned)}"


def _unbracketed(e: Written) -> str:
    """A whole numerator, denominator or exponent, whose brackets only the plain text needs."""
    return _boxed(_unbracketed(e.parts[0]), e.marked) if e.kind == "bracket" else latex(e)


def _written_product(product: Written) -> str:
    def line(side: list[Written]) -> str:
        return _unbracketed(side[0]) if len(side) == 1 else _side_by_side(map(latex, side))

    return _side_by_side(
        rf"\frac{{{line(above)}}}{{{line(below)}}}" if below else _side_by_side(map(latex, above))
        for above, below in product.fractions
    )


def _side_by_side(factors: Iterable[str]) -> str:
    """Factors in a row, with a dot before a number, which would otherwise run into what stands before it."""
    first, *others = factors
    return first + "".join(rf" \cdot {tex}" if re.match(r"(\\boxed\{)*[\d.]", tex) else f" {tex}" for tex in others)


def _written_base(base: Written) -> str:
    """The base of a power, in brackets if it has a superscript of its own or is a derivative."""
    tex = latex(base)
    if base.kind != "bracket" and ("^" in tex or "'" in tex or base.word in ("ddt", "diff")):
        return rf"\left({tex}\right)"
    return tex


def _written_call(e: Written) -> str:
    first = e.parts[0]
    if e.word == "sqrt":
        return rf"\sqrt{{{latex(first)}}}"
    if e.word == "exp":
        return f"e^{{{latex(first)}}}"
    if e.word in ("ddt", "diff"):
        of = latex(first) if first.kind in ("name", "bracket") else rf"\left({latex(first)}\right)"
        if e.word == "ddt":
            return rf"\frac{{d {of}}}{{dt}}"
        return rf"\frac{{\partial {of}}}{{\partial {latex(e.parts[1])}}}"
    name = {"trace": r"\operatorname{tr}", "det": r"\operatorname{det}"}.get(e.word, "\\" + e.word)
    return rf"{name}\left({', '.join(map(latex, e.parts))}\right)"


def scientific(number: str) -> str:
    """A number as LaTeX, with a power of ten for its e."""
    return re.sub(r"(?<=[\d.])[eE]\+?(-?\d+)", r" \\times 10^{\1}", number).replace("inf", r"\infty")


def matrix_latex(rows: list[list[str]]) -> str:
    tall = any(r"\frac" in entry for row in rows for entry in row)
    lines = (" & ".join(rf"\displaystyle {e}" if r"\frac" in e else e for e in row) for row in rows)
    return r"\begin{pmatrix}" + (r" \\[1.2ex] " if tall else r" \\ ").join(lines) + r"\end{pmatrix}"


def _rank(factor: sp.Expr) -> int:
    """Numbers come first, then parameters, brackets, what looks like a state, and functions."""
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if factor.is_Number:
        return 0
    if base.is_Symbol:
        return 3 if re.match(r"[A-Z](?![a-z]{2})(?!i\b)", base.name) else 1
    return 2 if base.is_Add else 4


def as_fraction(product: sp.Expr) -> tuple[str, list[sp.Expr], list[sp.Expr]]:
    """The sign of a product, and the factors above and below its line."""
    sign, above, below = "", [], []
    for factor in sorted(sp.Mul.make_args(product), key=lambda f: (_rank(f), f.sort_key())):
        if factor.is_Number and factor.is_extended_negative:
            sign, factor = "" if sign else "-", -factor
        if factor.is_Rational:
            if factor.p != 1:
                above.append(sp.Integer(factor.p))
            if factor.q != 1:
                below.append(sp.Integer(factor.q))
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
        else:
            above.append(factor)
    return sign, above or [sp.S.One], below


@lru_cache(maxsize=4096)
def ordered_terms(total: sp.Expr) -> tuple[sp.Expr, ...]:
    return tuple(total.as_ordered_terms())


def _gains_first(total: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, starting with one that has no minus sign."""
    terms = list(ordered_terms(total))
    first = next((i for i, term in enumerate(terms) if not term.as_coeff_Mul()[0].is_negative), 0)
    return [terms.pop(first), *terms]


class _Text(StrPrinter):
    printmethod = "_paper_text"

    def _as_ordered_terms(self, total: sp.Expr, order: None = None) -> list[sp.Expr]:
        return _gains_first(total)

    def _print_Mul(self, product: sp.Expr) -> str:
        sign, *parts = as_fraction(product)
        above, below = ("*".join(self.parenthesize(f, 50) for f in factors) for factors in parts)
        if not below:
            return sign + above
        return f"{sign}{above}/({below})" if len(parts[1]) > 1 else f"{sign}{above}/{below}"

    def _print_Pow(self, power: sp.Expr, rational: bool = False) -> str:
        return super()._print_Pow(power).replace("**", "^")

    def _print_Max(self, e: sp.Expr) -> str:
        return f"{type(e).__name__.lower()}({self.stringify(e.args, ', ')})"

    _print_Min = _print_Max

    def _print_Abs(self, e: sp.Expr) -> str:
        return f"max({self._print(e.args[0])}, {self._print(-e.args[0])})"

    def _print_Exp1(self, e: sp.Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, e: sp.Expr) -> str:
        return "sqrt(-1)"

    def _print_Infinity(self, e: sp.Expr) -> str:
        return "inf"

    def _print_NegativeInfinity(self, e: sp.Expr) -> str:
        return "-inf"

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        return self._print(matrix.tolist())

    def _print_SpectralRadius(self, e: sp.Expr) -> str:
        return f"spectral_radius({self._print(e.matrix)})"


def _word(word: str, font: str) -> str:
    if word in _COMMANDS:
        return "\\" + word
    word = re.sub(r"[^\w*,+-]", "", word)
    return rf"\{font}{{{word}}}" if re.search(r"[A-Za-z]{3}" if font == "mathrm" else r"..", word) else word


class LatexPrinter(SympyLatexPrinter):
    _default_settings = SympyLatexPrinter._default_settings | {"mat_delim": "(", "mat_str": "matrix"}

    def _as_ordered_terms(self, total: sp.Expr, order: None = None) -> list[sp.Expr]:
        return _gains_first(total)

    def _print_Symbol(self, name: sp.Symbol, style: str = "plain") -> str:
        if not re.fullmatch(r"[A-Za-z]\w*", name.name):  # made in Python, and perhaps LaTeX already
            return super()._print_Symbol(name)
        head, *below = re.sub(r"^([A-Za-z]+)(?=\d+(_|$))", r"\1_", name.name).split("_")
        marks = [MARKS[word] for word in dict.fromkeys(below) if word in MARKS]
        index = ",".join(_word(word, "mathrm") for word in below if word and word not in MARKS)
        result = _word(head, "mathit")
        for mark in marks:
            result = result if mark.startswith("{") else mark.format(result)
        result += f"_{{{index}}}" if index else ""
        return next((mark for mark in marks if mark.startswith("{")), "{}").format(result)

    def _print_Mul(self, product: sp.Expr) -> str:
        sign, above, below = as_fraction(product)
        if below:
            return rf"{sign}\frac{{{self._factors(above, alone=True)}}}{{{self._factors(below, alone=True)}}}"
        return sign + self._factors(above, alone=False)

    def _factors(self, factors: list[sp.Expr], alone: bool) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        return _side_by_side(self._add_parens(self._print(f)) if f.is_Add else self._print(f) for f in factors)

    def _print_Function(self, e: sp.Expr, exp: str | None = None) -> str:
        name = type(e).__name__
        if name not in ("ddt", "diff", "det", "trace"):
            return super()._print_Function(e, exp)
        of = self.parenthesize(e.args[0], 1000, strict=True)
        if name == "ddt":
            result = rf"\frac{{d {of}}}{{dt}}"
        elif name == "diff":
            result = rf"\frac{{\partial {of}}}{{\partial {self._print(e.args[1])}}}"
        else:
            result = rf"\operatorname{{{'tr' if name == 'trace' else name}}}{self._add_parens(self._print(e.args[0]))}"
        return f"{self._add_parens(result)}^{{{exp}}}" if exp else result
