"""The `s`, `o` and `v` lines of a SAT or MaxSAT solver, or MiniSat's result file, as a claim of a solution.

Values that no 0 closes count only if they are a whole model: they cover every variable, or for a MaxSAT solver every
variable that stands in a clause. So a cut line is refused unless it is still whole, and whatever is read is checked.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain

from ..errors import Rejected, quote, require
from ..events import Event, Forbidden
from ..formula import Formula
from ..limits import Deadline
from ..rationals import exactly, parse_rational
from ..readers.source import Source
from .established import Established, Setting, counted

_UNSET = -1
_LITERAL = re.compile(r"-?[1-9][0-9]{0,17}")
_SATISFIABLE = ("SATISFIABLE", "OPTIMUM FOUND", "SAT")
_MINISAT_ANSWERS = ("SAT", "UNSAT", "INDET")


@dataclass(frozen=True, kw_only=True)
class SolverModels(Established):
    models: int
    clauses: int
    weighted: bool
    omitted: int
    """The number of variables without a value; of several models, the largest such number."""
    cost: Fraction | None
    """That of the cheapest model, if the output states a cost."""

    def words(self) -> str:
        subject = "the 'v' lines" if self.models == 1 else f"all {self.models:,} models in the 'v' lines"
        clause = "hard clause" if self.weighted else "clause"
        words = f"{subject} satisfy every {clause} ({self.clauses:,} distinct)"
        if self.omitted:
            omitted = counted(self.omitted, "variable") if self.models == 1 else "variables"
            words += f", however the {omitted} that they omit may be set"
        if self.cost is not None:
            words += ", at cost " if self.models == 1 else ", the cheapest at cost "
            words += exactly(self.cost)
        if self.weighted:
            words += "; whether a cheaper solution exists was not checked"
        return f"{words}."


@dataclass
class _Output:
    statuses: list[str] = field(default_factory=list)
    value_lines: list[list[str]] = field(default_factory=list)
    """The tokens of each `v` line that has any."""
    cost: str | None = None
    """The text of the last `o` line."""


def _read(source: Source) -> _Output:
    output = _Output()
    for number, line in source.lines(("c",)):
        tag, *rest = line.split()
        if tag == "s":
            output.statuses.append(" ".join(rest))
        elif tag == "v":
            if rest:
                output.value_lines.append(rest)
        elif tag == "o" and len(rest) == 1:
            output.cost = rest[0]
        elif line in _MINISAT_ANSWERS:
            output.statuses.append(line)
        elif output.statuses == ["SAT"]:
            output.value_lines.append([tag, *rest])
        else:
            raise Rejected(
                f"{source.name}:{number}: {quote(line)} is neither JSON nor a 'c', 's' or 'v' line"
            )
    require(len(output.statuses) <= 1, "the solver's output has more than one 's' line")
    for status in output.statuses:
        require(
            status in _SATISFIABLE, f"the solver's answer is {quote(status)}; only a model can be checked"
        )
    require(
        len(output.value_lines) > 0,
        "the solver's output has no 'v' line with values. Some solvers print one only on request (RC2: -vv)",
    )
    return output


class _ModelReader:
    """Turns tokens into models. A model has 0, 1 or _UNSET for each variable of the formula."""

    def __init__(self, formula: Formula, output: _Output) -> None:
        self._formula = formula
        self._size = len(formula.space)
        self._lines = output.value_lines
        self._is_maxsat = formula.weighted or output.cost is not None or "OPTIMUM FOUND" in output.statuses

    def models(self) -> Sequence[Sequence[str]]:
        """The tokens of each model: all the lines together, or each line if each is a whole model."""
        tokens = list(chain.from_iterable(self._lines))
        if tokens[-1] == "0" or self._is_whole(tokens):
            return [tokens]
        require(all(map(self._is_whole, self._lines)), "the 'v' lines have no closing 0: truncated?")
        return self._lines

    def values(self, tokens: Sequence[str]) -> list[int]:
        values = [_UNSET] * self._size
        if self._is_bit_string(tokens):
            values[: len(tokens[0])] = map(int, tokens[0])
            return values
        for token in tokens[:-1] if tokens[-1] == "0" else tokens:
            literal = int(token) if _LITERAL.fullmatch(token) else 0
            variable = abs(literal)
            if not 1 <= variable <= self._size:
                variables = counted(self._size, "variable")
                raise Rejected(f"{quote(token)} is not a literal of the formula's {variables}")
            value = int(literal > 0)
            if values[variable - 1] == 1 - value:
                raise Rejected(f"variable {variable} is given both values")
            values[variable - 1] = value
        return values

    @cached_property
    def _needed(self) -> Collection[int]:
        """The variables, counted from 1, that a whole model covers."""
        if not self._is_maxsat:
            return range(1, self._size + 1)
        hard = set(map(abs, chain.from_iterable(self._formula.clauses)))
        return hard | {variable + 1 for event, _ in self._formula.auxiliary for variable in event.scope}

    def _is_bit_string(self, tokens: Sequence[str]) -> bool:
        """Whether this is one word of bits that reaches the last needed variable, as MaxSAT solvers print it."""
        if not self._is_maxsat or len(tokens) != 1:
            return False
        bits = tokens[0]
        return set(bits) <= {"0", "1"} and max(self._needed, default=0) <= len(bits) <= self._size

    def _is_whole(self, tokens: Sequence[str]) -> bool:
        """Whether these tokens give a value to each needed variable, and to no variable twice."""
        if self._is_bit_string(tokens):
            return True
        named = {token.removeprefix("-") for token in tokens}
        return len(named) == len(tokens) and all(str(variable) in named for variable in self._needed)


def last_model(source: Source, formula: Formula) -> tuple[list[int], int]:
    """The values of a solver's last model, with -1 for an omitted variable, and the number of its models."""
    reader = _ModelReader(formula, _read(source))
    models = reader.models()
    return reader.values(models[-1]), len(models)


