"""Each limit admits an input that meets it, and stops one that passes it. Limits are lowered to fit small inputs."""

import gzip
from fractions import Fraction

import networkx as nx
import pytest

import certlll
from certlll_checkers import independence, limits, smt_solver
from certlll_checkers.auxiliary import surroundings
from certlll_checkers.claims.families.nonrepetitive import repetition
from certlll_checkers.dependency import GivenGraph, SharedVariables
from certlll_checkers.errors import InputError, Undecided
from certlll_checkers.events import FAIR_BIT, sums
from certlll_checkers.events.tails import Recipe, probability_above
from certlll_checkers.instance import Levels
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.side_files import Listed, read_values
from certlll_checkers.splitting import splitting_instance
from certlll_checkers.symbolic.algebra import Algebra
from certlll_checkers.symbolic.expression import number, variable
from certlll_checkers.symbolic.parser import SyntaxProblem, parse_expression
from certlll_checkers.verdict import KINDS
from certlll_checkers.wdags import Family
from support import cnf, criterion, forged, graph_input, instance_of, rejection, text_input

EIGHTH = Fraction(1, 8)
BITS = dict.fromkeys("xyz", 2)


@pytest.fixture
def needs(monkeypatch):
    """Require that an action works with a limit at `least`, and is stopped with it one lower."""

    def require(limit, least, action, error=Undecided):
        name = "certlll_checkers." + (limit if "." in limit else f"limits.{limit}")
        with monkeypatch.context() as patch:
            patch.setattr(name, least)
            action()
            patch.setattr(name, least - 1)
            with pytest.raises(error):
                action()

    return require


def system(graph):
    return GivenGraph(graph_input(graph)._parsed, Levels([EIGHTH], [0] * len(graph)))


def eliminated(graph):
    return independence.eliminate(system(graph), range(len(graph)), Deadline())


def verified(given, *claims, **parameters):
    certificate = forged(given, *claims, **parameters)

    def action():
        verdict = certlll.verify(given, certificate)
        if verdict.status == "undecided":
            raise Undecided
        assert verdict, verdict.reason

    return action


def total(names, weights, **others):
    return {"kind": "sum", "variables": list(names), "weights": weights, "inside": [0, 1]} | others


def test_the_clock(monkeypatch):
    monkeypatch.setattr(limits, "monotonic", lambda: now)
    now = 100
    deadline = Deadline(5)
    now = 103
    assert deadline.remaining() == 2
    now = 105
    deadline.check()
    now = 106
    assert deadline.remaining() == 0
    with pytest.raises(Undecided, match="5 s"):
        deadline.check()


def test_a_z3_that_does_not_answer_is_stopped(monkeypatch):
    monkeypatch.setattr(smt_solver, "_CHILD", "import time; time.sleep(60)")
    with pytest.raises(Undecided, match="in time"):
        smt_solver.is_unsatisfiable("", Deadline(0.01))


@pytest.mark.parametrize(
    ("graph", "entries"), [(nx.star_graph(3), 8 + 4 + 2 + 1), (nx.complete_graph(3), 3 + 2 + 1)]
)
def test_a_table_has_an_entry_for_each_stable_subset_of_its_border(needs, graph, entries):
    needs("TABLE_ENTRIES", entries, lambda: eliminated(graph))


def test_the_numbers_in_exact_tables(needs):
    """The first of two events leaves the number 7, and is kept twice."""

    def sign():
        independence.sign(eliminated(nx.empty_graph(2)), [EIGHTH] * 2, Deadline())

    needs("NUMBER_BITS", (8).bit_length(), sign)
    needs("TABLE_BITS", 2 * (7).bit_length(), sign)


def test_the_numbers_in_exact_ratios(needs):
    """On an edge, one further share of Z = 48/64 is kept."""
    steps, q = eliminated(nx.path_graph(2)), [EIGHTH] * 2
    assert independence.first_not_positive(steps, q, Deadline()) is None
    needs("TABLE_BITS", (48).bit_length(), lambda: list(independence.ratios(steps, q, Deadline())))


def test_each_end_of_an_edge_is_listed(needs):
    needs("TABLE_ENTRIES", 4, lambda: system(nx.path_graph(3)).scopes)


