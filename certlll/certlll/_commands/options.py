"""Arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

from .._operations.analyze import CRITERIA

InputFile = Annotated[str, Argument(metavar="INPUT", help="The input file, or - for standard input.")]
CertificateFile = Annotated[str, Argument(metavar="CERT", help="A certificate, or a SAT solver's output.")]
Require = Annotated[list[str] | None, Option(metavar="KIND,...", help="Claims that must be there.")]
ClaimedColors = Annotated[str | None, Option(metavar="N", help="The number of colors that must be claimed.")]
Z3 = Annotated[bool, Option("--z3", help="Have z3 confirm the inequalities of a criterion.")]
Output = Annotated[str | None, Option("-o", "--output", metavar="FILE", help="Write the certificate here.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Format = Annotated[str | None, Option(metavar="NAME", help="The input's format, if its name does not tell.")]
Lenient = Annotated[bool, Option("--lenient", help="Read a file that disagrees with its own header.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Give up after this long.")]
Threads = Annotated[int | None, Option(metavar="N", help="Use at most this many threads.")]
Quiet = Annotated[
    bool, Option("--quiet", "-q", help="Print only the result: no details, warnings or progress.")
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random choices.")]
Colors = Annotated[str | None, Option(metavar="N|auto", help="Colors for a hypergraph; 2 by default.")]
Criterion = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(CRITERIA)}.")]
Eps = Annotated[str | None, Option(metavar="Q", help="The slack to certify; by default, the largest found.")]
P = Annotated[str | None, Option("--p", metavar="Q", help="For a graph: the probability of every event.")]
Probabilities = Annotated[
    str | None, Option(metavar="FILE", help="For a graph: `vertex value` on each line.")
]
Index = Annotated[int | None, Option(metavar="N", help="Which graph of a graph6 file, counted from 0.")]
FixedColors = Annotated[str | None, Option(metavar="N", help="Colors for a hypergraph; 2 by default.")]
MaxWdags = Annotated[
    int | None, Option(metavar="N", help="The most wdags to enumerate; 12 million by default.")
]
Blocks = Annotated[str | None, Option(metavar="FILE", help="One block of vertex names on each line.")]
Weights = Annotated[str | None, Option(metavar="FILE", help="`vertex value` on each line.")]
T = Annotated[int | None, Option("--t", "-t", metavar="N", help="The most neighbors of one color.")]
