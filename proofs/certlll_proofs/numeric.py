"""Approximate values at a point, each with an estimate of its error. They steer the search, and decide nothing.

mpmath's numbers have unlimited exponents, so towers such as exp(exp(1000)) are in range, and they are the same on
every machine, which hardware floats are not.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from mpmath import libmp

from certlll_checkers.symbolic.expression import ONE, SUMS, Expr, placeholder

from .budget import Budget, weight_of
from .forms import opened_logarithm
from .limits_of_sums import extrapolated

Point = dict[str, Fraction]
Binary = Any
"""A raw number of mpmath."""

_BASE_BITS = 160
_MOST_BITS = 1200
"""The default precision grows with the length of the point, up to this."""
_LARGEST_EXPONENT_BITS = 3000
"""exp of a longer argument is out of reach."""
_CERTAIN_BITS = 4
"""A value has a sign if it is so many bits above its error."""
_TIGHT_BITS = 70
"""A value that is lost in an error this many bits below 1 counts as 0."""
_SHORT = 50
_NEAR_INTEGER_BITS = 40
_MULTIPLIED_FACTORS = 40
_LONGEST_FRACTION_BITS = 13_200
"""Just under the 4,000 digits that a certificate may give a number."""
_STEPS_PER_PART = 0.25
_STEPS_PER_LOG_GAMMA = 4
_MOST_TERMS = 2500
_MOST_TERMS_WITH_VARIABLES = 120
"""A longer sum is out of reach, unless its terms soon become negligible. With variables there are many samples."""
_FIRST_TERMS = 18
"""From so many, the value of an infinite sum is guessed."""
_NEGLIGIBLE_BITS = 80
_SETTLED_BITS = 30
"""A guess whose error is so many bits below it needs no further terms."""
_LONGEST_SUM = 10**9
_BLOCK_BITS = 10
"""A sum up to that index is guessed in blocks, each to about so many bits."""
_FAR_INDEX_BITS = (60, 120)
"""Whether a series converges is judged by its terms at these powers of 2."""
_STEPS_PER_EXTRAPOLATION = 40


class Undefined(ArithmeticError):
    """The expression has no value at the point."""


class Unknown(ArithmeticError):
    """The value is out of range, or lost in rounding."""


def _size(x: Binary) -> float:
    """About log2 of its absolute value."""
    return x[2] + x[3] if x[1] else -inf


def _bits_sum(first: float, second: float) -> float:
    """An integer may be too large to add to a float."""
    return -inf if -inf in (first, second) else first + second


class Value(NamedTuple):
    """A number that is off by about 2^error at most. An error of -inf says that it is exact."""

    number: Binary
    error: float = -inf

    @property
    def size(self) -> float:
        """About log2 of the absolute value."""
        return _size(self.number)

    @property
    def sign(self) -> int:
        """0 if the value is 0, or cannot be told from it."""
        if self.size <= _bits_sum(self.error, _CERTAIN_BITS):
            return 0
        return -1 if self.number[0] else 1

    @property
    def is_zero(self) -> bool:
        return self.sign == 0 and self.error < -_TIGHT_BITS

    def is_below(self, other: "Value") -> bool:
        return bool(libmp.mpf_lt(self.number, other.number))

    def fraction(self, bits: int = 60, rounding: str = "n") -> Fraction:
        """Rounded to so many bits: to the nearest, or with "f" down and with "c" up. Raises Unknown."""
        if not self.number[1]:
            return Fraction(0)
        if abs(self.size) > _LONGEST_FRACTION_BITS:
            raise Unknown
        return Fraction(*map(int, libmp.to_rational(libmp.mpf_pos(self.number, bits, rounding))))

    def text(self, digits: int = 6) -> str:
        return str(libmp.to_str(self.number, digits)) if self.sign else "0"


class Sample:
    """A point, and the values found there so far."""

    def __init__(self, point: Mapping[str, Fraction], budget: Budget, bits: int | None = None) -> None:
        self.point = dict(point)
        length = max(
            (x.numerator.bit_length() + x.denominator.bit_length() for x in point.values()), default=0
        )
        self.length = length
        """The bits of its longest coordinate."""
        self._bits = bits or min(_BASE_BITS + 3 * length, _MOST_BITS + length)
        self._short = {name for name, x in point.items() if abs(x.numerator) + x.denominator < _SHORT}
        self.most_terms = _MOST_TERMS if not point else _MOST_TERMS_WITH_VARIABLES
        """A finite sum that is longer is not added up."""
        self._budget = budget
        self._known: dict[Expr, Value | type[ArithmeticError]] = {}

    def value(self, expr: Expr) -> Value | None:
        """None if it is undefined or unknown."""
        found = self._outcome(expr)
        return found if isinstance(found, Value) else None

    def evaluate(self, expr: Expr) -> Value:
        """Raises Undefined or Unknown."""
        found = self._outcome(expr)
        if isinstance(found, Value):
            return found
        raise found

    def is_tight(self, expr: Expr) -> bool:
        """Whether the value is 0 at a point where that is no accident of rounding: one with short coordinates."""
        found = self._outcome(expr)
        return expr.variables <= self._short and isinstance(found, Value) and found.is_zero

    def is_undefined(self, expr: Expr) -> bool:
        return self._outcome(expr) is Undefined

    def sign(self, expr: Expr) -> int:
        """0 unless the sign is clear."""
        found = self._outcome(expr)
        return found.sign if isinstance(found, Value) else 0

    def _outcome(self, expr: Expr) -> Value | type[ArithmeticError]:
        found = self._known.get(expr)
        if found is None:
            args = [self._outcome(arg) for arg in expr.args]
            values = [arg for arg in args if isinstance(arg, Value)]
            if len(values) < len(args):
                found = Undefined if Undefined in args else Unknown
            else:
                self._budget.spend(_STEPS_PER_PART * weight_of(self._bits))
                try:
                    found = self._near_one(expr, self.evaluate) or self._applied(expr, values)
                except (Undefined, Unknown) as error:
                    found = type(error)
            self._known[expr] = found
        return found

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        if expr.body is not None:
            return self._iterated(expr, expr.body, args)
        match expr.op:
            case "num":
                return self._rational(expr.value)
            case "var":
                return self._rational(self.point[expr.name])
            case "add":
                return self._sum(args)
            case "mul":
                return self._product(args)
            case "pow":
                return self._power(*args)
            case "exp":
                return self._exp(args[0])
            case "log":
                return self._log(args[0])
            case "pi":
                return self._rounded(libmp.mpf_pi(self._bits))
            case "abs":
                return Value(libmp.mpf_abs(args[0].number), args[0].error)
            case "min" | "max":
                return args[0] if args[0].is_below(args[1]) == (expr.op == "min") else args[1]
            case "floor" | "ceil":
                return self._whole(expr.op, args[0])
            case "factorial":
                return self._exp(self._log_factorial(args[0]))
        return self._binomial(*args)

    def _rounded(self, number: Binary, error: float = -inf) -> Value:
        return Value(number, _bits_sum(max(error, _bits_sum(_size(number), -self._bits)), 1))

    def _rational(self, value: Fraction | int) -> Value:
        number = libmp.from_rational(value.numerator, value.denominator, self._bits)
        is_exact = value.denominator.bit_count() == 1 and value.numerator.bit_length() <= self._bits
        return Value(number) if is_exact else self._rounded(number)

    def _sum(self, terms: Sequence[Value]) -> Value:
        number = terms[0].number
        for term in terms[1:]:
            number = libmp.mpf_add(number, term.number, self._bits)
        rounding = _bits_sum(max(term.size for term in terms), -self._bits)
        return self._rounded(number, max(rounding, *(term.error for term in terms)))

    def _product(self, factors: Sequence[Value]) -> Value:
        result = factors[0]
        for factor in factors[1:]:
            error = max(
                _bits_sum(result.error, max(factor.size, factor.error)), _bits_sum(factor.error, result.size)
            )
            result = self._rounded(libmp.mpf_mul(result.number, factor.number, self._bits), error)
        return result

    def _exp(self, x: Value) -> Value:
        if x.error > -_CERTAIN_BITS or x.size > _LARGEST_EXPONENT_BITS:
            raise Unknown
        number = libmp.mpf_exp(x.number, self._bits)
        return self._rounded(number, _bits_sum(_size(number), x.error))

    def _log(self, x: Value) -> Value:
        if x.sign <= 0:
            raise Undefined if x.sign or x.is_zero else Unknown
        return self._rounded(libmp.mpf_log(x.number, self._bits), _bits_sum(x.error, -x.size))

    def _as_integer(self, x: Value) -> int | None:
        """The integer that it is, as far as can be told."""
        if x.error > -_NEAR_INTEGER_BITS or x.size > _LONGEST_FRACTION_BITS:
            return None
        nearest = libmp.mpf_nint(x.number)
        gap = Value(libmp.mpf_sub(x.number, nearest, self._bits), x.error)
        return None if gap.sign else int(libmp.to_int(nearest))

    def _power(self, base: Value, exponent: Value) -> Value:
        whole = self._as_integer(exponent)
        if base.sign == 0:
            return self._power_of_zero(base, exponent)
        if whole is not None and abs(whole) <= _MULTIPLIED_FACTORS:
            number = libmp.mpf_pow_int(base.number, whole, self._bits)
            return self._rounded(
                number, _bits_sum(base.error, _size(number) - base.size + whole.bit_length())
            )
        if base.sign < 0 and whole is None:
            raise Undefined if exponent.error < -_NEAR_INTEGER_BITS else Unknown
        size = self._exp(self._product([exponent, self._log(Value(libmp.mpf_abs(base.number), base.error))]))
        is_negative = base.sign < 0 and whole is not None and whole % 2
        return Value(libmp.mpf_neg(size.number), size.error) if is_negative else size

    def _power_of_zero(self, base: Value, exponent: Value) -> Value:
        if not base.is_zero or not (exponent.sign or exponent.is_zero):
            raise Unknown
        if exponent.sign < 0:
            raise Undefined
        if exponent.sign == 0:
            return self._rational(1)
        return Value(libmp.fzero, base.error if exponent.size > 0 else max(base.error / 2, -inf))

    def _whole(self, op: str, x: Value) -> Value:
        exact = self._as_integer(x)
        if exact is not None:
            return self._rational(exact)
        if x.error > -_NEAR_INTEGER_BITS:
            return Value(x.number, max(x.error, 0))
        return Value((libmp.mpf_floor if op == "floor" else libmp.mpf_ceil)(x.number))

    def _require_natural(self, x: Value) -> None:
        if x.sign > 0 and x.size > _LONGEST_FRACTION_BITS:
            raise Unknown
        if x.sign < 0 or (x.error < -_NEAR_INTEGER_BITS and self._as_integer(x) is None):
            raise Undefined

    def _log_factorial(self, n: Value) -> Value:
        self._require_natural(n)
        if n.size > _LARGEST_EXPONENT_BITS or (n.sign == 0 and not n.is_zero):
            raise Unknown
        self._budget.spend(_STEPS_PER_LOG_GAMMA * weight_of(self._bits) ** 2)
        number = libmp.mpf_loggamma(libmp.mpf_add(n.number, libmp.fone, self._bits), self._bits)
        return self._rounded(number, _bits_sum(n.error, int(max(n.size, 1)).bit_length()))

    def _binomial(self, n: Value, k: Value) -> Value:
        self._require_natural(n)
        self._require_natural(k)
        minus_one = self._rational(-1)
        rest = self._sum([n, self._product([minus_one, k])])
        if rest.sign < 0:
            return self._rational(0)
        count = self._as_integer(k if k.is_below(rest) else rest)
        if count is not None and count <= _MULTIPLIED_FACTORS:
            falling = [self._sum([n, self._rational(-step)]) for step in range(count)]
            inverses = [self._rational(Fraction(1, step + 1)) for step in range(count)]
            return self._product([self._rational(1), *falling, *inverses])
        below = self._sum([self._log_factorial(k), self._log_factorial(rest)])
        return self._exp(self._sum([self._log_factorial(n), self._product([minus_one, below])]))

    def _iterated(self, whole: Expr, body: Expr, args: list[Value]) -> Value:
        """A sum or product over an index. A long product is the exponential of a sum."""
        term = self._terms_of(body, args[len(whole.ends) :])
        first = self._index(self._whole("ceil", args[0]))
        last = None if whole.is_infinite else self._index(self._whole("floor", args[1]))
        is_sum = whole.op in SUMS
        if last is not None and last - first < self.most_terms:
            terms = [self._rational(0 if is_sum else 1), *map(term, range(first, last + 1))]
            return self._sum(terms) if is_sum else self._product(terms)
        if is_sum and last is not None and term(last).size > term(first).size + _NEGLIGIBLE_BITS:
            return self._long_sum(lambda index: term(first + last - index), first, last)
        if is_sum:
            return self._long_sum(term, first, last)
        if any(term(index).sign <= 0 for index in range(first, first + 2)):
            raise Unknown
        try:
            logarithms = self._terms_of(opened_logarithm(body), args[len(whole.ends) :])
            logarithms(first)
        except Undefined:
            raise Unknown from None
        return self._exp(self._long_sum(logarithms, first, last))

    def _index(self, end: Value) -> int:
        index = self._as_integer(end)
        if index is None:
            raise Unknown
        return index

    def _terms_of(self, body: Expr, parameters: list[Value]) -> Callable[[int], Value]:
        """The term at each index. What does not depend on the index is worked out once."""
        index = placeholder(0)
        values = {placeholder(place): value for place, value in enumerate(parameters, 1)}
        parts = [part for part in body.parts() if part.op != "var"]

        def term(at: int) -> Value:
            values[index] = self._rational(at)
            waiting = [part for part in parts if part not in values or index.name in part.variables]
            self._budget.spend(_STEPS_PER_PART * weight_of(self._bits) * len(waiting))
            for part in waiting:
                values[part] = self._near_one(part, values.__getitem__) or self._applied(
                    part, [values[x] for x in part.args]
                )
            return values[body]

        return term

    def _near_one(self, part: Expr, value_of: Callable[[Expr], Value]) -> Value | None:
        """log(1 + u) or (1 + u)^m, for a u that would be lost beside 1."""
        if part.op not in ("log", "pow") or part.args[0].op != "add" or part.args[0].args[0] is not ONE:
            return None
        u = self._sum([value_of(term) for term in part.args[0].args[1:]])
        if not u.sign or u.size >= -self._bits // 2:
            return None
        logarithm = Value(u.number, max(u.error, 2 * u.size))
        return (
            logarithm if part.op == "log" else self._exp(self._product([value_of(part.args[1]), logarithm]))
        )

    def _long_sum(self, term: Callable[[int], Value], first: int, last: int | None) -> Value:
        """An infinite sum, or a finite one whose later terms are negligible.

        Where the terms fall quickly in the end, each batch of them gives a better guess at the rest.
        """
        falls_quickly = last is not None or self._falls_quickly(term, first)
        head = self._rational(0)
        for start in range(first, first + _MOST_TERMS_WITH_VARIABLES, _FIRST_TERMS):
            terms = [term(index) for index in range(start, start + _FIRST_TERMS)]
            total = self._sum([head, *terms])
            if last is not None and term(last).size > total.size - _NEGLIGIBLE_BITS:
                return self._sum([total, *self._in_blocks(term, start + _FIRST_TERMS, last)])
            recent = max(one.size for one in terms[-2:])
            if total.sign and recent < total.size - _NEGLIGIBLE_BITS:
                return self._rounded(total.number, max(total.error, recent + 1))
            if last is None:
                guess = self._sum([head, self._extrapolated(terms)])
                is_settled = guess.sign and guess.error < guess.size - _SETTLED_BITS
                if is_settled or (not falls_quickly and recent < terms[0].size):
                    return guess
            head = total
        raise Unknown

    def _in_blocks(self, term: Callable[[int], Value], start: int, last: int) -> Iterator[Value]:
        """Rough sums of slowly changing terms, in growing blocks, from three terms of each."""
        if start <= 0 or last > _LONGEST_SUM:
            raise Unknown
        while last - start >= _FIRST_TERMS:
            half = min(start // 4, (last - start) // 2)
            nodes = [term(start + half * k) for k in range(3)]
            if len({node.sign for node in nodes}) > 1 or abs(nodes[0].size - nodes[2].size) > _CERTAIN_BITS:
                raise Unknown
            end = Fraction(2 * half**2 + 1, 6 * half)  # these weights are exact for a cubic
            weights = (end + Fraction(1, 2), 2 * (half - end), end - Fraction(1, 2))
            block = self._sum(
                [self._product([x, self._rational(w)]) for x, w in zip(nodes, weights, strict=True)]
            )
            yield Value(block.number, _bits_sum(block.size, -_BLOCK_BITS))
            start += 2 * half
        yield from map(term, range(start, last + 1))

    def _extrapolated(self, terms: list[Value]) -> Value:
        total = self._sum(terms)
        self._budget.spend(_STEPS_PER_EXTRAPOLATION)
        number, error = extrapolated([one.number for one in terms], self._bits)
        rounding = (
            _bits_sum(total.error, _size(number) - total.size + _SETTLED_BITS) if total.sign else total.error
        )
        return self._rounded(number, max(_bits_sum(_size(error), _CERTAIN_BITS + 2), rounding))

    def _falls_quickly(self, term: Callable[[int], Value], first: int) -> bool:
        """Whether the terms fall faster than any power of the index.

        Far out, i times the ith term must fall, or the sum is Undefined. If it barely does, the sum is Unknown.
        """
        weighted = []
        for bits in _FAR_INDEX_BITS:
            index = max(first, 1) << bits
            try:
                far = term(index)
            except Unknown:
                return True
            if not far.sign:
                return True
            weighted.append(self._product([far, self._rational(index * far.sign)]))
        near, far = weighted
        if far.size > near.size + 1 or self._sum([near, self._product([far, self._rational(-1)])]).sign <= 0:
            raise Undefined
        if far.size > near.size - _CERTAIN_BITS:
            raise Unknown
        return far.size < near.size - _LARGEST_EXPONENT_BITS
