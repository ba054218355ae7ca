"""The command `verify`."""

from typing import Annotated

from typer import Option

from .._operations import verify as _verify
from . import options
from .output import EXIT_CODES, Sink
from .terminal import working


def verify(
    input: options.InputFile,
    certificate: options.CertificateFile,
    require: options.Require = None,
    colors: options.ClaimedColors = None,
    p: options.P = None,
    probabilities: options.Probabilities = None,
    blocks: options.Blocks = None,
    weights: options.Weights = None,
    t: options.T = None,
    index: options.Index = None,
    z3: options.Z3 = False,
    smtlib: Annotated[str | None, Option(metavar="FILE", help="Write those inequalities as SMT-LIB.")] = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Check every claim of a certificate."""
    sink = Sink(smtlib, json, quiet)
    sink.check(input, certificate, probabilities, blocks, weights)
    with working(quiet):
        verdict = _verify.verify(
            input,
            certificate,
            require=require or (),
            colors=colors,
            p=p,
            probabilities=probabilities,
            blocks=blocks,
            weights=weights,
            t=t,
            index=index,
            z3=z3,
            smtlib=smtlib,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
        )
    *details, last = str(verdict).split("\n")
    sink.show(verdict, details, last)
    return EXIT_CODES[verdict.status]
