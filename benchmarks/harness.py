"""Timing whole processes, and the rows of the table."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

CERTLLL = str(Path(sys.executable).with_name("certlll"))
CORPUS = Path(os.environ["CERTLLL_CORPUS"]).resolve() if os.environ.get("CERTLLL_CORPUS") else None

# A child inherits its parent's peak memory, so a small process starts the one that is measured.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=open("output.txt", "w"), stderr=subprocess.STDOUT)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str
    checking: float | None = None
    """The part of the time that `verify` took."""


@dataclass(frozen=True)
class Row:
    case: str
    usage: Usage
    peer: tuple[str, Usage] | None = None
    """What the time is compared with; by default, the yardstick."""
    note: str = ""


def measure(
    *command: object, repeat: int = 1, codes: tuple[int, ...] = (0,), env: dict[str, str] | None = None
) -> Usage:
    """The fastest of some runs. An unexpected exit code ends the benchmark: a wrong answer has no speed."""
    runs = []
    for _ in range(repeat):
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
        report = subprocess.run(
            launcher, capture_output=True, text=True, check=True, env=os.environ | (env or {})
        )
        code, seconds, peak = map(float, report.stdout.split())
        text = Path("output.txt").read_text()
        if code not in codes:
            sys.exit(f"{command} exited with {code:.0f}:\n{text[-2000:]}")
        runs.append(Usage(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), text))
    return min(runs, key=lambda run: run.seconds)


def certlll(line: str, repeat: int = 1, codes: tuple[int, ...] = (0,)) -> Usage:
    return measure(CERTLLL, *line.split(), repeat=repeat, codes=codes)


def cadical(path: str, repeat: int = 1, *options: str) -> Usage:
    if not shutil.which("cadical"):
        sys.exit("The benchmarks compare with CaDiCaL. On Debian: apt-get install cadical")
    return measure("cadical", "-q", *options, path, repeat=repeat, codes=(10, 0))


def million_clauses() -> str:
    if not os.path.exists("million.cnf"):
        certlll("generate ksat --k 8 --occurrences 10 --clauses 1000000 -o million.cnf")
    return "million.cnf"


def with_verification(command: str, input: str, options: str = "", code: int = 0) -> Usage:
    """A search and the check of its certificate, added up. `input` includes any side files."""
    search = certlll(f"{command} {input} {options} --json --quiet -o certificate.json", codes=(code,))
    check = certlll(f"verify {input} certificate.json")
    return Usage(
        search.seconds + check.seconds, max(search.megabytes, check.megabytes), search.output, check.seconds
    )
