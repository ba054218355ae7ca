"""Mutation testing of the checker. docs/assurance.md has the method and the score.

It has its own mutations, because the one that matters most here is dropping a check.
"""

import argparse
import ast
import functools
import gc
import importlib
import json
import os
import re
import resource
import signal
import sys
from collections import defaultdict
from contextlib import suppress
from ctypes import c_int
from multiprocessing.sharedctypes import RawValue
from pathlib import Path
from time import monotonic, process_time
from types import CodeType, FunctionType

import coverage
import pytest
from _pytest.runner import runtestprotocol

import survivors
from mutants import Mutant, is_within, mutants

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "checkers" / "certlll_checkers"
RESULTS = ROOT / "build" / "mutants.json"
TESTS = [str(ROOT / "tests" / name) for name in ("checkers", "test_samples.py")]
SURVIVED = 0
KILLED = 1
NOT_INSTALLED = 3
_MEMORY_BYTES = 2**33
_HEAD_START = 30
"""A test that killed another mutant of the same function counts as this many times quicker."""
_UNTRACED = {"supervisor": "test_supervisor.py"}
"""The trace cannot see into a forked worker, so each mutant in such a folder gets this whole file of tests."""


def _passes(test: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(test, log=False))


def _install(mutant: Mutant, functions: list[FunctionType]) -> None:
    """Swap the code of the live function."""
    code = compile(mutant.module(), str(mutant.path), "exec").co_consts[0]
    new = next(
        one for one in code.co_consts if isinstance(one, CodeType) and one.co_name == mutant.function.name
    )
    (function,) = (
        one
        for one in functions
        if (one.__code__.co_filename, one.__code__.co_firstlineno, one.__code__.co_name)
        == (new.co_filename, new.co_firstlineno, new.co_name)
    )
    function.__code__ = new


def _live_functions() -> list[FunctionType]:
    """The checker's functions, with their caches emptied, so that a mutant is really called."""
    cached = type(functools.cache(len))
    ours = [x for x in gc.get_objects() if type(x) in (FunctionType, cached)]
    ours = [x for x in ours if str(x.__module__).startswith(PACKAGE.name)]
    for one in ours:
        if type(one) is cached:
            one.cache_clear()
    return [x for x in ours if type(x) is FunctionType]


def _end_group(child: int) -> int:
    """Kill a fork with every process that its tests started, and return its exit code.

    The fork has not been waited for yet, so its number cannot have passed to another process or group.
    """
    os.kill(child, signal.SIGKILL)
    with suppress(ProcessLookupError, PermissionError):  # the group is empty
        os.killpg(child, signal.SIGKILL)
    _, status = os.waitpid(child, 0)
    return os.waitstatus_to_exitcode(status)


