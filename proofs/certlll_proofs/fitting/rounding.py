"""From the numbers that a fit has found to values that a person would write."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from math import isqrt

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ONE, Expr, log, make, number, variable

from ..budget import Budget
from ..numeric import Point, Sample
from .fit import ENOUGH, HOPELESS, Fit
from .probes import REALS, real, unit_of

Values = dict[str, Expr]

_MOST_DIGITS = 18
_NO_ROOM = 2e-9
"""With less, only exact values may work."""
_KEPT_SHARE = 0.7
"""Of the room, rounding must keep so much."""
_SMALL_DENOMINATOR = 200
_MATCH = Fraction(1, 10**6)
"""How near a closed form must be. A smooth maximum gives its place to only half a float's digits."""
_LARGEST_HEIGHT = 3000
"""Of numerator times denominator, in a multiple of a known constant."""
_LARGEST_COEFFICIENT = 30
_FORMS_PER_CONSTANT = 3
_MOST_COMBINATIONS = 27
_E = make("exp", ONE)
_PI = make("pi")
_KNOWN = [
    _E,
    _PI,
    *(log(number(n)) for n in (2, 3)),
    *(number(n) ** Fraction(1, k) for k in (2, 3) for n in (2, 3)),
    *(base**power for base in (_E, _PI) for power in (Fraction(2), Fraction(1, 2))),
    (_PI * 2) ** Fraction(1, 2),
    _E * log(number(2)),
]


def decade(x: Fraction) -> Fraction:
    """The largest power of 10 that is at most a positive number."""
    power = Fraction(10) ** (len(str(x.numerator)) - len(str(x.denominator)))
    return power if power <= x else power / 10


def choices(fit: Fit, values: Point, names: Sequence[str]) -> Iterator[Values]:
    """Short or exact values for the named constants, with which the probes hold. The others stay as they are."""
    room = fit.room(values)
    has_equation = any(probe.is_equation for probe in fit.probes)
    if room > HOPELESS and (has_equation or room < _NO_ROOM):
        yield from islice(_exact(fit, values, {}, list(names)), 2)
    if room > 0 and not has_equation:
        short = _shortened(fit, values, names, _KEPT_SHARE * min(room, ENOUGH))
        yield {name: number(x) for name, x in short.items()}


def _shortened(fit: Fit, values: Point, names: Sequence[str], wanted: float) -> Point:
    """Round each constant in turn to the fewest digits that leave the wanted room."""
    for name in names:
        x = values[name]
        units = (decade(unit_of(x)) / 10**digits for digits in range(_MOST_DIGITS))
        rounded = (
            values | {name: short} for short in dict.fromkeys(round(x / unit) * unit for unit in units)
        )
        values = next((one for one in rounded if fit.room(one) >= wanted), values)
    return values


def _exact(fit: Fit, values: Point, chosen: Values, names: list[str]) -> Iterator[Values]:
    """Closed forms for all the named constants. Failing that, fix one, and fit the others to it."""
    fixed = {name: chosen.get(name) or number(x) for name, x in values.items() if name not in names}
    forms = {
        name: list(islice(closed_forms(values[name], fit.engine.budget), _FORMS_PER_CONSTANT))
        for name in names
    }
    if len(names) == 1:
        forms[names[0]] += _solutions(fit, fixed, names[0], values)
    for combination in islice(product(*forms.values()), _MOST_COMBINATIONS):
        candidate = fixed | dict(zip(names, combination, strict=True))
        if _holds_exactly(fit, candidate):
            yield candidate
    for name in sorted(names, key=lambda name: not forms[name]) if len(names) > 1 else ():
        x = values[name]
        unit = decade(unit_of(x)) / 10
        form = forms[name][0] if forms[name] else number(round(x / unit) * unit)
        others = [other for other in names if other != name]
        refitted = fit.centered(values | {name: _value(form, fit.engine.budget)}, others)
        if fit.room(refitted) > HOPELESS:
            yield from _exact(fit, refitted, chosen | {name: form}, others)
            short = _shortened(fit, refitted, others, 0.0)
            candidate = {other: number(x) for other, x in short.items()} | chosen | {name: form}
            if _holds_exactly(fit, candidate):
                yield candidate
            return


def _solutions(fit: Fit, fixed: Values, name: str, values: Point) -> Iterator[Expr]:
    """The last constant, from solving a probe that is tight."""
    domain = Domain({name: fit.ranges[name]})
    meaning = {variable(other): x for other, x in fixed.items()}
    for probe in fit.deciding(values)[:_FORMS_PER_CONSTANT]:
        with suppress(Rejected, Undecided):
            root = fit.engine.sampler.root(domain, probe.expr.substituted(meaning), name)
            if root is not None and not probe.has_tower:
                yield fit.engine.normalized(Domain({}), root.value)


def _holds_exactly(fit: Fit, candidate: Values) -> bool:
    sample = Sample({}, fit.engine.budget)
    if any(sample.value(x) is None for x in candidate.values()):
        return False
    meaning = {variable(name): x for name, x in candidate.items()}
    for probe in fit.probes:
        expr = probe.expr.substituted(meaning)
        sign = sample.sign(expr)
        if sign < 0 or (sign and probe.is_equation) or sample.is_undefined(expr):
            return False
    return True


def approximate(values: Values) -> Point:
    return {name: _value(x, Budget()) for name, x in values.items()}


def _value(form: Expr, budget: Budget) -> Fraction:
    return form.value if form.op == "num" else Sample({}, budget).evaluate(form).fraction(100)


def short_rational(x: Fraction, tolerance: Fraction) -> Fraction | None:
    """A fraction with a small numerator or denominator within a relative tolerance, if there is one."""
    if unit_of(x) != abs(x):
        return Fraction(0)
    for near in (x.limit_denominator(_SMALL_DENOMINATOR), *_by_its_inverse(x)):
        if abs(near - x) <= tolerance * abs(x):
            return near
    return None


def _by_its_inverse(x: Fraction) -> list[Fraction]:
    return [1 / (1 / x).limit_denominator(_SMALL_DENOMINATOR)] if abs(x) < 1 else []


def closed_forms(x: Fraction, budget: Budget) -> Iterator[Expr]:
    """Simple expressions with about this value: fractions, multiples of known constants, and quadratic roots."""
    if abs(x) < _MATCH:
        yield number(0)
        return
    near = short_rational(x, _MATCH)
    if near is not None:
        yield number(near)
    found = []
    for known in (form**power for form in _KNOWN for power in (1, -1)):
        multiple = short_rational(x / _value(known, budget), _MATCH)
        if multiple and abs(multiple.numerator) * multiple.denominator <= _LARGEST_HEIGHT:
            found.append((abs(multiple.numerator) * multiple.denominator, known * multiple))
    found += _quadratic(x)
    yield from (form for _, form in sorted(found, key=lambda entry: entry[0]))


def _quadratic(x: Fraction) -> list[tuple[int, Expr]]:
    """An irrational root of a quadratic with small coefficients, and their size."""
    coefficients = REALS.pslq([real(x * x), real(x), 1], tol=float(_MATCH), maxcoeff=_LARGEST_COEFFICIENT)
    if coefficients is None or not coefficients[0]:
        return []
    a, b, c = map(int, coefficients)
    discriminant = b * b - 4 * a * c
    if discriminant <= 0 or isqrt(discriminant) ** 2 == discriminant:
        return []
    middle = Fraction(-b, 2 * a)
    offset = number(discriminant) ** Fraction(1, 2) * Fraction(1 if x > middle else -1, 2 * abs(a))
    return [(abs(a * c) * max(abs(b), 1), offset + middle)]
