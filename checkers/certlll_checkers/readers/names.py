"""Vertex names: what they look like, and the order in which they are numbered."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from unicodedata import normalize

from ..errors import quote
from .source import Source

Rows = list[tuple[int, list[str]]]
"""The rows of a table, each as its line number and its cells."""

_INTEGER = re.compile(r"-?[0-9]{1,4000}")
_INTEGER_IN_DISGUISE = re.compile(r"([-+]?[0-9]{1,4000})(?:\.0*|:)?")
_START_OF_NUMBER = re.compile(r"[-+−]?\.?[0-9]")
_NUMERAL = re.compile(r"[-+]?[0-9][0-9.eE+-]*")
_INVISIBLE = re.compile("[\\s\u00ad\u200b-\u200f\u2060\ufeff]")
_DECIMAL = re.compile(r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,4})?")
_MISSING_VALUE = re.compile(r"NA|#?N/A|n/a|NaN|nan|NULL|null|None|#[A-Z/0]+[!?]")
_PUNCTUATION = re.compile(r"[-–—*•·?.|>]+(?: .*)?")
"""A bullet, an arrow or a filler, alone or before a name."""


def is_number(token: str) -> bool:
    """Whether a token starts as a number does, and so is no word of a heading."""
    return _START_OF_NUMBER.match(token) is not None


def series_of(name: str) -> str:
    """What a name shares with the others of its series: `0` for 1, 2, 3; `a` for a, b, c; `v0` for v1, v2, v3.

    A name that belongs to no series stands for itself.
    """
    if _NUMERAL.fullmatch(name):
        return "0"
    if len(name) == 1 and name.isascii():
        return "a"
    stem = name.rstrip("0123456789")
    return name if stem == name else stem + "0"


def first_lines_of(rows: Iterable[tuple[int, list[str]]]) -> dict[str, int]:
    """Each name of the rows, with the line on which it first stands."""
    first_lines: dict[str, int] = {}
    for line, names in rows:
        for name in names:
            if name not in first_lines:
                first_lines[name] = line
    return first_lines


def in_vertex_order(source: Source, first_lines: Mapping[str, int]) -> list[str]:
    """Names in numeric order if all are integers, and otherwise in order of first appearance."""
    by_value: dict[int, str] = {}
    for name, line in first_lines.items():
        match = _INTEGER_IN_DISGUISE.fullmatch(name)
        if match is None:
            continue
        other = by_value.setdefault(int(match[1]), name)
        if other != name:
            cause = f"{quote(name)} and {quote(other)} may be one vertex or two."
            raise source.error(line, f"{cause} Spell them alike.")
    if len(by_value) == len(first_lines):
        return [by_value[value] for value in sorted(by_value)]

    words = [name for name in first_lines if not _INTEGER.fullmatch(name)]
    if by_value and len({first_lines[word] for word in words}) == 1:
        source.warn(first_lines[words[0]], f"{quote(words[0])} is read as a vertex. Start a title with #.")
    for word in words:
        line = first_lines[word]
        if "\n" in word:
            raise source.error(line, f"the name {quote(word)} spans lines. A double quote may be missing.")
        if _MISSING_VALUE.fullmatch(word):
            source.warn(line, f"{quote(word)} is read as a vertex. If it marks a missing value, remove it.")
    for word in filter(_PUNCTUATION.fullmatch, words):
        advice = "If it holds a bullet or fills an empty cell, remove that."
        source.warn(first_lines[word], f"{quote(word)} is read as a vertex. {advice}")
        break
    warn_of_twins(source, first_lines)
    return list(first_lines)


def warn_of_twins(source: Source, first_lines: Mapping[str, int]) -> None:
    """Warn of the first two names that a person could take for one."""
    by_look: dict[str | Decimal, str] = {}
    for name, line in first_lines.items():
        other = by_look.setdefault(_look(name), name)
        if other != name:
            source.warn(line, f"{quote(name)} and {quote(other)} look alike, and are read as two vertices")
            return


def _look(name: str) -> str | Decimal:
    """A number's value; or a name without its case, its blanks, a closing period and odd forms of letters."""
    is_plain = name.isascii() and name.isalnum()
    plain = name if is_plain else _INVISIBLE.sub("", normalize("NFKC", name)).rstrip(".")
    if _DECIMAL.fullmatch(plain):
        return Decimal(plain)
    return plain.casefold() if len(plain) > 1 else plain  # a and A are commonly two vertices
