"""Whatever is verified is true, and answers the user: any input, with any parameters, side files, pins and claims.

A case makes plausible claims by brute force for one reading of its input. The certificate and the user then
often give other parameters. Each verified statement is judged from its own data and the raw input alone.
"""

import json
import math
import random
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import family_oracles
import oracles
from certlll_checkers.claims import threshold
from certlll_checkers.claims.context import Context
from certlll_checkers.claims.established import GraphEvents
from certlll_checkers.errors import InputError
from certlll_checkers.instance import digest
from certlll_checkers.readers import formats
from certlll_checkers.readers.side_files import Listed
from certlll_checkers.readers.source import Source
from certlll_checkers.subject import Demands, fingerprint
from certlll_checkers.verdict import FORMAT, KINDS, verify

CASES = 6000
INPUTS = ["cnf", "wcnf", "json", "hgr", "col", "graph6", "claims", "array"]
ABOUT_SYSTEMS = ["criterion", "criterion-fails", "threshold"]
ABOUT_INSTANCES = ["solution", "execution", "infeasible", "wdags", "cost", "mis", "fooling"]
ABOUT_FILES = ["inequality", "least", "onward", "counterexample", "open"]
COLORINGS = ["proper-coloring", "star-coloring", "acyclic-edge-coloring"]
GRAPH_QUESTIONS = [
    (["p"], ABOUT_SYSTEMS),
    (["probabilities"], ABOUT_SYSTEMS),
    ([], ["threshold"]),
    (["t"], ["split", *ABOUT_SYSTEMS, *ABOUT_INSTANCES]),
    (["t"], ["split", "threshold"]),
    (["blocks"], ["transversal", "strong-coloring"]),
    (["blocks", "weights"], ["transversal", "strong-coloring"]),
    (["blocks", "weights"], ["transversal"]),
    (["colors"], ["nonrepetitive", "nonrepetitive-criterion"]),
    (["colors"], COLORINGS),
    *[(["colors"], [f"{kind}-criterion" for kind in COLORINGS])] * 2,
]
"""Parameters, with the kinds of claim that fit them."""
NEEDS = {"execution": ["solution"], "cost": ["solution"], "wdags": ["solution", "execution"]}
NEEDS["mis"] = [*NEEDS["wdags"], "wdags"]
PIN_OF = {"cost": "delta", "wdags": "delta", "fooling": "error", "transversal": "share"}
SIDE_FILES = ["probabilities", "blocks", "weights"]
HALF = Fraction(1, 2)
DELTAS = [HALF, Fraction(3), Fraction(40)]
SHARES = [HALF, Fraction(1), Fraction(2)]


# Inputs


@dataclass
class Case:
    format: str
    text: str = ""
    document: dict | None = None
    edges: list = field(default_factory=list)
    graphs: list = field(default_factory=list)
    truths: dict = field(default_factory=dict)
    """For a claim file: whether its conclusion is true at each allowed k."""
    shape: dict = field(default_factory=dict)
    """For a covering array: its sizes."""
    values: dict = field(default_factory=dict)
    """A value for each parameter and side file, whether the certificate names it or not."""


def document_of(sizes, events, auxiliary=()):
    variables = [{"name": str(i), "values": size} for i, size in enumerate(sizes)]
    return {
        "format": "certlll-instance/1",
        "variables": variables,
        "events": events,
        "auxiliary": list(auxiliary),
    }


def violation(clause):
    variables = [str(abs(literal) - 1) for literal in clause]
    return {"kind": "forbidden", "variables": variables, "values": [int(literal < 0) for literal in clause]}


def scopes(rng, size, least):
    possible = [scope for width in range(least, 4) for scope in combinations(range(size), width)]
    return rng.sample(possible, rng.randint(1, 4))


