"""Data that a program holds means what the same data in a file means."""

import gzip
import io
import pickle
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF, WCNF, CNFPlus, WCNFPlus
from pysat.solvers import Solver
from scipy import sparse

import certlll
from certlll import AllEqual, Automaton, EqualSequences, Forbidden, InputError, Predicate, Sum, Table
from strategies import clause_lists
from support import EXAMPLES, cnf, rejection, text_input


@given(clause_lists(6, 1, 3))
def test_clauses_are_their_file_and_agree_with_pysat(clauses):
    result = certlll.solve(certlll.from_clauses(clauses), max_resamplings=500)
    with Solver(bootstrap_with=clauses) as solver:
        assert result.status in ("undecided", "solved" if solver.solve() else "infeasible")
    for same in (cnf(*clauses), CNF(from_clauses=clauses)) if result.certificate else ():
        assert certlll.verify(same, result.certificate)


@pytest.mark.parametrize(
    "clauses",
    [
        np.array([[1, 2], [-1, 3]]),
        [np.array([1, 2]), (-1, 3)],
        iter([{1, 2}, iter([-1, 3])]),
        CNF(from_clauses=[[1, 2], [-1, 3]]),
    ],
)
def test_clauses_in_any_container(clauses):
    assert certlll.verify(certlll.from_clauses(clauses), certlll.solve(cnf([1, 2], [-1, 3])).certificate)


def test_unused_variables_and_empty_lists():
    formula = CNF(from_clauses=[[1]])
    formula.nv = 4
    assert (
        certlll.info(formula).variables
        == certlll.info(certlll.from_clauses([[1]], variables=4)).variables
        == 4
    )
    assert (
        certlll.solve(certlll.from_clauses([])).assignment
        == certlll.solve(certlll.from_sets([])).assignment
        == ()
    )
    assert certlll.solve(certlll.from_clauses([[]])).status == "infeasible"


def test_soft_clauses_stay_soft_whatever_they_weigh():
    formula = WCNF()
    formula.append([1, 2])
    for literal, weight in ((-1, 2.5), (-2, 10**6)):
        formula.append([literal], weight=weight)
    formula.topw = 1
    solution = certlll.solve(formula, verify=True)
    assert (solution.assignment, solution.cost) == ((1, 0), Fraction(5, 2))
    assert certlll.verify(text_input("h 1 2 0\n2.5 -1 0\n1000000 -2 0\n", "wcnf"), solution.certificate)


@pytest.mark.parametrize("kind", [CNFPlus, WCNFPlus])
def test_cardinality_constraints_are_never_dropped(kind):
    formula = kind()
    formula.append([[1, 2, 3], 1], is_atmost=True)
    for use in (certlll.solve, certlll.from_clauses):
        with pytest.raises(InputError, match="cardinality"):
            use(formula)


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_serves_several_operations(mode):
    with open(EXAMPLES / "fano.hgr", mode) as file:
        certificate = certlll.solve(file, colors=3).certificate
        assert certlll.verify(file, io.BytesIO(certificate.to_bytes()), colors=3)
    with pytest.raises(InputError, match=r"fano\.hgr: the open file cannot be read"):
        certlll.solve(file)


def test_streams():
    text = "p cnf 2 1\r\n1 -2 0\r\n"
    packed = gzip.compress(text.encode())
    for stream in (io.StringIO(text), io.BytesIO(packed), gzip.open(io.BytesIO(packed), "rt")):  # noqa: SIM115
        assert certlll.info(stream).events == 1
    assert certlll.read(io.StringIO("a b\nb c\n"), format="sets").format == "sets"
    with pytest.raises(InputError, match="<stream>:2: literal 'one'"):
        certlll.info(io.StringIO("p cnf 1 1\n1 one 0\n"))
    with pytest.raises(InputError, match="nothing is left"):
        certlll.info(io.StringIO(""), format="cnf")
    with pytest.raises(InputError, match="cannot be decoded"):
        certlll.info(io.TextIOWrapper(io.BytesIO(packed), "utf-8"))


