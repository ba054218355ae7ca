"""Models in which a bound stands for the probability of each costly sum.

A criterion that holds for larger probabilities holds for the true ones. So a sum starts with Chernoff's bound,
gets a sharper one by counting if it matters, and gets its exact probability only for a method that needs it.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import prod

import numpy as np

from .arrays import Floats, owners, row_sums
from .control import Control, OverBudget
from .events import Event, Given, Space, Sum
from .events.base import Encoded
from .events.sum import ALL_STEPS, MOST_TOTALS, WIDEST_SPAN
from .model import Model, from_events
from .probabilities import BoundedSum, Inflated, Probabilities, round_up
from .tails import Bound, Tail, Terms

_SPARE_STEPS = 500_000
"""Exact probabilities are computed while they take this many steps in all: a tenth of a second."""
_STEPS_PER_VALUE = 20
"""An exact probability of up to this many steps for each value costs no more than a bound."""
_BITS_PER_STEP = 1000
"""A step on numbers of this many bits takes about twice as long as one on short numbers."""

_SPARE_GREEDY_WORK = 10**8
"""The greedy table uses exact conditional probabilities while its first row takes this much work in all."""
_GREEDY_WORK_PER_VALUE = 200
"""Up to this, an exact conditional probability costs little more than its estimate."""
_MOST_RESAMPLING_WORK = 10**8
"""Beyond this much work for one greedy resampling of a sum, it is estimated there too."""
_TABULATING_WORK = 100
"""Writing one cell of a table in Python, relative to one step of a kernel."""

_CHERNOFF_DIGITS = 3
_COUNTING_DIGITS = 7
_CELLS_PER_TERM = 32
"""Rounding moves the total by about a cell for every two terms, so this loses a small part of the threshold."""
_FEWEST_CELLS = 2048
_MOST_COUNTING_WORK = 4 * 10**8
"""Cells times values, over all sums. The checker takes about ten seconds for this much."""
_UNROUNDED_WORK = _MOST_COUNTING_WORK // 2
"""Sums are counted without rounding while that takes this much work in all."""
_SPARE_COUNTING_WORK = 5 * 10**7
"""A thorough search counts this much, whether or not the sums seem to matter."""
_EASY_LOAD = 0.25
"""Up to this total probability on each neighborhood, a criterion holds."""
_NEGLIGIBLE_SHARE = 0.01
"""Sums that make up less than this of the heaviest load keep Chernoff's bound."""


@dataclass(frozen=True)
class _Prepared(Sum):
    """A sum whose probability, or a bound on it, is known already. It serves only to build a model."""

    chance: Fraction
    wide: bool

    def shape(self) -> Hashable:
        return "prepared", self.chance.as_integer_ratio()

    def probability(self, space: Space, given: Given) -> Fraction:
        return self.chance

    def encoded(self, space: Space) -> Encoded:
        return self.encoded_in_limbs() if self.wide else super().encoded(space)


@dataclass
class _Shape:
    """The sums that differ only in the names of their variables."""

    event: Sum
    space: Space
    members: list[int] = field(default_factory=list)
    """Their numbers among the bad and the auxiliary events."""
    chance: Fraction = Fraction(1)
    bounds: Sequence[Bound] = ()
    """On the lower and the upper tail, if `chance` is only a bound."""
    wide: bool = False

    @cached_property
    def steps(self) -> int | None:
        return self.event.steps(self.space)

    @cached_property
    def values(self) -> int:
        return sum(map(len, self.event.scores))

    @cached_property
    def tails(self) -> tuple[Tail, Tail]:
        return Terms(self.event, self.space).tails()

    def exact_work(self) -> float:
        if self.steps is None:
            return np.inf
        bits = sum(self.space[variable].total.bit_length() for variable in self.event.scope)
        return self.steps * (1 + bits / _BITS_PER_STEP)

    def greedy_work(self) -> float:
        """The work of exact conditional probabilities while each variable of one of the sums is fixed in turn."""
        width = len(self.event.scope)
        if self.event.span <= WIDEST_SPAN:
            return width * self.values * self.event.span / 16  # half are fixed, and totals go four at a time
        rows = prod(map(len, self.event.scores))
        return rows * width * (width + _TABULATING_WORK) if rows <= MOST_TOTALS else np.inf

    def set_bounds(self, bounds: list[Bound], digits: int) -> None:
        lower, upper = bounds
        both = lower.value + upper.value
        self.bounds = bounds
        self.chance = min(round_up(both - 1 if self.event.inside else both, digits), Fraction(1))

    def counting_work(self, most_cells: int) -> int:
        return self.values * sum(min(tail.exact_cells, most_cells) for tail in self.tails if not tail.trivial)

    def count(self, most_cells: int) -> None:
        """Replace the bound on each tail by counting, where that is sharper."""
        sharper = []
        for tail, bound in zip(self.tails, self.bounds, strict=True):
            counted = bound if tail.trivial else tail.counting(most_cells)
            sharper.append(counted if counted.value < bound.value else bound)
        self.set_bounds(sharper, _COUNTING_DIGITS)


