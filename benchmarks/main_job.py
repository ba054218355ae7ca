"""Solve and verify a million random 8-clauses with 10 occurrences per variable."""

import os
from collections.abc import Iterator

from harness import CERTLLL, Row, certlll, measure, million_clauses

LONG_REPEATS = 3
SHORT_REPEATS = 10  # a command of a fraction of a second is noisier, and cheap to repeat


def rows() -> Iterator[Row]:
    certlll("generate ksat --k 8 --occurrences 10 --clauses 100000 -o tenth.cnf")
    yield first_solve_row()
    certlll("solve tenth.cnf")  # compile into the usual cache
    yield scaling_row("solve", "{name}.cnf -o {name}.json")
    yield scaling_row("verify", "{name}.cnf {name}.json --require criterion")
    yield from start_up_rows()


def first_solve_row() -> Row:
    usage = measure(CERTLLL, "solve", "tenth.cnf", env={"NUMBA_CACHE_DIR": os.path.abspath("cold-cache")})
    note = "says so" if "compiling" in usage.output else "silent"
    return Row("first `solve`, which compiles", usage, note=note)


def scaling_row(command: str, arguments: str) -> Row:
    """Time a command on the million clauses, and on a tenth as many. `{name}` stands for the formula's stem."""
    million = million_clauses().removesuffix(".cnf")
    tenth = certlll(f"{command} {arguments.format(name='tenth')}", repeat=LONG_REPEATS)
    whole = certlll(f"{command} {arguments.format(name=million)}", repeat=LONG_REPEATS)
    note = f"{whole.seconds / tenth.seconds:.1f}× the time for a tenth"
    return Row(f"`{command}`, a million 8-clauses", whole, note=note)


def start_up_rows() -> Iterator[Row]:
    certlll("generate ksat --k 8 --occurrences 10 --clauses 100 -o small.cnf")
    certlll("solve small.cnf -o small.json")
    yield Row("`verify`, 100 clauses", certlll("verify small.cnf small.json", repeat=SHORT_REPEATS))
    yield Row("`--help`", certlll("--help", repeat=SHORT_REPEATS))
