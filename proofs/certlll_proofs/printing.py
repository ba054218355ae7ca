"""Expressions and goals as a mathematician writes them, in the syntax of claim files."""

from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from certlll_checkers.rationals import digits
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import (
    ONE,
    SUMS,
    ZERO,
    Expr,
    add,
    mul,
    number,
    unused_name,
    variable,
)
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import Interval

_MOST_DIGITS = 30  # of a number that is never abridged; one that long still fits a line
_DIGITS_AT_EACH_END = 8  # of an abridged number; enough to tell it from another
_HALF = Fraction(1, 2)
_TURNED = {">": "<", ">=": "<=", "==": "==", "!=": "!="}


class _Binding(IntEnum):
    """How tightly a text holds together. A leading minus sign counts as a sum."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


class _Text(NamedTuple):
    text: str
    binding: _Binding

    def at_least(self, binding: _Binding) -> str:
        """The text, in brackets if it binds less tightly than its place needs."""
        return self.text if self.binding >= binding else f"({self.text})"


def formula(expr: Expr, *, abridge: bool = False) -> str:
    """The expression as text that parses back to an equal value, unless `abridge` shortens a long number."""
    return _Printer(abridge).of(expr).text


def integer(value: int, *, abridge: bool = False) -> str:
    """An integer of any length. With `abridge`, a long one shows its two ends and the number of its digits."""
    text = digits(abs(value))
    if abridge and len(text) > _MOST_DIGITS:
        text = f"{text[:_DIGITS_AT_EACH_END]}...{text[-_DIGITS_AT_EACH_END:]} ({len(text)} digits)"
    return f"-{text}" if value < 0 else text


def comparison(expr: Expr, relation: str, *, abridge: bool = False) -> str:
    """The statement `expr relation 0`, with the negative terms moved over, and a lone number on the right."""
    left, right = _sides(expr)
    if right is ZERO and left.op == "add" and left.args[0].op == "num":
        right = number(-left.args[0].value)
        left = add(*left.args[1:])
    elif left is ZERO and right.op == "add" and right.args[0].op == "num":
        left = number(-right.args[0].value)
        right = add(*right.args[1:])
    return between(left, relation, right, abridge=abridge)


def between(large: Expr, relation: str, small: Expr, *, turned: bool = False, abridge: bool = False) -> str:
    """The statement `large relation small`. The small side is first if `turned`, or if the other is a lone number."""
    large_text = formula(large, abridge=abridge)
    small_text = formula(small, abridge=abridge)
    if turned or (large.op == "num" and small.op != "num"):
        return f"{small_text} {_TURNED[relation]} {large_text}"
    return f"{large_text} {relation} {small_text}"


def membership(expr: Expr, values: Interval, *, abridge: bool = False) -> str:
    """That the expression lies in an interval, such as `0 < x <= 1`. It is empty for the whole line."""
    low = values.low if isinstance(values.low, Fraction) else None
    high = values.high if isinstance(values.high, Fraction) else None
    if low is not None and high is not None:
        middle = formula(expr, abridge=abridge)
        low_text = formula(number(low), abridge=abridge)
        if low == high and not values.is_empty:
            return comparison(expr, "==", abridge=abridge) if low == 0 else f"{middle} == {low_text}"
        high_text = formula(number(high), abridge=abridge)
        return f"{low_text} {_less(values.low_open)} {middle} {_less(values.high_open)} {high_text}"
    if low is not None:
        return comparison(expr - low, ">" if values.low_open else ">=", abridge=abridge)
    if high is not None:
        return comparison(number(high) - expr, ">" if values.high_open else ">=", abridge=abridge)
    return ""


def conditions(domain: Domain, names: frozenset[str], *, abridge: bool = False) -> list[str]:
    """The ranges and facts of a domain that bear on these variables, directly or through other facts."""
    linked = set(names)
    while any(fact.variables & linked and not fact.variables <= linked for fact in domain.facts):
        linked = linked.union(*(fact.variables for fact in domain.facts if fact.variables & linked))
    found = []
    for name, values in domain.box.items():
        if name in linked:
            text = membership(variable(name), values, abridge=abridge)
            if name in domain.integers:
                text = f"integer {text or name}"
            found.append(text or f"real {name}")
    for fact, values in domain.facts.items():
        if fact.variables & linked:
            found.append(membership(fact, values, abridge=abridge))
    return [text for text in found if text]


def assertion(goal: Goal, *, abridge: bool = False) -> str:
    """What a goal asserts, without its domain."""
    if goal.relation == "defined":
        return f"{formula(goal.expr, abridge=abridge)} is defined"
    return comparison(goal.expr, goal.relation, abridge=abridge)


def goal_text(goal: Goal, *, abridge: bool = False) -> str:
    """A goal with its domain, such as `x >= log(1 + x) for x > -1`."""
    scope = conditions(goal.domain, goal.expr.variables, abridge=abridge)
    asserted = assertion(goal, abridge=abridge)
    return f"{asserted} for {', '.join(scope)}" if scope else asserted


def _less(is_strict: bool) -> str:
    return "<" if is_strict else "<="


def _factors(expr: Expr) -> tuple[Fraction, list[Expr]]:
    """An expression as a rational times other factors."""
    if expr.op == "num":
        return expr.value, []
    if expr.op != "mul":
        return Fraction(1), [expr]
    coefficient = Fraction(1)
    others = []
    for arg in expr.args:
        inner_coefficient, inner = _factors(arg)
        coefficient *= inner_coefficient
        others += inner
    return coefficient, others


def _signed_terms(expr: Expr) -> list[tuple[bool, Expr]]:
    """The terms of a sum, each without its sign, and with whether it is added. A negated sum is opened."""
    if expr.op == "add":
        return [term for arg in expr.args for term in _signed_terms(arg)]
    coefficient, others = _factors(expr)
    if abs(coefficient) == 1 and len(others) == 1 and others[0].op == "add":
        return [(is_added == (coefficient > 0), term) for is_added, term in _signed_terms(others[0])]
    return [(coefficient >= 0, mul(number(abs(coefficient)), *others))]


def _sides(expr: Expr) -> tuple[Expr, Expr]:
    """Two expressions whose difference is this one. A sum that is subtracted as a whole stays a whole."""
    left = []
    right = []
    for term in expr.args if expr.op == "add" else [expr]:
        coefficient, others = _factors(term)
        if coefficient >= 0:
            left.append(term)
        else:
            right.append(mul(number(-coefficient), *others))
    if not left and len(right) == 1 and right[0].op == "add":
        negative, positive = _sides(right[0])
        return positive, negative
    return add(*left), add(*right)


class _Printer:
    def __init__(self, abridge: bool) -> None:
        self._abridge = abridge

    def of(self, expr: Expr) -> _Text:
        if expr.body is not None:
            return self._iterated(expr)
        match expr.op:
            case "var":
                return _Text(expr.name, _Binding.ATOM)
            case "pi":
                return _Text("pi", _Binding.ATOM)
            case "exp" if expr.args[0] is ONE:
                return _Text("e", _Binding.ATOM)
            case "add":
                return self._sum(expr)
            case "num" | "mul":
                return self._quotient(expr)
            case "min" | "max" if expr.args[0].op == expr.op:
                return _Text(
                    f"{self.of(expr.args[0]).text[:-1]}, {self.of(expr.args[1]).text})", _Binding.ATOM
                )
            case "pow":
                return self._quotient(expr) if _divisor(expr) else self._power(*expr.args)
        return _Text(f"{expr.op}({', '.join(self.of(arg).text for arg in expr.args)})", _Binding.ATOM)

    def _iterated(self, whole: Expr) -> _Text:
        index = next(
            (name for name in "ijlm" if name not in whole.variables), unused_name("i", whole.variables)
        )
        ends = [self.of(end).text for end in whole.ends] + ["inf"] * whole.is_infinite
        term = self.of(whole.term(variable(index))).text
        return _Text(
            f"{'sum' if whole.op in SUMS else 'prod'}({term}, {index}, {', '.join(ends)})", _Binding.ATOM
        )

    def _sum(self, expr: Expr) -> _Text:
        """A number comes last, as in x + 1, but a sum starts with an added term if it can, as in 1 - x."""
        terms = sorted(_signed_terms(expr), key=lambda term: term[1].op == "num")
        first = next((index for index, (is_added, _) in enumerate(terms) if is_added), 0)
        is_added, term = terms.pop(first)
        text = self.of(term).at_least(_Binding.PRODUCT)
        if not is_added:
            text = f"-{text}"
        for is_added, term in terms:
            text += f" {'+' if is_added else '-'} {self.of(term).at_least(_Binding.PRODUCT)}"
        return _Text(text, _Binding.SUM)

    def _quotient(self, expr: Expr) -> _Text:
        coefficient, others = _factors(expr)
        if coefficient == -1 and len(others) == 1 and others[0].op == "add":
            return self._sum(expr)
        above = [self.of(factor) for factor in others if not _divisor(factor)]
        below = [self.of(divisor) for divisor in map(_divisor, others) if divisor]
        decimal = _decimal(abs(coefficient))
        if decimal:
            above.insert(0, _Text(decimal, _Binding.ATOM))
        else:
            if abs(coefficient.numerator) != 1 or not above:
                above.insert(0, self._natural(abs(coefficient.numerator)))
            if coefficient.denominator != 1:
                below.insert(0, self._natural(coefficient.denominator))
        size = _product(above)
        if below:
            text = f"{size.at_least(_Binding.PRODUCT)}/{_product(below).at_least(_Binding.POWER)}"
            size = _Text(text, _Binding.PRODUCT)
        return size if coefficient >= 0 else _Text(f"-{size.at_least(_Binding.PRODUCT)}", _Binding.SUM)

    def _power(self, base: Expr, exponent: Expr) -> _Text:
        if exponent is number(_HALF):
            return _Text(f"sqrt({self.of(base).text})", _Binding.ATOM)
        text = f"{self.of(base).at_least(_Binding.ATOM)}^{self.of(exponent).at_least(_Binding.ATOM)}"
        return _Text(text, _Binding.POWER)

    def _natural(self, value: int) -> _Text:
        text = digits(value)
        if self._abridge and len(text) > _MOST_DIGITS and text.rstrip("0") == "1":
            return _Text(f"10^{len(text) - 1}", _Binding.POWER)
        return _Text(integer(value, abridge=self._abridge), _Binding.ATOM)


def _divisor(factor: Expr) -> Expr | None:
    """If the factor is a power with a negative number as its exponent: what it divides by."""
    if factor.op != "pow" or factor.args[1].value >= 0:
        return None
    base, exponent = factor.args
    return base**-exponent.value


def _product(factors: list[_Text]) -> _Text:
    if len(factors) == 1:
        return factors[0]
    return _Text("*".join(factor.at_least(_Binding.PRODUCT) for factor in factors), _Binding.PRODUCT)


def _decimal(size: Fraction) -> str | None:
    """A number that is not negative as an exact decimal, if it is a short one and its fraction is clumsy."""
    if size.denominator == 1 or size >= 10**_MOST_DIGITS:
        return None
    places = next((count for count in range(_MOST_DIGITS) if 10**count % size.denominator == 0), None)
    if places is None:
        return None
    whole, rest = divmod(int(size * 10**places), 10**places)
    text = f"{whole}.{rest:0{places}}"
    is_clumsy = size.numerator > 1 and size.denominator >= 10 and len(text) < len(str(size))
    return text if is_clumsy else None
