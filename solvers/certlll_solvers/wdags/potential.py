"""The potential Φ(R) = compatible low wdags + (cost of the E-compatible high wdags) / ((1+δ) s).

s is the expected value of that cost, so E[Φ] = low weight + 1/(1+δ), and a table with Φ < 1 gives a δ-good
solution. (The paper asks for a low weight of δ/2; any weight below δ/(1+δ) is enough.) τ applies to the weights
under p: a slack only renames it. Of the low wdags, only those just beyond the high ones are needed, since the
proof of Lemma 3.1 uses no others.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Ragged, owners, positions, starts
from ..control import Control, OverBudget
from ..probabilities import Inflated, log, round_down, round_up
from . import walk
from .family import LARGE_FAMILY, SUM_ERROR, Census, Family, Stored, expected_cost_below, refusal
from .nodes import Nodes, number_nodes
from .owners import Owners

SPARE = 1e-5
"""The part of the low weight's allowance that the sequential method keeps for its rounding errors."""
_ROUNDING_ROOM = 1e-6
"""Kept in any case, because the low weight and the expectation are rounded up."""
_LARGEST_COEFFICIENT = Fraction(10**200)
"""Keeps coefficients within floats. Any of at least 1 rules its term out just as well."""
_UNDERFLOW = 1e-30
"""More than the weight of a wdag that is too light for floats."""
_JUST_BELOW = Fraction(97, 100)
"""τ is put at this multiple of a weight, to pass it without a tie."""
_TAU_DIGITS = 3
"""A short τ keeps the certificate readable."""
_NUDGE = Fraction(9993, 10000)
"""Moves τ off a tie: far beyond `walk.TIE`, but too little to change the family much."""
_NUDGED_DIGITS = 7
_MOST_NUDGES = 20
_SAMPLED_EVENTS = 100
"""Their neighbors are counted for a first estimate. The median is taken, which a hub among them does not sway."""


@dataclass(frozen=True)
class Prices:
    """The auxiliary events' costs and probabilities."""

    delta: Fraction
    costs: list[Fraction]
    probabilities: list[Fraction]

    @cached_property
    def expected(self) -> list[Fraction]:
        """Each c_E p(E)."""
        return list(map(Fraction.__mul__, self.costs, self.probabilities))

    @property
    def share(self) -> Fraction:
        """The auxiliary events' part of the potential's expectation."""
        return 1 / (1 + self.delta) if any(self.expected) else Fraction(0)

    def allowed(self, census: Census) -> Fraction:
        """A cost up to which a solution is δ-good, as the high wdags of a family show."""
        return (1 + self.delta) * expected_cost_below(census, self.expected)

    def weights(self, allowed: Fraction) -> Floats:
        """Each cost as a part of the allowed cost, or 0 where the event is free or impossible."""
        pairs = zip(self.costs, self.expected, strict=True)
        return np.array(
            [float(min(cost / allowed, _LARGEST_COEFFICIENT)) if mean else 0.0 for cost, mean in pairs]
        )


def just_below(weight: Fraction) -> Fraction:
    """A short τ at which wdags of this weight are high."""
    return round_down(weight * _JUST_BELOW, _TAU_DIGITS)


def _lowered(tau: Fraction, census: Census) -> Fraction:
    """The next τ: at most half, and low enough to change the family."""
    halved = round_down(tau / 2, _TAU_DIGITS)
    return min(halved, just_below(Fraction(census.heaviest_low))) if census.heaviest_low else halved


def untied(
    related: Owners, kind: int, tau: Fraction, roots: Ints, most: int, control: Control
) -> tuple[Fraction, Family, Census]:
    """Count a family, after lowering τ slightly, if need be, until no weight is too close to it for floats."""
    for _ in range(_MOST_NUDGES):
        family = Family(related, kind, -log(tau), roots, most, control)
        census = family.count()
        if not census.ties:
            return tau, family, census
        tau = round_down(tau * _NUDGE, _NUDGED_DIGITS)
    raise OverBudget("the weights of the wdags lie too close together to separate them")


