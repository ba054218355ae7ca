"""Strategies for formulas: large ones at the limit of the symmetric criterion, and small ones at that of any."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from random import Random

from hypothesis import strategies as st

from certlll_checkers.readers.source import Source

from .._basics.arguments import choice, integer
from .._model.choices import CRITERIA, CriterionChoice
from .._model.docstrings import with_shared_arguments
from .._model.input import Input
from .._operations.analyze import analyze
from ._drawing import (
    CACHED_INSTANCES,
    counts,
    kept,
    marks,
    mixed_widths,
    most_neighbors,
    renumbered,
    seeds,
    tight_scopes,
    with_lone_ends,
)

_FEWEST_VARIABLES = 5
_NARROWEST_CLAUSE = 3
_WIDEST_CLAUSE = 6
_WIDEST_FOR_SHEARER = 4
"""With wider clauses, the limit of Shearer's criterion lies where it takes seconds to decide."""
_STRIDE = 8
"""The search for a criterion's limit adds this many clauses at a time, or a quarter if that is more."""
_LONE_WIDTHS = (1, 2)
_CLAUSES_PER_VARIABLE = 3
"""At most this many are drawn, which at these widths is usually past a criterion's limit."""
_CONTRADICTION = [(a, b, c) for a in (1, -1) for b in (2, -2) for c in (3, -3)]
"""All eight clauses on three variables. No assignment satisfies them, so no criterion holds."""


@dataclass(frozen=True)
class Case:
    """A formula in conjunctive normal form, as `formulas`, `inside` and `outside` draw it.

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
    """A number of first clauses for which the criterion holds, while with one more it does not.

    It bisects, but never goes far above what is known to hold: long formulas that fail are the slow ones.
    """
    holding = 0
    failing = len(clauses)
    while failing - holding > 1:
        middle = min((holding + failing) // 2, holding + max(_STRIDE, holding // 4))
        prefix = Case(variables, tuple(clauses[:middle]))
        if analyze(prefix.input(), criterion=criterion, eps=0).status == "holds":
            holding = middle
        else:
            failing = middle
    return holding


def _signed(generator: Random, scopes: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """A clause on each scope of variables from 0. The second rules out all zeros, and the third all ones."""
    signs = [[1, -1], [1], [-1], *([[1, -1]] * len(scopes))]
    return [
        tuple((variable + 1) * generator.choice(allowed) for variable in scope)
        for scope, allowed in zip(scopes, signs, strict=False)
    ]


def _on_used_variables(draw: st.DrawFn, clauses: Sequence[tuple[int, ...]], most: int | None = None) -> Case:
    """The formula without the gaps that dropped clauses have left among its variables."""
    number, variables = renumbered(draw, [[abs(literal) - 1 for literal in clause] for clause in clauses])
    literal = {sign * (old + 1): sign * (new + 1) for old, new in number.items() for sign in (1, -1)}
    renamed = tuple(tuple(map(literal.__getitem__, clause)) for clause in clauses)
    return Case(min(variables, most or variables), renamed)


@lru_cache(CACHED_INSTANCES)
def _tight_clauses(width: int, count: int, seed: int) -> list[tuple[int, ...]]:
    generator = Random(seed)
    scopes = tight_scopes(generator, mixed_widths(generator, count, width), most_neighbors(2**-width))
    return _signed(generator, with_lone_ends(generator, scopes, _LONE_WIDTHS))


@st.composite
def _formulas(draw: st.DrawFn, max_clauses: int) -> Case:
    drawn_marks = draw(marks(max_clauses))
    width = draw(st.integers(_NARROWEST_CLAUSE, _WIDEST_CLAUSE))
    clauses = _tight_clauses(width, draw(counts(max_clauses)), draw(seeds))
    return _on_used_variables(draw, kept(drawn_marks, clauses))


def formulas(*, max_clauses: int = 200) -> st.SearchStrategy[Case]:
    """A Hypothesis strategy for a `Case` whose clauses meet as many others as the symmetric criterion allows.

    A short clause that meets no other may stand first or last. Each case has a solution, and a random assignment
    is rarely one.

    Args:
        max_clauses: The most clauses of a formula.

    Raises:
        InputError: `max_clauses` is too small.

    >>> import certlll
    >>> from certlll.testing import assert_solution, formulas
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5, deadline=None, database=None)
    ... @given(formulas())
    ... def test(case):
    ...     assert_solution(case, certlll.solve(case.input()).assignment)
    >>> test()
    """
    return _formulas(integer("max_clauses", max_clauses, 1))


def _even_clauses(variables: int, width: int, seed: int) -> list[tuple[int, ...]]:
    """Clauses that use each variable once before any twice, so that a criterion holds for as many as it can."""
    generator = Random(seed)
    scopes: list[list[int]] = []
    while len(scopes) < _CLAUSES_PER_VARIABLE * variables:
        order = generator.sample(range(variables), variables)
        for size in mixed_widths(generator, variables, width):
            if len(order) >= width:
                scopes.append(order[: min(size, _WIDEST_CLAUSE)])
                del order[: len(scopes[-1])]
    return _signed(generator, scopes)


@lru_cache(CACHED_INSTANCES)
def _holding_clauses(
    criterion: CriterionChoice, variables: int, width: int, seed: int
) -> list[tuple[int, ...]]:
    clauses = _even_clauses(variables, width, seed)
    return clauses[: _longest_holding_prefix(criterion, variables, clauses + _CONTRADICTION)]


@st.composite
def _at_the_limit(draw: st.DrawFn, criterion: CriterionChoice, max_variables: int, beyond: bool) -> Case:
    """Draw clauses, follow them with a contradiction, and cut where the criterion stops holding."""
    drawn_marks = draw(marks(_CLAUSES_PER_VARIABLE * max_variables))
    variables = draw(st.integers(max(_FEWEST_VARIABLES, max_variables * 2 // 3), max_variables))
    widest = _WIDEST_FOR_SHEARER if criterion in ("auto", "shearer") else _WIDEST_CLAUSE
    width = draw(st.integers(_NARROWEST_CLAUSE, min(widest, variables)))
    if beyond:
        clauses = kept(drawn_marks, _even_clauses(variables, width, draw(seeds))) + _CONTRADICTION
        return Case(variables, tuple(clauses[: _longest_holding_prefix(criterion, variables, clauses) + 1]))
    clauses = kept(drawn_marks, _holding_clauses(criterion, variables, width, draw(seeds)))
    return _on_used_variables(draw, clauses, max_variables)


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
