"""The command `solve`."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from typer import Option

from certlll_checkers.errors import InputError

from .._model.input import as_input
from .._operations import solve as _solve
from . import options
from .output import EXIT_CODES, SHOWN, Sink, facts, listing, shown, stage_table, too_many
from .terminal import working

_COMPETITION = {
    "solved": ("SATISFIABLE", 10),
    "infeasible": ("UNSATISFIABLE", 20),
    "undecided": ("UNKNOWN", 0),
}


def solve(
    input: options.InputFile,
    method: Annotated[
        str, Option(metavar="NAME", help=f"One of {', '.join(_solve.METHODS)}.")
    ] = "deterministic",
    seed: options.Seed = 0,
    delta: Annotated[str | None, Option(metavar="Q", help="Demand a delta-good solution.")] = None,
    colors: options.Colors = None,
    criterion: options.Criterion = "auto",
    eps: options.Eps = None,
    max_resamplings: Annotated[int | None, Option(metavar="N", help="Replace the default budget.")] = None,
    max_wdags: options.MaxWdags = None,
    verify: Annotated[bool, Option("--verify", help="Check the certificate at once.")] = False,
    competition: Annotated[bool, Option("--competition", help="Print and exit as SAT solvers do.")] = False,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Find a configuration that avoids every bad event."""
    sink = Sink(output, json, quiet)
    sink.check(input)
    with working(quiet):
        given = as_input(input, format, lenient)
        if competition and (json or output == "-" or given.format not in ("cnf", "wcnf")):
            raise InputError("--competition needs a CNF or WCNF input, and standard output to itself.")
        result = _solve.solve(
            given,
            method=method,
            seed=seed,
            delta=delta,
            colors=colors,
            criterion=criterion,
            eps=eps,
            max_resamplings=max_resamplings,
            max_wdags=max_wdags,
            verify=verify,
            time_limit=time_limit,
            threads=threads,
        )
    sink.save(result.certificate)
    if competition:
        answer, code = _COMPETITION[result.status]
        print("".join(f"c {line}\n" for line in _details(result) if not quiet) + f"s {answer}")
        if result.assignment is not None:
            print("\n".join(_value_lines(result.assignment)))
        return code
    sink.show(result, [*_details(result), *_values(result, sink)], f"s {result.status.upper()}")
    return EXIT_CODES["undecided" if result.verdict is not None and not result.verdict else result.status]


def _details(result: _solve.Solution) -> Iterator[str]:
    yield from facts(
        {
            "colors": result.colors,
            "criterion": result.criterion or "none found",
            "slack eps": result.eps,
            "method": result.method,
            "guarantee": result.guarantee,
            "resamplings": result.resamplings,
            "cost": result.cost,
            "delta": result.delta,
            "delta-good up to cost": result.cost_bound,
            "expected cost of a random run at most": result.expected_cost_bound,
            "tau": result.tau,
            "wdags": result.wdags,
            "expected potential at most": result.expectation,
            "reason": result.reason,
            "certificate": None if result.verdict is None else result.verdict.reason or result.verdict.status,
        }
    )
    yield from stage_table(result.stages)


def _values(result: _solve.Solution, sink: Sink) -> list[str]:
    if result.assignment is None or len(result.assignment) > SHOWN:
        return [] if result.assignment is None else too_many("assignment", sink)
    return listing("assignment", [f"{shown(name)}={value}" for name, value in result.values.items()], sink)


def _value_lines(assignment: Sequence[int]) -> Iterator[str]:
    literals = [str(i if value else -i) for i, value in enumerate(assignment, 1)] + ["0"]
    for first in range(0, len(literals), 8):
        yield "v " + " ".join(literals[first : first + 8])
