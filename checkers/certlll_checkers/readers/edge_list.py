"""Edge lists: two vertex names on each line, or one for an isolated vertex. Other columns are dropped."""

import re
from dataclasses import replace
from itertools import chain

from ..errors import InputError, quote
from ..graph import Graph
from ..options import option
from . import headings
from .graphs import Pairs, simple_graph
from .headings import end_columns, plain_title, shown
from .matrices import is_adjacency_matrix
from .names import Rows, first_lines_of, in_vertex_order, is_number
from .separators import BLANKS
from .source import Source
from .tables import filled, table_lines

_ATTRIBUTES = re.compile(r"[\s,;]\{('.*)?\}$")  # as NetworkX writes them
_ROW_TITLES = ("", "index", "unnamed0", "row", "edge", "edgeid")
_VALUE_TITLES = ("weight", "w", "value", "cost", "length", "distance", "capacity", "score", "count")
_SAMPLE_BYTES = 2**16
_SAMPLE_ROWS = 100
"""The format is guessed from this much of a file's start, so that the guess costs nothing next to reading."""


def read_edge_list(source: Source) -> Graph:
    rows, separator = _table(source)
    rows = _ends(source, rows, separator) if rows else []
    if not rows:
        raise source.error(1, "the file holds no vertex.")
    names = in_vertex_order(source, first_lines_of(rows))
    index = {name: vertex for vertex, name in enumerate(names)}
    edges = [row for row in rows if len(row[1]) == 2]
    if not edges:
        source.warn(rows[0][0], "no line has two names, so the graph has no edge")
    pairs: Pairs = [(index[first], index[second]) for _, (first, second) in edges]
    return simple_graph(source, names, pairs, [line for line, _ in edges])


def looks_like_edge_list(source: Source) -> bool:
    """Whether the file starts with an edge list's heading, or with pairs that are not all unit clauses."""
    end = source.data.find(b"\n", _SAMPLE_BYTES)
    start = source.data if end < 0 else source.data[:end]
    try:
        rows, separator = _table(replace(source, data=start, warnings=[]))
    except InputError:
        return False
    if not rows:
        return False
    heading = rows[0][1]
    named = [cell for cell in heading if plain_title(cell) not in (*_ROW_TITLES, *_VALUE_TITLES)]
    has_other_columns = len(named) == 2 and len(heading) > 2 and separator != BLANKS
    if has_other_columns or (end_columns(heading) and heading[0] != "c"):
        return True
    sample = [cells for _, cells in filled(rows[1:_SAMPLE_ROWS] or rows)]
    widths = set(map(len, sample))
    if widths == {3} and all(not is_number(cells[0]) and is_number(cells[2]) for cells in sample):
        return separator != BLANKS  # two names and a weight
    if separator in (",", ";"):
        return max(widths) == 2 and not any(cells[0].startswith("c ") for cells in sample)
    if widths != {2} or any(cells[0].startswith("-") for cells in sample):
        return False
    return any(second != "0" and first != "c" for first, second in sample)


def _table(source: Source) -> tuple[Rows, str]:
    lines, declared = table_lines(source)
    if b"}" in source.data:
        lines = [(number, _without_attributes(line)) for number, line in lines]
        lines = [(number, line) for number, line in lines if line.strip()]
    return headings.rows_below_title(source, lines, declared, name_columns=2)


def _without_attributes(line: str) -> str:
    """The line without NetworkX's dictionary at its end."""
    if not line.endswith("}"):  # the pattern would scan such a line again from each opening brace
        return line
    return _ATTRIBUTES.sub("", line)


def _ends(source: Source, rows: Rows, separator: str) -> Rows:
    """For each row of data, the two ends of its edge, or its one isolated vertex."""
    line, first = rows[0]
    if not end_columns(first) and is_adjacency_matrix(rows):
        raise source.error(line, "this is an adjacency matrix. Write the two ends of one edge on each line.")
    if source.header is not False:
        _refuse_late_heading(source, rows)
    headings.warn_if_overruled(source, rows)
    body = rows[1:]
    if source.header is None and _is_size_line(first, body):
        source.warn(line, f"{shown(first)} is read as a size line, not as an edge")
        return _first_two_columns(source, body)
    if source.header or (source.header is None and _is_heading(first, body)):
        return _below_heading(source, rows, separator)
    ends = _first_two_columns(source, rows)
    headings.warn_of_first_row(source, ends, separator, "an edge" if len(first) > 1 else "a vertex")
    return ends


def _refuse_late_heading(source: Source, rows: Rows) -> None:
    """Refuse a heading among the data, as in files that were joined."""
    distinct = set(chain.from_iterable(cells for _, cells in rows[1:]))
    if not end_columns([cell for cell in distinct if not cell.isdecimal()]):  # quicker than each row's test
        return
    for line, cells in rows[1:]:
        if end_columns(cells[:2]) or (cells == rows[0][1] and end_columns(cells)):
            raise source.error(
                line,
                "a heading stands below other lines. Start those with #, or remove it. "
                f"If it is an edge, add {option('header', False)}.",
            )


