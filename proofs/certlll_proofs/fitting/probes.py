"""A comparison at one point of its variables, and how much room given constants leave it there."""

from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

from mpmath import libmp
from mpmath.ctx_mp import MPContext

from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.parser import Comparison

from ..budget import Budget
from ..margins import length
from ..numeric import Point, Sample, Undefined, Unknown, Value
from .closed_forms import in_closed_form

Real = Any
"""A number of `REALS`."""
Key = tuple[tuple[str, int, int], ...]

REALS = MPContext()
REALS.prec = 70

FAR = 4.0
"""The distance of a probe that the constants hardly affect, or at which no term stands against the others."""
_BASE_BITS = 140
_BITS_PER_BIT = 3
"""Of the point. Terms cancel to about this order near a tight end."""
_MOST_BITS = 1150
_NUDGE = Fraction(1, 1024)
"""The relative change of a constant by which a probe's sensitivity is measured."""
_NOISE_BITS = 16
"""A probe tells nothing unless its margin, or its sensitivity, is so many bits above its rounding error."""
_NEGLIGIBLE = Fraction(1, 10**12)
_STEPS_PER_MARGIN = 3
_MOST_TRIALS = 200


def real(x: Fraction) -> Real:
    return REALS.mpf(x.numerator) / x.denominator


def fraction(x: Real) -> Fraction:
    return Fraction(*map(int, libmp.to_rational(x._mpf_)))


def unit_of(x: Fraction) -> Fraction:
    """The size against which a change of a constant is measured."""
    return abs(x) if abs(x) > _NEGLIGIBLE else Fraction(1)


class Margin(NamedTuple):
    """The logarithm of the ratio of the positive terms to the negative ones, and its rounding error."""

    level: Real
    noise: Real
    is_one_sided: bool = False
    """Whether all terms have one sign. The level then only has that sign."""


class _Trial(Sample):
    """A sample with values for the constants. What is free of them comes from a sample that all trials share."""

    def __init__(self, shared: Sample, values: Point, budget: Budget, bits: int, *, is_smooth: bool) -> None:
        super().__init__(shared.point | values, budget, bits)
        self.most_terms = shared.most_terms
        self._shared = shared
        self._constants = frozenset(values)
        self._is_smooth = is_smooth

    def _outcome(self, expr: Expr) -> Value | type[ArithmeticError]:
        if expr.variables.isdisjoint(self._constants):
            return self._shared._outcome(expr)
        return super()._outcome(expr)

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        if self._is_smooth and expr.op in ("floor", "ceil") and expr.variables & self._constants:
            return args[0]
        return super()._applied(expr, args)

    def _require_natural(self, x: Value) -> None:
        if not self._is_smooth or x.sign < 0:
            super()._require_natural(x)

    def totals(self, expr: Expr) -> tuple[Real, Real]:
        """The sums of the positive and of the negative terms that it would have if it were multiplied out."""
        if expr.op not in ("add", "mul") or expr.variables.isdisjoint(self._constants):
            x = REALS.make_mpf(self.evaluate(expr).number)
            return (x, REALS.zero) if x > 0 else (REALS.zero, -x)
        positive, negative = self.totals(expr.args[0])
        for plus, minus in map(self.totals, expr.args[1:]):
            if expr.op == "add":
                positive += plus
                negative += minus
            else:
                positive, negative = positive * plus + negative * minus, positive * minus + negative * plus
        return positive, negative


