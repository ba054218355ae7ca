"""Variables and events, with exact conditional probabilities. `given` maps variables to fixed values."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod

Given = Mapping[int, int]


@dataclass(frozen=True, eq=False)
class Variable:
    """Values 0 .. size-1 with chances weights[v] / total, or equal chances if there are no weights."""

    size: int
    weights: tuple[int, ...]
    total: int

    def weight(self, value: int) -> int:
        return self.weights[value] if self.weights else 1


Space = Sequence[Variable]


def conditional_weight(space: Space, given: Given, variable: int, value: int) -> int:
    """The conditional chance of a value, times the variable's total."""
    if variable in given:
        return space[variable].total if given[variable] == value else 0
    return space[variable].weight(value)


@dataclass(frozen=True)
class Table:
    """Occurs on the listed rows. With one row, it is a forbidden assignment."""

    scope: tuple[int, ...]
    rows: tuple[tuple[int, ...], ...]

    def shape(self) -> Hashable:
        """Events of one shape on variables of the same distributions have the same probability."""
        return "table", self.rows

    def probability(self, space: Space, given: Given) -> Fraction:
        weight = sum(
            prod(conditional_weight(space, given, i, value) for i, value in zip(self.scope, row, strict=True))
            for row in self.rows
        )
        return Fraction(weight, prod(space[i].total for i in self.scope))


@dataclass(frozen=True)
class Sum:
    """Occurs when the scores, all at least 0, add up to a total inside (or outside) [low, high]."""

    scope: tuple[int, ...]
    scores: tuple[tuple[int, ...], ...]
    low: int
    high: int
    inside: bool

    def shape(self) -> Hashable:
        return "sum", self.scores, self.low, self.high, self.inside

    def probability(self, space: Space, given: Given) -> Fraction:
        terms = Counter(
            (space[i], scores) for i, scores in zip(self.scope, self.scores, strict=True) if i not in given
        )
        ways = {
            sum(scores[given[i]] for i, scores in zip(self.scope, self.scores, strict=True) if i in given): 1
        }
        for steps in _distributions(terms):
            previous, ways = ways, defaultdict(int)
            for total, count in previous.items():
                for score, weight in steps:
                    if total + score <= self.high:
                        ways[total + score] += count * weight
        hits = sum(count for total, count in ways.items() if self.low <= total <= self.high)
        chance = Fraction(hits, prod(variable.total**count for (variable, _), count in terms.items()))
        return chance if self.inside else 1 - chance


@lru_cache(maxsize=16)
def binomial_weights(trials: int, failure: int, success: int) -> list[int]:
    """C(trials, k) failure^(trials-k) success^k, for each k. `failure` is positive."""
    weights = [failure**trials]
    for k in range(trials):
        weights.append(weights[-1] * (trials - k) * success // ((k + 1) * failure))
    return weights


def _distributions(terms: Mapping[tuple[Variable, tuple[int, ...]], int]) -> Iterator[list[tuple[int, int]]]:
    """The (score, weight) pairs of each term. Equal terms with two scores go together, as one binomial."""
    for (variable, scores), count in terms.items():
        weights: Counter[int] = Counter()
        for value in support(variable):
            weights[scores[value]] += variable.weight(value)
        if len(weights) == 2:
            (low, failure), (high, success) = weights.items()
            yield [
                (low * (count - k) + high * k, w)
                for k, w in enumerate(binomial_weights(count, failure, success))
            ]
        else:
            yield from [list(weights.items())] * count


@dataclass(frozen=True)
class Equal:
    """Occurs when each of some disjoint groups is constant: one group, or the pairs of two sequences."""

    groups: tuple[tuple[int, ...], ...]

    @property
    def scope(self) -> tuple[int, ...]:
        return tuple(i for group in self.groups for i in group)

    def shape(self) -> Hashable:
        return "equal", tuple(map(len, self.groups))

    def probability(self, space: Space, given: Given) -> Fraction:
        ways = prod(_constant_weight(group, space, given) for group in self.groups)
        return Fraction(ways, prod(space[i].total for i in self.scope))

    def together_with(self, other: "Equal") -> "Equal":
        """The event that both occur: groups that overlap become one."""
        group_of: dict[int, frozenset[int]] = {}
        for group in (*self.groups, *other.groups):
            overlapping = {group_of[variable] for variable in group if variable in group_of}
            merged = frozenset(group).union(*overlapping)
            group_of.update(dict.fromkeys(merged, merged))
        return Equal(tuple(tuple(sorted(group)) for group in dict.fromkeys(group_of.values())))


def _constant_weight(group: Sequence[int], space: Space, given: Given) -> int:
    """The conditional chance that all variables of a group agree, times the product of their totals."""
    common = min(space[variable].size for variable in group)
    fixed = [given[variable] for variable in group if variable in given]
    if not fixed and not any(space[variable].weights for variable in group):
        return common
    candidates = fixed[:1] or range(common)
    return sum(
        prod(conditional_weight(space, given, variable, value) for variable in group)
        for value in candidates
        if value < common
    )


def support(variable: Variable) -> list[int]:
    return [value for value in range(variable.size) if variable.weight(value)]
