"""Users' text as expressions and comparisons. Nothing here evaluates it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from .. import limits
from ..errors import Undecided
from ..rationals import parse_rational
from .expression import ARITY, ONE, Expr, add, log, make, mul, number

_SPELLINGS = {
    "≤": "<=",
    "≥": ">=",
    "⩽": "<=",
    "⩾": ">=",
    "−": "-",
    "–": "-",
    "·": "*",
    "⋅": "*",
    "×": "*",
    "**": "^",
    "ln": "log",
    "π": "pi",
}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = r"[A-Za-z_Α-ωϑϕϵℓµ][A-Za-z0-9_Α-ωϑϕϵℓµ]*"
_TOKEN = re.compile(rf"{_NUMBER}|{_NAME}|\*\*|[<>=]=|\S")
_AMBIGUOUS_NUMBER = re.compile(r"[2-9]e[-+][12]")  # 2e-1 may be meant as 2*e - 1
_END = ""
_RELATIONS = ("<", "<=", "==", ">=", ">")
_HINTS = {"=": ". Write == for equality", "!": ". Write factorial(n)"}
_CONSTANTS = {"e": make("exp", ONE), "pi": make("pi")}
_FUNCTIONS: dict[str, tuple[int | None, Callable[..., Expr]]] = {
    **{op: (ARITY[op], partial(make, op)) for op in ARITY if op not in ("add", "mul", "pow", "pi")},
    "sqrt": (1, lambda x: x ** Fraction(1, 2)),
    "log2": (1, lambda x: log(x) / log(number(2))),
}
"""For each name: the number of arguments, and how to make the expression from them."""

# The characters of a text that a message shows around a fault, so that they fit on one line.
_SHOWN_BEFORE = 60
_SHOWN_AFTER = 40


class SyntaxProblem(ValueError):
    """A fault in a text. The message has the cause, the text, and a mark under the place."""

    def __init__(self, text: str, position: int, cause: str) -> None:
        start = max(0, position - _SHOWN_BEFORE)
        shown = "".join(c if c.isprintable() else " " for c in text[start : position + _SHOWN_AFTER])
        super().__init__(f"{cause}\n    {shown}\n    {' ' * (position - start)}^")


@dataclass(frozen=True)
class Comparison:
    """`large` is at least, above, or equal to `small`."""

    large: Expr
    relation: str
    small: Expr

    @property
    def difference(self) -> Expr:
        return self.large - self.small


def is_name(text: str) -> bool:
    """Whether a variable may have this name."""
    reserved = text in _SPELLINGS or text in _CONSTANTS or text in _FUNCTIONS
    return re.fullmatch(_NAME, text) is not None and text.isidentifier() and not reserved


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, names: Mapping[str, Expr]) -> None:
        self._text = text
        self._names = {**_CONSTANTS, **names}
        self._depth = 0
        found = [(_SPELLINGS.get(match[0], match[0]), match.start()) for match in _TOKEN.finditer(text)]
        self._tokens = [(_END, len(text.rstrip())), *reversed(found)]
        """The tokens that are still to be read, each with its position. The next one is the last."""

    @property
    def token(self) -> str:
        """The next token."""
        return self._tokens[-1][0]

    def problem(self, cause: str) -> SyntaxProblem:
        """A fault at the next token."""
        return SyntaxProblem(self._text, self._tokens[-1][1], cause)

    def _advance(self) -> str:
        """Read the next token."""
        return self._tokens.pop()[0]

    def take(self, *options: str) -> str | None:
        """Read the next token if it is one of the options."""
        return self._advance() if self.token in options else None

    def expect(self, token: str, wanted: str) -> None:
        """Read a token that must come next. `wanted` says in words what could stand here."""
        if self.token != token:
            starts_factor = self.token[:1].isalnum() or self.token == "("
            hint = ". Write * for a product" if starts_factor else _HINTS.get(self.token, "")
            raise self.problem(f"expected {wanted}{hint}")
        if token != _END:
            self._advance()

    def sum(self) -> Expr:
        terms = [self._product()]
        while sign := self.take("+", "-"):
            term = self._product()
            terms.append(term if sign == "+" else -term)
        return add(*terms)

    def _product(self) -> Expr:
        factors = [self._power()]
        while operator := self.take("*", "/"):
            factor = self._power()
            if operator == "*":
                factors.append(factor)
            elif factor.op == "num" and factor.value != 0:
                factors.append(number(1 / factor.value))
            else:
                factors.append(factor**-1)
        return mul(*factors)

    def _power(self) -> Expr:
        """A sign binds less tightly than ^, and ^ groups from the right."""
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH // 2:
            raise self.problem("the expression is nested too deeply")
        if self.take("+"):
            result = self._power()
        elif self.take("-"):
            result = -self._power()
        else:
            result = self._atom()
            if self.take("^"):
                result = result ** self._power()
        self._depth -= 1
        return result

    def _atom(self) -> Expr:
        """An expression in parentheses, a call, a name or a number."""
        if self.take("("):
            inner = self.sum()
            self.expect(")", "an operator or ')'")
            return inner
        if self.token in _FUNCTIONS:
            return self._call()
        if self.token in self._names:
            return self._names[self._advance()]
        return self._number()

    def _number(self) -> Expr:
        token = self.token
        if _AMBIGUOUS_NUMBER.fullmatch(token):
            factor, _, sign, digit = list(token)
            raise self.problem(
                f"write {factor}*10^{sign}{digit} or {factor}*e {sign} {digit}, whichever is meant"
            )
        if token.isidentifier():
            raise self.problem(f"unknown name. The names here are {', '.join([*self._names, *_FUNCTIONS])}")
        if not token.lstrip(".")[:1].isdecimal():
            raise self.problem("expected a number, a name or '('")
        try:
            value = parse_rational(token)
        except ValueError as error:
            raise self.problem(str(error)) from None
        self._advance()
        return number(value)

    def _call(self) -> Expr:
        """A function with its arguments. min and max take any number from two, and group from the left."""
        name = self._advance()
        count, build = _FUNCTIONS[name]
        self.expect("(", f"'(' after {name}")
        args = [self.sum()]
        while (name in ("min", "max") or len(args) != count) and self.take(","):
            args.append(self.sum())
            if len(args) == 3:
                args = [build(*args[:2]), args[2]]
        if len(args) != count:
            raise self.problem(f"{name} needs a second argument")
        self.expect(")", "an operator or ')'")
        return build(*args)

    def chain(self) -> list[Comparison]:
        """One comparison or more. Each is turned so that its larger side comes first."""
        found = []
        left = self.sum()
        while relation := self.take(*_RELATIONS):
            right = self.sum()
            if relation.startswith("<"):
                found.append(Comparison(right, relation.replace("<", ">"), left))
            else:
                found.append(Comparison(left, relation, right))
            left = right
        if not found:
            self.expect("<", "an operator, or a comparison such as <=")
        return found


def parse_expression(text: str, names: Mapping[str, Expr]) -> Expr:
    """Read an expression in which each of `names` stands for its value, or raise SyntaxProblem."""
    parser = _Parser(text, names)
    try:
        result = parser.sum()
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect(_END, "an operator")
    return result


def parse_chain(text: str, names: Mapping[str, Expr]) -> list[Comparison]:
    """Read a chain such as `0 < x <= 1` as its comparisons, or raise SyntaxProblem."""
    parser = _Parser(text, names)
    try:
        result = parser.chain()
        for comparison in result:
            _ = comparison.difference  # if it is over a limit, that is a fault of this text
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect(_END, "an operator")
    return result
