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

_MASK_BITS_PER_ENTRY = 256  # a longer bit mask takes the memory of several entries


@dataclass
class Step:
    """The elimination of one event. A subset of its border is a bit mask."""

    event: int
    children: list["Step"] = field(default_factory=list)
    """The steps whose border starts with this event."""
    is_root: bool = True
    """Whether the border is empty, so that the part is a whole component."""
    bit: int = 0
    """The event's bit in masks. Within a border and its event, all bits differ."""
    border: int = 0
    blocked: int = 0
    """The members of the border that are adjacent to the event."""
    stable: list[int] = field(default_factory=list)
    """The stable subsets of the border."""
    table: dict[int, int] = field(default_factory=dict)
    """Each value is multiplied by the denominators of q over the part, which makes it an integer."""
    taken: dict[int, int] = field(default_factory=dict)
    """The children's product when the event is in the stable set, for each X that allows that."""


def eliminate(system: DependencySystem, order: Sequence[int], deadline: limits.Deadline) -> list[Step]:
    """The steps for the subgraph on the events of `order`. Here an event goes by its position in that order."""
    position = {event: k for k, event in enumerate(order)}
    require(len(position) == len(order), "an event is listed twice")
    steps = [Step(event) for event in order]

    # Forward: a border is the event's later neighbors and its children's borders.
    later: list[set[int]] = []
    borders: list[set[int]] = [set() for _ in order]
    entries = 0
    for k, step in enumerate(steps):
        deadline.check()
        neighbors = system.neighbors(step.event)
        later.append({position[other] for other in neighbors if position.get(other, -1) > k})
        borders[k] = (borders[k] | later[k]) - {k}
        entries = limits.listable(entries + len(borders[k]))
        if borders[k]:
            step.is_root = False
            parent = min(borders[k])
            borders[parent] |= borders[k]
            steps[parent].children.append(step)

    # Backward: the members of a border have their bits by now, so its stable subsets can be listed.
    entries = 0
    for k, step in reversed(list(enumerate(steps))):
        step.border = sum(steps[member].bit for member in borders[k])
        step.blocked = sum(steps[member].bit for member in later[k])
        step.bit = ~step.border & (step.border + 1)  # the lowest that the border does not use
        entries_per_subset = 1 + step.border.bit_length() // _MASK_BITS_PER_ENTRY
        step.stable = [0]
        for member in sorted(borders[k], reverse=True):
            deadline.check()
            conflicts = sum(steps[other].bit for other in later[member] & borders[k])
            step.stable += [subset | steps[member].bit for subset in step.stable if not subset & conflicts]
            limits.listable(entries + len(step.stable) * entries_per_subset)
        entries += len(step.stable) * entries_per_subset
    return steps


def _tables(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> Iterator[Step]:
    """Fill the tables in order, and yield each step then: Z(S) = Z(S - v) - q(v) Z(S - v - neighbors of v)."""
    stored_bits = 0
    for step, chance in zip(steps, q, strict=True):
        entry_bits = max(chance.as_integer_ratio()).bit_length()
        entry_bits += sum(max(map(int.bit_length, child.table.values())) for child in step.children)
        for subset in step.stable:
            deadline.check()
            if entry_bits > limits.NUMBER_BITS or stored_bits > limits.TABLE_BITS:
                raise Undecided("the exact tables need more memory than allowed")
            without_event = product([child.table[subset & child.border] for child in step.children])
            value = chance.denominator * without_event
            if not subset & step.blocked:
                with_event = subset | step.bit
                step.taken[subset] = product(
                    [child.table[with_event & child.border] for child in step.children]
                )
                value -= chance.numerator * step.taken[subset]
            step.table[subset] = value
            entry_bits = max(entry_bits, value.bit_length())
            stored_bits += 2 * value.bit_length()  # in `table` and in `taken`
        yield step


def sign(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> int:
    """The sign of Z on all the steps' events. `q` follows the order of the steps."""
    result = 1
    for step in _tables(steps, q, deadline):
        if step.is_root:  # Z is the product over the components
            if step.table[0] == 0:
                result = 0
            elif step.table[0] < 0:
                result = -result
    return result


def first_not_positive(steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline) -> int | None:
    """The first event whose part has Z <= 0. If there is none, Z > 0 on every prefix of the order."""
    return next((step.event for step in _tables(steps, q, deadline) if step.table[0] <= 0), None)


def ratios(
    steps: Sequence[Step], q: Sequence[Fraction], deadline: limits.Deadline
) -> Iterator[tuple[int, int, int]]:
    """For each event v: v, and the two terms of Z(all - v - neighbors of v) / Z(all), which is w_q(C_v).

    It needs the tables of a run in which `first_not_positive` found nothing, so that every entry is positive.
    The *share* of a subset X of a border is the part of Z(all) from the stable sets that meet the border in X.
    Shares pass from each step to its children, with the total of their component.
    """
    inherited: dict[int, tuple[dict[int, int], int]] = {}
    stored_bits = 0
    for step, chance in zip(reversed(steps), reversed(q), strict=True):
        if step.is_root:
            total = step.table[0]
            shares = {0: total}
        else:
            shares, total = inherited.pop(step.event)
        added_shares = sum(len(child.stable) for child in step.children) - len(shares)
        stored_bits += added_shares * total.bit_length()
        if stored_bits > limits.TABLE_BITS:
            raise Undecided("the exact tables need more memory than allowed")
        for child in step.children:
            inherited[child.event] = dict.fromkeys(child.stable, 0), total
        without_neighborhood = 0
        for subset, share in shares.items():
            deadline.check()
            # The stable sets that hold the event make up -chance.numerator * room of the share.
            room = share // step.table[subset] * step.taken.get(subset, 0)  # the division is exact
            without_neighborhood += room * chance.denominator
            for child in step.children:
                child_shares = inherited[child.event][0]
                child_shares[subset & child.border] += share + chance.numerator * room
                if room:
                    child_shares[(subset | step.bit) & child.border] -= chance.numerator * room
        yield step.event, without_neighborhood, total
