"""Simulating Moser-Tardos by one maximal independent set (the paper's Appendix D)."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, count, product
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..control import Control
from ..wdags.traces import Scopes
from .fooling import SCRAMBLER, Effort, prime_from

_SEEDS = 16
"""Seeds tried at once. It is fixed, so that the set does not depend on the number of threads."""
_PROGRESS = 256
"""A seed is accepted if it removes one edge in this many, which is less than the average seed does."""
_PRIME_PER_VERTEX = 16
"""With a prime this far above the degrees, rounding hardly changes a vertex's chance of 1/(2 degree)."""


def conflicts(wdags: Sequence[Sequence[int]], scopes: Scopes) -> Ints:
    """The inconsistent pairs: on some variable, they agree up to a point and then have different labels."""
    forks: dict[
        tuple[int, ...], dict[int, list[int]]
    ] = {}  # by a variable and its labels so far, then the next
    for index, labels in enumerate(wdags):
        chains: dict[int, tuple[int, ...]] = {}
        for label in reversed(labels):
            for variable in scopes[label]:
                before = chains.get(variable, (variable,))
                forks.setdefault(before, {}).setdefault(label, []).append(index)
                chains[variable] = (*before, label)
    pairs: set[tuple[int, int]] = set()
    for fork in forks.values():
        for one_side, other_side in combinations(fork.values(), 2):
            pairs.update((min(pair), max(pair)) for pair in product(one_side, other_side))
    return np.array(sorted(pairs), np.int64).reshape(-1, 2)


class _Trial(NamedTuple):
    edges_removed: int
    chosen: Ints
    removed: Ints
    """The chosen vertices and their neighbors."""


def _try_seed(edges: Ints, degree: Ints, prime: int, seed: int) -> _Trial:
    """Luby's step under a pairwise independent hash: mark vertices, and unmark the lesser end of a marked edge."""
    slope, intercept = divmod(seed * SCRAMBLER % prime**2, prime)
    hashes = (slope * np.arange(len(degree)) + intercept) % prime
    marked = (degree > 0) & (hashes < prime // np.maximum(2 * degree, 1))
    first, second = edges[marked[edges].all(axis=1)].T
    marked[np.where(degree[first] < degree[second], first, second)] = False
    removed = marked.copy()
    removed[edges[marked[edges].any(axis=1)]] = True
    return _Trial(int(removed[edges].any(axis=1).sum()), np.flatnonzero(marked), np.flatnonzero(removed))


def _good_trial(vertices: int, edges: Ints, prime: int, effort: Effort, control: Control) -> _Trial:
    """The best trial of the first batch of seeds in which one removes enough edges."""
    degree = np.bincount(edges.ravel(), minlength=vertices)
    for first in count(1, _SEEDS):
        control.tick("finding a maximal consistent set")
        trials = control.map(partial(_try_seed, edges, degree, prime), range(first, first + _SEEDS))
        best = max(trials, key=lambda trial: trial.edges_removed)
        effort.work += _SEEDS * (len(edges) + vertices)
        if best.edges_removed * _PROGRESS >= len(edges):
            break
    return best


def maximal_independent_set(vertices: int, edges: Ints, effort: Effort, control: Control) -> list[int]:
    """Luby's algorithm, derandomized.

    On average a seed removes a constant share of the edges, so one that does is found by trying seeds in a fixed
    order, and the rounds are logarithmic in number.
    """
    prime = prime_from(_PRIME_PER_VERTEX * (vertices + 1) + 1)
    alive = np.ones(vertices, np.bool_)
    chosen: list[int] = []
    while len(edges):
        trial = _good_trial(vertices, edges, prime, effort, control)
        chosen += trial.chosen.tolist()
        alive[trial.removed] = False
        edges = edges[alive[edges].all(axis=1)]
        effort.rounds += 1
    effort.rounds += 1  # for taking the vertices that are left
    effort.work += vertices
    return sorted(chosen + np.flatnonzero(alive).tolist())
