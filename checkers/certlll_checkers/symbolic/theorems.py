"""Statements that a proof may cite: the axioms, the certificate's proved lemmas, and the file's earlier claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .expression import variable
from .parser import Comparison, parse_chain


@dataclass(frozen=True)
class Theorem:
    """For all values at which the assumptions are defined and true, the conclusions are defined and true."""

    integers: Sequence[str]
    reals: Sequence[str]
    assumptions: Sequence[Comparison]
    conclusions: Sequence[Comparison]
    trusts_z3: bool = False


Theorems = Mapping[str, Theorem]


def cited_name(claim: str) -> str:
    """The name by which a proof cites an earlier claim of the file."""
    return f"claim {claim}"


def _about_integers(assumption: str, conclusion: str) -> Theorem:
    names = {name: variable(name) for name in ("n", "k") if name in assumption}
    return Theorem(list(names), [], parse_chain(assumption, names), parse_chain(conclusion, names))


AXIOMS: Theorems = {
    "factorial-step": _about_integers("n >= 1", "factorial(n) == n * factorial(n - 1)"),
    "binomial-zero": _about_integers("k > n >= 0", "binomial(n, k) == 0"),
}
