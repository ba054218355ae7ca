"""Numbers, lists and comments as Coq writes them."""

import textwrap
from collections.abc import Iterable, Iterator
from fractions import Fraction
from string import ascii_letters
from string import digits as decimal_digits

from certlll_checkers.rationals import digits

WIDTH = 118
_PART_CHARACTERS = 2000
"""Coq reads a list by recursion, and in more than linear time, so a long one is written in parts."""
_PLAIN = frozenset(ascii_letters + decimal_digits + " !#$%&'()+,-./:;<=>?@[]^_`{|}~")
"""What can stand in a comment. A star or a double quote could end it, or keep it from ending."""


def rational(value: Fraction) -> str:
    return f"({digits(value.numerator)} # {digits(value.denominator)})"


def listing(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def escaped(text: str) -> str:
    """Any text, in a form that is safe within a comment. Other characters become \\u{code}."""
    return "".join(letter if letter in _PLAIN else f"\\u{{{ord(letter):x}}}" for letter in text)


def comment(lines: Iterable[str]) -> str:
    """Lines of our own. Whatever comes from a user must have gone through `escaped`."""
    return "(* " + "\n   ".join(lines) + " *)\n"


def _parts(items: Iterable[str]) -> Iterator[list[str]]:
    part: list[str] = []
    length = 0
    for item in items:
        if length > _PART_CHARACTERS:
            yield part
            part = []
            length = 0
        part.append(item)
        length += len(item) + len("; ")
    yield part


def _laid_out(items: list[str]) -> str:
    """A list with as many whole items on each line as fit."""
    lines = [""]
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) >= WIDTH - len("  ;"):
            lines.append("")
        lines[-1] += f" {item};"
    return "[" + "\n  ".join(lines).strip().removesuffix(";") + "]"


class Definitions:
    """Coq's definitions, in the order in which they are added."""

    def __init__(self) -> None:
        self._blocks: list[str] = []

    def __str__(self) -> str:
        return "".join(self._blocks)

    def add(self, text: str) -> None:
        self._blocks.append(text)

    def define(self, name: str, type_: str, term: str) -> str:
        """Add a definition, and return its name."""
        separator = "\n  " if len(name) + len(type_) + len(term) > WIDTH - len("Definition  :  := .") else " "
        self.add(f"Definition {name} : {type_} :={separator}{term}.\n")
        return name

    def define_list(self, name: str, item_type: str, scope: str, items: Iterable[object]) -> str:
        """Add a list whose numerals are of the type `scope`, and return its name."""
        type_ = f"list ({item_type})" if " " in item_type else f"list {item_type}"
        parts = [f"{_laid_out(part)}%{scope}" for part in _parts(map(str, items))]
        if len(parts) == 1:
            return self.define(name, type_, parts[0])
        names = [self.define(f"{name}_{number}", type_, part) for number, part in enumerate(parts, 1)]
        return self.define(name, type_, f"concat {_laid_out(names)}")


def wrapped(text: str) -> list[str]:
    """The lines of a paragraph within a comment."""
    return textwrap.wrap(text, WIDTH - len("(*  *)"), break_long_words=False, break_on_hyphens=False)
