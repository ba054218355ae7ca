"""`fool`: a small distribution on which the events' automata behave as on the true one."""

from dataclasses import dataclass, field
from fractions import Fraction

from certlll_checkers.errors import InputError

from .._basics import feedback
from .._basics.arguments import Number, rational
from .._basics.results import Result
from .._bridge.stopping import why_stopped
from .._model.certificate import Certificate, certificate_of
from .._model.choices import SearchStatus
from .._model.conversion import solver_space
from .._model.docstrings import with_shared_arguments
from .._model.events import solver_event
from .._model.input import InputLike, as_input, events_of, fingerprint_and_parameters

_ERROR_DIGITS = 6
"""The error is rounded up to this many digits, so that the certificate states a short number."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Fooling(Result):
    """The distribution that `fool` constructed. A field that does not apply is None.

    Attributes:
        status: "solved", or "undecided" if a limit was reached.
        error: A bound on the largest difference from a true probability, at most the one asked for.
        support: The number of rows.
        rows: The configurations, each with a value for every variable.
        weights: An integer for each row. A row's probability is its share of their sum.
        reason: Why the status is not "solved".
        certificate: The evidence, for `verify`.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> instance.avoid(certlll.Sum([instance.variable(f"x{i}") for i in range(20)], inside=(0, 9)))
    >>> fooling = certlll.fool(instance, error="1/10")
    >>> fooling.support == len(fooling.rows) == len(fooling.weights)
    True
    """

    status: SearchStatus
    error: Fraction | None = None
    support: int | None = None
    rows: list[list[int]] | None = field(default=None, repr=False)
    weights: list[int] | None = field(default=None, repr=False)
    reason: str | None = None
    certificate: Certificate | None = field(default=None, repr=False)


@with_shared_arguments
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
    """Find a few weighted configurations on which each event has nearly its true probability.

    No randomness is used. Bad and auxiliary events count alike, and for an `Automaton` each final state does.
    Returns a `Fooling`.

    Args:
        $events
        error: How far a probability may be off: a number above 0, or a string such as "1/100".
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, or the error is not above 0.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> instance.avoid(certlll.Sum([instance.variable(f"x{i}") for i in range(20)], inside=(0, 9)))
    >>> fooling = certlll.fool(instance, error="1/10")
    >>> fooling.status, fooling.support < 2**20
    ('solved', True)
    """
    error = rational("error", error)
    if error <= 0:
        raise InputError("the error must be above 0.")
    given = as_input(input, format, lenient, header)
    instance = events_of(given, None)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.model import from_events
    from certlll_solvers.parallel import distribution, fooling
    from certlll_solvers.probabilities import round_up

    space = solver_space(instance.space)
    auxiliary = [event for event, _ in instance.auxiliary]
    events = [solver_event(event) for event in (*instance.events, *instance.impossible, *auxiliary)]
    variables = fooling.Variables(*from_events(space, []).flat[:3])
    try:
        found = distribution.fool(events, space, variables, error, control)
    except (OutOfTime, OverBudget) as cause:
        return Fooling(status="undecided", reason=why_stopped(cause))
    rows = found.rows.tolist()
    bound = min(error, round_up(found.error, _ERROR_DIGITS))
    claim = {"kind": "fooling", "error": bound, "weights": found.weights, "rows": rows}
    return Fooling(
        status="solved",
        error=bound,
        support=len(rows),
        rows=rows,
        weights=found.weights.tolist(),
        certificate=certificate_of(*fingerprint_and_parameters(given), [claim]),
    )
