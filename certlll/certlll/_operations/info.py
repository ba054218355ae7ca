"""`info`: what was read."""

from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.graph import Graph, GraphList
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.subject import Demands

from .._basics.arguments import color_count
from .._basics.results import Result
from .._model.graphs import chosen_graph
from .._model.input import InputLike, as_input


@dataclass(frozen=True, kw_only=True, repr=False)
class Info(Result):
    """Counts of an input. A field that does not apply to its format is None."""

    format: str
    variables: int | None = None
    events: int | None = None
    """The bad events that are distinct and able to occur."""
    auxiliary: int | None = None
    max_event_variables: int | None = None
    max_occurrences: int | None = None
    p_min: Fraction | None = None
    p_max: Fraction | None = None
    colors: int | None = None
    vertices: int | None = None
    edges: int | None = None
    max_degree: int | None = None
    graphs: int | None = None
    """How many graphs the file holds."""
    claims: int | None = None


def info(
    input: InputLike,
    *,
    colors: int | str | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Info:
    """Read an input and count its parts.

    Raises:
        InputError: the input cannot be read.
    """
    given = as_input(input, format, lenient, header)
    instance, count = given._parsed, None if colors is None else color_count(colors)
    Demands(colors=count, index=index).fit(instance)
    if isinstance(instance, ClaimFile):
        return Info(format=given.format, claims=len(instance.statements))
    if isinstance(instance, Graph | GraphList):
        graph, graphs = (
            chosen_graph(given, index)[0],
            instance.count if isinstance(instance, GraphList) else 1,
        )
        return Info(
            format=given.format,
            vertices=len(graph),
            edges=graph.edge_count,
            max_degree=graph.max_degree,
            graphs=graphs,
        )
    if isinstance(instance, Hypergraph):
        count = count or 2
        instance = instance.instance(count)
    return Info(
        format=given.format,
        variables=len(instance.space),
        events=len(instance.events),
        auxiliary=len(instance.auxiliary),
        max_event_variables=instance.widest_scope(),
        max_occurrences=instance.most_occurrences(),
        p_min=min(instance.levels.values, default=None),
        p_max=max(instance.levels.values, default=None),
        colors=count,
    )
