"""Expressions T(i) for which T(i) - T(i + 1) is a sum's term, or is close to it."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import sympy
from sympy.concrete.gosper import gosper_term

from certlll_checkers.symbolic import polynomial as poly
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, add, log, make, mul, number, variable
from certlll_checkers.symbolic.goal import Goal

from ..engine import Way, fresh_name
from ..steps import Proof, step
from .geometric import as_linear, cancelled, pieces_of
from .standard import factors_of
from .whole import Whole

_LONGEST_SHIFT = 3
_MOST_CANCELLATIONS = 12
_LARGEST_FOR_GOSPER = 24
"""SymPy cannot be interrupted, so it only gets short terms."""
_STEPS_FOR_GOSPER = 600


def exact(whole: Whole) -> Iterator[Expr]:
    """Each would telescope exactly."""
    found = _by_pieces(whole, whole.term) or _by_cancelling(whole) or _by_gosper(whole)
    if found is not None:
        yield found


def _by_pieces(whole: Whole, term: Expr) -> Expr | None:
    pieces = pieces_of(term, whole.name)
    return None if pieces is None else add(*(piece.tail(whole.index) for piece in pieces))


def _by_cancelling(whole: Whole) -> Expr | None:
    """Move each part of the term that is a later copy of another back by one index, until they cancel."""
    normal = whole.engine.normal(whole.inside)
    rest = normal.of(whole.term)
    tail = ZERO
    for _ in range(_MOST_CANCELLATIONS):
        for monomial, coefficient in rest.items():
            part = poly.as_expr({monomial: coefficient})
            is_rough = pieces_of(part, whole.name) is None
            copies = (_moved_back(whole, part, shift) for shift in range(1, _LONGEST_SHIFT + 1))
            if is_rough and any(len(copy) == 1 and not copy.keys().isdisjoint(rest) for copy in copies):
                earlier = whole.at(part, whole.index - 1)
                tail -= earlier
                rest = normal.of(poly.as_expr(rest) - part + earlier)
                break
        else:
            break
    parts = [poly.as_expr({monomial: coefficient}) for monomial, coefficient in rest.items()]
    tails = [_by_pieces(whole, part) or _of_a_logarithm(whole, part) for part in parts]
    return None if None in tails else add(tail, *filter(None, tails))


def _moved_back(whole: Whole, part: Expr, shift: int) -> poly.Polynomial:
    """In normal form, on indices that are late enough for it to be defined."""
    late = whole.domain.with_index(whole.name, whole.first + shift, None)
    return whole.engine.normal(late).of(whole.at(part, whole.index - shift))


def _split_off(whole: Whole, term: Expr) -> tuple[Expr, list[Expr]]:
    """The product of the factors without the index, and the others."""
    factors = factors_of(term)
    own = [factor for factor in factors if whole.name in factor.variables]
    return mul(*(factor for factor in factors if factor not in own)), own


def _of_a_logarithm(whole: Whole, term: Expr) -> Expr | None:
    """log(s + i) and log(s - i) telescope by factorials."""
    constant, own = _split_off(whole, term)
    if len(own) != 1 or own[0].op != "log" or not whole.inside.is_integer(own[0].args[0]):
        return None
    line = as_linear(own[0].args[0], whole.name)
    if line is None or line[0] not in (ONE, -ONE):
        return None
    argument = own[0].args[0]
    if line[0] is ONE:
        return -constant * log(make("factorial", argument - 1))
    return constant * log(make("factorial", argument))


def _by_gosper(whole: Whole) -> Expr | None:
    """Gosper's algorithm finds a rational function r with r(i + 1) f(i + 1) - r(i) f(i) = f(i), if there is one."""
    constant, own = _split_off(whole, whole.term)
    term = mul(*own)
    is_a_plain_power = len(own) == 1 and as_linear(_as_power(own[0], whole.name)[0], whole.name) is not None
    if term.size > _LARGEST_FOR_GOSPER or is_a_plain_power:
        return None
    with suppress(ValueError, sympy.PolynomialError, NotImplementedError):
        converted = _to_sympy(term, whole.name)
        whole.engine.budget.spend(_STEPS_FOR_GOSPER)
        ratio = gosper_term(converted, sympy.Symbol(whole.name))
        if ratio is not None and converted.is_rational_function():
            return -constant * _from_sympy(sympy.factor(ratio * converted))
        if ratio is not None:
            return -_from_sympy(sympy.factor(ratio)) * whole.term
    return None