@given(st.lists(st.lists(st.integers(2, 12), min_size=2, max_size=4), min_size=2, max_size=6))
def test_sets_are_their_file(sets):
    solution = certlll.solve(certlll.from_sets(sets), colors=4)
    text = "".join(" ".join(map(str, members)) + "\n" for members in sets)
    same = certlll.Input(certlll._model.input.Source("sets", text.encode(), header=False), "sets")
    assert certlll.verify(same, solution.certificate)
    if solution.status == "solved":
        assert all(len({solution.values[v] for v in members}) > 1 for members in sets)


def test_any_vertices_survive_saving(tmp_path):
    vertices = [(0, 1), "a b", 'say "x"', 7, "alone"]
    given = certlll.from_sets({frozenset(vertices[:3]), frozenset(vertices[2:4])}, vertices=vertices)
    solution = certlll.solve(given)
    given.save(tmp_path / "sets.json")
    assert list(solution.values) == vertices and certlll.verify(tmp_path / "sets.json", solution.certificate)
    assert solution.values["7"] == pickle.loads(pickle.dumps(solution)).values[7]
    with pytest.raises(KeyError):
        solution.values["8"]


@pytest.mark.parametrize("colors", [3, "auto"])
def test_a_graph_with_colors_is_colored_properly(colors):
    graph = nx.grid_2d_graph(4, 4)
    graph.add_edge((0, 0), (1, 1))
    graph.add_node("alone")
    solution = certlll.solve(graph, colors=colors, verify=True)
    assert set(solution.values) == set(graph) and max(solution.assignment) < solution.colors
    assert all(solution.values[u] != solution.values[v] for u, v in graph.edges)
    assert certlll.verify(
        graph, solution.certificate, colors=solution.colors, require="solution", strict=True
    )
    assert "not 2" in rejection(graph, solution.certificate, colors=2)
    assert (certlll.analyze(graph, colors=solution.colors).status == "holds") == (colors == "auto")


def test_an_edge_of_a_graph_is_named_by_its_ends():
    triangle = nx.cycle_graph("abc")
    assert certlll.solve(triangle, colors=2, verify=True).status == "infeasible"
    forged = certlll.solve(triangle, colors=3).certificate.to_dict()
    forged["claims"] = [{"kind": "solution", "assignment": [0, 1, 1]}]
    assert "the edge ('b', 'c')" in rejection(triangle, forged)


def bits(count=3):
    instance = certlll.Instance()
    return instance, [instance.variable(f"x{i}") for i in range(count)]


MATRIX = [[0.1, 0.2, 0], [0, -1.5, 3]]


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        [["1/10", Fraction(1, 5), 0], (False, "-1.5", 3)],
        np.array(MATRIX),
        np.array(MATRIX, np.float32),
        np.array(MATRIX, object),
        sparse.csr_matrix(MATRIX).todense(),
        sparse.csc_array(MATRIX),
        sparse.lil_matrix(MATRIX, dtype=np.float32),
        sparse.coo_array(([0.1, 0.2, -1.5, 1, 2, 0], ([0, 0, 1, 1, 1, 1], [0, 1, 1, 2, 2, 0]))),
    ],
)
@pytest.mark.parametrize("ends", [([None, 0], np.array([0.3, 2])), ((-np.inf, 0), ["3/10", 2])])
def test_a_matrix_is_a_sum_for_each_row(matrix, ends):
    whole, names = bits()
    whole.avoid_sums(matrix, np.array(names), outside=ends)
    by_row, _ = bits()
    by_row.avoid(Sum({"x0": "1/10", "x1": "1/5"}, outside=(None, "3/10")))
    by_row.avoid(Sum({"x1": "-3/2", "x2": 3}, outside=(0, 2)))
    assert whole._snapshot().checked.impossible == by_row._snapshot().checked.impossible != []
    assert whole._snapshot().checked.events == by_row._snapshot().checked.events != []


