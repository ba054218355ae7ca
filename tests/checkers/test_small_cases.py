"""The smallest case of some rules and sentences, each with a value worked out by hand."""

from fractions import Fraction

import networkx as nx
import pytest

from certlll_checkers.claims.mu_bounds import SCALE, scaled_up
from certlll_checkers.claims.simple_criteria import _sum_at_most
from certlll_checkers.errors import InputError, Rejected
from certlll_checkers.events import FAIR_BIT, Automaton
from certlll_checkers.formula import clause_name
from certlll_checkers.instance import digest
from certlll_checkers.limits import Deadline
from certlll_checkers.options import naming_flags, option
from certlll_checkers.rationals import TOO_LARGE, exactly, power_at_most
from certlll_checkers.readers.side_files import Listed
from certlll_checkers.subject import Demands
from support import LOOSE, criterion, forged, graph_input, instance_of, rejection, statement, text_input

EDGE = graph_input(nx.path_graph(2))
PRICED = text_input("h 1 2 3 0\n8 -1 0\n", "wcnf")
WITH_COST = LOOSE | {"cost": 100}


@pytest.mark.parametrize("row", [0, 1])
def test_each_child_of_a_row_leaves_less_room(row):
    """At p = 1/4, a row with a child of r = 1/4 needs r = 1/3."""
    table = {
        "denominator": 12,
        "event": [0, 1, 0, 1],
        "r": [4, 4, 3, 3],
        "missing": [[], [], [1], [0]],
        "children": [[3], [2], [], []],
    }
    claim = criterion("shearer", {"order": [], "table": table})
    assert "a ratio table of 4 rows" in statement(EDGE, claim, p="1/4")
    table["r"][row] = 3
    assert f"row {row}: the probability" in rejection(EDGE, forged(EDGE, claim, p="1/4"))


def test_a_sum_that_is_barely_too_large():
    thirds = [Fraction(1, 3)] * 3
    assert _sum_at_most(thirds, Fraction(1), Deadline())
    assert not _sum_at_most(thirds, 1 - Fraction(1, 2**300), Deadline())


def test_a_tie_of_powers_that_are_too_long_to_round_exactly():
    base = Fraction(3, 5)
    assert power_at_most(base, 300, base**2, 150)


def test_a_long_number_is_printed_whole():
    odd = 10**25 + 1
    assert exactly(Fraction(odd)) == str(odd)
    assert exactly(Fraction(odd, 2)) == f"{odd}/2"


def test_a_bound_on_a_weight_is_rejected_only_if_no_certificate_can_state_it():
    largest = TOO_LARGE - 1
    assert scaled_up(3 * largest, 3) == largest * SCALE
    assert scaled_up(2 * largest, largest) == 2 * SCALE
    with pytest.raises(Rejected, match="above every number"):
        scaled_up(4 * TOO_LARGE, 1)


def test_a_graph_without_events_meets_a_criterion_at_any_probability():
    empty = text_input("p edge 0 0\n", "col")
    assert "on 0 events and 0 edges with p = 1" in statement(empty, criterion("symmetric"), p=1)


def test_one_probability_and_a_file_of_them_exclude_each_other():
    with pytest.raises(InputError, match="not both"):
        Demands(p=Fraction(0), probabilities=Listed("p", [["0", "0"], ["1", "0"]])).fit(EDGE._parsed)


def test_a_splitting_takes_no_file_of_probabilities():
    certificate = forged(EDGE, criterion("symmetric"), t=1, probabilities=digest([Fraction(0)] * 2))
    reason = rejection(EDGE, certificate, probabilities={0: 0, 1: 0})
    assert reason == "a splitting has probabilities of its own"


def test_a_bound_on_the_cost_is_stated_but_not_under_lopsided_dependency():
    claim = criterion("symmetric", bounds=WITH_COST)
    assert statement(PRICED, claim).endswith("the expected cost of a random run, is at most 100.")
    assert "unknown key 'cost'" in rejection(PRICED, forged(PRICED, claim | {"lopsided": True}))


def test_a_statement_names_lopsided_dependency():
    words = "the 1 bad event under lopsided dependency (only disagreeing events are adjacent), with"
    assert words in statement(PRICED, criterion("symmetric", lopsided=True))


def test_a_uniform_threshold_speaks_of_no_given_probabilities():
    lower = {"scale": "1/4", "criterion": "shearer", "q": [], "witness": {"order": [0, 1]}}
    upper = {"scale": "1/2", "q": [], "events": [0, 1]}
    claim = {"kind": "threshold", "eps": 0, "lower": lower, "upper": upper}
    assert statement(EDGE, claim).startswith("For the dependency graph on 2 events and 1 edge and slack")


def test_success_is_forced_where_nothing_can_have_a_cost():
    free = {"kind": "forbidden", "variables": ["x"], "values": [0], "weight": 0}
    table = {"first_row": [0], "later": []}
    wdags = {"kind": "wdags", "tau": 1, "low_weight": 0, "expectation": 0, "delta": 1}
    words = statement(
        instance_of({"x": 2}, auxiliary=[free]),
        {"kind": "solution", "assignment": [0]},
        {"kind": "execution", "table": table, "log": []},
        wdags | {"table": table, "log": []},
    )
    assert words.endswith("ends in a solution.")


def test_the_probability_of_an_automaton_with_an_accepting_state_out_of_reach():
    conjunction = ((0, 1), (1, 1), (2, 2)), ((0, 0), (0, 1), (2, 2))
    assert Automaton((0, 1), 0, conjunction, (1, 2)).probability([FAIR_BIT] * 2) == Fraction(1, 4)


def test_the_name_of_a_clause_shows_whether_it_is_cut():
    assert clause_name(range(1, 13)) == "clause (1 2 3 4 5 6 7 8 9 10 11 12)"
    assert clause_name(range(1, 14)) == "clause (1 2 3 4 5 6 7 8 9 10 11 12 ...)"


@pytest.mark.parametrize(
    ("arguments", "in_python", "as_flag"),
    [
        (["time_limit"], "time_limit=", "--time-limit"),
        (["lenient", True], "lenient=True", "--lenient"),
        (["header", False], "header=False", "--no-header"),
        (["format", "metis"], "format='metis'", "--format metis"),
        (["t", 0], "t=0", "--t 0"),
    ],
)
def test_an_option_is_a_flag_only_on_the_command_line(arguments, in_python, as_flag):
    with naming_flags():
        assert option(*arguments) == as_flag
    assert option(*arguments) == in_python
