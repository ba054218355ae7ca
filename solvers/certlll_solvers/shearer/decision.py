"""Deciding Shearer's criterion, and bracketing its threshold, with evidence on both sides."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import takewhile

import numpy as np

from ..arrays import Floats, Ints
from ..control import Control, OutOfTime
from ..criteria.base import Witness, power_of_ten
from ..criteria.catalog import CRITERIA
from ..criteria.closed_form import Symmetric
from ..criteria.fixed_point import Cluster
from ..dependency import Dependencies
from ..probabilities import Inflated, Probabilities, round_up
from . import refutation
from .criterion import FULL, PATIENT, Shearer
from .refutation import JUST_ABOVE, Candidate, Refutation

_LARGEST_SET = 1000
"""The most events in a refuting set, which the checker eliminates in exact arithmetic."""
_SET_SIZES = (40, 250)
"""How far the refuting set may grow after each of the first tables has failed."""
_SIZE_EXCESS = 20
"""Sets may pass a size by this much, so that the trial sets of all seeds get their turn."""
_CENTERS = 6
"""Stressed events to grow refuting sets from. The most stressed is not always in the weakest set."""
_CLIQUE_LOAD = 0.5
"""A clique is a seed if its probabilities add up to more than this. At 1 it fails by itself."""
_NEARLY_ONE = 1 - 1e-12
_SAFE_MULTIPLE = 1.01
"""The last multiple of an estimated threshold at which a set is tried."""

# For bracketing a threshold.
_SCALE_BITS = 30
"""What a scale factor of `_EXACT_DIGITS` digits adds to a denominator."""
_EXACT_DIGITS = 8
"""The digits of an end that comes from eliminating a whole component."""
_NAMED_DIGITS = 5
"""The digits of the limit of a simple criterion that was asked for."""
_SET_DIGITS = 4
"""The digits of an end that comes from a small set. More would not bring the ends noticeably closer."""
_SEARCH_DIGITS = 3
"""The digits of an end for which each bisection step is a whole iteration."""
_LARGE_DIGITS = 2
"""The digits of the lower end on an instance that is too large for Shearer's criterion."""
_EXACT_PRECISION = 1e-9
_FIRST_TABLES = 2
"""These tables are cheap, and show where the stress is before a refuting set is looked for."""
_NARROW_ENOUGH = Fraction(1005, 1000)
"""No larger table is built once the ends are within this factor."""
_REAL_GAIN = 1 - 5e-4
"""A set replaces the best so far only if its threshold is below this multiple, which is more than noise."""
_PATIENCE = 60
"""Sets stop growing once they have gained nothing at twice the size of the best, and this many events more."""


def certain(q: Inflated) -> Refutation | None:
    """The refutation by a single event of probability at least 1, if there is one."""
    if q.p.levels and q.lower(len(q.p.levels) - 1) >= 1:
        return Refutation(q, [int(np.argmax(q.p.level))])
    return None


def _heaviest_clique(dependencies: Dependencies, q: Floats) -> Ints | None:
    """The likeliest events on the most loaded variable, if they nearly reach probability 1 together."""
    if dependencies.is_lopsided:
        return None
    load = np.bincount(dependencies.scopes, np.repeat(q, np.diff(dependencies.start)), 1)
    if load.max() <= _CLIQUE_LOAD:
        return None
    events = dependencies.occurrences.events_on(int(load.argmax()))
    events = events[np.argsort(-q[events], kind="stable")]
    enough = int(np.searchsorted(np.cumsum(q[events]), _NEARLY_ONE)) + 1
    clique = events[:enough]
    return clique if 2 < len(clique) <= _LARGEST_SET else None


def _candidates(shearer: Shearer, q: Inflated, stress: Floats) -> Iterator[Candidate]:
    """Growing sets, from the heaviest clique and from the most stressed events."""
    seeds = refutation.spread_centers(shearer.graph, stress, _CENTERS)
    clique = _heaviest_clique(shearer.dependencies, q.by_event)
    if clique is not None:
        seeds.insert(0, clique)
    found = refutation.candidates(shearer.graph, q.by_event, seeds, shearer.control)
    return takewhile(lambda candidate: len(candidate.plan.events) <= _LARGEST_SET, found)


def _refute(candidates: Iterator[Candidate], q: Inflated, size: int) -> Refutation | None:
    """Try further candidates, until one is well above the given size."""
    for candidate in candidates:
        found = candidate.refute(q) if candidate.critical < JUST_ABOVE else None
        if found:
            return found
        if len(candidate.plan.events) >= size + _SIZE_EXCESS:
            break
    return None


def _refute_exactly(shearer: Shearer, q: Inflated) -> Refutation | None:
    """A refutation within the components that are treated exactly. A small set is preferred to a whole one."""
    for plan in shearer.plans:
        whole = None if shearer.exact_part_holds(plan, q) else Candidate(plan, 1).refute(q)
        if whole:
            stress = np.zeros(len(shearer.graph))
            stress[whole.events] = shearer.stress(q)[whole.events]
            small = _refute(_candidates(shearer, q, stress), q, min(len(whole.events), _SET_SIZES[0]))
            return small if small and len(small.events) < len(whole.events) else whole
    return None


