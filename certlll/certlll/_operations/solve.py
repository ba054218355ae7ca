"""`solve`: find a configuration that avoids every bad event."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Any, Literal, cast

from certlll_checkers.claims.established import counted
from certlll_checkers.errors import InputError
from certlll_checkers.limits import paused_collector
from certlll_checkers.options import option
from certlll_checkers.verdict import Verdict

from .._basics import feedback
from .._basics.arguments import Number, choice, integer, optional_integer, optional_rational, slack
from .._basics.files import PathLike, write_atomically
from .._basics.results import Result
from .._bridge.evidence import solution_claims
from .._bridge.stopping import why_stopped
from .._model.certificate import Certificate, certificate_of
from .._model.choices import CRITERIA, METHODS, Criterion, CriterionChoice, Guarantee, Method
from .._model.conversion import solver_space
from .._model.docstrings import with_shared_arguments
from .._model.domains import Naming
from .._model.events import PREDICATE_ROWS, solver_event
from .._model.input import InputLike, array_shape_of, as_input, fingerprint_and_parameters, for_coloring
from .._model.instance import Instance
from .covering_arrays import ArraySearch, csv_of, refuse_options, search_array
from .stages import Stage, public_stages
from .verify import confirm

if TYPE_CHECKING:
    from certlll_solvers import solving
    from certlll_solvers.control import Control

    from .._bridge.problem import Problem

_MOST_EVENTS_NAMED = 5
"""In the reason why there is no solution, which should fit a line. The certificate has them all."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(Result):
    """What `solve` found. A field that does not apply is None or empty.

    Attributes:
        status: "solved"; "infeasible" if it is proved that there is no solution; or "undecided".
        assignment: A value from 0 for each variable, in their order. `values` has them by name.
        array: For a covering array, its rows. `assignment` then has its cells, row by row.
        method: The method that gave the result: "deterministic" may end as "wdag". With permutations it is
            always "random".
        criterion: A criterion of the lemma that holds, if one was found.
        eps: That criterion's slack: it still holds with each probability p raised to p^(1-eps). On a
            large input it is found only roughly; `analyze` gives the largest.
        lopsided: Whether the criterion was sought for lopsided dependency.
        guarantee: "a-priori" if success was certain before the search began, and "checked-only" if the
            answer can be verified but nothing promised it.
        resamplings: How many times the variables of a bad event were chosen anew.
        colors: For a hypergraph, the number of colors.
        cost: The total weight of the auxiliary events that occur.
        cost_bound: If the solution is certified δ-good, a number between its cost and 1+δ times the lemma's
            bound on the expected cost of a random run.
        delta: The δ of `cost_bound`.
        expected_cost_bound: A bound above the expected cost of a random run. It says nothing of this solution.
        tau: For "a-priori", the weight down to which wdags (see `Wdag`) were enumerated.
        wdags: For "a-priori", how many wdags the search had to account for.
        expectation: For "a-priori", a bound below 1 on the expected potential, which is what promised success.
        stages: Each `Stage` of the method, if it reports any.
        reason: Why the status is not "solved".
        checked: If your own code stands for events, in an `Oracle` or an `EventFamily`: what was checked, and by whom.
        unchecked: In that case, what nobody checked.
        hint: If no criterion was found, an option with which one holds.
        names: The variables' names, or None if they are numbered from 1.
        certificate: The evidence, for `verify`.
        verdict: The checker's `Verdict` on the certificate, if it was asked for.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> solution = certlll.solve(formula)
    >>> solution.status, len(solution.assignment)
    ('solved', 40)
    """

    status: Literal["solved", "infeasible", "undecided"]
    assignment: tuple[int, ...] | None = field(default=None, repr=False)
    array: list[list[int]] | None = field(default=None, repr=False, hash=False)
    method: Method | None = None
    criterion: Criterion | None = None
    eps: Fraction | None = None
    lopsided: bool = False
    guarantee: Guarantee | None = None
    resamplings: int = 0
    colors: int | None = None
    cost: Fraction | None = None
    cost_bound: Fraction | None = None
    delta: Fraction | None = None
    expected_cost_bound: Fraction | None = None
    tau: Fraction | None = None
    wdags: int | None = None
    expectation: Fraction | None = None
    stages: tuple[Stage, ...] = ()
    reason: str | None = None
    checked: str | None = None
    unchecked: str | None = None
    hint: str | None = None
    names: Sequence[str] | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    verdict: Verdict | None = field(default=None, repr=False)
    _naming: Naming = field(default_factory=Naming, repr=False, compare=False)

    @property
    def values(self) -> dict[Any, Any]:
        """The assignment by variable name, with labels where values have them; empty unless solved.

        For a NetworkX graph, or sets from `from_sets`, the keys are your own vertices.
        """
        assignment = self.assignment or ()
        names = self.names or list(map(str, range(1, len(assignment) + 1)))
        return self._naming.values(names, assignment)

    def save_csv(self, path: PathLike) -> None:
        """Write a covering array as CSV: a line for each row, and no heading.

        Args:
            path: The file. It is compressed if its name ends in .gz, .bz2 or .xz.

        Raises:
            InputError: the solution has no `array`, or the file cannot be written.

        >>> import certlll, tempfile
        >>> pairs = certlll.solve(certlll.generate("covering-array", strength=2, columns=5, symbols=2))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     pairs.save_csv(f"{folder}/tests.csv")
        """
        if self.array is None:
            raise InputError("only a covering array that was found can be written as CSV.")
        write_atomically(path, csv_of(self.array))


