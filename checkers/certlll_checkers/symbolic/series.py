"""Expansions with a bounded remainder, for goals in which the leading terms cancel.

A series is a sum of monomials with intervals as coefficients: at each point, some choice from the intervals gives the
value. A coefficient that is one number is exact, and exact terms cancel. Each function is expanded by Taylor's theorem
with Lagrange's remainder, in an argument u that is at most 1 in size on the whole domain. If there is no such
argument, the function stays an atom.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from math import factorial, inf, prod

from . import polynomial as poly
from .domain import enclose_power
from .expression import Expr
from .interval import ROUNDING, Interval
from .normal_form import NormalForm
from .polynomial import UNIT, Exponent, Monomial, Polynomial
from .ranges import as_terms

Series = dict[Monomial, Interval]

_ONE = Interval.point(1)
_EXPANDED = ("log", "floor", "ceil")
_FEW_STEPS = 2  # a floor or ceiling that varies by no more is known better by its range


class Expander:
    """Expands to `order` terms and a remainder. The atoms in `kept` stay as they are."""

    def __init__(self, normal: NormalForm, order: int, kept: Collection[Expr] = ()) -> None:
        self._normal = normal
        self._ranges = normal.ranges
        self._bits = normal.ranges.bits
        self._order = order
        self._kept = kept
        self._known: dict[Monomial, Series] = {}

    def enclose(self, expr: Expr) -> Interval:
        """An interval that holds the expression's value wherever it is defined."""
        return self._ranges.of_terms(self.expand(self._normal.of(expr)))

    def expand(self, polynomial: Polynomial) -> Series:
        return self._sum(
            (monomial, values * Interval.point(coefficient))
            for own, coefficient in polynomial.items()
            for monomial, values in self._of_monomial(own).items()
        )

    def _of_monomial(self, monomial: Monomial) -> Series:
        """Its exponentials are expanded as one, so that their arguments can cancel."""
        if monomial not in self._known:
            free = [power for power in monomial if power[0].variables and power[0] not in self._kept]
            exponentials = tuple(power for power in free if power[0].op == "exp")
            functions = [power for power in free if power[0].op in _EXPANDED or poly.is_base(power[0])]
            rest = tuple(power for power in monomial if power not in functions and power not in exponentials)
            result = self._times({rest: _ONE}, self._exp(exponentials))
            for atom, exponent in functions:
                result = self._times(result, self._of_power(atom, exponent))
            self._known[monomial] = result
        return self._known[monomial]

    def _of_power(self, atom: Expr, exponent: Exponent) -> Series:
        """(L (1 + u))^q = L^q (1 + u)^q, and the k-th Taylor coefficient of the last is C(q, k) (1 + u)^(q - k)."""
        base = self._of_atom(atom)
        if exponent == 1:
            return base
        if exponent.denominator == 1 and 0 < exponent <= self._order:
            return self._times(base, self._of_power(atom, exponent - 1))
        parts = self._around_the_lead(base)
        if parts is None:
            return {((atom, exponent),): _ONE}
        lead, u, between = parts
        order = self._order
        binomials = [Fraction(prod(exponent - j for j in range(k))) / factorial(k) for k in range(order + 1)]
        last = enclose_power(_ONE + between, Interval.point(exponent - order), self._bits)
        factor = self._taylor(u, binomials[:order], last * Interval.point(binomials[order]))
        return self._times(as_terms(self._normal.power(lead, exponent)), factor)

    def _of_atom(self, atom: Expr) -> Series:
        if atom.op == "log":
            return self._log(atom)
        if poly.is_base(atom):
            return self.expand(self._normal.of(atom))
        values = self._ranges.of_atom(atom)
        if (values + -values).high <= _FEW_STEPS:
            return {((atom, 1),): _ONE}
        argument = self.expand(self._normal.of(atom.args[0]))
        return self._sum([*argument.items(), (UNIT, ROUNDING[atom.op])])

    def _log(self, atom: Expr) -> Series:
        """log(L (1 + u)) = log L + log(1 + u), whose k-th Taylor coefficient is -(-1)^k / (k (1 + u)^k)."""
        parts = self._around_the_lead(self.expand(self._normal.of(atom.args[0])))
        if parts is None:
            return {((atom, 1),): _ONE}
        lead, u, between = parts
        order = self._order
        coefficients = [Fraction(0), *(Fraction(-((-1) ** k), k) for k in range(1, order + 1))]
        last = (_ONE + between).power(-order, self._bits) * Interval.point(coefficients[order])
        small = self._taylor(u, coefficients[:order], last)
        return self._sum([*as_terms(self._normal.log(lead)).items(), *small.items()])

    def _exp(self, exponentials: Monomial) -> Series:
        """exp(A + u) = exp(A) exp(u), where A has the large terms, which must be exact, and the constants."""
        if not exponentials:
            return {UNIT: _ONE}
        large: Polynomial = {}
        u: Series = {}
        for monomial, values in self.expand(self._normal.log_of_monomial(exponentials)).items():
            size = (values * self._ranges.of_monomial(monomial)).magnitude().high
            if values.exact is not None and (size > 1 or not poly.has_variables(monomial)):
                large[monomial] = values.exact
            elif size < inf:
                u[monomial] = values
            else:
                return {exponentials: _ONE}
        coefficients = [Fraction(1, factorial(k)) for k in range(self._order + 1)]
        last = _from_zero(self._ranges.of_terms(u)).exp(self._bits) * Interval.point(coefficients[-1])
        return self._times(as_terms(self._normal.exp(large)), self._taylor(u, coefficients[:-1], last))

    def _around_the_lead(self, series: Series) -> tuple[Polynomial, Series, Interval] | None:
        """L, u and the range from 0 to u, such that the series is L (1 + u) with one exact term L and -1 < u <= 1."""
        if not series:
            return None
        lead = self._ranges.leading(series)
        size = series[lead]
        if isinstance(size.low, float) or isinstance(size.high, float) or not size.satisfies("!="):
            return None
        if any(self._ranges.ratio(monomial, lead) is None for monomial in series):
            return None
        coefficient = (size.low + size.high) / 2
        ratios = self._products(series, {poly.raised(lead, -1): Interval.point(1 / coefficient)})
        u = self._sum([*ratios, (UNIT, -_ONE)])
        between = _from_zero(self._ranges.of_terms(u))
        return ({lead: coefficient}, u, between) if between.low > -1 and between.high <= 1 else None

    def _taylor(self, u: Series, coefficients: Sequence[Fraction], last: Interval) -> Series:
        """The sum of c_k u^k over the coefficients, and `last` times the next power of u. By Horner's scheme."""
        result = {UNIT: last}
        for coefficient in reversed(coefficients):
            result = self._sum([*self._products(result, u), (UNIT, Interval.point(coefficient))])
        return result

    def _times(self, first: Series, second: Series) -> Series:
        return self._sum(self._products(first, second))

    def _products(self, first: Series, second: Series) -> Iterable[tuple[Monomial, Interval]]:
        for left, a in first.items():
            for right, b in second.items():
                for monomial, c in self._normal.product(left, right).items():
                    yield monomial, a * b if c == 1 else a * b * Interval.point(c)

    def _sum(self, terms: Iterable[tuple[Monomial, Interval]]) -> Series:
        """Like terms are added. A term that is no larger than an inexact one then becomes part of its interval."""
        series: Series = {}
        for monomial, values in terms:
            series[monomial] = series[monomial] + values if monomial in series else values
        series = {
            monomial: values.rounded(self._bits) for monomial, values in series.items() if values.exact != 0
        }
        for remainder in [monomial for monomial, values in series.items() if values.exact is None]:
            for monomial in list(series) if remainder in series else ():
                ratio = self._ranges.of_ratio(monomial, remainder)
                if monomial != remainder and ratio.low >= -1 and ratio.high <= 1:
                    series[remainder] = (series[remainder] + series.pop(monomial) * ratio).rounded(self._bits)
        return series


def _from_zero(values: Interval) -> Interval:
    """The least closed interval that holds 0 and the given one."""
    return Interval(min(values.low, Fraction(0)), max(values.high, Fraction(0)))
