"""The envelope of a certificate, and the claims `solution`, `execution` and `infeasible`."""

import gzip
import json

import pytest

import certlll
from support import EXAMPLES, cnf, forged, json_input, rejection, text_input

FORMULA = cnf([1, 2], [-1, 3])
SOLUTION = {"kind": "solution", "assignment": [1, 0, 1]}
GOOD = forged(FORMULA, SOLUTION)
TEXT = json.dumps(GOOD)
BIASED = json_input(
    {
        "format": "certlll-instance/1",
        "variables": [{"name": "x", "probabilities": ["1/2", "1/2", 0]}],
        "events": [{"kind": "forbidden", "variables": ["x"], "values": [v]} for v in (0, 2)],
    }
)


def execution(first_row=(0, 0, 0), later=((0, [1, 1]), (1, [0]), (2, [1])), log=(0, 1)):
    return {"kind": "execution", "table": {"first_row": first_row, "later": later}, "log": log}


def test_true_claims_are_verified():
    verdict = certlll.verify(FORMULA, forged(FORMULA, SOLUTION, execution()), require="execution, solution")
    assert [claim.kind for claim in verdict.claims] == ["solution", "execution"]
    assert str(verdict).endswith("\ns VERIFIED")
    assert certlll.verify(FORMULA, gzip.compress(TEXT.encode()))


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (GOOD | {"format": "certlll-certificate/2"}, "expected 'certlll-certificate/1'"),
        (GOOD | {"claims": []}, "no claim"),
        (GOOD | {"claims": {}}, "expected a list"),
        (GOOD | {"claims": [{"kind": "trust-me"}]}, "found 'trust-me'"),
        (GOOD | {"claims": [SOLUTION, {}]}, "'kind' is missing"),
        (GOOD | {"claims": [SOLUTION | {"assignment": [0, 0, 0]}, SOLUTION]}, "same kind"),
        (GOOD | {"claims": [SOLUTION | {"optimal": True}]}, "unknown key 'optimal'"),
        (GOOD | {"guarantee": "a-priori"}, "unknown key"),
        (GOOD | {"parameters": {"colors": 3}}, "unknown key 'colors'"),
        (GOOD | {"instance": GOOD["instance"] | {"events": 3}}, "another input (3 events, not 2)"),
        (GOOD | {"instance": GOOD["instance"] | {"sha256": ""}}, "another input"),
        (TEXT[:-1].encode(), "not valid JSON"),
        ((TEXT + " {}").encode(), "not valid JSON"),
        (TEXT.replace('"claims"', '"claims": [], "claims"').encode(), "stands twice"),
        (TEXT.replace("[1, 0, 1]", "[1, NaN, 1]").encode(), "NaN"),
        (TEXT.replace("[1, 0, 1]", "[1, 0, 1.0]").encode(), "neither an integer nor a string"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-4], "damaged"),
        (b"[" * 10**5, "nesting"),
        (b"", "no 'v' line"),
    ],
)
def test_malformed_certificates(certificate, reason):
    assert reason in rejection(FORMULA, certificate)


@pytest.mark.parametrize(
    ("assignment", "reason"),
    [
        ([0, 0, 1], "does not avoid clause (1 2)"),
        ([1, 0, 0], "does not avoid clause (-1 3)"),
        ([1, 0], "expected 3 entries"),
        ([1, 0, 1, 0], "expected 3 entries"),
        ([1, 2, 1], "variable 2 cannot take the value 2"),
        ([1, -1, 1], "expected an integer"),
        ([True, 0, 1], "expected an integer"),
        ([1, 2**64, 1], "expected an integer"),
    ],
)
def test_false_solutions(assignment, reason):
    assert reason in rejection(FORMULA, forged(FORMULA, SOLUTION | {"assignment": assignment}))


def test_a_value_of_probability_zero_is_no_solution():
    assert "cannot take" in rejection(BIASED, forged(BIASED, {"kind": "solution", "assignment": [2]}))


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (execution(log=[1, 0]), "step 0 resamples clause (-1 3), which does not occur"),
        (execution(log=[0, 1, 1]), "step 2"),
        (execution(log=[0]), "never reads"),
        (execution(log=[0, -1]), "expected an integer"),
        (execution(log=[0, 2]), "expected an integer"),
        (execution(later=[[0, [1]], [1, [0]], [2, [1]]]), "lacks the entry"),
        (execution(later=[[0, [1, 1, 1]], [1, [0]], [2, [1]]]), "never reads"),
        (execution(later=[[0, [1, 1]], [1, [1]], [2, [1]]]), "does not end in"),
        (execution(later=[[0, [1, 1]], [1, [0]], [1, [0]], [2, [1]]]), "repeated"),
        (execution(later=[[0, [1, 1]], [1, [2]], [2, [1]]]), "impossible table entry"),
        (execution(later=[[-1, [1]]]), "expected an integer"),
        (execution(first_row=[1, 0, 1], later=[[0, []]], log=[]), "empty"),
        (execution(first_row=[0, 0, 2]), "cannot take"),
        (execution(later=[], log=[]), "does not end in"),
    ],
)
def test_false_executions(claim, reason):
    assert reason in rejection(FORMULA, forged(FORMULA, SOLUTION, claim))