def _shapes(space: Space, events: Sequence[Event]) -> list[_Shape]:
    shapes: dict[Hashable, _Shape] = {}
    for index, event in enumerate(events):
        if isinstance(event, Sum):
            key = (event.shape(), *map(space.__getitem__, event.scope))
            shapes.setdefault(key, _Shape(event, space)).members.append(index)
    return list(shapes.values())


def _over_budget(shapes: Sequence[_Shape], work: Callable[[_Shape], float], budget: float) -> list[_Shape]:
    """Those that are left once the budget is spent on the cheapest."""
    ordered = sorted(shapes, key=work)
    affordable = np.searchsorted(np.cumsum(list(map(work, ordered))), budget, side="right")
    return ordered[affordable:]


def _checker_affords(shapes: Sequence[_Shape]) -> bool:
    """Whether the checker would compute all their exact probabilities."""
    steps = [shape.steps for shape in shapes]
    return None not in steps and sum(filter(None, steps)) <= ALL_STEPS


def _assemble(
    space: Space, events: Sequence[Event], costs: Sequence[Fraction], shapes: Sequence[_Shape]
) -> Model:
    """The model of some bad events and, after them, an auxiliary event for each cost."""
    prepared = list(events)
    for shape in shapes:
        own = shape.event
        for index in shape.members:
            scope = events[index].scope
            prepared[index] = _Prepared(
                scope, own.scores, own.low, own.high, own.inside, shape.chance, shape.wide
            )
    bad = len(events) - len(costs)
    model = from_events(space, prepared[:bad], list(zip(prepared[bad:], costs, strict=True)))
    return replace(model, exact=(space, events))


def _with_chances(model: Model, shapes: Sequence[_Shape]) -> Model:
    """The model with the present bounds of these shapes."""
    p = model.probabilities
    values = [p.levels[level] for level in p.level.tolist()]
    bounded = []
    for shape in shapes:
        lower, upper = shape.bounds
        for index in shape.members:
            if index < model.events:
                values[index] = shape.chance
                bounded.append(BoundedSum(index, lower.recipe, upper.recipe))
    return replace(model, probabilities=replace(Probabilities.of(values), bounded=sorted(bounded)))


def bounded_model(
    space: Space,
    bad: Sequence[Event],
    auxiliary: Sequence[tuple[Event, Fraction]],
    eps: Fraction,
    control: Control,
    *,
    thorough: bool,
) -> Model:
    """As `from_events`, with bounds for the costly sums.

    They are sharpened until a criterion is sure to hold at the slack `eps`; or with `thorough`, as far as pays.
    """
    events = [*bad, *(event for event, _ in auxiliary)]
    shapes = _shapes(space, events)
    if not shapes:
        return from_events(space, bad, auxiliary)
    priced = [shape for shape in shapes if shape.members[-1] >= len(bad)]
    exact_costs = _checker_affords(priced)
    costly = [
        shape
        for shape in shapes
        if shape.exact_work() > _STEPS_PER_VALUE * shape.values
        and (shape.members[-1] < len(bad) or not exact_costs)
    ]
    bounded = _over_budget(costly, _Shape.exact_work, _SPARE_STEPS)
    for shape in bounded:
        shape.set_bounds([tail.chernoff() for tail in shape.tails], _CHERNOFF_DIGITS)
    for shape in shapes:
        if not shape.bounds:
            shape.chance = shape.event.probability(space, {})
    estimated = _choose_estimated(shapes)
    model = _assemble(space, events, [cost for _, cost in auxiliary], shapes)
    model = replace(
        model, estimated=[(shape.tails, shape.members) for shape in estimated], exact_costs=exact_costs
    )
    return _sharpened(_with_chances(model, bounded), bounded, eps, control, thorough) if bounded else model


