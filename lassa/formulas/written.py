"""A formula as someone wrote it. sympy sorts terms, merges factors and drops brackets; this tree keeps them all.

kind        parts                               typed as
name        none                                beta_1
number      none                                2.50e-4
sum         its terms                           a - b + c
minus       what follows the sign               -a*b
product     its factors                         a*b/c
over        a factor that divides               the /c of a*b/c
power       the base and the exponent           a^2
bracket     what is inside                      (a + b) or [a + b]
call        the arguments                       max(a, b)
relation    the two sides                       a <= b
matrix      its rows, whose parts are entries
other       none                                what the parser cannot read, such as the root of a polynomial
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from lassa.formulas.symbols import Relation

Fraction = tuple[list["Written"], list["Written"]]  # the factors above a line, and those below it


@dataclass(frozen=True)
class Written:
    kind: str
    value: Any  # what it means: an expression, a relation or a matrix
    parts: tuple["Written", ...] = ()
    word: str = ""  # the name, the digits, the function, the opening bracket or the sign of the relation
    marked: bool = False  # it is shown in a box
    sign_marked: bool = False  # the sign in front of it, or that of the relation, is shown in a box

    @property
    def rows(self) -> list[list["Written"]]:
        return [list(row.parts) for row in self.parts]

    @property
    def bare(self) -> "Written":
        """The formula without the brackets around it."""
        return self.parts[0].bare if self.kind == "bracket" else self

    @property
    def fractions(self) -> list[Fraction]:
        """The factors from left to right. A division puts those before it over a line: a*b/c*d is ab over c, then d."""
        fractions: list[Fraction] = [([], [])]
        for factor in self.parts if self.kind == "product" else [self]:
            if factor.kind == "over":
                divisor = factor.parts[0]
                fractions[-1][1].extend(divisor.bare.parts if divisor.bare.is_plain_product else [divisor])
            elif fractions[-1][1]:
                fractions.append(([factor], []))
            else:
                fractions[-1][0].append(factor)
        return fractions

    @property
    def flat_fractions(self) -> list[Fraction]:
        """The same, without brackets that only gather factors: those of a*(b*c) are a, b and c."""
        return [(_ungathered(above), _ungathered(below)) for above, below in self.fractions]

    @property
    def is_plain_product(self) -> bool:
        return self.kind == "product" and all(part.kind != "over" for part in self.parts)

    @cached_property
    def is_reduced(self) -> bool:
        """Whether nothing in it cancels or merges, as it does in x - x + y, so that it is fit to copy."""
        names = [leaf.value for leaf in self.walk() if leaf.kind == "name"]
        return len(names) == sum(leaf.is_Symbol for leaf in sp.preorder_traversal(self.value)) > 0

    def walk(self) -> Iterator["Written"]:
        """The formula and all its parts, from left to right."""
        yield self
        for part in self.parts:
            yield from part.walk()


def _ungathered(factors: Sequence[Written]) -> list[Written]:
    groups = (_ungathered(factor.bare.parts) if factor.bare.is_plain_product else [factor] for factor in factors)
    return [factor for group in groups for factor in group]


CLOSING = {"(": ")", "[": "]"}
ZERO = Written("number", sp.S.Zero, word="0")
ONE = Written("number", sp.S.One, word="1")


def bracket(inside: Written, opening: str = "(") -> Written:
    return Written("bracket", inside.value, (inside,), opening)


def negative(term: Written) -> Written:
    if term.kind == "minus":
        return term.parts[0]
    return Written("minus", -term.value, (bracket(term) if term.kind == "sum" else term,))


def _enclosed(part: Written, kinds: tuple[str, ...]) -> Written:
    """A part in brackets if it is of one of these kinds, or is a number of some other form, such as -1.5."""
    return bracket(part) if part.kind in kinds or (part.kind == "other" and part.value.is_Number) else part


def total(terms: Sequence[Written]) -> Written:
    """The sum of some terms. The terms of a sum among them join the others."""
    parts = tuple(part for term in terms for part in (term.parts if term.kind == "sum" else [term]))
    return parts[0] if len(parts) == 1 else Written("sum", sp.Add(*(part.value for part in parts)), parts)


def product(factors: Sequence[Written]) -> Written:
    """The product of some factors. The factors of a product among them join the others."""
    if len(factors) < 2:
        return factors[0] if factors else ONE
    parts: list[Written] = []
    for factor in factors:
        parts += factor.parts if factor.kind == "product" else [_enclosed(factor, ("sum", "minus"))]
    return Written("product", sp.Mul(*(part.value for part in parts)), tuple(parts))


def fraction(above: Sequence[Written], below: Sequence[Written]) -> Written:
    if not below:
        return product(above)
    divisor = _enclosed(product(below), ("sum", "minus", "product"))
    return product([product(above), Written("over", 1 / divisor.value, (divisor,))])


def call(function: Callable[..., sp.Expr], arguments: Sequence[Written]) -> Written:
    parts = tuple(argument.bare for argument in arguments)
    return Written("call", function(*(part.value for part in parts), evaluate=False), parts, function.__name__.lower())


def power(base: Written, exponent: Written) -> Written:
    parts = tuple(_enclosed(part, ("sum", "minus", "product", "power")) for part in (base, exponent))
    return Written("power", base.value**exponent.value, parts)


def relation(left: Written, op: str, right: Written) -> Written:
    return Written("relation", Relation(left.value, op, right.value), (left, right), op)


def matrix(rows: Sequence[Sequence[Written]]) -> Written:
    value = sp.ImmutableMatrix([[entry.value for entry in row] for row in rows])
    return Written("matrix", value, tuple(Written("row", None, tuple(row)) for row in rows))


def formulas_in(value: Any) -> Iterator[Written]:
    """Each whole formula in a table, a list, a matrix or a relation."""
    if isinstance(value, Written) and value.kind not in ("matrix", "row", "relation"):
        yield value
    elif isinstance(value, Written):
        yield from formulas_in(value.parts)
    elif isinstance(value, Mapping | list | tuple):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from formulas_in(entry)
