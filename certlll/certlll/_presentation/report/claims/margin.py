"""How much room a claim in one variable has, at sample points. It is an estimate, which decides nothing."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf, isfinite, log10

from mpmath import libmp

from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, log, number
from certlll_checkers.symbolic.parser import Comparison, Index
from certlll_checkers.symbolic.statement import Statement
from certlll_proofs.budget import Budget, OutOfSteps
from certlll_proofs.numeric import Sample, Unknown, Value

_POINTS = 60
_FEWEST_POINTS = 3
_BITS = 256
_STEPS = 60_000
"""For one plot: about two seconds. Counting steps gives the same page on every machine."""
_TOLERANCE = Fraction(1, 10)
"""The one at which a claim with `~` is drawn."""
_FIRST_INDICES = 2
"""A condition on a family is tried at so many of its first indices."""
_REAL_REACH = 10
_INTEGER_REACH = 30
"""How far a range without an end is followed, unless something happens further out."""
_LONGEST_LINEAR = 2000
"""A longer range of positive numbers gets a logarithmic axis."""
_FAR_DIGITS = (3, 6, 30, 300, 3000, 30_000)
"""A claim with `eventually` that has no threshold is looked at as far out as these powers of 10."""
_LARGEST = 1e300
"""Matplotlib cannot scale an axis to much larger numbers."""


@dataclass(frozen=True, kw_only=True)
class Margin:
    """The tightest comparison of a claim, along one variable."""

    comparison: Comparison
    variable: str
    is_integer: bool
    fixed: Mapping[str, Fraction]
    """The values of any index, and of the tolerance of `~`."""
    is_logarithmic: bool
    """Whether the places are decimal logarithms of the variable."""
    places: Sequence[float]
    heights: Sequence[float]
    is_ratio: bool
    """Whether a height is the decimal logarithm of the sides' ratio. Otherwise it is their difference."""
    mark: tuple[str, float] | None
    """What the checker established about one place, and that place."""


@dataclass(frozen=True)
class _Sides:
    """A comparison's two sides at a value of the variable."""

    at: Fraction
    sample: Sample
    large: Value
    small: Value


def margin_of(statement: Statement, outcome: Audited, weights: Mapping[str, Expr]) -> Margin | None:
    """None unless the claim has one variable, or none and one index; and its constants and weights are known."""
    if len(outcome.found) < len(statement.constants) or len(weights) < len(statement.lacks_weights):
        return None
    with suppress(OutOfSteps, Unknown, Rejected, Undecided):
        return _Survey(statement.with_constants(outcome.found), outcome, weights).margin()
    return None


