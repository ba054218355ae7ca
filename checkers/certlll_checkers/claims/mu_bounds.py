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


class WeightBounds:
    """Collects, for each event B, an upper bound on w_q(C_B). Then μ(B) = p(B) w_p(C_B) <= p(B) w_q(C_B)."""

    def __init__(self, system: DependencySystem, *, wanted: bool = True) -> None:
        self.wanted = wanted  # if not, a rule may skip costly bounds
        self._system = system
        self._work = 0
        self._at_p = [0] * len(system)  # times SCALE, rounded up; 0 while there is none

    def add(self, events: Sequence[int], numerator: int, denominator: int, at_p: Sequence[int] = ()) -> None:
        """Record one ratio for some events. `at_p` is w_p(C_B) as a ratio, if that is known."""
        if not self.wanted:
            return
        if numerator.bit_length() - denominator.bit_length() > TOO_LARGE.bit_length():
            raise Rejected(
                "the bound 'work' that is proved is above every number that a certificate can state"
            )
        bound = -(-numerator * SCALE // denominator)
        self._work += len(events) * bound
        if at_p:
            bound = -(-at_p[0] * SCALE // at_p[1])
        for event in events:
            self._at_p[event] = bound

    def _chances(self) -> list[Fraction]:
        return [Fraction(above(value, 30)) for value in self._system.levels.values]

    def proved(self) -> dict[str, Fraction]:
        """Bounds on the largest μ(B), on the sum of μ(B), and on the sum of w_q(C_B)."""
        require(all(self._at_p), "some event has no bound on μ")
        p = self._chances()
        sums, largest = [0] * len(p), [0] * len(p)
        for (level, bound), count in Counter(
            zip(self._system.levels.of_event, self._at_p, strict=True)
        ).items():
            sums[level] += count * bound
            largest[level] = max(largest[level], bound)
        return {
            "mu": max(map(Fraction.__mul__, p, largest), default=Fraction(0)) / SCALE,
            "resamplings": sum(map(Fraction.__mul__, p, sums), Fraction(0)) / SCALE,
            "work": Fraction(self._work, SCALE),
        }

    def expected_cost(self, instance: Instance, system: SharedVariables, deadline: Deadline) -> Fraction:
        """A bound above the sum of c_E μ(E). A wdag of C'_E has at most one sink on each variable of E."""
        p, total = self._chances(), Fraction(0)
        mu = [
            -(-p[level] * bound // 1) for level, bound in zip(system.levels.of_event, self._at_p, strict=True)
        ]
        for (event, cost), (members, _) in zip(
            instance.auxiliary, surroundings(instance, system, deadline), strict=True
        ):
            deadline.check()
            factors = []
            for variable in sorted(event.scope):
                clique = members.intersection(system.events_on.get(variable, ()))
                members = members - clique
                factors.append(SCALE + sum(mu[bad] for bad in clique))
            growth = Fraction(product(factors), SCALE ** len(factors))
            total += Fraction(above(cost * event.probability(instance.space) * growth, 30))
        return total


def confirm(node: Node, proved: dict[str, Fraction]) -> dict[str, Fraction]:
    """Require that each stated bound is no less than the one proved, and return the stated ones."""
    stated = {key: field.rational() for key, field in node.fields(*proved).items()}
    for key, bound in proved.items():
        if stated[key] < bound:
            raise Rejected(f"the stated bound {key!r} is below the {above(bound):g} proved")
    return stated
