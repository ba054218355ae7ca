"""Each law, enclosure and rule at a case just beyond its side condition, where it would give a false result."""

from dataclasses import replace
from fractions import Fraction

import pytest
import z3

import certlll
from arb_oracle import NAMES, Claim, contains, order, value
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic import taylor
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.domain import BITS, Domain
from certlll_checkers.symbolic.expression import derivative, variable
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.normal_form import NormalForm, normal_form
from certlll_checkers.symbolic.parser import SyntaxProblem, is_name, parse_chain
from certlll_checkers.symbolic.points import holds_at, sign_of
from certlll_checkers.symbolic.polynomial import as_expr, constant, scaled
from certlll_checkers.symbolic.polynomial_smt import script_for
from certlll_checkers.symbolic.rules import Goal, check_proof
from certlll_checkers.symbolic.series import Expander
from certlll_checkers.symbolic.simplify import simplified
from certlll_checkers.symbolic.theorems import Theorem
from certlll_checkers.symbolic.wording import printed
from random_goals import Steps, domain_of, expr_of, json_of, range_of
from support import forged, rejection, text_input

ANY = "(-inf, inf)"
CONDITIONS = {"rule": "conditions"}
INTERVAL = {"rule": "interval"}
SIGN = "does not show the sign"


def attempt(claim, *steps):
    file = claim.input()
    entry = {"kind": "inequality", "name": "c", "witness": dict.fromkeys(claim.names, "1"), "weights": {}}
    return file, forged(file, entry | {"proof": [CONDITIONS, *steps]})


@pytest.mark.parametrize(
    ("text", "is_integer"), [("n^k", True), ("x^k", False), ("n^x", False), ("x^x", False), ("k^n", False)]
)
def test_a_power_is_an_integer_only_with_a_whole_base_and_a_natural_exponent(text, is_integer):
    assert domain_of(x="[0, 1]", n=ANY, k="[0, inf)").is_integer(expr_of(text)) == is_integer


@pytest.mark.parametrize("term", ["binomial(n, x)", "binomial(x, n)"])
def test_a_binomial_needs_two_integers(term):
    claim = Claim(f"{term} >= 0", ("n >= 0", "x >= 0"))
    assert "not evidently an integer" in rejection(*attempt(claim, INTERVAL))


@pytest.mark.parametrize(
    ("text", "slope"), [("sqrt(x)", "1/4"), ("x^(-3/2)", "-3/64"), ("x^x", "256 * (log(4) + 1)")]
)
def test_the_derivative_of_a_power_at_4(text, slope):
    found = value(derivative(expr_of(text), "x"), {"x": 4})
    assert order(found, value(expr_of(slope), {})) in (0, None)


def test_a_product_reaches_0_if_either_factor_does():
    closed = range_of("[0, 1]")
    open_ended = range_of("(1, 2)")
    assert closed * open_ended == open_ended * closed == range_of("[0, 2)")


def test_nothing_is_known_of_the_inverse_of_0():
    assert Interval.point(0).inverse() == Interval()


def test_a_negative_logarithm_and_the_exponential_of_0_are_enclosed():
    """Bounds are cached, and no other test asks for this precision."""
    bits = BITS + 5
    assert contains(Interval.point(Fraction(1, 2)).log(bits), value(expr_of("log(1/2)"), {}))
    assert Interval.point(0).exp(bits) == Interval.point(1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("sqrt(0)", 0), ("log(2 * exp(x)) - x", None), ("exp(log(101))", 101), ("1 / (x + 1)", None)],
)
def test_the_constant_that_the_algebra_finds(text, expected):
    assert Algebra(Deadline()).value(expr_of(text)) == expected


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("2^3", "8"),
        ("exp(log(x))", "x"),
        ("log(x * y)", "log(x * y)"),
        ("log(y * n)", "log(y * n)"),
        ("binomial(n, 13)", "binomial(n, 13)"),
    ],
)
def test_what_is_simplified(text, result):
    assert simplified(expr_of(text), domain_of(x="[1, 2]", y=ANY, n=ANY), Deadline()) is expr_of(result)


