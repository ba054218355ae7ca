"""Kind `sum`: a weighted sum of variables lies inside, or outside, a range."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil, floor, gcd, prod

from .. import limits
from ..readers.strict_json import Node
from .reading import Declarations, Fields, Syntax
from .space import CACHED_SHAPES, FAIR_BIT, Conditional, Distribution, Space, Values

_CACHED_DISTRIBUTIONS = 8  # each can hold a million totals
_VALUES_PER_STATE = 8  # the scores of a sum may take about as much memory as its totals

# The relative times of the two kinds of work that count against `limits.ALL_SUM_STEPS`.
_STEP_COST = 5  # adding a score to a total
_SCORE_COST = 100  # multiplying a value by one machine word of a rational weight
_WORD_BITS = 64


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

    def probability(self, space: Space) -> Fraction:
        shape = replace(self, scope=())
        return _probability(shape, tuple(space[i] for i in self.scope))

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
    if set(columns) == {FAIR_BIT} and set(scores) == {(0, 1)}:  # a row of Pascal's triangle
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


def _read(fields: Fields, variables: Declarations) -> Sum:
    """Shift and scale to coprime integer scores whose least is 0, and drop the constant terms."""
    low, high = _read_range(fields)
    scores = _read_scores(fields, variables)
    place = fields["variables"]

    scale = variables.common_denominator(place, [score for row in scores.values() for score in row])
    whole = {i: [int(score * scale) for score in row] for i, row in scores.items()}
    least = {i: min(row) for i, row in whole.items()}
    unit = gcd(*(score - least[i] for i, row in whole.items() for score in row)) or 1
    terms = {
        i: tuple((score - least[i]) // unit for score in row)
        for i, row in whole.items()
        if max(row) > least[i]
    }
    offset = sum(least.values())
    span = sum(map(max, terms.values()))
    steps = _steps_of_distribution(place, terms.values(), span, variables.too_large)

    # The totals run from 0 to `span`, so an end need lie no further out than one beyond.
    first = 0 if low is None else min(max(0, ceil((low * scale - offset) / unit)), span + 1)
    last = span if high is None else max(min(span, floor((high * scale - offset) / unit)), -1)
    shape = first, last, *((variables.space[i], row) for i, row in terms.items())
    variables.spend(place, _STEP_COST * steps, shape)
    return Sum(tuple(terms), tuple(terms.values()), first, last, "inside" in fields)


def _read_range(fields: Fields) -> tuple[Fraction | None, Fraction | None]:
    """The lower and the upper end of a sum's range. None is no end."""
    if ("inside" in fields) == ("outside" in fields):
        fields["kind"].fail("a sum needs either 'inside' or 'outside'")
    ends = fields["inside" if "inside" in fields else "outside"]
    low, high = (None if end.value is None else end.rational() for end in ends.items(2))
    if low is not None and high is not None and low > high:
        ends.fail("the lower end is above the upper end")
    return low, high


def _read_scores(fields: Fields, variables: Declarations) -> dict[int, list[Fraction]]:
    """What each value of each variable adds to the sum, in increasing order of the variables."""
    scope = variables.scope(fields["variables"])
    most_values = _VALUES_PER_STATE * limits.SUM_STATES
    if sum(variables.space[i].size for i in scope) > most_values:
        fields["variables"].fail(f"a sum is limited to {most_values:,} values over all its variables")
    weights = fields["weights"].items(len(scope)) if "weights" in fields else [Node(1)] * len(scope)
    scores: dict[int, list[Fraction]] = {}
    for variable, node in zip(scope, weights, strict=True):
        row = _read_term(node, variables.space[variable].size, variables)
        if variable in scores:  # it is listed again, so the two terms add up
            row = list(map(Fraction.__add__, scores[variable], row))
        scores[variable] = row
    return dict(sorted(scores.items()))


def _read_term(node: Node, size: int, variables: Declarations) -> list[Fraction]:
    """The score of each of `size` values: from a list of them, or from a weight that multiplies the value."""
    if isinstance(node.value, list):
        return [item.rational() for item in node.items(size)]
    weight = node.rational()
    words = 1 + max(abs(weight.numerator), weight.denominator).bit_length() // _WORD_BITS
    variables.spend(node, _SCORE_COST * size * words)
    return [weight * value for value in range(size)]


def _steps_of_distribution(
    place: Node, scores: Collection[tuple[int, ...]], span: int, too_large: int
) -> int:
    """A bound on the steps that `_weighted_totals` takes. A sum that is over a limit is refused at `place`."""
    states = 1
    steps = 0
    for row in scores:
        steps += states * len(row)
        states = min(states * len(row), span + 1)
        if states > limits.SUM_STATES or steps > limits.SUM_STEPS or span >= too_large:
            bounds = f"{limits.SUM_STATES:,} totals or {limits.SUM_STEPS:,} steps"
            place.fail(f"the sum's exact distribution needs more than {bounds}. Round its weights")
    return steps


SUM = Syntax(_read, required=["variables"], optional=["weights", "inside", "outside"])
