"""Set lists: the vertex names of one hyperedge on each line."""

import re

from ..errors import quote
from ..hypergraph import Hypergraph
from ..options import option
from . import headings
from .matrices import is_incidence_matrix
from .names import Rows, first_lines_of, in_vertex_order, series_of
from .separators import Lines
from .source import Source
from .tables import filled, table_lines

_LABEL = re.compile(r'\s*([^,;\t:="{\[(]+)(?::[\s,;]|[:=]\s*(?=[{\[(])|(?<=\s)=\s)\s*(?=\S)')
"""The label in `e1: a b`, `A = a b` or `A={a, b}`, up to the first member."""
_LABEL_TITLES = (
    "",
    "id",
    "index",
    "unnamed0",
    "row",
    "label",
    "set",
    "setid",
    "edge",
    "edgeid",
    "block",
    "group",
)


def read_sets(source: Source) -> Hypergraph:
    lines, declared = table_lines(source)
    rows, separator = headings.rows_below_title(source, without_labels(source, lines), declared)
    rows = _members(source, rows, separator) if rows else []
    if not rows:
        raise source.error(1, "the file holds no set.")
    _warn_of_odd_rows(source, rows)
    names = in_vertex_order(source, first_lines_of(rows))
    index = {name: vertex for vertex, name in enumerate(names)}
    edges: dict[tuple[int, ...], int] = {}
    for line, members in rows:
        edges.setdefault(tuple(sorted(set(map(index.__getitem__, members)))), line)
    return Hypergraph(len(names), names, edges)


def without_labels(source: Source, lines: Lines) -> Lines:
    """Drop the labels of lines such as `e1: a b` or `A = {1, 2}`, if each line has its own, a heading aside."""
    if not all(_LABEL.match(line) for _, line in lines[1:] or lines):
        return lines
    labels = []
    unlabelled = []
    for number, line in lines:
        match = _LABEL.match(line)
        if match:
            labels.append((number, match[1].strip()))
            line = line[match.end() :]
        unlabelled.append((number, line))
    if not labels or len({label for _, label in labels}) < len(labels):
        return lines
    number, label = labels[0]
    source.warn(number, f"{quote(label)} and the like are read as labels. Put a name with : or = in quotes.")
    return unlabelled


def below_heading(source: Source, rows: Rows) -> Rows:
    """The rows after the first, without a first column that this heading shows to hold their labels."""
    heading = rows[0][1]
    body = rows[1:]
    if headings.plain_title(heading[0]) in _LABEL_TITLES and len(heading) > 1:
        return _without_first_column(source, body)
    if headings.lacks_row_title(source, heading, body):
        return _without_first_column(source, body)
    return body


def _without_first_column(source: Source, body: Rows) -> Rows:
    labels = set()
    for line, cells in body:
        if cells[0] in labels or len(cells) == 1:
            raise source.error(line, "expected a label of its own and then all the names of one set.")
        labels.add(cells[0])
    if body:
        source.warn(body[0][0], "the first column is read as labels, not as vertices")
    return [(line, cells[1:]) for line, cells in body]


def _members(source: Source, rows: Rows, separator: str) -> Rows:
    """The names of each set, without a heading."""
    line, first = rows[0]
    body = rows[1:]
    if is_incidence_matrix(rows):
        raise source.error(
            line, "this is a matrix of zeros and ones. Write the names of one set on each line."
        )
    headings.warn_if_overruled(source, rows)
    if source.header and headings.may_be_size_line(first, body):
        return filled(body)
    if source.header:
        return filled(below_heading(source, rows))
    lacks_corner = not first[0] and bool(body) and all(cells[0] for _, cells in body)
    if source.header is None and lacks_corner and _starts_with_row_numbers(body):
        advice = f"If it is a set, add {option('header', False)}."
        source.warn(line, f"{headings.shown(first)} is read as a heading. {advice}")
        return filled(below_heading(source, rows))
    rows = filled(rows)
    headings.warn_of_first_row(source, rows, separator, "a set", lacks_corner=lacks_corner)
    return rows


def _starts_with_row_numbers(body: Rows) -> bool:
    """Whether each row starts with a number of its own. A filtered or sorted table has gaps, or another order."""
    return len({cells[0] for _, cells in body if cells[0].isdecimal()}) == len(body)


def _warn_of_odd_rows(source: Source, rows: Rows) -> None:
    """Warn of the signs of a separator, or of labels, that were not understood."""
    if all(len(members) == 1 for _, members in rows):
        source.warn(rows[0][0], "no line has two names. Separate them with blanks, commas or semicolons.")
        return
    labelled = [(line, members[0]) for line, members in rows if ":" in members[0]]
    if labelled and not any(":" in members[-1] for _, members in rows if len(members) > 1):
        suspects = labelled
    elif _starts_with_own_series(rows):
        suspects = [(rows[0][0], rows[0][1][0])]
    else:
        return
    line, name = suspects[0]
    source.warn(
        line, f"{quote(name)} is read as a vertex. If it is a label, start every line like 'label: '."
    )


def _starts_with_own_series(rows: Rows) -> bool:
    """Whether the rows start with e1, e2, and so on, each once, and no other name is of that series."""
    firsts = set()
    for _, members in rows:
        if members[0] in firsts:
            return False
        firsts.add(members[0])
    series = set(map(series_of, firsts))
    others = (name for _, members in rows for name in members[1:])
    return (
        len(rows) > 1 and len(series) == 1 and series != {"a"} and series.isdisjoint(map(series_of, others))
    )
