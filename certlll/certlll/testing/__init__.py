"""Hypothesis strategies and helpers, to property-test your own solver against certlll's checkers.

It needs the extra `testing`. Draws are `Case`s: small formulas, inside or outside a criterion.
`assert_bounds` and `small_graphs` test the counts of a local-lemma argument.
"""

from ._assertions import assert_solution
from ._bounds import assert_bounds
from ._formulas import Case, inside, outside
from ._graphs import small_graphs

__all__ = [
    "Case",
    "assert_bounds",
    "assert_solution",
    "inside",
    "outside",
    "small_graphs",
]
