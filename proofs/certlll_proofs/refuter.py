"""The search for points: one that meets the assumptions, and one that refutes a claim.

It looks at boundaries and at huge values, then descends from the tightest samples. The checker has the last word.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import holds_at, value_at

from . import numeric
from .forms import TooComplex, form
from .numeric import Point

_HUGE = [*(m * 10**k for k in range(31) for m in (1, 3)), *(10**k for k in (35, 50, 70, 100, 200, 400, 1000))]
_FAILS = -2.0


def _length(point: Point) -> int:
    return sum(abs(x.numerator).bit_length() + x.denominator.bit_length() + (x < 0) for x in point.values())


class Refuter:
    def __init__(
        self,
        domain: Domain,
        assumptions: Sequence[Comparison],
        conclusions: Sequence[Comparison],
        tick: Callable[[], None],
    ) -> None:
        self._domain, self._assumptions, self._conclusions, self._tick = (
            domain,
            assumptions,
            conclusions,
            tick,
        )
        self._names = list(domain.box)

    def _decide(self, comparisons: Sequence[Comparison], point: Point) -> Iterator[bool | None]:
        for comparison in comparisons:
            try:
                yield holds_at(comparison, point, Deadline(2))
            except (Rejected, Undecided):
                yield None

    def _is_admissible(self, point: Point) -> bool:
        self._tick()
        inside = all(numeric.contains(self._domain.box[name], x) for name, x in point.items())
        return inside and numeric.meets(self._domain.facts, point)

    def slack(self, point: Point) -> numeric.Real:
        """The least relative room of the comparisons, from -1 to 1; below that where one is undefined."""
        self._tick()
        try:
            values = numeric.evaluate(
                [x for one in self._conclusions for x in (one.difference, one.large, one.small)], point
            )
        except numeric.Undefined:
            return _FAILS
        except numeric.TooLarge:
            return 1.0
        rooms = [
            gap and gap / (abs(large) + abs(small))
            for gap, large, small in zip(*[iter(values)] * 3, strict=True)
        ]
        return min(
            -abs(room) if one.relation == "==" else room
            for one, room in zip(self._conclusions, rooms, strict=True)
        )

    def _confirmed(self, points: Iterable[Point]) -> Point | None:
        """The first at which the checker's arithmetic refutes the claim."""
        strict = any(one.relation == ">" for one in self._conclusions)
        suspects = (point for point in points if (slack := self.slack(point)) < 0 or (strict and slack == 0))
        for point in islice(suspects, 12):
            if all(self._decide(self._assumptions, point)) and False in self._decide(
                self._conclusions, point
            ):
                return point
        return None

    def _on_boundaries(self, points: Sequence[Point]) -> Iterator[Point]:
        """Move along each axis to where a fact stops holding."""
        for point in points if self._domain.facts else ():
            for name in self._names:
                row = numeric.axis(self._domain.box[name], name in self._domain.integers)
                for outside in (row[0], row[-1]):
                    if not self._is_admissible(point | {name: outside}):
                        yield from self._edge(point, name, outside)

    def _edge(self, point: Point, name: str, outside: Fraction) -> Iterator[Point]:
        inside = point[name]
        for _ in range(60):
            if (middle := self._between(name, min(inside, outside), max(inside, outside))) is None:
                break
            inside, outside = (
                (middle, outside) if self._is_admissible(point | {name: middle}) else (inside, middle)
            )
            if abs(inside - outside) < abs(inside) / 10**7:
                break
        yield from filter(
            self._is_admissible, (point | {name: x} for x in (inside.limit_denominator(1000), inside))
        )

    def _between(
        self, name: str, low: Fraction, high: Fraction, share: Fraction = Fraction(1, 2)
    ) -> Fraction | None:
        middle = numeric.between(low, high, share) if low < high else low
        middle = Fraction(round(middle)) if name in self._domain.integers else middle
        return middle if low < middle < high else None

    def _equalities_met(self) -> Iterator[Point]:
        """Samples never hit an equation, so solve each for one of its variables."""
        equations = [fact for fact, known in self._domain.facts.items() if known.exact == 0]
        for point in (
            numeric.samples(Domain(self._domain.box, self._domain.integers), self._names, 60)
            if equations
            else ()
        ):
            for fact in equations:
                for part in (part for part in fact.parts() if part.op == "var"):
                    with suppress(TooComplex, ArithmeticError, Rejected, Undecided):
                        root = form(fact).root(part)
                        solved = root and value_at(root, point, Deadline(2))
                        if (
                            isinstance(solved, Expr)
                            and solved.op == "num"
                            and (solved.is_whole_number or part.name not in self._domain.integers)
                        ):
                            point = point | {part.name: solved.value}
                            break
            if self._is_admissible(point):
                yield point

    def points(self, count: int = 80) -> list[Point]:
        found = numeric.samples(self._domain, self._names, count)
        return sorted(filter(self._is_admissible, found) if found else self._equalities_met(), key=_length)

    def witness(self) -> Point | None:
        """A point at which the assumptions hold."""
        for points in (self.points, lambda: self.points(3000), self.far_and_dense):
            for point in islice(points(), 10):
                if all(self._decide(self._assumptions, point)):
                    return point
        return None

    def far_and_dense(self) -> Iterator[Point]:
        """Vary one variable at a time, through its first integers and many scales."""
        for base in (
            self.points() or numeric.samples(Domain(self._domain.box, self._domain.integers), self._names, 1)
        )[:2]:
            for name in self._names:
                values = self._domain.box[name]
                for end, sign in ((values.low, 1), (values.high, -1)):
                    start = end if isinstance(end, Fraction) else Fraction(0)
                    if name in self._domain.integers:
                        offsets = [*map(Fraction, range(130)), *map(Fraction, _HUGE)]
                    else:
                        offsets = [
                            *(Fraction(k, 16) for k in range(130)),
                            *map(Fraction, _HUGE),
                            *(Fraction(1, k) for k in _HUGE[::3]),
                        ]
                    sign *= 1 if isinstance(end, Fraction) else -1
                    yield from filter(
                        self._is_admissible, (base | {name: start + sign * offset} for offset in offsets)
                    )
            if len(self._names) == 1:
                return

    def _descend(self, point: Point) -> Iterator[Point]:
        """Ternary search along each axis, between the neighboring samples."""

        def slack(name: str, x: Fraction) -> numeric.Real:
            return self.slack(point | {name: x}) if self._is_admissible(point | {name: x}) else 2.0

        for name in self._names * (1 if len(self._names) == 1 else 3):
            row = numeric.axis(self._domain.box[name], name in self._domain.integers)
            low = max((x for x in row if x < point[name]), default=point[name])
            high = min((x for x in row if x > point[name]), default=point[name])
            best = self.slack(point), point[name]
            for _ in range(45 if len(self._names) == 1 else 14):
                inner = [self._between(name, low, high, Fraction(share, 16)) for share in (7, 9)]
                if inner[0] is None or inner[1] is None or inner[0] == inner[1]:
                    near = [x for x in (low + 1, low + 2, low + 3, *inner) if x is not None and x < high]
                    best = min([best, *((slack(name, x), x) for x in near)])
                    break
                first, second = (slack(name, inner[0]), inner[0]), (slack(name, inner[1]), inner[1])
                best = min(best, first, second)
                low, high = (low, second[1]) if first < second else (first[1], high)
            point = point | {name: best[1]}
        rounded = (
            {name: x.limit_denominator(limit) for name, x in point.items()} for limit in (10, 1000, 10**6)
        )
        yield from filter(self._is_admissible, [*rounded, point])

    def quickly(self) -> Point | None:
        points = self.points()
        return self._confirmed(points) or self._confirmed(self._on_boundaries(points[:4]))

    def thoroughly(self) -> Point | None:
        points = self.points(80 if len(self._names) == 1 else 400)
        if len(self._names) == 1:
            points.sort(key=lambda point: point[self._names[0]])
            slacks = [2.0, *map(self.slack, points), 2.0]
            dips = (point for k, point in enumerate(points) if slacks[k] >= slacks[k + 1] < slacks[k + 2])
            starts = list(islice(dips, 6))
        else:
            moderate = [
                point
                for point in points
                if all(abs(x) < 1000 and not 0 < abs(x) < Fraction(1, 1000) for x in point.values())
            ]
            starts = sorted(moderate, key=self.slack)[:3] + sorted(points, key=self.slack)[:2]
        searches = (
            lambda: points,
            lambda: (found for start in starts for found in self._descend(start)),
            self.far_and_dense,
            lambda: self._on_boundaries(points[:: max(1, len(points) // 25)]),
        )
        return next((found for search in searches if (found := self._confirmed(search())) is not None), None)
