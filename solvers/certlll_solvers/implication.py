"""Whether one event implies another, exactly, and without going through the values of large variables.

Tables, and pairs of equalities, have shortcuts. The search that decides all other pairs serves any kind of event.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from .control import Control, OverBudget
from .events import Equal, Event, Given, Space, Table
from .events.variables import conditional_weight, total_weight

STAGE = "relating auxiliary events to bad events"
_MOST_CASES = 100_000
"""Each case costs two exact probabilities, so a search that gives up has taken some seconds."""


def implies(premise: Event, conclusion: Event, space: Space, control: Control) -> bool:
    """Whether Pr(premise and not conclusion) = 0. Raises OverBudget if that is too hard to tell."""
    if isinstance(premise, Table):
        return _each_row_implies(premise, conclusion, space, control)
    if isinstance(conclusion, Table):
        return _chance_within_table(premise, conclusion, space, control) == premise.probability(space, {})
    if isinstance(premise, Equal) and isinstance(conclusion, Equal):
        return premise.together_with(conclusion).probability(space, {}) == premise.probability(space, {})
    return not _has_counterexample(premise, conclusion, space, control)


def _each_row_implies(premise: Table, conclusion: Event, space: Space, control: Control) -> bool:
    for count, row in enumerate(premise.rows):
        if count:
            control.tick(STAGE)
        given = dict(zip(premise.scope, row, strict=True))
        possible = all(space[variable].weight(value) for variable, value in given.items())
        if possible and not _is_certain(conclusion, space, given):
            return False
    return True


def _is_certain(event: Event, space: Space, given: Given) -> bool:
    """Whether the conditional probability is 1. Tables are so common that they are spared the fractions."""
    if isinstance(event, Table) and all(variable in given for variable in event.scope):
        return tuple(given[variable] for variable in event.scope) in event.rows
    if isinstance(event, Table) and len(event.rows) == 1:
        cells = zip(event.scope, event.rows[0], strict=True)
        return all(
            conditional_weight(space, given, variable, value) == space[variable].total
            for variable, value in cells
        )
    return event.probability(space, given) == 1


def _chance_within_table(event: Event, table: Table, space: Space, control: Control) -> Fraction:
    """Pr(event and table), as a sum over the table's rows."""
    weight = Fraction(0)
    for row in table.rows:
        control.tick(STAGE)
        given = dict(zip(table.scope, row, strict=True))
        row_weight = prod(space[variable].weight(value) for variable, value in given.items())
        weight += row_weight * event.probability(space, given)
    return weight / total_weight(space, table.scope)


def _extensions(given: Given, variable: int, space: Space) -> Iterator[Given]:
    for value in reversed(range(space[variable].size)):
        if space[variable].weight(value):
            yield {**given, variable: value}


def _has_counterexample(premise: Event, conclusion: Event, space: Space, control: Control) -> bool:
    """Search depth first for values of the shared variables that allow the premise without the conclusion."""
    shared = [variable for variable in premise.scope if variable in conclusion.scope]
    branches: list[Iterator[Given]] = [iter([{}])]
    cases = 0
    while branches:
        given = next(branches[-1], None)
        if given is None:
            branches.pop()
            continue
        cases += 1
        if cases > _MOST_CASES:
            raise OverBudget(
                "it is too hard to tell whether a bad event implies an auxiliary event that shares many variables"
            )
        control.tick(STAGE)
        if premise.probability(space, given) and conclusion.probability(space, given) != 1:
            if len(given) == len(shared):
                return True
            branches.append(_extensions(given, shared[len(given)], space))
    return False
