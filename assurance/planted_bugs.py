"""How well `certlll.testing` finds bugs: solvers with one planted in each, against seeded runs of Hypothesis.

Each solver is correct without its `bug`. docs/assurance.md has the result.
"""

import argparse
import statistics
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.strategies import SearchStrategy

from certlll import testing

EXAMPLES = 100
"""Hypothesis's default."""
_STEP_LIMIT = 10
"""For the solver that gives up too soon."""

Values = list[int]


def moser_tardos(
    variables: int,
    scopes: Sequence[Sequence[int]],
    occurs: Callable[[int, Values], bool],
    draw: Callable[[Random, int], int],
    bug: str | None,
) -> Values:
    """Resample from a queue of the events that may occur."""
    generator = Random(0)
    values = [draw(generator, variable) for variable in range(variables)]
    events_on: list[list[int]] = [[] for _ in values]
    for event, scope in enumerate(scopes):
        for variable in scope[:-1] if bug == "last variable not indexed" else scope:
            events_on[variable].append(event)
    queue = deque(range(len(scopes) - 1 if bug == "last event never queued" else len(scopes)))
    steps = 0
    while queue and not (bug == "gives up silently" and steps == _STEP_LIMIT):
        event = queue.popleft()
        if occurs(event, values):
            steps += 1
            for variable in scopes[event]:
                values[variable] = draw(generator, variable)
            touched = {other for variable in scopes[event] for other in events_on[variable]}
            if bug == "neighbors not rechecked":
                touched = {event}
            elif bug == "event itself not rechecked":
                touched.discard(event)
            queue.extend(sorted(touched))
    return values


def satisfy(case: testing.Case, bug: str | None) -> None:
    def violated(clause: int, values: Values) -> bool:
        return all(values[abs(literal) - 1] != (literal > 0) for literal in case.clauses[clause])

    scopes = [[abs(literal) - 1 for literal in clause] for clause in case.clauses]
    values = moser_tardos(case.variables, scopes, violated, lambda generator, _: generator.randrange(2), bug)
    testing.assert_solution(case, values)


def color(case: testing.HypergraphCase, bug: str | None) -> None:
    def monochromatic(edge: int, values: Values) -> bool:
        used = {values[vertex] for vertex in case.edges[edge]}
        return len(used) == 1 and not (bug == "color 0 taken for uncolored" and used == {0})

    def draw(generator: Random, _: int) -> int:
        return generator.randrange(case.colors)

    testing.assert_coloring(case, moser_tardos(case.vertices, case.edges, monochromatic, draw, bug))


def balance(case: testing.SumsCase, bug: str | None) -> None:
    scopes = list(map(list, case.rows))

    def out_of_range(row: int, values: Values) -> bool:
        total = sum(case.rows[row][bit] * values[bit] for bit in scopes[row])
        if bug == "total rounded to an integer":
            return not round(case.low[row]) <= round(total) <= round(case.high[row])
        return not case.low[row] <= total <= case.high[row] + (bug == "upper end off by one")

    def draw(generator: Random, bit: int) -> int:
        return int(generator.random() < case.probabilities[bit])

    testing.assert_solution(case, moser_tardos(case.variables, scopes, out_of_range, draw, bug))


def choose(case: testing.BlocksCase, bug: str | None) -> None:
    """Backtrack over the blocks."""
    edges = set(case.edges)
    if bug != "edges in one direction":
        edges |= {(v, u) for u, v in case.edges}

    def extended(chosen: Values) -> Values | None:
        if len(chosen) == len(case.blocks):
            return chosen
        for vertex in case.blocks[len(chosen)]:
            if edges.isdisjoint(product(chosen, [vertex])):
                found = extended([*chosen, vertex])
                if found is not None or bug == "no backtracking":
                    return found
        return None

    testing.assert_transversal(case, extended([]))


@dataclass(frozen=True)
class Subject:
    """A solver with its assertion, the strategy to test it with, and the bugs that can be planted in it."""

    check: Callable[[Any, str | None], None]
    strategy: SearchStrategy[Any]
    parts: str
    """The field of a case whose length is its size."""
    bugs: Sequence[str]


SUBJECTS = [
    Subject(
        satisfy,
        testing.formulas(),
        "clauses",
        ["neighbors not rechecked", "last event never queued", "gives up silently"],
    ),
    Subject(
        color,
        testing.hypergraphs(),
        "edges",
        ["event itself not rechecked", "last variable not indexed", "color 0 taken for uncolored"],
    ),
    Subject(balance, testing.sums(), "rows", ["upper end off by one", "total rounded to an integer"]),
    Subject(choose, testing.graphs_with_blocks(), "blocks", ["edges in one direction", "no backtracking"]),
]


def run(
    subject: Subject, bug: str | None, run_seed: int, *, shrink: bool = False, examples: int = EXAMPLES
) -> tuple[int, Any]:
    """How many cases passed before the first that failed, and the last that failed: None if none did."""
    outcomes: list[bool] = []
    failures = [None]
    phases = [Phase.generate, Phase.shrink] if shrink else [Phase.generate]

    @seed(run_seed)
    @settings(
        max_examples=examples,
        phases=phases,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(subject.strategy)
    def test(case: Any) -> None:
        outcomes.append(False)
        failures.append(case)
        subject.check(case, bug)
        outcomes[-1] = True
        failures.pop()

    with suppress(AssertionError):
        test()
    return [*outcomes, False].index(False), failures[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20, help="seeded runs for each bug")
    parser.add_argument("--shrink", action="store_true", help="also shrink the first run's failure")
    arguments = parser.parse_args()
    runs = arguments.runs
    print("| Solver | Bug | Caught | Cases until then: median, most | Size after shrinking |")
    print("|---|---|--:|--:|--:|")
    all_well = True
    for subject in SUBJECTS:
        for bug in subject.bugs:
            results = [run(subject, bug, run_seed) for run_seed in range(runs)]
            needed = [passed + 1 for passed, failure in results if failure is not None]
            smallest = run(subject, bug, 0, shrink=True)[1] if arguments.shrink else None
            cases = f"{statistics.median_high(needed)}, {max(needed)}" if needed else ""
            size = "" if smallest is None else f"{len(getattr(smallest, subject.parts))}"
            print(
                f"| `{subject.check.__name__}` | {bug} | {len(needed)} of {runs} | {cases} | {size} |",
                flush=True,
            )
            all_well = all_well and len(needed) == runs
        _, false_alarm = run(subject, None, 0)
        if false_alarm is not None:
            sys.exit(f"{subject.check.__name__} fails without a bug, on {false_alarm}")
    sys.exit(0 if all_well else 1)


if __name__ == "__main__":
    main()
