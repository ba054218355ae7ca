"""Automata that read their variables in increasing order: a kind of event, into which every kind can be turned."""

import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from .base import Encoded, Event, Layout, Machine
from .variables import Given, Space, conditional_weight, total_weight

T = TypeVar("T")
Transitions = tuple[tuple[tuple[int, ...], ...], ...]
_Matrix = dict[int, dict[int, T]]
"""Sparse, from state to state."""
_Layer = list[list[int | None]]
"""For each state and value, the next state, or None where the event can no longer occur."""

MOST_TRANSITIONS = 5_000_000
"""Each transition is a step in Python, so this many take some seconds."""
DEAD = 0
"""In every layer of a minimal automaton, the state from which the event cannot occur."""


class TooManyStates(ValueError):
    """An event's automaton would have more than MOST_TRANSITIONS transitions, or a sum too many totals."""


@dataclass(frozen=True)
class _Semiring(Generic[T]):
    """How values combine along one path through an automaton (`times`), and over parallel paths (`plus`)."""

    one: T
    times: Callable[[T, T], T]
    plus: Callable[[T, T], T]

    def add_to(self, row: dict[int, T], state: int, value: T) -> None:
        row[state] = self.plus(row[state], value) if state in row else value

    def multiply(self, left: _Matrix[T], right: _Matrix[T]) -> _Matrix[T]:
        result: _Matrix[T] = {state: {} for state in left}
        for state, row in result.items():
            for middle, first in left[state].items():
                for end, second in right[middle].items():
                    self.add_to(row, end, self.times(first, second))
        return result


_WEIGHTS = _Semiring[int](1, operator.mul, operator.add)
_LEAST_WORDS = _Semiring[tuple[int, ...]]((), operator.add, min)


@dataclass(frozen=True)
class Automaton(Event):
    """`transitions[k][state][value]` is the state after the k-th variable. The event is to end in `accept`."""

    scope: tuple[int, ...]
    start: int
    transitions: Transitions
    accept: frozenset[int]

    def shape(self) -> Hashable:
        return "automaton", self.start, self.transitions, self.accept

    def probability(self, space: Space, given: Given) -> Fraction:
        final = self.final_distribution(space, given)
        return sum((chance for state, chance in final.items() if state in self.accept), Fraction(0))

    def machine(self) -> Machine[int]:
        tables = dict(zip(self.scope, self.transitions, strict=True))

        def step(state: int, variable: int, value: int) -> int:
            return tables[variable][state][value]

        return Machine(self.start, step, self.accept.__contains__)

    def encoded(self, space: Space) -> Encoded:
        """The kernels want a row for each state in each table, so shorter tables are filled up."""
        states = self._count_states()
        parameters = [states, self.start, *(state in self.accept for state in range(states))]
        offsets = []
        for variable, table in zip(self.scope, self.transitions, strict=True):
            offsets.append(len(parameters))
            for row in table:
                parameters += row
            missing_rows = states - len(table)
            parameters += [0] * (missing_rows * space[variable].size)
        return Encoded(Layout.AUTOMATON, self.scope, offsets, parameters, span=states - 1)

    def _count_states(self) -> int:
        """The width of the widest layer, the final one included."""
        if not self.transitions:
            return self.start + 1
        final = 1 + max(map(max, self.transitions[-1]))
        return max(final, *map(len, self.transitions))

    def final_distribution(self, space: Space, given: Given) -> dict[int, Fraction]:
        """The conditional probability of each final state that can be reached."""

        def weight(variable: int, value: int) -> int | None:
            return conditional_weight(space, given, variable, value) or None

        total = total_weight(space, self.scope)
        return {state: Fraction(ways, total) for state, ways in self._over_paths(weight, _WEIGHTS).items()}

    def avoiding(self, space: Space) -> dict[int, int] | None:
        """The first values of positive probability on which the event does not occur, if there are any."""

        def letter(variable: int, value: int) -> tuple[int, ...] | None:
            return (value,) if space[variable].weight(value) else None

        words = self._over_paths(letter, _LEAST_WORDS)
        rejected = [word for state, word in words.items() if state not in self.accept]
        return dict(zip(self.scope, min(rejected), strict=True)) if rejected else None

    def _over_paths(self, entry: Callable[[int, int], T | None], semiring: _Semiring[T]) -> dict[int, T]:
        """For each final state, the sum over the paths to it. The matrices are multiplied in a balanced tree.

        `entry` gives what a variable's value contributes, or None if it cannot occur.
        """
        matrices: list[_Matrix[T]] = [{self.start: {self.start: semiring.one}}]
        for variable, table in zip(self.scope, self.transitions, strict=True):
            matrix: _Matrix[T] = {state: {} for row in matrices[-1].values() for state in row}
            for state, row in matrix.items():
                for value, following in enumerate(table[state]):
                    contribution = entry(variable, value)
                    if contribution is not None:
                        semiring.add_to(row, following, contribution)
            matrices.append(matrix)
        while len(matrices) > 1:
            paired = list(map(semiring.multiply, matrices[::2], matrices[1::2]))
            matrices = paired + matrices[2 * len(paired) :]
        return matrices[0][self.start]


def deciding(event: Event, space: Space) -> Automaton:
    """The smallest automaton that ends in state 1 where the event occurs, and otherwise in the dead state 0."""
    machine = event.machine()
    scope = sorted(event.scope)
    layers, final_states = _explore(machine, scope, space)
    return _minimal(scope, space, layers, [1 if machine.accepts(state) else DEAD for state in final_states])


def observing(event: Event, space: Space) -> Automaton:
    """The smallest automaton that tells an automaton's final states apart, or decides any other event.

    Its final states are numbered from 1, and all of them accept.
    """
    if not isinstance(event, Automaton):
        return deciding(event, space)
    layers, final_states = _explore(event.machine(), event.scope, space)
    return _minimal(event.scope, space, layers, list(range(1, len(final_states) + 1)))


def _explore(machine: Machine[Any], scope: Sequence[int], space: Space) -> tuple[list[_Layer], list[Any]]:
    """Number the states that each variable leads to. Returns the layers, and the machine's final states."""
    layers: list[_Layer] = []
    states = [machine.start]
    transitions = 0
    for variable in scope:
        values = range(space[variable].size)
        transitions += len(states) * len(values)
        if transitions > MOST_TRANSITIONS:
            raise TooManyStates(f"an event's automaton has more than {MOST_TRANSITIONS:,} transitions")
        number: dict[Hashable, int] = {}
        layer: _Layer = []
        for state in states:
            following = [machine.step(state, variable, value) for value in values]
            layer.append([None if new is None else number.setdefault(new, len(number)) for new in following])
        layers.append(layer)
        states = list(number)
    return layers, states


def _minimal(scope: Sequence[int], space: Space, layers: list[_Layer], outcomes: list[int]) -> Automaton:
    """Merge the states that have the same future, from the last layer back.

    `outcomes` gives each final state's new number. All but DEAD accept.
    """
    merged = outcomes
    tables = []
    for variable, layer in zip(reversed(scope), reversed(layers), strict=True):
        number = {(DEAD,) * space[variable].size: DEAD}
        futures = [tuple(DEAD if new is None else merged[new] for new in row) for row in layer]
        merged = [number.setdefault(future, len(number)) for future in futures]
        tables.append(tuple(number))
    return Automaton(tuple(scope), merged[0], tuple(reversed(tables)), frozenset(outcomes) - {DEAD})
