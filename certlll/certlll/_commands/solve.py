"""The command `solve`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, cast

from typer import Option

from certlll_checkers.errors import InputError

from .._basics.outcomes import ExitCode
from .._model import choices
from .._model.input import array_shape_of, as_input
from .._operations import solve as operation
from .._operations.covering_arrays import csv_of
from .._operations.solve import Solution
from .._presentation.concepts import POINTER
from . import competition as competition_style
from . import options
from .answer import Answer, of_result, unfinished
from .declaration import File, Plan, command
from .text import MOST_LISTED, facts, listing, name_in_list, stage_table, too_many


@command("formula.cnf -o solution.json --verify")
def solve(
    input: options.InputFile,
    *,
    method: options.Method = "deterministic",
    seed: options.Seed = 0,
    delta: Annotated[str | None, Option(metavar="Q", help="Demand a delta-good solution.")] = None,
    colors: options.Colors = None,
    criterion: options.Criterion = "auto",
    eps: options.Eps = None,
    lopsided: options.Lopsided = False,
    max_resamplings: Annotated[int | None, Option(metavar="N", help="Replace the default budget.")] = None,
    max_wdags: options.MaxWdags = None,
    verify: Annotated[bool, Option("--verify", help="Check the certificate at once.")] = False,
    competition: Annotated[bool, Option("--competition", help="Print and exit as SAT solvers do.")] = False,
    literals: Annotated[
        bool, Option("--literals", help="With --competition on WCNF: print literals, not a string of bits.")
    ] = False,
    output: options.Output = None,
    csv: Annotated[
        str | None, File.WRITTEN, Option(metavar="FILE", help="Write a covering array here, as CSV.")
    ] = None,
    reading: options.Reading,
    searching: options.Searching,
    json: options.Json = False,
) -> Plan[Solution]:
    """Find a configuration that avoids every bad event."""
    if literals and not competition:
        raise InputError("--literals applies only with --competition.")
    is_weighted = False

    def work() -> Solution:
        nonlocal is_weighted
        given = as_input(input, **reading)
        is_weighted = given.format == "wcnf"
        if competition and (json or output == "-" or given.format not in ("cnf", "wcnf")):
            raise InputError("--competition needs a CNF or WCNF input, and standard output to itself.")
        if csv is not None and array_shape_of(given) is None:
            raise InputError("--csv applies only to a covering array.")
        return operation.solve(
            given,
            method=cast(choices.Method, method),
            seed=seed,
            delta=delta,
            colors=colors,
            criterion=cast(choices.CriterionChoice, criterion),
            eps=eps,
            lopsided=lopsided,
            max_resamplings=max_resamplings,
            max_wdags=max_wdags,
            verify=verify,
            **searching,
        )

    def answer(result: Solution) -> Answer:
        if competition:
            usual = of_result(result, _details(result), output)
            return competition_style.restyled(usual, result, is_weighted=is_weighted, literals=literals)
        values = _values(result, saved=output is not None or csv is not None)
        usual = of_result(result, [*_details(result), *values, POINTER], output)
        if csv is not None:
            table = None if result.array is None else csv_of(result.array)
            usual = replace(usual, files={**usual.files, csv: table})
        is_unconfirmed = result.verdict is not None and not result.verdict
        return replace(usual, exit_code=ExitCode.UNDECIDED) if is_unconfirmed else usual

    def stopped(reason: str) -> Answer:
        usual = unfinished(Solution, output)(reason)
        return competition_style.unknown(usual) if competition else usual

    return Plan(work, answer, stopped)


def _details(result: Solution) -> Iterator[str]:
    yield from facts(
        {
            "colors": result.colors,
            "rows": len(result.array) if result.array else None,
            "criterion": result.criterion or "none found",
            "slack eps": result.eps,
            "dependency": "lopsided" if result.lopsided else None,
            "hint": result.hint,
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


def _values(result: Solution, *, saved: bool) -> list[str]:
    if result.assignment is None:
        return []
    if result.array is not None:
        if len(result.assignment) <= MOST_LISTED:
            return ["array:", *(" ".join(map(str, row)) for row in result.array)]
        return [] if saved else ["To get the array, add --csv FILE or --json."]
    if len(result.assignment) > MOST_LISTED:
        return too_many("assignment", saved=saved)
    entries = [f"{name_in_list(name)}={value}" for name, value in result.values.items()]
    return listing("assignment", entries, saved=saved)