def draw_formula(rng, format):
    def clause(scope):
        return [rng.choice([1, -1]) * (variable + 1) for variable in scope]

    hard = list(map(clause, scopes(rng, 4, rng.randint(1, 2))))
    if rng.random() < 0.25:
        hard = [*hard[:2], [1], [-1]]
    if format == "cnf":
        lines = [f"p cnf 4 {len(hard)}", *(" ".join(map(str, [*one, 0])) for one in hard)]
        return Case(format, "\n".join(lines), document_of([2] * 4, list(map(violation, hard))))
    soft = [(rng.randint(1, 5), clause(scope)) for scope in scopes(rng, 4, 1)[:2]]
    weighted = [(9, one) for one in hard] + soft
    lines = [f"p wcnf 4 {len(weighted)} 9", *(" ".join(map(str, [w, *one, 0])) for w, one in weighted)]
    auxiliary = [violation(one) | {"weight": weight} for weight, one in soft]
    return Case(format, "\n".join(lines), document_of([2] * 4, list(map(violation, hard)), auxiliary))


def draw_json(rng):
    def event(scope):
        names = list(map(str, scope))
        if len(scope) > 1 and rng.random() < 0.3:
            return {"kind": "all-equal", "variables": names}
        return {"kind": "forbidden", "variables": names, "values": [rng.randint(0, 1) for _ in scope]}

    auxiliary = [event(scope) | {"weight": 2} for scope in scopes(rng, 3, 1)[: rng.randint(0, 1)]]
    document = document_of([2, 3, 2], list(map(event, scopes(rng, 3, 1))), auxiliary)
    document["variables"][0] = {"name": "0", "probabilities": ["1/5", "4/5"]}
    return Case("json", json.dumps(document), document)


def draw_graphs(rng, format):
    graphs = [nx.gnp_random_graph(4, rng.choice([0.2, 0.5, 1]), rng.randrange(10**6)) for _ in range(2)]
    if format == "graph6":
        return Case(
            format, b"".join(nx.to_graph6_bytes(g, header=False) for g in graphs).decode(), graphs=graphs
        )
    lines = [f"p edge 4 {len(graphs[0].edges)}", *(f"e {u + 1} {v + 1}" for u, v in graphs[0].edges)]
    return Case(format, "\n".join(lines), graphs=graphs[:1])


def draw_case(rng):
    format = rng.choice([*INPUTS, "col", "graph6"])
    if format in ("cnf", "wcnf"):
        case = draw_formula(rng, format)
    elif format == "json":
        case = draw_json(rng)
    elif format == "hgr":
        edges = scopes(rng, 4, 2)
        lines = [f"{len(edges)} 4", *(" ".join(str(v + 1) for v in edge) for edge in edges)]
        case = Case(format, "\n".join(lines), edges=edges)
    elif format == "array":
        shape = {"strength": rng.randint(1, 2), "columns": 3, "symbols": 2, "rows": rng.choice([1, 3, 8, 12])}
        case = Case(format, json.dumps({"format": "certlll-covering-array/1"} | shape), shape=shape)
    elif format == "claims":
        bound = rng.randint(-3, 9)
        text = f"[[claim]]\nname = 'c'\nintegers = 'k'\nleast = 'k'\nassume = '0 <= k <= 6'\nprove = '2*k >= {bound}'"
        case = Case(format, text, truths={k: 2 * k >= bound for k in range(7)})
    else:
        case = draw_graphs(rng, format)
    return replace(case, values=draw_values(rng, case))


def draw_values(rng, case):
    order = rng.sample(range(4), 4)
    cut = rng.randint(1, 3)
    return {
        "colors": rng.choice([1, 2, 3] if case.edges else [2, 3, 60]),
        "t": rng.choice([0, 1, 2, 2, 3]),
        "index": rng.randint(0, 1),
        "p": Fraction(rng.choice([1, 3, 5, 12]), 20),
        "probabilities": [Fraction(rng.randint(0, 9), 16) for _ in range(4)],
        "blocks": [order[:cut], order[cut:]],
        "weights": [Fraction(rng.randint(-3, 5)) for _ in range(4)],
    }


# What a choice of parameters makes of an input


