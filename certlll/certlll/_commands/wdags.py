"""The command `wdags`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, cast

from typer import Option

from .._model import choices
from .._operations import wdags as operation
from .._operations.wdags import WdagFamily
from . import options
from .answer import of_result, unfinished
from .declaration import Plan, command
from .text import facts


@command("formula.cnf --eps 0 --tau 1/1000")
def wdags(
    input: options.InputFile,
    *,
    eps: Annotated[str, Option(metavar="Q", help="The slack: weights are taken at p^(1-eps).")],
    tau: Annotated[str, Option(metavar="Q", help="The least weight of a high wdag.")],
    listing: Annotated[bool, Option("--list", help="Print each wdag's events, earliest first.")] = False,
    algorithm: Annotated[str, Option(metavar="NAME", help="direct, or merge: the paper's.")] = "direct",
    colors: options.FixedColors = None,
    max_wdags: options.MaxWdags = None,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[WdagFamily]:
    """Count or list the paper's family of witness dags."""

    def work() -> WdagFamily:
        return operation.wdags(
            input,
            eps=eps,
            tau=tau,
            list=listing,
            algorithm=cast(choices.Algorithm, algorithm),
            colors=colors,
            max_wdags=max_wdags,
            **reading,
            **searching,
        )

    return Plan(
        work=work,
        answer=lambda result: replace(of_result(result, _details(result)), conclusion=None),
        unfinished=unfinished(WdagFamily),
    )


def _details(result: WdagFamily) -> Iterator[str]:
    for name, group in (("high", result.high_wdags), ("low", result.low_wdags)):
        for wdag in group or ():
            yield f"{name} {list(wdag.labels)}"
    yield from facts({"high": result.high, "low": result.low, "reason": result.reason})
