"""Run the benchmarks named, or all of them, and print the table of docs/performance.md."""

import compileall
import contextlib
import importlib
import importlib.util
import os
import sys
import tempfile

from harness import CORPUS, Row, Usage, cadical, million_clauses

SUITES = [
    "main_job",
    "ordinary_models",
    "latin",
    "sums",
    "shearer",
    "deterministic",
    "applications",
    "families",
    "audits",
]


def compile_packages() -> None:
    """Write bytecode, as pip does. An editable install may lack it, and each command would compile its source."""
    for package in ("certlll", "certlll_checkers", "certlll_solvers", "certlll_proofs"):
        compileall.compile_dir(os.path.dirname(importlib.util.find_spec(package).origin), quiet=1)


def table_line(row: Row, yardstick: Usage) -> str:
    peer_name, peer = row.peer or ("yardstick", yardstick)
    cells = [
        row.case,
        f"{row.usage.seconds:.2f}",
        "" if row.usage.checking is None else f"{row.usage.checking:.2f}",
        f"{row.usage.megabytes:.0f}",
        f"{row.usage.seconds / peer.seconds:.2f}× {peer_name}",
        row.note,
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    compile_packages()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        if CORPUS:
            os.symlink(CORPUS, "corpus")
        yardstick = cadical(million_clauses(), repeat=3)
        print("| Case | Seconds | Of which `verify` | MB | Time beside a peer | Note |")
        print("|---|--:|--:|--:|---|---|")
        print(table_line(Row("yardstick: CaDiCaL, a million 8-clauses", yardstick), yardstick), flush=True)
        for suite in sys.argv[1:] or SUITES:
            for row in importlib.import_module(suite).rows():
                print(table_line(row, yardstick), flush=True)


if __name__ == "__main__":
    main()
