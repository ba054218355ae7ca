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

_MOST_ENTRIES = 1_500_000
_TRIAL_SIZE = 40
_PRECISION = 2e-4


@dataclass(frozen=True)
class Refutation:
    """Z <= 0 on these events, which stand in elimination order, at rationals that are at most q."""

    q: Inflated
    events: list[int]


@dataclass(frozen=True)
class Candidate:
    plan: Plan
    critical: float
    """About the least multiple of the probabilities at which the set fails."""

    def refute(self, q: Inflated) -> Refutation | None:
        events = self.plan.violation(q.lower_bounds(self.plan.events))
        return Refutation(q, events) if events else None


def _grow(graph: Ragged, q: Floats, members: Ints, control: Control) -> Iterator[Candidate]:
    critical, step = 1.001 / q[members].max(), 0.25
    kept, pending = members[:0], members
    while len(pending):
        control.tick("searching for a refuting set")
        members = np.sort(
            np.concatenate([kept, pending[: max(1, int(step * len(kept)))] if len(kept) else pending])
        )
        plan = Plan.of(graph, members, _MOST_ENTRIES)
        if plan is None:
            if not len(kept) or (step := step / 3) < 0.05:
                return
            continue
        own = q[plan.events]
        critical = plan.critical_scale(own, critical, _PRECISION)
        yield Candidate(plan, critical)
        near = own * critical * (1 - 5 * _PRECISION)
        amplitude = np.sqrt(np.abs(plan.rough_ratios(near) * near))
        outside, index = np.unique(graph.items[positions(graph.start, plan.events)], return_inverse=True)
        pull = np.bincount(index, np.repeat(amplitude, np.diff(graph.start)[plan.events]), len(outside))
        ranked = outside[np.argsort(-q[outside] * pull**2, kind="stable")]
        kept, pending = members, ranked[~np.isin(ranked, members)]


def candidates(graph: Ragged, q: Floats, seeds: list[Ints], control: Control) -> Iterator[Candidate]:
    """Small sets from each seed, and then ever larger ones from the most promising."""
    trials: list[tuple[float, int, Iterator[Candidate]]] = []
    for seed in seeds:
        growth, last = _grow(graph, q, seed, control), None
        for last in growth:
            yield last
            if len(last.plan.events) >= _TRIAL_SIZE:
                break
        if last:
            trials.append((last.critical, len(trials), growth))
    if trials:
        yield from min(trials)[2]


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
