"""Solving an instance that has `Oracle` events."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certlll_checkers.errors import InputError
from certlll_solvers.control import Control, OverBudget
from certlll_solvers.events import Given, Space, TooManyStates
from certlll_solvers.wdags import family, oracles

from .._basics.arguments import rational
from .._model.conversion import solver_space
from .._model.domains import Naming
from .._model.events import Oracle, solver_event
from .._model.instance import Instance


@dataclass(frozen=True)
class _Adapter:
    """An oracle, which knows variables by name, as the solvers see it: with variables by number."""

    oracle: Oracle
    names: Sequence[str]
    scope: tuple[int, ...]
    naming: Naming

    def named(self, given: Given) -> dict[str, Any]:
        return self.naming.values([self.names[i] for i in given], list(given.values()))

    def probability(self, space: Space, given: Given) -> Fraction:
        value = rational("an oracle's expectation", self.oracle.expectation(self.named(given)))
        if value < 0:
            raise InputError("an oracle's expectation cannot be negative.")
        return value


def solve_with_oracles(instance: Instance, max_wdags: int | None, control: Control) -> tuple[list[int], int]:
    """A solution, and the number of resamplings that it took. Raises OutOfTime or OverBudget."""
    variables = instance._variables
    space = solver_space(variables.space)
    names = list(variables.index)
    events: list[oracles.Estimated] = [solver_event(event) for event in instance._checked_events()]
    for oracle, _ in instance._oracles:
        scope = sorted({variables.index[name] for name in oracle.variables})
        events.append(_Adapter(oracle, names, tuple(scope), Naming(labels=instance._domains.labels)))

    def occurs(index: int, values: Given) -> bool:
        event = events[index]
        if isinstance(event, _Adapter):
            return bool(event.oracle.occurs(event.named(values)))
        return bool(event.probability(space, values))

    try:
        return oracles.solve(space, events, occurs, max_wdags or family.MOST_WDAGS, control)
    except TooManyStates as cause:
        raise OverBudget(str(cause)) from None
