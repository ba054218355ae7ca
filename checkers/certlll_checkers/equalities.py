"""An instance whose bad events are all equalities, as in most colorings, kept as tuples so that many stay cheap.

Each method returns what `Instance` would for the same events.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

from .events import Distribution, Equal
from .events.equal import Groups
from .instance import Instance, Levels, Mapped, digest


class Equalities(Instance):
    """Every value of every variable has a positive probability, so every equality can occur."""

    def __init__(
        self,
        space: Sequence[Distribution],
        given: Sequence[Groups],
        label: Callable[[int], str],
        names: Sequence[str] | None,
    ) -> None:
        """`given` has the groups of each event, and `label` says what messages call the one at a position."""
        super().__init__(space, (), names=names)
        self.groups = list(dict.fromkeys(given))
        self.events = Mapped(Equal, self.groups)
        self._given = given
        self._label = label

    @cached_property
    def _first_position(self) -> dict[Groups, int]:
        return {groups: position for position, groups in reversed(list(enumerate(self._given)))}

    def event_name(self, event: int) -> str:
        return self._label(self._first_position[self.groups[event]])

    @cached_property
    def levels(self) -> Levels:
        return Levels.of([event.probability(self.space) for event in self.events])

    def sha256(self) -> str:
        variables = [column.weights or column.size for column in self.space]
        return digest([variables, [(Equal.__name__, groups) for groups in self.groups], self.auxiliary])
