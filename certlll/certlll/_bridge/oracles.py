"""Solving an instance that has `Oracle` events."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.errors import InputError
from certlll_solvers.control import Control
from certlll_solvers.events import Given, Space
from certlll_solvers.wdags import family, oracles

from .._basics.arguments import rational
from .._model.conversion import solver_event, solver_space
from .._model.events import Oracle
from .._model.instance import Instance


@dataclass(frozen=True)
class _Adapter:
    oracle: Oracle
    names: Sequence[str]
    scope: tuple[int, ...]

    def named(self, given: Given) -> dict[str, int]:
        return {self.names[i]: value for i, value in given.items()}

    def probability(self, space: Space, given: Given) -> Fraction:
        if (value := rational("an oracle's expectation", self.oracle.expectation(self.named(given)))) < 0:
            raise InputError("an oracle's expectation cannot be negative.")
        return value


def solve(instance: Instance, most: int | None, control: Control) -> tuple[list[int], int]:
    variables = instance._variables
    space, names = solver_space(variables.space), list(variables.index)
    events: list[oracles.Estimated] = [solver_event(entry.event) for entry in instance._events]
    for oracle, _ in instance._oracles:
        events.append(
            _Adapter(oracle, names, tuple(sorted({variables.index[name] for name in oracle.variables})))
        )

    def occurs(index: int, values: Given) -> bool:
        event = events[index]
        return bool(
            event.oracle.occurs(event.named(values))
            if isinstance(event, _Adapter)
            else event.probability(space, values)
        )

    return oracles.solve(space, events, occurs, most or family.MOST_WDAGS, control)
