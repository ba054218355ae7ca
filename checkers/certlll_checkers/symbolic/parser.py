"""Users' text as expressions and comparisons. Nothing here evaluates it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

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
}
_SPELLINGS |= {"ln": "log", "π": "pi"}
_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_Α-ωϑϕϵℓµ][A-Za-z0-9_Α-ωϑϕϵℓµ]*|\*\*|[<>=]=|\S"
)
_RELATIONS = ("<", "<=", "==", ">=", ">")
_CONSTANTS = {"e": make("exp", ONE), "pi": make("pi")}
_FUNCTIONS: dict[str, tuple[int | None, Callable[..., Expr]]] = {
    **{
        op: (ARITY[op], lambda *args, op=op: make(op, *args))
        for op in ARITY
        if op not in ("add", "mul", "pow", "pi")
    },
    "sqrt": (1, lambda x: x ** Fraction(1, 2)),
    "log2": (1, lambda x: log(x) / log(number(2))),
}


class SyntaxProblem(ValueError):
    def __init__(self, text: str, position: int, cause: str) -> None:
        start = max(0, position - 60)
        shown = "".join(c if c.isprintable() else " " for c in text[start : position + 40])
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
    return (
        text.isidentifier()
        and _TOKEN.fullmatch(text) is not None
        and _TOKEN.fullmatch(text * 2) is not None
        and not reserved
    )


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Expr]) -> None:
        self._text, self._names, self._depth = text, {**_CONSTANTS, **names}, 0
        found = [(_SPELLINGS.get(match[0], match[0]), match.start()) for match in _TOKEN.finditer(text)]
        self._tokens = [("", len(text.rstrip())), *reversed(found)]

    @property
    def token(self) -> str:
        return self._tokens[-1][0]

    def problem(self, cause: str) -> SyntaxProblem:
        return SyntaxProblem(self._text, self._tokens[-1][1], cause)

    def take(self, *options: str) -> str | None:
        return self._tokens.pop()[0] if self.token in options else None

    def expect(self, token: str, wanted: str) -> None:
        if self.token != token:
            hint = ". Write * for a product" if self.token[:1].isalnum() or self.token == "(" else ""
            hint = {"=": ". Write == for equality", "!": ". Write factorial(n)"}.get(self.token, hint)
            raise self.problem(f"expected {wanted}{hint}")
        if token:
            self._tokens.pop()

    def sum(self) -> Expr:
        terms = [self._product()]
        while sign := self.take("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        return add(*terms)

    def _product(self) -> Expr:
        factors = [self._power()]
        while sign := self.take("*", "/"):
            factor = self._power()
            exact = factor.op == "num" and factor.value != 0
            factors.append(factor if sign == "*" else number(1 / factor.value) if exact else factor**-1)
        return mul(*factors)

    def _power(self) -> Expr:
        """A sign binds less tightly than ^, and ^ groups from the right."""
        if (depth := self._depth + 1) > limits.EXPRESSION_DEPTH // 2:
            raise self.problem("the expression is nested too deeply")
        self._depth = depth
        if sign := self.take("+", "-"):
            result = self._power() if sign == "+" else -self._power()
        else:
            result = self._atom()
            result = result ** self._power() if self.take("^") else result
        self._depth -= 1
        return result

    def _atom(self) -> Expr:
        token = self.token
        if self.take("("):
            inner = self.sum()
            self.expect(")", "an operator or ')'")
            return inner
        if token in _FUNCTIONS:
            return self._call()
        if token in self._names:
            return self._names[self._tokens.pop()[0]]
        if re.fullmatch(r"[2-9]e[-+][12]", token):
            raise self.problem(
                f"write {token[0]}*10^{token[2:]} or {token[0]}*e {token[2]} {token[3]}, whichever is meant"
            )
        if token.isidentifier():
            raise self.problem(f"unknown name. The names here are {', '.join([*self._names, *_FUNCTIONS])}")
        if not token.lstrip(".")[:1].isdecimal():
            raise self.problem("expected a number, a name or '('")
        try:
            value = parse_rational(token)
        except ValueError as error:
            raise self.problem(str(error)) from None
        self._tokens.pop()
        return number(value)

    def _call(self) -> Expr:
        name = self._tokens.pop()[0]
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
        left, found = self.sum(), []
        while relation := self.take(*_RELATIONS):
            right = self.sum()
            flipped = relation.replace("<", ">")
            found.append(
                Comparison(left, relation, right) if flipped == relation else Comparison(right, flipped, left)
            )
            left = right
        if not found:
            self.expect("<", "an operator, or a comparison such as <=")
        return found


def parse_expression(text: str, names: Mapping[str, Expr]) -> Expr:
    parser = _Parser(text, names)
    try:
        result = parser.sum()
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect("", "an operator")
    return result


def parse_chain(text: str, names: Mapping[str, Expr]) -> list[Comparison]:
    parser = _Parser(text, names)
    try:
        result = parser.chain()
        _ = [comparison.difference for comparison in result]
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect("", "an operator")
    return result
