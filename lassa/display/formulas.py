"""Any value of a claim or a result, written as text or as LaTeX."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import sympy as sp

from lassa.formulas.printing import latex, matrix_latex, scientific, text
from lassa.formulas.symbols import Relation
from lassa.formulas.walking import size
from lassa.formulas.written import Written


def as_text(value: Any) -> str:
    """A formula, number, matrix, table or list in the syntax of a paper file."""
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {as_text(entry)}" for name, entry in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(chains(value, text) if is_relations(value) else map(as_text, value))
    return decimal(value) if _is_float(value) else text(value)


def as_latex(value: Any, write: Callable[[Any], str] = latex) -> str:
    """The same as LaTeX. A string is a number as printed, or a plain word."""
    if isinstance(value, str):
        return scientific(value) if re.fullmatch(r"[-+\d.eE]+", value) else rf"\text{{{latex_text(value)}}}"
    if isinstance(value, Mapping):
        return r",\quad ".join(f"{as_latex(name)} = {as_latex(entry, write)}" for name, entry in value.items())
    if isinstance(value, list | tuple):
        parts = chains(value, write) if is_relations(value) else [as_latex(entry, write) for entry in value]
        return r",\quad ".join(parts)
    if isinstance(value, sp.MatrixBase):
        return matrix_latex([[write(entry) for entry in row] for row in value.tolist()])
    return scientific(decimal(value)) if _is_float(value) else write(value)


def latex_text(words: str) -> str:
    """Plain text for a LaTeX document."""
    named = {"\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde", "<": "textless", ">": "textgreater"}
    line = " ".join(words.split())
    return re.sub(r"[\\^~<>{}$&#%_]", lambda m: rf"\{named[m[0]]}{{}}" if m[0] in named else "\\" + m[0], line)


def is_relations(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and all(_sides(entry) for entry in value)


def _sides(relation: Any) -> tuple[Any, ...]:
    """The two sides of a relation, computed or as typed. Anything else has none."""
    if isinstance(relation, Relation):
        return relation.left, relation.right
    return relation.parts if isinstance(relation, Written) and relation.kind == "relation" else ()


def chains(relations: Sequence[Any], write: Callable[[Any], str]) -> list[str]:
    """Relations written out, with a < b and b < c joined again as a < b < c."""
    lines: list[str] = []
    last = None
    for relation in relations:
        left, right = _sides(relation)
        if lines and left == last:
            lines[-1] += write(relation).removeprefix(write(left))
        else:
            lines.append(write(relation))
        last = right
    return lines


def as_data(value: Any, listed: bool = True) -> Any:
    """The same as lists and tables of text, for JSON. A single chain of relations is a list only if `listed`."""
    if value is None or isinstance(value, str):
        return value
    if is_relations(value):
        lines = chains(value, text)
        return lines if listed or len(lines) > 1 else lines[0]
    if isinstance(value, Mapping):
        return {str(name): as_data(entry) for name, entry in value.items()}
    if isinstance(value, Written) and value.kind == "matrix":
        return as_data(value.rows)
    if isinstance(value, sp.MatrixBase):
        return as_data(value.tolist())
    return [as_data(entry) for entry in value] if isinstance(value, list | tuple) else text(value)


def _is_float(value: Any) -> bool:
    return isinstance(value, sp.Float) or (isinstance(value, Real) and not isinstance(value, Integral | sp.Basic))


@lru_cache(maxsize=1024, typed=True)
def decimal(number: Any, digits: int = 4) -> str:
    """A number to so many significant digits. Those before the point are all kept, up to ten million.

    >>> decimal(250000.4), decimal(sp.Rational(1, 3)), decimal(2.5e-7)
    ('250000', '0.3333', '2.5e-7')
    """
    value = sp.N(number, digits + 11)
    if not value.is_Float:
        real, imaginary = value.as_real_imag()
        if not (value.is_finite and imaginary.is_Float):
            return text(value)
        return f"{decimal(real, digits)} {'-' if imaginary < 0 else '+'} {decimal(abs(imaginary), digits)}i"
    exact = Decimal(str(value))
    order = exact.adjusted()
    if exact == 0 or -5 < order < 7:
        written = f"{exact:.{max(digits - 1 - order, 0)}f}"
        return written.rstrip("0").rstrip(".") if "." in written else written
    return re.sub(r"\.?0*e\+?", "e", f"{exact:.{digits - 1}e}")


def exact_number(number: sp.Expr, decimals: bool = False) -> sp.Expr | str:
    """An exact number in its shorter form, 1/4 but 0.00025, or with `decimals` as a decimal wherever that is exact."""
    if (
        number.is_Rational
        and number.q > (1 if decimals else 12)
        and sp.Rational(written := decimal(number, 12)) == number
    ):
        return written if decimals or number.q >= 100 or len(written) <= len(str(number)) else number
    return number


def evaluations(numbers: Iterable[sp.Expr]) -> list[tuple[sp.Expr | str | None, str | None]]:
    """Each number exactly if that is short, and rounded if that helps: enough to tell them from each other and from 1.

    >>> evaluations([sp.Rational(3, 5), sp.Rational(1, 7), sp.Rational(99999, 100001)])
    [(3/5, None), (1/7, '0.14286'), (99999/100001, '0.99998')]
    """
    values = [sp.sympify(number, strict=True) for number in numbers]
    distinct = len({decimal(v, 30) for v in (*values, 1)})
    digits = next((d for d in range(4, 30) if len({decimal(v, d) for v in (*values, 1)}) == distinct), 30)
    results: list[tuple[sp.Expr | str | None, str | None]] = []
    for value in values:
        short = exact_number(value)
        if isinstance(short, str) or not value.is_finite or (value.is_Rational and value.q in (1, 2, 3, 4, 5, 8, 10)):
            results.append((short, None))
        else:
            legible = size(value) <= 8 and len(str(value)) <= 20 and not value.has(sp.Float, sp.CRootOf)
            results.append((value if legible else None, decimal(value, digits)))
    return results
