"""Wdags and the family F_τ, against the paper's definitions."""

from fractions import Fraction
from itertools import product
from math import prod

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certlll
import oracles
from certlll import Wdag
from strategies import documents
from support import cnf, json_input, text_input

tiny = documents(most_events=3, least_scope=1, most_variables=3, most_auxiliary=2)


class Definitions:
    """An instance by brute force. Only the scopes and the numbering come from the reader."""

    def __init__(self, document):
        self.given = json_input(document)
        self.instance = instance = self.given._parsed
        self.rows = [(list(values.values()), p) for values, p in oracles.configurations(document)]
        self.p = [sum(p for row, p in self.rows if event.occurs(row)) for event in instance.events]
        assume(self.p and max(self.p) < 1)
        self.scopes = instance.scopes
        self.auxiliary = [event for event, _ in instance.auxiliary]

    def near(self, scope):
        return {k for k, other in enumerate(self.scopes) if set(scope) & set(other)}

    def collectible(self, event, labels, sinks):
        """Whether a wdag is in C'_E."""
        free = [
            any(bad.occurs(row) and not event.occurs(row) for row, _ in self.rows)
            for bad in self.instance.events
        ]
        return set(sinks) <= self.near(event.scope) and all(free[label] for label in labels)

    def in_f(self, labels, sinks):
        return any(set(sinks) <= self.near(scope) for scope in self.scopes) or any(
            self.collectible(event, labels, sinks) for event in self.auxiliary
        )

    def weight(self, labels):
        return prod((self.p[label] for label in labels), start=Fraction(1))

    def table(self, data, depth):
        supports = [sorted({row[i] for row, _ in self.rows}) for i in range(len(self.instance.space))]
        return [[data.draw(st.sampled_from(support)) for _ in range(depth)] for support in supports]

    def run(self, table, data, steps):
        """Some Moser-Tardos execution: its log, and its last configuration."""
        row, log = [0] * len(table), []
        while True:
            values = [column[j] for column, j in zip(table, row, strict=True)]
            occurring = [k for k, event in enumerate(self.instance.events) if event.occurs(values)]
            if not occurring or len(log) == steps:
                return log, values
            log.append(data.draw(st.sampled_from(occurring)))
            row = [j + (i in self.scopes[log[-1]]) for i, j in enumerate(row)]


def keys(wdags):
    found = [oracles.dag_key(wdag.labels, wdag.edges) for wdag in wdags]
    assert len(set(found)) == len(found)
    return set(found)


@settings(max_examples=80)
@given(tiny, st.sampled_from([(1, 1), (1, 2), (2, 3)]), st.sampled_from([2, 3, 4, 5]))
def test_the_family_equals_all_labelled_dags(document, exponent, halves):
    case, (a, b) = Definitions(document), exponent
    tau = Fraction(max(case.p) ** (a * halves / (2 * b))).limit_denominator(1000)  # often an exact tie
    assume(0 < tau < 1 and max(case.p) ** (6 * a) < tau ** (2 * b))
    high, low = set(), set()
    for size in range(6):
        for key, labels, sinks in oracles.labelled_dags(case.scopes, size):
            weight = case.weight(labels)
            if case.in_f(labels, sinks) and weight**a >= tau**b:
                high.add(key)
            elif case.in_f(labels, sinks) and (
                weight**a >= tau ** (2 * b)
                or (len(sinks) == 1 and (weight / case.p[sinks[0]]) ** a >= tau**b)
            ):
                low.add(key)
    for algorithm in ("direct", "merge")[: 1 + (len(high) + len(low) < 100)]:
        family = certlll.wdags(case.given, eps=1 - Fraction(a, b), tau=tau, list=True, algorithm=algorithm)
        assert (keys(family.high_wdags), keys(family.low_wdags)) == (high, low)
        assert (family.high, family.low) == (len(high), len(low))


def test_an_auxiliary_event_joins_distant_sinks():
    plain, joined = "h 1 0\nh 2 0\n", "h 1 0\nh 2 0\n1 -1 -2 0\n"
    counts = [certlll.wdags(text_input(text, "wcnf"), eps=0, tau="1/2") for text in (plain, joined)]
    assert [(family.high, family.low) for family in counts] == [(3, 2), (3, 3)]


@pytest.mark.parametrize(("tau", "high"), [("1/4", 3), ("0.25" + "0" * 30 + "1", 2), ("0.24" + "9" * 30, 3)])
def test_ties_are_exact(tau, high):
    assert certlll.wdags(cnf([1, 2]), eps="1/2", tau=tau).high == high


