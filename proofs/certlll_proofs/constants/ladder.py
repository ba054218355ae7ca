"""One side of a bracket: the values to try for it, from the numeric optimum outward, and the best that is proved."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from ..case import Evidence
from ..fitting.probes import unit_of
from ..fitting.rounding import decade, short_rational

_TIGHT = Fraction(1, 10**7)
"""The first rung is this far from the optimum, or a little more. It is relative for a value below 1."""
_FINEST_SHARE = Fraction(1, 10**12)
"""Of a large optimum. The fit knows no more digits."""
_LOOSE_SHARES = [Fraction(1, 10**digits) for digits in (6, 4, 2)]
_LOOSEST_SHARES = (Fraction(1, 12), Fraction(1, 2))
"""Of the optimum itself, where the others are of the power of 10 below it."""
_EXACT_MATCH = Fraction(1, 10**9)
_LARGEST_EXACT = 10**6
"""A larger number is near a short fraction by accident."""

Attempt = Callable[[Fraction], Evidence | None]


class Ladder:
    def __init__(self, optimum: Fraction, way: int) -> None:
        """The rungs are above the optimum if `way` is 1, and below it if that is -1."""
        self._way = way
        size = decade(unit_of(optimum))
        tight = max(_TIGHT * min(size, Fraction(1)), _FINEST_SHARE * size)
        units = [tight, *(share * size for share in _LOOSE_SHARES if share * size > tight)]
        self.rungs = [way * ceil(way * optimum / unit + 1) * unit for unit in units]
        self.rungs += [
            way * ceil((way * optimum + share * unit_of(optimum)) * 10 / size) * size / 10
            for share in _LOOSEST_SHARES
        ]
        """The tightest first."""
        self.exact = short_rational(optimum, _EXACT_MATCH) if abs(optimum) < _LARGEST_EXACT else None
        """The optimum itself, if that seems to be a short fraction."""
        self.reached: Fraction | None = None

    @property
    def is_tight(self) -> bool:
        return not self._would_gain(self.rungs[0])

    def _would_gain(self, value: Fraction) -> bool:
        return self.reached is None or self._way * value < self._way * self.reached

    def step_to(self, value: Fraction | None, attempt: Attempt) -> bool:
        """Try a value, unless a better one is proved. Returns whether it now is."""
        if value is None or not self._would_gain(value):
            return value is not None
        evidence = attempt(value)
        if evidence is not None:
            self.reached = value
        return evidence is not None

    def secure(self, attempt: Attempt) -> None:
        """Try the two loosest rungs."""
        if not self.step_to(self.rungs[-2], attempt):
            self.step_to(self.rungs[-1], attempt)

    def leap(self, attempt: Attempt) -> None:
        """Try the tightest rung."""
        self.step_to(self.rungs[0], attempt)

    def climb(self, attempt: Attempt, *, to_the_top: bool) -> None:
        """Go up from the loose rungs as far as they hold."""
        self.secure(attempt)
        rungs = self.rungs[0 if to_the_top else 1 : -len(_LOOSEST_SHARES)]
        for rung in reversed(rungs) if self.reached is not None else ():
            if not self.step_to(rung, attempt):
                return
