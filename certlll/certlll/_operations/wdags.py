"""Witness dags, and `wdags`: the paper's family F_τ."""

import builtins
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, Literal

from certlll_checkers.errors import InputError
from certlll_checkers.instance import Instance
from certlll_solvers.wdags import traces

from .._basics import feedback
from .._basics.arguments import Number, choice, in_order, integer, positive_integer, rational, slack
from .._basics.results import Result
from .._model.conversion import solver_event, solver_model, solver_space
from .._model.input import InputLike, as_input, events_of


class _Labels:
    """The events that the nodes of a wdag can stand for."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.scopes, self.space = instance, instance.scopes, solver_space(instance.space)

    @cached_property
    def key(self) -> str:
        return self.instance.sha256()

    def probability(self, label: int, given: dict[int, int]) -> Fraction:
        return solver_event(self.instance.events[label]).probability(self.space, given)


class Wdag:
    """The wdag of a sequence of bad events, earliest first. Events are numbered from 0, as in certificates.

    Each node has an edge to every later node that shares a variable with it. Isomorphic wdags are equal, and their
    nodes are numbered alike.

    >>> instance = Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> for assignment in ({x: 0}, {y: 0}, {x: 1, y: 1}):
    ...     instance.avoid(Forbidden(assignment))
    >>> wdag = Wdag(instance, [0, 1, 2])
    >>> wdag == Wdag(instance, [1, 0, 2]), wdag.sinks, wdag.weight
    (True, (2,), Fraction(1, 16))
    >>> wdag.is_compatible([[0, 1], [0, 1]])
    True
    """

    def __init__(self, input: InputLike, labels: Iterable[int] = (), *, colors: int | None = None) -> None:
        self._events = _Labels(events_of(as_input(input, None, False), colors))
        listed = [
            integer("a label", label, 0, len(self._events.scopes) - 1) for label in in_order("labels", labels)
        ]
        self._labels = traces.canonical(listed, self._events.scopes)

    def _with(self, labels: traces.Trace) -> "Wdag":
        other = object.__new__(Wdag)
        other._events, other._labels = self._events, labels
        return other

    @property
    def labels(self) -> tuple[int, ...]:
        """The canonical form: the label of each node, in an order in which all edges point forward."""
        return self._labels

    @property
    def edges(self) -> list[tuple[int, int]]:
        return traces.edges(self._labels, self._events.scopes)

    @property
    def sinks(self) -> tuple[int, ...]:
        """The labels of the nodes that no edge leaves."""
        return tuple(traces.sinks(self._labels, self._events.scopes))

    @property
    def weight(self) -> Fraction:
        return prod((self._events.probability(label, {}) for label in self._labels), start=Fraction(1))

    def prefix(self, nodes: Iterable[int]) -> "Wdag":
        """The wdag on the nodes with a path to one of these."""
        listed = [integer("a node", node, 0, len(self) - 1) for node in nodes]
        return self._with(traces.prefix(self._labels, self._events.scopes, listed))

    def prefixes(self) -> Iterator["Wdag"]:
        """Every prefix, from the wdag itself down to the empty one."""
        return map(self._with, traces.prefixes(self._labels, self._events.scopes))

    def concat(self, later: "Wdag") -> "Wdag":
        if later._events.key != self._events.key:
            raise InputError("the two wdags belong to different instances.")
        return self._with(traces.canonical(self._labels + later._labels, self._events.scopes))

    def is_compatible(self, table: Sequence[Sequence[int]]) -> bool:
        """`table[i][j]` is the entry R(i, j) of the variable numbered i."""
        for label, rows in zip(self._labels, traces.rows(self._labels, self._events.scopes), strict=True):
            if lacking := [(i, j) for i, j in rows.items() if i >= len(table) or j >= len(table[i])]:
                raise InputError(f"the table lacks the entry R{lacking[0]}.")
            if self._events.probability(label, {i: table[i][j] for i, j in rows.items()}) != 1:
                return False
        return True

    def to_networkx(self) -> Any:
        """A DiGraph whose nodes have the attributes `label` and `name`."""
        import networkx

        graph = networkx.DiGraph()
        for node, label in enumerate(self._labels):
            graph.add_node(node, label=label, name=self._events.instance.event_name(label))
        graph.add_edges_from(self.edges)
        return graph

    def to_dot(self) -> str:
        names = (self._events.instance.event_name(label) for label in self._labels)
        escaped = (name.replace("\\", "\\\\").replace('"', '\\"') for name in names)
        nodes = [f'  {node} [label="{name}"];' for node, name in enumerate(escaped)]
        return "\n".join(["digraph wdag {", *nodes, *(f"  {u} -> {v};" for u, v in self.edges), "}", ""])

    def __len__(self) -> int:
        return len(self._labels)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wdag) and (self._labels, self._events.key) == (
            other._labels,
            other._events.key,
        )

    def __hash__(self) -> int:
        return hash(self._labels)

    def __repr__(self) -> str:
        return f"<certlll.Wdag {list(self._labels)}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class WdagFamily(Result):
    status: Literal["counted", "undecided"]
    high: int | None = None
    """With the empty wdag."""
    low: int | None = None
    high_wdags: tuple[Wdag, ...] | None = field(default=None, repr=False)
    low_wdags: tuple[Wdag, ...] | None = field(default=None, repr=False)
    reason: str | None = None


def wdags(
    input: InputLike,
    *,
    eps: Number,
    tau: Number,
    list: bool = False,
    algorithm: str = "direct",
    colors: int | str | None = None,
    max_wdags: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> WdagFamily:
    """Count the high and the low wdags of F_τ, for q = p^(1-eps). With `list`, return them too.

    The algorithm `merge` is the paper's, which is quadratic in the size of the family.

    Raises:
        InputError: the input cannot be read, or an option does not fit it.
    """
    choice("algorithm", algorithm, ("direct", "merge"))
    if not 0 < (threshold := rational("tau", tau)) <= 1:
        raise InputError("tau must be above 0 and at most 1.")
    exponent = slack(eps) or Fraction(0)
    most = None if max_wdags is None else positive_integer("max_wdags", max_wdags)
    instance = events_of(as_input(input, format, lenient, header), colors)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.infeasibility import certain_event
    from certlll_solvers.wdags import family, owners, paper_family

    model = solver_model(instance)
    if certain := certain_event(model):
        raise InputError(f"the family is infinite, because {instance.event_name(certain[0])} always occurs.")
    run = paper_family.enumerate_directly if algorithm == "direct" else paper_family.enumerate_by_merging
    try:
        found = run(owners.Owners.of(model, control), exponent, threshold, most or family.MOST_WDAGS, control)
    except (OutOfTime, OverBudget) as error:
        return WdagFamily(status="undecided", reason=str(error) or "the time limit passed")
    empty = object.__new__(Wdag)
    empty._events = _Labels(instance)

    def listed(rows: builtins.list[builtins.list[int]]) -> tuple[Wdag, ...]:
        return tuple(empty._with(tuple(row[::-1])) for row in sorted(rows, key=lambda row: (len(row), row)))

    return WdagFamily(
        status="counted",
        high=len(found.high) + 1,
        low=len(found.low),
        high_wdags=listed([[], *found.high.tolist()]) if list else None,
        low_wdags=listed(found.low.tolist()) if list else None,
    )