@pytest.mark.parametrize(
    ("text", "span", "result"),
    [
        ("max(x, y)", "[1, 2]", "max(x, y)"),
        ("min(x, y)", "[1, 2]", "min(x, y)"),
        ("sqrt(x^2)^2 - x^2", ANY, "0"),
        ("1 / (x - 1 - x^2)", ANY, "-(1 - x + x^2)^-1"),
        ("exp(x / (1 + x*y))", "[0, 1]", "exp(x / (1 + x*y))"),
    ],
)
def test_a_normal_form(text, span, result):
    """A long division of the last would bring in 1/y."""
    assert as_expr(normal_form(domain_of(x=span, y=span), Deadline()).of(expr_of(text))) is expr_of(result)


@pytest.mark.parametrize("text", ["x + y", "x - y"])
@pytest.mark.parametrize(("zero", "other"), ["xy", "yx"])
def test_a_term_that_is_0_is_no_factor_of_a_sum(text, zero, other):
    domain = domain_of({zero: "[0, 0]"}, **{zero: ANY, other: "[-1, 1]"})
    assert normal_form(domain, Deadline()).ranges.of(expr_of(text)) == range_of("[-1, 1]")


def test_a_third_factor_beside_a_ratio_of_logarithms_counts():
    expr = expr_of("log(log(x)) * log(x) / x")
    values = normal_form(domain_of(x="[16, inf)"), Deadline()).ranges.of(expr)
    assert contains(values, value(expr, {"x": 16}))


@pytest.mark.parametrize(
    ("text", "span", "points"),
    [
        ("sqrt(-x)", "[-5, -4]", [-5, -4]),
        ("sqrt(x^2)", "[-3, 2]", [-3, 0, 2]),
        ("log(floor(x) + ceil(x) - 2*x)", "[0, inf)", [Fraction(1, 4)]),
    ],
)
def test_a_series_holds_the_values(text, span, points):
    expr = expr_of(text)
    values = Expander(normal_form(domain_of(x=span), Deadline()), 2).enclose(expr)
    assert all(contains(values, value(expr, {"x": x})) for x in points)


def test_a_series_keeps_the_number_that_two_roots_multiply_to():
    normal = normal_form(domain_of(x="(0, 1/2]"), Deadline())
    series = Expander(normal, 3).expand(normal.of(expr_of("log(1 + sqrt(2) * x)")))
    (square,) = normal.of(expr_of("x^2"))
    assert series[square].exact == -1


def test_a_series_never_divides_by_what_may_be_0():
    normal = normal_form(domain_of({"y": "[0, 0]"}, x="[0, 1]", y=ANY), Deadline())
    root = normal.of(expr_of("sqrt(x + y)"))
    assert Expander(normal, 2).expand(root).keys() == root.keys()


def taylor_model(text):
    return taylor.enclose(expr_of(text), domain_of(x="[1, 2]"), "x", Fraction(1), 2, BITS, Deadline())


@pytest.mark.parametrize("function", ["min", "max"])
def test_a_corner_has_no_taylor_model(function):
    with pytest.raises(Rejected, match="not evidently smooth"):
        taylor_model(f"{function}(x, 3/2)")


def test_a_first_power_is_smooth_at_0():
    assert taylor_model("(x - 1)^(2^0)") == range_of("[0, 1]")


def truth_at(text, **point):
    (comparison,) = parse_chain(text, NAMES)
    return holds_at(comparison, point, Deadline())


@pytest.mark.parametrize("term", ["(-1)^(1/2)", "0^(-pi)"])
def test_a_comparison_with_an_undefined_power_is_false(term):
    assert truth_at(f"0 * {term} >= 0") is False


@pytest.fixture
def low_precision(monkeypatch):
    """What no precision decides is then given up quickly."""
    monkeypatch.setattr("certlll_checkers.symbolic.points._PRECISIONS", (BITS,))


@pytest.mark.usefixtures("low_precision")
class TestBeyondIntervals:
    ZERO = "(log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2)))"

    def test_only_positive_sides_are_compared_by_their_logarithms(self):
        assert truth_at("factorial(10^6) > 10^(10^6)") is True
        assert truth_at("-factorial(10^6) > -10^(10^6)") in (False, None)
        assert truth_at(f"{self.ZERO} > exp(-10^6)") in (False, None)
        assert truth_at(f"{self.ZERO} > -{self.ZERO}") in (False, None)

    @pytest.mark.parametrize("relation", [">", "<"])
    def test_a_series_is_taken_at_the_point_and_not_beside_it(self, relation):
        assert truth_at(f"(x - 1) * 2^200 + {self.ZERO} {relation} 0", x=Fraction(1)) in (False, None)

    @pytest.mark.parametrize(("relation", "truth"), [(">", False), (">=", False), ("<", True)])
    def test_a_series_gives_the_sign(self, relation, truth):
        assert truth_at(f"log(1 + exp(-exp(x))) {relation} exp(-exp(x))", x=Fraction(100)) is truth


