"""Witness dags: the histories of resamplings, as values to compute with."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from certlll_checkers.errors import InputError
from certlll_checkers.instance import Instance
from certlll_solvers.wdags import traces

from .._basics.arguments import in_order, integer
from .conversion import solver_space
from .events import exact_probability, solver_event
from .input import InputLike, as_input, events_of


class _Labels:
    """The events that the nodes of a wdag can stand for."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.scopes = instance.scopes
        self.space = solver_space(instance.space)

    @cached_property
    def key(self) -> str:
        return self.instance.sha256()

    def probability(self, label: int, given: dict[int, int]) -> Fraction:
        return exact_probability(solver_event(self.instance.events[label]), self.space, given)


class Wdag:
    """A witness dag: a history of resamplings, without the order of those that do not affect each other.

    It has a node for each resampled bad event, and an edge to every later node that shares a variable with it.
    Isomorphic wdags are equal, and their nodes are numbered alike, from 0.

    Args:
        input: Variables and bad events: a path, an `Instance`, or an `Input` from `read` or `generate`.
        labels: The resampled events, earliest first. They are numbered from 0, as in certificates.
        colors: For a hypergraph, the number of colors; 2 by default.

    Raises:
        InputError: the input cannot be read, or a label is not the number of a bad event.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> for assignment in ({x: 0}, {y: 0}, {x: 1, y: 1}):
    ...     instance.avoid(certlll.Forbidden(assignment))
    >>> wdag = certlll.Wdag(instance, [0, 1, 2])
    >>> wdag == certlll.Wdag(instance, [1, 0, 2]), wdag.sinks, wdag.weight
    (True, (2,), Fraction(1, 16))
    """

    def __init__(self, input: InputLike, labels: Iterable[int] = (), *, colors: int | None = None) -> None:
        self._events = _Labels(events_of(as_input(input), colors))
        last = len(self._events.scopes) - 1
        listed = [integer("a label", label, 0, last) for label in in_order("labels", labels)]
        self._labels = traces.canonical(listed, self._events.scopes)

    def _with(self, labels: traces.Trace) -> "Wdag":
        """Another wdag of the same instance. `labels` must be in canonical form already."""
        other = object.__new__(Wdag)
        other._events = self._events
        other._labels = labels
        return other

    @property
    def labels(self) -> tuple[int, ...]:
        """The canonical form: the label of each node, in an order in which all edges point forward."""
        return self._labels

    @property
    def edges(self) -> list[tuple[int, int]]:
        """Each edge, as the numbers of its earlier and its later node."""
        return traces.edges(self._labels, self._events.scopes)

    @property
    def sinks(self) -> tuple[int, ...]:
        """The labels of the nodes that no edge leaves."""
        return tuple(traces.sinks(self._labels, self._events.scopes))

    @property
    def weight(self) -> Fraction:
        """The product of the probabilities of the nodes' events."""
        return prod((self._events.probability(label, {}) for label in self._labels), start=Fraction(1))

    def prefix(self, nodes: Iterable[int]) -> "Wdag":
        """The wdag on some nodes and on all that have a path to one of them.

        Args:
            nodes: Their numbers, which are positions in `labels`.

        Raises:
            InputError: there is no such node.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> wdag.prefix([0])
        <certlll.Wdag [0]>
        """
        listed = [integer("a node", node, 0, len(self) - 1) for node in nodes]
        return self._with(traces.prefix(self._labels, self._events.scopes, listed))

    def prefixes(self) -> Iterator["Wdag"]:
        """Every prefix, from the wdag itself down to the empty one.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> [len(prefix) for prefix in wdag.prefixes()]
        [2, 1, 0]
        """
        return map(self._with, traces.prefixes(self._labels, self._events.scopes))

    def concat(self, later: "Wdag") -> "Wdag":
        """The wdag of this history followed by another.

        Args:
            later: A wdag of the same instance.

        Raises:
            InputError: the two belong to different instances.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> wdag.concat(wdag)
        <certlll.Wdag [0, 0, 0, 0]>
        """
        if later._events.key != self._events.key:
            raise InputError("the two wdags belong to different instances.")
        return self._with(traces.canonical(self._labels + later._labels, self._events.scopes))

    def is_compatible(self, table: Sequence[Sequence[int]]) -> bool:
        """Whether each node's event occurs on the values that it would read from a resampling table.

        Args:
            table: `table[i][j]` is the value of the variable numbered i after it was resampled j times.

        Raises:
            InputError: the table lacks an entry that is needed.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> wdag.is_compatible([[0, 0]]), wdag.is_compatible([[0, 1]])
        (True, False)
        """
        for label, rows in zip(self._labels, traces.rows(self._labels, self._events.scopes), strict=True):
            lacking = [(i, j) for i, j in rows.items() if i >= len(table) or j >= len(table[i])]
            if lacking:
                raise InputError(f"the table lacks the entry R{lacking[0]}.")
            if self._events.probability(label, {i: table[i][j] for i, j in rows.items()}) != 1:
                return False
        return True

    def to_networkx(self) -> Any:
        """A NetworkX DiGraph, whose nodes have their event's number as `label` and its name as `name`.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> list(wdag.to_networkx().edges)
        [(0, 1)]
        """
        import networkx

        graph = networkx.DiGraph()
        for node, label in enumerate(self._labels):
            graph.add_node(node, label=label, name=self._events.instance.event_name(label))
        graph.add_edges_from(self.edges)
        return graph

    def to_dot(self) -> str:
        """The wdag in the DOT language, for Graphviz to draw.

        >>> import certlll
        >>> instance = certlll.Instance()
        >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
        >>> wdag = certlll.Wdag(instance, [0, 0])
        >>> "0 -> 1;" in wdag.to_dot()
        True
        """
        names = (self._events.instance.event_name(label) for label in self._labels)
        escaped = (name.replace("\\", "\\\\").replace('"', '\\"') for name in names)
        nodes = [f'  {node} [label="{name}"];' for node, name in enumerate(escaped)]
        edges = [f"  {earlier} -> {later};" for earlier, later in self.edges]
        return "\n".join(["digraph wdag {", *nodes, *edges, "}", ""])

    def __len__(self) -> int:
        return len(self._labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Wdag):
            return False
        return self._labels == other._labels and self._events.key == other._events.key

    def __hash__(self) -> int:
        return hash(self._labels)

    def __repr__(self) -> str:
        return f"<certlll.Wdag {list(self._labels)}>"


def empty_wdag(instance: Instance) -> Wdag:
    """The wdag without nodes, for an instance that was read already."""
    empty = object.__new__(Wdag)
    empty._events = _Labels(instance)
    empty._labels = ()
    return empty