@pytest.mark.parametrize("size", [3, 4])
def test_each_pair_of_events_that_meet_is_listed(needs, size):
    formula = text_input("".join(f"h 1 {k + 2} 0\n1 1 0\n" for k in range(size)), "wcnf")._parsed
    needs("TABLE_ENTRIES", size**2 // 2, lambda: surroundings(formula, SharedVariables(formula), Deadline()))
    formula = cnf(*([1, k + 2] for k in range(size)))._parsed
    needs("TABLE_ENTRIES", size**2 // 2, lambda: Family(formula, Fraction(1), Deadline()))


def test_the_nodes_and_weights_of_wdags(needs):
    """With p = 1/2 and tau = 1/4, a chain of two nodes is high, and one of three is just beyond."""
    formula = text_input("h 1 0\n1 -1 0\n", "wcnf")._parsed

    def family():
        return Family(formula, Fraction(1, 4), Deadline())

    needs("WDAG_NODES", 3, lambda: family().walk(lambda *_: None))
    needs("WDAG_NODES", 2, lambda: family().walk_auxiliary())
    needs("NUMBER_BITS", (8).bit_length(), lambda: family().walk(lambda *_: None))


def test_the_paths_of_a_search_for_repetitions(monkeypatch):
    """Two equally colored trees spell the same words, and none is a square."""
    tree = nx.balanced_tree(3, 3)
    graph = graph_input(nx.disjoint_union(tree, tree))._parsed
    color = [*nx.shortest_path_length(tree, 0).values()] * 2
    assert repetition(graph, color, Deadline()) is None
    monkeypatch.setattr(limits, "TABLE_ENTRIES", len(graph))
    with pytest.raises(Undecided):
        repetition(graph, color, Deadline())


def test_a_power_of_lambda(needs):
    needs(
        "claims.simple_criteria.NUMBER_BITS",
        8 * (3).bit_length(),
        verified(graph_input(nx.star_graph(8)), criterion("variables", {"lambda": 2}), p=0),
    )


def test_the_configurations_of_an_infeasible_set(needs):
    formula = cnf([1, 2], [1, -2], [-1])
    needs("ENUMERATED_CONFIGURATIONS", 4, verified(formula, {"kind": "infeasible", "events": [0, 1, 2]}))


def test_the_degree_of_a_splitting_counts_only_above_t(needs, monkeypatch):
    star = graph_input(nx.star_graph(3))._parsed
    needs("SPLIT_DEGREE", 3, lambda: splitting_instance(star, 2, Deadline()))
    monkeypatch.setattr(limits, "SPLIT_DEGREE", 0)
    instance = splitting_instance(star, 3, Deadline())
    assert not instance.events and not instance.impossible


def test_the_size_of_a_file(needs):
    data = b"1 0\n"
    needs("BYTES", len(data), lambda: text_input(gzip.compress(data)), InputError)


def test_a_count_in_a_header(needs):
    needs("VARIABLES", 7, lambda: text_input("p cnf 7 0\n")._parsed, InputError)
    needs("DIGITS", 3, lambda: text_input("p cnf 007 0\n")._parsed, InputError)


def test_the_nesting_of_json(needs):
    needs("NESTING", 4, lambda: instance_of({"x": ["1/2", "1/2"]})._parsed, InputError)


def test_the_values_of_a_variable(needs):
    needs("VALUES", 3, lambda: instance_of({"x": ["1/2", "1/4", "1/4"]})._parsed, InputError)


def test_the_last_value_of_the_largest_variable_can_be_named():
    last = limits.VALUES - 1
    given = instance_of({"x": limits.VALUES}, {"kind": "forbidden", "variables": ["x"], "values": [0]})
    for value in (last, last + 1):
        solution = {"kind": "solution", "assignment": [value]}
        execution = {"kind": "execution", "table": {"first_row": [0], "later": [[0, [value]]]}, "log": [0]}
        for claims in (
            [solution],
            [execution, solution],
            [{"kind": "fooling", "error": 1, "rows": [[value]]}],
        ):
            verdict = certlll.verify(given, forged(given, *claims))
            assert verdict if value == last else f"from 0 to {last}" in verdict.reason


def test_a_common_denominator(needs):
    needs(
        "readers.dimacs.TOO_LARGE", 16, lambda: text_input("1/3 1 0\n1/5 1 0\n", "wcnf")._parsed, InputError
    )
    edge, weights = graph_input(nx.path_graph(2))._parsed, Listed("w", [["0", "1/3"], ["1", "1/5"]])
    needs(
        "readers.side_files.TOO_LARGE",
        16,
        lambda: read_values(weights, edge, probabilities=False),
        InputError,
    )
    priced = [{"kind": "all-equal", "variables": ["x", "y"], "weight": "3/7"}]
    needs(
        "readers.instance_json.TOO_LARGE", 11, lambda: instance_of(BITS, auxiliary=priced)._parsed, InputError
    )


THIRDS = {name: ["1/3", "2/3"] for name in "xyz"}
NARROW = {"kind": "sum", "weights": [[0, 1, 2]] * 2, "inside": [1, 1]}
"""Only its distribution shows that it can occur."""


@pytest.mark.parametrize(
    ("limit", "least", "variables", "events"),
    [
        ("SUM_STATES", 10, {"x": 40, "y": 40}, [total("xy", [0, 0])]),
        ("readers.instance_json.TOO_LARGE", 11, BITS, [total("xy", [3, 7])]),
        ("ALL_SUM_STEPS", 100 * 4, BITS, [total("xy", [1, 1])]),
        ("ALL_SUM_STEPS", 100 * 2 * (1 + 2), BITS, [total("xy", [2**63 - 1, 2**63])]),
        (
            "ALL_SUM_STEPS",
            5 * 12,
            dict.fromkeys("xyz", 3),
            [NARROW | {"variables": list(v)} for v in ("xy", "yz")],
        ),
    ],
)
def test_the_work_of_reading_a_sum(needs, limit, least, variables, events):
    """A step counts 5, and each word of a scaled score 100. Sums of one shape are computed once."""
    needs(limit, least, lambda: instance_of(variables, *events)._parsed, InputError)


@pytest.mark.parametrize(
    ("limit", "least", "variables", "events"),
    [
        ("SUM_STATES", 4, THIRDS, [total("xyz", [1, 1, 1])]),
        ("SUM_STATES", 8, BITS, [total("xyz", [1, 10, 100])]),
        ("SUM_STEPS", 2 * (1 + 2 + 4), THIRDS, [total("xyz", [1, 1, 1])]),
        ("SPLIT_DEGREE", 3, BITS, [total("xyz", [1, 1, 1])]),
        ("ALL_SUM_STEPS", 5 * 6, THIRDS, [total(names, [[0, 1]] * 2) for names in ("xy", "yz")]),
        ("ALL_SUM_STEPS", 5 * 3, BITS, [total("xyz", [[0, 1]] * 3)]),
    ],
)
def test_the_work_of_exact_probabilities(needs, limit, least, variables, events):
    def levels():
        sums._probability.cache_clear()
        return instance_of(variables, *events)._parsed.levels

    needs(limit, least, levels)


def test_the_totals_of_a_counted_tail(needs):
    event = sums.Sum((0,), ((0, 100),), 50, 100, True)
    recipe = Recipe("counting", 100)
    needs("SUM_STATES", 50, lambda: probability_above(event, [FAIR_BIT], None, recipe, Deadline()))


def test_the_claims_of_a_certificate():
    formula, claim = cnf([1]), {"kind": "solution", "assignment": [1]}
    assert "same kind" in rejection(formula, forged(formula, *[claim] * len(KINDS)))
    assert "at most" in rejection(formula, forged(formula, *[claim] * (len(KINDS) + 1)))


def test_integers_of_4001_digits_are_refused():
    formula = cnf([1])
    claim = {"kind": "fooling", "rows": [[1]]}
    assert certlll.verify(formula, forged(formula, claim | {"error": 10**4000 - 1}))
    assert "expected a number" in rejection(formula, forged(formula, claim | {"error": 10**4000}))
    with pytest.raises(InputError, match="the integer has more than 4000 digits"):
        certlll.read(text_input(f"[[claim]]\nname = 'c'\nprove = 'a > 0'\nlet.a = {10**4000:#x}", "claims"))


@pytest.mark.parametrize("value", ["[" * 2000 + "]" * 2000, "9" * 5000], ids=["deep", "long"])
def test_a_toml_value_that_python_cannot_hold(value):
    with pytest.raises(InputError, match="nested too deeply, or has more"):
        certlll.read(text_input(f"a = {value}", "claims"))


def test_the_depth_and_size_of_an_expression(needs):
    """Expressions are shared, so each is built from a new name."""
    names = (f"limited{k}" for k in range(9))

    def build():
        x = variable(next(names))
        return (x**x) ** x

    needs("EXPRESSION_DEPTH", 3, build)
    needs("EXPRESSION_SIZE", 5, build)
    numbers = iter([12345, 12346])
    needs("NUMBER_BITS", 14, lambda: number(next(numbers)))


def test_the_nesting_of_an_expression():
    assert parse_expression("1 + 1 + " + "(" * 39 + "1" + ")" * 39, {}) is number(3)
    with pytest.raises(SyntaxProblem, match="nested too deeply"):
        parse_expression("1 + 1 + " + "(" * 40 + "1" + ")" * 40, {})


def test_an_argument_whose_inequalities_are_too_long(monkeypatch):
    monkeypatch.setattr(limits, "EXPRESSION_SIZE", 3)
    text = "[[claim]]\nname = 'c'\nreals = 'long'\ncriterion = 'symmetric'\n"
    text += "events.A = {probability = 'long', neighbors = {}}"
    with pytest.raises(InputError, match="too long"):
        certlll.read(text_input(text, "claims"))


def test_the_terms_and_coefficients_of_an_identity(needs):
    names = {name: variable(name) for name in "xyz"}
    product, scaled = (parse_expression(text, names) for text in ("(x + y) * (x + y + z)", "x * 7/9"))
    needs("symbolic.algebra._MOST_PRODUCTS", 6, lambda: Algebra(Deadline()).value(product))
    needs("NUMBER_BITS", 4 * (7 * 9).bit_length(), lambda: Algebra(Deadline()).value(scaled))
