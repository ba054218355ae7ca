"""Instances whose bad events are all equalities, as in most colorings, turned into a model at once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import overload

import numpy as np

from .arrays import pack, row_classes, starts
from .events import Equal, Event, Space
from .events.base import Layout
from .model import Model, from_events
from .probabilities import Probabilities

Groups = tuple[tuple[int, ...], ...]
"""The groups of one `Equal`."""


class _Equalities(Sequence[Event]):
    """The events of some groups, each made only when it is asked for."""

    def __init__(self, events: Sequence[Groups]) -> None:
        self._events = events

    def __len__(self) -> int:
        return len(self._events)

    @overload
    def __getitem__(self, index: int) -> Event: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Event]: ...
    def __getitem__(self, index: int | slice) -> Event | Sequence[Event]:
        if isinstance(index, slice):
            return _Equalities(self._events[index])
        return Equal(self._events[index])


def from_equalities(space: Space, events: Sequence[Groups]) -> Model:
    """What `from_events` gives for an `Equal` of each, with one probability computed for all that are alike."""
    first_group = starts(list(map(len, events)))
    group_start, variable = pack(list(chain.from_iterable(events)))
    place_in_event = np.arange(first_group[-1]) - np.repeat(first_group[:-1], np.diff(first_group))
    flat = from_events(space, []).flat._replace(
        layout=np.full(len(events), Layout.EQUAL, np.int8),
        start=group_start[first_group],
        variable=variable,
        datum=np.repeat(place_in_event.astype(np.int32), np.diff(group_start)),
        parameter_start=np.zeros(len(events) + 1, np.int64),
    )

    numbers = {distribution: number for number, distribution in enumerate(dict.fromkeys(space))}
    distribution_of = np.array([numbers[distribution] for distribution in space], np.int32)
    _, class_of_group = row_classes(group_start, distribution_of[variable])
    examples, class_of_event = row_classes(first_group, class_of_group)
    distinct = Probabilities.of([Equal(events[event]).probability(space, {}) for event in examples.tolist()])
    probabilities = replace(distinct, level=distinct.level[class_of_event])
    return Model(flat, probabilities, exact=(space, _Equalities(events)))
