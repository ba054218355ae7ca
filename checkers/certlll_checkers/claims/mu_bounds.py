"""The bounds on μ that a criterion yields."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ..auxiliary import surroundings
from ..dependency import DependencySystem, SharedVariables
from ..errors import Rejected, require
from ..instance import Instance
from ..limits import Deadline
from ..rationals import TOO_LARGE, above, product
from ..readers.strict_json import Node

SCALE = 2**64
"""Bounds are rounded up to multiples of 1/SCALE, so that millions of them add up as integers."""
_DIGITS = 30
"""Probabilities and terms of the cost are rounded up to this many digits, so that their sums stay short."""


def scaled_up(numerator: int, denominator: int) -> int:
    """A bound on some w(C_B), times SCALE and rounded up. One that no stated `work` could cover is rejected."""
    if numerator.bit_length() - denominator.bit_length() > TOO_LARGE.bit_length():
        raise Rejected("the bound 'work' that is proved is above every number that a certificate can state")
    return -(-numerator * SCALE // denominator)


def _rounded_up(value: Fraction) -> Fraction:
    return Fraction(above(value, _DIGITS))


class WeightBounds:
    """Collects, for each event B, an upper bound on w_q(C_B). Then μ(B) = p(B) w_p(C_B) <= p(B) w_q(C_B)."""

    def __init__(self, system: DependencySystem, *, wanted: bool = True) -> None:
        self.wanted = wanted
        """If not, nothing is recorded, and a rule may skip costly bounds."""
        self._system = system
        self._work = 0
        """The sum of the bounds on w_q(C_B), times SCALE."""
        self._at_p = [0] * len(system)
        """For each event, the bound on w_p(C_B), times SCALE; 0 while there is none."""

    def add(self, events: Sequence[int], numerator: int, denominator: int) -> None:
        """Record that w_q(C_B) <= numerator / denominator for each of these events."""
        if self.wanted:
            bound = scaled_up(numerator, denominator)
            self.add_scaled(events, bound, bound)

    def add_scaled(self, events: Sequence[int], at_q: int, at_p: int) -> None:
        """Record bounds on w_q(C_B) and on w_p(C_B), both times SCALE, for each of these events."""
        self._work += len(events) * at_q
        for event in events:
            self._at_p[event] = at_p

    def proved(self) -> dict[str, Fraction]:
        """Bounds on the largest μ(B), on the sum of μ(B), and on the sum of w_q(C_B)."""
        require(all(self._at_p), "some event has no bound on μ")
        levels = self._system.levels
        p = list(map(_rounded_up, levels.values))
        sums = [0] * len(p)
        largest = [0] * len(p)
        counts = Counter(zip(levels.of_event, self._at_p, strict=True))
        for (level, bound), count in counts.items():
            sums[level] += count * bound
            largest[level] = max(largest[level], bound)
        mu = max((chance * bound for chance, bound in zip(p, largest, strict=True)), default=Fraction(0))
        total = sum((chance * bound for chance, bound in zip(p, sums, strict=True)), Fraction(0))
        return {"mu": mu / SCALE, "resamplings": total / SCALE, "work": Fraction(self._work, SCALE)}

    def each_mu(self) -> list[int]:
        """For each event, a bound on μ(B), times SCALE and rounded up."""
        require(all(self._at_p), "some event has no bound on μ")
        p = [_rounded_up(chance).as_integer_ratio() for chance in self._system.levels.values]
        ratios = map(p.__getitem__, self._system.levels.of_event)
        return [-(-top * bound // bottom) for (top, bottom), bound in zip(ratios, self._at_p, strict=True)]

    def expected_cost(self, instance: Instance, system: SharedVariables, deadline: Deadline) -> Fraction:
        """A bound above the sum of c_E μ(E).

        A wdag of C'_E has at most one sink on each variable of E. So μ(E) is at most p(E) times the product, over
        those variables, of 1 + sum(μ(B)), where each B that can occur without E counts at its least shared variable.
        """
        mu = self.each_mu()
        neighborhoods = surroundings(instance, system, deadline)
        total = Fraction(0)
        for (event, cost), (uncounted, _) in zip(instance.auxiliary, neighborhoods, strict=True):
            deadline.check()
            factors = []
            for variable in sorted(event.scope):
                clique = uncounted.intersection(system.events_on.get(variable, ()))
                uncounted = uncounted - clique
                factors.append(SCALE + sum(mu[bad] for bad in clique))
            growth = Fraction(product(factors), SCALE ** len(factors))
            total += _rounded_up(cost * event.probability(instance.space) * growth)
        return total


def confirm(node: Node, proved: dict[str, Fraction]) -> dict[str, Fraction]:
    """Require that each stated bound is no less than the one proved, and return the stated ones."""
    stated = {key: field.rational() for key, field in node.fields(*proved).items()}
    for key, bound in proved.items():
        if stated[key] < bound:
            raise Rejected(f"the stated bound {key!r} is below the {above(bound):g} proved")
    return stated
