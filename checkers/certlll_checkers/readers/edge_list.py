"""Edge lists: two vertex names on each line, or one for an isolated vertex. Further numbers are dropped."""

import re

from ..errors import quote
from ..graph import Graph
from .graphs import Pairs, simple_graph
from .names import in_vertex_order, is_number, rows_of_names
from .source import Source

Rows = list[tuple[int, list[str]]]
_TITLES = re.compile(r"source target|from to|src dst|(node|vertex|id)_?1 \1_?2|from_?node_?id to_?node_?id")
_ATTRIBUTES = re.compile(r"\s\{('.*)?\}$")  # as NetworkX writes them


def _without_attributes(line: str) -> str:
    """Without a closing brace, the pattern would scan the line again from each opening one."""
    return _ATTRIBUTES.sub("", line) if line.endswith("}") else line


def _is_heading(row: list[str]) -> bool:
    return len(row) > 1 and any(_TITLES.fullmatch(" ".join(pair).lower()) for pair in (row[:2], row[1::-1]))


def _without_heading(source: Source, rows: Rows) -> Rows:
    if late := [number for number, row in rows[1:] if _is_heading(row)]:
        raise source.error(late[0], "a heading stands below other lines. Start those with #, or remove it.")
    if not rows:
        return rows
    (number, first), *rest = rows
    numbered = len(rest) > 0 and all(name.isdecimal() for _, row in rest for name in row[:2])
    if _is_heading(first) or (numbered and not any(map(is_number, first))):
        source.warn(number, f"{quote(' '.join(first))} is read as a heading, not as an edge")
        return rest
    if str(len(rest)) in first and numbered and all(len(row) == 2 for _, row in rest):
        if len(first) == 3:
            source.warn(number, f"{quote(' '.join(first))} is read as a size line, not as an edge")
            return rest
        if first == [str(len({name for _, row in rest for name in row})), str(len(rest))]:
            source.warn(
                number, f"{quote(' '.join(first))} is read as an edge. If it is a size line, start it with #"
            )
    return rows


def read_edge_list(source: Source) -> Graph:
    rows = _without_heading(source, list(rows_of_names(source, trim=_without_attributes)))
    if not rows:
        raise source.error(1, "the file holds no vertex.")
    width = next((len(row) for _, row in rows if len(row) > 1), 2)
    first_lines: dict[str, int] = {}
    for number, row in rows:
        if len(row) not in (1, width) or not all(map(is_number, row[2:])):
            expected = "two vertices" + f" and {width - 2} number(s), like the first edge" * (width > 2)
            raise source.error(number, f"expected {expected}, found {quote(' '.join(row))}.")
        for name in row[:2]:
            first_lines.setdefault(name, number)
    if width > 2:
        source.warn(rows[0][0], "columns after the second are left out")
    names = in_vertex_order(source, first_lines)
    index = {name: vertex for vertex, name in enumerate(names)}
    edges = [(number, row) for number, row in rows if len(row) > 1]
    if not edges:
        source.warn(rows[0][0], "no line has two names, so the graph has no edge")
    pairs: Pairs = [(index[row[0]], index[row[1]]) for _, row in edges]
    return simple_graph(source, names, pairs, [number for number, _ in edges])
