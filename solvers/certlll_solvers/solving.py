"""From an instance to a solution, with a criterion where one holds and a budget where none does."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .analysis import criteria, first_witness
from .control import Control, OutOfTime
from .criteria.base import Witness
from .infeasibility import certain_event, covering_events
from .model import Model
from .moser_tardos import Budget, Execution, run_greedy, run_seeded
from .probabilities import Inflated


@dataclass(frozen=True)
class Request:
    method: str
    criterion: str = "auto"
    eps: Fraction | None = None
    seed: int = 0
    max_resamplings: int | None = None


@dataclass(frozen=True)
class Result:
    witness: Witness | None = None
    execution: Execution | None = None
    covering: list[int] | None = None
    """Bad events of which one always occurs."""
    reason: str | None = None
    """Why there is neither a solution nor a proof that none exists."""


def find_criterion(model: Model, request: Request, control: Control) -> Witness | None:
    """The cheapest criterion that holds, with the slack asked for or else the largest."""
    with suppress(OutOfTime):
        candidates = criteria(request.criterion, model.dependencies, model.probabilities, control)
        if found := first_witness(candidates, Inflated(model.probabilities, request.eps or Fraction(0))):
            criterion, witness = found
            return criterion.complete(criterion.largest_slack(witness) if request.eps is None else witness)
    return None


def _budget(model: Model, request: Request, witness: Witness | None) -> Budget:
    if request.max_resamplings is not None:
        return Budget(request.max_resamplings)
    resamplings = 200_000 + 10 * model.events
    if witness:  # by Markov's inequality, a random table exceeds this with probability below 1/100
        return Budget(resamplings + int(100 * witness.bounds["resamplings"]))
    return Budget(resamplings, 1e9 + 100 * len(model.flat.variable))


def solve(model: Model, request: Request, control: Control) -> Result:
    if certain := certain_event(model):
        return Result(covering=certain)
    witness = find_criterion(model, request, control.share(0.5))
    budget = _budget(model, request, witness)
    try:
        if request.method == "random":
            execution = run_seeded(model, request.seed, budget, control)
        else:
            execution = run_greedy(model, budget, control)
    except OutOfTime:
        return Result(witness, reason="the time limit passed")
    if execution.solved:
        return Result(witness, execution)
    if len(execution.log) and (covering := covering_events(model, int(np.bincount(execution.log).argmax()))):
        return Result(None, execution, covering)
    reason = f"no solution after {len(execution.log):,} resamplings. Allow more with --max-resamplings"
    return Result(witness, execution, reason=reason)
