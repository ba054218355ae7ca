"""Kind `sum`: a weighted sum of variables lies inside, or outside, a range.

Its exact probability can be out of reach, and asking for it then raises Undecided. `tails.py` bounds it instead.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, chain, compress
from math import ceil, floor, gcd, prod
from operator import add

from .. import limits
from ..errors import Undecided
from ..readers.strict_json import Node
from .reading import Declarations, Fields, Syntax
from .space import CACHED_SHAPES, FAIR_BIT, Conditional, Distribution, Space, Values

_CACHED_DISTRIBUTIONS = 8  # each can hold a million totals
_VALUES_PER_STATE = 8  # the scores of a sum may take about as much memory as its totals

# The relative times of the two kinds of work that count against `limits.ALL_SUM_STEPS`.
_STEP_COST = 5  # adding a score to a total
_SCORE_COST = 100  # multiplying a value by one machine word of a rational weight
_WORD_BITS = 64

_Term = int | Fraction | list[int | Fraction]
"""A weight that multiplies the value, or the score of each value."""


@dataclass(frozen=True, slots=True)
class Sum:
    """Occurs when the sum of scores[k][value of scope[k]] is inside, or outside, [low, high]."""

    scope: tuple[int, ...]
    scores: tuple[tuple[int, ...], ...]
    low: int
    high: int
    inside: bool

    def occurs_at(self, total: int) -> bool:
        return (self.low <= total <= self.high) == self.inside

    def occurs(self, values: Values) -> bool:
        return self.occurs_at(sum(row[values[i]] for i, row in zip(self.scope, self.scores, strict=True)))

    def shape(self, space: Space) -> tuple["Sum", tuple[Distribution, ...]]:
        """All that the probability depends on."""
        return replace(self, scope=()), tuple(space[i] for i in self.scope)

    def _possible_scores(self, space: Space) -> list[tuple[int, ...]]:
        """For each variable, the scores of its values of positive probability."""
        weights = (space[i].weights for i in self.scope)
        terms = zip(self.scores, weights, strict=True)
        return [tuple(compress(row, chances)) if 0 in chances else row for row, chances in terms]

    def extremes(self, space: Space) -> tuple[int, int]:
        """The least and the largest total of positive probability."""
        rows = self._possible_scores(space)
        return sum(map(min, rows)), sum(map(max, rows))

    def evidently_occurs(self, space: Space) -> bool | None:
        """Whether the probability is positive, or None if it takes the whole distribution to tell."""
        least, most = self.extremes(space)
        if self.occurs_at(least) or self.occurs_at(most):
            return True
        if not self.inside or max(self.low, least) > min(self.high, most):
            return False
        total = least  # raise one variable after another from its least score to its largest, where that fits
        for rise in sorted((max(row) - min(row) for row in self._possible_scores(space)), reverse=True):
            if total + rise <= self.high:
                total += rise
        return True if self.occurs_at(total) else None

    def may_occur(self, space: Space) -> bool:
        """Whether the probability is positive. Where that is out of reach, it is taken to be."""
        evident = self.evidently_occurs(space)
        if evident is not None:
            return evident
        return self.steps(space) is None or self.probability(space) > 0

    def steps(self, space: Space) -> int | None:
        """A bound on the steps that the exact probability takes, or None if it is out of reach."""
        return _steps_of_distribution([space[i] for i in self.scope], self.scores)

    def probability(self, space: Space) -> Fraction:
        return _probability(*self.shape(space))

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The sum of the fixed terms is the residue. It shifts the range for the sum of the others."""
        free = {i: row for i, row in zip(self.scope, self.scores, strict=True) if i not in fixed}
        known = {i: row for i, row in zip(self.scope, self.scores, strict=True) if i in fixed}
        totals, weight_below = _cumulative(tuple(space[i] for i in free), tuple(free.values()))

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            shift = sum(row[values[i]] for i, row in known.items())
            first = bisect_left(totals, self.low - shift)
            end = bisect_right(totals, self.high - shift, first)
            within = Fraction(weight_below[end] - weight_below[first], weight_below[-1])
            return (within if self.inside else 1 - within), shift

        return conditional


