"""Events over named variables. Each turns into an object of the JSON instance format."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from math import prod

from certlll_checkers.errors import InputError
from certlll_solvers.automata import MOST_TRANSITIONS

from .._basics.arguments import Number, in_order, integer, rational

PREDICATE_ROWS = 2**16
Document = dict[str, object]
"""A variable or an event as an object of the JSON instance format."""
_Sizes = Callable[[str], int]
_Range = tuple[Number | None, Number | None]


def _names(variables: Iterable[str]) -> list[str]:
    if isinstance(variables, str):
        raise InputError(f"expected a list of variable names, found the string {variables!r}.")
    return list(variables)


class Event(ABC):
    """The common base of the event kinds. Variables are names, and values are integers from 0."""

    @abstractmethod
    def _document(self, size: _Sizes) -> dict[str, object]: ...


class Forbidden(Event):
    """Each variable has the given value: `Forbidden({"x": 0, "y": 1})` is the violated clause (x or not y)."""

    def __init__(self, assignment: Mapping[str, int]) -> None:
        self._assignment = {name: integer("a value", value) for name, value in assignment.items()}

    def _document(self, size: _Sizes) -> dict[str, object]:
        return {"kind": "forbidden", "variables": [*self._assignment], "values": [*self._assignment.values()]}


class Table(Event):
    """The values of the variables form one of the rows."""

    def __init__(self, variables: Iterable[str], rows: Iterable[Sequence[int]]) -> None:
        self._variables = _names(variables)
        self._rows = [[integer("a value", value) for value in in_order("a row", row)] for row in rows]

    def _document(self, size: _Sizes) -> dict[str, object]:
        return {"kind": "table", "variables": self._variables, "rows": self._rows}


class Predicate(Event):
    """A function of the variables' values is true. It is tabulated, for up to 65,536 configurations."""

    def __init__(self, variables: Iterable[str], function: Callable[..., object]) -> None:
        self._variables = _names(variables)
        self._function = function

    def _document(self, size: _Sizes) -> dict[str, object]:
        sizes = list(map(size, self._variables))
        if prod(sizes) > PREDICATE_ROWS:
            cause = (
                f"Python code can be tabulated for only {PREDICATE_ROWS:,} configurations of its variables"
            )
            raise InputError(f"{cause}. Use a Sum or another kind of event.")
        rows = (row for row in product(*map(range, sizes)) if self._function(*row))
        return Table(self._variables, rows)._document(size)


class Sum(Event):
    """A weighted sum lies inside, or outside, a range that includes its ends. An end of None is unbounded.

    `terms` lists variables of weight 1, or maps each to its weight, or to a list with a score for each value.
    """

    def __init__(
        self,
        terms: Iterable[str] | Mapping[str, Number | Sequence[Number]],
        *,
        inside: _Range | None = None,
        outside: _Range | None = None,
    ) -> None:
        self._fields: dict[str, object] = {"kind": "sum", "variables": _names(terms)}
        if isinstance(terms, Mapping):
            self._fields["weights"] = [
                [rational("a score", score) for score in in_order("the scores of a variable", weight)]
                if isinstance(weight, Iterable) and not isinstance(weight, str)
                else rational("a weight", weight)
                for weight in terms.values()
            ]
        for key, ends in (("inside", inside), ("outside", outside)):
            if ends is not None:
                self._fields[key] = [
                    None if end is None else rational(key, end) for end in in_order(key, ends)
                ]

    def _document(self, size: _Sizes) -> dict[str, object]:
        return dict(self._fields)


class AllEqual(Event):
    """All the variables have the same value."""

    def __init__(self, variables: Iterable[str]) -> None:
        self._variables = _names(variables)

    def _document(self, size: _Sizes) -> dict[str, object]:
        return {"kind": "all-equal", "variables": self._variables}


class EqualSequences(Event):
    """Two sequences of variables, which may overlap, have the same values in each position."""

    def __init__(self, left: Iterable[str], right: Iterable[str]) -> None:
        self._left, self._right = _names(left), _names(right)

    def _document(self, size: _Sizes) -> dict[str, object]:
        return {"kind": "equal-sequences", "left": self._left, "right": self._right}


class Automaton(Event):
    """It reads the variables, in the order in which they were declared, and ends in an accepting state.

    The states are 0 to `states` - 1. `step(state, name, value)` gives the next one.

    >>> parity = Automaton(["x", "y"], 2, lambda state, name, value: state ^ value, accept=[1])
    >>> parity.run({"x": 1, "y": 1})
    0
    """

    def __init__(
        self,
        variables: Iterable[str],
        states: int,
        step: Callable[[int, str, int], int],
        *,
        accept: Iterable[int] = (),
        start: int = 0,
    ) -> None:
        self.variables, self.step = _names(variables), step
        self.states, self.start = integer("states", states, 1), integer("start", start)
        self.accept = [integer("a state", state) for state in accept]

    def run(self, values: Mapping[str, int]) -> int:
        """The final state."""
        state = self.start
        for name in self.variables:
            state = self.step(state, name, values[name])
        return state

    def _document(self, size: _Sizes) -> dict[str, object]:
        if self.states * sum(map(size, self.variables)) > MOST_TRANSITIONS:
            raise InputError(f"an automaton is limited to {MOST_TRANSITIONS:,} transitions.")
        transitions = [
            [
                [integer("a state", self.step(state, name, value)) for value in range(size(name))]
                for state in range(self.states)
            ]
            for name in self.variables
        ]
        shape = {
            "variables": list(self.variables),
            "states": self.states,
            "start": self.start,
            "accept": list(self.accept),
        }
        return {"kind": "automaton", **shape, "transitions": transitions}


class Oracle(Event):
    """A bad event that your own code evaluates. Subclass it, and solve with the method `wdag`.

    The checker cannot run that code. A solution gets a certificate only if each oracle has at most 65,536
    configurations, so that `occurs` can be tabulated, and its guarantee is never more than `checked-only`.
    """

    def __init__(self, variables: Iterable[str]) -> None:
        self.variables = _names(variables)

    @abstractmethod
    def occurs(self, values: Mapping[str, int]) -> bool:
        """Whether the event occurs, given the values of all its variables."""

    @abstractmethod
    def expectation(self, given: Mapping[str, int]) -> Number:
        """The event's probability, given the values of some of its variables.

        Or a pessimistic estimator: the conditional expectation of any statistic of these variables that is
        never negative, and at least 1 where the event occurs.
        """

    def _document(self, size: _Sizes) -> dict[str, object]:
        def occurs(*row: int) -> bool:
            return self.occurs(dict(zip(self.variables, row, strict=True)))

        return Predicate(self.variables, occurs)._document(size)
