"""The ways in which proof checkers are known to fail. Each test first shows that the honest version is verified."""

import copy
import gzip
import json
from functools import cache, reduce
from operator import getitem

import pytest

import certlll
from arb_oracle import Claim
from certlll_checkers.errors import InputError
from certlll_checkers.readers import formats
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import Demands
from certlll_checkers.verdict import verify
from support import ROOT, cnf, forged, rejection, run, text_input

SAMPLES = ROOT / "tests" / "samples"
NAMES = sorted(path.stem for path in SAMPLES.glob("*.cert"))
WRAPS = [2**31, 2**32, 2**63, 2**64, -(2**32), -(2**64)]
"""Added to an index, each gives that index again in some machine integer, or once its sign bit is dropped."""
CONDITIONS, INTERVAL = {"rule": "conditions"}, {"rule": "interval"}


def raw(name):
    return (SAMPLES / f"{name}.cert").read_bytes()


@cache
def setting(name):
    stem = name.split(".")[0]
    (given,) = (path for path in SAMPLES.glob(f"{stem}.*") if len(path.suffixes) == 1)
    sides = {"blocks", "weights"} & set(json.loads(raw(name)).get("parameters", {}))
    loaded = {side: Source.load(str(SAMPLES / f"{stem}.side.{side}")) for side in sides}
    return formats.read(Source.load(str(given))), Demands(**loaded)


def check(name, certificate):
    """The verdict on bytes or a document, for the input of the sample certificate `name`."""
    parsed, demands = setting(name)
    data = certificate if isinstance(certificate, bytes) else json.dumps(certificate).encode()
    return verify(parsed, "cert", data, demands)


def honest(name):
    assert check(name, raw(name))
    return json.loads(raw(name))


def changed(document, path, value):
    document = copy.deepcopy(document)
    reduce(getitem, path[:-1], document)[path[-1]] = value
    return document


def places(value, path=()):
    yield path, value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def solver_verdict(text, output, format="cnf"):
    return verify(text_input(text, format)._parsed, "out", output.encode(), Demands())


def inequality(given, *proof, **witness):
    claim = {"kind": "inequality", "name": "c", "witness": witness, "weights": {}, "proof": list(proof)}
    return forged(given, claim)


# An empty justification


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith(".audit")])
def test_no_list_or_object_of_a_certificate_may_be_emptied(name):
    document = honest(name)
    for path, value in places(document):
        if (name, path) == ("petersen.threshold-at-p", ("parameters",)):
            continue  # a uniform threshold holds whatever p was asked about
        if path and value and isinstance(value, list | dict):
            assert check(name, changed(document, path, type(value)())).status == "rejected", path


@pytest.mark.parametrize(
    "empty", ["", "\n", "{}", "[]", "c VERIFIED\n", "s VERIFIED\n", "s SATISFIABLE\n", "v 0\n"]
)
def test_an_empty_certificate_proves_nothing(empty):
    assert solver_verdict("1 2 0\n", "s SATISFIABLE\nv 1 0\n")
    assert solver_verdict("1 2 0\n", empty).status == "rejected"


def test_an_empty_proof_proves_nothing():
    given = Claim("x >= 0", ("x >= 1",)).input()
    assert certlll.verify(given, inequality(given, CONDITIONS, INTERVAL, x=1))
    assert "leaves a goal open" in rejection(given, inequality(given, x=1))
    assert certlll.verify(given, forged(given, {"kind": "open", "name": "c"})).status == "undecided"


# Overflow in an index


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith(".audit")])
def test_no_index_of_a_certificate_wraps(name):
    """The first integer of each list stands for the rest. A witness's numerators are no indexes."""
    document = honest(name)
    for path, value in places(document):
        is_index = not {"x", "mu", "r", "denominator", "parameters"} & set(path)
        if type(value) is int and is_index and (isinstance(path[-1], str) or path[-1] == 0):
            for wrong in [*(value + wrap for wrap in WRAPS), -1]:
                assert check(name, changed(document, path, wrong)).status == "rejected", (path, wrong)


