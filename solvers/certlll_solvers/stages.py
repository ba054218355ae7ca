"""What a method reports about its steps."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    name: str
    rounds: int
    work: int
    detail: str
