"""`info`: what was read."""

from dataclasses import dataclass
from fractions import Fraction

from certlll_checkers.errors import InputError
from certlll_checkers.hypergraph import Hypergraph

from ._arguments import color_count
from ._input import InputLike, as_input


@dataclass(frozen=True, kw_only=True)
class Info:
    """Counts of an input. A field that does not apply to its format is None."""

    format: str
    variables: int | None = None
    events: int | None = None
    """The bad events that are distinct and able to occur."""
    auxiliary: int | None = None
    max_event_variables: int | None = None
    max_occurrences: int | None = None
    p_min: Fraction | None = None
    p_max: Fraction | None = None
    colors: int | None = None


def info(
    input: InputLike, *, colors: int | str | None = None, format: str | None = None, lenient: bool = False
) -> Info:
    """Read an input and count its parts.

    Raises:
        InputError: the input cannot be read.
    """
    given = as_input(input, format, lenient)
    instance, count = given._parsed, None
    if isinstance(instance, Hypergraph):
        count = 2 if colors is None else color_count(colors)
        instance = instance.instance(count)
    elif colors is not None:
        raise InputError("--colors applies only to a hypergraph.")
    return Info(
        format=given.format,
        variables=len(instance.space),
        events=len(instance.events),
        auxiliary=len(instance.auxiliary),
        max_event_variables=instance.widest_scope(),
        max_occurrences=instance.most_occurrences(),
        p_min=min(instance.levels.values, default=None),
        p_max=max(instance.levels.values, default=None),
        colors=count,
    )
