"""Automata that read their variables in increasing order, and the automaton of each kind of event."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import TypeVar

from .events import Equal, Given, Space, Sum, Table, conditional_weight, support

T = TypeVar("T")
Transitions = tuple[tuple[tuple[int, ...], ...], ...]
Matrix = dict[int, dict[int, T]]
MOST_TRANSITIONS = 5_000_000


class TooManyStates(ValueError):
    pass


@dataclass(frozen=True)
class Automaton:
    """`transitions[k][state][value]` is the state after the k-th variable. The event is to end in `accept`."""

    scope: tuple[int, ...]
    start: int
    transitions: Transitions
    accept: frozenset[int]

    def shape(self) -> Hashable:
        return "automaton", self.start, self.transitions, self.accept

    def _compose(
        self,
        entry: Callable[[int, int], T | None],
        join: Callable[[T, T], T],
        merge: Callable[[T, T], T],
        unit: T,
    ) -> dict[int, T]:
        """Multiply the transition matrices over a semiring, in a balanced tree. Returns the start state's row.

        `entry` gives what a variable's value contributes, or None if it cannot occur.
        """
        matrices: list[Matrix[T]] = [{self.start: {self.start: unit}}]
        for variable, table in zip(self.scope, self.transitions, strict=True):
            matrix: Matrix[T] = {state: {} for row in matrices[-1].values() for state in row}
            for state, row in matrix.items():
                for value, following in enumerate(table[state]):
                    if (item := entry(variable, value)) is not None:
                        row[following] = merge(row[following], item) if following in row else item
            matrices.append(matrix)

        def times(left: Matrix[T], right: Matrix[T]) -> Matrix[T]:
            result: Matrix[T] = {state: {} for state in left}
            for state, row in result.items():
                for middle, first in left[state].items():
                    for end, second in right[middle].items():
                        row[end] = merge(row[end], join(first, second)) if end in row else join(first, second)
            return result

        while len(matrices) > 1:
            paired = list(map(times, matrices[::2], matrices[1::2]))
            matrices = paired + matrices[2 * len(paired) :]
        return matrices[0][self.start]

    def final_distribution(self, space: Space, given: Given) -> dict[int, Fraction]:
        weights = self._compose(
            lambda i, v: conditional_weight(space, given, i, v) or None, int.__mul__, int.__add__, 1
        )
        total = prod(space[i].total for i in self.scope)
        return {state: Fraction(weight, total) for state, weight in weights.items()}

    def probability(self, space: Space, given: Given) -> Fraction:
        return sum(
            (p for state, p in self.final_distribution(space, given).items() if state in self.accept),
            Fraction(0),
        )

    def avoiding(self, space: Space) -> dict[int, int] | None:
        """Values of positive probability on which the event does not occur, if there are any."""
        none: tuple[int, ...] = ()
        words = self._compose(
            lambda i, v: (v,) if space[i].weight(v) else None, lambda a, b: a + b, min, none
        )
        word = min((word for state, word in words.items() if state not in self.accept), default=None)
        return None if word is None else dict(zip(self.scope, word, strict=True))


Event = Table | Sum | Equal | Automaton


def _minimal(
    scope: Sequence[int],
    space: Space,
    start: T,
    step: Callable[[T, int, int], T | None],
    outcome: Callable[[T], Hashable],
) -> Automaton:
    """Explore the states from `start`, then merge those with the same future, layer by layer.

    In every layer, state 0 is dead: `step` gave None, or every continuation has the outcome None. The other final
    states stand for the other outcomes, and all of them accept.
    """
    layers: list[list[list[int | None]]] = []
    states, size = [start], 0
    for position, variable in enumerate(scope):
        if (size := size + len(states) * space[variable].size) > MOST_TRANSITIONS:
            raise TooManyStates(f"an event's automaton has more than {MOST_TRANSITIONS:,} transitions")
        index: dict[T, int] = {}
        rows = [[step(state, position, value) for value in range(space[variable].size)] for state in states]
        layers.append(
            [[None if new is None else index.setdefault(new, len(index)) for new in row] for row in rows]
        )
        states = list(index)
    outcomes: dict[Hashable, int] = {None: 0}
    classes = [outcomes.setdefault(outcome(state), len(outcomes)) for state in states]
    tables = []
    for variable, layer in zip(reversed(scope), reversed(layers), strict=True):
        distinct = {(0,) * space[variable].size: 0}
        futures = [tuple(0 if new is None else classes[new] for new in row) for row in layer]
        classes = [distinct.setdefault(future, len(distinct)) for future in futures]
        tables.append(tuple(distinct))
    return Automaton(tuple(scope), classes[0], tuple(reversed(tables)), frozenset(range(1, len(outcomes))))


def deciding(event: Event, space: Space) -> Automaton:
    """The smallest automaton that ends in state 1 where the event occurs, and otherwise in the dead state 0."""
    scope = sorted(event.scope)
    if isinstance(event, Automaton):
        return _layered(event, space, lambda state: state in event.accept or None)
    if isinstance(event, Sum):
        scores = dict(zip(event.scope, event.scores, strict=True))
        return _minimal(
            scope,
            space,
            0,
            lambda total, k, value: min(total + scores[scope[k]][value], event.high + 1),
            lambda total: (event.low <= total <= event.high) == event.inside or None,
        )
    if isinstance(event, Table):
        column = [event.scope.index(variable) for variable in scope]
        return _minimal(
            scope,
            space,
            event.rows,
            lambda rows, k, value: tuple(row for row in rows if row[column[k]] == value) or None,
            lambda rows: bool(rows) or None,
        )
    group_of = {variable: group for group in event.groups for variable in group}

    def remember(
        open_groups: frozenset[tuple[int, int]], k: int, value: int
    ) -> frozenset[tuple[int, int]] | None:
        group = group_of[scope[k]]
        own = {(min(group), value)}
        if scope[k] != min(group) and not own <= open_groups:
            return None
        return open_groups - own if scope[k] == max(group) else open_groups | own

    return _minimal(scope, space, frozenset[tuple[int, int]](), remember, lambda _: True)


def _layered(event: Automaton, space: Space, outcome: Callable[[int], Hashable]) -> Automaton:
    return _minimal(
        event.scope, space, event.start, lambda state, k, value: event.transitions[k][state][value], outcome
    )


def observing(event: Event, space: Space) -> Automaton:
    """Like `deciding`, but an automaton keeps all its final states apart."""
    return (
        _layered(event, space, lambda state: state)
        if isinstance(event, Automaton)
        else deciding(event, space)
    )


def avoiding_values(event: Event, space: Space) -> dict[int, int]:
    """For an event that is not certain, by exact conditional expectations, which need no automaton."""
    given: dict[int, int] = {}
    for i in event.scope:
        options = ((event.probability(space, given | {i: value}), value) for value in support(space[i]))
        _, given[i] = min(options)
    return given