def _is_size_line(first: list[str], body: Rows) -> bool:
    """Whether the first row is numbers that count the rows below, and is too wide or narrow to be an edge."""
    if str(len(body)) not in first or not _is_numbered(body):
        return False
    widths = {len(cells) for _, cells in body}
    if len(first) == 3:
        return widths == {2} and all(map(is_number, first))
    return len(first) == 2 and widths == {3} and headings.may_be_size_line(first, _cut_to_two(body))


def _cut_to_two(rows: Rows) -> Rows:
    return [(line, cells[:2]) for line, cells in rows]


def _is_numbered(body: Rows) -> bool:
    return bool(body) and all(name.isdecimal() for _, cells in body for name in cells[:2])


def _is_heading(first: list[str], body: Rows) -> bool:
    """Whether the first row cannot well be an edge: it names the ends, or has words where the rest has numbers."""
    if end_columns(first):
        return True
    if not body:
        return False
    if not first[0] and len(first) > 2:  # the column of row numbers has no title
        return all(cells[0] for _, cells in body) and any(len(cells) == len(first) for _, cells in body)
    if any(map(is_number, first)):
        return False
    if _is_numbered(body):
        return True
    if len(first) == 2:
        return headings.counts_rows(body) and all(len(cells) == 3 for _, cells in body)
    return len(first) > 2 and all(len(cells) == len(first) and is_number(cells[-1]) for _, cells in body)


def _below_heading(source: Source, rows: Rows, separator: str) -> Rows:
    """The ends of the edges, from the columns that the heading in the first row chooses."""
    line, heading = rows[0]
    body = rows[1:]
    is_plain = separator != BLANKS and end_columns(heading) is not None
    if source.header is None and (
        not is_plain or any(heading[0] in cells for _, cells in body if heading[0])
    ):
        advice = f"If it is one, add {option('header', False)}."
        source.warn(line, f"{shown(heading)} is read as a heading, not as an edge. {advice}")
    if headings.lacks_row_title(source, heading, body):
        heading = ["", *heading]
    columns = end_columns(heading) or _likely_end_columns(heading)
    widest = max((len(cells) for _, cells in body), default=0)
    titles_each_column = widest == len(heading) or (widest < len(heading) and separator != BLANKS)
    if columns == [0, 1] and (len(heading) <= 2 or not titles_each_column):
        return _first_two_columns(source, body)
    return _chosen_columns(source, heading, body, columns, separator)


def _likely_end_columns(heading: list[str]) -> list[int]:
    """The first two columns whose titles speak neither of the row nor of a number."""
    titles = list(map(plain_title, heading))
    columns = [k for k, title in enumerate(titles) if title not in (*_ROW_TITLES, *_VALUE_TITLES)]
    if len(columns) > 2 and titles[columns[0]] == "id":
        del columns[0]
    return columns[:2] if len(columns) >= 2 else [0, 1]


def _chosen_columns(
    source: Source, heading: list[str], body: Rows, columns: list[int], separator: str
) -> Rows:
    """The cells in two columns. Where blanks separate, a short row does not show which of its cells are empty."""
    ends: Rows = []
    for line, cells in body:
        names = [cells[column] for column in columns if column < len(cells) and cells[column]]
        is_short = separator == BLANKS and 1 < len(cells) < len(heading)
        if len(cells) > len(heading) or is_short or not names:
            raise source.error(
                line, f"expected a row that fits the heading {shown(heading)}, found {shown(cells)}."
            )
        if len(names) == 1 and len(cells) > 1:
            source.warn_once(line, "a row with only one end is read as an isolated vertex")
        ends.append((line, names))
    if body and sum(map(bool, heading)) > 2:
        first, second = (quote(heading[column]) for column in columns)
        source.warn(body[0][0], f"columns other than {first} and {second} are left out")
    return ends


def _first_two_columns(source: Source, rows: Rows) -> Rows:
    """The first two cells of each row. With no heading to say what they are, further cells must be numbers."""
    rows = filled(rows)
    width = next((len(cells) for _, cells in rows if len(cells) > 1), 2)
    for line, cells in rows:
        if len(cells) not in (1, width) or (width > 2 and not all(map(is_number, cells[2:]))):
            expected = "two vertices"
            if width > 2:
                expected += f" and {width - 2} number(s), like the first edge"
            raise source.error(
                line,
                f"expected {expected}, found {shown(cells)}. A heading such as 'source,target,label' chooses "
                f"among more columns; for one in other words, add {option('header', True)}.",
            )
    if width == 2:
        return rows
    source.warn(rows[0][0], "columns after the second are left out")
    return _cut_to_two(rows)
