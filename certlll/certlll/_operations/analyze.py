"""`analyze`: does the local lemma apply?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_checkers.readers.formats import GRAPH_FORMATS
from certlll_checkers.subject import Demands

from .._basics import feedback
from .._basics.arguments import Number, choice, probability, slack
from .._basics.results import Result
from .._bridge.evidence import criterion_claim, refutation_claim, threshold_claim
from .._model.certificate import Certificate
from .._model.graphs import VertexValues, values_file
from .._model.input import InputLike, as_input

if TYPE_CHECKING:
    from certlll_solvers.analysis import Outcome
    from certlll_solvers.control import Control

    from .._bridge.system import System

CRITERIA = ("auto", "symmetric", "neighborhood", "asymmetric", "variables", "cluster", "shearer")
Status = Literal["holds", "fails", "undecided"]


@dataclass(frozen=True, kw_only=True, repr=False)
class CriterionResult(Result):
    """One row of the table of criteria."""

    criterion: str
    status: Status
    eps: Fraction | None = None
    margin: Fraction | None = None
    """About the largest factor on all probabilities at which it holds: an estimate, outside the certificate."""
    note: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(Result):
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
    expected_cost_bound: Fraction | None = None
    """A certified bound above the sum of c_E μ(E), and so on the expected cost of a random run."""
    mu: tuple[tuple[str, Fraction], ...] | None = field(default=None, repr=False)
    """If asked for: each event's name, with μ(B) or a bound above it."""
    mu_exact: bool | None = None
    lopsided: bool = False
    p_lower: Fraction | None = None
    """With `threshold`: a uniform probability, or a factor on the given ones, at which the criterion holds."""
    p_upper: Fraction | None = None
    """And one at which Shearer's criterion fails."""
    refuting_events: tuple[str, ...] = ()
    overloaded_events: tuple[tuple[str, Fraction], ...] = ()
    """If no criterion holds: the events whose neighborhoods carry the most probability, with that total."""
    overloaded_variables: tuple[tuple[str, Fraction], ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)


def analyze(
    input: InputLike,
    *,
    criterion: str = "auto",
    eps: Number | None = None,
    threshold: bool = False,
    lopsided: bool = False,
    mu: bool = False,
    p: Number | None = None,
    probabilities: VertexValues | None = None,
    index: int | None = None,
    colors: int | str | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Analysis:
    """Search for a witness of a criterion, at the slack `eps` or else at the largest that can be certified.

    `auto` reports the simple criterion with the most slack, and decides Shearer's if none of them holds.
    A graph is taken as a dependency graph, with the probability `p` or the given `probabilities`.

    >>> import networkx
    >>> analyze(networkx.complete_graph(4), p="1/4").status
    'fails'

    Raises:
        InputError: the input cannot be read, or an option does not fit it.
    """
    choice("criterion", criterion, CRITERIA)
    wanted, given = slack(eps), as_input(input, format, lenient, header)
    demands = Demands(
        p=probability(p),
        index=index,
        probabilities=values_file("probabilities", probabilities, header),
    )
    control = feedback.start_search(time_limit, threads)
    from certlll_solvers import analysis

    from .._bridge import problem as _problem
    from .._bridge import system as _system

    if given.format in GRAPH_FORMATS:
        if lopsided or colors is not None:
            raise InputError(
                f"{option('lopsided')} and {option('colors')} do not apply to a dependency graph."
            )
        system, count = _system.of_graph(given, demands, unit=threshold), None
    else:
        if demands.p is not None or demands.probabilities or index is not None:
            demands.fit(given._parsed)
        problem = _problem.prepare(given, colors, criterion, wanted, control)
        system, count = _system.of_problem(problem, lopsided), problem.parameters.get("colors")
    if threshold:
        own = demands.p if given.format in GRAPH_FORMATS and not demands.probabilities else Fraction(1)
        result = _bracket(system, criterion, wanted or Fraction(0), own, control)
        return replace(result, colors=count, lopsided=lopsided)
    outcomes: list[Outcome] = []

    def decision() -> Analysis:
        return replace(_decision(system, outcomes, mu, control), colors=count, lopsided=lopsided)

    for outcome in analysis.survey(criterion, system.dependencies, system.probabilities, wanted, control):
        is_first_witness = outcome.witness and not any(earlier.witness for earlier in outcomes)
        outcomes.append(outcome)
        if is_first_witness:
            feedback.listener().best_so_far(decision)
    return decision()


def _decision(system: "System", outcomes: list["Outcome"], list_mu: bool, control: "Control") -> Analysis:
    rows = tuple(map(_row, outcomes))
    if witnesses := [outcome.witness for outcome in outcomes if outcome.witness]:
        best, events = max(witnesses, key=lambda witness: witness.q.eps), system.dependencies.events
        if system.model and system.model.costs:
            from certlll_solvers.solving import with_cost

            best = with_cost(system.model, best, control)
        return Analysis(
            status="holds",
            expected_cost_bound=best.cost,
            criterion=best.criterion,
            eps=best.q.eps,
            criteria=rows,
            mu_bound=best.bounds["mu"],
            resamplings_bound=best.bounds["resamplings"],
            work_bound=best.bounds["work"],
            mu=tuple(zip(map(system.event_name, range(events)), best.each_mu(), strict=True))
            if list_mu
            else None,
            mu_exact=len(best.exact) == events if list_mu else None,
            certificate=system.certificate(criterion_claim(best)),
        )
    from certlll_solvers.analysis import heaviest, loads

    on_events, on_variables = loads(system.dependencies, system.probabilities)
    name = system.variable_name
    unmet = Analysis(
        status="undecided",
        criteria=rows,
        overloaded_events=tuple((system.event_name(event), load) for event, load in heaviest(on_events)),
        overloaded_variables=tuple((name(i), load) for i, load in heaviest(on_variables)) if name else (),
    )
    if not (refutation := outcomes[-1].refutation):
        return unmet
    return replace(
        unmet,
        status="fails",
        criterion="shearer",
        eps=refutation.q.eps,
        refuting_events=tuple(map(system.event_name, sorted(refutation.events))),
        certificate=system.certificate(refutation_claim(refutation)),
    )


def _row(outcome: "Outcome") -> CriterionResult:
    return CriterionResult(
        criterion=outcome.criterion,
        status="holds" if outcome.witness else "fails" if outcome.refutation else "undecided",
        eps=outcome.witness.q.eps if outcome.witness else None,
        margin=outcome.margin,
        note=outcome.skipped,
    )


def _bracket(
    system: "System", criterion: str, eps: Fraction, own: Fraction | None, control: "Control"
) -> Analysis:
    """`own` is the scale factor that the input itself stands for, if any. The status speaks of it."""
    from certlll_solvers.shearer.decision import bracket

    if not any(system.probabilities.levels):
        raise InputError("there is no threshold, because no event has a positive probability.")
    lower, upper = bracket(criterion, system.dependencies, system.probabilities, eps, control)
    if lower is None:
        return Analysis(status="undecided")
    inside, outside = own is None or own <= lower.q.scale, own is not None and own >= upper.q.scale
    return Analysis(
        status="holds" if inside else "fails" if outside else "undecided",
        criterion="shearer" if outside else lower.criterion,
        eps=eps,
        p_lower=lower.q.scale,
        p_upper=upper.q.scale,
        refuting_events=tuple(map(system.event_name, sorted(upper.events))),
        certificate=system.certificate(threshold_claim(lower, upper)),
    )
