"""Claim `wdags`: the potential's expectation is below 1, so a table with potential below 1 had to exist.

The claim's table is one. By the paper's Lemma 3.1, only the logged wdags of F are then compatible with it.
"""

from collections import Counter
from fractions import Fraction

from .. import limits
from ..errors import Rejected, require
from ..rationals import above, exactly
from ..readers.strict_json import Node
from ..wdags import SCALE, Family, Weight
from .context import Context, counted
from .cost import read_delta, read_tau
from .table import ResamplingTable


def logged(node: Node, events: int) -> set[tuple[int, ...]]:
    rows = node.rows(0, events - 1)
    require(max(map(len, rows), default=0) <= limits.WDAG_NODES, "a listed wdag is too long")
    wdags = set(map(tuple, rows))
    require(len(wdags) == len(rows), "a wdag is listed twice")
    return wdags


class _Census:
    """What the walk finds: the low weight, and the wdags that are compatible with the table."""

    def __init__(self, context: Context, table: ResamplingTable) -> None:
        self._instance, self._table = context.instance, table
        self.at_start = [event.occurs(table.first_row) for event in self._instance.events]
        self.size = self.low_weight = 0
        self.compatible: set[tuple[int, ...]] = set()
        self.cost = sum(
            (c for event, c in self._instance.auxiliary if event.occurs(table.first_row)), Fraction(0)
        )

    def visit(self, labels: list[int], weight: Weight, owners: set[int]) -> None:
        self.size += 1
        self.low_weight += 0 if weight.high else weight.above
        if not self.at_start[labels[-1]]:  # the last node is a source, so it reads the first row
            return
        instance, rows = self._instance, Counter[int]()
        for label in reversed(labels):
            if not instance.events[label].occurs(self._table.view(instance.scopes[label], rows)):
                return
            rows.update(instance.scopes[label])
        if not weight.high:
            raise Rejected(f"the low wdag {labels} is compatible with the table")
        self.compatible.add(tuple(labels))
        for owner in owners:
            if owner >= len(instance.events):
                event, cost = instance.auxiliary[owner - len(instance.events)]
                self.cost += cost if event.occurs(self._table.view(event.scope, rows)) else 0


def check(claim: Node, context: Context) -> str:
    instance = context.instance
    priced = ["delta"] if instance.auxiliary else []
    fields = claim.fields("kind", "tau", "low_weight", "expectation", "table", "log", *priced)
    tau, table = read_tau(fields["tau"]), ResamplingTable.read(fields["table"], instance)
    log = logged(fields["log"], len(instance.events))
    used = ResamplingTable.read(context.claim("execution").get("table"), instance)
    require(table.extends(used), "the execution ran on another table")

    family, census = Family(instance, tau, context.deadline), _Census(context, table)
    require(
        not any(census.at_start[event] for event in family.isolated),
        "an isolated event occurs on the first row",
    )
    family.walk(census.visit)
    if difference := census.compatible ^ log:
        fault = (
            "is compatible with the table, but not logged"
            if min(difference) not in log
            else "does not belong in the log"
        )
        raise Rejected(f"the wdag {list(min(difference))} {fault}")

    low, expectation = fields["low_weight"].rational(), fields["expectation"].rational()
    require(low >= Fraction(census.low_weight, SCALE), "the low weight is understated")
    share, promise = Fraction(0), ""
    if priced and (allowed := (1 + (delta := read_delta(fields["delta"]))) * family.expected_cost()):
        require(census.cost < allowed, "the auxiliary events raise the table's potential to 1 or more")
        share, promise = 1 / (1 + delta), f", at a cost below {above(allowed):g} (delta = {exactly(delta)})"
    require(low + share <= expectation < 1, "the potential's expectation is understated, or not below 1")
    apart = f"Apart from {counted(len(family.isolated), 'isolated event')}, which the first row avoids: at"
    return (
        f"success was forced a priori. {apart if family.isolated else 'At'} tau = {exactly(tau)}, "
        f"among {counted(census.size, 'wdag')}, the low ones "
        f"weigh at most {above(low):g}, and the potential's expectation is at most {exactly(expectation)}, below 1. "
        f"The log lists all {len(log):,} that are compatible with the table, and none is low. So every "
        f"Moser-Tardos execution on this table ends in a solution{promise}."
    )
