"""`transversal` and `strong_color`: the applications to graphs with blocks."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certlll_checkers.errors import InputError

from .._basics.results import Result
from .._bridge.evidence import ClaimDocument
from .._bridge.stopping import why_stopped
from .._model.certificate import Certificate
from .._model.choices import BLOCK_METHODS, BlockMethod, Method, SearchStatus
from .._model.docstrings import with_shared_arguments
from .._model.graphs import Blocks, VertexValues
from .._model.input import InputLike
from .on_graphs import Coloring, GraphTask, method_that_ran, start_route
from .stages import Stage, public_stages


@dataclass(frozen=True, kw_only=True, repr=False)
class Transversal(Result):
    """What `transversal` found. A field that does not apply is None or empty.

    Attributes:
        status: "solved", or "undecided", which does not mean that there is no transversal.
        transversal: One vertex of each block, in the blocks' order.
        weight: The total weight of those vertices.
        weight_bound: A certified bound below `weight`: that of an average choice, or the lemma's share of it.
        method: The method that gave the result.
        stages: Each `Stage` of the method.
        reason: Why the status is not "solved".
        stuck_blocks: If the search got stuck, the blocks on which it did, numbered from 0.
        dominating_set: If the search got stuck, a few vertices among which every vertex of `stuck_blocks`
            has a neighbor.
        certificate: The evidence, for `verify`.

    >>> import certlll, networkx
    >>> graph = networkx.Graph([(1, 3), (2, 4)])
    >>> found = certlll.transversal(graph, [[1, 2], [3, 4]], weights={1: 5, 2: 0, 3: 2, 4: 1})
    >>> found.weight, found.weight_bound
    (Fraction(6, 1), Fraction(4, 1))
    """

    status: SearchStatus
    transversal: list[Any] | None = field(default=None, repr=False)
    weight: Fraction | None = None
    weight_bound: Fraction | None = None
    method: Method | None = None
    stages: tuple[Stage, ...] = ()
    reason: str | None = None
    stuck_blocks: list[int] | None = None
    dominating_set: list[Any] | None = None
    certificate: Certificate | None = field(default=None, repr=False)


@with_shared_arguments
def transversal(
    graph: InputLike,
    blocks: Blocks,
    *,
    weights: VertexValues | None = None,
    method: BlockMethod = "deterministic",
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Transversal:
    """Choose one vertex of each block so that no two are adjacent. Returns a `Transversal`.

    Let b be the size of the smallest block, and Δ the most neighbors that a vertex has outside its block.
    For b >= 2Δ the default method always succeeds, with at least the weight of an average choice.

    Args:
        $graph
        $blocks
        weights: A mapping from vertices to numbers, or a file with `vertex value` on each line.
        method: "deterministic" searches directly. "wdag" and "parallel" go through the lemma, and need
            b >= 4Δ and no negative weight.
        $max_wdags
        $index
        $reading
        $searching

    Raises:
        InputError: an input cannot be read, or the method's conditions are not met.

    >>> import certlll, networkx
    >>> graph = networkx.Graph([(1, 3), (2, 4)])
    >>> found = certlll.transversal(graph, [[1, 2], [3, 4]], weights={1: 5, 2: 0, 3: 2, 4: 1})
    >>> found.transversal
    [1, 4]
    """
    task = GraphTask(graph, index, format, lenient, header)
    parts = task.blocks(blocks)
    values = task.weights(weights)
    route = start_route(method, BLOCK_METHODS, 0, max_wdags, time_limit, threads)
    from certlll_solvers.control import Inapplicable, OutOfTime, OverBudget
    from certlll_solvers.graphs import lemma_transversal, partition
    from certlll_solvers.graphs import transversal as search

    partitioned = partition.Partitioned(task.graph.adjacent, parts)
    try:
        if method == "deterministic" or not parts:
            outcome = search.find(partitioned, values, route.control)
        else:
            outcome = lemma_transversal.find(partitioned, values, route)
    except Inapplicable as error:
        raise InputError(str(error)) from None
    except (OutOfTime, OverBudget) as error:
        return Transversal(status="undecided", method=method, reason=why_stopped(error))
    stages = public_stages(outcome.stages)
    chosen = outcome.vertices
    stuck = outcome.obstacle
    if stuck:
        dominating = [task.vertices[vertex] for vertex in sorted(stuck.centers + stuck.leaves)]
        reason = search.stuck_reason(partitioned, stuck)
        return Transversal(
            status="undecided",
            method=method,
            stages=stages,
            reason=reason,
            stuck_blocks=sorted(stuck.blocks),
            dominating_set=dominating,
        )
    if chosen is None:
        return Transversal(status="undecided", method=method, stages=stages, reason=route.obstacle)
    claim: ClaimDocument = {"kind": "transversal", "vertices": chosen}
    weight_bound = None
    if outcome.share is not None:
        claim["share"] = outcome.share
        if values is not None:
            weight_bound = outcome.share * partitioned.average(values)
    return Transversal(
        status="solved",
        transversal=[task.vertices[vertex] for vertex in chosen],
        weight=None if values is None else sum((values[vertex] for vertex in chosen), Fraction(0)),
        weight_bound=weight_bound,
        method=method_that_ran(route),
        stages=stages,
        certificate=task.certificate(claim),
    )


@with_shared_arguments
def strong_color(
    graph: InputLike,
    blocks: Blocks,
    *,
    method: BlockMethod = "deterministic",
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices so that neither an edge nor a block repeats a color. Returns a `Coloring`.

    It uses b colors, the size of the largest block. Let Δ be the most neighbors that a vertex has outside its
    block. For b >= 3Δ the default method always succeeds.

    Args:
        $graph
        $blocks
        method: "deterministic" searches directly. "wdag" and "parallel" go through the lemma, and need b >= 5Δ.
        $max_wdags
        $index
        $reading
        $searching

    Raises:
        InputError: an input cannot be read, or the method's conditions are not met.

    >>> import certlll, networkx
    >>> found = certlll.strong_color(networkx.Graph([(0, 3), (1, 4), (2, 5)]), [[0, 1, 2], [3, 4, 5]])
    >>> found.status, found.colors
    ('solved', 3)
    """
    task = GraphTask(graph, index, format, lenient, header)
    parts = task.blocks(blocks)
    route = start_route(method, BLOCK_METHODS, 0, max_wdags, time_limit, threads)
    from certlll_solvers.control import Inapplicable, OutOfTime, OverBudget
    from certlll_solvers.graphs import strong_coloring

    try:
        filled = strong_coloring.padded(task.graph.adjacent, parts)
        if method == "deterministic":
            found = strong_coloring.by_augmentation(filled, route.stages, route.control)
        else:
            found = strong_coloring.by_lemma(filled, route)
    except Inapplicable as error:
        raise InputError(str(error)) from None
    except (OutOfTime, OverBudget) as error:
        return Coloring(status="undecided", method=method, reason=why_stopped(error))
    if found is None:
        reason = (
            f"no augmentation was found (b = {filled.size}, Δ = {filled.degree}). A coloring may still exist"
        )
        return Coloring(status="undecided", method=method, reason=reason)
    colors = [found[vertex] for vertex in range(len(task.graph))]
    return Coloring(
        status="solved",
        coloring=task.by_vertex(colors),
        colors=filled.size,
        guarantee="checked-only",
        method=method_that_ran(route),
        stages=public_stages(route.stages),
        certificate=task.certificate({"kind": "strong-coloring", "coloring": colors}),
    )
