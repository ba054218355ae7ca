"""The command `report`."""

from typing import Annotated

from typer import Option

from .._presentation import report as _report
from . import options
from .output import EXIT_CODES, Sink
from .terminal import working


def report(
    input: options.InputFile,
    certificate: options.CertificateFile,
    output: Annotated[str, Option("-o", "--output", metavar="PAGE.html", help="Write the page here.")],
    require: options.Require = None,
    colors: options.ClaimedColors = None,
    p: options.P = None,
    probabilities: options.Probabilities = None,
    blocks: options.Blocks = None,
    weights: options.Weights = None,
    t: options.T = None,
    index: options.Index = None,
    z3: options.Z3 = False,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Verify a certificate, then draw it on one HTML page."""
    sink = Sink(output, json, quiet)
    sink.check()
    with working(quiet):
        verdict = _report.report(
            input,
            certificate,
            output,
            require=require or (),
            colors=colors,
            p=p,
            probabilities=probabilities,
            blocks=blocks,
            weights=weights,
            t=t,
            index=index,
            z3=z3,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    *details, last = str(verdict).split("\n")
    sink.show(verdict, details, last)
    return EXIT_CODES[verdict.status]
