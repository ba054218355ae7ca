"""The kinds of event: for each, its public class and its conversion to the solvers' type.

A public class turns into an object of the JSON instance format, which the checkers' reader checks. `solver_event`
converts what that reader returns. To add a kind, write its class and its case here, and export the class from
`certlll`. mypy reports a kind of the checkers that has no case.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import assert_never

from certlll_checkers import events as read
from certlll_checkers.errors import InputError
from certlll_solvers import events as solver

from .._basics.arguments import Number, in_order, integer, optional_rational, rational

PREDICATE_ROWS = 2**16
"""The most configurations on which a user's function is called to tabulate it."""
Document = dict[str, object]
"""A variable or an event as an object of the JSON instance format."""
_Sizes = Callable[[str], int]
_Range = tuple[Number | None, Number | None]


def solver_event(event: read.Event) -> solver.Event:
    """An event that a reader returned, as the solvers' own type. Only data crosses, never a probability."""
    match event:
        case read.Forbidden():
            return solver.Table(event.scope, (event.values,))
        case read.Table():
            return solver.Table(event.scope, tuple(sorted(event.rows)))
        case read.Sum():
            return solver.Sum(event.scope, event.scores, event.low, event.high, event.inside)
        case read.Equal():
            return solver.Equal(event.groups)
        case read.Automaton():
            return solver.Automaton(event.scope, event.start, event.transitions, frozenset(event.accept))
        case _:
            assert_never(event)


def exact_probability(event: solver.Event, space: solver.Space, given: solver.Given) -> Fraction:
    """An event's conditional probability, for a user who asks. It is an InputError if that is out of reach."""
    try:
        return event.probability(space, given)
    except solver.TooManyStates as error:
        raise InputError(f"{error}.") from None


def _names(variables: Iterable[str]) -> list[str]:
    if isinstance(variables, str):
        raise InputError(f"expected a list of variable names, found the string {variables!r}.")
    return list(variables)


class Event(ABC):
    """The common base of the kinds of event. Variables are names, and values are integers from 0.

    An event is checked against the variables when it is given to an `Instance`. For a kind of your own, use
    `Predicate`, `Automaton` or `Oracle`.

    >>> import certlll
    >>> isinstance(certlll.AllEqual(["x", "y"]), certlll.Event)
    True
    """

    @abstractmethod
    def _document(self, size: _Sizes) -> Document:
        """The event in the JSON format. `size` gives the number of values of a variable."""


class Forbidden(Event):
    """The event that each variable has the given value, as when a clause is violated.

    Args:
        assignment: The value of each variable, by its name.

    Raises:
        InputError: a value is not an integer.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.Forbidden({x: 0, y: 1}))
    Fraction(1, 4)
    """

    def __init__(self, assignment: Mapping[str, int]) -> None:
        self._assignment = {name: integer("a value", value) for name, value in assignment.items()}

    def _document(self, size: _Sizes) -> Document:
        return {"kind": "forbidden", "variables": [*self._assignment], "values": [*self._assignment.values()]}


class Table(Event):
    """The event that the values of the variables form one of the rows.

    Args:
        variables: Their names.
        rows: Lists of one value for each of the variables, in their order.

    Raises:
        InputError: `variables` is one string, or a row is not a list of integers.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.Table([x, y], [[0, 1], [1, 0]]))
    Fraction(1, 2)
    """

    def __init__(self, variables: Iterable[str], rows: Iterable[Sequence[int]]) -> None:
        self._variables = _names(variables)
        self._rows = [[integer("a value", value) for value in in_order("a row", row)] for row in rows]

    def _document(self, size: _Sizes) -> Document:
        return {"kind": "table", "variables": self._variables, "rows": self._rows}


class Predicate(Event):
    """The event that a function is true. It is tabulated, for up to 65,536 configurations.

    Args:
        variables: Their names.
        function: It is called with one value for each of the variables, in their order.

    Raises:
        InputError: `variables` is one string instead of a list.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x", 6), instance.variable("y", 6)
    >>> instance.probability(certlll.Predicate([x, y], lambda a, b: a + b == 10))
    Fraction(1, 36)
    """

    def __init__(self, variables: Iterable[str], function: Callable[..., object]) -> None:
        self._variables = _names(variables)
        self._function = function

    def _document(self, size: _Sizes) -> Document:
        sizes = list(map(size, self._variables))
        if prod(sizes) > PREDICATE_ROWS:
            cause = (
                f"Python code can be tabulated for only {PREDICATE_ROWS:,} configurations of its variables"
            )
            raise InputError(f"{cause}. Use a Sum or another kind of event.")
        rows = (row for row in product(*map(range, sizes)) if self._function(*row))
        return Table(self._variables, rows)._document(size)


class Sum(Event):
    """The event that a weighted sum lies inside, or outside, a range. Give exactly one of the two ranges.

    Args:
        terms: The names of variables of weight 1; or a mapping from each name to its weight, or to a list
            with a score for each of its values.
        inside: (low, high): the event is low <= sum <= high. An end of None is unbounded.
        outside: (low, high): the event is sum < low or sum > high. An end of None is unbounded.

    Raises:
        InputError: `terms` is one string, or a weight, a score or an end is not a number.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.Sum({x: 1, y: 2}, inside=(1, None)))
    Fraction(3, 4)
    """

    def __init__(
        self,
        terms: Iterable[str] | Mapping[str, Number | Sequence[Number]],
        *,
        inside: _Range | None = None,
        outside: _Range | None = None,
    ) -> None:
        self._fields: Document = {"kind": "sum", "variables": _names(terms)}
        if isinstance(terms, Mapping):
            self._fields["weights"] = [self._weight_or_scores(term) for term in terms.values()]
        for key, ends in (("inside", inside), ("outside", outside)):
            if ends is not None:
                self._fields[key] = [optional_rational(key, end) for end in in_order(key, ends)]

    @staticmethod
    def _weight_or_scores(term: Number | Sequence[Number]) -> Fraction | list[Fraction]:
        if isinstance(term, Iterable) and not isinstance(term, str):
            return [rational("a score", score) for score in in_order("the scores of a variable", term)]
        return rational("a weight", term)

    def _document(self, size: _Sizes) -> Document:
        return dict(self._fields)


