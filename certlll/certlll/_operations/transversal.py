"""`transversal` and `strong_color`: the applications to graphs with blocks."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from certlll_checkers.errors import InputError

from .._basics.results import Result
from .._model.certificate import Certificate
from .._model.graphs import Blocks, VertexValues
from .._model.input import InputLike
from .on_graphs import Coloring, GraphTask, method_that_ran, public_stages, start_route
from .solve import Stage

METHODS = ("deterministic", "wdag", "parallel")


@dataclass(frozen=True, kw_only=True, repr=False)
class Transversal(Result):
    status: Literal["solved", "undecided"]
    transversal: list[Any] | None = field(default=None, repr=False)
    """One vertex of each block, in the blocks' order."""
    weight: Fraction | None = None
    weight_bound: Fraction | None = None
    """The certified bound below the weight: w(V)/b, or the lemma's share of it."""
    method: str | None = None
    stages: tuple[Stage, ...] = ()
    reason: str | None = None
    stuck_blocks: list[int] | None = None
    """If the search is stuck: some blocks, numbered from 0, all of whose vertices the next field dominates."""
    dominating_set: list[Any] | None = None
    certificate: Certificate | None = field(default=None, repr=False)


def transversal(
    graph: InputLike,
    blocks: Blocks,
    *,
    weights: VertexValues | None = None,
    method: str = "deterministic",
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Transversal:
    """Find an independent set with one vertex in each block. For b >= 2Δ it has at least average weight.

    >>> import networkx
    >>> transversal(networkx.Graph([(1, 3), (2, 4)]), [[1, 2], [3, 4]], weights={1: 5, 2: 0, 3: 2, 4: 1}).transversal
    [1, 4]

    Raises:
        InputError: an input cannot be read, or the method's conditions are not met.
    """
    task = GraphTask(graph, index, format, lenient, header)
    parts, values = task.blocks(blocks), task.weights(weights)
    route = start_route(method, METHODS, 0, max_wdags, time_limit, threads)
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
        return Transversal(status="undecided", method=method, reason=str(error) or "the time limit passed")
    stages, chosen = public_stages(outcome.stages), outcome.vertices
    if stuck := outcome.obstacle:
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
    share = {} if outcome.share is None else {"share": outcome.share}
    return Transversal(
        status="solved",
        transversal=[task.vertices[vertex] for vertex in chosen],
        weight=None if values is None else sum((values[vertex] for vertex in chosen), Fraction(0)),
        weight_bound=None
        if values is None or outcome.share is None
        else outcome.share * partitioned.average(values),
        method=method_that_ran(route),
        stages=stages,
        certificate=task.certificate({"kind": "transversal", "vertices": chosen} | share),
    )


def strong_color(
    graph: InputLike,
    blocks: Blocks,
    *,
    method: str = "deterministic",
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color properly with b colors, the size of the largest block, so that no block repeats one. b >= 3Δ is enough.

    Raises:
        InputError: an input cannot be read, or the method's conditions are not met.
    """
    task = GraphTask(graph, index, format, lenient, header)
    parts, route = task.blocks(blocks), start_route(method, METHODS, 0, max_wdags, time_limit, threads)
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
        return Coloring(status="undecided", method=method, reason=str(error) or "the time limit passed")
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
