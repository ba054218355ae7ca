"""From an instance to a solution, with a criterion where one holds and a budget where none does."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from .analysis import criteria, first_witness
from .arrays import Ints
from .control import Control, OutOfTime, OverBudget
from .criteria.base import Witness
from .dependency import Dependencies
from .infeasibility import certain_event, covering_events
from .model import Model
from .moser_tardos import Budget, Execution, ample_resamplings, cost_of, run_greedy, run_on_table, run_seeded
from .probabilities import Inflated
from .stages import Stage
from .sum_bounds import exactly, within_reach
from .wdags import expectations, potential
from .wdags.cost import CostBound, CostBounds
from .wdags.family import MOST_WDAGS
from .wdags.owners import Owners, expected_cost_above
from .wdags.potential import Potential, Prices

DEFAULT_DELTA = Fraction(1, 2)
CRITERION_SHARE = 0.5
"""The part of the time for finding a criterion. The solution matters more, so the rest is kept for it."""
_MARKOV_FACTOR = 100
"""A random table needs more than this multiple of the expected resamplings with probability below 1/100."""
_SPARE_WORK = 1e9
"""Some seconds: how long to try a small instance for which no criterion holds."""
_WORK_PER_OCCURRENCE = 100
"""A large instance for which no criterion holds gets the work of about this many passes over it."""
_SEEDS_PER_SUCCESS = 10
"""With this multiple of the seeds that one δ-good run is expected to take, all fail with probability below e^-10."""
_MOST_SEEDS = 1000
_SEED_STRIDE = 2**32
"""Keeps the further seeds of one run apart from the seeds that a user is likely to try next."""
_COST_FACTORS = (2, 16, 128)
"""How much the cost counts in further greedy runs, as multiples of the expected number of bad events."""


@dataclass(frozen=True)
class Request:
    """What to solve with."""

    method: str
    """`deterministic`, `random`, `wdag` or `parallel`."""
    criterion: str = "auto"
    """The name of a criterion; `auto` for the cheapest that holds; or `none`, which skips the search for one."""
    eps: Fraction | None = None
    """The slack at which the criterion must hold. None asks for as much as is quickly found."""
    seed: int = 0
    max_resamplings: int | None = None
    delta: Fraction | None = None
    """If given, a solution counts only once it is shown δ-good."""
    max_wdags: int | None = None
    lopsided: Dependencies | None = None
    """If given, the criterion is sought for these dependencies, and not for shared variables."""


@dataclass(frozen=True)
class Forced:
    """A table whose potential is below 1."""

    potential: Potential
    table: Ints
    compatible: list[list[int]]
    """The wdags of the family that are compatible with the table."""

    @classmethod
    def of(cls, model: Model, potential: Potential, table: Ints) -> "Forced":
        true_terms = expectations.true_terms(model, potential, table)
        true_wdags = true_terms[true_terms < len(potential.wdags)]
        return cls(potential, table, sorted(potential.wdags[wdag].tolist() for wdag in true_wdags))


@dataclass(frozen=True)
class Result:
    """A solution, a proof that there is none, or the reason for having neither."""

    method: str
    """The method that gave this result, which may be the fallback of the one asked for."""
    witness: Witness | None = None
    execution: Execution | None = None
    covering: list[int] | None = None
    """Bad events of which one always occurs."""
    reason: str | None = None
    """Why there is neither a solution nor a proof that none exists."""
    forced: Forced | None = None
    cost: Fraction | None = None
    cost_bound: CostBound | None = None
    """The evidence that the cost is δ-good."""
    consistent: list[list[int]] | None = None
    """The maximal consistent set of the parallel method."""
    stages: Sequence[Stage] = ()

    @property
    def solution(self) -> Ints | None:
        """The values of the variables, if they are all that the request asked for."""
        if self.execution is None or self.reason or self.covering:
            return None
        return self.execution.values


def find_criterion(model: Model, request: Request, control: Control) -> Witness | None:
    """The cheapest criterion that holds, with the slack asked for or else a rough one."""
    with suppress(OutOfTime):
        dependencies = request.lopsided or model.dependencies
        candidates = criteria(request.criterion, dependencies, model.probabilities, control)
        found = first_witness(candidates, Inflated(model.probabilities, request.eps or Fraction(0)))
        if found:
            criterion, witness = found
            if request.eps is None:
                witness = criterion.rough_slack(witness)
            witness = criterion.complete(witness)
            return witness if request.lopsided else with_cost(model, witness, control)
    return None


def with_cost(model: Model, witness: Witness, control: Control) -> Witness:
    """Add the criterion's bound above the sum of c_E μ(E), if there are auxiliary events."""
    if model.costs and model.exact_costs:
        with suppress(OutOfTime, OverBudget):
            related = Owners.of(model, control, implications=not model.probabilities.bounded)
            return replace(witness, cost=expected_cost_above(model, related, witness.mu))
    return witness


