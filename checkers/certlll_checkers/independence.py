"""The independence polynomial Z(S) = sum over stable I within S of prod(-q(B) for B in I), exactly.

Events are eliminated in a given order. When v's turn comes, its *part* is its connected component among the
events eliminated so far, and its *border* is the later events adjacent to that part. For each stable subset X
of the border, the table of v holds Z(part minus the neighbors of X). Without v, the part falls into the parts
of v's children, which gives the recurrence in `_tables`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from . import limits
from .dependency import DependencySystem
from .errors import Undecided, require
from .rationals import product


@dataclass
class Step:
    """A subset of a border is a bit mask; within a border and its event, all bits differ."""

    event: int
    children: list["Step"] = field(default_factory=list)
    is_root: bool = True
    bit: int = 0
    border: int = 0
    blocked: int = 0
    """The members of the border that are adjacent to the event."""
    stable: list[int] = field(default_factory=list)
    table: dict[int, int] = field(default_factory=dict)
    """Each value is multiplied by the denominators of q over the part, which makes it an integer."""
    taken: dict[int, int] = field(default_factory=dict)
    """The children's product when the event is in the stable set, for each X that allows that."""


def eliminate(system: DependencySystem, order: Sequence[int], deadline: limits.Deadline) -> list[Step]:
    """The steps for the subgraph on the events of `order`."""
    position = {event: k for k, event in enumerate(order)}
    require(len(position) == len(order), "an event is listed twice")
    steps = [Step(event) for event in order]
    later: list[set[int]] = []
    borders: list[set[int]] = [set() for _ in order]
    entries = 0
    for k, step in enumerate(steps):
        deadline.check()
        later.append(
            {position[other] for other in system.neighbors(step.event) if position.get(other, -1) > k}
        )
        borders[k] = (borders[k] | later[k]) - {k}
        entries = limits.listable(entries + len(borders[k]))
        if borders[k]:
            parent, step.is_root = min(borders[k]), False
            borders[parent] |= borders[k]
            steps[parent].children.append(step)
    entries = 0
    for k, step in reversed(list(enumerate(steps))):
        step.border = sum(steps[member].bit for member in borders[k])
        step.blocked = sum(steps[member].bit for member in later[k])
        step.bit, step.stable = ~step.border & (step.border + 1), [0]
        for member in sorted(borders[k], reverse=True):
            deadline.check()
            conflicts = sum(steps[other].bit for other in later[member] & borders[k])
            step.stable += [subset | steps[member].bit for subset in step.stable if not subset & conflicts]
            limits.listable(entries + len(step.stable) * (1 + step.border.bit_length() // 256))
        entries += len(step.stable) * (1 + step.border.bit_length() // 256)
    return steps


def _tables(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> Iterator[Step]:
    """Fill the tables in order: Z(S) = Z(S - v) - q(v) Z(S - v - neighbors of v)."""
    stored = 0
    for step, chance in zip(steps, q, strict=True):
        size = max(chance.as_integer_ratio()).bit_length()
        size += sum(max(map(int.bit_length, child.table.values())) for child in step.children)
        for subset in step.stable:
            deadline.check()
            if size > limits.NUMBER_BITS or stored > limits.TABLE_BITS:
                raise Undecided("the exact tables need more memory than allowed")
            value = chance.denominator * product([c.table[subset & c.border] for c in step.children])
            if not subset & step.blocked:
                step.taken[subset] = product([c.table[(subset | step.bit) & c.border] for c in step.children])
                value -= chance.numerator * step.taken[subset]
            step.table[subset] = value
            size, stored = max(size, value.bit_length()), stored + 2 * value.bit_length()
        yield step


def sign(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> int:
    """The sign of Z on all the steps' events. `q` follows the order of the steps."""
    result = 1
    for step in _tables(steps, q, deadline):
        if step.is_root:
            result *= (step.table[0] > 0) - (step.table[0] < 0)
    return result


def first_not_positive(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> int | None:
    """The first event whose part has Z <= 0. If there is none, Z > 0 on every prefix of the order."""
    return next((step.event for step in _tables(steps, q, deadline) if step.table[0] <= 0), None)


def ratios(
    steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline
) -> Iterator[tuple[int, int, int]]:
    """For each event v: v, and the two terms of Z(all - v - neighbors of v) / Z(all), which is w_q(C_v).

    It needs the tables of a run in which `first_not_positive` found nothing, so that every entry is positive.
    The share of X is the part of Z(all) from the stable sets that meet the border in X.
    """
    inherited: dict[int, tuple[dict[int, int], int]] = {}
    stored = 0
    for step, chance in zip(reversed(steps), reversed(q), strict=True):
        shares, total = ({0: step.table[0]}, step.table[0]) if step.is_root else inherited.pop(step.event)
        stored += (sum(len(child.stable) for child in step.children) - len(shares)) * total.bit_length()
        if stored > limits.TABLE_BITS:
            raise Undecided("the exact tables need more memory than allowed")
        for child in step.children:
            inherited[child.event] = dict.fromkeys(child.stable, 0), total
        free = 0
        for subset, share in shares.items():
            deadline.check()
            room = share // step.table[subset] * step.taken.get(subset, 0)  # the division is exact
            free += room * chance.denominator
            for child in step.children:
                below = inherited[child.event][0]
                below[subset & child.border] += share + chance.numerator * room
                if room:
                    below[(subset | step.bit) & child.border] -= chance.numerator * room
        yield step.event, free, total
