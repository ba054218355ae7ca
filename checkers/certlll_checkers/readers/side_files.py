"""Files that say something about each vertex of a graph.

A side file names every vertex exactly once. That settles most of what an edge list leaves in doubt: which
separator it uses, and whether its first row is a heading.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import TypeVar

from ..errors import InputError, quote
from ..graph import Graph
from ..options import option
from ..rationals import TOO_LARGE
from .cell_numbers import Cells, may_group_thousands, parse_column
from .headings import TITLE_LINES, counts_rows, lacks_row_title, plain_title, shown
from .names import Rows, is_number
from .separators import BLANKS, SEPARATORS, Lines, choose_separator, outline
from .set_list import below_heading, without_labels
from .source import Source
from .tables import filled, split_lines, table_lines, without_margin

_VERTEX_TITLES = ("vertex", "node", "event", "id", "name", "label")
_CLEAR_VERTEX_TITLE = re.compile(r"(?:vertex|node|event)(?:id|name)?")
"""Unlike `id` or `label`, these cannot well stand above a column that numbers or describes the rows."""
_PROBABILITY_TITLES = ("p", "prob", "probability", "value")
_WEIGHT_TITLES = ("w", "weight", "value")
_PERCENT_TITLE = re.compile(r"%|percent|\bpct\b", re.IGNORECASE)
_PERCENT_SIGN = re.compile(r"(?<=[0-9])\s+%(?=\s*(?:$|[,;\t#]))")
"""The blank and the sign in `0.6 %`, at the end of a cell."""
_PERCENT_OR_COMMENT = re.compile(r"[0-9]\s+%")

Result = TypeVar("Result")


@dataclass(frozen=True)
class Listed:
    """Rows that a program hands over in place of a file."""

    name: str
    rows: Sequence[list[str]]

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}:{line}: {cause}")


SideFile = Source | Listed


def read_values(source: SideFile, graph: Graph, *, probabilities: bool) -> list[Fraction]:
    """A probability, or else a weight, for each vertex: from `vertex value` on each line, or from a table."""
    if isinstance(source, Listed):
        return _values(source, graph, list(enumerate(source.rows, 1)), probabilities)

    lines, declared = table_lines(source, graph.index)
    lines = [(number, _PERCENT_SIGN.sub("%", line)) for number, line in lines]
    for number, line in lines:
        if _PERCENT_OR_COMMENT.search(line):
            source.warn_once(number, "a % with text after it is not read as a percent sign")
    separators = _separators_to_try(source, lines, declared)

    def read(attempt: Source, rows: Rows, separator: str) -> list[Fraction]:
        start = _values_start(attempt, graph, rows)
        body = rows[start:]
        # Under a less likely separator, further columns may be the pieces of one number, as in 1,234.
        if start and separator == separators[0]:
            body = _vertex_and_value(attempt, graph, rows[start - 1 :], separator, probabilities)
        body = filled(body)
        values = _values(attempt, graph, body, probabilities)
        numbers = [(line, cells[1]) for line, cells in body]
        if start and not any(text.endswith("%") for _, text in numbers):
            _warn_of_percent_title(attempt, rows[:start])
        if not probabilities:  # a probability is too small to have thousands
            _check_thousands(attempt, numbers, separator)
        return values

    return _with_fitting_separator(source, lines, separators, read)


def read_blocks(source: SideFile, graph: Graph) -> list[list[int]]:
    """One block on each line, and each vertex in one block."""
    if isinstance(source, Listed):
        return _blocks(source, graph, list(enumerate(source.rows, 1)))

    def read(attempt: Source, rows: Rows, _separator: str) -> list[list[int]]:
        return _blocks(attempt, graph, filled(_rows_of_blocks(attempt, graph, rows)))

    lines, declared = table_lines(source, graph.index)
    if not any(":" in name or "=" in name for name in graph.names):
        lines = without_labels(replace(source, warnings=[]), lines)
    return _with_fitting_separator(source, lines, _separators_to_try(source, lines, declared), read)


def _separators_to_try(source: Source, lines: Lines, declared: str | None) -> list[str]:
    """The separators that the file may have, the likeliest first. The last line is surely no title."""
    if declared:
        return [declared]
    last_line = outline(lines[-1][1]) if lines else ""
    present = [separator for separator in SEPARATORS if separator in last_line]
    likeliest = present[0] if present else choose_separator(replace(source, warnings=[]), lines)
    return list(dict.fromkeys([likeliest, *SEPARATORS, BLANKS]))


def _with_fitting_separator(
    source: Source, lines: Lines, separators: list[str], read: Callable[[Source, Rows, str], Result]
) -> Result:
    """Read with the first separator under which the file fits the graph. If none does, raise the first error."""
    errors = []
    for separator in separators:
        attempt = replace(source, warnings=[])
        try:
            result = read(attempt, without_margin(split_lines(attempt, lines, separator)), separator)
        except InputError as error:
            errors.append(error)
        else:
            source.warnings.extend(warning for warning in attempt.warnings if warning not in source.warnings)
            return result
    raise errors[0]


def _data_start(graph: Graph, rows: Rows, is_text: Callable[[list[str]], bool]) -> int:
    """How many rows are a title or a heading.

    These are the leading rows of which `is_text` holds, and rows without a vertex that stand above such a row
    or above an empty line.
    """
    start = 0
    for position, (line, cells) in enumerate(rows[:-1][:TITLE_LINES]):
        has_vertex = any(cell in graph.index for cell in cells)
        above_gap = rows[position + 1][0] > line + 1
        if is_text(cells) or (above_gap and not has_vertex and not is_number(cells[0])):
            start = position + 1
        elif has_vertex:
            break
    return start


def _vertex_and_value(source: Source, graph: Graph, rows: Rows, separator: str, probabilities: bool) -> Rows:
    """The rows below a heading, each cut down to its vertex and its value if the heading has a title for each cell."""
    line, heading = rows[0]
    body = rows[1:]
    width = max(len(cells) for _, cells in body)
    if width == len(heading) + 1 > 2 and _starts_with_row_names(source, graph, heading, body):
        heading = ["", *heading]
    if not 2 <= width <= len(heading) or (separator == BLANKS and width != len(heading)):
        return body
    vertex, value = _columns(source, graph, line, heading, body, probabilities)
    return [(number, cells[vertex : vertex + 1] + cells[value : value + 1]) for number, cells in body]


def _values_start(source: Source, graph: Graph, rows: Rows) -> int:
    """How many rows stand above the values.

    A first row with a number in it is a heading only if the user says so, and the other rows can do without it.
    """

    def is_text(cells: list[str]) -> bool:
        if not cells[0]:  # the column of row names has no title
            return rows[-1][1][0] != ""
        if any(map(is_number, cells)):
            return False
        return cells[0] not in graph.index or (len(cells) > 1 and _comes_again(cells[0], rows))

    start = _data_start(graph, rows, is_text)
    if start == 0 and source.header and len(rows) == len(graph) + 1 > 1:
        name = rows[0][1][0]
        if name not in graph.index or _comes_again(name, rows):
            return 1
    return start


def _warn_of_percent_title(source: Source, title_rows: Rows) -> None:
    """Warn if the text above the values speaks of percent, since the values are read as they stand."""
    numbers = {line for line, _ in title_rows}
    for line, text in Source(source.name, source.data).lines(()):
        if line in numbers and _PERCENT_TITLE.search(text):
            source.warn(line, "this speaks of percent, but only a value with % after it is divided by 100")
        if line >= title_rows[-1][0]:
            return


def _starts_with_row_names(source: Source, graph: Graph, heading: list[str], body: Rows) -> bool:
    """Whether the heading lacks a title for a first column of row names, as R's write.table has it."""
    if lacks_row_title(replace(source, warnings=[]), heading, body):
        return True
    names = [name for _, cells in body for name in cells[1:2]]  # a number here may be the 0 of 0,5
    return counts_rows(body) and all(name in graph.index and not is_number(name) for name in names)