@dataclass
class System:
    neighbors: list
    p: list

    def at(self, scale, eps, rounding):
        """(scale * p)^(1 - eps), for eps 0 or 1/2. A root is rounded to twelve places."""
        if eps == 0:
            return [scale * p for p in self.p]
        assert eps == HALF
        roots = [math.isqrt(math.floor(scale * p * 10**24)) for p in self.p]
        return [Fraction(root + (rounding == "up"), 10**12) for root in roots]

    def holds(self, scale=1, eps=0, rounding="down"):
        return oracles.shearer_holds(self.neighbors, self.at(scale, eps, rounding))

    def fails(self, scale=1, eps=0):
        return not self.holds(scale, eps, "up")


def graph_at(case, index):
    assert (index is None) == (case.format == "col")
    return case.graphs[index or 0]


def document_at(case, index=None, colors=None, t=None):
    """The distinct and possible bad events, in order."""
    if case.graphs:
        assert colors is None and t is not None
        graph = graph_at(case, index)
        around = [list(map(str, sorted(graph[v]))) for v in graph if graph.degree[v] > t]
        sums = [{"kind": "sum", "variables": row, "weights": [1] * len(row)} for row in around]
        events = [event | {"outside": [len(event["variables"]) - t, t]} for event in sums]
        document = document_of([2] * 4, events)
    elif case.edges:
        assert (index, t) == (None, None)
        events = [{"kind": "all-equal", "variables": list(map(str, edge))} for edge in case.edges]
        document = document_of([colors] * 4, events)
    else:
        assert (index, colors, t) == (None, None, None)
        document = case.document
    events = document["events"]
    return document | {"events": [event for k, event in enumerate(events) if event not in events[:k]]}


def system_of(document, lopsided):
    events = document["events"]
    p = [oracles.probability(document, event) for event in events]
    if not lopsided or any(event["kind"] != "forbidden" for event in events):
        return System(oracles.neighbors_of([event["variables"] for event in events]), p)
    wanted = [dict(zip(event["variables"], event["values"], strict=True)) for event in events]
    neighbors = [
        frozenset(k for k, other in enumerate(wanted) if any(other.get(v, x) != x for v, x in own.items()))
        for own in wanted
    ]
    return System(neighbors, p)


def dependency_graph(graph, p):
    return System([frozenset(graph[v]) for v in graph], p if isinstance(p, list) else [p] * len(graph))


def named(row):
    return {str(variable): value for variable, value in enumerate(row)}


def cost_of(document, row):
    return sum(event["weight"] for event in document["auxiliary"] if oracles.occurs(event, named(row)))


def first_row_cost(document):
    """The expected cost of a random configuration. At tau = 1 it is all that the wdags support."""
    return sum(event["weight"] * oracles.probability(document, event) for event in document["auxiliary"])


def error_of(document, rows):
    errors = [
        abs(
            Fraction(sum(oracles.occurs(e, named(row)) for row in rows), len(rows))
            - oracles.probability(document, e)
        )
        for e in document["events"] + document["auxiliary"]
    ]
    return max(errors, default=0)


def average_weight(values):
    return sum(sum(values["weights"][v] for v in block) / len(block) for block in values["blocks"])


# Plausible claims


def holding_side(system, scale, eps):
    levels = dict(zip(system.p, system.at(scale, eps, "up"), strict=True))
    q = [levels[p] for p in sorted(levels)] if eps else []
    return {"criterion": "shearer", "q": q, "witness": {"order": list(range(len(system.p)))}}


def failing_side(system, scale, eps):
    q = system.at(scale, eps, "down")
    z = oracles.independence_polynomial(system.neighbors, q)
    subsets = [chosen for size in range(len(q) + 1) for chosen in combinations(range(len(q)), size)]
    levels = dict(zip(system.p, q, strict=True))
    events = next((chosen for chosen in subsets if z(frozenset(chosen)) <= 0), subsets[-1])
    return {"q": [levels[p] for p in sorted(levels)] if eps else [], "events": events}