def budget_for(model: Model, request: Request, witness: Witness | None) -> Budget:
    """When a run of Moser-Tardos gives up."""
    if request.max_resamplings is not None:
        return Budget(request.max_resamplings)
    resamplings = ample_resamplings(model)
    if witness:
        return Budget(resamplings + int(_MARKOV_FACTOR * witness.bounds["resamplings"]))
    return Budget(resamplings, _SPARE_WORK + _WORK_PER_OCCURRENCE * len(model.flat.variable))


class _Search:
    """Runs a request's method. `best` holds the best result so far, also after a limit has cut it short."""

    def __init__(self, model: Model, request: Request, witness: Witness | None, control: Control) -> None:
        self._model = model
        self._request = request
        self._witness = witness
        self._control = control
        self._prices = Prices(
            request.delta or DEFAULT_DELTA, list(model.costs), list(model.auxiliary_probabilities)
        )
        self._most_wdags = request.max_wdags or MOST_WDAGS
        self.best = Result(request.method)

    @property
    def solved(self) -> bool:
        return self.best.execution is not None and self.best.execution.solved

    @property
    def succeeded(self) -> bool:
        """Whether there is a solution, and it is shown δ-good if that was asked for."""
        unbounded = self.best.cost is not None and self.best.cost_bound is None
        return self.solved and not (unbounded and self._request.delta is not None)

    def run(self) -> None:
        method = self._request.method
        if method == "wdag":
            self._force()
        elif method == "parallel":
            self._force_in_parallel()
        else:
            self._resample()
            is_family_finite = self._witness and not self._request.lopsided
            if method == "deterministic" and is_family_finite and not self.succeeded:
                self._force()

    @cached_property
    def _exact_model(self) -> Model:
        """Wdags need exact probabilities, where the model may have bounds."""
        return exactly(self._model, self._control)

    @cached_property
    def _owners(self) -> Owners:
        return Owners.of(self._exact_model, self._control)

    @cached_property
    def _cost_bounds(self) -> CostBounds:
        """Where sums have only bounds, the empty wdag must do, unless a δ is demanded and they are within reach."""
        model = self._model
        related = Owners.without_auxiliary(model.dependencies, model.probabilities)
        if (self._request.delta is not None or not model.probabilities.bounded) and within_reach(model):
            related = self._owners
        return CostBounds(related, self._prices, self._most_wdags, self._control)

    @cached_property
    def _budget(self) -> Budget:
        return budget_for(self._model, self._request, self._witness)

    def _seeded_runs(self) -> Iterator[Execution]:
        """Runs on ever new seeds. Each is δ-good with probability at least δ/(1+δ)."""
        delta = self._prices.delta
        attempts = min(int(_SEEDS_PER_SUCCESS * (1 + delta) / delta), _MOST_SEEDS)
        for attempt in range(attempts):
            seed = self._request.seed + attempt * _SEED_STRIDE
            yield run_seeded(self._model, seed, self._budget, self._control)

    def _greedy_runs(self) -> Iterator[Execution]:
        """Runs that care more and more for the cost."""
        model = self._model
        weights = self._prices.weights(sum(self._prices.expected, Fraction(0)))
        yield run_greedy(model, weights, self._budget, self._control)
        load = max(1.0, float(model.chances[: model.events].sum()))
        for factor in _COST_FACTORS:
            yield run_greedy(model, weights * (factor * load), self._budget, self._control)

    def _resample(self) -> None:
        """Run Moser-Tardos once, and again only while its solution is not shown δ-good."""
        runs = self._seeded_runs() if self._request.method == "random" else self._greedy_runs()
        for execution in runs:
            if not execution.solved or not self._model.costs:
                if self.best.execution is None:
                    self.best = replace(self.best, execution=execution)
                return
            cost = cost_of(self._model, execution.values)
            if self.best.cost is None or cost < self.best.cost:
                self.best = replace(self.best, execution=execution, cost=cost)
                if not self._model.exact_costs:
                    return
                bound = self._cost_bounds.covering(cost)
                if bound:
                    self.best = replace(self.best, cost_bound=bound)
                    return

    def _potential(self, spare: float, screen: potential.Screen | None = None) -> Potential:
        return potential.build(
            self._owners,
            self._exact_model.scopes,
            self._prices,
            self._most_wdags,
            self._control,
            spare,
            screen,
        )

    def _force(self) -> None:
        """The method `wdag`."""
        model = self._exact_model
        built = self._potential(potential.SPARE)
        forced = Forced.of(model, built, expectations.fix_table(model, built, self._control))
        execution = run_on_table(model, forced.table, Budget(len(forced.compatible)), self._control)
        if not execution.solved:
            raise ArithmeticError("a table of potential below 1 did not lead to a solution")
        self.best = Result("wdag", execution=execution, forced=forced)
        self._add_forced_cost(execution, built)

    def _force_in_parallel(self) -> None:
        """The method `parallel`."""
        from .parallel import method  # only now, since declaring its kernels takes time

        model = self._exact_model
        built = self._potential(method.SPARE, partial(method.screen, model, self._control))
        detail = f"{len(built.wdags):,} wdags"
        stages = [Stage("enumeration", built.thresholds_tried, len(built.wdags.items), detail)]
        forced = Forced.of(model, built, method.choose_table(model, built, stages, self._control))
        chosen, execution = method.simulate(model, forced.table, forced.compatible, stages, self._control)
        self.best = Result("parallel", execution=execution, forced=forced, consistent=chosen, stages=stages)
        self._add_forced_cost(execution, built)

    def _add_forced_cost(self, execution: Execution, built: Potential) -> None:
        """A potential below 1 keeps the cost below what it allows."""
        if self._model.costs:
            cost = cost_of(self._model, execution.values)
            bound = CostBound(built.tau, built.allowed_cost).shortened(cost)
            self.best = replace(self.best, cost=cost, cost_bound=bound)


