"""What a paper file says, as it is typed there."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from lassa.errors import InputError
from lassa.formulas import written
from lassa.formulas.ordering import Order
from lassa.formulas.parser import CLAIM_FUNCTIONS, parse_written, parse_written_relations
from lassa.formulas.symbols import Relation
from lassa.formulas.written import Written
from lassa.model import Formulas


def as_typed(value: Any, source: Any = None) -> Any:
    """A parsed value with each formula, relation or matrix as a `Written`, in the order of the text that it came from.

    A value that was changed in Python, or made there, no longer agrees with any text, and gets the usual order.
    """
    if isinstance(value, sp.Expr) and not isinstance(value, sp.MatrixBase):
        typed = _read(str(source)) if isinstance(source, str | int) else None
        return typed if typed and typed.value == value else Order().write(value)
    if isinstance(value, Relation):
        return written.relation(as_typed(value.left), value.op, as_typed(value.right))
    if isinstance(value, sp.MatrixBase):
        rows = zip(value.tolist(), _entries(source, value.rows), strict=True)
        return written.matrix([as_typed(row, texts) for row, texts in rows])
    if isinstance(value, Mapping):
        texts = _entries(list(source.values()) if isinstance(source, Mapping) else None, len(value))
        return {name: as_typed(entry, text) for (name, entry), text in zip(value.items(), texts, strict=True)}
    if not isinstance(value, list | tuple):
        return value
    if value and isinstance(value[0], Relation) and source:
        chains = source if isinstance(source, list) else [source]
        links = tuple(link for chain in chains for link in parse_written_relations(chain, CLAIM_FUNCTIONS))
        if [link.value for link in links] == list(value):
            return links
    return tuple(map(as_typed, value, _entries(source, len(value))))


def typed_table(formulas: Formulas, texts: Mapping[sp.Symbol, str]) -> dict[sp.Symbol, Written]:
    """A model's equations or definitions, or a claim's abbreviations, as typed."""
    return {name: as_typed(formula, texts.get(name)) for name, formula in formulas.items()}


def _entries(source: Any, count: int) -> list[Any]:
    """The text of each of so many entries. A single one may stand without the brackets of its list."""
    entries = source if isinstance(source, list) else [source]
    return entries if len(entries) == count else [None] * count


def _read(text: str) -> Written | None:
    try:
        return parse_written(text, CLAIM_FUNCTIONS)
    except InputError:
        return None
