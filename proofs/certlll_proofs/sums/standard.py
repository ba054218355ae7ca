"""Sums that are multiples of the series that the checker knows, or of a part of one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import factorial

from certlll_checkers.symbolic.expression import ONE, ZERO, Expr, make, mul, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, POSITIVE
from certlll_checkers.symbolic.theorems import AXIOMS

from ..engine import Way
from ..moves import relax
from ..steps import step
from . import estimates
from .estimates import Estimate, Side, after, all_of, by_adding, chained, derived, learning, termwise
from .geometric import Geometric, as_linear, cancelled, pieces_of
from .whole import Whole

_MOST_WRITTEN = 40
"""Of the terms by which two ranges differ."""


@dataclass(frozen=True)
class Likeness:
    """From some index on, the ith term of a sum is `factor` times the term of an axiom at i - `shift`."""

    axiom: str
    values: dict[str, Expr]
    factor: Expr
    shift: Expr


def known_sum(whole: Whole, axiom: str, values: dict[str, Expr], signs: Way) -> Estimate:
    """The instance of an axiom about a sum."""
    engine = whole.engine
    (conclusion,) = AXIOMS[axiom].conclusions
    meaning = {variable(name): value for name, value in values.items()}
    learn = partial(learning, engine, step("apply", name=axiom, values=values), signs)
    way = partial(by_adding, engine, [conclusion.difference.replaced(meaning)])
    return derived(
        engine, conclusion.large.replaced(meaning), conclusion.small.substituted(meaning), "equal", learn, way
    )


def geometric_series(whole: Whole, signs: Way) -> Estimate | None:
    """An infinite sum of terms P(i) x^i. The binomials C(j + m, m) are a basis of the polynomials in j."""
    from_zero = whole.at(whole.term, whole.first + whole.index)
    pieces = pieces_of(from_zero, whole.name) if whole.last is None else None
    if pieces is None or any(piece.ratio is ONE for piece in pieces):
        return None
    known = []
    others = []
    for piece in pieces:
        for order in range(piece.degree + 1):
            share = _tidy(whole, piece.difference(order, -ONE, -1))
            if share is not ZERO:
                known.append(
                    known_sum(whole, "binomial-series", {"m": number(order), "x": piece.ratio}, signs)
                )
                others.append((share, known[-1].whole))
    estimate = chained(whole.engine, termwise(whole, "equal", others, signs), known)
    for piece in pieces:
        estimate = after(whole.engine, step("have", expr=ONE - piece.ratio, range=POSITIVE), signs, estimate)
    return estimate


def _tidy(whole: Whole, expr: Expr) -> Expr:
    """The normal form, unless that is longer."""
    normal = whole.engine.normalized(whole.domain, expr)
    return normal if normal.size <= expr.size else expr


def factors_of(term: Expr) -> list[Expr]:
    """With the inverse of a product taken apart."""
    if term.op == "mul":
        return [factor for arg in term.args for factor in factors_of(arg)]
    if term.op == "pow" and term.args[1] is number(-1) and term.args[0].op == "mul":
        return [factor**-1 for factor in factors_of(term.args[0])]
    return [term]


def likenesses(whole: Whole) -> list[Likeness]:
    """For a term that is P(i) x^i times C(n, i), 1/i!, 1/i or 1/i²: terms of axioms that add up to it."""
    factors = factors_of(whole.term)
    kernels = [factor for factor in factors if pieces_of(factor, whole.name) is None]
    if len(kernels) != 1:
        return []
    (kernel,) = kernels
    factors.remove(kernel)
    if kernel.op == "binomial":
        return _of_binomials(whole, kernel, factors)
    match pieces_of(mul(*factors), whole.name):
        case [piece] if kernel.op == "pow" and kernel.args[1] is number(-1):
            return _of_quotients(whole, piece, kernel.args[0])
        case [piece] if kernel.op == "pow" and kernel.args[1] is number(-2):
            return _of_quotients(whole, piece, kernel.args[0] ** 2)
    return []


def _offset(whole: Whole, expr: Expr) -> Expr | None:
    """s, if the expression is i - s for an integer s."""
    line = as_linear(expr, whole.name)
    is_shifted = line is not None and line[0] is ONE and whole.domain.is_integer(line[1])
    return -line[1] if line is not None and is_shifted else None


def _falling_shares(whole: Whole, piece: Geometric, shift: Expr) -> Iterator[tuple[int, Expr]]:
    """The nonzero d_m with P(i) x^i = Σ d_m j (j - 1) ... (j - m + 1) x^(j - m), where j = i - shift."""
    for order in range(piece.degree + 1):
        share = _tidy(whole, piece.difference(order, shift, 1) / factorial(order))
        if share is not ZERO:
            yield order, share if shift + order is ZERO else share * piece.ratio ** (shift + order)


def _of_quotients(whole: Whole, piece: Geometric, divisor: Expr) -> list[Likeness]:
    x = {"x": piece.ratio}
    is_square = divisor.op == "pow" and divisor.args[1] is number(2)
    shift = _offset(whole, divisor.args[0] if divisor.op == "factorial" or is_square else divisor)
    if shift is None:
        return []
    shares = list(_falling_shares(whole, piece, shift))
    if divisor.op == "factorial":
        return [Likeness("exponential-series", x, share, shift + order) for order, share in shares]
    if piece.degree > 0 or not shares or is_square != (piece.ratio is ONE):
        return []
    if is_square:
        return [Likeness("inverse-squares", {}, shares[0][1], shift)]
    return [Likeness("logarithmic-series", x, shares[0][1], shift)]


def _of_binomials(whole: Whole, kernel: Expr, factors: list[Expr]) -> list[Likeness]:
    """A power with the exponent n - i stays whole as the theorem's y, because its base may be 0."""
    top, bottom = kernel.args
    shift = _offset(whole, bottom)
    if shift is None or whole.name in top.variables:
        return []
    y = ONE
    for factor in factors:
        is_rest = factor.op == "pow" and whole.name not in factor.args[0].variables
        if is_rest and whole.engine.normalized(whole.inside, factor.args[1] + bottom - top) is ZERO:
            y = factor.args[0]
            factors = [other for other in factors if other is not factor]
            break
    match pieces_of(mul(*factors), whole.name):
        case [piece]:
            return [
                Likeness(
                    "binomial-theorem",
                    {"n": top - order, "x": piece.ratio, "y": y},
                    mul(share, *(top - k for k in range(order))),
                    shift + order,
                )
                for order, share in _falling_shares(whole, piece, shift)
            ]
    return []


