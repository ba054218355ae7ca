"""`solve`: find a configuration that avoids every bad event."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Literal

from certlll_checkers.errors import InputError
from certlll_checkers.subject import fingerprint
from certlll_checkers.verdict import Verdict

from .._basics import feedback
from .._basics.arguments import Number, choice, integer, rational, slack
from .._basics.results import Result
from .._bridge.evidence import solution_claims
from .._model.certificate import Certificate, certificate_of
from .._model.events import PREDICATE_ROWS
from .._model.input import InputLike, as_input, events_of
from .._model.instance import Instance
from . import verify as _verify
from .analyze import CRITERIA

if TYPE_CHECKING:
    from certlll_solvers import solving
    from certlll_solvers.control import Control

    from .._bridge.problem import Problem

METHODS = ("deterministic", "random", "wdag", "parallel")


@dataclass(frozen=True, repr=False)
class Stage(Result):
    """One stage of a method. Rounds must follow one another; work counts elementary operations, roughly."""

    name: str
    rounds: int
    work: int
    detail: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(Result):
    status: Literal["solved", "infeasible", "undecided"]
    assignment: tuple[int, ...] | None = field(default=None, repr=False)
    """Values from 0, in the order of the variables."""
    method: str | None = None
    """The one that gave the result: `deterministic` may end as `wdag`."""
    criterion: str | None = None
    eps: Fraction | None = None
    guarantee: Literal["a-priori", "checked-only"] | None = None
    resamplings: int = 0
    colors: int | None = None
    cost: Fraction | None = None
    cost_bound: Fraction | None = None
    """If the solution is certified δ-good: a number between its cost and (1+δ) times the sum of c_E μ(E)."""
    delta: Fraction | None = None
    expected_cost_bound: Fraction | None = None
    """The criterion's bound above the sum of c_E μ(E). It says nothing about this solution."""
    tau: Fraction | None = None
    wdags: int | None = None
    expectation: Fraction | None = None
    """For `a-priori`: a bound on the potential's expectation, which is below 1."""
    stages: tuple[Stage, ...] = ()
    reason: str | None = None
    """Why the status is not `solved`."""
    names: Sequence[str] | None = field(default=None, repr=False)
    """The variables' names, or None if they are numbered from 1."""
    certificate: Certificate | None = field(default=None, repr=False)
    verdict: Verdict | None = field(default=None, repr=False)

    @property
    def values(self) -> dict[str, int]:
        """The assignment by variable name; empty unless solved."""
        assignment = self.assignment or ()
        return dict(zip(self.names or map(str, range(1, len(assignment) + 1)), assignment, strict=False))


def solve(
    input: InputLike,
    *,
    method: str = "deterministic",
    seed: int = 0,
    delta: Number | None = None,
    colors: int | str | None = None,
    criterion: str = "auto",
    eps: Number | None = None,
    max_resamplings: int | None = None,
    max_wdags: int | None = None,
    verify: bool = False,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Run the Moser-Tardos algorithm, and attach the cheapest criterion that holds, if one does.

    With `delta`, a solution counts only if it is certified δ-good; without, δ = 1/2 is tried.
    With `verify`, the checker's verdict on the certificate is part of the result.

    Raises:
        InputError: the input cannot be read, or an option does not fit it.
        RuntimeError: the checker rejected the solver's certificate, which is a bug.
    """
    choice("method", method, METHODS)
    choice("criterion", criterion, CRITERIA)
    most = None if max_resamplings is None else integer("max_resamplings", max_resamplings, 0)
    most_wdags = None if max_wdags is None else integer("max_wdags", max_wdags, 1)
    wanted, seed, slope = (
        slack(eps),
        integer("seed", seed),
        None if delta is None else rational("delta", delta),
    )
    if slope is not None and slope <= 0:
        raise InputError("delta must be above 0.")
    if isinstance(input, Instance) and input._oracles:
        control = feedback.start_search(time_limit, threads)
        solution = _with_oracles(input, method, most_wdags, control)
    else:
        input, control = as_input(input, format, lenient, header), feedback.start_search(time_limit, threads)
        from certlll_solvers import solving

        from .._bridge.problem import prepare

        problem = prepare(input, colors, criterion, wanted, control)
        request = solving.Request(method, criterion, wanted, seed, most, slope, most_wdags)
        solution = _solution(
            problem, solving.solve(problem.model, request, control), slope or solving.DEFAULT_DELTA
        )
    if verify and solution.certificate:
        unconfirmed = Verdict("undecided", reason="a limit stopped the check")
        feedback.listener().best_so_far(lambda: replace(solution, verdict=unconfirmed))
        return replace(solution, verdict=_verify.confirm(input, solution.certificate))
    return solution


def _solution(problem: "Problem", result: "solving.Result", delta: Fraction) -> Solution:
    witness, execution = result.witness, result.execution
    known = Solution(
        status="undecided",
        method=result.method,
        criterion=witness.criterion if witness else None,
        eps=witness.q.eps if witness else None,
        expected_cost_bound=witness.cost if witness else None,
        resamplings=len(execution.log) if execution else 0,
        colors=problem.parameters.get("colors"),
        reason=result.reason,
        names=problem.names,
    )
    if result.covering:
        listed = ", ".join(map(problem.event_name, result.covering[:5])) + ", ..." * (
            len(result.covering) > 5
        )
        certificate = problem.certificate([{"kind": "infeasible", "events": result.covering}])
        return replace(
            known, status="infeasible", reason=f"no assignment avoids {listed}", certificate=certificate
        )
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
        stages=tuple(Stage(*astuple(stage)) for stage in result.stages),
        expectation=potential.expectation if potential else None,
        certificate=problem.certificate(solution_claims(problem.model, result, execution, delta)),
    )


def _with_oracles(instance: Instance, method: str, most: int | None, control: "Control") -> Solution:
    from certlll_solvers.control import OutOfTime, OverBudget

    from .._bridge import oracles as _oracles

    if method not in ("deterministic", "wdag") or instance._auxiliary:
        raise InputError("an instance with an Oracle needs the method wdag, and no auxiliary events.")
    try:
        assignment, resamplings = _oracles.solve(instance, most, control)
    except (OutOfTime, OverBudget) as error:
        return Solution(status="undecided", method="wdag", reason=str(error) or "the time limit passed")
    certificate = None
    if all(prod(map(instance._size, oracle.variables)) <= PREDICATE_ROWS for oracle, _ in instance._oracles):
        tabulated = fingerprint(events_of(as_input(instance, None, False), None))
        certificate = certificate_of(tabulated, {}, [{"kind": "solution", "assignment": assignment}])
    return Solution(
        status="solved",
        method="wdag",
        assignment=tuple(assignment),
        guarantee="checked-only",
        resamplings=resamplings,
        names=list(instance._variables.index),
        certificate=certificate,
    )
