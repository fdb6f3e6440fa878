"""The one walk through a formula, the one walk through a value that holds formulas, and the one measure of size."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

import sympy as sp

from lassa.formulas.symbols import Relation, free_symbols

T = TypeVar("T")
_NEW: Any = object()


def fold(expression: sp.Basic, combine: Callable[[Any, list[T]], T], known: dict[Any, T] | None = None) -> T:
    """`combine(part, results for its arguments)` for each part, from the leaves up. A repeated part is done once.

    `known` holds results that are given beforehand, and gains the new ones.

    >>> x, y = sp.symbols("x y")
    >>> fold(x * (y + 1), lambda part, depths: 1 + max(depths, default=0))
    3
    """
    results = {} if known is None else known
    result = results.get(expression, _NEW)
    if result is _NEW:
        inner = []  # a comprehension would cost one more call for every part
        for part in expression.args:
            inner.append(fold(part, combine, results))
        result = results[expression] = combine(expression, inner)
    return result


def size(expression: sp.Basic) -> int:
    """How many symbols and numbers it takes to write an expression, not counting a minus sign.

    >>> x, y = sp.symbols("x y")
    >>> size(x - y), size(x / y), size(x**2)
    (2, 2, 2)
    """
    if expression.args:
        return sum(map(size, expression.args))
    return 0 if expression is sp.S.NegativeOne else 1


def mapped(value: Any, change: Callable[[sp.Expr], Any]) -> Any:
    """A formula, relation, table, list or matrix with each formula in it changed. Keys and words stay as they are."""
    if isinstance(value, Relation):
        return Relation(change(value.left), value.op, change(value.right))
    if isinstance(value, Mapping):
        return {name: mapped(entry, change) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return tuple(mapped(entry, change) for entry in value)
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(change)
    return change(value) if isinstance(value, sp.Expr) else value


def formulas_in(value: Any, keys: bool = False) -> Iterator[sp.Expr]:
    """Each formula that `mapped` would change, and with `keys` the names that are keys of a table too."""
    if isinstance(value, Relation):
        yield from (value.left, value.right)
    elif isinstance(value, Mapping):
        yield from formulas_in([*value, *value.values()] if keys else [*value.values()], keys)
    elif isinstance(value, list | tuple | sp.MatrixBase):
        for entry in value:
            yield from formulas_in(entry, keys)
    elif isinstance(value, sp.Expr):
        yield value


def symbols_in(value: Any, keys: bool = False) -> set[sp.Symbol]:
    return {name for formula in formulas_in(value, keys) for name in free_symbols(formula)}
