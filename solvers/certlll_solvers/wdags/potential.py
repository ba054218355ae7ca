"""The potential Φ(R) = compatible low wdags + (cost of the E-compatible high wdags) / ((1+δ) s).

s is the expected value of that cost, so E[Φ] = low weight + 1/(1+δ), and a table with Φ < 1 gives a δ-good
solution. (The paper asks for a low weight of δ/2; any weight below δ/(1+δ) is enough.) τ applies to the weights
under p: a slack only renames it. Of the low wdags, only those just beyond the high ones are needed, since the
proof of Lemma 3.1 uses no others.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Ragged, owners, positions, starts
from ..control import Control, OverBudget
from ..jit import kernel
from ..probabilities import log, round_down, round_up
from . import walk
from .family import Census, Family, Stored, expected_cost_below
from .owners import Owners


@dataclass(frozen=True)
class Prices:
    """The auxiliary events' costs and probabilities."""

    delta: Fraction
    costs: list[Fraction]
    probabilities: list[Fraction]

    @cached_property
    def expected(self) -> list[Fraction]:
        return list(map(Fraction.__mul__, self.costs, self.probabilities))

    @property
    def share(self) -> Fraction:
        """Their part of the potential's expectation."""
        return 1 / (1 + self.delta) if any(self.expected) else Fraction(0)

    def allowed(self, census: Census) -> Fraction:
        return (1 + self.delta) * expected_cost_below(census, self.expected)

    def weights(self, allowed: Fraction) -> Floats:
        pairs = zip(self.costs, self.expected, strict=True)
        return np.array(
            [float(min(cost / allowed, Fraction(10**200))) if mean else 0.0 for cost, mean in pairs]
        )


def lowered(tau: Fraction, census: Census) -> Fraction:
    """The next τ: at most half, and low enough to change the family."""
    return round_down(min(tau / 2, Fraction(census.heaviest_low) * Fraction(97, 100) or tau), 3)


def untied(
    related: Owners, kind: int, tau: Fraction, roots: Ints, most: int, control: Control
) -> tuple[Fraction, Family, Census]:
    """Lower τ slightly, if need be, until no weight is too close to it for floats."""
    for _ in range(20):
        family = Family(related, kind, -log(tau), roots, most, control)
        if not (census := family.count()).ties:
            return tau, family, census
        tau = round_down(tau * Fraction(9993, 10000), 7)
    raise OverBudget("the weights of the wdags lie too close together to separate them")


class Nodes(NamedTuple):
    """The distinct pairs of an event and the rows that it reads."""

    event: Ints
    start: Ints
    row: Ints


@kernel
def _number_nodes(
    scope_start: Ints, scope: Ints, start: Ints, items: Ints, ids: Ints, nodes: Nodes, slots: Ints, rows: Ints
) -> int:
    """Write the node of each item to `ids`. Returns the number of nodes, or -1 if there is no room for them."""
    count = 0
    for term in range(len(start) - 1):
        for item in range(start[term + 1] - 1, start[term] - 1, -1):
            event = items[item]
            first, width = scope_start[event], scope_start[event + 1] - scope_start[event]
            code = (event * 0x2545F491) & 0xFFFFFFFF
            for k in range(width):
                code = (code * 0x2545F491 + rows[scope[first + k]] + (code >> 17)) & 0xFFFFFFFF
            slot, found = (code * 0x2545F491 >> 22) & (len(slots) - 1), -1
            while slots[slot] and found < 0:
                node, k = slots[slot] - 1, 0
                if nodes.event[node] == event:
                    while k < width and nodes.row[nodes.start[node] + k] == rows[scope[first + k]]:
                        k += 1
                    found = node if k == width else -1
                slot = (slot + 1) & (len(slots) - 1)
            if found < 0:
                if count == len(nodes.event) or nodes.start[count] + width > len(nodes.row):
                    return -1
                for k in range(width):
                    nodes.row[nodes.start[count] + k] = rows[scope[first + k]]
                nodes.event[count], nodes.start[count + 1], slots[slot] = (
                    event,
                    nodes.start[count] + width,
                    count + 1,
                )
                found, count = count, count + 1
            ids[item] = found
            for k in range(width):
                rows[scope[first + k]] += 1
        for item in range(start[term], start[term + 1]):
            for k in range(scope_start[items[item]], scope_start[items[item] + 1]):
                rows[scope[k]] = 0
    return count


