"""A true statement must also answer the user's question: parameters, pins and strict checking."""

import json
import pickle
from fractions import Fraction

import networkx as nx
import pytest

from certlll_checkers.graph import GraphList
from certlll_checkers.instance import digest
from certlll_checkers.readers.side_files import Listed
from certlll_checkers.subject import Demands, fingerprint
from certlll_checkers.verdict import FORMAT, Claim, verify
from small_certificates import BASE, FORMULA
from support import cnf, criterion, graph_input, text_input

HALF = Fraction(1, 2)
K4 = graph_input(nx.complete_graph(4))
EMPTY = graph_input(nx.empty_graph(4))
ONE_BLOCK = {"blocks": Listed("blocks", [list("0123")])}
IN_ONE_BLOCK = {"blocks": digest([[0, 1, 2, 3]])}
STRONG = {"kind": "strong-coloring", "coloring": [0, 1, 2, 3]}
OPPOSED = cnf([1, 2], [-1, -2])
FAN = cnf([1, 2], [1, 3], [1, 4], [1, 5])
PRICED = text_input("h 1 2 0\n1000 -1 -2 0\n", "wcnf")
SOLUTION = {"kind": "solution", "assignment": [1, 1]}
COST = {"kind": "cost", "cost": 1000, "bound": 1000, "delta": 3, "tau": 1}
FOOLING = {"kind": "fooling", "rows": [[0, 0]], "error": "3/4"}
FAILS = {"kind": "criterion-fails", "eps": "1/2", "q": ["1/2"], "events": [0, 1]}


def check(given, claims, parameters=None, **demands):
    parsed = given._parsed
    content = parsed.decode(parameters["index"]) if isinstance(parsed, GraphList) else parsed
    document = {"format": FORMAT, "instance": fingerprint(content), "claims": claims}
    document["parameters"] = parameters or {}
    return verify(parsed, "cert", json.dumps(document).encode(), Demands(**demands))


def bracket(low, high, events=(0, 1, 2, 3), **others):
    lower = {"scale": low, "criterion": "shearer", "q": [], "witness": {"order": list(events)}}
    upper = {"scale": high, "q": [], "events": list(events)}
    return {"kind": "threshold", "eps": 0, "lower": lower, "upper": upper} | others


def passing(given, claims, name, values, parameters=None, **demands):
    """The values that pass when they are pinned."""
    assert check(given, claims, parameters, **demands)
    return [x for x in values if check(given, claims, parameters, **demands, **{name: Fraction(x)})]


def test_with_t_a_threshold_is_a_factor_and_no_uniform_probability():
    (claim,) = check(K4, [bracket("0.99", 1)], {"t": 2}).claims
    assert claim.statement.startswith(
        "With a bad event for each vertex with more than 2 neighbors of one color"
    )
    assert "holds when every probability is multiplied by 0.99" in claim.statement
    assert "uniform" not in claim.statement
    assert not check(K4, [bracket("0.99", 1)])


@pytest.mark.parametrize(
    ("p", "ending"),
    [
        ("0.1", "So it holds for p = 0.1."),
        ("0.2", "So it holds for p = 0.2."),
        ("0.21", "Nothing is claimed for p = 0.21, which lies between the two."),
        ("0.3", "So it fails for p = 0.3."),
        ("0.4", "So it fails for p = 0.4."),
    ],
)
def test_a_threshold_says_where_the_parameter_p_lies(p, ending):
    verdict = check(K4, [bracket("0.2", "0.3")], {"p": p}, p=Fraction(p))
    strict = check(K4, [bracket("0.2", "0.3")], {"p": p}, p=Fraction(p), strict=True)
    left_open = ending.startswith("Nothing")
    assert strict.reason == ("claim 'threshold' says nothing for the given p=" if left_open else None)
    assert "holds for the uniform probability 0.2" in verdict.claims[0].statement
    assert verdict.claims[0].statement.endswith(ending)
    assert verdict.parameters == {"p": Fraction(p)}


@pytest.mark.parametrize(("name", "value"), [("colors", 2), ("colors", 4), ("t", 3), ("p", "1/2")])
def test_a_parameter_that_no_claim_reads_is_rejected(name, value):
    assert check(K4, [STRONG], IN_ONE_BLOCK, **ONE_BLOCK).parameters == IN_ONE_BLOCK
    verdict = check(K4, [STRONG], IN_ONE_BLOCK | {name: value}, **ONE_BLOCK)
    assert (verdict.reason, verdict.parameters) == (f"no claim reads the parameter '{name}'", {})


