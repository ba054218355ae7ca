"""Brute force, straight from the definitions. It shares no code with the product."""

from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from math import prod


def chances(variable):
    if "probabilities" in variable:
        return [Fraction(p) for p in variable["probabilities"]]
    return [Fraction(1, variable.get("values", 2))] * variable.get("values", 2)


def configurations(document):
    """Each configuration of positive probability, by name, with its probability."""
    names = [variable["name"] for variable in document["variables"]]
    columns = [
        [pair for pair in enumerate(chances(variable)) if pair[1]] for variable in document["variables"]
    ]
    for row in product(*columns):
        yield (
            dict(zip(names, (value for value, _ in row), strict=True)),
            prod((p for _, p in row), start=Fraction(1)),
        )


def occurs(event, values):
    if event["kind"] == "equal-sequences":
        return [values[name] for name in event["left"]] == [values[name] for name in event["right"]]
    row = [values[name] for name in event["variables"]]
    if event["kind"] == "forbidden":
        return row == event["values"]
    if event["kind"] == "table":
        return row in event["rows"]
    if event["kind"] == "all-equal":
        return len(set(row)) <= 1
    if event["kind"] == "automaton":
        state = event["start"]
        for table, value in zip(event["transitions"], row, strict=True):
            state = table[state][value]
        return state in event["accept"]
    terms = zip(event["weights"], row, strict=True)
    total = sum(Fraction(w[value]) if isinstance(w, list) else Fraction(w) * value for w, value in terms)
    low, high = event.get("inside") or event["outside"]
    within = (low is None or Fraction(low) <= total) and (high is None or total <= Fraction(high))
    return within == ("inside" in event)


def probability(document, event, given=()):
    rows = [(values, p) for values, p in configurations(document) if dict(given).items() <= values.items()]
    return sum(p for values, p in rows if occurs(event, values)) / sum(p for _, p in rows)


def good(document, values):
    return not any(occurs(event, values) for event in document["events"])


def solvable(document):
    return any(good(document, values) for values, _ in configurations(document))


def independence_polynomial(neighbors, p):
    """Z(S) at -p, as a function of the frozenset S."""

    @cache
    def z(members):
        if not members:
            return Fraction(1)
        v = min(members)
        return z(members - {v}) - p[v] * z(members - {v} - neighbors[v])

    return z


def shearer_holds(neighbors, p):
    z, n = independence_polynomial(neighbors, p), len(p)
    return all(z(frozenset(v for v in range(n) if mask >> v & 1)) > 0 for mask in range(2**n))


def exact_mu(neighbors, p):
    z, everything = independence_polynomial(neighbors, p), frozenset(range(len(p)))
    return [p[v] * z(everything - {v} - neighbors[v]) / z(everything) for v in range(len(p))]


def neighbors_of(scopes):
    return [
        frozenset(j for j, b in enumerate(scopes) if i != j and set(a) & set(b)) for i, a in enumerate(scopes)
    ]


def closure(size, edges):
    """For each node, the nodes with a path to it, itself included; None if there is a cycle."""
    above = [{u for u, w in edges if w == v} for v in range(size)]
    for _ in range(size):
        above = [set().union(row, *(above[u] for u in row)) for row in above]
    return None if any(v in above[v] for v in range(size)) else [row | {v} for v, row in enumerate(above)]


def labelled_dags(scopes, size):
    """Every wdag of this size once, from all orientations: (its key, its labels, the labels of its sinks)."""
    for labels in combinations_with_replacement(range(len(scopes)), size):
        pairs = [
            (u, v) for u, v in combinations(range(size), 2) if set(scopes[labels[u]]) & set(scopes[labels[v]])
        ]
        choices = [[(u, v)] if labels[u] == labels[v] else [(u, v), (v, u)] for u, v in pairs]
        for edges in product(*choices):
            if closure(size, edges) is not None:
                sinks = [labels[v] for v in range(size) if all(u != v for u, _ in edges)]
                yield dag_key(labels, edges), labels, sinks


def dag_key(labels, edges):
    """Nodes of one label form a chain, so a node is known by its label and its place in that chain."""
    name = [(label, sum(w == v and labels[u] == label for u, w in edges)) for v, label in enumerate(labels)]
    return frozenset(name), frozenset((name[u], name[v]) for u, v in edges)


def is_repetitive(graph, color):
    """Look at every simple path."""
    paths = [[v] for v in graph]
    for path in paths:
        word = [color[v] for v in path]
        if word[: len(word) // 2] == word[len(word) // 2 :]:
            return True
        paths += [[*path, u] for u in graph[path[-1]] if u not in path]
    return False