def _choose_estimated(shapes: Sequence[_Shape]) -> list[_Shape]:
    """The shapes whose conditional probabilities the greedy table is to estimate. The costliest become `wide`."""
    costly = [shape for shape in shapes if shape.greedy_work() > _GREEDY_WORK_PER_VALUE * shape.values]
    estimated = _over_budget(
        costly, lambda shape: shape.greedy_work() * len(shape.members), _SPARE_GREEDY_WORK
    )
    for shape in estimated:
        shape.wide = shape.event.span > WIDEST_SPAN or shape.greedy_work() > _MOST_RESAMPLING_WORK
    return estimated


def _heaviest_load(model: Model, q: Floats) -> float:
    """A bound above the total of q on any event and its neighbors."""
    dependencies = model.dependencies
    by_occurrence = q[owners(dependencies.start)]
    on_variable = np.bincount(dependencies.scopes, by_occurrence, dependencies.variables)
    on_neighbors = row_sums(dependencies.start, on_variable[dependencies.scopes] - by_occurrence)
    return float(min((q + on_neighbors).max(initial=0), q.sum()))


def _sharpened(
    model: Model, bounded: Sequence[_Shape], eps: Fraction, control: Control, thorough: bool
) -> Model:
    """Count the likeliest sums first, in batches that double, while that can help a criterion."""
    waiting = [shape for shape in bounded if shape.members[0] < model.events]
    waiting.sort(key=lambda shape: shape.chance, reverse=True)
    unrounded = sum(shape.counting_work(MOST_TOTALS) for shape in waiting) <= _UNROUNDED_WORK
    done = 0
    work = 0
    while done < len(waiting) and work < _MOST_COUNTING_WORK:
        can_help = _counting_can_help(model, waiting[done:], eps, thorough)
        if not can_help and not (thorough and work < _SPARE_COUNTING_WORK):
            break
        batch = waiting[done : 2 * done + 1]
        for shape in batch:
            if control.expired():
                return _with_chances(model, bounded)
            cells = _cells_for(shape, unrounded)
            work += shape.counting_work(cells)
            if work <= _MOST_COUNTING_WORK:
                shape.count(cells)
        done += len(batch)
        model = _with_chances(model, bounded)
    return model


def _counting_can_help(model: Model, waiting: Sequence[_Shape], eps: Fraction, thorough: bool) -> bool:
    q = Inflated(model.probabilities, eps).by_event
    load = _heaviest_load(model, q)
    if load <= _EASY_LOAD and not thorough:
        return False
    events = [index for shape in waiting for index in shape.members if index < model.events]
    uncounted = np.zeros_like(q)
    uncounted[events] = q[events]
    return _heaviest_load(model, uncounted) > _NEGLIGIBLE_SHARE * load


def _cells_for(shape: _Shape, unrounded: bool) -> int:
    """How many totals to count. Rounding can add one for each term, so this keeps clear of the checker's limit."""
    width = len(shape.event.scope)
    most = MOST_TOTALS // 2
    return most if unrounded else min(max(_FEWEST_CELLS, _CELLS_PER_TERM * width), most)


def _is_exact(model: Model) -> bool:
    return model.exact_costs and not model.estimated and not model.probabilities.bounded


def within_reach(model: Model) -> bool:
    """Whether `exactly` can do its work."""
    if model.exact is None or _is_exact(model):
        return True
    shapes = _shapes(*model.exact)
    return _checker_affords(shapes) and all(shape.greedy_work() < np.inf for shape in shapes)


def exactly(model: Model, control: Control) -> Model:
    """The model with exact probabilities, and with its events in layouts that give exact conditional ones.

    Raises OverBudget if the checker would not compute them.
    """
    if model.exact is None or _is_exact(model):
        return model
    if not within_reach(model):
        raise OverBudget(
            "exact probabilities are needed, and the sums have too many totals or terms for that"
        )
    space, events = model.exact
    shapes = _shapes(space, events)
    for done, shape in enumerate(shapes):
        control.tick("exact probabilities of sums", done, len(shapes))
        shape.chance = shape.event.probability(space, {})
    return _assemble(space, events, model.costs, shapes)
