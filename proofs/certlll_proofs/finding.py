"""What the search says about one claim."""

from dataclasses import dataclass

from .numeric import Point


class Contradictory(Exception):
    """No point meets the assumptions."""


@dataclass(frozen=True)
class Finding:
    kind: str
    """That of the certificate's claim."""
    evidence: dict[str, object]
    point: Point | None = None
    least: int | None = None
    reason: str | None = None
    """Why the claim is open."""
    failure: str | None = None
    """For a refutation: what fails at the point, and how."""
    stuck: str | None = None
    """For an open claim: the goal that was not proved, and the smallest margin that was seen."""
