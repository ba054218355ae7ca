"""Events as the criteria see them: their probabilities and which of them are adjacent."""

from collections.abc import Sequence
from functools import cached_property

from .instance import Instance, Levels


class DependencySystem:
    """Two distinct events are adjacent when their scopes share a variable."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.levels: Levels = instance.levels

    def __len__(self) -> int:
        return len(self.levels.of_event)

    def name(self, event: int) -> str:
        return self._instance.event_name(event)

    def variable_name(self, variable: int) -> str:
        return self._instance.variable_name(variable)

    @property
    def scopes(self) -> Sequence[Sequence[int]]:
        return self._instance.scopes

    @cached_property
    def events_on(self) -> dict[int, list[int]]:
        """The events on each variable that has any."""
        events_on: dict[int, list[int]] = {}
        for event, scope in enumerate(self.scopes):
            for variable in scope:
                events_on.setdefault(variable, []).append(event)
        return events_on

    def neighbors(self, event: int) -> set[int]:
        found: set[int] = set().union(*map(self.events_on.__getitem__, self.scopes[event]))
        found.discard(event)
        return found

    def neighbor_cliques(self, event: int) -> list[list[int]]:
        """The neighbors, each once, in groups of pairwise adjacent events: by least shared variable."""
        seen, cliques = {event}, []
        for variable in sorted(self.scopes[event]):
            cliques.append([other for other in self.events_on[variable] if other not in seen])
            seen.update(cliques[-1])
        return cliques

    def degree_bound(self) -> int:
        """An upper bound on every event's number of neighbors, found without listing any."""
        through_variables = self._instance.widest_scope() * (self._instance.most_occurrences() - 1)
        return max(0, min(len(self) - 1, through_variables))
