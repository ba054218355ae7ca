"""Running the local lemma inside an application, with computed parameters in place of "sufficiently large"."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from .. import solving
from ..analysis import criteria, first_witness
from ..control import Control, Inapplicable, OutOfTime
from ..model import Model
from ..probabilities import Inflated
from ..stages import Stage
from .partition import Partitioned

FORCING = ("wdag", "parallel")
"""The methods that force a solution by a potential, and so need all bad events listed."""
MOST_WDAGS = 1_000_000
"""Smaller than the budget of `solve`, because an application may build many families."""


@dataclass
class Route:
    """A method, and a record of what ran."""

    method: str
    control: Control
    most_wdags: int = MOST_WDAGS
    seed: int = 0
    stages: list[Stage] = field(default_factory=list)
    obstacle: str | None = None
    """Why the method last gave up."""
    fell_back: bool = False
    """Whether the greedy table stood in for the method somewhere."""

    def solve(self, model: Model, delta: Fraction | None = None, criterion: str = "none") -> solving.Result:
        """Run the method, and record why if it gives up. Raises OutOfTime only if no time was left to start."""
        self.control.tick("applying the local lemma")
        request = solving.Request(
            self.method, criterion, seed=self.seed, delta=delta, max_wdags=self.most_wdags
        )
        result = solving.solve(model, request, self.control)
        self.obstacle = result.reason or self.obstacle
        return result

    def values(self, model: Model, delta: Fraction | None = None) -> list[int] | None:
        """A solution by the method, δ-good if a δ is given, or None."""
        solution = self.solve(model, delta).solution
        return None if solution is None else list(solution.tolist())


def require_ratio(graph: Partitioned, ratio: int, route: Route) -> None:
    """Raise Inapplicable unless b >= ratio * Δ."""
    if graph.size < ratio * graph.degree:
        raise Inapplicable(
            f"the method {route.method} needs b >= {ratio}Δ, and here b = {graph.size} and Δ = {graph.degree}."
        )


def least_certified(model_at: Callable[[int], Model], low: int, high: int, control: Control) -> int:
    """The least parameter from `low` on at which a criterion holds. It holds at `high`, and a larger one helps."""
    with suppress(OutOfTime):
        while low < high:
            middle = (low + high) // 2
            model = model_at(middle)
            candidates = criteria("auto", model.dependencies, model.probabilities, control)
            if first_witness(candidates, Inflated(model.probabilities)):
                high = middle
            else:
                low = middle + 1
    return high
