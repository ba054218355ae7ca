"""`split`, `nonrepetitive` and `color`: the applications that color a graph directly."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from certlll_checkers import limits
from certlll_checkers.errors import InputError
from certlll_checkers.splitting import splitting_instance

from .._basics.arguments import choice, integer, whole_number
from .._bridge.evidence import solution_claims
from .._bridge.families import family_claims
from .._bridge.stopping import TIME_LIMIT_PASSED, why_stopped
from .._model.choices import (
    COLORING_PROPERTIES,
    FAMILY_METHODS,
    METHODS,
    PATH_CRITERIA,
    ColoringProperty,
    Criterion,
    FamilyMethod,
    Method,
    PathCriterion,
)
from .._model.conversion import solver_model
from .._model.docstrings import with_shared_arguments
from .._model.input import InputLike
from .on_graphs import Coloring, GraphTask, start_route
from .stages import public_stages

if TYPE_CHECKING:
    from certlll_solvers.families.coloring import ColoringFamily
    from certlll_solvers.graphs.lemma import Route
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
    criterion: PathCriterion = "variables",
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
        colors: The number of colors. "auto" takes the fewest that the criterion guarantees for the graph's
            degree; far fewer often suffice.
        criterion: "variables" is the lemma's bound by variables. "counting" needs fewer colors, and bounds the
            number of such colorings too.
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
    choice("criterion", criterion, PATH_CRITERIA)
    route = start_route(method, METHODS, seed, max_wdags, time_limit, threads)
    from certlll_solvers.families.nonrepetitive import Nonrepetitive, NonrepetitiveByLemma

    family = Nonrepetitive if criterion == "counting" else NonrepetitiveByLemma
    return _of_family(task, "nonrepetitive", family(task.graph.adjacent), wanted, route)


@with_shared_arguments
def color(
    graph: InputLike,
    property: ColoringProperty,
    *,
    colors: int | str = "auto",
    method: FamilyMethod = "deterministic",
    seed: int = 0,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Coloring:
    """Color the vertices or the edges of a graph so that a property holds. Returns a `Coloring`.

    Args:
        $graph
        property: "proper": adjacent vertices differ. "star": also, no path of four vertices has only two
            colors. "acyclic-edge": edges that meet differ, and no cycle has edges of only two colors.
        colors: The number of colors. "auto" takes the fewest that the counting criterion guarantees for the
            graph's degree; far fewer often suffice.
        method: "deterministic" makes the search's choices by a fixed sequence, and "random" by the seed.
        seed: An integer that fixes the choices of the random method.
        $index
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, or an argument is wrong.

    >>> import certlll, networkx
    >>> found = certlll.color(networkx.petersen_graph(), "star")
    >>> found.status, found.colors, found.criterion
    ('solved', 13, 'counting')
    """
    choice("property", property, COLORING_PROPERTIES)
    task = GraphTask(graph, index, format, lenient, header)
    wanted = None if colors == "auto" else whole_number("colors", colors)
    route = start_route(method, FAMILY_METHODS, seed, None, time_limit, threads)
    from certlll_solvers.families.acyclic_edge import AcyclicEdge
    from certlll_solvers.families.proper import Proper
    from certlll_solvers.families.star import Star

    families: dict[str, Callable[..., ColoringFamily]] = {
        "star": Star,
        "acyclic-edge": AcyclicEdge,
        "proper": Proper,
    }
    return _of_family(task, f"{property}-coloring", families[property](task.graph.adjacent), wanted, route)


def _of_family(
    task: GraphTask, kind: str, family: "ColoringFamily", wanted: int | None, route: "Route"
) -> Coloring:
    """Search with the colors wanted, or else the fewest that are certified. `kind` names the claims."""
    from certlll_solvers.control import OutOfTime, OverBudget

    method = cast(Method, route.method)
    count = wanted or family.fewest()
    task.parameters["colors"] = count
    try:
        found = family.by_route(count, route)
    except (OutOfTime, OverBudget) as error:
        return Coloring(status="undecided", colors=count, method=method, reason=why_stopped(error))
    witness = family.witness(count)
    return Coloring(
        status="solved",
        coloring=task.by_edge(found) if family.colors_edges else task.by_vertex(found),
        colors=count,
        criterion=cast(PathCriterion, witness.criterion) if witness else None,
        log2_solutions=witness.log2_solutions if witness else None,
        guarantee="checked-only",
        method=method,
        stages=public_stages(route.stages),
        certificate=task.certificate(*family_claims(kind, {"coloring": found}, witness)),
    )
