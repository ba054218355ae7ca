"""Assertions that hand your solver's answer to the checker."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from certlll_checkers.errors import InputError, quote
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.verdict import Verdict

from .._basics.arguments import in_order, integer, plain
from .._model.certificate import certificate_of
from .._model.docstrings import with_shared_arguments
from .._model.graphs import Blocks
from .._model.in_memory import name_of
from .._model.input import Input, InputLike, any_events_of, as_input, fingerprint_and_parameters, for_coloring
from .._operations.on_graphs import GraphTask
from .._operations.verify import verify
from ._blocks import BlocksCase
from ._formulas import Case
from ._hypergraphs import HypergraphCase
from ._sums import SumsCase


@with_shared_arguments
def assert_solution(
    problem: Case | HypergraphCase | SumsCase | InputLike,
    assignment: Sequence[int] | Mapping[Any, Any],
    *,
    colors: int | None = None,
) -> None:
    """Have the checker confirm that no bad event occurs on an assignment.

    Args:
        problem: A `Case`, a `HypergraphCase` or a `SumsCase`; or any input of `solve`.
        assignment: A list with a value from 0 for each variable, in their order; or a mapping like
            `Solution.values`. The variables of a formula are named "1", "2" and so on.
        $colors

    Raises:
        AssertionError: with the checker's reason, such as the clause that is violated; or if it is None.
        InputError: the problem cannot be read, the assignment is no flat list of integers, or the keys of a
            mapping are not the names of the variables.

    >>> from certlll.testing import Case, assert_solution
    >>> assert_solution(Case(2, ((1, 2), (-1,))), [0, 1])
    """
    if isinstance(problem, HypergraphCase) and colors is None:
        colors = problem.colors
    given = as_input(problem.input() if isinstance(problem, Case | HypergraphCase | SumsCase) else problem)
    if colors is not None:
        given = for_coloring(given)
    instance = any_events_of(given, colors)
    names = instance.names or [str(number) for number in range(1, len(instance.space) + 1)]
    claim = {"kind": "solution", "assignment": _numbers(assignment, names, given)}
    _require(verify(given, certificate_of(*fingerprint_and_parameters(given, colors), [claim])))


def assert_coloring(
    problem: HypergraphCase | InputLike,
    coloring: Sequence[int] | Mapping[Any, int],
    *,
    colors: int | None = None,
) -> None:
    """Have the checker confirm that a coloring leaves no edge with just one color, and uses only the colors allowed.

    Args:
        problem: A `HypergraphCase`, a NetworkX graph, or a hypergraph from a file or from `from_sets`.
        coloring: A color from 0 for each vertex: a list in their order, or a mapping from them.
        colors: How many colors are allowed. A `HypergraphCase` has its own, and any other problem needs this.

    Raises:
        AssertionError: with the checker's reason, such as the edge that has one color.
        InputError: the problem is no hypergraph or NetworkX graph, `colors` is missing, or the coloring is malformed.

    >>> import networkx
    >>> from certlll.testing import assert_coloring
    >>> assert_coloring(networkx.path_graph(3), {0: 1, 1: 0, 2: 1}, colors=2)
    """
    if not isinstance(problem, HypergraphCase):
        problem = for_coloring(as_input(problem))
        if colors is None or not isinstance(problem._parsed, Hypergraph):
            raise InputError("a coloring needs a hypergraph or a NetworkX graph, and the number of colors.")
    assert_solution(problem, coloring, colors=colors)


def assert_transversal(
    problem: BlocksCase | InputLike, vertices: Iterable[Any], *, blocks: Blocks | None = None
) -> None:
    """Have the checker confirm that some vertices are independent, and that one of them lies in each block.

    Args:
        problem: A `BlocksCase`, a NetworkX graph, or a graph from a file.
        vertices: The chosen vertices, in any order.
        blocks: Lists of vertices, or a file with one block on each line. A `BlocksCase` has its own.

    Raises:
        AssertionError: with the checker's reason, such as two chosen vertices that are adjacent.
        InputError: the graph or the blocks cannot be read, or `vertices` is a mapping.

    >>> from certlll.testing import BlocksCase, assert_transversal
    >>> assert_transversal(BlocksCase(4, ((0, 2),), ((0, 1), (2, 3))), [0, 3])
    """
    graph = _Partitioned(problem, blocks)
    _require_answer(vertices)
    if isinstance(vertices, Mapping | str) or not isinstance(vertices, Iterable):
        raise InputError(f"vertices must be a list or a set, not {type(vertices).__name__}.")
    index = graph.task.graph.index
    names = list(map(name_of, vertices))
    for name in names:
        if name not in index:
            raise AssertionError(f"{quote(name)} is no vertex")
    graph.confirm({"kind": "transversal", "vertices": [index[name] for name in names]})


def assert_strong_coloring(
    problem: BlocksCase | InputLike,
    coloring: Sequence[int] | Mapping[Any, int],
    *,
    blocks: Blocks | None = None,
) -> None:
    """Have the checker confirm that no edge and no block repeats a color, with as many as the largest block needs.

    Args:
        problem: A `BlocksCase`, a NetworkX graph, or a graph from a file.
        coloring: A color from 0 for each vertex: a list in their order, or a mapping from them.
        blocks: Lists of vertices, or a file with one block on each line. A `BlocksCase` has its own.

    Raises:
        AssertionError: with the checker's reason, such as the block that repeats a color.
        InputError: the graph or the blocks cannot be read, or the coloring is malformed.

    >>> from certlll.testing import BlocksCase, assert_strong_coloring
    >>> assert_strong_coloring(BlocksCase(4, ((0, 2),), ((0, 1), (2, 3))), [0, 1, 1, 0])
    """
    graph = _Partitioned(problem, blocks)
    graph.confirm(
        {"kind": "strong-coloring", "coloring": _numbers(coloring, graph.task.graph.names, graph.given)}
    )


class _Partitioned:
    """A graph with its blocks, about which to make a claim."""

    def __init__(self, problem: BlocksCase | InputLike, blocks: Blocks | None) -> None:
        if isinstance(problem, BlocksCase):
            blocks = problem.blocks if blocks is None else blocks
        if blocks is None:
            raise InputError("a graph that is no BlocksCase needs blocks.")
        self.given = as_input(problem.input() if isinstance(problem, BlocksCase) else problem)
        self.task = GraphTask(self.given, None, None, False, None)
        names = self.task.graph.names
        self._blocks = [[names[vertex] for vertex in block] for block in self.task.blocks(blocks)]

    def confirm(self, claim: Mapping[str, object]) -> None:
        _require(verify(self.given, self.task.certificate(claim), blocks=self._blocks))


def _require(verdict: Verdict) -> None:
    if not verdict:
        raise AssertionError(verdict.reason)


def _require_answer(answer: object) -> None:
    if answer is None:
        raise AssertionError("there is no answer")


def _numbers(assignment: Any, names: Sequence[str], given: Input) -> list[int]:
    """The number of each variable's value. A mapping may have the user's own vertices as keys, and labels."""
    _require_answer(assignment)
    labels = given._naming.labels
    if isinstance(assignment, Mapping) and (given._nodes is not None or given._naming.vertices is not None):
        assignment = {name_of(vertex): value for vertex, value in assignment.items()}
    values = list(map(plain, _in_variable_order(assignment, names)))
    if isinstance(assignment, Mapping) and labels:
        values = [_position(value, name, labels.get(name)) for name, value in zip(names, values, strict=True)]
    return [integer("a value", value) for value in values]


def _position(value: object, name: str, labels: Sequence[object] | None) -> object:
    if labels is None:
        return value
    if value not in labels:
        raise AssertionError(f"the variable {quote(name)} has no value {value!r}")
    return labels.index(value)


def _in_variable_order(assignment: Any, names: Sequence[str]) -> list[object]:
    """The values as a list. A pandas Series is no mapping, but counts as one if its index has names."""
    if getattr(assignment, "ndim", 1) != 1:
        raise InputError(f"the assignment must have one dimension, not {assignment.ndim}.")
    keys = list(assignment.keys()) if hasattr(assignment, "keys") else []
    if not isinstance(assignment, Mapping) and keys == list(range(len(keys))):
        return in_order("assignment", assignment)
    known = set(names)
    for key in keys:
        if key not in known:
            examples = ", ".join(map(quote, names[:3]))
            raise InputError(
                f"the assignment has the key {key!r}, which names no variable. "
                f"Use their names as strings ({examples}, ...), or a list in their order."
            )
    given = set(keys)
    for name in names:
        if name not in given:
            raise AssertionError(f"the assignment has no value for the variable {quote(name)}")
    return [assignment[name] for name in names]
