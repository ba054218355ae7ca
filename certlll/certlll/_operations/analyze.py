"""`analyze`: does the local lemma apply?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, cast

from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_checkers.readers.formats import GRAPH_FORMATS
from certlll_checkers.subject import Demands

from .._basics import feedback
from .._basics.arguments import Number, choice, probability, slack
from .._basics.results import Result
from .._bridge.evidence import criterion_claim, probability_keys, refutation_claim, threshold_claim
from .._model.certificate import Certificate
from .._model.choices import CRITERIA, Criterion, CriterionChoice
from .._model.docstrings import with_shared_arguments
from .._model.graphs import VertexValues, values_file
from .._model.input import Input, InputLike, as_input, for_coloring

if TYPE_CHECKING:
    from certlll_solvers.analysis import Outcome
    from certlll_solvers.control import Control
    from certlll_solvers.criteria.base import Witness

    from .._bridge.system import System

Status = Literal["holds", "fails", "undecided"]
_ONLY_BOUNDS = "a refutation needs exact probabilities, and the sums have only bounds"


@dataclass(frozen=True, kw_only=True, repr=False)
class CriterionResult(Result):
    """What `analyze` found for one criterion.

    Attributes:
        criterion: Its name.
        status: "holds", "fails", or "undecided" if there is no evidence either way.
        eps: If it holds, its slack: it still holds with each probability p raised to p^(1-eps).
        margin: About the largest factor on all probabilities at which it holds. It is not certified.
        note: Why it was skipped, if it was.
        caveat: If only a bound stood for the neighbors, a remark on that: the true margin may then be larger.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> (row,) = certlll.analyze(formula, criterion="symmetric").criteria
    >>> row.status, row.margin > 1
    ('holds', True)
    """

    criterion: Criterion
    status: Status
    eps: Fraction | None = None
    margin: Fraction | None = None
    note: str | None = None
    caveat: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(Result):
    """What `analyze` found. A field that does not apply is None or empty.

    μ(B) is the lemma's bound on how often the bad event B is resampled, on average, before a solution is found.

    Attributes:
        status: "holds" if a criterion does, so that there is a solution. "fails" if Shearer's criterion is
            refuted, although there may still be a solution. Otherwise "undecided".
        criterion: The criterion that the status speaks of.
        eps: Its slack: the status is true with each probability p raised to p^(1-eps).
        criteria: A `CriterionResult` for each criterion that was considered.
        colors: For a hypergraph, the number of colors.
        mu_bound: A certified bound above every μ(B).
        resamplings_bound: A certified bound above the sum of μ(B), the expected number of resamplings.
        work_bound: A certified bound on the bad events' share of W_ε, which governs the work of "wdag".
        expected_cost_bound: A certified bound above the expected cost of a random run's auxiliary events.
        log2_probability: A certified bound below log2 of the chance that no bad event occurs.
        log2_solutions: If all variables are uniform, a certified bound below log2 of the number of solutions.
        mu: If asked for, each event's name with μ(B) or a bound above it.
        mu_exact: Whether all the numbers in `mu` are exact.
        lopsided: Whether only events that disagree on a variable counted as dependent.
        p_lower: With `threshold`, a probability, or a factor on the given ones, at which the criterion holds.
        p_upper: With `threshold`, such a probability or factor at which Shearer's criterion fails.
        refuting_events: The names of the events on which Shearer's criterion fails.
        overloaded_events: If no criterion holds, the events whose neighborhoods carry the most probability,
            each with that total.
        overloaded_variables: If no criterion holds, the variables whose events carry the most probability,
            each with that total.
        hint: If no criterion holds, an option with which one does.
        certificate: The evidence, for `verify`.

    >>> import certlll, networkx
    >>> analysis = certlll.analyze(networkx.complete_graph(4), threshold=True)
    >>> round(float(analysis.p_lower), 3), round(float(analysis.p_upper), 3)
    (0.25, 0.25)
    """

    status: Status
    criterion: Criterion | None = None
    eps: Fraction | None = None
    criteria: tuple[CriterionResult, ...] = ()
    colors: int | None = None
    mu_bound: Fraction | None = None
    resamplings_bound: Fraction | None = None
    work_bound: Fraction | None = None
    expected_cost_bound: Fraction | None = None
    log2_probability: Fraction | None = None
    log2_solutions: Fraction | None = None
    mu: tuple[tuple[str, Fraction], ...] | None = field(default=None, repr=False)
    mu_exact: bool | None = None
    lopsided: bool = False
    p_lower: Fraction | None = None
    p_upper: Fraction | None = None
    refuting_events: tuple[str, ...] = ()
    overloaded_events: tuple[tuple[str, Fraction], ...] = ()
    overloaded_variables: tuple[tuple[str, Fraction], ...] = ()
    hint: str | None = None
    certificate: Certificate | None = field(default=None, repr=False)


@with_shared_arguments
def analyze(
    input: InputLike,
    *,
    criterion: CriterionChoice = "auto",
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
    """Decide whether the local lemma applies, and return an `Analysis`.

    "auto" reports the simple criterion with the most slack, and decides Shearer's if none of them holds.
    A graph is taken as a dependency graph: its vertices are events, with the probability `p` or `probabilities`.

    Args:
        $input
        $criterion
        eps: The slack, from 0 to below 1: the criterion must hold with each probability p raised to
            p^(1-eps). By default, the largest that can be certified.
        threshold: Whether to bracket the probability, or the factor on the given ones, at which it stops holding.
        $lopsided
        mu: Whether to list, for each event, a bound on how often it is resampled on average.
        p: For a graph, the probability of every event: a number, or a string such as "1/8".
        probabilities: For a graph, a mapping from vertices, or a file with `vertex value` on each line.
        $index
        $colors_or_auto
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, or an argument does not fit it.

    >>> import certlll, networkx
    >>> certlll.analyze(networkx.complete_graph(4), p="1/5").status
    'holds'
    >>> certlll.analyze(networkx.complete_graph(4), p="1/4").status
    'fails'
    """
    choice("criterion", criterion, CRITERIA)
    eps = slack(eps)
    given = as_input(input, format, lenient, header)
    if colors is not None and p is None and probabilities is None:
        given = for_coloring(given)
    demands = Demands(
        p=probability(p),
        index=index,
        probabilities=values_file("probabilities", probabilities, header),
    )
    control = feedback.start_search(time_limit, threads)
    from .._bridge.lopsided import lopsided_hint
    from .._bridge.problem import prepare
    from .._bridge.system import system_of_graph, system_of_problem

    if given.format in GRAPH_FORMATS:
        if lopsided or colors is not None:
            raise InputError(
                f"{option('lopsided')} and {option('colors')} do not apply to a dependency graph."
            )
        system = system_of_graph(given, demands, unit=threshold)
        problem = None
        color_count = None
    else:
        if demands.p is not None or demands.probabilities or index is not None:
            demands.fit(given._parsed)
        problem = prepare(given, colors, criterion, eps, control, thorough=True)
        system = system_of_problem(problem, lopsided)
        color_count = problem.parameters.get("colors")
    blank = Analysis(status="undecided", colors=color_count, lopsided=lopsided)
    if threshold:
        exact = system.exactly(control)
        if exact is None:
            feedback.warn(f"no threshold is bracketed: {_ONLY_BOUNDS}")
            return blank
        return _bracket(blank, exact, criterion, eps or Fraction(0), _own_scale(given, demands), control)
    result = _survey(blank, system, criterion, eps, mu, control)
    if problem and not lopsided and result.status != "holds":
        feedback.listener().best_so_far(lambda: result)
        return replace(result, hint=lopsided_hint(problem, criterion, eps, control))
    return result


def _survey(
    blank: Analysis, system: "System", criterion: str, eps: Fraction | None, list_mu: bool, control: "Control"
) -> Analysis:
    """Try the criteria in turn, and fill in `blank`. Once one holds, a stopped command has a result to keep."""
    from certlll_solvers import analysis

    outcomes: list[Outcome] = []

    def decision() -> Analysis:
        known = replace(blank, criteria=tuple(map(_row, outcomes)))
        witnesses = [outcome.witness for outcome in outcomes if outcome.witness]
        if not witnesses:
            return _unmet(known, system, outcomes[-1])
        best = max(witnesses, key=lambda witness: witness.q.eps)
        return _holding(known, system, best, list_mu, control)

    for outcome in analysis.survey(criterion, system.dependencies, system.probabilities, eps, control):
        if outcome.refutation and system.probabilities.bounded:  # it refutes only the bounds
            exact = system.exactly(control)
            if exact is not None:
                return _survey(blank, exact, criterion, eps, list_mu, control)
            outcome = analysis.Outcome(outcome.criterion, skipped=_ONLY_BOUNDS)
        is_first_witness = outcome.witness and not any(earlier.witness for earlier in outcomes)
        outcomes.append(outcome)
        if is_first_witness:
            feedback.listener().best_so_far(decision)
    return decision()


def _holding(
    known: Analysis, system: "System", witness: "Witness", list_mu: bool, control: "Control"
) -> Analysis:
    """The result if a criterion holds."""
    from certlll_solvers.counting import chance_of_avoiding

    chance = chance_of_avoiding(witness, system.dependencies, control)
    log2_solutions = None if system.uniform_sizes is None else chance.log2_solutions(system.uniform_sizes)
    if system.model and system.model.costs:
        from certlll_solvers.solving import with_cost

        witness = with_cost(system.model, witness, control)
    if list_mu:
        events = system.dependencies.events
        names = map(system.event_name, range(events))
        each_mu = tuple(zip(names, witness.each_mu(), strict=True))
        all_exact = len(witness.exact) == events and not system.probabilities.bounded
        known = replace(known, mu=each_mu, mu_exact=all_exact)
    return replace(
        known,
        status="holds",
        criterion=cast(Criterion, witness.criterion),
        eps=witness.q.eps,
        mu_bound=witness.bounds["mu"],
        resamplings_bound=witness.bounds["resamplings"],
        work_bound=witness.bounds["work"],
        expected_cost_bound=witness.cost,
        log2_probability=chance.log2,
        log2_solutions=log2_solutions,
        certificate=system.certificate(criterion_claim(witness) | probability_keys(chance, log2_solutions)),
    )


def _unmet(known: Analysis, system: "System", last: "Outcome") -> Analysis:
    """The result if no criterion holds. Only the last one tried, Shearer's, can have been refuted."""
    from certlll_solvers.analysis import heaviest, loads

    on_events, on_variables = loads(system.dependencies, system.probabilities)
    events = tuple((system.event_name(event), load) for event, load in heaviest(on_events))
    known = replace(known, overloaded_events=events)
    if system.variable_name:
        variables = tuple((system.variable_name(variable), load) for variable, load in heaviest(on_variables))
        known = replace(known, overloaded_variables=variables)
    refutation = last.refutation
    if not refutation:
        return known
    return replace(
        known,
        status="fails",
        criterion="shearer",
        eps=refutation.q.eps,
        refuting_events=tuple(map(system.event_name, sorted(refutation.events))),
        certificate=system.certificate(refutation_claim(refutation)),
    )


