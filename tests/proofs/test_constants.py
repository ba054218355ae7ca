"""Claims with `find`, against optima that calculus gives. The checker confirms every answer."""

from fractions import Fraction
from math import ceil, e, exp, log, pi, sqrt

import pytest

from certlll_checkers.claims.audited import check_all
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.domain import Domain
from certlll_proofs import constants
from certlll_proofs.budget import Budget
from certlll_proofs.fitting import minimax
from certlll_proofs.steps import encode
from deciding import claim, finding, findings
from support import text_input

WIDTH = 1e-6
ROUNDING = 1e-12


def checked(text, steps=330_000):
    """What the checker establishes from the search's evidence."""
    file = text_input(text, "claims")._parsed
    ((name, statement),) = file.statements.items()
    found = constants.decide(statement, Budget(steps), {})
    entry = Node({"kind": found.kind, "name": name} | encode(found.evidence))
    ((_, outcome),) = check_all(file, [entry], Deadline())
    return outcome


def best(sense, others, prove, assume=(), **keys):
    return claim(prove, assume, find=["c", *others], **{sense: "c"}, **keys)


def family(criterion, probability, count, index="i >= 1", cliques=None):
    covered = "" if cliques is None else f"cliques = {cliques!r}\n"
    table = f'index = {index!r}\nprobability = {probability!r}\nneighbors = {{ "a[j]" = {count!r} }}\n'
    return f"criterion = {criterion!r}\n[claim.events.a]\n{table}{covered}"


