"""Hypothesis strategies and helpers, to property-test your own solver against certlll's checkers.

It needs the extra `testing`. Draws are `Case`s: small formulas, inside or outside a criterion.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from certlll_checkers.errors import InputError, quote
from certlll_checkers.readers.source import Source

from ._basics.arguments import choice, in_order, integer
from ._model.certificate import certificate_of
from ._model.choices import CRITERIA, CriterionChoice
from ._model.docstrings import with_shared_arguments
from ._model.input import Input, InputLike, as_input, events_of, fingerprint_and_parameters
from ._operations.analyze import analyze
from ._operations.verify import verify

__all__ = ["Case", "assert_solution", "inside", "outside"]

_FEWEST_VARIABLES = 5
_NARROWEST_CLAUSE = 3
_WIDEST_CLAUSE = 6
_CLAUSES_PER_VARIABLE = 3
"""At most this many are drawn, which at these widths is usually past a criterion's limit."""
_CONTRADICTION = [(a, b, c) for a in (1, -1) for b in (2, -2) for c in (3, -3)]
"""All eight clauses on three variables. No assignment satisfies them, so no criterion holds."""


@dataclass(frozen=True)
class Case:
    """A formula in conjunctive normal form, as `inside` and `outside` draw it.

    Attributes:
        variables: The number of variables. They are numbered from 1.
        clauses: Tuples of literals, as in DIMACS: 2 means that variable 2 has the value 1, and -2 that it has 0.

    >>> from certlll.testing import Case
    >>> Case(2, ((1, -2),)).clauses
    ((1, -2),)
    """

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def dimacs(self) -> str:
        """The formula as the text of a DIMACS file.

        >>> from certlll.testing import Case
        >>> Case(2, ((1, -2),)).dimacs().splitlines()
        ['p cnf 2 1', '1 -2 0']
        """
        lines = (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join([f"p cnf {self.variables} {len(self.clauses)}", *lines, ""])

    def input(self) -> Input:
        """The formula as an `Input`, for any of certlll's operations.

        >>> import certlll
        >>> from certlll.testing import Case
        >>> certlll.solve(Case(1, ((1,),)).input()).assignment
        (1,)
        """
        return Input(Source("<case>", self.dimacs().encode()), "cnf")


def _longest_holding_prefix(
    criterion: CriterionChoice, variables: int, clauses: Sequence[tuple[int, ...]]
) -> int:
    """By bisection, a number of first clauses for which the criterion holds, while with one more it does not."""
    holding = 0
    failing = len(clauses)
    while failing - holding > 1:
        middle = (holding + failing) // 2
        prefix = Case(variables, tuple(clauses[:middle]))
        if analyze(prefix.input(), criterion=criterion, eps=0).status == "holds":
            holding = middle
        else:
            failing = middle
    return holding


@st.composite
def _at_the_limit(draw: st.DrawFn, criterion: CriterionChoice, max_variables: int, beyond: bool) -> Case:
    """Draw clauses, follow them with a contradiction, and cut where the criterion stops holding."""
    variables = draw(st.integers(_FEWEST_VARIABLES, max_variables))
    scopes = st.lists(
        st.integers(1, variables), min_size=_NARROWEST_CLAUSE, max_size=_WIDEST_CLAUSE, unique=True
    )
    signed = scopes.flatmap(lambda scope: st.tuples(*(st.sampled_from([v, -v]) for v in scope)))
    drawn = draw(st.lists(signed, min_size=1, max_size=_CLAUSES_PER_VARIABLE * variables))
    clauses = drawn + _CONTRADICTION
    holding = _longest_holding_prefix(criterion, variables, clauses)
    kept = clauses[: holding + 1] if beyond else drawn[:holding]
    return Case(variables, tuple(kept))


def _strategy(criterion: CriterionChoice, max_variables: int, *, beyond: bool) -> st.SearchStrategy[Case]:
    choice("criterion", criterion, CRITERIA)
    return _at_the_limit(criterion, integer("max_variables", max_variables, _FEWEST_VARIABLES), beyond)


@with_shared_arguments
def inside(criterion: CriterionChoice = "auto", *, max_variables: int = 30) -> st.SearchStrategy[Case]:
    """A Hypothesis strategy for a `Case` for which a criterion holds, often only just. Each has a solution.

    Args:
        $criterion
        max_variables: The most variables of a formula; at least 5.

    Raises:
        InputError: the criterion is unknown, or `max_variables` is too small.

    >>> import certlll
    >>> from certlll.testing import inside
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(inside("symmetric"))
    ... def test(case):
    ...     assert certlll.analyze(case.input(), criterion="symmetric", eps=0).status == "holds"
    >>> test()
    """
    return _strategy(criterion, max_variables, beyond=False)


@with_shared_arguments
def outside(criterion: CriterionChoice = "auto", *, max_variables: int = 30) -> st.SearchStrategy[Case]:
    """A Hypothesis strategy for a `Case` one clause past where a criterion is found to hold. Most have a solution.

    Args:
        $criterion
        max_variables: The most variables of a formula; at least 5.

    Raises:
        InputError: the criterion is unknown, or `max_variables` is too small.

    >>> import certlll
    >>> from certlll.testing import outside
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(outside("symmetric"))
    ... def test(case):
    ...     assert certlll.analyze(case.input(), criterion="symmetric", eps=0).status != "holds"
    >>> test()
    """
    return _strategy(criterion, max_variables, beyond=True)


@with_shared_arguments
def assert_solution(
    problem: Case | InputLike, assignment: Sequence[int] | Mapping[str, int], *, colors: int | None = None
) -> None:
    """Have the checker confirm that no bad event occurs on an assignment.

    Args:
        problem: A `Case`, a path, an `Instance` or an `Input`.
        assignment: A value from 0 for each variable: a list in their order, or a mapping by their names.
            The variables of a formula are named "1", "2" and so on.
        $colors

    Raises:
        AssertionError: with the checker's reason, such as the clause that is violated.
        InputError: the problem cannot be read, the assignment is no flat list of integers, or the keys of a
            mapping are not the names of the variables.

    >>> from certlll.testing import Case, assert_solution
    >>> assert_solution(Case(2, ((1, 2), (-1,))), [0, 1])
    """
    given = problem.input() if isinstance(problem, Case) else as_input(problem)
    instance = events_of(given, colors)
    names = instance.names or [str(number) for number in range(1, len(instance.space) + 1)]
    values = [integer("a value", _plain(value)) for value in _in_variable_order(assignment, names)]
    claim = {"kind": "solution", "assignment": values}
    verdict = verify(given, certificate_of(*fingerprint_and_parameters(given, colors), [claim]))
    if not verdict:
        raise AssertionError(verdict.reason)


def _plain(value: Any) -> object:
    """Python's own value for one of NumPy, whose truth values are no integers."""
    return value.tolist() if hasattr(value, "tolist") else value


def _in_variable_order(assignment: Any, names: Sequence[str]) -> list[object]:
    """The values as a list. A pandas Series is no mapping, but counts as one if its index has names."""
    if getattr(assignment, "ndim", 1) != 1:
        raise InputError(f"the assignment must have one dimension, not {assignment.ndim}.")
    keys = list(assignment.keys()) if hasattr(assignment, "keys") else []
    if not isinstance(assignment, Mapping) and keys == list(range(len(keys))):
        return in_order("assignment", assignment)
    known = set(names)
    for key in keys:
        if key not in known:
            examples = ", ".join(map(quote, names[:3]))
            raise InputError(
                f"the assignment has the key {key!r}, which names no variable. "
                f"Use their names as strings ({examples}, ...), or a list in their order."
            )
    given = set(keys)
    for name in names:
        if name not in given:
            raise AssertionError(f"the assignment has no value for the variable {quote(name)}")
    return [assignment[name] for name in names]