@pytest.mark.parametrize(
    ("name", "path", "count"),
    [
        ("fano.infeasible", ("claims", 0, "events", 1), 7),
        ("kinds.solved", ("claims", 2, "log", 0), 5),
        ("kinds.solved", ("claims", 2, "table", "later", 1, 0), 6),
        ("kinds.parallel", ("claims", 4, "wdags", 0, 0), 5),
        ("parts.transversal", ("claims", 0, "vertices", 0), 24),
        ("path.table", ("claims", 0, "witness", "table", "children", 0, 0), 10),
        ("petersen.exact", ("claims", 0, "witness", "order", 1), 10),
        ("petersen.fails", ("claims", 0, "events", 0), 10),
    ],
)
def test_an_index_does_not_count_from_the_end_or_go_round(name, path, count):
    document = honest(name)
    index = reduce(getitem, path, document)
    for wrong in (index - count, index + count):
        assert "expected an integer from 0" in check(name, changed(document, path, wrong)).reason


def json_instance(value):
    event = {"kind": "forbidden", "variables": ["a"], "values": [value]}
    return json.dumps({"format": "certlll-instance/1", "variables": [{"name": "a"}], "events": [event]})


def solution(*values):
    return {"kind": "solution", "assignment": list(values)}


SPLIT = {"kind": "split", "coloring": [0, 1]}


@pytest.mark.parametrize("lenient", [False, True])
@pytest.mark.parametrize(
    ("format", "text", "claim", "parameters"),
    [
        ("cnf", "p cnf 1 1\n{} 0\n".format, solution(1), {}),
        ("cnf", "-{} 0\n".format, solution(0), {}),
        ("cnf", "p cnf {} 1\n1 0\n".format, solution(1), {}),
        ("cnf", "p cnf 1 {}\n1 0\n".format, solution(1), {}),
        ("wcnf", "h {} 0\n".format, solution(1), {}),
        ("hgr", "1 2\n{} 2\n".format, solution(0, 1), {"colors": 2}),
        ("hgr", "{} 2\n1 2\n".format, solution(0, 1), {"colors": 2}),
        ("json", json_instance, solution(0), {}),
        ("col", "p edge 2 1\ne {} 2\n".format, SPLIT, {"t": 1}),
        ("metis", "2 1\n2\n{}\n".format, SPLIT, {"t": 1}),
        ("mtx", "2 2 1\n2 {}\n".format, SPLIT, {"t": 1}),
    ],
)
def test_no_index_of_an_input_wraps(format, text, claim, parameters, lenient):
    given = text_input(text(1), format, lenient)
    certificate = forged(given, claim, **parameters)
    assert certlll.verify(given, certificate)
    for wrong in [2**31, 2**63, *(1 + wrap for wrap in WRAPS), *[-1] * (format not in ("cnf", "wcnf"))]:
        with pytest.raises(InputError):
            certlll.verify(text_input(text(wrong), format, lenient), certificate)


@pytest.mark.parametrize("wrong", [2**31, 2**63, *(1 + wrap for wrap in WRAPS)])
def test_no_literal_of_a_model_wraps(wrong):
    assert solver_verdict("1 0\n", "v 1 0\n")
    assert "is not a literal" in solver_verdict("1 0\n", f"v {wrong} 0\n").reason


@pytest.mark.parametrize("wrap", [2**32, 2**64])
def test_a_weight_does_not_wrap(wrap):
    text = f"h 1 0\n{wrap + 1} -1 0\n"
    assert solver_verdict(text, f"o {wrap + 1}\nv 1 0\n", "wcnf")
    assert "do not cost" in solver_verdict(text, "o 1\nv 1 0\n", "wcnf").reason


# Truncation


