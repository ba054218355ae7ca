"""Inputs: a file's text with its format, parsed when first needed."""

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, Protocol, cast

from certlll_checkers import instance
from certlll_checkers.array_shape import ArrayShape
from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph, GraphList
from certlll_checkers.hypergraph import NO_LINE, Hypergraph
from certlll_checkers.permutations import Permuted
from certlll_checkers.readers import formats
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import Demands, fingerprint

from .._basics import feedback
from .._basics.arguments import choice, color_count
from .._basics.files import PathLike, write_atomically
from .docstrings import with_shared_arguments
from .domains import Naming
from .in_memory import (
    OpenFile,
    SatFormula,
    cnf_text,
    content_of,
    distinct_names,
    formula_text,
    hif_text,
    hypergraph_of_sets,
)
from .instance import Instance

LIBRARY = "library:"
"""Followed by a name, this stands for a claim file that ships with certlll."""
DEFAULT_COLORS = 2
"""The colors of a hypergraph, unless the user gives a number."""


class Input:
    """An input held in memory, as `read`, `generate`, `from_clauses` and `from_sets` return it.

    Every operation takes it for a path.

    Attributes:
        format: The name of its format, such as "cnf".
        blocks: Lists of vertex names, if `generate` made a graph with blocks; otherwise None.
        weights: The weight of each vertex name, if `generate` made a graph with weights; otherwise None.

    >>> import certlll
    >>> graph = certlll.generate("partitioned", parts=2, size=2, degree=1)
    >>> graph.format, graph.blocks
    ('col', [['1', '2'], ['3', '4']])
    """

    def __init__(self, _source: Source, _format: str | None = None) -> None:
        self._source = _source
        self._format = formats.detect(_source, _format)
        self._nodes: list[Hashable] | None = None
        self._naming = Naming()
        self.blocks: list[list[str]] | None = None
        self.weights: dict[str, int] | None = None

    @property
    def format(self) -> str:
        """The name of its format, such as "cnf"."""
        return self._format

    def save(self, path: PathLike) -> None:
        """Write the input's text to a file, without its blocks and weights.

        Args:
            path: The file. It is compressed if its name ends in .gz, .bz2 or .xz.

        Raises:
            InputError: the file cannot be written, or the input is a NetworkX graph.

        >>> import certlll, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     certlll.generate("grid", rows=2, columns=3).save(f"{folder}/grid.col")
        """
        write_atomically(path, self._text())

    def _text(self) -> bytes:
        if self._nodes is not None:
            raise InputError("a NetworkX graph has no text to save. Use one of its own writers.")
        return self._source.data

    def __repr__(self) -> str:
        return f"<certlll.Input {self._source.name} ({self._format})>"

    @cached_property
    def _parsed(self) -> formats.Parsed:
        feedback.stage(f"reading {self._source.name}")
        parsed = formats.read(self._source, self._format)
        feedback.pass_on_warnings(self._source)
        return parsed


class _Built(Input):
    """An `Instance` as it was when it was given. Its events are checked already, so no text is made or parsed."""

    def __init__(self, built: Instance) -> None:
        super().__init__(Source("<instance>", b""), "json")
        self._snapshot = built._snapshot()
        self._parsed = self._snapshot.checked
        self._naming = Naming(labels=dict(built._domains.labels))

    def _text(self) -> bytes:
        return self._snapshot.text()


class _Sets(Input):
    """A hypergraph on a program's own objects. Its text is made only if it is saved."""

    def __init__(self, name: str, hypergraph: Hypergraph, vertices: list[Hashable]) -> None:
        super().__init__(Source(name, b""), "hif")
        self._hypergraph = hypergraph
        self._parsed = hypergraph
        self._naming = Naming(vertices)

    def _text(self) -> bytes:
        return hif_text(self._hypergraph.names or (), self._hypergraph.lines)


