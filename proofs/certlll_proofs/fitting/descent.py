"""Constants that do best at a fixed list of probes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import inf

from certlll_checkers.symbolic.interval import Interval

from ..budget import Budget
from ..numeric import Point, Undefined, Unknown
from . import minimax
from .minimax import Vector
from .probes import FAR, REALS, Probe, Real, fraction, real, unit_of

TIGHT = 1e-12
"""A distance within this of 0 counts as 0."""
_RUNS = 6
"""Each measures the probes' scales anew."""
_ITERATIONS = 40
_FINE = 1e-15
_COARSE = 1e-4
"""What a step must promise: where digits matter, and where only room does."""
_AMPLE = 2e-3
"""With less room than this, or less missing, digits matter."""
_FIRST_PENALTY = 4.0
_PENALTY_GROWTH = 8
_WORST_VIOLATION = 0.5
"""A descent with too small a penalty is stopped here, before it runs away."""
_LARGEST_COORDINATE = 30.0
_LARGEST_DISTANCE = 1e9
_LINEAR_SHARE = Fraction(1, 4)
"""A constant of unknown sign moves on a logarithmic scale, except within this share of its size around 0."""
_SETTLED = 1e-2
"""A run that moves no coordinate further had the right scales."""
_COMPASS_STEPS = [Fraction(1, 2**k) for k in range(1, 14)]
_COMPASS_MOVES = 6
_BISECTIONS = 44


@dataclass(frozen=True)
class Objective:
    name: str
    sign: int
    """1 to minimize, and -1 to maximize."""


def room(probes: Sequence[Probe], values: Point) -> float:
    """The least distance. An equation that holds has no say."""
    distances = ((probe, probe.distance(values)) for probe in probes)
    return min([FAR, *(x for probe, x in distances if not probe.is_equation or x < -TIGHT)])


class Descent:
    def __init__(self, probes: Sequence[Probe], ranges: Mapping[str, Interval], budget: Budget) -> None:
        self._probes = probes
        self._ranges = ranges
        self._budget = budget

    def centered(self, values: Point, names: Sequence[str], enough: float) -> Point:
        """Move the named constants to where the least distance is largest, or is enough."""
        for _ in range(_RUNS if names else 0):
            run = _Run(self._probes, values, names, self._ranges)
            pieces = run.for_room(enough)
            end = minimax.minimize(
                pieces, run.origin, self._budget, iterations=_ITERATIONS, tolerance=_COARSE
            )
            if abs(max(pieces(end) or [0.0])) < _AMPLE or any(probe.is_equation for probe in self._probes):
                end = minimax.minimize(pieces, end, self._budget, iterations=_ITERATIONS, tolerance=_FINE)
            values = run.values(end)
            if max(map(abs, end)) < _SETTLED:
                break
        if any(probe.is_jagged for probe in self._probes):
            return self._by_compass(values, names, enough)
        return values

    def _by_compass(self, values: Point, names: Sequence[str], enough: float) -> Point:
        """Try ever shorter steps along each axis. This needs no slope, so it sees floors and ceilings."""
        best = room(self._probes, values)
        for step in _COMPASS_STEPS:
            for name, way in product(names, (1, -1)):
                for _ in range(_COMPASS_MOVES):
                    if best >= enough / 2:
                        return values
                    moved = values | {name: values[name] + way * step * unit_of(values[name])}
                    reached = room(self._probes, moved)
                    if reached <= best:
                        break
                    values = moved
                    best = reached
        return values

    def optimal(self, values: Point, names: Sequence[str], objective: Objective) -> Point:
        """Move the named constants to the best objective with which every probe holds, or nearly."""
        penalty = _FIRST_PENALTY
        for _ in range(_RUNS):
            run = _Run(self._probes, values, names, self._ranges)
            pieces = run.for_objective(names.index(objective.name), objective.sign, penalty)
            end = minimax.minimize(pieces, run.origin, self._budget, iterations=_ITERATIONS, tolerance=_FINE)
            values = run.values(end)
            if run.violation(end) > TIGHT:
                penalty *= _PENALTY_GROWTH
            elif max(map(abs, end)) < _SETTLED:
                break
        is_on_the_edge = abs(room(self._probes, values)) <= TIGHT
        if is_on_the_edge and not any(probe.is_jagged for probe in self._probes):
            return values
        return self._slid(values, objective)

    def _slid(self, values: Point, objective: Objective) -> Point:
        """Move the objective alone to the edge, by bisection."""
        start = values[objective.name]

        def holds(x: Fraction) -> bool:
            return all(_holds(probe, values | {objective.name: x}) for probe in self._probes)

        held = holds(start)
        way = -objective.sign if held else objective.sign
        others = (start + way * unit_of(start) * Fraction(2) ** k for k in range(-_BISECTIONS, 4, 4))
        other = next((x for x in others if holds(x) != held), None)
        if other is None:
            return values
        good, bad = (start, other) if held else (other, start)
        while abs(good - bad) * 2**_BISECTIONS > unit_of(start):
            middle = (good + bad) / 2
            if holds(middle):
                good = middle
            else:
                bad = middle
        return values | {objective.name: good}