@pytest.mark.parametrize("name", NAMES)
def test_no_prefix_of_a_certificate_is_verified(name):
    for whole in (raw(name).rstrip(), gzip.compress(raw(name))):
        assert check(name, whole)
        assert {check(name, whole[:end]).status for end in range(len(whole))} == {"rejected"}


def test_no_prefix_of_a_model_is_verified():
    """The first literal would satisfy the formula, and a cut 10 must not end the model."""
    text, output = "p cnf 10 1\n1 0\n", "s SATISFIABLE\nv 1 -2\nv 10 0"
    assert solver_verdict(text, output)
    assert {solver_verdict(text, output[:end]).status for end in range(len(output))} == {"rejected"}


@pytest.mark.parametrize("command", [("certlll", "verify"), ("certlll_checkers",)], ids=" ".join)
def test_a_truncated_certificate_does_not_exit_0(command, tmp_path):
    whole, path = raw("formula.symmetric").rstrip(), tmp_path / "cert"
    for data, code in [(whole, 0), (whole[:-1], 1), (gzip.compress(whole)[:-1], 1), (b"", 1)]:
        path.write_bytes(data)
        result = run(*command[1:], SAMPLES / "formula.cnf", path, module=command[0])
        assert (result.returncode, "s VERIFIED" in result.stdout) == (code, code == 0)


def test_no_prefix_of_a_formula_with_a_header_is_read():
    text = "p cnf 10 2\n1 2 0\n-1 10 0"
    assert solver_verdict(text, "v 1 10 0\n")
    for end in range(len(text)):
        with pytest.raises(InputError):
            solver_verdict(text[:end], "v 1 10 0\n")


# A header that disagrees with the body


@pytest.mark.parametrize("header", ["p cnf 2 1", "p cnf 2 0", "p cnf 2 3", "p cnf 1 2"])
def test_a_header_hides_no_clause(header):
    body = "\n1 0\n2 0\n"
    assert solver_verdict("p cnf 2 2" + body, "v 1 2 0\n")
    with pytest.raises(InputError, match="header"):
        solver_verdict(header + body, "v 1 2 0\n")
    given = text_input(header + body, lenient=True)
    with pytest.warns(certlll.InputWarning, match="header"):
        assert "does not avoid" in rejection(given, forged(given, solution(1, 0)))


@pytest.mark.parametrize(
    ("format", "text"),
    [("col", "p edge 3 {}\ne 1 2\ne 1 3\n"), ("mtx", "3 3 {}\n2 1\n3 1\n"), ("metis", "3 {}\n2 3\n1\n1\n")],
)
def test_a_header_hides_no_edge(format, text):
    given = text_input(text.format(2), format)
    assert certlll.verify(given, forged(given, {"kind": "split", "coloring": [0, 0, 1]}, t=1))
    given = text_input(text.format(1), format)
    with pytest.warns(certlll.InputWarning, match="header"):
        assert "neighbors" in rejection(given, forged(given, {"kind": "split", "coloring": [0, 0, 0]}, t=1))


def test_a_header_hides_no_hyperedge():
    given = text_input("2 3\n1 2\n2 3\n", "hgr")
    assert certlll.verify(given, forged(given, solution(0, 1, 0), colors=2))
    with pytest.raises(InputError, match="header"):
        forged(text_input("1 3\n1 2\n2 3\n", "hgr"))
    given = text_input("1 3\n1 2\n2 3\n", "hgr", lenient=True)
    with pytest.warns(certlll.InputWarning, match="header"):
        assert "does not avoid" in rejection(given, forged(given, solution(0, 1, 1), colors=2))


def test_a_certificate_does_not_set_the_size_of_the_input():
    part, whole = cnf([1, 2]), cnf([1, 2], [-1])
    certificate = forged(part, solution(1, 0))
    assert certlll.verify(part, certificate)
    assert "another input" in rejection(whole, certificate)
    assert "does not avoid" in rejection(whole, forged(whole, solution(1, 0)))


