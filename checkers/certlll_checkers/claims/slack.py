"""The inflated probabilities q at which a criterion is checked, and the bounds on μ that it yields."""

from collections.abc import Sequence
from fractions import Fraction

from ..dependency import DependencySystem
from ..errors import require
from ..limits import Deadline
from ..rationals import above, power_at_most
from ..readers.strict_json import Node

_LARGEST_DENOMINATOR = 10**30
_SCALE = 2**64


def read_eps(node: Node) -> Fraction:
    eps = node.rational()
    require(0 <= eps < 1, "the slack must be at least 0 and below 1")
    require(eps.denominator <= _LARGEST_DENOMINATOR, "the slack's denominator is above 10^30")
    return eps


def _listed(p: Sequence[Fraction], eps: Fraction, node: Node) -> list[Fraction]:
    """Without slack, q is p and is not listed."""
    q = [item.rational() for item in node.items(len(p) if eps else 0)]
    return q if eps else list(p)


def inflated(p: Sequence[Fraction], eps: Fraction, node: Node, deadline: Deadline) -> list[Fraction]:
    """Require q >= p^(1-eps) for each distinct probability p."""
    q = _listed(p, eps, node)
    a, b = (1 - eps).as_integer_ratio()
    for level, (chance, bound) in enumerate(zip(p, q, strict=True)):
        deadline.check()
        enough = bound >= chance and (chance == 0 or power_at_most(chance, a, bound, b))
        require(enough, f"q[{level}] is below p^(1-eps)")
    return q


def deflated(p: Sequence[Fraction], eps: Fraction, node: Node, deadline: Deadline) -> list[Fraction]:
    """Require 0 <= q <= p^(1-eps) for each distinct probability p."""
    q = _listed(p, eps, node)
    a, b = (1 - eps).as_integer_ratio()
    for level, (chance, bound) in enumerate(zip(p, q, strict=True)):
        deadline.check()
        small = bound == 0 or (bound > 0 and chance > 0 and power_at_most(bound, b, chance, a))
        require(small, f"q[{level}] is negative or above p^(1-eps)")
    return q


class WeightBounds:
    """Collects, for each event B, an upper bound on w_q(C_B). Then μ(B) = p(B) w_p(C_B) <= p(B) w_q(C_B)."""

    def __init__(self, system: DependencySystem, *, wanted: bool = True) -> None:
        self.wanted = wanted  # if not, a rule may skip costly bounds
        self._system = system
        self._events = self._work = 0
        self._sums = [0] * len(system.levels.values)  # by level, times _SCALE, rounded up
        self._largest = [0] * len(system.levels.values)

    def add(
        self, level: int, numerator: int, denominator: int, events: int = 1, at_p: Sequence[int] = ()
    ) -> None:
        """Record one ratio for some events of a level. `at_p` is w_p(C_B) as a ratio, if that is known."""
        bound = -(-numerator * _SCALE // denominator)
        self._events += events
        self._work += events * bound
        if at_p:
            bound = -(-at_p[0] * _SCALE // at_p[1])
        self._sums[level] += events * bound
        self._largest[level] = max(self._largest[level], bound)

    def confirm(self, node: Node) -> tuple[str, str, str]:
        """Require the stated bounds on the largest μ(B), on the sum of μ(B), and on the sum of w_q(C_B)."""
        require(self._events == len(self._system), "some event has no bound on μ")
        p = [Fraction(above(value, 30)) for value in self._system.levels.values]
        proved = {
            "mu": max(map(Fraction.__mul__, p, self._largest), default=Fraction(0)) / _SCALE,
            "resamplings": sum(map(Fraction.__mul__, p, self._sums), Fraction(0)) / _SCALE,
            "work": Fraction(self._work, _SCALE),
        }
        stated = {key: field.rational() for key, field in node.fields(*proved).items()}
        for key, bound in proved.items():
            require(stated[key] >= bound, f"the stated bound {key!r} is below the {above(bound):g} proved")
        mu, resamplings, work = (f"{above(stated[key]):g}" for key in proved)
        return mu, resamplings, work
