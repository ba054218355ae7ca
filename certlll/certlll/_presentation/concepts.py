"""The page of the manual that explains the lemma and our words, for users who have no clone."""

from pathlib import Path

POINTER = "`certlll --concepts` explains the lemma and these words."

_IN_THE_WHEEL = Path(__file__).with_name("concepts.md")


def concepts_page() -> str:
    """The text of docs/concepts.md. The wheel has a copy beside this file; a clone has the original."""
    if _IN_THE_WHEEL.exists():
        return _IN_THE_WHEEL.read_text("utf-8")
    clone = Path(__file__).parents[3]
    return (clone / "docs" / "concepts.md").read_text("utf-8")
