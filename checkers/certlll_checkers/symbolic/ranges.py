"""Enclosures of polynomials in atoms. They are sharper than plain interval arithmetic in three ways.

A sum is also enclosed as its leading term times the sum of the ratios to that term. A product of growing and shrinking
atoms is also enclosed through its logarithm. And a fact is recognized in any multiple or shift of itself. Which term
leads is only a guess, and every guess gives a true enclosure.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import inf

from ..limits import Deadline
from . import polynomial as poly
from .domain import Domain, enclose_power
from .expression import Expr
from .interval import POSITIVE, Interval
from .polynomial import UNIT, Monomial, Polynomial

Terms = Mapping[Monomial, Interval]
"""A sum of monomials, each times a number from its interval. That number may differ from point to point."""

_LOGARITHM_DEPTH = 4  # how often, one inside the other, a product is enclosed through its logarithm
_PAST_THE_PEAK = 3  # log(y)/y falls from y = e on
_ABOVE_THE_PEAK = Fraction(3, 8)  # its largest value is 1/e
_ONE = Interval.point(1)
_Shape = tuple[tuple[Monomial, Fraction], ...]


def as_terms(polynomial: Polynomial) -> dict[Monomial, Interval]:
    return {monomial: Interval(coefficient, coefficient) for monomial, coefficient in polynomial.items()}


class Ranges:
    """Each enclosure holds at the points of the domain where its subject is defined."""

    def __init__(
        self,
        domain: Domain,
        deadline: Deadline,
        bits: int,
        normalize: Callable[[Expr], Polynomial],
        logarithm: Callable[[Monomial], Polynomial],
        normalize_fact: Callable[[Expr], Polynomial],
    ) -> None:
        """`normalize_fact` must do without the facts, or it would need itself."""
        self.bits = bits
        self._domain = domain
        self._deadline = deadline
        self._normalize = normalize
        self._logarithm = logarithm
        self._normalize_fact = normalize_fact
        self._facts = list(_with_arguments(domain.facts))
        self._of_expr: dict[Expr, Interval] = {}
        self._of_atom: dict[Expr, Interval] = {}
        self._of_monomial: dict[tuple[Monomial, int], Interval] = {}
        self._fact_shapes: dict[Expr, tuple[_Shape, Fraction, Fraction]] = {}

    def holds(self, expr: Expr, relation: str) -> bool:
        """True only if the expression stands in this relation to 0."""
        return self._domain.holds(expr, relation, self.bits) or self.of(expr).satisfies(relation)

    def of(self, expr: Expr) -> Interval:
        if expr not in self._of_expr:
            sharper = self.of_polynomial(self._normalize(expr))
            self._of_expr[expr] = sharper.within(self._domain.enclose(expr, self.bits))
        return self._of_expr[expr]

    def of_polynomial(self, polynomial: Polynomial, depth: int = _LOGARITHM_DEPTH) -> Interval:
        return self._by_facts(polynomial, self.of_terms(as_terms(polynomial), depth))

    def of_atom(self, atom: Expr) -> Interval:
        if atom not in self._of_atom:
            self._of_atom[atom] = self._by_facts(poly.of_atom(atom), self._by_arguments(atom))
        return self._of_atom[atom]

    def _by_arguments(self, atom: Expr) -> Interval:
        if poly.is_base(atom):
            return self.of(atom)
        values = self._domain.enclose(atom, self.bits)
        if atom.args:
            values = values.within(self._domain.combined(atom, list(map(self.of, atom.args)), self.bits))
        if atom.op == "binomial" and self.holds(atom.args[0] - atom.args[1], ">="):
            return values.within(Interval(Fraction(1), inf))
        return values

    def _by_facts(self, polynomial: Polynomial, values: Interval) -> Interval:
        """Narrow an enclosure of P by each fact about an F with P = aF + b."""
        if not self._domain.facts or not any(polynomial):
            return values
        names = frozenset[str]().union(*(atom.variables for monomial in polynomial for atom, _ in monomial))
        shape, scale, shift = _shape_of(polynomial)
        for fact, known in self._facts:
            if not names <= fact.variables:
                continue
            if fact not in self._fact_shapes:
                self._fact_shapes[fact] = _shape_of(self._normalize_fact(fact))
            fact_shape, fact_scale, fact_shift = self._fact_shapes[fact]
            if fact_shape == shape:
                stretched = (known + Interval.point(-fact_shift)) * Interval.point(scale / fact_scale)
                values = values.within(stretched + Interval.point(shift))
        return values

    def of_terms(self, terms: Terms, depth: int = _LOGARITHM_DEPTH) -> Interval:
        parts = [coefficient * self.of_monomial(m, depth) for m, coefficient in terms.items()]
        plain = self._sum(parts)
        varying = [part for monomial, part in zip(terms, parts, strict=True) if poly.has_variables(monomial)]
        if len(varying) < 2 or all(part.low >= 0 for part in parts) or all(part.high <= 0 for part in parts):
            return plain
        lead = self.leading(terms, depth)
        ratios = [coefficient * self.of_ratio(m, lead, depth) for m, coefficient in terms.items()]
        if any(self.ratio(monomial, lead) is None for monomial in terms):
            return plain
        return plain.within((self.of_monomial(lead, depth) * self._sum(ratios)).rounded(self.bits))

    def _sum(self, parts: list[Interval]) -> Interval:
        result = Interval.point(0)
        for part in parts:
            result = (result + part).rounded(self.bits)
        return result

    def leading(self, terms: Terms, depth: int = _LOGARITHM_DEPTH) -> Monomial:
        """A guess at the largest term: one takes the lead if its ratio to the last leader is mostly above 1."""
        lead, *others = terms
        for monomial in others:
            if self.ratio(monomial, lead) is None:
                if self.ratio(lead, monomial) is not None:
                    lead = monomial
                continue
            ratio = (terms[monomial] * self.of_ratio(monomial, lead, depth)).magnitude()
            own = terms[lead].magnitude().high
            if isinstance(ratio.high, float):
                overtakes = ratio.low > 0 or self.of_ratio(lead, monomial, depth).magnitude().high < inf
            else:
                overtakes = own < inf and ratio.low * ratio.high > own * own
            if overtakes:
                lead = monomial
        return lead

    def ratio(self, monomial: Monomial, divisor: Monomial) -> Monomial | None:
        """The monomial R with monomial = divisor * R, or None if R could be undefined where the two are not."""
        exponents = dict(monomial)
        for atom, exponent in divisor:
            if exponents.get(atom, 0) < exponent > 0 and not self.of_atom(atom).satisfies("!="):
                return None
        return poly.monomial_of(monomial + poly.raised(divisor, -1))

    def of_ratio(self, monomial: Monomial, divisor: Monomial, depth: int = _LOGARITHM_DEPTH) -> Interval:
        """An enclosure of that R. Without one, it is the whole line."""
        ratio = self.ratio(monomial, divisor)
        return Interval() if ratio is None else self.of_monomial(ratio, depth)

    def of_monomial(self, monomial: Monomial, depth: int = _LOGARITHM_DEPTH) -> Interval:
        if (monomial, depth) not in self._of_monomial:
            self._deadline.check()
            self._of_monomial[monomial, depth] = self._product(monomial, depth).rounded(self.bits)
        return self._of_monomial[monomial, depth]

    def _product(self, monomial: Monomial, depth: int) -> Interval:
        match monomial:
            case []:
                return _ONE
            case [(atom, 1)]:
                return self.of_atom(atom)
            case [(atom, exponent)]:
                return enclose_power(self.of_atom(atom), Interval.point(exponent), self.bits)
        rivals = self._rivals(monomial)
        if rivals == monomial:
            return self._of_rivals(monomial, depth)
        result = self.of_monomial(rivals, depth)
        for power in monomial:
            if power not in rivals:
                result = (result * self.of_monomial((power,))).rounded(self.bits)
        return result

    def _rivals(self, monomial: Monomial) -> Monomial:
        """Its positive atoms that share a variable with another such atom."""
        positive = [power for power in monomial if self.of_atom(power[0]).satisfies(">")]
        return tuple(
            (atom, exponent)
            for atom, exponent in positive
            if any(other is not atom and other.variables & atom.variables for other, _ in positive)
        )

    def _of_rivals(self, monomial: Monomial, depth: int) -> Interval:
        """A product of two or more positive atoms."""
        plain = (self.of_monomial(monomial[:1]) * self.of_monomial(monomial[1:], 0)).rounded(self.bits)
        (inner, inner_exponent), *_, (outer, outer_exponent) = monomial
        if len(monomial) == 2 and inner_exponent == -outer_exponent:
            ratio = self._iterated_log_ratio(outer, inner)
            if ratio is not None:
                return plain.within(enclose_power(ratio, Interval.point(outer_exponent), self.bits))
        if depth == 0:
            return plain
        logarithm = self.of_terms(as_terms(self._logarithm(monomial)), depth - 1)
        return plain.within(logarithm.exp(self.bits))

    def _iterated_log_ratio(self, outer: Expr, inner: Expr) -> Interval | None:
        """outer / inner, if outer is positive and is log(log(... inner)). It is a product of ratios log(y)/y."""
        result = _ONE
        while outer is not inner:
            if outer.op != "log":
                return None
            outer = outer.args[0]
            result = (result * self._log_over_itself(self.of(outer))).rounded(self.bits)
        return result.within(Interval(Fraction(0), inf, low_open=True))

    def _log_over_itself(self, values: Interval) -> Interval:
        """log(y)/y, for the members above 1."""

        def at(end: Fraction | float) -> Interval:
            point = Interval(end, end)
            return point.log(self.bits) * point.inverse()

        if values.low < _PAST_THE_PEAK:
            return Interval(Fraction(0), _ABOVE_THE_PEAK, low_open=True)
        low = Fraction(0) if isinstance(values.high, float) else at(values.high).low
        return Interval(low, at(values.low).high, low_open=True)


def _with_arguments(facts: Mapping[Expr, Interval]) -> Iterator[tuple[Expr, Interval]]:
    """The facts, and that the argument of each logarithm in them is positive, since a fact is defined."""
    yield from facts.items()
    arguments = (part.args[0] for fact in facts for part in fact.parts() if part.op == "log")
    yield from dict.fromkeys(arguments, POSITIVE).items()


def _shape_of(polynomial: Polynomial) -> tuple[_Shape, Fraction, Fraction]:
    """S, a and b with polynomial = aS + b, where S has no constant term and its first coefficient is 1."""
    terms = [term for term in poly.in_order(polynomial) if term[0]]
    scale = terms[0][1] if terms else Fraction(1)
    shape = tuple((monomial, coefficient / scale) for monomial, coefficient in terms)
    return shape, scale, polynomial.get(UNIT, Fraction(0))
