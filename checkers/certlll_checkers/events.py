"""Variables and events, with exact probabilities. Variables and their values are numbered from 0."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod

Values = Sequence[int] | Mapping[int, int]


@dataclass(frozen=True, eq=False)
class Distribution:
    """Value v has probability weights[v] / total. Without weights, all `size` values are equally likely."""

    size: int
    weights: tuple[int, ...] = ()

    @cached_property
    def total(self) -> int:
        return sum(self.weights) or self.size

    def weight(self, value: int) -> int:
        if not 0 <= value < self.size:
            return 0
        return self.weights[value] if self.weights else 1

    def fixed_to(self, value: int) -> "Distribution":
        return Distribution(self.size, tuple(int(other == value) for other in range(self.size)))

    def support(self) -> list[int]:
        return [value for value in range(self.size) if self.weight(value)]


FAIR_BIT = Distribution(2)
Space = Sequence[Distribution] | Mapping[int, Distribution]


@dataclass(frozen=True, slots=True)
class Forbidden:
    """Occurs when each variable of the scope has its listed value."""

    scope: tuple[int, ...]
    values: tuple[int, ...]

    def occurs(self, values: Values) -> bool:
        return all(values[i] == value for i, value in zip(self.scope, self.values, strict=True))

    def probability(self, space: Space) -> Fraction:
        return Table(self.scope, frozenset([self.values])).probability(space)


@dataclass(frozen=True, slots=True)
class Table:
    """Occurs when the values on the scope form one of the rows."""

    scope: tuple[int, ...]
    rows: frozenset[tuple[int, ...]]

    def occurs(self, values: Values) -> bool:
        return tuple(values[i] for i in self.scope) in self.rows

    def probability(self, space: Space) -> Fraction:
        columns = [space[i] for i in self.scope]
        weight = sum(prod(map(Distribution.weight, columns, row)) for row in self.rows)
        return Fraction(weight, prod(column.total for column in columns))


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
        return _sum_probability(replace(self, scope=()), tuple(space[i] for i in self.scope))


@lru_cache(maxsize=1024)
def _sum_probability(event: Sum, columns: tuple[Distribution, ...]) -> Fraction:
    hits = sum(weight for total, weight in _sum_weights(columns, event.scores) if event.occurs_at(total))
    return Fraction(hits, prod(column.total for column in columns))


def _sum_weights(
    columns: Sequence[Distribution], scores: Sequence[tuple[int, ...]]
) -> Iterator[tuple[int, int]]:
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


@dataclass(frozen=True, slots=True)
class Equal:
    """Occurs when the variables within each group are equal. The groups are disjoint and not empty."""

    groups: tuple[tuple[int, ...], ...]

    @property
    def scope(self) -> tuple[int, ...]:
        return tuple(i for group in self.groups for i in group)

    def occurs(self, values: Values) -> bool:
        return all(len({values[i] for i in group}) == 1 for group in self.groups)

    def probability(self, space: Space) -> Fraction:
        counted = (frozenset(Counter(space[i] for i in group).items()) for group in self.groups)
        return prod(map(_all_equal, counted), start=Fraction(1))


@lru_cache(maxsize=1024)
def _all_equal(counts: frozenset[tuple[Distribution, int]]) -> Fraction:
    shared = min(column.size for column, _ in counts)
    biased = [(column, count) for column, count in counts if column.weights]
    weight = shared
    if biased:
        weight = sum(prod(column.weight(v) ** count for column, count in biased) for v in range(shared))
    return Fraction(weight, prod(column.total**count for column, count in counts))


@dataclass(frozen=True, slots=True)
class Automaton:
    """Occurs when it ends in an accepting state. `transitions[k][state][value]` follows the k-th variable."""

    scope: tuple[int, ...]
    start: int
    transitions: tuple[tuple[tuple[int, ...], ...], ...]
    accept: tuple[int, ...]

    def final_state(self, values: Values) -> int:
        state = self.start
        for variable, table in zip(self.scope, self.transitions, strict=True):
            state = table[state][values[variable]]
        return state

    def occurs(self, values: Values) -> bool:
        return self.final_state(values) in self.accept

    def final_distribution(self, space: Space) -> dict[int, Fraction]:
        weights = {self.start: 1}
        for variable, table in zip(self.scope, self.transitions, strict=True):
            following: dict[int, int] = defaultdict(int)
            for state, weight in weights.items():
                for value, target in enumerate(table[state]):
                    following[target] += weight * space[variable].weight(value)
            weights = following
        total = prod(space[variable].total for variable in self.scope)
        return {state: Fraction(weight, total) for state, weight in weights.items()}

    def probability(self, space: Space) -> Fraction:
        final = self.final_distribution(space)
        return sum((final.get(state, Fraction(0)) for state in self.accept), Fraction(0))


Event = Forbidden | Table | Sum | Equal | Automaton
