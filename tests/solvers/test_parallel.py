import math
import random
from fractions import Fraction
from itertools import compress, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll import Wdag
from certlll._model.conversion import solver_event, solver_model, solver_space
from certlll_solvers.arrays import Ragged
from certlll_solvers.control import Control, OverBudget
from certlll_solvers.events import deciding
from certlll_solvers.parallel import layers, method, mis
from certlll_solvers.parallel.fooling import Effort
from certlll_solvers.wdags import potential
from certlll_solvers.wdags.owners import Owners
from strategies import documents, graphs
from support import EXAMPLES, cnf, json_input


@settings(max_examples=200)
@given(documents(most_events=1))
def test_each_automaton_agrees_with_its_event(document):
    instance, (event,) = json_input(document)._parsed, document["events"]
    space = solver_space(instance.space)
    automaton = deciding(solver_event([*instance.events, *instance.impossible][0]), space)
    rows = [values for values, _ in oracles.configurations(document)]
    for values in rows:
        assert automaton.probability(space, dict(enumerate(values.values()))) == oracles.occurs(event, values)
    assert automaton.probability(space, {}) == oracles.probability(document, event)
    if (avoiding := automaton.avoiding(space)) is None:
        assert oracles.probability(document, event) == 1
    else:
        assert oracles.probability(document, event, {f"v{i}": value for i, value in avoiding.items()}) == 0


def test_the_public_automaton():
    instance = certlll.Instance()
    bits = [instance.variable(f"x{i}") for i in range(6)]
    threshold = certlll.Sum(bits, inside=(2, None))
    automaton = instance.automaton(threshold)
    assert (automaton.states, instance.probability(automaton)) == (4, Fraction(57, 64))
    assert instance.avoiding(threshold) == dict.fromkeys(bits, 0)
    assert automaton.run(dict.fromkeys(bits, 1)) == 1
    with pytest.raises(certlll.InputError, match="order of declaration"):
        instance.avoid(certlll.Automaton(bits[::-1], 1, lambda *_: 0))


@given(documents(most_events=3, least_scope=1, most_variables=3, most_auxiliary=1))
def test_product_automata_agree_with_compatibility_on_all_tables(document):
    given, control = json_input(document), Control(threads=1)
    instance, model = given._parsed, solver_model(given._parsed)
    assume(instance.events and instance.levels.values[-1] < 1)
    prices = potential.Prices(Fraction(1), list(model.costs), list(model.auxiliary_probabilities))
    try:
        built = potential.build(
            Owners.of(model, control), Ragged(model.flat.start, model.flat.variable), prices, 60, control
        )
    except OverBudget:
        assume(False)
    entries = [column.support() for column in instance.space for _ in range(built.depth)]
    assume(math.prod(map(len, entries)) <= 5000)
    events = [*instance.events, *(event for event, _ in instance.auxiliary)]
    labelled = [built.nodes.event[nodes].tolist()[::-1] for nodes in built.terms.tolist()]
    terms = np.array([k for k, labels in enumerate(labelled) if model.chances[labels].all()], np.int64)
    columns = np.ascontiguousarray(np.array(list(product(*entries)), np.int32).T)
    found = layers.final_states(
        layers.products(model, built, terms, control),
        np.repeat(model.flat.size, built.depth),
        columns,
        0,
        len(terms),
    )
    for term, states in zip(terms, found.tolist(), strict=True):
        for table, state in zip(columns.T.tolist(), states, strict=True):
            row, compatible = [0] * model.variables, True
            for label in labelled[term]:
                compatible &= events[label].occurs(
                    {i: table[i * built.depth + row[i]] for i in events[label].scope}
                )
                row = [j + (i in events[label].scope) for i, j in enumerate(row)]
            assert state == compatible


@given(graphs(most=60))
def test_the_independent_set_is_maximal(graph):
    effort = Effort()
    chosen = mis.maximal_independent_set(
        len(graph), np.array(graph.edges, np.int64).reshape(-1, 2), effort, Control(threads=1)
    )
    assert graph.subgraph(chosen).number_of_edges() == 0
    assert all(v in chosen or set(graph[v]) & set(chosen) for v in graph)


def test_the_rounds_are_few():
    graph, effort = nx.gnm_random_graph(5000, 50000, seed=1), Effort()
    mis.maximal_independent_set(len(graph), np.array(graph.edges), effort, Control())
    assert effort.rounds < 3 * math.log2(50000)


