"""Numbers as spreadsheets write them: with a decimal comma, or as a percentage."""

import re
from collections.abc import Callable
from fractions import Fraction

from ..errors import InputError, quote
from ..rationals import parse_rational

Cells = list[tuple[int, str]]
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
"""A number whose one point or comma could as well group thousands."""


def may_group_thousands(cells: Cells, mark: str) -> tuple[int, str] | None:
    """A cell such as `1,234`, unless another cell of the column shows that `mark` starts the decimals."""
    marked = [(line, text) for line, text in cells if mark in text]
    if marked and all(_GROUPED.fullmatch(text) for _, text in marked):
        return marked[0]
    return None


def parse_column(cells: Cells, error: Callable[[int, str], InputError]) -> list[Fraction]:
    """The exact value of each cell. A column has decimal points or decimal commas, never both."""
    has_commas = any("," in text for _, text in cells)
    values = []
    for line, text in cells:
        if has_commas and "." in text:
            cause = f"{quote(text)} has a point, and the column has commas too."
            raise error(line, f"{cause} Write decimals in one way, and do not group thousands.")
        number = text.removesuffix("%")
        try:
            value = parse_rational(number.replace(",", ".") if number.count(",") == 1 else number)
        except ValueError as problem:
            raise error(line, f"{problem}.") from None
        values.append(value if number == text else value / 100)
    return values
