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
"""The default budget. A family of this size, with its potential, takes gigabytes."""
SUM_ERROR = 1e-8
"""A bound on the relative rounding error of a family's summed weights."""
_PROBES = 4000
"""Paths down the search tree for an estimate: a few milliseconds, unless events have very many neighbors."""
_ESTIMATE_DOUBT = 1.5
"""An estimate is rough, so a family is refused uncounted only at this multiple of the budget."""
_FEW_PROBES = 100
_FIRST_DOUBT = 100
"""A first look, with few probes, refuses a family at this multiple of the budget."""
LARGE_FAMILY = 500_000
"""Above this many wdags, it pays to study a sample of a family before storing all of it."""
_SAMPLE = 50_000
"""About the wdags in such a sample."""
_SLICE = 300_000
"""Wdags for one call of the kernel: a fraction of a second, so that time limits and Ctrl-C act soon."""
_PIECES = 16
"""The roots are always cut into this many pieces, so that sums do not depend on the number of threads."""
_UNLIMITED = 2**62
_LEAST_COST = 1e-300
"""Keeps a cost positive where a probability rounds to 1."""
_WEIGHT_DENOMINATOR = 2**40
"""Weights are rounded down to one denominator, which keeps their exact sum short."""


@dataclass(frozen=True)
class Census:
    """The size and weights of a family, without its empty wdag."""

    size: int
    low_weight: float
    """The total weight of the low wdags."""
    heaviest_low: float
    auxiliary_weight: Floats
    """For each auxiliary event E, the weight of the high wdags in C'_E."""
    ties: int
    """The number of comparisons with τ that floats could not decide."""
    counts: list[Ints]
    """The walk's counts for each piece of the roots, which say how much room storing it takes."""


@dataclass(frozen=True)
class Stored:
    """The wdags of a family, without the empty one."""

    wdags: Ragged
    """Labels in layers, sinks first."""
    total: Floats
    """-log of each weight."""
    pairs: Ints
    """A row (high wdag, auxiliary owner) for each such owner of each such wdag."""


def refusal(size: float, most: int, control: Control) -> OverBudget:
    option = control.spell_option("max_wdags")
    return OverBudget(
        f"the family would have about {size:.1e} wdags, and the budget is {most:,}. Less likely or "
        f"less dependent bad events would help, as would a larger delta or tau, or a larger {option}"
    )


