"""`analyze`: does the local lemma apply?"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from certlll_checkers.errors import quote

from . import _feedback
from ._arguments import Number, choice, slack
from ._certificate import Certificate
from ._input import InputLike, as_input

if TYPE_CHECKING:
    from certlll_solvers.analysis import Outcome

    from ._problem import Problem

CRITERIA = ("auto", "symmetric", "neighborhood", "asymmetric", "variables", "cluster")
Status = Literal["holds", "fails", "undecided"]


@dataclass(frozen=True, kw_only=True)
class CriterionResult:
    """One row of the table of criteria."""

    criterion: str
    status: Status
    eps: Fraction | None = None
    margin: Fraction | None = None
    """About the largest factor on all probabilities at which it holds: an estimate, outside the certificate."""
    note: str | None = None


@dataclass(frozen=True, kw_only=True)
class Analysis:
    status: Status
    criterion: str | None = None
    eps: Fraction | None = None
    criteria: tuple[CriterionResult, ...] = ()
    colors: int | None = None
    mu_bound: Fraction | None = None
    """A certified bound on every μ(B)."""
    resamplings_bound: Fraction | None = None
    """A certified bound on the sum of μ(B), and so on the expected number of resamplings."""
    work_bound: Fraction | None = None
    """A certified bound on the bad events' share of W_ε."""
    overloaded_events: tuple[tuple[str, Fraction], ...] = ()
    """If no criterion holds: the events whose neighborhoods carry the most probability, with that total."""
    overloaded_variables: tuple[tuple[str, Fraction], ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)


def analyze(
    input: InputLike,
    *,
    criterion: str = "auto",
    eps: Number | None = None,
    colors: int | str | None = None,
    format: str | None = None,
    lenient: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Analysis:
    """Search for a witness of a criterion, at the slack `eps` or else at the largest that can be certified.

    `auto` tries them all and reports the one with the most slack.

    Raises:
        InputError: the input cannot be read, or an option does not fit it.
    """
    choice("criterion", criterion, CRITERIA)
    wanted, given = slack(eps), as_input(input, format, lenient)
    control = _feedback.start_search(time_limit, threads)
    from certlll_solvers import analysis

    from ._problem import criterion_claim, prepare

    problem = prepare(given, colors, criterion, wanted, control)
    candidates = analysis.criteria(criterion, problem.model.dependencies, control)
    outcomes = list(analysis.survey(candidates, problem.model.probabilities, wanted))
    rows, count = tuple(map(_row, outcomes)), problem.parameters.get("colors")
    witnesses = [outcome.witness for outcome in outcomes if outcome.witness]
    if not witnesses:
        events, variables = _overloaded(problem)
        return Analysis(
            status="undecided",
            criteria=rows,
            colors=count,
            overloaded_events=events,
            overloaded_variables=variables,
        )
    best = max(witnesses, key=lambda witness: witness.q.eps)
    return Analysis(
        status="holds",
        criterion=best.criterion,
        eps=best.q.eps,
        criteria=rows,
        colors=count,
        mu_bound=best.bounds["mu"],
        resamplings_bound=best.bounds["resamplings"],
        work_bound=best.bounds["work"],
        certificate=problem.certificate([criterion_claim(best)]),
    )


def _row(outcome: "Outcome") -> CriterionResult:
    return CriterionResult(
        criterion=outcome.criterion,
        status="holds" if outcome.witness else "undecided",
        eps=outcome.witness.q.eps if outcome.witness else None,
        margin=outcome.margin,
        note=outcome.skipped,
    )


_Loads = tuple[tuple[str, Fraction], ...]


def _overloaded(problem: "Problem") -> tuple[_Loads, _Loads]:
    from certlll_solvers.analysis import heaviest, loads

    on_events, on_variables = loads(problem.model.dependencies, problem.model.probabilities)
    names = problem.names
    return (
        tuple((problem.event_name(event), load) for event, load in heaviest(on_events)),
        tuple(
            (f"variable {quote(names[i]) if names else i + 1}", load) for i, load in heaviest(on_variables)
        ),
    )
