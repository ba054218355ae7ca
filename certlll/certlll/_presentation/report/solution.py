"""A solution: the value of each variable, by name."""

from collections import Counter
from collections.abc import Iterator, Sequence

from certlll_checkers.claims import sat_output
from certlll_checkers.claims.context import Context, counted
from certlll_checkers.claims.solution import configuration
from certlll_checkers.formula import Formula
from certlll_checkers.instance import Instance
from certlll_checkers.readers.source import Source

from ..text import readable
from .section import LONGEST_NAME, Section

MOST_SHOWN = 200
"""A solution of up to this many variables is shown whole. It takes about a screen."""
_SHOWN_OF_LARGE = 60
"""Of a larger solution the page gives only a taste, since nobody reads it there."""
_MOST_TALLIED = 8
"""How often each value is taken is said only if that fits in a sentence."""


def solution(context: Context) -> Iterator[Section]:
    """The section on a certificate's claim `solution`, if it has one."""
    if "solution" in context.claims:
        values = configuration(context.claims["solution"].get("assignment"), context.any_instance)
        yield _section(context.any_instance, values, "The certificate has them all.")


def solver_solution(formula: Formula, output: Source) -> Section:
    """The section on a SAT solver's verified output. It reads the output with the checker's own reader."""
    values, models = sat_output.last_model(output, formula)
    opening = f"This is the last of {models:,} models. " if models > 1 else ""
    return _section(formula, values, "The solver's output has them all.", opening)


def _section(instance: Instance, values: Sequence[int], where_all: str, opening: str = "") -> Section:
    """A negative value stands for a variable that a SAT solver left out."""
    text = opening + _key(instance)
    shown = values
    if len(values) > MOST_SHOWN:
        shown = values[:_SHOWN_OF_LARGE]
        text += f" Only the first {len(shown)} of {len(values):,} are shown. {where_all}{_tally(values)}"
    named = [(_name(instance, variable), _value(value)) for variable, value in enumerate(shown)]
    return Section(title="Solution", claim="solution", text=text, values=named)


def _key(instance: Instance) -> str:
    """How to read the names and values."""
    variables = "Each variable" if instance.names is not None else "Each variable, from x1 on,"
    if isinstance(instance, Formula):
        return f"{variables} has the value 1 for true or 0 for false."
    return f"{variables} has a value, numbered from 0."


def _tally(values: Sequence[int]) -> str:
    """A sentence, with a space before it, on how often each value is taken. Empty if they are too many."""
    tally = Counter(values)
    if len(tally) > _MOST_TALLIED:
        return ""
    counts = (f"{_value(value)} for {counted(tally[value], 'variable')}" for value in sorted(tally))
    return f" In all, the value is {', '.join(counts)}."


def _name(instance: Instance, variable: int) -> str:
    """A variable without a name gets a letter before its number, since `1 = 0` would read as an equation."""
    if instance.names is None:
        return f"x{variable + 1}"
    return readable(instance.names[variable], LONGEST_NAME)


def _value(value: int) -> str:
    return "either" if value < 0 else str(value)
