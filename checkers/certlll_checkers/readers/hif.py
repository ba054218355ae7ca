"""The Hypergraph Interchange Format (HIF): JSON with one record for each vertex of each edge."""

import json
import re
from collections.abc import Iterator

from ..errors import quote
from ..hypergraph import Hypergraph
from . import strict_json
from .names import warn_of_twins
from .source import Source
from .strict_json import Malformed, Node

Identifier = int | str
_SURROGATE = re.compile("[\ud800-\udfff]")
_BETWEEN_VALUES = re.compile(r"[\s,:]*")


def read_hif(source: Source) -> Hypergraph:
    """Weights, attributes and directions are dropped: they do not change which colorings are proper."""
    try:
        return _hypergraph(source, strict_json.parse(source, decimals=True))
    except Malformed as error:
        raise source.error(strict_json.line_of(source, error.path), f"{error}.") from None


def _hypergraph(source: Source, document: Node) -> Hypergraph:
    top = document.fields("incidences", optional=["network-type", "metadata", "nodes", "edges"])
    if "network-type" in top:
        _warn_of_network_type(source, top["network-type"])
    nodes = _declared(top.get("nodes", Node([])), "node")
    edges = _declared(top.get("edges", Node([])), "edge")

    members: dict[str, set[str]] = {}
    edge_lines: dict[str, int] = {}
    node_lines = dict.fromkeys(nodes, 1)
    for record, line in zip(top["incidences"].items(), _incidence_lines(source), strict=False):
        fields = record.fields("edge", "node", optional=["weight", "direction", "attrs"])
        edge = _name(fields["edge"], edges)
        node = _name(fields["node"], nodes)
        members.setdefault(edge, set()).add(node)
        edge_lines.setdefault(edge, line)
        node_lines[node] = line
    _warn_of_empty_edges(source, [edge for edge in edges if edge not in members])
    warn_of_twins(source, node_lines)

    names = list(nodes)
    if all(isinstance(identifier, int) for identifier in nodes.values()):
        names.sort(key=int)
    index = {name: vertex for vertex, name in enumerate(names)}
    lines: dict[tuple[int, ...], int] = {}
    for edge, edge_members in members.items():
        lines.setdefault(tuple(sorted(index[name] for name in edge_members)), edge_lines[edge])
    return Hypergraph(len(names), names, lines)


def _declared(records: Node, key: str) -> dict[str, Identifier]:
    """The ids in a list of nodes or of edges, by their names."""
    identifiers: dict[str, Identifier] = {}
    for record in records.items():
        _name(record.fields(key, optional=["weight", "attrs"])[key], identifiers)
    return identifiers


def _warn_of_empty_edges(source: Source, empty: list[str]) -> None:
    if empty:
        line = strict_json.line_of(source, ("edges",))
        source.warn(line, f"edges with no vertex are left out ({len(empty)} in all, first {quote(empty[0])})")


def _warn_of_network_type(source: Source, node: Node) -> None:
    kind = node.choice(["undirected", "directed", "asc"])
    line = strict_json.line_of(source, node.path)
    if kind == "directed":
        source.warn(line, "directions are left out: an edge is its heads and its tails together")
    if kind == "asc":
        source.warn(line, "only the listed faces of the simplicial complex are edges, not their subsets")


def _name(node: Node, seen: dict[str, Identifier]) -> str:
    """The name of a node or an edge, which is added to `seen`. The ids 1 and "1" would share one."""
    identifier = node.value
    if isinstance(identifier, bool) or not isinstance(identifier, int | str):
        node.fail("expected a string or an integer")
    name = str(identifier)
    if _SURROGATE.search(name):
        node.fail("half of a surrogate pair is no character")
    if seen.setdefault(name, identifier) != identifier:
        node.fail(
            f"{quote(name)} stands as a number and as a string, which may be one id or two. Spell them alike"
        )
    return name


def _incidence_lines(source: Source) -> Iterator[int]:
    """The line on which each incidence starts, in a document whose `incidences` is a list. Ask for no more."""
    text = strict_json.text_of(source)
    decode = json.JSONDecoder().raw_decode

    def skip(position: int) -> int:
        match = _BETWEEN_VALUES.match(text, position)
        return match.end() if match else position

    key, position = decode(text, skip(text.index("{") + 1))
    while key != "incidences":
        _, position = decode(text, skip(position))
        key, position = decode(text, skip(position))
    line = 1
    counted = 0
    position = skip(position) + 1
    while True:
        position = skip(position)
        line += text.count("\n", counted, position)
        counted = position
        yield line
        _, position = decode(text, position)