def _holds(probe: Probe, values: Point) -> bool:
    try:
        return probe.is_equation or bool(probe.margin(values).level >= 0)
    except Undefined:
        return False
    except Unknown:
        return True


class _Run:
    """Coordinates around some values, in which the probes' distances are functions with slopes of about 1."""

    def __init__(
        self, probes: Sequence[Probe], start: Point, names: Sequence[str], ranges: Mapping[str, Interval]
    ) -> None:
        self.origin = [0.0] * len(names)
        self._start = start
        self._names = names
        self._ranges = ranges
        self._scales: dict[Probe, Real] = {}
        self._known: dict[tuple[float, ...], tuple[Vector, Vector] | None] = {}
        self._walls = {probe for probe in probes if probe.is_guard and probe.distance(start) > 0}
        for probe in probes:
            with suppress(Undefined, Unknown):
                scale = probe.scale(start, probe.margin(start, is_smooth=True), is_smooth=True)
                if scale is not None:
                    self._scales[probe] = scale

    def values(self, coordinates: Vector) -> Point:
        moved = {name: self._value(name, z) for name, z in zip(self._names, coordinates, strict=True) if z}
        return self._start | moved

    def _value(self, name: str, coordinate: float) -> Fraction:
        start = self._start[name]
        if self._ranges[name].low >= 0 and start > 0:
            return fraction(real(start) * REALS.exp(coordinate))
        width = real(unit_of(start) * _LINEAR_SHARE)
        return fraction(width * REALS.sinh(REALS.asinh(real(start) / width) + coordinate))

    def _distances(self, coordinates: Vector) -> tuple[Vector, Vector] | None:
        """Of the inequalities, and of the equations."""
        key = tuple(coordinates)
        if key not in self._known:
            self._known[key] = None
            with suppress(Undefined, Unknown):
                if all(abs(z) <= _LARGEST_COORDINATE for z in coordinates):
                    values = self.values(coordinates)
                    if not any(self._has_left_its_range(name, values[name]) for name in self._names):
                        self._known[key] = self._measured(values)
        return self._known[key]

    def _has_left_its_range(self, name: str, x: Fraction) -> bool:
        """Beyond an open end there is often a pole, behind which the claim only seems to hold."""
        span = self._ranges[name]
        return (span.low_open and x <= span.low < self._start[name]) or (
            span.high_open and self._start[name] < span.high <= x
        )

    def _measured(self, values: Point) -> tuple[Vector, Vector]:
        inequalities: Vector = []
        equations: Vector = []
        for probe, scale in self._scales.items():
            margin = probe.margin(values, is_smooth=True)
            if probe in self._walls and margin.level <= 0:
                raise Undefined
            distance = margin.level * FAR if margin.is_one_sided else margin.level / scale
            bounded = float(max(min(distance, _LARGEST_DISTANCE), -_LARGEST_DISTANCE))
            (equations if probe.is_equation else inequalities).append(bounded)
        return inequalities, equations

    def violation(self, coordinates: Vector) -> float:
        distances = self._distances(coordinates)
        return inf if distances is None else max(_violations(*distances))

    def for_room(self, enough: float) -> minimax.Pieces:
        """The least distance of an inequality, negated, plus a penalty on the equations."""

        def pieces(coordinates: Vector) -> Vector | None:
            distances = self._distances(coordinates)
            if distances is None:
                return None
            inequalities, equations = distances
            penalties = [_FIRST_PENALTY * _PENALTY_GROWTH * x for x in _violations([], equations)]
            return [penalty - x for x in (enough, *inequalities) for penalty in penalties]

        return pieces

    def for_objective(self, axis: int, sign: int, penalty: float) -> minimax.Pieces:
        """The objective's coordinate, plus a penalty on the worst violation."""
        allowed = self.violation(self.origin) + _WORST_VIOLATION

        def pieces(coordinates: Vector) -> Vector | None:
            distances = self._distances(coordinates)
            if distances is None or self.violation(coordinates) > allowed:
                return None
            return [sign * coordinates[axis] + penalty * x for x in _violations(*distances)]

        return pieces


def _violations(inequalities: Vector, equations: Vector) -> Vector:
    return [0.0, *(-x for x in inequalities), *equations, *(-x for x in equations)]
