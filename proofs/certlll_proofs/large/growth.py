"""Which of two terms is the larger once a variable n is large.

A *scale* is a product of powers of n, of its iterated logarithms, and of exponentials of terms. A *term* is a scale
times a coefficient without n. A coefficient may hold *parameters*, on which a threshold may depend, and *unknowns*,
on which it may not: the bounded remainders of expansions, and the indices of a family.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, add, make, number
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.normal_form import NormalForm
from certlll_checkers.symbolic.polynomial import UNIT, Monomial, Polynomial

from ..engine import Engine
from ..scales import short_range
from ..solving import collected
from .plans import Stuck

_LARGE = 10**6
Terms = dict[Monomial, Polynomial]
"""The coefficient of each scale."""


def depth_of(atom: Expr) -> int | None:
    """How many logarithms stand around a variable. None for any other expression."""
    if atom.op == "var":
        return 0
    inner = depth_of(atom.args[0]) if atom.op == "log" else None
    return None if inner is None else inner + 1


@dataclass(frozen=True, eq=False)
class Growth:
    """No fact of the domain mentions n, and its range makes the logarithms of n positive."""

    engine: Engine
    name: str
    parameters: frozenset[str]
    domain: Domain
    _trends: dict[Monomial, int | None] = field(default_factory=dict, repr=False)

    @property
    def normal(self) -> NormalForm:
        return self.engine.normal(self.domain)

    @cached_property
    def without_n(self) -> Domain:
        box = {other: values for other, values in self.domain.box.items() if other != self.name}
        return Domain(box, self.domain.integers - {self.name}, self.domain.facts)

    def with_unknown(self, name: str, values: Interval) -> "Growth":
        return replace(self, domain=self.domain.with_range(name, values))

    def terms(self, expr: Expr) -> Terms:
        return self.terms_of(self.normal.of(expr))

    def terms_of(self, polynomial: Polynomial) -> Terms:
        groups = collected(dict(poly.in_order(polynomial)), self.name)
        return {scale: self._reduced(own) for scale, own in groups.items() if not self.normal.is_zero(own)}

    def _reduced(self, coefficient: Polynomial) -> Polynomial:
        """With fractions such as (1 - x)/(1 - x) divided out, as the normal form does in an exponent."""
        divides = any(atom.op == "add" and power < 0 for monomial in coefficient for atom, power in monomial)
        if not divides or len(coefficient) == 1:
            return coefficient
        reduced = self.normal.log(self.normal.exp(coefficient))
        return reduced if len(reduced) < len(coefficient) else coefficient

    def ratio(self, scale: Monomial, other: Monomial) -> Monomial:
        return poly.monomial_of(scale + poly.raised(other, -1))

    def outgrows(self, scale: Monomial, other: Monomial) -> bool:
        return self.trend(self.ratio(scale, other)) == 1

    def trend(self, scale: Monomial) -> int | None:
        """1 if it tends to infinity, -1 if to 0, and 0 if it is 1. None unless that is so for all parameters."""
        if scale not in self._trends:
            self._trends[scale] = self._trend(scale) if scale else 0
        return self._trends[scale]

    def _trend(self, scale: Monomial) -> int | None:
        self.engine.budget.spend(1)
        if all(depth_of(atom) is not None for atom, _ in scale):
            return 1 if scale[0][1] > 0 else -1
        logarithm = self.terms_of(self.normal.log_of_monomial(scale))
        leaders = self.largest(logarithm)
        if not leaders or any(self.trend(leader) != 1 for leader in leaders):
            return None
        signs = {self.sign(logarithm[leader]) for leader in leaders}
        return (signs.pop() or None) if len(signs) == 1 else None

    def largest(self, scales: Iterable[Monomial]) -> list[Monomial]:
        """Those that no other outgrows."""
        found: list[Monomial] = []
        for scale in scales:
            if not any(self.outgrows(other, scale) for other in found):
                found = [other for other in found if not self.outgrows(scale, other)] + [scale]
        return found

    def sign_of(self, expr: Expr) -> int:
        """The sign that a sum of terms seems to have for all large n, or 0."""
        terms = self.terms(expr)
        signs = {self.sign(terms[scale]) for scale in self.largest(terms)}
        return signs.pop() if len(signs) == 1 else 0

    def sign(self, coefficient: Polynomial) -> int:
        """1 or -1 if the parameters alone seem to keep it away from 0 on that side, and otherwise 0."""
        for sign in (1, -1):
            least = self.lower_bound(poly.scaled(coefficient, sign))
            if least is not None and self.looks_true(least, ">"):
                return sign
        return 0

    def looks_true(self, expr: Expr, relation: str) -> bool:
        """For an expression in the parameters."""
        ranges = self.normal.ranges
        if ranges.holds(expr, relation):
            return True
        if ranges.holds(-expr, ">=" if relation == ">" else ">"):
            return False
        goal = Goal(self.without_n, expr, relation)
        return self.engine.plausible(goal) and not (relation == ">" and self.engine.is_tight(goal))

    def lower_bound(self, coefficient: Polynomial) -> Expr | None:
        """One in the parameters alone."""
        try:
            return self.without_unknowns(coefficient)[0]
        except Stuck:
            return None

    def without_unknowns(
        self, coefficient: Polynomial, *, coarsely: bool = False
    ) -> tuple[Expr, list[list[Expr]]]:
        """A lower bound in the parameters, and the rest as a sum of products whose factors are not negative.

        `coarsely` treats each bounded factor as an unknown, so that the bound is short.
        """
        ranges = self.normal.ranges
        least = []
        products = []
        for monomial, factor in poly.in_order(coefficient):
            known = tuple(power for power in monomial if power[0].variables <= self.parameters)
            if coarsely:
                known = tuple(
                    power for power in known if ranges.of_monomial((power,)).magnitude().high > _LARGE
                )
            unknown = tuple(power for power in monomial if power not in known)
            weight = poly.as_expr({known: factor})
            if unknown == UNIT:
                least.append(weight)
                continue
            varying = poly.monomial_expr(unknown)
            values = short_range(ranges.of_monomial(unknown))
            sign = next((sign for sign in (1, -1) if self.looks_true(weight * sign, ">=")), 0)
            if sign:
                end = _finite(values.low if sign > 0 else values.high)
                least.append(weight * end)
                products.append([weight * sign, (varying - end) * sign])
            else:
                radius = _finite(values.magnitude().high)
                size = make("abs", weight)
                least.append(-size * radius)
                for way in (1, -1):
                    products.append([(size + weight * way) * Fraction(1, 2), radius + varying * way])
        return poly.as_expr(self.normal.of(add(*least))), products


def _finite(end: Fraction | float) -> Expr:
    if isinstance(end, float):
        raise Stuck
    return number(end)
