"""Shearer's criterion itself: exactly on some components, and by a ratio table on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .. import independence
from ..errors import Rejected, require
from ..rationals import product
from ..readers.strict_json import Node
from .mu_bounds import SCALE
from .task import LARGEST_INTEGER, Method, Task


@dataclass(frozen=True)
class RatioTable:
    """Row k promises Z(S) >= (1 - r[k]/one) Z(S - v) for v = event[k] and every S with v that misses T[k]."""

    one: int
    event: list[int]
    r: list[int]
    missing: list[list[int]]
    children: list[list[int]]

    @classmethod
    def read(cls, node: Node, events: int) -> "RatioTable":
        fields = node.fields("denominator", "event", "r", "missing", "children")
        one = fields["denominator"].integer(1, LARGEST_INTEGER)
        event = fields["event"].integers(0, events - 1)
        rows = len(event)
        missing, children = (
            fields["missing"].rows(0, events - 1, rows),
            fields["children"].rows(0, rows - 1, rows),
        )
        return cls(one, event, fields["r"].integers(0, one - 1, rows), missing, children)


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
    """Require whole components, and Z > 0 on each prefix of their order."""
    listed, level_of = set(order), task.system.levels.of_event
    for event in order:
        task.deadline.check()
        if not task.system.neighbors(event) <= listed:
            raise task.violation(event, "it is in the order, and one of its neighbors is not")
    steps = independence.eliminate(task.system, order, task.deadline)

    def ratios_at(levels: Sequence[Fraction]) -> list[tuple[int, int]]:
        q = [levels[level_of[event]] for event in order]
        if (fault := independence.first_not_positive(steps, q, task.deadline)) is not None:
            raise task.violation(fault, "Z is not positive once it is added")
        ratios = independence.ratios(steps, q, task.deadline) if task.bounds.wanted else ()
        return [(event, -(-numerator * SCALE // denominator)) for event, numerator, denominator in ratios]

    at_q, p = ratios_at(task.q), task.system.levels.values
    at_p = ratios_at(p) if at_q and task.q != p else at_q
    for (event, bound), (_, own) in zip(at_q, at_p, strict=True):
        task.bounds.add([event], bound, SCALE, at_p=(own, SCALE))


def _ratio_table(table: RatioTable, exact: set[int], task: Task) -> set[int]:
    """Require r * prod(1 - r_i) >= q(v) in every row. Returns the events with a row that misses nothing."""
    covered: set[int] = set()
    last, neighbors = -1, set[int]()
    for row, event in enumerate(table.event):
        task.deadline.check()
        if event != last:
            last, neighbors = event, task.system.neighbors(event)
        children, gone = table.children[row], set(table.missing[row])
        waiting = neighbors - gone
        gone.add(event)
        for child in children:
            neighbor = table.event[child]
            if neighbor not in waiting or not gone.issuperset(table.missing[child]):
                raise Rejected(f"row {row}: row {child} is not for a further neighbor, or misses too much")
            waiting.remove(neighbor)
            gone.add(neighbor)
        if waiting:
            raise Rejected(f"row {row}: a neighbor of {task.system.name(event)} has no child row")
        room, scale = (
            product([table.one - table.r[child] for child in children]),
            table.one ** (len(children) + 1),
        )
        level = task.system.levels.of_event[event]
        if task.q[level].numerator * scale > task.q[level].denominator * table.r[row] * room:
            raise Rejected(
                f"row {row}: the probability of {task.system.name(event)} exceeds r * prod(1 - r_i)"
            )
        if not table.missing[row] and event not in covered:
            require(event not in exact, "an event is both in the order and in the table")
            covered.add(event)
            task.bounds.add([event], scale, room * (table.one - table.r[row]))
    return covered
