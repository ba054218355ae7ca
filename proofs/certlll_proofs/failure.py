"""Why a claim is refuted, or where its search is stuck, in a sentence."""

from contextlib import suppress
from fractions import Fraction

from mpmath import libmp

from certlll_checkers.errors import Rejected, Undecided, quote
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.criteria import inequalities_of
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.points import holds_at, value_at
from certlll_checkers.symbolic.statement import Statement

from .budget import Budget
from .forms import summands
from .margins import length
from .numeric import Point, Sample, Value
from .printing import formula, goal_text, integer
from .refuter import Refuter

_DIGITS = 6
_MORE_DIGITS = 12
"""For two sides that read the same with `_DIGITS`."""
_EXACT_BELOW = 10**15
"""A number with a longer numerator or denominator is rounded."""
_SPARE_BITS = 400
_LONGEST_EXPONENT_BITS = 60
"""A value whose exponent is longer is given as a formula."""
_TURNED = {">": "<", ">=": "<=", "==": "=="}


def comparison_text(comparison: Comparison) -> str:
    """With the smaller side first, unless that is a plain number."""
    large = formula(comparison.large, abridge=True)
    small = formula(comparison.small, abridge=True)
    if _reads_downward(comparison):
        return f"{large} {comparison.relation} {small}"
    return f"{small} {_TURNED[comparison.relation]} {large}"


def _reads_downward(comparison: Comparison) -> bool:
    return comparison.relation == "==" or (
        not comparison.small.variables and bool(comparison.large.variables)
    )


def point_text(point: Point) -> str:
    return ", ".join(f"{name} = {_number_text(x)}" for name, x in point.items())


def _number_text(x: Fraction) -> str:
    if x.denominator == 1:
        digits = integer(x.numerator)
        is_round = len(digits) > _MORE_DIGITS and digits.rstrip("0") == "1"
        return f"10^{len(digits) - 1}" if is_round else integer(x.numerator, abridge=True)
    if max(abs(x.numerator), x.denominator) < _EXACT_BELOW:
        return str(x)
    return f"about {libmp.to_str(libmp.from_rational(x.numerator, x.denominator, _SPARE_BITS), _MORE_DIGITS)}"


def failure(statement: Statement, point: Point) -> str | None:
    """Which conclusion is the first to fail at a counterexample, and how."""
    for index, comparison in enumerate(statement.conclusions({})):
        with suppress(Rejected, Undecided):
            if not comparison.indices and holds_at(comparison, point, Deadline()) is False:
                return how_it_fails(statement, index, point)
    return None


def how_it_fails(statement: Statement, index: int, point: Point) -> str:
    """For the conclusion in this place. The point has its indices too."""
    comparison = statement.conclusions({})[index]
    subject = comparison_text(comparison)
    owner = _owners(statement)[index]
    if owner is not None:
        subject = f"the condition {subject} of the type {quote(owner)}"
    cause = _undefined_part(comparison, point)
    if cause is not None:
        return f"{subject} is undefined: {cause}"
    sides = [comparison.large, comparison.small]
    left, right = sides if _reads_downward(comparison) else sides[::-1]
    return f"{subject} fails: {_both_sides(left, right, point)}"


def _both_sides(left: Expr, right: Expr, point: Point) -> str:
    """Their values; and if these are too close to tell apart, their difference."""
    digits = _DIGITS if _look_different(left, right, point, _DIGITS) else _MORE_DIGITS
    left_text = _value_text(left, point, digits)
    right_text = _value_text(right, point, digits)
    values = f"the left side is {left_text}, and the right side is {right_text}"
    if _look_different(left, right, point, digits):
        return values
    gap = _value_text(left - right, point, _DIGITS)
    return f"both sides are {left_text}" if gap == "0" else f"{values}; the left minus the right is {gap}"


def _look_different(left: Expr, right: Expr, point: Point, digits: int) -> bool:
    sample = _sample(point)
    values = [sample.value(side) for side in (left, right)]
    texts = {value.text(digits) for value in values if value is not None and _is_printable(value)}
    return len(texts) == 2 or not all(value is not None and _is_printable(value) for value in values)


