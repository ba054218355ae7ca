"""Numbers, tables and lists as lines for a terminal."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from certlll_checkers.errors import quote

from .._operations.stages import Stage
from .._presentation.text import short_number

MOST_LISTED = 200
"""A longer solution is left to the certificate and to `--json`."""
_NUMBER_CHARACTERS = 14


def number(value: Fraction) -> str:
    return short_number(value, _NUMBER_CHARACTERS)


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows in aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def facts(values: Mapping[str, object]) -> list[str]:
    """A line `name: value` for each value that is not None."""
    rows = [
        (f"{name}:", number(value) if isinstance(value, Fraction) else str(value))
        for name, value in values.items()
        if value is not None
    ]
    return table(rows)


def stage_table(stages: Sequence[Stage]) -> list[str]:
    rows = [(stage.name, f"{stage.rounds:,}", f"{stage.work:,}", stage.detail) for stage in stages]
    return table([("stage", "rounds", "work", ""), *rows]) if rows else []


def printable(text: str) -> str:
    """A user's text, escaped if it could disturb the terminal."""
    return text if text.isprintable() else repr(text)


def name_in_list(name: str) -> str:
    """A user's name for a vertex or variable, quoted if it could run into its neighbors."""
    return name if name.isalnum() else quote(name)


def too_many(title: str, *, saved: bool) -> list[str]:
    """What stands in for a list that is too long. `saved` says that a certificate has it."""
    return [] if saved else [f"To get the {title}, add --json."]


def listing(title: str, entries: Sequence[str], *, saved: bool) -> list[str]:
    if len(entries) > MOST_LISTED:
        return too_many(title, saved=saved)
    return [f"{title}: {' '.join(entries)}"]
