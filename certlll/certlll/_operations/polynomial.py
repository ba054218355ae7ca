"""The multivariate independence polynomial of a small graph, as a SymPy expression."""

from typing import Any

from certlll_checkers.errors import InputError

from .._model.graphs import chosen_graph
from .._model.input import InputLike, as_input

MOST_TERMS = 50_000


def independence_polynomial(
    graph: InputLike,
    *,
    index: int | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Any:
    """The sum, over all stable sets, of the product of the symbols `x_NAME`. Shearer's Z is its value at -p.

    >>> import networkx
    >>> independence_polynomial(networkx.path_graph(3))
    x_0*x_2 + x_0 + x_1 + x_2 + 1

    Raises:
        InputError: the input is no graph, or has more than 50,000 stable sets.
    """
    chosen, _ = chosen_graph(as_input(graph, format, lenient, header), index)
    import numpy as np
    import sympy

    from certlll_solvers.arrays import Ragged
    from certlll_solvers.shearer.elimination import Plan

    if not len(chosen):
        return sympy.Integer(1)
    size = len(chosen)
    plan = Plan.of(Ragged.of(chosen.adjacent), np.arange(size), 20 * MOST_TERMS) if size <= 400 else None
    if plan is None or plan.polynomial([1] * size) > MOST_TERMS:
        raise InputError(f"the polynomial is limited to 400 vertices and {MOST_TERMS:,} terms.")
    _, *symbols = sympy.ring([sympy.Symbol(f"x_{chosen.names[v]}") for v in plan.events.tolist()], sympy.ZZ)
    return plan.polynomial(symbols).as_expr()
