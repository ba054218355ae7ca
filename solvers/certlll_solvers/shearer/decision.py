"""Deciding Shearer's criterion, and bracketing its threshold, with evidence on both sides."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import takewhile

import numpy as np

from ..analysis import CRITERIA
from ..arrays import Floats, Ints
from ..control import Control, OutOfTime
from ..criteria.base import Witness, power_of_ten
from ..criteria.closed_form import Symmetric
from ..criteria.fixed_point import Cluster
from ..dependency import Dependencies
from ..probabilities import Inflated, Probabilities, round_up
from . import refutation
from .criterion import FULL, PATIENT, Shearer
from .refutation import Candidate, Refutation

_LARGEST_SET = 1000
_SET_SIZES = (40, 250)
"""How far the refuting set may grow after each of the first tables has failed."""


def certain(q: Inflated) -> Refutation | None:
    if q.p.levels and q.lower(len(q.p.levels) - 1) >= 1:
        return Refutation(q, [int(np.argmax(q.p.level))])
    return None


def _heaviest_clique(dependencies: Dependencies, q: Floats) -> list[Ints]:
    """The likeliest events on the most loaded variable, if they nearly reach probability 1 together."""
    on = dependencies.occurrences
    load = np.bincount(dependencies.scopes, np.repeat(q, np.diff(dependencies.start)), 1)
    events = (
        on.entry[on.start[load.argmax()] : on.start[load.argmax() + 1], 0] if load.any() else on.start[:0]
    )
    events = events[np.argsort(-q[events], kind="stable")]
    enough = int(np.searchsorted(np.cumsum(q[events]), 1 - 1e-12)) + 1
    return [events[:enough]] if load.max() > 0.5 and 2 < min(enough, len(events)) <= _LARGEST_SET else []


def _candidates(shearer: Shearer, q: Inflated, stress: Floats) -> Iterator[Candidate]:
    seeds = _heaviest_clique(shearer.dependencies, q.by_event) + refutation.spread_centers(
        shearer.graph, stress, 6
    )
    found = refutation.candidates(shearer.graph, q.by_event, seeds, shearer.control)
    return takewhile(lambda candidate: len(candidate.plan.events) <= _LARGEST_SET, found)


def _refute(candidates: Iterator[Candidate], q: Inflated, size: int) -> Refutation | None:
    """Try further candidates, until one is well above the given size."""
    for candidate in candidates:
        if candidate.critical < 1.001 and (found := candidate.refute(q)):
            return found
        if len(candidate.plan.events) >= size + 20:
            break
    return None


def _refute_exactly(shearer: Shearer, q: Inflated) -> Refutation | None:
    for plan in shearer.plans:
        if not shearer.exact_part_holds(plan, q) and (whole := Candidate(plan, 1).refute(q)):
            stress = np.zeros(len(shearer.graph))
            stress[whole.events] = shearer.stress(q)[whole.events]
            small = _refute(_candidates(shearer, q, stress), q, min(len(whole.events), _SET_SIZES[0]))
            return small if small and len(small.events) < len(whole.events) else whole
    return None


def decide(shearer: Shearer, q: Inflated) -> tuple[Shearer, Witness | Refutation | None]:
    """Alternate between larger tables and larger sets. Returns the criterion that gave the answer, too."""
    if answer := certain(q) or _refute_exactly(shearer, q) or shearer.attempt(q):
        return shearer, answer
    candidates = None
    for size in (*_SET_SIZES, _LARGEST_SET):
        search = shearer.find if size == _LARGEST_SET else shearer.attempt
        if shearer.deepen() and (witness := search(q)):
            return shearer, witness
        candidates = candidates or _candidates(shearer, q, shearer.stress(q))
        if found := _refute(candidates, q, size):
            return shearer, found
    patient = shearer.with_effort(PATIENT)
    if len(patient.rest) < len(shearer.rest):
        return patient, _refute_exactly(patient, q) or patient.find(q)
    return shearer, None


def _refute_multiple(candidate: Candidate, base: Inflated, digits: int) -> Refutation | None:
    """Round the candidate's threshold up to a short scale factor at which it fails exactly."""
    own = base.by_event[candidate.plan.events]
    critical = candidate.plan.critical_scale(own, candidate.critical * 1.001, 10.0 ** -(digits + 2))
    unit = power_of_ten(base.scale)
    scale = float(base.scale / unit) * critical ** float(1 / (1 - base.eps))
    for factor in (1 - 2 * 10.0 ** -(digits + 2), 1 + 10.0**-digits, 1.01):  # the first catches a tie
        if found := candidate.refute(Inflated(base.p, base.eps, round_up(scale * factor, digits) * unit)):
            return found
    return None


