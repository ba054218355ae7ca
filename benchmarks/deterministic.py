"""The methods `wdag` and `parallel`, on instances whose probabilities sum to more than 1."""

import json
import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import networkx as nx

import certlll as api
from harness import Row, Usage, certlll, measure, million_clauses, with_verification

UNDECIDED = 3


def rows() -> Iterator[Row]:
    yield from wdag_rows()
    yield from parallel_rows()
    yield from giving_up_rows()
    yield two_threads_row()
    yield fooling_row()


def wdag_rows() -> Iterator[Row]:
    certlll(f"solve {sparse_formula(8, 400)} --method wdag")  # compile
    yield solving_row("8,000 10-clauses", "wdag", sparse_formula(10, 8000))
    yield solving_row("2,000 8-clauses", "wdag", sparse_formula(8, 2000))
    certlll("generate hypergraph --k 7 --degree 2 --vertices 14000 -o regular.hgr")
    yield solving_row("3-coloring 4,000 edges of size 7", "wdag", "regular.hgr", "--colors 3")
    yield solving_row("1,000 sums of 16 biased bits", "wdag", overlapping_sums())


def parallel_rows() -> Iterator[Row]:
    certlll(f"solve {sparse_formula(8, 400)} --method parallel")  # compile
    yield solving_row("400 8-clauses", "parallel", sparse_formula(8, 400))
    for clauses in (2000, 4000, 8000):
        yield solving_row(f"{clauses:,} 10-clauses", "parallel", sparse_formula(10, clauses))
    yield solving_row("splitting 9,000 vertices of degree 14", "parallel", splitting())


def giving_up_rows() -> Iterator[Row]:
    certlll("generate ksat --k 8 --occurrences 3 --clauses 2000 -o denser.cnf")
    for method, case, input in (
        ("parallel", "2,000 8-clauses", sparse_formula(8, 2000)),
        ("wdag", "2,000 8-clauses with 3 occurrences", "denser.cnf"),
        ("wdag", "a million 8-clauses", million_clauses()),
    ):
        usage = certlll(f"solve {input} --method {method}", repeat=2, codes=(UNDECIDED,))
        yield Row(f"`{method}` gives up, {case}", usage)


def solving_row(case: str, method: str, input: str, options: str = "") -> Row:
    """Solve and verify an input whose bad events all have the same probability."""
    usage = with_verification("solve", input, f"--method {method} {options}")
    result = json.loads(usage.output)
    info = api.info(input, colors=result["colors"])
    total_probability = float(info.p_min * info.events)
    note = f"{result['guarantee']}; Σp = {total_probability:.1f}; {result['wdags']:,} wdags"
    if result["stages"]:
        note += f"; {sum(stage['rounds'] for stage in result['stages'])} rounds"
    return Row(f"`{method}`, {case}", usage, note=note)


def two_threads_row() -> Row:
    formula = sparse_formula(10, 8000)
    one = parallel_stages(formula, threads=1)
    two = parallel_stages(formula, threads=2)
    note = f"{one.seconds / two.seconds:.2f}× as fast"
    return Row("automata, fooling and selection on two threads", two, peer=("one thread", one), note=note)


def parallel_stages(formula: str, *, threads: int) -> Usage:
    """The memory of the whole process, with the time of the parallel stages alone."""
    usage = measure(sys.executable, Path(__file__).with_name("parallel_stages.py"), formula, threads)
    return replace(usage, seconds=float(usage.output))


def fooling_row() -> Row:
    usage = with_verification("fool", counters(), "--error 0.01")
    result = json.loads(usage.output)
    note = f"{result['support']:,} rows, error {result['error']}"
    return Row("`fool`, 16 counters of 32 bits", usage, note=note)


def sparse_formula(k: int, clauses: int) -> str:
    """Write a random k-CNF with two occurrences per variable."""
    path = f"sparse{k}-{clauses}.cnf"
    certlll(f"generate ksat --k {k} --occurrences 2 --clauses {clauses} -o {path}")
    return path


def overlapping_sums() -> str:
    """Write 1,000 sums of 16 biased bits, each sharing 4 with the next. Their probabilities add up to 4.2."""
    instance = api.Instance()
    bits = [instance.variable(f"x{i}", probabilities=["2/5", "3/5"]) for i in range(12_000)]
    for first in range(0, len(bits), 12):
        window = [bits[(first + offset) % len(bits)] for offset in range(16)]
        instance.avoid(api.Sum(window, outside=(4, 14)))
    instance.save("sums.json")
    return "sums.json"


def splitting() -> str:
    """Write an instance in which each vertex of a 14-regular graph must see both colors."""
    graph = nx.circulant_graph(9000, range(1, 8))
    instance = api.Instance()
    for vertex in graph:
        instance.variable(f"v{vertex}")
    for vertex in graph:
        instance.avoid(api.Sum([f"v{neighbor}" for neighbor in graph[vertex]], outside=(1, 13)))
    instance.save("splitting.json")
    return "splitting.json"


def counters() -> str:
    """Write 16 automata, each of which counts the ones among 32 of 1,024 bits."""
    generator = random.Random(0)
    instance = api.Instance()
    bits = [instance.variable(f"x{i}") for i in range(1024)]
    for _ in range(16):
        subset = [bits[i] for i in sorted(generator.sample(range(1024), 32))]
        instance.avoid(api.Automaton(subset, 33, lambda state, _, value: min(state + value, 32)))
    instance.save("counters.json")
    return "counters.json"
