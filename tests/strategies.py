"""Random JSON instances, small enough for brute force."""

from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from certlll_checkers.events import KINDS
from oracles import chances

numbers = st.fractions(-3, 3, max_denominator=3).map(str)


@st.composite
def variables(draw, name):
    size = draw(st.sampled_from([2, 2, 3, 3, 4, 1]))
    if draw(st.booleans()):
        return {"name": name, "values": size}
    weights = draw(st.lists(st.integers(0, 9), min_size=size, max_size=size).filter(any))
    return {"name": name, "probabilities": [str(Fraction(weight, sum(weights))) for weight in weights]}


@st.composite
def events(draw, declared, least=0):
    size = {variable["name"]: len(chances(variable)) for variable in declared}
    kind = draw(st.sampled_from(list(KINDS)))
    names = st.sampled_from(list(size))
    unique = kind in ("table", "automaton") or least > 0
    scope = draw(st.lists(names, min_size=min(least, len(size)), max_size=4, unique=unique))
    rows = st.tuples(*(st.integers(0, size[name] - 1) for name in scope)).map(list)
    if kind == "equal-sequences":
        return {"kind": kind, "left": scope, "right": [draw(names) for _ in scope]}
    event = {"kind": kind, "variables": scope}
    if kind == "forbidden":
        event["values"] = draw(rows)
    elif kind == "table":
        event["rows"] = draw(st.lists(rows, max_size=4))
    elif kind == "automaton":
        scope.sort(key=list(size).index)
        count = draw(st.integers(1, 3))
        state = st.integers(0, count - 1)
        event |= {"states": count, "start": draw(state), "accept": draw(st.lists(state, max_size=2))}
        event["transitions"] = [[[draw(state) for _ in range(size[n])] for _ in range(count)] for n in scope]
    elif kind == "sum":
        event["weights"] = [
            draw(numbers | st.lists(numbers, min_size=size[n], max_size=size[n])) for n in scope
        ]
        ends = sorted([draw(numbers), draw(numbers)], key=Fraction)
        event[draw(st.sampled_from(["inside", "outside"]))] = [
            draw(st.sampled_from([e, e, None])) for e in ends
        ]
    elif kind != "all-equal":
        raise NotImplementedError(f"no strategy draws the kind {kind!r}")
    return event


@st.composite
def documents(draw, most_events=5, least_scope=0, most_variables=5, most_auxiliary=0):
    declared = [
        draw(variables(f"v{i}")) for i in range(draw(st.integers(max(1, least_scope), most_variables)))
    ]
    some_events = events(declared, least_scope)
    auxiliary = draw(st.lists(events(declared), max_size=most_auxiliary))
    return {
        "format": "certlll-instance/1",
        "variables": declared,
        "events": draw(st.lists(some_events, min_size=1, max_size=most_events)),
        "auxiliary": [event | {"weight": draw(st.integers(0, 5))} for event in auxiliary],
    }


@st.composite
def clause_lists(draw, variables=12, least=2, most=5, most_clauses=9):
    scopes = st.lists(st.integers(1, variables), min_size=least, max_size=most, unique=True)
    drawn = draw(st.lists(scopes, min_size=1, max_size=most_clauses))
    return [[v * draw(st.sampled_from([1, -1])) for v in scope] for scope in drawn]


@st.composite
def graphs(draw, least=0, most=9):
    size = draw(st.integers(least, most))
    return nx.gnp_random_graph(
        size, draw(st.sampled_from([0.2, 0.35, 0.6, 1])), seed=draw(st.integers(0, 10**6))
    )


@st.composite
def weighted_graphs(draw, most=9):
    """A graph, its neighbor sets, and unequal probabilities on either side of Shearer's threshold."""
    graph = draw(graphs(1, most))
    scale = draw(st.sampled_from([12, 16, 25]))
    p = [Fraction(draw(st.integers(0, 12)), scale + 8 * graph.degree[v]) for v in graph]
    return graph, [frozenset(graph[v]) for v in graph], p


awkward_numbers = st.one_of(
    st.floats(-3, 3).map(repr),
    st.floats(0.1, 1).map(repr),
    st.sampled_from(["0.1", "0.2", "0.3", "0.30000000000000004", "1/3", "1e-30", "1e30", "1", "-1"]),
)


@st.composite
def real_sums(draw, numbers=awkward_numbers, most_events=1):
    """An instance of sums with any weights. Their ends often tie with a total, or miss it by a hair."""
    declared = [draw(variables(f"v{i}")) for i in range(draw(st.integers(2, 5)))]
    size = {variable["name"]: len(chances(variable)) for variable in declared}
    sums = []
    for _ in range(draw(st.integers(1, most_events))):
        scope = draw(st.lists(st.sampled_from(list(size)), min_size=2, max_size=6))
        scores = [draw(st.lists(numbers, min_size=size[name], max_size=size[name])) for name in scope]
        totals = [sum(Fraction(draw(st.sampled_from(row))) for row in scores) for _ in range(2)]
        ends = sorted(total + Fraction(draw(st.integers(-1, 1)), 10**40) for total in totals)
        side = draw(st.sampled_from(["inside", "outside"]))
        limits = [draw(st.sampled_from([str(end), str(end), None])) for end in ends]
        sums.append({"kind": "sum", "variables": scope, "weights": scores, side: limits})
    return {"format": "certlll-instance/1", "variables": declared, "events": sums}
