"""Events on the total of some scores, such as a count that is too far from its mean."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

from .base import Encoded, Event, Layout, Machine
from .table import Table
from .variables import Given, Space, Variable

_WIDEST_SPAN = 2**20
"""The kernels keep a float for each possible total. A sum of few variables with huge scores is tabulated instead."""

_Term = tuple[Variable, tuple[int, ...]]
"""A variable's distribution, and the score of each of its values."""


@dataclass(frozen=True)
class Sum(Event):
    """Occurs when the scores, all at least 0, add up to a total inside (or outside) [low, high]."""

    scope: tuple[int, ...]
    scores: tuple[tuple[int, ...], ...]
    """For each variable of the scope, the score of each of its values."""
    low: int
    high: int
    inside: bool

    def shape(self) -> Hashable:
        return "sum", self.scores, self.low, self.high, self.inside

    def _occurs_at(self, total: int) -> bool:
        return (self.low <= total <= self.high) == self.inside

    def probability(self, space: Space, given: Given) -> Fraction:
        terms = list(zip(self.scope, self.scores, strict=True))
        fixed_total = sum(scores[given[variable]] for variable, scores in terms if variable in given)
        free = Counter((space[variable], scores) for variable, scores in terms if variable not in given)
        weights = _weights_of_totals(fixed_total, free, self.high)
        hits = sum(weight for total, weight in weights.items() if self.low <= total <= self.high)
        chance = Fraction(hits, prod(variable.total**count for (variable, _), count in free.items()))
        return chance if self.inside else 1 - chance

    def machine(self) -> Machine[int]:
        """The state is the total so far. All totals above `high` are one state."""
        scores = dict(zip(self.scope, self.scores, strict=True))

        def step(total: int, variable: int, value: int) -> int:
            return min(total + scores[variable][value], self.high + 1)

        return Machine(0, step, self._occurs_at)

    def encoded(self, space: Space) -> Encoded:
        span = sum(map(max, self.scores))
        if span > _WIDEST_SPAN:
            return self._tabulated().encoded(space)
        parameters = [self.low, self.high, self.inside]
        offsets = []
        for scores in self.scores:
            offsets.append(len(parameters))
            parameters += scores
        return Encoded(Layout.SUM, self.scope, offsets, parameters, span)

    def _tabulated(self) -> Table:
        rows = product(*(range(len(scores)) for scores in self.scores))
        totals = map(sum, product(*self.scores))
        occurring = (row for row, total in zip(rows, totals, strict=True) if self._occurs_at(total))
        return Table(self.scope, tuple(occurring))


@lru_cache(maxsize=16)
def binomial_weights(trials: int, failure: int, success: int) -> list[int]:
    """C(trials, k) failure^(trials-k) success^k, for each k. `failure` is positive."""
    weights = [failure**trials]
    for k in range(trials):
        weights.append(weights[-1] * (trials - k) * success // ((k + 1) * failure))
    return weights


def _weights_of_totals(start: int, terms: Mapping[_Term, int], most: int) -> dict[int, int]:
    """The weight of each total up to `most`, when each term is added to `start` as often as it is counted."""
    weights = {start: 1}
    for summand in _summands(terms):
        following: dict[int, int] = defaultdict(int)
        for total, weight in weights.items():
            for score, score_weight in summand:
                if total + score <= most:
                    following[total + score] += weight * score_weight
        weights = following
    return weights


def _summands(terms: Mapping[_Term, int]) -> Iterator[list[tuple[int, int]]]:
    """The (score, weight) pairs of each term. Equal terms with two scores go together, as one binomial."""
    for (variable, scores), count in terms.items():
        weights: Counter[int] = Counter()
        for value in variable.support():
            weights[scores[value]] += variable.weight(value)
        if len(weights) == 2:
            first, second = weights
            binomial = binomial_weights(count, weights[first], weights[second])
            yield [(first * (count - k) + second * k, weight) for k, weight in enumerate(binomial)]
        else:
            summand = list(weights.items())
            for _ in range(count):
                yield summand
