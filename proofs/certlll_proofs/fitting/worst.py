"""The points at which given constants leave a comparison the least room: at an end, inside, or in a limit."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import inf

from mpmath import libmp

from certlll_checkers.symbolic.expression import Expr, number, variable
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.statement import Statement

from ..forms import count_of, summands
from ..lines import Line, minimum
from ..margins import Reading, length
from ..numeric import Point
from ..region import Region
from .probes import FAR, Places, Probe

_SAMPLES = (1, 30, 50, 70)
_SAMPLES_WITH_SUMS = (1, 10, 14, 24)
"""For no, one, two, and more variables."""
_LONGEST_BITS = 210
"""Of a value on a line. Beyond it only towers are tried."""
_TOWER_EXPONENTS = (10**3, 10**6, 10**9, 10**12)
_SETTLED = 1e-11
_SETTLED_SHARE = 0.002
"""A walk toward a limit ends when a step gains less than the first, or less than this share."""
_ROUNDING = 1e-15
_FINE_SECTIONS = 28
_ROUGH_SECTIONS = 5
_AMPLE = 0.02
"""A dip with so much room, or so much missing, need not be located finely."""
_JAGGED_WINDOW = 40
"""So many integers from the start of a range are tried, if the comparison has a floor or a ceiling."""
_MODERATE_BITS = 12
_LATE_INDEX = 1000
_LARGE_FOR_COUNTS = [number(10**exponent) for exponent in (30, 9, 4, 2)]
_LARGE_VALUES = [number(10) ** _TOWER_EXPONENTS[-1], number(10**100), *_LARGE_FOR_COUNTS]
"""The variable of `eventually` takes the first of these at which the comparison can be evaluated.