class _Survey:
    def __init__(self, statement: Statement, outcome: Audited, weights: Mapping[str, Expr]) -> None:
        self._statement = statement
        self._outcome = outcome
        self._budget = Budget(_STEPS)
        self._conclusions = statement.conclusions(weights)
        tolerance = statement.wording.tolerance
        self._fixed = {} if tolerance is None else {tolerance: _TOLERANCE}
        self._variables = [name for name in statement.names if name != tolerance]
        self._index: Index | None = None
        families = [event.index for event in statement.events.values() if event.index is not None]
        if not self._variables and len(families) == 1:
            self._index = families[0]
            self._variables = [self._index.name]
        self._is_integer = self._index is not None or bool(statement.integers)

    def margin(self) -> Margin | None:
        if len(self._variables) != 1:
            return None
        label, marked = self._mark()
        low, high = self._range(marked)
        is_logarithmic = low > 0 and high > _LONGEST_LINEAR * low
        if not is_logarithmic and max(-low, high) > _LARGEST:
            return None
        samples = [self._sample(x) for x in self._values(low, high, marked, is_logarithmic=is_logarithmic)]
        curves = list(self._curves([sample for sample in samples if self._is_admissible(sample)]))
        if not curves:
            return None
        comparison, indices, sides = min(curves, key=lambda curve: self._urgency(curve[0], curve[2]))
        is_ratio = all(one.large.sign == one.small.sign == 1 for one in sides)
        place = _log10 if is_logarithmic else float
        points = [(place(one.at), _height(comparison, one, is_ratio=is_ratio)) for one in sides]
        points = [(x, y) for x, y in points if isfinite(y) and abs(y) < _LARGEST]
        if len(points) < _FEWEST_POINTS:
            return None
        return Margin(
            comparison=comparison,
            variable=self._variables[0],
            is_integer=self._is_integer,
            fixed=self._fixed | indices,
            is_logarithmic=is_logarithmic,
            places=[x for x, _ in points],
            heights=[y for _, y in points],
            is_ratio=is_ratio,
            mark=None if marked is None or not low <= marked <= high else (label, place(marked)),
        )

    def _sample(self, x: Fraction, indices: Mapping[str, Fraction] | None = None) -> Sample:
        return Sample({**self._fixed, **(indices or {}), self._variables[0]: x}, self._budget, _BITS)

    def _constant(self, expr: Expr) -> Fraction:
        """About its value, which may have thousands of digits. Raises Unknown."""
        value = Sample(self._fixed, self._budget, _BITS).value(expr)
        if value is None or (value.sign and abs(value.size) > _FAR_DIGITS[-1] / log10(2)):
            raise Unknown
        return Fraction(*map(int, libmp.to_rational(value.number)))

    def _mark(self) -> tuple[str, Fraction | None]:
        outcome = self._outcome
        name = self._variables[0]
        if outcome.start is not None:
            return "proved from here", Fraction(outcome.start)
        if outcome.threshold is not None:
            return "proved from here", self._constant(outcome.threshold)
        if name in outcome.failing_indices:
            return "counterexample", self._constant(outcome.failing_indices[name])
        return "counterexample", (outcome.counterexample or {}).get(name)

    def _ends(self) -> tuple[Fraction | float, Fraction | float]:
        if self._index is not None:
            return self._constant(self._index.low), self._constant(
                self._index.high
            ) if self._index.high else inf
        values = self._statement.domain(self._budget).box[self._variables[0]]
        return values.low, values.high

    def _range(self, marked: Fraction | None) -> tuple[Fraction, Fraction]:
        """That of the assumptions. Where it has no end, it reaches well beyond the marked place."""
        low, high = self._ends()
        finite = [end for end in (low, high) if isinstance(end, Fraction)]
        known = [*finite, *([] if marked is None else [marked])] or [Fraction(0)]
        reach = max(
            Fraction(_INTEGER_REACH if self._is_integer else _REAL_REACH), -2 * min(known), 2 * max(known)
        )
        first = low if isinstance(low, Fraction) else min(known) - reach
        if isinstance(high, Fraction):
            return first, high
        last = max(known) + reach
        if self._statement.eventually is not None and not self._outcome.proved:
            last = max(last, self._last_change())
        if marked is not None and marked > _LONGEST_LINEAR**2:
            last = marked * 10 ** ceil(_log10(marked) / 2)
        return (max(first, Fraction(1)) if last > _LONGEST_LINEAR**2 and first >= 0 else first), last

    def _last_change(self) -> Fraction:
        """The first far value from which the claim holds, or fails, as it does at the farthest."""
        values = [Fraction(10**digits) for digits in _FAR_DIGITS]
        plain = [one.difference for one in self._conclusions if not one.indices]
        fails = [any(sample.sign(gap) < 0 for gap in plain) for sample in map(self._sample, values)]
        while len(values) > 1 and fails[len(values) - 2] == fails[-1]:
            values.pop()
        return values[-1]

    def _urgency(self, comparison: Comparison, sides: Sequence[_Sides]) -> tuple[bool, float]:
        """The least is drawn. A criterion's side conditions, such as 0 < w < 1, come last unless they fail."""
        gap = min(map(_relative_gap, sides))
        is_below_one = comparison.large is ONE and comparison.relation == ">"
        is_aside = self._statement.criterion is not None and (comparison.small in (ZERO, ONE) or is_below_one)
        return is_aside and gap >= 0, gap

    def _values(
        self, low: Fraction, high: Fraction, marked: Fraction | None, *, is_logarithmic: bool
    ) -> list[Fraction]:
        shares = [Fraction(step, _POINTS) for step in range(_POINTS + 1)]
        values = [low + share * (high - low) for share in shares]
        if is_logarithmic:
            exponents = (_log10(low) + float(share) * _log10(high / low) for share in shares)
            values = [Fraction(10 ** (x % 1)) * Fraction(10) ** floor(x) for x in exponents]
        if marked is not None:
            values += [marked, marked - 1] if self._is_integer else [marked]
        if self._is_integer:
            values = [Fraction(round(value)) for value in values]
        return sorted(value for value in set(values) if low <= value <= high)

    def _is_admissible(self, sample: Sample) -> bool:
        for assumption in self._statement.assumptions:
            gap = sample.value(assumption.difference)
            if gap is None or gap.sign not in {">": (1,), ">=": (0, 1), "==": (0,)}[assumption.relation]:
                return False
        return True

    def _curves(
        self, samples: Sequence[Sample]
    ) -> Iterator[tuple[Comparison, dict[str, Fraction], list[_Sides]]]:
        """Each comparison that depends on the variable, at each choice of its indices, with its sides."""
        name = self._variables[0]
        for comparison in self._conclusions:
            if name not in comparison.difference.variables:
                continue
            for indices in self._first_indices(comparison):
                moved = [self._sample(one.point[name], indices) for one in samples] if indices else samples
                sides = []
                for sample in moved:
                    large = sample.value(comparison.large)
                    small = sample.value(comparison.small)
                    if large is not None and small is not None:
                        sides.append(_Sides(sample.point[name], sample, large, small))
                is_true_equation = comparison.relation == "==" and not any(map(_relative_gap, sides))
                if len(sides) >= _FEWEST_POINTS and not is_true_equation:
                    yield comparison, indices, sides

    def _first_indices(self, comparison: Comparison) -> Iterator[dict[str, Fraction]]:
        """There are none if the lower end of an index depends on the variable."""
        choices = {}
        for index in comparison.indices:
            if index.name == self._variables[0]:
                continue
            if index.low.variables:
                return
            first = ceil(self._constant(index.low))
            choices[index.name] = [
                Fraction(first + step) for step in range(1 if index.high else _FIRST_INDICES)
            ]
        for values in product(*choices.values()):
            yield dict(zip(choices, values, strict=True))


def _log10(value: Fraction) -> float:
    """The logarithm of a number that may be beyond the range of floats."""
    return log10(value.numerator) - log10(value.denominator)


def _gap(sides: _Sides) -> Value:
    gap = libmp.mpf_sub(sides.large.number, sides.small.number, _BITS)
    return Value(gap, max(sides.large.error, sides.small.error))


def _relative_gap(sides: _Sides) -> float:
    """From -1 to 1. It compares comparisons of any scale."""
    gap = _gap(sides)
    if not gap.sign:
        return 0.0
    size = libmp.mpf_add(libmp.mpf_abs(sides.large.number), libmp.mpf_abs(sides.small.number), _BITS)
    return float(libmp.to_float(libmp.mpf_div(gap.number, size, _BITS)))


def _height(comparison: Comparison, sides: _Sides, *, is_ratio: bool) -> float:
    gap = _gap(sides)
    if not gap.sign:
        return 0.0
    height = (
        sides.sample.value(log(comparison.large / comparison.small) / log(number(10))) if is_ratio else gap
    )
    return (
        inf
        if height is None or height.size > log10(_LARGEST) / log10(2)
        else float(libmp.to_float(height.number))
    )
