"""A covering array, as a table."""

from collections.abc import Iterator

from certlll_checkers.claims.context import Context

from .section import Section

_MOST_ROWS = 40
_MOST_COLUMNS = 20
"""More would not fit a screen."""


def covering_array(context: Context) -> Iterator[Section]:
    """The section on a certificate's claim `covering-array`, if it has one."""
    if "covering-array" not in context.claims:
        return
    shape = context.array_shape
    array = context.claims["covering-array"].get("array").rows(0, shape.symbols - 1)[:_MOST_ROWS]
    columns = min(shape.columns, _MOST_COLUMNS)
    text = "Rows, columns and symbols count from 0."
    if (len(array), columns) != (shape.rows, shape.columns):
        text += f" Only the first {len(array)} rows and {columns} columns are shown. The certificate has them all."
    yield Section(
        title="Covering array",
        claim="covering-array",
        text=text,
        columns=["Row", *map(str, range(columns))],
        rows=[[str(position), *map(str, row[:columns])] for position, row in enumerate(array)],
    )