Factorials of the longest are slow.
"""


class Requirement:
    """One conclusion of a claim, on the region of its variables and indices."""

    def __init__(
        self, statement: Statement, position: int, comparison: Comparison, region: Region, places: Places
    ) -> None:
        self._places = places
        large = statement.eventually
        self._is_guard = position >= len(statement.comparisons) and comparison.relation == ">"
        self.position = position
        self.comparison = comparison
        self.region = region
        self._large = large if large in comparison.difference.variables else None
        self._probes: dict[tuple[Expr, ...], Probe] = {}
        mentioned = comparison.difference.variables
        self._free = [name for name in region.free if name in mentioned and name != large]

    def probe(self, values: Mapping[str, Expr]) -> Probe:
        key = tuple(values[name] for name in self.region.domain.box)
        if key not in self._probes:
            instance = Instance(self.position, {name: values[name] for name in self.region.domain.box})
            self._probes[key] = Probe(self.comparison, instance, self._places, is_guard=self._is_guard)
        return self._probes[key]

    def at(self, point: Point) -> Probe:
        return self.probe({name: number(x) for name, x in point.items()})

    @cached_property
    def _points(self) -> list[Point]:
        """Samples that differ in what the comparison mentions, the shortest first."""
        region = self.region
        parts = list(self.comparison.difference.parts())
        is_costly = self.comparison.indices or any(part.body for part in parts)
        counts = _SAMPLES_WITH_SUMS if is_costly else _SAMPLES
        points = region.samples(counts[min(len(region.free), len(counts) - 1)] if self._free else None)
        if not points:
            witness = region.witness()
            points = [] if witness is None else [witness]
        if points and any(part.op in ("floor", "ceil") for part in parts):
            for name in region.domain.integers.intersection(self._free[:1]):
                line = region.line(points[0], name)
                points += filter(None, (line.at(points[0][name] + k) for k in range(_JAGGED_WINDOW)))
        if self._large is not None:
            points = [point for point in points if self._is_moderate(point)] or points[:1]
        distinct: dict[tuple[Fraction, ...], Point] = {}
        for point in points:
            distinct.setdefault(tuple(point[name] for name in self._free), point)
        return list(distinct.values())

    def _is_moderate(self, point: Point) -> bool:
        """An extreme value of another variable may need a larger one of `eventually` than any that is tried."""
        return all(
            length({name: point[name]}) <= _MODERATE_BITS or self._is_added(name) for name in self._free
        )

    def _is_added(self, name: str) -> bool:
        """Whether a variable is only a summand, as the tolerance of `~` is."""
        terms = [term for term in summands(self.comparison.difference) if name in term.variables]
        return terms in ([variable(name)], [-variable(name)])

    def first(self, values: Point) -> list[Probe]:
        """Probes to begin with: at the shortest point, and for a family also at a late index."""
        points = self._points[:1]
        for point, index in product(points[:1], self.comparison.indices if not self._is_guard else ()):
            late = self.region.line(point, index.name).at(point[index.name] + _LATE_INDEX)
            points += [] if late is None else [late]
        return [self._sampled(point, values) for point in points]

    def _sampled(self, point: Point, values: Point) -> Probe:
        if self._large is None:
            return self.at(point)
        others = {name: number(x) for name, x in point.items()}
        is_costly = count_of(self.comparison.difference, ("factorial", "binomial")) > 0
        row = _LARGE_FOR_COUNTS if is_costly else _LARGE_VALUES
        probes = [self.probe(others | {self._large: x}) for x in row]
        fallback = self.probe(others | {self._large: _LARGE_FOR_COUNTS[0]})
        return next((probe for probe in probes if probe.distance(values) < inf), fallback)

    def worst(self, values: Point, count: int) -> list[Probe]:
        """Of the samples, those with the least room."""
        probes = [self._sampled(point, values) for point in self._points]
        distances = {probe: probe.distance(values) for probe in probes}
        return sorted((probe for probe in probes if distances[probe] < FAR), key=distances.__getitem__)[
            :count
        ]

    def worsened(self, probe: Probe, values: Point) -> Probe:
        """A probe nearby with no more room, from a search along each variable in turn."""
        for name in self._free if self._large is None and not probe.has_tower else ():
            for follower in self.region.followers(name):
                line = self.region.line(probe.point, name, follower)
                probe = self._along(line, probe, values)
                if probe.has_tower:
                    return probe
        return probe

    def _along(self, line: Line, start: Probe, values: Point) -> Probe:
        known: dict[Fraction, float] = {}

        def distance(x: Fraction) -> float:
            if x not in known:
                point = line.at(x)
                known[x] = inf if point is None else self.at(point).distance(values)
            return known[x]

        here = start.point[line.name]
        row = sorted({here, *(x for x in self.region.row(line.name) if length({"": x}) <= _LONGEST_BITS)})
        place = _walked(row, row.index(here), distance)
        best = row[place]
        if -inf < distance(best) < inf:
            low = row[max(place - 1, 0)]
            high = row[min(place + 1, len(row) - 1)]
            best = _bottom(line, distance, low, best, high)
        point = line.at(best)
        if point is None or distance(best) >= start.distance(values) + _ROUNDING:
            return start
        probe = self.at(point)
        is_at_an_end = place in (0, len(row) - 1) and best == row[place]
        return self._in_the_limit(probe, line.name, values, upward=place > 0) if is_at_an_end else probe

    def _in_the_limit(self, probe: Probe, name: str, values: Point, *, upward: bool) -> Probe:
        """Go on toward an end that the range lacks. A margin may approach its limit as slowly as 1/log n."""
        distance = probe.distance(values)
        for tower in self._towers(name, upward=upward):
            further = self.probe({**probe.instance.values, name: tower})
            if not _is_lower(further.distance(values), distance):
                break
            probe = further
            distance = further.distance(values)
        return probe

    def _towers(self, name: str, *, upward: bool) -> Iterator[Expr]:
        domain = self.region.domain
        span = domain.box[name]
        if any(name in fact.variables and len(fact.variables) > 1 for fact in domain.facts):
            return
        for exponent in _TOWER_EXPONENTS:
            if upward and span.high == inf:
                yield number(10) ** exponent
            elif not upward and span.low == 0 and span.low_open:
                yield number(10) ** -exponent


def _is_lower(new: float, old: float) -> bool:
    """Whether a step downhill is worth taking. Digits matter only near 0."""
    return new < old if old == inf else new < old - max(_SETTLED, _SETTLED_SHARE * abs(old))


def _walked(row: list[Fraction], place: int, distance: Callable[[Fraction], float]) -> int:
    """Go downhill through a row of values."""
    for way in (1, -1):
        while 0 <= place + way < len(row) and _is_lower(distance(row[place + way]), distance(row[place])):
            place += way
    return place


def _bottom(
    line: Line, distance: Callable[[Fraction], float], low: Fraction, best: Fraction, high: Fraction
) -> Fraction:
    """The lowest value between two others, or a short one that is as low."""
    if (
        min(abs(distance(end) - distance(best)) for end in (low, high) if end != best or low == high)
        < _SETTLED
    ):
        return best

    def read(x: Fraction) -> Reading:
        return Reading(1, libmp.from_float(distance(x)))

    sections = _ROUGH_SECTIONS if abs(distance(best)) > _AMPLE else _FINE_SECTIONS
    bottom = minimum(line, read, low, best, high, sections=sections)
    shorter = [] if bottom == best else line.shorter(bottom)[:4]
    return next((x for x in shorter if distance(x) <= distance(bottom) + _ROUNDING), bottom)
