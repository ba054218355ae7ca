"""Kind `automaton`: a finite automaton that reads some variables in order accepts."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod

from .. import limits
from .reading import Declarations, Fields, Syntax
from .space import CACHED_SHAPES, Conditional, Distribution, Space, Values


@dataclass(frozen=True, slots=True)
class Automaton:
    """Occurs when it ends in an accepting state. `transitions[k][state][value]` follows the k-th variable."""

    scope: tuple[int, ...]
    start: int
    transitions: tuple[tuple[tuple[int, ...], ...], ...]
    accept: tuple[int, ...]

    def final_state(self, values: Values) -> int:
        state = self.start
        for variable, table in zip(self.scope, self.transitions, strict=True):
            state = table[state][values[variable]]
        return state

    def occurs(self, values: Values) -> bool:
        return self.final_state(values) in self.accept

    def final_distribution(self, space: Space) -> dict[int, Fraction]:
        """The probability of ending in each state. Any state that is left out has none."""
        weights = {self.start: 1}
        for variable, table in zip(self.scope, self.transitions, strict=True):
            following: dict[int, int] = defaultdict(int)
            for state, weight in weights.items():
                for value, target in enumerate(table[state]):
                    following[target] += weight * space[variable].weight(value)
            weights = following
        total = prod(space[variable].total for variable in self.scope)
        return {state: Fraction(weight, total) for state, weight in weights.items()}

    def probability(self, space: Space) -> Fraction:
        final = self.final_distribution(space)
        return sum((final.get(state, Fraction(0)) for state in self.accept), Fraction(0))

    def given(self, space: Space, fixed: Collection[int]) -> Conditional:
        """The residue is the set of states in which it can be after the last fixed variable."""
        steps = list(zip(self.scope, self.transitions, strict=True))
        moves = {i: _moves(table, space[i]) for i, table in steps if i not in fixed}
        total = prod(space[i].total for i in moves)
        accept = set(self.accept)

        def conditional(values: Mapping[int, int]) -> tuple[Fraction, Hashable]:
            weights = {self.start: 1}
            residue: frozenset[int] = frozenset()
            for i, table in steps:
                following: dict[int, int] = defaultdict(int)
                for state, weight in weights.items():
                    targets = {table[state][values[i]]: 1} if i in fixed else moves[i][state]
                    for target, factor in targets.items():
                        following[target] += weight * factor
                weights = following
                if i in fixed:
                    residue = frozenset(weights)
            accepted = sum(weight for state, weight in weights.items() if state in accept)
            return Fraction(accepted, total), residue

        return conditional


@lru_cache(maxsize=CACHED_SHAPES)
def _moves(table: tuple[tuple[int, ...], ...], column: Distribution) -> list[dict[int, int]]:
    """For each state: the states to which a possible value leads, each with the weight of those values."""
    moves: list[dict[int, int]] = [{} for _ in table]
    for value in column.support():
        for targets, weights in zip(table, moves, strict=True):
            weights[targets[value]] = weights.get(targets[value], 0) + column.weight(value)
    return moves


def _read(fields: Fields, variables: Declarations) -> Automaton:
    scope = variables.scope(fields["variables"])
    states = fields["states"].integer(1, limits.VALUES)
    if scope != sorted(set(scope)):
        fields["variables"].fail("an automaton reads each variable once, in the order of declaration")
    tables = []
    for variable, node in zip(scope, fields["transitions"].items(len(scope)), strict=True):
        rows = node.rows(0, states - 1, states)
        if set(map(len, rows)) != {variables.space[variable].size}:
            node.fail("expected a next state for each state and each value")
        tables.append(tuple(map(tuple, rows)))
    accept = tuple(sorted(set(fields["accept"].integers(0, states - 1))))
    start = fields["start"].integer(0, states - 1)
    return Automaton(tuple(scope), start, tuple(tables), accept)


AUTOMATON = Syntax(_read, required=["variables", "states", "start", "transitions", "accept"])
