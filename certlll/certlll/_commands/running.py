"""Running a command: its files are checked, its work is supervised, and its output is written."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from time import monotonic
from typing import Any, TypeVar, cast

from certlll_checkers.errors import InputError
from certlll_checkers.supervisor.memory import parse_amount
from certlll_checkers.supervisor.outcomes import Stopped
from certlll_checkers.supervisor.watch import Limits, supervise
from certlll_checkers.supervisor.worker import Link

from .._basics import parts
from .._basics.arguments import seconds
from .._basics.feedback import Listener
from .._basics.files import check_writable
from . import terminal
from .answer import Output, plain, render
from .declaration import Command, File, Plan
from .progress import REDRAW_SECONDS

T = TypeVar("T")

_SEARCH_SHARE = 0.9
"""A search gets this much of the time that is left. The rest is for making its best result into a certificate."""
_COMPILING = "note: compiling kernels for this machine. It takes some seconds, and only once."


class _Supervised(Listener):
    """In the worker: connects an operation's hooks to the supervisor."""

    def __init__(
        self, link: Link, limits: Limits, to_output: Callable[[Any], Output], shows_progress: bool
    ) -> None:
        self._link = link
        self._limits = limits
        self._to_output = to_output
        self._shows_progress = shows_progress
        self._started = monotonic()
        self._last_stage = ""
        self._last_told = self._started
        self._has_compiled = False

    def progress(self, stage: str, done: float, total: float) -> None:
        if not self._shows_progress:
            return
        now = monotonic()
        if stage != self._last_stage or now > self._last_told + REDRAW_SECONDS:
            self._last_stage = stage
            self._last_told = now
            self._link.tell((stage, float(done), float(total)))

    def note(self, message: str) -> None:
        self._link.tell(f"note: {message}")

    def compilation_starts(self) -> None:
        """Compiling does not count: a kernel that took longer than the limit would never reach the cache."""
        self._link.pause()
        if not self._has_compiled:
            self._has_compiled = True
            self._link.tell(_COMPILING)

    def compilation_ends(self) -> None:
        self._link.resume()

    def search_seconds(self, time_limit: float | None) -> float | None:
        if time_limit is None:
            return None
        return _SEARCH_SHARE * (time_limit - (monotonic() - self._started))

    def best_so_far(self, make_result: Callable[[], object]) -> None:
        if self._limits != Limits():
            self._link.offer(self._to_output(make_result()))

    def parts_follow(self) -> None:
        self._link.release()

    def run_parts(
        self, work: Sequence[parts.Part[T]], time_limit: float, threads: int | None
    ) -> Iterator[T | Stopped]:
        """Each part may use the whole limit on memory. So under one, several run at once only on request."""
        if not hasattr(os, "fork"):
            return parts.in_turn(work)
        if threads is None and self._limits.memory_bytes is not None:
            threads = 1
        return parts.side_by_side(work, replace(self._limits, seconds=time_limit), threads, self._link.tell)


def _check_files(command: Command, values: Mapping[str, Any]) -> None:
    inputs = command.files(values, File.READ)
    outputs = command.files(values, File.WRITTEN)
    if inputs.count("-") > 1:
        raise InputError("only one file can be standard input.")
    if "-" in outputs and values.get("json"):
        raise InputError("--json needs standard output to itself. Name a file in place of -.")
    for path in outputs:
        check_writable(path, *inputs)
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        raise InputError("each output needs a file of its own.")


def _at_a_limit(stopped: Stopped, plan: Plan[Any], *, json: bool, quiet: bool) -> Output:
    if stopped.best is not None:
        best = cast(Output, stopped.best)
        return replace(best, notes=[*best.notes, f"note: this is the best result so far: {stopped.reason}"])
    answer = plan.unfinished(stopped.reason)
    return render(
        replace(answer, result=plain(answer.result) | {"limit": stopped.limit}), json=json, quiet=quiet
    )


def run(command: Command, values: Mapping[str, Any]) -> int:
    """Run a command with these values of its options, and return its exit code."""
    json = values.get("json", False)
    quiet = values["quiet"]
    _check_files(command, values)
    plan = command.plan_for(values)
    limits = Limits(
        seconds=seconds(values["time_limit"]) or plan.default_seconds,
        memory_bytes=None if values["memory_limit"] is None else parse_amount(values["memory_limit"]),
    )

    def to_output(result: object) -> Output:
        return render(plan.answer(result), json=json, quiet=quiet)

    def work(link: Link) -> Output:
        listener = _Supervised(link, limits, to_output, terminal.shows_progress(quiet))
        with terminal.listening(listener, link.tell):
            listener.progress("starting", 0, 0)
            return to_output(plan.work())

    try:
        with terminal.showing_news(quiet) as show:
            output = supervise(work, limits, show)
    except Stopped as stopped:
        output = _at_a_limit(stopped, plan, json=json, quiet=quiet)
    terminal.write(output, quiet=quiet, to_stderr="-" in command.files(values, File.WRITTEN))
    return output.exit_code
