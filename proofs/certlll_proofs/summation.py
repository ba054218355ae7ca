"""Approximate values of sums and products over an index."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from certlll_checkers.symbolic.expression import SUMS, Expr, placeholder

from .arithmetic import (
    CERTAIN_BITS,
    LARGEST_EXPONENT_BITS,
    STEPS_PER_PART,
    Arithmetic,
    Undefined,
    Unknown,
    Value,
    bits_sum,
    size_of,
)
from .budget import Budget, weight_of
from .forms import opened_logarithm
from .limits_of_sums import extrapolated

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


class Summation(Arithmetic):
    """Arithmetic that also adds up sums and products."""

    def __init__(self, bits: int, budget: Budget, *, has_variables: bool) -> None:
        super().__init__(bits, budget)
        self.most_terms = _MOST_TERMS_WITH_VARIABLES if has_variables else _MOST_TERMS
        """A finite sum that is longer is not added up."""

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        return super()._applied(expr, args) if expr.body is None else self._iterated(expr, expr.body, args)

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
            self._budget.spend(STEPS_PER_PART * weight_of(self._bits) * len(waiting))
            for part in waiting:
                values[part] = self._near_one(part, values.__getitem__) or self._applied(
                    part, [values[x] for x in part.args]
                )
            return values[body]

        return term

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
            if len({node.sign for node in nodes}) > 1 or abs(nodes[0].size - nodes[2].size) > CERTAIN_BITS:
                raise Unknown
            end = Fraction(2 * half**2 + 1, 6 * half)  # these weights are exact for a cubic
            weights = (end + Fraction(1, 2), 2 * (half - end), end - Fraction(1, 2))
            block = self._sum(
                [self._product([x, self._rational(w)]) for x, w in zip(nodes, weights, strict=True)]
            )
            yield Value(block.number, bits_sum(block.size, -_BLOCK_BITS))
            start += 2 * half
        yield from map(term, range(start, last + 1))

    def _extrapolated(self, terms: list[Value]) -> Value:
        total = self._sum(terms)
        self._budget.spend(_STEPS_PER_EXTRAPOLATION)
        number, error = extrapolated([one.number for one in terms], self._bits)
        rounding = (
            bits_sum(total.error, size_of(number) - total.size + _SETTLED_BITS) if total.sign else total.error
        )
        return self._rounded(number, max(bits_sum(size_of(error), CERTAIN_BITS + 2), rounding))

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
        if far.size > near.size - CERTAIN_BITS:
            raise Unknown
        return far.size < near.size - LARGEST_EXPONENT_BITS
