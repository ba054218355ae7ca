"""Each method for sums proves a claim that needs it, as the checker confirms, and its false twin is refuted."""

from fractions import Fraction
from math import inf

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.expression import number, variable
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.points import value_at
from certlll_proofs.budget import Budget
from certlll_proofs.numeric import Sample
from certlll_proofs.sums.geometric import pieces_of
from deciding import claim, findings
from support import text_input

BINOMIAL = "binomial(n,i)*p^i*(1-p)^(n-i)"
EXAMPLES = {
    # name: (integers, reals, assumptions, a true claim, what to replace in it, its false replacement)
    "a polynomial": ("n", "", "n >= 0", "sum(i^3, i, 1, n) == (n*(n+1)/2)^2", "(n+1)", "(n-1)"),
    "a geometric series": ("", "x", "-1 < x < 1", "sum(i*x^i, i, 1, inf) == x/(1-x)^2", "^2", "^3"),
    "a ratio of 0": ("", "p", "0 < p <= 1", "sum(i*p*(1-p)^(i-1), i, 1, inf) == 1/p", "1/p", "1/p^2"),
    "a finite one": ("n", "x", "n >= 0; 0 <= x < 1", "sum(x^i, i, 0, n) <= 1/(1-x)", "1/(1-x)", "1 + x"),
    "a mean": ("n", "p", "n >= 1; 0 <= p <= 1", f"sum(i*{BINOMIAL}, i, 0, n) == n*p", "n*p", "n*p^2"),
    "Poisson": ("", "λ", "λ > 0", "sum(i*exp(-λ)*λ^i/i!, i, 0, inf) == λ", "== λ", "== λ^2"),
    "the logarithm": ("", "", "", "sum(1/(i*2^i), i, 1, inf) == log(2)", "log(2)", "0.693"),
    "Chernoff": ("nk", "", "1 <= k <= n", "sum(binomial(n,i), i, 0, k) <= (e*n/k)^k", "e*n", "n"),
    "Gosper": ("", "", "", "sum(1/(i*(i+1)), i, 1, inf) == 1", "== 1", "== 0.99"),
    "an integral": ("", "", "", "sum(1/i^3, i, 1, inf) < 1.2021", "1.2021", "1.2020"),
    "a trillion terms": ("", "", "", "sum(1/i, i, 1, 10^12) < 29", "10^12) < 29", "10^6) < 14"),
    "the goal's own bound": ("n", "", "n >= 1", "sum(1/i^2, i, 1, n) <= 2 - 1/n", "2 - 1/n", "1.6"),
    "in reverse": ("n", "", "n >= 1", "sum(n/(n-i), i, 0, n-1) <= n*log(n) + n", "+ n", "+ n/2"),
    "a product": ("n", "", "n >= 2", "prod(1 - 1/i^2, i, 2, n) == (n+1)/(2*n)", "(n+1)", "(n+2)"),
    "an infinite product": ("", "", "", "prod(1 - 2^-i, i, 1, inf) > 0.288", "0.288", "0.289"),
    "induction": ("nk", "", "1 <= k <= n", "prod(1 - i/n, i, 0, k-1) >= 1 - k*(k-1)/(2*n)", "2*n", "3*n"),
    "a multiple": ("n", "", "n >= 1", "sum(2/i, i, 1, n) == 2*sum(1/i, i, 1, n)", "2*sum", "3*sum"),
    "nested": ("n", "", "n >= 1", "sum(sum(1, j, 1, i), i, 1, n) == n*(n+1)/2", "n*(n+1)", "n*n"),
    "a reversed range": ("n", "", "n <= 0", "sum(1/i^2, i, 1, n) == 0", "== 0", "== n"),
}


def decided(example, prove):
    integers, reals, assume, *_ = example
    assumptions = [part for part in assume.split(";") if part]
    (found,) = findings(claim(prove, assumptions, integers=list(integers), reals=list(reals)))
    return found


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_true_claim_is_proved_and_its_twin_refuted(name):
    *_, true, old, new = example = EXAMPLES[name]
    assert decided(example, true).kind == "inequality"
    assert decided(example, true.replace(old, new)).kind == "counterexample"