def test_a_matrix_of_truth_values_survives_saving(tmp_path):
    instance, names = bits()
    instance.avoid_sums(
        np.array([[True, True, False], [False, True, True]]), names, inside=(None, np.int64(1))
    )
    instance.save(tmp_path / "sums.json")
    solution = certlll.solve(tmp_path / "sums.json")
    assert solution.assignment == (1, 1, 1) and certlll.verify(instance, solution.certificate)


@pytest.mark.parametrize(
    ("matrix", "names", "ranges", "message"),
    [
        (MATRIX, None, {}, "either inside or outside"),
        (MATRIX, None, {"inside": (0, 1), "outside": (0, 1)}, "either inside or outside"),
        (MATRIX, None, {"inside": (0, 1, 2)}, "must be a pair"),
        (MATRIX, None, {"inside": 3}, "must be a list"),
        (MATRIX, None, {"inside": ([0, 0, 0], 1)}, "one for each row"),
        (MATRIX, None, {"inside": (np.zeros((2, 1)), 1)}, "one for each row"),
        (MATRIX, None, {"inside": ([0, 2], 1)}, r"matrix\[1\].inside: the lower end"),
        (MATRIX, None, {"inside": (np.inf, None)}, "'inf' is not a number"),
        (MATRIX, ["x0", "x1"], {"inside": (0, 1)}, "row 0 of the matrix needs an entry"),
        (MATRIX, ["x0", "x1", "y"], {"inside": (0, 1)}, r"variables\[2\]: the variable 'y' is not declared"),
        (MATRIX, {"x0", "x1", "x2"}, {"inside": (0, 1)}, "not set"),
        (np.ones(3), None, {"inside": (0, 1)}, "its shape is"),
        (sparse.eye(2), None, {"inside": (0, 1)}, "its shape is"),
        (np.array([[1, 1, 1], [1, np.nan, 1]]), None, {"inside": (0, 1)}, "row 1 of the matrix: 'nan'"),
        (np.ones((1, 3), complex), None, {"inside": (0, 1)}, "is not a number"),
    ],
)
def test_a_faulty_matrix_adds_nothing(matrix, names, ranges, message):
    instance, declared = bits()
    with pytest.raises(InputError, match=message):
        instance.avoid_sums(matrix, names or declared, **ranges)
    assert certlll.info(instance).events == 0


LISTS = {
    "a": ["red", "green", "blue"],
    "b": ["blue", "red"],
    "c": ["red", "green"],
    "s": [-1, 1],
    "t": [0.5, 0, 1],
    "n": 2,
}


def labelled():
    instance = certlll.Instance()
    for name, values in LISTS.items():
        instance.variable(name, values)
    return instance


@pytest.mark.parametrize(
    ("event", "occurs"),
    [
        (Forbidden({"a": "blue", "s": 1, "n": 0}), lambda v: (v["a"], v["s"], v["n"]) == ("blue", 1, 0)),
        (
            Table(["b", "t"], [("red", 0), ("blue", 1)]),
            lambda v: (v["b"], v["t"]) in [("red", 0), ("blue", 1)],
        ),
        (Predicate(["a", "s"], lambda a, s: len(a) + s == 4), lambda v: len(v["a"]) + v["s"] == 4),
        (Sum(["s", "t", "n"], inside=(0, 1)), lambda v: 0 <= v["s"] + v["t"] + v["n"] <= 1),
        (Sum({"s": -2, "b": [5, 0]}, inside=(4, None)), lambda v: (v["s"], v["b"]) == (-1, "blue")),
        (AllEqual(["a", "c"]), lambda v: v["a"] == v["c"]),
        (AllEqual(["a", "b", "c"]), lambda v: v["a"] == v["b"] == v["c"]),
        (AllEqual(["n", "s"]), lambda v: v["n"] == v["s"]),
        (EqualSequences(["a", "t"], ["b", "n"]), lambda v: (v["a"], v["t"]) == (v["b"], v["n"])),
        (EqualSequences(["a", "b"], ["b", "c"]), lambda v: v["a"] == v["b"] == v["c"]),
        (
            Automaton(["a", "b"], 3, lambda count, _, color: min(count + (color == "red"), 2), accept=[1]),
            lambda v: [v["a"], v["b"]].count("red") == 1,
        ),
    ],
)
def test_events_speak_of_labels(event, occurs):
    instance = labelled()
    columns = [range(values) if values == 2 else values for values in LISTS.values()]
    rows = [dict(zip(LISTS, row, strict=True)) for row in product(*columns)]
    automaton = instance.automaton(event)
    for values in rows:
        assert instance.probability(event, values) == automaton.run(values) == occurs(values)
    assert not occurs(rows[0] | instance.avoiding(event))
    instance.avoid(event)
    solution = certlll.solve(instance, verify=True)
    assert solution.values in rows and not occurs(solution.values)


