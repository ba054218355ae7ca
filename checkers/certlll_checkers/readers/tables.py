"""From the lines of an edge list, a set list or a side file to rows of cells."""

import csv
import re
from collections.abc import Container, Iterator
from unicodedata import normalize

from ..errors import quote
from .names import Rows
from .separators import BLANKS, BRACKET_PAIRS, QUOTED, Lines
from .source import Source

COMMENTS = ("#", "%", "//")
_SEPARATOR_HINT = re.compile(r'"?sep=(.?)"?[,;]*', re.IGNORECASE)
_MARKED_ROW = re.compile(rb"^ *(?:#|%|//)(?!\t)[^,;\t\n]*[,;\t]", re.MULTILINE)
"""A comment mark at the start of a line that has a separator."""
_FIELD_END = re.compile(r"[,;\t]")
_OPENING_QUOTE = re.compile(r'(?:^|[,;\t]) *"')
_SPECIAL = re.compile(r'["#%{}\[\]()]|//')
"""Quotes, comment marks and brackets. A table with none of them is split at once."""
_BLANK = re.compile(r"[^\S\n]")
_TOKEN = re.compile(r'(?:"[^"]*")+|[^\s,;"]+|"')
_BRACKET = re.compile(r"[{}\[\]()]")
_COMMENT_IN_WORDS = re.compile(r"(?:^|(?<=[\s,;\"}\])]))(?:#|%|//)")
"""A comment mark at the start of a word."""
_COMMENT_AMONG_FIELDS = re.compile(r"(?<=\s)(?:#|%|//)(?=\s+[^\W\d])")
"""A comment mark between blanks, before a word. `Room # 1` and `0.6 %` have none."""
_DATA_BEFORE_COMMENT = re.compile(r"(?:[-0-9.,;\s]*[0-9]\s+|[{\[(].*?[}\])][,;]?\s?)(?=#|//|%\s)")
"""What stands before a comment mark, if that is only numbers, or is enclosed in brackets."""
_STRAY_BRACKETS = (
    "brackets may only enclose all the names of a line, and at least one, or be closed within a name. "
    "Put any other name with brackets in double quotes."
)


def table_lines(source: Source, known_names: Container[str] = ()) -> tuple[Lines, str | None]:
    """The lines that hold data, and the separator if a first line such as Excel's `sep=;` declares one.

    A line that starts like a comment holds data if its first field is among `known_names`, or is a field of
    another line.
    """
    lines = list(source.lines(COMMENTS, indented=True))
    declared = None
    hint = _SEPARATOR_HINT.fullmatch(lines[0][1]) if lines and lines[0][0] == 1 else None
    if hint:
        declared = hint[1] or "\t"  # a tab at the end of the line has been stripped
        del lines[0]
    marked = marked_lines(source)
    if marked:
        with_mark = (line for _, line in lines if "#" in line or "%" in line or "//" in line)
        fields = {field.strip(' "') for line in with_mark for field in _FIELD_END.split(line)}
        for number, line in marked:
            first_field = _FIELD_END.split(line)[0].strip()
            if first_field in fields or first_field in known_names:
                lines.append((number, line))
        lines.sort()
    if b'"' in source.data:
        lines = list(_joined_within_quotes(lines))
    if b"," in source.data or b";" in source.data:  # otherwise the lines are trimmed already
        trimmed = ((number, line.rstrip(" \t,;")) for number, line in lines)
        lines = [(number, line) for number, line in trimmed if line]
    return lines, declared


def marked_lines(source: Source) -> Lines:
    """The lines such as `#sat,ann`, which start like a comment and go on like a row."""
    lines: Lines = []
    if not any(mark.encode() in source.data for mark in COMMENTS):  # quicker than the pattern
        return lines
    number = 1
    position = 0
    for match in _MARKED_ROW.finditer(source.data):
        number += source.data.count(b"\n", position, match.start())
        position = match.start()
        end = source.data.find(b"\n", position)
        line = source.data[position:] if end < 0 else source.data[position:end]
        lines.append((number, line.decode(errors="replace").strip()))
    return lines


def _joined_within_quotes(lines: Lines) -> Iterator[tuple[int, str]]:
    """Join the lines over which a quoted field runs."""
    remaining = iter(lines)
    for number, line in remaining:
        parts = [line]
        if line.count('"') % 2 and _OPENING_QUOTE.search(line) and not _has_comment(line):
            for _, part in remaining:
                parts.append(part)
                if part.count('"') % 2:
                    break
        yield number, "\n".join(parts)


def _has_comment(line: str) -> bool:
    """Whether a comment starts before any quote that the line leaves open."""
    return _COMMENT_AMONG_FIELDS.search(_masked(line).partition('"')[0]) is not None


def _masked(line: str) -> str:
    """The line with its quoted text blotted out, each character in its place."""
    return QUOTED.sub(lambda match: "_" * len(match[0]), line)


def split_lines(source: Source, lines: Lines, separator: str) -> Rows:
    """The cells of each line. A row has at least one cell, and its last is not empty.

    Accents are composed, so that both spellings of a name are one name.
    """
    text = "\n".join(line for _, line in lines)
    if not text.isascii():
        lines = [(number, normalize("NFC", line)) for number, line in lines]
    if separator == BLANKS:
        if not (_SPECIAL.search(text) or "," in text or ";" in text):
            return [(number, line.split()) for number, line in lines]
        rows = [(number, _words(source, number, line)) for number, line in lines]
    elif _SPECIAL.search(text):
        rows = _csv_rows(source, _bare_records(source, lines, separator), separator)
    else:
        rows = _csv_rows(source, lines, separator)
        if _BLANK.search(text.replace(separator, "")):
            rows = [(number, list(map(str.strip, cells))) for number, cells in rows]
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [row for row in rows if row[1]]


