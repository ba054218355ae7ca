"""Users' text and exact numbers, made short enough to show."""

from fractions import Fraction

from certlll_checkers.rationals import above, exactly

_LONGEST_TEXT = 600
_LARGEST_EXACT = 10**30
"""A number with a larger numerator or denominator is not even tried exactly."""
_ROUNDED_DIGITS = 6


def readable(text: str, most: int = _LONGEST_TEXT) -> str:
    """Spell out invisible characters, and cut a long text in the middle: its end may qualify it."""
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[len(text) - (most - 1) // 2 :]}"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def short_number(value: Fraction | int, characters: int = 20) -> str:
    """A number exactly if that fits in so many characters, and otherwise rounded up to six digits."""
    value = Fraction(value)
    if max(abs(value.numerator), value.denominator) < _LARGEST_EXACT:
        text = exactly(value)
        if len(text) <= characters:
            return text
    return f"about {above(value, _ROUNDED_DIGITS):g}"