def _comes_again(name: str, rows: Rows) -> bool:
    return sum(cells[0] == name for _, cells in rows) > 1


def _columns(
    source: Source, graph: Graph, line: int, heading: list[str], body: Rows, probabilities: bool
) -> tuple[int, int]:
    """The columns of the vertices and of their values, as the heading on `line` chooses them."""
    titles = list(map(plain_title, heading))
    value_titles = _PROBABILITY_TITLES if probabilities else _WEIGHT_TITLES
    named = [column for column, cell in enumerate(heading) if cell]
    if len(named) < 2:
        named = list(range(len(heading)))
    others = [column for column in named if titles[column] not in value_titles]
    clear = [column for column in named if _CLEAR_VERTEX_TITLE.fullmatch(titles[column])]
    titled = [titles.index(title) for title in _VERTEX_TITLES if title in titles]
    if named[0] == 1 and not counts_rows(body):  # row names, which may be the vertices
        others.append(0)
    candidates = _vertex_columns(graph, body, clear, others) if len({*named, *others}) > 2 else []
    if len(candidates) > 1:
        raise source.error(
            line, "cannot tell which column holds the vertices. Give just one the title 'vertex'."
        )
    vertices = candidates or clear or titled or others[:1] + named[:1]

    def holds_vertices(column: int) -> bool:
        return all(column < len(cells) and cells[column] in graph.index for _, cells in body)

    vertex = next(filter(holds_vertices, vertices), vertices[0])
    values = [column for column in named if column != vertex]
    if len(values) > 1:
        values = [column for column in values if titles[column] in value_titles]
    if len(values) != 1:
        title = "probability" if probabilities else "weight"
        raise source.error(
            line, f"cannot tell which column holds the values. Give just one the title {title!r}."
        )
    return vertex, values[0]


