"""Lines of vertex names, as people and spreadsheets write them."""

import re
from collections.abc import Callable, Iterator, Mapping
from unicodedata import normalize

from ..errors import quote
from .source import Source

_COMMENTS = ("#", "%", "//")
_BRACKETS = set("{}[]()")
_PLAIN = re.compile(r"[\w. \t-]+", re.ASCII)
_TOKEN = re.compile(r'(?:"[^"]*")+|[^\s,;{}\[\]()"]+|[{}\[\]()"]')
_SHAPE = re.compile(r"n*|\{n+\}|\[n+\]|\(n+\)")
_NUMBER = re.compile(r"-?[0-9]{1,4000}")
_NUMBER_IN_DISGUISE = re.compile(r"([-+]?[0-9]{1,4000})(?:\.0*|:)?")


def is_number(token: str) -> bool:
    """Whether a token starts as a number does, and so is no word of a heading."""
    return re.match(r"[-+−]?\.?[0-9]", token) is not None


def _name(token: str) -> str:
    """Within quotes, a doubled quote stands for one. Accents are composed, so that both spellings are one name."""
    return normalize("NFC", token[1:-1].replace('""', '"') if token[0] == '"' else token)


def rows_of_names(source: Source, trim: Callable[[str], str] = str) -> Iterator[tuple[int, list[str]]]:
    """Split on blanks, commas and semicolons. Double quotes keep a name whole, and brackets may enclose a line."""
    for number, line in source.lines(_COMMENTS):
        if plain := _PLAIN.fullmatch(line):
            yield number, plain[0].split()
            continue
        names: list[str] = []
        shape = ""
        for token in _TOKEN.findall(trim(line)):
            if token.startswith(_COMMENTS):
                if token[1:2].isalnum() and token[0] != "#":
                    raise source.error(
                        number, f"{quote(token)} may be a name or a comment. Put a name in quotes."
                    )
                break
            if token == '"' or ("#" in token and token[0] != '"'):
                raise source.error(number, f"{quote(token)} needs a pair of double quotes around the name.")
            shape += token if token in _BRACKETS else "n"
            names += [] if token in _BRACKETS or token == '""' else [_name(token)]
        if not _SHAPE.fullmatch(shape):
            raise source.error(number, "brackets may only enclose all the names of a line, and at least one.")
        if names and not (number == 1 and names == ["sep="]):  # Excel's hint at the separator
            yield number, names


def in_vertex_order(source: Source, first_lines: Mapping[str, int]) -> list[str]:
    """Names in numeric order if all are integers, and otherwise in order of first appearance."""
    numbers: dict[int, str] = {}
    for name, line in first_lines.items():
        if (match := _NUMBER_IN_DISGUISE.fullmatch(name)) and numbers.setdefault(int(match[1]), name) != name:
            other = quote(numbers[int(match[1])])
            raise source.error(line, f"{quote(name)} and {other} may be one vertex or two. Spell them alike.")
    if len(numbers) == len(first_lines):
        return [numbers[number] for number in sorted(numbers)]
    words = [name for name in first_lines if not _NUMBER.fullmatch(name)]
    if len({first_lines[word] for word in words}) == 1 and numbers:
        source.warn(first_lines[words[0]], f"{quote(words[0])} is read as a vertex. Start a title with #.")
    return list(first_lines)
