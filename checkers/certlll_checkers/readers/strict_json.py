"""JSON that is refused on any doubt, and typed access to it whose errors say where."""

import json
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, chain
from typing import NoReturn, cast, overload

from .. import limits
from ..errors import quote
from ..rationals import TOO_LARGE, parse_rational
from .source import Source

Path = tuple[str | int, ...]
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_SEPARATORS = re.compile(r"[\s,:]*")
_LONGEST_PLAIN_KEY = 60
"""A longer key is quoted in a message, which also cuts it."""


def _shown(step: str | int) -> str:
    """One step of a path, for a message. A key may be a user's text."""
    if isinstance(step, int):
        return f"[{step}]"
    is_plain = step.isprintable() and len(step) <= _LONGEST_PLAIN_KEY
    return f".{step}" if is_plain else f".{quote(step)}"


class Malformed(Exception):
    """A JSON value that does not have the form that its place demands."""

    def __init__(self, path: Path, cause: str, *, key: str | None = None) -> None:
        """A `key` of the value at `path` is where the fault lies. It sets the line, and is no part of the message."""
        place = "".join(map(_shown, path))
        super().__init__(f"{place.lstrip('.')}: {cause}" if path else cause)
        self.path = path if key is None else (*path, key)


@dataclass(frozen=True, slots=True)
class _Refused:
    """Stands in for a value that the parser refuses, until a `Node` can say where it is."""

    cause: str


@dataclass(frozen=True, slots=True)
class Node:
    """A value with its place in the document. Each method returns it in one form, or raises `Malformed`."""

    value: object
    path: Path = ()

    def fail(self, cause: str) -> NoReturn:
        raise Malformed(self.path, self.value.cause if isinstance(self.value, _Refused) else cause)

    def get(self, key: str) -> "Node":
        """One member of an object, to learn which keys the whole may have."""
        members = self._object()
        if key not in members:
            self.fail(f"the key {key!r} is missing")
        return Node(members[key], (*self.path, key))

    def members(self) -> dict[str, "Node"]:
        """All members of an object, whatever their keys."""
        return {key: self.get(key) for key in self._object()}

    def fields(self, *required: str, optional: Collection[str] = ()) -> dict[str, "Node"]:
        """The members of an object that has all the required keys, and no others but optional ones."""
        for key in self._object():
            if key not in required and key not in optional:
                cause = f"unknown key {quote(key)}; the keys here are {', '.join([*required, *optional])}"
                raise Malformed(self.path, cause, key=key)
        return {key: self.get(key) for key in dict.fromkeys([*required, *self._object()])}

    def _object(self) -> dict[str, object]:
        if not isinstance(self.value, dict):
            self.fail("expected an object")
        return self.value

    def _list(self, length: int | None) -> list[object]:
        if not isinstance(self.value, list):
            self.fail("expected a list")
        if length is not None and len(self.value) != length:
            self.fail(f"expected {length} entries, found {len(self.value)}")
        return self.value

    def at_most(self, length: int) -> None:
        """Require a list of at most this length."""
        if len(self._list(None)) > length:
            self.fail(f"expected at most {length} entries")

    def items(self, length: int | None = None) -> Sequence["Node"]:
        """The entries of a list, of exactly this length if one is given."""
        return _Items(self._list(length), self.path)

    def text(self) -> str:
        if not isinstance(self.value, str):
            self.fail("expected a string")
        return self.value

    def choice(self, options: Collection[str]) -> str:
        if not isinstance(self.value, str) or self.value not in options:
            found = f", found {quote(self.value)}" if isinstance(self.value, str) else ""
            self.fail(f"expected {' or '.join(map(repr, options))}{found}")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self.fail("expected true or false")
        return self.value

    def integer(self, low: int, high: int) -> int:
        if type(self.value) is not int or not low <= self.value <= high:
            self.fail(f"expected an integer from {low} to {high}")
        return self.value

    def integers(self, low: int, high: int, length: int | None = None) -> list[int]:
        """A list of integers from `low` to `high`."""
        values = self._list(length)
        if _all_within(values, low, high):
            return list(cast(list[int], values))
        return [item.integer(low, high) for item in self.items()]  # finds the fault, unless the list is empty

    def rows(self, low: int, high: int, length: int | None = None) -> list[list[int]]:
        """A list of lists of integers from `low` to `high`."""
        rows = cast(list[list[int]], self._list(length))
        if set(map(type, rows)) == {list} and _all_within(list(chain.from_iterable(rows)), low, high):
            return rows
        return [row.integers(low, high) for row in self.items()]

    def rational(self) -> Fraction:
        if isinstance(self.value, Fraction):
            return self.value
        if type(self.value) is int and abs(self.value) < TOO_LARGE:
            return Fraction(self.value)
        if not isinstance(self.value, str):
            self.fail('expected a number, such as 3 or "1/8"')
        try:
            return parse_rational(self.value)
        except ValueError as error:
            self.fail(str(error))

    def rationals(self, length: int | None = None) -> list[int | Fraction]:
        """A list of numbers. Where none is written as text it makes no `Node`, and so is quick."""
        values = self._list(length)
        if all(
            type(value) is Fraction or (type(value) is int and abs(value) < TOO_LARGE) for value in values
        ):
            return list(cast(list[int | Fraction], values))
        return [item.rational() for item in self.items()]


