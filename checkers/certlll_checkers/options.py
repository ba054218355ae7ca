"""How a message names an option: as a flag on the command line, and as an argument in Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE: ContextVar[bool] = ContextVar("on_command_line", default=False)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within this block, messages name the command line's flags."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def option(name: str, value: bool | int | str | None = None) -> str:
    """Spell the option `name`, with a value for it if one is given.

    | Call                        | In Python        | On the command line |
    | `option("time_limit")`      | `time_limit=`    | `--time-limit`      |
    | `option("lenient", True)`   | `lenient=True`   | `--lenient`         |
    | `option("header", False)`   | `header=False`   | `--no-header`       |
    | `option("format", "metis")` | `format='metis'` | `--format metis`    |
    """
    if not _ON_COMMAND_LINE.get():
        return f"{name}=" if value is None else f"{name}={value!r}"
    words = name.replace("_", "-")
    if value is False:
        return f"--no-{words}"
    if value is None or value is True:
        return f"--{words}"
    return f"--{words} {value}"
