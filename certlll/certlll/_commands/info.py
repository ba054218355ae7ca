"""The command `info`."""

from .._basics.outcomes import ExitCode
from .._operations import info as operation
from . import options
from .answer import Answer, unfinished
from .declaration import Plan, command
from .text import facts


@command("formula.cnf")
def info(
    input: options.InputFile,
    *,
    colors: options.FixedColors = None,
    index: options.Index = None,
    reading: options.Reading,
) -> Plan[operation.Info]:
    """Say what was read."""
    return Plan(
        work=lambda: operation.info(input, colors=colors, index=index, **reading),
        answer=_answer,
        unfinished=unfinished(operation.Info),
    )


def _answer(result: operation.Info) -> Answer:
    counts = {name.replace("_", " "): value for name, value in vars(result).items()}
    return Answer(exit_code=ExitCode.ESTABLISHED, result=result, details=facts(counts))
