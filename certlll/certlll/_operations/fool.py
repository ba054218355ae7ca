"""`fool`: a small distribution on which the events' automata behave as on the true one."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from certlll_checkers.errors import InputError
from certlll_checkers.hypergraph import Hypergraph
from certlll_checkers.subject import fingerprint

from .._basics import feedback
from .._basics.arguments import Number, rational
from .._basics.results import Result
from .._model.certificate import Certificate, certificate_of
from .._model.conversion import solver_event, solver_space
from .._model.input import InputLike, as_input, events_of


@dataclass(frozen=True, kw_only=True, repr=False)
class Fooling(Result):
    status: Literal["solved", "undecided"]
    error: Fraction | None = None
    """A short bound on the largest difference, over all automata and final states, from the true probability."""
    support: int | None = None
    rows: list[list[int]] | None = field(default=None, repr=False)
    weights: list[int] | None = field(default=None, repr=False)
    """A row's probability is its share of their sum."""
    reason: str | None = None
    certificate: Certificate | None = field(default=None, repr=False)


def fool(
    input: InputLike,
    *,
    error: Number,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Fooling:
    """Construct, without randomness, a distribution that fools the automata of all bad and auxiliary events.

    An `Automaton` is fooled in each of its final states, and any other event in its probability.

    Raises:
        InputError: the input cannot be read, or the error is not above 0.
    """
    if (wanted := rational("error", error)) <= 0:
        raise InputError("the error must be above 0.")
    given = as_input(input, format, lenient, header)
    instance = events_of(given, None)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.model import from_events
    from certlll_solvers.parallel import distribution, fooling
    from certlll_solvers.probabilities import round_up

    space, events = (
        solver_space(instance.space),
        [*instance.events, *instance.impossible, *(e for e, _ in instance.auxiliary)],
    )
    variables = fooling.Variables(*from_events(space, []).flat[:3])
    try:
        found = distribution.fool(list(map(solver_event, events)), space, variables, wanted, control)
    except (OutOfTime, OverBudget) as cause:
        return Fooling(status="undecided", reason=str(cause) or "the time limit passed")
    rows, bound = found.rows.tolist(), min(wanted, round_up(found.error, 6))
    source, parameters = (
        (given._parsed, {"colors": 2}) if isinstance(given._parsed, Hypergraph) else (instance, {})
    )
    certificate = certificate_of(
        fingerprint(source),
        parameters,
        [{"kind": "fooling", "error": bound, "weights": found.weights, "rows": rows}],
    )
    return Fooling(
        status="solved",
        error=bound,
        support=len(rows),
        rows=rows,
        weights=found.weights.tolist(),
        certificate=certificate,
    )
