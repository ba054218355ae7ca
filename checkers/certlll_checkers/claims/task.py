"""What the rule for a criterion takes, and what it returns."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..dependency import DependencySystem
from ..errors import Rejected
from ..limits import Deadline
from .mu_bounds import WeightBounds

LARGEST_INTEGER = 10**40
"""For the integers of a witness: far more precision than a search has, and still short to multiply."""


@dataclass(frozen=True)
class Task:
    """One criterion to check. `q` has an entry for each level of probability, and all are below 1."""

    system: DependencySystem
    q: Sequence[Fraction]
    bounds: WeightBounds
    deadline: Deadline

    def events(self) -> Iterator[tuple[int, int]]:
        """Each event with its level."""
        for pair in enumerate(self.system.levels.of_event):
            self.deadline.check()
            yield pair

    def violation(self, event: int, cause: str) -> Rejected:
        return Rejected(f"{self.system.name(event)}: {cause}")


class Method(ABC):
    """The criterion that was found to hold, with the numbers that a statement gives for it."""

    @abstractmethod
    def words(self) -> str:
        """A noun phrase that names the criterion."""