class Runner:
    """A pytest plugin. It learns which tests reach each line, then runs those in a fork for each mutant."""

    def __init__(self, options: argparse.Namespace, named: dict[str, Mutant]) -> None:
        self._options = options
        self._named = named
        self._seconds: dict[str, float] = {}
        self._elapsed: dict[str, float] = {}
        self._judged = survivors.read()
        earlier = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
        self._not_chosen = {
            name: killer for name, killer in earlier.items() if not is_within(name, options.files)
        }
        """The earlier results for other files, which are kept."""
        self._killers = {name: earlier[name] for name in named if earlier.get(name)}
        self._nearby: dict[ast.AST, set[str]] = defaultdict(set)
        for name, killer in self._killers.items():
            self._nearby[named[name].function].add(killer)
        self.results: dict[str, str | None] = {
            x: earlier[x] for x in named if options.resume and x in earlier
        }
        """For each mutant that has run, the test that killed it, or None."""
        self._running: dict[int, tuple[str, list[pytest.Item], c_int]] = {}
        self._reliable: set[pytest.Item] = set()

    def _trace(self, tests: list[pytest.Item]) -> coverage.CoverageData:
        tracer = coverage.Coverage(data_file=None, include=f"{PACKAGE}/*")
        with tracer.collect():
            for test in tests:
                tracer.switch_context(test.nodeid)
                start = process_time()
                start_by_clock = monotonic()
                if not _passes(test):
                    pytest.exit(f"{test.nodeid} fails without any mutation", 2)
                self._seconds[test.nodeid] = process_time() - start
                self._elapsed[test.nodeid] = monotonic() - start_by_clock
        return tracer.get_data()

    def _ordered(self, name: str, reached: set[str]) -> list[str]:
        """Its last killer first, then the quickest, with a head start for those that killed others nearby."""
        nearby = self._nearby[self._named[name].function]

        def rank(test: str) -> tuple[bool, float]:
            head_start = _HEAD_START if test in nearby else 1
            return test != self._killers.get(name), self._seconds[test] / head_start

        return sorted(reached, key=rank)

    def _passes_in_time(self, test: pytest.Item) -> bool:
        """For a fork, which dies if the test exhausts memory or works or waits far longer than it did."""
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
        signal.setitimer(signal.ITIMER_PROF, 1 + 5 * self._seconds[test.nodeid])
        signal.setitimer(signal.ITIMER_REAL, 20 + 20 * self._elapsed[test.nodeid])
        return _passes(test)

    def _start(self, name: str, tests: list[pytest.Item], functions: list[FunctionType]) -> None:
        """Try a mutant in a fork, which first takes a process group of its own.

        A mutant of the supervisor can send SIGKILL to process 0, that is, to its whole group.
        """
        budget = self._options.recheck if name in self._judged else self._options.budget
        position = RawValue(c_int)
        if child := os.fork():
            self._running[child] = name, tests, position
            return
        status = NOT_INSTALLED
        try:
            os.setsid()
            _install(self._named[name], functions)
            status = KILLED
            for position.value, test in enumerate(tests):
                is_last_killer = test.nodeid == self._killers.get(name)
                if process_time() + self._seconds[test.nodeid] > budget and not is_last_killer:
                    continue
                if not self._passes_in_time(test):
                    return
            status = SURVIVED
        finally:
            os._exit(status)

    def _require_passing_in_a_fork(self, test: pytest.Item) -> None:
        """A test that fails there, or when run a second time, would seem to kill every mutant."""
        if test in self._reliable:
            return
        if not (child := os.fork()):
            status = KILLED
            try:
                status = SURVIVED if self._passes_in_time(test) else KILLED
            finally:
                os._exit(status)
        if os.waitpid(child, 0)[1]:
            pytest.exit(f"{test.nodeid} fails in a fork without any mutation", 2)
        self._reliable.add(test)

    def _collect(self) -> None:
        child = os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOWAIT).si_pid
        name, tests, position = self._running.pop(child)
        status = _end_group(child)
        if status == NOT_INSTALLED:
            pytest.exit(f"this mutant could not be installed: {name}", 2)
        self.results[name] = None
        if status != SURVIVED:
            killer = tests[position.value]
            self._require_passing_in_a_fork(killer)
            self.results[name] = killer.nodeid
            self._nearby[self._named[name].function].add(killer.nodeid)
        draft = RESULTS.with_suffix(".new")
        draft.write_text(json.dumps(self._not_chosen | self.results, indent=0, ensure_ascii=False))
        draft.replace(RESULTS)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests could not be collected", 2)
        for path in {mutant.path for mutant in self._named.values()}:
            module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            importlib.import_module(module.removesuffix(".__init__"))
        contexts = functools.cache(self._trace(session.items).contexts_by_lineno)
        session.config.option.tbstyle = "native"
        functions, tests = _live_functions(), {test.nodeid: test for test in session.items}
        gc.freeze()
        for name, mutant in self._named.items():
            if self.results.get(name) or not re.search(self._options.only, name):
                continue
            if name in self.results and (self._options.resume == "new" or name in self._judged):
                continue
            by_line = contexts(str(mutant.path))
            reached = {one for line in mutant.lines for one in by_line.get(line, ()) if one}
            if untraced := _UNTRACED.get(mutant.path.parent.name):
                reached |= {test.nodeid for test in session.items if test.path.name == untraced}
            self._start(name, [tests[one] for one in self._ordered(name, reached)], functions)
            while len(self._running) >= self._options.jobs:
                self._collect()
        while self._running:
            self._collect()
        return True

    def pytest_sessionfinish(self) -> None:
        """Ctrl-C does not reach the forks, since they have left this process group."""
        for child in self._running:
            _end_group(child)


def _within_package(text: str) -> Path:
    """A file or folder of the checker, relative to the package. The text may also start at the current folder."""
    for path in (Path(text).resolve(), (PACKAGE / text).resolve()):
        if path.is_relative_to(PACKAGE) and (path.is_dir() or (path.is_file() and path.suffix == ".py")):
            return path.relative_to(PACKAGE)
    raise argparse.ArgumentTypeError(f"{text} is no Python file or folder of {PACKAGE.name}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", default=TESTS, help="files of tests; by default the checker's")
    parser.add_argument("--budget", type=float, default=60, help="seconds of tests for a mutant")
    parser.add_argument("--recheck", type=float, default=1, help="the same, for one in survivors.txt")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument(
        "--files",
        nargs="+",
        type=_within_package,
        default=[Path()],
        metavar="PATH",
        help="mutate only these files or folders of the checker, and check the list only for them",
    )
    parser.add_argument("--only", default="", metavar="REGEX", help="run only mutants with such a name")
    parser.add_argument(
        "--resume",
        choices=["new", "survivors"],
        help="keep the last results, and run what they lack, or also the survivors that are not listed",
    )
    options = parser.parse_args()
    named = {name: mutant for name, mutant in mutants(PACKAGE).items() if is_within(name, options.files)}
    runner = Runner(options, named)
    RESULTS.parent.mkdir(exist_ok=True)
    os.environ["HYPOTHESIS_PROFILE"] = "mutation"
    status = pytest.main(["-qq", "-p", "no:xdist", "-p", "no:cacheprovider", *options.tests], [runner])
    return status or survivors.report(named, runner.results, options.files)


if __name__ == "__main__":
    sys.exit(main())
