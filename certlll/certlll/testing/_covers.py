"""Whether the neighbors of an event can be covered by a few cliques of limited content."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)

_MOST_STEPS = 2_000_000
"""Of the search for one cover, each a look at one event and one clique: some seconds."""


class TooHard(Exception):
    """The search has used its steps."""


class CoverSearch(Generic[K]):
    """Puts the events into cliques one by one, the most constrained first, and backs up at a dead end.

    `room` is the number of events of each kind that one clique may take.
    """

    def __init__(
        self, kinds: Mapping[int, K], adjacent: Callable[[int], set[int]], room: Mapping[K, int]
    ) -> None:
        self._kinds = kinds
        self._adjacent = adjacent
        self._room = room
        self._steps = 0

    def exists(self, count: int) -> bool:
        """Whether so many cliques can hold all the events. Raises TooHard."""
        cliques: list[set[int]] = [set() for _ in range(count)]
        waiting = set(self._kinds)
        placements: list[Iterator[bool]] = []
        while waiting:
            placements.append(self._placements(waiting, cliques))
            while not next(placements[-1], False):
                placements.pop()
                if not placements:
                    return False
        return True

    def _placements(self, waiting: set[int], cliques: Sequence[set[int]]) -> Iterator[bool]:
        """Put one waiting event into each clique that can take it, in turn. At the end it is waiting again."""
        self._steps += len(waiting) * len(cliques)
        if self._steps > _MOST_STEPS:
            raise TooHard
        first_empty = [clique for clique in cliques if not clique][:1]  # the empty ones are all alike
        begun = [(clique, Counter(map(self._kinds.__getitem__, clique))) for clique in cliques if clique]

        def places(event: int) -> list[set[int]]:
            kind = self._kinds[event]
            near = self._adjacent(event)
            fitting = [clique for clique, held in begun if held[kind] < self._room[kind] and clique <= near]
            return fitting + first_empty if self._room[kind] > 0 else []

        event = min(sorted(waiting), key=lambda event: len(places(event)))
        waiting.remove(event)
        for clique in places(event):
            clique.add(event)
            yield True
            clique.remove(event)
        waiting.add(event)
