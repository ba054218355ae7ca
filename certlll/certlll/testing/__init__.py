"""Hypothesis strategies and helpers, to property-test your own solver against certlll's checkers.

It needs the extra `testing`. The strategies draw formulas, hypergraphs, sums, and graphs with blocks, each at the
limit of what guarantees a solution. The assertions hand your solver's answer to the checker.
`assert_bounds` and `small_graphs` test the counts of a local-lemma argument.
"""

from ._assertions import assert_coloring, assert_solution, assert_strong_coloring, assert_transversal
from ._blocks import BlocksCase, graphs_with_blocks
from ._bounds import assert_bounds
from ._formulas import Case, formulas, inside, outside
from ._graphs import small_graphs
from ._hypergraphs import HypergraphCase, hypergraphs
from ._sums import SumsCase, sums

__all__ = [
    "BlocksCase",
    "Case",
    "HypergraphCase",
    "SumsCase",
    "assert_bounds",
    "assert_coloring",
    "assert_solution",
    "assert_strong_coloring",
    "assert_transversal",
    "formulas",
    "graphs_with_blocks",
    "hypergraphs",
    "inside",
    "outside",
    "small_graphs",
    "sums",
]