def terms_needed(whole: Whole) -> int:
    """The fewest terms that a finite sum must have for its closed form to hold."""
    shifts = [whole.whole_number(one.shift - whole.first) for one in likenesses(whole)]
    return max((shift + 1 for shift in shifts if shift), default=0)


def exactly(whole: Whole, signs: Way) -> Estimate | None:
    """If its range differs from those of the axioms by a few terms, at most."""
    alike = likenesses(whole)
    totals = [known_sum(whole, one.axiom, one.values, signs) for one in alike]
    starts = [whole.beside(total.whole).first + one.shift for one, total in zip(alike, totals, strict=True)]
    early = [whole.whole_number(start - whole.first) for start in starts]
    if not alike or None in early:
        return None
    count = max(0, *(gap for gap in early if gap is not None))
    if count > _MOST_WRITTEN:
        return None
    outer, rest = estimates.without_first(whole, count) if count else (None, whole)
    parts = [_part_of(rest, total, one.shift) for one, total in zip(alike, totals, strict=True)]
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    others = [(one.factor, part.whole) for one, part in zip(alike, known, strict=True)]
    inner = chained(whole.engine, termwise(rest, "equal", others, signs), known)
    return inner if outer is None else chained(whole.engine, outer, [inner])


def _part_of(whole: Whole, total: Estimate, shift: Expr) -> Estimate | None:
    """The terms of a known sum that match those of `whole`, as the total less a few written ones."""
    part = whole.beside(total.whole)
    before = whole.whole_number(whole.first - shift - part.first)
    if whole.last is None or part.last is None:
        after = 0 if whole.last is part.last else None
    else:
        after = whole.whole_number(part.last - whole.last + shift)
    if before is None or after is None or not (0 <= before <= _MOST_WRITTEN and 0 <= after <= _MOST_WRITTEN):
        return None
    steps = [total]
    value = total.value
    if before:
        pieces, head, part = estimates.split(part, part.first + (before - 1))
        steps += [pieces, estimates.unrolled(head, before)]
        value -= steps[-1].value
    if after and part.last is not None:
        pieces, part, tail = estimates.split(part, part.last - after)
        steps += [pieces, estimates.unrolled(tail, after)]
        value -= steps[-1].value
    if len(steps) == 1:
        return total
    return _less_the_others(whole, part.expr, value, "equal", steps)


