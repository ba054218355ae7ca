"""The search for a counterexample: at samples, and then down the margin along lines. The checker has the last word."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise, zip_longest

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.parser import Comparison

from .lines import Line, crossing, jumps, minimum, zero_of
from .margins import Condition, Disproof, Measure, Reading, length
from .numeric import Point
from .region import Follower, Region
from .scales import axis, contains

_CLEAR_SUSPECTS = 6
_UNCLEAR_SUSPECTS = 3
"""Of each batch of ties and of values out of a sample's reach, so many go to the checker, which is slow."""
_UNCLEAR_BITS = 64
"""At a longer point, a tie is nearly always an accident of rounding."""
_LONG_BITS = 256
"""A longer value is tried, but no minimum is sought around it."""
_MORE_SAMPLES = 400
"""For a second set of starts, when the descents from the first have found nothing."""
_MODERATE_BITS = 12
"""Of each variable of a preferred start. Margins that vanish far out would otherwise draw every descent there."""
_STARTS = 3
_PASSES = 4
"""Of a descent through its lines. The second is the first that can follow a valley."""
_DIPS = 4
"""So many local minima of a line are examined."""
_WINDOW = 130
"""So many values in a row are tried at the start of a range, and around a dip of a jagged margin."""
_LONG_WINDOW = 3000
"""The last resort with one variable: so many values in a row from the start of its range."""
_REAL_GRID = 16
"""Values in a row are spaced this finely in each unit, for a real."""
_JUMPS = 6
"""Of each floor or ceiling, on each side of a dip."""
_EDGE_BISECTIONS = 48
_CURVE_DENOMINATOR = 30


def is_evident(domain: Domain, comparison: Comparison) -> bool:
    with suppress(Rejected, Undecided):
        is_defined = not any(domain.conditions(comparison.difference))
        return is_defined and domain.holds(comparison.difference, comparison.relation)
    return False


def _critical_parts(expr: Expr) -> list[Expr]:
    """Where one of these is 0, the expression may be undefined, or have a corner."""
    found = [part.args[0] for part in expr.parts() if part.op in ("log", "abs")]
    for part in expr.parts():
        if part.op == "pow" and not (part.args[1].is_whole_number and part.args[1].value > 0):
            found.append(part.args[0])
    return [part for part in dict.fromkeys(found) if part.variables and part.op != "var"]