def partial_fractions(whole: Whole) -> list[Expr]:
    """Simpler fractions that add up to a term that is a rational function of the index. Otherwise none."""
    constant, own = _split_off(whole, whole.term)
    if len(own) > 1 and mul(*own).size <= _LARGEST_FOR_GOSPER:
        with suppress(ValueError, sympy.PolynomialError, NotImplementedError):
            whole.engine.budget.spend(_STEPS_FOR_GOSPER)
            parts = sympy.apart(_to_sympy(mul(*own), whole.name), sympy.Symbol(whole.name))
            return [constant * _from_sympy(part) for part in parts.as_ordered_terms()]
    return []


def _to_sympy(term: Expr, name: str) -> Any:
    """Raises ValueError for a term that is plainly not hypergeometric."""

    def converted(part: Expr) -> Any:
        args = [converted(arg) for arg in part.args]
        match part.op:
            case "num":
                return sympy.Rational(part.value.numerator, part.value.denominator)
            case "var":
                return sympy.Symbol(part.name)
            case "add":
                return sympy.Add(*args)
            case "mul":
                return sympy.Mul(*args)
            case "pow" if name not in part.args[0].variables and part.args[1].op != "num":
                return sympy.Pow(*args)
            case "pow" if part.args[1].is_whole_number and abs(part.args[1].value) <= _LARGEST_FOR_GOSPER:
                return sympy.Pow(*args)
            case "factorial":
                return sympy.factorial(*args)
            case "binomial":
                return sympy.expand_func(sympy.binomial(*args))
        raise ValueError(part.op)

    if any(part.op == "num" and abs(part.value) > _LARGEST_FOR_GOSPER**2 for part in term.parts()):
        raise ValueError("a long number")
    return converted(term)


def _from_sympy(value: Any) -> Expr:
    """Of a rational function. Raises ValueError for anything else."""
    if value.is_Rational:
        return number(Fraction(int(value.p), int(value.q)))
    if value.is_Symbol:
        return variable(value.name)
    args = [_from_sympy(arg) for arg in value.args]
    if value.is_Add or value.is_Mul:
        return add(*args) if value.is_Add else mul(*args)
    if value.is_Pow:
        return args[0] ** args[1]
    raise ValueError(value)


def integrals(whole: Whole, way: Way) -> Iterator[tuple[Expr, Way]]:
    """The integral of the term from near the index on, for a few elementary forms, and a way to compare the two.

    A term is compared with the integral over the unit interval after its index, before it, or around it.
    """
    constant, own = _split_off(whole, whole.term)
    primitive = _primitive(whole, own)
    if primitive is None:
        return
    primitive = cancelled(constant * primitive)
    has_parameters = mul(*own).variables != {whole.name}
    for toward, shift in ((1, 0), (-1, -1)):
        comparing = partial(_by_monotonicity, whole, primitive, toward, way) if has_parameters else way
        yield -whole.at(primitive, whole.index + shift), comparing
    if not has_parameters:
        yield -whole.at(primitive, whole.index - Fraction(1, 2)), way


def _by_monotonicity(whole: Whole, primitive: Expr, toward: int, way: Way, goal: Goal) -> Proof | None:
    """The integral over a width h beside the index, less h times the term, keeps its sign as h grows from 0 to 1."""
    engine = whole.engine
    width = variable(fresh_name(goal.domain))
    area = (whole.at(primitive, whole.index + width * toward) - primitive) * toward
    for sign in (1, -1) if whole.name in goal.domain.box and goal.relation == ">=" else ():
        excess = (area - width * whole.term) * sign
        applied = step(
            "slide", variable=width.name, expr=excess, value=ONE, bound=ZERO, side="below", strictly=False
        )
        if engine.premises(goal, applied) is not None:
            return engine.by(goal, applied, way, way)
    return way(goal)


def _as_power(factor: Expr, name: str) -> tuple[Expr, Expr]:
    """A base and an exponent that is free of the index."""
    if factor.op != "pow" or name in factor.args[1].variables:
        return factor, ONE
    base, exponent = _as_power(factor.args[0], name)
    return base, exponent * factor.args[1]


def _primitive(whole: Whole, factors: list[Expr]) -> Expr | None:
    """Of u^p, u^p log u or log(u)^q / u, for a u that is linear in the index."""
    exponents: dict[Expr, Expr] = {}
    for factor in factors:
        base, exponent = _as_power(factor, whole.name)
        exponents[base] = exponents.get(base, ZERO) + exponent
    bases = {base.args[0] if base.op == "log" else base for base in exponents}
    u = bases.pop() if len(bases) == 1 else None
    line = None if u is None else as_linear(u, whole.name)
    if u is None or line is None:
        return None
    p = exponents.get(u, ZERO) + 1
    q = exponents.get(log(u), ZERO)
    if p is ZERO:
        return (log(log(u)) if q + 1 is ZERO else log(u) ** (q + 1) / (q + 1)) / line[0]
    if q is ZERO:
        return u**p / p / line[0]
    return u**p * (log(u) / p - p**-2) / line[0] if q is ONE else None
