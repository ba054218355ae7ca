"""The command `analyze`."""

from collections.abc import Iterator
from typing import Annotated

from typer import Option

from certlll_checkers.rationals import below

from .._operations import analyze as _analyze
from . import options
from .output import EXIT_CODES, Sink, facts, number, table
from .terminal import working


def analyze(
    input: options.InputFile,
    criterion: options.Criterion = "auto",
    eps: options.Eps = None,
    threshold: Annotated[bool, Option("--threshold", help="Bracket the largest p, or scale factor.")] = False,
    lopsided: Annotated[bool, Option("--lopsided", help="Only events that disagree are dependent.")] = False,
    mu: Annotated[bool, Option("--mu", help="List mu(B), or a bound on it, for every event.")] = False,
    p: options.P = None,
    probabilities: options.Probabilities = None,
    index: options.Index = None,
    colors: options.Colors = None,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Decide whether the local lemma applies."""
    sink = Sink(output, json, quiet)
    sink.check(input, probabilities)
    with working(quiet):
        result = _analyze.analyze(
            input,
            criterion=criterion,
            eps=eps,
            threshold=threshold,
            lopsided=lopsided,
            mu=mu,
            p=p,
            probabilities=probabilities,
            index=index,
            colors=colors,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    sink.save(result.certificate)
    sink.show(result, _details(result), f"s {result.status.upper()}")
    return EXIT_CODES[result.status]


def _details(result: _analyze.Analysis) -> Iterator[str]:
    rows = [
        (
            row.criterion,
            row.note or ("no witness" if row.status == "undecided" else row.status),
            "" if row.margin is None else f"{below(row.margin, 3):g}",
            "" if row.eps is None else number(row.eps),
        )
        for row in result.criteria
    ]
    if rows:
        yield from table([("criterion", "result", "margin", "slack"), *rows])
        yield "A criterion holds if its margin is at least 1: it is the factor by which all probabilities may grow."
        yield ""
    yield from facts(
        {
            "colors": result.colors,
            "criterion": result.criterion,
            "slack eps": result.eps,
            "dependency": "lopsided" if result.lopsided else None,
            "threshold at least": result.p_lower,
            "threshold at most": result.p_upper,
            "each mu(B) at most": result.mu_bound,
            "sum of mu(B) (expected resamplings) at most": result.resamplings_bound,
            "W_eps at most": result.work_bound,
            "sum of c_E mu(E) (expected cost) at most": result.expected_cost_bound,
        }
    )
    if result.mu is not None:
        yield f"mu(B) for each event{'' if result.mu_exact else ', or a bound above it'}:"
        yield from table([(f"  {name}", number(value)) for name, value in result.mu])
    if result.refuting_events:
        at = "" if result.p_upper is None else " at the upper end"
        yield f"Z <= 0{at} on these {len(result.refuting_events)} events: {', '.join(result.refuting_events)}"
        yield "This refutes Shearer's criterion, not the existence of a solution."
    elif result.status == "undecided":
        yield "No witness was found. That does not show that there is no solution."
    for title, loads in (("events", result.overloaded_events), ("variables", result.overloaded_variables)):
        if loads:
            yield f"The most overloaded {title}, with the total probability around each:"
            yield from table([(f"  {name}", number(load)) for name, load in loads])
