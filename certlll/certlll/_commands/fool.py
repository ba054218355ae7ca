"""The command `fool`."""

from typing import Annotated

from typer import Option

from .._operations import fool as operation
from .._operations.fool import Fooling
from . import options
from .answer import of_result, unfinished
from .declaration import Plan, command
from .text import facts


@command("formula.cnf --error 1/10 -o rows.json")
def fool(
    input: options.InputFile,
    *,
    error: Annotated[str, Option(metavar="Q", help="The largest error allowed.")],
    output: options.Output = None,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Fooling]:
    """Find a small distribution that fools the events' automata."""
    return Plan(
        work=lambda: operation.fool(input, error=error, **reading, **searching),
        answer=lambda result: of_result(result, _details(result), output),
        unfinished=unfinished(Fooling, output),
    )


def _details(result: Fooling) -> list[str]:
    return facts({"rows": result.support, "error at most": result.error, "reason": result.reason})
