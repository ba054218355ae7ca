"""Families of wdags: estimated first, then counted, and stored only if they fit the budget."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..control import Control, OverBudget
from . import walk
from .owners import Owners
from .walk import MOST_NODES, Output, Rules, Stack

MOST_WDAGS = 12_000_000
_PROBES = 4000
_SLICE = 300_000
_PIECES = 16
"""The roots are always cut into this many pieces, so that sums do not depend on the number of threads."""


@dataclass(frozen=True)
class Census:
    """The size and weights of a family, without its empty wdag."""

    size: int
    low_weight: float
    heaviest_low: float
    auxiliary_weight: Floats
    """For each auxiliary event E, the weight of the high wdags in C'_E."""
    ties: int
    counts: list[Ints]
    """For each piece of the roots."""


@dataclass(frozen=True)
class Stored:
    wdags: Ragged
    """Labels in layers, sinks first."""
    total: Floats
    """-log of each weight."""
    pairs: Ints
    """(high wdag, auxiliary owner)"""


class Family:
    def __init__(
        self, owners: Owners, kind: int, limit: float, roots: Ints, most: int, control: Control
    ) -> None:
        """`limit` is -log τ. Only the wdags whose least sink is one of the `roots` are taken."""
        cost = np.maximum(-owners.probabilities.logs, 1e-300)[owners.probabilities.level]
        lists = [
            array
            for rows in (owners.members, owners.of_label, owners.lost_with)
            for array in (rows.start, rows.items)
        ]
        self._rules = Rules._make([cost, *lists, float(cost.min(initial=1e300)), limit, kind])
        self._owners, self._roots, self._most, self._control = owners, roots, most, control

    def _stack(self) -> Stack:
        depth, events = MOST_NODES + 1, self._owners.events
        label, layer, before, reach, sinks = np.zeros((5, depth), np.int64)
        owners = np.zeros((depth, np.diff(self._owners.of_label.start).max(initial=0) + 1), np.int32)
        options, marks = (
            np.empty((depth, 2 * events + 2), np.int32),
            np.zeros(len(self._owners.members), np.int64),
        )
        costs = np.zeros(depth), np.zeros((depth, depth + 1))
        return Stack(
            label, layer, before, reach, sinks, *costs, owners, options, np.zeros(events, np.int64), marks
        )

    def _walk(self, roots: Ints, room: Ints | None = None, *, probing: bool = False) -> Output:
        wdags, nodes, pairs = (
            (0, 0, 0) if room is None else room[[walk.WDAGS, walk.NODES, walk.PAIRS]].tolist()
        )
        sums = np.zeros(7, np.int64), np.zeros(3), np.zeros(len(self._owners.free))
        lists = (
            np.zeros(wdags + 1, np.int64),
            np.empty(nodes, np.int32),
            np.empty(wdags),
            np.empty((pairs, 2), np.int64),
        )
        out, stack, done = Output(*sums, *lists), self._stack(), 0
        most = 2**62 if probing else self._most
        while done < len(roots):
            self._control.tick("enumerating wdags")
            done += walk.walk(
                self._rules, stack, out, roots[done:], probing, int(out.counts[walk.WDAGS]) + _SLICE, most
            )
        if out.counts[walk.TOO_DEEP]:
            raise OverBudget(
                f"the family has wdags of more than {MOST_NODES} nodes. Less likely bad events would help"
            )
        return out

    def estimate(self) -> tuple[float, float]:
        """About the number of wdags, and the weight of the low ones."""
        if not len(self._roots):
            return 0, 0
        out = self._walk(self._roots[np.arange(_PROBES) * len(self._roots) // _PROBES], probing=True)
        size, low_weight = out.sums[[walk.ESTIMATE, walk.LOW_WEIGHT]] * len(self._roots) / _PROBES
        return float(size), float(low_weight)

    def _refusal(self, size: float) -> OverBudget:
        option = self._control.spell_option("max_wdags")
        return OverBudget(
            f"the family would have about {size:.1e} wdags, and the budget is {self._most:,}. Less likely or "
            f"less dependent bad events would help, as would a larger delta or tau, or a larger {option}"
        )

    def _pieces(self) -> list[Ints]:
        return [
            np.ascontiguousarray(self._roots[piece::_PIECES])
            for piece in range(min(_PIECES, len(self._roots)))
        ]

    def count(self) -> Census:
        if (estimate := self.estimate()[0]) > 1.5 * self._most:
            raise self._refusal(estimate)
        outs = self._control.map(self._walk, self._pieces())
        if (size := sum(int(out.counts[walk.WDAGS]) for out in outs)) > self._most:
            raise self._refusal(max(size, estimate))
        return Census(
            size,
            math.fsum(out.sums[walk.LOW_WEIGHT] for out in outs),
            max((float(out.sums[walk.HEAVIEST_LOW]) for out in outs), default=0.0),
            sum((out.auxiliary_weight for out in outs), np.zeros(len(self._owners.free))),
            sum(int(out.counts[walk.TIES]) for out in outs),
            [out.counts for out in outs],
        )

    def store(self, census: Census) -> Stored:
        outs = self._control.map(
            lambda job: self._walk(*job), list(zip(self._pieces(), census.counts, strict=True))
        )
        start, wdags, nodes = [np.zeros(1, np.int64)], 0, 0
        for out in outs:
            start.append(out.start[1:].astype(np.int64) + nodes)
            out.pairs[:, 0] += wdags
            wdags, nodes = wdags + len(out.total), nodes + len(out.label)
        return Stored(
            Ragged(
                np.concatenate(start), np.concatenate([np.zeros(0, np.int32), *(out.label for out in outs)])
            ),
            np.concatenate([np.zeros(0), *(out.total for out in outs)]),
            np.concatenate([np.zeros((0, 2), np.int64), *(out.pairs for out in outs)]),
        )


def expected_cost_below(census: Census, costs: list[Fraction]) -> Fraction:
    """A bound below the sum of c_E p(E) w(high wdags in C'_E), where `costs` holds each c_E p(E)."""
    extra = np.floor(census.auxiliary_weight * (1 - 1e-8) * 2.0**40).tolist()
    return (
        sum((cost * (2**40 + int(more)) for cost, more in zip(costs, extra, strict=True)), Fraction(0))
        / 2**40
    )
