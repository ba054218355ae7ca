"""Users' text and exact numbers, made short enough to show."""

from fractions import Fraction

from certlll_checkers.rationals import above, exactly

_LONGEST_TEXT = 600
"""A few lines of a table's cell."""
_LARGEST_EXACT = 10**30
"""A number with a larger numerator or denominator is not even tried exactly."""
_ROUNDED_DIGITS = 6


def readable(text: str, most: int = _LONGEST_TEXT) -> str:
    """Spell out invisible characters, and cut a long text in the middle: its end may qualify it."""
    if len(text) > most:
        head = text[: most // 2]
        tail = text[len(text) - (most - 1) // 2 :]
        text = f"{head}…{tail}"
    return "".join(map(_visible, text))


def _visible(character: str) -> str:
    """The character itself, or its escape sequence."""
    return character if character.isprintable() else ascii(character).strip("'")


def short_number(value: Fraction | int, characters: int = 20) -> str:
    """A number exactly if that fits in so many characters, and otherwise rounded up to six digits."""
    value = Fraction(value)
    if max(abs(value.numerator), value.denominator) < _LARGEST_EXACT:
        text = exactly(value)
        if len(text) <= characters:
            return text
    return f"about {above(value, _ROUNDED_DIGITS):g}"
