"""Lopsided dependency: where it applies, and whether it would have helped."""

from fractions import Fraction

from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_solvers.analysis import lopsided_criterion
from certlll_solvers.control import Control
from certlll_solvers.dependency import Dependencies
from certlll_solvers.permuted import PermutedModel

from .problem import Problem


def lopsided_dependencies(problem: Problem) -> Dependencies:
    """Two events are dependent only if they disagree on a variable. Raises InputError where that does not apply."""
    if isinstance(problem.model, PermutedModel):
        raise InputError(f"{option('lopsided')} does not cover permutations.")
    if not problem.only_forbidden:
        raise InputError(f"{option('lopsided')} applies only to clauses and forbidden assignments.")
    dependencies = problem.model.dependencies.lopsided()
    if dependencies is None:
        raise InputError(
            f"{option('lopsided')} looks at all pairs of events that share a variable, and there are too many."
        )
    return dependencies


def lopsided_hint(problem: Problem, criterion: str, eps: Fraction | None, control: Control) -> str | None:
    """For a search that found no criterion: advice, if one holds under lopsided dependency."""
    if isinstance(problem.model, PermutedModel) or not problem.only_forbidden:
        return None
    model = problem.model
    name = lopsided_criterion(criterion, model.dependencies, model.probabilities, eps or Fraction(0), control)
    if name is None:
        return None
    return (
        f"the {name} criterion holds with {option('lopsided', True)}, "
        "under which only events that disagree on a variable are dependent"
    )
