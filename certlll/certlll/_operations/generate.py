"""`generate`: instances of well-known families, as text in a standard format."""

import inspect
import json
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from certlll_checkers import limits
from certlll_checkers.errors import InputError
from certlll_checkers.readers import covering_array
from certlll_checkers.readers.source import Source

from .._basics.arguments import choice, integer
from .._model.choices import FAMILIES, Family
from .._model.input import Input

if TYPE_CHECKING:
    from certlll_solvers.arrays import Ints
    from certlll_solvers.graphs.generators import Generated

_Text = tuple[str, str]
"""A format, and the content without its opening comment."""
_COMMENT = {"cnf": "c", "hgr": "%", "col": "c"}
_ROWS_AT_ONCE = 10_000
"""Rows formatted in one step: few enough to save memory, and enough to save time."""
_LARGEST_PARAMETER = 10**9
_SEEDS = 2**64
"""The generators' seeds are unsigned machine words."""


def _lines(rows: "Ints", ending: str = "", start: str = "") -> str:
    """One line of numbers for each row, between `start` and `ending`."""
    line = start + " ".join(["%d"] * rows.shape[1]) + ending + "\n"

    def blocks() -> Iterator[str]:
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            block = rows[first : first + _ROWS_AT_ONCE]
            yield line * len(block) % tuple(block.ravel().tolist())

    return "".join(blocks())


def _hypergraph(vertices: int, edges: "Ints") -> _Text:
    return "hgr", f"{len(edges)} {vertices}\n{_lines(edges)}"


def _ksat(seed: int, *, k: int, occurrences: int, clauses: int) -> _Text:
    from certlll_solvers.generators import bounded_sat

    variables, rows = bounded_sat(k, occurrences, clauses, seed)
    return "cnf", f"p cnf {variables} {clauses}\n{_lines(rows, ' 0')}"


def _regular_hypergraph(seed: int, *, k: int, degree: int, vertices: int) -> _Text:
    from certlll_solvers.generators import regular_hypergraph

    return _hypergraph(vertices, regular_hypergraph(k, degree, vertices, seed))


def _ramsey(seed: int, *, n: int, k: int) -> _Text:
    from certlll_solvers.generators import ramsey

    return _hypergraph(*ramsey(n, k))


def _van_der_waerden(seed: int, *, n: int, k: int) -> _Text:
    from certlll_solvers.generators import van_der_waerden

    return _hypergraph(n, van_der_waerden(n, k))


def _covering_array(
    seed: int, *, strength: int, columns: int, symbols: int, rows: int | None = None
) -> _Text:
    from certlll_solvers.families.covering_array import CoveringArray

    if strength > min(columns, limits.STRENGTH):
        raise ValueError(f"the strength must be at most the number of columns, and at most {limits.STRENGTH}")
    if not 2 <= symbols <= limits.VALUES:
        raise ValueError(f"there must be 2 to {limits.VALUES:,} symbols")
    rows = rows or CoveringArray(strength, columns, symbols).fewest()
    if rows * columns > limits.VARIABLES:
        raise ValueError(f"the array would have more than {limits.VARIABLES:,} cells")
    shape = {"strength": strength, "columns": columns, "symbols": symbols, "rows": rows}
    return "json", json.dumps({"format": covering_array.FORMAT} | shape) + "\n"


_INSTANCES: dict[Family, Callable[..., _Text]] = {
    "ksat": _ksat,
    "hypergraph": _regular_hypergraph,
    "ramsey": _ramsey,
    "van-der-waerden": _van_der_waerden,
    "covering-array": _covering_array,
}
_GRAPHS: dict[Family, str] = {
    "grid": "grid",
    "regular": "regular",
    "partitioned": "partitioned",
    "bicliques": "bicliques",
    "no-transversal": "without_transversal",
}
"""The name of each family's function in the solvers' generators, which are loaded only when needed."""