def test_a_family_past_the_budget_is_estimated():
    result = certlll.wdags(certlll.generate("ksat", k=8, occurrences=2, clauses=2000), eps=0, tau="2^-32")
    assert (result.status, result.high) == ("undecided", None)
    assert "would have about" in result.reason
    assert "more than 62 nodes" in certlll.wdags(cnf([1]), eps=0, tau="2^-70").reason


@given(tiny, st.data())
def test_proposition_2_5(document, data):
    case = Definitions(document)
    table = case.table(data, 7)
    log, _ = case.run(table, data, 6)
    history = Wdag(case.given, log)
    assert all(prefix.is_compatible(table) for prefix in history.prefixes())
    single = {history.prefix([node]) for node in range(len(log))}
    assert (len(single), {len(wdag.sinks) for wdag in single} - {1}) == (len(log), set())

    wdag = Wdag(case.given, data.draw(st.lists(st.integers(0, len(case.p) - 1), max_size=2)))
    tables = (
        (list(zip(first, second, strict=True)), p * q)
        for (first, p), (second, q) in product(case.rows, repeat=2)
    )
    assert (
        sum(p for table, p in tables if wdag.is_compatible(table)) == wdag.weight == case.weight(wdag.labels)
    )


@given(tiny, st.data())
def test_lemma_3_1(document, data):
    case = Definitions(document)
    assume(max(case.p) <= Fraction(3, 4))
    family, table = certlll.wdags(case.given, eps=0, tau=max(case.p) ** 2, list=True), case.table(data, 7)
    if not any(wdag.is_compatible(table) for wdag in family.low_wdags):
        every = {
            Wdag(case.given, labels)
            for size in range(6)
            for labels in product(range(len(case.p)), repeat=size)
        }
        compatible = {
            wdag for wdag in every if wdag.is_compatible(table) and case.in_f(wdag.labels, wdag.sinks)
        }
        assert compatible <= set(family.high_wdags)


@given(tiny, st.data())
def test_theorem_2_7(document, data):
    case = Definitions(document)
    table = case.table(data, 7)
    log, values = case.run(table, data, 6)
    for event in (event for event in case.auxiliary if event.occurs(values)):
        roots = (
            [column[sum(i in case.scopes[label] for label in wdag.labels)] for i, column in enumerate(table)]
            for wdag in Wdag(case.given, log).prefixes()
            if case.collectible(event, wdag.labels, wdag.sinks)
        )
        assert any(map(event.occurs, roots))


def test_summed_weights_approach_mu_from_below():
    formula = cnf([1, 2, 3], [3, 4, 5, 6], [6, 7, 8])
    exact = certlll.analyze(formula, criterion="shearer", mu=True).mu
    gaps = []
    for tau in ("2^-4", "2^-9", "2^-14", "2^-19"):
        wdags = certlll.wdags(formula, eps=0, tau=tau, list=True).high_wdags
        gaps.append([mu - sum(g.weight for g in wdags if g.sinks == (b,)) for b, (_, mu) in enumerate(exact)])
    for column in zip(*gaps, strict=True):
        assert column[0] > column[1] > column[2] > column[3] > 0
        assert column[3] < 0.001


@given(st.lists(st.integers(0, 3), max_size=5), st.lists(st.integers(0, 3), max_size=2))
def test_the_wdag_type_against_networkx(first, second):
    formula = cnf([1, 2], [2, 3], [3, 4], [5])
    wdag = Wdag(formula, first).concat(Wdag(formula, second))
    graph = wdag.to_networkx()
    assert (
        wdag
        == Wdag(formula, first + second)
        == Wdag(formula, [wdag.labels[v] for v in nx.topological_sort(graph)])
    )
    assert list(wdag.sinks) == sorted(graph.nodes[v]["label"] for v in graph if graph.out_degree(v) == 0)
    assert len(list(wdag.prefixes())) == len(list(nx.antichains(graph)))
    assert [len(wdag.prefix([v])) for v in graph] == [len(nx.ancestors(graph, v)) + 1 for v in graph]
    assert wdag.to_dot().count("->") == graph.number_of_edges()


def test_a_name_stays_text_in_dot():
    instance = certlll.Instance()
    instance.avoid(certlll.Forbidden({instance.variable("x"): 0}), name='"];\\')
    assert """[label="event '\\"];\\\\\\\\'"];""" in Wdag(instance, [0]).to_dot()
