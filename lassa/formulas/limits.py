"""Limits on formulas. sympy evaluates as it builds, so 9^9^9^9 has to be refused before it is built."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from lassa.errors import InputError
from lassa.formulas.symbols import free_symbols
from lassa.formulas.walking import fold

MAX_LENGTH = 20_000  # characters of one formula
MAX_NESTING = 40  # brackets and powers inside one another
MAX_EXPONENT = 1_000
MAX_DIGITS = 400  # of a numerator or denominator
MAX_SIZE = 20_000  # names, numbers and operations of one formula with its definitions written out
MAX_DEPTH = 100  # operations inside one another, likewise

_MAX_BITS = (10**MAX_DIGITS).bit_length()
_MAX_ROOT_BITS = 60_000
TOO_LONG = f"a number would have more than {MAX_DIGITS} digits, which is the limit"


def build(operation: Any, parts: Sequence[sp.Expr]) -> sp.Expr:
    """`operation(*parts)`, unless it would be enormous, undefined or not real."""
    if operation is sp.Pow:
        _check_power(*parts)
    elif operation is sp.exp:
        _check_power(sp.E, *parts)
    elif operation is sp.log and parts[0].is_number and not parts[0].is_positive:
        raise InputError("the logarithm of a number that is not positive is undefined")
    elif operation in (sp.Max, sp.Min) and not all(part.is_Rational for part in parts):
        return operation(*parts, evaluate=False)  # or sympy compares every pair, slowly and in vain
    built = operation(*parts)
    for part in (built, *built.args):
        if part.is_Rational and _bits(part) > _MAX_BITS:
            raise InputError(TOO_LONG)
        if part.is_Pow:  # (x^1000)^1000 has become one power
            _check_exponent(part.exp)
    return built


def _bits(number: sp.Rational) -> int:
    return max(abs(number.p), number.q).bit_length()


def _check_exponent(exponent: sp.Expr) -> None:
    if exponent.is_Integer and abs(exponent.p) <= MAX_EXPONENT:
        return
    for term in sp.Add.make_args(exponent):
        constant = term.as_independent(*term.free_symbols, as_Add=False)[0]
        if (term.is_number or term.has(sp.log)) and constant.is_number and abs(constant.evalf(5)) > MAX_EXPONENT:
            raise InputError(f"an exponent is beyond the limit of {MAX_EXPONENT}")


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    _check_exponent(exponent)
    if base == 0 and exponent.is_negative:
        raise InputError("there is a division by zero")
    if base.is_number and exponent.is_number and not exponent.is_Integer and base.is_negative:
        raise InputError("a root of a negative number is not real")
    for factor in sp.Mul.make_args(base):
        inner, power = factor.as_base_exp()
        if inner is sp.E:
            for term in sp.Add.make_args(power * exponent):  # exp(c*log(b)) becomes b^c
                _check_exponent(term)
                for logarithm in term.atoms(sp.log):
                    _check_power(logarithm.args[0], term.as_coeff_Mul()[0])
        elif inner.is_Rational and abs(inner) != 1 and (total := power * exponent).is_Rational:
            if (_bits(inner) - 1) * abs(total) > _MAX_BITS:
                raise InputError(TOO_LONG)
            if _bits(inner) * total.q > _MAX_ROOT_BITS:
                raise InputError("a number is raised to a power with too many digits: round it, or give it a name")


def substitute(expression: sp.Expr, meanings: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`expression.xreplace(meanings)`, within the limits.

    Ten short definitions, each using the one before ten times, can stand for a formula that no memory holds.
    """
    if meanings.keys().isdisjoint(free_symbols(expression)):
        return expression
    measured: dict[sp.Expr, tuple[int, int]] = {}

    def rebuild(part: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
        if tuple(arguments) == part.args:
            return meanings.get(part, part)
        count, depth = _measure(part, [fold(argument, _measure, measured) for argument in arguments])
        if count - 1 > MAX_SIZE:
            raise InputError(f"with its definitions written out, the formula passes the limit of {MAX_SIZE:,} parts")
        if depth - 1 > MAX_DEPTH:
            raise InputError(f"with its definitions written out, the formula passes the nesting limit of {MAX_DEPTH}")
        return build(part.func, arguments)

    return fold(expression, rebuild)


def _measure(part: sp.Expr, inner: list[tuple[int, int]]) -> tuple[int, int]:
    """How many parts a formula has, and how deeply they are nested, from the same for its arguments."""
    return 1 + sum(count for count, _ in inner), 1 + max((depth for _, depth in inner), default=0)
