"""Claim `nonrepetitive-criterion`: the bound by variables holds for the repetitive paths of all lengths.

At most k Δ (Δ-1)^(2k-2) paths of 2k vertices go through a vertex, and each is repetitive with probability C^-k.
With y = (1+λ)^2 / C, their load adds up to at most Δ y / (1 - (Δ-1)^2 y)^2.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..errors import require
from ..rationals import exactly
from ..readers.strict_json import Node
from .context import Context
from .established import Established, counted


@dataclass(frozen=True)
class NonrepetitiveColoringExists(Established):
    colors: int
    degree: int
    lambda_: Fraction

    def parameters(self) -> set[str]:
        return {"colors"}

    def words(self) -> str:
        return (
            f"with {counted(self.colors, 'color')} and largest degree {self.degree}, the bound by variables "
            f"(λ = {exactly(self.lambda_)}) holds for the repetitive paths of all lengths. "
            "So a non-repetitive coloring exists."
        )


def check(claim: Node, context: Context) -> NonrepetitiveColoringExists:
    degree = context.graph.max_degree
    colors = context.colors
    lambda_ = claim.fields("kind", "lambda")["lambda"].rational()
    require(lambda_ > 0, "λ must be positive")
    y = (1 + lambda_) ** 2 / colors
    ratio = max(0, degree - 1) ** 2 * y
    require(ratio < 1, "the series over path lengths diverges")
    require(degree * y / (1 - ratio) ** 2 <= lambda_, "the load on a vertex exceeds λ")
    return NonrepetitiveColoringExists(colors, degree, lambda_, setting=context.graph_setting)
