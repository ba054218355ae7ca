"""Graph inputs, and the side files that go with them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from certlll_checkers.errors import InputError
from certlll_checkers.graph import Graph, GraphList
from certlll_checkers.options import option
from certlll_checkers.rationals import exactly
from certlll_checkers.readers.side_files import Listed, SideFile
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import Demands

from .._basics import feedback
from .._basics.arguments import Number, optional_integer, rational
from .._basics.files import PathLike
from .in_memory import name_of
from .input import Input

VertexValues = PathLike | Mapping[Any, Number]
"""A file with `vertex value` on each line, or a mapping from vertices."""
Blocks = PathLike | Iterable[Iterable[Any]]
"""A file with one block on each line, or the blocks as lists of vertices."""


def blocks_file(blocks: Blocks, header: bool | None) -> SideFile:
    """The argument `blocks`, as a file for the checkers' reader."""
    if isinstance(blocks, str | os.PathLike):
        return Source.load(os.fspath(blocks), header=header)
    try:
        return Listed("<blocks>", [list(map(name_of, block)) for block in blocks])
    except TypeError:
        raise InputError("blocks must be a path, or lists of vertices.") from None


def values_file(name: str, values: VertexValues | None, header: bool | None) -> SideFile | None:
    """The argument `name`, which gives each vertex a number, as a file for the checkers' reader."""
    if values is None:
        return None
    if isinstance(values, Mapping):
        rows = [[name_of(vertex), exactly(rational(name, value))] for vertex, value in values.items()]
        return Listed(f"<{name}>", rows)
    if not isinstance(values, str | os.PathLike):
        raise InputError(f"{name} must be a path or a mapping, not {type(values).__name__}.")
    return Source.load(os.fspath(values), header=header)


def chosen_graph(given: Input, index: int | None) -> tuple[Graph, dict[str, object]]:
    """The graph, and the parameter that says which it is if the file holds several."""
    parsed = given._parsed
    name = given._source.name
    if not isinstance(parsed, Graph | GraphList):
        raise InputError(f"{name}: this command needs a graph, and the input's format is {given.format}.")
    Demands(index=optional_integer("index", index)).fit(parsed)
    if isinstance(parsed, Graph):
        return parsed, {}
    if index is None:
        feedback.warn(
            f"{name} holds {parsed.count} graphs, and the first is used. Choose another with {option('index')}."
        )
    return parsed.decode(index or 0), {"index": int(index or 0)}