def _cost(values: Sequence[int], formula: Formula) -> Fraction:
    """Require that no omitted variable can change the cost, and return it."""
    for event, _ in formula.auxiliary:
        is_open = any(values[variable] == _UNSET for variable in event.scope)
        if is_open and not _is_ruled_out(event, values):
            raise Rejected("a cost is stated, but the 'v' lines omit variables on which it depends")
    return formula.cost(values)


def _is_ruled_out(event: Event, values: Sequence[int]) -> bool:
    """Whether the event is the violation of a clause that some given value satisfies."""
    return isinstance(event, Forbidden) and any(
        values[variable] == 1 - violating
        for variable, violating in zip(event.scope, event.values, strict=True)
    )


def _stated_cost(text: str) -> Fraction:
    try:
        return parse_rational(text)
    except ValueError as error:
        raise Rejected(f"the 'o' line: {error}") from None


def check(source: Source, formula: Formula, deadline: Deadline) -> SolverModels:
    """Require that each model satisfies every hard clause, and that a stated cost is that of the cheapest."""
    output = _read(source)
    reader = _ModelReader(formula, output)
    models = reader.models()
    omitted = 0
    costs = []
    for tokens in models:
        deadline.check()
        values = reader.values(tokens)
        violated = formula.first_occurring(values)
        if violated is not None:
            raise Rejected(f"the 'v' lines do not satisfy {formula.event_name(violated)}")
        omitted = max(omitted, values.count(_UNSET))
        if output.cost is not None:
            costs.append(_cost(values, formula))
    cost = min(costs, default=None)
    if output.cost is not None:
        require(_stated_cost(output.cost) == cost, f"the 'v' lines do not cost {quote(output.cost)}")
    return SolverModels(
        setting=Setting(),
        models=len(models),
        clauses=len(formula.events),
        weighted=formula.weighted,
        omitted=omitted,
        cost=cost,
    )
