"""`info`: what was read."""

from dataclasses import asdict, dataclass
from fractions import Fraction
from math import comb

from certlll_checkers.array_shape import ArrayShape
from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import Undecided
from certlll_checkers.graph import Graph, GraphList
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.subject import Demands

from .._basics.arguments import color_count
from .._basics.results import Result
from .._model.docstrings import with_shared_arguments
from .._model.graphs import chosen_graph
from .._model.input import DEFAULT_COLORS, InputLike, any_events_of, as_input


@dataclass(frozen=True, kw_only=True, repr=False)
class Info(Result):
    """The counts that `info` returns. A field that does not apply to the input is None.

    Attributes:
        format: The name of the input's format.
        variables: The number of variables.
        events: The number of bad events that are distinct and able to occur.
        auxiliary: The number of auxiliary events, which may occur at a cost.
        max_event_variables: The most variables of one bad event.
        max_occurrences: The most bad events on one variable.
        p_min: The least probability of a bad event.
        p_max: The largest probability of a bad event. Both are exact, or None if a sum is too large for that.
        colors: For a hypergraph, the number of colors.
        vertices: For a graph, the number of vertices.
        edges: For a graph, the number of edges.
        max_degree: For a graph, the most neighbors of one vertex.
        graphs: How many graphs the file holds.
        claims: For a claim file, the number of claims.
        strength: For a covering array, how many columns must show all tuples. Each such set is a bad event.
        rows: For a covering array, the number of rows. Each cell is a variable.
        columns: For a covering array, the number of columns.
        symbols: For a covering array, the number of symbols.

    >>> import certlll, networkx
    >>> counts = certlll.info(networkx.petersen_graph())
    >>> counts.vertices, counts.edges, counts.variables
    (10, 15, None)
    """

    format: str
    variables: int | None = None
    events: int | None = None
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
    claims: int | None = None
    strength: int | None = None
    rows: int | None = None
    columns: int | None = None
    symbols: int | None = None


@with_shared_arguments
def info(
    input: InputLike,
    *,
    colors: int | str | None = None,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Info:
    """Read an input, and return the counts of its parts as an `Info`.

    Args:
        $input
        $colors
        $index
        $reading

    Raises:
        InputError: the input cannot be read, or an argument does not fit it.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> certlll.info(formula).p_max
    Fraction(1, 256)
    """
    given = as_input(input, format, lenient, header)
    parsed = given._parsed
    colors = None if colors is None else color_count(colors)
    Demands(colors=colors, index=index).fit(parsed)
    if isinstance(parsed, ClaimFile):
        return Info(format=given.format, claims=len(parsed.statements))
    if isinstance(parsed, ArrayShape):
        cells = parsed.rows * parsed.columns
        sets = comb(parsed.columns, parsed.strength)
        return Info(format=given.format, variables=cells, events=sets, **asdict(parsed))
    if isinstance(parsed, Graph | GraphList):
        graph, _ = chosen_graph(given, index)
        return Info(
            format=given.format,
            vertices=len(graph),
            edges=graph.edge_count,
            max_degree=graph.max_degree,
            graphs=parsed.count if isinstance(parsed, GraphList) else 1,
        )
    if isinstance(parsed, Hypergraph):
        colors = colors or DEFAULT_COLORS
    instance = any_events_of(given, colors)
    try:
        probabilities = instance.levels.values
    except Undecided:
        probabilities = []
    return Info(
        format=given.format,
        variables=len(instance.space),
        events=len(instance.events),
        auxiliary=len(instance.auxiliary),
        max_event_variables=instance.widest_scope(),
        max_occurrences=instance.most_occurrences(),
        p_min=min(probabilities, default=None),
        p_max=max(probabilities, default=None),
        colors=colors,
    )