def _all_within(values: list[object], low: int, high: int) -> bool:
    """Whether there are values, and all are integers from `low` to `high`. It makes no `Node`, and so is quick."""
    numbers = cast(list[int], values)
    return set(map(type, values)) == {int} and low <= min(numbers) and max(numbers) <= high


class _Items(Sequence[Node]):
    """The entries of a list. Each becomes a `Node` only when it is looked at, since there may be millions."""

    def __init__(self, values: list[object], path: Path) -> None:
        self._values = values
        self._path = path

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Node]:
        for index, value in enumerate(self._values):
            yield Node(value, (*self._path, index))

    @overload
    def __getitem__(self, index: int) -> Node: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Node]: ...
    def __getitem__(self, index: int | slice) -> Node | Sequence[Node]:
        positions = range(len(self._values))
        if isinstance(index, slice):
            return [self[position] for position in positions[index]]
        return Node(self._values[index], (*self._path, positions[index]))


def _without_repeats(pairs: list[tuple[str, object]]) -> object:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            return _Refused(f"the key {quote(key)} stands twice")
        members[key] = value
    return members


def _exact_decimal(text: str) -> object:
    try:
        value = parse_rational(text)
    except ValueError as error:
        return _Refused(str(error))
    return int(value) if value.denominator == 1 else value


def _no_decimal(text: str) -> object:
    return _Refused(f"{quote(text)} is neither an integer nor a string")


def text_of(source: Source) -> str:
    try:
        return source.data.decode()
    except UnicodeDecodeError as error:
        line = source.data.count(b"\n", 0, error.start) + 1
        raise source.error(line, "the text must be UTF-8 or UTF-16. Save the file in one of them.") from None


def parse(source: Source, *, decimals: bool) -> Node:
    """Parse a whole file. With `decimals`, a number such as 0.1 is read exactly; without, it is refused."""
    brackets = _STRING.sub(b"", source.data).translate(None, _NOT_BRACKETS)
    depths = accumulate(map(_DEPTH_STEP.__getitem__, brackets))
    if max(depths, default=0) > limits.NESTING:
        raise source.error(1, f"the nesting is above the limit of {limits.NESTING} levels.")
    number: Callable[[str], object] = _exact_decimal if decimals else _no_decimal
    text = text_of(source)
    try:
        return Node(
            json.loads(text, object_pairs_hook=_without_repeats, parse_float=number, parse_constant=number)
        )
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"not valid JSON: {error.msg} (column {error.colno}).") from None
    except ValueError:
        raise source.error(1, f"an integer is above the limit of {limits.DIGITS} digits.") from None


@limits.paused_collector()
def line_of(source: Source, path: Path) -> int:
    """The line on which the value at `path` starts, in a file that `parse` accepted."""
    text = text_of(source)
    decode = json.JSONDecoder().raw_decode

    def next_token(position: int) -> int:
        match = _SEPARATORS.match(text, position)
        return match.end() if match else position

    def read(position: int) -> tuple[object, int]:
        """The key or value that starts here, and where the next one starts."""
        value, end = decode(text, position)
        return value, next_token(end)

    position = next_token(0)
    for step in path:
        position = next_token(position + 1)  # past the opening bracket
        if isinstance(step, int):
            for _ in range(step):
                position = read(position)[1]
        else:
            key, position = read(position)
            while key != step:
                position = read(position)[1]  # past the value
                key, position = read(position)
    return text.count("\n", 0, position) + 1