def mu_bounds(system, eps):
    """The largest μ(B), their sum, and the sum of w_q(C_B)."""
    mu = oracles.exact_mu(system.neighbors, system.p)
    z = oracles.independence_polynomial(system.neighbors, system.at(1, eps, "down"))
    whole = frozenset(range(len(mu)))
    work = sum(z(whole - {v} - system.neighbors[v]) / z(whole) for v in whole)
    return {"mu": max(mu, default=0), "resamplings": sum(mu), "work": work}


def system_claim(rng, kind, system, lopsided):
    eps = rng.choice([0, 0, HALF])
    claim = {"eps": eps, "lopsided": lopsided}
    if kind == "criterion-fails":
        return claim | failing_side(system, 1, eps)
    if kind == "threshold":
        scales = [Fraction(2) ** power for power in range(-9, 6)]
        last = sum(system.holds(scale, eps) for scale in scales) - 1 + rng.choice([0, 0, 0, 0, -1, 1])
        low = Fraction(2) ** (last - 9)
        lower = {"scale": low} | holding_side(system, low, eps)
        return claim | {"lower": lower, "upper": {"scale": 2 * low} | failing_side(system, 2 * low, eps)}
    bounds = (
        mu_bounds(system, eps) if system.holds(1, eps) else dict.fromkeys(["mu", "resamplings", "work"], 99)
    )
    bounds = {key: value * Fraction(rng.choice([99, *[101] * 9, 400]), 100) for key, value in bounds.items()}
    claim |= holding_side(system, 1, eps) | {"bounds": bounds}
    if rng.random() < 0.2:
        loose = {key: 4 * value for key, value in bounds.items()}
        claim |= {"criterion": rng.choice(["symmetric", "neighborhood"]), "witness": {}, "bounds": loose}
    return claim


def instance_claims(rng, document):
    rows = [list(values.values()) for values, _ in oracles.configurations(document)]
    good = [row for row in rows if oracles.good(document, named(row))]
    row = rng.choice(good if good and rng.random() < 0.9 else rows)
    table = {"first_row": row, "later": []}
    cost = cost_of(document, row)
    sample = rng.choices(rows, k=3)
    delta = rng.choice(DELTAS)
    chances = sum(oracles.probability(document, event) for event in document["events"])
    forced = {"tau": 1, "low_weight": chances, "expectation": "0.999", "table": table, "log": []}
    return {
        "solution": {"assignment": row},
        "execution": {"table": table, "log": []},
        "infeasible": {"events": list(range(len(document["events"])))},
        "wdags": forced | ({"delta": delta} if document["auxiliary"] else {}),
        "cost": {"cost": cost, "bound": cost, "delta": delta, "tau": 1},
        "mis": {"wdags": []},
        "fooling": {
            "rows": sample,
            "error": error_of(document, sample) + Fraction(rng.choice([-1, 0, 0, 9]), 50),
        },
    }


def graph_claims(rng, values, with_weights):
    strong = [0] * 4
    for block in values["blocks"]:
        for vertex, color in zip(block, rng.sample(range(len(block)), len(block)), strict=True):
            strong[vertex] = color
    share = {"share": rng.choice(SHARES)} if with_weights and rng.random() < 0.7 else {}
    heavy = [max(rng.choices(block, k=2), key=values["weights"].__getitem__) for block in values["blocks"]]
    return {
        "transversal": {"vertices": heavy} | share,
        "strong-coloring": {"coloring": strong},
        "split": {"coloring": [rng.randint(0, 1) for _ in range(4)]},
        "nonrepetitive": {"coloring": [rng.randrange(values["colors"]) for _ in range(4)]},
        "nonrepetitive-criterion": {"lambda": rng.choice([HALF, 1])},
    }


def family_claims(rng, case):
    array = [rng.choices(range(2), k=3) for _ in range(case.shape.get("rows", 4))]
    claims = {"covering-array": {"array": array}, "covering-array-criterion": {}}
    graph = case.graphs[case.values["index"] % len(case.graphs)] if case.graphs else nx.path_graph(4)
    for kind in COLORINGS:
        variables = family_oracles.variables_of(kind, graph)
        claims[kind] = {"coloring": rng.choices(range(case.values["colors"]), k=len(variables))}
        claims[f"{kind}-criterion"] = {"beta": rng.choice([HALF, 1, 3, 20, 40, 58])}
    return claims


