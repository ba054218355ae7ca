"""The rule `shearer`, and the claims `criterion-fails` and `threshold`."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll_checkers import independence, limits, smtlib
from certlll_checkers.claims import simple_criteria
from certlll_checkers.dependency import GivenGraph
from certlll_checkers.instance import Levels, digest
from strategies import weighted_graphs
from support import EXAMPLES, LOOSE, claim_of, cnf, forged, graph_input, rejection, text_input

PATH, K4 = graph_input(nx.path_graph(3)), graph_input(nx.complete_graph(4))
TABLE = {
    "denominator": 12,
    "event": [0, 1, 2, 1, 1, 0, 2],
    "r": [5, 6, 5, 4, 4, 3, 3],
    "missing": [[], [], [], [0], [2], [1], [1]],
    "children": [[3], [5, 6], [4], [6], [5], [], []],
}


def holds(order=(), **table):
    witness = {"order": order} | ({"table": TABLE | table} if table else {})
    return {
        "kind": "criterion",
        "criterion": "shearer",
        "eps": 0,
        "q": [],
        "witness": witness,
        "bounds": LOOSE,
    }


def fails(events, eps=0, q=()):
    return {"kind": "criterion-fails", "eps": eps, "q": q, "events": events}


def changed(key, row, value):
    return holds(**{key: [value if k == row else old for k, old in enumerate(TABLE[key])]})


def test_a_ratio_table_holds_up_to_its_limit():
    assert certlll.verify(PATH, forged(PATH, holds(denominator=12), p="1/4"), z3=True)
    assert "exceeds r * prod" in rejection(PATH, forged(PATH, holds(denominator=12), p="0.2500001"))


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (holds(), "neither in the order nor"),
        (holds([0, 1]), "one of its neighbors is not"),
        (holds([0, 1, 2, 1]), "listed twice"),
        (holds([0, 1, 2], denominator=12), "both in the order"),
        (holds(event=[], r=[], missing=[], children=[]), "neither in the order nor"),
        (changed("missing", 0, [2]), "neither in the order nor"),
        (changed("children", 1, [5]), "no child row"),
        (changed("children", 1, [5, 5]), "not for a further neighbor"),
        (changed("children", 0, [4]), "misses too much"),
        (changed("children", 0, [-4]), "expected an integer"),
        (changed("children", 0, [7]), "expected an integer"),
        (changed("missing", 5, [True]), "expected an integer"),
        (changed("r", 1, 12), "from 0 to 11"),
        (changed("r", 5, -3), "from 0 to 11"),
        (changed("r", 5, 2), "exceeds r * prod"),
        (holds(r=[5] * 6), "expected 7 entries"),
        (holds([0, 1, 2]) | {"lopsided": True}, "no lopsided"),
        (fails([]), "Z is positive"),
        (fails([0, 1, 2]), "Z is positive"),
        (fails([0, 0, 0, 0]), "listed twice"),
        (fails([0, 1], "1/2", ["0.5000001"]), "above p^(1-eps)"),
        (fails([0, 1], "1/2", ["-1"]), "negative"),
        (fails([0, 1], 0, ["1"]), "expected 0 entries"),
        ({"kind": "solution", "assignment": [0, 0, 0]}, "the input is a graph"),
    ],
)
def test_forgeries(claim, reason):
    assert reason in rejection(PATH, forged(PATH, claim, p="1/4"))


def test_a_positive_total_is_not_enough():
    graph = graph_input(nx.Graph([(0, 1), (2, 3)]))  # Z = (1 - 2p)^2
    assert "not positive" in rejection(graph, forged(graph, holds([0, 2, 1, 3]), p="3/4"))
    assert "Z is positive" in rejection(graph, forged(graph, fails([0, 1, 2, 3]), p="3/4"))
    assert certlll.verify(graph, forged(graph, fails([0, 1]), p="3/4"))


def test_the_threshold_itself_fails():
    assert "not positive" in rejection(K4, forged(K4, holds([0, 1, 2, 3]), p="1/4"))
    refutation = forged(K4, fails([0, 1, 2, 3]), p="1/4")
    assert "not the existence of a solution" in str(certlll.verify(K4, refutation))
    assert "'criterion' is required" in rejection(K4, refutation, require="criterion")


def test_parameters_and_side_files_must_match():
    uniform, given = forged(PATH, holds([0, 1, 2]), p="1/4"), dict.fromkeys(range(3), Fraction(1, 5))
    listed = forged(PATH, holds([0, 1, 2]), probabilities=digest(list(given.values())))
    assert "with p = 0.25" in str(certlll.verify(PATH, uniform, p="2^-2"))
    assert certlll.verify(PATH, listed, probabilities=given)
    assert "not for p = 0.3" in rejection(PATH, uniform, p=0.3)
    assert "not for p = 0.2" in rejection(PATH, listed, p=0.2)
    assert "not made with this" in rejection(PATH, uniform, probabilities=given)
    assert "not made with this" in rejection(PATH, listed, probabilities=given | {0: 1})
    assert "Give the same file" in rejection(PATH, listed)
    assert "needs probabilities" in rejection(PATH, forged(PATH, holds([0, 1, 2])))
    assert "one probability" in rejection(PATH, forged(PATH, holds([0, 1, 2]), p="-1"))


def test_the_index_of_a_graph_is_recorded():
    several = text_input("A_\nC~\n", "graph6")
    certificate = certlll.analyze(several, index=1, p="1/4").certificate
    assert "graph of index 1" in str(certlll.verify(several, certificate))
    assert "for graph 1, not 0" in rejection(several, certificate, index=0)


def test_false_brackets():
    honest = claim_of(certlll.analyze(K4, threshold=True).certificate, "threshold")
    assert "fails for the uniform probability 0.25," in str(certlll.verify(K4, forged(K4, honest)))
    for lower, upper, reason in [
        ("1/4", "1/2", "not positive"),
        ("0.1", "0.2499", "Z is positive"),
        ("-1", "1", "negative"),
    ]:
        claim = honest | {
            "lower": honest["lower"] | {"scale": lower},
            "upper": honest["upper"] | {"scale": upper},
        }
        assert reason in rejection(K4, forged(K4, claim))
    assert "'criterion' is required" in rejection(K4, forged(K4, honest), require="criterion")


def test_lopsided_claims_say_so_and_do_not_pass_for_plain_ones():
    formula = cnf([1, 2], [1, 3], [1, 4], [1, 5])
    claim = claim_of(certlll.analyze(formula, lopsided=True).certificate, "criterion")
    assert "lopsided" in str(certlll.verify(formula, forged(formula, claim)))
    assert "claim 'criterion'" in rejection(formula, forged(formula, claim | {"lopsided": False}))
    kinds = certlll.read(EXAMPLES / "kinds.json")
    assert "no forbidden assignment" in rejection(kinds, forged(kinds, claim))


@given(weighted_graphs(), st.randoms(use_true_random=False))
def test_elimination_equals_brute_force_in_any_order(case, random):
    graph, neighbors, p = case
    order = random.sample(range(len(p)), len(p))
    deadline, q = limits.Deadline(), [p[v] for v in order]
    steps = independence.eliminate(GivenGraph(graph_input(graph)._parsed, Levels.of(p)), order, deadline)
    z, everything = oracles.independence_polynomial(neighbors, p), frozenset(order)
    assert independence.sign(steps, q, deadline) == (z(everything) > 0) - (z(everything) < 0)
    assert (independence.first_not_positive(steps, q, deadline) is None) == oracles.shearer_holds(
        neighbors, p
    )
    if oracles.shearer_holds(neighbors, p):
        for v, above, below in independence.ratios(steps, q, deadline):
            assert Fraction(above, below) == z(everything - {v} - neighbors[v]) / z(everything)


@pytest.mark.usefixtures("tables_only")
class TestMutatedTables:
    @settings(max_examples=150)
    @given(weighted_graphs(7), st.data())
    def test_an_accepted_table_keeps_every_promise(self, case, data):
        graph, neighbors, p = case
        given, small = graph_input(graph), {v: x / 2 for v, x in enumerate(p)}
        result = certlll.analyze(given, probabilities=small, criterion="shearer", eps=0)
        if result.status != "holds":
            return
        claim = claim_of(result.certificate, "criterion") | {"bounds": LOOSE}
        table = claim["witness"]["table"]
        rows, events = st.integers(0, len(table["r"]) - 1), st.integers(0, len(p) - 1)
        table["r"] = [min(r * data.draw(st.sampled_from([1, 2, 2])), 10**10 - 1) for r in table["r"]]
        values = {
            "event": events,
            "missing": st.lists(events, max_size=3),
            "children": st.lists(rows, max_size=3),
        }
        for key in data.draw(st.lists(st.sampled_from(sorted(values)), max_size=2)):
            table[key][data.draw(rows)] = data.draw(values[key])
        for factor in (Fraction(1, 8), Fraction(1, 2), 1):
            q = [x * factor for x in p]
            if certlll.verify(
                given, forged(given, claim, probabilities=digest(q)), probabilities=dict(enumerate(q))
            ):
                assert oracles.shearer_holds(neighbors, q)
                z = oracles.independence_polynomial(neighbors, q)
                for v, r, missing in zip(table["event"], table["r"], table["missing"], strict=True):
                    members = frozenset(range(len(p))) - set(missing)
                    assert z(members) >= (1 - Fraction(r, 10**10)) * z(members - {v})


def test_a_wasteful_order_is_undecided(monkeypatch):
    star = graph_input(nx.star_graph(200))
    monkeypatch.setattr(limits, "TABLE_ENTRIES", 10**5)
    assert certlll.verify(star, forged(star, holds(list(range(201))), p="0.001")).status == "undecided"
    assert certlll.verify(star, forged(star, holds(list(range(201))[::-1]), p="0.001"))
    nines = forged(star, fails(list(range(201))[::-1]), p="0." + "9" * 3990)
    assert certlll.verify(star, nines).status == "undecided"
    wide = holds() | {"criterion": "variables", "witness": {"lambda": "1e-39"}}
    hub = graph_input(nx.star_graph(20000))
    assert certlll.verify(hub, forged(hub, wide, p="1e-50")).status == "undecided"
    path = graph_input(nx.path_graph(2000))
    assert certlll.verify(path, forged(path, holds(list(range(2000))), p="1e-3000")).status == "undecided"


@pytest.mark.parametrize(
    "criterion", ["symmetric", "neighborhood", "variables", "asymmetric", "cluster", "shearer"]
)
def test_z3_agrees_on_both_sides(criterion, tmp_path):
    import z3

    graph = graph_input(nx.petersen_graph())
    claim = claim_of(certlll.analyze(graph, p="0.03", criterion=criterion).certificate, "criterion")
    for p, change, answer in [
        ("0.03", {}, z3.unsat),
        ("0.031", {}, z3.sat),
        ("0.2", {"eps": 0, "q": []}, z3.sat),
    ]:
        verdict = certlll.verify(graph, forged(graph, claim | change, p=p), smtlib=tmp_path / "a.smt2")
        solver = z3.Solver()
        solver.from_file(str(tmp_path / "a.smt2"))
        assert (solver.check(), bool(verdict)) == (answer, answer == z3.unsat)


def test_z3_confirms_a_tie_between_large_powers():
    claim = holds() | {"criterion": "symmetric", "witness": {}, "eps": "1/200", "q": ["2^-199"]}
    assert certlll.verify(K4, forged(K4, claim, p="2^-200"), z3=True)


def test_z3_confirms_refutations_and_brackets():
    for options in ({"p": "1/4"}, {"p": "0.2", "eps": "0.301"}, {"threshold": True}):
        assert (
            "confirms"
            in certlll.verify(K4, certlll.analyze(K4, **options).certificate, z3=True).second_opinion
        )


def test_z3_catches_a_faulty_checker(monkeypatch):
    claim = holds() | {"criterion": "symmetric", "witness": {}}
    monkeypatch.setattr(simple_criteria, "E_ABOVE", Fraction(1))
    assert certlll.verify(K4, forged(K4, claim, p="0.2"))
    assert "z3 finds" in rejection(K4, forged(K4, claim, p="0.2"), z3=True)


@pytest.mark.parametrize("script", ["(assert", "(check-sat)(check-sat)", ""])
def test_anything_but_an_answer_from_z3_is_undecided(monkeypatch, script):
    monkeypatch.setattr(smtlib, "script_of", lambda _: script)
    assert certlll.verify(K4, forged(K4, fails([0, 1, 2, 3]), p="1/4"), z3=True).status == "undecided"
