"""An expression as a sum of terms: each function of n gives way to an expansion with a bounded unknown in it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import factorial, floor, prod

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, log, make, mul, number, variable
from certlll_checkers.symbolic.interval import ROUNDING, Interval
from certlll_checkers.symbolic.polynomial import UNIT, Monomial, Polynomial

from ..engine import LARGEST_CHARGED_SIZE, Engine
from ..moves.relax import COUNTS, ROUNDINGS
from ..scales import short_range
from ..sums import bounds
from ..sums.estimates import Estimate, as_exponential
from ..sums.whole import Whole
from .estimates import Majorant
from .growth import Growth, depth_of
from .plans import Stuck

ORDERS = ((1, 1), (2, 1), (2, 2), (3, 3), (4, 4))
"""How many terms an expansion has: inside the expression, and for the exponentials that are left at the end."""
_MULTIPLIED_BINOMIAL = 12
"""Up to this lower argument, the normal form writes a binomial as a product."""
_SHARPER_FROM = 3
"""From this order on, counts have their sharper expansions."""
_SHARES = Interval(Fraction(0), Fraction(1))
_PARTS_PER_STEP = 4
_MOST_REPLACEMENTS = 40
_MOST_TERMS = 250


@dataclass(frozen=True)
class Unknown:
    """A new variable that stands for a value in a range."""

    name: str
    value: Expr
    values: Interval


@dataclass(frozen=True)
class Replacement:
    """`part` equals `by`, if the `signs` hold, and perhaps by a theorem at some values."""

    part: Expr
    by: Expr
    signs: Sequence[tuple[Expr, str]] = ()
    theorem: str | None = None
    values: Mapping[str, Expr] = field(default_factory=dict)
    unknown: Unknown | None = None
    majorant: Majorant | None = None
    """For an expansion in x: the v with -v <= x <= v."""
    estimates: Sequence[Estimate] = ()
    """For a sum or product over an index: its closed form, or its bounds from below and from above."""

    @property
    def is_logarithmic(self) -> bool:
        """Whether the theorem is about the logarithm of the part."""
        return self.theorem is not None and self.by.op == "exp"

    @property
    def equation(self) -> Expr:
        """What the unknown makes 0."""
        return log(self.part) - log(self.by) if self.is_logarithmic else self.part - self.by


class Expansion:
    """Replaces parts of `expr` until it is a sum of terms. Raises Stuck."""

    def __init__(
        self, growth: Growth, expr: Expr, orders: tuple[int, int], names: Iterator[str], for_sums: Engine
    ) -> None:
        """`names` are free for unknowns, and `for_sums` proves the estimates of sums."""
        self._for_sums = for_sums
        self.growth = growth
        self.expr = expr
        self.replacements: list[Replacement] = []
        self._order, self._outer_order = orders
        self._names = names
        self._left_whole: set[Expr] = set()
        for _ in range(_MOST_REPLACEMENTS):
            growth.engine.budget.spend(min(self.expr.size, LARGEST_CHARGED_SIZE) / _PARTS_PER_STEP)
            found = self._next()
            if found is None:
                return
            self.replacements.append(found)
            self.expr = self.expr.replaced({found.part: found.by})
            if found.unknown is not None:
                self.growth = self.growth.with_unknown(found.unknown.name, found.unknown.values)
        raise Stuck

    def _next(self) -> Replacement | None:
        """Counts and sums go first, from the outside in, while their arguments are still integers."""
        name = self.growth.name
        functions = [
            x for x in self.expr.parts() if name in x.variables and x.op not in ("var", "add", "mul")
        ]
        for part in reversed(functions):
            found = self._power_near_one(part)
            if found is not None:
                return found
        for part in reversed(functions):
            if part.op == "factorial":
                return self._stirling(part)
            if part.op == "binomial" and not self._is_multiplied_out(part):
                return self._binomial(part)
            if part.body is not None:
                return self._iterated(part)
        for part in functions:
            found = self._of_function(part)
            if found is not None:
                return found
        return self._small_exponentials(self.expr)

    def _power_near_one(self, power: Expr) -> Replacement | None:
        """(1 + x)^m for a small product x. It is expanded before x is, so that x can cancel against m."""
        if power.op != "pow" or self.growth.name not in power.args[1].variables or power in self._left_whole:
            return None
        self._left_whole.add(power)
        base, exponent = power.args
        if base.op != "add" or len(base.args) != 2 or base.args[0] is not ONE:
            return None
        x = base.args[1]
        sign = self._sign_if_small(x)
        if not sign:
            return None
        order = max(self._order, 2)
        theorem = f"log-to-order-{order}"
        values = {"a": base, "b": ONE, "v": x * sign}
        unknown = self._unknown_of(theorem, values)
        exact = [x**k * Fraction((-1) ** k, k + 1) if k else ONE for k in range(order - 1)]
        series = add(*exact, variable(unknown.name) * (x * sign) ** (order - 1) * sign)
        by = make("exp", _cancelled(exponent * x) * series)
        return Replacement(power, by, [(x * sign, ">"), (base, ">")], theorem, values, unknown)

    def _sign_if_small(self, expr: Expr) -> int:
        """0 unless it tends to 0."""
        with suppress(Stuck):
            own = Expansion(self.growth, expr, ORDERS[0], self._names, self._for_sums)
            if all(own.growth.trend(scale) == -1 for scale in own.growth.terms(own.expr)):
                return own.growth.sign_of(own.expr)
        return 0

    def _is_multiplied_out(self, binomial: Expr) -> bool:
        lower = binomial.args[1]
        return lower.is_whole_number and lower.value <= _MULTIPLIED_BINOMIAL

    def _polynomial(self, expr: Expr) -> Polynomial:
        polynomial = self.growth.normal.of(expr)
        if len(polynomial) > _MOST_TERMS:
            raise Stuck
        self.growth.engine.budget.spend(len(polynomial))
        return polynomial

    def _is_flat(self, expr: Expr) -> bool:
        return all(self._is_a_scale(atom) for monomial in self._polynomial(expr) for atom, _ in monomial)

    def _is_a_scale(self, atom: Expr) -> bool:
        if self.growth.name not in atom.variables or depth_of(atom) is not None:
            return True
        return atom.op == "exp" and self._is_flat(atom.args[0])

    def _of_function(self, part: Expr) -> Replacement | None:
        """Its arguments are sums of terms already. None if it is one too."""
        if part.op == "exp":
            return self._small_exponentials(part.args[0])
        if part.op == "pow" and part.args[1].op != "num" and self.growth.name in part.args[1].variables:
            found = self._small_exponentials(part.args[1])
            if found is not None:
                return found
        if self._is_flat(part):
            return None
        try:
            return self._by_its_kind(part)
        except Stuck:
            return self._by_its_range(part)

    def _by_its_kind(self, part: Expr) -> Replacement:
        if part.op in ROUNDINGS:
            return self._small_exponentials(part.args[0]) or self._rounding(part)
        if part.op in COUNTS:
            raise Stuck
        if part.op == "pow" and (part.args[1].op != "num" or abs(part.args[1].value) > 1):
            return self._any_power(part)
        inner = part.args[0] - part.args[1] if part.op in ("min", "max") else part.args[0]
        found = self._small_exponentials(inner) if part.op in ("log", "pow") else None
        if found is not None:
            return found
        sign = self.growth.sign_of(inner)
        if not sign:
            raise Stuck
        if part.op == "abs":
            return Replacement(part, inner * sign, [(inner * sign, ">=")])
        if part.op in ("min", "max"):
            return Replacement(part, part.args[(sign > 0) != (part.op == "max")], [(inner * sign, ">=")])
        terms = self.growth.terms(inner)
        leaders = self.growth.largest(terms)
        if len(leaders) > 1 or len(terms) == 1 or (sign < 0 and part.args[-1] is not -ONE):
            raise Stuck
        if sign < 0:
            return Replacement(part, -((-inner) ** -1))
        return self._around_the_leader(part, terms[leaders[0]], leaders[0])

    def _rounding(self, part: Expr) -> Replacement:
        """It is exact if the argument is an integer plus something that settles between two whole numbers."""
        (argument,) = part.args
        terms = self.growth.terms(argument)
        large = {scale: own for scale, own in terms.items() if self.growth.trend(scale) not in (0, -1)}
        whole = add(*(poly.as_expr(own) * poly.monomial_expr(scale) for scale, own in large.items()))
        limit = self.growth.normal.ranges.of(poly.as_expr(terms.get(UNIT, {})))
        if self.growth.domain.is_integer(whole) and isinstance(limit.low, Fraction):
            rest = self.growth.engine.normalized(self.growth.domain, argument - whole)
            for below in (floor(limit.low), floor(limit.low) - 1):
                gaps = [rest - below, number(below + 1) - rest]
                if all(self.growth.sign_of(gap) > 0 for gap in gaps):
                    return Replacement(
                        part, whole + (below + (part.op == "ceil")), [(gap, ">") for gap in gaps]
                    )
        unknown = Unknown(next(self._names), part - argument, ROUNDING[part.op])
        return Replacement(part, argument + variable(unknown.name), unknown=unknown)

    def _iterated(self, part: Expr) -> Replacement:
        """By its closed form, or else by a point between its bounds."""
        whole = Whole(self._for_sums, self.growth.domain, part)
        exact = next(bounds.equations(whole, self._for_sums.side), None)
        if exact is None and not whole.is_sum:
            exact = as_exponential(whole, self._for_sums.side)
        if exact is not None:
            return Replacement(part, exact.value, estimates=[exact])
        below = next(bounds.inequalities(whole, "below", self._for_sums.side), None)
        above = next(bounds.inequalities(whole, "above", self._for_sums.side), None)
        if below is None or above is None:
            return self._by_its_range(part)
        width = above.value - below.value
        unknown = Unknown(next(self._names), (part - below.value) / width, _SHARES)
        by = below.value + variable(unknown.name) * width
        return Replacement(part, by, [(width, ">")], unknown=unknown, estimates=[below, above])

    def _by_its_range(self, part: Expr) -> Replacement:
        values = short_range(self.growth.domain.enclose(part))
        if isinstance(values.low, float) or isinstance(values.high, float):
            raise Stuck
        unknown = Unknown(next(self._names), part, values)
        return Replacement(part, variable(unknown.name), unknown=unknown)

    def _any_power(self, power: Expr) -> Replacement:
        base, exponent = power.args
        if exponent.is_whole_number and -_MULTIPLIED_BINOMIAL <= exponent.value < 0:
            return Replacement(power, (base**-1) ** -exponent)
        if self.growth.normal.ranges.holds(base, "!=") and not self.growth.normal.ranges.holds(base, ">"):
            raise Stuck
        return Replacement(power, make("exp", exponent * log(base)), [(base, ">")])

    def _binomial(self, binomial: Expr) -> Replacement:
        """C(n, k) is close to n^k / k! if k/n is small. Otherwise it is written by factorials."""
        top, lower = binomial.args
        if self._order < _SHARPER_FROM and self._is_a_small_share(lower, top):
            values = {"n": top, "k": lower}
            unknown = self._unknown_of("binomial-to-order-1", values)
            exponent = (
                lower * log(top) - log(make("factorial", lower)) + variable(unknown.name) * lower**2 / top
            )
            return Replacement(
                binomial, make("exp", exponent), [(binomial, ">")], "binomial-to-order-1", values, unknown
            )
        rest = self.growth.engine.normalized(self.growth.domain, top - lower)
        rest = rest if self.growth.domain.is_integer(rest) else top - lower
        quotient = make("factorial", top) / make("factorial", lower) / make("factorial", rest)
        return Replacement(binomial, quotient, theorem="binomial-factorials", values={"n": top, "k": lower})

    def _is_a_small_share(self, part: Expr, whole: Expr) -> bool:
        if self.growth.name not in part.variables and not self.growth.looks_true(part, ">"):
            return False
        return self._sign_if_small(part / whole) > 0

    def _stirling(self, part: Expr) -> Replacement:
        (n,) = part.args
        is_sharper = self._order >= _SHARPER_FROM
        theorem = f"stirling-to-order-{2 if is_sharper else 1}"
        unknown = self._unknown_of(theorem, {"n": n})
        remainder = variable(unknown.name) / n
        if is_sharper:
            remainder = (remainder + Fraction(1, 12)) / n
        exponent = (n + Fraction(1, 2)) * log(n) - n + log(make("pi") * 2) * Fraction(1, 2) + remainder
        return Replacement(part, make("exp", exponent), (), theorem, {"n": n}, unknown)

    def _unknown_of(self, theorem: str, values: Mapping[str, Expr]) -> Unknown:
        """The theorem says that some value lies between two numbers."""
        from_below, from_above = self.growth.engine.theorems[theorem].conclusions
        value = from_below.large.replaced({variable(name): x for name, x in values.items()})
        ranges = self.growth.normal.ranges
        span = Interval(ranges.of(from_below.small).low, ranges.of(from_above.large).high)
        return Unknown(next(self._names), value, span)

    def _around_the_leader(self, part: Expr, coefficient: Polynomial, scale: Monomial) -> Replacement:
        """A logarithm or a power of L (1 + x), where L is the leading term."""
        normal = self.growth.normal
        size = poly.as_expr(coefficient)
        leader = size * poly.monomial_expr(scale)
        rest = poly.plus(normal.of(part.args[0]), poly.scaled(normal.of(leader), -1))
        small = normal.times(rest, normal.of(leader**-1))
        powers = range(self._order)
        sides = {"a": part.args[0], "b": leader}
        if part.op == "log":
            factors = [Fraction(-((-1) ** k), k) if k else Fraction(0) for k in powers]
            series, found = self._series("log", small, factors, sides)
            return Replacement(part, log(leader) + series, [(size, ">")], *found)
        exponent = part.args[1]
        factors = [Fraction(prod(exponent.value - j for j in range(k))) / factorial(k) for k in powers]
        series, found = self._series("power", small, factors, sides | {"q": exponent})
        return Replacement(part, leader**exponent * series, [(size, ">")], *found)

    def _series(
        self, function: str, small: Polynomial, factors: Sequence[Fraction], further: Mapping[str, Expr]
    ) -> tuple[Expr, tuple[str, Mapping[str, Expr], Unknown, Majorant]]:
        """The sum of factor * x^k and a remainder; and what a replacement needs to prove it."""
        terms = self.growth.terms_of(small)
        x = add(*(poly.as_expr(own) * poly.monomial_expr(scale) for scale, own in terms.items()))
        majorant = Majorant(self.growth, terms)
        theorem = f"{function}-to-order-{len(factors)}"
        values = {"v": majorant.expr, **further}
        unknown = self._unknown_of(theorem, values)
        exact = [x**k * factor if k else number(factor) for k, factor in enumerate(factors) if factor]
        series = add(*exact, variable(unknown.name) * majorant.expr ** len(factors))
        return series, (theorem, values, unknown, majorant)

    def _small_exponentials(self, expr: Expr) -> Replacement | None:
        """First gather the exponentials that tend to 1 in each term, so that they cancel; and then expand them."""
        split = [(self._small_exponent(monomial), monomial, c) for monomial, c in self._in_order(expr)]
        small = next((exponent for exponent, _, _ in split if exponent), None)
        if small is None:
            return None
        gathered = make("exp", poly.as_expr(small))
        terms = []
        for exponent, monomial, factor in split:
            rest = poly.as_expr({tuple(power for power in monomial if not self._is_small(power[0])): factor})
            terms.append(rest * make("exp", poly.as_expr(exponent)) if exponent else rest)
        written = add(ZERO, *terms)
        if written is not expr and not (self.replacements and self.replacements[-1].by is written):
            if expr not in set(self.expr.parts()):
                raise Stuck
            return Replacement(expr, written)
        order = self._outer_order if expr is self.expr else self._order
        factors = [Fraction(1, factorial(k)) for k in range(order)]
        series, found = self._series("exp", small, factors, {"x": gathered.args[0]})
        return Replacement(gathered, series, (), *found)

    def _in_order(self, expr: Expr) -> list[tuple[Monomial, Fraction]]:
        return poly.in_order(self._polynomial(expr))

    def _small_exponent(self, monomial: Monomial) -> Polynomial:
        return self.growth.normal.log_of_monomial(
            tuple(power for power in monomial if self._is_small(power[0]))
        )

    def _is_small(self, atom: Expr) -> bool:
        """Whether it is the exponential of a term that tends to 0."""
        if atom.op != "exp" or self.growth.name not in atom.variables:
            return False
        return all(
            scale != UNIT and self.growth.trend(scale) == -1 for scale in self.growth.terms(atom.args[0])
        )


def _cancelled(product: Expr) -> Expr:
    """Without the factors whose inverses are factors too."""
    factors = list(product.args) if product.op == "mul" else [product]
    for factor in list(factors):
        if factor in factors and factor**-1 in factors:
            factors.remove(factor)
            factors.remove(factor**-1)
    return mul(*factors)