def file_claims(rng, truths):
    start = min((k for k, true in truths.items() if true), default=6) + rng.choice([0, 0, 0, 1, -1])
    proof = {"witness": {"k": 6}, "weights": {}, "proof": [{"rule": "conditions"}, {"rule": "interval"}]}
    entries = {
        "inequality": proof,
        "least": proof | {"value": start, "point": {"k": start - 1}},
        "onward": proof | {"value": start},
        "counterexample": {"point": {"k": rng.randint(-1, 4)}},
        "open": {},
    }
    return {kind: entry | {"name": "c"} for kind, entry in entries.items()}


def draw_claims(rng, case, names, kinds):
    """Claims of these kinds, made for the input with the parameters `names`."""
    values = case.values
    index = values["index"] if case.format == "graph6" else None
    if case.graphs:
        document = document_at(case, index, t=values["t"])
    else:
        document = (
            document_at(case, colors=values["colors"] if case.edges else None)
            if not (case.truths or case.shape)
            else None
        )
    document = document or document_of([2], [])
    pool = (
        graph_claims(rng, values, "weights" in names)
        | file_claims(rng, case.truths)
        | family_claims(rng, case)
    )
    if set(kinds) & set(ABOUT_INSTANCES):
        pool |= instance_claims(rng, document)
    for kind in filter(ABOUT_SYSTEMS.__contains__, kinds):
        lopsided = rng.random() < (0.05 if case.graphs or case.edges else 0.4)
        if case.graphs and "t" not in names:
            p = values["probabilities" if "probabilities" in names else "p"]
            unit = kind == "threshold" and "probabilities" not in names
            system = dependency_graph(graph_at(case, index), Fraction(1) if unit else p)
        else:
            system = system_of(document, lopsided)
        pool[kind] = system_claim(rng, kind, system, lopsided)
    return [{"kind": kind} | pool[kind] for kind in kinds]


def draw_question(rng, case):
    """The names of a certificate's parameters, and the kinds of its claims. Mostly they fit the input."""
    if case.graphs:
        names, fitting = rng.choice(GRAPH_QUESTIONS)
    elif case.shape:
        names, fitting = [], ["covering-array", "covering-array-criterion"]
    elif case.truths:
        names, fitting = [], ABOUT_FILES
    else:
        names, fitting = ["colors"] if case.edges else [], ABOUT_SYSTEMS * 2 + ABOUT_INSTANCES
    names = [*names, "index"] if case.format == "graph6" else list(names)
    kinds = [rng.choice(fitting)]
    if not case.truths and rng.random() < 0.2:
        kinds.append(rng.choice(fitting))
    if case.graphs and rng.random() < 0.2:
        more_names, more_kinds = rng.choice(GRAPH_QUESTIONS)
        names += more_names
        kinds.append(rng.choice(more_kinds))
    if rng.random() < 0.04:
        kinds[-1] = rng.choice(KINDS)
    kinds += [needed for kind in kinds for needed in NEEDS.get(kind, [])]
    return list(dict.fromkeys(names)), list(dict.fromkeys(kinds))


def draw_demands(rng, case, stated, claims):
    """What the user gives: mostly what the certificate has, and now and then something else."""
    demands = {"strict": rng.random() < 0.25}
    other = draw_values(rng, case)
    for name in case.values:
        chance = 0.97 if name in SIDE_FILES else 0.65
        if rng.random() < (chance if name in stated else 0.005):
            demands[name] = other[name] if rng.random() < 0.05 else case.values[name]
    kinds = [claim["kind"] for claim in claims]
    apt = {PIN_OF.get(kind) for kind in kinds} | (
        {"eps", "lopsided"} if set(kinds) & set(ABOUT_SYSTEMS) else set()
    )
    options = {"eps": [Fraction(0), HALF], "lopsided": [False, True], "delta": DELTAS, "share": [0, *SHARES]}
    for name, values in (options | {"error": [Fraction(1, 4), HALF]}).items():
        if rng.random() < (0.55 if name in apt else 0.01):
            demands[name] = values[rng.randrange(len(values))]
    if "share" in demands:
        demands["share"] = Fraction(demands["share"])
    return demands