class GraphLike(Protocol):
    """A NetworkX graph. Directions, repeated edges and self-loops are dropped."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...

    def edges(self) -> Iterable[tuple[Hashable, Hashable]]: ...


InputLike = PathLike | Input | Instance | GraphLike | OpenFile | SatFormula


def _from_graph(graph: GraphLike) -> Input:
    index = {node: vertex for vertex, node in enumerate(graph.nodes)}
    names = distinct_names(index)
    given = Input(Source("<graph>", b""), "edges")
    given._nodes = list(index)
    given._parsed = Graph.of(names, ((index[u], index[v]) for u, v in graph.edges()))
    return given


def for_coloring(given: Input) -> Input:
    """A NetworkX graph as the hypergraph of its edges, whose solutions are its proper colorings. Others stay."""
    if given._nodes is None or not isinstance(graph := given._parsed, Graph):
        return given
    edges = ((u, v) for u, neighbors in enumerate(graph.adjacent) for v in neighbors if u < v)
    return _Sets("<graph>", Hypergraph(len(graph), graph.names, dict.fromkeys(edges, NO_LINE)), given._nodes)


def _library(name: str) -> Input:
    """The claim file of this name that ships with certlll."""
    from importlib.resources import files

    folder = files("certlll_proofs") / "library"
    shipped = {file.name.removesuffix(".toml"): file for file in folder.iterdir()}
    choice("library", name, sorted(shipped))
    return Input(Source.decode(LIBRARY + name, shipped[name].read_bytes()), "claims")


def as_input(
    given: InputLike, format: str | None = None, lenient: bool = False, header: bool | None = None
) -> Input:
    """Whatever an operation was given, as an `Input`. The other arguments apply only to a file."""
    if isinstance(given, Input):
        return given
    if isinstance(given, Instance):
        return _Built(given)
    if hasattr(given, "nodes") and hasattr(given, "edges"):
        return _from_graph(cast(GraphLike, given))
    if hasattr(given, "nv") and (hasattr(given, "clauses") or hasattr(given, "hard")):
        text, own_format = formula_text(given)
        return Input(Source("<formula>", text), own_format)
    if not isinstance(given, str | os.PathLike):
        if hasattr(given, "read"):
            return Input(Source.decode(*content_of(given), lenient, header), format)
        raise InputError(
            f"expected a path, an open file, an Input, an Instance or a graph, found {type(given).__name__}. "
            "Pass lists and arrays through from_clauses or from_sets."
        )
    if isinstance(given, str) and given.startswith(LIBRARY) and not os.path.exists(given):
        return _library(given.removeprefix(LIBRARY))
    return Input(Source.load(os.fspath(given), lenient, header), format)


def events_of(given: Input, colors: int | str | None) -> instance.Instance:
    """The independent variables and events of an input that is no graph. Permutations are refused."""
    events = any_events_of(given, colors)
    if isinstance(events, Permuted):
        raise InputError(
            f"{given._source.name}: this needs independent variables, and does not cover permutations."
        )
    return events


def any_events_of(given: Input, colors: int | str | None) -> instance.Instance:
    """As `events_of`, for an operation that covers permutations."""
    parsed = given._parsed
    count = None if colors is None else color_count(colors)
    if isinstance(parsed, ArrayShape):
        raise InputError(
            f"{given._source.name}: this command needs listed events, and a covering array has too many. Use solve."
        )
    if isinstance(parsed, Graph | GraphList | ClaimFile):
        found = (
            f"the input's format is {given.format}"
            if given._nodes is None
            else "a graph has those only with colors"
        )
        raise InputError(f"{given._source.name}: this command needs variables and events, and {found}.")
    Demands(colors=count).fit(parsed)
    return parsed.instance(count or DEFAULT_COLORS) if isinstance(parsed, Hypergraph) else parsed


def array_shape_of(given: Input) -> ArrayShape | None:
    """The covering array that an input asks for, if it does. Other formats than JSON stay unread."""
    return given._parsed if given.format == "json" and isinstance(given._parsed, ArrayShape) else None


def fingerprint_and_parameters(
    given: Input, colors: int | None = None
) -> tuple[Mapping[str, object], dict[str, int]]:
    """How a certificate identifies an input of variables and events. Only a hypergraph has a parameter."""
    if isinstance(given._parsed, Hypergraph):
        return fingerprint(given._parsed), {"colors": colors or DEFAULT_COLORS}
    return fingerprint(any_events_of(given, None)), {}


@with_shared_arguments
def read(
    path: PathLike | OpenFile | SatFormula,
    *,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Input:
    """Read a file once, for use in several operations.

    Args:
        path: The file, which may be compressed by gzip, bzip2 or xz. "-" is standard input. It may also be
            an open file, or a `CNF` or `WCNF` of PySAT.
        $reading

    Raises:
        InputError: the file cannot be read; the message names the line and the cause.

    >>> import certlll, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     certlll.generate("grid", rows=2, columns=3).save(f"{folder}/grid.col")
    ...     grid = certlll.read(f"{folder}/grid.col")
    >>> certlll.info(grid).edges
    7
    """
    loaded = as_input(path, format, lenient, header)
    _ = loaded._parsed
    return loaded


def from_clauses(clauses: Iterable[Iterable[int]], *, variables: int | None = None) -> Input:
    """A formula in conjunctive normal form, as an `Input`: fair bits, and a bad event for each clause.

    Args:
        clauses: Lists of literals, or an array with a row for each clause. As in DIMACS, 2 means that variable 2
            has the value 1, and -2 that it has 0.
        variables: How many there are. By default, the largest in a clause.

    Raises:
        InputError: a literal is 0 or no integer, or `variables` is too small.

    >>> import certlll
    >>> certlll.solve(certlll.from_clauses([[1, 2], [-1]])).assignment
    (0, 1)
    """
    if hasattr(clauses, "nv"):  # one of PySAT, which may hold more than its iteration shows
        if variables is not None:
            raise InputError("a formula of PySAT has its own number of variables, in `nv`.")
        return as_input(cast(SatFormula, clauses))
    return Input(Source("<clauses>", cnf_text(clauses, variables)), "cnf")


def from_sets(sets: Iterable[Iterable[Any]], *, vertices: Iterable[Any] | None = None) -> Input:
    """A hypergraph to color, as an `Input`: there is a bad event for each set, that it is monochromatic.

    Args:
        sets: Lists or sets of vertices, or an array with a row for each. A vertex is any hashable object.
        vertices: All of them, in the order of `Solution.assignment`. By default those in the sets: in increasing
            order if all are integers, and otherwise as they first appear.

    Raises:
        InputError: a set is empty or a string, a member is not among `vertices`, or two print alike.

    >>> import certlll
    >>> colors = certlll.solve(certlll.from_sets([["a", "b"], ["b", "c"]]), colors=2).values
    >>> colors["a"] == colors["c"] != colors["b"]
    True
    """
    return _Sets("<sets>", *hypergraph_of_sets(sets, vertices))
