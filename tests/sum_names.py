"""The rules and axioms about sums and products, which have tests of their own."""

SUM_RULES = {"unroll", "split-terms", "product", "termwise", "telescope", "diverges"}
SUM_AXIOMS = {
    "power-of-a-sum",
    "binomial-theorem",
    "binomial-series",
    "exponential-series",
    "logarithmic-series",
    "inverse-squares",
}
