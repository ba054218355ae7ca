"""What the strategies share.

Hypothesis prefers small draws, and a small instance is rarely tight. So a strategy draws a few parameters and a
seed, builds a large instance from them, and keeps each part whose mark, a drawn byte, is not 0. That is nearly all
of them, and shrinking drops parts until only those that cause the failure are left.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import compress, cycle
from random import Random
from typing import TypeVar

from hypothesis import assume
from hypothesis import strategies as st

T = TypeVar("T")

seeds = st.integers(0, 2**16 - 1)
CACHED_INSTANCES = 8
"""Shrinking asks for the same large instance again and again."""

_MOST_MARKS = 1000
"""Hypothesis limits the bytes of one example, so beyond this many, parts share their marks."""
_SMALLEST_SHARE = 4
"""The fewest parts to start from are the most allowed, divided by this."""
_UNUSED = st.sampled_from([0, 1, 2])
"""Variables that no event has. A solver must give them values too."""
_GAPS = st.integers(0, 63)
"""At 0, the variables are numbered without gaps."""
_FEW_SCOPES = 4
"""Closing the gaps changes what a solver draws, and so must wait until shrinking has left this few parts."""


def counts(most: int) -> st.SearchStrategy[int]:
    """How many parts to start from."""
    return st.integers(max(1, most // _SMALLEST_SHARE), most)


def marks(most: int) -> st.SearchStrategy[bytes]:
    """Marks for at most this many parts. Draw them first: Hypothesis often sets all later draws to 0."""
    size = min(most, _MOST_MARKS)
    return st.binary(min_size=size, max_size=size)


def kept(drawn_marks: bytes, parts: Sequence[T]) -> list[T]:
    """The parts whose mark is not 0, in their order; or else the first alone."""
    return list(compress(parts, cycle(drawn_marks))) or list(parts[:1])


def renumbered(draw: st.DrawFn, scopes: Sequence[Iterable[int]]) -> tuple[dict[int, int], int]:
    """A number for each variable that is still used, in the same order, and a count with a few to spare."""
    used = sorted({variable for scope in scopes for variable in scope})
    with_gaps = draw(_GAPS) > 0
    assume(with_gaps or len(scopes) <= _FEW_SCOPES)
    numbers = used if with_gaps else range(len(used))
    return dict(zip(used, numbers, strict=True)), 1 + max(numbers, default=0) + draw(_UNUSED)


def with_lone_ends(generator: Random, scopes: list[list[int]], widths: Sequence[int]) -> list[list[int]]:
    """Often, the first or the last scope is replaced by a narrow one that meets no other.

    A likely event is harmless while it stands alone, and at the ends of a list it shows up errors by one.
    """
    variables = 1 + max(map(max, scopes))
    for end in (0, -1):
        if generator.random() < 1 / 2:
            scopes[end] = list(range(variables, variables + generator.choice(widths)))
            variables += len(scopes[end])
    return scopes


def most_neighbors(p: float) -> int:
    """The largest d with e * p * (d + 1) <= 1."""
    return math.floor(1 / (math.e * p)) - 1


def tight_scopes(generator: Random, widths: Sequence[int], degree: int) -> list[list[int]]:
    """Sets of variables of these sizes. Each meets at most `degree` others, and most of them meet just that many.

    A new set takes up half of its degree, so that the later ones can join it and the whole stays connected.
    """
    events_on: list[list[int]] = []
    neighbors: list[set[int]] = []
    scopes: list[list[int]] = []
    open_variables: list[int] = []
    for event, width in enumerate(widths):
        open_variables = [v for v in open_variables if all(len(neighbors[e]) < degree for e in events_on[v])]
        generator.shuffle(open_variables)
        scope: list[int] = []
        met: set[int] = set()
        for variable in open_variables:
            if len(scope) < width and len(met.union(events_on[variable])) <= (degree + 1) // 2:
                scope.append(variable)
                met.update(events_on[variable])
        if scope in scopes or (len(scope) == width and len(met) == 1):  # it would lie within another
            scope.pop()
        while len(scope) < width:
            scope.append(len(events_on))
            open_variables.append(len(events_on))
            events_on.append([])
        neighbors.append({other for variable in scope for other in events_on[variable]})
        for other in neighbors[event]:
            neighbors[other].add(event)
        for variable in scope:
            events_on[variable].append(event)
        scopes.append(scope)
    new_number = generator.sample(range(len(events_on)), len(events_on))
    generator.shuffle(scopes)
    return [[new_number[variable] for variable in scope] for scope in scopes]


def mixed_widths(generator: Random, count: int, narrowest: int) -> list[int]:
    """Mostly the narrowest width, which is what makes an instance tight, and some that are one more."""
    return generator.choices([narrowest, narrowest + 1], weights=[7, 1], k=count)
