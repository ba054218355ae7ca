"""Approximate values at a point. They steer the search, and decide nothing."""

from collections.abc import Mapping
from fractions import Fraction

from certlll_checkers.symbolic.expression import Expr

from .arithmetic import STEPS_PER_PART, Binary, Undefined, Unknown, Value
from .budget import Budget, weight_of
from .summation import Summation

__all__ = ["Binary", "Point", "Sample", "Undefined", "Unknown", "Value"]

Point = dict[str, Fraction]

_BASE_BITS = 160
_MOST_BITS = 1200
"""The default precision grows with the length of the point, up to this."""
_SHORT = 50


class Sample(Summation):
    """A point, and the values found there so far."""

    def __init__(self, point: Mapping[str, Fraction], budget: Budget, bits: int | None = None) -> None:
        self.point = dict(point)
        length = max(
            (x.numerator.bit_length() + x.denominator.bit_length() for x in point.values()), default=0
        )
        self.length = length
        """The bits of its longest coordinate."""
        bits = bits or min(_BASE_BITS + 3 * length, _MOST_BITS + length)
        super().__init__(bits, budget, has_variables=bool(point))
        self._short = {name for name, x in point.items() if abs(x.numerator) + x.denominator < _SHORT}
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
                self._budget.spend(STEPS_PER_PART * weight_of(self._bits))
                try:
                    found = self._near_one(expr, self.evaluate) or self._applied(expr, values)
                except (Undefined, Unknown) as error:
                    found = type(error)
            self._known[expr] = found
        return found

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        return self._rational(self.point[expr.name]) if expr.op == "var" else super()._applied(expr, args)
