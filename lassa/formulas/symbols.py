"""Symbols and relations, made in one place."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp


def symbol(name: str) -> sp.Symbol:
    """The symbol of a name.

    It carries no sympy assumptions, so it equals the `sympy.Symbol(name)` of a reader's own code, and sympy never
    simplifies on a sign that the paper does not grant. What is known of signs lives in a `Domain`.
    """
    return sp.Symbol(name)


TIME = symbol("t")


def names_in(*expressions: sp.Basic) -> list[sp.Symbol]:
    """The free symbols of some expressions, in alphabetical order so that results repeat."""
    return sorted(set().union(*map(free_symbols, expressions)), key=lambda s: s.name)


@lru_cache(maxsize=16384)
def free_symbols(expression: sp.Basic) -> frozenset[sp.Symbol]:
    """sympy's `free_symbols`, remembered part by part."""
    if isinstance(expression, sp.Add | sp.Mul | sp.Pow):
        return frozenset().union(*map(free_symbols, expression.args))
    return frozenset(expression.free_symbols)


@dataclass(frozen=True)
class Relation:
    """`left op right`, where op is one of = < <= > >=. Unlike sympy's relations it never collapses to a boolean."""

    left: sp.Expr
    op: str
    right: sp.Expr

    @cached_property
    def margin(self) -> sp.Expr:
        """What the relation says is positive, non-negative or zero."""
        if self.right is sp.S.Zero and self.op not in ("<", "<="):
            return self.left
        return self.right - self.left if self.op in ("<", "<=") else self.left - self.right

    @property
    def strict(self) -> bool:
        return self.op in ("<", ">")

    def at(self, point: Mapping[sp.Symbol, sp.Expr]) -> "Relation":
        return Relation(self.left.xreplace(point), self.op, self.right.xreplace(point))


def positive(expression: sp.Expr) -> Relation:
    return Relation(sp.sympify(expression, strict=True), ">", sp.S.Zero)


def nonnegative(expression: sp.Expr) -> Relation:
    return Relation(sp.sympify(expression, strict=True), ">=", sp.S.Zero)


def vanishes(expression: sp.Expr) -> Relation:
    return Relation(expression, "=", sp.S.Zero)
