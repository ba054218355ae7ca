"""The multivariate independence polynomial of a small graph, as a SymPy expression."""

from typing import Any

from certlll_checkers.errors import InputError

from .._model.docstrings import with_shared_arguments
from .._model.graphs import chosen_graph
from .._model.input import InputLike, as_input

MOST_TERMS = 50_000
"""SymPy takes long to build a larger expression."""
_MOST_VERTICES = 400
"""Each term of SymPy's polynomial stores an exponent for every vertex."""
_PLAN_BUDGET = 20 * MOST_TERMS
"""Enough for an elimination plan to count the terms, before any is built."""


@with_shared_arguments
def independence_polynomial(
    graph: InputLike,
    *,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Any:
    """The sum, over all sets of vertices without an edge, of the product of their symbols `x_NAME`.

    It is a SymPy expression. Its value at minus the probabilities is the Z of Shearer's criterion.

    Args:
        $graph
        $index
        $reading

    Raises:
        InputError: the input is no graph, or has more than 400 vertices or 50,000 such sets.

    >>> import certlll, networkx
    >>> certlll.independence_polynomial(networkx.path_graph(3))
    x_0*x_2 + x_0 + x_1 + x_2 + 1
    """
    chosen, _ = chosen_graph(as_input(graph, format, lenient, header), index)
    import numpy as np
    import sympy

    from certlll_solvers.arrays import Ragged
    from certlll_solvers.shearer.elimination import Plan

    size = len(chosen)
    if size == 0:
        return sympy.Integer(1)
    plan = None
    if size <= _MOST_VERTICES:
        plan = Plan.of(Ragged.of(chosen.adjacent), np.arange(size), _PLAN_BUDGET)
    if plan is None or plan.polynomial([1] * size) > MOST_TERMS:
        raise InputError(f"the polynomial is limited to {_MOST_VERTICES} vertices and {MOST_TERMS:,} terms.")
    symbols = [sympy.Symbol(f"x_{chosen.names[vertex]}") for vertex in plan.events.tolist()]
    _, *generators = sympy.ring(symbols, sympy.ZZ)
    return plan.polynomial(generators).as_expr()
