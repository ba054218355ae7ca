"""The kinds of event: for each, its public class and its conversion to the solvers' type.

A public class turns into an object of the JSON instance format, which the checkers' reader checks. `solver_event`
converts what that reader returns. To add a kind, write its class and its case here, and export the class from
`certlll`. mypy reports a kind of the checkers that has no case.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, product
from math import prod
from numbers import Real
from typing import Any, assert_never, cast

from certlll_checkers import events as read
from certlll_checkers.errors import InputError, quote
from certlll_checkers.events.equal import merged
from certlll_checkers.readers.strict_json import Node
from certlll_solvers import events as solver

from .._basics.arguments import Number, in_order, integer, optional_rational, rational
from .domains import Domains

PREDICATE_ROWS = 2**16
"""The most configurations on which a user's function is called to tabulate it."""
Document = dict[str, object]
"""A variable or an event as an object of the JSON instance format."""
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


def variable_names(variables: Iterable[str]) -> list[str]:
    if isinstance(variables, str):
        raise InputError(f"expected a list of variable names, found the string {variables!r}.")
    return list(variables)


class Event(ABC):
    """The common base of the kinds of event. Variables are names. Values are labels, or else integers from 0.

    An event is checked against the variables when it is given to an `Instance`. For a kind of your own, use
    `Predicate`, `Automaton` or `Oracle`; for events too many to list, `EventFamily`.

    >>> import certlll
    >>> isinstance(certlll.AllEqual(["x", "y"]), certlll.Event)
    True
    """

    @abstractmethod
    def _document(self, domains: Domains) -> Document:
        """The event in the JSON format, which has numbers for labels."""


class Forbidden(Event):
    """The event that each variable has the given value, as when a clause is violated.

    Args:
        assignment: The value of each variable, by its name.

    Raises:
        InputError: `assignment` is no mapping.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.Forbidden({x: 0, y: 1}))
    Fraction(1, 4)
    """

    def __init__(self, assignment: Mapping[str, Any]) -> None:
        if not hasattr(assignment, "items"):
            raise InputError(
                f"expected a mapping from variables to values, found {type(assignment).__name__}."
            )
        self._assignment = dict(assignment.items())

    def _document(self, domains: Domains) -> Document:
        values = [domains.position(name, value) for name, value in self._assignment.items()]
        return {"kind": "forbidden", "variables": [*self._assignment], "values": values}


class Table(Event):
    """The event that the values of the variables form one of the rows.

    Args:
        variables: Their names.
        rows: Lists of one value for each of the variables, in their order.

    Raises:
        InputError: `variables` is one string, or a row is not a list of one value for each.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> x, y = instance.variable("x"), instance.variable("y")
    >>> instance.probability(certlll.Table([x, y], [[0, 1], [1, 0]]))
    Fraction(1, 2)
    """

    def __init__(self, variables: Iterable[str], rows: Iterable[Sequence[Any]]) -> None:
        self._variables = variable_names(variables)
        self._rows = [in_order("a row", row) for row in rows]
        for row in self._rows:
            if len(row) != len(self._variables):
                raise InputError(f"a row: expected {len(self._variables)} entries, found {len(row)}.")

    def _document(self, domains: Domains) -> Document:
        rows = [list(map(domains.position, self._variables, row)) for row in self._rows]
        return {"kind": "table", "variables": self._variables, "rows": rows}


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
        self._variables = variable_names(variables)
        self._function = function

    def _document(self, domains: Domains) -> Document:
        sizes = list(map(domains.size, self._variables))
        if prod(sizes) > PREDICATE_ROWS:
            cause = (
                f"Python code can be tabulated for only {PREDICATE_ROWS:,} configurations of its variables"
            )
            raise InputError(f"{cause}. Use a Sum or another kind of event.")
        rows = (row for row in product(*map(domains.values, self._variables)) if self._function(*row))
        return Table(self._variables, rows)._document(domains)


