"""The key `probability` of a criterion: how likely it is that no bad event occurs, and how many solutions there are.

Under Shearer's criterion that chance is at least Z(all). Adding an event B to a set divides Z by at most 1 + μ(B),
so Z(all) >= prod(1 / (1 + μ(B))).
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..errors import Rejected, require
from ..instance import Instance
from ..limits import Deadline
from ..permutations import Permuted
from ..rationals import below, exactly, log2_of_product
from ..readers.strict_json import Node
from .mu_bounds import SCALE, WeightBounds


@dataclass(frozen=True)
class Probability:
    """Bounds from below, as logarithms to the base 2."""

    log2_probability: Fraction
    log2_solutions: Fraction | None

    def words(self) -> str:
        words = f"The chance that no bad event occurs is at least 2^({exactly(self.log2_probability)})"
        if self.log2_solutions is not None:
            words += f", so there are at least 2^({exactly(self.log2_solutions)}) solutions"
        return words + "."


def _at_most(node: Node, name: str, proved: Fraction) -> Fraction:
    stated = node.rational()
    if stated > proved:
        raise Rejected(f"the stated bound {name!r} is above the {below(proved):g} proved")
    return stated


def confirm_probability(
    fields: Mapping[str, Node], bounds: WeightBounds, instance: Instance | None, deadline: Deadline
) -> Probability:
    """Require 2^log2 <= prod(1 / (1 + μ(B))), and 2^log2_solutions <= that times the number of configurations.

    `instance` is None for a dependency graph, which has no configurations to count.
    """
    factors = Counter(SCALE + mu for mu in bounds.each_mu())
    scales = log2_of_product({SCALE: factors.total()}, deadline, upper=False)
    proved = scales - log2_of_product(factors, deadline, upper=True)
    log2_probability = _at_most(fields["log2"], "log2", proved)
    if "log2_solutions" not in fields:
        return Probability(log2_probability, None)
    if instance is None:
        raise Rejected("a dependency graph has no solutions to count")
    is_uniform = not any(column.weights for column in instance.space)
    require(is_uniform, "solutions can be counted only if each variable is uniform")
    if isinstance(instance, Permuted):
        sizes = Counter(instance.choices())
    else:
        sizes = Counter(column.size for column in instance.space)
    proved += log2_of_product(sizes, deadline, upper=False)
    return Probability(log2_probability, _at_most(fields["log2_solutions"], "log2_solutions", proved))
