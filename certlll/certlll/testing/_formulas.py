"""Strategies for small formulas, just inside or just outside a criterion."""

from collections.abc import Sequence
from dataclasses import dataclass

from hypothesis import strategies as st

from certlll_checkers.readers.source import Source

from .._basics.arguments import choice, integer
from .._model.choices import CRITERIA, CriterionChoice
from .._model.docstrings import with_shared_arguments
from .._model.input import Input
from .._operations.analyze import analyze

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
