"""Exports, and the time that Coq takes for them. Each stands beside `verify`, by processor time."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import CORPUS, Row, certlll, measure
from shearer import grid

_NO_AXIOMS = "Closed under the global context"


def rows() -> Iterator[Row]:
    if not shutil.which("coqc"):
        sys.exit("These benchmarks need Coq. On Debian: apt-get install coq")
    for clauses in (100, 2_500, 10_000):
        certlll(f"generate ksat --k 8 --occurrences 12 --clauses {clauses} -o formula.cnf")
        yield coq_row(f"{clauses:,} 8-clauses, 12 occurrences", "formula.cnf")
    for side in (15, 30):
        yield coq_row(f"{side}×{side} grid, p = 0.117", grid(side), "--p 0.117")
    if CORPUS:
        yield coq_row("scp41.hgr, 2 colors", "corpus/hypergraphs/scp41.hgr")
        yield coq_row("ibm01.hgr, 31 colors", "corpus/hypergraphs/ibm01.hgr", "--colors 31")


def coq_row(case: str, input: str, options: str = "") -> Row:
    certlll(f"analyze {input} {options} -o certificate.json")
    check = certlll(f"verify {input} certificate.json")
    export = certlll(f"export {input} certificate.json -o proof.v")
    coq = measure("coqc", "proof.v")
    if _NO_AXIOMS not in coq.output:
        sys.exit(f"{case}: {coq.output}")
    note = (
        f"processor time: {coq.cpu_seconds:.1f} s, {export.cpu_seconds:.1f} s to export, "
        f"{check.cpu_seconds:.1f} s to verify; {Path('proof.v').stat().st_size / 1000:,.0f} kB"
    )
    return Row(f"`coqc`, {case}", coq, peer=("`verify`", check), note=note)