def run(case, stated, claims, demands):
    parsed = formats.read(Source.decode("input", case.text.encode()), "json" if case.shape else case.format)
    content = parsed.decode(case.values["index"]) if case.format == "graph6" else parsed
    parameters = {name: digest(value) if name in SIDE_FILES else value for name, value in stated.items()}
    certificate = {
        "format": FORMAT,
        "instance": fingerprint(content),
        "parameters": parameters,
        "claims": claims,
    }
    labels = content.names if case.graphs else list("0123")
    files = {}
    for name in set(SIDE_FILES).intersection(demands):
        if name == "blocks":
            files[name] = Listed(name, [[labels[vertex] for vertex in block] for block in demands[name]])
        else:
            files[name] = Listed(
                name, [[label, str(x)] for label, x in zip(labels, demands[name], strict=True)]
            )
    verdict = verify(
        parsed, "cert", json.dumps(certificate, default=str).encode(), Demands(**demands | files)
    )
    assert verdict.parameters == (parameters if verdict else {})
    return verdict


# Judging a verified statement


class Judge:
    """Checks the data of one statement by brute force. It notes the parameters and the pins that this took."""

    def __init__(self, case, claims, demands, claim):
        self.case = case
        self.claims = {entry["kind"]: entry for entry in claims}
        self.entry = self.claims[claim.kind]
        self.demands = demands
        self.data = claim._established
        self.sentence = claim.statement
        self.used = {name: value for name, value in vars(self.data.setting).items() if value is not None}
        self.answered = set()
        getattr(self, "audited" if claim.kind in ABOUT_FILES else claim.kind.replace("-", "_"))()

    def document(self):
        return document_at(self.case, **vars(self.data.setting))

    def graph(self):
        return graph_at(self.case, self.data.setting.index)

    def side_file(self, name):
        self.used[name] = self.demands[name]
        return self.demands[name]

    def pinned(self, name, own, weakens):
        """The claim's own value, and the user's if there is one. The statement must be true for both."""
        self.answered.add(name)
        assert name in self.demands or not (self.demands["strict"] and weakens)
        return {own, self.demands.get(name, own)}

    def systems(self):
        events = self.data.events
        if isinstance(events, GraphEvents):
            assert (events.count, events.edges) == (len(self.graph()), len(self.graph().edges))
            assert self.data.setting.t is None
            self.answered.add("lopsided")
            if events.probabilities == "given":
                return [dependency_graph(self.graph(), self.side_file("probabilities"))]
            if events.probabilities == "unit":
                return [dependency_graph(self.graph(), Fraction(1))]
            self.used["p"] = events.probabilities
            return [dependency_graph(self.graph(), events.probabilities)]
        assert events.count == len(self.document()["events"])
        assert ("lopsided" in self.sentence) == events.lopsided
        return [
            system_of(self.document(), lopsided)
            for lopsided in self.pinned("lopsided", events.lopsided, False)
        ]

    def criterion(self):
        for system in self.systems():
            for eps in self.pinned("eps", self.data.eps, False):
                assert system.holds(1, eps)
                assert all(true <= getattr(self.data, key) for key, true in mu_bounds(system, eps).items())

    def criterion_fails(self):
        slacks = self.pinned("eps", self.data.eps, self.data.eps != 0)
        assert all(system.fails(1, eps) for system in self.systems() for eps in slacks)

    def threshold(self):
        data = self.data
        for eps in self.pinned("eps", data.eps, data.eps != 0):
            assert all(
                system.holds(data.low, eps) and system.fails(data.high, eps) for system in self.systems()
            )
        if data.p is not None:
            self.used["p"] = data.p
        pattern = r"(holds|fails) for (?:the uniform probability|p =) ([\d./e-]*\d)"
        for outcome, p in re.findall(pattern, self.sentence):
            uniform = dependency_graph(self.graph(), Fraction(p))
            assert uniform.holds(1, data.eps) if outcome == "holds" else uniform.fails(1, data.eps)

    def solution(self):
        document = self.document()
        row = self.entry["assignment"]
        assert named(row) in [values for values, _ in oracles.configurations(document)]
        assert oracles.good(document, named(row))
        assert (self.data.variables, self.data.events) == (len(row), len(document["events"]))
        assert self.data.cost == (cost_of(document, row) if document["auxiliary"] else None)

    def execution(self):
        assert self.data.resamplings == 0 and oracles.good(
            self.document(), named(self.entry["table"]["first_row"])
        )

    def infeasible(self):
        assert not oracles.solvable(self.document())

    def delta_good(self, cost):
        for delta in self.pinned("delta", self.data.delta, True):
            assert cost <= (1 + delta) * first_row_cost(self.document())

    def cost(self):
        assert (
            self.data.cost
            == cost_of(self.document(), self.claims["solution"]["assignment"])
            <= self.data.bound
        )
        self.delta_good(self.data.bound)

    def wdags(self):
        document = self.document()
        row = self.entry["table"]["first_row"]
        assert oracles.good(document, named(row)) and self.data.compatible == 0
        assert self.data.low_weight <= self.data.expectation < 1
        assert (self.data.delta is not None) == bool(document["auxiliary"])
        if document["auxiliary"]:
            assert cost_of(document, row) < self.data.cost_bound
            self.delta_good(self.data.cost_bound)

    def mis(self):
        assert (self.data.candidates, self.data.chosen) == (0, 0)
        assert oracles.good(self.document(), named(self.claims["wdags"]["table"]["first_row"]))

    def fooling(self):
        assert self.data.rows == len(self.entry["rows"])
        assert error_of(self.document(), self.entry["rows"]) <= min(
            self.pinned("error", self.data.error, True)
        )

    def transversal(self):
        chosen = self.entry["vertices"]
        blocks = self.side_file("blocks")
        assert self.data.blocks == len(blocks) and all(len(set(block) & set(chosen)) == 1 for block in blocks)
        assert not self.graph().subgraph(chosen).edges
        if hasattr(self.data, "weight"):
            assert self.data.weight == sum(self.side_file("weights")[vertex] for vertex in chosen)
            for share in self.pinned("share", getattr(self.data, "share", None), True) - {None}:
                assert self.data.weight >= share * average_weight(self.demands)

    def strong_coloring(self):
        color = self.entry["coloring"]
        pairs = [pair for block in self.side_file("blocks") for pair in combinations(block, 2)]
        assert all(color[u] != color[v] for u, v in [*self.graph().edges, *pairs])
        assert len(set(color)) == self.data.colors

    def split(self):
        self.used["t"] = self.data.t
        graph = self.graph()
        counts = Counter((v, self.entry["coloring"][u]) for v in graph for u in graph[v])
        assert max(counts.values(), default=0) <= self.data.t

    def nonrepetitive(self):
        self.used["colors"] = self.data.colors
        assert max(self.entry["coloring"]) < self.data.colors
        assert not oracles.is_repetitive(self.graph(), self.entry["coloring"])

    def nonrepetitive_criterion(self):
        self.used["colors"] = self.data.colors
        graph = self.graph()
        assert self.data.degree == max(degree for _, degree in graph.degree)
        assert self.data.colors >= len(graph) or not graph.edges

    def proper_coloring(self):
        self.used["colors"] = self.data.colors
        color = self.entry["coloring"]
        assert max(color, default=0) < self.data.colors
        assert family_oracles.avoids(family_oracles.bad_events(self.entry["kind"], self.graph()), color)

    def proper_coloring_criterion(self):
        self.used["colors"] = self.data.colors
        kind = self.entry["kind"].removesuffix("-criterion")
        count = family_oracles.count_colorings(kind, self.graph(), self.data.colors)
        assert count >= self.data.beta**self.data.variables

    star_coloring = acyclic_edge_coloring = proper_coloring
    star_coloring_criterion = acyclic_edge_coloring_criterion = proper_coloring_criterion

    def covering_array(self):
        assert vars(self.data.shape) == self.case.shape
        assert family_oracles.covers(self.entry["array"], self.data.shape.strength, 2)

    def covering_array_criterion(self):
        """On three binary columns, 2^t rows are needed, and suffice."""
        assert vars(self.data.shape) == self.case.shape
        assert self.data.shape.rows >= 2**self.data.shape.strength

    def audited(self):
        data = self.data
        truths = self.case.truths
        assert data.proved == ("proof" in self.entry) and not data.trusts_z3 and not data.assumes_bounds
        if data.proved:
            assert all(true for k, true in truths.items() if data.start is None or k >= data.start)
        if data.counterexample is not None:
            assert not truths[data.counterexample["k"]]


