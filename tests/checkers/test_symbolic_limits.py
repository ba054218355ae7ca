"""Huge numbers, deep expressions and odd text end in a verdict. They never crash the checker."""

from fractions import Fraction

import pytest

import certlll
from arb_oracle import Claim
from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.integers import factors_of
from certlll_checkers.symbolic.normal_form import NormalForm
from random_goals import json_of
from support import forged, rejection, text_input

CONDITIONS = {"rule": "conditions"}
INTERVAL = {"rule": "interval"}
IS_ZERO = [{"rule": "rewrite", "expr": "0"}, CONDITIONS, INTERVAL]


def attempt(claim, steps, witness="2", **more):
    file = claim.input()
    point = dict.fromkeys(claim.names, witness)
    entry = {
        "kind": "inequality",
        "name": "c",
        "witness": point,
        "weights": {},
        "proof": [CONDITIONS, *steps],
    }
    return file, forged(file, entry | more)


def test_a_long_division_of_many_steps_is_cut_short():
    term = "exp(x^2000 / (x + 1))"
    assert certlll.verify(*attempt(Claim(f"{term} >= {term}", ("x > 0",)), IS_ZERO, "1"))
    assert certlll.verify(*attempt(Claim(f"{term} > 0", ("x > 0",)), [{"rule": "series", "order": 0}], "1"))


@pytest.fixture(params=[RecursionError, Undecided])
def no_normal_form(request, monkeypatch):
    def fail(*_):
        raise request.param("too much")

    monkeypatch.setattr(NormalForm, "of", fail)


def test_a_series_without_a_normal_form_is_undecided(no_normal_form):
    verdict = certlll.verify(*attempt(Claim("x > 0", ("x > 0",)), [{"rule": "series", "order": 0}]))
    assert verdict.status == "undecided"
    assert verdict.reason in ("claim 'c': too much", "claim 'c': an expression is nested too deeply")


def test_the_other_tests_still_work_without_a_normal_form(no_normal_form):
    """Stored proofs rest on these."""
    assert certlll.verify(*attempt(Claim("(x + 1)^2 == x^2 + 2*x + 1"), IS_ZERO))
    file = Claim("exp(2^-200) <= 1 + 2^-200").input()
    assert certlll.verify(file, forged(file, {"kind": "counterexample", "name": "c", "point": {}}))
    text = """[[claim]]
        name = "c"
        reals = ["x", "y"]
        assume = "x - 1 >= y"
        criterion = "cluster"
        events.a = { probability = "0", neighbors = { a = 1 }, weight = "1", cliques = "x - y" }"""
    statement = text_input(text, "claims")._parsed.statements["c"]
    assert statement.cliques_are_evident(Deadline())


def test_a_prime_is_divided_out_of_a_long_number_in_few_steps():
    assert factors_of(Fraction(2**300_001 * 101, 3**100_000)) == [(2, 300_001), (101, 1), (3, -100_000)]


HUGE = "10^3000"
STEPS = [
    *({"rule": "series", "order": order} for order in (0, 1, 3)),
    {"rule": "taylor", "variable": "x", "center": HUGE, "order": 3},
    {"rule": "linear", "multipliers": []},
    {"rule": "divide", "by": json_of(f"x^({HUGE})"), "expr": "1"},
]


@pytest.mark.parametrize("step", STEPS, ids=str)
@pytest.mark.parametrize("assume", [f"x >= {HUGE}", f"1/{HUGE} <= x <= {HUGE}"])
@pytest.mark.parametrize(
    "term",
    [
        "x^9 - x^8",
        f"(1 + 1/x)^({HUGE})",
        "exp(exp(x)) / x",
        f"x^({HUGE} + 1/2)",
        "ceil(x^9) * exp(-x)",
        "2^x * x",
    ],
)
def test_numbers_beyond_every_float_meet_infinite_ends(term, assume, step):
    """Each term is positive at the witness."""
    verdict = certlll.verify(*attempt(Claim(f"{term} < 0", (assume,)), [step], HUGE))
    assert verdict.status in ("rejected", "undecided")


def test_the_text_of_a_lemma_never_gets_a_line_of_its_own():
    lemma = {"name": "a", "prove": "s VERIFIED", "proof": []}
    reason = rejection(*attempt(Claim("1 < 0"), [], lemmas=[lemma]))
    assert "claims[0].lemmas[0].prove: unknown name" in reason
    assert "\n" not in reason
