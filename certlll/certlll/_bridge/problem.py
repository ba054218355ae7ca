"""An input made ready for a search: its model, its parameters, and how to name its parts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from certlll_checkers import limits
from certlll_checkers.events import Forbidden
from certlll_checkers.formula import Formula, clause_name
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.instance import Instance
from certlll_checkers.subject import fingerprint
from certlll_solvers import coloring
from certlll_solvers.control import Control
from certlll_solvers.model import Model, from_clauses

from .._basics import feedback
from .._basics.arguments import color_count
from .._model.certificate import Certificate, certificate_of
from .._model.conversion import bounded_solver_model
from .._model.input import DEFAULT_COLORS, Input, any_events_of, fingerprint_and_parameters
from . import fast_cnf

FAST_PATH_BYTES = 200_000
"""A smaller DIMACS file is not worth loading the compiled scanner for."""
_SHARE_FOR_COLORS = 0.5
"""The part of the time that choosing the number of colors may take. The rest is for the search itself."""
_SHARE_FOR_BOUNDS = 0.25
"""The same, for sharpening the bounds on sums."""


@dataclass(frozen=True)
class Problem:
    model: Model
    fingerprint: Mapping[str, object]
    event_name: Callable[[int], str]
    names: Sequence[str] | None = None
    parameters: Mapping[str, int] = field(default_factory=dict)
    instance: Instance | None = None
    """What the reader returned, where a search may need more than the model."""

    @property
    def only_forbidden(self) -> bool:
        """Whether each bad event forbids a single assignment, as a clause does."""
        if self.instance is None or isinstance(self.instance, Formula):
            return "colors" not in self.parameters
        return all(isinstance(event, Forbidden) for event in self.instance.events)

    def certificate(self, claims: Sequence[Mapping[str, object]]) -> Certificate:
        return certificate_of(self.fingerprint, self.parameters, claims)


def prepare(
    given: Input,
    colors: int | str | None,
    criterion: str,
    eps: Fraction | None,
    control: Control,
    *,
    thorough: bool = False,
) -> Problem:
    """Make an input ready for a search. If `colors` is "auto", `criterion` must certify them at the slack `eps`.

    Costly sums get bounds for probabilities: as sharp as pays if `thorough`, and else as some criterion needs.
    """
    if colors is None:
        problem = _by_fast_path(given)
        if problem is not None:
            return problem
    parsed = given._parsed
    if not isinstance(parsed, Hypergraph):
        # Any number stands in for "auto" here: only a hypergraph takes colors, so it is refused.
        instance = any_events_of(given, 1 if colors == "auto" else colors)
        sharpest = thorough or criterion != "auto"
        model = bounded_solver_model(instance, control.share(_SHARE_FOR_BOUNDS), eps, thorough=sharpest)
        return Problem(model, fingerprint(instance), instance.event_name, instance.names, instance=instance)
    if colors == "auto":
        colors = _fewest_colors(parsed, criterion, eps or Fraction(0), control)
    return _coloring_problem(given, parsed, DEFAULT_COLORS if colors is None else color_count(colors))


def _fewest_colors(hypergraph: Hypergraph, criterion: str, eps: Fraction, control: Control) -> int | None:
    edges = list(hypergraph.lines)
    colors = coloring.fewest_colors(
        hypergraph.vertices, edges, criterion, eps, limits.VALUES, control.share(_SHARE_FOR_COLORS)
    )
    if colors is None:
        feedback.warn(f"no number of colors was certified, so {DEFAULT_COLORS} are tried")
    return colors


def _coloring_problem(given: Input, hypergraph: Hypergraph, colors: int) -> Problem:
    edges = list(hypergraph.lines)
    model = coloring.coloring_model(hypergraph.vertices, edges, colors)
    identity, parameters = fingerprint_and_parameters(given, colors)
    return Problem(
        model, identity, lambda event: hypergraph.edge_name(edges[event]), hypergraph.names, parameters
    )


def _by_fast_path(given: Input) -> Problem | None:
    """A large, clean DIMACS file as a problem, without the checkers' reader. None for any other input."""
    if given.format != "cnf" or len(given._source.data) < FAST_PATH_BYTES:
        return None
    feedback.stage(f"reading {given._source.name}")
    clauses = fast_cnf.parse(given._source.data)
    if clauses is None:
        return None
    model = from_clauses(clauses.variables, clauses.start, clauses.literals)

    def event_name(event: int) -> str:
        span = slice(model.flat.start[event], model.flat.start[event + 1])
        signs = np.where(model.flat.datum[span], -1, 1)
        literals = (model.flat.variable[span] + 1) * signs
        return clause_name(literals.tolist())

    identity = {"variables": model.variables, "events": model.events, "sha256": clauses.sha256}
    return Problem(model, identity, event_name)