def filled(rows: Rows) -> Rows:
    """The rows without their empty cells."""
    return [(line, [cell for cell in cells if cell] if "" in cells else cells) for line, cells in rows]


def without_margin(rows: Rows) -> Rows:
    """The rows without the empty columns to the left of the table."""
    if any(cells[0] for _, cells in rows):
        return rows
    margin = min((next(k for k, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    return [(line, cells[margin:]) for line, cells in rows]


def _words(source: Source, number: int, line: str) -> list[str]:
    """Split on blanks, commas and semicolons. Double quotes keep a name whole, and a doubled one stands for one."""
    comment = _COMMENT_IN_WORDS.search(QUOTED.sub(lambda match: '"' * len(match[0]), line))
    if comment:
        _check_comment(source, number, line[comment.start() :].split()[0])
        line = line[: comment.start()]
    names = []
    for token in _TOKEN.findall(_without_brackets(source, number, line)):
        if token.startswith('"') and token != '"':
            names.append(token[1:-1].replace('""', '"'))
        elif token == '"' or "#" in token:
            raise source.error(number, f"{quote(token)} needs a pair of double quotes around the name.")
        elif _open_brackets(token) != 0 or token in BRACKET_PAIRS:
            raise source.error(number, _STRAY_BRACKETS)
        else:
            names.append(token)
    return names


def _check_comment(source: Source, number: int, first_word: str) -> None:
    """A mark with a letter or digit right after it may start a name, as in `#sat`."""
    if not first_word[1:2].isalnum():
        return
    cause = f"{quote(first_word)} may be a name or a comment. Put a name in quotes."
    if not first_word.startswith("#"):
        raise source.error(number, cause)
    source.warn_once(number, "a word that starts with # is read as a comment. Put a name in quotes.")


def _open_brackets(text: str) -> int:
    """How many more brackets the text opens than it closes."""
    return sum(1 if bracket in "{[(" else -1 for bracket in _BRACKET.findall(text))


def _without_brackets(source: Source, number: int, line: str) -> str:
    """The line without a pair of brackets that encloses all of it."""
    text = line.strip(" \t,;")
    if text[:1] + text[-1:] not in BRACKET_PAIRS:
        return line
    depth = 0
    for bracket in _BRACKET.findall(_masked(text[1:-1])):
        depth += _open_brackets(bracket)
        if depth < 0:  # the first bracket closes early, as in `(a),(b)`
            return line
    inside = text[1:-1].strip()
    if not inside or inside.startswith(text[0]):
        raise source.error(number, _STRAY_BRACKETS)
    return inside


def _bare_records(source: Source, lines: Lines, separator: str) -> Lines:
    """The lines without comments at their ends, enclosing brackets, and the padding around their fields."""
    mark = re.escape(separator)
    blank = rf"[^\S{mark}]"
    padded = re.compile(rf'("[^"]*")|(?:(?<!{blank}){blank}+)?({mark}){blank}*')
    records = []
    for number, line in lines:
        if _SPECIAL.search(line):
            line = _without_brackets(source, number, _without_comment(source, number, line, separator))
            _require_closed_brackets(source, number, _masked(line).split(separator))
        if separator != "\t":
            line = line.lstrip()
        records.append((number, padded.sub(lambda match: match[1] or match[2], line.rstrip())))
    return records


def _without_comment(source: Source, number: int, line: str, separator: str) -> str:
    """Among fields, a mark starts a comment only after numbers or a closing bracket, or with a blank on each side.

    There is a warning wherever the mark may as well be part of a name, as in `10 % off,age`.
    """
    masked = _masked(line)
    data = _DATA_BEFORE_COMMENT.match(masked)
    if data:
        start = data.end()
        is_percentage = masked[start] == "%" and data[0].rstrip()[-1].isdigit()
        is_in_first_field = separator in masked[start:] and separator not in data[0]
        if not (is_percentage or is_in_first_field):
            return line[:start]
    else:
        likely = _COMMENT_AMONG_FIELDS.search(masked)
        if likely is None:
            return line
        start = likely.start()
    mark = "//" if line[start] == "/" else line[start]
    source.warn_once(number, f"what follows ' {mark} ' is read as a comment. Put a name in quotes.")
    return line[:start]


def _require_closed_brackets(source: Source, number: int, fields: list[str]) -> None:
    """Refuse a separator between brackets, as in `{1,2},{2,3}` or `f(x,y)`, which may or may not separate."""
    opened = False
    for field in fields:
        balance = _open_brackets(field)
        if opened and balance < 0:
            raise source.error(number, _STRAY_BRACKETS)
        opened = opened or balance > 0


def _csv_rows(source: Source, lines: Lines, separator: str) -> Rows:
    reader = csv.reader((line for _, line in lines), delimiter=separator, strict=True)
    rows: Rows = []
    for number, _ in lines:
        try:
            cells = next(reader)
        except csv.Error as error:
            raise source.error(number, f"{error}. A name may lack its pair of double quotes.") from None
        rows.append((number, cells))
        if reader.line_num != len(rows):
            raise source.error(number, "a name lacks its pair of double quotes.")
    return rows
