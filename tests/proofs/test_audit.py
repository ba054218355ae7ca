from fractions import Fraction
from math import e, floor

import pytest

import certlll
from certlll._commands.audit import _remarks
from certlll._operations.audit import _audited
from certlll_proofs.audit import Finding
from support import forged, rejection, run, text_input

K_SAT = """
integers = ["k"]
assume = ["k >= 1"]
criterion = "asymmetric"
least = "k"
[claim.events.clause]
probability = "2^-k"
neighbors = { clause = "10" }
"""


def claim(body):
    return text_input(f'[[claim]]\nname = "c"\n{body}', "claims")


def decided(body):
    (result,) = certlll.audit(claim(body), time_limit=60).claims
    return result


@pytest.mark.parametrize(("name", "fewest"), [("harris", 30), ("classics", 15)])
def test_a_library_turns_out_as_expected(name, fewest):
    result = certlll.audit(library=name, time_limit=60)
    assert [one.name for one in result.claims if not one.passed] == []
    assert len(result.claims) >= fewest
    assert certlll.verify(f"library:{name}", result.certificate)


@pytest.mark.parametrize(
    "body",
    [
        'integers = "d"\nassume = "d >= 1"\nprove = "(1 - 1/(d+1))^d > 1/e"',
        'reals = "x"\nprove = "1 + x <= exp(x)"',
        'reals = "x"\nassume = "0 <= x <= 1"\nprove = "x*(1-x)^3 <= 27/256"',
        'reals = "x"\nassume = "x <= -2"\nprove = "log(-x) > 0.69"',
        'integers = ["n", "k"]\nassume = "n >= k >= 1"\nprove = "binomial(n, k) >= (n/k)^k"',
    ],
)
def test_a_true_claim_is_proved(body):
    assert decided(body).status == "proved"


def test_least_agrees_with_a_scan():
    scan = 1 + max(k for k in range(2, 100) if e * 2 ** (1 - k) * (k * (k - 1) + 1) > 1)
    result = decided('integers = "k"\nassume = "k >= 2"\nprove = "e*2^(1-k)*(k*(k-1)+1) <= 1"\nleast = "k"')
    assert result.least == result.proved_from == scan == 9


def test_a_tiny_violation_is_found():
    result = decided('reals = "x"\nassume = "x == 2^-40"\nprove = "exp(x) <= 1 + x"')
    assert (result.status, result.counterexample) == ("refuted", {"x": Fraction(1, 2**40)})


def test_a_claim_that_first_fails_far_out_is_refuted():
    result = decided('integers = "n"\nassume = "n >= 1"\nprove = "log(n) <= 50"')
    assert result.counterexample["n"] > floor(e**50) * (1 - 1e-9)


def test_the_log_of_a_negated_constant_is_decided():
    assert decided('prove = "log(-log(1/2)) > 0"').status == "refuted"


def test_weights_from_the_search_give_no_least_value():
    given = claim(K_SAT)
    result = certlll.audit(given, time_limit=8)
    (found,), (entry,) = result.claims, result.certificate.to_dict()["claims"]
    assert (found.least, entry["kind"]) == (None, "onward")
    assert found.proved_from == 5  # 2^-5 < (10/11)^10 / 11 < 2^-4
    as_least = entry | {"kind": "least", "point": {"k": found.proved_from - 1}}
    assert "other weights might work" in rejection(given, forged(given, as_least))
    rejection(given, forged(given, entry | {"value": 1}))
    rejection(given, result.certificate, require="inequality")


def test_an_event_must_count_in_its_own_cliques():
    events = "".join(
        f"[claim.events.{a}]\nprobability = 0.5\ncliques = 1\nweight = 1\nneighbors = {{ {b} = 1 }}\n"
        for a, b in ("AB", "BA")
    )
    assert decided(f'criterion = "cluster"\n{events}').status == "refuted"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('reals = "x"\nassume = ["x > 1", "x^2 < 1"]\nprove = "x < 0"', "contradict"),
        ('prove = "2e-1 < e"', r"2\*e - 1"),
        ('prove = "1 < 2"\nleast = "one of the claim\'s integers"', "has none"),
    ],
)
def test_a_doubtful_claim_is_an_input_error(body, message):
    with pytest.raises(certlll.InputError, match=message):
        decided(body)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ('prove = "e < 3"', 0),
        ('prove = "e < 2"', 1),
        ('prove = "e < 2"\nexpect = "refuted"', 0),
        ('prove = "e <"', 2),
        ('prove = "log(3 + 2*sqrt(2)) == 2*log(1 + sqrt(2))"', 3),
    ],
)
def test_the_exit_code(tmp_path, body, code):
    (tmp_path / "c.toml").write_text(f'[[claim]]\nname = "c"\n{body}')
    assert run("audit", tmp_path / "c.toml", "--time-limit", 2).returncode == code


def test_a_refutation_speaks_only_of_the_stated_weights():
    body = 'criterion = "asymmetric"\n[claim.events.A]\nprobability = 0.01\nneighbors = { A = 1 }\n'
    refuted = decided(body + "weight = 0.001")
    assert (refuted.status, decided(body + "weight = 0.5").status) == ("refuted", "proved")
    assert "and any weights, stated" in refuted.statement
    free = claim(body)
    assert "other weights" in rejection(
        free, forged(free, {"kind": "counterexample", "name": "c", "point": {}})
    )


def test_a_least_value_whose_proof_trusts_z3_says_so():
    given = text_input("[[claim]]\nname = 'c'\nintegers = 'k'\nleast = 'k'\nprove = 'k >= 3'", "claims")
    entry = {"kind": "least", "name": "c", "value": 3, "witness": {"k": 3}, "weights": {}, "point": {"k": 2}}
    for rule in ("z3", "interval"):
        proof = [{"rule": "conditions"}, {"rule": rule}]
        (claim,) = certlll.verify(given, forged(given, entry | {"proof": proof})).claims
        remark = _remarks(_audited(given._parsed.statements["c"], Finding("least", {}), claim))
        assert ("trusts z3" in remark) == (rule == "z3")
