"""An instance as the checker sees it: independent variables and the bad events on them."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cache, cached_property
from hashlib import sha256
from itertools import compress
from operator import attrgetter, not_
from typing import Generic, TypeVar, overload

from .errors import quote
from .events import Distribution, Event, Sum
from .events.sums import require_affordable

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Levels:
    """The distinct probabilities in increasing order, and for each event the index of its own."""

    values: list[Fraction]
    of_event: list[int]

    @classmethod
    def of(cls, probabilities: Sequence[Fraction]) -> "Levels":
        """The levels of events that have these probabilities."""
        ratios = list(map(Fraction.as_integer_ratio, probabilities))  # these are far quicker to hash
        values = sorted(dict(zip(ratios, probabilities, strict=True)).values())
        index = {value.as_integer_ratio(): level for level, value in enumerate(values)}
        return cls(values, list(map(index.__getitem__, ratios)))


@cache
def _name_and_fields(kind: type) -> Callable[[Event], object]:
    return attrgetter("__class__.__name__", *(field.name for field in fields(kind)))


def digest(data: object) -> str:
    """SHA-256 of compact JSON, in which an event is its class name followed by its fields."""

    def plain(item: Event | frozenset[tuple[int, ...]] | Fraction) -> object:
        if isinstance(item, Event):
            kind: type = type(item)
            return _name_and_fields(kind)(item)
        return sorted(item) if isinstance(item, frozenset) else str(item)

    text = json.dumps(data, default=plain, separators=(",", ":"), check_circular=False)
    return sha256(text.encode()).hexdigest()


class Mapped(Sequence[Event], Generic[_Item]):
    """The events that `make` makes of some items, each only when it is asked for."""

    def __init__(self, make: Callable[[_Item], Event], items: Sequence[_Item]) -> None:
        self._make = make
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Event]:
        return map(self._make, self._items)

    @overload
    def __getitem__(self, index: int) -> Event: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Event]: ...
    def __getitem__(self, index: int | slice) -> Event | Sequence[Event]:
        if isinstance(index, slice):
            return Mapped(self._make, self._items[index])
        return self._make(self._items[index])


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
        chances = [None if isinstance(event, Sum) else self.probability(event) for event in labels]
        possible = [
            event.may_occur(space) if isinstance(event, Sum) else bool(chance)
            for event, chance in zip(labels, chances, strict=True)
        ]
        self.events: Sequence[Event] = list(compress(labels, possible))
        self.impossible = list(compress(labels, map(not_, possible)))
        self._labels = labels
        self._probabilities = list(compress(chances, possible))
        """None for a sum, whose probability is computed only when a claim needs it."""

    def probability(self, event: Event) -> Fraction:
        """The exact probability of an event on these variables."""
        return event.probability(self.space)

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
