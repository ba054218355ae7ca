"""The JSON file that asks for a covering array, which docs/inputs.md specifies."""

from .. import limits
from ..array_shape import ArrayShape
from . import strict_json
from .source import Source
from .strict_json import Malformed

FORMAT = "certlll-covering-array/1"


def read_array_shape(source: Source) -> ArrayShape:
    """The shape in a file. A fault raises InputError, with its line."""
    try:
        document = strict_json.parse(source, decimals=True)
        fields = document.fields("format", "strength", "columns", "symbols", "rows", optional=["comment"])
        fields["format"].choice([FORMAT])
        if "comment" in fields:
            fields["comment"].text()
        strength = fields["strength"].integer(1, limits.STRENGTH)
        columns = fields["columns"].integer(strength, limits.VARIABLES)
        symbols = fields["symbols"].integer(2, limits.VALUES)
        rows = fields["rows"].integer(1, limits.VARIABLES // columns)
    except Malformed as error:
        raise source.error(strict_json.line_of(source, error.path), f"{error}.") from None
    return ArrayShape(strength, columns, symbols, rows)
