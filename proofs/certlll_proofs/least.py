"""The threshold of a claim with `least`: the last value at which it fails, or a proof that it never stops failing."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple

from certlll_checkers.errors import Rejected
from certlll_checkers.symbolic.expression import Expr, make, number

from .case import Case, Evidence, cited, joined
from .lines import Line, crossing, jumps
from .margins import Condition
from .numeric import Point
from .prover import Prover
from .region import Follower
from .steps import encode

_WINDOW = 8
"""So many integers after a threshold are tried."""
_JAGGED_WINDOW = 100
"""In place of `_WINDOW`, if the claim has a floor or a ceiling."""
_JUMPS = 4
"""Of each floor or ceiling, after a threshold."""
_LONG = 2**500
"""Beyond this, evaluations are slow, and fewer values are tried."""
_MISSES = 3
"""The leaps over a jagged stretch double, until so many in a row find no failure."""
_MOST_LEAPS = 30
"""If failures go on for so many doublings, they count as endless."""
_MOST_CLIMBS = 60
_BLIND_BISECTIONS = 24
"""Toward a value at which the claim cannot be evaluated."""
_ROUNDS_FOR_FAILURE = 3
_LATER_START = 100
"""If failure cannot be proved from its first value on, it is tried from that value's square plus this."""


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
    conditions = case.refuter.conditions
    for base in case.region.samples()[:1]:
        line = case.region.line(base, name)
        for point in map(line.at, reversed(case.region.row(name))):
            is_suspect = point is not None and any(one.is_violated(one.at(point)) for one in conditions)
            if point is not None and is_suspect and case.refuter.violated(point):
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
            end = _Climb(line, condition).last(row)
            reached = None if end is None else line.at(end.value)
            if end is not None and reached is not None:
                yield LastFailure(reached, condition, line, follower, end.is_endless)


class _End(NamedTuple):
    """The last failing value, and whether nothing above it was seen to hold for good."""

    value: Fraction
    is_endless: bool


@dataclass(frozen=True)
class _Climb:
    """The search for the last failure of one conclusion on one line."""

    line: Line
    condition: Condition

    def fails(self, x: Fraction) -> bool | None:
        point = self.line.at(x)
        return None if point is None else self.condition.fails_at(point)

    def last(self, row: list[Fraction]) -> _End | None:
        """From increasing values. None if the conclusion is not seen to fail at any."""
        clear = (x for x in reversed(row) if self.condition.is_violated(self.line.read(self.condition, x)))
        start = next(filter(self.fails, chain(clear, row[:1])), None)
        if start is None:
            return None
        low = start
        for high in (x for x in row if x > start):
            fails = self.fails(high)
            if fails is None:
                return self._toward_the_unknown(low, high)
            if not fails:
                return self._threshold(low, high, row[-1])
            low = high
        return _End(low, is_endless=True)

    def _toward_the_unknown(self, low: Fraction, unknown: Fraction) -> _End:
        """Look for a value that holds, between one that fails and one at which nothing can be told."""
        for _ in range(_BLIND_BISECTIONS):
            middle = self.line.inside(low, unknown)
            if middle is None:
                break
            fails = self.fails(middle)
            if fails is None:
                unknown = middle
            elif fails:
                low = middle
            else:
                return self._threshold(low, middle, unknown - 1)
        return _End(low, is_endless=True)

    def _threshold(self, low: Fraction, high: Fraction, top: Fraction) -> _End:
        """From a value that fails and a larger one that holds. No value above `top` is tried."""
        for _ in range(_MOST_CLIMBS):
            low, _ = crossing(self.line, self.condition, (low, high), lambda x: bool(self.fails(x)))
            later = list(islice(self._later_failures(low, top), _MOST_LEAPS))
            if not later:
                break
            if len(later) == _MOST_LEAPS:
                return _End(later[-1], is_endless=True)
            high = min(later[-1] + 2 * (later[-1] - low), top)
            low = later[-1]
        return _End(low, is_endless=low == top)

    def _later_failures(self, threshold: Fraction, top: Fraction) -> Iterator[Fraction]:
        """Failures beyond a threshold, at distances that double."""
        start = threshold + 1
        misses = 0
        while misses < (_MISSES if self.condition.roundings else 1) and start <= top:
            tried = sorted(self._suspects(start, top), reverse=True)
            failure = next(filter(self.fails, tried), None)
            if failure is None:
                misses += 1
            else:
                misses = 0
                yield failure
            start = tried[0] + (tried[0] - threshold)

    def _suspects(self, start: Fraction, top: Fraction) -> Iterator[Fraction]:
        """The next integers, and those at the next jumps of each floor and ceiling."""
        is_long = start > _LONG
        count = _JAGGED_WINDOW if self.condition.roundings and not is_long else _WINDOW
        yield from (start + offset for offset in range(count) if start + offset <= top)
        horizon = min(start + _WINDOW * abs(start) + count, top)
        for rounding in self.condition.roundings:
            yield from jumps(self.line, rounding, start, horizon, 1 if is_long else _JUMPS)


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
            return point, joined(case.refutation(point), {"onward": onward, **cited(proof)})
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
    else:
        first = min([*row, first], key=abs)
    return [first, first**2 + _LATER_START]


def _other_values(prover: Prover, case: Case, failure: LastFailure) -> dict[str, Expr]:
    """The other variables on the line, as expressions in that of `least`."""
    name = failure.line.name
    values = {other: number(x) for other, x in failure.point.items() if other != name}
    if failure.follower is None:
        return values
    constraint, other = failure.follower
    domain = case.region.domain
    root = case.region.root(constraint, other, failure.point[other])
    if root is not None:
        constants = {part: values[part.name] for part in root.value.parts() if part.name in values}
        bound = root.value.replaced(constants)
        side = prover.sampler.at(failure.point).sign(root.slope)
        if other in domain.integers and not domain.is_integer(bound):
            bound = make("ceil" if side > 0 else "floor", bound)
        values[other] = bound + side if constraint.is_strict else bound
    return values
