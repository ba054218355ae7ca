"""A parsed claim file. It stands apart from `symbolic`, so that other inputs need not load that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .symbolic.statement import Statement


@dataclass(frozen=True)
class ClaimFile:
    statements: Mapping[str, "Statement"]