def test_a_sign_is_not_sought_after_the_deadline():
    deadline = Steps()
    deadline.left = 0
    with pytest.raises(Undecided):
        sign_of(expr_of("pi"), deadline)


@pytest.mark.parametrize(
    ("text", "relation", "holds"),
    [
        ("min(x, y) + max(x, y) - x - y", "==", True),
        ("min(x, y) - y", "==", False),
        ("max(x, y) - y", "==", False),
        ("abs(x)^2 - x^2", "==", True),
        ("abs(x)", ">=", True),
        ("sqrt(n)^2 - n", "==", True),
        ("n^x - 1", "==", False),
        ("n^pi - 1", "==", False),
        ("n^floor(x) - 1", "==", False),
        ("x^64 - x * x^63", "==", True),
        ("x + y", ">=", True),
        ("x + y", ">", False),
    ],
)
def test_the_script_for_z3_is_unsatisfiable_only_if_the_goal_holds(text, relation, holds):
    domain = domain_of({"x + y": "[0, inf)"}, x=ANY, y=ANY, n="[1, 9]")
    solver = z3.Solver()
    solver.from_string(script_for(domain, expr_of(text), relation))
    assert solver.check() == (z3.unsat if holds else z3.sat)


@pytest.mark.parametrize("text", ["x^65", "x^(1/65)"])
def test_the_script_leaves_a_high_power_or_root_unknown(text):
    assert "(*" not in script_for(domain_of(x="[0, 1]"), expr_of(text), ">=")


def test_a_combination_of_facts_gives_no_more_than_they_say():
    linear = {"rule": "linear", "multipliers": [["2", json_of("x - y")]]}
    assert certlll.verify(*attempt(Claim("2*x >= 2*y", ("x >= y",)), linear))
    assert SIGN in rejection(*attempt(Claim("2*x > 2*y", ("x >= y",)), linear))


def test_only_an_integer_is_moved_out_of_a_floor():
    is_zero = [{"rule": "rewrite", "expr": "0"}, CONDITIONS, INTERVAL]
    assert certlll.verify(*attempt(Claim("floor(n + x) == n + floor(x)"), *is_zero))
    for false in ("floor(y + x) == y + floor(x)", "ceil(n/2 + x) == n/2 + ceil(x)"):
        assert "not found to be identical" in rejection(*attempt(Claim(false), *is_zero))


def test_each_integer_of_an_endless_failure_needs_a_whole_value():
    text = "[[claim]]\nname = 'c'\nintegers = ['n', 'j', 'k']\nleast = 'n'\nassume = 'n >= 0'\nprove = 'j + k > 1'"
    statement = text_input(text, "claims")._parsed.statements["c"]
    assert statement.failure_goals(Fraction(0), {"j": expr_of("0"), "k": expr_of("1")}, 0)
    with pytest.raises(Rejected, match="not evidently an integer"):
        statement.failure_goals(Fraction(0), {"j": expr_of("0"), "k": expr_of("1/2")}, 0)


@pytest.mark.filterwarnings("ignore:.*`cliques` below 1")
@pytest.mark.parametrize(
    ("assumption", "is_evident"),
    [
        ("x - 1 >= y", True),
        ("x >= y + 2", False),
        ("x + 1 >= y", False),
        ("y + 1 >= x", False),
        ("x >= 2*y", False),
    ],
)
def test_without_a_normal_form_only_an_identical_assumption_counts_the_cliques(
    assumption, is_evident, monkeypatch
):
    def fail(*_):
        raise Undecided("too much")

    monkeypatch.setattr(NormalForm, "of", fail)
    text = f"""[[claim]]
        name = "c"
        reals = ["x", "y"]
        assume = "{assumption}"
        criterion = "cluster"
        events.a = {{ probability = "0", neighbors = {{ a = 1 }}, weight = "1", cliques = "x - y" }}"""
    statement = text_input(text, "claims")._parsed.statements["c"]
    assert statement.cliques_are_evident(Deadline()) == is_evident