class _Bracket:
    """The best evidence so far on each side."""

    def __init__(self, dependencies: Dependencies, p: Probabilities, eps: Fraction, control: Control) -> None:
        self.p, self.eps, self.control, self.dependencies = p, eps, control, dependencies
        self.shearer = Shearer(dependencies, control, FULL, p.denominator_bits + 30, False)
        self.upper = Refutation(Inflated(p, eps, 1 / p.levels[-1]), [int(np.argmax(p.level))])
        self.lower = Symmetric(dependencies, Control()).largest_scale(p, eps, 3)

    def offer(self, evidence: Witness | Refutation | None) -> None:
        if isinstance(evidence, Refutation) and evidence.q.scale < self.upper.q.scale:
            self.upper = evidence
        elif isinstance(evidence, Witness) and (not self.lower or evidence.q.scale > self.lower.q.scale):
            self.lower = evidence

    @property
    def base(self) -> Inflated:
        return (self.lower or self.upper).q

    def raise_lower(self, digits: int) -> None:
        self.offer(self.shearer.largest_scale(self.p, self.eps, digits, self.base.scale, self.upper.q.scale))

    def narrow(self) -> None:
        shearer = self.shearer
        if not shearer.affordable():
            self.offer(Cluster(self.dependencies, self.control).largest_scale(self.p, self.eps, 2))
            return
        if shearer.plans:
            q, high = self.base.by_event, 1.001 / self.base.by_event.max()
            weakest = Candidate(shearer.plans[0], np.inf)
            for plan in shearer.plans:
                self.control.tick("eliminating events")
                if not plan.roughly_positive(q[plan.events] * high):
                    weakest = Candidate(plan, high := plan.critical_scale(q[plan.events], high, 1e-9))
            if weakest.critical < np.inf:
                self.offer(_refute_multiple(weakest, self.base, 8))
        if not len(shearer.rest):
            self.raise_lower(8)
            return
        self.offer(Cluster(self.dependencies, self.control).largest_scale(self.p, self.eps, 3))
        for _ in range(2):
            if shearer.deepen():
                self.raise_lower(3)
        self._lower_upper()
        while self.upper.q.scale > self.base.scale * Fraction(1005, 1000) and shearer.deepen():
            self.raise_lower(3)

    def _lower_upper(self) -> None:
        base, best = self.base, None
        with suppress(OutOfTime):
            for candidate in _candidates(self.shearer, base, self.shearer.stress(base)):
                if best is None or candidate.critical < best.critical * (1 - 5e-4):
                    best = candidate
                elif len(candidate.plan.events) > 2 * len(best.plan.events) + 60:
                    break
        self.offer(_refute_multiple(best, base, 4) if best else None)


def bracket(
    criterion: str, dependencies: Dependencies, p: Probabilities, eps: Fraction, control: Control
) -> tuple[Witness | None, Refutation]:
    """Evidence at two multiples of p, which has a positive entry. At the time limit, the best so far.

    If a simple criterion is named, the lower end is that criterion's.
    """
    search = _Bracket(dependencies, p, eps, control)
    with suppress(OutOfTime):
        search.narrow()
    lower = search.lower
    if criterion in CRITERIA:
        named = CRITERIA[criterion](dependencies, Control())
        return named.largest_scale(p, eps, 5) if named.affordable() else None, search.upper
    if lower and lower.criterion == Shearer.name:
        lower = search.shearer.complete(lower)
    return lower, search.upper
