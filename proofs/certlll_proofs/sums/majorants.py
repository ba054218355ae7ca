"""Simpler terms that bound those of a sum. The samples say from which side, if any."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, derivative, log, make, mul, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, POSITIVE, Interval

from .. import forms
from ..engine import Engine, Way, fresh_name
from ..forms import opened_logarithm
from ..moves import relax
from ..moves.sliding import by_theorem
from ..scales import rounded
from ..steps import Proof, step
from .estimates import learning
from .geometric import Geometric, cancelled, pieces_of
from .standard import factors_of
from .whole import Whole

_SUBSETS = "binomial-of-subsets"
_ROOM = Fraction(1, 1000)
"""A constant that is guessed from samples is moved by this share to the safe side."""
_DIGITS = 4
_TINY = Fraction(1, 2**18)
"""A bound that is guessed from samples is never smaller."""
_POWERS = (Fraction(2), Fraction(3, 2), Fraction(9, 8))
"""A term that falls like a power is compared with the index to the minus these."""


@dataclass(frozen=True)
class Majorant:
    """A bound on the term, and the way to prove that it is one."""

    term: Expr
    way: Way


def rounded_up(x: Fraction) -> Fraction:
    """A short number that is a little larger, or the number itself if that is very short."""
    short = x.limit_denominator(100)
    if abs(short - x) <= abs(x) / 2**50:
        return short
    return rounded(x + abs(x) * _ROOM, upward=True, digits=_DIGITS)


def greatest(whole: Whole, expr: Expr) -> Fraction | None:
    """A constant that bounds an expression in the index from above at the samples."""
    least = whole.engine.least(whole.inside, -expr)
    return None if least is None else rounded_up(-least)


def bounds(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """Bounds from above if the direction is 1, and from below if it is -1. The likeliest come first."""
    candidates = (_of_logarithms, _by_a_subset, _by_its_root, _by_lemmas, _with_a_factor_frozen, _by_powers)
    normalized = partial(whole.engine.normalized, whole.inside)
    seen = {normalized(whole.term)}
    for source in candidates:
        with suppress(Rejected, Undecided):
            for found in source(whole, direction, way):
                is_new = normalized(found.term) not in seen
                if is_new and whole.looks_true((found.term - whole.term) * direction):
                    seen.add(normalized(found.term))
                    yield found


def _with_open_logarithms(term: Expr) -> Expr:
    """log(a^b) as b log a, as the logarithm of a product's factor has it."""
    return term.rebuilt(
        lambda part, args: opened_logarithm(args[0]) if part.op == "log" else part.with_args(args)
    )


def _slope(whole: Whole, term: Expr, part: Expr) -> Expr:
    """How the term changes with a part. Raises Rejected."""
    new = variable(fresh_name(whole.inside))
    return derivative(term.replaced({part: new}), new.name).substituted({new: part})


def _replacing(whole: Whole, term: Expr, part: Expr, bound: Expr, side: int, by: Way, way: Way) -> Majorant:
    """The term with a bound for a part. `by` proves that the bound less the part has the sign `side`."""
    engine = whole.engine
    slope = _slope(whole, term, part)
    gap = (bound - part) * side
    is_linear = part not in set(slope.parts())
    size = slope * engine.sign(whole.inside, slope)

    def as_a_product(goal: Goal) -> Proof | None:
        closing = engine.then(step("rewrite", expr=make("mul", size, gap)), engine.evident)
        with_size = learning(engine, step("have", expr=size, range=NOT_NEGATIVE), way, closing)
        is_a_term = whole.name in goal.domain.box and goal.relation == ">="
        if not is_linear or not is_a_term or engine.premises(goal, step("rewrite", expr=size * gap)) is None:
            return way(goal)
        return learning(engine, step("have", expr=gap, range=NOT_NEGATIVE), by, with_size)(goal)

    def with_a_positive_base(goal: Goal) -> Proof | None:
        """log(a^b) is b log a only where a is evidently positive."""
        is_a_term = part.op == "log" and whole.name in goal.domain.box
        if not is_a_term or engine.normal(goal.domain).ranges.holds(part.args[0], ">"):
            return as_a_product(goal)
        return learning(engine, step("have", expr=part.args[0], range=POSITIVE), way, as_a_product)(goal)

    return Majorant(term.substituted({part: bound}), with_a_positive_base)


