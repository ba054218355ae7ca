"""Identities: whether two expressions are equal as rational functions of their variables and function values.

A function's value is an opaque symbol, shared between applications whose arguments are equal in turn. So an identity
found here holds at every point where both expressions are defined.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import ceil, floor

from .. import limits
from ..errors import Rejected, Undecided
from .domain import exact_count
from .expression import Expr

Monomial = frozenset[tuple[int, int]]
"""Symbols with their exponents, which may be negative."""
Polynomial = frozenset[tuple[Monomial, Fraction]]
_UNIT: Monomial = frozenset()
_MOST_PRODUCTS = 300_000
_LARGEST_POWER = 200


def _collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    sums: dict[Monomial, Fraction] = {}
    for monomial, coefficient in terms:
        sums[monomial] = total = sums.get(monomial, 0) + coefficient
        if (total.numerator * total.denominator).bit_length() > limits.NUMBER_BITS // 4:
            raise Undecided("an identity has too long a coefficient")
    return frozenset(pair for pair in sums.items() if pair[1])


def _merged(first: Monomial, second: Monomial) -> Monomial:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset(pair for pair in powers.items() if pair[1])


@dataclass(frozen=True)
class Ratio:
    """A polynomial over a product of polynomials, none of which is 0 at the points in question."""

    top: Polynomial
    bottom: Counter[Polynomial] = field(default_factory=Counter)

    @property
    def constant(self) -> Fraction | None:
        if not self.top:
            return Fraction(0)
        return dict(self.top).get(_UNIT) if len(self.top) == 1 and not self.bottom else None


def _constant(value: Fraction | int) -> Ratio:
    return Ratio(_collect([(_UNIT, Fraction(value))]))


def _root(value: int, degree: int) -> int | None:
    low, high = 0, 1 << value.bit_length() // degree + 1
    while high - low > 1 and value.bit_length() < 4096 > degree:
        low, high = (middle, high) if (middle := (low + high) // 2) ** degree <= value else (low, middle)
    return low if degree < 4096 and low**degree == value else None


class Algebra:
    def __init__(self, deadline: limits.Deadline) -> None:
        self._deadline = deadline
        self._symbols: list[tuple[str, list[Ratio]]] = []
        self._ratios: dict[Expr, Ratio] = {}

    def value(self, expr: Expr) -> Fraction | None:
        """The expression's value, if it is found to be a rational constant."""
        return self._ratio(expr).constant

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if len(first) * len(second) > _MOST_PRODUCTS:
            raise Undecided("an identity has too many terms")

        def terms() -> Iterable[tuple[Monomial, Fraction]]:
            for m, a in first:
                for n, b in second:
                    self._deadline.check()
                    yield _merged(m, n), a * b

        return _collect(terms())

    def _add(self, a: Ratio, b: Ratio) -> Ratio:
        common = a.bottom | b.bottom
        tops = (reduce(self._product, (common - x.bottom).elements(), x.top) for x in (a, b))
        return Ratio(_collect(term for top in tops for term in top), common)

    def _mul(self, a: Ratio, b: Ratio) -> Ratio:
        return Ratio(self._product(a.top, b.top), a.bottom + b.bottom)

    def _equal(self, a: Ratio, b: Ratio) -> bool:
        return not self._add(a, self._mul(_constant(-1), b)).top

    def _symbol(self, op: str, *args: Ratio) -> Ratio:
        same = (
            k
            for k, (other, known) in enumerate(self._symbols)
            if other == op and all(map(self._equal, args, known))
        )
        if (index := next(same, len(self._symbols))) == len(self._symbols):
            self._symbols.append((op, list(args)))
        return Ratio(frozenset([(frozenset([(index, 1)]), Fraction(1))]))

    def _whole_power(self, base: Ratio, exponent: int) -> Ratio:
        if (value := base.constant) is not None and (value or exponent >= 0):
            if (
                abs(exponent) * ((value.numerator * value.denominator).bit_length() - 1)
                < limits.NUMBER_BITS // 16
                > abs(exponent)
            ):
                return _constant(value**exponent)
        elif not base.top:
            raise Rejected("an expression divides by zero")
        if abs(exponent) > _LARGEST_POWER or (base.bottom.total() + 1) * abs(exponent) > 5 * _LARGEST_POWER:
            return self._symbol("pow", base, _constant(exponent))
        if exponent < 0:
            top = reduce(self._product, base.bottom.elements(), _constant(1).top)
            if len(base.top) == 1:
                ((monomial, coefficient),) = base.top
                inverse = frozenset([(frozenset((symbol, -k) for symbol, k in monomial), 1 / coefficient)])
                base = Ratio(self._product(top, inverse))
            else:
                base = Ratio(top, Counter([base.top]))
        return reduce(self._mul, [base] * abs(exponent), _constant(1))

    def _argument_of(self, op: str, monomial: Monomial) -> Ratio | None:
        """x, if the monomial is just op(x)."""
        ((symbol, power),) = monomial if len(monomial) == 1 else [(0, 0)]
        return self._symbols[symbol][1][0] if power == 1 and self._symbols[symbol][0] == op else None

    def _exp(self, x: Ratio) -> Ratio:
        """exp of a sum is a product, and exp(n log a) is a^n for an integer n."""
        if x.bottom:
            return self._symbol("exp", x)
        result = _constant(1)
        for monomial, coefficient in x.top:
            whole, part = divmod(coefficient, 1)
            base = self._argument_of("log", monomial) or self._symbol(
                "exp", Ratio(frozenset([(monomial, Fraction(1))]))
            )
            result = self._mul(result, self._whole_power(base, whole))
            if part:
                result = self._mul(result, self._symbol("exp", Ratio(frozenset([(monomial, part)]))))
        return result

    def _log(self, x: Ratio) -> Ratio:
        """The log of a rational is split over its small prime factors."""
        if (value := x.constant) is None or value <= 0:
            monomial = (
                next(iter(x.top))[0]
                if len(x.top) == 1 and not x.bottom and next(iter(x.top))[1] == 1
                else _UNIT
            )
            return self._argument_of("exp", monomial) or self._symbol("log", x)
        result = _constant(0)
        for rest, sign in ((value.numerator, 1), (value.denominator, -1)):
            for prime in (*range(2, 100), 0):
                prime, count = prime or max(rest, 2), 0
                while rest % prime == 0:
                    self._deadline.check()
                    rest, count = rest // prime, count + 1
                if count:
                    result = self._add(
                        result, self._mul(_constant(sign * count), self._symbol("log", _constant(prime)))
                    )
        return result

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        value, k = base.constant, exponent.constant
        if k is not None and k.denominator == 1:
            return self._whole_power(base, int(k))
        if value is not None and k is not None and value >= 0:
            top, bottom = (_root(part, k.denominator) for part in value.as_integer_ratio())
            if top is not None and bottom is not None:
                return self._whole_power(_constant(Fraction(top, bottom)), k.numerator)
        if value is not None and value > 0:
            return self._exp(self._mul(exponent, self._log(base)))
        if k is not None:  # if k < 0 the base is not 0
            return self._mul(self._whole_power(base, floor(k)), self._symbol("pow", base, _constant(k % 1)))
        return self._symbol("pow", base, exponent)

    def _ratio(self, expr: Expr) -> Ratio:
        if expr not in self._ratios:
            self._ratios[expr] = self._convert(expr, [self._ratio(arg) for arg in expr.args])
        return self._ratios[expr]

    def _convert(self, expr: Expr, args: list[Ratio]) -> Ratio:
        if expr.op == "num":
            return _constant(expr.value)
        if expr.op in ("add", "mul"):
            return reduce(self._add if expr.op == "add" else self._mul, args)
        if expr.op == "pow":
            return self._power(*args)
        if expr.op in ("exp", "log"):
            return (self._exp if expr.op == "exp" else self._log)(args[0])
        values = [value for arg in args if (value := arg.constant) is not None]
        if args and len(values) == len(args):
            if expr.op in ("min", "max"):
                return _constant(min(values) if expr.op == "min" else max(values))
            if expr.op in ("abs", "floor", "ceil"):
                return _constant(
                    {"abs": abs(values[0]), "floor": Fraction(floor(values[0]))}.get(expr.op, ceil(values[0]))
                )
            if (count := exact_count(expr.op, [*values])) is not None:
                return _constant(count)
        return self._symbol(f"{expr.op} {expr.name}", *args)
