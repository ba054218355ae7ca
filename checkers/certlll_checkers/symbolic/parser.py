"""Users' text as expressions and comparisons. Nothing here evaluates it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from .. import limits
from ..errors import Undecided
from ..rationals import parse_rational
from .expression import ARITY, ONE, ZERO, Expr, add, iterated, log, make, mul, number, variable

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
    "≠": "!=",
    "∼": "~",
}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = r"[A-Za-z_Α-ωϑϕϵℓµ][A-Za-z0-9_Α-ωϑϕϵℓµ]*"
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_TOKEN = re.compile(rf"{_NUMBER}|{_NAME}|{_SUPERSCRIPT.pattern}|\*\*|[<>=]=|!=(?!=)|\S")
_AMBIGUOUS_NUMBER = re.compile(r"[2-9]e[-+][12]")  # 2e-1 may be meant as 2*e - 1
_DOUBTFUL_NUMBER = re.compile(r"([1-9][0-9]+)e([-+])([0-9])")  # so may 16e-1, which is still read as a number
_ATTACHED_UNEQUAL = re.compile(r"[\w)}]!=(?!=)")
_LIKE_A_FACTORIAL = re.compile(r"[\w)}]!=\s|(?<![\w^.])[0-9]+!=(?!=)")  # as in n!= 6 and 3!=6
_SPACED_STRICT_UNEQUAL = re.compile(r"(?<=\s)!==")  # "is not equal to" in other languages
_FREE_BRACE = re.compile(r"(?:^|[^\s^*]|(?<!\*)\*)\s*\{")  # one that opens no exponent
_END = ""
_RELATIONS = ("<", "<=", "==", ">=", ">", "!=", "~")
_HINTS = {"=": ". Write == for equality", "!": ". A double factorial is not supported"}
_CONSTANTS = {"e": make("exp", ONE), "pi": make("pi"), "π": make("pi")}
_FUNCTIONS: dict[str, tuple[int | None, Callable[..., Expr]]] = {
    **{op: (ARITY[op], partial(make, op)) for op in ARITY if op not in ("add", "mul", "pow", "pi")},
    "ln": (1, log),
    "sqrt": (1, lambda x: x ** Fraction(1, 2)),
    "log2": (1, lambda x: log(x) / log(number(2))),
}
"""For each name: the number of arguments, and how to make the expression from them."""
_ITERATED = ("sum", "prod")
_INFINITY = ("inf", "∞")
BUILT_IN_FUNCTIONS = frozenset([*_FUNCTIONS, *_ITERATED])
TOLERANCE = "~"
"""The key among the names of the variable that bounds |a/b - 1| in `a ~ b`. Without it, `~` is refused."""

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
class Index:
    """A variable that runs over the integers from `low` to `high`, or from `low` on."""

    name: str
    low: Expr
    high: Expr | None


@dataclass(frozen=True)
class Comparison:
    """`large` is at least, above, or equal to `small`, at each value of any `indices`."""

    large: Expr
    relation: str
    small: Expr
    indices: tuple[Index, ...] = ()

    @property
    def difference(self) -> Expr:
        return self.large - self.small

    def substituted(self, meaning: Mapping[Expr, Expr]) -> "Comparison":
        """The comparison with values for some variables of its two sides."""
        return replace(self, large=self.large.substituted(meaning), small=self.small.substituted(meaning))


@dataclass(frozen=True)
class Function:
    """An abbreviation with arguments. A call stands for `value` with its arguments in the place of `parameters`."""

    parameters: Sequence[Expr]
    value: Expr


Names = Mapping[str, Expr | Function]
"""What a text may mention beside the built-in names. Each hides a built-in one that is spelled alike."""


def is_name(text: str) -> bool:
    """Whether a variable may have this name."""
    return re.fullmatch(_NAME, text) is not None and text.isidentifier()


def unknown_names(text: str, names: Names) -> list[str]:
    """The names in a text that have no meaning, each once."""
    known = {*names, *_CONSTANTS, *BUILT_IN_FUNCTIONS, *_INFINITY}
    return list(dict.fromkeys(name for name in _TOKEN.findall(text) if is_name(name) and name not in known))


def doubts_about(text: str) -> Iterator[str]:
    """What a text says, where its author may have meant something else."""
    for token in _TOKEN.findall(text):
        match = _DOUBTFUL_NUMBER.fullmatch(token)
        if match is not None:
            factor, sign, digit = match.groups()
            yield f"{token} is read as {factor}*10^{sign}{digit}. Write {factor}*e {sign} {digit} if that is meant"
    has_factorial = re.search("!(?!=)|factorial", text) is not None
    if _LIKE_A_FACTORIAL.search(text) or (has_factorial and _ATTACHED_UNEQUAL.search(text)):
        yield "!= is read as 'is not equal to'. Write ! == for a factorial that is equal to something"
    if "!==" in text:
        yield "!== is read as a factorial that is equal to something. Write != for 'is not equal to'"
    if _FREE_BRACE.search(text):
        yield "braces are read as parentheses. Write x - floor(x) for a fractional part"


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, names: Names) -> None:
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
            result = self._with_suffixes(self._atom())
            if self.take("^"):
                result = result ** self._power()
        self._depth -= 1
        return result

    def _with_suffixes(self, atom: Expr) -> Expr:
        """A factorial's mark, and then a raised exponent, as in n!². Both bind more tightly than ^."""
        if self.take("!"):
            atom = make("factorial", atom)
        if _SUPERSCRIPT.fullmatch(self.token):
            atom = atom ** self._rational(self.token.translate(_LOWERED))
        return atom

    def _atom(self) -> Expr:
        """An expression in parentheses, a call, a name or a number."""
        opening = self.take("(", "{")
        if opening is not None:
            closing = ")" if opening == "(" else "}"
            inner = self.sum()
            self.expect(closing, f"an operator or '{closing}'")
            return inner
        meaning = self._names.get(self.token)
        if isinstance(meaning, Function):
            return self._own_call(meaning)
        if meaning is not None and self.token != TOLERANCE:
            self._advance()
            return meaning
        if self.token in _FUNCTIONS:
            return self._call()
        if self.token in _ITERATED:
            return self._iterated()
        return self._number()

    def _number(self) -> Expr:
        token = self.token
        if _AMBIGUOUS_NUMBER.fullmatch(token):
            factor, _, sign, digit = list(token)
            raise self.problem(
                f"write {factor}*10^{sign}{digit} or {factor}*e {sign} {digit}, whichever is meant"
            )
        if token in _INFINITY:
            raise self.problem(f"{token} can only be the upper end of a sum or product")
        if token.isidentifier():
            known = [
                name for name in (*self._names, *_FUNCTIONS, *_ITERATED) if name not in (TOLERANCE, "π", "ln")
            ]
            raise self.problem(f"unknown name. The names here are {', '.join(known)}")
        if not token.lstrip(".")[:1].isdecimal():
            raise self.problem("expected a number, a name or '('")
        return self._rational(token)

    def _rational(self, digits: str) -> Expr:
        """Read the next token, whose value these digits give."""
        try:
            value = parse_rational(digits)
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
        if name == "log" and self.take(","):
            base = self.sum()
            self.expect(")", "an operator or ')'")
            return log(args[0]) / log(base)
        while (name in ("min", "max") or len(args) != count) and self.take(","):
            args.append(self.sum())
            if len(args) == 3:
                args = [build(*args[:2]), args[2]]
        if len(args) != count:
            raise self.problem(f"{name} needs a second argument")
        self.expect(")", "an operator or ')'")
        return build(*args)

    def _own_call(self, function: Function) -> Expr:
        name = self._advance()
        self.expect("(", f"'(' after {name}")
        args = [self.sum()]
        while self.take(","):
            args.append(self.sum())
        if len(args) != len(function.parameters):
            raise self.problem(f"{name} takes {len(function.parameters)} arguments, and has {len(args)}")
        self.expect(")", "an operator or ')'")
        return function.value.substituted(dict(zip(function.parameters, args, strict=True)))

    def _iterated(self) -> Expr:
        """sum(term, index, low, high) or prod(...). The term has a variable of its own for the index."""
        op = self._advance()
        self.expect("(", f"'(' after {op}")
        name = self._index_ahead(op)
        index = variable(f"#index {self._depth}")
        outer = self._names
        self._names = {**outer, name: index}
        term = self.sum()
        self._names = outer
        self.expect(",", "an operator or ','")
        if name in term.variables:
            raise self.problem(f"an abbreviation in the term uses the variable {name}. Rename the index")
        self._advance()
        self.expect(",", "',' and the lower end")
        low = self.sum()
        self.expect(",", "an operator, or ',' and the upper end")
        is_infinite = self.token not in self._names and self.take(*_INFINITY) is not None
        high = None if is_infinite else self.sum()
        self.expect(")", "')'" if is_infinite else "an operator or ')'")
        return iterated(op, term, index.name, low, high)

    def _index_ahead(self, op: str) -> str:
        """The name after the term that starts here."""
        brackets = 0
        ahead = (token for token, _ in reversed(self._tokens))
        for token in ahead:
            brackets += (token in ("(", "{")) - (token in (")", "}"))
            if brackets < 0:
                break
            if brackets == 0 and token == ",":
                name = next(ahead)
                if is_name(name):
                    return name
                break
        raise self.problem(f"write {op}(term, index, lower end, upper end)")

    def chain(self) -> list[Comparison]:
        """One comparison or more. Each is turned so that its larger side comes first."""
        found = []
        left = self.sum()
        while self.token in _RELATIONS:
            if self.token == "~" and TOLERANCE not in self._names:
                raise self.problem("~ can only be proved, in a claim with `eventually`")
            relation = self._advance()
            right = self.sum()
            found += self._comparisons(left, relation, right)
            left = right
        if not found:
            self.expect("<", "an operator, or a comparison such as <=")
        return found

    def _comparisons(self, left: Expr, relation: str, right: Expr) -> list[Comparison]:
        """a != b says that |a - b| > 0, and a ~ b that a/b is within the tolerance of 1."""
        tolerance = self._names.get(TOLERANCE)
        if relation == "~" and isinstance(tolerance, Expr):
            ratio = left / right
            return [Comparison(tolerance + 1, ">=", ratio), Comparison(ratio, ">=", ONE - tolerance)]
        if relation == "!=":
            return [Comparison(make("abs", left - right), ">", ZERO)]
        if relation.startswith("<"):
            return [Comparison(right, relation.replace("<", ">"), left)]
        return [Comparison(left, relation, right)]


def parse_expression(text: str, names: Names) -> Expr:
    """Read an expression in which each of `names` stands for its value, or raise SyntaxProblem."""
    parser = _Parser(text, names)
    try:
        result = parser.sum()
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect(_END, "an operator")
    return result


def parse_chain(text: str, names: Names) -> list[Comparison]:
    """Read a chain such as `0 < x <= 1` as its comparisons, or raise SyntaxProblem."""
    if foreign := _SPACED_STRICT_UNEQUAL.search(text):
        raise SyntaxProblem(text, foreign.start(), "write != for 'is not equal to', or n! == for a factorial")
    parser = _Parser(text, names)
    try:
        result = parser.chain()
        for comparison in result:
            _ = comparison.difference  # if it is over a limit, that is a fault of this text
    except Undecided as error:
        raise parser.problem(str(error)) from None
    parser.expect(_END, "an operator")
    return result
