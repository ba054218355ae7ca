"""Events as the criteria see them: their probabilities and which of them are adjacent."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from . import limits
from .errors import Rejected
from .events import Forbidden
from .graph import Graph
from .instance import Instance, Levels
from .permutations import Permuted

_DENSE = 256
"""If a variable lies, on average, in one of this many events, a bit for each pair of the two takes little room."""


class DependencySystem(ABC):
    """Events with probabilities and a dependency graph. Adjacency is symmetric, and no event is adjacent to itself."""

    def __init__(self, levels: Levels) -> None:
        self.levels = levels

    def __len__(self) -> int:
        return len(self.levels.of_event)

    @abstractmethod
    def name(self, event: int) -> str:
        """What messages call an event."""

    @abstractmethod
    def neighbors(self, event: int) -> set[int]:
        """The events adjacent to an event."""

    def neighbor_cliques(self, event: int) -> list[list[int]]:
        """The neighbors, each once, in groups of pairwise adjacent events."""
        return [[other] for other in sorted(self.neighbors(event))]

    def degrees(self) -> Iterator[int]:
        """The number of neighbors of each event, in order."""
        return map(len, map(self.neighbors, range(len(self))))

    def degree_bound(self) -> int:
        """An upper bound on every event's number of neighbors, found without listing any."""
        return max(0, len(self) - 1)

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        """Variables that events share exactly if they are adjacent: one for each edge or isolated event.

        With n events, the edge between a and b > a has the number a*n + b, and an isolated a has a*n + a.
        """
        size = len(self)
        scopes = []
        entries = 0
        for event in range(size):
            others = self.neighbors(event) or {event}
            scopes.append([min(event, other) * size + max(event, other) for other in others])
            entries = limits.listable(entries + len(scopes[-1]))
        return scopes

    def variable_name(self, variable: int) -> str:
        """What messages call a variable of `scopes`."""
        first, second = divmod(variable, len(self))
        return f"the edge between {self.name(first)} and {self.name(second)}"

    @cached_property
    def events_on(self) -> dict[int, list[int]]:
        """The events on each variable that has any."""
        events_on: dict[int, list[int]] = {}
        for event, scope in enumerate(self.scopes):
            for variable in scope:
                events_on.setdefault(variable, []).append(event)
        return events_on


class SharedVariables(DependencySystem):
    """Two events are adjacent when their scopes meet."""

    def __init__(self, instance: Instance, bounds: Levels | None = None) -> None:
        """`bounds` are above the probabilities, and stand for them. Only a criterion that holds may use them."""
        super().__init__(bounds or instance.levels)
        self._instance = instance
        self.exact = bounds is None

    def name(self, event: int) -> str:
        return self._instance.event_name(event)

    def variable_name(self, variable: int) -> str:
        return f"variable {self._instance.variable_name(variable)}"

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        return self._instance.scopes

    def neighbors(self, event: int) -> set[int]:
        found: set[int] = set().union(*map(self.events_on.__getitem__, self.scopes[event]))
        found.discard(event)
        return found

    def neighbor_cliques(self, event: int) -> list[list[int]]:
        """The neighbors, grouped by the least variable that they share with the event."""
        seen = {event}
        cliques = []
        for variable in sorted(self.scopes[event]):
            cliques.append([other for other in self.events_on[variable] if other not in seen])
            seen.update(cliques[-1])
        return cliques

    def degrees(self) -> Iterator[int]:
        if len(self.events_on) * len(self) > _DENSE * sum(map(len, self.scopes)):
            return super().degrees()
        bits = {variable: _as_bits(events) for variable, events in self.events_on.items()}
        return (max(0, met.bit_count() - 1) for met in _unions(bits, self.scopes))

    def degree_bound(self) -> int:
        through_variables = self._instance.widest_scope() * (self._instance.most_occurrences() - 1)
        return min(super().degree_bound(), max(0, through_variables))


class SharedPlaces(SharedVariables):
    """Two events are adjacent when they share a variable, or a value of one permutation.

    No event then becomes likelier on condition that some of its non-neighbors do not occur (Erdős and Spencer, 1991).
    That is all that Shearer's criterion needs. The values count as further variables, numbered after the true ones.
    """

    _instance: Permuted

    def variable_name(self, variable: int) -> str:
        taken = variable - len(self._instance.space)
        if taken < 0:
            return super().variable_name(variable)
        first = self._instance.first[taken]
        return f"the value {taken - first} of the permutation with {super().variable_name(first)}"

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        instance = self._instance
        offset = len(instance.space)
        scopes = []
        for event in instance.events:
            taken = instance.taken(event.scope, event.values) if isinstance(event, Forbidden) else []
            scopes.append((*event.scope, *[offset + value for value in taken]))
        return scopes

    def degree_bound(self) -> int:
        widest = max(map(len, self.scopes), default=0)
        busiest = max(map(len, self.events_on.values()), default=1)
        return min(DependencySystem.degree_bound(self), widest * (busiest - 1))


def sharing(instance: Instance, bounds: Levels | None = None) -> SharedVariables:
    """The ordinary dependency of an instance's bad events."""
    kind = SharedPlaces if isinstance(instance, Permuted) else SharedVariables
    return kind(instance, bounds)


def _as_bits(numbers: Sequence[int]) -> int:
    """The sum of 2^k over some distinct numbers k."""
    digits = bytearray(max(numbers) // 8 + 1)
    for number in numbers:
        digits[number // 8] |= 1 << number % 8
    return int.from_bytes(digits, "little")


def _unions(bits: dict[int, int], scopes: Iterable[Sequence[int]]) -> Iterator[int]:
    """For each scope, the union of its variables' bits. What it shares with the scope before is not joined again."""
    order: list[int] = []
    unions = [0]  # unions[k] is that of the first k variables of `order`
    for scope in scopes:
        members = set(scope)
        shared = next((k for k, variable in enumerate(order) if variable not in members), len(order))
        kept = [variable for variable in order if variable in members]
        order = kept + sorted(members.difference(kept))
        del unions[shared + 1 :]
        for variable in order[shared:]:
            unions.append(unions[-1] | bits[variable])
        yield unions[-1]


class Lopsided(DependencySystem):
    """Two forbidden assignments are adjacent when they give some variable different values."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance.levels)
        self._instance = instance
        self._demands: list[list[tuple[int, int]]] = []
        """For each event: its variables, each with the value that it demands."""
        self._by_value: dict[int, dict[int, list[int]]] = {}
        """For each variable and value: the events that demand it."""
        for index, event in enumerate(instance.events):
            if not isinstance(event, Forbidden):
                raise Rejected(
                    f"{self.name(index)} is no forbidden assignment, so lopsidependency does not apply"
                )
            self._demands.append(list(zip(event.scope, event.values, strict=True)))
            for variable, value in self._demands[-1]:
                self._by_value.setdefault(variable, {}).setdefault(value, []).append(index)

    def name(self, event: int) -> str:
        return self._instance.event_name(event)

    def neighbors(self, event: int) -> set[int]:
        return {
            other
            for variable, own in self._demands[event]
            for value, others in self._by_value[variable].items()
            if value != own
            for other in others
        }


class GivenGraph(DependencySystem):
    """The user's dependency graph: an event for each vertex."""

    def __init__(self, graph: Graph, levels: Levels) -> None:
        super().__init__(levels)
        self._graph = graph

    def name(self, event: int) -> str:
        return self._graph.vertex_name(event)

    def neighbors(self, event: int) -> set[int]:
        return set(self._graph.adjacent[event])

    def degree_bound(self) -> int:
        return self._graph.max_degree
