"""From a claim's text to its goals: the parser's details, the domain, and the words of the verdict."""

from fractions import Fraction

import pytest

import certlll
from arb_oracle import NAMES, parsed
from certlll_checkers.errors import Rejected
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Malformed, Node
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import decode, make, number
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import SyntaxProblem, is_name, parse_expression
from certlll_checkers.symbolic.rules import Goal, apply
from support import forged, rejection, text_input

ARGUMENT = "criterion = 'symmetric'\nevents.A = {probability = '1/9', neighbors = {}}"
UNIT = Domain({"x": Interval(Fraction(0), Fraction(1))})


def claim(body):
    return text_input(f"[[claim]]\nname = 'c'\n{body}", "claims")._parsed.statements["c"]


def assuming(text):
    return claim(f"reals = 'x'\nassume = '{text}'\nprove = 'x > 0'").domain(Deadline())


def problem(text):
    with pytest.raises(SyntaxProblem) as error:
        parse_expression(text, NAMES)
    return str(error.value).split("\n")


def test_a_division_by_a_number_is_exact_unless_that_is_zero():
    assert parsed("1/-2") is number(Fraction(-1, 2))
    assert parsed("1/0") is make("pow", number(0), number(-1))


def test_min_takes_any_number_of_arguments():
    assert parsed("min(x, y, n, 1)") is parsed("min(min(min(x, y), n), 1)")


def test_a_name_is_what_the_parser_reads_as_one():
    assert [is_name(text) for text in ("x_1", "λ", "é", "1x", "log")] == [True, True, False, False, True]


@pytest.mark.parametrize(("text", "hinted"), [("x a_b", True), ("x (y)", True), ("x )", False)])
def test_a_missing_star_is_pointed_out(text, hinted):
    assert problem(text)[0].endswith("Write * for a product") == hinted


def test_the_caret_stands_under_the_fault_in_100_characters_of_the_text():
    _, shown, caret = problem("x+" * 100 + "?" + "+x" * 100)
    assert (len(shown.strip()), shown[caret.index("^")], caret.index("^")) == (100, "?", 4 + 60)


def test_an_object_is_no_expression():
    with pytest.raises(Malformed, match="expected a number"):
        decode(Node({}), NAMES)


def test_a_claim_is_quoted_and_an_argument_described():
    assert claim("prove = ['1 > 0', '2 > 1']").words() == "1 > 0 and 2 > 1"
    assert "the symmetric criterion hold" in claim(ARGUMENT).words()
    assert claim(ARGUMENT).lacks_weights == []


@pytest.mark.parametrize(("bound", "above"), [("sqrt(2)", "1.414"), ("pi", "3.141"), ("e", "2.718")])
def test_an_irrational_bound_is_enclosed_and_kept_as_a_fact(bound, above):
    domain = assuming(f"x <= {bound}")
    assert 0 < domain.box["x"].high - Fraction(above) < Fraction(1, 1000) and len(domain.facts) == 1


def test_an_empty_range_is_no_domain():
    with pytest.raises(Rejected, match="contradict"):
        assuming("1 < x < 1")


@pytest.mark.parametrize("other", [["add", "x", "1"], ["add", "x", "-1"]])
def test_a_rewrite_cannot_be_off_by_a_constant(other):
    with pytest.raises(Rejected, match="not found to be identical"):
        apply(Goal(UNIT, parsed("x"), ">="), Node({"rule": "rewrite", "expr": other}), Deadline())


def test_a_goal_of_being_defined_can_be_split():
    step = Node({"rule": "split", "variable": "x", "at": "1/2"})
    assert [goal.relation for goal in apply(Goal(UNIT, parsed("x"), "defined"), step, Deadline())] == [
        "defined"
    ] * 2


def test_only_interval_arithmetic_takes_a_precision():
    with pytest.raises(Malformed, match="unknown key 'bits'"):
        apply(Goal(UNIT, parsed("x"), ">="), Node({"rule": "simplify", "bits": 96}), Deadline())


@pytest.mark.parametrize("point", [1, 3])
def test_the_counterexample_of_a_least_value_is_just_below_it(point):
    given = text_input("[[claim]]\nname = 'c'\nintegers = 'k'\nleast = 'k'\nprove = 'k >= 3'", "claims")
    proof = [{"rule": "conditions"}, {"rule": "interval"}]
    entry = {"kind": "least", "name": "c", "value": 3, "witness": {"k": 3}, "weights": {}, "proof": proof}
    assert "not just below" in rejection(given, forged(given, entry | {"point": {"k": point}}))


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"instance": {"claims": 2}}, "2 claims, not 1"), ({"parameters": {"t": 1}}, "unknown key")],
)
def test_the_envelope_of_an_audit_is_checked(change, reason):
    given = text_input("[[claim]]\nname = 'c'\nprove = '0 > 1'", "claims")
    certificate = forged(given, {"kind": "counterexample", "name": "c", "point": {}})
    assert certlll.verify(given, certificate)
    assert reason in rejection(given, certificate | change)


def test_a_shared_part_is_visited_once():
    assert list(parsed("exp(x) * exp(x)").parts()) == list(map(parsed, ["x", "exp(x)", "exp(x) * exp(x)"]))
