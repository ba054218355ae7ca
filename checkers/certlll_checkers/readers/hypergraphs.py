"""hMETIS hypergraphs."""

from typing import NamedTuple

from .. import limits
from ..hypergraph import Hypergraph
from ..options import option
from .names import Rows
from .source import Source

_LARGEST_WEIGHT = 2**63
_FORMAT_CODES = (0, 1, 10, 11)
_WITH_EDGE_WEIGHTS = (1, 11)
_WITH_VERTEX_WEIGHTS = (10, 11)


class _Header(NamedTuple):
    line: int
    edges: int
    vertices: int
    code: int


def read_hmetis(source: Source) -> Hypergraph:
    """Edge and vertex weights are read and dropped: they do not change which colorings are proper."""
    rows = [(line, text.partition("%")[0].split()) for line, text in source.lines(("%",))]
    header_line, header_tokens = rows[0] if rows else (1, [])
    header = _header(source, header_line, header_tokens)
    edges: dict[tuple[int, ...], int] = {}
    for line, tokens in _edge_rows(source, header, rows[1:]):
        edges.setdefault(_edge(source, header, line, tokens), line)
    return Hypergraph(header.vertices, None, edges)


def _header(source: Source, line: int, tokens: list[str]) -> _Header:
    if len(tokens) not in (2, 3):
        raise source.error(line, "expected the hMETIS header 'EDGES VERTICES [FORMAT]'.")
    edges = source.integer(line, tokens[0], "the edge count", limits.EVENTS)
    vertices = source.integer(line, tokens[1], "the vertex count", limits.VARIABLES)
    code = source.integer(line, tokens[2], "the format code", _LARGEST_WEIGHT) if tokens[2:] else 0
    if code not in _FORMAT_CODES:
        raise source.error(line, f"the format code is {code}, not 0, 1, 10 or 11.")
    return _Header(line, edges, vertices, code)


def _edge_rows(source: Source, header: _Header, body: Rows) -> Rows:
    """The rows that hold edges. Those of the vertex weights, which follow them, are checked and dropped."""
    declared = f"{header.edges} edges"
    weight_rows = 0
    if header.code in _WITH_VERTEX_WEIGHTS:
        declared += f" and {header.vertices} vertex weights"
        weight_rows = header.vertices
    if len(body) != header.edges + weight_rows:
        cause = f"the header declares {declared}, but {len(body)} lines follow"
        if weight_rows:  # there is no telling where the edges end
            raise source.error(header.line, cause + ".")
        source.doubt(header.line, cause)
    edge_rows = len(body) - weight_rows
    for line, tokens in body[edge_rows:]:
        if len(tokens) != 1:
            raise source.error(line, f"expected one vertex weight, found {len(tokens)} numbers.")
        source.integer(line, tokens[0], "the vertex weight", _LARGEST_WEIGHT)
    return body[:edge_rows]


def _edge(source: Source, header: _Header, line: int, tokens: list[str]) -> tuple[int, ...]:
    """The vertices of one row, numbered from 0, in increasing order."""
    if header.code in _WITH_EDGE_WEIGHTS:
        source.integer(line, tokens[0], "the edge weight", _LARGEST_WEIGHT)
        tokens = tokens[1:]
    members = sorted({source.integer(line, token, "vertex", limits.VARIABLES) for token in tokens})
    if not members:
        raise source.error(line, "the edge has a weight but no vertex.")
    if members[0] == 0:
        advice = f"For other names use {option('format', 'sets')}."
        raise source.error(line, f"vertex 0: hMETIS vertices start at 1. {advice}")
    if members[-1] > header.vertices:
        advice = f"If this is a METIS graph, add {option('format', 'metis')}."
        raise source.error(line, f"vertex {members[-1]} is above the {header.vertices} declared. {advice}")
    return tuple(member - 1 for member in members)