@given(st.lists(st.sets(st.integers(1, 4), min_size=1, max_size=2), min_size=2, max_size=5), st.data())
def test_the_result_is_the_output_of_an_execution(clauses, data):
    """Every clause is violated by zeros, so the mostly zero tables have many conflicting wdags."""
    formula = cnf(*map(sorted, clauses))
    instance, model = formula._parsed, solver_model(formula._parsed)
    table = [[*(data.draw(st.sampled_from([0, 0, 0, 1])) for _ in range(2)), 1] for _ in instance.space]
    outputs, wdags = set(), set()

    def explore(log, row):
        values = tuple(column[j] for column, j in zip(table, row, strict=True))
        occurring = [k for k, event in enumerate(instance.events) if event.occurs(values)]
        outputs.update([] if occurring else [values])
        for k in occurring:
            history = Wdag(formula, [*log, k])
            if history not in wdags:
                wdags.add(history)
                explore([*log, k], [j + (i in instance.scopes[k]) for i, j in enumerate(row)])

    explore([], [0] * len(table))
    compatible = sorted(list(wdag.labels[::-1]) for wdag in wdags)
    _, execution = method.simulate(model, np.array(table, np.int32).T, compatible, [], Control(threads=1))
    assert tuple(execution.values.tolist()) in outputs
    assert Wdag(formula, execution.log.tolist()).is_compatible(table)


def test_threads_change_nothing_and_stages_are_reported():
    results = [
        certlll.solve(EXAMPLES / "sparse.cnf", method="parallel", threads=n, seed=n, verify=True)
        for n in (1, 3)
    ]
    assert results[0] == results[1]
    assert [stage.name for stage in results[0].stages] == [
        "enumeration",
        "automata",
        "fooling",
        "selection",
        "mis",
    ]
    assert "mis" in [claim.kind for claim in results[0].verdict.claims]


def test_the_support_grows_until_a_table_passes():
    instance = certlll.Instance()
    for i in range(40):  # the cheap value is too rare for a support of seven tables
        instance.penalize(
            certlll.Forbidden({instance.variable(f"x{i}", probabilities=["999/1000", "1/1000"]): 1}), 2**i
        )
    instance.penalize(certlll.Forbidden({instance.variable("y", probabilities=["49/50", "1/50"]): 0}), 2**60)
    result = certlll.solve(instance, method="parallel", delta="1/1000", verify=True)
    assert result.stages[3].rounds > 1 and result.values["y"] == 1


def test_there_is_no_silent_fallback():
    result = certlll.solve(certlll.generate("ksat", k=8, occurrences=10, clauses=2000), method="parallel")
    assert (result.status, result.method) == ("undecided", "parallel")


def share(result, hits):
    return Fraction(sum(compress(result.weights, hits)), sum(result.weights))


@given(documents(most_events=3, most_auxiliary=1), st.sampled_from(["1/5", "1/20"]))
def test_the_fooling_error_is_true(document, error):
    result = certlll.fool(json_input(document), error=error)
    assert certlll.verify(json_input(document), result.certificate, require="fooling")
    names = [variable["name"] for variable in document["variables"]]
    for event in document["events"] + document["auxiliary"]:
        hits = share(
            result, [oracles.occurs(event, dict(zip(names, row, strict=True))) for row in result.rows]
        )
        states = max(1, len(set(event.get("accept", []))))
        assert abs(hits - oracles.probability(document, event)) <= states * result.error
    assert result.error <= Fraction(error)


def test_counters_are_fooled_in_every_final_state():
    instance, choose = certlll.Instance(), random.Random(1)
    bits = [instance.variable(f"x{i}", probabilities=["2/3", "1/3"]) for i in range(100)]
    subsets = [sorted(choose.sample(range(100), 12)) for _ in range(6)]
    for subset in subsets:
        instance.avoid(
            certlll.Automaton([bits[i] for i in subset], 13, lambda state, _, value: min(state + value, 12))
        )
    result = certlll.fool(instance, error="0.02")
    assert certlll.verify(instance, result.certificate) and result.support < 2**11
    for subset, k in product(subsets, range(13)):
        seen = share(result, [sum(row[i] for i in subset) == k for row in result.rows])
        assert abs(seen - Fraction(math.comb(12, k) * 2 ** (12 - k), 3**12)) <= result.error


def test_an_unreachable_error_is_undecided():
    assert certlll.fool(EXAMPLES / "kinds.json", error="1e-30", time_limit=0.5).status == "undecided"
