"""What may stand above the data of an edge list or a set list: a title, a heading, a size line."""

import re

from .. import limits
from ..errors import quote
from ..options import option
from .names import Rows, is_number, series_of
from .separators import BLANKS, SEPARATORS, WORD, Lines, choose_separator, outline
from .source import Source
from .tables import COMMENTS, marked_lines, split_lines, without_margin

TITLE_LINES = 10
"""A heading is looked for this far down. Spreadsheets put a few lines above it, not dozens."""
_LETTERS_FOR_ENDS = (
    ["u", "v"],
    ["x", "y"],
    ["i", "j"],
    ["s", "t"],
)
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_FIRST_END = re.compile(r"(?:source|src|from)(?:node|vertex)?(?:id|name)?|(?:node|vertex|id)[1a]")
_SECOND_END = re.compile(
    r"(?:target|dst|dest|destination|to)(?:node|vertex)?(?:id|name)?|(?:node|vertex|id)[2b]"
)


def plain_title(cell: str) -> str:
    """A column's title in lower case, without blanks and punctuation."""
    return (cell if cell.isalnum() else _NOT_ALPHANUMERIC.sub("", cell)).lower()


def end_columns(cells: list[str]) -> list[int] | None:
    """The two columns that a heading such as `id,source,target` names as the ends of an edge, in file order."""
    titles = list(map(plain_title, cells))
    first = [column for column, title in enumerate(titles) if _FIRST_END.fullmatch(title)]
    if not first:
        return None
    second = [column for column, title in enumerate(titles) if _SECOND_END.fullmatch(title)]
    return sorted([first[0], second[0]]) if second else None


def shown(cells: list[str]) -> str:
    return quote(" ".join(cells).strip())


def rows_below_title(
    source: Source, lines: Lines, declared: str | None, name_columns: int | None = None
) -> tuple[Rows, str]:
    """The rows of the table, its heading included, and their separator."""
    title_length = _title_length(lines)
    if title_length and source.header is not False:
        number, title = lines[0]
        source.warn(
            number, f"{quote(title)} is read as a title. If it is data, add {option('header', False)}."
        )
        lines = lines[title_length:]
    separator = declared or choose_separator(source, lines, name_columns)
    rows = without_margin(split_lines(source, lines, separator))
    if separator != BLANKS:
        _warn_of_marked_rows(source, lines, separator)
    return rows, separator


def _title_length(lines: Lines) -> int:
    """How many lines stand above the table. They lack its separator, and a heading or an empty line follows."""
    for position, (number, line) in enumerate(lines[1:TITLE_LINES], 1):
        above = " ".join(outline(text) for _, text in lines[:position])
        after_gap = number > lines[position - 1][0] + 1
        for separator in SEPARATORS:
            if separator in outline(line) and separator not in above:
                if end_columns(line.split(separator)):
                    return position
                if after_gap and separator != "\t" and _is_prose(outline(lines[0][1]), lines[position:]):
                    return position
        if position == 1 and after_gap and end_columns(line.split()):
            return position
    return 0


def _is_prose(text: str, table: Lines) -> bool:
    """Whether a text is several words that are neither a series of names nor fields of the table."""
    words = text.split()
    if len(set(map(series_of, words))) < 2 or words != WORD.findall(text):
        return False
    fields = {field.strip() for _, line in table for field in re.split("[,;]", line)}
    return fields.isdisjoint([text, *(word for word in words if not is_number(word))])


def _warn_of_marked_rows(source: Source, lines: Lines, separator: str) -> None:
    """Warn of a line such as `#sat,ann` or `# of kids,age` that was left out as a comment, but may be a row."""
    marked = [(number, line) for number, line in marked_lines(source) if separator in line]
    if not marked:
        return
    kept = {number for number, _ in lines}
    padded = separator + " "
    pads_fields = any(padded in line for _, line in lines)
    for number, line in marked:
        is_sentence = line.split()[0] in COMMENTS and padded in line and not pads_fields
        if number not in kept and not is_sentence and not end_columns(line.split(separator)):
            source.warn(
                number, f"{quote(line)} is read as a comment. If it is a row, put its names in quotes."
            )
            return