def solve(model: Model, request: Request, control: Control) -> Result:
    """Look for a criterion, and then run the method. A limit gives a result with a reason, not an exception."""
    certain = certain_event(model)
    if certain:
        return Result(request.method, covering=certain)
    witness = find_criterion(model, request, control.share(CRITERION_SHARE))
    search = _Search(model, request, witness, control)
    obstacle = None
    try:
        search.run()
    except OutOfTime:
        obstacle = "the time limit passed"
    except OverBudget as error:
        obstacle = str(error)
    result = replace(search.best, witness=witness)
    return result if search.succeeded else _explain_failure(model, result, obstacle, control)


def _explain_failure(model: Model, result: Result, obstacle: str | None, control: Control) -> Result:
    """Prove that no solution exists, around the event resampled most often, or else say why none was found."""
    reasons = []
    if result.execution and result.execution.solved:
        reasons.append(f"a solution of cost {result.cost} was found, but not shown to be delta-good")
    elif result.execution:
        log = result.execution.log
        covering = covering_events(model, int(np.bincount(log).argmax())) if len(log) else None
        if covering:
            return Result(result.method, execution=result.execution, covering=covering)
        option = control.spell_option("max_resamplings")
        reasons.append(f"no solution after {len(log):,} resamplings (allow more with {option})")
    if obstacle:
        reasons.append(obstacle)
    return replace(result, reason="; ".join(reasons))
