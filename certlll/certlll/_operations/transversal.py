"""`transversal` and `strong_color`: the applications to graphs with blocks."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from certlll_checkers.errors import InputError

from .._model.certificate import Certificate
from .._model.graphs import Blocks, VertexValues
from .._model.input import InputLike
from .._presentation.notebook import Displayed
from .on_graphs import Coloring, Job, method_that_ran, public_stages, start_route
from .solve import Stage

METHODS = ("deterministic", "wdag", "parallel")


@dataclass(frozen=True, kw_only=True)
class Transversal(Displayed):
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


def _require_ratio(method: str, size: int, degree: int, ratio: int) -> None:
    if size < ratio * degree:
        raise InputError(f"the method {method} needs b >= {ratio}Δ, and here b = {size} and Δ = {degree}.")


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
    job = Job(graph, index, format, lenient)
    parts, values = job.blocks(blocks), job.weights(weights)
    route = start_route(method, METHODS, 0, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.graphs import lemma_transversal, partition
    from certlll_solvers.graphs import transversal as search

    partitioned = partition.Partitioned(job.graph.adjacent, parts)
    try:
        if method == "deterministic" or not parts:
            outcome = search.find(partitioned, values, route.control)
        else:
            _require_ratio(method, partitioned.size, partitioned.degree, 4)
            if values and min(values) < 0:
                raise InputError(f"the method {method} needs weights of at least 0.")
            outcome = lemma_transversal.find(partitioned, values, route)
    except (OutOfTime, OverBudget) as error:
        return Transversal(status="undecided", method=method, reason=str(error) or "the time limit passed")
    stages, chosen = public_stages(outcome.stages), outcome.vertices
    if stuck := outcome.obstacle:
        dominating = [job.vertices[vertex] for vertex in sorted(stuck.centers + stuck.leaves)]
        reason = (
            f"the search is stuck: {len(dominating)} vertices dominate all of {len(stuck.blocks)} blocks, which "
            f"b >= 2Δ would rule out (b = {partitioned.size}, Δ = {partitioned.degree}). "
            "That does not prove that there is no transversal"
        )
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
        transversal=[job.vertices[vertex] for vertex in chosen],
        weight=None if values is None else sum((values[vertex] for vertex in chosen), Fraction(0)),
        weight_bound=None
        if values is None or outcome.share is None
        else outcome.share * partitioned.average(values),
        method=method_that_ran(route),
        stages=stages,
        certificate=job.certificate({"kind": "transversal", "vertices": chosen} | share),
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
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color properly with b colors, the size of the largest block, so that no block repeats one. b >= 3Δ is enough.

    Raises:
        InputError: an input cannot be read, or the method's conditions are not met.
    """
    job = Job(graph, index, format, lenient)
    parts, route = job.blocks(blocks), start_route(method, METHODS, 0, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.graphs import strong_coloring

    try:
        filled = strong_coloring.padded(job.graph.adjacent, parts)
        if method == "deterministic":
            found = strong_coloring.by_augmentation(filled, route.stages, route.control)
        else:
            _require_ratio(method, filled.size, filled.degree, 5)
            found = strong_coloring.by_lemma(filled, route)
    except (OutOfTime, OverBudget) as error:
        return Coloring(status="undecided", method=method, reason=str(error) or "the time limit passed")
    if found is None:
        reason = (
            f"no augmentation was found (b = {filled.size}, Δ = {filled.degree}). A coloring may still exist"
        )
        return Coloring(status="undecided", method=method, reason=reason)
    colors = [found[vertex] for vertex in range(len(job.graph))]
    return Coloring(
        status="solved",
        coloring=job.by_vertex(colors),
        colors=filled.size,
        guarantee="checked-only",
        method=method_that_ran(route),
        stages=public_stages(route.stages),
        certificate=job.certificate({"kind": "strong-coloring", "coloring": colors}),
    )