class Places:
    """The samples that probes share, so that a part of several comparisons is evaluated once."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._shared: dict[Key, Sample] = {}
        self._trials: dict[tuple[Key, Key, bool], _Trial] = {}

    def trial(self, point: Point, values: Point, *, is_smooth: bool) -> _Trial:
        key = _key_of(point), _key_of(values), is_smooth
        if key not in self._trials:
            if len(self._trials) >= _MOST_TRIALS:
                self._trials.clear()
            bits = min(_BASE_BITS + _BITS_PER_BIT * length(point), _MOST_BITS)
            if key[0] not in self._shared:
                self._shared[key[0]] = Sample(point, self.budget, bits)
            self._trials[key] = _Trial(self._shared[key[0]], values, self.budget, bits, is_smooth=is_smooth)
        return self._trials[key]


def _key_of(point: Point) -> Key:
    return tuple((name, x.numerator, x.denominator) for name, x in point.items())


class Probe:
    """An instance of a comparison. A value that is too long to write as a number is an expression."""

    def __init__(self, comparison: Comparison, instance: Instance, places: Places, *, is_guard: bool) -> None:
        self.instance = instance
        self.is_guard = is_guard
        """Whether other probes mean nothing where it fails, as a criterion does with a weight above 1."""
        self.is_equation = comparison.relation == "=="
        self.point = {name: x.value for name, x in instance.values.items() if x.op == "num"}
        towers = {variable(name): x for name, x in instance.values.items() if x.op != "num"}
        self.has_tower = bool(towers)
        closed = in_closed_form(comparison.difference)
        self._expr = closed.replaced(towers) if towers else closed
        self.is_jagged = not _rounded_variables(self._expr) <= self.point.keys()
        """Whether it rounds a constant."""
        self._places = places
        self._distances: dict[Key, float] = {}

    @property
    def expr(self) -> Expr:
        """The difference of the sides, in the constants alone."""
        return self._expr.substituted({variable(name): x for name, x in self.instance.values.items()})

    def margin(self, values: Point, *, is_smooth: bool = False) -> Margin:
        """With `is_smooth`, a floor or ceiling of a constant is left out. Raises Undefined or Unknown."""
        self._places.budget.spend(_STEPS_PER_MARGIN)
        trial = self._places.trial(self.point, values, is_smooth=is_smooth and self.is_jagged)
        gap = trial.evaluate(self._expr)
        positive, negative = trial.totals(self._expr)
        if not positive or not negative:
            return Margin(REALS.mpf(gap.sign), REALS.zero, is_one_sided=True)
        noise = REALS.ldexp(1, int(gap.error)) / max(positive, negative) if gap.error > -inf else REALS.zero
        excess = REALS.make_mpf(gap.number) / negative if gap.sign else REALS.zero
        return Margin(REALS.log1p(excess) if abs(excess) < 0.5 else REALS.log(positive / negative), noise)

    def scale(self, values: Point, margin: Margin, *, is_smooth: bool = False) -> Real | None:
        """What turns its margin into a distance: about the relative change of the constants that would use it up.

        None if the probe tells nothing, because it is tight whatever they are, or is lost in rounding.
        """
        scale = abs(margin.level) / FAR
        for name in [] if margin.is_one_sided else sorted(self._expr.variables & values.keys()):
            for nudge in (_NUDGE, -_NUDGE):
                nudged = values | {name: values[name] + nudge * unit_of(values[name])}
                try:
                    beside = self.margin(nudged, is_smooth=is_smooth)
                except (Undefined, Unknown):
                    continue
                if not beside.is_one_sided:
                    scale += abs(beside.level - margin.level) / real(_NUDGE)
                    break
        return scale if scale > REALS.ldexp(margin.noise, _NOISE_BITS) else None

    def distance(self, values: Point) -> float:
        """Negative if the comparison fails, and -inf if it is undefined. If the probe tells nothing, inf."""
        key = _key_of(values)
        if key not in self._distances:
            self._distances[key] = self._distance(values)
        return self._distances[key]

    def _distance(self, values: Point) -> float:
        try:
            margin = self.margin(values)
        except Undefined:
            return -inf
        except Unknown:
            return inf
        scale = self._smooth_scale(values, margin) if self.is_jagged else self.scale(values, margin)
        if scale is None:
            return inf
        distance = float(margin.level / scale)
        return -abs(distance) if self.is_equation else distance

    def _smooth_scale(self, values: Point, margin: Margin) -> Real | None:
        try:
            scale = self.scale(values, self.margin(values, is_smooth=True), is_smooth=True)
        except (Undefined, Unknown):
            scale = None
        return max(scale or REALS.zero, abs(margin.level) / FAR) or None


@lru_cache(maxsize=256)
def _rounded_variables(expr: Expr) -> frozenset[str]:
    return frozenset[str]().union(*(part.variables for part in expr.parts() if part.op in ("floor", "ceil")))
