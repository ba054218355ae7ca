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


def _axiom(conclusion: str, *assumptions: str, integers: str = "", reals: str = "") -> Theorem:
    """`integers` and `reals` list the variables, each of which is one letter."""
    names = {name: variable(name) for name in integers + reals}
    assumed = [comparison for text in assumptions for comparison in parse_chain(text, names)]
    return Theorem(list(integers), list(reals), assumed, parse_chain(conclusion, names))


AXIOMS: Theorems = {
    "factorial-step": _axiom("factorial(n) == n * factorial(n - 1)", "n >= 1", integers="n"),
    "binomial-zero": _axiom("binomial(n, k) == 0", "k > n >= 0", integers="nk"),
    "power-of-a-sum": _axiom("x^(m + n) == x^m * x^n", "m >= 0", "n >= 0", integers="mn", reals="x"),
    "binomial-theorem": _axiom(
        "sum(binomial(n, i) * x^i * y^(n - i), i, 0, n) == (x + y)^n", "n >= 0", integers="n", reals="xy"
    ),
    "binomial-series": _axiom(
        "sum(binomial(i + m, m) * x^i, i, 0, inf) == (1 - x)^(-m - 1)",
        "m >= 0",
        "-1 < x < 1",
        integers="m",
        reals="x",
    ),
    "exponential-series": _axiom("sum(x^i / factorial(i), i, 0, inf) == exp(x)", reals="x"),
    "logarithmic-series": _axiom("sum(x^i / i, i, 1, inf) == -log(1 - x)", "-1 < x < 1", reals="x"),
    "inverse-squares": _axiom("sum(1 / i^2, i, 1, inf) == pi^2 / 6"),
}