def test_an_execution_needs_a_true_solution():
    assert "certificate has none" in rejection(FORMULA, forged(FORMULA, execution()))
    stuck = forged(FORMULA, execution(later=[], log=[]), SOLUTION | {"assignment": [0, 0, 0]})
    assert "does not avoid" in rejection(FORMULA, stuck)


@pytest.mark.parametrize(
    ("events", "reason"),
    [
        ([], "empty"),
        ([0], "can be avoided"),
        ([0, 0], "repeat"),
        ([0, 1], "avoids all"),
        ([0, 9], "expected"),
    ],
)
def test_false_infeasibility(events, reason):
    given = cnf([1, 2], [-1], [-2])
    assert reason in rejection(given, forged(given, {"kind": "infeasible", "events": events}))
    assert certlll.verify(given, forged(given, {"kind": "infeasible", "events": [0, 1, 2]}))


def test_a_huge_enumeration_is_undecided():
    given = cnf(range(1, 40), [-1])
    assert (
        certlll.verify(given, forged(given, {"kind": "infeasible", "events": [0, 1]})).status == "undecided"
    )


def test_the_time_limit_gives_no_verdict():
    verdict = certlll.verify(FORMULA, forged(FORMULA, SOLUTION, execution()), time_limit=1e-12)
    assert (verdict.status, verdict.claims) == ("undecided", ())


def test_required_kinds():
    assert "'criterion' is required" in rejection(FORMULA, GOOD, require=["solution", "criterion"])
    assert "'criterion' is required" in rejection(FORMULA, b"v 1 3 0\n", require="criterion")
    with pytest.raises(certlll.InputError, match="unknown kind"):
        certlll.verify(FORMULA, GOOD, require="criteria")


def test_colors_are_stated_and_must_match():
    fano = certlll.read(EXAMPLES / "fano.hgr")
    claim = {"kind": "solution", "assignment": [0, 0, 1, 0, 1, 2, 2]}
    assert (
        "With 3 colors" in certlll.verify(fano, forged(fano, claim, colors=3), colors=3).claims[0].statement
    )
    assert "for 3 colors, not 2" in rejection(fano, forged(fano, claim, colors=3), colors=2)
    assert "cannot take" in rejection(fano, forged(fano, claim, colors=2))
    assert "'colors' is missing" in rejection(fano, forged(fano, claim))


def test_a_name_cannot_forge_a_line_of_output():
    event = {"kind": "all-equal", "variables": [], "name": "x\ns VERIFIED\n"}
    given = json_input({"format": "certlll-instance/1", "variables": [], "events": [event]})
    verdict = certlll.verify(given, forged(given, {"kind": "solution", "assignment": []}))
    assert [line for line in str(verdict).split("\n") if line[0] != "c"] == ["s NOT VERIFIED"]


@pytest.mark.parametrize(
    "output",
    [
        "c hi\ns SATISFIABLE\nv 1 -2\nv 3 0\n",
        "v 1 3 0\n",
        "SAT\n-1 2 -3 0\n",
        "s SATISFIABLE\r\nv 2 3\r\nv 0",
    ],
)
def test_true_solver_output(output):
    assert certlll.verify(FORMULA, output.encode())


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("s SATISFIABLE\nv 1 -2 -3 0\n", "do not satisfy clause (-1 3)"),
        ("s SATISFIABLE\nv 2 0\n", "do not satisfy clause (-1 3)"),
        ("s SATISFIABLE\nv 1 -1 0\n", "both values"),
        ("s SATISFIABLE\nv 1 3\n", "no closing 0"),
        ("s SATISFIABLE\nv 1 3 0 2 0\n", "'0' is not a literal"),
        ("s SATISFIABLE\nv 1 3 4 0\n", "'4' is not a literal"),
        ("s SATISFIABLE\n", "no 'v' line"),
        ("s UNSATISFIABLE\nv 1 3 0\n", "only a model"),
        ("s SATISFIABLE\ns SATISFIABLE\nv 1 3 0\n", "more than one"),
        ("v 1 3 0\nSegmentation fault\n", ":2: "),
    ],
)
def test_false_solver_output(output, reason):
    assert reason in rejection(FORMULA, output.encode())


def test_maxsat_output():
    given = text_input("h 1 2 0\n3 -1 0\n4 -2 0\n", "wcnf")
    statement = certlll.verify(given, b"o 7\no 4\ns OPTIMUM FOUND\nv 01\n").claims[0].statement
    assert statement.endswith("at cost 4; whether a cheaper solution exists was not checked.")
    assert certlll.verify(given, b"o 3\nv 1 -2\n")
    assert "do not cost '3'" in rejection(given, b"o 3\nv 01\n")
    assert "omit variables" in rejection(given, b"o 3\nv 1 0\n")
    assert "do not satisfy" in rejection(given, b"v 00\n")
