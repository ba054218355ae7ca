"""What is left to prove at one point of a proof."""

from dataclasses import dataclass, replace
from fractions import Fraction

from .domain import Domain
from .expression import Expr
from .interval import Interval


@dataclass(frozen=True)
class Goal:
    """At each point of the domain the expression is defined, or stands in a relation to 0.

    A goal of the second kind may assume the first. So a rule that brings in an expression also asks that it be
    defined.
    """

    domain: Domain
    expr: Expr
    relation: str
    """One of defined, >, >=, == and !=."""
    known: frozenset[Expr] = frozenset()
    """If the relation is `defined`: the parts that are known to be defined already."""

    def on(self, domain: Domain) -> "Goal":
        """The same goal on another domain."""
        return replace(self, domain=domain)

    def defined(self, other: Expr) -> "Goal":
        """The goal that a new expression is defined on this domain."""
        sources = list(self.domain.facts)
        if self.relation != "defined":
            sources.append(self.expr)
        known = frozenset(part for source in sources for part in source.parts())
        return Goal(self.domain, other, "defined", known)

    def knows(self, part: Expr) -> bool:
        """Whether a proof of this goal may take it that an expression is defined on the domain."""
        return part in self.defined(part).known

    def bounds(self, other: Expr, values: Interval) -> list["Goal"]:
        """The goals that a new expression is defined on this domain, and lies in an interval."""
        lower_bounds = [(other, values.low, values.low_open), (-other, -values.high, values.high_open)]
        sides = [
            Goal(self.domain, expr - end, ">" if is_open else ">=")
            for expr, end, is_open in lower_bounds
            if isinstance(end, Fraction)
        ]
        return [self.defined(other), *sides]
