"""The points that meet a claim's assumptions, and the lines that run through them and along their boundary."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice, pairwise

from mpmath import libmp

from certlll_checkers import limits
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.interval import NOT_NEGATIVE
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import value_at

from .engine import Engine
from .lines import Line, minimum, whole_beside, zero_of
from .margins import Measure, length, verdict
from .numeric import Point
from .scales import axis, contains, log2
from .solving import Inequality, Root

_TOO_LONG = 10**limits.DIGITS
_LONGEST_BITS = _TOO_LONG.bit_length()
_FAR_EXPONENTS = (5, 7, 8, 12, 20, 25, 40, 60, 100, 200, 400, 1000, 2000, limits.DIGITS - 1)
_NEAR_EXPONENTS = (3, 4, 8, 20, 50, 200, 1000)
_BOUND_BITS = 48
"""A real is put this close to a bound that it may not, or cannot, equal."""
_SHORT_DENOMINATOR = 10**6
_WITNESSES_TRIED = 10
_STARTS_OUTSIDE = 24
"""How many points of the box are moved into the region when no sample lies in it."""

Follower = tuple[Inequality, str]
"""A constraint, and the variable that is kept on its boundary."""


class Region:
    def __init__(self, engine: Engine, domain: Domain, assumptions: Sequence[Comparison]) -> None:
        self.engine = engine
        self.domain = domain
        self.free = [name for name, values in domain.box.items() if values.exact is None]
        self._assumptions = assumptions
        self._half_domains: dict[str, Domain] = {}
        self._names = frozenset(domain.box)
        engine.sampler.stated.update(domain.facts)
        self._constraints = {
            one: Measure(engine, one.expr) for one in engine.sampler.constraints(domain, self._names)
        }

    def samples(self, count: int | None = None) -> list[Point]:
        """The shortest first."""
        found = self.engine.sampler.samples(self.domain, self._names, count)
        return sorted(({name: one.point[name] for name in self.domain.box} for one in found), key=length)

    def is_confirmed(self, point: Point) -> bool:
        """Whether the checker can read the point, and agrees that it meets the assumptions."""
        fits = all(max(abs(x.numerator), x.denominator) < _TOO_LONG for x in point.values())
        return fits and all(verdict(self.engine, one, point) for one in self._assumptions)

    def witness(self) -> Point | None:
        """A point at which the checker finds the assumptions true."""
        points = chain(self.samples()[:_WITNESSES_TRIED], islice(self.hidden_points(), _WITNESSES_TRIED))
        return next(filter(self.is_confirmed, points), None)

    def hidden_points(self) -> Iterator[Point]:
        """Points that sampling misses: on equations, far out, or in a narrow window."""
        box = Region(self.engine, Domain(self.domain.box, self.domain.integers), [])
        starts = box.samples()[:_STARTS_OUTSIDE]
        for start in starts:
            point = self._repaired(start, frozenset())
            if point is not None:
                yield point
        for start in starts[: 1 if len(self.free) == 1 else 3]:
            for name in self.free:
                line = self.line(start, name)
                values = [*self.row(name), *self._peaks(box.line(start, name))]
                yield from (point for point in map(line.at, values) if point is not None)

    def _peaks(self, line: Line) -> Iterator[Fraction]:
        """Where each constraint comes closest to holding, and where it starts or stops."""
        row = self.row(line.name)
        for one in self._constraints:
            read = partial(line.read, Measure(self.engine, -one.expr))
            readings = list(map(read, row))
            for index in range(1, len(row) - 1):
                before, here, after = readings[index - 1 : index + 2]
                if here.is_below(before) and here.is_below(after):
                    peak = minimum(line, read, *row[index - 1 : index + 2])
                    yield from [*line.shorter(peak), peak]
                if here.sign != before.sign:
                    for x in zero_of(line, one.expr, row[index - 1], row[index]):
                        yield from [*line.shorter(x), x]

    def row(self, name: str) -> list[Fraction]:
        """Increasing values of a variable, as large and as near to its ends as a certificate can write them."""
        values = self.domain.box[name]
        is_integer = name in self.domain.integers
        found = [Fraction(sign * 10**exponent) for exponent in _FAR_EXPONENTS for sign in (1, -1)]
        ends = [end for end in (values.low, Fraction(0), values.high) if isinstance(end, Fraction)]
        for end in [] if is_integer else ends:
            found += [end + Fraction(sign, 10**exponent) for exponent in _NEAR_EXPONENTS for sign in (1, -1)]
        return sorted({*axis(values, is_integer), *(x for x in found if contains(values, x))})

    def followers(self, name: str) -> list[Follower | None]:
        """The ways for other variables to move with this one. With None, they move only where they must."""
        tied = [one for one in self._constraints if name in one.expr.variables]
        others = [other for other in self.free if other != name]
        return [None, *((one, other) for one in tied for other in others if other in one.expr.variables)]

    def is_curve(self, follower: Follower, point: Point) -> bool:
        """Whether the constraint is a side of an equation that is solved for the variable, and not linearly."""
        constraint, name = follower
        is_equation = constraint.sign > 0 and self.domain.facts[constraint.fact].exact is not None
        root = self.root(constraint, name, point[name]) if is_equation else None
        return root is not None and not root.is_linear

    def line(self, base: Point, name: str, follower: Follower | None = None, *, fixed: str = "") -> Line:
        """The line through a point on which one variable moves. The variable `fixed` never gives way."""

        def placed(x: Fraction) -> Point | None:
            point = base | {name: x}
            if follower is None:
                return self._repaired(point, frozenset([name, fixed]))
            moved = self._onto(point, *follower)
            return None if moved is None else self._repaired(moved, frozenset([name, fixed, follower[1]]))

        return self._line(name, placed)

    def line_through(self, first: Point, second: Point) -> Line:
        """The straight line through two different points, as far as integers and short numbers allow."""
        moving = [name for name in self.free if first[name] != second[name]]
        leader = min(moving, key=lambda name: name not in self.domain.integers)

        def placed(x: Fraction) -> Point | None:
            share = (x - first[leader]) / (second[leader] - first[leader])
            point = first | {leader: x}
            for name in moving:
                if name != leader:
                    value = first[name] + share * (second[name] - first[name])
                    is_integer = name in self.domain.integers
                    unit = Fraction(1) if is_integer else Fraction(2) ** (log2(value) - _BOUND_BITS)
                    point[name] = round(value / unit) * unit
            is_in_box = all(contains(self.domain.box[name], point[name]) for name in moving)
            return (
                self._repaired(point, frozenset(point).difference(moving) | {leader}) if is_in_box else None
            )

        return self._line(leader, placed)

    def _line(self, name: str, placed: Callable[[Fraction], Point | None]) -> Line:
        known: dict[tuple[int, int], Point | None] = {}

        def at(x: Fraction) -> Point | None:
            key = x.as_integer_ratio()
            if key not in known:
                self.engine.budget.spend(1)
                known[key] = placed(x) if contains(self.domain.box[name], x) else None
            return known[key]

        return Line(self.engine, name, name in self.domain.integers, at)

    def _meets(self, point: Point, constraint: Inequality) -> bool:
        sign = self._constraints[constraint].at(point).sign
        return sign == 1 or (sign == 0 and not constraint.is_strict)

    def _repaired(self, point: Point, settled: frozenset[str]) -> Point | None:
        """Meet each broken constraint by moving a variable that is not settled to its boundary."""
        broken = next((one for one in self._constraints if not self._meets(point, one)), None)
        if broken is None:
            return point
        movable = [name for name in self.free if name in broken.expr.variables and name not in settled]
        for name in sorted(movable, key=lambda name: name in self.domain.integers)[:2]:
            moved = self._onto(point, broken, name)
            repaired = None if moved is None else self._repaired(moved, settled | {name})
            if repaired is not None:
                return repaired
        return None

    def _onto(self, point: Point, constraint: Inequality, name: str) -> Point | None:
        """Move a variable to the last value at which a constraint holds."""
        root = self.root(constraint, name, point[name])
        if root is None:
            x = self._searched_bound(point, constraint, name)
        else:
            side = Measure(self.engine, root.slope).at(point).sign
            x = self._solved_bound(point, constraint, name, root.value, side) if side else None
        return point | {name: x} if x is not None and contains(self.domain.box[name], x) else None

    def root(self, constraint: Inequality, name: str, near: Fraction) -> Root | None:
        """Where a constraint is tight. Of the two roots of an even power, that with the sign of `near`."""
        sampler = self.engine.sampler
        root = sampler.root(self.domain, constraint.expr, name)
        if root is not None or self.domain.box[name].satisfies(">="):
            return root
        if name not in self._half_domains:
            self._half_domains[name] = self.domain.with_range(name, NOT_NEGATIVE)
        half = self._half_domains[name]
        if near >= 0:
            return sampler.root(half, constraint.expr, name)
        root = sampler.root(half, constraint.expr.replaced({variable(name): -variable(name)}), name)
        return None if root is None else Root(-root.value, -root.slope, root.is_linear)

    def _solved_bound(
        self, point: Point, constraint: Inequality, name: str, bound: Expr, side: int
    ) -> Fraction | None:
        """The value next to a bound, above it (side 1) or below it (side -1)."""
        with suppress(Rejected, Undecided):
            if self.domain.facts[constraint.fact].exact is not None:
                exact = value_at(bound, point, self.engine.budget)
                if not isinstance(exact, Expr) or exact.op != "num":
                    return None
                return exact.value if exact.is_whole_number or name not in self.domain.integers else None
            value = Measure(self.engine, bound).sample(point, in_full=True).value(bound)
            if value is None or (value.sign and abs(value.size) > _LONGEST_BITS):
                return None
            x = Fraction(*map(int, libmp.to_rational(value.number))) if value.sign else Fraction(0)
            short = x.limit_denominator(_SHORT_DENOMINATOR)
            is_short = abs(short - x) * 2 ** (2 * _BOUND_BITS - 8) <= min(abs(x), 1)
            if name in self.domain.integers:
                return whole_beside(short if is_short else x, side, strictly=constraint.is_strict)
            if is_short and not constraint.is_strict:
                return short
            unit = Fraction(2) ** (log2(x) - _BOUND_BITS)
            return (round(x / unit) + side) * unit
        return None

    def _searched_bound(self, point: Point, constraint: Inequality, name: str) -> Fraction | None:
        """For a constraint that cannot be solved: the boundary that is nearest to the point, by bisection."""
        is_integer = name in self.domain.integers
        line = Line(self.engine, name, is_integer, lambda x: point | {name: x})
        row = sorted({point[name], *axis(self.domain.box[name], is_integer)})
        here = row.index(point[name])
        for _, pair in sorted(enumerate(pairwise(row)), key=lambda entry: abs(entry[0] - here)):
            inside = [x for x in pair if self._meets(point | {name: x}, constraint)]
            if len(inside) == 1:
                outside = pair[0] if inside[0] == pair[1] else pair[1]
                return self._last_inside(line, constraint, inside[0], outside)
        return None

    def _last_inside(
        self, line: Line, constraint: Inequality, inside: Fraction, outside: Fraction
    ) -> Fraction:
        """The boundary itself if it is allowed and short, and otherwise a value next to it."""
        if constraint.is_strict:
            return zero_of(line, constraint.expr, inside, outside)[0]
        _, last = zero_of(line, constraint.expr, outside, inside)
        measure = self._constraints[constraint]
        return next((x for x in line.shorter(last) if line.read(measure, x).sign == 0), last)
