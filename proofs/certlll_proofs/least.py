"""The threshold of a claim with `least`: the last value at which it fails, or a proof that it never stops failing."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from certlll_checkers.errors import Rejected
from certlll_checkers.symbolic.expression import Expr, make, number

from .case import Case, Evidence, cited
from .lines import Line, crossing, jumps
from .margins import Condition
from .numeric import Point
from .prover import Prover
from .region import Follower
from .steps import encode

_WINDOW = 8
_JAGGED_WINDOW = 100
"""So many integers after a threshold are tried, if the claim has a floor or a ceiling."""
_JUMPS = 4
_MISSES = 3
"""The leaps over a jagged stretch double, until so many in a row find no failure."""
_MOST_CLIMBS = 60
_ROUNDS_FOR_FAILURE = 3


@dataclass(frozen=True)
class LastFailure:
    """The highest point that was found to fail, on a line on which the variable of `least` moves."""

    point: Point
    condition: Condition
    line: Line
    follower: Follower | None
    is_endless: bool
    """Whether the line was not seen to hold at any larger value."""

    @property
    def value(self) -> int:
        return int(self.point[self.line.name])


def far_failure(case: Case, name: str) -> Point | None:
    """A counterexample beyond the samples, the largest that a short scan finds."""
    for base in case.region.samples()[:1]:
        line = case.region.line(base, name)
        for point in map(line.at, reversed(case.region.row(name))):
            if point is not None and any(one.is_violated(one.at(point)) for one in case.refuter.conditions):
                if case.refuter.violated(point):
                    return point
    return None


def last_failure(case: Case, name: str, point: Point) -> LastFailure | None:
    """Follow a counterexample upward, as far as the claim keeps failing."""
    best = None
    for _ in range(_MOST_CLIMBS):
        for failure in _on_each_line(case, name, point):
            if best is None or failure.value > best.value:
                best = failure
        if best is None or best.is_endless or len(case.region.free) == 1:
            break
        above = best.line.at(Fraction(best.value + 1))
        later = None if above is None else case.refuter.beside(above, name)
        if later is None:
            break
        point = later
    return best


def _on_each_line(case: Case, name: str, point: Point) -> Iterator[LastFailure]:
    row = [point[name], *(x for x in case.region.row(name) if x > point[name])]
    for follower in case.region.followers(name):
        line = case.region.line(point, name, follower)
        for condition in case.refuter.conditions:
            found = _Climb(line, condition).last(row)
            reached = None if found is None else line.at(found[0])
            if found is not None and reached is not None:
                yield LastFailure(reached, condition, line, follower, is_endless=found[1])


@dataclass(frozen=True)
class _Climb:
    """The search for the last failure of one conclusion on one line."""

    line: Line
    condition: Condition

    def fails(self, x: Fraction) -> bool | None:
        point = self.line.at(x)
        return None if point is None else self.condition.fails_at(point)

    def last(self, row: list[Fraction]) -> tuple[Fraction, bool] | None:
        """The last failing value from the row's first on, and whether nothing above it was seen to hold."""
        clear = (x for x in reversed(row) if self.condition.is_violated(self.line.read(self.condition, x)))
        low = next(clear, None)
        if low is None and not self.fails(row[0]):
            return None
        low = row[0] if low is None else low
        for high in [x for x in row if x > low]:
            if not self.fails(high):
                last = self._threshold(low, high, row[-1])
                return last, self.fails(last + 1) is None
            low = high
        return low, True

    def _threshold(self, low: Fraction, high: Fraction, top: Fraction) -> Fraction:
        for _ in range(_MOST_CLIMBS):
            low, _ = crossing(self.line, self.condition, (low, high), lambda x: bool(self.fails(x)))
            later = self._later(low, top)
            if later is None:
                break
            low, high = later
        return low

    def _later(self, last: Fraction, top: Fraction) -> tuple[Fraction, Fraction] | None:
        """A failure beyond a threshold, and a value above that which holds."""
        found = None
        leap = Fraction(1)
        misses = 0
        while misses < (_MISSES if self.condition.roundings else 1) and last + leap <= top:
            tried = list(self._suspects(last + leap, top))
            failure = max(filter(self.fails, tried), default=None)
            if failure is None:
                misses += 1
            else:
                found = failure
                misses = 0
            leap = (
                2 * (max(tried) - last) if failure is not None or found is not None else max(tried) + 1 - last
            )
        if found is None:
            return None
        return found, min(last + leap, top)

    def _suspects(self, start: Fraction, top: Fraction) -> Iterator[Fraction]:
        """The next integers, and those at the next jumps of each floor and ceiling."""
        is_long = start > 2**500
        count = _JAGGED_WINDOW if self.condition.roundings and not is_long else _WINDOW
        yield from (start + offset for offset in range(count) if start + offset <= top)
        for rounding in self.condition.roundings:
            yield from jumps(
                self.line, rounding, start, min(16 * abs(start) + count, top), 1 if is_long else _JUMPS
            )


def endless_failure(prover: Prover, case: Case, failure: LastFailure) -> tuple[Point, Evidence] | None:
    """A counterexample, and the evidence that the claim fails at every larger value too."""
    name = failure.line.name
    values = _other_values(prover, case, failure)
    for start in _starts(case, failure):
        point = failure.line.at(start)
        if point is None or not case.refuter.violated(point):
            continue
        try:
            goals = case.statement.failure_goals(point[name], values, failure.condition.index)
        except Rejected:
            return None
        proof = prover.prove_all(goals, _ROUNDS_FOR_FAILURE) if all(map(prover.plausible, goals)) else None
        if proof is not None:
            onward = {"values": encode(values), "conclusion": failure.condition.index, "proof": proof}
            return point, {"point": point, "onward": onward, **cited(proof)}
    return None


def _starts(case: Case, failure: LastFailure) -> list[Fraction]:
    """The value at which the last run of failures begins, and a later one from which a proof may be easier."""
    climb = _Climb(failure.line, failure.condition)
    row = [x for x in case.region.row(failure.line.name) if x < failure.value]
    first = Fraction(failure.value)
    for x in reversed(row):
        if not climb.fails(x):
            first, _ = crossing(failure.line, failure.condition, (first, x), lambda x: bool(climb.fails(x)))
            break
        first = x
    if first == min(row, default=first) and first < 0:
        first = Fraction(0)
    return list(dict.fromkeys(chain([first], [max(first, Fraction(0)) ** 2 + 100])))


def _other_values(prover: Prover, case: Case, failure: LastFailure) -> dict[str, Expr]:
    """The other variables on the line, as expressions in that of `least`."""
    name = failure.line.name
    values = {other: number(x) for other, x in failure.point.items() if other != name}
    if failure.follower is None:
        return values
    constraint, other = failure.follower
    domain = case.region.domain
    root = prover.sampler.root(domain, constraint.expr, other)
    if root is not None:
        constants = {part: values[part.name] for part in root.value.parts() if part.name in values}
        bound = root.value.replaced(constants)
        side = prover.sampler.at(failure.point).sign(root.slope)
        if other in domain.integers and not domain.is_integer(bound):
            bound = make("ceil" if side > 0 else "floor", bound)
        values[other] = bound + side if constraint.is_strict else bound
    return values
