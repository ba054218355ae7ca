"""What a claim is checked against."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..array_shape import ArrayShape
from ..dependency import DependencySystem, GivenGraph, Lopsided, sharing
from ..errors import Rejected, require
from ..graph import Graph
from ..instance import Instance, Levels
from ..limits import Deadline
from ..options import option
from ..permutations import Permuted
from ..readers.strict_json import Node
from ..splitting import splitting_instance
from ..subject import Subject
from .established import Events, GraphEvents, InstanceEvents, Setting, counted
from .tails import confirmed_bounds

__all__ = ["Context", "counted"]


@dataclass(frozen=True)
class Context:
    subject: Subject
    claims: Mapping[str, Node]
    """Every claim of the certificate, by kind. All of them are checked before any is reported."""
    deadline: Deadline

    @property
    def has_permutations(self) -> bool:
        return isinstance(self.subject.content, Permuted)

    @property
    def instance(self) -> Instance:
        """Independent variables, and bad events. A check that covers permutations asks for `any_instance`."""
        require(not self.has_permutations, "it needs independent variables, and does not cover permutations")
        return self.any_instance

    @cached_property
    def any_instance(self) -> Instance:
        """The variables and bad events. For a graph with the parameter t, they are those of splitting it."""
        if isinstance(self.subject.content, Instance):
            return self.subject.content
        if isinstance(self.subject.content, ArrayShape):
            raise Rejected("it is about listed events, and the input asks for a covering array")
        if self.subject.t is None:
            raise Rejected("it is about variables and events, and the input is a graph")
        return splitting_instance(self.subject.content, self.subject.t, self.deadline)

    @property
    def events_setting(self) -> Setting:
        """The setting of a statement about `instance` or `system`."""
        if isinstance(self.subject.content, Instance):
            return Setting(colors=self.subject.colors)
        return Setting(index=self.subject.index, t=self.subject.t)

    @property
    def graph(self) -> Graph:
        if not isinstance(self.subject.content, Graph):
            raise Rejected("it is about a graph, and the input is none")
        return self.subject.content

    @property
    def graph_setting(self) -> Setting:
        """The setting of a statement about `graph`."""
        return Setting(index=self.subject.index)

    @property
    def array_shape(self) -> ArrayShape:
        if not isinstance(self.subject.content, ArrayShape):
            raise Rejected("it is about a covering array, and the input asks for none")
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

    def system(self, fields: Mapping[str, Node], *, unit: bool = False) -> tuple[DependencySystem, Events]:
        """The events that a claim with these fields is about, and their description for its statement.

        With `unit`, a graph without a file of probabilities has p = 1, so that a scale factor is p itself.
        """
        lopsided = "lopsided" in fields and fields["lopsided"].flag()
        if isinstance(self.subject.content, Graph) and self.subject.t is None:
            require(not lopsided, "a graph has no lopsided dependency")
            return self._dependency_graph(unit)
        system = Lopsided(self.instance) if lopsided else sharing(self.any_instance)
        return system, InstanceEvents(len(system), lopsided, permutations=self.has_permutations)

    def system_from_above(self, fields: Mapping[str, Node]) -> tuple[DependencySystem, Events]:
        """As `system`, but the bounds under the key `tails` stand for the probabilities of their sums.

        A criterion that holds for larger probabilities holds for the true ones, and its bounds on μ stay true.
        No other claim may use this.
        """
        if "tails" not in fields:
            return self.system(fields)
        require("lopsided" not in fields, "tails are for sums, to which lopsidependency does not apply")
        bounds = confirmed_bounds(fields["tails"], self.any_instance, self.deadline)
        require(len(bounds) > 0, "the list of tails is empty")
        system = sharing(self.any_instance, self.any_instance.levels_with(bounds))
        return system, InstanceEvents(
            len(system), lopsided=False, bounded=len(bounds), permutations=self.has_permutations
        )

    def _dependency_graph(self, unit: bool) -> tuple[GivenGraph, GraphEvents]:
        graph = self.graph
        if self.subject.probabilities is not None:
            levels = Levels.of(self.subject.probabilities)
            return GivenGraph(graph, levels), GraphEvents(len(graph), graph.edge_count, "given")
        p = Fraction(1) if unit else self.subject.p
        if p is None:
            raise Rejected("a dependency graph needs probabilities, and there are none")
        levels = Levels([p] if len(graph) > 0 else [], [0] * len(graph))
        return GivenGraph(graph, levels), GraphEvents(len(graph), graph.edge_count, "unit" if unit else p)
