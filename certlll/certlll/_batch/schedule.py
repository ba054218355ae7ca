"""Which jobs are done already, and in which order the others start."""

import heapq
import os
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Protocol

from .._basics.feedback import stage
from .._basics.outcomes import ExitCode
from .._basics.version import VERSION
from .digests import UNKNOWN, digest, digests
from .execute import Task
from .jobs import Job
from .journal import Journal
from .result import JobResult

Poll = Callable[[], JobResult | None]
"""Gives a started job's result, or None while it runs."""
_IDLE_SECONDS = 0.02
"""The pause between looks at the running jobs, when no other can start."""


class Pool(Protocol):
    """Where jobs run: on this machine, or on a cluster."""

    def width(self) -> int:
        """How many jobs may be under way now."""

    def start(self, task: Task) -> Poll:
        """Start a job, without waiting for it."""


def _is_final(result: JobResult, time_limit: float | None) -> bool:
    """Whether running the job again, on the same files and under this limit, would tell nothing new."""
    if result.status == "timeout":
        return time_limit is not None and time_limit <= result.seconds
    if result.exit_code == ExitCode.UNDECIDED:  # without a result, only a limit gives this code
        return result.status != "out-of-memory" and result.result is not None
    return result.exit_code in (ExitCode.ESTABLISHED, ExitCode.OPPOSITE)


def still_valid(jobs: list[Job], journal: Journal, time_limit: float | None) -> dict[str, JobResult]:
    """The earlier results that stand. The others leave the file now, so that an interruption leaves none."""
    stage("comparing files")
    current = cache(digest)

    def fresh(result: JobResult) -> bool:
        files = (result.reads | result.writes).items()
        return result.version == VERSION and all(
            stored != UNKNOWN and stored == current(path) for path, stored in files
        )

    earlier = {result.command: result for result in journal.results}
    valid: dict[str, JobResult] = {}
    for job in jobs:
        result = earlier.pop(job.command, None)
        if result is None or (set(result.reads), set(result.writes)) != (set(job.reads), set(job.writes)):
            continue
        if _is_final(result, time_limit) and job.after <= valid.keys() and fresh(result):
            valid[job.command] = replace(result, line=job.line)
    rewritten = {os.path.realpath(path) for job in jobs if job.command not in valid for path in job.writes}
    unlisted = [
        result
        for result in earlier.values()
        if fresh(result) and rewritten.isdisjoint(map(os.path.realpath, result.reads | result.writes))
    ]
    journal.keep([*unlisted, *valid.values()])
    return valid


def run_all(
    jobs: list[Job],
    results: dict[str, JobResult],
    pool: Pool,
    journal: Journal,
    time_limit: float | None,
    memory_limit: str | None,
) -> None:
    """Complete `results`. A job starts once those that write its files have ended, however they ended."""
    folder = os.getcwd()
    waiting = {job.line: set(job.after).difference(results) for job in jobs if job.command not in results}
    followers = defaultdict(list)
    for line, commands in waiting.items():
        for command in commands:
            followers[command].append(line)
    at_line = {job.line: job for job in jobs}
    ready = [line for line, commands in waiting.items() if not commands]
    running: dict[str, Poll] = {}
    while ready or running:
        stage("running jobs", len(results), len(jobs))
        if ready and len(running) < pool.width():
            job = at_line[heapq.heappop(ready)]
            task = Task(job, folder, digests(folder, job.reads), time_limit, memory_limit)
            running[job.command] = pool.start(task)
        else:
            time.sleep(_IDLE_SECONDS)
        for command, poll in list(running.items()):
            result = poll()
            if result is None:
                continue
            journal.add(result)
            results[command] = result
            del running[command]
            for line in followers[command]:
                waiting[line].remove(command)
                if not waiting[line]:
                    heapq.heappush(ready, line)
