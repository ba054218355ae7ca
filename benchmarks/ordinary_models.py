"""Everyday models beside an earlier release, and at ten times their size. These rows give processor time."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import release
from harness import Row, Usage, cadical, certlll, measure, million_clauses

REPEATS = 2  # the first run of a command may compile
_MODELS = Path(__file__).resolve().with_name("models.py")

Job = Sequence[object]
"""The arguments of Python."""


def rows() -> Iterator[Row]:
    yield beside_release(
        "van der Waerden, k = 12, n = 180: `solve`",
        solving(progressions(12, 180)),
        tenfold=solving(
            progressions(15, 630)
        ),  # the least k at which ten times the events stay inside the lemma
    )
    yield beside_release(
        "2-frugal coloring, 46,000 events: build, solve, verify",
        model("frugal", 2000),
        tenfold=model("frugal", 20_000),
    )
    yield beside_release(
        "star coloring, 156,000 events: build, solve", model("star", 2000), tenfold=model("star", 20_000)
    )
    yield beside_release("8-CNF, 2,000 clauses, 14 occurrences: `solve`", solving(formula(14, 2000)))
    yield lopsided_row()
    yield from million_rows()


def beside_release(case: str, job: Job, *, tenfold: Job | None = None) -> Row:
    """Time a job here and in the release. `tenfold` is the same job at ten times the size."""
    before, now = in_turns(job)
    notes = [f"{before.seconds / now.seconds:.1f}× as fast", criterion_of(now)]
    if tenfold:
        larger = timed(tenfold)
        notes.append(
            f"ten times the size takes {larger.seconds / now.seconds:.1f}× the time ({criterion_of(larger)})"
        )
    return Row(case, now, peer=(f"release {release.COMMIT}", before), note="; ".join(notes))


def lopsided_row() -> Row:
    """The release has no such option, so its peer is the yardstick."""
    now = timed(solving(formula(14, 2000), "--lopsided"))
    growth = timed(solving(formula(14, 20_000), "--lopsided")).seconds / now.seconds
    note = f"{criterion_of(now)}; ten times the size takes {growth:.1f}× the time"
    return Row("the same with `--lopsided`", now, note=note)


def million_rows() -> Iterator[Row]:
    path = million_clauses()
    jobs = {"solve": solving(path), "verify": ["-m", "certlll", "verify", path, "certificate.json"]}
    for command, job in jobs.items():
        before, now = in_turns(job)
        peer = min(cadical(path).cpu_seconds for _ in range(REPEATS))
        note = f"{before.seconds / now.seconds:.1f}× as fast; {now.seconds / peer:.2f}× CaDiCaL"
        yield Row(
            f"a million 8-clauses: `{command}`", now, peer=(f"release {release.COMMIT}", before), note=note
        )


def run_once(job: Job, env: dict[str, str] | None = None) -> Usage:
    """What a job takes, with its processor time as its seconds."""
    usage = measure(sys.executable, *job, env=env)
    return replace(usage, seconds=usage.cpu_seconds)


def fastest(runs: Iterable[Usage]) -> Usage:
    return min(runs, key=lambda run: run.seconds)


def timed(job: Job) -> Usage:
    return fastest(run_once(job) for _ in range(REPEATS))


def in_turns(job: Job) -> tuple[Usage, Usage]:
    """The fastest run in the release, and here. They take turns, since the machine's speed drifts."""
    turns = [(run_once(job, release.environment()), run_once(job)) for _ in range(REPEATS)]
    return fastest(before for before, _ in turns), fastest(now for _, now in turns)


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
