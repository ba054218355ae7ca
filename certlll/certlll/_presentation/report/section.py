"""The parts of a page."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup


@dataclass(frozen=True, kw_only=True)
class Section:
    title: str
    claim: str | None
    """The kind of the verified claim that it shows. Without one, it is labelled as not checked."""
    text: str
    figures: Sequence[Markup] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    folded: str | None = None
    """If the table starts folded away, the words that open it."""
