"""Graphs with a header and numbered vertices: DIMACS, PACE, METIS and Matrix Market."""

from collections.abc import Sequence
from typing import NamedTuple

from .. import limits
from ..errors import quote
from ..graph import Graph
from .source import Source

Pairs = list[tuple[int, int]]
PACE_PROBLEMS = ("tw", "td", "tdp", "tww", "cep", "ds", "vc")
"""The words after `p` in those PACE formats that are a plain list of undirected edges."""
_LARGEST_CODE = 2**63
_METIS_CODES = (0, 1, 10, 11, 100, 101, 110, 111)


class _Header(NamedTuple):
    line: int
    vertices: int
    edges: int


def simple_graph(source: Source, labels: Sequence[str] | range, pairs: Pairs, lines: Sequence[int]) -> Graph:
    """The graph with these edges, and a warning if some are self-loops. `lines` holds the line of each pair."""
    loops = [line for line, (u, v) in zip(lines, pairs, strict=True) if u == v]
    if loops:
        source.warn(loops[0], f"self-loops are left out ({len(loops)} in all)")
    return Graph.of(labels, pairs)


def _header(source: Source, line: int, vertices: str, edges: str, counted: str = "edge") -> _Header:
    return _Header(
        line,
        source.integer(line, vertices, "the vertex count", limits.VARIABLES),
        source.integer(line, edges, f"the {counted} count", limits.EVENTS),
    )


def _vertex(source: Source, line: int, token: str, vertices: int) -> int:
    vertex = source.integer(line, token, "vertex", limits.VARIABLES)
    if not 1 <= vertex <= vertices:
        raise source.error(line, f"vertex {vertex} is outside the declared range 1 to {vertices}.")
    return vertex - 1


def _pair(source: Source, line: int, tokens: list[str], vertices: int) -> tuple[int, int]:
    return _vertex(source, line, tokens[0], vertices), _vertex(source, line, tokens[1], vertices)


def _compare_count(source: Source, header: _Header, found: int, counted: str, *, truncated: bool) -> None:
    """Warn if the header's count is not the one `found`. If the file may be `truncated`, refuse it."""
    cause = f"the header declares {header.edges} {counted}, but the file holds {found}"
    if truncated:
        source.doubt(header.line, f"{cause}, so it may be truncated")
    elif header.edges != found:
        source.warn(header.line, cause)


def _compare_edges(source: Source, header: _Header, graph: Graph, listed: int) -> None:
    """Compare the header with a file that lists `listed` edges. Some writers count each in both directions."""
    if header.edges != listed:
        truncated = header.edges > listed and header.edges != 2 * listed
        _compare_count(source, header, graph.edge_count, "edges", truncated=truncated)


def _problem_line(source: Source, line: int, text: str, problems: tuple[str, ...]) -> _Header:
    tokens = text.split()
    if len(tokens) != 4 or tokens[0] != "p" or tokens[1] not in problems:
        raise source.error(line, f"expected 'p {problems[0]} VERTICES EDGES', found {quote(text)}.")
    return _header(source, line, tokens[2], tokens[3])


def read_dimacs_graph(source: Source) -> Graph:
    """A `p edge` line, and an `e` line for each edge. The count in the header may be of lines or of edges."""
    rows = source.lines(("c",))
    header = _problem_line(source, *next(rows, (1, "")), ("edge", "edges", "col"))
    pairs: Pairs = []
    lines = []
    for line, text in rows:
        tag, *rest = text.split()
        if tag == "e" and len(rest) in (2, 3):
            pairs.append(_pair(source, line, rest, header.vertices))
            lines.append(line)
        elif tag != "n" or len(rest) != 2:  # an `n` line gives a vertex its weight
            raise source.error(line, f"expected 'e VERTEX VERTEX', found {quote(text)}.")
    graph = simple_graph(source, range(1, header.vertices + 1), pairs, lines)
    _compare_edges(source, header, graph, len(pairs))
    return graph


def read_pace(source: Source) -> Graph:
    """The PACE challenge's format: a line such as `p tw VERTICES EDGES`, and then two vertices on each line."""
    rows = source.lines(("c",))
    header = _problem_line(source, *next(rows, (1, "")), PACE_PROBLEMS)
    pairs: Pairs = []
    lines = []
    for line, text in rows:
        tokens = text.split()
        if len(tokens) != 2:
            raise source.error(line, f"expected 'VERTEX VERTEX', found {quote(text)}.")
        pairs.append(_pair(source, line, tokens, header.vertices))
        lines.append(line)
    _compare_count(source, header, len(pairs), "edges", truncated=len(pairs) < header.edges)
    return simple_graph(source, range(1, header.vertices + 1), pairs, lines)


