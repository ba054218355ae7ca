"""The answer of `solve`, as the SAT competitions and the MaxSAT Evaluations have solvers give it."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from certlll_checkers.rationals import exactly

from .._operations.solve import Solution
from .answer import Answer

_SATISFIABLE = 10
_UNSATISFIABLE = 20
_UNKNOWN = 0
_LITERALS_PER_LINE = 8


def restyled(usual: Answer, result: Solution, *, is_weighted: bool, literals: bool) -> Answer:
    """For WCNF there is an `o` line with the cost, and the values are a string of bits unless `literals` is set."""
    if result.status == "infeasible":
        return _ending(usual, ["s UNSATISFIABLE"], _UNSATISFIABLE)
    if result.assignment is None:
        return unknown(usual)
    lines = [f"o {exactly(result.cost or Fraction(0))}"] if is_weighted else []
    lines.append("s SATISFIABLE")
    if is_weighted and result.assignment and not literals:
        lines.append("v " + "".join(map(str, result.assignment)))
    else:
        lines += _literal_lines(result.assignment)
    return _ending(usual, lines, _SATISFIABLE)


def unknown(usual: Answer) -> Answer:
    return _ending(usual, ["s UNKNOWN"], _UNKNOWN)


def _ending(usual: Answer, lines: list[str], exit_code: int) -> Answer:
    comments = (f"c {line}" for line in usual.details)
    return replace(usual, details=comments, conclusion="\n".join(lines), exit_code=exit_code)


def _literal_lines(assignment: Sequence[int]) -> list[str]:
    words = [str(variable if value else -variable) for variable, value in enumerate(assignment, 1)]
    words.append("0")
    starts = range(0, len(words), _LITERALS_PER_LINE)
    return ["v " + " ".join(words[start : start + _LITERALS_PER_LINE]) for start in starts]
