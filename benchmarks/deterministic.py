"""The methods `wdag` and `parallel`, on instances whose probabilities sum to more than 1."""

import json
import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import networkx as nx

import certlll as api
from harness import Row, certlll, measure, with_verification


def sparse(k: int, clauses: int) -> str:
    certlll(f"generate ksat --k {k} --occurrences 2 --clauses {clauses} -o sparse{k}-{clauses}.cnf")
    return f"sparse{k}-{clauses}.cnf"


def overlapping_sums() -> str:
    """1,000 sums of 16 biased bits, each sharing 4 with the next. Their probabilities add up to 4.2."""
    instance = api.Instance()
    bits = [instance.variable(f"x{i}", probabilities=["2/5", "3/5"]) for i in range(12_000)]
    for first in range(0, len(bits), 12):
        instance.avoid(api.Sum([bits[(first + k) % len(bits)] for k in range(16)], outside=(4, 14)))
    instance.save("sums.json")
    return "sums.json"


def forced(case: str, method: str, input: str, options: str = "") -> Row:
    usage = with_verification("solve", input, f"--method {method} {options}")
    result = json.loads(usage.output)
    found = api.info(input, colors=result["colors"])
    note = f"{result['guarantee']}; Σp = {float(found.p_min * found.events):.1f}; {result['wdags']:,} wdags"
    if result["stages"]:
        note += f"; {sum(stage['rounds'] for stage in result['stages'])} rounds"
    return Row(f"`{method}`, {case}", usage, note=note)


def rows() -> Iterator[Row]:
    certlll(f"solve {sparse(8, 400)} --method wdag")  # compile
    yield forced("8,000 10-clauses", "wdag", sparse(10, 8000))
    yield forced("2,000 8-clauses", "wdag", sparse(8, 2000))
    certlll("generate hypergraph --k 7 --degree 2 --vertices 14000 -o regular.hgr")
    yield forced("3-coloring 4,000 edges of size 7", "wdag", "regular.hgr", "--colors 3")
    yield forced("1,000 sums of 16 biased bits", "wdag", overlapping_sums())
    yield from parallel_rows()


def splitting() -> str:
    """Each vertex of a 14-regular graph must see both colors. Its event is a counter of its neighbors."""
    instance, graph = api.Instance(), nx.circulant_graph(9000, range(1, 8))
    for v in graph:
        instance.variable(f"v{v}")
    for v in graph:
        instance.avoid(api.Sum([f"v{u}" for u in graph[v]], outside=(1, 13)))
    instance.save("splitting.json")
    return "splitting.json"


def counters() -> str:
    instance, choose = api.Instance(), random.Random(0)
    bits = [instance.variable(f"x{i}") for i in range(1024)]
    for _ in range(16):
        subset = [bits[i] for i in sorted(choose.sample(range(1024), 32))]
        instance.avoid(api.Automaton(subset, 33, lambda state, _, value: min(state + value, 32)))
    instance.save("counters.json")
    return "counters.json"


def parallel_rows() -> Iterator[Row]:
    certlll(f"solve {sparse(8, 400)} --method parallel")  # compile
    yield forced("400 8-clauses", "parallel", sparse(8, 400))
    for clauses in (2000, 4000, 8000):
        yield forced(f"{clauses:,} 10-clauses", "parallel", sparse(10, clauses))
    yield forced("splitting 9,000 vertices of degree 14", "parallel", splitting())
    script = Path(__file__).with_name("parallel_stages.py")
    timed = [measure(sys.executable, script, sparse(10, 8000), threads) for threads in (1, 2)]
    one, two = (replace(usage, seconds=float(usage.output)) for usage in timed)
    yield Row(
        "automata, fooling and selection on two threads",
        two,
        ("one thread", one),
        f"{one.seconds / two.seconds:.2f}× as fast",
    )
    usage = with_verification("fool", counters(), "--error 0.01")
    result = json.loads(usage.output)
    yield Row(
        "`fool`, 16 counters of 32 bits", usage, note=f"{result['support']:,} rows, error {result['error']}"
    )
