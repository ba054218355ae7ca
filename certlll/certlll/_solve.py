"""`solve`: find a configuration that avoids every bad event."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from certlll_checkers.verdict import Verdict

from . import _feedback, _verify
from ._analyze import CRITERIA
from ._arguments import Number, choice, integer, slack
from ._certificate import Certificate
from ._claims import criterion_claim
from ._input import InputLike, as_input

if TYPE_CHECKING:
    from certlll_solvers.solving import Result

    from ._problem import Problem

METHODS = ("deterministic", "random")


@dataclass(frozen=True, kw_only=True)
class Solution:
    status: Literal["solved", "infeasible", "undecided"]
    assignment: tuple[int, ...] | None = field(default=None, repr=False)
    """Values from 0, in the order of the variables."""
    criterion: str | None = None
    eps: Fraction | None = None
    guarantee: Literal["a-priori", "checked-only"] | None = None
    resamplings: int = 0
    colors: int | None = None
    cost: Fraction | None = None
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
    colors: int | str | None = None,
    criterion: str = "auto",
    eps: Number | None = None,
    max_resamplings: int | None = None,
    verify: bool = False,
    format: str | None = None,
    lenient: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Run the Moser-Tardos algorithm, and attach the cheapest criterion that holds, if one does.

    With `verify`, the checker's verdict on the certificate is part of the result.

    Raises:
        InputError: the input cannot be read, or an option does not fit it.
        RuntimeError: the checker rejected the solver's certificate, which is a bug.
    """
    choice("method", method, METHODS)
    choice("criterion", criterion, CRITERIA)
    most = None if max_resamplings is None else integer("max-resamplings", max_resamplings, 0)
    wanted, seed, given = slack(eps), integer("seed", seed), as_input(input, format, lenient)
    control = _feedback.start_search(time_limit, threads)
    from certlll_solvers import solving

    from ._problem import prepare

    problem = prepare(given, colors, criterion, wanted, control)
    result = solving.solve(problem.model, solving.Request(method, criterion, wanted, seed, most), control)
    solution = _solution(problem, result)
    if verify and solution.certificate:
        return replace(solution, verdict=_verify.confirm(given, solution.certificate))
    return solution


def _solution(problem: "Problem", result: "Result") -> Solution:
    witness, execution = result.witness, result.execution
    known = Solution(
        status="undecided",
        criterion=witness.criterion if witness else None,
        eps=witness.q.eps if witness else None,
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
    if not execution or not execution.solved:
        return known
    assignment, instance = tuple(execution.values.tolist()), problem.instance
    table = {"first_row": execution.first_row, "later": execution.later_entries(problem.model)}
    claims: list[dict[str, object]] = [{"kind": "solution", "assignment": assignment}]
    claims += [criterion_claim(witness)] if witness else []
    claims.append({"kind": "execution", "table": table, "log": execution.log})
    return replace(
        known,
        status="solved",
        assignment=assignment,
        guarantee="checked-only",
        cost=instance.cost(assignment) if instance and instance.auxiliary else None,
        certificate=problem.certificate(claims),
    )
