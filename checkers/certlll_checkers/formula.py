"""An instance of clauses on fair bits, kept as tuples of literals so that millions stay affordable.

Each method returns what `Instance` would for the same events.
"""

from collections.abc import MutableSequence, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from operator import add
from typing import overload

from .events import FAIR_BIT, Event, Forbidden
from .instance import Instance, Levels

Clause = tuple[int, ...]


def violation(clause: Clause) -> Forbidden:
    """The event that every literal is false. Variable i+1 of the file is true when value i is 1."""
    return Forbidden(tuple(abs(x) - 1 for x in clause), tuple(int(x < 0) for x in clause))


class _Violations(Sequence[Event]):
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses = clauses

    def __len__(self) -> int:
        return len(self._clauses)

    @overload
    def __getitem__(self, index: int) -> Event: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Event]: ...
    def __getitem__(self, index: int | slice) -> Event | Sequence[Event]:
        if isinstance(index, slice):
            return _Violations(self._clauses[index])
        return violation(self._clauses[index])


def clause_name(clause: Sequence[int]) -> str:
    return f"clause ({' '.join(map(str, clause[:12]))}{' ...' if len(clause) > 12 else ''})"


class Formula(Instance):
    """The clauses are distinct, and each lists distinct variables in increasing order."""

    def __init__(
        self, variables: int, clauses: list[Clause], soft: list[tuple[Clause, Fraction]] | None, sha256: str
    ) -> None:
        """`soft` is None for plain CNF."""
        auxiliary = [(violation(clause), weight) for clause, weight in soft or ()]
        super().__init__([FAIR_BIT] * variables, (), auxiliary)
        self.weighted = soft is not None
        self.clauses = clauses
        self.events = _Violations(clauses)
        self._sha256 = sha256

    def event_name(self, event: int) -> str:
        return clause_name(self.clauses[event])

    @cached_property
    def levels(self) -> Levels:
        lengths = list(map(len, self.clauses))
        distinct = sorted(set(lengths), reverse=True)
        index = {length: level for level, length in enumerate(distinct)}
        return Levels([Fraction(1, 2**length) for length in distinct], list(map(index.__getitem__, lengths)))

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        variable = list(range(-1, len(self.space)))  # one object for each number saves memory
        return [tuple([variable[abs(x)] for x in clause]) for clause in self.clauses]

    def widest_scope(self) -> int:
        return max(map(len, self.clauses), default=0)

    def most_occurrences(self) -> int:
        try:  # bytes stay in the processor's cache, but overflow at 256
            return self._most_occurrences(bytearray(2 * len(self.space) + 1))
        except ValueError:
            return self._most_occurrences([0] * (2 * len(self.space) + 1))

    def _most_occurrences(self, count: MutableSequence[int]) -> int:
        size = len(self.space)
        for literal in chain.from_iterable(self.clauses):
            count[literal] += 1  # literal -v sits v places from the end
        return max(map(add, count[1 : size + 1], count[:size:-1]), default=0)

    def first_impossible(self, values: Sequence[int]) -> int | None:
        return None if set(values) <= {0, 1} else super().first_impossible(values)

    def first_occurring(self, values: Sequence[int]) -> int | None:
        """A value other than 0 and 1 stands for an unset variable, which satisfies no literal."""
        true = bytes([False, *(v == 1 for v in values), *(v == 0 for v in reversed(values))])
        for event, clause in enumerate(self.clauses):
            for literal in clause:
                if true[literal]:
                    break
            else:
                return event
        return None

    def sha256(self) -> str:
        return self._sha256
