"""The arguments and options that several commands share, alone or in groups."""

from typing import Annotated, TypedDict

from typer import Argument, Option

from .._model.choices import CRITERIA, METHODS
from .declaration import File

InputFile = Annotated[
    str, File.READ, Argument(metavar="INPUT", help="The input file, or - for standard input.")
]
CertificateFile = Annotated[
    str, File.READ, Argument(metavar="CERT", help="A certificate, or a SAT solver's output.")
]
Output = Annotated[
    str | None, File.WRITTEN, Option("-o", "--output", metavar="FILE", help="Write the certificate here.")
]

BLOCKS = Option(metavar="FILE", help="One block of vertex names on each line.")
Probabilities = Annotated[
    str | None, File.READ, Option(metavar="FILE", help="For a graph: `vertex value` on each line.")
]
Weights = Annotated[str | None, File.READ, Option(metavar="FILE", help="`vertex value` on each line.")]

Colors = Annotated[str | None, Option(metavar="N|auto", help="Colors for a hypergraph; 2 by default.")]
Criterion = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(CRITERIA)}.")]
Eps = Annotated[str | None, Option(metavar="Q", help="The slack to certify; by default, the largest found.")]
FixedColors = Annotated[str | None, Option(metavar="N", help="Colors for a hypergraph; 2 by default.")]
Index = Annotated[int | None, Option(metavar="N", help="Which graph of a file of several, counted from 0.")]
Lopsided = Annotated[bool, Option("--lopsided", help="Only events that disagree are dependent.")]
MaxWdags = Annotated[
    int | None, Option(metavar="N", help="The most wdags to enumerate; 12 million by default.")
]
Method = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")]
P = Annotated[str | None, Option("--p", metavar="Q", help="For a graph: the probability of every event.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random choices.")]
T = Annotated[int | None, Option("--t", "-t", metavar="N", help="The most neighbors of one color.")]
Z3 = Annotated[bool, Option("--z3", help="Have z3 confirm the inequalities of a criterion.")]

Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Quiet = Annotated[
    bool, Option("--quiet", "-q", help="Print only the result: no details, warnings or progress.")
]
LongQuiet = Annotated[bool, Option("--quiet", help="Print only the result: no warnings.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Give up after this long.")]


class Running(TypedDict):
    """Every command has these without declaring them."""

    time_limit: TimeLimit
    memory_limit: Annotated[
        str | None, Option(metavar="SIZE", help="Give up above this much memory, such as 500M or 2G.")
    ]
    json: Json
    quiet: Quiet


class Reading(TypedDict):
    """How to read the input."""

    format: Annotated[
        str | None, Option(metavar="NAME", help="The input's format, if its name does not tell.")
    ]
    lenient: Annotated[bool, Option("--lenient", help="Read a file that disagrees with its own header.")]
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether a table's first row is a heading.")
    ]


class Searching(TypedDict):
    """What a search may use."""

    time_limit: TimeLimit
    threads: Annotated[int | None, Option(metavar="N", help="Use at most this many threads.")]


class Demanding(TypedDict):
    """What the user demands of a certificate."""

    require: Annotated[list[str] | None, Option(metavar="KIND,...", help="Claims that must be there.")]
    strict: Annotated[
        bool, Option("--strict", help="Reject any choice of the certificate that you did not give here.")
    ]
    colors: Annotated[str | None, Option(metavar="N", help="The number of colors that must be claimed.")]
    p: P
    t: T
    index: Index
    probabilities: Probabilities
    blocks: Annotated[str | None, File.READ, BLOCKS]
    weights: Weights
    eps: Annotated[
        str | None, Option(metavar="Q", help="The least slack of a criterion, or the most of a refutation.")
    ]
    delta: Annotated[str | None, Option(metavar="Q", help="The largest delta of a bound on the cost.")]
    error: Annotated[str | None, Option(metavar="Q", help="The largest error of a fooling distribution.")]
    share: Annotated[str | None, Option(metavar="Q", help="The least share of a weighted transversal.")]
    lopsided: Annotated[
        bool | None, Option("--lopsided/--no-lopsided", help="The dependency that claims must speak of.")
    ]
