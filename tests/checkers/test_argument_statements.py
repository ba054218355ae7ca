"""What the verdict on a local-lemma argument says, the rule for `cliques`, and the reader's warnings."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given

import certlll
from arb_oracle import parsed, texts
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.claim_file import read_claims
from certlll_checkers.readers.source import Source
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.wording import printed
from support import forged, rejection, text_input

pytestmark = pytest.mark.filterwarnings("ignore:.*`cliques` below 1")
BY_INTERVALS = [{"rule": "conditions"}, {"rule": "interval"}]
TWO_TYPES = """[[claim]]
name = "c"
criterion = "asymmetric"
[claim.events.A]
probability = "1/100"
neighbors = { A = 2, B = "1 + 2" }
weight = 0.1
[claim.events.B]
probability = "2^-10"
neighbors = { %s }
"""


def entry(file, weights=None, witness=None, **others):
    """A proof by interval arithmetic alone."""
    goals = len(file._parsed.statements["c"].goals({}, Deadline())) // 2
    claim = {"kind": "inequality", "name": "c", "witness": witness or {}, "weights": weights or {}}
    return forged(file, claim | {"proof": BY_INTERVALS * goals} | others)


def clustered(cliques, declarations="", probability="1/100"):
    event = (
        f"{{ probability = '{probability}', neighbors = {{ A = 3 }}, weight = '1/4', cliques = '{cliques}' }}"
    )
    return text_input(
        f"[[claim]]\nname = 'c'\n{declarations}\ncriterion = 'cluster'\nevents.A = {event}", "claims"
    )


def test_an_argument_names_its_bounds_and_the_source_of_each_weight():
    file = text_input(TWO_TYPES % "A = 4", "claims")
    verdict = certlll.verify(file, entry(file, {"B": ["mul", ["exp", "1"], "1/64"]}))
    (claim,) = pickle.loads(pickle.dumps(verdict)).claims
    assert claim.statement == (
        "'c' holds the inequalities of the asymmetric criterion hold with the bounds, and any weights, stated "
        "for the event types as follows: each event of type 'A' has probability at most 1/100 and at most "
        "2 neighbors of type 'A' and 1 + 2 neighbors of type 'B', with the weight 0.1, stated in the file; "
        "each event of type 'B' has probability at most 2^-10 and at most 4 neighbors of type 'A', "
        "with the weight e * (0.015625), supplied by the certificate (these bounds are assumed, not checked)."
    )
    assert (claim._established.assumes_bounds, claim._established.trusts_z3) == (True, False)


def test_the_words_for_cliques_and_for_no_neighbors():
    words = clustered(2)._parsed.statements["c"].words()
    assert (
        "a neighborhood covered by 2 cliques, each with at most 3 events of type 'A', with the weight"
        in words
    )
    alone = "[[claim]]\nname = 'c'\ncriterion = 'symmetric'\nevents.A = {probability = 0, neighbors = {}}"
    words = text_input(alone, "claims")._parsed.statements["c"].words()
    assert "as follows: each event of type 'A' has probability at most 0 and no neighbors (" in words


def test_trust_in_z3_is_data():
    file = text_input("[[claim]]\nname = 'c'\nreals = 'x'\nprove = 'x*x + 1 >= 2*x'", "claims")
    certificate = entry(file, witness={"x": 0}, proof=[{"rule": "conditions"}, {"rule": "z3"}])
    established = certlll.verify(file, certificate).claims[0]._established
    assert (established.assumes_bounds, established.trusts_z3) == (False, True)


@given(texts())
def test_a_printed_expression_reads_back_with_the_same_value(text):
    point = Domain({"x": Interval.point(Fraction(3, 7)), "y": Interval.point(2), "n": Interval.point(5)})
    original = parsed(text)
    read_back = parsed(printed(original))
    assert not (point.enclose(original) & point.enclose(read_back)).is_empty


@pytest.mark.parametrize(
    "text", ["(x + y)^(1/2)", "(x^y)^n", "x^(y^n)", "(-2)^n", "min(x, pi) * exp(y)", "e^(x * y)"]
)
def test_printing_keeps_the_grouping(text):
    assert parsed(printed(parsed(text))) is parsed(text)


@pytest.mark.parametrize("cliques", ["0", "1/2", "0.999"])
def test_cliques_below_one_are_refuted_and_never_proved(cliques):
    file = clustered(cliques)
    assert "nothing shows that `cliques` is at least 1" in rejection(file, entry(file))
    assert "does not show the sign" in rejection(file, entry(file, cliques=[{"rule": "interval"}]))
    assert "leaves a goal open" in rejection(file, entry(file, cliques=[]))
    assert certlll.audit(file).claims[0].status == "refuted"


@pytest.mark.parametrize(
    ("cliques", "declarations", "evident"),
    [
        ("1", "", True),
        ("k", "integers = 'k'\nassume = 'k > 0'", True),
        ("k", "reals = 'k'\nassume = 'k > 0'", False),
        ("k", "integers = 'k'\nassume = 'k >= 0'", False),
        ("k - j", "integers = ['k', 'j']\nassume = 'k > j'", True),
        ("k - j", "integers = ['k', 'j']\nassume = 'k >= j'", False),
        ("k - j", "reals = ['k', 'j']\nassume = 'k >= j + 1'", True),
        ("k - j", "reals = ['k', 'j']\nassume = 'k >= j + 1/2'", False),
    ],
)
def test_when_cliques_need_no_proof(cliques, declarations, evident):
    assert clustered(cliques, declarations)._parsed.statements["c"].cliques_are_evident(Deadline()) == evident


def test_cliques_that_are_not_evident_get_a_proof_of_their_own():
    file = clustered("x*x - x + 3/2", "reals = 'x'\nassume = '0 <= x <= 1'")
    certificate = certlll.audit(file).certificate.to_dict()
    assert certlll.verify(file, certificate, require="inequality")
    certificate["claims"][0]["cliques"] = [{"rule": "z3"}]
    assert certlll.verify(file, certificate).claims[0]._established.trusts_z3
    del certificate["claims"][0]["cliques"]
    assert "nothing shows" in rejection(file, certificate)


def warnings_of(text):
    source = Source.decode("c.toml", text.encode())
    read_claims(source)
    return source.warnings


@pytest.mark.parametrize("neighbors", ["", "B = 1", "A = 0"])
def test_a_neighbor_that_is_not_listed_in_return_is_warned_of(neighbors):
    (warning,) = warnings_of(TWO_TYPES % neighbors)
    assert warning.startswith(
        "c.toml:10: in claim 'c', the event type 'A' lists 'B' as a neighbor, and 'B' omits 'A'"
    )


def test_mutual_neighbors_and_counts_of_zero_are_not_warned_of():
    assert warnings_of(TWO_TYPES % "A = 1") == []
    assert warnings_of(TWO_TYPES.replace('"1 + 2"', "0") % "") == []


@pytest.mark.parametrize(("cliques", "warned"), [("1/2", 1), ("1", 0), ("k", 0)])
def test_cliques_below_one_are_warned_of(cliques, warned):
    assert len(warnings_of(clustered(cliques, "integers = 'k'")._source.data.decode())) == warned
