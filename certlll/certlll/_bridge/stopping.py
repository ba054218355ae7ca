"""Why a search ended without an answer."""

TIME_LIMIT_PASSED = "the time limit passed"


def why_stopped(error: Exception) -> str:
    """The `reason` of a result, from the solvers' OutOfTime or OverBudget. The first may have no message."""
    return str(error) or TIME_LIMIT_PASSED
