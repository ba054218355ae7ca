"""An instance as flat arrays, which is how the kernels read it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, pack, starts
from .automata import Automaton, Event
from .dependency import Dependencies, Occurrences
from .events import Equal, Space, Sum, Table, Variable
from .probabilities import Probabilities

FORBIDDEN, TABLE, SUM, EQUAL, AUTOMATON = range(5)
FAIR_BIT = Variable(2, (), 2)
_WIDEST_SUM = 2**20


class Flat(NamedTuple):
    """Variables and events. The auxiliary events follow the bad ones.

    | kind      | datum, for each variable of the scope | parameters                      |
    | FORBIDDEN | its forbidden value                   |                                 |
    | TABLE     |                                       | the rows, one after another     |
    | SUM       | where its scores start                | low, high, inside, then scores  |
    | EQUAL     | its group; a group is contiguous      |                                 |
    | AUTOMATON | where its table starts                | states, start, accepts, tables  |
    """

    size: Ints
    offset: Ints  # of a variable's chances, or -1 if they are equal
    chance: Floats
    kind: Ints
    start: Ints
    variable: Ints
    datum: Ints
    parameter_start: Ints
    parameter: Ints


@dataclass(frozen=True)
class Model:
    flat: Flat
    probabilities: Probabilities
    """Of the bad events."""
    span: int = 0
    """The largest total of a sum or state of an automaton, which sizes the kernels' scratch space."""
    exact: tuple[Space, Sequence[Event]] | None = None
    """The variables, and the bad and auxiliary events. None for clauses, which the arrays describe exactly."""
    costs: Sequence[Fraction] = ()
    auxiliary_probabilities: Sequence[Fraction] = ()

    @property
    def variables(self) -> int:
        return len(self.flat.size)

    @property
    def events(self) -> int:
        return len(self.probabilities.level)

    @cached_property
    def dependencies(self) -> Dependencies:
        start = self.flat.start[: self.events + 1]
        return Dependencies(self.variables, start, self.flat.variable, self.flat.datum)

    @cached_property
    def occurrences(self) -> Occurrences:
        """Of the bad and the auxiliary events."""
        if not self.costs:
            return self.dependencies.occurrences
        return Dependencies(self.variables, self.flat.start, self.flat.variable, self.flat.datum).occurrences

    @cached_property
    def chances(self) -> Floats:
        """The probabilities of the bad and the auxiliary events."""
        bad = np.array([float(p) for p in self.probabilities.levels], np.float64)[self.probabilities.level]
        return np.concatenate([bad, np.array([float(p) for p in self.auxiliary_probabilities], np.float64)])

    @cached_property
    def space(self) -> Space:
        return self.exact[0] if self.exact else [FAIR_BIT] * self.variables

    def event(self, index: int) -> Event:
        if self.exact:
            return self.exact[1][index]
        span = slice(self.flat.start[index], self.flat.start[index + 1])
        return Table(tuple(self.flat.variable[span].tolist()), (tuple(self.flat.datum[span].tolist()),))

    def scratch(self) -> Floats:
        """Room for two distributions of totals or states."""
        return np.zeros((2, self.span + 1))


def from_clauses(variables: int, start: Ints, literals: Ints) -> Model:
    """Clauses on fair bits, each with distinct variables numbered from 1."""
    count, lengths = len(start) - 1, np.diff(start)
    present = np.flatnonzero(np.bincount(lengths))[::-1]
    level = np.zeros(lengths.max(initial=0) + 1, np.int32)
    level[present] = np.arange(len(present))
    variable = np.abs(literals)
    variable -= 1
    flat = Flat(
        np.full(variables, 2, np.int32),
        np.full(variables, -1, np.int64),
        np.zeros(0),
        np.full(count, FORBIDDEN, np.int8),
        start,
        variable,
        (literals < 0).astype(np.int32),
        np.zeros(count + 1, np.int64),
        np.zeros(0, np.int64),
    )
    return Model(flat, Probabilities([Fraction(1, 2 ** int(k)) for k in present], level[lengths]))


def _encode(event: Event) -> tuple[int, Sequence[int], Sequence[int]]:
    if isinstance(event, Equal):
        return EQUAL, [number for number, group in enumerate(event.groups) for _ in group], ()
    if isinstance(event, Sum):
        offsets = 3 + starts(list(map(len, event.scores)))[:-1]
        scores = [score for row in event.scores for score in row]
        return SUM, offsets.tolist(), [event.low, event.high, event.inside, *scores]
    if isinstance(event, Automaton):
        states = _span(event) + 1
        tables = [[state for row in table for state in row] for table in event.transitions]
        offsets = 2 + states + starts(list(map(len, tables)))[:-1]
        accepts = [state in event.accept for state in range(states)]
        return AUTOMATON, offsets.tolist(), [states, event.start, *accepts, *chain.from_iterable(tables)]
    if len(event.rows) == 1:
        return FORBIDDEN, event.rows[0], ()
    return TABLE, [0] * len(event.scope), [value for row in event.rows for value in row]


def _span(event: Event) -> int:
    if isinstance(event, Automaton):  # all its tables have a row for each state
        return len(event.transitions[0]) - 1 if event.scope else event.start
    return sum(map(max, event.scores)) if isinstance(event, Sum) else 0


def _narrowed(event: Event) -> Event:
    """A sum of few variables with huge weights becomes a table, because the kernels store sums densely."""
    if not isinstance(event, Sum) or _span(event) <= _WIDEST_SUM:
        return event
    rows = product(*(range(len(scores)) for scores in event.scores))
    pairs = zip(rows, map(sum, product(*event.scores)), strict=True)
    return Table(
        event.scope, tuple(row for row, total in pairs if (event.low <= total <= event.high) == event.inside)
    )


def exact_probabilities(space: Space, events: Sequence[Event]) -> Probabilities:
    known: dict[Hashable, int] = {}
    values: list[Fraction] = []
    shapes = []
    for event in events:
        shape = known.setdefault((event.shape(), *(space[i] for i in event.scope)), len(values))
        if shape == len(values):
            values.append(event.probability(space, {}))
        shapes.append(shape)
    by_shape = Probabilities.of(values)
    return Probabilities(by_shape.levels, by_shape.level[np.array(shapes, np.int64)])


def from_events(
    space: Space, bad: Sequence[Event], auxiliary: Sequence[tuple[Event, Fraction]] = ()
) -> Model:
    chances: list[float] = []
    offsets: dict[Variable, int] = {}
    for variable in dict.fromkeys(space):
        offsets[variable] = len(chances) if variable.weights else -1
        # A value that can occur keeps a positive chance, however small it is.
        chances += [max(weight / variable.total, 5e-324) if weight else 0.0 for weight in variable.weights]
    listed = [*bad, *(event for event, _ in auxiliary)]
    events = list(map(_narrowed, listed))
    encoded = list(map(_encode, events))
    flat = Flat(
        np.array([variable.size for variable in space], np.int32),
        np.array([offsets[variable] for variable in space], np.int64),
        np.array(chances, np.float64),
        np.array([kind for kind, _, _ in encoded], np.int8),
        *pack([event.scope for event in events]),
        pack([data for _, data, _ in encoded])[1],
        *pack([parameters for _, _, parameters in encoded], np.int64),
    )
    soft = exact_probabilities(space, listed[len(bad) :])
    return Model(
        flat,
        exact_probabilities(space, bad),
        max(map(_span, events), default=0),
        (space, listed),
        [cost for _, cost in auxiliary],
        [soft.levels[level] for level in soft.level.tolist()],
    )