def generate(family: Family, *, seed: int = 0, **parameters: int) -> Input:
    """Make an instance or a graph of a well-known family, as an `Input`.

    Args:
        family: One of these, with the parameters that it needs.
            "ksat" (k, occurrences, clauses): random clauses of k literals, with no variable in more
                clauses than `occurrences`.
            "hypergraph" (k, degree, vertices): random edges of k vertices, with `degree` on each vertex.
            "ramsey" (n, k): color the edges of the complete graph on n points, with no k-clique of one color.
            "van-der-waerden" (n, k): color 1 to n, with no progression of k terms of one color.
            "covering-array" (strength, columns, symbols, and optionally rows): an array in which any
                `strength` columns show each tuple of symbols. By default it has the fewest rows that the
                lemma certifies. `solve` builds it.
            "grid" (rows, columns): the grid graph.
            "regular" (vertices, degree): a random regular graph.
            "partitioned" (parts, size, degree): a random regular graph with blocks and random weights.
            "bicliques" (parts, size, degree): complete bipartite graphs, each side within one block, with weights.
            "no-transversal" (degree): blocks of 2 * degree - 1 vertices with no independent transversal.
        seed: An integer that fixes the choices of a random family.
        parameters: The family's parameters, as integers of at least 1.

    Raises:
        InputError: the family is unknown, or its parameters are missing or impossible.

    >>> import certlll
    >>> certlll.info(certlll.generate("ksat", k=8, occurrences=10, clauses=100)).variables
    80
    """
    choice("family", family, FAMILIES)
    from certlll_solvers.graphs import generators

    build = _INSTANCES.get(family) or getattr(generators, _GRAPHS[family])
    arguments = _arguments(family, build, seed, parameters)
    try:
        made = build(**arguments)
    except ValueError as error:
        raise InputError(f"{family}: {error}.") from None
    if isinstance(made, generators.Generated):
        return _graph_input(family, arguments, made)
    return _input(family, arguments, made)


def _arguments(
    family: Family, build: Callable[..., object], seed: int, parameters: dict[str, int]
) -> dict[str, int]:
    """The checked arguments for `build`, whose signature says which parameters the family has."""
    accepted = inspect.signature(build).parameters
    optional = [name for name, parameter in accepted.items() if parameter.default is None]
    needed = [name for name in accepted if name != "seed" and name not in optional]
    if set(parameters) - set(optional) != set(needed):
        listed = [*needed, *(f"optionally {name}" for name in optional)]
        raise InputError(f"the family {family} takes exactly: {', '.join(listed)}.")
    given = [*needed, *(name for name in optional if parameters.get(name) is not None)]
    arguments = {name: integer(name, parameters[name], 1, _LARGEST_PARAMETER) for name in given}
    if "seed" in accepted:
        arguments["seed"] = integer("seed", seed) % _SEEDS
    return arguments


def _input(family: Family, arguments: dict[str, int], text: _Text) -> Input:
    """The text as an input, opened by a comment with the command that makes it again, if the format has comments."""
    format, content = text
    flags = "".join(f" --{name} {number}" for name, number in arguments.items())
    comment = f"{_COMMENT[format]} certlll generate {family}{flags}\n" if format in _COMMENT else ""
    return Input(Source(f"<{family}>", (comment + content).encode()), format)


def _graph_input(family: Family, arguments: dict[str, int], graph: "Generated") -> Input:
    """A graph in DIMACS form, which numbers the vertices from 1, with its blocks and weights."""
    content = f"p edge {graph.vertices} {len(graph.edges)}\n{_lines(graph.edges + 1, start='e ')}"
    result = _input(family, arguments, ("col", content))
    if graph.blocks:
        result.blocks = [[str(vertex + 1) for vertex in block] for block in graph.blocks]
    if graph.weights:
        result.weights = {str(vertex): weight for vertex, weight in enumerate(graph.weights, 1)}
    return result
