"""Graphs with numbered vertices: DIMACS, METIS, Matrix Market and graph6."""

from collections.abc import Sequence
from math import isqrt

from .. import limits
from ..errors import quote
from ..graph import Graph, GraphList
from .source import Source

Pairs = list[tuple[int, int]]
_NUMBER = 2**63


def _vertex(source: Source, line: int, token: str, vertices: int) -> int:
    vertex = source.integer(line, token, "vertex", limits.VARIABLES)
    if not 1 <= vertex <= vertices:
        raise source.error(line, f"vertex {vertex} is outside the declared range 1 to {vertices}.")
    return vertex - 1


def simple_graph(source: Source, labels: Sequence[str] | range, pairs: Pairs, lines: Sequence[int]) -> Graph:
    """`lines` holds the line of each pair."""
    if loops := [line for line, (u, v) in zip(lines, pairs, strict=True) if u == v]:
        source.warn(loops[0], f"self-loops are left out ({len(loops)} in all)")
    return Graph.of(labels, pairs)


def _compare_edges(source: Source, line: int, declared: int, graph: Graph, *also_right: int) -> Graph:
    if declared not in (graph.edge_count, *also_right):
        source.warn(line, f"the header declares {declared} edges, but the file holds {graph.edge_count}")
    return graph


def read_dimacs_graph(source: Source) -> Graph:
    """The count in the header may be of `e` lines or of edges."""
    rows = source.lines(("c",))
    header_line, text = next(rows, (1, ""))
    header = text.split()
    if len(header) != 4 or header[0] != "p" or header[1] not in ("edge", "edges", "col"):
        raise source.error(header_line, f"expected 'p edge VERTICES EDGES', found {quote(text)}.")
    vertices = source.integer(header_line, header[2], "the vertex count", limits.VARIABLES)
    edges = source.integer(header_line, header[3], "the edge count", limits.EVENTS)
    pairs: Pairs = []
    lines = []
    for number, text in rows:
        tag, *rest = text.split()
        if tag == "e" and len(rest) in (2, 3):
            pairs.append(
                (_vertex(source, number, rest[0], vertices), _vertex(source, number, rest[1], vertices))
            )
            lines.append(number)
        elif tag != "n" or len(rest) != 2:  # a vertex weight
            raise source.error(number, f"expected 'e VERTEX VERTEX', found {quote(text)}.")
    graph = simple_graph(source, range(1, vertices + 1), pairs, lines)
    return _compare_edges(source, header_line, edges, graph, len(pairs))


def read_metis(source: Source) -> Graph:
    """Line i lists the neighbors of vertex i, so a blank line counts. Sizes and weights are dropped."""
    rows = [(number, text.split()) for number, text in source.lines(("%",), blank=True)]
    first = next((k for k, (_, tokens) in enumerate(rows) if tokens), 0)
    if not rows or not 2 <= len(rows[first][1]) <= 4:
        raise source.error(
            rows[first][0] if rows else 1, "expected the METIS header 'VERTICES EDGES [FORMAT]'."
        )
    (header_line, header), *body = rows[first:]
    vertices = source.integer(header_line, header[0], "the vertex count", limits.VARIABLES)
    edges = source.integer(header_line, header[1], "the edge count", limits.EVENTS)
    code = source.integer(header_line, header[2], "the format code", _NUMBER) if header[2:] else 0
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        raise source.error(header_line, f"the format code {code} is not three binary digits.")
    weights = source.integer(header_line, header[3], "the weight count", _NUMBER) if header[3:] else 1
    skipped, step = code // 100 + code // 10 % 10 * max(1, weights), 1 + code % 10
    if surplus := [number for number, tokens in body[vertices:] if tokens]:
        raise source.error(surplus[0], f"the header declares only {vertices} vertices, one for each line.")
    if len(body) < vertices - 1:  # a last isolated vertex may lack its line end; a lost edge shows below
        source.doubt(header_line, f"the header declares {vertices} vertices, but {len(body)} lines follow")
    pairs: Pairs = []
    lines: list[int] = []
    for vertex, (number, tokens) in enumerate(body[:vertices]):
        if len(tokens) < skipped or (len(tokens) - skipped) % step:
            raise source.error(number, f"the line lacks a weight that the format code {code} calls for.")
        pairs += [(vertex, _vertex(source, number, token, vertices)) for token in tokens[skipped::step]]
        lines += [number] * (len(pairs) - len(lines))
    listed = set(pairs)
    if one_way := [(line, v) for line, (u, v) in zip(lines, pairs, strict=True) if (v, u) not in listed]:
        source.doubt(one_way[0][0], f"vertex {one_way[0][1] + 1} does not list this vertex in turn")
    return _compare_edges(
        source, header_line, edges, simple_graph(source, range(1, vertices + 1), pairs, lines)
    )


