"""What the classes of results share."""

import warnings
from dataclasses import fields
from fractions import Fraction
from typing import Any

from certlll_checkers.rationals import TOO_LARGE, above

from .outcomes import EXIT_CODES, ExitCode


def is_too_long(value: object) -> bool:
    """Whether it is a number with more digits than Python agrees to print."""
    return isinstance(value, int | Fraction) and max(abs(value.numerator), value.denominator) >= TOO_LARGE


def _repr(value: Any) -> str:
    """As `repr`, but a number that is too long is rounded."""
    if is_too_long(value):
        return f"<about {above(Fraction(value)):g}>"
    try:
        return repr(value)
    except ValueError:  # such a number is inside it
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key!r}: {_repr(item)}" for key, item in value.items()) + "}"
        return "(" + ", ".join(map(_repr, value)) + ")"


class Result:
    """The base of the dataclasses that operations return. Declare them with `repr=False`, to get this one's."""

    def __repr__(self: Any) -> str:
        shown = (f"{field.name}={_repr(getattr(self, field.name))}" for field in fields(self) if field.repr)
        return f"{type(self).__name__}({', '.join(shown)})"

    def __bool__(self) -> bool:
        """Every result is true, which programs rely on. `if solve(...)` reads as a test of success, so warn."""
        if not self._is_success():
            warnings.warn(
                f"this {type(self).__name__} counts as true although its status is "
                f"{getattr(self, 'status', None)!r}. Test its .status instead.",
                stacklevel=2,
            )
        return True

    def _is_success(self) -> bool:
        status = getattr(self, "status", None)
        return status is None or EXIT_CODES.get(status) == ExitCode.ESTABLISHED
