"""The command `analyze`."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, cast

from typer import Option

from certlll_checkers.rationals import below

from .._model import choices
from .._operations import analyze as operation
from .._operations.analyze import Analysis, CriterionResult
from .._presentation.concepts import POINTER
from . import options
from .answer import of_result, unfinished
from .declaration import Plan, command
from .text import facts, number, table

_MARGIN_DIGITS = 3


@command("formula.cnf -o criterion.json")
def analyze(
    input: options.InputFile,
    *,
    criterion: options.Criterion = "auto",
    eps: options.Eps = None,
    threshold: Annotated[bool, Option("--threshold", help="Bracket the largest p, or scale factor.")] = False,
    lopsided: options.Lopsided = False,
    mu: Annotated[bool, Option("--mu", help="List mu(B), or a bound on it, for every event.")] = False,
    p: options.P = None,
    probabilities: options.Probabilities = None,
    index: options.Index = None,
    colors: options.Colors = None,
    output: options.Output = None,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Analysis]:
    """Decide whether the local lemma applies."""

    def work() -> Analysis:
        return operation.analyze(
            input,
            criterion=cast(choices.CriterionChoice, criterion),
            eps=eps,
            threshold=threshold,
            lopsided=lopsided,
            mu=mu,
            p=p,
            probabilities=probabilities,
            index=index,
            colors=colors,
            **reading,
            **searching,
        )

    return Plan(
        work=work,
        answer=lambda result: of_result(result, _details(result), output),
        unfinished=unfinished(Analysis, output),
    )


def _details(result: Analysis) -> Iterator[str]:
    if result.criteria:
        yield from table([("criterion", "result", "margin", "slack"), *map(_row, result.criteria)])
        yield "A criterion holds if its margin is at least 1: it is the factor by which all probabilities may grow."
        yield from (f"{row.criterion}: {row.caveat}." for row in result.criteria if row.caveat)
        yield ""
    yield from _bounds(result)
    if result.mu is not None:
        name = "lopsided mu(B)" if result.lopsided else "mu(B)"
        yield f"{name} for each event{'' if result.mu_exact else ', or a bound above it'}:"
        yield from table([(f"  {event}", number(value)) for event, value in result.mu])
    yield from _obstacles(result)
    if result.hint:
        yield f"Hint: {result.hint}."
    yield POINTER


def _row(row: CriterionResult) -> tuple[str, str, str, str]:
    outcome = "no witness" if row.status == "undecided" else row.status
    margin = "" if row.margin is None else f"{below(row.margin, _MARGIN_DIGITS):g}"
    slack = "" if row.eps is None else number(row.eps)
    return row.criterion, row.note or outcome, margin, slack


def _bounds(result: Analysis) -> list[str]:
    """The bounds of a lopsided criterion do not hold for the ordinary dependency, so they are named apart."""
    if result.lopsided:
        on_mu = {
            "each lopsided mu(B) at most": result.mu_bound,
            "sum of lopsided mu(B) at most": result.resamplings_bound,
            "lopsided W_eps at most": result.work_bound,
        }
    else:
        on_mu = {
            "each mu(B) at most": result.mu_bound,
            "sum of mu(B) (expected resamplings) at most": result.resamplings_bound,
            "W_eps at most": result.work_bound,
        }
    return facts(
        {
            "colors": result.colors,
            "criterion": result.criterion,
            "slack eps": result.eps,
            "dependency": "lopsided" if result.lopsided else None,
            "threshold at least": result.p_lower,
            "threshold at most": result.p_upper,
            **on_mu,
            "sum of c_E mu(E) (expected cost) at most": result.expected_cost_bound,
            "log2 Pr(no bad event) at least": _lower_bound(result.log2_probability),
            "log2 of the number of solutions at least": _lower_bound(result.log2_solutions),
        }
    )


def _lower_bound(value: Fraction | None) -> str | None:
    return None if value is None else f"{below(value):g}"


def _obstacles(result: Analysis) -> Iterator[str]:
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
