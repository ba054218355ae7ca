"""The claims about a family, whose events are too many to list."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from certlll_solvers.families.base import Witness


def family_claims(
    kind: str, found: Mapping[str, object], witness: "Witness | None"
) -> list[Mapping[str, object]]:
    """The claim on what was found, and the one on the criterion if that holds."""
    claims: list[Mapping[str, object]] = [{"kind": kind, **found}]
    if witness:
        claims.append({"kind": f"{kind}-criterion", **witness.numbers})
    return claims