def read_matrix_market(source: Source) -> Graph:
    """Every stored entry is an edge, whatever its value."""
    banner = source.data.lstrip()[:200].split(b"\n")[0].lower().split()
    if banner and banner[0].endswith(b"%matrixmarket") and banner[1:3] != [b"matrix", b"coordinate"]:
        raise source.error(1, "only the 'matrix coordinate' kind of Matrix Market file is a graph.")
    rows = source.lines(("%",))
    header_line, text = next(rows, (1, ""))
    header = text.split()
    if len(header) != 3 or header[0] != header[1]:
        raise source.error(
            header_line, f"expected the size line 'N N ENTRIES' of a square matrix, found {quote(text)}."
        )
    vertices = source.integer(header_line, header[0], "the vertex count", limits.VARIABLES)
    entries = source.integer(header_line, header[2], "the entry count", limits.EVENTS)
    pairs: Pairs = []
    lines = []
    for number, text in rows:
        tokens = text.split()
        if not 2 <= len(tokens) <= 4:
            raise source.error(number, f"expected 'ROW COLUMN [VALUE]', found {quote(text)}.")
        pairs.append(
            (_vertex(source, number, tokens[0], vertices), _vertex(source, number, tokens[1], vertices))
        )
        lines.append(number)
    if entries != len(pairs):
        source.warn(header_line, f"the header declares {entries} entries, but the file holds {len(pairs)}")
    return simple_graph(source, range(1, vertices + 1), pairs, lines)


def read_graph6(source: Source) -> Graph | GraphList:
    """One graph on each line, with vertices from 0 (B. McKay's format)."""
    rows = [(number, text.removeprefix(">>graph6<<")) for number, text in source.lines(())]
    rows = [(number, text) for number, text in rows if text]
    if not rows:
        raise source.error(1, "the file holds no graph.")
    shapes = [_graph6_shape(source, number, text) for number, text in rows]

    def decode(index: int) -> Graph:
        vertices, body = shapes[index]
        ones = (
            6 * k + bit for k, c in enumerate(body) if c != "?" for bit in range(6) if ord(c) - 63 & 32 >> bit
        )
        columns = ((position, (1 + isqrt(1 + 8 * position)) // 2) for position in ones)
        return Graph.of(range(vertices), ((k - v * (v - 1) // 2, v) for k, v in columns if v < vertices))

    return decode(0) if len(rows) == 1 else GraphList(len(rows), decode)


def _graph6_shape(source: Source, line: int, text: str) -> tuple[int, str]:
    if min(text) < "?" or max(text) > "~":
        raise source.error(line, "not graph6, whose characters run from ? to ~. (sparse6 is not read.)")
    start, end = (2, 8) if text.startswith("~~") else (1, 4) if text.startswith("~") else (0, 1)
    vertices = 0
    for character in text[start:end]:
        vertices = 64 * vertices + ord(character) - 63
    needed = end + (vertices * (vertices - 1) // 2 + 5) // 6
    if len(text) != needed:
        raise source.error(line, f"{vertices} vertices take {needed} characters of graph6, not {len(text)}.")
    return vertices, text[end:]
