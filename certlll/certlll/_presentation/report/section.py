"""The parts of a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

Tone = Literal["good", "bad", "neutral"]
"""A class of page.html, which gives the color."""

LONGEST_NAME = 200
"""A user's name for a variable or vertex is cut to this many characters in a table."""


@dataclass(frozen=True)
class Tag:
    """A colored word in a table."""

    text: str
    tone: Tone


@dataclass(frozen=True, kw_only=True)
class Section:
    """A heading and a paragraph, followed by any values, figures and table."""

    title: str
    claim: str | None
    """The kind of the verified claim that it shows. Without one, it is labelled as not checked."""
    text: str
    values: Sequence[tuple[str, str]] = ()
    """Names with their values, laid out in as many columns as fit."""
    figures: Sequence[Markup] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str | Tag]] = ()
    folded: str | None = None
    """If the table starts folded away, the words that open it."""
