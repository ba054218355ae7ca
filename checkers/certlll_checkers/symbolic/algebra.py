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
from .integers import exact_root, is_short_power

Monomial = frozenset[tuple[int, int]]
"""Symbols with their exponents, which may be negative."""
Polynomial = frozenset[tuple[Monomial, Fraction]]
"""Distinct monomials with their coefficients, none of which is 0."""
_UNIT: Monomial = frozenset()

# Limits that keep the work on one identity small. Beyond the first the check is undecided. Beyond the others, a
# power, root or logarithm stays an opaque symbol.
_MOST_PRODUCTS = 300_000  # of two terms, in one product of polynomials
_LARGEST_POWER = 200  # to which a polynomial is multiplied out
_MOST_FACTORS = 1000  # of such a power, its denominators counted
_TRIAL_DIVISORS = range(2, 100)  # of a number whose logarithm is split


def _collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    """The sum of some terms."""
    sums: dict[Monomial, Fraction] = {}
    for monomial, coefficient in terms:
        total = sums.get(monomial, 0) + coefficient
        if (total.numerator * total.denominator).bit_length() > limits.NUMBER_BITS // 4:
            raise Undecided("an identity has too long a coefficient")
        sums[monomial] = total
    return frozenset((monomial, total) for monomial, total in sums.items() if total)


def _monomial_product(first: Monomial, second: Monomial) -> Monomial:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset((symbol, power) for symbol, power in powers.items() if power)


@dataclass(frozen=True)
class Ratio:
    """A polynomial over a product of polynomials, none of which is 0 at the points in question."""

    top: Polynomial
    bottom: Counter[Polynomial] = field(default_factory=Counter)

    @property
    def constant(self) -> Fraction | None:
        """The value, if this is plainly a number."""
        if not self.top:
            return Fraction(0)
        return dict(self.top).get(_UNIT) if len(self.top) == 1 and not self.bottom else None


def _constant(value: Fraction | int) -> Ratio:
    return Ratio(_collect([(_UNIT, Fraction(value))]))


def _term(monomial: Monomial, coefficient: Fraction = Fraction(1)) -> Ratio:
    """One term, whose coefficient is not 0."""
    return Ratio(frozenset([(monomial, coefficient)]))


def _at_numbers(op: str, values: list[Fraction]) -> Fraction | int | None:
    """The value of min, max, abs, floor, ceil, factorial or binomial, if it is defined and cheap."""
    match op:
        case "min":
            return min(values)
        case "max":
            return max(values)
        case "abs":
            return abs(values[0])
        case "floor":
            return floor(values[0])
        case "ceil":
            return ceil(values[0])
    return exact_count(op, [*values])