def judge_case(seed):
    """Draw and judge one case. Returns labels for what was verified in it."""
    rng = random.Random(seed)
    case = draw_case(rng)
    names, kinds = draw_question(rng, case)
    claims = draw_claims(rng, case, names, kinds)
    if rng.random() < 0.15:
        names = sorted(set(names) ^ {rng.choice(list(case.values))})
    if rng.random() < 0.1:
        case.values |= {name: value for name, value in draw_values(rng, case).items() if rng.random() < 0.5}
    stated = {name: case.values[name] for name in names}
    demands = draw_demands(rng, case, stated, claims)
    try:
        verdict = run(case, stated, claims, demands)
    except InputError:
        return []
    if not verdict:
        return []
    judges = [Judge(case, claims, demands, claim) for claim in verdict.claims]
    assert {name: value for judge in judges for name, value in judge.used.items()} == stated
    for name in {"colors", "t", "p", "index"}.intersection(stated):
        assert name in demands or not demands["strict"]
    for name in {"colors", "t", "p"}.intersection(demands):
        assert all(judge.used.get(name) == demands[name] for judge in judges)
    assert demands.get("index", stated.get("index", 0)) == stated.get("index", 0)
    pins = set(demands) - set(case.values) - {"strict"}
    assert pins <= {name for judge in judges for name in judge.answered}
    labels = [*kinds, f"input {case.format}", *(f"parameter {name}" for name in stated)]
    return [*labels, *(f"pin {name}" for name in pins), f"strict {demands['strict']}"]