def _nodes(scopes: Ragged, variables: int, terms: Ragged) -> tuple[Nodes, Ints]:
    ids, room = np.empty(len(terms.items), np.int32), 2**16
    while True:
        nodes = Nodes(np.empty(room, np.int32), np.zeros(room + 1, np.int64), np.empty(32 * room, np.int8))
        scratch = np.zeros(2 * room, np.int32), np.zeros(variables, np.int8)
        if (
            count := _number_nodes(scopes.start, scopes.items, terms.start, terms.items, ids, nodes, *scratch)
        ) >= 0:
            return Nodes(nodes.event[:count], nodes.start[: count + 1], nodes.row[: nodes.start[count]]), ids
        room *= 4


@dataclass(frozen=True)
class Potential:
    """A weighted sum of terms, each the conjunction of some nodes, which read disjoint entries of the table.

    The terms are the wdags of the family, then the high ones with an auxiliary root, then the isolated events.
    """

    tau: Fraction
    thresholds_tried: int
    low_weight: Fraction
    expectation: Fraction
    """A bound that leaves out the isolated events, each of which is a potential of its own."""
    allowed_cost: Fraction
    wdags: Ragged
    isolated: Ints
    terms: Ragged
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
        return int(self.nodes.row.max(initial=0)) + 1

    def rows_read(self) -> Ints:
        """For each variable, how many of its entries matter."""
        count = np.ones(self.variables, np.int64)
        np.maximum.at(count, self.reads.items // self.depth, self.nodes.row + 1)
        return count

    def true_terms(self, node_is_true: Ints) -> Ints:
        false = owners(self.terms.start)[node_is_true[self.terms.items] == 0]
        return np.flatnonzero(np.bincount(false, minlength=len(self.terms)) == 0)


def _terms(stored: Stored, roots: Ints, isolated: Ints) -> Ragged:
    """`roots` holds every auxiliary event, which the empty wdag goes with."""
    wdags, (with_root, root) = stored.wdags, stored.pairs.T
    lengths = np.diff(wdags.start)[with_root]
    rooted = np.insert(wdags.items[positions(wdags.start, with_root)], starts(lengths)[:-1], root)
    sizes = np.concatenate([np.diff(wdags.start), lengths + 1, np.ones(len(roots) + len(isolated), np.int64)])
    return Ragged(starts(sizes), np.concatenate([wdags.items, rooted, roots, isolated], dtype=np.int32))


def build(
    related: Owners, scopes: Ragged, prices: Prices, most: int, control: Control, spare: float = 1e-5
) -> Potential:
    """Lower τ until the expectation is below 1, with the `spare` part of the low weight's allowance left over."""
    roots = np.setdiff1d(np.arange(related.events), related.isolated)
    tau, allowance = Fraction(1), float(1 - prices.share) * (1 - spare) - 1e-6
    if allowance <= 0:
        raise OverBudget("delta is too small to leave room for rounding errors. A larger one would help")
    tried = 0
    while True:
        tried += 1
        tau, family, census = untied(related, walk.FRONTIER, tau, roots, most, control)
        if census.low_weight < allowance:
            break
        tau = lowered(tau, census)
    stored, allowed = family.store(census), prices.allowed(census)
    auxiliary = np.arange(related.events, related.events + len(prices.costs))
    terms, weights = _terms(stored, auxiliary, related.isolated), prices.weights(allowed)
    low = (stored.total > -log(tau)).astype(np.float64)
    coefficient = np.concatenate(
        [low, weights[stored.pairs[:, 1] - related.events], weights, np.ones(len(related.isolated))]
    )
    control.tick("forming the potential")
    variables = related.dependencies.variables
    nodes, ids = _nodes(scopes, variables, terms)
    low_weight = round_up(census.low_weight * (1 + 1e-8) + 1e-30 * census.size, 7)
    expectation = round_up(low_weight + prices.share, 9)
    numbered = Ragged(terms.start, ids)
    return Potential(
        tau,
        tried,
        low_weight,
        expectation,
        allowed,
        stored.wdags,
        related.isolated,
        numbered,
        coefficient,
        nodes,
        scopes,
        variables,
    )
