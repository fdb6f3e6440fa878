"""An immutable ODE model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Any

import sympy as sp

from lassa.errors import InputError
from lassa.formulas.parser import parse
from lassa.formulas.symbols import TIME, Relation, names_in, symbol
from lassa.formulas.walking import size
from lassa.kernel.system import System
from lassa.search.domain import Domain

Formulas = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """The system d(state)/dt = equations[state], with what a paper file says about it.

    `equations` keeps the paper's abbreviations, and `rhs` has them written out. Values are exact.
    """

    equations: Formulas
    infected: tuple[sp.Symbol, ...]
    definitions: Formulas = field(default_factory=dict)
    values: Formulas = field(default_factory=dict)
    initial: Formulas = field(default_factory=dict)
    ranges: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]] = field(default_factory=dict)
    assume: tuple[Relation, ...] = ()
    disease_free: Formulas = field(default_factory=dict)
    new_infections: Formulas = field(default_factory=dict)
    title: str = ""
    reading: str = "printed"
    typed: Mapping[sp.Symbol, str] = field(default_factory=dict)  # the text of each equation and definition
    t_is_time: bool = False  # otherwise a t in the equations is a state or a parameter like any other

    def __post_init__(self) -> None:
        for part in fields(self):
            if isinstance(table := getattr(self, part.name), Mapping):
                object.__setattr__(self, part.name, MappingProxyType(dict(table)))

    def __repr__(self) -> str:
        return f"<Model {self.title!r}, reading {self.reading!r}: {', '.join(s.name for s in self.states)}>"

    @cached_property
    def states(self) -> tuple[sp.Symbol, ...]:
        return tuple(self.equations)

    @cached_property
    def uninfected(self) -> tuple[sp.Symbol, ...]:
        return tuple(state for state in self.states if state not in self.infected)

    @cached_property
    def rhs(self) -> Formulas:
        """Each state's derivative in states and parameters alone."""
        return MappingProxyType({state: self.expand(rate) for state, rate in self.equations.items()})

    @cached_property
    def time(self) -> sp.Symbol | None:
        """The symbol of time if the equations depend on it, and None if the model is autonomous."""
        if self.t_is_time and any(rate.has(TIME) for rate in self.rhs.values()):
            return TIME
        return None

    @cached_property
    def _variables(self) -> frozenset[sp.Symbol]:
        """The names that change along a solution."""
        return frozenset((*self.states, TIME) if self.t_is_time else self.states)

    @cached_property
    def system(self) -> System:
        """The equations as the kernel takes them. In claims t is time, unless it is a state or a parameter."""
        taken = TIME in self.states or TIME in self.parameters
        return System(self.rhs, self.infected, None if taken else TIME)

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """Every name of the equations and of the given disease-free state but the states and time, alphabetically."""
        formulas = [*self.rhs.values(), *map(self.expand, self.disease_free.values())]
        return tuple(name for name in names_in(*formulas) if name not in self._variables)

    @cached_property
    def domain(self) -> Domain:
        """Where claims are judged: parameters within their ranges and assumptions, states and time non-negative."""
        ranges = {name: bounds for name, bounds in self.ranges.items() if name not in self._written_out}
        assumed = [Relation(self.expand(r.left), r.op, self.expand(r.right)) for r in self.assume]
        assumed = [r for r in assumed if r.op != "=" or r.left != r.right]
        for name, (low, high) in (dict.fromkeys(self.pinned, (sp.S.Zero, sp.oo)) | dict(self.ranges)).items():
            if name in self._written_out and not (name in self.pinned and self.pinned[name].is_number):
                if low.is_finite:
                    assumed.append(Relation(self.expand(name), ">", low))
                if high.is_finite:
                    assumed.append(Relation(self.expand(name), "<", high))
        return Domain(ranges, self._variables, tuple(assumed))

    @cached_property
    def pinned(self) -> Formulas:
        """The parameters that an assumption such as `b = mu` or `omega = 0` fixes. They too are written out."""
        pinned: dict[sp.Symbol, sp.Expr] = {}
        for r in self.assume:
            if r.op == "=" and r.left.is_Symbol and r.left not in {*self._variables, *self.definitions, *pinned}:
                meaning = r.right.xreplace(write_out({**self.definitions, **pinned}))
                if not meaning.has(r.left, *self._variables):
                    pinned[r.left] = meaning
        return write_out(pinned)

    @cached_property
    def _written_out(self) -> dict[sp.Symbol, sp.Expr]:
        return write_out({**self.definitions, **self.pinned})

    def expand(self, expression: Any) -> Any:
        """An expression or matrix with the abbreviations written out. Nothing is multiplied out."""
        return expression.xreplace(self._written_out)

    def abbreviate(self, expression: Any) -> Any:
        """An expression or matrix with the paper's abbreviations put back where they fit exactly."""
        if isinstance(expression, sp.Max | sp.Min) and expression not in self._written_out.values():
            return expression.func(*map(self.abbreviate, expression.args), evaluate=False)  # or sympy compares them
        long_first = sorted(self._written_out.items(), key=lambda pair: -size(pair[1]))
        present = expression.free_symbols
        for name, meaning in long_first:
            needed = meaning.free_symbols
            if meaning.is_Atom or not needed or not needed <= present or name in self.pinned:
                continue
            shorter = expression.xreplace({meaning: name, -meaning: -name})
            if meaning.is_Mul and _has_factors(shorter, meaning):
                shorter = min(shorter, shorter.subs(meaning, name), key=size)
            expression = shorter
        return expression

    def parse(self, text: str) -> sp.Expr:
        """A formula in the file's syntax, with the abbreviations written out."""
        return self.expand(parse(text))

    def rate(self, quantity: sp.Expr | str) -> sp.Expr:
        """The time derivative along solutions of a function of the states, and of `self.time` if there is one."""
        formula = self.parse(quantity) if isinstance(quantity, str) else self.expand(quantity)
        moving = formula.free_symbols
        terms = [formula.diff(state) * self.rhs[state] for state in self.states if state in moving]
        if self.time is not None:
            terms.append(formula.diff(self.time))
        return sp.Add(*terms)

    def with_values(self, changes: Mapping[Any, Any] | None = None, /, **named: Any) -> "Model":
        """The same model with some parameter values or initial states replaced. Decimals are read exactly."""
        values, initial = dict(self.values), dict(self.initial)
        for key, number in {**(changes or {}), **named}.items():
            name = symbol(str(key))
            if name not in self.states and name not in self.parameters and name not in values:
                known = ", ".join(s.name for s in (*self.parameters, *self.states))
                raise InputError(f"{name} is no parameter or state of this model; it has {known}")
            value = sp.sympify(number, strict=True) if isinstance(number, sp.Basic) else parse(str(number))
            if value.free_symbols or not value.is_real:
                raise InputError(f"{name} = {number}: the value must be a real number")
            (initial if name in self.states else values)[name] = value
        return replace(self, values=values, initial=initial)

    def require_values(self, *expressions: sp.Basic) -> Formulas:
        """The parameter values, after making sure that they cover these expressions."""
        missing = [s.name for s in names_in(*expressions) if s not in self.values and s not in self._variables]
        if missing:
            raise InputError(f"values: no value is given for {', '.join(missing)}")
        return self.values


def _has_factors(expression: sp.Basic, product: sp.Expr) -> bool:
    """Whether some product within an expression has each factor of another, to whatever power."""
    wanted = {factor.as_base_exp()[0] for factor in product.args if not factor.is_number}
    return any(wanted <= {factor.as_base_exp()[0] for factor in part.args} for part in expression.atoms(sp.Mul))


def write_out(definitions: Formulas) -> dict[sp.Symbol, sp.Expr]:
    """Each definition in terms of undefined names alone."""
    done: dict[sp.Symbol, sp.Expr] = {}
    uses = {name: meaning.free_symbols & definitions.keys() for name, meaning in definitions.items()}
    try:
        for name in TopologicalSorter(uses).static_order():
            done[name] = definitions[name].xreplace(done)
    except CycleError as error:
        circle = " -> ".join(name.name for name in reversed(error.args[1]))
        raise InputError(f"definitions: circular definition: {circle}") from None
    return {name: done[name] for name in definitions}
