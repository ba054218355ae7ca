"""An instance of clauses on fair bits, kept as tuples of literals so that millions stay affordable.

Each method returns what `Instance` would for the same events.
"""

from collections.abc import MutableSequence, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from operator import add

from .events import FAIR_BIT, Forbidden
from .instance import Instance, Levels, Mapped

Clause = tuple[int, ...]
_SHOWN_LITERALS = 12  # enough to find a clause in its file, and still one line


def violation(clause: Clause) -> Forbidden:
    """The event that every literal is false. Variable i+1 of the file is true when value i is 1."""
    scope = tuple(abs(literal) - 1 for literal in clause)
    values = tuple(int(literal < 0) for literal in clause)
    return Forbidden(scope, values)


def clause_name(clause: Sequence[int]) -> str:
    """What messages call a clause: its first literals."""
    shown = " ".join(map(str, clause[:_SHOWN_LITERALS]))
    if len(clause) > _SHOWN_LITERALS:
        shown += " ..."
    return f"clause ({shown})"


class Formula(Instance):
    """A CNF or WCNF formula. The clauses are distinct, and each lists distinct variables in increasing order."""

    def __init__(
        self, variables: int, clauses: list[Clause], soft: list[tuple[Clause, Fraction]] | None, sha256: str
    ) -> None:
        """`soft` holds the soft clauses with their weights, and is None for plain CNF."""
        auxiliary = [(violation(clause), weight) for clause, weight in soft or ()]
        super().__init__([FAIR_BIT] * variables, (), auxiliary)
        self.weighted = soft is not None
        self.clauses = clauses
        self.events = Mapped(violation, clauses)
        self._sha256 = sha256

    def event_name(self, event: int) -> str:
        return clause_name(self.clauses[event])

    @cached_property
    def levels(self) -> Levels:
        lengths = list(map(len, self.clauses))
        distinct = sorted(set(lengths), reverse=True)
        index = {length: level for level, length in enumerate(distinct)}
        probabilities = [Fraction(1, 2**length) for length in distinct]
        return Levels(probabilities, list(map(index.__getitem__, lengths)))

    @cached_property
    def scopes(self) -> Sequence[Sequence[int]]:
        variable = list(range(-1, len(self.space)))  # one object for each number saves memory
        return [tuple([variable[abs(literal)] for literal in clause]) for clause in self.clauses]

    def widest_scope(self) -> int:
        return max(map(len, self.clauses), default=0)

    def most_occurrences(self) -> int:
        counters = 2 * len(self.space) + 1
        try:  # bytes stay in the processor's cache, but overflow at 256
            return self._most_occurrences(bytearray(counters))
        except ValueError:
            return self._most_occurrences([0] * counters)

    def _most_occurrences(self, count: MutableSequence[int]) -> int:
        """The most clauses on one variable, given a counter at 0 for each literal."""
        size = len(self.space)
        for literal in chain.from_iterable(self.clauses):
            count[literal] += 1  # literal -v sits v places from the end
        positive = count[1 : size + 1]
        negative = count[:size:-1]
        return max(map(add, positive, negative), default=0)

    def first_impossible(self, values: Sequence[int]) -> int | None:
        return None if set(values) <= {0, 1} else super().first_impossible(values)

    def first_occurring(self, values: Sequence[int]) -> int | None:
        """The first violated clause. A value other than 0 and 1 is an unset variable, and satisfies no literal."""
        # Literal v sits at index v, and literal -v sits v places from the end.
        is_true = bytes([False, *(v == 1 for v in values), *(v == 0 for v in reversed(values))])
        for event, clause in enumerate(self.clauses):
            for literal in clause:
                if is_true[literal]:
                    break
            else:
                return event
        return None

    def sha256(self) -> str:
        return self._sha256