# Trailing data


@pytest.mark.parametrize(
    "tail", [b"x", b"}", b",", b"0", b"\0", b"\x1a", b"{}", b"\nc comment\n", raw("fano.infeasible")]
)
def test_nothing_may_follow_a_certificate(tail):
    whole = raw("fano.infeasible")
    assert check("fano.infeasible", whole) and check("fano.infeasible", gzip.compress(whole))
    tails = [whole + tail, gzip.compress(whole) + gzip.compress(tail), gzip.compress(whole) + tail + b"x"]
    assert [check("fano.infeasible", data).status for data in tails] == ["rejected"] * 3


@pytest.mark.parametrize("tail", ["v -1 0\n", "v 0\n", "v 2\n", "s UNSATISFIABLE\n", "-1 0\n", "Killed\n"])
def test_nothing_may_follow_a_model(tail):
    assert solver_verdict("1 2 0\n", "s SATISFIABLE\nv 1 0\n")
    assert solver_verdict("1 2 0\n", "s SATISFIABLE\nv 1 0\n" + tail).status == "rejected"


@pytest.mark.parametrize("tail", ["-1", "%\n-1 0\n", "\0-1 0\n", "\x1a\n-1 0\n", "p cnf 1 1\n-1 0\n"])
def test_no_clause_hides_after_the_end_of_a_formula(tail):
    assert solver_verdict("1 0\n", "v 1 0\n")
    with pytest.raises(InputError):
        solver_verdict("1 0\n" + tail, "v 1 0\n")


def test_a_second_gzip_stream_belongs_to_the_formula():
    first = gzip.compress(b"1 0\n")
    assert solver_verdict(first, "v 1 0\n")
    assert "do not satisfy" in solver_verdict(first + gzip.compress(b"-1 0\n"), "v 1 0\n").reason


def test_nothing_may_follow_a_proof_or_a_log():
    given = Claim("x >= 0", ("x >= 1",)).input()
    assert certlll.verify(given, inequality(given, CONDITIONS, INTERVAL, x=1))
    assert "goes on" in rejection(given, inequality(given, CONDITIONS, INTERVAL, INTERVAL, x=1))
    document = honest("kinds.solved")
    for path, longer in [(("log",), [1, 1]), (("table", "later", 0, 1), [0, 0])]:
        assert check("kinds.solved", changed(document, ("claims", 2, *path), longer)).status == "rejected"


# A part counted as the whole


def test_one_good_claim_does_not_carry_a_bad_one():
    document = honest("kinds.parallel")
    for position, claim in enumerate(document["claims"]):
        verdict = check("kinds.parallel", changed(document, ("claims", position), {"kind": claim["kind"]}))
        assert (verdict.status, verdict.claims) == ("rejected", ())


def test_one_component_does_not_stand_for_the_graph():
    given = text_input("a b\nc d\n", "edges")

    def shearer(*order):
        bounds = {"mu": 100, "resamplings": 100, "work": 100}
        claim = {"kind": "criterion", "criterion": "shearer", "eps": 0, "q": [], "bounds": bounds}
        return forged(given, claim | {"witness": {"order": list(order)}}, p="1/4")

    assert certlll.verify(given, shearer(0, 1, 2, 3))
    for order in [(0, 1), (0, 1, 2), (0, 1, 0, 1)]:
        assert certlll.verify(given, shearer(*order)).status == "rejected"


def test_one_case_does_not_stand_for_the_claim():
    def proof(given, *cases):
        return inequality(given, CONDITIONS, {"rule": "split", "variable": "x", "at": 0}, *cases, x=0)

    true, false = (Claim(f"x <= {top}", ("-1 <= x <= 1",)).input() for top in (1, 0))
    assert certlll.verify(true, proof(true, INTERVAL, INTERVAL))
    assert "leaves a goal open" in rejection(false, proof(false, INTERVAL))


