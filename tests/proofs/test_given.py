from certlll_checkers.symbolic.theorems import cited_name
from certlll_proofs.audit import decide
from deciding import claim, finding, findings
from support import text_input

UNPROVED = "log(3 + 2*sqrt(2)) == 2*log(1 + sqrt(2))"


def test_a_false_hint_is_not_assumed():
    assert finding("x > 4", ["x > 0"], reals="x", hints=["x > 5"]).kind == "counterexample"


def test_a_false_hint_does_not_stop_a_proof():
    assert finding("log(x) < x", ["x > 0"], reals="x", hints=["x > 5"]).kind == "inequality"


def test_an_open_claim_names_the_hints_that_were_skipped():
    found = finding(UNPROVED, hints=["e > 3", "e > 2", UNPROVED])
    assert found.kind == "open"
    assert "the hint 3 < e looks false" in found.reason
    assert "sqrt(2) + 1) was not proved" in found.reason
    assert "2 < e" not in found.reason


def test_hints_lead_to_a_proof():
    prove = "a^2 + b^2 + c^2 + exp(a*b*c) > a*b + b*c + c*a"
    hints = ["(a - b)^2 >= 0", "(b - c)^2 >= 0", "(c - a)^2 >= 0", "a^2 + b^2 + c^2 >= a*b + b*c + c*a"]
    assert finding(prove, reals="abc", hints=hints).kind == "inequality"


def test_a_cited_claim_is_applied_at_matching_parts():
    """The cited claim is one that the search cannot prove, so the proof must rest on it."""
    text = claim("log(3 + 2*sqrt(2))*exp(t) == 2*log(1 + sqrt(2))*exp(t)", reals="t", name="hard")
    text += claim("log(3 + 2*sqrt(2))*exp(x + y) <= 2*log(1 + sqrt(2))*exp(x + y)", reals="xy")
    hard, easy = text_input(text, "claims")._parsed.statements.values()
    found = decide(easy, None, {cited_name("hard"): hard.theorem(trusts_z3=False)})
    assert {"rule": "apply", "name": "claim hard", "values": {"t": ["add", "x", "y"]}} in found.evidence[
        "proof"
    ]


def test_a_cited_claim_is_not_applied_outside_its_assumptions():
    text = claim("x^2 >= x", ["x >= 1"], reals="x", name="square")
    text += claim("x^2 >= x", ["x >= 0"], reals="x", using=["square"])
    assert [one.kind for one in findings(text)] == ["inequality", "counterexample"]
