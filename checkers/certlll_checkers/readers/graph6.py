"""B. McKay's graph6 and sparse6: one graph on each line, six bits to a character, vertices from 0."""

import re
from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

from .. import limits
from ..graph import Graph, GraphList
from .source import Source

_BANNER = re.compile(r">>(?:graph|sparse)6<<")
_BITS = 6
_ZERO = ord("?")
"""The character that stands for six zero bits."""


class _Encoded(NamedTuple):
    line: int
    is_sparse: bool
    vertices: int
    body: str


def read_graph6(source: Source) -> Graph | GraphList:
    """The graphs of a file. A line is sparse6 if it starts with a colon, and graph6 otherwise."""
    graphs = []
    for line, text in source.lines(()):
        banner = _BANNER.match(text)
        text = text[banner.end() :] if banner else text
        if text:
            graphs.append(_encoded(source, line, text))
    if not graphs:
        raise source.error(1, "the file holds no graph.")
    for graph in graphs:
        if graph.is_sparse and any(u == v for u, v in _sparse_edges(graph)):
            source.warn(graph.line, "self-loops are left out")
            break

    def decode(index: int) -> Graph:
        graph = graphs[index]
        return Graph.of(
            range(graph.vertices), _sparse_edges(graph) if graph.is_sparse else _dense_edges(graph)
        )

    return decode(0) if len(graphs) == 1 else GraphList(len(graphs), decode)


def _encoded(source: Source, line: int, text: str) -> _Encoded:
    """Split a line into its number of vertices and its edges, and check all that can be checked."""
    if text.startswith(";"):
        raise source.error(
            line, "incremental sparse6 is not read. Convert it with nauty: copyg -s FILE graph.s6"
        )
    is_sparse = text.startswith(":")
    text = text.removeprefix(":")
    if not text or min(text) < "?" or max(text) > "~":
        raise source.error(line, "not graph6 or sparse6, whose characters run from ? to ~.")
    if text.startswith("~~"):
        size = slice(2, 8)
    elif text.startswith("~"):
        size = slice(1, 4)
    else:
        size = slice(0, 1)
    vertices = 0
    for character in text[size]:
        vertices = (vertices << _BITS) + ord(character) - _ZERO

    if not is_sparse:
        pairs = vertices * (vertices - 1) // 2
        needed = size.stop + (pairs + _BITS - 1) // _BITS
        if len(text) != needed:
            raise source.error(
                line, f"{vertices} vertices take {needed} characters of graph6, not {len(text)}."
            )
    elif len(text) < size.stop:
        raise source.error(line, "the line ends within the number of vertices.")
    elif vertices > limits.VARIABLES:
        raise source.error(line, f"{vertices} vertices are above the limit of {limits.VARIABLES:,}.")
    return _Encoded(line, is_sparse, vertices, text[size.stop :])


def _dense_edges(graph: _Encoded) -> Iterator[tuple[int, int]]:
    """graph6 has one bit for each pair u < v, in order of v and then of u."""
    for offset, character in enumerate(graph.body):
        bits = ord(character) - _ZERO
        if not bits:
            continue
        for bit in range(_BITS):
            if bits >> (_BITS - 1 - bit) & 1:
                position = _BITS * offset + bit
                v = (1 + isqrt(1 + 8 * position)) // 2
                if v < graph.vertices:  # later bits only fill the last character
                    yield position - v * (v - 1) // 2, v


def _sparse_edges(graph: _Encoded) -> Iterator[tuple[int, int]]:
    """sparse6 has steps of one bit and one vertex.

    The bit moves the current vertex on by one. A later vertex then becomes the current one, and any other is
    joined to it. Steps past the last vertex only fill the last character.
    """
    width = (graph.vertices - 1).bit_length()
    bits = "".join(f"{ord(character) - _ZERO:06b}" for character in graph.body)
    current = 0
    for start in range(0, len(bits) - width, width + 1):
        current += int(bits[start])
        vertex = int(bits[start + 1 : start + 1 + width] or "0", 2)
        if vertex > current:
            current = vertex
        elif current < graph.vertices:
            yield vertex, current
