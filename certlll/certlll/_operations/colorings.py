"""`split` and `nonrepetitive`: the applications that color a graph by the lemma directly."""

from typing import TYPE_CHECKING

from certlll_checkers import limits
from certlll_checkers.errors import InputError
from certlll_checkers.splitting import splitting_instance

from .._basics.arguments import integer, whole_number
from .._bridge.evidence import solution_claims
from .._model.conversion import solver_model
from .._model.input import InputLike
from .on_graphs import Coloring, GraphTask, public_stages, start_route
from .solve import METHODS

if TYPE_CHECKING:
    from certlll_solvers.model import Model


def split(
    graph: InputLike,
    *,
    t: int | None = None,
    method: str = "deterministic",
    seed: int = 0,
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices 0 and 1 so that none has more than t neighbors of one color.

    By default t is the least that a criterion certifies and the method reaches.

    Raises:
        InputError: the input cannot be read, or an option is wrong.
    """
    task = GraphTask(graph, index, format, lenient, header)
    route = start_route(method, METHODS, seed, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime
    from certlll_solvers.graphs import splitting
    from certlll_solvers.solving import DEFAULT_DELTA

    if task.graph.max_degree > limits.SPLIT_DEGREE:
        raise InputError(f"splitting is limited to graphs of degree {limits.SPLIT_DEGREE:,}.")
    wanted = None if t is None else integer("t", t, 0, 2**31)

    def model_for(bound: int) -> "Model":
        return solver_model(splitting_instance(task.graph, bound, limits.Deadline()))

    try:
        found = splitting.search(task.graph.adjacent, wanted, model_for, route)
    except OutOfTime:
        return Coloring(status="undecided", method=method, reason="the time limit passed")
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
        criterion=result.witness.criterion if result.witness else None,
        guarantee="a-priori" if result.forced else "checked-only",
        method=result.method,
        stages=public_stages(result.stages),
        certificate=task.certificate({"kind": "split", "coloring": colors}, *claims),
    )


def nonrepetitive(
    graph: InputLike,
    *,
    colors: int | str = "auto",
    method: str = "deterministic",
    seed: int = 0,
    max_wdags: int | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices so that no path spells a word of colors twice in a row.

    `auto` takes the fewest colors for which the bound by variables holds over all path lengths.

    >>> import networkx
    >>> nonrepetitive(networkx.petersen_graph()).colors
    29

    Raises:
        InputError: the input cannot be read, or an option is wrong.
    """
    task, wanted = (
        GraphTask(graph, index, format, lenient, header),
        None if colors == "auto" else whole_number("colors", colors),
    )
    route = start_route(method, METHODS, seed, max_wdags, time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.graphs import lemma
    from certlll_solvers.graphs import nonrepetitive as search

    adjacent, degree = task.graph.adjacent, task.graph.max_degree
    count = task.parameters["colors"] = wanted or search.fewest_colors(degree)
    try:
        if method in lemma.FORCING:
            found = search.explicitly(adjacent, count, route)
        else:
            found = search.lazily(
                adjacent, count, seed if method == "random" else None, route.stages, route.control
            )
    except (OutOfTime, OverBudget) as error:
        return Coloring(
            status="undecided", colors=count, method=method, reason=str(error) or "the time limit passed"
        )
    lam = search.witness(degree, count)
    criterion = [{"kind": "nonrepetitive-criterion", "lambda": lam}] if lam else []
    return Coloring(
        status="solved",
        coloring=task.by_vertex(found),
        colors=count,
        criterion="variables" if lam else None,
        guarantee="checked-only",
        method=method,
        stages=public_stages(route.stages),
        certificate=task.certificate({"kind": "nonrepetitive", "coloring": found}, *criterion),
    )
