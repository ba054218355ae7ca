"""The paper's family F_τ, exactly: by the direct walk, and by its merging algorithm (Appendix B).

w_q(G) >= τ means w(G)^(1-ε) >= τ, which is decided on integer powers wherever floats could be wrong.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod

import numpy as np

from ..arrays import Ragged
from ..control import Control, OverBudget
from ..probabilities import log
from . import traces, walk
from .family import Family, Stored
from .owners import Owners
from .traces import Trace

_EXACT_BITS = 10**7
"""Powers of more bits than this would take seconds for each comparison."""
_TIES_PER_TICK = 10_000


@dataclass(frozen=True)
class Listing:
    """Wdags as labels in layers, sinks first. The empty wdag, which is high, is left out."""

    high: Ragged
    low: Ragged


class _Classifier:
    """Compares weights with τ exactly."""

    def __init__(self, owners: Owners, eps: Fraction, tau: Fraction) -> None:
        self.limit = -log(tau) / float(1 - eps)
        """The cost, -log w, up to which a wdag is high."""
        self._p = owners.probabilities
        self._eps = eps
        self._tau = tau
        self._decide = cache(self._decide_levels)

    def _decide_levels(self, levels: tuple[int, ...], power: int) -> bool:
        weight = prod((self._p.levels[level] for level in levels), start=Fraction(1))
        gap = log(weight) + power * self.limit
        if abs(gap) > 10 * walk.TIE:
            return gap > 0
        numerator, denominator = (1 - self._eps).as_integer_ratio()
        if denominator * (weight.denominator * self._tau.denominator).bit_length() > _EXACT_BITS:
            raise OverBudget("a weight is too close to tau to compare for this eps. A shorter eps would help")
        return bool(weight**numerator >= self._tau ** (power * denominator))

    def reaches(self, labels: Sequence[int], power: int = 1) -> bool:
        """Whether w_q is at least τ^power."""
        return self._decide(tuple(sorted(self._p.level[list(labels)].tolist())), power)

    def is_low(self, labels: Sequence[int], single_sink: bool) -> bool:
        """Whether a wdag that is not high, listed with a sink first, is still heavy enough for the family."""
        return self.reaches(labels, 2) or (single_sink and self.reaches(labels[1:]))


def _near_ties(stored: Stored, owners: Owners, limit: float) -> list[int]:
    """The wdags for which floats may have misjudged one of the three comparisons that define the family."""
    total = stored.total
    first_sinks = stored.wdags.items[stored.wdags.start[:-1]]
    without_sink = total + owners.probabilities.logs[owners.probabilities.level[first_sinks]]
    gaps = np.abs([total - limit, total - 2 * limit, without_sink - limit]).min(axis=0)
    return list(np.flatnonzero(gaps < 2 * walk.TIE).tolist())


def enumerate_directly(owners: Owners, eps: Fraction, tau: Fraction, most: int, control: Control) -> Listing:
    """Walk the family in floats, which errs toward taking a wdag, and then decide the near ties exactly."""
    exact = _Classifier(owners, eps, tau)
    family = Family(owners, walk.PAPER, exact.limit, np.arange(owners.events), most, control)
    stored = family.store(family.count())
    wdags = stored.wdags
    high = stored.total < exact.limit
    low = ~high
    for done, index in enumerate(_near_ties(stored, owners, exact.limit)):
        if done % _TIES_PER_TICK == 0:
            control.tick("deciding ties")
        labels = wdags[index].tolist()
        high[index] = exact.reaches(labels)
        single_sink = len(labels) == 1 or labels[1] in owners.members[labels[0]]
        low[index] = not high[index] and exact.is_low(labels, single_sink)
    return Listing(wdags.take(np.flatnonzero(high)), wdags.take(np.flatnonzero(low)))


def enumerate_by_merging(
    owners: Owners, eps: Fraction, tau: Fraction, most: int, control: Control
) -> Listing:
    """Concatenate all pairs until nothing is new. Quadratic in the family's size, so only for small ones."""
    exact = _Classifier(owners, eps, tau)
    scopes = Ragged(owners.dependencies.start, owners.dependencies.variable).tolist()
    members = [set(row) for row in owners.members.tolist()]
    barred = [set[int]() for _ in range(owners.events)] + [set(row) for row in owners.implying.tolist()]

    def belongs(trace: Trace) -> bool:
        sinks = traces.sinks(trace, scopes)
        candidates = owners.of_label[sinks[0]].tolist()
        owned = any(
            members[owner].issuperset(sinks) and barred[owner].isdisjoint(trace) for owner in candidates
        )
        return owned and (exact.reaches(trace) or exact.is_low(trace[::-1], len(sinks) == 1))

    found: set[Trace] = set()
    new: set[Trace] = {(label,) for label in range(owners.events)}
    while new:
        found |= new
        if len(found) ** 2 > most or max(map(len, new)) > walk.MOST_NODES:
            raise OverBudget(
                f"merging {len(found):,} wdags in pairs is over the budget. The direct algorithm would help"
            )
        merged = set()
        for first in found:
            control.tick("merging wdags")
            partners = found if first in new else new  # two old ones have been merged before
            merged |= {traces.canonical(first + second, scopes) for second in partners}
        new = set(filter(belongs, merged - found))
    ordered = sorted(found)
    high = [trace[::-1] for trace in ordered if exact.reaches(trace)]
    low = [trace[::-1] for trace in ordered if not exact.reaches(trace)]
    return Listing(Ragged.of(high), Ragged.of(low))
