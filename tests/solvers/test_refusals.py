"""What the solvers say where a method does not apply, or gives up."""

from fractions import Fraction

import pytest

from certlll_solvers import arrays, generators, solving
from certlll_solvers.control import Control, Inapplicable
from certlll_solvers.events import FAIR_BIT, Sum
from certlll_solvers.graphs import lemma_transversal, splitting, strong_coloring, transversal
from certlll_solvers.graphs.lemma import Route
from certlll_solvers.graphs.partition import Partitioned
from certlll_solvers.model import from_clauses, from_events


def one_edge_between_blocks(size):
    adjacent = [[] for _ in range(2 * size)]
    adjacent[0].append(size)
    adjacent[size].append(0)
    return Partitioned(adjacent, [list(range(size)), list(range(size, 2 * size))])


def test_the_hypotheses_of_the_lemmas_routes():
    route = Route("wdag", Control())
    with pytest.raises(Inapplicable, match=r"^the method wdag needs b >= 4Δ, and here b = 3 and Δ = 1\.$"):
        lemma_transversal.find(one_edge_between_blocks(3), None, route)
    with pytest.raises(Inapplicable, match="needs weights of at least 0"):
        lemma_transversal.find(one_edge_between_blocks(4), [Fraction(-1)] * 8, route)
    with pytest.raises(Inapplicable, match="needs b >= 5Δ"):
        strong_coloring.by_lemma(one_edge_between_blocks(4), route)
    assert lemma_transversal.find(one_edge_between_blocks(4), [Fraction(0)] * 8, route).vertices
    assert strong_coloring.by_lemma(one_edge_between_blocks(5), route)


def test_the_reason_for_a_stuck_search():
    graph = one_edge_between_blocks(1)
    reason = transversal.stuck_reason(graph, transversal.find(graph, None, Control()).obstacle)
    assert "2 vertices dominate all of 2 blocks, which b >= 2Δ would rule out (b = 1, Δ = 1)" in reason


def test_the_search_over_t_on_a_triangle():
    triangle = [[1, 2], [0, 2], [0, 1]]

    def model_for(t):
        events = [Sum(tuple(row), ((0, 1), (0, 1)), 2 - t, t, False) for row in triangle if t < 2]
        return from_events([FAIR_BIT] * 3, events)

    def search(t):
        return splitting.search(triangle, t, model_for, Route("deterministic", Control()))

    assert search(0) == splitting.Splitting(0, reason="t is below half the largest degree, 2", searched=False)
    assert search(1) == splitting.Splitting(1, reason="no splitting with this t was found")
    assert search(None).t == 2
    assert search(None).result.execution.solved


@pytest.mark.parametrize(
    ("control", "resamplings", "wdags"),
    [
        (Control(), "--max-resamplings", "--max-wdags"),
        (Control(spell_option=str.upper).share(0.5), "MAX_RESAMPLINGS", "MAX_WDAGS"),
    ],
)
def test_options_are_spelled_as_the_caller_wants(control, resamplings, wdags):
    variables, clauses = generators.bounded_sat(3, 3, 200, 0)
    model = from_clauses(variables, *arrays.pack(clauses.tolist()))
    random = solving.solve(model, solving.Request("random", "none", max_resamplings=1), control)
    assert random.reason.endswith(f"(allow more with {resamplings})")
    forced = solving.solve(model, solving.Request("wdag", "none", max_wdags=10), control)
    assert forced.reason.endswith(f"or a larger {wdags}")
