"""The methods `wdag` and `parallel`, on instances whose probabilities sum to more than 1."""

import json
from collections.abc import Iterator

import certlll as api
from harness import Row, certlll, with_verification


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
    return Row(f"`{method}`, {case}", usage, note=note)


def rows() -> Iterator[Row]:
    certlll(f"solve {sparse(8, 400)} --method wdag")  # compile
    yield forced("8,000 10-clauses", "wdag", sparse(10, 8000))
    yield forced("2,000 8-clauses", "wdag", sparse(8, 2000))
    certlll("generate hypergraph --k 7 --degree 2 --vertices 14000 -o regular.hgr")
    yield forced("3-coloring 4,000 edges of size 7", "wdag", "regular.hgr", "--colors 3")
    yield forced("1,000 sums of 16 biased bits", "wdag", overlapping_sums())