@dataclass(frozen=True)
class Potential:
    """A weighted sum of terms, each the conjunction of some nodes, which read disjoint entries of the table.

    The terms are the wdags of the family, then the high ones with an auxiliary root, then the isolated events.
    """

    tau: Fraction
    thresholds_tried: int
    low_weight: Fraction
    """A bound above the total weight of the low wdags."""
    expectation: Fraction
    """A bound above E[Φ] that leaves out the isolated events, each of which is a potential of its own."""
    allowed_cost: Fraction
    """A table with Φ < 1 gives a solution that costs less than this, if it costs anything."""
    wdags: Ragged
    """The family, as labels with the sinks first."""
    isolated: Ints
    """The bad events that share no variable with any other event."""
    terms: Ragged
    """The nodes of each term."""
    coefficient: Floats
    nodes: Nodes
    scopes: Ragged
    variables: int

    @cached_property
    def reads(self) -> Ragged:
        """For each node, its entries. Entry (i, j) has the number i * depth + j."""
        variable = self.scopes.items[positions(self.scopes.start, self.nodes.event)]
        return Ragged(self.nodes.start, variable.astype(np.int64) * self.depth + self.nodes.row)

    @property
    def depth(self) -> int:
        """The number of rows of the table that any node reads."""
        return int(self.nodes.row.max(initial=0)) + 1

    def rows_read(self) -> Ints:
        """For each variable, how many of its entries matter."""
        count = np.ones(self.variables, np.int64)
        np.maximum.at(count, self.reads.items // self.depth, self.nodes.row + 1)
        return count

    def true_terms(self, node_is_true: Ints) -> Ints:
        """The terms all of whose nodes are true."""
        false = owners(self.terms.start)[node_is_true[self.terms.items] == 0]
        return np.flatnonzero(np.bincount(false, minlength=len(self.terms)) == 0)


def _labels_of_terms(stored: Stored, auxiliary: Ints, isolated: Ints) -> Ragged:
    """The wdags; each high wdag after each of its auxiliary owners; each auxiliary event; each isolated event.

    An auxiliary event on its own stands for its pair with the empty wdag.
    """
    wdags = stored.wdags
    owned = stored.pairs[:, 0]
    owner = stored.pairs[:, 1]
    lengths = np.diff(wdags.start)[owned]
    rooted = np.insert(wdags.items[positions(wdags.start, owned)], starts(lengths)[:-1], owner)
    singles = np.ones(len(auxiliary) + len(isolated), np.int64)
    sizes = np.concatenate([np.diff(wdags.start), lengths + 1, singles])
    return Ragged(starts(sizes), np.concatenate([wdags.items, rooted, auxiliary, isolated], dtype=np.int32))


def _coefficients(stored: Stored, tau: Fraction, weights: Floats, related: Owners) -> Floats:
    """In the order of `_labels_of_terms`: 1 for a low wdag or an isolated event, and an auxiliary root's weight."""
    is_low = (stored.total > -log(tau)).astype(np.float64)
    rooted = weights[stored.pairs[:, 1] - related.events]
    return np.concatenate([is_low, rooted, weights, np.ones(len(related.isolated))])


Screen = Callable[[Potential, float], None]
"""Takes the potential of a sample of a family, and how many times larger the whole is. It may raise OverBudget."""


def _require_room(related: Owners, allowance: float, most: int, control: Control) -> None:
    """Refuse a family that is too large by its wdags of two nodes alone, before any neighbors are listed.

    The events that are low by themselves weigh less than the allowance. Each other one is high, so it is the
    source of a wdag for each of its neighbors.
    """
    dependencies = related.dependencies
    if dependencies.pairs <= most:
        return
    is_shared = (np.diff(dependencies.occurrences.start) > 1)[dependencies.scopes]
    roots = np.flatnonzero(np.logical_or.reduceat(np.append(is_shared, False), dependencies.start[:-1]))
    chances = Inflated(related.probabilities).by_event[roots]
    order = np.argsort(chances, kind="stable")
    high = roots[order[np.cumsum(chances[order]) > allowance]]
    sampled = high[:: max(1, len(high) // _SAMPLED_EVENTS)]
    degrees = [len(np.unique(dependencies.events_met(event))) for event in sampled.tolist()]
    size = len(high) * float(np.median(degrees)) if degrees else 0
    if size > most:
        raise refusal(size, most, control)


class _Builder:
    """Forms potentials for one instance and its prices."""

    def __init__(self, related: Owners, scopes: Ragged, prices: Prices, most: int, control: Control) -> None:
        self._related = related
        self._scopes = scopes
        self._prices = prices
        self._most = most
        self._control = control
        self._tried = 0

    def lightest(self, allowance: float, screen: Screen | None) -> Potential:
        """Lower τ from 1 until the low weight is below the allowance."""
        related = self._related
        roots = np.setdiff1d(np.arange(related.events), related.isolated)
        tau = Fraction(1)
        while True:
            self._tried += 1
            tau, family, census = untied(related, walk.FRONTIER, tau, roots, self._most, self._control)
            if screen and census.size > LARGE_FAMILY:  # a lower τ would only make it larger
                part = family.sample(census)
                part_census = part.count()
                if part_census.size:
                    screen(self._potential(tau, part, part_census), census.size / part_census.size)
            if census.low_weight < allowance:
                return self._potential(tau, family, census)
            tau = _lowered(tau, census)

    def _potential(self, tau: Fraction, family: Family, census: Census) -> Potential:
        related = self._related
        prices = self._prices
        stored = family.store(census)
        allowed_cost = prices.allowed(census)
        auxiliary = np.arange(related.events, related.events + len(prices.costs))
        labels = _labels_of_terms(stored, auxiliary, related.isolated)
        self._control.tick("forming the potential")
        variables = related.dependencies.variables
        nodes, terms = number_nodes(self._scopes, variables, labels)
        low_weight = round_up(census.low_weight * (1 + SUM_ERROR) + _UNDERFLOW * census.size, digits=7)
        return Potential(
            tau=tau,
            thresholds_tried=self._tried,
            low_weight=low_weight,
            expectation=round_up(low_weight + prices.share, digits=9),
            allowed_cost=allowed_cost,
            wdags=stored.wdags,
            isolated=related.isolated,
            terms=terms,
            coefficient=_coefficients(stored, tau, prices.weights(allowed_cost), related),
            nodes=nodes,
            scopes=self._scopes,
            variables=variables,
        )


def build(
    related: Owners,
    scopes: Ragged,
    prices: Prices,
    most: int,
    control: Control,
    spare: float = SPARE,
    screen: Screen | None = None,
) -> Potential:
    """A potential of expectation below 1, with the `spare` part of the low weight's allowance left over.

    `screen` sees a sample of each large family before that is stored.
    """
    allowance = float(1 - prices.share) * (1 - spare) - _ROUNDING_ROOM
    if allowance <= 0:
        raise OverBudget("delta is too small to leave room for rounding errors. A larger one would help")
    _require_room(related, allowance, most, control)
    return _Builder(related, scopes, prices, most, control).lightest(allowance, screen)
