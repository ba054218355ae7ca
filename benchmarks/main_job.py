"""Solve and verify a million random 8-clauses with 10 occurrences per variable."""

import os
from collections.abc import Iterator

from harness import CERTLLL, Row, certlll, measure, million_clauses


def rows() -> Iterator[Row]:
    certlll("generate ksat --k 8 --occurrences 10 --clauses 100000 -o tenth.cnf")
    certlll("generate ksat --k 8 --occurrences 10 --clauses 100 -o small.cnf")
    cold = measure(CERTLLL, "solve", "tenth.cnf", env={"NUMBA_CACHE_DIR": os.path.abspath("cold-cache")})
    yield Row(
        "first `solve`, which compiles", cold, note="says so" if "compiling" in cold.output else "silent"
    )
    certlll("solve tenth.cnf")
    for command in ("solve {}.cnf -o {}.json", "verify {}.cnf {}.json --require criterion"):
        tenth = certlll(command.replace("{}", "tenth"), 3)
        whole = certlll(command.replace("{}", million_clauses().removesuffix(".cnf")), 3)
        note = f"{whole.seconds / tenth.seconds:.1f}× the time for a tenth"
        yield Row(f"`{command.split()[0]}`, a million 8-clauses", whole, note=note)
    certlll("solve small.cnf -o small.json")
    yield Row("`verify`, 100 clauses", certlll("verify small.cnf small.json", 10))
    yield Row("`--help`", certlll("--help", 10))
