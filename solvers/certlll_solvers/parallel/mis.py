"""Simulating Moser-Tardos by one maximal independent set (the paper's Appendix D)."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, count, product

import numpy as np

from ..arrays import Ints
from ..control import Control
from ..wdags.traces import Scopes
from .fooling import Effort

_SEEDS = 16
_PROGRESS = 256


def conflicts(wdags: Sequence[Sequence[int]], scopes: Scopes) -> Ints:
    """The inconsistent pairs: on some variable, they agree up to a point and then have different labels."""
    forks: dict[tuple[int, ...], dict[int, list[int]]] = {}
    for index, labels in enumerate(wdags):
        chains: dict[int, tuple[int, ...]] = {}
        for label in reversed(labels):
            for variable in scopes[label]:
                before = chains.get(variable, (variable,))
                forks.setdefault(before, {}).setdefault(label, []).append(index)
                chains[variable] = (*before, label)
    sides = (pair for fork in forks.values() for pair in combinations(fork.values(), 2))
    return np.array(
        sorted({(min(pair), max(pair)) for a, b in sides for pair in product(a, b)}), np.int64
    ).reshape(-1, 2)


def _try_seed(edges: Ints, degree: Ints, prime: int, seed: int) -> tuple[int, Ints, Ints]:
    """Luby's step under a pairwise independent hash: the edges removed, the vertices chosen, and those removed."""
    a, b = divmod(seed * 2654435761 % prime**2, prime)
    marked = (degree > 0) & ((a * np.arange(len(degree)) + b) % prime < prime // np.maximum(2 * degree, 1))
    u, v = edges[marked[edges].all(axis=1)].T
    marked[np.where(degree[u] < degree[v], u, v)] = False
    removed = marked.copy()
    removed[edges[marked[edges].any(axis=1)]] = True
    return int(removed[edges].any(axis=1).sum()), np.flatnonzero(marked), np.flatnonzero(removed)


def maximal_independent_set(vertices: int, edges: Ints, effort: Effort, control: Control) -> list[int]:
    """Luby's algorithm, derandomized. On average a seed removes a constant share of the edges, so one that does
    is found by trying seeds in a fixed order, and the rounds are logarithmic in number."""
    prime = next(n for n in count(16 * vertices + 17) if all(n % d for d in range(2, int(n**0.5) + 1)))
    alive, chosen = np.ones(vertices, np.bool_), list[int]()
    while len(edges):
        degree = np.bincount(edges.ravel(), minlength=vertices)
        for first in count(1, _SEEDS):
            control.tick("finding a maximal consistent set")
            trials = control.map(partial(_try_seed, edges, degree, prime), range(first, first + _SEEDS))
            gone, joined, removed = max(trials, key=lambda trial: trial[0])
            effort.work += _SEEDS * (len(edges) + vertices)
            if gone * _PROGRESS >= len(edges):
                break
        chosen += joined.tolist()
        alive[removed] = False
        edges, effort.rounds = edges[alive[edges].all(axis=1)], effort.rounds + 1
    effort.rounds, effort.work = effort.rounds + 1, effort.work + vertices
    return sorted(chosen + np.flatnonzero(alive).tolist())
