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
from .family import Family
from .owners import Owners
from .traces import Trace

_EXACT_BITS = 10**7


@dataclass(frozen=True)
class Listing:
    """Wdags as labels in layers, sinks first. The empty wdag, which is high, is left out."""

    high: Ragged
    low: Ragged


class _Classifier:
    def __init__(self, owners: Owners, eps: Fraction, tau: Fraction) -> None:
        self.limit = -log(tau) / float(1 - eps)
        self._p, self._eps, self._tau = owners.probabilities, eps, tau
        self._decide = cache(self._decide_levels)

    def _decide_levels(self, levels: tuple[int, ...], power: int) -> bool:
        weight = prod((self._p.levels[level] for level in levels), start=Fraction(1))
        if abs(gap := log(weight) + power * self.limit) > 10 * walk.TIE:
            return gap > 0
        a, b = (1 - self._eps).as_integer_ratio()
        if b * (weight.denominator * self._tau.denominator).bit_length() > _EXACT_BITS:
            raise OverBudget("a weight is too close to tau to compare for this eps. A shorter eps would help")
        return bool(weight**a >= self._tau ** (power * b))

    def reaches(self, labels: Sequence[int], power: int = 1) -> bool:
        """Whether w_q is at least τ^power."""
        return self._decide(tuple(sorted(self._p.level[list(labels)].tolist())), power)

    def is_low(self, labels: Sequence[int], single_sink: bool) -> bool:
        """For a wdag that is not high, listed with a sink first."""
        return self.reaches(labels, 2) or (single_sink and self.reaches(labels[1:]))


def enumerate_directly(owners: Owners, eps: Fraction, tau: Fraction, most: int, control: Control) -> Listing:
    exact = _Classifier(owners, eps, tau)
    family = Family(owners, walk.PAPER, exact.limit, np.arange(owners.events), most, control)
    stored = family.store(family.count())
    wdags, total = stored.wdags, stored.total
    high, kept = total < exact.limit, np.ones(len(total), np.bool_)
    rest = total + owners.probabilities.logs[owners.probabilities.level[wdags.items[wdags.start[:-1]]]]
    gaps = np.abs([total - exact.limit, total - 2 * exact.limit, rest - exact.limit]).min(axis=0)
    for done, index in enumerate(np.flatnonzero(gaps < 2 * walk.TIE).tolist()):
        if done % 10_000 == 0:
            control.tick("deciding ties")
        labels = wdags[index].tolist()
        high[index] = exact.reaches(labels)
        kept[index] = high[index] or exact.is_low(
            labels, len(labels) == 1 or labels[1] in owners.members[labels[0]]
        )
    return Listing(wdags.take(np.flatnonzero(high)), wdags.take(np.flatnonzero(kept & ~high)))


def enumerate_by_merging(
    owners: Owners, eps: Fraction, tau: Fraction, most: int, control: Control
) -> Listing:
    """Concatenate all pairs until nothing is new. Quadratic in the family's size, so only for small ones."""
    exact, dependencies = _Classifier(owners, eps, tau), owners.dependencies
    scopes = Ragged(dependencies.start, dependencies.variable).tolist()
    members = [set(row) for row in owners.members.tolist()]
    barred = [set[int]()] * owners.events + [set(row) for row in owners.implying.tolist()]

    def belongs(trace: Trace) -> bool:
        sinks = traces.sinks(trace, scopes)
        candidates = owners.of_label[sinks[0]].tolist()
        owned = any(members[o].issuperset(sinks) and barred[o].isdisjoint(trace) for o in candidates)
        return owned and (exact.reaches(trace) or exact.is_low(trace[::-1], len(sinks) == 1))

    found: set[Trace] = set()
    new: set[Trace] = {(label,) for label in range(owners.events)}
    while new:
        old, found = found, found | new
        if len(found) ** 2 > most or max(map(len, new)) > walk.MOST_NODES:
            raise OverBudget(
                f"merging {len(found):,} wdags in pairs is over the budget. The direct algorithm would help"
            )
        merged = set()
        for first in found:
            control.tick("merging wdags")
            merged |= {
                traces.canonical(first + second, scopes) for second in (new if first in old else found)
            }
        new = set(filter(belongs, merged - found))
    high, low = (
        [trace[::-1] for trace in sorted(found) if exact.reaches(trace) == wanted] for wanted in (True, False)
    )
    return Listing(Ragged.of(high), Ragged.of(low))
