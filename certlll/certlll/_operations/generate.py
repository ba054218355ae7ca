"""`generate`: instances of well-known families, as text in a standard format."""

import inspect
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from certlll_checkers.errors import InputError
from certlll_checkers.readers.source import Source

from .._basics.arguments import choice, integer
from .._model.input import Input

if TYPE_CHECKING:
    from certlll_solvers.arrays import Ints

_Text = tuple[str, str]
"""A format, and the content without its opening comment."""
_COMMENT = {"cnf": "c", "hgr": "%", "col": "c"}


def _lines(rows: "Ints", ending: str = "", start: str = "") -> str:
    line = start + " ".join(["%d"] * rows.shape[1]) + ending + "\n"

    def blocks() -> Iterator[str]:
        for first in range(0, len(rows), 10_000):
            block = rows[first : first + 10_000]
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


_INSTANCES: dict[str, Callable[..., _Text]] = {
    "ksat": _ksat,
    "hypergraph": _regular_hypergraph,
    "ramsey": _ramsey,
    "van-der-waerden": _van_der_waerden,
}
_GRAPHS = {
    "grid": "grid",
    "regular": "regular",
    "partitioned": "partitioned",
    "bicliques": "bicliques",
    "no-transversal": "without_transversal",
}
FAMILIES = (*_INSTANCES, *_GRAPHS)


def generate(family: str, *, seed: int = 0, **parameters: int) -> Input:
    """Make an instance or a graph; docs/commands.md lists the families and their parameters.

    >>> info(generate("ksat", k=8, occurrences=10, clauses=100)).variables
    80

    Raises:
        InputError: the family is unknown, or its parameters are missing or impossible.
    """
    choice("family", family, FAMILIES)
    from certlll_solvers.graphs import generators

    build = _INSTANCES.get(family) or getattr(generators, _GRAPHS[family])
    accepted = list(inspect.signature(build).parameters)
    needed = [name for name in accepted if name != "seed"]
    if set(parameters) != set(needed):
        raise InputError(f"the family {family} takes exactly: {', '.join(needed)}.")
    numbers = {name: integer(name, parameters[name], 1, 10**9) for name in needed}
    numbers |= {"seed": integer("seed", seed) % 2**64} if "seed" in accepted else {}
    try:
        made = build(**numbers)
    except ValueError as error:
        raise InputError(f"{family}: {error}.") from None
    graph = made if isinstance(made, generators.Generated) else None
    format, text = (
        ("col", f"p edge {graph.vertices} {len(graph.edges)}\n{_lines(graph.edges + 1, start='e ')}")
        if graph
        else made
    )
    options = "".join(f" --{name} {number}" for name, number in numbers.items())
    result = Input(
        Source(f"<{family}>", f"{_COMMENT[format]} certlll generate {family}{options}\n{text}".encode()),
        format,
    )
    if graph and graph.blocks:
        result.blocks = [[str(vertex + 1) for vertex in block] for block in graph.blocks]
    if graph and graph.weights:
        result.weights = {str(vertex): weight for vertex, weight in enumerate(graph.weights, 1)}
    return result
