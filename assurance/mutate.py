"""Mutation testing of the checker. docs/assurance.md has the method and the score.

It has its own mutations, because the one that matters most here is dropping a check.
"""

import argparse
import functools
import gc
import importlib
import json
import os
import random
import resource
import sys
from collections import Counter
from pathlib import Path
from time import monotonic, process_time
from types import CodeType, FunctionType

import coverage
import pytest
from _pytest.runner import runtestprotocol

from mutants import Mutant, mutants

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "checkers" / "certlll_checkers"
RESULTS = ROOT / "build" / "mutants.json"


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


class Runner:
    """A pytest plugin. It learns which tests reach each line, then runs those in a fork for each mutant."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._seconds = options, dict[str, float]()
        self.results: dict[str, str] = json.loads(RESULTS.read_text()) if options.resume else {}

    def _trace(self, tests: list[pytest.Item]) -> coverage.CoverageData:
        tracer = coverage.Coverage(data_file=None, include=f"{PACKAGE}/*")
        with tracer.collect():
            for test in tests:
                tracer.switch_context(test.nodeid)
                start = process_time()
                if not _passes(test):
                    pytest.exit(f"{test.nodeid} fails without any mutation", 2)
                self._seconds[test.nodeid] = process_time() - start
        return tracer.get_data()

    def _outcome(self, mutant: Mutant, tests: list[pytest.Item], functions: list[FunctionType]) -> str:
        """The quickest tests come first. A mutant that hangs or exhausts memory counts as killed."""
        if not (child := os.fork()):
            status = 3
            try:
                resource.setrlimit(resource.RLIMIT_CPU, (int(3 * self._options.budget) + 5,) * 2)
                resource.setrlimit(resource.RLIMIT_AS, (2**33,) * 2)
                _install(mutant, functions)
                status = 1
                for test in tests:
                    if process_time() + self._seconds[test.nodeid] / 3 > self._options.budget:
                        break
                    if not _passes(test):
                        os._exit(1)
                status = 0
            finally:
                os._exit(status)
        return {0: "survived", 3: "not installed"}.get(
            os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), "killed"
        )

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for path in PACKAGE.rglob("[a-z]*.py"):
            importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
        contexts = functools.cache(self._trace(session.items).contexts_by_lineno)
        session.config.option.tbstyle = "native"
        ours = [x for x in gc.get_objects() if type(x) in (FunctionType, type(contexts))]
        ours = [x for x in ours if str(x.__module__).startswith(PACKAGE.name)]
        for cached in (x for x in ours if type(x) is not FunctionType):
            cached.cache_clear()
        gc.freeze()
        functions, tests = [x for x in ours if type(x) is FunctionType], {x.nodeid: x for x in session.items}
        seen, named = Counter[str](), []
        for mutant in mutants(PACKAGE):
            seen[mutant.name] += 1
            named.append(
                (f"{'check' if mutant.is_guard else 'other'} {mutant.name} #{seen[mutant.name]}", mutant)
            )
        random.Random(0).shuffle(named)
        self.results = {name: self.results.get(name, "not run") for name, _ in named}
        end = monotonic() + self._options.seconds
        for name, mutant in sorted(named, key=lambda pair: not pair[1].is_guard):
            if self.results[name] in (self._options.resume or ["not run"]) and monotonic() < end:
                reached = {
                    one for line in mutant.lines for one in contexts(str(mutant.path)).get(line, ()) if one
                }
                chosen = [tests[one] for one in sorted(reached, key=self._seconds.__getitem__)]
                self.results[name] = self._outcome(mutant, chosen, functions)
                draft = RESULTS.with_suffix(".new")
                draft.write_text(json.dumps(self.results, indent=0, sort_keys=True))
                draft.replace(RESULTS)
        return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=float("inf"), help="stop after this long")
    parser.add_argument("--budget", type=float, default=60, help="seconds of tests for each mutant")
    parser.add_argument("--resume", nargs="+", choices=["survived", "not run"], help="run only these again")
    runner = Runner(parser.parse_args())
    RESULTS.parent.mkdir(exist_ok=True)
    os.environ["HYPOTHESIS_PROFILE"] = "mutation"
    tests = [str(ROOT / "tests" / name) for name in ("checkers", "test_samples.py")]
    status = pytest.main(["-q", "-p", "no:xdist", "-p", "no:cacheprovider", *tests], [runner])
    print(*sorted(name for name, outcome in runner.results.items() if outcome == "survived"), sep="\n")
    for (group, outcome), count in sorted(
        Counter((name[:5], x) for name, x in runner.results.items()).items()
    ):
        print(f"{group}: {count} {outcome}")
    sys.exit(status)


if __name__ == "__main__":
    main()