@lru_cache(maxsize=CACHED_SHAPES)
def _probability(shape: Sum, columns: tuple[Distribution, ...]) -> Fraction:
    least, most = replace(shape, scope=tuple(range(len(columns)))).extremes(columns)
    all_within = shape.low <= least and most <= shape.high
    if all_within or shape.high < least or most < shape.low:  # all totals are on one side
        return Fraction(shape.occurs_at(least))
    hits = sum(weight for total, weight in _weighted_totals(columns, shape.scores) if shape.occurs_at(total))
    return Fraction(hits, prod(column.total for column in columns))


@lru_cache(maxsize=_CACHED_DISTRIBUTIONS)
def _cumulative(
    columns: tuple[Distribution, ...], scores: tuple[tuple[int, ...], ...]
) -> tuple[list[int], list[int]]:
    """The totals of a sum in increasing order, and for each k the weight of the first k of them."""
    weights = dict(_weighted_totals(columns, scores))
    totals = sorted(weights)
    return totals, list(accumulate(map(weights.__getitem__, totals), initial=0))


def _weighted_totals(
    columns: Sequence[Distribution], scores: Sequence[tuple[int, ...]]
) -> Iterator[tuple[int, int]]:
    """Each possible total of a sum, with the weight of the assignments that give it."""
    if _steps_of_distribution(columns, scores) is None:
        bounds = f"{limits.SUM_STATES:,} totals or {limits.SUM_STEPS:,} steps"
        raise Undecided(f"the claim needs the exact distribution of a sum, which has more than {bounds}")
    if _counts_fair_bits(columns, scores):  # a row of Pascal's triangle
        ways = 1
        for total in range(len(columns) + 1):
            yield total, ways
            ways = ways * (len(columns) - total) // (total + 1)
        return
    weights = {0: 1}
    for column, row in zip(columns, scores, strict=True):
        following: dict[int, int] = defaultdict(int)
        for value in column.support():
            factor = column.weight(value)
            for total, weight in weights.items():
                following[total + row[value]] += weight * factor
        weights = following
    yield from weights.items()


def _counts_fair_bits(columns: Sequence[Distribution], scores: Sequence[tuple[int, ...]]) -> bool:
    return set(columns) == {FAIR_BIT} and set(scores) == {(0, 1)}


def _steps_of_distribution(columns: Sequence[Distribution], scores: Sequence[tuple[int, ...]]) -> int | None:
    """A bound on the steps that `_weighted_totals` takes, or None if they or its totals are over their limit."""
    if _counts_fair_bits(columns, scores):
        return len(scores) if len(scores) <= limits.SPLIT_DEGREE else None
    span = sum(map(max, scores))
    states = 1
    steps = 0
    for row in scores:
        steps += states * len(row)
        states = min(states * len(row), span + 1)
        if states > limits.SUM_STATES or steps > limits.SUM_STEPS:
            return None
    return steps


def require_affordable(sums: Iterable[Sum], space: Space) -> None:
    """Raise Undecided if the exact probabilities of all these sums take too many steps together."""
    distinct = {event.shape(space): event for event in sums}
    steps = sum(event.steps(space) or 0 for event in distinct.values())
    if _STEP_COST * steps > limits.ALL_SUM_STEPS:
        most = limits.ALL_SUM_STEPS // _STEP_COST
        raise Undecided(f"the claim needs exact probabilities of sums, which take over {most:,} steps in all")