class AllEqual(Event):
    """The event that all the variables have the same value.

    Args:
        variables: Their names.

    Raises:
        InputError: `variables` is one string instead of a list.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x", 3), instance.variable("y", 3)
    >>> instance.probability(certlll.AllEqual([x, y]))
    Fraction(1, 3)
    """

    def __init__(self, variables: Iterable[str]) -> None:
        self._variables = _names(variables)

    def _document(self, size: _Sizes) -> Document:
        return {"kind": "all-equal", "variables": self._variables}


class EqualSequences(Event):
    """The event that two sequences of variables have the same value in each position.

    Args:
        left: The names of the first sequence.
        right: The names of the second, which is as long. The two may overlap.

    Raises:
        InputError: `left` or `right` is one string instead of a list.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.EqualSequences([x], [y]))
    Fraction(1, 2)
    """

    def __init__(self, left: Iterable[str], right: Iterable[str]) -> None:
        self._left = _names(left)
        self._right = _names(right)

    def _document(self, size: _Sizes) -> Document:
        return {"kind": "equal-sequences", "left": self._left, "right": self._right}


class Automaton(Event):
    """The event that a finite automaton, after reading the variables, is in an accepting state.

    Args:
        variables: Their names, in the order in which they were declared.
        states: How many states there are. They are numbered from 0.
        step: `step(state, name, value)` gives the state after a variable is read.
        accept: The final states in which the event occurs.
        start: The first state.

    Raises:
        InputError: `variables` is one string, `states` is below 1, or a state is not an integer.

    >>> import certlll
    >>> odd = certlll.Automaton(["x", "y"], 2, lambda state, name, value: state ^ value, accept=[1])
    >>> odd.run({"x": 1, "y": 0}) in odd.accept
    True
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
        self.variables = _names(variables)
        self.step = step
        self.states = integer("states", states, 1)
        self.start = integer("start", start)
        self.accept = [integer("a state", state) for state in accept]

    def run(self, values: Mapping[str, int]) -> int:
        """The state after all the variables are read.

        Args:
            values: The value of each variable, by its name.

        Raises:
            KeyError: a variable has no value.

        >>> import certlll
        >>> odd = certlll.Automaton(["x", "y"], 2, lambda state, name, value: state ^ value, accept=[1])
        >>> odd.run({"x": 1, "y": 1})
        0
        """
        state = self.start
        for name in self.variables:
            state = self.step(state, name, values[name])
        return state

    def _document(self, size: _Sizes) -> Document:
        if self.states * sum(map(size, self.variables)) > solver.MOST_TRANSITIONS:
            raise InputError(f"an automaton is limited to {solver.MOST_TRANSITIONS:,} transitions.")
        return {
            "kind": "automaton",
            "variables": list(self.variables),
            "states": self.states,
            "start": self.start,
            "accept": list(self.accept),
            "transitions": [self._transitions(name, size(name)) for name in self.variables],
        }

    def _transitions(self, name: str, size: int) -> list[list[int]]:
        """The state after one variable is read, by the state before and then by the value."""
        return [
            [integer("a state", self.step(state, name, value)) for value in range(size)]
            for state in range(self.states)
        ]


class Oracle(Event):
    """A bad event that your own code evaluates. Subclass it, and solve with the method "wdag".

    The checker cannot run that code. A solution gets a certificate only if each oracle has at most 65,536
    configurations, so that `occurs` can be tabulated, and its guarantee is never more than "checked-only".

    Args:
        variables: The names of the variables on which the event depends.

    Raises:
        InputError: `variables` is one string instead of a list.

    >>> import certlll
    >>> class AllZero(certlll.Oracle):
    ...     def occurs(self, values):
    ...         return not any(values.values())
    ...
    ...     def expectation(self, given):
    ...         return 0 if any(given.values()) else 0.5 ** (len(self.variables) - len(given))
    >>> instance = certlll.Instance()
    >>> instance.avoid(AllZero([instance.variable(name) for name in "xyz"]))
    >>> certlll.solve(instance, method="wdag").status
    'solved'
    """

    def __init__(self, variables: Iterable[str]) -> None:
        self.variables = _names(variables)

    @abstractmethod
    def occurs(self, values: Mapping[str, int]) -> bool:
        """Whether the event occurs.

        Args:
            values: The value of each of its variables, by name.
        """

    @abstractmethod
    def expectation(self, given: Mapping[str, int]) -> Number:
        """The event's probability, once some of its variables are fixed.

        A pessimistic estimator will do too: the conditional expectation of any function of these variables
        that is never negative, and at least 1 where the event occurs.

        Args:
            given: The values of the fixed variables, by name.
        """

    def _document(self, size: _Sizes) -> Document:
        def occurs(*row: int) -> bool:
            return self.occurs(dict(zip(self.variables, row, strict=True)))

        return Predicate(self.variables, occurs)._document(size)