def _vertex_columns(graph: Graph, body: Rows, clear: list[int], others: list[int]) -> list[int]:
    """The columns that could be the vertices; of those that agree, only one.

    These are the columns with a `clear` title that hold a vertex. Failing that, they are the `others` that repeat
    no name and hold mostly vertices. A misspelled name so leads to an error, and not to another column.
    """

    def distinct(columns: list[int]) -> dict[tuple[str, ...], int]:
        return {tuple("".join(cells[k : k + 1]) for _, cells in body): k for k in columns}

    def count_vertices(names: tuple[str, ...]) -> int:
        return sum(name in graph.index for name in names)

    return [column for names, column in distinct(clear).items() if count_vertices(names)] or [
        column
        for names, column in distinct(others).items()
        if len(set(names)) == len(names) < 2 * count_vertices(names)
    ]


def _check_thousands(source: Source, cells: Cells, separator: str) -> None:
    """Refuse a weight such as 1,234. Warn of 1.234 between semicolons, where a point often groups thousands."""
    grouped = may_group_thousands(cells, ",")
    if grouped:
        line, text = grouped
        cause = f"the comma in {quote(text)} may start decimals or group thousands."
        raise source.error(line, f"{cause} Write decimals with a point, and do not group thousands.")
    grouped = may_group_thousands(cells, ".")
    if grouped and separator == ";":
        line, text = grouped
        source.warn(line, f"the point in {quote(text)} is read as a decimal point. Do not group thousands.")


def _values(source: SideFile, graph: Graph, rows: Rows, probabilities: bool) -> list[Fraction]:
    """The value of each vertex, from rows of a vertex and a number."""
    lines: dict[int, int] = {}
    vertices = []
    for line, cells in rows:
        if len(cells) != 2:
            cause = f"expected a vertex and a number, found {shown(cells)}."
            if len(cells) == 3:
                cause += " Write decimals with a point, and a name with blanks in quotes."
            raise source.error(line, cause)
        vertices.append(_claim_vertex(source, graph, line, cells[0], lines))
    numbers = parse_column([(line, cells[1]) for line, cells in rows], source.error)

    values = [Fraction(0)] * len(graph)
    denominator = 1
    for (line, cells), vertex, number in zip(rows, vertices, numbers, strict=True):
        if not probabilities:
            denominator = lcm(denominator, number.denominator)
            if denominator >= TOO_LARGE:
                raise source.error(line, "the common denominator of the weights has too many digits.")
        elif not 0 <= number <= 1:
            raise source.error(line, f"the probability {quote(cells[1])} is outside 0 to 1.")
        values[vertex] = number
    _require_all(source, graph, lines)
    return values


def _rows_of_blocks(source: Source, graph: Graph, rows: Rows) -> Rows:
    """The rows of data, without a column of labels."""

    def is_text(cells: list[str]) -> bool:
        return not any(cell in graph.index or is_number(cell) for cell in cells)

    start = _data_start(graph, rows, is_text)
    if _count_cells(rows[start:]) == len(graph):
        return rows[start:]
    if start == 0 and rows[1:] and (source.header or not rows[0][1][0]):
        start = 1
    if start == 0 or _count_cells(rows[start:]) == len(graph):
        return rows[start:]
    unlabelled = below_heading(replace(source, warnings=[]), rows[start - 1 :])
    return unlabelled if _count_cells(unlabelled) == len(graph) else rows[start:]


def _count_cells(rows: Rows) -> int:
    return sum(len(cells) for _, cells in filled(rows))


def _blocks(source: SideFile, graph: Graph, rows: Rows) -> list[list[int]]:
    blocks = []
    lines: dict[int, int] = {}
    for line, names in rows:
        if not names:
            raise source.error(line, "the block is empty.")
        blocks.append([_claim_vertex(source, graph, line, name, lines) for name in names])
    _require_all(source, graph, lines)
    return blocks


def _claim_vertex(source: SideFile, graph: Graph, line: int, name: str, lines: dict[int, int]) -> int:
    """The vertex of this name. `lines` records the line that speaks of each vertex, and no other line may."""
    if name not in graph.index:
        raise source.error(line, f"the graph has no vertex {quote(name)}.{_heading_advice(source, line)}")
    vertex = graph.index[name]
    if vertex in lines:
        cause = f"vertex {quote(name)} stands on line {lines[vertex]} already."
        raise source.error(line, cause + _heading_advice(source, lines[vertex]))
    lines[vertex] = line
    return vertex


def _heading_advice(source: SideFile, line: int) -> str:
    if isinstance(source, Source) and line == 1 and not source.header:
        return f" If line 1 is a heading, add {option('header', True)}."
    return ""


def _require_all(source: SideFile, graph: Graph, lines: dict[int, int]) -> None:
    missing = [vertex for vertex in range(len(graph)) if vertex not in lines]
    if not missing:
        return
    names = graph.vertex_name(missing[0])
    if len(missing) > 1:
        names += f" and {len(missing) - 1} more"
    raise source.error(max(lines.values(), default=1), f"the file ends without {names}.")
