"""What each kind of event must provide, and the forms in which it provides it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from .variables import Given, Space

State = TypeVar("State", bound=Hashable)


class Layout(IntEnum):
    """The ways of storing an event that `event_kernels` can evaluate. TABLE and AUTOMATON fit any kind.

    | layout    | datum, for each variable of the scope | parameters                                    |
    | FORBIDDEN | its forbidden value                   |                                               |
    | TABLE     | 0                                     | the rows, one after another                   |
    | SUM       | where its scores start                | low, high, inside, then the scores            |
    | WIDE_SUM  | where its scores start                | as SUM, once for each limb, the lowest first  |
    | EQUAL     | its group; a group is contiguous      |                                               |
    | AUTOMATON | where its table starts                | states, start, whether each accepts, tables   |

    A WIDE_SUM can have numbers of any length. It has no exact conditional probabilities, only `estimates`.
    """

    FORBIDDEN = 0
    TABLE = 1
    SUM = 2
    EQUAL = 3
    AUTOMATON = 4
    WIDE_SUM = 5


class Encoded(NamedTuple):
    """An event as whole numbers, in one of the layouts."""

    layout: Layout
    scope: Sequence[int]
    data: Sequence[int]
    parameters: Sequence[int] = ()
    span: int = 0
    """The largest total or state, for which the kernels need scratch space."""


@dataclass(frozen=True)
class Machine(Generic[State]):
    """Decides an event by reading its variables in increasing order. A state is any hashable value but None."""

    start: State
    step: Callable[[State, int, int], State | None]
    """From a state, a variable and its value to the next state, or to None once the event cannot occur."""
    accepts: Callable[[State], bool]
    """Whether the event occurs, given the state after the last variable."""


class Event(ABC):
    """An event on some variables. A kind of event is a frozen dataclass that derives from this."""

    if TYPE_CHECKING:  # at run time, a dataclass would take the property for its field's default

        @property
        @abstractmethod
        def scope(self) -> tuple[int, ...]:
            """The distinct variables on which the event depends, as a field or a property."""

    @abstractmethod
    def shape(self) -> Hashable:
        """All that defines the event but its scope, with a name for the kind.

        Events of one shape on variables of the same distributions share their probability and their automaton.
        """

    @abstractmethod
    def probability(self, space: Space, given: Given) -> Fraction:
        """The exact conditional probability. With a small automaton, `deciding(self, space)` has it."""

    @abstractmethod
    def machine(self) -> Machine[Any]:
        """The rule from which `deciding` builds the event's automaton."""

    @abstractmethod
    def encoded(self, space: Space) -> Encoded:
        """The form for the kernels. That of a `Table` serves, or of `deciding(self, space)` if it is small."""

    def avoiding_values(self, space: Space) -> dict[int, int]:
        """Values on which the event, which must not be certain, does not occur. It needs no automaton."""
        given: dict[int, int] = {}
        for variable in self.scope:
            options = [
                (self.probability(space, given | {variable: value}), value)
                for value in space[variable].support()
            ]
            _, given[variable] = min(options)
        return given