def decide(shearer: Shearer, q: Inflated) -> tuple[Shearer, Witness | Refutation | None]:
    """Alternate between larger tables and larger sets. Returns the criterion that gave the answer, too."""
    answer = certain(q) or _refute_exactly(shearer, q) or shearer.attempt(q)
    if answer:
        return shearer, answer
    candidates = None
    for size in (*_SET_SIZES, _LARGEST_SET):
        search = shearer.find if size == _LARGEST_SET else shearer.attempt
        witness = search(q) if shearer.deepen() else None
        if witness:
            return shearer, witness
        candidates = candidates or _candidates(shearer, q, shearer.stress(q))
        refuted = _refute(candidates, q, size)
        if refuted:
            return shearer, refuted
    patient = shearer.with_effort(PATIENT)
    if len(patient.rest) < len(shearer.rest):
        return patient, _refute_exactly(patient, q) or patient.find(q)
    return shearer, None


def _refute_multiple(candidate: Candidate, base: Inflated, digits: int) -> Refutation | None:
    """Round the candidate's threshold, a multiple of `base`, up to a short scale factor at which it fails exactly."""
    precision = 10.0 ** -(digits + 2)
    own = base.by_event[candidate.plan.events]
    critical = candidate.plan.critical_scale(own, candidate.critical * JUST_ABOVE, precision)
    unit = power_of_ten(base.scale)
    scale = float(base.scale / unit) * critical ** float(1 / (1 - base.eps))
    for factor in (1 - 2 * precision, 1 + 10.0**-digits, _SAFE_MULTIPLE):  # the first catches a tie
        found = candidate.refute(Inflated(base.p, base.eps, round_up(scale * factor, digits) * unit))
        if found:
            return found
    return None


class _Bracket:
    """The best evidence so far on each side of the threshold: a `lower` witness and an `upper` refutation."""

    def __init__(self, dependencies: Dependencies, p: Probabilities, eps: Fraction, control: Control) -> None:
        self._dependencies = dependencies
        self._p = p
        self._eps = eps
        self._control = control
        self.shearer = Shearer(
            dependencies, control, FULL, p.denominator_bits + _SCALE_BITS, with_ratios=False
        )
        self.upper = Refutation(Inflated(p, eps, 1 / p.levels[-1]), [int(np.argmax(p.level))])
        self.lower = Symmetric(dependencies, Control()).largest_scale(p, eps, _SEARCH_DIGITS)

    def narrow(self) -> None:
        """Bring the ends together, from the cheapest means on."""
        shearer = self.shearer
        if not shearer.affordable():
            self._raise_by_cluster(_LARGE_DIGITS)
            return
        self._lower_by_exact_parts()
        if not len(shearer.rest):
            self._raise_by_shearer(_EXACT_DIGITS)
            return
        self._raise_by_cluster(_SEARCH_DIGITS)
        for _ in range(_FIRST_TABLES):
            if shearer.deepen():
                self._raise_by_shearer(_SEARCH_DIGITS)
        self._lower_by_small_sets()
        while self.upper.q.scale > self._base.scale * _NARROW_ENOUGH and shearer.deepen():
            self._raise_by_shearer(_SEARCH_DIGITS)

    @property
    def _base(self) -> Inflated:
        """The probabilities at the lower end, or at the upper while there is no lower."""
        return (self.lower or self.upper).q

    def _offer_lower(self, witness: Witness | None) -> None:
        if witness and (not self.lower or witness.q.scale > self.lower.q.scale):
            self.lower = witness

    def _offer_upper(self, refuted: Refutation | None) -> None:
        if refuted and refuted.q.scale < self.upper.q.scale:
            self.upper = refuted

    def _raise_by_cluster(self, digits: int) -> None:
        cluster = Cluster(self._dependencies, self._control)
        if cluster.affordable():
            self._offer_lower(cluster.largest_scale(self._p, self._eps, digits))

    def _raise_by_shearer(self, digits: int) -> None:
        found = self.shearer.largest_scale(self._p, self._eps, digits, self._base.scale, self.upper.q.scale)
        self._offer_lower(found)

    def _lower_by_exact_parts(self) -> None:
        q = self._base.by_event
        least_critical = JUST_ABOVE / q.max()
        weakest = None
        for plan in self.shearer.plans:
            self._control.tick("eliminating events")
            if not plan.roughly_positive(q[plan.events] * least_critical):
                least_critical = plan.critical_scale(q[plan.events], least_critical, _EXACT_PRECISION)
                weakest = Candidate(plan, least_critical)
        if weakest:
            self._offer_upper(_refute_multiple(weakest, self._base, _EXACT_DIGITS))

    def _lower_by_small_sets(self) -> None:
        base = self._base
        best = None
        with suppress(OutOfTime):
            for candidate in _candidates(self.shearer, base, self.shearer.stress(base)):
                if best is None or candidate.critical < best.critical * _REAL_GAIN:
                    best = candidate
                elif len(candidate.plan.events) > 2 * len(best.plan.events) + _PATIENCE:
                    break
        if best:
            self._offer_upper(_refute_multiple(best, base, _SET_DIGITS))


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
        lower = named.largest_scale(p, eps, _NAMED_DIGITS) if named.affordable() else None
    elif lower and lower.criterion == Shearer.name:
        lower = search.shearer.complete(lower)
    return lower, search.upper
