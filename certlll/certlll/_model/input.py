"""Inputs: a file's text with its format, parsed when first needed."""

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Protocol, cast
from unicodedata import normalize

from certlll_checkers import instance
from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph, GraphList
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.readers import formats
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import Demands, fingerprint

from .._basics import feedback
from .._basics.arguments import choice, color_count
from .._basics.files import PathLike, write_atomically
from .docstrings import with_shared_arguments
from .instance import Instance

LIBRARY = "library:"
"""Followed by a name, this stands for a claim file that ships with certlll."""
DEFAULT_COLORS = 2
"""The colors of a hypergraph, unless the user gives a number."""


class Input:
    """An input held in memory, as `read` and `generate` return it. Every operation takes it for a path.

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

    def _text(self) -> bytes:
        return self._snapshot.text()


class GraphLike(Protocol):
    """A NetworkX graph. Directions, repeated edges and self-loops are dropped."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...

    def edges(self) -> Iterable[tuple[Hashable, Hashable]]: ...


InputLike = PathLike | Input | Instance | GraphLike


def name_of(node: Hashable) -> str:
    """The name by which a side file knows a node."""
    return normalize("NFC", str(node))


def _from_graph(graph: GraphLike) -> Input:
    index = {node: vertex for vertex, node in enumerate(graph.nodes)}
    names = list(map(name_of, index))
    if len(set(names)) != len(names):
        raise InputError("two nodes of the graph print alike, so they have the same name. Relabel them.")
    given = Input(Source("<graph>", b""), "edges")
    given._nodes = list(index)
    given._parsed = Graph.of(names, ((index[u], index[v]) for u, v in graph.edges()))
    return given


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
    """Whatever an operation was given, as an `Input`. The other arguments apply only to a path."""
    if isinstance(given, Input):
        return given
    if isinstance(given, Instance):
        return _Built(given)
    if hasattr(given, "nodes") and hasattr(given, "edges"):
        return _from_graph(cast(GraphLike, given))
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"expected a path, an Input, an Instance or a graph, found {type(given).__name__}.")
    if isinstance(given, str) and given.startswith(LIBRARY) and not os.path.exists(given):
        return _library(given.removeprefix(LIBRARY))
    return Input(Source.load(os.fspath(given), lenient, header), format)


def events_of(given: Input, colors: int | str | None) -> instance.Instance:
    """The variables and events of an input that is no graph."""
    parsed = given._parsed
    count = None if colors is None else color_count(colors)
    if isinstance(parsed, Graph | GraphList | ClaimFile):
        raise InputError(
            f"{given._source.name}: this command needs variables and events, and the input's format is {given.format}."
        )
    Demands(colors=count).fit(parsed)
    return parsed.instance(count or DEFAULT_COLORS) if isinstance(parsed, Hypergraph) else parsed


def fingerprint_and_parameters(
    given: Input, colors: int | None = None
) -> tuple[Mapping[str, object], dict[str, int]]:
    """How a certificate identifies an input of variables and events. Only a hypergraph has a parameter."""
    if isinstance(given._parsed, Hypergraph):
        return fingerprint(given._parsed), {"colors": colors or DEFAULT_COLORS}
    return fingerprint(events_of(given, None)), {}


@with_shared_arguments
def read(
    path: PathLike, *, format: str | None = None, lenient: bool = False, header: bool | None = None
) -> Input:
    """Read a file once, for use in several operations.

    Args:
        path: The file, which may be compressed by gzip, bzip2 or xz. "-" is standard input.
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
