"""One variable left: Taylor models on a bounded range, a series on the tail, and bisection in between.

An end where the goal is tight or undefined is sent to infinity, where the series takes over.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import floor, inf

from certlll_checkers.symbolic.domain import BITS
from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.rules import MOST_BITS

from ..engine import LARGEST_CHARGED_SIZE, Engine, Way, alone, free_variables, fresh_name
from ..numeric import Sample
from ..sampling import meets
from ..scales import between, is_wide, log2
from ..solving import inequalities
from ..steps import Proof, Step, step
from .facts import contradiction, cut

_TAIL_ORDERS = (1, 2, 3, 5, 8)
_TAIL_STARTS = (1, 2, 4, 10, 30, 100, 400, 1500, 3900)
"""The tail is tried from these powers of ten on."""
_FAR = 30
"""At this power of ten, the order that the tail needs is found."""
_TIGHT_ORDERS = (4, 7, 10)
_END_ORDERS = (2, 3, 4, 5)
_MIDDLE_ORDERS = range(3, 10)
"""Of a Taylor model, level by level: around a tight end, around the end with less margin, and around the middle."""
_WIDEST_MODEL = 4
"""A longer range that spans orders of magnitude is left to the series."""
_NEAR_ZERO = Fraction(1, 100)
_SHORT_END_BITS = 30
"""A longer center needs more precision."""
_OVERFLOW_BITS = 15_000
_TIGHT_DENOMINATORS = (1, 12, 200)
"""A tight point is looked for among the fractions with at most such denominators."""
_DEEPEST = 70
"""Bisections of a real range."""
_TIGHT_TRIES = 2
"""How often a range is halved toward a tight end, for a Taylor model, before that end is sent to infinity."""
_PRECISIONS = (400, 1600, MOST_BITS)


def constant(engine: Engine, goal: Goal) -> Proof | None:
    """A goal without a free variable, by more and more precision."""
    steps = [step("series", order=0)]
    for bits in _PRECISIONS:
        steps += [step("interval", bits=bits), step("series", order=0, bits=bits)]
    return _first_that_closes(engine, goal, iter(steps))


def _first_that_closes(engine: Engine, goal: Goal, steps: Iterator[Step]) -> Proof | None:
    return next(([applied] for applied in steps if engine.premises(goal, applied) is not None), None)


def _known(proof: Proof, _: Goal) -> Proof:
    return proof


def _order(orders: Sequence[int], level: int) -> int:
    return orders[min(level, len(orders) - 1)]


def on_a_line(engine: Engine, goal: Goal) -> Proof | None:
    names = free_variables(goal.domain, goal.expr)
    if len(names) != 1:
        return None if names else constant(engine, goal)
    return _Line(engine, names[0]).prove(goal)


class _Line:
    def __init__(self, engine: Engine, name: str) -> None:
        self._engine = engine
        self._name = name
        self._series = step("series", order=1)
        """What closed the tail, which wide ranges tend to need too."""

    def prove(self, goal: Goal) -> Proof | None:
        span = goal.domain.box[self._name]
        if span.low == -inf and span.high > 0:
            return self._split(goal, Fraction(0), self.prove, self.prove)
        if span.low == -inf:
            own = variable(self._name)
            return self._changed(goal, -own, -span, lambda new: -new)
        return self._tail(goal) if span.high == inf else self._piece(0, goal)

    def _split(self, goal: Goal, at: Fraction, *ways: Way) -> Proof | None:
        return self._engine.by(goal, step("split", variable=self._name, at=at), *ways)

    def _changed(
        self, goal: Goal, value: Expr, values: Interval, inverse: Callable[[Expr], Expr]
    ) -> Proof | None:
        """Go on in a new variable, which stands for `value`."""
        name = fresh_name(goal.domain)
        swap = {variable(self._name): inverse(variable(name))}
        facts = [
            [fact.replaced(swap), known]
            for fact, known in goal.domain.facts.items()
            if fact.variables == {self._name} and not self._engine.plausible(alone(goal))
        ]
        applied = step(
            "let", variable=name, value=value, range=values, facts=facts, expr=goal.expr.replaced(swap)
        )
        return self._engine.by(goal, applied, _Line(self._engine, name).prove)

    def _at(self, goal: Goal, x: Fraction) -> Sample:
        fixed = {name: goal.domain.box[name].exact or Fraction(0) for name in goal.expr.variables}
        return self._engine.sampler.at(fixed | {self._name: x})

    def _tail(self, goal: Goal) -> Proof | None:
        engine = self._engine
        low = Fraction(goal.domain.box[self._name].low)
        proof = engine.evident(goal) or contradiction(engine, goal, frozenset([self._name]))
        if proof is not None:
            return proof
        starts = [Fraction(10) ** power for power in _TAIL_STARTS if 10**power >= 2 * low]
        far = [start for start in starts if start >= 10**_FAR]
        for start in far[::2] if engine.effort else far[:1]:
            for series in self._series_steps(goal, _TAIL_ORDERS if start == far[0] else _TAIL_ORDERS[:3]):
                if engine.premises(self._from(goal, start), series) is not None:
                    return self._tail_by(goal, series, [x for x in starts if x <= start])
        return None

    def _from(self, goal: Goal, start: Fraction) -> Goal:
        """The upper part of a split."""
        is_integer = self._name in goal.domain.integers
        return goal.on(goal.domain.with_range(self._name, Interval(start, inf, is_integer)))

    def _series_steps(self, goal: Goal, orders: tuple[int, ...]) -> Iterator[Step]:
        """A function that several terms share may have to stay whole, or its remainder would not cancel."""
        terms = self._engine.normal(goal.domain).of(goal.expr)
        counts = Counter(
            power for monomial in terms for power in monomial if power[0].args and power[0].variables
        )
        shared = list(
            dict.fromkeys(atom for (atom, _), count in counts.items() if count > 1 and atom.op == "exp")
        )
        for order in orders:
            yield step("series", order=order)
            if shared:
                yield step("series", order=order, keep=shared)

    def _tail_by(self, goal: Goal, series: Step, starts: list[Fraction]) -> Proof | None:
        """The series closes the tail from the last of the starts. Take the earliest that it, or a longer one, does."""
        engine = self._engine
        order = int(str(series["order"]))
        self._series = series | {"order": order + 1}
        proof = _first_that_closes(engine, goal, iter([series, self._series]))
        if proof is not None:
            return proof
        for start in starts:
            far = _first_that_closes(engine, self._from(goal, start), iter([series, self._series]))
            if far is not None:
                return self._split(goal, start, partial(self._piece, 0), partial(_known, far))
        return None

    def _piece(self, level: int, goal: Goal) -> Proof | None:
        """A bounded range. `level` counts the bisections so far."""
        if goal.domain.holds(goal.expr, goal.relation):
            return [step("interval")]
        self._engine.budget.spend(min(goal.expr.size, LARGEST_CHARGED_SIZE))
        return self._engine.remembered(goal, partial(self._search_piece, level))

    def _search_piece(self, level: int, goal: Goal) -> Proof | None:
        engine = self._engine
        span = goal.domain.box[self._name]
        low = Fraction(span.low)
        high = Fraction(span.high)
        middle = self._middle(goal, low, high)
        if self._at(goal, middle).sign(goal.expr) < 0:
            proof = contradiction(engine, goal, frozenset([self._name]))
            if proof is not None or self._is_in_the_domain(goal, middle):
                return proof
        if low == high:
            return constant(engine, goal)
        delicate = [end for end in (low, high) if self._is_delicate(goal, end)]
        if len(delicate) < 2:
            proof = _first_that_closes(engine, goal, self._models(goal, low, high, delicate, level))
            if proof is not None:
                return proof
        if len(delicate) == 1 and not is_wide(max(low, Fraction(1)), high):
            end = delicate[0]
            if level >= _TIGHT_TRIES or self._at(goal, end).is_undefined(goal.expr):
                return self._toward_infinity(goal, end)
        to_single_values = log2(high - low) if self._name in goal.domain.integers else 0
        if level > _DEEPEST + to_single_values:
            return None
        half = partial(self._piece, level + 1)
        return self._split(goal, middle, half, half)

    def _is_in_the_domain(self, goal: Goal, x: Fraction) -> bool:
        own = (one for one in inequalities(goal.domain) if one.expr.variables == {self._name})
        return all(meets(self._at(goal, x), one) for one in own)

    def _middle(self, goal: Goal, low: Fraction, high: Fraction) -> Fraction:
        """A short number at which the goal is tight, if there is one inside the range."""
        if low == high:
            return low
        middle = between(low, high)
        if self._name in goal.domain.integers:
            return Fraction(floor(middle))
        guesses = (
            Fraction(0),
            Fraction(1),
            *(middle.limit_denominator(most) for most in _TIGHT_DENOMINATORS),
        )
        inside = (x for x in dict.fromkeys(guesses) if low < x < high)
        return next((x for x in inside if self._is_delicate(goal, x)), middle)

    def _is_delicate(self, goal: Goal, x: Fraction) -> bool:
        """Whether the goal is tight or undefined there, so that no plain enclosure can close it nearby."""
        if self._name in goal.domain.integers:
            return False
        sample = self._at(goal, x)
        value = sample.value(goal.expr)
        return sample.is_undefined(goal.expr) if value is None else value.is_zero

    def _models(
        self, goal: Goal, low: Fraction, high: Fraction, delicate: list[Fraction], level: int
    ) -> Iterator[Step]:
        """The enclosures to try on a range, the likeliest first. The orders rise with the bisections so far."""
        if is_wide(max(low, _NEAR_ZERO) if low >= 0 else low, high) and high - low > _WIDEST_MODEL:
            yield step("series", order=0)
            yield self._series
            return
        taylor = partial(step, "taylor", variable=self._name)
        if delicate:
            yield taylor(center=delicate[0], order=_order(_TIGHT_ORDERS, level))
            return
        points = (low, (low + high) / 2, high)
        values = [self._at(goal, x).value(goal.expr) for x in points]
        sizes = [value.size for value in values if value is not None]
        are_known = len(sizes) == len(points)
        if are_known and min(sizes[0], sizes[2]) < sizes[1] - 1:
            smaller_end = low if sizes[0] < sizes[2] else high
            length = log2(smaller_end) if smaller_end else 0
            bits = min(BITS + length, MOST_BITS) if length > _SHORT_END_BITS else None
            yield taylor(center=smaller_end, order=_order(_END_ORDERS, level), bits=bits)
        else:
            yield taylor(center=points[1], order=_order(_MIDDLE_ORDERS, level))
        if low > 0 and (
            not are_known or high > 2 * low or any(self._overflows(goal, x) for x in (low, high))
        ):
            yield self._series

    def _overflows(self, goal: Goal, x: Fraction) -> bool:
        """Whether some part is beyond the range of the checker's intervals, which a series can cancel."""
        values = (self._at(goal, x).value(part) for part in goal.expr.parts() if part.op in ("exp", "pow"))
        return any(value is None or (value.sign and abs(value.size) > _OVERFLOW_BITS) for value in values)

    def _toward_infinity(self, goal: Goal, end: Fraction) -> Proof | None:
        """With y = 1/|x - end|. If the end belongs to the range, it is proved apart."""
        engine = self._engine
        span = goal.domain.box[self._name]
        is_low = end == span.low
        if not (span.low_open if is_low else span.high_open):
            ways: list[Way] = [partial(constant, engine), lambda rest: self._toward_infinity(rest, end)]
            return cut(engine, goal, self._name, end, *(ways if is_low else ways[::-1]), joins_below=is_low)
        way = 1 if is_low else -1
        distance = (variable(self._name) - end) * way
        values = Interval(1 / (Fraction(span.high) - Fraction(span.low)), inf)
        return self._changed(goal, distance**-1, values, lambda new: new**-1 * way + end)
