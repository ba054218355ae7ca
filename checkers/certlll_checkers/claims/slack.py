"""The inflated probabilities q at which a criterion is checked."""

from collections.abc import Sequence
from fractions import Fraction

from ..errors import require
from ..limits import Deadline
from ..rationals import power_at_most
from ..readers.strict_json import Node

_LARGEST_DENOMINATOR = 10**30
"""The denominator of eps is an exponent in every comparison, which takes a step for each of its bits."""


def read_eps(node: Node) -> Fraction:
    eps = node.rational()
    require(0 <= eps < 1, "the slack must be at least 0 and below 1")
    require(eps.denominator <= _LARGEST_DENOMINATOR, "the slack's denominator is above 10^30")
    return eps


def _listed(p: Sequence[Fraction], eps: Fraction, node: Node) -> list[Fraction]:
    """One q for each distinct probability p. Without slack, q is p and the list must be empty."""
    if eps == 0:
        node.items(0)
        return list(p)
    return [item.rational() for item in node.items(len(p))]


def inflated(p: Sequence[Fraction], eps: Fraction, node: Node, deadline: Deadline) -> list[Fraction]:
    """Require q >= p^(1-eps) for each distinct probability p. With 1 - eps = a/b, that is p^a <= q^b."""
    q = _listed(p, eps, node)
    a, b = (1 - eps).as_integer_ratio()
    for level, (chance, bound) in enumerate(zip(p, q, strict=True)):
        deadline.check()
        enough = bound >= chance and (chance == 0 or power_at_most(chance, a, bound, b))
        require(enough, f"q[{level}] is below p^(1-eps)")
    return q


def deflated(p: Sequence[Fraction], eps: Fraction, node: Node, deadline: Deadline) -> list[Fraction]:
    """Require 0 <= q <= p^(1-eps) for each distinct probability p. With 1 - eps = a/b, that is q^b <= p^a."""
    q = _listed(p, eps, node)
    a, b = (1 - eps).as_integer_ratio()
    for level, (chance, bound) in enumerate(zip(p, q, strict=True)):
        deadline.check()
        small = bound == 0 or (bound > 0 and chance > 0 and power_at_most(bound, b, chance, a))
        require(small, f"q[{level}] is negative or above p^(1-eps)")
    return q
