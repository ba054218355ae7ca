"""hMETIS hypergraphs."""

from .. import limits
from ..hypergraph import Hypergraph
from ..options import option
from .source import Source

_WEIGHT = 2**63


def read_hmetis(source: Source) -> Hypergraph:
    """Edge and vertex weights are read and dropped: they do not change which colorings are proper."""
    rows = [(number, line.partition("%")[0].split()) for number, line in source.lines(("%",))]
    if not rows or len(rows[0][1]) not in (2, 3):
        raise source.error(rows[0][0] if rows else 1, "expected the hMETIS header 'EDGES VERTICES [FORMAT]'.")
    (header_line, header), *body = rows
    edges = source.integer(header_line, header[0], "the edge count", limits.EVENTS)
    vertices = source.integer(header_line, header[1], "the vertex count", limits.VARIABLES)
    code = source.integer(header_line, header[2], "the format code", _WEIGHT) if header[2:] else 0
    if code not in (0, 1, 10, 11):
        raise source.error(header_line, f"the format code is {code}, not 0, 1, 10 or 11.")

    weight_rows = vertices if code >= 10 else 0
    if len(body) != edges + weight_rows:
        declared = f"{edges} edges" + f" and {vertices} vertex weights" * (code >= 10)
        cause = f"the header declares {declared}, but {len(body)} lines follow"
        if weight_rows:  # there is no telling where the edges end
            raise source.error(header_line, cause + ".")
        source.doubt(header_line, cause)
    edges = len(body) - weight_rows
    for number, tokens in body[edges:]:
        if len(tokens) != 1:
            raise source.error(number, f"expected one vertex weight, found {len(tokens)} numbers.")
        source.integer(number, tokens[0], "the vertex weight", _WEIGHT)

    lines: dict[tuple[int, ...], int] = {}
    for number, tokens in body[:edges]:
        if code % 10:
            source.integer(number, tokens.pop(0), "the edge weight", _WEIGHT)
        members = sorted({source.integer(number, token, "vertex", limits.VARIABLES) for token in tokens})
        if not members:
            raise source.error(number, "the edge has a weight but no vertex.")
        if members[0] == 0:
            raise source.error(
                number,
                f"vertex 0: hMETIS vertices start at 1. For other names use {option('format', 'sets')}.",
            )
        if members[-1] > vertices:
            advice = f"If this is a METIS graph, add {option('format', 'metis')}."
            raise source.error(number, f"vertex {members[-1]} is above the {vertices} declared. {advice}")
        lines.setdefault(tuple(member - 1 for member in members), number)
    return Hypergraph(vertices, None, lines)
