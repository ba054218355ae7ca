"""How much room a comparison has at a point, at whatever precision the point needs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from mpmath import libmp

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import holds_at

from .budget import Budget
from .engine import Engine
from .forms import iterated_parts, summands
from .numeric import Binary, Point, Sample
from .towers import comparable

_SHORT_BITS = 500
"""Up to this length of a point, a sample's own precision is cheap and ample."""
_SPARE_BITS = 256
_LEVEL_BITS = 140
_MOST_BITS = 16_000
"""A little more than the longest number of a certificate."""
_BITS_SQUARED_PER_STEP = 10**6
"""The cost of a logarithm or a power grows with the square of the precision."""
_MOST_STEPS_FOR_A_VERDICT = 1000
"""Beyond these, the checker's steps at a point are quick divisions of a long number."""
_UNDECIDED_STEPS = 15_000
"""The checker gives up only after its highest precision, where it does much work between two steps."""
_MOST_UNDECIDED_TIES = 3
_MOST_UNDECIDED_UNKNOWNS = 1
"""After so many points at which the checker could not decide a conclusion, it is not asked about such a point."""


def length(point: Mapping[str, Fraction]) -> int:
    """About the number of bits that it takes to write the point."""
    return sum(abs(x.numerator).bit_length() + x.denominator.bit_length() + (x < 0) for x in point.values())


class Reading(NamedTuple):
    """What a sample says about an expression that should be positive."""

    sign: int | None
    """None if there is no value, and 0 if it cannot be told from 0."""
    level: Binary = libmp.finf
    """It has that sign, and rises with the ratio of the positive terms to the negative ones."""
    is_undefined: bool = False

    def is_below(self, other: "Reading") -> bool:
        return bool(libmp.mpf_lt(self.level, other.level))


class Measure:
    """An expression that is read at many points."""

    def __init__(self, engine: Engine, expr: Expr, *, is_relative: bool = True) -> None:
        self.expr = expr
        self.roundings = [part for part in expr.parts() if part.op in ("floor", "ceil") and part.variables]
        self._engine = engine
        self._is_relative = is_relative
        self._terms = {expr: summands(expr)}
        self._costly_parts = sum(part.op in ("exp", "log", "pow", "factorial") for part in expr.parts())

    def sample(self, point: Point, *, in_full: bool = False) -> Sample:
        """One that shows the sign, if any does. `in_full` asks for as many digits as the point has."""
        size = length(point)
        if size <= _SHORT_BITS:
            return self._engine.sampler.at(point)
        precisions = [size + _SPARE_BITS, max(min(3 * size, _MOST_BITS), size + 2 * _SPARE_BITS)]
        if not in_full and not self.roundings:
            precisions.insert(0, _SPARE_BITS)
        for bits in precisions:
            self._engine.budget.spend(self._costly_parts * bits**2 // _BITS_SQUARED_PER_STEP)
            sample = Sample(point, self._engine.budget, bits)
            expr = comparable(sample, self.expr)
            is_out_of_range = expr is None and not sample.is_undefined(self.expr)
            if (expr is not None and sample.sign(expr)) or (is_out_of_range and bits > size):
                break
        return sample

    def at(self, point: Point, *, in_full: bool = False) -> Reading:
        self._engine.budget.spend(1)
        sample = self.sample(point, in_full=in_full)
        expr = comparable(sample, self.expr)
        if expr is None:
            return Reading(None, is_undefined=sample.is_undefined(self.expr))
        gap = sample.evaluate(expr)
        if not gap.sign:
            return Reading(0, libmp.fzero) if expr is self.expr else Reading(None)
        if not self._is_relative:
            return Reading(gap.sign, gap.number)
        if expr not in self._terms:
            self._terms[expr] = summands(expr)
        bits = _LEVEL_BITS + (length(point) if in_full else 0)
        return Reading(gap.sign, _level(sample, self._terms[expr], gap.number, bits))


def _level(sample: Sample, terms: list[Expr], gap: Binary, bits: int) -> Binary:
    """The ratio less 1 where it is near 1, and otherwise its logarithm. With terms of one sign only, the gap."""
    totals = {1: libmp.fzero, 0: libmp.fzero, -1: libmp.fzero}
    for term in terms:
        value = sample.value(term)
        if value is not None:
            totals[value.sign] = libmp.mpf_add(totals[value.sign], libmp.mpf_abs(value.number), bits)
    if libmp.fzero in (totals[1], totals[-1]):
        return gap
    excess = libmp.mpf_div(gap, totals[-1], bits)
    if libmp.mpf_lt(libmp.mpf_abs(excess), libmp.fhalf):
        return excess
    ratio = libmp.mpf_div(totals[1], totals[-1], bits)
    return libmp.mpf_div(libmp.mpf_log(ratio, bits), libmp.mpf_ln2(bits), bits)


def verdict(engine: Engine, comparison: Comparison, point: Point) -> bool | None:
    """Whether the checker finds the comparison true at the point. None if it cannot tell."""
    checker = Budget(seconds=engine.budget.remaining())
    holds = None
    with suppress(Rejected, Undecided):
        holds = holds_at(comparison, point, checker)
    gave_up_late = holds is None and not iterated_parts(comparison.difference)
    engine.budget.spend(_UNDECIDED_STEPS if gave_up_late else min(checker.used, _MOST_STEPS_FOR_A_VERDICT))
    return holds


Disproof = Callable[[int, Point], bool]
"""Tries to prove that the conclusion in this place fails at a point, and keeps the proof."""


class Condition(Measure):
    """One of a claim's conclusions. `index` is its place among them."""

    def __init__(
        self, engine: Engine, comparison: Comparison, index: int, disprove: Disproof | None = None
    ) -> None:
        super().__init__(engine, comparison.difference)
        self._disprove = disprove
        self.comparison = comparison
        self.index = index
        self._verdicts: dict[tuple[Fraction, ...], bool | None] = {}

    def holds_at(self, point: Point) -> bool | None:
        """The checker's verdict."""
        key = tuple(point.values())
        if key not in self._verdicts:
            reading = self.at(point)
            patience = _MOST_UNDECIDED_UNKNOWNS if reading.sign is None else _MOST_UNDECIDED_TIES
            is_hopeless = list(self._verdicts.values()).count(None) >= patience
            if is_hopeless and not self.is_violated(reading):
                return None
            self._verdicts[key] = self._verdict(point, reading)
        return self._verdicts[key]

    def _verdict(self, point: Point, reading: Reading) -> bool | None:
        """The checker evaluates neither a long sum nor a condition on a family. There a failure needs a proof."""
        holds = verdict(self._engine, self.comparison, point)
        is_beyond_it = holds is None and bool(iterated_parts(self.expr))
        looks_false = self.is_violated(reading) or (reading.sign == 0 and self.comparison.relation == ">")
        if (is_beyond_it and looks_false) or (holds is False and self.comparison.indices):
            return False if self._disprove is not None and self._disprove(self.index, point) else None
        return holds

    def is_violated(self, reading: Reading) -> bool:
        """Whether a reading clearly goes against it."""
        if self.comparison.relation == "==" and reading.sign == 1:
            return True
        return reading.is_undefined or reading.sign == -1

    def fails_at(self, point: Point) -> bool | None:
        """By a sample where that is clear, and otherwise by the checker. None if neither can tell."""
        reading = self.at(point)
        if reading.sign:
            return self.is_violated(reading)
        holds = self.holds_at(point)
        return None if holds is None else not holds
