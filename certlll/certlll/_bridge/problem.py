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
from .._model.conversion import solver_model
from .._model.input import Input, events_of
from . import fast_cnf as _fast_cnf

FAST_PATH_BYTES = 200_000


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
        if self.instance is None or isinstance(self.instance, Formula):
            return "colors" not in self.parameters
        return all(isinstance(event, Forbidden) for event in self.instance.events)

    def certificate(self, claims: Sequence[Mapping[str, object]]) -> Certificate:
        return certificate_of(self.fingerprint, self.parameters, claims)


def prepare(
    given: Input, colors: int | str | None, criterion: str, eps: Fraction | None, control: Control
) -> Problem:
    """`criterion` and `eps` say what has to certify the number of colors, if that is `auto`."""
    if colors is None and (problem := _by_fast_path(given)):
        return problem
    parsed = given._parsed
    if not isinstance(parsed, Hypergraph):
        instance = events_of(given, 1 if colors == "auto" else colors)
        return Problem(
            solver_model(instance),
            fingerprint(instance),
            instance.event_name,
            instance.names,
            instance=instance,
        )
    edges, lines = list(parsed.lines), list(parsed.lines.values())
    if colors == "auto":
        colors = coloring.fewest_colors(
            parsed.vertices, edges, criterion, eps or Fraction(0), limits.VALUES, control.share(0.5)
        )
        if colors is None:
            feedback.warn("no number of colors was certified, so 2 are tried")
    count = 2 if colors is None else color_count(colors)
    model = coloring.coloring_model(parsed.vertices, edges, count)
    return Problem(
        model,
        fingerprint(parsed),
        lambda event: f"the edge on line {lines[event]}",
        parsed.names,
        {"colors": count},
    )


def _by_fast_path(given: Input) -> Problem | None:
    if given.format != "cnf" or len(given._source.data) < FAST_PATH_BYTES:
        return None
    feedback.stage(f"reading {given._source.name}")
    if (clauses := _fast_cnf.parse(given._source.data)) is None:
        return None
    model = from_clauses(clauses.variables, clauses.start, clauses.literals)

    def name(event: int) -> str:
        span = slice(model.flat.start[event], model.flat.start[event + 1])
        return clause_name(
            ((model.flat.variable[span] + 1) * np.where(model.flat.datum[span], -1, 1)).tolist()
        )

    return Problem(
        model, {"variables": model.variables, "events": model.events, "sha256": clauses.sha256}, name
    )
