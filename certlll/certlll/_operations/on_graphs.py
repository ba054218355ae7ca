"""What the operations on graphs share: their inputs, their budgets and their certificates."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import astuple, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from certlll_checkers.instance import digest
from certlll_checkers.readers.side_files import read_blocks, read_values
from certlll_checkers.subject import fingerprint
from certlll_solvers import stages

from .._basics import feedback
from .._basics.arguments import choice, integer
from .._basics.results import Result
from .._model.certificate import Certificate, certificate_of
from .._model.graphs import Blocks, VertexValues, blocks_file, chosen_graph, values_file
from .._model.input import InputLike, as_input
from .solve import METHODS, Stage

if TYPE_CHECKING:
    from certlll_solvers.graphs.lemma import Route


@dataclass(frozen=True, kw_only=True, repr=False)
class Coloring(Result):
    """A vertex is its name in a file, or its node in a NetworkX graph. Colors are integers from 0."""

    status: Literal["solved", "undecided"]
    coloring: dict[Any, int] | None = field(default=None, repr=False)
    colors: int | None = None
    t: int | None = None
    """For a splitting: no vertex has more neighbors of one color."""
    criterion: str | None = None
    guarantee: Literal["a-priori", "checked-only"] | None = None
    method: str | None = None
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
        source = blocks_file(blocks, self._header)
        found = read_blocks(source, self.graph)
        feedback.pass_on_warnings(source)
        self.parameters["blocks"] = digest(found)
        return found

    def weights(self, weights: VertexValues | None) -> list[Fraction] | None:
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


def start_route(
    method: str,
    methods: Sequence[str],
    seed: int,
    max_wdags: int | None,
    time_limit: float | None,
    threads: int | None,
) -> "Route":
    choice("method", method, methods or METHODS)
    most, seed = None if max_wdags is None else integer("max_wdags", max_wdags, 1), integer("seed", seed)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.graphs.lemma import MOST_WDAGS, Route

    return Route(method, control, most or MOST_WDAGS, seed)


def public_stages(found: Sequence[stages.Stage]) -> tuple[Stage, ...]:
    return tuple(Stage(*astuple(stage)) for stage in found)


def method_that_ran(route: "Route") -> str:
    """Say so if the greedy table stood in for the method asked for."""
    if not route.fell_back:
        return route.method
    feedback.warn(f"the greedy table stood in for the method {route.method}, because {route.obstacle}")
    return "deterministic"
