"""Lines of vertex names, as people and spreadsheets write them."""

import re
from collections.abc import Iterator, Mapping

from ..errors import quote
from .source import Source

_TOKEN = re.compile(r'"([^"]*)"|(#.*)|([^\s,;{}\[\]"]+)|(")')
_NUMBER = re.compile(r"-?[0-9]{1,18}")


def rows_of_names(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Split on blanks, commas, semicolons and brackets. Double quotes keep a name whole; # starts a comment."""
    for number, line in source.lines((b"#", b"%", b"//")):
        found = _TOKEN.findall(line)
        if any(stray for *_, stray in found):
            raise source.error(number, "a double quote is not closed.")
        names = [quoted.strip() or bare for quoted, _, bare, _ in found if quoted.strip() or bare]
        if number == 1 and names == ["sep="]:  # Excel's separator hint
            continue
        if names:
            yield number, names


def in_vertex_order(source: Source, first_lines: Mapping[str, int]) -> list[str]:
    """Names in numeric order if all are integers, and otherwise in order of first appearance."""
    numbers: dict[int, str] = {}
    for name, line in first_lines.items():
        if _NUMBER.fullmatch(name) and numbers.setdefault(int(name), name) != name:
            other = quote(numbers[int(name)])
            raise source.error(line, f"{quote(name)} and {other} may be one vertex or two. Spell them alike.")
    if len(numbers) == len(first_lines):
        return [numbers[number] for number in sorted(numbers)]
    words = [name for name in first_lines if not _NUMBER.fullmatch(name)]
    if len({first_lines[word] for word in words}) == 1 and numbers:
        source.warn(first_lines[words[0]], f"{quote(words[0])} is read as a vertex. Start a title with #.")
    return list(first_lines)