class Sum(Event):
    """The event that a weighted sum lies inside, or outside, a range. Give exactly one of the two ranges.

    Args:
        terms: The names of variables of weight 1; or a mapping from each name to its weight, or to a list
            with a score for each of its values. A weight multiplies the value, or its label if that is a number.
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
        self._variables = variable_names(terms)
        self._weights = (
            list(map(self._weight_or_scores, terms.values())) if isinstance(terms, Mapping) else None
        )
        self._ranges: Document = {}
        for key, ends in (("inside", inside), ("outside", outside)):
            if ends is not None:
                self._ranges[key] = [optional_rational(key, end) for end in in_order(key, ends)]

    @staticmethod
    def _weight_or_scores(term: Number | Sequence[Number]) -> Fraction | list[Fraction]:
        if not isinstance(term, float) and isinstance(term, Iterable) and not isinstance(term, str):
            return [rational("a score", score) for score in in_order("the scores of a variable", term)]
        return rational("a weight", term)

    def _document(self, domains: Domains) -> Document:
        return sum_document(self._variables, self._weights, self._ranges, domains)


def sum_document(
    variables: Sequence[str],
    weights: Sequence[Fraction | list[Fraction]] | None,
    ranges: Document,
    domains: Domains,
) -> Document:
    """A sum in the JSON format. Without `weights`, all are 1. `ranges` has the key "inside" or "outside"."""
    if domains.any_labelled(variables):
        terms = zip(variables, weights or [Fraction(1)] * len(variables), strict=True)
        weights = [_labelled_term(name, term, domains) for name, term in terms]
    return (
        {"kind": "sum", "variables": variables} | ({} if weights is None else {"weights": weights}) | ranges
    )


def _labelled_term(name: str, term: Fraction | list[Fraction], domains: Domains) -> Fraction | list[Fraction]:
    """The scores that a weight gives to a variable's labels. Any other term stays as it is."""
    if isinstance(term, list) or not domains.any_labelled([name]):
        return term
    labels = domains.labels[name]
    if not all(isinstance(label, Real | Decimal) for label in labels):
        raise InputError(
            f"the values of {quote(name)} are no numbers, so give it a list with a score for each."
        )
    return [term * rational("a label", cast(Any, label) * 1) for label in labels]  # `* 1` makes True a number


def _agree_by_position(groups: Iterable[Sequence[str]], domains: Domains) -> bool:
    """Whether, within each group, two variables have the same label exactly where they have the same number."""
    for group in groups:
        if domains.any_labelled(group):
            lists = [list(domains.values(name)) for name in group]
            longest = max(lists, key=len)
            if any(labels != longest[: len(labels)] for labels in lists):
                return False
    return True


def _equal_labels(groups: Sequence[Sequence[str]], domains: Domains) -> Document:
    """The event that within each group all labels are the same, as a table. The groups may overlap."""
    numbered = [domains.variables.scope(Node(list(group))) for group in groups]
    name_of = dict(zip(chain.from_iterable(numbered), chain.from_iterable(groups), strict=True))
    disjoint = [[name_of[variable] for variable in group] for group in merged(numbered).groups]
    common = []
    for first, *others in disjoint:
        shared = set.intersection(*(set(domains.values(name)) for name in others))
        common.append([label for label in domains.values(first) if label in shared])
    if prod(map(len, common)) > PREDICATE_ROWS:
        raise InputError(f"variables with different labels can be equal in only {PREDICATE_ROWS:,} ways.")
    rows = (
        [label for label, group in zip(row, disjoint, strict=True) for _ in group] for row in product(*common)
    )
    return Table(chain.from_iterable(disjoint), rows)._document(domains)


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
        self._variables = variable_names(variables)

    def _document(self, domains: Domains) -> Document:
        if domains.labels and not _agree_by_position([self._variables], domains):
            return _equal_labels([self._variables], domains)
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
        self._left = variable_names(left)
        self._right = variable_names(right)

    def _document(self, domains: Domains) -> Document:
        if domains.labels and len(self._left) == len(self._right):
            pairs = list(zip(self._left, self._right, strict=True))
            if not _agree_by_position(pairs, domains):
                return _equal_labels(pairs, domains)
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
        step: Callable[[int, str, Any], int],
        *,
        accept: Iterable[int] = (),
        start: int = 0,
    ) -> None:
        self.variables = variable_names(variables)
        self.step = step
        self.states = integer("states", states, 1)
        self.start = integer("start", start)
        self.accept = [integer("a state", state) for state in accept]

    def run(self, values: Mapping[str, Any]) -> int:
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

    def _document(self, domains: Domains) -> Document:
        if self.states * sum(map(domains.size, self.variables)) > solver.MOST_TRANSITIONS:
            raise InputError(f"an automaton is limited to {solver.MOST_TRANSITIONS:,} transitions.")
        return {
            "kind": "automaton",
            "variables": list(self.variables),
            "states": self.states,
            "start": self.start,
            "accept": list(self.accept),
            "transitions": [self._transitions(name, domains.values(name)) for name in self.variables],
        }

    def _transitions(self, name: str, values: Sequence[Any]) -> list[list[int]]:
        """The state after one variable is read, by the state before and then by the value."""
        return [
            [integer("a state", self.step(state, name, value)) for value in values]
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
        self.variables = variable_names(variables)

    @abstractmethod
    def occurs(self, values: Mapping[str, Any]) -> bool:
        """Whether the event occurs.

        Args:
            values: The value of each of its variables, by name.
        """

    @abstractmethod
    def expectation(self, given: Mapping[str, Any]) -> Number:
        """The event's probability, once some of its variables are fixed.

        A pessimistic estimator will do too: the conditional expectation of any function of these variables
        that is never negative, and at least 1 where the event occurs.

        Args:
            given: The values of the fixed variables, by name.
        """

    def _document(self, domains: Domains) -> Document:
        def occurs(*row: Any) -> bool:
            return self.occurs(dict(zip(self.variables, row, strict=True)))

        return Predicate(self.variables, occurs)._document(domains)
