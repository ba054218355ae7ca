"""Deciding one claim of a claim file."""

from math import inf

from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import Theorems

from . import constants, large, plain
from .budget import Budget
from .finding import Contradictory, Finding

__all__ = ["DEFAULT_STEPS", "Contradictory", "Finding", "decide"]

DEFAULT_STEPS = 330_000
"""About ten seconds of work."""
SAFETY_SECONDS = 120.0
"""Ends a search whose steps take far longer than they should."""


def decide(statement: Statement, seconds: float | None, cited: Theorems) -> Finding:
    """Prove or refute a claim, which may cite some theorems. Raises Contradictory.

    Without `seconds`, the search has a fixed number of steps, and so the same outcome on every machine.
    """
    budget = Budget(DEFAULT_STEPS, SAFETY_SECONDS) if seconds is None else Budget(inf, seconds)
    if statement.constants:
        return constants.decide(statement, budget, cited)
    if statement.eventually is not None:
        return large.decide(statement, budget, cited)
    return plain.decide(statement, budget, cited)
