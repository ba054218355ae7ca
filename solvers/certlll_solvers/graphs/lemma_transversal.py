"""The paper's local-lemma route to a weighted independent transversal, for b >= 4Δ and weights of at least 0.

Near b = 4Δ the lemma has almost no slack, so the family of wdags fits a budget only on small or sparse graphs.
Where it does not, the greedy table runs on the same events, and the route records that.
"""

from fractions import Fraction

import numpy as np

from ..control import Inapplicable
from ..events import Table, Variable
from ..model import Model, from_events
from ..moser_tardos import Budget, run_greedy
from ..stages import Stage
from .lemma import Route, require_ratio
from .partition import Partitioned, Weights
from .splitting import reduce_degree
from .transversal import Outcome

LOSS = Fraction(1, 4)
"""The paper's λ."""
_MOST_PAIRS = 3_000_000


def _model(graph: Partitioned, auxiliary: list[tuple[Table, Fraction]]) -> Model:
    """Each block picks a vertex, and each edge is a bad event."""
    place = {vertex: index for block in graph.blocks for index, vertex in enumerate(block)}
    block_of = graph.block_of
    edges = [
        Table((block_of[u], block_of[v]), ((place[u], place[v]),))
        for u, row in graph.adjacent.items()
        for v in row
        if block_of[u] < block_of[v]
    ]
    return from_events([Variable(graph.size, (), graph.size)] * len(graph.blocks), edges, auxiliary)


def _picked(graph: Partitioned, values: list[int] | None) -> list[int] | None:
    return (
        None if values is None else [block[value] for block, value in zip(graph.blocks, values, strict=True)]
    )


def by_method(graph: Partitioned, weights: Weights | None, route: Route) -> list[int] | None:
    """Proposition 7.4: the weight is at least (1-λ) w(V) / (2b-1). The blocks have equal sizes."""
    size = graph.size
    if sum(sum(len(graph.adjacent[v]) for v in block) ** 2 for block in graph.blocks) > _MOST_PAIRS:
        route.obstacle = "the edges have too many neighbors for a family of wdags"
        return None
    missed = [
        (Table((index,), tuple((other,) for other in range(size) if other != place)), weights[vertex])
        for index, block in enumerate(graph.blocks)
        for place, vertex in enumerate(block)
        if weights and weights[vertex] and size > 1
    ]
    return _picked(graph, route.values(_model(graph, missed), LOSS / (2 * size - 2) if missed else None))


def by_greedy_table(graph: Partitioned, weights: Weights | None, route: Route) -> list[int] | None:
    """A pick costs what it falls short of its block's heaviest vertex. That counts more until the weight is average."""
    weight = weights or [Fraction(0)] * len(graph.all_edges)
    shortfalls = []
    for index, block in enumerate(graph.blocks):
        top = max(weight[vertex] for vertex in block)
        shortfalls += [
            (Table((index,), ((k,),)), top - weight[v]) for k, v in enumerate(block) if weight[v] < top
        ]
    model, route.fell_back = _model(graph, shortfalls), True
    largest, found = max(model.costs, default=Fraction(1)), []
    for factor in (1 / graph.size, 1, 16):
        costs = np.array([factor * float(cost / largest) for cost in model.costs], np.float64)
        run = run_greedy(model, costs, Budget(200_000 + 10 * model.events), route.control)
        if run.solved and (picked := _picked(graph, run.values.tolist())):
            found.append((sum(weight[vertex] for vertex in picked), picked))
            if found[-1][0] >= graph.average(weight):
                break
    return max(found)[1] if found else None


def find(graph: Partitioned, weights: Weights | None, route: Route) -> Outcome:
    """Raises Inapplicable if b < 4Δ or a weight is negative."""
    require_ratio(graph, 4, route)
    if weights and min(weights) < 0:
        raise Inapplicable(f"the method {route.method} needs weights of at least 0.")
    even = current = graph.heaviest(graph.size, weights)
    while (found := by_method(current, weights, route)) is None:
        obstacle = route.obstacle
        reduced = reduce_degree(current, weights, 4, route)
        route.obstacle = obstacle
        if reduced is None:
            break
        current = reduced

    def outcome(vertices: list[int] | None, within: Partitioned, table: str) -> Outcome | None:
        share = (
            (1 - LOSS) * Fraction(even.size, max(1, 2 * even.size - 1))
            if within is even
            else Fraction(1, 2) - LOSS
        )
        if vertices is None or (
            weights and sum(weights[v] for v in vertices) < share * graph.average(weights)
        ):
            return None
        edges = sum(map(len, within.adjacent.values())) // 2
        route.stages.append(
            Stage("transversal by the lemma", 1, edges, f"b = {within.size}, Δ = {within.degree}; {table}")
        )
        return Outcome(vertices, share if weights else None, stages=route.stages)

    result = outcome(found, current, f"method {route.method}")
    for chosen in [even] if current is even else [current, even]:
        result = result or outcome(by_greedy_table(chosen, weights, route), chosen, "greedy table")
    return result or Outcome(stages=route.stages)