@pytest.mark.parametrize("name", ["blocks", "weights", "probabilities"])
def test_a_side_file_that_no_claim_reads_is_rejected(name):
    files = ONE_BLOCK if name == "blocks" else {name: Listed(name, [[v, "0"] for v in "0123"])}
    stated = IN_ONE_BLOCK if name == "blocks" else {name: digest([Fraction(0)] * 4)}
    coloring = {"kind": "nonrepetitive", "coloring": [0] * 4}
    verdict = check(EMPTY, [coloring], stated | {"colors": 1}, **files)
    assert verdict.reason == f"no claim reads the parameter '{name}'"


def test_a_second_claim_cannot_answer_for_the_first():
    claims = [STRONG, {"kind": "nonrepetitive", "coloring": [0, 1, 0, 1]}]
    stated = IN_ONE_BLOCK | {"colors": 2}
    assert check(EMPTY, claims, stated, **ONE_BLOCK)
    verdict = check(EMPTY, claims, stated, **ONE_BLOCK, colors=2, kinds=["strong-coloring"])
    assert verdict.reason == "claim 'strong-coloring' does not read the parameter 'colors', which was given"


@pytest.mark.parametrize(
    ("given", "claim", "parameters"),
    [
        (K4, criterion("symmetric"), {"t": 3}),
        (K4, criterion("symmetric"), {"p": 0}),
        (K4, {"kind": "split", "coloring": [0] * 4}, {"t": 3}),
        (text_input("1 2\n1 2\n", "hgr"), {"kind": "solution", "assignment": [0, 1]}, {"colors": 2}),
        (
            text_input("C~\nC?\n", "graph6"),
            {"kind": "nonrepetitive", "coloring": [0] * 4},
            {"index": 1, "colors": 1},
        ),
        (text_input("C~\nC?\n", "graph6"), criterion("symmetric"), {"index": 0, "t": 3}),
    ],
)
def test_strict_needs_each_parameter_from_the_user(given, claim, parameters):
    assert check(given, [claim], parameters).parameters == parameters
    assert check(given, [claim], parameters, strict=True, **parameters)
    for name in parameters:
        others = {key: value for key, value in parameters.items() if key != name}
        reason = check(given, [claim], parameters, strict=True, **others).reason
        assert (
            reason == f"the certificate chose the parameter '{name}'. With strict=True, give {name}= yourself"
        )


def test_a_criterion_answers_any_smaller_slack():
    claim = criterion("symmetric", eps="1/10", q=["0.29"])
    assert passing(cnf([1, 2]), [claim], "eps", ["0", "1/10", "1/9"]) == ["0", "1/10"]
    assert check(cnf([1, 2]), [claim], strict=True)


def test_a_refutation_answers_any_larger_slack():
    assert passing(OPPOSED, [FAILS], "eps", ["0", "1/3", "1/2", "2/3"]) == ["1/2", "2/3"]
    assert check(OPPOSED, [FAILS], eps=Fraction(0)).reason == (
        "claim 'criterion-fails' chose eps = 0.5, which does not answer eps='0'"
    )
    assert "give eps= yourself" in check(OPPOSED, [FAILS], strict=True).reason
    assert check(OPPOSED, [FAILS], strict=True, eps=HALF)
    assert check(cnf([1], [-1]), [FAILS | {"eps": 0, "q": []}], strict=True)


def test_a_threshold_answers_only_its_own_slack():
    claim = bracket("0.04", "0.09", eps="1/2")
    claim["lower"]["q"] = ["0.2"]
    claim["upper"]["q"] = ["0.3"]
    assert passing(K4, [claim], "eps", ["1/3", "1/2", "2/3"]) == ["1/2"]
    assert not check(K4, [claim], strict=True)
    assert check(K4, [bracket("0.2", "0.3")], strict=True)


def test_a_pin_binds_every_claim_that_has_the_choice():
    claims = [criterion("shearer", {"order": [0, 1]}), FAILS]
    assert passing(OPPOSED, claims, "eps", ["0", "1/4", "1/2"]) == []


@pytest.mark.parametrize(
    ("given", "claim", "lopsided", "answers"),
    [
        (OPPOSED, criterion("shearer", {"order": [0, 1]}), False, [False, True]),
        (OPPOSED, criterion("shearer", {"order": [0, 1]}), True, [True]),
        (OPPOSED, FAILS, False, [False]),
        (OPPOSED, FAILS, True, [False, True]),
        (OPPOSED, bracket(1, 2, (0, 1)), False, [False]),
        (OPPOSED, bracket(1, 2, (0, 1)), True, [True]),
    ],
)
def test_which_dependency_a_claim_answers(given, claim, lopsided, answers):
    claims = [claim | {"lopsided": lopsided}]
    assert [pin for pin in (False, True) if check(given, claims, lopsided=pin)] == answers


