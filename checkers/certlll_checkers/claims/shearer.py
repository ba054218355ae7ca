"""Shearer's criterion itself: exactly on some components, and by a ratio table on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from .. import independence
from ..errors import Rejected, require
from ..rationals import product
from ..readers.strict_json import Node
from .mu_bounds import scaled_up
from .task import LARGEST_INTEGER, Method, Task


@dataclass(frozen=True)
class RatioTable:
    """Row k promises Z(S) >= (1 - r[k]/one) Z(S - v) for v = event[k] and every S with v that misses T[k]."""

    one: int
    event: list[int]
    r: list[int]
    missing: list[list[int]]
    """T[k] for each row."""
    children: list[list[int]]
    """For each row, one row for each neighbor of its event outside T."""

    @classmethod
    def read(cls, node: Node, events: int) -> "RatioTable":
        fields = node.fields("denominator", "event", "r", "missing", "children")
        one = fields["denominator"].integer(1, LARGEST_INTEGER)
        event = fields["event"].integers(0, events - 1)
        rows = len(event)
        missing = fields["missing"].rows(0, events - 1, rows)
        children = fields["children"].rows(0, rows - 1, rows)
        r = fields["r"].integers(0, one - 1, rows)
        return cls(one, event, r, missing, children)


@dataclass(frozen=True)
class Shearer(Method):
    chain: int
    """The number of events on which Z was computed exactly."""
    rows: int | None
    """The size of the ratio table, if there is one."""

    def words(self) -> str:
        ways = []
        if self.chain > 0 or self.rows is None:
            ways.append(f"Z > 0 along a chain of {self.chain:,} events, computed exactly")
        if self.rows is not None:
            ways.append(f"a ratio table of {self.rows:,} rows")
        return f"Shearer's criterion ({'; '.join(ways)})"


def shearer(witness: Node, task: Task) -> Shearer:
    """Require that each event is covered, either by the exact order or by the ratio table."""
    fields = witness.fields("order", optional=["table"])
    order = fields["order"].integers(0, len(task.system) - 1)
    _exact(order, task)
    covered = set(order)
    rows = None
    if "table" in fields:
        table = RatioTable.read(fields["table"], len(task.system))
        covered |= _ratio_table(table, set(order), task)
        rows = len(table.event)
    for event in range(len(task.system)):
        if event not in covered:
            raise task.violation(event, "it is neither in the order nor in a row that misses nothing")
    return Shearer(len(order), rows)


def _exact(order: list[int], task: Task) -> None:
    """Require whole components, and Z > 0 on each prefix of their order. Then each w(C_B) is a ratio of Z."""
    listed = set(order)
    for event in order:
        task.deadline.check()
        if not task.system.neighbors(event) <= listed:
            raise task.violation(event, "it is in the order, and one of its neighbors is not")
    steps = independence.eliminate(task.system, order, task.deadline)
    at_q = _exact_weights(steps, task.q, task)
    p = task.system.levels.values
    at_p = _exact_weights(steps, p, task) if at_q and task.q != p else at_q
    for event, weight in at_q.items():
        task.bounds.add_scaled([event], weight, at_p[event])


def _exact_weights(
    steps: Sequence[independence.Step], levels: Sequence[Fraction], task: Task
) -> dict[int, int]:
    """Require Z > 0 on each prefix at these probabilities. If bounds are wanted, return each w(C_B), scaled up."""
    level_of = task.system.levels.of_event
    q = [levels[level_of[step.event]] for step in steps]
    fault = independence.first_not_positive(steps, q, task.deadline)
    if fault is not None:
        raise task.violation(fault, "Z is not positive once it is added")
    if not task.bounds.wanted:
        return {}
    ratios = independence.ratios(steps, q, task.deadline)
    return {event: scaled_up(numerator, denominator) for event, numerator, denominator in ratios}


def _ratio_table(table: RatioTable, exact: set[int], task: Task) -> set[int]:
    """Require q(v) <= r * prod(1 - r_i) in every row, and return the events with a row that misses nothing.

    For those, w_q(C_v) <= 1 / ((1 - r) * prod(1 - r_i)).
    """
    covered: set[int] = set()
    neighbors_of = lru_cache(maxsize=1)(task.system.neighbors)  # an event's rows usually stand together
    for row, event in enumerate(table.event):
        task.deadline.check()
        _require_children(table, row, neighbors_of(event), task)
        children = table.children[row]
        q = task.q[task.system.levels.of_event[event]]
        room = product([table.one - table.r[child] for child in children])
        denominator = table.one ** (len(children) + 1)  # that of r * room
        if q.numerator * denominator > q.denominator * table.r[row] * room:
            name = task.system.name(event)
            raise Rejected(f"row {row}: the probability of {name} exceeds r * prod(1 - r_i)")
        if not table.missing[row] and event not in covered:
            require(event not in exact, "an event is both in the order and in the table")
            covered.add(event)
            task.bounds.add([event], denominator, room * (table.one - table.r[row]))
    return covered


def _require_children(table: RatioTable, row: int, neighbors: set[int], task: Task) -> None:
    """Require one child row for each neighbor u_i outside T, missing only events of T, v, and u_1 to u_(i-1)."""
    event = table.event[row]
    removed = set(table.missing[row])
    waiting = neighbors - removed
    removed.add(event)
    for child in table.children[row]:
        neighbor = table.event[child]
        if neighbor not in waiting or not removed.issuperset(table.missing[child]):
            raise Rejected(f"row {row}: row {child} is not for a further neighbor, or misses too much")
        waiting.remove(neighbor)
        removed.add(neighbor)
    if waiting:
        raise Rejected(f"row {row}: a neighbor of {task.system.name(event)} has no child row")