class Refuter:
    def __init__(
        self, region: Region, conclusions: Sequence[Comparison], disprove: Disproof | None = None
    ) -> None:
        self.region = region
        self._engine = region.engine
        self._is_single = len(region.free) == 1
        self.conditions = [
            Condition(self._engine, one, index, disprove)
            for index, one in enumerate(conclusions)
            if not is_evident(region.domain, one)
        ]
        self.tightest: tuple[Reading, Condition, Point] | None = None
        """The least margin that was seen."""
        self.unconfirmed: Point | None = None
        """A point that looks like a counterexample, and at which the checker cannot decide the claim."""
        self._clear: list[tuple[Condition, Point]] = []
        self._ties: list[tuple[Condition, Point]] = []
        self._unknown: list[tuple[Condition, Point]] = []
        self._readable: set[Condition] = set()
        """Where a sample has shown one of these, its points without a value are not worth the checker's time."""
        self._asked: set[tuple[object, ...]] = set()
        self._search = self._whole_search()

    def quickly(self) -> Point | None:
        """A counterexample among the samples."""
        for point in self.region.samples() if self.conditions else ():
            for condition in self.conditions:
                self._look(condition, point)
            found = self._confirmed() if self._clear and self.unconfirmed is None else None
            if found is not None:
                return found
        return self._confirmed()

    def looks_false(self) -> bool:
        """Whether a sample goes against the claim. The checker is not asked."""
        points = self.region.samples()
        return any(one.is_violated(one.at(point)) for point in points for one in self.conditions)

    def thoroughly(self, steps: float) -> Point | None:
        """Search for about so many steps. The next call goes on from there."""
        last_step = self._engine.budget.used + steps
        for _ in self._search:
            found = self._confirmed()
            if found is not None or self._engine.budget.used > last_step:
                return found
        return None

    def violated(self, point: Point) -> Condition | None:
        """A conclusion that the checker finds false at a point, if it also finds the assumptions true."""
        suspects = (one for one in self.conditions if one.fails_at(point))
        found = next((one for one in suspects if one.holds_at(point) is False), None)
        return found if found is not None and self.region.is_confirmed(point) else None

    def beside(self, point: Point, fixed: str) -> Point | None:
        """A counterexample near a point, with the same value of one variable."""
        for condition in self.conditions:
            for _ in self._descent(condition, point, fixed):
                found = self._confirmed()
                if found is not None:
                    return found
        return None

    def shortest(self, point: Point) -> Point:
        """A counterexample with small integers and short reals, from any other."""
        condition = self.violated(point)
        if condition is None:
            return point
        for name in self.region.free:
            for follower in self.region.followers(name):
                line = self.region.line(point, name, follower)
                shorter = (line.at(x) for x in self._shorter_values(condition, line, point[name]))
                better = (one for one in shorter if one is not None and length(one) <= length(point))
                point = next((one for one in better if one == point or self.violated(one)), point)
        return point

    def _shorter_values(self, condition: Condition, line: Line, x: Fraction) -> Iterator[Fraction]:
        """Values at which the condition seems to fail too, the best first."""

        def fails(value: Fraction) -> bool:
            return condition.is_violated(line.read(condition, value))

        if not line.is_integer:
            values = sorted([*line.shorter(x), *self.region.row(line.name)], key=_bits)
            yield from filter(fails, (value for value in values if _bits(value) < _bits(x)))
            return
        nearest = min(axis(self.region.domain.box[line.name], True), key=abs)
        way = 1 if x > nearest else -1
        first_values = (nearest + way * count for count in range(min(_WINDOW, int(abs(x - nearest)))))
        yield from islice(filter(fails, first_values), 1)
        if abs(x - nearest) > _WINDOW and fails(x):
            yield crossing(line, condition, (x, nearest), fails)[0]

    def _look(self, condition: Condition, point: Point | None) -> Reading:
        """Read the margin, and note the point if it may be a counterexample."""
        if point is None:
            return Reading(None)
        reading = condition.at(point)
        is_short = length(point) <= _UNCLEAR_BITS * max(len(point), 1)
        is_tie = reading.sign == 0 and (condition.comparison.relation == ">" or not point)
        if condition.is_violated(reading):
            self._clear.append((condition, point))
        elif is_short and is_tie:
            self._ties.append((condition, point))
        elif reading.sign is None:
            self._unknown.append((condition, point))
        else:
            self._readable.add(condition)
        is_known = reading.sign == 1 or (reading.sign == 0 and is_short)
        is_tighter = is_known and (self.tightest is None or reading.is_below(self.tightest[0]))
        if is_tighter and condition.sample(point).value(condition.expr) is not None:
            self.tightest = reading, condition, point
        return reading

    def _confirmed(self) -> Point | None:
        """The shortest of the noted points that the checker accepts as a counterexample."""
        clear = self._new(self._clear, _CLEAR_SUSPECTS)
        self._unknown = [suspect for suspect in self._unknown if suspect[0] not in self._readable]
        unclear = self._new(self._ties, _UNCLEAR_SUSPECTS) + self._new(self._unknown, _UNCLEAR_SUSPECTS)
        for condition, point in sorted(clear + unclear, key=lambda suspect: length(suspect[1])):
            holds = condition.holds_at(point)
            if holds is False and self.region.is_confirmed(point):
                return point
            if holds is None and self.unconfirmed is None and condition.is_violated(condition.at(point)):
                self.unconfirmed = point
        return None

    def _new(self, suspects: list[tuple[Condition, Point]], most: int) -> list[tuple[Condition, Point]]:
        """Empty a list, and return its shortest points that the checker has not seen."""
        chosen: list[tuple[Condition, Point]] = []
        for condition, point in sorted(suspects, key=lambda suspect: length(suspect[1])):
            key = condition.index, *point.values()
            if key not in self._asked and len(chosen) < most:
                self._asked.add(key)
                chosen.append((condition, point))
        suspects.clear()
        return chosen

    def _whole_search(self) -> Iterator[None]:
        """Each conclusion has its turn. Like every search below, it pauses where the noted points are checked."""
        searches = [self._search_of(condition) for condition in self.conditions if self.region.free]
        for _ in zip_longest(*searches):
            yield

    def _search_of(self, condition: Condition) -> Iterator[None]:
        points = self.region.samples() or list(islice(self.region.hidden_points(), _STARTS))
        if self._is_single and points:
            line = self.region.line(points[0], self.region.free[0])
            yield from self._along(condition, line, points[0][line.name], [], widely=True)
            yield from self._first_values(condition, line, _LONG_WINDOW)
            return
        for point in points[:1]:
            yield from self._on_curves(condition, point)
        for start in self._starts(condition, points):
            yield from self._descent(condition, start)
        for point in points[:1]:
            yield from self._extremes(condition, point)
        points = self.region.samples(_MORE_SAMPLES)
        starts = self._starts(condition, points)
        yield
        for start in starts:
            yield from self._descent(condition, start)

    def _on_curves(self, condition: Condition, point: Point) -> Iterator[None]:
        """An equation that is not linear has few rational points, and the short ones are found by trial."""
        for name, follower in self._directions(""):
            is_real = name not in self.region.domain.integers
            if is_real and follower is not None and self.region.is_curve(follower, point):
                line = self.region.line(point, name, follower)
                for denominator in range(1, _CURVE_DENOMINATOR + 1):
                    for numerator in range(-2 * denominator, 2 * denominator + 1):
                        self._look(condition, line.at(Fraction(numerator, denominator)))
                    yield

    def _extremes(self, condition: Condition, point: Point) -> Iterator[None]:
        """The values that are too long, and so too slow, for a descent in several variables."""
        for name, follower in self._directions(""):
            line = self.region.line(point, name, follower)
            for x in self.region.row(name):
                if _bits(x) > _LONG_BITS:
                    self._look(condition, line.at(x))
            yield

    def _starts(self, condition: Condition, points: list[Point]) -> list[Point]:
        """The tightest points of moderate size, the shortest point, and the tightest of all."""
        ranked: list[tuple[Reading, Point]] = []
        for point in points:
            reading = self._look(condition, point)
            if reading.sign != 0:
                place = sum(not reading.is_below(other) for other, _ in ranked)
                ranked.insert(place, (reading, point))
        moderate = [point for _, point in ranked if length(point) <= _MODERATE_BITS * len(point)]
        starts = [*moderate[:1], *points[:1], *(point for _, point in ranked[:1]), *moderate[1:_STARTS]]
        return [start for index, start in enumerate(starts) if start not in starts[:index]]

    def _descent(self, condition: Condition, point: Point, fixed: str = "") -> Iterator[None]:
        """Move to the tightest dip on each line through the point in turn.

        That zigzags down a narrow valley, so each pass ends on the line through its own start and end.
        """
        for count in range(_PASSES):
            start = point
            for name, follower in self._directions(fixed):
                line = self.region.line(point, name, follower, fixed=fixed)
                dips = [point]
                yield from self._along(condition, line, point[name], dips, widely=count == 0)
                point = self._lowest(condition, dips)
            if point == start:
                return
            if count > 0:
                line = self.region.line_through(point, start)
                dips = [point]
                yield from self._along(condition, line, point[line.name], dips, widely=False)
                point = self._lowest(condition, dips)

    def _directions(self, fixed: str) -> list[tuple[str, Follower | None]]:
        """Each variable that may lead, with each that may follow it."""
        return [
            (name, follower)
            for name in self.region.free
            for follower in self.region.followers(name)
            if name != fixed and (follower is None or follower[1] != fixed)
        ]

    def _lowest(self, condition: Condition, points: list[Point]) -> Point:
        """A tie is no place to go on from: it is lost in rounding, or the claim is known to be sharp there."""
        best = points[0]
        for point in points[1:]:
            reading = condition.at(point)
            if reading.sign and (reading.is_below(condition.at(best)) or not condition.at(best).sign):
                best = point
        return best

    def _along(
        self, condition: Condition, line: Line, here: Fraction, dips: list[Point], *, widely: bool
    ) -> Iterator[None]:
        """Search one line, and add the points where the margin has a local minimum to `dips`.

        `widely` takes in the extreme scales, the first values, and the places where a term may be undefined.
        """

        def read(x: Fraction) -> Reading:
            return self._look(condition, line.at(x))

        values = self.region.domain.box[line.name]
        scales = self.region.row(line.name) if widely else axis(values, line.is_integer)
        if not self._is_single:
            scales = [x for x in scales if _bits(x) <= _LONG_BITS]
        row = self._with_edges(line, sorted({here, *scales}))
        readings = list(map(read, row))
        yield
        if widely:
            yield from self._first_values(condition, line, _WINDOW if self._is_single else _REAL_GRID)
        for low, middle, high in _dips(row, readings):
            bottom = minimum(line, read, low, middle, high)
            for x in [*line.shorter(bottom), bottom]:
                point = line.at(x)
                if point is not None and read(x).sign and length(point) <= _LONG_BITS * len(point):
                    dips.append(point)
            for x in self._around(condition, line, bottom, low, high):
                read(x)
            yield
        for critical in self._critical_values(condition, line, row) if widely else ():
            for x in [*line.shorter(critical), critical]:
                read(x)
        yield

    def _with_edges(self, line: Line, row: list[Fraction]) -> list[Fraction]:
        """The values of a row that have a point, and those at which the line enters or leaves the region."""
        kept = [x for x in row if line.at(x) is not None]
        for pair in pairwise(row):
            inside = [x for x in pair if line.at(x) is not None]
            if len(inside) == 1:
                outside = pair[0] if inside[0] == pair[1] else pair[1]
                edge = _edge(line, inside[0], outside)
                kept += [x for x in (*line.shorter(edge), edge) if line.at(x) is not None]
        return sorted(set(kept))

    def _first_values(self, condition: Condition, line: Line, count: int) -> Iterator[None]:
        """Evenly spaced values from each end of the range, or from 0."""
        values = self.region.domain.box[line.name]
        spacing = Fraction(1) if line.is_integer else Fraction(1, _REAL_GRID)
        origins = [end for end in (values.low, values.high) if isinstance(end, Fraction)] or [Fraction(0)]
        if len(origins) == 2 and not line.is_integer:
            spacing = (origins[1] - origins[0]) / count
            origins.pop()
        for index in range(count):
            for x in (origin + way * index * spacing for origin in origins for way in (1, -1)):
                if contains(values, x):
                    self._look(condition, line.at(x))
            if index % _WINDOW == _WINDOW - 1:
                yield
        yield

    def _around(
        self, condition: Condition, line: Line, bottom: Fraction, low: Fraction, high: Fraction
    ) -> Iterator[Fraction]:
        """A jagged margin has many minima near the one that was found."""
        if not condition.roundings or _bits(bottom) > _LONG_BITS:
            return
        if line.is_integer:
            reach = _WINDOW if self._is_single else _JUMPS
            yield from (bottom + offset for offset in range(-reach, reach))
        for rounding in condition.roundings:
            for end in (low, high):
                for x in jumps(line, rounding, bottom, end, _JUMPS if self._is_single else 1):
                    yield from [*line.shorter(x), x]

    def _critical_values(self, condition: Condition, line: Line, row: list[Fraction]) -> Iterator[Fraction]:
        """Where a denominator, the argument of a logarithm or the like is 0, or comes closest to it."""
        row = [x for x in row if _bits(x) <= _LONG_BITS]
        for part in _critical_parts(condition.expr):
            if line.name in part.variables and not self.region.domain.holds(part, "!="):
                read = partial(line.read, Measure(self._engine, part, is_relative=False))
                readings = list(map(read, row))
                for index in range(1, len(row)):
                    if {readings[index - 1].sign, readings[index].sign} == {1, -1}:
                        yield from zero_of(line, part, row[index - 1], row[index])
                yield from (minimum(line, read, *dip) for dip in _dips(row, readings))


def _bits(x: Fraction) -> int:
    return length({"x": x})


def _edge(line: Line, inside: Fraction, outside: Fraction) -> Fraction:
    """The last value with a point, by bisection."""
    for _ in range(_EDGE_BISECTIONS):
        middle = line.inside(inside, outside)
        if middle is None:
            break
        if line.at(middle) is None:
            outside = middle
        else:
            inside = middle
    return inside


def _dips(row: list[Fraction], readings: list[Reading]) -> list[tuple[Fraction, Fraction, Fraction]]:
    """The shortest values that read lower than their neighbors, each between these. An end has one neighbor."""
    found = []
    for index, reading in enumerate(readings):
        before = max(index - 1, 0)
        after = min(index + 1, len(row) - 1)
        falls = index == before or reading.is_below(readings[before])
        if reading.sign is not None and falls and not readings[after].is_below(reading):
            found.append((row[before], row[index], row[after]))
    moderate = [dip for dip in found if _bits(dip[1]) <= _LONG_BITS]
    return sorted(moderate, key=lambda dip: _bits(dip[1]))[:_DIPS]
