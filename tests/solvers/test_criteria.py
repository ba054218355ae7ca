import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
import oracles
from certlll_solvers import dependency
from certlll_solvers.criteria import fixed_point
from strategies import documents
from support import claim_of, cnf, json_input, text_input

SIMPLE = ["symmetric", "neighborhood", "variables", "asymmetric", "cluster"]


def torus(side, p):
    """Events of probability p whose dependency graph is the square lattice on a torus."""
    instance, cells = certlll.Instance(), [(i, j) for i in range(side) for j in range(side)]
    for i, j in cells:
        instance.variable(f"own{i},{j}", probabilities=[p, 1 - p])
        instance.variable(f"h{i},{j}", 1)
        instance.variable(f"v{i},{j}", 1)
    for i, j in cells:
        scope = [f"own{i},{j}", f"h{i},{j}", f"v{i},{j}", f"h{i},{(j + 1) % side}", f"v{(i + 1) % side},{j}"]
        instance.avoid(certlll.Forbidden(dict.fromkeys(scope, 0)))
    return instance


@pytest.mark.parametrize(
    ("criterion", "limit"),
    [
        ("symmetric", 1 / (5 * math.e)),
        ("neighborhood", 1 / 16),
        ("asymmetric", 4**4 / 5**5),
        ("cluster", 0.0954064),
    ],
)
def test_published_limits_on_the_square_lattice(criterion, limit):
    inside, outside = (
        torus(6, Fraction(limit * factor).limit_denominator(10**7)) for factor in (0.9999, 1.0001)
    )
    assert certlll.verify(inside, certlll.analyze(inside, criterion=criterion).certificate)
    assert certlll.analyze(outside, criterion=criterion).status == "undecided"
    result = certlll.analyze(torus(6, Fraction(1, 100)), criterion=criterion)
    assert float(result.criteria[0].margin) == pytest.approx(100 * limit, rel=2e-3)
    assert 0 <= 1 - math.log(limit) / math.log(0.01) - result.eps <= 1.1e-4


def test_ties_hold():
    assert certlll.analyze(torus(4, Fraction(1, 16)), criterion="neighborhood").status == "holds"
    rooted = torus(4, Fraction(1, 256))
    assert certlll.verify(rooted, certlll.analyze(rooted, criterion="neighborhood", eps="1/2").certificate)
    cycle = text_input("1 2\n2 3\n3 4\n4 5\n5 1\n", "sets")  # 2 (1+λ)^2 / 8 <= λ only at λ = 1
    result = certlll.analyze(cycle, criterion="variables", colors="auto")
    assert (result.colors, result.eps) == (8, 0)
    assert certlll.verify(cycle, result.certificate)


@pytest.mark.parametrize(("k", "status"), [(8, "undecided"), (9, "holds")])
def test_regular_hypergraphs_are_two_colorable_from_nine(k, status):
    hypergraph = certlll.generate("hypergraph", k=k, degree=k, vertices=2000)
    assert certlll.analyze(hypergraph, criterion="symmetric").status == status


@pytest.mark.parametrize(
    ("family", "k", "n"), [("ramsey", 5, 9), ("van-der-waerden", 8, 30), ("van-der-waerden", 10, 63)]
)
def test_largest_sizes_under_the_symmetric_criterion(family, k, n):
    found = [
        certlll.analyze(certlll.generate(family, k=k, n=size), criterion="symmetric") for size in (n, n + 1)
    ]
    assert [result.status for result in found] == ["holds", "undecided"]


@given(documents(least_scope=3, most_variables=6), st.sampled_from(SIMPLE), st.sampled_from([None, 0, "1/3"]))
def test_a_criterion_verifies_and_implies_a_solution(document, criterion, eps):
    result = certlll.analyze(json_input(document), criterion=criterion, eps=eps)
    assert result.status in ("holds", "undecided")
    if result.status == "holds":
        assert certlll.verify(json_input(document), result.certificate, require="criterion")
        assert oracles.solvable(document)


def test_cluster_expansion_without_neighbor_lists(monkeypatch):
    for module in (dependency, fixed_point):
        monkeypatch.setattr(module, "MOST_PAIRS", 10)
    formula = certlll.generate("ksat", k=8, occurrences=12, clauses=300)
    result = certlll.analyze(formula, criterion="cluster")
    assert claim_of(result.certificate, "criterion")["witness"]["sums"] == "variables"
    assert certlll.verify(formula, result.certificate)
    assert certlll.analyze(formula, criterion="asymmetric").criteria[0].note == "too many neighbors"


@pytest.mark.parametrize("criterion", SIMPLE)
@pytest.mark.parametrize(
    "text", ["p cnf 3 0\n", " ".join(map(str, range(1, 15001))) + " 0\n1 2 3 4 0\n"], ids=["none", "wide"]
)
def test_no_events_and_probabilities_below_floats(criterion, text):
    result = certlll.analyze(text_input(text), criterion=criterion)
    assert (criterion == "variables" and result.status == "undecided") or certlll.verify(
        text_input(text), result.certificate
    )


def test_overloaded_parts_are_named():
    result = certlll.analyze(cnf([1, 2], [1, 3], [1, 4], [-1, 5], [6, 7]), criterion="cluster")
    assert result.overloaded_variables[0] == ("variable 1", 1)
    assert result.overloaded_events[0] == ("clause (1 2)", 1)