@pytest.mark.parametrize(
    ("assume", "prove"),
    [
        ("x > 1", "sum(x^i, i, 0, inf) == 1/(1-x)"),
        ("x >= 1", "sum(x/i, i, 1, inf) >= 1"),
        ("x >= 1", "prod(1 + x/i, i, 1, inf) >= 1"),
    ],
)
def test_a_divergent_series_refutes_its_claim(assume, prove):
    found = decided(("", "x", assume), prove)
    assert found.kind == "counterexample"
    assert "does not converge" in found.failure


def family(criterion, probability, count, weight=None):
    head = claim(None, ["Δ >= 2"], integers=["Δ"], criterion=criterion)
    table = f'[claim.events.a]\nindex = "i >= 1"\nprobability = "{probability}"\nneighbors = {{ "a[j]" = "{count}" }}\n'
    return head + table + (f'weight = "{weight}"\n' if weight else "")


@pytest.mark.parametrize(
    ("criterion", "works", "fails", "count", "weight"),
    [
        ("asymmetric", "(16*Δ^2)^-i", "(7*Δ^2)^-i", "2*i*j*Δ^(2*j-1)", "(6*Δ^2)^-i"),
        ("cluster", "(20*Δ)^-i", "(11*Δ)^-i", "i*j*Δ^j", "(10*Δ)^-i"),
        ("neighborhood", "(6*Δ)^-i", "(5*Δ)^-i", "j*Δ^j", None),
    ],
)
def test_a_family_of_events(criterion, works, fails, count, weight):
    (proved,) = findings(family(criterion, works, count, weight))
    assert proved.kind == "inequality"
    (refuted,) = certlll.audit(text_input(family(criterion, fails, count, weight), "claims")).claims
    assert refuted.status == "refuted"
    assert set(refuted.counterexample) == {"Δ", "i"}
    assert "of the type 'a' fails" in refuted.failure


def test_an_explanation_names_the_methods():
    text = claim("sum(1/i, i, 1, n) <= 1 + log(n)", ["n >= 1"], integers=["n"])
    (audited,) = certlll.audit(text_input(text, "claims"), explain=True).claims
    assert "telescoping" in audited.explanation
    assert len(audited.explanation.splitlines()) <= 6


@given(
    coefficients=st.lists(st.integers(-3, 3), min_size=1, max_size=4),
    ratio=st.sampled_from(["1", "2", "(1/3)", "(-1/2)"]),
    slope=st.integers(1, 2),
    first=st.integers(-2, 3),
    count=st.integers(0, 5),
)
def test_a_geometric_tail_equals_brute_force(coefficients, ratio, slope, first, count):
    polynomial = " + ".join(f"{factor}*(i + 1)^{power}" for power, factor in enumerate(coefficients))
    term = parse_expression(f"({polynomial}) * {ratio}^({slope}*i + 1)", {"i": variable("i")})
    (piece,) = pieces_of(term, "i")
    closed = piece.tail(number(first)) - piece.tail(number(first + count))
    terms = [value_at(term, {"i": Fraction(i)}, Deadline()).value for i in range(first, first + count)]
    assert value_at(closed, {}, Deadline()).value == sum(terms)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("sum(i^2 * 0.999^i, i, 1, inf)", 0.999 * 1.999 / 0.001**3),
        ("sum(1/i^2, i, 1, inf)", mpmath.zeta(2)),
        ("sum(25^i/i!, i, 0, inf)", mpmath.exp(25)),
        ("sum(1/i, i, 1, 10^6)", mpmath.harmonic(10**6)),
        ("prod(1 - 2^-i, i, 1, inf)", mpmath.qp(0.5)),
        ("sum(1/i, i, 1, inf)", inf),
    ],
)
def test_a_guess_at_a_sum_is_within_its_error(text, exact):
    sample = Sample({}, Budget())
    whole = parse_expression(text, {})
    assert sample.is_undefined(whole) == (exact == inf)
    if exact != inf:
        guess = sample.evaluate(whole)
        assert guess.error < guess.size - 6
        assert abs(float(guess.fraction()) - exact) <= 2.0 ** (guess.error + 4) + 1e-9 * exact
