"""From what the readers return to the solvers' own types. Only data crosses, never a probability."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from certlll_checkers import events as read
from certlll_checkers.equalities import Equalities
from certlll_checkers.formula import Formula
from certlll_checkers.instance import Instance
from certlll_checkers.permutations import Permuted
from certlll_solvers import events as solver

from .events import solver_event

if TYPE_CHECKING:
    from certlll_solvers.control import Control
    from certlll_solvers.model import Model


def solver_space(space: Sequence[read.Distribution]) -> Sequence[solver.Variable]:
    shared = {column: solver.Variable(column.size, column.weights, column.total) for column in set(space)}
    return [shared[column] for column in space]


def solver_model(instance: Instance) -> "Model":
    """The model with exact probabilities. Only for sums that are known to be within reach."""
    from certlll_solvers.model import from_events

    return _built_by(from_events, instance)


def bounded_solver_model(
    instance: Instance, control: "Control", eps: Fraction | None = None, *, thorough: bool = False
) -> "Model":
    """The model with bounds for the costly sums. The other arguments are those of `sum_bounds.bounded_model`."""
    from certlll_solvers.sum_bounds import bounded_model

    return _built_by(
        partial(bounded_model, eps=eps or Fraction(0), control=control, thorough=thorough), instance
    )


def _built_by(build: Callable[..., "Model"], instance: Instance) -> "Model":
    from certlll_solvers.permuted import with_permutations

    model = _of_independent_variables(build, instance)
    return with_permutations(model, instance.first) if isinstance(instance, Permuted) else model


def _of_independent_variables(build: Callable[..., "Model"], instance: Instance) -> "Model":
    from certlll_solvers import arrays, equalities, model

    if isinstance(instance, Formula) and not instance.auxiliary:
        return model.from_clauses(len(instance.space), *arrays.pack(instance.clauses))
    if isinstance(instance, Equalities):
        return equalities.from_equalities(solver_space(instance.space), instance.groups)
    groups = [event.groups for event in instance.events if isinstance(event, read.Equal)]
    if len(groups) == len(instance.events) and not instance.auxiliary:
        return equalities.from_equalities(solver_space(instance.space), groups)
    bad_events = [solver_event(event) for event in instance.events]
    auxiliary = [(solver_event(event), cost) for event, cost in instance.auxiliary]
    return build(solver_space(instance.space), bad_events, auxiliary)
