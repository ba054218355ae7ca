"""Why a sum of terms is positive once n is large: it is a sum of products whose factors are."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import ONE, Expr, add, make, number
from certlll_checkers.symbolic.polynomial import Monomial, Polynomial

from .growth import Growth, Terms
from .plans import Stuck, rounded_up

_ABSORBED = 1000
"""A part of a coefficient's bound that is at most so many times another is replaced by that multiple of it."""


@dataclass(frozen=True)
class Excess:
    """The factor `scale` - `least`: a scale that tends to infinity, less something positive in the parameters."""

    scale: Monomial
    least: Expr

    @property
    def expr(self) -> Expr:
        return poly.monomial_expr(self.scale) - self.least


Product = Sequence[Expr | Excess]
"""No factor is negative."""


@dataclass(frozen=True)
class Decomposition:
    """A sum of products. For a strict sign, the factors of `strict` are positive, and it is one more of them."""

    products: Sequence[Product]
    strict: Sequence[Expr] = ()


class Majorant:
    """A few large terms, with positive coefficients in the parameters, that bound the sum of some others.

    With `signs` (1, -1) it bounds their size. With (1,) it only bounds their negative.
    """

    def __init__(self, growth: Growth, terms: Terms, signs: Sequence[int] = (1, -1)) -> None:
        self._growth = growth
        self._terms = terms
        self._sizes = {scale: _size(growth, own, signs) for scale, own in terms.items()}
        self._slack: list[Product] = []
        self.coefficients: dict[Monomial, Expr] = {}
        waiting = list(terms)
        for leader in growth.largest(terms):
            covered = [scale for scale in waiting if scale == leader or growth.outgrows(leader, scale)]
            waiting = [scale for scale in waiting if scale not in covered]
            total = add(*(self._sizes[scale] for scale in covered))
            self.coefficients[leader], added = _simpler(growth, total)
            self._slack += [[*product, poly.monomial_expr(leader)] for product in added]
            for scale in covered:
                if scale != leader:
                    excess = Excess(growth.ratio(leader, scale), ONE)
                    self._slack.append([self._sizes[scale], poly.monomial_expr(scale), excess])
        if waiting:
            raise Stuck

    @property
    def expr(self) -> Expr:
        return add(*(size * poly.monomial_expr(scale) for scale, size in self.coefficients.items()))

    def products(self, sign: int) -> list[Product]:
        """Their sum is the majorant plus the terms with this sign."""
        found = list(self._slack)
        for scale, coefficient in self._terms.items():
            low, rest = self._growth.without_unknowns(poly.scaled(coefficient, sign), coarsely=True)
            found += [
                [*product, poly.monomial_expr(scale)] for product in ([self._sizes[scale] + low], *rest)
            ]
        return found


def _size(growth: Growth, coefficient: Polynomial, signs: Sequence[int]) -> Expr:
    """A positive expression in the parameters that is at least the negative of the coefficient with each sign."""
    sizes: Polynomial = {}
    for sign in signs:
        low, _ = growth.without_unknowns(poly.scaled(coefficient, sign), coarsely=True)
        for monomial, factor in growth.normal.of(low).items():
            if not growth.normal.ranges.holds(poly.as_expr({monomial: factor}), ">="):
                sizes[monomial] = max(rounded_up(abs(factor)), sizes.get(monomial, Fraction(0)))
    total = add(*(_magnitude(growth, monomial) * factor for monomial, factor in poly.in_order(sizes)))
    return total if growth.looks_true(total, ">") else total + 1


def _magnitude(growth: Growth, monomial: Monomial) -> Expr:
    expr = poly.monomial_expr(monomial)
    return next((expr * sign for sign in (1, -1) if growth.looks_true(expr * sign, ">=")), make("abs", expr))


def _simpler(growth: Growth, size: Expr) -> tuple[Expr, list[list[Expr]]]:
    """One term that is at least a sum of positive ones, if there is one; and what it adds, as a sum of products.

    That keeps thresholds and later expansions short.
    """
    ranges = growth.normal.ranges
    parts = growth.normal.of(size)
    for leader in parts if len(parts) > 1 and min(parts.values()) > 0 else ():
        highs = [ranges.of_ratio(monomial, leader).high for monomial in parts]
        if ranges.of_monomial(leader).satisfies(">") and max(highs) <= _ABSORBED:
            shares = [ceil(high) for high in highs]
            total = sum(share * factor for share, factor in zip(shares, parts.values(), strict=True))
            unit = poly.monomial_expr(leader)
            added = [
                [number(factor), unit, number(share) - poly.monomial_expr(growth.ratio(monomial, leader))]
                for share, (monomial, factor) in zip(shares, parts.items(), strict=True)
                if monomial != leader
            ]
            rounded = rounded_up(Fraction(total))
            return unit * rounded, [*added, [number(rounded - total), unit]]
    return poly.as_expr(parts), []


def by_dominance(growth: Growth, terms: Terms, *, strictly: bool) -> Decomposition:
    """Each term that may be negative is outgrown by a positive one. Raises Stuck."""
    lows = {scale: growth.lower_bound(own) for scale, own in terms.items()}
    positive = {scale: low for scale, low in lows.items() if low is not None and growth.looks_true(low, ">")}
    harmless = [
        scale for scale, low in lows.items() if scale in positive or (low and growth.looks_true(low, ">="))
    ]
    harmful = {scale: own for scale, own in terms.items() if scale not in harmless}
    leaders = growth.largest(positive)
    if not all(any(growth.outgrows(leader, scale) for leader in leaders) for scale in harmful):
        raise Stuck
    majorant = Majorant(growth, harmful, (1,))
    rivals: dict[Monomial, list[Monomial]] = {}
    for scale in majorant.coefficients:
        leader = next(leader for leader in leaders if growth.outgrows(leader, scale))
        rivals.setdefault(leader, []).append(scale)
    if strictly and not rivals:
        if not leaders:
            raise Stuck
        rivals[leaders[0]] = []
    products = majorant.products(1)
    products += [
        [poly.as_expr(terms[scale]), poly.monomial_expr(scale)] for scale in harmless if scale not in rivals
    ]
    strict: list[Expr] = []
    for leader, scales in rivals.items():
        keeps_a_share = strictly and not strict
        share = positive[leader] * Fraction(1, len(scales) + keeps_a_share)
        if keeps_a_share:
            strict = [share, poly.monomial_expr(leader)]
        products.append([poly.as_expr(terms[leader]) - positive[leader], poly.monomial_expr(leader)])
        for scale in scales:
            excess = Excess(
                growth.ratio(leader, scale), _quotient(growth, majorant.coefficients[scale], share)
            )
            products.append([share, poly.monomial_expr(scale), excess])
    return Decomposition(products, strict)


def _quotient(growth: Growth, size: Expr, share: Expr) -> Expr:
    """Without fractions inside a fraction."""
    factor, common, rest = growth.normal.split(growth.normal.of(share), lambda _: True)
    parts = growth.normal.of(size)
    if len(parts) == 1:
        ((monomial, own),) = parts.items()
        quotient = poly.as_expr({growth.ratio(monomial, common): own / factor})
    else:
        quotient = size * poly.as_expr({poly.raised(common, -1): 1 / factor})
    return quotient if rest == poly.constant(1) else quotient / poly.as_expr(rest)