def test_every_verified_statement_is_true_and_answers_the_user():
    verified = Counter(label for seed in range(CASES) for label in judge_case(seed))
    expected = [
        *(kind for kind in KINDS if kind != "open"),  # alone, it is never verified
        *(f"input {format}" for format in INPUTS),
        *(f"parameter {name}" for name in ["colors", "t", "p", "index", *SIDE_FILES]),
        *(f"pin {name}" for name in ["eps", "delta", "error", "share", "lopsided"]),
        "strict True",
    ]
    assert {label: verified[label] for label in expected if verified[label] < 10} == {}


def misworded(patch):
    """Say "uniform probability" whenever the input is a graph, whatever was checked."""
    words = threshold.Threshold.words

    def by_input(self):
        factor = "when every probability is multiplied by"
        return words(self).replace(factor, "for the uniform probability") if self.setting.t else words(self)

    patch.setattr(threshold.Threshold, "words", by_input)


def misdescribed(patch):
    """Check the events of splitting a graph, and describe the graph itself."""
    system = Context.system

    def by_input(self, fields, *, unit=False):
        checked, events = system(self, fields, unit=unit)
        if unit and self.subject.t is not None:
            events = GraphEvents(len(self.graph), self.graph.edge_count, "unit")
        return checked, events

    patch.setattr(Context, "system", by_input)


@pytest.mark.parametrize("fault", [misworded, misdescribed])
def test_a_factor_that_passes_for_a_uniform_probability_is_caught(monkeypatch, fault):
    fault(monkeypatch)
    with pytest.raises(AssertionError):
        for seed in range(CASES):
            judge_case(seed)
