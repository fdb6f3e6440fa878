"""Formulas from text, by recursive descent. The text is never evaluated, and every name is a plain symbol.

relations = sum (("=" | "<" | "<=" | ">" | ">=") sum)+
sum       = product (("+" | "-") product)*
product   = sign* power (("*" | "/") sign* power)*
power     = atom [("^" | "**") sign* power]
atom      = number | name | function "(" sum ("," sum)* ")" | "(" sum ")" | "[" sum "]"
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp

from lassa.errors import InputError
from lassa.formulas.limits import MAX_DIGITS, MAX_LENGTH, MAX_NESTING, TOO_LONG, build
from lassa.formulas.symbols import Relation, symbol
from lassa.formulas.typography import plain
from lassa.formulas.written import CLOSING, Written, bracket, negative, relation

# A function's name -> what builds it from its arguments, and how many it takes (None for any number).
Functions = Mapping[str, tuple[Callable[[list[sp.Expr]], sp.Expr], int | None]]

FUNCTIONS: Functions = {
    "sqrt": (lambda parts: build(sp.Pow, [parts[0], sp.S.Half]), 1),
    "exp": (partial(build, sp.exp), 1),
    "log": (partial(build, sp.log), 1),
    "max": (partial(build, sp.Max), None),
    "min": (partial(build, sp.Min), None),
    "sin": (partial(build, sp.sin), 1),
    "cos": (partial(build, sp.cos), 1),
    "tanh": (partial(build, sp.tanh), 1),
}
RESERVED = ("sqrt", "exp", "log", "max", "min")  # any other function's name is a plain name unless it is called
CLAIM_FUNCTIONS: Functions = {
    **FUNCTIONS,
    **{name: (partial(build, sp.Function(name)), n) for name, n in {"ddt": 1, "diff": 2, "det": 1, "trace": 1}.items()},
}

NAME = r"[A-Za-z][A-Za-z0-9_]*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>\*\*|[<>=]=|[-+*/^()\[\],<>=])|(?P<other>\S)")
_RELATIONS = ("=", "==", "<", "<=", ">", ">=")
LATEX = r"this looks like LaTeX: write beta_1 for \beta_{1}, (a)/(b) for \frac{a}{b}, and x^(2) for x^{2}"
_HINTS = {
    **dict.fromkeys("\\${}", LATEX),
    **dict.fromkeys("'′", "a prime cannot be part of a name: write S_prime, or the derivative's own formula"),
    "%": "write a percentage as a fraction, such as 0.05 for 5%",
    "√": "write a root as sqrt(x)",
    "|": "write |x| as max(x, -x)",
    "_": "a name starts with a letter",
    **dict.fromkeys("ÂÃÎÏâ", "the file was once opened in the wrong encoding: type this character again"),
    "ß": "for the Greek letter write beta",
    "?": "a character may have been lost when the file was saved: type it again, and save as UTF-8",
}
_OTHER_NAMES = {
    "ln": "log(x)",
    "log2": "log(x)/log(2)",
    "log10": "log(x)/log(10)",
    "abs": "max(x, -x)",
    "pow": "x^y",
    "power": "x^y",
    "cbrt": "x^(1/3)",
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "coth": "1/tanh(x)",
    "sech": "2/(exp(x) + exp(-x))",
    "csch": "2/(exp(x) - exp(-x))",
    "sigmoid": "1/(1 + exp(-x))",
    "logistic": "1/(1 + exp(-x))",
    "expit": "1/(1 + exp(-x))",
}
_SWITCHES = ("heaviside", "step", "sign", "sgn", "piecewise", "if", "ifelse")
_LACKING = ("floor", "ceil", "round", "mod", "erf", "asin", "acos", "atan", "arcsin", "arccos", "arctan", "sum", "int")
KNOWN_ELSEWHERE = (*_OTHER_NAMES, *_SWITCHES, *_LACKING)  # functions of other languages, which formulas do not have


def parse(text: str, functions: Functions = FUNCTIONS) -> sp.Expr:
    """The formula that a text stands for. Decimals are exact.

    >>> parse("0.1*β₁*S^2 - lambda*I")
    -I*lambda + S**2*beta_1/10
    """
    return parse_written(text, functions).value


def parse_written(text: str, functions: Functions = FUNCTIONS) -> Written:
    """The same formula, with its terms, factors and brackets as they are typed."""
    return _parse_written(text, tuple(functions.items()))


@lru_cache(maxsize=4096)
def _parse_written(text: str, functions: tuple) -> Written:
    with _reading(text, dict(functions)) as reader:
        return reader.sum()


def parse_relations(text: str, functions: Functions = FUNCTIONS) -> list[Relation]:
    """The links of a chain such as "0 <= a < b"."""
    return [link.value for link in parse_written_relations(text, functions)]


def parse_written_relations(text: str, functions: Functions = FUNCTIONS) -> list[Written]:
    with _reading(text, functions) as reader:
        left, links = reader.sum(), []
        while op := reader.take(*_RELATIONS):
            right = reader.sum()
            links.append(relation(left, "=" if op == "==" else op, right))
            left = right
        if not links and reader.next.kind == "end":
            raise InputError("a relation needs one of = < <= > >= between two formulas")
        return links


def parse_name(text: str) -> sp.Symbol:
    """The symbol that a text names, such as beta_1 for "β₁"."""
    name = plain(text).strip()
    if name in RESERVED:
        raise InputError(f"{name} is a function, so it cannot be a name")
    if not re.fullmatch(NAME, name):
        hint = LATEX if re.search(r"[\\${}]", name) else "a name is a letter, then letters, digits or _"
        raise InputError(f"{excerpt(text)} is not a name; {hint}")
    return symbol(name)


def function_advice(name: str) -> str:
    """What to write for one of `FUNCTIONS` or `KNOWN_ELSEWHERE`, in capitals or not."""
    word = name.lower()
    if word in _SWITCHES:
        return "for a switch at x = 0 write (1 + tanh(k*x))/2, with a large k"
    if word in _LACKING:
        return f"write its formula with {', '.join(FUNCTIONS)}"
    return f"write {_OTHER_NAMES.get(word, f'{word}(x)')}"


def excerpt(text: str, at: int = 0) -> str:
    """The part of a text around one place, quoted, and fit for one line of a terminal."""
    start = max(0, min(at - 35, len(text) - 70))
    part = "".join(c if c.isprintable() else " " for c in text[start : start + 70])
    return f'"{"..." if start else ""}{part}{"..." if start + 70 < len(text) else ""}"'


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


class _Reader:
    """A position in the tokens of a formula. Each rule of the grammar is a method."""

    def __init__(self, text: str, functions: Functions) -> None:
        self.tokens = [_Token(str(m.lastgroup), m[0], m.start()) for m in _TOKEN.finditer(text)]
        self.tokens.append(_Token("end", "", len(text)))
        self.functions, self.at, self.depth = functions, 0, 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self, *texts: str) -> str:
        if self.next.text not in texts:
            return ""
        self.at += 1
        return self.tokens[self.at - 1].text

    def sum(self) -> Written:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return _joined("sum", sp.Add, terms)

    def product(self) -> Written:
        is_negative, factors = self.minus(), [self.power()]
        while op := self.take("*", "/"):
            if op == "*" and self.next.text in ("+", "-") and self.starred():
                name = self.tokens[self.at - 2].text
                raise InputError(
                    f"for a starred name write {name}_star, and for a product {name}*({self.next.text}...)"
                )
            factor = self.signed_power()
            if op == "/":
                factor = Written("over", build(sp.Pow, [factor.value, sp.S.NegativeOne]), (factor,))
            factors.append(factor)
        unsigned = _joined("product", sp.Mul, factors)
        return negative(unsigned) if is_negative else unsigned

    def starred(self) -> bool:
        """Whether the * just read may be the star of an equilibrium, as in S* - I."""
        before, star = self.tokens[self.at - 2 : self.at]
        return before.kind == "name" and before.start + len(before.text) == star.start < self.next.start - 1

    def minus(self) -> bool:
        """Read any signs, and say whether they come to a minus."""
        signs = []
        while sign := self.take("+", "-"):
            signs.append(sign)
        return signs.count("-") % 2 == 1

    def signed_power(self) -> Written:
        return bracket(negative(self.power())) if self.minus() else self.power()

    def power(self) -> Written:
        if self.depth > MAX_NESTING:
            raise InputError(f"brackets and powers pass the nesting limit of {MAX_NESTING}")
        self.depth += 1
        result = self.atom()
        if self.take("^", "**"):
            exponent = self.signed_power()
            result = Written("power", build(sp.Pow, [result.value, exponent.value]), (result, exponent))
        self.depth -= 1
        return result

    def atom(self) -> Written:
        kind, text, _ = self.next
        if kind not in ("number", "name") and text not in CLOSING:
            raise InputError(self.missing_operand())
        self.at += 1
        if kind == "number":
            return Written("number", _number(text), word=text)
        if text in CLOSING:
            inside = self.sum()
            self.close(text)
            return bracket(inside, text)
        if text in self.functions and (opening := self.take(*CLOSING)):
            return self.call(text, opening)
        if text in RESERVED:
            raise InputError(f"{text} is a function and needs brackets, as in {text}(x)")
        return Written("name", symbol(text), word=text)

    def call(self, name: str, opening: str) -> Written:
        function, count = self.functions[name]
        parts = [self.sum()]
        while self.next.text == "," and not (len(parts) == count and self.decimal_comma()):
            self.at += 1
            parts.append(self.sum())
        self.close(opening)
        if count not in (None, len(parts)):
            raise InputError(f"{name} takes {'one argument' if count == 1 else 'two arguments'}, not {len(parts)}")
        if name == "diff" and not parts[1].value.is_Symbol:
            raise InputError("the second argument of diff must be a name")
        return Written("call", function([part.value for part in parts]), tuple(parts), name)

    def close(self, opening: str) -> None:
        if self.next.kind == "end":
            raise InputError(f"a bracket {opening} is never closed: add {CLOSING[opening]}")
        if not self.take(CLOSING[opening]):
            raise InputError(self.missing_operator())

    def decimal_comma(self) -> bool:
        before, comma, after = self.tokens[self.at - 1 : self.at + 2]
        return before.kind == after.kind == "number" and after.start == comma.start + 1

    def missing_operand(self) -> str:
        if self.at == 0:
            return (
                "the formula is empty" if self.next.kind == "end" else f"a formula cannot start with {self.next.text}"
            )
        before = self.tokens[self.at - 1].text
        hint = " (for a starred name such as S*, write S_star)" if before in ("*", "^") else ""
        return f"a name, number or bracket is missing after {before}{hint}"

    def missing_operator(self) -> str:
        """Why the next token cannot follow a complete operand, and the mend."""
        before, (kind, text, _) = self.tokens[self.at - 1], self.next
        if text == "," and self.decimal_comma():
            whole, rest = before.text, self.tokens[self.at + 1].text
            grouped = f", or {whole}{rest} if it marks thousands" if len(rest) == 3 and whole != "0" else ""
            return f"{whole},{rest} has a decimal comma: write {whole}.{rest} with a point{grouped}"
        if text == ",":
            return "a comma may only separate the arguments of a function"
        if text in CLOSING.values():
            return f"a bracket {text} has no partner"
        if text in _RELATIONS:
            return f"a formula is wanted here, not a relation: leave out {text} and one of its sides"
        if before.kind == "name" and before.text.lower() in (*FUNCTIONS, *KNOWN_ELSEWHERE):
            if text in CLOSING:
                return self.unknown_function(before.text)
            return f"a function needs brackets, as in {before.text}(x); after a parameter, * is missing"
        if text in CLOSING and (name := self.raised_function()):
            return f"a power of {name} goes after its argument, as in {name}(x)^2"
        if before.kind == kind == "number":
            return f"two numbers stand side by side: write one number, or {before.text}*{text}"
        if before.kind == "name" and text == "(":
            return self.unknown_function(before.text)
        return f"* is missing between {before.text} and {text}: write {before.text}*{text}"

    def raised_function(self) -> str:
        """The function in sin^2(x), if the next token is that bracket."""
        before = [token.text for token in self.tokens[max(self.at - 5, 0) : self.at]]
        found = re.search(r"(\w+) (?:\^|\*\*) (?:\d+|\( \d+ \))$", " ".join(before))
        return found[1] if found and found[1].lower() in (*FUNCTIONS, *KNOWN_ELSEWHERE) else ""

    def unknown_function(self, name: str) -> str:
        """What to write for name(...). Advising a product alone could turn a function into a parameter."""
        if name.lower() in (*FUNCTIONS, *KNOWN_ELSEWHERE):
            return f"there is no function {name}: {function_advice(name)}"
        if name in CLAIM_FUNCTIONS:
            return f"{name}() can be used only in claims; for a product write {name}*(...)"
        if [token.text for token in self.tokens[self.at + 1 : self.at + 3]] == ["t", ")"]:
            return (
                f"write {name} for {name}(t), or {name}*t for a product; a rate that changes with time "
                'needs its formula in [definitions], and time = "t"'
            )
        return (
            f"* is missing after {name}: write {name}*(...) for a product, but if {name} is a function, write out "
            f"its formula; the only functions are {', '.join(self.functions)}"
        )


def _joined(kind: str, operation: type, parts: list[Written]) -> Written:
    if len(parts) == 1:
        return parts[0]
    return Written(kind, build(operation, [part.value for part in parts]), tuple(parts))


@contextmanager
def _reading(text: str, functions: Functions) -> Iterator[_Reader]:
    """A reader that must reach the end of the text. Its errors quote the place."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}")
    text = plain(text)
    reader = _Reader(text, functions)
    try:
        for at, (kind, character, _) in enumerate(reader.tokens):
            if kind == "other":
                reader.at = at
                shown = character if character.isascii() and character.isprintable() else _describe(character)
                raise InputError(_HINTS.get(character, f"the character {shown} has no meaning in a formula"))
        yield reader
        if reader.next.kind != "end":
            raise InputError(reader.missing_operator())
    except InputError as error:
        raise InputError(f"{error}, in {excerpt(text, reader.next.start)}" if text.strip() else error) from None


def _describe(character: str) -> str:
    return f"U+{ord(character):04X} ({unicodedata.name(character, 'unnamed').lower()})"


def _number(text: str) -> sp.Rational:
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 6 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS + 1:
        raise InputError(TOO_LONG)
    return sp.Rational(*Fraction(text).as_integer_ratio())
