"""The lemmas that proofs about large values rest on."""

from .. import case
from ..case import Evidence
from ..steps import Proof


def cited(*proofs: Proof) -> Evidence:
    """The key `lemmas` of an entry with these proofs, if it needs one."""
    return case.cited(*proofs)
