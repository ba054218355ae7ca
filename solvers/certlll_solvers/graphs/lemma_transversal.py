"""The paper's local-lemma route to a weighted independent transversal, for b >= 4Δ and weights of at least 0.

Near b = 4Δ the lemma has almost no slack, so the family of wdags fits a budget only on small or sparse graphs.
Where it does not, the greedy table runs on the same events, and the route records that.
"""

from fractions import Fraction

import numpy as np

from ..control import Inapplicable
from ..events import Table, Variable
from ..model import Model, from_events
from ..moser_tardos import Budget, ample_resamplings, run_greedy
from ..stages import Stage
from .lemma import Route, require_ratio
from .partition import Partitioned, Weights, weight_of
from .shrinking import reduce_degree
from .transversal import Outcome

LOSS = Fraction(1, 4)
"""The paper's λ."""
_RATIO = 4
"""The route needs b to be at least this multiple of Δ."""
_MOST_PAIRS = 3_000_000
"""With more adjacent pairs of edges no family fits a budget, so the events are not even built."""
_HEAVY_FACTOR = 16
"""How much the largest shortfall counts against a bad event in the last greedy run."""


def _model(graph: Partitioned, auxiliary: list[tuple[Table, Fraction]]) -> Model:
    """Each block picks the place of a vertex, and each edge is a bad event."""
    place = {vertex: index for block in graph.blocks for index, vertex in enumerate(block)}
    block_of = graph.block_of
    edges = [
        Table((block_of[vertex], block_of[other]), ((place[vertex], place[other]),))
        for vertex, neighbors in graph.adjacent.items()
        for other in neighbors
        if block_of[vertex] < block_of[other]
    ]
    return from_events([Variable.uniform(graph.size)] * len(graph.blocks), edges, auxiliary)


def _picked(graph: Partitioned, places: list[int]) -> list[int]:
    return [block[place] for block, place in zip(graph.blocks, places, strict=True)]


def _missed(graph: Partitioned, weights: Weights) -> list[tuple[Table, Fraction]]:
    """For each vertex of some weight, the event that its block picks another, with that weight as its cost."""
    size = graph.size
    return [
        (Table((index,), tuple((other,) for other in range(size) if other != place)), weights[vertex])
        for index, block in enumerate(graph.blocks)
        for place, vertex in enumerate(block)
        if weights[vertex] and size > 1
    ]


def _shortfalls(graph: Partitioned, weights: Weights) -> list[tuple[Table, Fraction]]:
    """For each vertex, the event that it is picked, at the cost of what it lacks of its block's heaviest."""
    shortfalls = []
    for index, block in enumerate(graph.blocks):
        top = max(weights[vertex] for vertex in block)
        for place, vertex in enumerate(block):
            if weights[vertex] < top:
                shortfalls.append((Table((index,), ((place,),)), top - weights[vertex]))
    return shortfalls


def by_method(graph: Partitioned, weights: Weights | None, route: Route) -> list[int] | None:
    """Proposition 7.4: a transversal of weight at least (1-λ) w(V) / (2b-1). The blocks have equal sizes."""
    edges_by_block = [sum(len(graph.adjacent[vertex]) for vertex in block) for block in graph.blocks]
    if sum(edges**2 for edges in edges_by_block) > _MOST_PAIRS:
        route.obstacle = "the edges have too many neighbors for a family of wdags"
        return None
    missed = _missed(graph, weights) if weights else []
    delta = LOSS / (2 * graph.size - 2) if missed else None
    places = route.values(_model(graph, missed), delta)
    return None if places is None else _picked(graph, places)


def by_greedy_table(graph: Partitioned, weights: Weights | None, route: Route) -> list[int] | None:
    """The heaviest transversal of a few greedy runs. Weight counts more in each, until it is at least average."""
    weights = weights or [Fraction(0)] * len(graph.all_edges)
    model = _model(graph, _shortfalls(graph, weights))
    route.fell_back = True
    largest_cost = max(model.costs, default=Fraction(1))
    found = []
    for factor in (1 / graph.size, 1, _HEAVY_FACTOR):
        costs = np.array([factor * float(cost / largest_cost) for cost in model.costs], np.float64)
        run = run_greedy(model, costs, Budget(ample_resamplings(model)), route.control)
        if run.solved:
            picked = _picked(graph, run.values.tolist())
            weight = weight_of(picked, weights)
            found.append((weight, picked))
            if weight >= graph.average(weights):
                break
    if not found:
        return None
    _, heaviest = max(found)
    return heaviest


def _by_method_or_smaller(
    graph: Partitioned, weights: Weights | None, route: Route
) -> tuple[Partitioned, list[int] | None]:
    """Reduce the degree for as long as the method fails. Returns the last graph, and its transversal if any."""
    while True:
        found = by_method(graph, weights, route)
        if found is not None:
            return graph, found
        obstacle = route.obstacle
        reduced = reduce_degree(graph, weights, _RATIO, route)
        route.obstacle = obstacle  # the caller asked for a transversal, so that failure is the one to report
        if reduced is None:
            return graph, None
        graph = reduced


def find(graph: Partitioned, weights: Weights | None, route: Route) -> Outcome:
    """A transversal by the method, or else by the greedy table. Raises Inapplicable if b < 4Δ or a weight is < 0."""
    require_ratio(graph, _RATIO, route)
    if weights and min(weights) < 0:
        raise Inapplicable(f"the method {route.method} needs weights of at least 0.")
    even = graph.heaviest(graph.size, weights)
    direct_share = (1 - LOSS) * Fraction(even.size, max(1, 2 * even.size - 1))

    def accepted(vertices: list[int] | None, within: Partitioned, table: str) -> Outcome | None:
        """The outcome, if the transversal has the share of the weight that the paper promises on its graph."""
        share = direct_share if within is even else Fraction(1, 2) - LOSS
        if vertices is None or (weights and weight_of(vertices, weights) < share * graph.average(weights)):
            return None
        edges = sum(map(len, within.adjacent.values())) // 2
        detail = f"b = {within.size}, Δ = {within.degree}; {table}"
        route.stages.append(Stage("transversal by the lemma", 1, edges, detail))
        return Outcome(vertices, share if weights else None, stages=route.stages)

    smallest, found = _by_method_or_smaller(even, weights, route)
    outcome = accepted(found, smallest, f"method {route.method}")
    if outcome is None and smallest is not even:
        outcome = accepted(by_greedy_table(smallest, weights, route), smallest, "greedy table")
    if outcome is None:
        outcome = accepted(by_greedy_table(even, weights, route), even, "greedy table")
    return outcome or Outcome(stages=route.stages)
