"""The command `wdags`."""

from typing import Annotated

from typer import Option

from .._operations import wdags as _wdags
from . import options
from .output import EXIT_CODES, Sink, facts
from .terminal import working


def wdags(
    input: options.InputFile,
    eps: Annotated[str, Option(metavar="Q", help="The slack: weights are taken at p^(1-eps).")],
    tau: Annotated[str, Option(metavar="Q", help="The least weight of a high wdag.")],
    listing: Annotated[bool, Option("--list", help="Print each wdag's events, earliest first.")] = False,
    algorithm: Annotated[str, Option(metavar="NAME", help="direct, or merge: the paper's.")] = "direct",
    colors: options.FixedColors = None,
    max_wdags: options.MaxWdags = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Count or list the paper's family of witness dags."""
    with working(quiet):
        result = _wdags.wdags(
            input,
            eps=eps,
            tau=tau,
            list=listing,
            algorithm=algorithm,
            colors=colors,
            max_wdags=max_wdags,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    groups = {"high": result.high_wdags, "low": result.low_wdags}
    lines = [f"{name} {list(wdag.labels)}" for name, group in groups.items() for wdag in group or ()]
    Sink(None, json, quiet).show(
        result, lines + facts({"high": result.high, "low": result.low, "reason": result.reason}), None
    )
    return EXIT_CODES[result.status]