def test_an_oracle_speaks_of_labels():
    class NotGreen(certlll.Oracle):
        def occurs(self, values):
            return values["c"] != "green"

        def expectation(self, given):
            return int(self.occurs(given)) if given else 0.5

    instance = labelled()
    instance.avoid(NotGreen(["c"]))
    assert certlll.solve(instance, method="wdag", verify=True).values["c"] == "green"


def test_labels_with_probabilities():
    instance = certlll.Instance()
    instance.variable("x", np.array([10, 20]), probabilities=[0.25, 0.75])
    assert instance.probability(Sum(["x"], inside=(15, None))) == Fraction(3, 4)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: certlll.from_clauses([[1, 0]]), r"clauses\[0\] has the literal 0"),
        (lambda: certlll.from_clauses([[1], [1.5]]), r"clauses\[1\] must be a list of integers"),
        (lambda: certlll.from_clauses([1, 2]), r"clauses\[0\] must be a list of integers"),
        (lambda: certlll.from_clauses("1 2 0"), "must be a list, not str"),
        (lambda: certlll.from_clauses([[10**9]]), "above the limit"),
        (lambda: certlll.from_clauses([[3]], variables=2), "at least 3"),
        (lambda: certlll.from_sets([[1, 2], []]), r"sets\[1\] is empty"),
        (lambda: certlll.from_sets(["ab"]), r"sets\[0\] must be a list, not str"),
        (lambda: certlll.from_sets({"e": [1, 2]}), "not dict"),
        (lambda: certlll.from_sets([[1, "1"]]), "print alike"),
        (lambda: certlll.from_sets([[[1], [2]]]), "hashable"),
        (lambda: certlll.from_sets([[1, 2]], vertices=[1]), "2 of a set is no vertex"),
        (lambda: certlll.from_sets(np.array([[1, 2, np.nan]])), "nan of a set is no vertex"),
        (lambda: certlll.from_sets(np.eye(3, dtype=int)), "matrix of zeros and ones"),
        (lambda: certlll.solve([[1, 2]]), "from_clauses or from_sets"),
        (lambda: certlll.solve(nx.path_graph(2)), "only with colors"),
        (lambda: labelled().variable("x", ["a", "a"]), "same label"),
        (lambda: labelled().variable("x", [[1], [2]]), "hashable"),
        (lambda: labelled().variable("x", {"a", "b"}), "not set"),
        (lambda: labelled().variable("x", []), "from 1 to"),
        (lambda: labelled().variable("x", ["a", "b"], probabilities=[1]), "expected 2 entries"),
        (
            lambda: labelled().avoid(Forbidden({"a": 0})),
            "'a' has no value 0. Its values are 'red', 'green', 'blue'",
        ),
        (lambda: labelled().avoid(Forbidden({"n": "red"})), "must be an integer"),
        (lambda: labelled().avoid(Sum(["a"], inside=(0, 1))), "no numbers"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(InputError, match=message):
        action()