def test_lopsided_bounds_say_so():
    """With shared variables the criterion fails here, and μ is infinite."""
    claims = [criterion("shearer", {"order": [0, 1, 2, 3]}, lopsided=True)]
    statement = check(FAN, claims, strict=True).claims[0].statement
    assert "Each lopsided mu(B)" in statement and "the lopsided W_eps" in statement
    assert "resamplings" not in statement
    assert check(FAN, claims, lopsided=False).reason == (
        "claim 'criterion' chose lopsided = true, which does not answer lopsided=False"
    )


def test_a_cost_answers_any_larger_delta():
    assert passing(PRICED, [SOLUTION, COST], "delta", ["1/2", "3", "4"]) == ["3", "4"]
    assert "chose delta = 3." in check(PRICED, [SOLUTION, COST], strict=True).reason


def test_a_forced_success_answers_any_larger_delta():
    given = text_input("h 1 2 0\n1 3 0\n", "wcnf")
    table = {"first_row": [1, 1, 1], "later": []}
    claims = [
        {"kind": "solution", "assignment": [1, 1, 1]},
        {"kind": "execution", "table": table, "log": []},
        {
            "kind": "wdags",
            "tau": 1,
            "low_weight": 0,
            "expectation": "1/2",
            "table": table,
            "log": [],
            "delta": 1,
        },
    ]
    assert passing(given, claims, "delta", ["1/2", "1", "2"]) == ["1", "2"]
    assert "claim 'wdags' chose delta" in check(given, claims, strict=True).reason
    assert check(FORMULA, BASE, strict=True)


def test_a_distribution_answers_any_larger_error():
    assert passing(PRICED, [FOOLING], "error", ["1/10", "3/4", "1"]) == ["3/4", "1"]
    assert "chose error = 0.75." in check(PRICED, [FOOLING], strict=True).reason


@pytest.mark.parametrize(
    ("weights", "share", "answers"),
    [
        ([4, 0, 0, 0], {"share": 1}, ["0", "1/2", "1"]),
        ([-1, -1, -1, -1], {"share": 1}, ["1", "2"]),
        ([1, -1, 0, 0], {"share": 1}, ["0", "1/2", "1", "2"]),
        ([4, 0, 0, 0], {}, ["0"]),
        ([0, 0, 0, 4], {}, ["0"]),
        ([-1, 0, 0, 0], {}, []),
    ],
)
def test_a_transversal_answers_the_shares_that_give_no_higher_bound(weights, share, answers):
    claims = [{"kind": "transversal", "vertices": [0]} | share]
    stated = IN_ONE_BLOCK | {"weights": digest(list(map(Fraction, weights)))}
    files = ONE_BLOCK | {"weights": Listed("weights", [[str(v), str(w)] for v, w in enumerate(weights)])}
    assert passing(K4, claims, "share", ["0", "1/2", "1", "2"], stated, **files) == answers
    assert "give share= yourself" in check(K4, claims, stated, strict=True, **files).reason


def test_a_transversal_without_weights_has_no_share():
    claims = [{"kind": "transversal", "vertices": [0]}]
    assert check(K4, claims, IN_ONE_BLOCK, strict=True, **ONE_BLOCK)
    assert passing(K4, claims, "share", ["0", "1"], IN_ONE_BLOCK, **ONE_BLOCK) == []


@pytest.mark.parametrize(
    "pin",
    [
        {"eps": Fraction(0)},
        {"delta": HALF},
        {"error": HALF},
        {"share": HALF},
        {"lopsided": True},
        {"lopsided": False},
    ],
    ids=str,
)
def test_a_pin_that_no_claim_answers_is_rejected(pin):
    file = text_input("[[claim]]\nname = 'c'\nprove = '0 > 1'", "claims")
    for run in (
        lambda **demands: check(PRICED, [SOLUTION], **demands),
        lambda **demands: verify(PRICED._parsed, "out", b"v 1 2 0", Demands(**demands)),
        lambda **demands: check(file, [{"kind": "counterexample", "name": "c", "point": {}}], **demands),
    ):
        assert run(strict=True)
        assert run(**pin).reason.startswith(f"no claim of the certificate answers {next(iter(pin))}=")


def test_a_claim_carries_its_data_out_of_sight():
    verdict = check(PRICED, [SOLUTION, COST])
    claim = verdict.claims[1]
    assert (claim._established.delta, claim._established.sentence()) == (3, claim.statement)
    assert claim == Claim("cost", claim.statement) and "_established" not in repr(claim)
    assert pickle.loads(pickle.dumps(verdict)).claims[1]._established == claim._established
