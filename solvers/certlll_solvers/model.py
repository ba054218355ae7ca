"""An instance as flat arrays, which is how the kernels read it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Ragged, pack
from .dependency import Dependencies, Occurrences
from .events import FAIR_BIT, Event, Space, Table, Variable
from .events.base import Encoded, Layout
from .probabilities import Probabilities
from .tails import Tail

UNIFORM = -1
"""The offset of a variable whose values are equally likely."""
_LEAST_CHANCE = math.ulp(0.0)
"""A value that can occur keeps a positive chance, however small it is."""


class Flat(NamedTuple):
    """Variables and events. The auxiliary events follow the bad ones. `Layout` explains data and parameters."""

    size: Ints  # for each variable, the number of its values
    offset: Ints  # for each variable, where its values start in `chance`, or UNIFORM
    chance: Floats
    layout: Ints  # for each event
    start: Ints  # for each event, where its scope starts in `variable` and `datum`
    variable: Ints
    datum: Ints
    parameter_start: Ints  # for each event
    parameter: Ints


@dataclass(frozen=True)
class Model:
    """An instance, with the probabilities of its events. They are exact unless `sum_bounds` built it."""

    flat: Flat
    probabilities: Probabilities
    """The probabilities of the bad events."""
    span: int = 0
    """The largest total of a sum or state of an automaton, which sizes the kernels' scratch space."""
    exact: tuple[Space, Sequence[Event]] | None = None
    """The variables, and the bad and auxiliary events. None for clauses, which the arrays describe exactly."""
    costs: Sequence[Fraction] = ()
    """The cost c_E of each auxiliary event."""
    auxiliary_probabilities: Sequence[Fraction] = ()
    exact_costs: bool = True
    """If not, `auxiliary_probabilities` are only bounds from above, and nothing can be claimed about the cost."""
    estimated: Sequence[tuple[tuple[Tail, Tail], list[int]]] = ()
    """The sums whose conditional probabilities the greedy table estimates: two tails, and the events that have them."""

    @property
    def variables(self) -> int:
        return len(self.flat.size)

    @property
    def events(self) -> int:
        """The number of bad events."""
        return len(self.probabilities.level)

    @property
    def scopes(self) -> Ragged:
        """The variables of each bad and auxiliary event."""
        return Ragged(self.flat.start, self.flat.variable)

    @cached_property
    def dependencies(self) -> Dependencies:
        """The dependencies among the bad events."""
        start = self.flat.start[: self.events + 1]
        return Dependencies(self.variables, start, self.flat.variable, self.flat.datum)

    @cached_property
    def occurrences(self) -> Occurrences:
        """The bad and the auxiliary events on each variable."""
        if not self.costs:
            return self.dependencies.occurrences
        return Dependencies(self.variables, self.flat.start, self.flat.variable, self.flat.datum).occurrences

    @cached_property
    def chances(self) -> Floats:
        """The probabilities of the bad and the auxiliary events."""
        by_level = np.array([float(p) for p in self.probabilities.levels], np.float64)
        auxiliary = np.array([float(p) for p in self.auxiliary_probabilities], np.float64)
        return np.concatenate([by_level[self.probabilities.level], auxiliary])

    @cached_property
    def space(self) -> Space:
        return self.exact[0] if self.exact else [FAIR_BIT] * self.variables

    def event(self, index: int) -> Event:
        if self.exact:
            return self.exact[1][index]
        own = slice(self.flat.start[index], self.flat.start[index + 1])
        falsifying = tuple(self.flat.datum[own].tolist())
        return Table(tuple(self.flat.variable[own].tolist()), (falsifying,))

    def scratch(self) -> Floats:
        """Room for two distributions of totals or states."""
        return np.zeros((2, self.span + 1))

    def blank_scores(self) -> Floats:
        """A score of 0 for each value that any variable has."""
        return np.zeros(self.flat.size.max(initial=1))


def from_clauses(variables: int, start: Ints, literals: Ints) -> Model:
    """Clauses on fair bits, each with distinct variables numbered from 1."""
    count = len(start) - 1
    variable = np.abs(literals)
    variable -= 1
    flat = Flat(
        size=np.full(variables, 2, np.int32),
        offset=np.full(variables, UNIFORM, np.int64),
        chance=np.zeros(0),
        layout=np.full(count, Layout.FORBIDDEN, np.int8),
        start=start,
        variable=variable,
        datum=(literals < 0).astype(np.int32),
        parameter_start=np.zeros(count + 1, np.int64),
        parameter=np.zeros(0, np.int64),
    )
    return Model(flat, _clause_probabilities(np.diff(start)))


def _clause_probabilities(lengths: Ints) -> Probabilities:
    longest_first = np.flatnonzero(np.bincount(lengths))[::-1]
    level_of_length = np.zeros(lengths.max(initial=0) + 1, np.int32)
    level_of_length[longest_first] = np.arange(len(longest_first))
    return Probabilities(
        [Fraction(1, 2**length) for length in longest_first.tolist()], level_of_length[lengths]
    )


def from_events(
    space: Space, bad: Sequence[Event], auxiliary: Sequence[tuple[Event, Fraction]] = ()
) -> Model:
    """Bad events of any kinds, and auxiliary events with their costs."""
    auxiliary_events = [event for event, _ in auxiliary]
    events = [*bad, *auxiliary_events]
    encoded = [event.encoded(space) for event in events]
    grouped = _exact_probabilities(space, auxiliary_events)
    return Model(
        flat=_flatten(space, encoded),
        probabilities=_exact_probabilities(space, bad),
        span=max((event.span for event in encoded), default=0),
        exact=(space, events),
        costs=[cost for _, cost in auxiliary],
        auxiliary_probabilities=[grouped.levels[level] for level in grouped.level.tolist()],
    )


def _flatten(space: Space, events: Sequence[Encoded]) -> Flat:
    chances: list[float] = []
    offsets: dict[Variable, int] = {}
    for distribution in dict.fromkeys(space):
        offsets[distribution] = len(chances) if distribution.weights else UNIFORM
        for weight in distribution.weights:
            chances.append(max(weight / distribution.total, _LEAST_CHANCE) if weight else 0.0)
    start, variable = pack([event.scope for event in events])
    _, datum = pack([event.data for event in events])
    parameter_start, parameter = pack([event.parameters for event in events], np.int64)
    return Flat(
        size=np.array([distribution.size for distribution in space], np.int32),
        offset=np.array([offsets[distribution] for distribution in space], np.int64),
        chance=np.array(chances, np.float64),
        layout=np.array([event.layout for event in events], np.int8),
        start=start,
        variable=variable,
        datum=datum,
        parameter_start=parameter_start,
        parameter=parameter,
    )


def _exact_probabilities(space: Space, events: Sequence[Event]) -> Probabilities:
    """Compute one probability for each shape of event on each list of distributions."""
    numbers: dict[Hashable, int] = {}
    values: list[Fraction] = []
    number_of_event = []
    for event in events:
        key = (event.shape(), *(space[variable] for variable in event.scope))
        number = numbers.setdefault(key, len(values))
        if number == len(values):
            values.append(event.probability(space, {}))
        number_of_event.append(number)
    distinct = Probabilities.of(values)
    return Probabilities(distinct.levels, distinct.level[np.array(number_of_event, np.int64)])
