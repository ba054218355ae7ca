"""What a claim is checked against."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..dependency import DependencySystem, GivenGraph, Lopsided, SharedVariables
from ..errors import Rejected, require
from ..graph import Graph
from ..instance import Instance, Levels
from ..limits import Deadline
from ..options import option
from ..rationals import exactly
from ..readers.strict_json import Node
from ..splitting import splitting_instance
from ..subject import Subject


@dataclass(frozen=True)
class Context:
    subject: Subject
    claims: Mapping[str, Node]
    """Every claim of the certificate, by kind. All of them are checked before any is reported."""
    deadline: Deadline

    @cached_property
    def instance(self) -> Instance:
        """For a graph with the parameter t, the instance of splitting it."""
        content, t = self.subject.content, self.subject.t
        if isinstance(content, Instance):
            return content
        if t is None:
            raise Rejected("it is about variables and events, and the input is a graph")
        return splitting_instance(content, t, self.deadline)

    @property
    def graph(self) -> Graph:
        if not isinstance(self.subject.content, Graph):
            raise Rejected("it is about a graph, and the input is none")
        return self.subject.content

    @property
    def blocks(self) -> Sequence[Sequence[int]]:
        if self.subject.blocks is None:
            raise Rejected(f"it needs {option('blocks')}")
        return self.subject.blocks

    @property
    def colors(self) -> int:
        if self.subject.colors is None:
            raise Rejected("the parameter colors is missing")
        return self.subject.colors

    def claim(self, kind: str) -> Node:
        if kind not in self.claims:
            raise Rejected(f"it refers to a claim of kind {kind!r}, and the certificate has none")
        return self.claims[kind]

    def system(self, fields: Mapping[str, Node], *, unit: bool = False) -> tuple[DependencySystem, str]:
        """The events that a claim with these fields is about, and the words for them.

        With `unit`, a graph without a file of probabilities has p = 1, so that a scale factor is p itself.
        """
        content = self.subject.content if self.subject.t is None else self.instance
        given = self.subject.probabilities
        lopsided = "lopsided" in fields and fields["lopsided"].flag()
        if not isinstance(content, Graph):
            words = f"the {counted(len(content.events), 'bad event')}"
            if lopsided:
                return Lopsided(
                    content
                ), f"{words} under lopsided dependency (only disagreeing events are adjacent)"
            return SharedVariables(content), words
        require(not lopsided, "a graph has no lopsided dependency")
        words = f"the dependency graph on {counted(len(content), 'event')} and {counted(content.edge_count, 'edge')}"
        if given is not None:
            return GivenGraph(content, Levels.of(given)), f"{words} with the given probabilities"
        p = Fraction(1) if unit else self.subject.p
        if p is None:
            raise Rejected("a dependency graph needs probabilities, and there are none")
        system = GivenGraph(content, Levels([p] * min(1, len(content)), [0] * len(content)))
        return system, words if unit else f"{words} with p = {exactly(p)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
