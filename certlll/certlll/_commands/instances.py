"""The commands that describe and make inputs: `info` and `generate`."""

import os
from typing import Annotated

from typer import Argument, Option

from certlll_checkers.errors import InputError
from certlll_checkers.readers.formats import format_of_name

from .._basics.files import check_writable, write_atomically
from .._operations import generate as _generate
from .._operations import info as _info
from . import options
from .output import Sink, facts
from .terminal import working


def info(
    input: options.InputFile,
    colors: options.FixedColors = None,
    index: options.Index = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Say what was read."""
    with working(quiet):
        result = _info.info(input, colors=colors, index=index, format=format, lenient=lenient)
    Sink(None, json, quiet).show(
        result, facts({k.replace("_", " "): v for k, v in vars(result).items()}), None
    )
    return 0


def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=f"One of {', '.join(_generate.FAMILIES)}.")],
    k: Annotated[
        int | None, Option("--k", "-k", help="Size of a clause, edge, clique or progression.")
    ] = None,
    n: Annotated[int | None, Option("--n", "-n", help="ramsey, van-der-waerden: the points.")] = None,
    clauses: Annotated[int | None, Option(help="ksat: the number of clauses.")] = None,
    occurrences: Annotated[int | None, Option(help="ksat: the most clauses on one variable.")] = None,
    vertices: Annotated[int | None, Option(help="hypergraph, regular: the number of vertices.")] = None,
    degree: Annotated[int | None, Option(help="The edges on each vertex.")] = None,
    rows: Annotated[int | None, Option(help="grid: the number of rows.")] = None,
    columns: Annotated[int | None, Option(help="grid: the number of columns.")] = None,
    parts: Annotated[int | None, Option(help="partitioned, bicliques: the number of blocks.")] = None,
    size: Annotated[int | None, Option(help="partitioned, bicliques: the size of a block.")] = None,
    seed: options.Seed = 0,
    output: Annotated[str, Option("-o", "--output", metavar="FILE", help="Write the instance here.")] = "-",
    blocks: Annotated[str | None, Option(metavar="FILE", help="Write the graph's blocks here.")] = None,
    weights: Annotated[str | None, Option(metavar="FILE", help="Write the graph's weights here.")] = None,
    quiet: options.Quiet = False,
) -> int:
    """Write an instance or a graph of a family."""
    given = {"k": k, "n": n, "clauses": clauses, "occurrences": occurrences, "vertices": vertices}
    given |= {"degree": degree, "rows": rows, "columns": columns, "parts": parts, "size": size}
    paths = [path for path in (output, blocks, weights) if path is not None]
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("the graph, its blocks and its weights each need a file of their own.")
    for path in paths:
        check_writable(path)
    with working(quiet):
        made = _generate.generate(
            family, seed=seed, **{name: v for name, v in given.items() if v is not None}
        )
    if format_of_name(output) not in (None, made.format):
        raise InputError(f"{output}: the family {family} is written as .{made.format}. Name the file so.")
    if (blocks and not made.blocks) or (weights and not made.weights):
        raise InputError(
            f"the family {family} has no {'weights' if made.blocks or not blocks else 'blocks'}."
        )
    made.save(output)
    for side, lines in ((blocks, made.blocks or ()), (weights, (made.weights or {}).items())):
        if side is not None:
            write_atomically(side, "".join(" ".join(map(str, line)) + "\n" for line in lines).encode())
    return 0
