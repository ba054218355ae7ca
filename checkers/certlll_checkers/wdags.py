"""The checker's own enumeration of wdags.

A wdag is listed in layers: its sinks, then the sinks of the rest, and so on, each layer in increasing order.
These lists are exactly the sequences of stable sets in which each member of a later layer equals or is adjacent
to a member of the layer before. So adding one node at a time reaches every wdag once.

An *owner* of a wdag is a bad event B that has it in C_B, or an auxiliary event E that has it in C'_E.
Auxiliary events are numbered after the bad ones.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from . import limits
from .auxiliary import surroundings
from .dependency import SharedVariables
from .errors import Undecided
from .instance import Instance

SCALE = 2**128


class Weight:
    """A wdag's weight. Few distinct ones occur, so each is computed and compared with τ once."""

    __slots__ = ("above", "below", "high", "products", "value")

    def __init__(self, value: Fraction, tau: Fraction) -> None:
        self.value, self.high = value, value >= tau
        self.below = value.numerator * SCALE // value.denominator
        self.above = -(-value.numerator * SCALE // value.denominator)
        self.products: dict[int, Weight] = {}


Visit = Callable[[list[int], Weight, set[int]], None]
"""Takes a wdag's labels in layers, its weight, and its owners."""


class Family:
    """The wdags with an owner that are high (of weight at least τ), or low but just beyond the high ones.

    Just beyond means: with one sink, the wdag without it is high; with several, for each of them, the prefix
    that ends in the other sinks is high. Adding a node never makes such a condition true again.
    """

    def __init__(self, instance: Instance, tau: Fraction, deadline: limits.Deadline) -> None:
        system = SharedVariables(instance)
        self._instance, self._tau, self._deadline, self._levels = instance, tau, deadline, system.levels
        self._members: list[set[int]] = []
        entries = 0
        for event in range(len(system)):
            deadline.check()
            self._members.append(system.neighbors(event) | {event})
            entries += len(self._members[-1])
            limits.listable(entries // 2)
        self._owners = [set(members) for members in self._members]
        self._lost: list[set[int]] = [set() for _ in self._members]
        for owner, (members, implying) in enumerate(surroundings(instance, system, deadline), len(system)):
            self._members.append(members)
            for event in members:
                self._owners[event].add(owner)
            for event in implying:
                self._lost[event].add(owner)
        self.isolated = {e for e in range(len(system)) if len(self._owners[e]) == 1 and not self._lost[e]}
        """The bad events that share no variable with any other event. They are left out."""
        self._known = {Fraction(1): Weight(Fraction(1), tau)}
        self._auxiliary_weights = [SCALE] * len(instance.auxiliary)  # the empty wdag
        self._visit: Visit = lambda *_: None
        self._only_auxiliary, self._stored_bits = False, 0

    def walk(self, visit: Visit) -> None:
        """Visit each wdag of the family but the empty one."""
        self._visit, one = visit, self._known[Fraction(1)]
        for event, level in enumerate(self._levels.of_event):
            if event not in self.isolated:
                self._grow([event], [1], 0, 0, self._times(one, level), [one], self._owners[event])

    def walk_auxiliary(self) -> None:
        """Go only through the high wdags with an auxiliary owner, which is enough for `expected_cost`."""
        self._only_auxiliary = True
        self.walk(lambda *_: None)

    def expected_cost(self) -> Fraction:
        """After one walk: the sum of c_E p(E) w(high wdags in C'_E), rounded down. It is at most sum c_E μ(E)."""
        by_chance: Counter[Fraction] = Counter()
        for (event, cost), weight in zip(self._instance.auxiliary, self._auxiliary_weights, strict=True):
            self._deadline.check()
            by_chance[cost * event.probability(self._instance.space)] += weight
        return sum((chance * weight for chance, weight in by_chance.items()), Fraction(0)) / SCALE

    def _times(self, weight: Weight, level: int) -> Weight:
        if level not in weight.products:
            value = weight.value * self._levels.values[level]
            size = value.denominator.bit_length()
            self._stored_bits += 2 * size + 4000  # with the cost of the objects
            if self._stored_bits > limits.TABLE_BITS or size > limits.NUMBER_BITS:
                raise Undecided("the wdags have too many distinct weights, or too long ones")
            weight.products[level] = self._known.setdefault(value, Weight(value, self._tau))
        return weight.products[level]

    def _around(self, owners: Iterable[int]) -> set[int]:
        return set[int]().union(*map(self._members.__getitem__, owners))

    def _grow(
        self,
        labels: list[int],
        reach: list[int],
        before: int,
        layer: int,
        weight: Weight,
        rest: list[Weight],
        owners: set[int],
    ) -> None:
        """Visit a wdag and its extensions.

        The last two layers start at the nodes `before` and `layer`. `reach` holds, as bits, the sinks that each
        node has a path to. `rest` holds, for each sink, the weight that must be high.
        """
        bad, level_of = len(self._owners), self._levels.of_event
        if self._only_auxiliary and not (weight.high and max(owners) >= bad):
            return
        self._deadline.check()
        self._visit(labels, weight, owners)
        if len(labels) > limits.WDAG_NODES:
            raise Undecided(f"the family has a wdag of more than {limits.WDAG_NODES} nodes")
        if weight.high and self._auxiliary_weights:
            for owner in owners:
                if owner >= bad:
                    self._auxiliary_weights[owner - bad] += weight.below

        if layer == 0 and weight.high:  # another sink
            for event in self._around(owners) - self._around(labels):
                if event > labels[-1]:
                    level = level_of[event]
                    grown = [self._times(part, level) for part in rest]
                    if all(part.high for part in grown):
                        state = [*reach, 1 << len(labels)], 0, 0, self._times(weight, level), [*grown, weight]
                        self._grow([*labels, event], *state, owners & self._owners[event])

        likeliest = len(self._levels.values) - 1
        if sum(not self._times(part, likeliest).high for part in rest) >= min(2, len(rest)):
            return  # a further node would enter every part, or all but one
        last = self._around(labels[layer:])
        beside = [event for event in self._around(labels[before:layer]) - last if event > labels[-1]]
        for events, starts in ((beside, (before, layer)), (last, (layer, len(labels)))):
            for event in events:
                sinks, level, near = 0, level_of[event], self._members[event]
                for label, reached in zip(labels, reach, strict=True):
                    sinks |= reached if label in near else 0
                spared = sinks if len(rest) > 1 else 0
                grown = [
                    part if spared == 1 << k else self._times(part, level) for k, part in enumerate(rest)
                ]
                if all(part.high for part in grown) and (kept := owners - self._lost[event]):
                    self._grow(
                        [*labels, event], [*reach, sinks], *starts, self._times(weight, level), grown, kept
                    )


def is_single_sink(labels: Sequence[int], instance: Instance) -> bool:
    """For a wdag in layers: a second sink would be its second node, and share no variable with the first."""
    return len(labels) == 1 or not set(instance.scopes[labels[0]]).isdisjoint(instance.scopes[labels[1]])
