"""The command `fool`."""

from typing import Annotated

from typer import Option

from .._operations import fool as _fool
from . import options
from .output import EXIT_CODES, Sink, facts
from .terminal import working


def fool(
    input: options.InputFile,
    error: Annotated[str, Option(metavar="Q", help="The largest error allowed.")],
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Find a small distribution that fools the events' automata."""
    sink = Sink(output, json, quiet)
    sink.check(input)
    with working(quiet):
        result = _fool.fool(
            input, error=error, format=format, lenient=lenient, time_limit=time_limit, threads=threads
        )
    sink.save(result.certificate)
    details = facts({"rows": result.support, "error at most": result.error, "reason": result.reason})
    sink.show(result, details, f"s {result.status.upper()}")
    return EXIT_CODES[result.status]
