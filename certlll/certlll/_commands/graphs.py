"""The commands on graphs: `transversal`, `strong-color`, `nonrepetitive` and `split`."""

from typing import Annotated

from typer import Argument, Option

from .._operations import colorings as _colorings
from .._operations import transversal as _transversal
from .._operations.on_graphs import Coloring
from .._operations.solve import METHODS
from . import options
from .output import EXIT_CODES, Sink, facts, listing, shown, stage_table
from .terminal import working

GraphFile = Annotated[str, Argument(metavar="GRAPH", help="The graph, or - for standard input.")]
Blocks = Annotated[str, Option(metavar="FILE", help="One block of vertex names on each line.")]
BlockMethod = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(_transversal.METHODS)}.")]
Method = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")]


def _finish(sink: Sink, result: Coloring) -> int:
    sink.save(result.certificate)
    keys = ("colors", "t", "criterion", "method", "guarantee", "reason")
    details = facts({key: getattr(result, key) for key in keys}) + stage_table(result.stages)
    if result.coloring is not None:
        details += listing(
            "coloring", [f"{shown(name)}={color}" for name, color in result.coloring.items()], sink
        )
    sink.show(result, details, f"s {result.status.upper()}")
    return EXIT_CODES[result.status]


def transversal(
    graph: GraphFile,
    blocks: Blocks,
    weights: options.Weights = None,
    method: BlockMethod = "deterministic",
    max_wdags: options.MaxWdags = None,
    index: options.Index = None,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Find an independent transversal."""
    sink = Sink(output, json, quiet)
    sink.check(graph, blocks, weights)
    with working(quiet):
        result = _transversal.transversal(
            graph,
            blocks,
            weights=weights,
            method=method,
            max_wdags=max_wdags,
            index=index,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    sink.save(result.certificate)
    keys = ("weight", "weight_bound", "method", "reason")
    details = facts({key.replace("_", " "): getattr(result, key) for key in keys}) + stage_table(
        result.stages
    )
    for title, vertices in (("transversal", result.transversal), ("dominating set", result.dominating_set)):
        details += [] if vertices is None else listing(title, list(map(shown, vertices)), sink)
    sink.show(result, details, f"s {result.status.upper()}")
    return EXIT_CODES[result.status]


def strong_color(
    graph: GraphFile,
    blocks: Blocks,
    method: BlockMethod = "deterministic",
    max_wdags: options.MaxWdags = None,
    index: options.Index = None,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Find a proper coloring in which no block repeats a color."""
    sink = Sink(output, json, quiet)
    sink.check(graph, blocks)
    with working(quiet):
        result = _transversal.strong_color(
            graph,
            blocks,
            method=method,
            max_wdags=max_wdags,
            index=index,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    return _finish(sink, result)


def nonrepetitive(
    graph: GraphFile,
    colors: Annotated[
        str, Option(metavar="N|auto", help="auto: the fewest that the lemma promises.")
    ] = "auto",
    method: Method = "deterministic",
    seed: options.Seed = 0,
    max_wdags: options.MaxWdags = None,
    index: options.Index = None,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Find a coloring in which no path repeats its colors."""
    sink = Sink(output, json, quiet)
    sink.check(graph)
    with working(quiet):
        result = _colorings.nonrepetitive(
            graph,
            colors=colors,
            method=method,
            seed=seed,
            max_wdags=max_wdags,
            index=index,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    return _finish(sink, result)


def split(
    graph: GraphFile,
    t: options.T = None,
    method: Method = "deterministic",
    seed: options.Seed = 0,
    max_wdags: options.MaxWdags = None,
    index: options.Index = None,
    output: options.Output = None,
    format: options.Format = None,
    lenient: options.Lenient = False,
    time_limit: options.TimeLimit = None,
    threads: options.Threads = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Split the vertices in two, so that none has many neighbors on one side."""
    sink = Sink(output, json, quiet)
    sink.check(graph)
    with working(quiet):
        result = _colorings.split(
            graph,
            t=t,
            method=method,
            seed=seed,
            max_wdags=max_wdags,
            index=index,
            format=format,
            lenient=lenient,
            time_limit=time_limit,
            threads=threads,
        )
    return _finish(sink, result)
