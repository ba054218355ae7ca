"""From what the readers return to the solvers' own types. Only data crosses, never a probability."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from certlll_checkers import events as read
from certlll_checkers.formula import Formula
from certlll_checkers.instance import Instance
from certlll_solvers import automata
from certlll_solvers import events as solver

if TYPE_CHECKING:
    from certlll_solvers.model import Model


def solver_space(space: Sequence[read.Distribution]) -> Sequence[solver.Variable]:
    shared = {column: solver.Variable(column.size, column.weights, column.total) for column in set(space)}
    return [shared[column] for column in space]


def solver_event(event: read.Event) -> automata.Event:
    if isinstance(event, read.Forbidden):
        return solver.Table(event.scope, (event.values,))
    if isinstance(event, read.Table):
        return solver.Table(event.scope, tuple(sorted(event.rows)))
    if isinstance(event, read.Sum):
        return solver.Sum(event.scope, event.scores, event.low, event.high, event.inside)
    if isinstance(event, read.Automaton):
        return automata.Automaton(event.scope, event.start, event.transitions, frozenset(event.accept))
    return solver.Equal(event.groups)


def solver_model(instance: Instance) -> "Model":
    from certlll_solvers import arrays, model

    if isinstance(instance, Formula) and not instance.auxiliary:
        return model.from_clauses(len(instance.space), *arrays.pack(instance.clauses))
    auxiliary = [(solver_event(event), cost) for event, cost in instance.auxiliary]
    return model.from_events(
        solver_space(instance.space), list(map(solver_event, instance.events)), auxiliary
    )
