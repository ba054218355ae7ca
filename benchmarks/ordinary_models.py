"""Everyday models beside an earlier release, and at ten times their size. These rows give processor time."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import release
from harness import Row, Usage, certlll, measure

REPEATS = 2  # the first run of a command may compile
_MODELS = Path(__file__).resolve().with_name("models.py")

Job = Sequence[object]
"""The arguments of Python."""


def rows() -> Iterator[Row]:
    yield beside_release("van der Waerden, k = 12, n = 180: `solve`", solving(progressions(12, 180)))
    yield beside_release(
        "2-frugal coloring, 46,000 events: build, solve, verify",
        model("frugal", 2000),
        tenfold=model("frugal", 20_000),
    )
    yield beside_release(
        "star coloring, 156,000 events: build, solve", model("star", 2000), tenfold=model("star", 20_000)
    )
    yield beside_release("8-CNF, 2,000 clauses, 14 occurrences: `solve`", solving(formula(14, 2000)))


def beside_release(case: str, job: Job, *, tenfold: Job | None = None) -> Row:
    """Time a job here and in the release. `tenfold` is the same job at ten times the size."""
    before = timed(job, release.environment())
    now = timed(job)
    notes = [f"{before.seconds / now.seconds:.1f}× as fast", criterion_of(now)]
    if tenfold:
        notes.append(f"ten times the size takes {timed(tenfold).seconds / now.seconds:.1f}× the time")
    return Row(case, now, peer=(f"release {release.COMMIT}", before), note="; ".join(notes))


def timed(job: Job, env: dict[str, str] | None = None, codes: tuple[int, ...] = (0,)) -> Usage:
    """The run of least processor time, with that as its seconds."""
    runs = [measure(sys.executable, *job, env=env, codes=codes) for _ in range(REPEATS)]
    return min((replace(run, seconds=run.cpu_seconds) for run in runs), key=lambda run: run.seconds)


def criterion_of(usage: Usage) -> str:
    return "criterion: " + re.search(r"^criterion:? +(.*)$", usage.output, re.MULTILINE)[1]


def model(name: str, size: int) -> Job:
    """Run one of the models in `models.py`."""
    return [_MODELS, name, size]


def solving(path: str, *options: str) -> Job:
    return ["-m", "certlll", "solve", path, *options, "-o", "certificate.json"]


def progressions(k: int, n: int) -> str:
    path = f"progressions{k}-{n}.hgr"
    certlll(f"generate van-der-waerden --k {k} --n {n} -o {path}")
    return path


def formula(occurrences: int, clauses: int) -> str:
    """Write a random 8-CNF."""
    path = f"formula{occurrences}-{clauses}.cnf"
    certlll(f"generate ksat --k 8 --occurrences {occurrences} --clauses {clauses} -o {path}")
    return path
