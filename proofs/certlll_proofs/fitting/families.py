"""Weights for a local-lemma argument with families of events."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import inf

from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.statement import Statement

from ..numeric import Point
from ..region import Region
from . import rounding
from .fit import Fit
from .templates import Template, Weights, templates

_STEPS = 60_000
"""For one fit."""
_STARTS = 2
_SOME_ROOM = 0.004
"""Enough to tell that weights exist."""
_DISTANCES = (0, 8, 64, 1000, 10**5, 10**9)
"""From the least value that the assumptions allow, to the first start at which weights are found."""
_BISECTIONS = 30


def best(statement: Statement, region: Region) -> Iterator[Weights]:
    """For each template, the weights that leave the most room, if any do."""
    for template in templates(statement, region):
        yield from _rounded(template, region, None)


def earliest(statement: Statement, region: Region) -> Iterator[Weights]:
    """For a claim with `least`: weights from the earliest start on, and roomier ones from a later start."""
    for template in templates(statement, region):
        found = _earliest_start(template, region)
        if found is not None:
            start, values = found
            for later in dict.fromkeys([start, start + 1 + abs(start) // 8]):
                yield from _rounded(
                    template, _restricted(statement, region, Interval(Fraction(later))), values
                )
            return


def _restricted(statement: Statement, region: Region, values: Interval) -> Region:
    name = statement.least or ""
    domain = region.domain.with_range(name, region.domain.box[name] & values)
    return Region(region.engine, domain, statement.assumptions)


def _rounded(template: Template, region: Region, near: Point | None) -> list[Weights]:
    fit = Fit(template.statement, region, template.unknowns)

    def attempt() -> rounding.Values | None:
        values = fit.feasible(starts=_STARTS, near=near)
        return None if values is None else next(rounding.choices(fit, values, fit.names), None)

    chosen = region.engine.budget.within(_STEPS, attempt)
    return [] if chosen is None else [template.weights(chosen)]


def _earliest_start(template: Template, region: Region) -> tuple[int, Point] | None:
    """By bisection on the variable of `least`, with a fit at each single value."""
    statement = template.statement
    span = region.domain.box[statement.least or ""]

    def fitted(start: int, near: Point | None) -> Point | None:
        fit = Fit(statement, _restricted(statement, region, Interval.point(start)), template.unknowns)
        values = region.engine.budget.within(_STEPS, partial(fit.feasible, _SOME_ROOM, 1, near))
        return values if values is not None and fit.probes and fit.room(values) > 0 else None

    first = int(span.low) if span.low > -inf else 0
    failing = first - 1
    for start in dict.fromkeys(int(min(first + distance, span.high)) for distance in _DISTANCES):
        values = fitted(start, None)
        if values is not None:
            break
        failing = start
    else:
        return None
    for _ in range(_BISECTIONS):
        if start - failing <= 1:
            break
        middle = (start + failing) // 2
        earlier = fitted(middle, values)
        if earlier is None:
            failing = middle
        else:
            start = middle
            values = earlier
    return start, values