def _less_the_others(whole: Whole, part: Expr, value: Expr, side: Side, steps: list[Estimate]) -> Estimate:
    """The estimate of a part of a known sum: from the first step, on the total, less the steps on its other parts."""
    total, *others = steps
    way = partial(by_adding, whole.engine, [total.gap], subtracted=[other.gap for other in others])
    return derived(whole.engine, part, value, side, partial(all_of, steps), way)


def by_the_total(whole: Whole, side: Side, signs: Way) -> Iterator[Estimate]:
    """Bounds from above on a part of a known sum of positive terms.

    Chernoff's method: the terms up to k only grow if each is multiplied by t^(i - k) for a t <= 1, and those from
    k on for a t >= 1. The best t makes the kth term the largest.
    """
    alike = likenesses(whole)
    if len(alike) != 1:
        return
    (one,) = alike
    yield from _within_the_total(whole, one, side, signs)
    if side == "size" or one.axiom not in ("binomial-theorem", "exponential-series"):
        return
    x = one.values["x"]
    for end, way in ((whole.last, -1), (whole.first, 1)):
        k = None if end is None else end - one.shift
        for tilted in _tilts(whole, one, k) if k is not None and k is not ZERO else ():
            is_safe = Goal(whole.domain, (tilted - x) * way, ">=")
            is_defined = not any(sample.is_undefined(tilted) for sample in whole.engine.samples(is_safe))
            if k is not None and is_defined and whole.engine.plausible(is_safe):
                factor = one.factor * cancelled(x / tilted) ** k
                yield from _within_the_total(
                    whole, replace(one, values=one.values | {"x": tilted}, factor=factor), side, signs
                )


def _tilts(whole: Whole, one: Likeness, k: Expr) -> list[Expr]:
    """Values of x t: the limit of the best, if k is a share of n; a simple one for a small k; and the best."""
    if one.axiom == "exponential-series":
        return [k]
    n = one.values["n"]
    y = one.values["y"]
    unrounded = k.replaced({part: part.args[0] for part in k.parts() if part.op in relax.ROUNDINGS})
    share = whole.engine.normalized(whole.domain, unrounded / n)
    steady = [share * y / (ONE - share)] if share.variables.isdisjoint(n.variables) and n.variables else []
    rough = [k * y / n] if y is ONE else [k * y / n, k / n]
    return [cancelled(tilt) for tilt in (*steady, *rough, k * y / (n - k))]


def _within_the_total(whole: Whole, one: Likeness, side: Side, signs: Way) -> Iterator[Estimate]:
    engine = whole.engine
    total = known_sum(whole, one.axiom, one.values, signs)
    part = whole.beside(total.whole)
    if part.last is not None and whole.last is None:
        return
    steps = [total]
    cuts = [whole.first - one.shift - 1, None if whole.last is None else whole.last - one.shift]
    if whole.whole_number(whole.first - one.shift - part.first) != 0 and cuts[0] is not None:
        pieces, head, part = estimates.split(part, cuts[0])
        steps += [pieces, estimates.telescoped(head, "below", ZERO, signs)]
    if cuts[1] is not None and (part.last is None or whole.whole_number(part.last - cuts[1]) != 0):
        pieces, part, tail = estimates.split(part, cuts[1])
        steps += [pieces, estimates.telescoped(tail, "below", ZERO, signs)]
    if len(steps) == 1:
        return
    room = _less_the_others(whole, part.expr, total.value, "above", steps)
    compared = termwise(whole, side, [(one.factor, part.expr)], signs)
    scaled = make("mul", one.factor, room.gap)

    def learn(onward: Way) -> Way:
        product = learning(engine, step("have", expr=scaled, range=NOT_NEGATIVE), engine.evident, onward)
        positive = learning(engine, step("have", expr=one.factor, range=NOT_NEGATIVE), signs, product)
        return all_of([room, compared], positive)

    value = one.factor * total.value
    yield derived(
        engine, whole.expr, value, "above", learn, partial(by_adding, engine, [compared.gap, scaled])
    )
