"""The lemmas that the checker takes without a proof. Each writes a rough function by smooth ones and a θ."""

from typing import NamedTuple


class Lemma(NamedTuple):
    """Premises: op(a), or op(a, b), is defined, and each of `premises` holds.

    Conclusion: it equals `formula` for some θ in [0, 1).
    """

    op: str
    formula: str
    premises: list[str]
    """Each has the form x >= y."""


LEMMAS = {
    # For any real a: a - 1 < floor(a) <= a.
    "floor": Lemma("floor", "a - θ", premises=[]),
    # For any real a: a <= ceil(a) < a + 1.
    "ceil": Lemma("ceil", "a + θ", premises=[]),
    # For an integer a >= 1: 1/(12a + 1) < log(a! / (sqrt(2πa) (a/e)^a)) < 1/(12a). These are Robbins's bounds.
    "stirling": Lemma(
        "factorial",
        "exp((a + 1/2) * log(a) - a + log(2 * pi) / 2 + 1 / (12 * a + θ))",
        premises=["a >= 1"],
    ),
    # For integers a >= b >= 0: C(a, b) = a! / (b! (a - b)!).
    "binomial-factorials": Lemma(
        "binomial", "factorial(a) / factorial(b) / factorial(a - b)", premises=["a >= b"]
    ),
    # For integers a >= b >= 1: (a/b)^b <= C(a, b) < (ea/b)^b.
    "binomial-powers": Lemma("binomial", "(a / b)^b * exp(θ * b)", premises=["a >= b", "b >= 1"]),
    # For integers a >= b >= 0: 0 < C(a, b) <= a^b / b!.
    "binomial-falling": Lemma("binomial", "(1 - θ) * a^b / factorial(b)", premises=["a >= b"]),
    # For integers a >= b >= 0: 0 < C(a, b) <= 2^a.
    "binomial-total": Lemma("binomial", "(1 - θ) * 2^a", premises=["a >= b"]),
}
