"""From an instance to a solution, with a criterion where one holds and a budget where none does."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from .analysis import criteria, first_witness
from .arrays import Ints, Ragged
from .control import Control, OutOfTime, OverBudget
from .criteria.base import Witness
from .infeasibility import certain_event, covering_events
from .model import Model
from .moser_tardos import Budget, Execution, cost_of, run_greedy, run_on_table, run_seeded
from .probabilities import Inflated
from .stages import Stage
from .wdags import expectations, potential
from .wdags.cost import CostBound, CostBounds
from .wdags.family import MOST_WDAGS
from .wdags.owners import Owners, expected_cost_above
from .wdags.potential import Potential, Prices

DEFAULT_DELTA = Fraction(1, 2)


@dataclass(frozen=True)
class Request:
    method: str
    criterion: str = "auto"
    """`none` skips the search for one."""
    eps: Fraction | None = None
    seed: int = 0
    max_resamplings: int | None = None
    delta: Fraction | None = None
    """If given, a solution counts only once it is shown δ-good."""
    max_wdags: int | None = None


@dataclass(frozen=True)
class Forced:
    """A table whose potential is below 1."""

    potential: Potential
    table: Ints
    compatible: list[list[int]]

    @classmethod
    def of(cls, model: Model, potential: Potential, table: Ints) -> "Forced":
        true = expectations.true_terms(model, potential, table)
        return cls(
            potential, table, sorted(potential.wdags[k].tolist() for k in true[true < len(potential.wdags)])
        )


@dataclass(frozen=True)
class Result:
    method: str
    """The one that gave this result."""
    witness: Witness | None = None
    execution: Execution | None = None
    covering: list[int] | None = None
    """Bad events of which one always occurs."""
    reason: str | None = None
    """Why there is neither a solution nor a proof that none exists."""
    forced: Forced | None = None
    cost: Fraction | None = None
    cost_bound: CostBound | None = None
    consistent: list[list[int]] | None = None
    """The maximal consistent set of the parallel method."""
    stages: Sequence[Stage] = ()


def find_criterion(model: Model, request: Request, control: Control) -> Witness | None:
    """The cheapest criterion that holds, with the slack asked for or else the largest."""
    with suppress(OutOfTime):
        candidates = criteria(request.criterion, model.dependencies, model.probabilities, control)
        if found := first_witness(candidates, Inflated(model.probabilities, request.eps or Fraction(0))):
            criterion, witness = found
            witness = criterion.complete(criterion.largest_slack(witness) if request.eps is None else witness)
            return with_cost(model, witness, control)
    return None


def with_cost(model: Model, witness: Witness, control: Control) -> Witness:
    """Add the criterion's bound above the sum of c_E μ(E), if there are auxiliary events."""
    if model.costs:
        with suppress(OutOfTime, OverBudget):
            return replace(witness, cost=expected_cost_above(model, Owners.of(model, control), witness.mu))
    return witness