@with_shared_arguments
def solve(
    input: InputLike,
    *,
    method: Method = "deterministic",
    seed: int = 0,
    delta: Number | None = None,
    colors: int | str | None = None,
    criterion: CriterionChoice = "auto",
    eps: Number | None = None,
    lopsided: bool = False,
    max_resamplings: int | None = None,
    max_wdags: int | None = None,
    verify: bool = False,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Find values on which no bad event occurs, and return a `Solution`.

    It runs the Moser-Tardos algorithm: while a bad event occurs, its variables are chosen anew. The cheapest
    criterion of the lemma that holds is attached, if one does. A covering array from `generate` has a search and a
    criterion of its own, which list no events.

    Args:
        $events
        $method
        delta: A number above 0. With auxiliary events, accept only a solution certified δ-good: it costs at
            most 1+δ times the lemma's bound on the expected cost. By default 1/2 is tried, but not demanded.
        $colors_or_auto
        $criterion
        eps: The slack, from 0 to below 1: the criterion must hold with each probability p raised to p^(1-eps).
        $lopsided
        max_resamplings: The most resamplings before giving up. By default it grows with the input.
        $max_wdags
        verify: Whether to have the checker examine the certificate at once.
        $reading
        $searching

    Raises:
        InputError: the input cannot be read, or an argument does not fit it.
        RuntimeError: the checker rejected the solver's certificate, which is a bug.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> solution = certlll.solve(formula, method="random", seed=1, verify=True)
    >>> solution.status, solution.verdict.status
    ('solved', 'verified')
    """
    choice("method", method, METHODS)
    choice("criterion", criterion, CRITERIA)
    max_resamplings = optional_integer("max_resamplings", max_resamplings, 0)
    max_wdags = optional_integer("max_wdags", max_wdags, 1)
    eps = slack(eps)
    seed = integer("seed", seed)
    delta = optional_rational("delta", delta)
    if delta is not None and delta <= 0:
        raise InputError("delta must be above 0.")
    if isinstance(input, Instance) and input._families:
        unfit = {"delta": delta, "colors": colors, "eps": eps, "lopsided": lopsided or None}
        unfit["criterion"] = None if criterion == "auto" else criterion
        for name, value in unfit.items():
            if value is not None:
                raise InputError(f"{option(name)} does not apply to an instance with an EventFamily.")
        return _with_families(
            input, method, seed, max_resamplings, feedback.start_search(time_limit, threads)
        )
    if isinstance(input, Instance) and input._oracles:
        if lopsided:
            raise InputError(f"{option('lopsided')} does not apply to an instance with an Oracle.")
        control = feedback.start_search(time_limit, threads)
        solution = _with_oracles(input, method, max_wdags, control)
        return _confirmed(solution, input) if verify else solution
    with paused_collector():  # reading an input and loading Numba make many objects, and little garbage
        given = as_input(input, format, lenient, header)
        shape = array_shape_of(given)
        if shape is not None:
            others = {"delta": delta, "colors": colors, "eps": eps, "lopsided": lopsided or None}
            refuse_options(method, criterion, others | {"max_wdags": max_wdags})
            control = feedback.start_search(time_limit, threads)
            search = search_array(shape, seed if method == "random" else None, max_resamplings, control)
            solution = _of_array(search, method)
            return _confirmed(solution, given) if verify else solution
        if colors is not None:
            given = for_coloring(given)
        control = feedback.start_search(time_limit, threads)
        from certlll_solvers import solving

        from .._bridge.lopsided import lopsided_dependencies, lopsided_hint
        from .._bridge.problem import prepare

        problem = prepare(given, colors, criterion, eps, control)
    request = solving.Request(method, criterion, eps, seed, max_resamplings, delta, max_wdags)
    if lopsided:
        request = replace(request, lopsided=lopsided_dependencies(problem))
    result = _search(problem, request, control)
    solution = _solution(problem, result, delta or solving.DEFAULT_DELTA, lopsided=bool(lopsided))
    solution = replace(solution, _naming=given._naming)
    if verify:
        solution = _confirmed(solution, given)
    if lopsided or result.witness or result.covering:
        return solution
    feedback.listener().best_so_far(lambda: solution)
    return replace(solution, hint=lopsided_hint(problem, criterion, eps, control))


def _search(problem: "Problem", request: "solving.Request", control: "Control") -> "solving.Result":
    """Permutations are resampled by random swaps, which also stand in for the method "deterministic"."""
    from certlll_solvers import solving
    from certlll_solvers.permuted import PermutedModel

    if not isinstance(problem.model, PermutedModel):
        return solving.solve(problem.model, request, control)
    if request.method not in ("deterministic", "random"):
        raise InputError(
            f"the method {request.method} does not cover permutations. Use {option('method', 'random')}."
        )
    if request.delta is not None:
        raise InputError(f"{option('delta')} does not cover permutations.")
    from certlll_solvers import swapping

    return swapping.solve(problem.model, request, control)


def _confirmed(solution: Solution, input: InputLike) -> Solution:
    """Add the checker's verdict on the certificate, if there is one."""
    if not solution.certificate:
        return solution
    unconfirmed = Verdict("undecided", reason="a limit stopped the check")
    feedback.listener().best_so_far(lambda: replace(solution, verdict=unconfirmed))
    return replace(solution, verdict=confirm(input, solution.certificate))


def _solution(problem: "Problem", result: "solving.Result", delta: Fraction, *, lopsided: bool) -> Solution:
    """The solvers' result as the public one, with its certificate."""
    witness = result.witness
    execution = result.execution
    known = Solution(
        status="undecided",
        method=cast(Method, result.method),
        criterion=cast(Criterion, witness.criterion) if witness else None,
        eps=witness.q.eps if witness else None,
        lopsided=lopsided,
        expected_cost_bound=witness.cost if witness else None,
        resamplings=len(execution.log) if execution else 0,
        colors=problem.parameters.get("colors"),
        reason=result.reason,
        names=problem.names,
    )
    if result.covering:
        return _infeasible(known, problem, result.covering)
    if result.reason or not execution:
        return known
    potential = result.forced.potential if result.forced else None
    return replace(
        known,
        status="solved",
        assignment=tuple(execution.values.tolist()),
        guarantee="a-priori" if potential else "checked-only",
        cost=result.cost,
        cost_bound=result.cost_bound.bound if result.cost_bound else None,
        delta=delta if result.cost_bound else None,
        tau=potential.tau if potential else None,
        wdags=len(potential.wdags) if potential else None,
        stages=public_stages(result.stages),
        expectation=potential.expectation if potential else None,
        certificate=problem.certificate(
            solution_claims(problem.model, result, execution, delta, lopsided=lopsided)
        ),
    )


def _of_array(search: ArraySearch, method: Method) -> Solution:
    known = Solution(status="undecided", method=method, criterion=search.criterion, reason=search.reason)
    if search.array is None:
        return known
    return replace(
        known,
        status="solved",
        assignment=tuple(cell for row in search.array for cell in row),
        array=search.array,
        guarantee="checked-only",
        resamplings=search.repairs,
        certificate=search.certificate,
    )


def _infeasible(known: Solution, problem: "Problem", covering: Sequence[int]) -> Solution:
    """The result if, on every assignment, one of the events in `covering` occurs."""
    names = [problem.event_name(event) for event in covering[:_MOST_EVENTS_NAMED]]
    if len(covering) > _MOST_EVENTS_NAMED:
        names.append("...")
    return replace(
        known,
        status="infeasible",
        reason=f"no assignment avoids {', '.join(names)}",
        certificate=problem.certificate([{"kind": "infeasible", "events": covering}]),
    )


def _with_oracles(instance: Instance, method: Method, max_wdags: int | None, control: "Control") -> Solution:
    """Solve an instance that has `Oracle` events. There is a certificate only if all can be tabulated."""
    from certlll_solvers.control import OutOfTime, OverBudget

    from .._bridge.oracles import solve_with_oracles

    if method not in ("deterministic", "wdag") or instance._auxiliary:
        raise InputError("an instance with an Oracle needs the method wdag, and no auxiliary events.")
    if instance._variables.first:
        raise InputError("an Oracle needs the method wdag, which does not cover permutations.")
    try:
        assignment, resamplings = solve_with_oracles(instance, max_wdags, control)
    except (OutOfTime, OverBudget) as error:
        return Solution(status="undecided", method="wdag", reason=why_stopped(error))
    certificate = None
    if all(
        prod(map(instance._domains.size, oracle.variables)) <= PREDICATE_ROWS
        for oracle, _ in instance._oracles
    ):
        claim = {"kind": "solution", "assignment": assignment}
        certificate = certificate_of(*fingerprint_and_parameters(as_input(instance)), [claim])
    return Solution(
        status="solved",
        method="wdag",
        assignment=tuple(assignment),
        guarantee="checked-only",
        resamplings=resamplings,
        checked="each oracle's own `occurs` is false on the solution, and no other bad event occurs",
        unchecked="that the oracles' code is right" + ("" if certificate else "; there is no certificate"),
        names=list(instance._variables.index),
        certificate=certificate,
        _naming=Naming(labels=dict(instance._domains.labels)),
    )


def _with_families(
    instance: Instance, method: Method, seed: int, max_resamplings: int | None, control: "Control"
) -> Solution:
    """Solve an instance that has an `EventFamily`. The checker sees the rest of it, and no certificate is given out."""
    from certlll_solvers.control import OutOfTime, OverBudget
    from certlll_solvers.unlisted import Search, listed_finder

    from .._bridge.event_families import finder_of

    if method not in ("deterministic", "random") or instance._auxiliary or instance._oracles:
        raise InputError("an EventFamily needs the method random, and no Oracle or auxiliary events.")
    space = solver_space(instance._variables.space)
    events = list(map(solver_event, instance._checked_events()))
    finders = [finder_of(family, instance._domains) for family, _ in instance._families]
    search = Search(space, instance._variables.first, seed)
    try:
        search.run([listed_finder(space, events), *finders], max_resamplings, control)
    except (OutOfTime, OverBudget) as error:
        reason = why_stopped(error)
        return Solution(status="undecided", method="random", resamplings=search.resamplings, reason=reason)
    listed = as_input(instance._listed_part())
    claim = {"kind": "solution", "assignment": search.values}
    verdict = confirm(listed, certificate_of(*fingerprint_and_parameters(listed), [claim]))
    if not verdict:
        return Solution(
            status="undecided", method="random", resamplings=search.resamplings, reason=verdict.reason
        )
    families = ", ".join(name or type(family).__name__ for family, name in instance._families)
    return Solution(
        status="solved",
        method="random",
        assignment=tuple(search.values),
        guarantee="checked-only",
        resamplings=search.resamplings,
        checked=(
            f"the checker confirmed that the values are possible and avoid the {counted(len(events), 'listed event')}; "
            f"your own code ({families}), asked about all variables, found no bad event"
        ),
        unchecked="that your code finds every bad event, and whether the local lemma applies; there is no certificate",
        names=list(instance._variables.index),
        _naming=listed._naming,
    )
