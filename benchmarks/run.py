"""Run the benchmarks named, or all of them, and print the table of docs/performance.md."""

import compileall
import contextlib
import importlib
import importlib.util
import os
import sys
import tempfile

from harness import CORPUS, Row, cadical, million_clauses

SUITES = ["main_job", "shearer", "deterministic", "applications", "audits"]


def compile_packages() -> None:
    """As pip does. An editable install may lack bytecode, and every command would then compile its source."""
    for package in ("certlll", "certlll_checkers", "certlll_solvers", "certlll_proofs"):
        compileall.compile_dir(os.path.dirname(importlib.util.find_spec(package).origin), quiet=1)


def main() -> None:
    compile_packages()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        if CORPUS:
            os.symlink(CORPUS, "corpus")
        yardstick = cadical(million_clauses(), 3)
        print(
            "| Case | Seconds | Of which `verify` | MB | Time beside a peer | Note |\n|---|--:|--:|--:|---|---|"
        )

        def show(row: Row) -> None:
            name, peer = row.peer or ("yardstick", yardstick)
            checking = "" if row.usage.checking is None else f"{row.usage.checking:.2f}"
            figures = f"{row.usage.seconds:.2f} | {checking} | {row.usage.megabytes:.0f}"
            print(
                f"| {row.case} | {figures} | {row.usage.seconds / peer.seconds:.2f}× {name} | {row.note} |",
                flush=True,
            )

        show(Row("yardstick: CaDiCaL, a million 8-clauses", yardstick))
        for suite in sys.argv[1:] or SUITES:
            for row in importlib.import_module(suite).rows():
                show(row)


if __name__ == "__main__":
    main()
