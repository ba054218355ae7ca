"""The shape of a family: a criterion in closed form, and a search that never lists the bad events."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..control import Control
from ..stages import Stage


@dataclass(frozen=True)
class Witness:
    """A criterion that holds."""

    criterion: str
    numbers: Mapping[str, Fraction]
    """What the checker needs, under the keys of the claim."""
    log2_solutions: Fraction | None = None
    """A bound below log2 of the number of solutions, if the criterion gives one."""


@dataclass(frozen=True)
class Found:
    values: list[int]
    """A value for each variable, on which no bad event occurs."""
    stage: Stage


class Family(ABC):
    """One problem for each `size`, which is its number of colors or rows. A larger size is easier."""

    @abstractmethod
    def witness(self, size: int) -> Witness | None:
        """The evidence for the family's criterion, if it holds."""

    @abstractmethod
    def search(self, size: int, seed: int | None, control: Control) -> Found:
        """Find a solution, or raise OverBudget or OutOfTime. Without a seed, the choices follow a fixed sequence."""

    def fewest(self) -> int:
        """The least size at which the criterion holds."""
        return least(lambda size: self.witness(size) is not None, 1)


def least(holds: Callable[[int], bool], start: int) -> int:
    """The least integer from `start` ≥ 1 on that has a property, which all larger ones have too."""
    too_small = start - 1
    enough = start
    while not holds(enough):
        too_small = enough
        enough *= 2
    while enough - too_small > 1:
        middle = (too_small + enough) // 2
        if holds(middle):
            enough = middle
        else:
            too_small = middle
    return enough