def _read(fields: Fields, variables: Declarations) -> Sum:
    """Shift and scale to coprime integer scores whose least is 0, and drop the constant terms."""
    low, high = _read_range(fields)
    whole, scale = _read_scores(fields, variables)
    place = fields["variables"]

    # Many terms are alike, so each distinct row is worked out once.
    least = {row: min(row) for row in whole.values()}
    unit = gcd(*(score - first for row, first in least.items() for score in row)) or 1
    reduced = {row: tuple([(score - first) // unit for score in row]) for row, first in least.items()}
    terms = {i: reduced[row] for i, row in sorted(whole.items()) if any(reduced[row])}
    offset = sum(map(least.__getitem__, whole.values()))
    span = sum(map(max, terms.values()))
    if span >= variables.too_large:
        place.fail(f"scaled to integers, the sum has totals of more than {limits.DIGITS} digits")

    # The totals run from 0 to `span`, so an end need lie no further out than one beyond.
    first = 0 if low is None else min(max(0, ceil((low * scale - offset) / unit)), span + 1)
    last = span if high is None else max(min(span, floor((high * scale - offset) / unit)), -1)
    event = Sum(tuple(terms), tuple(terms.values()), first, last, "inside" in fields)
    space = variables.space
    if event.inside and event.evidently_occurs(space) is None:  # the instance will ask for its probability
        variables.spend(place, _STEP_COST * (event.steps(space) or 0), event.shape(space))
    return event


def _read_range(fields: Fields) -> tuple[Fraction | None, Fraction | None]:
    """The lower and the upper end of a sum's range. None is no end."""
    if ("inside" in fields) == ("outside" in fields):
        fields["kind"].fail("a sum needs either 'inside' or 'outside'")
    ends = fields["inside" if "inside" in fields else "outside"]
    low, high = (None if end.value is None else end.rational() for end in ends.items(2))
    if low is not None and high is not None and low > high:
        ends.fail("the lower end is above the upper end")
    return low, high


def _read_scores(fields: Fields, variables: Declarations) -> tuple[dict[int, tuple[int, ...]], int]:
    """What each value of each variable adds to the sum, as numerators, and their common denominator."""
    place = fields["variables"]
    scope = variables.scope(place)
    sizes = [variables.space[i].size for i in scope]
    most_values = _VALUES_PER_STATE * limits.SUM_STATES
    if sum(sizes) > most_values:
        place.fail(f"a sum is limited to {most_values:,} values over all its variables")
    if "weights" in fields:
        rows, scale = _scaled_rows(place, _read_terms(fields["weights"], sizes), sizes, variables)
    else:
        distinct = list(set(sizes))
        unit_rows, scale = _scaled_rows(place, [1] * len(distinct), distinct, variables)
        rows = list(map(dict(zip(distinct, unit_rows, strict=True)).__getitem__, sizes))
    scores: dict[int, tuple[int, ...]] = {}
    for variable, row in zip(scope, rows, strict=True):
        if variable in scores:  # it is listed again, so the two terms add up
            row = tuple(map(add, scores[variable], row))
        scores[variable] = row
    return scores, scale


def _read_terms(node: Node, sizes: Sequence[int]) -> Sequence[_Term]:
    """The term of each variable, given how many values they have."""
    items = node.items(len(sizes))
    if isinstance(node.value, list) and list not in set(map(type, node.value)):
        return node.rationals()
    pairs = zip(items, sizes, strict=True)
    return [item.rationals(size) if isinstance(item.value, list) else item.rational() for item, size in pairs]


def _scaled_rows(
    place: Node, terms: Sequence[_Term], sizes: Sequence[int], variables: Declarations
) -> tuple[list[tuple[int, ...]], int]:
    """The scores of each term as numerators, and their common denominator."""
    variables.spend(place, _SCORE_COST * sum(map(_words_of_scores, terms, sizes)))
    numbers = chain.from_iterable(term if isinstance(term, list) else [term] for term in terms)
    scale = variables.common_denominator(place, list(numbers))
    rows = []
    for term, size in zip(terms, sizes, strict=True):
        if isinstance(term, list):
            rows.append(tuple(score.numerator * (scale // score.denominator) for score in term))
        else:
            weight = term.numerator * (scale // term.denominator)
            rows.append(tuple(range(0, weight * size, weight)) if weight else (0,) * size)
    return rows, scale


def _words_of_scores(term: _Term, size: int) -> int:
    """About the machine words that a weight's scores take. Listed scores cost no more than their text."""
    if isinstance(term, list):
        return 0
    return size * (1 + max(abs(term.numerator), term.denominator).bit_length() // _WORD_BITS)


SUM = Syntax(_read, required=["variables"], optional=["weights", "inside", "outside"])
