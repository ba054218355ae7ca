"""The checker's own enumeration of wdags.

A wdag is listed in layers: its sinks, then the sinks of the rest, and so on, each layer in increasing order.
These lists are exactly the sequences of stable sets in which each member of a later layer equals or is adjacent
to a member of the layer before. So adding one node at a time reaches every wdag once.

An *owner* of a wdag is a bad event B that has it in C_B, or an auxiliary event E that has it in C'_E.
Auxiliary events are numbered after the bad ones.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from . import limits
from .auxiliary import surroundings
from .dependency import SharedVariables
from .errors import Undecided
from .instance import Instance

SCALE = 2**128  # sums of weights are kept as whole multiples of 1/SCALE, far finer than any claim needs
_OBJECT_BITS = 4000  # the memory that a `Weight` takes beside the digits of its value


class Weight:
    """A wdag's weight. Few distinct ones occur, so each is computed and compared with τ once."""

    __slots__ = ("above", "below", "high", "products", "value")

    def __init__(self, value: Fraction, tau: Fraction) -> None:
        self.value = value
        self.high = value >= tau
        self.below = value.numerator * SCALE // value.denominator
        """The value times SCALE, rounded down."""
        self.above = -(-value.numerator * SCALE // value.denominator)
        """The value times SCALE, rounded up."""
        self.products: dict[int, Weight] = {}
        """For each level of probability met so far: the weight with one more node of that level."""


Visit = Callable[[list[int], Weight, set[int]], None]
"""Takes a wdag's labels in layers, its weight, and its owners."""
Tally = Callable[[Weight, int], None]
"""Takes a weight, and a number of wdags that have it."""


class Family:
    """The wdags with an owner that are high (of weight at least τ), or low but just beyond the high ones.

    Just beyond means: with one sink, the wdag without it is high; with several, for each of them, the prefix
    that ends in the other sinks is high. Adding a node never makes such a condition true again.
    """

    def __init__(self, instance: Instance, tau: Fraction, deadline: limits.Deadline) -> None:
        system = SharedVariables(instance)
        self._instance = instance
        self._tau = tau
        self._deadline = deadline
        self._levels = system.levels

        self._members: list[set[int]] = []
        """For each owner: the labels that a sink may have. For a bad event, these are it and its neighbors."""
        entries = 0
        for event in range(len(system)):
            deadline.check()
            self._members.append(system.neighbors(event) | {event})
            entries += len(self._members[-1])
            limits.listable(entries // 2)
        self._owners = [set(members) for members in self._members]
        """For each label: the owners that allow it on a sink."""
        self._lost: list[set[int]] = [set() for _ in self._members]
        """For each label: the auxiliary owners that allow it on no node, because it implies them."""
        self._add_auxiliary_owners(system)
        self.isolated = {
            event for event in range(len(system)) if len(self._owners[event]) == 1 and not self._lost[event]
        }
        """The bad events that share no variable with any other event. They are left out."""

        self._known = {Fraction(1): Weight(Fraction(1), tau)}
        self._stored_bits = 0
        self._auxiliary_weights = [SCALE] * len(instance.auxiliary)
        """For each auxiliary event: the weight of its high wdags so far, times SCALE. The empty one has 1."""
        self._visit: Visit = lambda *_: None
        self._tally: Tally = lambda *_: None
        self._quiet: set[int] = set()
        self._only_auxiliary = False

    def _add_auxiliary_owners(self, system: SharedVariables) -> None:
        for members, implying in surroundings(self._instance, system, self._deadline):
            owner = len(self._members)
            self._members.append(members)
            for event in members:
                self._owners[event].add(owner)
            for event in implying:
                self._lost[event].add(owner)

    def walk(self, visit: Visit, quiet: Iterable[int] = (), tally: Tally = lambda *_: None) -> None:
        """Visit each wdag of the family but the empty one.

        Most are low and have no extension. Of those, some whose last label is `quiet` go to `tally` instead.
        """
        self._visit = visit
        self._tally = tally
        self._quiet = {event for event in quiet if not self._lost[event]}  # these leave a wdag an owner
        one = self._known[Fraction(1)]
        for event, level in enumerate(self._levels.of_event):
            if event not in self.isolated:
                self._grow(
                    labels=[event],
                    reach=[1],
                    before=0,
                    layer=0,
                    weight=self._times(one, level),
                    rest=[one],
                    owners=self._owners[event],
                )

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
        """The weight after adding a node whose probability has this level."""
        if level not in weight.products:
            value = weight.value * self._levels.values[level]
            size = value.denominator.bit_length()
            self._stored_bits += 2 * size + _OBJECT_BITS
            if self._stored_bits > limits.TABLE_BITS or size > limits.NUMBER_BITS:
                raise Undecided("the wdags have too many distinct weights, or too long ones")
            weight.products[level] = self._known.setdefault(value, Weight(value, self._tau))
        return weight.products[level]

    def _around(self, owners: Iterable[int]) -> set[int]:
        """The members of some owners. For bad events, that is they and their neighbors."""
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
        """Visit a wdag and its extensions. Its state is in plain arguments, since this runs millions of times.

        labels: the nodes' labels, in layers.
        reach: for each node, as bits, the sinks that it has a path to.
        before, layer: the nodes at which the last but one and the last layer start. With one layer, both are 0.
        weight: the wdag's weight.
        rest: for each sink, the weight that must be high: of the wdag without it if it is the only sink, and
            otherwise of the prefix that ends in the other sinks.
        owners: the wdag's owners.
        """
        first_auxiliary = len(self._owners)
        if self._only_auxiliary and not (weight.high and max(owners) >= first_auxiliary):
            return
        self._deadline.check()
        self._visit(labels, weight, owners)
        if len(labels) > limits.WDAG_NODES:
            raise Undecided(f"the family has a wdag of more than {limits.WDAG_NODES} nodes")
        if weight.high and self._auxiliary_weights:
            for owner in owners:
                if owner >= first_auxiliary:
                    self._auxiliary_weights[owner - first_auxiliary] += weight.below

        if layer == 0 and weight.high:
            self._add_sink(labels, reach, weight, rest, owners)
        if self._has_room(rest):
            self._add_inner_node(labels, reach, before, layer, weight, rest, owners)

    def _has_room(self, rest: list[Weight]) -> bool:
        """A node that is no sink enters every part of `rest`, or all but one. Each must stay high with it."""
        likeliest = len(self._levels.values) - 1
        full_parts = sum(not self._times(part, likeliest).high for part in rest)
        return full_parts < min(2, len(rest))

    def _by_level(self, events: set[int]) -> dict[int, set[int]]:
        """Some events, in groups of equal probability."""
        groups: dict[int, set[int]] = {}
        for event in events:
            groups.setdefault(self._levels.of_event[event], set()).add(event)
        return groups

    def _untallied(self, events: set[int], weight: Weight, rest: list[Weight]) -> set[int]:
        """Each of these last labels gives a wdag with this `weight` and `rest`. Returns those to visit."""
        if weight.high or self._has_room(rest):
            return events
        self._tally(weight, len(events & self._quiet))
        return events - self._quiet

    def _add_sink(
        self, labels: list[int], reach: list[int], weight: Weight, rest: list[Weight], owners: set[int]
    ) -> None:
        """Grow a wdag of sinks alone by each possible further sink. `_grow` describes the arguments."""
        further = {event for event in self._around(owners) - self._around(labels) if event > labels[-1]}
        for level, events in self._by_level(further).items():
            grown = [self._times(part, level) for part in rest]
            if not all(part.high for part in grown):
                continue
            new_weight = self._times(weight, level)
            for event in self._untallied(events, new_weight, [*grown, weight]):
                self._grow(
                    labels=[*labels, event],
                    reach=[*reach, 1 << len(labels)],
                    before=0,
                    layer=0,
                    weight=new_weight,
                    rest=[*grown, weight],
                    owners=owners & self._owners[event],
                )

    def _add_inner_node(
        self,
        labels: list[int],
        reach: list[int],
        before: int,
        layer: int,
        weight: Weight,
        rest: list[Weight],
        owners: set[int],
    ) -> None:
        """Grow a wdag by each possible node that is no sink. `_grow` describes the arguments."""
        in_new_layer = self._around(labels[layer:])
        in_last_layer = {
            event for event in self._around(labels[before:layer]) - in_new_layer if event > labels[-1]
        }
        reaching = [
            self._around(label for label, reached in zip(labels, reach, strict=True) if reached >> sink & 1)
            for sink in range(len(rest))
        ]
        for spared, candidates in _by_spared_sink(in_new_layer | in_last_layer, reaching):
            for level, events in self._by_level(candidates).items():
                grown = [part if k == spared else self._times(part, level) for k, part in enumerate(rest)]
                if not all(part.high for part in grown):
                    continue
                new_weight = self._times(weight, level)
                for event in self._untallied(events, new_weight, grown):
                    sinks = sum(1 << sink for sink, near in enumerate(reaching) if event in near)
                    starts = (layer, len(labels)) if event in in_new_layer else (before, layer)
                    kept = owners - self._lost[event]
                    if kept:
                        self._grow([*labels, event], [*reach, sinks], *starts, new_weight, grown, kept)


def _by_spared_sink(events: set[int], reaching: list[set[int]]) -> Iterator[tuple[int | None, set[int]]]:
    """Split the labels of a next node by the one part of `rest` that it does not enter, if there is one.

    `reaching` has, for each sink, the labels with which the node would have a path to it. A node that reaches just
    one of several sinks is not in the prefix of the others.
    """
    if len(reaching) > 1:
        for sink in range(len(reaching)):
            only_this = events.difference(*reaching[:sink], *reaching[sink + 1 :])
            yield sink, only_this
            events = events - only_this
    yield None, events


def is_single_sink(labels: Sequence[int], instance: Instance) -> bool:
    """Whether a wdag, listed in layers, has one sink.

    A second sink would be its second node, and share no variable with the first.
    """
    return len(labels) == 1 or not set(instance.scopes[labels[0]]).isdisjoint(instance.scopes[labels[1]])
