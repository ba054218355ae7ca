"""Kinds `all-equal` and `equal-sequences`: some variables have the same values as others."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise
from math import prod

from .reading import Declarations, Fields, Syntax
from .space import CACHED_SHAPES, Conditional, Distribution, Space, Values

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, slots=True)
class Equal:
    """Occurs when the variables within each group are equal. The groups are disjoint and not empty."""

    groups: Groups

    @property
    def scope(self) -> tuple[int, ...]:
        return tuple(chain.from_iterable(self.groups))

    def occurs(self, values: Values) -> bool:
        return all(len({values[i] for i in group}) == 1 for group in self.groups)

    def probability(self, space: Space) -> Fraction:
        column = space.__getitem__
        return _probability_of_groups(*[tuple(map(column, group)) for group in self.groups])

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


@lru_cache(maxsize=CACHED_SHAPES)
def _probability_of_groups(*groups: tuple[Distribution, ...]) -> Fraction:
    """The probability of an `Equal` on variables with these distributions."""
    shapes = (frozenset(Counter(group).items()) for group in groups)
    return prod(map(_probability_of_group, shapes), start=Fraction(1))


@lru_cache(maxsize=CACHED_SHAPES)
def _probability_of_group(counts: frozenset[tuple[Distribution, int]]) -> Fraction:
    """The probability that some variables are all equal, from how many have each distribution."""
    shared = min(column.size for column, _ in counts)
    biased = [(column, count) for column, count in counts if column.weights]
    weight = shared
    if biased:
        weight = sum(prod(column.weight(v) ** count for column, count in biased) for v in range(shared))
    return Fraction(weight, prod(column.total**count for column, count in counts))


def common_value(columns: Sequence[Distribution]) -> Distribution:
    """The distribution of the value of some variables, given that they are equal. That must be possible."""
    smallest = min(columns, key=lambda column: column.size)
    biased = [column for column in columns if column.weights]
    if not biased:
        return smallest
    weights = (prod(column.weight(value) for column in biased) for value in range(smallest.size))
    return Distribution(smallest.size, tuple(weights))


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


def groups_of_set(scope: Iterable[int]) -> Groups:
    """The normal form of the event that some variables are all equal."""
    group = tuple(sorted(set(scope)))
    return (group,) if len(group) > 1 else ()


def groups_of_sequences(left: Sequence[int], right: Sequence[int]) -> Groups:
    """The normal form for two sequences of one length. If they share variables, their pairs are merged."""
    pairs = [(i, j) if i < j else (j, i) for i, j in zip(left, right, strict=True)]
    if len({*left, *right}) < 2 * len(pairs):
        return merged(pairs).groups
    pairs.sort()
    return tuple(pairs)


def _read_all_equal(fields: Fields, variables: Declarations) -> Equal:
    return Equal(groups_of_set(variables.scope(fields["variables"])))


def _read_equal_sequences(fields: Fields, variables: Declarations) -> Equal:
    left = variables.scope(fields["left"])
    right = variables.scope(fields["right"])
    if len(left) != len(right):
        fields["right"].fail(f"expected {len(left)} variables, as many as on the left")
    return Equal(groups_of_sequences(left, right))


ALL_EQUAL = Syntax(_read_all_equal, required=["variables"])
EQUAL_SEQUENCES = Syntax(_read_equal_sequences, required=["left", "right"])
