"""What `analyze` works on: dependencies and probabilities, from an instance or from a graph."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from certlll_checkers.errors import InputError, quote
from certlll_checkers.instance import digest
from certlll_checkers.options import option
from certlll_checkers.readers.side_files import read_values
from certlll_checkers.subject import Demands, fingerprint
from certlll_solvers.arrays import Ints, Ragged
from certlll_solvers.control import Control, OutOfTime, OverBudget
from certlll_solvers.dependency import Dependencies
from certlll_solvers.model import UNIFORM, Model
from certlll_solvers.permuted import PermutedModel, with_permutations
from certlll_solvers.probabilities import Probabilities
from certlll_solvers.sum_bounds import exactly

from .._basics import feedback
from .._model.certificate import Certificate, certificate_of
from .._model.graphs import chosen_graph
from .._model.input import Input
from .evidence import ClaimDocument
from .lopsided import lopsided_dependencies
from .problem import Problem


@dataclass(frozen=True)
class System:
    dependencies: Dependencies
    probabilities: Probabilities
    fingerprint: Mapping[str, object]
    parameters: Mapping[str, object]
    event_name: Callable[[int], str]
    variable_name: Callable[[int], str] | None = None
    """None where the variables only stand for edges."""
    claim_keys: ClaimDocument = field(default_factory=dict)
    model: Model | None = None
    """If the dependencies are an instance's own."""
    uniform_sizes: Ints | None = None
    """The number of values of each variable, if there are variables and all are uniform."""

    def exactly(self, control: Control) -> "System | None":
        """The system with exact probabilities in place of any bounds. None if they are out of reach, or of time."""
        if self.model is None or not self.probabilities.bounded:
            return self
        try:
            model = exactly(self.model, control)
        except (OutOfTime, OverBudget):
            return None
        if isinstance(self.model, PermutedModel):
            model = with_permutations(model, self.model.first)
        return replace(self, probabilities=model.probabilities, model=model)

    def certificate(self, claim: ClaimDocument) -> Certificate:
        return certificate_of(self.fingerprint, self.parameters, [claim | self.claim_keys])


def system_of_problem(problem: Problem, lopsided: bool) -> System:
    """With `lopsided`, two events are dependent only if they disagree on a variable."""
    model = problem.model

    def variable_name(variable: int) -> str:
        if isinstance(model, PermutedModel) and variable >= model.variables:
            first = model.first[variable - model.variables]
            return f"the value {variable - model.variables - first} of the permutation with {variable_name(first)}"
        return f"variable {quote(problem.names[variable]) if problem.names else variable + 1}"

    common = model.probabilities, problem.fingerprint, problem.parameters, problem.event_name
    sizes = model.choices if isinstance(model, PermutedModel) else model.flat.size
    uniform_sizes = sizes if (model.flat.offset == UNIFORM).all() else None
    if not lopsided:
        return System(
            model.dependencies, *common, variable_name=variable_name, model=model, uniform_sizes=uniform_sizes
        )
    dependencies = lopsided_dependencies(problem)
    return System(dependencies, *common, claim_keys={"lopsided": True}, uniform_sizes=uniform_sizes)


def system_of_graph(given: Input, demands: Demands, *, unit: bool) -> System:
    """With `unit`, and no file of probabilities, every event has probability 1: a scale factor is then p."""
    demands.fit(given._parsed)
    graph, parameters = chosen_graph(given, demands.index)
    if demands.probabilities:
        values = read_values(demands.probabilities, graph, probabilities=True)
        feedback.pass_on_warnings(demands.probabilities)
        probabilities = Probabilities.of(values)
        parameters["probabilities"] = digest(values)
    elif unit or demands.p is not None:
        p = Fraction(1) if unit or demands.p is None else demands.p
        levels = [p] if len(graph) else []
        probabilities = Probabilities(levels, np.zeros(len(graph), np.int32))
        if demands.p is not None:
            parameters["p"] = demands.p
    else:
        choices = f"{option('p')}, {option('probabilities')} or {option('threshold', True)}"
        raise InputError(f"a dependency graph needs {choices}.")
    dependencies = Dependencies.of_graph(Ragged.of(graph.adjacent))
    return System(dependencies, probabilities, fingerprint(graph), parameters, graph.vertex_name)