class Family:
    """The wdags of one of the kinds in `walk` whose least sink is one of the `roots`. `limit` is -log τ.

    A family of more than `most` wdags raises OverBudget when it is counted.
    """

    def __init__(
        self, owners: Owners, kind: int, limit: float, roots: Ints, most: int, control: Control
    ) -> None:
        cost = np.maximum(-owners.probabilities.logs, _LEAST_COST)[owners.probabilities.level]
        self._rules = Rules(
            cost=cost,
            member_start=owners.members.start,
            member=owners.members.items,
            owner_start=owners.of_label.start,
            owner=owners.of_label.items,
            lost_start=owners.lost_with.start,
            lost=owners.lost_with.items,
            least_cost=float(cost.min(initial=math.inf)),
            limit=limit,
            family=kind,
        )
        self._owners = owners
        self._roots = roots
        self._most = most
        self._control = control

    def _new_stack(self) -> Stack:
        depth = MOST_NODES + 1
        events = self._owners.events
        most_owners = np.diff(self._owners.of_label.start).max(initial=0)
        return Stack(
            label=np.zeros(depth, np.int64),
            layer=np.zeros(depth, np.int64),
            before=np.zeros(depth, np.int64),
            reach=np.zeros(depth, np.int64),
            sinks=np.zeros(depth, np.int64),
            total=np.zeros(depth),
            rest=np.zeros((depth, depth + 1)),
            owners=np.zeros((depth, most_owners + 1), np.int32),
            options=np.empty((depth, 2 * events + 2), np.int32),
            touch=np.zeros(events, np.int64),
            mark=np.zeros(len(self._owners.members), np.int64),
        )

    def _new_output(self, room: Ints | None) -> Output:
        """With room for what an earlier walk counted, or else only for counting."""
        if room is None:
            room = np.zeros(walk.COUNTS, np.int64)
        return Output(
            counts=np.zeros(walk.COUNTS, np.int64),
            sums=np.zeros(walk.SUMS),
            auxiliary_weight=np.zeros(len(self._owners.free)),
            start=np.zeros(room[walk.WDAGS] + 1, np.int64),
            label=np.empty(room[walk.NODES], np.int32),
            total=np.empty(room[walk.WDAGS]),
            pairs=np.empty((room[walk.PAIRS], 2), np.int64),
        )

    def _walk(self, roots: Ints, room: Ints | None = None, *, probing: bool = False) -> Output:
        out = self._new_output(room)
        stack = self._new_stack()
        most = _UNLIMITED if probing else self._most
        done = 0
        while done < len(roots):
            self._control.tick("enumerating wdags")
            pause = int(out.counts[walk.WDAGS]) + _SLICE
            done += walk.walk(self._rules, stack, out, roots[done:], probing, pause, most)
        if out.counts[walk.TOO_DEEP]:
            raise OverBudget(
                f"the family has wdags of more than {MOST_NODES} nodes. Less likely bad events would help"
            )
        return out

    def _probe(self, probes: int) -> float:
        if not len(self._roots):
            return 0
        spread_roots = self._roots[np.arange(probes) * len(self._roots) // probes]
        out = self._walk(spread_roots, probing=True)
        return float(out.sums[walk.ESTIMATE] * len(self._roots) / probes)

    def estimate(self) -> float:
        """About the number of wdags. Raises OverBudget if that is clearly too many."""
        for probes, doubt in ((_FEW_PROBES, _FIRST_DOUBT), (_PROBES, _ESTIMATE_DOUBT)):
            size = self._probe(probes)
            if size > doubt * self._most:
                raise refusal(size, self._most, self._control)
        return size

    def sample(self, census: Census) -> "Family":
        """The part of a large family on some evenly spread roots."""
        count = min(math.ceil(len(self._roots) * _SAMPLE / census.size), len(self._roots))
        middles = (2 * np.arange(count) + 1) * len(self._roots) // (2 * count)
        rules = self._rules
        return Family(
            self._owners, rules.family, rules.limit, self._roots[middles], self._most, self._control
        )

    def _pieces(self) -> list[Ints]:
        count = min(_PIECES, len(self._roots))
        return [np.ascontiguousarray(self._roots[piece::_PIECES]) for piece in range(count)]

    def count(self) -> Census:
        estimate = self.estimate()
        sizes: list[int] = []

        def count_piece(roots: Ints) -> Output:
            """Only a family that is too large can raise, so the order in which threads finish decides nothing."""
            out = self._walk(roots)
            sizes.append(int(out.counts[walk.WDAGS]))
            if sum(sizes) > self._most:
                raise refusal(max(self._most + 1, estimate), self._most, self._control)
            return out

        outputs = self._control.map(count_piece, self._pieces())
        return Census(
            size=sum(sizes),
            low_weight=math.fsum(out.sums[walk.LOW_WEIGHT] for out in outputs),
            heaviest_low=max((float(out.sums[walk.HEAVIEST_LOW]) for out in outputs), default=0.0),
            auxiliary_weight=sum((out.auxiliary_weight for out in outputs), np.zeros(len(self._owners.free))),
            ties=sum(int(out.counts[walk.TIES]) for out in outputs),
            counts=[out.counts for out in outputs],
        )

    def store(self, census: Census) -> Stored:
        """Walk the family again, with the room that its census asks for."""
        jobs = list(zip(self._pieces(), census.counts, strict=True))
        outputs = self._control.map(lambda job: self._walk(*job), jobs)
        start = [np.zeros(1, np.int64)]
        wdags = 0
        nodes = 0
        for out in outputs:
            start.append(out.start[1:].astype(np.int64) + nodes)
            out.pairs[:, 0] += wdags
            wdags += len(out.total)
            nodes += len(out.label)
        outputs.append(self._new_output(None))  # so that a family without roots has something to concatenate
        return Stored(
            wdags=Ragged(np.concatenate(start), np.concatenate([out.label for out in outputs])),
            total=np.concatenate([out.total for out in outputs]),
            pairs=np.concatenate([out.pairs for out in outputs]),
        )


def expected_cost_below(census: Census, costs: list[Fraction]) -> Fraction:
    """A bound below the sum of c_E p(E) w(high wdags in C'_E), where `costs` holds each c_E p(E)."""
    numerators = np.floor(census.auxiliary_weight * (1 - SUM_ERROR) * float(_WEIGHT_DENOMINATOR)).tolist()
    total = Fraction(0)
    for cost, numerator in zip(costs, numerators, strict=True):
        total += cost * (_WEIGHT_DENOMINATOR + int(numerator))  # the empty wdag has weight 1
    return total / _WEIGHT_DENOMINATOR
