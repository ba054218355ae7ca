"""From where on a goal looks true, judged at values of its variable that reach up to towers of exponentials."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from operator import itemgetter

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, make, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.threshold import Bound

from .. import forms, towers
from ..engine import Engine
from ..margins import length
from ..moves.relax import COUNTS, ROUNDINGS
from ..numeric import Point, Sample
from ..sampling import meets
from ..scales import between, contains, is_wide
from ..solving import inequalities
from .plans import at_least, rounded_up

_RUNGS = (
    (*range(1, 9), 12, 20, 50, *(10**power for power in (2, 3, 4, 6, 9, 15, 30))),
    (70, 200, 1000, *(10**power for power in (4, 6, 9, 15, 30))),
    (70, 200, 1000, *(10**power for power in (4, 9, 30))),
    (70, 1000, 10**9),
)
"""The values that are tried for the variable, for its logarithm, and so on."""
_LEAST_FAR = 100
_RUNGS_WITH_COUNTS = (10**60,)
"""A factorial needs an integer, so its variable is not replaced by an exponential."""
_LATER_INTEGERS = 40
"""So many are tried after a threshold, where a floor or ceiling may bring a failure back."""
_MOST_RETURNS = 12
_POINTS = 8
"""For the other variables, beside the least and the largest value of each."""
_EXTREME = Fraction(10**60)


def tower(name: str, height: int) -> Expr:
    """The variable under so many exponentials."""
    expr = variable(name)
    for _ in range(height):
        expr = make("exp", expr)
    return expr


def parameters_of(domain: Domain, name: str) -> Domain:
    """What a domain says about its other variables alone."""
    box = {other: values for other, values in domain.box.items() if other != name}
    facts = {fact: values for fact, values in domain.facts.items() if name not in fact.variables}
    return Domain(box, domain.integers - {name}, facts)


class _Ladder:
    """An expression as a function of the variable, of its logarithm, and so on."""

    def __init__(self, engine: Engine, expr: Expr, name: str) -> None:
        self._engine = engine
        self._name = name
        self._forms = [expr]
        self.rungs = [(0, Fraction(x)) for x in _RUNGS[0]]
        if any(part.body or part.op in COUNTS for part in expr.parts() if name in part.variables):
            self.rungs += [(0, Fraction(x)) for x in _RUNGS_WITH_COUNTS]
            return
        for level, rungs in enumerate(_RUNGS[1:], 1):
            self._forms.append(_without_inverses(expr.replaced({variable(name): tower(name, level)})))
            self.rungs += [(level, Fraction(x)) for x in rungs]

    def sample(self, point: Point, x: Fraction) -> Sample:
        return self._engine.sampler.at(point | {self._name: x})

    def is_undefined(self, point: Point, level: int, x: Fraction) -> bool:
        return self.sample(point, x).is_undefined(self._forms[level])

    def looks_zero(self, point: Point, x: Fraction) -> bool:
        value = self.sample(point, x).value(self._forms[0])
        return value is not None and value.is_zero

    def sign(self, point: Point, level: int, x: Fraction) -> int | None:
        """None if it is unknown or undefined."""
        if level >= len(self._forms):
            return None
        sample = self.sample(point, x)
        with suppress(Rejected, Undecided):
            expr = towers.comparable(sample, self._forms[level])
            if expr is not None and sample.sign(expr):
                return sample.sign(expr)
        return 0 if level == 0 and sample.is_tight(self._forms[0]) else None


def _without_inverses(expr: Expr) -> Expr:
    def build(part: Expr, args: list[Expr]) -> Expr:
        return args[0].args[0] if part.op == "log" and args[0].op == "exp" else part.with_args(args)

    return expr.rebuilt(build)


def sign_far_out(engine: Engine, expr: Expr, name: str, point: Point) -> int:
    """The sign at the largest value of a variable where it can be told, or 0. `point` has the other variables.

    An expression that is undefined there counts as negative.
    """
    ladder = _Ladder(engine, expr, name)
    for level, x in reversed(ladder.rungs[_RUNGS[0].index(_LEAST_FAR) :]):
        sign = -1 if ladder.is_undefined(point, level, x) else ladder.sign(point, level, x)
        if sign is not None:
            return sign
        if level == 0 and ladder.looks_zero(point, x):
            break
    return 0


class Scan:
    def __init__(self, engine: Engine, goal: Goal, name: str) -> None:
        self._engine = engine
        self._goal = goal
        self._name = name
        self._ladder = _Ladder(engine, goal.expr, name)
        self._span = goal.domain.box[name]
        self._ties = [one for one in inequalities(goal.domain) if name in one.expr.variables]
        self._tie_ladders = [_Ladder(engine, one.expr, name) for one in self._ties]

    def onset(self) -> Bound | None:
        """A constant bound that is beyond every failure that was seen. None if no constant seems to be."""
        usual, extreme = self._points()
        found = (0, Fraction(ceil(max(self._span.low, 1))))
        for point in usual:
            later = self._onset_at(point, found)
            if later is None:
                return None
            found = later
        relaxed = (found[0], found[1] * 2)
        if any(self._onset_at(point, relaxed) != relaxed for point in extreme):
            return None
        return at_least(found[1], found[0])

    def _points(self) -> tuple[list[Point], list[Point]]:
        """Values of the other variables; and some more, each with one variable far out or close to an end."""
        domain = parameters_of(self._goal.domain, self._name)
        names = self._goal.expr.variables.union(*(one.expr.variables for one in self._ties)) - {self._name}
        points = sorted((one.point for one in self._engine.sampler.samples(domain, names)), key=length)
        ends = [
            pick(points, key=itemgetter(name))
            for name in sorted(names)
            for pick in ((min, max) if points else ())
        ]
        constraints = self._engine.sampler.constraints(domain, names)
        extreme = [
            point | {name: x}
            for point in points[:1]
            for name in sorted(names)
            for x in _extremes(domain.box[name], name in domain.integers)
        ]
        allowed = [
            point for point in extreme if all(meets(self._engine.sampler.at(point), c) for c in constraints)
        ]
        return [*ends, *points[:: len(points) // _POINTS + 1]], allowed

    def _fails(self, point: Point, level: int, x: Fraction) -> bool | None:
        """None if nothing can be told."""
        if any(tie.sign(point, level, x) not in (0, 1) for tie in self._tie_ladders):
            return False
        if self._goal.relation == "defined":
            return self._ladder.is_undefined(point, level, x)
        sign = self._ladder.sign(point, level, x)
        if sign is None:
            return None
        return sign not in {">": (1,), ">=": (0, 1), "==": (0,), "!=": (1, -1)}[self._goal.relation]

    def _onset_at(self, point: Point, start: tuple[int, Fraction]) -> tuple[int, Fraction] | None:
        """The level and the value from which the goal holds at a point, if that is later than `start`."""
        holding = None
        for level, x in reversed([start, *(rung for rung in self._ladder.rungs if rung > start)]):
            fails = self._fails(point, level, x)
            if fails and holding is None:
                return None
            if fails and holding is not None:
                if holding[0] != level:
                    return holding
                return level, self._edge(lambda y: bool(self._fails(point, level, y)), x, holding[1])  # noqa: B023
            if fails is not None:
                holding = level, x
        return start

    def _edge(self, fails: Callable[[Fraction], bool], low: Fraction, high: Fraction) -> Fraction:
        """A short number above the last failure, from a value that fails and a larger one that does not."""
        edge = _bisected(fails, low, high)
        for _ in range(_MOST_RETURNS if forms.count_of(self._goal.expr, ROUNDINGS) else 0):
            later = [x for x in _beyond(edge) if fails(x)]
            if not later:
                break
            edge = rounded_up(later[-1] + 1)
        return edge


def _bisected(fails: Callable[[Fraction], bool], low: Fraction, high: Fraction) -> Fraction:
    while rounded_up(low + 1) < high:
        middle = between(low, high) if is_wide(low, high) else (low + high) / 2
        middle = rounded_up(Fraction(floor(middle)))
        middle = middle if low < middle < high else rounded_up(low + 1)
        if fails(middle):
            low = middle
        else:
            high = middle
    return high


def _beyond(edge: Fraction) -> Sequence[Fraction]:
    near = (edge + offset for offset in range(_LATER_INTEGERS))
    spread = (edge + edge * offset // _LATER_INTEGERS for offset in range(_LATER_INTEGERS))
    return sorted({*near, *spread})


def _extremes(values: Interval, is_integer: bool) -> Iterator[Fraction]:
    ends = [end for end in (values.low, values.high) if isinstance(end, Fraction) and not is_integer]
    near = (end + way / _EXTREME for end in ends for way in (1, -1))
    return (x for x in (_EXTREME, -_EXTREME, *near) if contains(values, x))
