"""A model in which some runs of variables are uniformly random permutations.

The lemma holds there if two forbidden assignments are adjacent whenever they share a position or a value (Erdős and
Spencer, 1991). So each value of a permutation counts as one more variable, and every criterion works unchanged.
"""

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from .arrays import Ints, owners, starts
from .dependency import Dependencies
from .events.permutations import First, assignment_probability
from .model import Model
from .probabilities import Probabilities

ORDINARY = -1
"""Stands for the first variable of the permutation, where a variable is in none."""


@dataclass(frozen=True)
class PermutedModel(Model):
    """Each event on a permutation is a forbidden assignment that can occur. There are no auxiliary events."""

    first: First = field(default_factory=dict)

    @cached_property
    def first_array(self) -> Ints:
        """For each variable, the first one of its permutation, or ORDINARY."""
        array = np.full(self.variables, ORDINARY, np.int32)
        array[list(self.first)] = list(self.first.values())
        return array

    @property
    def choices(self) -> Ints:
        """For each variable, the number of values left once the earlier ones are fixed."""
        earlier = np.where(self.first_array == ORDINARY, 0, np.arange(self.variables) - self.first_array)
        return self.flat.size - earlier

    @cached_property
    def dependencies(self) -> Dependencies:
        """After the variables come the values: v of a permutation has the number `variables` + first + v."""
        flat = self.flat
        first = self.first_array[flat.variable]
        is_permuted = first != ORDINARY
        values = self.variables + first[is_permuted] + flat.datum[is_permuted]
        owner = owners(flat.start)
        owner = np.concatenate([owner, owner[is_permuted]])
        order = np.argsort(owner, kind="stable")
        return Dependencies(
            variables=2 * self.variables,
            start=starts(np.bincount(owner, minlength=self.events)),
            variable=np.concatenate([flat.variable, values]).astype(np.int32)[order],
            datum=np.concatenate([flat.datum, np.zeros_like(values)]).astype(np.int32)[order],
        )


def with_permutations(model: Model, first: First) -> PermutedModel:
    """The model of the same events, where variables that were independent and uniform form permutations."""
    parts = {part.name: getattr(model, part.name) for part in fields(Model)}
    permuted = PermutedModel(**parts, first=first)
    return replace(permuted, probabilities=_probabilities(permuted))


def _probabilities(model: PermutedModel) -> Probabilities:
    """Correct the probabilities of independent variables, once for each level and pattern of permutations."""
    flat = model.flat
    independent = model.probabilities
    pattern = model.first_array[flat.variable].tolist()
    spans = pairwise(flat.start.tolist())
    numbers: dict[tuple[int, ...], int] = {}
    values: list[Fraction] = []
    number_of_event = []
    for level, (start, end) in zip(independent.level.tolist(), spans, strict=True):
        number = numbers.setdefault((level, *pattern[start:end]), len(values))
        number_of_event.append(number)
        if number < len(values):
            continue
        if set(pattern[start:end]) <= {ORDINARY}:
            values.append(independent.levels[level])
        else:
            pairs = zip(flat.variable[start:end].tolist(), flat.datum[start:end].tolist(), strict=True)
            values.append(assignment_probability(dict(pairs), model.space, model.first, {}))
    distinct = Probabilities.of(values)
    level_of_event = distinct.level[np.array(number_of_event, np.int64)]
    return Probabilities(distinct.levels, level_of_event, independent.bounded)
