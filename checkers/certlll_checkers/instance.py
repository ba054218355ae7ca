"""An instance as the checker sees it: independent variables and the bad events on them."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from hashlib import sha256

from .errors import quote
from .events import Distribution, Event


@dataclass(frozen=True)
class Levels:
    """The distinct probabilities in increasing order, and for each event the index of its own."""

    values: list[Fraction]
    of_event: list[int]

    @classmethod
    def of(cls, probabilities: Sequence[Fraction]) -> "Levels":
        """The levels of events that have these probabilities."""
        values = sorted(set(probabilities))
        index = {value: level for level, value in enumerate(values)}
        return cls(values, [index[p] for p in probabilities])


def digest(data: object) -> str:
    """SHA-256 of compact JSON, in which an event is its class name followed by its fields."""

    def plain(item: Event | frozenset[tuple[int, ...]] | Fraction) -> object:
        if isinstance(item, frozenset):
            return sorted(item)
        if isinstance(item, Fraction):
            return str(item)
        return [type(item).__name__, *(getattr(item, field.name) for field in fields(item))]

    return sha256(json.dumps(data, default=plain, separators=(",", ":")).encode()).hexdigest()


class Instance:
    """Independent variables, bad events, and auxiliary events with their weights.

    The bad `events` are distinct, able to occur, and numbered from 0 in order of first appearance. Those of
    probability 0 are set aside in `impossible`.
    """

    def __init__(
        self,
        space: Sequence[Distribution],
        events: Iterable[tuple[Event, str]],
        auxiliary: Sequence[tuple[Event, Fraction]] = (),
        names: Sequence[str] | None = None,
    ) -> None:
        """Each bad event comes with what messages call it. Variables without `names` go by number, from 1."""
        self.space = space
        self.auxiliary = auxiliary
        self.names = names
        labels: dict[Event, str] = {}
        for event, label in events:
            labels.setdefault(event, label)
        chances = {event: event.probability(space) for event in labels}
        self.events: Sequence[Event] = [event for event in labels if chances[event]]
        self.impossible = [event for event in labels if not chances[event]]
        self._labels = labels
        self._probabilities = [chances[event] for event in self.events]

    def event_name(self, event: int) -> str:
        return self._labels[self.events[event]]

    def variable_name(self, variable: int) -> str:
        return str(variable + 1) if self.names is None else quote(self.names[variable])

    @cached_property
    def levels(self) -> Levels:
        return Levels.of(self._probabilities)

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        return [event.scope for event in self.events]

    def widest_scope(self) -> int:
        """The largest number of variables in one bad event."""
        return max(map(len, self.scopes), default=0)

    def most_occurrences(self) -> int:
        """The largest number of bad events on one variable."""
        return max(Counter(i for scope in self.scopes for i in scope).values(), default=0)

    def first_impossible(self, values: Sequence[int]) -> int | None:
        """The first variable whose value is out of range or has probability 0."""
        weights = list(map(Distribution.weight, self.space, values))
        return weights.index(0) if 0 in weights else None

    def first_occurring(self, values: Sequence[int]) -> int | None:
        """The first bad event that occurs on a configuration."""
        return next((k for k, event in enumerate(self.events) if event.occurs(values)), None)

    def cost(self, values: Sequence[int]) -> Fraction:
        """The total weight of the auxiliary events that occur on a configuration."""
        return sum((weight for event, weight in self.auxiliary if event.occurs(values)), Fraction(0))

    def sha256(self) -> str:
        """The fingerprint that a certificate records. It does not depend on any name."""
        variables = [column.weights or column.size for column in self.space]
        return digest([variables, self.events, self.auxiliary])
