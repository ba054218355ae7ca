"""Probabilities where some runs of variables are uniformly random permutations."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from .variables import Given, Space

First = Mapping[int, int]
"""For each variable of a permutation, the first variable of that permutation."""


def repeats_a_value(assignment: Given, first: First) -> bool:
    """Whether two variables of one permutation have the same value."""
    taken = [(first[variable], value) for variable, value in assignment.items() if variable in first]
    return len(set(taken)) < len(taken)


def assignment_probability(assignment: Given, space: Space, first: First, given: Given) -> Fraction:
    """The probability of an assignment, given values that repeat none within a permutation."""
    both = {**assignment, **given}
    if any(both[variable] != value for variable, value in assignment.items()) or repeats_a_value(both, first):
        return Fraction(0)
    used = Counter(first[variable] for variable in given if variable in first)
    probability = Fraction(1)
    for variable in assignment.keys() - given.keys():
        if variable in first:
            probability /= space[variable].size - used[first[variable]]
            used[first[variable]] += 1
        else:
            probability *= Fraction(space[variable].weight(assignment[variable]), space[variable].total)
    return probability
