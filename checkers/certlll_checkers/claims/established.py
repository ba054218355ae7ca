"""What a check returns: the statement that it proved, as data. The printed sentence is made from that alone."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..rationals import exactly


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass(frozen=True, kw_only=True)
class Setting:
    """The parameters that turned the input into the graph, or the bad events, of a statement."""

    index: int | None = None
    """The graph is this one of a file of several."""
    colors: int | None = None
    """The bad events are a hypergraph's monochromatic edges, with this many colors."""
    t: int | None = None
    """The bad events are a graph's vertices with more than t neighbors of one color."""

    def parameters(self) -> set[str]:
        return {name for name, value in vars(self).items() if value is not None}

    def words(self) -> str:
        """The opening of a sentence."""
        words = ""
        if self.index is not None:
            words += f"for the graph of index {self.index} in the file: "
        if self.colors is not None:
            noun = "color" if self.colors == 1 else "colors"
            words += f"with {self.colors} {noun} and a bad event for each monochromatic edge: "
        if self.t is not None:
            words += f"with a bad event for each vertex with more than {self.t} neighbors of one color: "
        return words


@dataclass(frozen=True)
class InstanceEvents:
    """The bad events of an instance, at their own probabilities."""

    count: int
    lopsided: bool
    """Whether two events are adjacent only if they disagree on a variable, not whenever they share one."""
    bounded: int = 0
    """For this many of them, a bound above the probability was used in its place."""
    permutations: bool = False
    """Whether some variables form permutations. Events that share a value of one are then adjacent too."""

    def parameters(self) -> set[str]:
        return set()

    def words(self) -> str:
        words = f"the {counted(self.count, 'bad event')}"
        if self.lopsided:
            words += " under lopsided dependency (only disagreeing events are adjacent)"
        if self.permutations:
            words += " with random permutations (events that share a position or a value are adjacent)"
        if self.bounded:
            words += f" (by upper bounds on the probabilities of {counted(self.bounded, 'sum')})"
        return words


@dataclass(frozen=True)
class GraphEvents:
    """Any events, one for each vertex, of which the input is a dependency graph."""

    count: int
    edges: int
    probabilities: Fraction | Literal["given", "unit"]
    """The parameter p; or those of the side file; or 1, so that a scale factor is itself the probability."""
    lopsided: Literal[False] = False

    def parameters(self) -> set[str]:
        if self.probabilities == "unit":
            return set()
        return {"probabilities"} if self.probabilities == "given" else {"p"}

    def words(self) -> str:
        graph = f"the dependency graph on {counted(self.count, 'event')} and {counted(self.edges, 'edge')}"
        if isinstance(self.probabilities, Fraction):
            return f"{graph} with p = {exactly(self.probabilities)}"
        return f"{graph} with the given probabilities" if self.probabilities == "given" else graph


Events = InstanceEvents | GraphEvents


@dataclass(frozen=True)
class Choice:
    """A value that the certificate chose inside a claim, and that the user may pin. False counts as below True."""

    name: str
    value: Fraction | bool | None
    """None if the claim says nothing for any value."""
    implies_smaller: bool = False
    """Whether the statement implies itself for every smaller value."""
    implies_larger: bool = False
    """Whether the statement implies itself for every larger value."""
    needs_pin: bool = False
    """Whether strict checking demands that the user gave this value."""

    def implies(self, pinned: Fraction | bool) -> bool:
        if self.value is None:
            return False
        if pinned == self.value:
            return True
        return self.implies_smaller if pinned < self.value else self.implies_larger


@dataclass(frozen=True, kw_only=True)
class Established(ABC):
    """A statement that a check has proved. Each kind of claim has a subclass."""

    setting: Setting

    @abstractmethod
    def words(self) -> str:
        """The statement, without its setting."""

    def parameters(self) -> set[str]:
        """The names of the parameters and side files that the statement depends on, beyond its setting."""
        return set()

    def choices(self) -> list[Choice]:
        """The values that the certificate chose for this statement."""
        return []

    def left_open(self) -> str | None:
        """A parameter that the statement reads and yet says nothing for, if there is one."""
        return None

    def reads(self, parameter: str) -> bool:
        return parameter in self.setting.parameters() | self.parameters()

    def sentence(self) -> str:
        text = self.setting.words() + self.words()
        return text[0].upper() + text[1:]