def test_a_lemma_does_not_stand_for_the_claim():
    have = {"rule": "have", "expr": "x", "range": ["[", 0, None, ")"]}
    true, false = (Claim(f"x >= {low}", ("x >= 1",)).input() for low in (1, 2))
    assert certlll.verify(true, inequality(true, CONDITIONS, have, CONDITIONS, INTERVAL, INTERVAL, x=1))
    assert "leaves a goal open" in rejection(
        false, inequality(false, CONDITIONS, have, CONDITIONS, INTERVAL, x=1)
    )


def test_one_proof_does_not_stand_for_a_file():
    claim = Claim("x >= 0", ("x >= 1",))
    given = text_input(claim.toml() + claim.toml("d"), "claims")
    (first,) = inequality(given, CONDITIONS, INTERVAL, x=1)["claims"]
    assert certlll.verify(given, forged(given, first, first | {"name": "d"}), require="inequality")
    assert "expected 2 entries" in rejection(given, forged(given, first))
    assert "one entry for each claim" in rejection(given, forged(given, first, first))
    unfinished = forged(given, first, {"kind": "open", "name": "d"})
    assert "not among those required" in rejection(given, unfinished, require="inequality")


def test_a_negative_result_does_not_stand_for_a_positive_one():
    for given, name, kind in [
        ("fano.hgr", "fano.infeasible", "solution"),
        ("petersen.g6", "petersen.fails", "criterion"),
    ]:
        assert "is required" in rejection(SAMPLES / given, honest(name), require=kind)


# Rewriting that drops a condition


@pytest.mark.parametrize(
    "prove",
    [
        "x/x == 1",
        "0/x == 0",
        "0 * log(x) == 0",
        "1/x - 1/x == 0",
        "exp(log(x)) == x",
        "log(x)^0 == 1",
        "1/(1/x) == x",
    ],
)
def test_cancelling_keeps_the_need_to_be_defined(prove):
    steps = [CONDITIONS, {"rule": "rewrite", "expr": "0"}, CONDITIONS, INTERVAL]
    true, false = (Claim(prove, (f"x {relation} 0",)).input() for relation in (">", ">="))
    assert certlll.verify(true, inequality(true, *steps, x=1))
    for proof in (steps, steps[1:], [CONDITIONS, INTERVAL, *steps[1:]]):
        assert certlll.verify(false, inequality(false, *proof, x=1)).status == "rejected"
    assert certlll.verify(false, forged(false, {"kind": "counterexample", "name": "c", "point": {"x": 0}}))


@pytest.mark.parametrize("prove", ["sqrt(x^2) == x", "abs(x) == x", "(x^2)^(3/2) == x^3", "max(x, 0) == x"])
def test_a_law_for_positive_numbers_is_not_used_on_negative_ones(prove):
    steps = [CONDITIONS, {"rule": "rewrite", "expr": "0"}, CONDITIONS, INTERVAL]
    true, false = (Claim(prove, (assume,)).input() for assume in ("x > 0", "x >= -1"))
    assert certlll.verify(true, inequality(true, *steps, x=1))
    assert "not found to be identical" in rejection(false, inequality(false, *steps, x=1))


def test_a_rewritten_goal_must_be_defined_too():
    rewrite = {"rule": "rewrite", "expr": ["mul", ["pow", "x", "2"], ["pow", "x", "-1"]]}
    steps = [CONDITIONS, rewrite, CONDITIONS, {"rule": "rewrite", "expr": "x"}, CONDITIONS, INTERVAL]
    inside, at_zero = (Claim("x >= 0", (f"x {relation} 0",)).input() for relation in (">", ">="))
    assert certlll.verify(inside, inequality(inside, *steps, x=1))
    assert certlll.verify(at_zero, inequality(at_zero, *steps, x=1)).status == "rejected"
