"""Claim `wdags`: the potential's expectation is below 1, so a table with potential below 1 had to exist.

The claim's table is one. By the paper's Lemma 3.1, only the logged wdags of F are then compatible with it.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..errors import Rejected, require
from ..instance import Instance
from ..rationals import above, exactly
from ..readers.strict_json import Node
from ..wdags import SCALE, Family, Weight
from .context import Context
from .cost import delta_choice, read_delta, read_tau
from .established import Choice, Established, counted
from .table import ResamplingTable


@dataclass(frozen=True, kw_only=True)
class ForcedSuccess(Established):
    tau: Fraction
    isolated: int
    """The number of bad events that share no variable with another event. The family leaves them out."""
    family: int
    compatible: int
    low_weight: Fraction
    expectation: Fraction
    delta: Fraction | None
    """None if there are no auxiliary events."""
    cost_bound: Fraction | None
    """Every execution ends at a cost below this. None if nothing can have a cost."""

    def choices(self) -> list[Choice]:
        return [] if self.delta is None else [delta_choice(self.delta)]

    def words(self) -> str:
        opening = "At"
        if self.isolated:
            opening = f"Apart from {counted(self.isolated, 'isolated event')}, which the first row avoids: at"
        cost = ""
        if self.delta is not None and self.cost_bound is not None:
            cost = f", at a cost below {above(self.cost_bound):g} (delta = {exactly(self.delta)})"
        return (
            f"success was forced a priori. {opening} tau = {exactly(self.tau)}, "
            f"among {counted(self.family, 'wdag')}, the low ones weigh at most {above(self.low_weight):g}, "
            f"and the potential's expectation is at most {exactly(self.expectation)}, below 1. "
            f"The log lists all {self.compatible:,} that are compatible with the table, and none is low. "
            f"So every Moser-Tardos execution on this table ends in a solution{cost}."
        )


def logged(node: Node, events: int) -> set[tuple[int, ...]]:
    """Require a list of distinct wdags, each written as its labels."""
    rows = node.rows(0, events - 1)
    require(max(map(len, rows), default=0) <= limits.WDAG_NODES, "a listed wdag is too long")
    wdags = set(map(tuple, rows))
    require(len(wdags) == len(rows), "a wdag is listed twice")
    return wdags


class _Census:
    """What a walk through the family finds. It rejects a low wdag that is compatible with the table."""

    def __init__(self, instance: Instance, table: ResamplingTable) -> None:
        self._instance = instance
        self._table = table
        self.occurs_at_start = [event.occurs(table.first_row) for event in instance.events]
        self.size = 0
        self.low_weight = 0
        """The total weight of the low wdags, times SCALE and rounded up."""
        self.compatible: set[tuple[int, ...]] = set()
        self.cost = instance.cost(table.first_row)
        """The sum of c_E over the pairs of an event E and an E-compatible high wdag, the empty one included."""

    def tally(self, weight: Weight, count: int) -> None:
        self.size += count
        if not weight.high:
            self.low_weight += count * weight.above

    def visit(self, labels: list[int], weight: Weight, owners: set[int]) -> None:
        self.tally(weight, 1)
        if not self.occurs_at_start[labels[-1]]:  # the last node is a source, so it reads the first row
            return
        instance = self._instance
        rows: Counter[int] = Counter()
        for label in reversed(labels):
            if not instance.events[label].occurs(self._table.view(instance.scopes[label], rows)):
                return
            rows.update(instance.scopes[label])
        if not weight.high:
            raise Rejected(f"the low wdag {labels} is compatible with the table")
        self.compatible.add(tuple(labels))
        for owner in owners:
            if owner >= len(instance.events):  # auxiliary events are numbered after the bad ones
                event, cost = instance.auxiliary[owner - len(instance.events)]
                if event.occurs(self._table.view(event.scope, rows)):
                    self.cost += cost


def _require_exact_log(log: set[tuple[int, ...]], compatible: set[tuple[int, ...]]) -> None:
    if log == compatible:
        return
    first = min(log ^ compatible)
    if first in log:
        raise Rejected(f"the wdag {list(first)} does not belong in the log")
    raise Rejected(f"the wdag {list(first)} is compatible with the table, but not logged")


def check(claim: Node, context: Context) -> ForcedSuccess:
    instance = context.instance
    keys = ["kind", "tau", "low_weight", "expectation", "table", "log"]
    fields = claim.fields(*keys, "delta") if instance.auxiliary else claim.fields(*keys)
    tau = read_tau(fields["tau"])
    table = ResamplingTable.read(fields["table"], instance)
    log = logged(fields["log"], len(instance.events))
    executed = ResamplingTable.read(context.claim("execution").get("table"), instance)
    require(table.extends(executed), "the execution ran on another table")

    family = Family(instance, tau, context.deadline)
    census = _Census(instance, table)
    isolated_occurs = any(census.occurs_at_start[event] for event in family.isolated)
    require(not isolated_occurs, "an isolated event occurs on the first row")
    quiet = [event for event, occurs in enumerate(census.occurs_at_start) if not occurs]
    family.walk(census.visit, quiet, census.tally)  # a wdag that ends in a quiet label is not compatible
    _require_exact_log(log, census.compatible)

    low_weight = fields["low_weight"].rational()
    expectation = fields["expectation"].rational()
    require(low_weight >= Fraction(census.low_weight, SCALE), "the low weight is understated")
    delta = read_delta(fields["delta"]) if instance.auxiliary else None
    expected_cost = family.expected_cost()
    cost_bound = None
    needed = low_weight
    if delta is not None and expected_cost > 0:
        cost_bound = (1 + delta) * expected_cost
        require(census.cost < cost_bound, "the auxiliary events raise the table's potential to 1 or more")
        needed += 1 / (1 + delta)
    require(needed <= expectation < 1, "the potential's expectation is understated, or not below 1")
    return ForcedSuccess(
        setting=context.events_setting,
        tau=tau,
        isolated=len(family.isolated),
        family=census.size,
        compatible=len(log),
        low_weight=low_weight,
        expectation=expectation,
        delta=delta,
        cost_bound=cost_bound,
    )
