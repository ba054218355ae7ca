"""Timing whole processes, and the rows of the table."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

CERTLLL = str(Path(sys.executable).with_name("certlll"))
CORPUS = Path(os.environ["CERTLLL_CORPUS"]).resolve() if os.environ.get("CERTLLL_CORPUS") else None

_PEAK_UNITS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # bytes there, kilobytes elsewhere
_SHOWN_CHARACTERS = 2000  # the end of a failed command's output has its error
_SATISFIABLE = 10
_UNKNOWN = 0  # CaDiCaL's exit code at its time limit

# A child inherits its parent's peak memory, so a small process starts the one that is measured.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=open("output.txt", "w"), stderr=subprocess.STDOUT)
_, status, usage = os.wait4(child.pid, 0)
seconds = time.perf_counter() - start
print(os.waitstatus_to_exitcode(status), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


@dataclass(frozen=True)
class Usage:
    """What one process took, and what it printed."""

    seconds: float
    megabytes: float
    output: str
    checking: float | None = None
    """The part of the time that `verify` took."""
    cpu_seconds: float | None = None
    """The processor time of the process and its children, which other work on the machine changes less."""


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    case: str
    usage: Usage
    peer: tuple[str, Usage] | None = None
    """What the time is compared with; by default, the yardstick."""
    note: str = ""


def measure(
    *command: object, repeat: int = 1, codes: tuple[int, ...] = (0,), env: dict[str, str] | None = None
) -> Usage:
    """The fastest of some runs. An unexpected exit code ends the benchmark: a wrong answer has no speed."""
    runs = [_run_once(list(map(str, command)), codes, os.environ | (env or {})) for _ in range(repeat)]
    return min(runs, key=lambda run: run.seconds)


def _run_once(command: list[str], codes: tuple[int, ...], env: dict[str, str]) -> Usage:
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    report = subprocess.run(launcher, capture_output=True, text=True, check=True, env=env)
    code, seconds, cpu_seconds, peak = report.stdout.split()
    output = Path("output.txt").read_text()
    if int(code) not in codes:
        sys.exit(f"{command} exited with {code}:\n{output[-_SHOWN_CHARACTERS:]}")
    megabytes = int(peak) / _PEAK_UNITS_PER_MEGABYTE
    return Usage(float(seconds), megabytes, output, cpu_seconds=float(cpu_seconds))


def certlll(line: str, *, repeat: int = 1, codes: tuple[int, ...] = (0,)) -> Usage:
    """Measure one command line, given without the word `certlll`."""
    return measure(CERTLLL, *line.split(), repeat=repeat, codes=codes)


def cadical(path: str, *, repeat: int = 1, time_limit: int | None = None) -> Usage:
    """Measure CaDiCaL on a satisfiable formula."""
    if not shutil.which("cadical"):
        sys.exit("The benchmarks compare with CaDiCaL. On Debian: apt-get install cadical")
    options = [] if time_limit is None else ["-t", time_limit]
    return measure("cadical", "-q", *options, path, repeat=repeat, codes=(_SATISFIABLE, _UNKNOWN))


def million_clauses() -> str:
    """The path of the main job's formula, which is generated once."""
    if not os.path.exists("million.cnf"):
        certlll("generate ksat --k 8 --occurrences 10 --clauses 1000000 -o million.cnf")
    return "million.cnf"


def with_verification(command: str, input: str, options: str = "", code: int = 0) -> Usage:
    """A search and the check of its certificate, added up. `input` includes any side files."""
    search = certlll(f"{command} {input} {options} --json --quiet -o certificate.json", codes=(code,))
    check = certlll(f"verify {input} certificate.json")
    return Usage(
        seconds=search.seconds + check.seconds,
        megabytes=max(search.megabytes, check.megabytes),
        output=search.output,
        checking=check.seconds,
    )