def test_an_unassigned_character_among_the_greek_ones_is_no_name():
    assert is_name("\u03a3")
    assert not is_name("\u03a2")


def test_only_a_compound_operand_is_put_in_parentheses():
    assert printed(expr_of("2 * x^(1/2) * pi * (1 + x)")) == "2 * (x^(0.5)) * pi * (1 + x)"


LEAST = """[[claim]]
name = "c"
integers = ["n"]
reals = ["x"]
let.y = "n + x"
assume = ["n >= 0", "x >= 0"]
least = "n"
prove = "y >= 3"
"""


@pytest.mark.parametrize(
    ("kind", "more", "remark"),
    [
        ("onward", {}, "Nothing is claimed below 3."),
        ("least", {"point": {"n": "2", "x": "0"}}, "It is false or undefined at n = 2, x = 0."),
    ],
)
def test_a_statement_has_every_variable_and_abbreviation_and_says_where_it_starts(kind, more, remark):
    file = text_input(LEAST, "claims")
    entry = {"kind": kind, "name": "c", "value": 3, "witness": {"n": "3", "x": "0"}, "weights": {}}
    (claim,) = certlll.verify(file, forged(file, entry | {"proof": [CONDITIONS, INTERVAL]} | more)).claims
    scope = "for all integers n and reals x with n >= 0, x >= 0, n >= 3"
    assert claim.statement == f"'c' holds {scope}: y >= 3, where y = n + x. {remark}"


def test_only_a_bound_on_a_variable_takes_the_place_of_a_fact():
    statement = Claim("1 > 0", ("x * y >= 1",)).input()._parsed.statements["c"]
    assert statement.domain(Deadline()).facts == {expr_of("x * y - 1"): range_of("[0, inf)")}


def test_a_count_of_cliques_has_its_own_goals():
    text = """[[claim]]
        name = "c"
        criterion = "cluster"
        events.a = { probability = "0", neighbors = { a = 1 }, weight = "1", cliques = "pi" }"""
    goals = text_input(text, "claims")._parsed.statements["c"].goals({}, Deadline())
    assert [goal.relation for goal in goals if goal.expr is expr_of("pi")] == ["defined", ">="]


@pytest.mark.parametrize("trusts_z3", [False, True])
def test_a_proof_trusts_z3_if_a_theorem_that_it_cites_does(trusts_z3):
    theorems = {"a": Theorem([], [], [], parse_chain("pi > 3", {}), trusts_z3)}
    proof = Node([{"rule": "apply", "name": "a", "values": {}}, INTERVAL])
    assert check_proof([Goal(domain_of(), expr_of("pi"), ">")], proof, Deadline(), theorems) == trusts_z3


def test_the_limits_of_a_polynomial_count_products_and_denominators(monkeypatch):
    monkeypatch.setattr("certlll_checkers.symbolic.normal_form._MOST_PRODUCTS", 5)
    with pytest.raises(Undecided, match="too many terms"):
        normal_form(domain_of(x=ANY, y=ANY), Deadline()).of(expr_of("(1 + x) * (1 + x + y)"))
    with pytest.raises(Undecided, match="too long a coefficient"):
        scaled(constant(1), Fraction(1, 2**2**18))


def test_a_logarithm_with_a_base_must_be_closed():
    with pytest.raises(SyntaxProblem, match="expected an operator or"):
        expr_of("log(x, 2")


def test_the_end_of_a_family_must_be_defined():
    text = """[[claim]]
        name = "c"
        reals = ["x"]
        criterion = "neighborhood"
        events.a = { index = "1 <= i <= log(x)", probability = "0", neighbors = {} }"""
    goals = text_input(text, "claims")._parsed.statements["c"].goals({}, Deadline())
    assert (goals[0].expr, goals[0].relation, goals[0].domain.facts) == (expr_of("log(x)"), "defined", {})


def test_only_domains_with_one_box_share_what_is_known_about_it():
    x = variable("x")
    narrow = Domain({"x": Interval.point(1)}, frozenset("x")).with_fact(x * x, Interval())
    assert narrow.with_fact(x, Interval()).without_facts is narrow.without_facts
    assert narrow.with_range("x", Interval()).without_facts.box == {"x": Interval()}
    assert replace(narrow, integers=frozenset()).without_facts.integers == frozenset()
