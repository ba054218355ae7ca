"""Hypothesis strategies and helpers, to property-test your own solver against certlll's checkers.

It needs the extra `testing`. Draws are `Case`s: small formulas, inside or outside a criterion.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from certlll_checkers.errors import InputError, quote
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import fingerprint

from ._basics.arguments import choice, in_order, integer
from ._model.certificate import certificate_of
from ._model.input import Input, InputLike, as_input, events_of
from ._operations.analyze import CRITERIA, analyze
from ._operations.verify import verify

__all__ = ["Case", "assert_solution", "inside", "outside"]


@dataclass(frozen=True)
class Case:
    """A formula in conjunctive normal form. Literals are those of DIMACS: variable i+1 is true if value i is 1."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def dimacs(self) -> str:
        lines = (" ".join(map(str, (*clause, 0))) for clause in self.clauses)
        return "\n".join([f"p cnf {self.variables} {len(self.clauses)}", *lines, ""])

    def input(self) -> Input:
        """The formula, for any of certlll's operations."""
        return Input(Source("<case>", self.dimacs().encode()), "cnf")


def _holds(criterion: str, variables: int) -> Callable[[Sequence[tuple[int, ...]]], bool]:
    def holds(clauses: Sequence[tuple[int, ...]]) -> bool:
        return analyze(Case(variables, tuple(clauses)).input(), criterion=criterion, eps=0).status == "holds"

    return holds


@st.composite
def _at_the_limit(draw: st.DrawFn, criterion: str, max_variables: int, beyond: bool) -> Case:
    """Draw clauses, follow them with enough others to break any criterion, and cut where this one stops holding."""
    variables = draw(st.integers(5, max_variables))
    scopes = st.lists(st.integers(1, variables), min_size=3, max_size=6, unique=True)
    signed = scopes.flatmap(lambda scope: st.tuples(*(st.sampled_from([v, -v]) for v in scope)))
    clauses = draw(st.lists(signed, min_size=1, max_size=3 * variables))
    drawn, holds = len(clauses), _holds(criterion, variables)
    clauses += [(a, b, c) for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    low, high = 0, len(clauses)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(clauses[:middle]) else (low, middle)
    return Case(variables, tuple(clauses[: high if beyond else min(low, drawn)]))


def inside(criterion: str = "auto", *, max_variables: int = 30) -> st.SearchStrategy[Case]:
    """Formulas for which the criterion holds, often only just. Each has a solution."""
    return _at_the_limit(
        choice("criterion", criterion, CRITERIA), integer("max_variables", max_variables, 5), False
    )


def outside(criterion: str = "auto", *, max_variables: int = 30) -> st.SearchStrategy[Case]:
    """Formulas one clause past the point where a witness of the criterion is found. Most still have a solution."""
    return _at_the_limit(
        choice("criterion", criterion, CRITERIA), integer("max_variables", max_variables, 5), True
    )


def assert_solution(
    problem: Case | InputLike, assignment: Sequence[int] | Mapping[str, int], *, colors: int | None = None
) -> None:
    """Have the checker confirm an assignment: one value from 0 for each variable, in order or by name.

    Raises:
        AssertionError: with the checker's reason, such as the clause that is violated.
        InputError: the keys of a mapping are not the names of the variables.
    """
    given = problem.input() if isinstance(problem, Case) else as_input(problem)
    instance = events_of(given, colors)
    parsed = given._parsed
    names = instance.names or [str(number) for number in range(1, len(instance.space) + 1)]
    values = [integer("a value", value) for value in _in_variable_order(assignment, names)]
    source, parameters = (
        (parsed, {"colors": colors or 2}) if isinstance(parsed, Hypergraph) else (instance, {})
    )
    verdict = verify(
        given, certificate_of(fingerprint(source), parameters, [{"kind": "solution", "assignment": values}])
    )
    if not verdict:
        raise AssertionError(verdict.reason)


def _in_variable_order(assignment: Any, names: Sequence[str]) -> list[object]:
    """A pandas Series is no mapping, but counts as one if its index has names."""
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