def _of_logarithms(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """log(1 + u) by u, by a multiple of it, or by u less a multiple of its square."""
    engine = whole.engine
    term = _with_open_logarithms(whole.term)
    for part in term.parts():
        if part.op != "log" or whole.name not in part.variables or part.args[0].op != "add":
            continue
        u = part.args[0] - 1
        side = direction * engine.sign(whole.inside, _slope(whole, term, part))
        sign = engine.sign(whole.inside, u)
        size = _evident_or_sampled(whole, u * sign) if sign else None
        if size is None or (sign < 0 and size >= 1):
            if side:
                yield _replacing(whole, term, part, u if side > 0 else u / (u + 1), side, way, way)
            continue
        far = max(size, _TINY) * sign
        new = variable(fresh_name(whole.inside))
        span = Interval(min(far, Fraction(0)), max(far, Fraction(0)))
        for bound in _polynomial_bounds(engine, new, far, side) if side else ():
            plain = (bound - log(new + 1)) * side
            by = partial(_in_one_variable, engine, u, span, plain, way)
            yield _replacing(whole, term, part, bound.substituted({new: u}), side, by, way)


def _evident_or_sampled(whole: Whole, expr: Expr) -> Fraction | None:
    """A bound from above. That of its enclosure needs no proof, and is taken if it is nearly as good."""
    sampled = greatest(whole, expr)
    evident = whole.engine.normal(whole.inside).ranges.of(expr).high
    if sampled is not None and isinstance(evident, Fraction) and evident <= sampled * (1 + _ROOM):
        return rounded(evident, upward=True, digits=_DIGITS)
    return sampled


def _polynomial_bounds(engine: Engine, u: Expr, far: Fraction, side: int) -> list[Expr]:
    """Bounds on log(1 + u) between 0 and `far`, from above if `side` is 1. The first is linear."""
    at_far = engine.sampler.at({})
    logarithm = at_far.evaluate(log(number(1 + far))).fraction(100)
    curvature = (far - logarithm) / far**2
    half = Fraction(1, 2)
    if side > 0:
        return [u, u - u**2 * (half if far < 0 else -rounded_up(-curvature))]
    slope = rounded_up(logarithm / far) if far < 0 else -rounded_up(-logarithm / far)
    return [u * slope, u - u**2 * (rounded_up(curvature) if far < 0 else half)]


def _in_one_variable(
    engine: Engine, value: Expr, span: Interval, plain: Expr, way: Way, goal: Goal
) -> Proof | None:
    """Prove a goal that is `plain` at a value of the next fresh variable, for all of its values in a range."""
    name = fresh_name(goal.domain)
    applied = step("let", variable=name, value=value, range=span, facts=[], expr=plain)
    return engine.by(goal, applied, way, way, way)


def _by_lemmas(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """The library's bounds on a binomial, a factorial, a floor or a power that has the index."""
    engine = whole.engine
    term = _with_open_logarithms(whole.term)
    goal = Goal(whole.inside, term, ">=")
    rough = [part for part in term.parts() if part.args and pieces_of(part, whole.name) is None]
    for part in reversed([part for part in rough if part.op not in ("add", "mul", "log")]):
        if part.op == "pow" and part.args[1].is_whole_number:
            continue
        side = direction * engine.sign(whole.inside, _slope(whole, term, part))
        for bound in relax.by_theorems(engine, goal, part):
            is_simpler = _roughness(bound.value, whole.name) <= _roughness(part, whole.name)
            if bound.side == -side and is_simpler and all(map(engine.plausible, bound.needs)):
                yield _replacing(whole, term, part, bound.value, side, bound.way, way)


def _roughness(expr: Expr, name: str) -> int:
    """A measure of how hard its sum is, which each bound must not raise."""
    weights = {"binomial": 3, "factorial": 2, "floor": 3, "ceil": 3, "log": 2}
    parts = [part for part in expr.parts() if part.op not in ("add", "mul") and pieces_of(part, name) is None]
    return sum(
        weights.get(part.op, 1) for part in parts if part.op != "pow" or not part.args[1].is_whole_number
    )


def _by_a_subset(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """In a tail from k on, C(n, i) is at most C(n, k) C(n - k, i - k). That is the union bound on k successes."""
    for factor in factors_of(whole.term) if direction > 0 and whole.first is not ZERO else ():
        if factor.op == "binomial" and factor.args[1] is whole.index and factor.args[0] is whole.last:
            n = factor.args[0]
            k = whole.first
            bound = make("binomial", n, k) * make("binomial", n - k, whole.index - k)
            by = partial(by_theorem, whole.engine, _SUBSETS, {"n": n, "k": k, "i": whole.index})
            yield _replacing(whole, whole.term, factor, bound, 1, by, way)


def _by_its_root(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """A term such as (e n/i)^i (i/n)^(2i) is r(i)^i times a rest. Bound r."""
    roots = []
    rest = []
    for factor in factors_of(whole.term):
        inverse = factor.op == "pow" and factor.args[1] is -ONE
        power = factor.args[0] if inverse else factor
        pieces = pieces_of(power.args[-1], whole.name) if power.op in ("pow", "exp") else None
        if pieces is None or len(pieces) > 1 or pieces[0].ratio is not ONE or pieces[0].degree == 0:
            rest.append(factor)
            continue
        base = power.args[0] if power.op == "pow" else make("exp", ONE)
        constant, *higher = (-part if inverse else part for part in pieces[0].coefficients)
        roots.append(base ** Geometric(tuple(higher)).polynomial(whole.index))
        if constant is not ZERO:
            rest.append(base**constant)
    root = cancelled(mul(*roots))
    has_binomial = any(factor.op == "binomial" and whole.name in factor.args[0].variables for factor in rest)
    if whole.name in root.variables and not has_binomial:
        ends = whole.outer_ends
        for frozen in reversed(list(_frozen(whole, root, direction, ends))):
            yield Majorant(mul(*rest, frozen**whole.index), way)


def _with_a_factor_frozen(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """A factor at an end of the range, or by a constant. An exponent becomes linear."""
    factors = factors_of(whole.term)
    rough = [factor for factor in factors if pieces_of(factor, whole.name) is None]
    ends = whole.outer_ends
    for factor in rough:
        rest = mul(*(other for other in factors if other is not factor))
        if factor.op in ("pow", "exp") and whole.name in factor.args[-1].variables:
            for line in _lines(whole, factor.args[-1]):
                yield Majorant(rest * factor.with_args([*factor.args[:-1], line]), way)
        if whole.name in rest.variables:
            yield from (Majorant(rest * frozen, way) for frozen in _frozen(whole, factor, direction, ends))
    if len(rough) > 1:
        rest = mul(*(other for other in factors if other not in rough))
        yield from (Majorant(rest * frozen, way) for frozen in _frozen(whole, mul(*rough), direction, ends))


def _frozen(whole: Whole, part: Expr, direction: int, ends: list[Expr]) -> Iterator[Expr]:
    has_counts = forms.count_of(part, relax.COUNTS) > 0
    yield from (whole.at(part, end) for end in (whole.expr.ends if has_counts else ends))
    extreme = greatest(whole, part * direction)
    if extreme:
        yield number(extreme * direction)


def _lines(whole: Whole, exponent: Expr) -> Iterator[Expr]:
    """The chords of an exponent through its first two indices, and through its ends."""
    start = whole.at(exponent, whole.first)
    offset = whole.index - whole.first
    normalized = partial(whole.engine.normalized, whole.domain)
    yield normalized(whole.at(exponent, whole.first + 1) - start) * offset + start
    for last in whole.outer_ends[1:]:
        yield normalized((whole.at(exponent, last) - start) / (last - whole.first)) * offset + start


def _by_powers(whole: Whole, direction: int, way: Way) -> Iterator[Majorant]:
    """K i^-p, for a term that falls at least so fast; and K/i for one that falls no faster."""
    if whole.sign * direction <= 0 or not whole.inside.holds(whole.index, ">"):
        return
    constant = mul(*(factor for factor in factors_of(whole.term) if whole.name not in factor.variables))
    constant = ONE if constant.op == "num" else constant
    for power in (*_POWERS, Fraction(1)) if whole.last is not None else _POWERS:
        scale = greatest(whole, whole.term / constant * whole.index**power * direction)
        if scale:
            yield Majorant(constant * whole.index**-power * (scale * direction), way)
            return