OPTIMA = {
    "at an end": (best("minimize", "", "1 - x >= exp(-c*x)", ["0 <= x <= 1/2"], reals="x"), 2 * log(2)),
    "inside": (best("minimize", "", "log(x) <= c*sqrt(x)", ["x > 0"], reals="x"), 2 / e),
    "at an integer": (best("maximize", "", "2^k >= k^c", ["k >= 2"], integers="k"), 3 / log(3, 2)),
    "in the limit": (best("minimize", "", "c*(1 - 1/(d+1))^d >= 1", ["d >= 1"], integers="d"), e),
    "in a slow limit": (best("maximize", "", "log(n+1) + 3 >= c*log(n)", ["n >= 2"], integers="n"), 1),
    "negative": (best("maximize", "", "x*log(x) >= c", ["x > 0"], reals="x"), -1 / e),
    "zero": (best("minimize", "", "log(1+x) <= x + c", ["x >= 0"], reals="x"), 0),
    "at a jump": (best("minimize", "", "e*(d^2+1) <= ceil(c*d^2)", ["d >= 2"], integers="d"), 13 / 4),
    "two variables": (
        best("minimize", "", "x*y <= c*(x^2 + 3*y^2)", ["x > 0", "y > 0"], reals="xy"),
        1 / sqrt(12),
    ),
    "at a corner": (best("minimize", "x", ["x > 0", "c >= exp(x)", "c >= exp(3 - 2*x)"]), e),
    "a series with no stated radius": (
        best("minimize", "x", ["x > 0", "c*x >= 1 + sum(x^(2*i), i, 1, inf)"]),
        1.5 * sqrt(3),
    ),
    "a geometric program": (
        best("minimize", "xyz", ["x > 0", "y > 0", "z > 0", "c >= x + 2*y + z + 1/(x*y*z)"]),
        4 * 2**0.25,
    ),
    "two conditions on two weights": (
        best("minimize", "xy", ["x > 0", "y > 0", "c*x >= exp(2*x+y)", "c^2*y >= exp(4*x+2*y)"]),
        (1 + sqrt(3)) * exp(sqrt(3) / 2),
    ),
    "for large n": (
        best("minimize", "", "n^2*(1/2)^(c*log(n)) <= 1/100", ["n >= 2"], integers="n", eventually="n"),
        2 / log(2),
    ),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_an_optimum_is_bracketed(name):
    text, optimum = OPTIMA[name]
    outcome = checked(text)
    assert outcome.best_lower - ROUNDING <= optimum <= outcome.best_upper + ROUNDING
    assert outcome.best_upper - outcome.best_lower <= WIDTH


def test_a_bracket_closes_at_a_short_fraction():
    outcome = checked(best("maximize", "x", ["0 < x < 1", "c <= x*(1-x)"]))
    assert outcome.best_lower == outcome.best_upper == Fraction(1, 4)


def test_a_budget_that_runs_out_keeps_what_was_proved():
    text, optimum = OPTIMA["a series with no stated radius"]
    outcome = checked(text, steps=9000)
    assert outcome.best_upper >= optimum
    assert outcome.best_lower is None


@pytest.mark.parametrize(
    ("names", "prove", "keys", "values"),
    [
        ("ab", "sum(i, i, 1, n) == a*n^2 + b*n", {"integers": "n", "assume": ["n >= 1"]}, [0.5, 0.5]),
        ("a", "exp(x) >= 1 + a*x", {"reals": "x"}, [1]),
        ("a", ["exp(x) >= a*x", "a >= e"], {"reals": "x"}, [e]),
        ("a", ["a > 0", "a^2 == a + 1"], {}, [(1 + sqrt(5)) / 2]),
        ("a", "7^x == exp(a*x)", {"reals": "x"}, [log(7)]),
        ("a", ["a > 1", "4 - a/(a-1) >= a"], {}, [2]),
        (
            "a",
            "binomial(2*n,n) ~ a*4^n/sqrt(n)",
            {"integers": "n", "assume": ["n >= 1"], "eventually": "n"},
            [pi**-0.5],
        ),
    ],
)
def test_a_constant_without_room_is_found_exactly(names, prove, keys, values):
    outcome = checked(claim(prove, find=list(names), **keys))
    enclosures = [Domain({}).enclose(outcome.found[name]) for name in names]
    assert [float(one.low) for one in enclosures] == pytest.approx(values, abs=ROUNDING)


@pytest.mark.parametrize(("bound", "kind"), [("0.0819", "inequality"), ("0.082", "counterexample")])
def test_a_constant_is_found_up_to_the_limit(bound, kind):
    """The largest value is 4^4/5^5 = 0.08192."""
    assert finding(["0 < x < 1", f"x*(1-x)^4 >= {bound}"], find=["x"]).kind == kind


@pytest.mark.parametrize(
    ("names", "prove", "keys"),
    [
        ("c", "n^2 <= c*n*log(n)", {"integers": "n", "assume": ["n >= 2"]}),
        ("c", "log(n) <= c", {"integers": "n", "assume": ["n >= 2"]}),
        ("c", ["c > 0", "x^2 >= c*x"], {"reals": "x", "assume": ["0 < x < 1"]}),
        ("c", ["c > 0", "2^n >= n^2"], {"integers": "n", "assume": ["n >= 1"]}),
        ("c", "n*log(n) <= c*n", {"integers": "n", "assume": ["n >= 2"], "eventually": "n"}),
        ("b", ["b > 1", "3.99 - sum(b^(1-i), i, 1, inf) >= b"], {}),
        ("b", ["b > 1", "4 - b/(b-1) > b"], {}),
        ("a", "sum(i, i, 1, n) == a*n^2", {"integers": "n", "assume": ["n >= 1"]}),
        ("ab", "abs(x^2 - a - b*x) <= 0.12", {"reals": "x", "assume": ["0 <= x <= 1"]}),
        ("xy", ["0 < x < 1", "0 < y < 1", "x*(1-x)^3*(1-y)^5 >= 0.1", "y*(1-x)^6*(1-y)^10 >= 0.01"], {}),
        ("cx", ["0 < x < 1", "c <= 1.7", "c*x >= 1 + x^6/(1-x^2)"], {"minimize": "c"}),
    ],
)
def test_no_constants_work(names, prove, keys):
    found = finding(prove, find=list(names), **keys)
    assert found.kind == "counterexample"
    assert found.failure.startswith("no constants meet ")


@pytest.mark.parametrize(
    "events",
    [
        family("asymmetric", "(40*d^2)^-i", "2*i*j*d^(2*j)"),
        family("asymmetric", "2^-i", "2*(i + j)*1.5^j", "i >= 52"),
        family("cluster", "30^-i", "i*j*2^j"),
    ],
)
def test_the_weights_of_a_family_are_found(events):
    variables = {"integers": "d", "assume": ["d >= 2"]} if "d^" in events else {}
    (found,) = findings(claim(None, **variables) + events)
    assert found.kind == "inequality"


def _least_colors():
    """With weights x^i, the criterion below needs q >= (1 + 2x/(1-x)^2)^2 / x."""
    return min((1 + 2 * x / (1 - x) ** 2) ** 2 / x for x in (k / 10_000 for k in range(1, 10_000)))


def test_weights_give_one_side_of_a_bracket():
    outcome = checked(best("minimize", "", "c > 0") + family("cluster", "c^-i", "2*j", cliques="2*i"))
    assert outcome.best_lower is None
    assert float(outcome.best_upper) == pytest.approx(_least_colors(), rel=1e-5)


def test_weights_give_the_earliest_start():
    text = claim(None, ["q >= 2"], integers="q", least="q") + family("cluster", "q^-i", "2*j", cliques="2*i")
    (found,) = findings(text)
    assert (found.kind, found.least) == ("onward", ceil(_least_colors()))


def test_the_minimax_of_three_distances_is_the_circumcenter():
    corners = [(0, 0), (4, 0), (1, 3)]

    def distances(point):
        return [(point[0] - x) ** 2 + (point[1] - y) ** 2 for x, y in corners]

    found = minimax.minimize(distances, [9.0, -7.0], Budget(), iterations=50, tolerance=1e-14)
    assert found == pytest.approx([2, 1], abs=1e-9)
