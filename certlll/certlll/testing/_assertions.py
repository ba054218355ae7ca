"""Assertions that hand your solver's answer to the checker."""

from collections.abc import Mapping, Sequence
from typing import Any

from certlll_checkers.errors import InputError, quote

from .._basics.arguments import in_order, integer
from .._model.certificate import certificate_of
from .._model.docstrings import with_shared_arguments
from .._model.input import InputLike, as_input, events_of, fingerprint_and_parameters
from .._operations.verify import verify
from ._formulas import Case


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
