"""Claims with `eventually`. The checker confirms each finding."""

from fractions import Fraction
from math import ceil, exp, lgamma, log, pi

import pytest

from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.threshold import read_threshold
from deciding import finding, findings

SMALL = "0 < ε < 1"


def large(prove, assume=(), *, integers="", reals="", **keys):
    assumptions = ["n >= 1", *assume]
    return finding(prove, assumptions, integers=["n", *integers], reals=reals, eventually="n", **keys)


@pytest.mark.parametrize(
    ("prove", "bound"),
    [
        ("2^n >= n^10", [0, "1", "59"]),
        ("log(n - 100) >= 0", [0, "1", "110"]),
        ("log(n)^10 <= n^(1/100)", [1, "1", "9200"]),
        ("log(log(n)) >= 10", [1, "1", "23000"]),
    ],
)
def test_a_constant_threshold_is_the_true_one_to_two_digits(prove, bound):
    assert large(prove).evidence["threshold"]["bounds"][-1] == bound


def test_a_claim_that_holds_for_a_long_time_is_refuted():
    assert large("log(n)^10 >= n^(1/100)").failure.endswith("fails for all large n")


@pytest.mark.parametrize(
    ("prove", "assume", "integers", "reals"),
    [
        ("(1+ε)*n/log(n) * exp(-log(n)/(1+ε)) >= 2*n^(ε/2)", [SMALL], "", "ε"),
        ("log(n)^k <= n^ε", [SMALL, "k >= 1"], "k", "ε"),
        ("n^k*(1-p)^n <= ε", [SMALL, "k >= 0", "0 < p < 1"], "k", "pε"),
        ("e*n^2*exp(-c*log(n)/3) <= 1", ["c > 6"], "", "c"),
        ("n*(e*log(log(n))/((1+ε)*log(n)))^((1+ε)*log(n)/log(log(n))) <= 1", [SMALL], "", "ε"),
        ("log(n + k) <= (1+ε)*log(n)", [SMALL, "k >= 0"], "k", "ε"),
        ("log(n - k) >= sqrt(log(n/k - 5))", ["k >= 1"], "k", ""),
        ("max(k*log(n), sqrt(n)) <= n/k", ["k >= 1"], "k", ""),
        ("abs(log(n + c) - log(n)) <= ε", [SMALL], "", "cε"),
        ("min(n, k*log(n)) == k*log(n)", ["k >= 1"], "k", ""),
        ("q*exp(-n/q) >= n^(ε/2)", [SMALL, "q >= (1+ε)*n/log(n)"], "", "qε"),
        ("sum((c/n)^i, i, 1, inf) <= 2*c/n", ["c > 0"], "", "c"),
        ("floor(2^(n+1)/(e*(n+1))) ~ (2/e)*2^n/n", [], "", ""),
        ("n! ~ sqrt(2*pi*n)*(n/e)^n", [], "", ""),
        ("binomial(n, k) ~ n^k/k!", ["k >= 1"], "k", ""),
        ("(1 + 1/sqrt(n))^n ~ exp(sqrt(n) - 1/2)", [], "", ""),
        ("sqrt(n + a) - sqrt(n) ~ a/(2*sqrt(n))", ["a > 0"], "", "a"),
        ("sum(1/i, i, 1, n) ~ log(n)", [], "", ""),
    ],
)
def test_a_threshold_may_depend_on_the_other_variables(prove, assume, integers, reals):
    assert large(prove, assume, integers=integers, reals=reals).kind == "inequality"


@pytest.mark.parametrize("tolerance", [Fraction(1, 3), Fraction(1, 1000)])
def test_stirlings_formula_is_within_the_tolerance_from_the_threshold_on(tolerance):
    bounds = large("n! ~ sqrt(2*pi*n)*(n/e)^n").evidence["threshold"]["bounds"]
    domain = Domain({"tolerance": Interval.point(tolerance)})
    n = ceil(domain.enclose(read_threshold(Node(bounds), "n", domain).start).high)
    assert n < 100 / tolerance
    assert abs(exp(lgamma(n + 1) - (n + 0.5) * log(n) + n - log(2 * pi) / 2) - 1) <= tolerance


@pytest.mark.parametrize(
    ("prove", "assume", "point"),
    [
        ("e*n^2*exp(-c*log(n)/3) <= 1", ["c >= 6"], 6),
        ("n^c*log(n) <= sqrt(n)", ["0 < c <= 1/2"], Fraction(1, 2)),
        ("n^((c-3)^2) >= log(n)", ["0 < c < 10"], 3),
        ("n^((c-0.37)^2 - 0.0001) >= 1", ["0 < c < 1"], Fraction(3, 8)),
    ],
)
def test_a_failure_at_few_values_of_another_variable_is_found(prove, assume, point):
    assert large(prove, assume, reals="c").point == {"c": point}


@pytest.mark.parametrize(
    ("prove", "ending"),
    [
        ("binomial(2*n, n) ~ 4^n/sqrt(2*pi*n)", "for all large n"),
        ("(1 + 1/sqrt(n))^n ~ exp(sqrt(n))", "for all large n"),
        ("floor(n/2) + floor(n/3) == n", "for all large n"),
        ("n == floor(n/2) + floor(n/3)", "for all large n"),
        ("log(100 - n) <= n", "for all large n"),
        ("sqrt(100 - n) <= n", "for all large n"),
        ("n <= 10^6", "at n = m + 1, for all large m"),
        ("2*floor(n/2) >= n", "at n = 2*m + 1, for all large m"),
        ("floor(sqrt(n))^2 >= n - sqrt(n)", "at n = m^2 - 1, for all large m"),
        ("2^floor(log2(n)) ~ n", "at n = 2^m - 1, for all large m"),
    ],
)
def test_a_refutation_says_where_the_claim_fails(prove, ending):
    assert large(prove).failure.endswith(ending)


@pytest.mark.parametrize("assumption", ["n <= 100", "log(n) <= 100"])
def test_assumptions_that_end_leave_the_claim_open(assumption):
    found = large("n^2 >= n", [assumption])
    assert found.kind == "open"
    assert "arbitrarily large n" in found.reason


ARGUMENT = """
[[claim]]
name = "c"
integers = "Δ"
reals = "ε"
assume = ["Δ >= 1", "0 < ε < 1"]
eventually = "Δ"
criterion = "cluster"
[claim.events.pair]
probability = "1/({factor}*Δ)"
cliques = "2"
neighbors = {{ pair = "Δ + sqrt(Δ)" }}
{weight}
"""


@pytest.mark.parametrize(
    ("factor", "weight", "kind"),
    [
        ("(4+ε)", "", "inequality"),
        ("(4+ε)", 'weight = "1/Δ"', "inequality"),
        ("4", 'weight = "1/Δ"', "counterexample"),
    ],
)
def test_a_local_lemma_argument_for_large_degrees(factor, weight, kind):
    (found,) = findings(ARGUMENT.format(factor=factor, weight=weight))
    assert found.kind == kind
