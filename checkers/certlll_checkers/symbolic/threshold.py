"""From where on a variable is large enough, for a claim with `eventually`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from ..errors import require
from ..readers.strict_json import Node
from .domain import Domain
from .expression import Expr, decode, log, make, variable
from .goal import Goal
from .parser import Comparison

MOST_LOGARITHMS = 4


@dataclass(frozen=True)
class Bound:
    """With s for the variable under so many `logarithms`: s^`power` >= `least`, which is free of the variable."""

    logarithms: int
    power: Fraction
    least: Expr

    def scale(self, name: str) -> Expr:
        """s^power."""
        inner = variable(name)
        for _ in range(self.logarithms):
            inner = log(inner)
        return inner**self.power

    @property
    def start(self) -> Expr:
        """The bound is defined and true from this value of the variable on."""
        value = self.least ** (1 / self.power)
        for _ in range(self.logarithms):
            value = make("exp", value)
        return value


@dataclass(frozen=True)
class Threshold:
    """Some lower bounds on one variable. Once `goals` hold, they are all met from `start` on."""

    name: str
    bounds: Sequence[Bound]

    @property
    def start(self) -> Expr:
        return reduce(lambda a, b: make("max", a, b), (bound.start for bound in self.bounds))

    def assumptions(self) -> list[Comparison]:
        return [Comparison(bound.scale(self.name), ">=", bound.least) for bound in self.bounds]

    def goals(self, domain: Domain) -> list[Goal]:
        """That each `least` is defined, and positive if a root is taken of it."""
        goals = []
        for bound in self.bounds:
            goals.append(Goal(domain, bound.least, "defined"))
            if bound.power != 1:
                goals.append(Goal(domain, bound.least, ">"))
        return goals


def read_threshold(node: Node, name: str, domain: Domain) -> Threshold:
    """A list of one or more [logarithms, power, least]. `least` may use the domain's other variables."""
    others = {other: None for other in domain.box if other != name}
    bounds = []
    for entry in node.items():
        logarithms, power, least = entry.items(3)
        require(power.rational() > 0, "the power of a threshold is not positive")
        bounds.append(Bound(logarithms.integer(0, MOST_LOGARITHMS), power.rational(), decode(least, others)))
    require(len(bounds) > 0, "a threshold has no bound")
    return Threshold(name, bounds)
