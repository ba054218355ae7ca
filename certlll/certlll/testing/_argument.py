"""The bounds of a local-lemma argument, at given values of its parameters."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError, quote
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.statement import read_statement
from certlll_checkers.readers.strict_json import Node, text_of
from certlll_checkers.symbolic.expression import ZERO, Expr, number
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import Point, holds_at, value_at
from certlll_checkers.symbolic.statement import Statement
from certlll_proofs.budget import Budget
from certlll_proofs.numeric import Sample

from .._basics.arguments import Number, rational
from .._model.input import Input
from .._presentation.text import short_number


@dataclass(frozen=True, order=True)
class Kind:
    """A type of event, with its index if it is one of a family."""

    name: str
    index: int | None = None

    def __str__(self) -> str:
        return quote(self.name if self.index is None else f"{self.name}[{self.index}]")


@dataclass(frozen=True)
class Bound:
    """One bound of the claim, with a value for each name in it."""

    text: str
    expr: Expr
    values: tuple[tuple[str, Fraction], ...]

    def allows(self, amount: Fraction | int) -> bool:
        """Whether it is defined, and at least this amount. The comparison is exact."""
        holds = holds_at(Comparison(self.expr, ">=", number(amount)), dict(self.values), Deadline())
        if holds is None:
            raise InputError(f"the bound {self} cannot be compared with {short_number(amount)}.")
        return holds

    def __str__(self) -> str:
        """Its text, its value, and the values that it depends on."""
        point = dict(self.values)
        exact = value_at(self.expr, point, Deadline())
        text = " ".join(self.text.split())
        if exact is False:
            text += ", which is undefined"
        elif isinstance(exact, Expr) and exact.op == "num":
            text += "" if short_number(exact.value) == text else f" = {short_number(exact.value)}"
        elif (rough := Sample(point, Budget()).value(self.expr)) is not None:
            text += f" = about {rough.text()}"
        used = [f"{name} = {short_number(x)}" for name, x in self.values if name in self.expr.variables]
        return f"{text} at {', '.join(used)}" if used else text


class Argument:
    """Gives the bounds for each kind of event."""

    def __init__(self, statement: Statement, point: Point) -> None:
        self.statement = statement
        self._point = point

    def has(self, kind: Kind) -> bool:
        """Whether the index of a kind is in the range of its family."""
        index = self.statement.events[kind.name].index
        if index is None or kind.index is None:
            return True
        ends = [Comparison(number(kind.index), ">=", index.low)]
        if index.high is not None:
            ends.append(Comparison(index.high, ">=", number(kind.index)))
        text = self.statement.wording.events[kind.name].index or ""
        for end in ends:
            _require_values(text, end.difference, self._point)
        return all(holds_at(end, self._point, Deadline()) for end in ends)

    def probability(self, kind: Kind) -> Bound:
        text = self.statement.wording.events[kind.name].probability
        return self._bound(text, self.statement.events[kind.name].probability, kind, {})

    def cliques(self, kind: Kind) -> Bound | None:
        count = self.statement.events[kind.name].cliques
        text = self.statement.wording.events[kind.name].cliques
        return None if count is None or text is None else self._bound(text, count, kind, {})

    def neighbors(self, kind: Kind, other: Kind) -> Bound:
        """On the neighbors of the other kind. A type that the claim leaves out has the bound 0."""
        event = self.statement.events[kind.name]
        if other.name not in event.neighbors:
            return Bound("0", ZERO, ())
        texts = self.statement.wording.events[kind.name].neighbors.values()
        text = dict(zip(event.neighbors, texts, strict=True))[other.name]
        indices = {} if other.index is None else {event.neighbor_indices[other.name]: Fraction(other.index)}
        return self._bound(text, event.neighbors[other.name], kind, indices)

    def _bound(self, text: str, expr: Expr, kind: Kind, indices: Point) -> Bound:
        family = self.statement.events[kind.name].index
        own = {} if family is None or kind.index is None else {family.name: Fraction(kind.index)}
        values = {**self._point, **own, **indices}
        _require_values(text, expr, values)
        return Bound(text, expr, tuple(values.items()))


def _require_values(text: str, expr: Expr, values: Point) -> None:
    missing = sorted(expr.variables - set(values))
    if missing:
        raise InputError(f"{quote(text)} needs a value for {', '.join(missing)}. Give it in at=.")


def argument_at(claims: Input, name: str | None, at: Mapping[str, Number], *, assumptions: bool) -> Argument:
    """The argument of this name. With `assumptions`, the values must meet each one that they settle."""
    if not isinstance(at, Mapping):
        raise InputError(f"at must map names to numbers, and is a {type(at).__name__}.")
    statement = _with_free_abbreviations(claims, _chosen(claims, name), at)
    known = [*statement.names, *statement.constants]
    for key in at:
        if key not in known:
            raise InputError(
                f"at has the key {quote(key)}, which is no variable or abbreviation of the claim."
            )
    point = {key: rational(key, value) for key, value in at.items()}
    for key in statement.integers:
        if key in point and point[key].denominator != 1:
            raise InputError(f"{key} must be an integer, not {short_number(point[key])}.")
    settled = [one for one in statement.assumptions if assumptions and one.difference.variables <= set(point)]
    if not all(holds_at(one, point, Deadline()) for one in settled):
        raise InputError(
            f"the values of at do not meet the assumptions {', '.join(map(quote, statement.wording.assumptions))}. "
            "To test the bounds there anyway, pass assumptions=False."
        )
    return Argument(statement, point)


def _chosen(claims: Input, name: str | None) -> Statement:
    file = claims._parsed
    if not isinstance(file, ClaimFile):
        raise InputError(f"{claims._source.name}: expected a claim file.")
    arguments = {key: one for key, one in file.statements.items() if one.criterion is not None}
    if not arguments:
        raise InputError(
            f"{claims._source.name}: no claim has a `criterion`, so there are no bounds to test."
        )
    if name is None and len(arguments) == 1:
        (name,) = arguments
    if name is None or name not in arguments:
        raise InputError(
            f"{claims._source.name}: choose one of {', '.join(map(quote, arguments))} with claim=."
        )
    return arguments[name]


def _with_free_abbreviations(claims: Input, statement: Statement, at: Mapping[str, Number]) -> Statement:
    """The claim, read again with a variable in place of each abbreviation that has a value in `at`."""
    if set(at) <= {*statement.names, *statement.constants}:
        return statement
    document = tomllib.loads(text_of(claims._source), parse_float=lambda literal: literal.replace("_", ""))
    (table,) = (table for table in document["claim"] if table["name"] == statement.name)
    definitions = table.get("let", {})
    freed = [name for name in definitions if name in at and name.isidentifier()]
    table["let"] = {name: text for name, text in definitions.items() if name not in freed}
    table["reals"] = [*statement.wording.reals, *freed]
    return read_statement(Node(table))
