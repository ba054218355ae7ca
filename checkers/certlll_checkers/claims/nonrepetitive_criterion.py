"""Claim `nonrepetitive-criterion`: the bound by variables holds for the repetitive paths of all lengths.

At most k Δ (Δ-1)^(2k-2) paths of 2k vertices go through a vertex, and each is repetitive with probability C^-k.
With y = (1+λ)^2 / C, their load adds up to at most Δ y / (1 - (Δ-1)^2 y)^2.
"""

from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context, counted


def check(claim: Node, context: Context) -> str:
    degree, colors = context.graph.max_degree, context.colors
    lam = claim.fields("kind", "lambda")["lambda"].rational()
    require(lam > 0, "λ must be positive")
    y = (1 + lam) ** 2 / colors
    ratio = max(0, degree - 1) ** 2 * y
    require(ratio < 1, "the series over path lengths diverges")
    require(degree * y / (1 - ratio) ** 2 <= lam, "the load on a vertex exceeds λ")
    return (
        f"with {counted(colors, 'color')} and largest degree {degree}, the bound by variables (λ = {exactly(lam)}) "
        "holds for the repetitive paths of all lengths. So a non-repetitive coloring exists."
    )