class _Search:
    def __init__(self, model: Model, request: Request, witness: Witness | None, control: Control) -> None:
        self.model, self.request, self.witness, self.control = model, request, witness, control
        self.prices = Prices(
            request.delta or DEFAULT_DELTA, list(model.costs), list(model.auxiliary_probabilities)
        )
        self.most = request.max_wdags or MOST_WDAGS
        self.best = Result(request.method)

    @cached_property
    def related(self) -> Owners:
        return Owners.of(self.model, self.control)

    @cached_property
    def budget(self) -> Budget:
        if self.request.max_resamplings is not None:
            return Budget(self.request.max_resamplings)
        resamplings = 200_000 + 10 * self.model.events
        if self.witness:  # by Markov's inequality, a random table exceeds this with probability below 1/100
            return Budget(resamplings + int(100 * self.witness.bounds["resamplings"]))
        return Budget(resamplings, 1e9 + 100 * len(self.model.flat.variable))

    def _runs(self) -> Iterator[Execution]:
        """The first is the only one, unless a solution costs too much."""
        model, delta = self.model, self.prices.delta
        if self.request.method == "random":  # each is δ-good with probability at least δ/(1+δ)
            for attempt in range(int(min(10 * (1 + delta) / delta, Fraction(1000)))):
                yield run_seeded(model, self.request.seed + attempt * 2**32, self.budget, self.control)
            return
        weights = self.prices.weights(sum(self.prices.expected, Fraction(0)))
        load = max(1.0, float(model.chances[: model.events].sum()))
        for factor in (1.0, 2 * load, 16 * load, 128 * load):  # care more and more for the cost
            yield run_greedy(model, weights * factor, self.budget, self.control)

    def resample(self) -> None:
        bounds = None
        for execution in self._runs():
            if not execution.solved or not self.model.costs:
                self.best = self.best if self.best.execution else replace(self.best, execution=execution)
                return
            cost = cost_of(self.model, execution.values)
            if self.best.cost is None or cost < self.best.cost:
                self.best = replace(self.best, execution=execution, cost=cost)
                bounds = bounds or CostBounds(self.related, self.prices, self.most, self.control)
                if bound := bounds.covering(cost):
                    self.best = replace(self.best, cost_bound=bound)
                    return

    def _potential(self, *spare: float) -> Potential:
        scopes = Ragged(self.model.flat.start, self.model.flat.variable)
        return potential.build(self.related, scopes, self.prices, self.most, self.control, *spare)

    def force(self) -> None:
        model, built = self.model, self._potential()
        forced = Forced.of(model, built, expectations.fix_table(model, built, self.control))
        execution = run_on_table(model, forced.table, Budget(len(forced.compatible)), self.control)
        if not execution.solved:
            raise ArithmeticError("a table of potential below 1 did not lead to a solution")
        self._accept(Result("wdag", execution=execution, forced=forced), execution, built)

    def force_in_parallel(self) -> None:
        from .parallel import method

        model, built = self.model, self._potential(method.SPARE)
        stages = [
            Stage(
                "enumeration", built.thresholds_tried, len(built.wdags.items), f"{len(built.wdags):,} wdags"
            )
        ]
        forced = Forced.of(model, built, method.choose_table(model, built, stages, self.control))
        chosen, execution = method.simulate(model, forced.table, forced.compatible, stages, self.control)
        self._accept(
            Result("parallel", execution=execution, forced=forced, consistent=chosen, stages=stages),
            execution,
            built,
        )

    def _accept(self, result: Result, execution: Execution, built: Potential) -> None:
        model, self.best = self.model, result
        if model.costs:
            cost = cost_of(model, execution.values)
            self.best = replace(
                self.best, cost=cost, cost_bound=CostBound(built.tau, built.allowed_cost).shortened(cost)
            )

    @property
    def solved(self) -> bool:
        return self.best.execution is not None and self.best.execution.solved

    @property
    def too_costly(self) -> bool:
        return self.best.cost is not None and self.best.cost_bound is None and self.request.delta is not None


def solve(model: Model, request: Request, control: Control) -> Result:
    if certain := certain_event(model):
        return Result(request.method, covering=certain)
    search = _Search(model, request, find_criterion(model, request, control.share(0.5)), control)
    obstacle = None
    try:
        if request.method == "wdag":
            search.force()
        elif request.method == "parallel":
            search.force_in_parallel()
        else:
            search.resample()
            if (
                request.method == "deterministic"
                and search.witness
                and (not search.solved or search.too_costly)
            ):
                search.force()
    except OutOfTime:
        obstacle = "the time limit passed"
    except OverBudget as error:
        obstacle = str(error)
    result = replace(search.best, witness=search.witness)
    if search.solved and not search.too_costly:
        return result
    reasons = []
    if search.solved:
        reasons.append(f"a solution of cost {result.cost} was found, but not shown to be delta-good")
    elif result.execution:
        log = result.execution.log
        if len(log) and (covering := covering_events(model, int(np.bincount(log).argmax()))):
            return Result(result.method, None, result.execution, covering)
        option = control.spell_option("max_resamplings")
        reasons.append(f"no solution after {len(log):,} resamplings (allow more with {option})")
    return replace(result, reason="; ".join([*reasons, *filter(None, [obstacle])]))
