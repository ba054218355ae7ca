"""`wdags`: count or list the family F_τ, which the method `wdag` works with."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from certlll_checkers.errors import InputError
from certlll_checkers.instance import Instance

from .._basics import feedback
from .._basics.arguments import Number, choice, optional_integer, rational, slack
from .._basics.results import Result
from .._bridge.stopping import why_stopped
from .._model.choices import ALGORITHMS, Algorithm
from .._model.conversion import bounded_solver_model
from .._model.docstrings import with_shared_arguments
from .._model.input import InputLike, as_input, events_of
from .._model.wdag import Wdag, empty_wdag


@dataclass(frozen=True, kw_only=True, repr=False)
class WdagFamily(Result):
    """What `wdags` found. A field that does not apply is None.

    Attributes:
        status: "counted", or "undecided" if a limit was reached.
        high: The number of wdags of the family whose weight is at least tau, the empty one included.
        low: The number of wdags of the family whose weight is below tau.
        high_wdags: If asked for, each high `Wdag`, shortest first.
        low_wdags: If asked for, each low `Wdag`, shortest first.
        reason: Why the status is not "counted".

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
    >>> certlll.wdags(instance, eps=0, tau="1/4", list=True).high_wdags
    (<certlll.Wdag []>, <certlll.Wdag [0]>, <certlll.Wdag [0, 0]>)
    """

    status: Literal["counted", "undecided"]
    high: int | None = None
    low: int | None = None
    high_wdags: tuple[Wdag, ...] | None = field(default=None, repr=False)
    low_wdags: tuple[Wdag, ...] | None = field(default=None, repr=False)
    reason: str | None = None


@with_shared_arguments
def wdags(
    input: InputLike,
    *,
    eps: Number,
    tau: Number,
    list: bool = False,
    algorithm: Algorithm = "direct",
    colors: int | str | None = None,
    max_wdags: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> WdagFamily:
    """Count the family F_τ of wdags (see `Wdag`) that the method "wdag" works with. Returns a `WdagFamily`.

    A wdag's weight here is the product of p^(1-eps) over its nodes, where p is the probability of the node's event.
    The high wdags weigh at least tau. The low ones weigh less, and are one step beyond the high ones.

    Args:
        $events
        eps: The slack, from 0 to below 1.
        tau: The weight that divides high from low, above 0 and at most 1.
        list: Whether to return the wdags, and not only their numbers.
        algorithm: "direct", or "merge", which is the paper's and is quadratic in the size of the family.
        $colors
        $max_wdags
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, an argument does not fit it, or a bad event always occurs.

    >>> import certlll
    >>> instance = certlll.Instance()
    >>> instance.avoid(certlll.Forbidden({instance.variable("x"): 0}))
    >>> certlll.wdags(instance, eps=0, tau="1/4").high
    3
    """
    choice("algorithm", algorithm, ALGORITHMS)
    tau = rational("tau", tau)
    if not 0 < tau <= 1:
        raise InputError("tau must be above 0 and at most 1.")
    eps = slack(eps) or Fraction(0)
    max_wdags = optional_integer("max_wdags", max_wdags, 1)
    instance = events_of(as_input(input, format, lenient, header), colors)
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.infeasibility import certain_event
    from certlll_solvers.sum_bounds import exactly
    from certlll_solvers.wdags import family, owners, paper_family

    model = bounded_solver_model(instance, control)
    certain = certain_event(model)
    if certain:
        raise InputError(f"the family is infinite, because {instance.event_name(certain[0])} always occurs.")
    run = paper_family.enumerate_directly if algorithm == "direct" else paper_family.enumerate_by_merging
    try:
        related = owners.Owners.of(exactly(model, control), control)
        found = run(related, eps, tau, max_wdags or family.MOST_WDAGS, control)
    except (OutOfTime, OverBudget) as error:
        return WdagFamily(status="undecided", reason=why_stopped(error))
    return WdagFamily(
        status="counted",
        high=len(found.high) + 1,
        low=len(found.low),
        high_wdags=_listed(instance, [[], *found.high.tolist()]) if list else None,
        low_wdags=_listed(instance, found.low.tolist()) if list else None,
    )


def _listed(instance: Instance, rows: list[list[int]]) -> tuple[Wdag, ...]:
    """The solvers' rows, which have the latest label first, as wdags from the shortest to the longest."""
    empty = empty_wdag(instance)
    rows = sorted(rows, key=lambda row: (len(row), row))
    return tuple(empty._with(tuple(reversed(row))) for row in rows)