def _is_printable(value: Value) -> bool:
    return not value.sign or int(value.size).bit_length() <= _LONGEST_EXPONENT_BITS


def _sample(point: Point) -> Sample:
    return Sample(point, Budget(), length(point) + _SPARE_BITS)


def _owners(statement: Statement) -> list[str | None]:
    """For each conclusion, the event type that it is about, if any."""
    if statement.criterion is None:
        return [None] * len(statement.comparisons)
    events = statement.events
    weights = {name: event.weight or event.probability for name, event in events.items()}
    owners: list[str | None] = [None] * len(statement.comparisons)
    for name in events:
        owners += [name for _ in inequalities_of(name, statement.criterion, events, weights)]
    return owners + [name for name, event in events.items() if event.cliques is not None]


def _exact(expr: Expr, point: Point) -> Expr | bool | None:
    try:
        return value_at(expr, point, Deadline())
    except (Rejected, Undecided):
        return None


def _is_short(x: Fraction) -> bool:
    return max(abs(x.numerator), x.denominator**3) < _EXACT_BELOW


def _value_text(expr: Expr, point: Point, digits: int) -> str:
    exact = _exact(expr, point)
    is_rational = isinstance(exact, Expr) and exact.op == "num"
    if isinstance(exact, Expr) and is_rational and _is_short(exact.value):
        return formula(exact)
    value = _sample(point).value(expr)
    if value is None or not _is_printable(value):
        return formula(exact, abridge=True) if isinstance(exact, Expr) else "out of range"
    return f"about {value.text(digits)}" if value.sign else "0"


def _undefined_part(comparison: Comparison, point: Point) -> str | None:
    """The innermost term that has no value, and why."""
    for side in (comparison.small, comparison.large):
        if _exact(side, point) is False:
            part = next(part for part in side.parts() if _exact(part, point) is False)
            return _why_undefined(part, point)
    sample = _sample(point)
    divergent = (
        part for part in comparison.difference.parts() if part.is_infinite and sample.is_undefined(part)
    )
    return next((f"{formula(part, abridge=True)} does not converge absolutely" for part in divergent), None)


def _why_undefined(part: Expr, point: Point) -> str:
    term = formula(part, abridge=True)
    if part.body is not None:
        return f"{term} has a term that is undefined"
    values = [_value_text(arg, point, _DIGITS) for arg in part.args]
    if part.op == "log":
        return f"{term} is the logarithm of {values[0]}, which is not positive"
    if part.op != "pow":
        return f"{term} is taken at {' and '.join(values)}, and needs whole numbers that are at least 0"
    if values[0] == "0":
        return f"{term} divides by 0"
    return f"{term} raises {values[0]}, which is negative, to the power {values[1]}, which is no integer"


def stuck(goal: Goal | None, refuter: Refuter) -> str | None:
    """The goal that the prover could not pass, and the claim's smallest sampled margin."""
    sentences = [] if goal is None else [goal_text(goal, abridge=True)]
    if refuter.tightest is not None:
        _, condition, point = refuter.tightest
        place = f", at {point_text(point)}" if point else ""
        margin = _relative_margin(condition.expr, point)
        sentences.append(f"the claim's smallest sampled relative margin is {margin}{place}")
    return "; ".join(sentences) or None


def _relative_margin(difference: Expr, point: Point) -> str:
    """The difference of the sides, as a share of the sum of its positive terms."""
    sample = _sample(point)
    total = libmp.fzero
    for term in summands(difference):
        value = sample.value(term)
        if value is not None and value.sign > 0:
            total = libmp.mpf_add(total, value.number, _SPARE_BITS)
    gap = sample.value(difference)
    if gap is None or gap.sign <= 0 or total == libmp.fzero:
        return "0"
    return str(libmp.to_str(libmp.mpf_div(gap.number, total, _SPARE_BITS), 3))