def counts_rows(rows: Rows) -> bool:
    """Whether the first column numbers the rows, from 0 or from 1."""
    numbers = [cells[0] for _, cells in rows]
    return any(numbers == list(map(str, range(start, start + len(rows)))) for start in (0, 1))


def lacks_row_title(source: Source, heading: list[str], body: Rows) -> bool:
    """Whether each row starts with a row name that the heading has no title for, as R's write.table has it.

    R quotes the row names by default. Without quotes, the rows may as well end in a number that has no title.
    """
    if not body or any(len(cells) != len(heading) + 1 for _, cells in body):
        return False
    if len({cells[0] for _, cells in body}) < len(body):
        return False
    first_line, first_cells = body[0]
    heading_text, row_text = source.data.split(b"\n", first_line)[first_line - 2 : first_line]
    if is_number(first_cells[0]) and heading_text.startswith(b'"') and row_text.startswith(b'"'):
        return True
    if not counts_rows(body):
        return False
    if not all(is_number(cells[-1]) for _, cells in body):
        return True
    source.warn(first_line, "the first column is read as vertices. If it numbers the rows, remove it.")
    return False


def may_be_size_line(cells: list[str], body: Rows) -> bool:
    """Whether a first row could count the rows of the body and its vertices, in either order, or one of them."""
    if not body or len(cells) > 3 or not all(map(_is_count, cells)):
        return False
    counts = list(map(int, cells))
    if len(body) not in counts[:2] and len(counts) > 1:
        return False
    names = {name for _, row in body for name in row}
    if counts in ([len(body)], [len(names), len(body)]):
        return True
    if len(counts) > 1:
        counts.remove(len(body))
    return counts[0] >= max(len(names), *map(int, filter(_is_count, names)), 0)


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= limits.DIGITS


def warn_of_first_row(
    source: Source, rows: Rows, separator: str, read_as: str, *, lacks_corner: bool = False
) -> None:
    """Warn if the first row, which is read as data, could be a heading or a size line.

    `lacks_corner` says that this row alone starts with an empty cell, as a heading does above row names.
    """
    if source.header is not None or len(rows) < 2:
        return
    line, cells = rows[0]
    body = rows[1:]
    if may_be_size_line(cells, body):
        other = "a size line"
    elif lacks_corner or _may_be_heading(cells, body, separator):
        other = "a heading"
    else:
        return
    source.warn(
        line,
        f"{shown(cells)} is read as {read_as}. If it is {other}, add {option('header', True)}; "
        f"if not, {option('header', False)}.",
    )


def _may_be_heading(cells: list[str], body: Rows, separator: str) -> bool:
    """A heading's words do not come again, nor do they continue a series of the names below."""
    numbers_columns = separator != BLANKS and cells == list(map(str, range(len(cells))))  # as pandas does
    if numbers_columns and any(row == cells for _, row in body):
        return True
    titles = set(cells)
    if any(not titles.isdisjoint(row) for _, row in body):
        return False
    if numbers_columns or cells[:2] in _LETTERS_FOR_ENDS:
        return True
    names = {name for _, row in body for name in row}
    return not set(map(series_of, titles)) <= set(map(series_of, names))


def warn_if_overruled(source: Source, rows: Rows) -> None:
    """The user's choice holds for the side files too. Warn where it seems to be meant for one of them."""
    line, cells = rows[0]
    if source.header is False and end_columns(cells):
        source.warn(line, f"{shown(cells)} is read as data, because of {option('header', False)}")
    if source.header:
        names = {name for _, row in rows[1:] for name in row}
        if not names.isdisjoint(cells) and not may_be_size_line(cells, rows[1:]):
            source.warn(line, f"{shown(cells)} is left out, because of {option('header', True)}")