class Algebra:
    """Converts expressions to ratios, over symbols that all of them share."""

    def __init__(self, deadline: limits.Deadline) -> None:
        self._deadline = deadline
        self._symbols: list[tuple[str, list[Ratio]]] = []
        """For each symbol's number: its operator and arguments."""
        self._ratios: dict[Expr, Ratio] = {}

    def value(self, expr: Expr) -> Fraction | None:
        """The expression's value, if it is found to be a rational constant."""
        return self._ratio(expr).constant

    def _ratio(self, expr: Expr) -> Ratio:
        if expr not in self._ratios:
            self._ratios[expr] = self._convert(expr, [self._ratio(arg) for arg in expr.args])
        return self._ratios[expr]

    def _convert(self, expr: Expr, args: list[Ratio]) -> Ratio:
        """The ratio of an expression, from those of its arguments."""
        if expr.body is not None:  # equal bodies are one object, which `_ratios` keeps alive
            return self._symbol(f"{expr.op} {id(expr.body)}", *args)
        match expr.op:
            case "num":
                return _constant(expr.value)
            case "add":
                return reduce(self._add, args)
            case "mul":
                return reduce(self._mul, args)
            case "pow":
                return self._power(*args)
            case "exp":
                return self._exp(args[0])
            case "log":
                return self._log(args[0])
        values = [arg.constant for arg in args if arg.constant is not None]
        if args and len(values) == len(args):
            value = _at_numbers(expr.op, values)
            if value is not None:
                return _constant(value)
        return self._symbol(f"{expr.op} {expr.name}", *args)

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if len(first) * len(second) > _MOST_PRODUCTS:
            raise Undecided("an identity has too many terms")

        def terms() -> Iterable[tuple[Monomial, Fraction]]:
            for monomial, coefficient in first:
                for other_monomial, other_coefficient in second:
                    self._deadline.check()
                    yield _monomial_product(monomial, other_monomial), coefficient * other_coefficient

        return _collect(terms())

    def _add(self, a: Ratio, b: Ratio) -> Ratio:
        """The sum, over a denominator that has each factor as often as either of the two has it."""
        common = a.bottom | b.bottom
        tops = (reduce(self._product, (common - x.bottom).elements(), x.top) for x in (a, b))
        return Ratio(_collect(term for top in tops for term in top), common)

    def _mul(self, a: Ratio, b: Ratio) -> Ratio:
        return Ratio(self._product(a.top, b.top), a.bottom + b.bottom)

    def _inverse(self, x: Ratio) -> Ratio:
        """1/x, for an x that is not 0. A single term is inverted by its exponents, and needs no denominator."""
        top = reduce(self._product, x.bottom.elements(), _constant(1).top)
        if len(x.top) != 1:
            return Ratio(top, Counter([x.top]))
        ((monomial, coefficient),) = x.top
        inverse = _term(frozenset((symbol, -power) for symbol, power in monomial), 1 / coefficient)
        return Ratio(self._product(top, inverse.top))

    def _equal(self, a: Ratio, b: Ratio) -> bool:
        return not self._add(a, self._mul(_constant(-1), b)).top

    def _symbol(self, op: str, *args: Ratio) -> Ratio:
        """op(args) as an opaque symbol: a new one, unless it was met before with equal arguments."""
        for symbol, (known_op, known_args) in enumerate(self._symbols):
            if known_op == op and all(map(self._equal, args, known_args)):
                return _term(frozenset([(symbol, 1)]))
        new_symbol = len(self._symbols)
        self._symbols.append((op, list(args)))
        return _term(frozenset([(new_symbol, 1)]))

    def _argument_of(self, op: str, monomial: Monomial) -> Ratio | None:
        """x, if the monomial is just op(x)."""
        if len(monomial) != 1:
            return None
        ((symbol, power),) = monomial
        known_op, known_args = self._symbols[symbol]
        return known_args[0] if power == 1 and known_op == op else None

    def _whole_power(self, base: Ratio, exponent: int) -> Ratio:
        """A power with an integer exponent: multiplied out if that is cheap, and otherwise a symbol."""
        value = base.constant
        if value == 0 and exponent < 0:
            raise Rejected("an expression divides by zero")
        if value is not None and is_short_power(value, exponent):
            return _constant(value**exponent)
        count = abs(exponent)
        if count > _LARGEST_POWER or (base.bottom.total() + 1) * count > _MOST_FACTORS:
            return self._symbol("pow", base, _constant(exponent))
        factor = self._inverse(base) if exponent < 0 else base
        return reduce(self._mul, [factor] * count, _constant(1))

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """a^b: multiplied out, or an exact root, or exp(b log a) for a number a > 0, or else by symbols."""
        a = base.constant
        b = exponent.constant
        if b is not None and b.denominator == 1:
            return self._whole_power(base, int(b))
        if a is not None and b is not None and a >= 0:
            top = exact_root(a.numerator, b.denominator)
            bottom = exact_root(a.denominator, b.denominator)
            if top is not None and bottom is not None:
                return self._whole_power(_constant(Fraction(top, bottom)), b.numerator)
        if a is not None and a > 0:
            return self._exp(self._mul(exponent, self._log(base)))
        if b is not None:  # if b < 0 the base is not 0
            return self._mul(self._whole_power(base, floor(b)), self._symbol("pow", base, _constant(b % 1)))
        return self._symbol("pow", base, exponent)

    def _exp(self, x: Ratio) -> Ratio:
        """exp of a sum is a product, and exp(n log a) is a^n for an integer n."""
        if x.bottom:
            return self._symbol("exp", x)
        result = _constant(1)
        for monomial, coefficient in x.top:
            whole, fractional = divmod(coefficient, 1)
            base = self._argument_of("log", monomial) or self._symbol("exp", _term(monomial))
            result = self._mul(result, self._whole_power(base, whole))
            if fractional:
                result = self._mul(result, self._symbol("exp", _term(monomial, fractional)))
        return result

    def _log(self, x: Ratio) -> Ratio:
        """The log of a positive rational is split over its small prime factors, and what they leave."""
        value = x.constant
        if value is None or value <= 0:
            return self._argument_of_exp(x) or self._symbol("log", x)
        result = _constant(0)
        for rest, sign in ((value.numerator, 1), (value.denominator, -1)):
            for trial in (*_TRIAL_DIVISORS, None):
                factor = trial or max(rest, 2)  # in the end, all that is left, unless that is 1
                count = 0
                while rest % factor == 0:
                    self._deadline.check()
                    rest //= factor
                    count += 1
                if count:
                    term = self._mul(_constant(sign * count), self._symbol("log", _constant(factor)))
                    result = self._add(result, term)
        return result

    def _argument_of_exp(self, x: Ratio) -> Ratio | None:
        """y, if the ratio is just exp(y)."""
        if len(x.top) != 1 or x.bottom:
            return None
        ((monomial, coefficient),) = x.top
        return self._argument_of("exp", monomial) if coefficient == 1 else None
