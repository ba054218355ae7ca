"""An instance as the checker sees it: independent variables and the bad events on them."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from itertools import compress
from operator import not_

from .errors import quote
from .events import Distribution, Event, Sum
from .events.sums import require_affordable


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
        chances = [None if isinstance(event, Sum) else event.probability(space) for event in labels]
        possible = [
            event.may_occur(space) if isinstance(event, Sum) else bool(chance)
            for event, chance in zip(labels, chances, strict=True)
        ]
        self.events: Sequence[Event] = list(compress(labels, possible))
        self.impossible = list(compress(labels, map(not_, possible)))
        self._labels = labels
        self._probabilities = list(compress(chances, possible))
        """None for a sum, whose probability is computed only when a claim needs it."""

    def event_name(self, event: int) -> str:
        return self._labels[self.events[event]]

    def variable_name(self, variable: int) -> str:
        return str(variable + 1) if self.names is None else quote(self.names[variable])

    @cached_property
    def levels(self) -> Levels:
        """The exact probabilities. Where those of the sums are out of reach, this raises Undecided."""
        return self.levels_with({})

    def levels_with(self, bounds: Mapping[int, Fraction]) -> Levels:
        """The probabilities, where a bound stands for that of each sum that has one."""
        chances = list(self._probabilities)
        for index, bound in bounds.items():
            chances[index] = bound
        missing = [event for event, chance in zip(self.events, chances, strict=True) if chance is None]
        require_affordable((event for event in missing if isinstance(event, Sum)), self.space)
        pairs = zip(self.events, chances, strict=True)
        return Levels.of(
            [event.probability(self.space) if chance is None else chance for event, chance in pairs]
        )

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