def _status(*, holds: bool, fails: bool) -> Status:
    if holds:
        return "holds"
    return "fails" if fails else "undecided"


def _row(outcome: "Outcome") -> CriterionResult:
    return CriterionResult(
        criterion=cast(Criterion, outcome.criterion),
        status=_status(holds=bool(outcome.witness), fails=bool(outcome.refutation)),
        eps=outcome.witness.q.eps if outcome.witness else None,
        margin=outcome.margin,
        note=outcome.skipped,
        caveat=outcome.caveat,
    )


def _own_scale(given: Input, demands: Demands) -> Fraction | None:
    """Where the input's own probabilities lie on the scale of a threshold. A bare graph has none."""
    if given.format in GRAPH_FORMATS and not demands.probabilities:
        return demands.p
    return Fraction(1)


def _bracket(
    blank: Analysis,
    system: "System",
    criterion: str,
    eps: Fraction,
    own_scale: Fraction | None,
    control: "Control",
) -> Analysis:
    """Bracket the threshold, and fill in `blank`. The status says on which side `own_scale` lies."""
    from certlll_solvers.shearer.decision import bracket

    if not any(system.probabilities.levels):
        raise InputError("there is no threshold, because no event has a positive probability.")
    lower, upper = bracket(criterion, system.dependencies, system.probabilities, eps, control)
    if lower is None:
        return blank
    holds = own_scale is None or own_scale <= lower.q.scale
    fails = own_scale is not None and own_scale >= upper.q.scale
    return replace(
        blank,
        status=_status(holds=holds, fails=fails),
        criterion="shearer" if fails else cast(Criterion, lower.criterion),
        eps=eps,
        p_lower=lower.q.scale,
        p_upper=upper.q.scale,
        refuting_events=tuple(map(system.event_name, sorted(upper.events))),
        certificate=system.certificate(threshold_claim(lower, upper)),
    )
