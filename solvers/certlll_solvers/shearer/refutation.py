"""The search for a small set of events on which Z is not positive.

A set grows from a stressed event. Just below the set's own threshold, μ is dominated by the mode that is about to
diverge, so the outside events whose neighbors carry most of it are the ones that lower the threshold most.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Ragged, positions
from ..control import Control
from ..probabilities import Inflated
from .elimination import Plan

JUST_ABOVE = 1.001
"""This multiple of an estimated threshold is safely past it, since estimates are finer."""
_PRECISION = 2e-4
"""The relative precision of a candidate's threshold."""
_JUST_BELOW = 1 - 5 * _PRECISION
_MOST_ENTRIES = 1_500_000
"""A set's tables are worked out for each step of a bisection, so they must stay small."""
_TRIAL_SIZE = 40
"""Sets of this size are cheap, and already show which seed is the most promising."""
_GROWTH = 0.25
"""A set grows by this part at a time, so that its elimination is planned only a few times."""
_SLOWING = 3
_LEAST_GROWTH = 0.05
"""If a set becomes too wide, its growth is divided by `_SLOWING`, and given up below this."""


@dataclass(frozen=True)
class Refutation:
    """Z <= 0 on these events, which stand in elimination order, at rationals that are at most q."""

    q: Inflated
    events: list[int]


@dataclass(frozen=True)
class Candidate:
    """A set of events on which the criterion may fail."""

    plan: Plan
    critical: float
    """About the least multiple of the probabilities at which the set fails."""

    def refute(self, q: Inflated) -> Refutation | None:
        """A refutation at q within this set, by exact arithmetic, if there is one."""
        events = self.plan.violation(q.lower_bounds(self.plan.events))
        return Refutation(q, events) if events else None


def _most_pulled(graph: Ragged, q: Floats, candidate: Candidate) -> Ints:
    """The events adjacent to a set, from the one that would lower its threshold most."""
    members = candidate.plan.events
    near = q[members] * candidate.critical * _JUST_BELOW
    amplitude = np.sqrt(np.abs(candidate.plan.rough_ratios(near) * near))
    adjacent, index = np.unique(graph.items[positions(graph.start, members)], return_inverse=True)
    pull = np.bincount(index, np.repeat(amplitude, np.diff(graph.start)[members]), len(adjacent))
    ranked: Ints = adjacent[np.argsort(-q[adjacent] * pull**2, kind="stable")]
    return ranked[~np.isin(ranked, members)]


def _grow(graph: Ragged, q: Floats, seed: Ints, control: Control) -> Iterator[Candidate]:
    """Ever larger sets, from the seed itself on, until they become too wide to eliminate."""
    critical = JUST_ABOVE / q[seed].max()
    growth = _GROWTH
    kept = seed[:0]
    pending = seed
    while len(pending):
        control.tick("searching for a refuting set")
        added = pending[: max(1, int(growth * len(kept)))] if len(kept) else seed
        members = np.sort(np.concatenate([kept, added]))
        plan = Plan.of(graph, members, _MOST_ENTRIES)
        if plan is None:
            growth /= _SLOWING
            if not len(kept) or growth < _LEAST_GROWTH:
                return
            continue
        critical = plan.critical_scale(q[plan.events], critical, _PRECISION)
        candidate = Candidate(plan, critical)
        yield candidate
        kept = members
        pending = _most_pulled(graph, q, candidate)


def candidates(graph: Ragged, q: Floats, seeds: list[Ints], control: Control) -> Iterator[Candidate]:
    """Small sets from each seed, and then ever larger ones from the most promising."""
    trials: list[tuple[float, Iterator[Candidate]]] = []
    for seed in seeds:
        sets = _grow(graph, q, seed, control)
        last = None
        for last in sets:
            yield last
            if len(last.plan.events) >= _TRIAL_SIZE:
                break
        if last:
            trials.append((last.critical, sets))
    if trials:
        _, most_promising = min(trials, key=lambda trial: trial[0])
        yield from most_promising


def spread_centers(graph: Ragged, stress: Floats, count: int) -> list[Ints]:
    """The most stressed events, no two of them within two steps of each other."""
    stress = stress.copy()
    centers: list[Ints] = []
    while len(centers) < count and stress.max(initial=0) > 0:
        ball = np.array([np.argmax(stress)])
        centers.append(ball)
        for _ in range(2):
            ball = np.union1d(ball, graph.items[positions(graph.start, ball)])
        stress[ball] = 0
    return centers
