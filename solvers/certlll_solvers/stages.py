"""What a method reports about its steps."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """One step of a method."""

    name: str
    rounds: int
    """How many parts of it had to follow one another."""
    work: int
    """Its elementary operations, roughly."""
    detail: str
    """Its sizes, in words."""
