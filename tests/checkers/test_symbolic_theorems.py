"""Lemmas, earlier claims that a proof cites, and proofs that a claim fails for ever."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import certlll
from arb_oracle import Claim
from certlll_checkers.symbolic.rules import LEMMAS, RULES
from certlll_checkers.symbolic.theorems import AXIOMS
from random_goals import domain_of, expr_of, json_of
from support import forged, rejection, text_input

CONDITIONS, INTERVAL, Z3 = ({"rule": rule} for rule in ("conditions", "interval", "z3"))
SERIES = {"rule": "series", "order": 0}
EVIDENT = [CONDITIONS, INTERVAL]
SIGN = "does not show the sign"
SQUARE = {
    "name": "square",
    "reals": ["y"],
    "assume": ["y >= 2"],
    "prove": "y^2 > y",
    "proof": [CONDITIONS, SERIES],
}


def citing(name, **values):
    """A proof from a theorem with one variable and one assumption, whose conclusion is the goal."""
    return [CONDITIONS, {"rule": "apply", "name": name, "values": values}, CONDITIONS, *EVIDENT, INTERVAL]


def entry(proof, name="c", **more):
    return {"kind": "inequality", "name": name, "witness": {"x": "3"}, "weights": {}, "proof": proof} | more


def with_lemmas(*lemmas, assume="x >= 2", proof=None):
    file = Claim("x^2 > x", (assume,)).input()
    return file, forged(file, entry(proof or citing("square", y="x"), lemmas=list(lemmas)))


def statement(file, certificate, index=0):
    verdict = certlll.verify(file, certificate)
    assert verdict, verdict.reason
    return verdict.claims[index].statement


def test_a_lemma_is_used_only_where_its_assumptions_hold():
    assert "trusts z3" not in statement(*with_lemmas(SQUARE))
    assert SIGN in rejection(*with_lemmas(SQUARE, assume="x >= 1"))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"assume": ["y >= 1"]}, SIGN),
        ({"proof": [CONDITIONS]}, "leaves a goal open"),
        ({"proof": citing("square", y="y")}, "found 'square'"),
        ({"prove": ["y^2 > y", "y > 3"], "proof": [CONDITIONS, SERIES, *EVIDENT]}, SIGN),
        ({"prove": "0 * log(y - 2) >= 0", "proof": [*EVIDENT, INTERVAL]}, SIGN),
        ({"assume": ["2 <= y <= 1"]}, "contradict each other"),
        ({"reals": [], "integers": ["y"]}, "not evidently an integer"),
        ({"name": "factorial-step"}, "two lemmas have one name"),
        ({"least": "y"}, "unknown key 'least'"),
        ({"prove": []}, "nothing to prove"),
    ],
)
def test_a_forged_lemma_is_rejected(change, reason):
    assert reason in rejection(*with_lemmas(SQUARE | change))


def test_a_lemma_cites_only_those_before_it():
    first = SQUARE | {"name": "first"}
    second = SQUARE | {"proof": citing("first", y="y")}
    assert statement(*with_lemmas(first, second))
    assert "found 'first'" in rejection(*with_lemmas(second, first))
    assert "two lemmas have one name" in rejection(*with_lemmas(SQUARE, SQUARE))


def test_a_lemma_that_is_true_for_want_of_cases_cannot_be_applied():
    absurd = [{"rule": "absurd", "expr": json_of("-1 - y^2")}, SERIES]
    empty = SQUARE | {"assume": ["-1 >= y^2"], "proof": [CONDITIONS, *absurd]}
    assert statement(*with_lemmas(empty, proof=[CONDITIONS, SERIES]))
    assert SIGN in rejection(*with_lemmas(empty))


def test_trust_in_z3_passes_through_the_lemmas_that_are_used():
    trusting = SQUARE | {"name": "first", "proof": [CONDITIONS, Z3]}
    assert "trusts z3" in statement(*with_lemmas(trusting, SQUARE | {"proof": citing("first", y="y")}))
    assert "trusts z3" not in statement(*with_lemmas(trusting, SQUARE))


def two_claims(first, first_entry, using=("a",), second=None):
    second = second or Claim("n^2 > n", ("n >= 2",))
    file = text_input(first + second.toml("b", using=list(using)), "claims")
    return file, forged(file, first_entry, entry(citing("claim a", n="n"), "b", witness={"n": "3"}))


TRUE = Claim("n^2 > n", ("n >= 2",)).toml("a")
PROVED = entry([CONDITIONS, SERIES], "a", witness={"n": "3"})


def test_a_claim_is_cited_only_if_it_is_listed_and_proved():
    assert "trusts z3" not in statement(*two_claims(TRUE, PROVED), 1)
    assert "trusts z3" in statement(*two_claims(TRUE, PROVED | {"proof": [CONDITIONS, Z3]}), 1)
    assert "found 'claim a'" in rejection(*two_claims(TRUE, PROVED, using=()))
    assert "found 'claim a'" in rejection(*two_claims(TRUE, {"kind": "open", "name": "a"}))
    false = Claim("n^2 > n", ("n >= 1",)).toml("a")
    refuted = {"kind": "counterexample", "name": "a", "point": {"n": "1"}}
    assert "found 'claim a'" in rejection(*two_claims(false, refuted))


def test_a_claim_that_is_proved_from_some_value_on_is_cited_from_there():
    first = Claim("n^2 > n").toml("a", least="n")
    onward = PROVED | {"kind": "onward", "value": 2}
    assert statement(*two_claims(first, onward), 1)
    assert SIGN in rejection(*two_claims(first, onward, second=Claim("n^2 > n", ("n >= 1",))))


def test_the_lemmas_of_one_entry_are_not_those_of_the_next():
    claim = Claim("x^2 > x", ("x >= 2",))
    file = text_input(claim.toml("a") + claim.toml("b", using=["a"]), "claims")
    proof = citing("square", y="x")
    assert "found 'square'" in rejection(
        file, forged(file, entry(proof, "a", lemmas=[SQUARE]), entry(proof, "b"))
    )


@pytest.mark.parametrize("name", ["b", "later"])
def test_using_names_an_earlier_claim(name):
    text = TRUE + Claim("1 > 0").toml("b", using=[name]) + Claim("1 > 0").toml("later")
    with pytest.raises(certlll.InputError, match=f"no earlier claim has the name '{name}'"):
        _ = text_input(text, "claims")._parsed


def test_a_hint_is_never_assumed():
    file = Claim("x^2 > x", ("x >= 1",)).input(hints=["x^2 > x"])
    assert SIGN in rejection(file, forged(file, entry(EVIDENT)))


@pytest.mark.parametrize(("relation", "negation"), [(">", ">="), (">=", ">"), ("==", "!=")])
def test_the_goals_of_failing_for_ever(relation, negation):
    claim = Claim(f"9 > x {relation} k", ("x > n", "k >= 0"))
    parsed = claim.input(least="n")._parsed.statements["c"]
    goals = parsed.failure_goals(Fraction(4), {"k": expr_of("n^2"), "x": expr_of("exp(n)")}, 1)
    assert [(goal.expr, goal.relation) for goal in goals] == [
        (expr_of(text), kind)
        for text, kind in [
            ("n^2", "defined"),
            ("exp(n)", "defined"),
            ("exp(n) - n", "defined"),
            ("exp(n) - n", ">"),
            ("n^2", "defined"),
            ("n^2", ">="),
            ("n^2 - exp(n)", "defined"),
            ("n^2 - exp(n)", negation),
        ]
    ]
    for goal in goals:
        assert (goal.domain.box, goal.domain.integers) == (domain_of(n="[4, inf)").box, {"n"})
        assert not goal.domain.facts and not goal.known


def failing(prove="n < k", assume="k >= 1", least="n", k="1", **change):
    file = Claim(prove, (assume,)).input(**({"least": least} if least else {}))
    onward = {"values": {"k": k}, "conclusion": 0, "proof": [CONDITIONS, *EVIDENT, *EVIDENT]} | change
    return file, forged(
        file, {"kind": "counterexample", "name": "c", "point": {"n": 1, "k": 1}, "onward": onward}
    )


def test_a_claim_that_fails_for_ever_has_no_least_value():
    assert statement(*failing()).endswith("It fails at every larger n too, so there is no least one.")
    by_z3 = failing(proof=[CONDITIONS, *EVIDENT, CONDITIONS, Z3])
    assert statement(*by_z3).endswith("so there is no least one. The proof trusts z3.")
    file, certificate = failing()
    del certificate["claims"][0]["onward"]
    assert "larger" not in statement(file, certificate)


def test_the_proof_of_failing_for_ever_may_cite_a_lemma():
    lemma = {"name": "one", "integers": ["m"], "assume": ["m >= 1"], "prove": "m >= 1", "proof": EVIDENT}
    file, certificate = failing(proof=[CONDITIONS, *EVIDENT, *citing("one", m="n")])
    assert "found 'one'" in rejection(file, certificate)
    certificate["claims"][0]["lemmas"] = [lemma]
    assert "no least one" in statement(file, certificate)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"prove": "n > k"}, SIGN),
        ({"k": "0"}, SIGN),
        ({"k": "2"}, SIGN),
        ({"assume": "k >= n"}, SIGN),
        ({"k": json_of("n/n")}, "not evidently an integer"),
        ({"k": "k"}, "is not a number"),
        ({"values": {}}, "'k' is missing"),
        ({"values": {"k": "1", "n": "1"}}, "unknown key 'n'"),
        ({"conclusion": 1}, "from 0 to 0"),
        ({"conclusion": -1}, "from 0 to 0"),
        ({"least": None}, "asks for no least value"),
        ({"proof": [CONDITIONS, *EVIDENT]}, "leaves a goal open"),
        ({"prove": "n <= k"}, "holds at the point"),
    ],
)
def test_a_forged_proof_of_failing_for_ever_is_rejected(change, reason):
    assert reason in rejection(*failing(**change))


def test_the_manual_has_every_rule_and_axiom_and_an_example_that_verifies():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text("utf-8")
    for name, rule in RULES.items():
        section = page.split(f"### `{name}`\n")[1].split("\n#")[0]
        assert all(f"`{key}`" in section for key in (*rule.required, *rule.optional)), name
    assert all(f"| `{name}` |" in page for name in (*AXIOMS, *LEMMAS))
    file = Claim("x^2 > x", ("x >= 2",)).input()
    assert statement(file, forged(file, json.loads(page.split("```json")[1].split("```")[0])))
