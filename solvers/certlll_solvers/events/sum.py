"""Events on the total of some scores, such as a count that is too far from its mean."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import compress, product
from math import prod

from .automaton import TooManyStates
from .base import Encoded, Event, Layout, Machine
from .table import Table
from .variables import Given, Space, Variable

WIDEST_SPAN = 2**20
"""The kernels keep a float for each possible total. A sum of few variables with huge scores is tabulated instead."""
MOST_TOTALS = 2**20
_MOST_STEPS = 10**8
_MOST_FAIR_BITS = 50_000
"""These three are the checker's limits on the exact distribution of one sum."""
ALL_STEPS = 4 * 10**8
"""The checker's limit on the steps for all sums of an instance."""
FIRST_SCORE = 3
"""Where the scores start among the parameters of a sum."""
LIMB_BITS = 32
"""The limbs of all terms of a sum add up within 64 bits."""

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

    @cached_property
    def span(self) -> int:
        """The total of the largest scores."""
        return sum(map(max, self.scores))

    def extremes(self, space: Space) -> tuple[int, int]:
        """The least and the largest total of positive probability."""
        terms = zip(self.scores, (space[variable].weights for variable in self.scope), strict=True)
        rows = [list(compress(scores, weights)) if 0 in weights else scores for scores, weights in terms]
        return sum(map(min, rows)), sum(map(max, rows))

    def _is_constant(self, space: Space) -> bool:
        """Whether all totals lie on one side of each end of the range."""
        least, most = self.extremes(space)
        return self.high < least or most < self.low or (self.low <= least and most <= self.high)

    def steps(self, space: Space) -> int | None:
        """The steps that the checker allows for the exact probability, or None if that is beyond its limits."""
        if self._is_constant(space):
            return 0
        if set(self.scores) == {(0, 1)} and not any(space[variable].weights for variable in self.scope):
            return len(self.scope) if len(self.scope) <= _MOST_FAIR_BITS else None
        totals = 1
        steps = 0
        for scores in self.scores:
            steps += totals * len(scores)
            totals = min(totals * len(scores), self.span + 1)
            if totals > MOST_TOTALS or steps > _MOST_STEPS:
                return None
        return steps

    def _occurs_at(self, total: int) -> bool:
        return (self.low <= total <= self.high) == self.inside

    def probability(self, space: Space, given: Given) -> Fraction:
        """Raises TooManyStates if the sum has too many totals."""
        if not given and self._is_constant(space):
            least, _ = self.extremes(space)
            return Fraction(self._occurs_at(least))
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
        if self.span > WIDEST_SPAN:
            return self._tabulated().encoded(space)
        return self._listed()

    def encoded_in_limbs(self) -> Encoded:
        """The form for a sum of any span. Each limb but the last is from 0 to below 2^LIMB_BITS."""
        listed = self._listed()
        mask = (1 << LIMB_BITS) - 1
        rest = listed.parameters
        limbs: list[int] = []
        for _ in range((self.span + 1).bit_length() // LIMB_BITS):
            limbs += [number & mask for number in rest]
            rest = [number >> LIMB_BITS for number in rest]
        return Encoded(Layout.WIDE_SUM, self.scope, listed.data, [*limbs, *rest])

    def _listed(self) -> Encoded:
        parameters = [self.low, self.high, self.inside]
        offsets = []
        for scores in self.scores:
            offsets.append(len(parameters))
            parameters += scores
        return Encoded(Layout.SUM, self.scope, offsets, parameters, self.span)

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
    summands = list(_summands(terms))
    _require_countable(summands, most)
    for summand in summands:
        following: dict[int, int] = defaultdict(int)
        for total, weight in weights.items():
            for score, score_weight in summand:
                if total + score <= most:
                    following[total + score] += weight * score_weight
        weights = following
    return weights


def _require_countable(summands: Sequence[Sequence[tuple[int, int]]], most: int) -> None:
    """Raise TooManyStates if the totals up to `most` are beyond what the checker would count, in any order."""
    totals = 1
    steps = 0
    for summand in summands:
        steps += totals * len(summand)
        totals = min(totals * len(summand), most + 1)
        if totals > MOST_TOTALS or steps > ALL_STEPS:
            raise TooManyStates("the sum has too many totals or terms for an exact probability")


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
