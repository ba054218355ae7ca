"""The `s` and `v` lines of a SAT or MaxSAT solver, or MiniSat's result file, as a claim of a solution."""

import re
from fractions import Fraction

from ..errors import Rejected, quote, require
from ..formula import Formula
from ..rationals import exactly, parse_rational
from ..readers.source import Source
from .context import counted

_UNSET = -1
_LITERAL = re.compile(r"0|-?[1-9][0-9]{0,17}")
_SATISFIABLE = ("SATISFIABLE", "OPTIMUM FOUND", "SAT")


def _read(source: Source) -> tuple[list[str], str | None]:
    """The tokens of the `v` lines, and the last cost stated."""
    statuses: list[str] = []
    tokens: list[str] = []
    cost = None
    for number, line in source.lines(("c",)):
        tag, *rest = line.split()
        if tag == "s":
            statuses.append(" ".join(rest))
        elif tag == "v":
            tokens += rest
        elif tag == "o" and len(rest) == 1:
            cost = rest[0]
        elif line in ("SAT", "UNSAT", "INDET"):
            statuses.append(line)
        elif statuses == ["SAT"]:
            tokens += [tag, *rest]
        else:
            raise Rejected(
                f"{source.name}:{number}: {quote(line)} is neither JSON nor a 'c', 's' or 'v' line"
            )
    require(len(statuses) <= 1, "the solver's output has more than one 's' line")
    for status in statuses:
        require(
            status in _SATISFIABLE, f"the solver's answer is {quote(status)}; only a model can be checked"
        )
    require(len(tokens) > 0, "the solver's output has no 'v' line with values")
    return tokens, cost


def _values(tokens: list[str], formula: Formula) -> list[int]:
    size = len(formula.space)
    if formula.weighted and len(tokens) == 1 and len(tokens[0]) == size and set(tokens[0]) <= {"0", "1"}:
        return list(map(int, tokens[0]))  # MaxSAT Evaluations since 2020
    if tokens[-1] == "0":
        tokens = tokens[:-1]
    else:  # older MaxSAT solvers print no 0
        require(formula.weighted and len(tokens) == size, "the 'v' lines have no closing 0: truncated?")
    values = [_UNSET] * size
    for token in tokens:
        if not _LITERAL.fullmatch(token) or not 1 <= abs(literal := int(token)) <= size:
            raise Rejected(f"{quote(token)} is not a literal of the formula's {counted(size, 'variable')}")
        if values[abs(literal) - 1] == int(literal < 0):
            raise Rejected(f"variable {abs(literal)} is given both values")
        values[abs(literal) - 1] = int(literal > 0)
    return values


def _stated_cost(text: str) -> Fraction:
    try:
        return parse_rational(text)
    except ValueError as error:
        raise Rejected(f"the 'o' line: {error}") from None


def check(source: Source, formula: Formula) -> str:
    tokens, cost = _read(source)
    values = _values(tokens, formula)
    if (event := formula.first_occurring(values)) is not None:
        raise Rejected(f"the 'v' lines do not satisfy {formula.event_name(event)}")
    statement = (
        f"the 'v' lines satisfy every {'hard ' * formula.weighted}clause ({len(formula.events):,} distinct)"
    )
    if unset := values.count(_UNSET):
        statement += f", however the {counted(unset, 'variable')} that they omit may be set"
    if cost is not None:
        require(not unset, "a cost is stated, but the 'v' lines omit variables")
        require(_stated_cost(cost) == formula.cost(values), f"the 'v' lines do not cost {quote(cost)}")
        statement += f", at cost {exactly(_stated_cost(cost))}"
    return statement + ("; whether a cheaper solution exists was not checked." if formula.weighted else ".")
