"""Hypothesis strategies and helpers, to property-test your own solver against certlll's checkers.

It needs the extra `testing`. Draws are `Case`s: small formulas, inside or outside a criterion.
"""

from ._assertions import assert_solution
from ._formulas import Case, inside, outside

__all__ = [
    "Case",
    "assert_solution",
    "inside",
    "outside",
]