def read_metis(source: Source) -> Graph:
    """After the header, line i lists the neighbors of vertex i, so a blank line counts. Weights are dropped."""
    rows = [(line, text.split()) for line, text in source.lines(("%",), blank=True)]
    first = next((position for position, (_, tokens) in enumerate(rows) if tokens), 0)
    header_line, header_tokens = rows[first] if rows else (1, [])
    if not 2 <= len(header_tokens) <= 4:
        raise source.error(header_line, "expected the METIS header 'VERTICES EDGES [FORMAT]'.")
    header = _header(source, header_line, header_tokens[0], header_tokens[1])
    code, leading, stride = _metis_layout(source, header_line, header_tokens[2:])
    body = rows[first + 1 :]
    _require_line_per_vertex(source, header, body)

    pairs: Pairs = []
    lines: list[int] = []
    for vertex, (line, tokens) in enumerate(body[: header.vertices]):
        if len(tokens) < leading or (len(tokens) - leading) % stride:
            raise source.error(line, f"the line lacks a weight that the format code {code} calls for.")
        neighbors = tokens[leading::stride]
        pairs += [(vertex, _vertex(source, line, token, header.vertices)) for token in neighbors]
        lines += [line] * len(neighbors)
    _require_both_directions(source, pairs, lines)
    graph = simple_graph(source, range(1, header.vertices + 1), pairs, lines)
    _compare_edges(source, header, graph, sum(u <= v for u, v in pairs))
    return graph


def _metis_layout(source: Source, line: int, tokens: list[str]) -> tuple[int, int, int]:
    """The format code, how many numbers stand before a line's neighbors, and how many each neighbor takes.

    The code's three digits say whether there are vertex sizes, vertex weights and edge weights.
    """
    code = source.integer(line, tokens[0], "the format code", _LARGEST_CODE) if tokens else 0
    if code not in _METIS_CODES:
        raise source.error(line, f"the format code {code} is not three binary digits.")
    weight_count = source.integer(line, tokens[1], "the weight count", _LARGEST_CODE) if tokens[1:] else 1
    sizes, vertex_weights, edge_weights = map(int, f"{code:03}")
    if vertex_weights:
        vertex_weights = max(1, weight_count)
    return code, sizes + vertex_weights, 1 + edge_weights


def _require_line_per_vertex(source: Source, header: _Header, body: list[tuple[int, list[str]]]) -> None:
    for line, tokens in body[header.vertices :]:
        if tokens:
            raise source.error(
                line, f"the header declares only {header.vertices} vertices, one for each line."
            )
    # A last isolated vertex may lack its line end. A last line with neighbors is missed by those neighbors.
    if len(body) < header.vertices - 1:
        cause = f"the header declares {header.vertices} vertices, but {len(body)} lines follow"
        source.doubt(header.line, f"{cause}, so the file may be truncated")


def _require_both_directions(source: Source, pairs: Pairs, lines: list[int]) -> None:
    listed = set(pairs)
    for line, (u, v) in zip(lines, pairs, strict=True):
        if (v, u) not in listed:
            source.doubt(line, f"vertex {v + 1} does not list this vertex in turn")
            return


def read_matrix_market(source: Source) -> Graph:
    """A square matrix in coordinate form. Every stored entry is an edge, whatever its value."""
    banner = source.data.lstrip()[:200].split(b"\n")[0].lower().split()
    if banner and banner[0].endswith(b"%matrixmarket") and banner[1:3] != [b"matrix", b"coordinate"]:
        raise source.error(1, "only the 'matrix coordinate' kind of Matrix Market file is a graph.")
    rows = source.lines(("%",))
    line, text = next(rows, (1, ""))
    sizes = text.split()
    if len(sizes) != 3 or sizes[0] != sizes[1]:
        raise source.error(
            line, f"expected the size line 'N N ENTRIES' of a square matrix, found {quote(text)}."
        )
    header = _header(source, line, sizes[0], sizes[2], "entry")
    pairs: Pairs = []
    lines = []
    for line, text in rows:
        tokens = text.split()
        if not 2 <= len(tokens) <= 4:
            raise source.error(line, f"expected 'ROW COLUMN [VALUE]', found {quote(text)}.")
        pairs.append(_pair(source, line, tokens, header.vertices))
        lines.append(line)
    _compare_count(source, header, len(pairs), "entries", truncated=len(pairs) < header.edges)
    return simple_graph(source, range(1, header.vertices + 1), pairs, lines)
