"""What a claim is checked against."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import Rejected
from ..instance import Instance
from ..limits import Deadline
from ..readers.strict_json import Node


@dataclass(frozen=True)
class Context:
    instance: Instance
    claims: Mapping[str, Node]
    """Every claim of the certificate, by kind. All of them are checked before any is reported."""
    deadline: Deadline

    def claim(self, kind: str) -> Node:
        if kind not in self.claims:
            raise Rejected(f"it refers to a claim of kind {kind!r}, and the certificate has none")
        return self.claims[kind]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
