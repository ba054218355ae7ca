"""Variables and events, with exact probabilities. Variables and their values are numbered from 0."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from math import prod

Values = Sequence[int] | Mapping[int, int]
Conditional = Callable[[Mapping[int, int]], tuple[Fraction, Hashable]]
"""What `given` makes of an event and some variables of its scope, which are fixed.

It takes possible values of these, and returns the event's probability given them, and their *residue*. Values
with the same residue are interchangeable: however some later variables are fixed too, they agree on whether
the event can occur, and on whether it can fail to.
"""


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
        return Table(self.scope, self.rows).probability(space)

    @property
    def rows(self) -> frozenset[tuple[int, ...]]:
        return frozenset([self.values])

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        return Table(self.scope, self.rows).given(space, fixed)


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

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The rows are grouped by their fixed values."""
        known = [i for i in self.scope if i in fixed]
        free = [i for i in self.scope if i not in fixed]
        weights: Counter[tuple[int, ...]] = Counter()
        for row in self.rows:
            values = dict(zip(self.scope, row, strict=True))
            weights[tuple(values[i] for i in known)] += prod(space[i].weight(values[i]) for i in free)
        total = prod(space[i].total for i in free)

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            part = tuple(values[i] for i in known)
            return Fraction(weights[part], total), part

        return conditional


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

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The fixed terms shift the range in which the sum of the others must lie."""
        free = {i: row for i, row in zip(self.scope, self.scores, strict=True) if i not in fixed}
        totals, weight_below = _cumulative(tuple(space[i] for i in free), tuple(free.values()))

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            shift = sum(row[values[i]] for i, row in zip(self.scope, self.scores, strict=True) if i in fixed)
            first = bisect_left(totals, self.low - shift)
            end = bisect_right(totals, self.high - shift, first)
            within = Fraction(weight_below[end] - weight_below[first], weight_below[-1])
            return (within if self.inside else 1 - within), shift

        return conditional


@lru_cache(maxsize=8)  # an entry can hold a million totals
def _cumulative(
    columns: tuple[Distribution, ...], scores: tuple[tuple[int, ...], ...]
) -> tuple[list[int], list[int]]:
    """The totals of a sum in increasing order, and for each k the weight of the first k of them."""
    weights = dict(_sum_weights(columns, scores))
    totals = sorted(weights)
    return totals, list(accumulate(map(weights.__getitem__, totals), initial=0))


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

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """A fixed variable dictates the value of the others in its group."""
        leader = self.leaders(fixed)
        untouched = Equal(tuple(group for group in self.groups if group[0] not in leader)).probability(space)
        free = [i for i in leader if i not in fixed]
        total = prod(space[i].total for i in free)

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            if any(values[i] != values[leader[i]] for i in fixed):
                return Fraction(0), None
            weight = prod(space[i].weight(values[leader[i]]) for i in free)
            return untouched * Fraction(weight, total), tuple(values[i] for i in fixed)

        return conditional

    def leaders(self, among: Collection[int]) -> dict[int, int]:
        """For each variable whose group meets `among`: the least variable in which it does."""
        leader: dict[int, int] = {}
        for group in self.groups:
            met = [i for i in group if i in among]
            if met:
                leader.update(dict.fromkeys(group, min(met)))
        return leader


def merged(groups: Iterable[Sequence[int]]) -> Equal:
    """The event that the variables within each group are equal, for groups that may overlap."""
    group_of: dict[int, list[int]] = {}
    for group in groups:
        for i, j in pairwise(group):
            smaller, larger = sorted((group_of.setdefault(i, [i]), group_of.setdefault(j, [j])), key=len)
            if smaller is not larger:
                larger += smaller
                group_of.update(dict.fromkeys(smaller, larger))
    disjoint = [tuple(sorted(group)) for i, group in group_of.items() if i == group[0] and len(group) > 1]
    return Equal(tuple(sorted(disjoint)))


def common_value(columns: Sequence[Distribution]) -> Distribution:
    """The distribution of the value of some variables, given that they are equal. That must be possible."""
    smallest = min(columns, key=lambda column: column.size)
    biased = [column for column in columns if column.weights]
    if not biased:
        return smallest
    weights = (prod(column.weight(value) for column in biased) for value in range(smallest.size))
    return Distribution(smallest.size, tuple(weights))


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

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The residue is the set of states in which it can be after the last fixed variable."""
        steps = list(zip(self.scope, self.transitions, strict=True))
        moves = {i: _moves(table, space[i]) for i, table in steps if i not in fixed}
        total = prod(space[i].total for i in moves)
        accept = set(self.accept)

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            weights = {self.start: 1}
            residue: frozenset[int] = frozenset()
            for i, table in steps:
                following: dict[int, int] = defaultdict(int)
                for state, weight in weights.items():
                    targets = {table[state][values[i]]: 1} if i in fixed else moves[i][state]
                    for target, factor in targets.items():
                        following[target] += weight * factor
                weights = following
                if i in fixed:
                    residue = frozenset(weights)
            accepted = sum(weight for state, weight in weights.items() if state in accept)
            return Fraction(accepted, total), residue

        return conditional


@lru_cache(maxsize=1024)
def _moves(table: tuple[tuple[int, ...], ...], column: Distribution) -> list[dict[int, int]]:
    """For each state: the states to which a possible value leads, each with the weight of those values."""
    moves: list[dict[int, int]] = [{} for _ in table]
    for value in column.support():
        for targets, weights in zip(table, moves, strict=True):
            weights[targets[value]] = weights.get(targets[value], 0) + column.weight(value)
    return moves


Event = Forbidden | Table | Sum | Equal | Automaton
