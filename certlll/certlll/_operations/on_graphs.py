"""What the operations on graphs share: their inputs, their budgets and their certificates."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, cast

from certlll_checkers.instance import digest
from certlll_checkers.readers.side_files import read_blocks, read_values
from certlll_checkers.subject import fingerprint

from .._basics import feedback
from .._basics.arguments import choice, integer, optional_integer
from .._basics.results import Result
from .._model.certificate import Certificate, certificate_of
from .._model.choices import Criterion, Guarantee, Method, SearchStatus
from .._model.graphs import Blocks, VertexValues, blocks_file, chosen_graph, values_file
from .._model.input import InputLike, as_input
from .stages import Stage

if TYPE_CHECKING:
    from certlll_solvers.graphs.lemma import Route


@dataclass(frozen=True, kw_only=True, repr=False)
class Coloring(Result):
    """What `color`, `split`, `nonrepetitive` or `strong_color` found. A field that does not apply is None or empty.

    Attributes:
        status: "solved", or "undecided", which does not mean that there is no such coloring.
        coloring: The color of each vertex, from 0. A vertex is its name in a file, or its NetworkX node.
            For a coloring of edges, a list of (u, v, color).
        colors: The number of colors that were allowed.
        t: For a splitting, the most neighbors of one color that a vertex may have.
        criterion: A criterion of the lemma, or "counting", if one was found to hold.
        log2_solutions: By the counting criterion, a bound below log2 of the number of such colorings.
        guarantee: "a-priori" if success was certain before the search began, and "checked-only" if the
            answer can be verified but nothing promised it.
        method: The method that gave the result.
        stages: Each `Stage` of the method, if it reports any.
        reason: Why the status is not "solved".
        certificate: The evidence, for `verify`.

    >>> import certlll, networkx
    >>> found = certlll.nonrepetitive(networkx.path_graph(3))
    >>> found.coloring[0] != found.coloring[1]
    True
    """

    status: SearchStatus
    coloring: dict[Any, int] | list[Any] | None = field(default=None, repr=False)
    colors: int | None = None
    t: int | None = None
    criterion: Criterion | Literal["counting"] | None = None
    log2_solutions: Fraction | None = None
    guarantee: Guarantee | None = None
    method: Method | None = None
    stages: tuple[Stage, ...] = ()
    reason: str | None = None
    certificate: Certificate | None = field(default=None, repr=False)


class GraphTask:
    """One operation on one graph, and the parameters that its certificate will state."""

    def __init__(
        self, graph: InputLike, index: int | None, format: str | None, lenient: bool, header: bool | None
    ) -> None:
        given = as_input(graph, format, lenient, header)
        self.graph, self.parameters = chosen_graph(given, index)
        self.vertices: Sequence[Hashable] = given._nodes or self.graph.names
        self._header = header

    def blocks(self, blocks: Blocks) -> list[list[int]]:
        """Read the blocks as lists of vertex numbers, and enter them in the parameters."""
        source = blocks_file(blocks, self._header)
        found = read_blocks(source, self.graph)
        feedback.pass_on_warnings(source)
        self.parameters["blocks"] = digest(found)
        return found

    def weights(self, weights: VertexValues | None) -> list[Fraction] | None:
        """Read the weight of each vertex, if there are weights, and enter them in the parameters."""
        source = values_file("weights", weights, self._header)
        if source is None:
            return None
        found = read_values(source, self.graph, probabilities=False)
        feedback.pass_on_warnings(source)
        self.parameters["weights"] = digest(found)
        return found

    def certificate(self, *claims: Mapping[str, object]) -> Certificate:
        return certificate_of(fingerprint(self.graph), self.parameters, claims)

    def by_vertex(self, colors: Sequence[int]) -> dict[Any, int]:
        return dict(zip(self.vertices, colors, strict=True))

    def by_edge(self, colors: Sequence[int]) -> list[tuple[Any, Any, int]]:
        colored = zip(self.graph.edges(), colors, strict=True)
        return [(self.vertices[u], self.vertices[v], color) for (u, v), color in colored]


def start_route(
    method: Method,
    methods: Sequence[Method],
    seed: int,
    max_wdags: int | None,
    time_limit: float | None,
    threads: int | None,
) -> "Route":
    """Check how the user wants a search to run, and start its clock. `methods` are those on offer."""
    choice("method", method, methods)
    max_wdags = optional_integer("max_wdags", max_wdags, 1)
    seed = integer("seed", seed)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.graphs.lemma import MOST_WDAGS, Route

    return Route(method, control, max_wdags or MOST_WDAGS, seed)


def method_that_ran(route: "Route") -> Method:
    """The method to report. Warns if the greedy table stood in for the one that was asked for."""
    if not route.fell_back:
        return cast(Method, route.method)
    feedback.warn(f"the greedy table stood in for the method {route.method}, because {route.obstacle}")
    return "deterministic"
