"""`split` and `nonrepetitive`: the applications that color a graph by the lemma directly."""

from typing import TYPE_CHECKING, cast

from certlll_checkers import limits
from certlll_checkers.errors import InputError
from certlll_checkers.splitting import splitting_instance

from .._basics.arguments import integer, whole_number
from .._bridge.evidence import ClaimDocument, solution_claims
from .._bridge.stopping import TIME_LIMIT_PASSED, why_stopped
from .._model.choices import METHODS, Criterion, Method
from .._model.conversion import solver_model
from .._model.docstrings import with_shared_arguments
from .._model.input import InputLike
from .on_graphs import Coloring, GraphTask, start_route
from .stages import public_stages

if TYPE_CHECKING:
    from certlll_solvers.model import Model

_LARGEST_T = 2**31
"""Far above any degree, and still a machine integer."""


@with_shared_arguments
def split(
    graph: InputLike,
    *,
    t: int | None = None,
    method: Method = "deterministic",
    seed: int = 0,
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices 0 and 1 so that none has more than t neighbors of one color. Returns a `Coloring`.

    Args:
        $graph
        t: An integer from 0. By default, the least that a criterion certifies and the method reaches.
        $method
        $max_wdags
        $index
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, its degree is too large, or an argument is wrong.

    >>> import certlll, networkx
    >>> certlll.split(networkx.cycle_graph(8), t=1).status
    'solved'
    """
    task = GraphTask(graph, index, format, lenient, header)
    route = start_route(method, METHODS, seed, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime
    from certlll_solvers.graphs import splitting
    from certlll_solvers.solving import DEFAULT_DELTA

    if task.graph.max_degree > limits.SPLIT_DEGREE:
        raise InputError(f"splitting is limited to graphs of degree {limits.SPLIT_DEGREE:,}.")
    t = None if t is None else integer("t", t, 0, _LARGEST_T)

    def model_for(bound: int) -> "Model":
        return solver_model(splitting_instance(task.graph, bound, limits.Deadline()))

    try:
        found = splitting.search(task.graph.adjacent, t, model_for, route)
    except OutOfTime:
        return Coloring(status="undecided", method=method, reason=TIME_LIMIT_PASSED)
    model = found.model
    result = found.result
    if model is None or result is None or result.execution is None:
        return Coloring(
            status="undecided", t=found.t, method=method if found.searched else None, reason=found.reason
        )
    colors = result.execution.values.tolist()
    task.parameters["t"] = found.t
    claims = solution_claims(model, result, result.execution, DEFAULT_DELTA)
    return Coloring(
        status="solved",
        coloring=task.by_vertex(colors),
        colors=2,
        t=found.t,
        criterion=cast(Criterion, result.witness.criterion) if result.witness else None,
        guarantee="a-priori" if result.forced else "checked-only",
        method=cast(Method, result.method),
        stages=public_stages(result.stages),
        certificate=task.certificate({"kind": "split", "coloring": colors}, *claims),
    )


@with_shared_arguments
def nonrepetitive(
    graph: InputLike,
    *,
    colors: int | str = "auto",
    method: Method = "deterministic",
    seed: int = 0,
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices so that no path spells a word of colors twice in a row. Returns a `Coloring`.

    Args:
        $graph
        colors: The number of colors. "auto" takes the fewest that the lemma guarantees for the graph's
            degree; far fewer often suffice.
        $method
        $max_wdags
        $index
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, or an argument is wrong.

    >>> import certlll, networkx
    >>> certlll.nonrepetitive(networkx.petersen_graph()).colors
    29
    """
    task = GraphTask(graph, index, format, lenient, header)
    wanted = None if colors == "auto" else whole_number("colors", colors)
    route = start_route(method, METHODS, seed, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.graphs import lemma
    from certlll_solvers.graphs import nonrepetitive as search

    adjacent = task.graph.adjacent
    degree = task.graph.max_degree
    count = wanted or search.fewest_colors(degree)
    task.parameters["colors"] = count
    try:
        if method in lemma.FORCING:
            found = search.explicitly(adjacent, count, route)
        else:
            found = search.lazily(
                adjacent, count, seed if method == "random" else None, route.stages, route.control
            )
    except (OutOfTime, OverBudget) as error:
        return Coloring(status="undecided", colors=count, method=method, reason=why_stopped(error))
    claims: list[ClaimDocument] = [{"kind": "nonrepetitive", "coloring": found}]
    witness = search.witness(degree, count)
    if witness:
        claims.append({"kind": "nonrepetitive-criterion", "lambda": witness})
    return Coloring(
        status="solved",
        coloring=task.by_vertex(found),
        colors=count,
        criterion="variables" if witness else None,
        guarantee="checked-only",
        method=method,
        stages=public_stages(route.stages),
        certificate=task.certificate(*claims),
    )
