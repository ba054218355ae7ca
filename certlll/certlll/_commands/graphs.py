"""The commands on graphs: `transversal`, `strong-color`, `nonrepetitive`, `color` and `split`."""

from collections.abc import Callable, Iterator
from typing import Annotated, cast

from typer import Argument, Option

from .._model import choices
from .._operations import colorings
from .._operations import transversal as with_blocks
from .._operations.on_graphs import Coloring
from .._operations.transversal import Transversal
from . import options
from .answer import of_result, unfinished
from .declaration import File, Plan, command
from .text import facts, listing, name_in_list, stage_table

GraphFile = Annotated[str, File.READ, Argument(metavar="GRAPH", help="The graph, or - for standard input.")]
Blocks = Annotated[str, File.READ, options.BLOCKS]
BlockMethod = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(choices.BLOCK_METHODS)}.")]
Colors = Annotated[str, Option(metavar="N|auto", help="auto: the fewest that the criterion promises.")]


class _OnGraph(options.Reading, options.Searching):
    """The options that all but `color` pass on as they are."""

    max_wdags: options.MaxWdags
    index: options.Index


@command("graph.col --blocks blocks.txt --weights weights.txt")
def transversal(
    graph: GraphFile,
    *,
    blocks: Blocks,
    weights: options.Weights = None,
    method: BlockMethod = "deterministic",
    output: options.Output = None,
    shared: _OnGraph,
) -> Plan[Transversal]:
    """Find an independent set with one vertex in each block."""
    return Plan(
        work=lambda: with_blocks.transversal(
            graph, blocks, weights=weights, method=cast(choices.BlockMethod, method), **shared
        ),
        answer=lambda result: of_result(result, _transversal_details(result, output is not None), output),
        unfinished=unfinished(Transversal, output),
    )


@command("graph.col --blocks blocks.txt")
def strong_color(
    graph: GraphFile,
    *,
    blocks: Blocks,
    method: BlockMethod = "deterministic",
    output: options.Output = None,
    shared: _OnGraph,
) -> Plan[Coloring]:
    """Find a proper coloring in which no block repeats a color."""
    return _coloring(
        lambda: with_blocks.strong_color(graph, blocks, method=cast(choices.BlockMethod, method), **shared),
        output,
    )


@command("graph.col -o coloring.json")
def nonrepetitive(
    graph: GraphFile,
    *,
    colors: Colors = "auto",
    criterion: Annotated[
        str, Option(metavar="NAME", help=f"One of {', '.join(choices.PATH_CRITERIA)}.")
    ] = "variables",
    method: options.Method = "deterministic",
    seed: options.Seed = 0,
    output: options.Output = None,
    shared: _OnGraph,
) -> Plan[Coloring]:
    """Find a coloring in which no path repeats its colors."""
    return _coloring(
        lambda: colorings.nonrepetitive(
            graph,
            colors=colors,
            criterion=cast(choices.PathCriterion, criterion),
            method=cast(choices.Method, method),
            seed=seed,
            **shared,
        ),
        output,
    )


@command("graph.col --property star -o coloring.json")
def color(
    graph: GraphFile,
    *,
    property: Annotated[
        str, Option(metavar="NAME", help=f"One of {', '.join(choices.COLORING_PROPERTIES)}.")
    ],
    colors: Colors = "auto",
    method: Annotated[
        str, Option(metavar="NAME", help=f"One of {', '.join(choices.FAMILY_METHODS)}.")
    ] = "deterministic",
    seed: options.Seed = 0,
    index: options.Index = None,
    output: options.Output = None,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Coloring]:
    """Find a star, acyclic edge or proper coloring."""
    return _coloring(
        lambda: colorings.color(
            graph,
            cast(choices.ColoringProperty, property),
            colors=colors,
            method=cast(choices.FamilyMethod, method),
            seed=seed,
            index=index,
            **reading,
            **searching,
        ),
        output,
    )


@command("graph.col -o halves.json")
def split(
    graph: GraphFile,
    *,
    t: options.T = None,
    method: options.Method = "deterministic",
    seed: options.Seed = 0,
    output: options.Output = None,
    shared: _OnGraph,
) -> Plan[Coloring]:
    """Split the vertices in two, so that none has many neighbors on one side."""
    return _coloring(
        lambda: colorings.split(graph, t=t, method=cast(choices.Method, method), seed=seed, **shared), output
    )


def _coloring(work: Callable[[], Coloring], output: str | None) -> Plan[Coloring]:
    return Plan(
        work=work,
        answer=lambda result: of_result(result, _coloring_details(result, output is not None), output),
        unfinished=unfinished(Coloring, output),
    )


def _coloring_details(result: Coloring, saved: bool) -> Iterator[str]:
    names = ("colors", "t", "criterion", "method", "guarantee", "reason")
    bound = {"log2 of the colorings at least": result.log2_solutions}
    yield from facts({name: getattr(result, name) for name in names} | bound)
    yield from stage_table(result.stages)
    if isinstance(result.coloring, list):
        entries = [f"{name_in_list(u)}-{name_in_list(v)}={color}" for u, v, color in result.coloring]
        yield from listing("coloring", entries, saved=saved)
    elif result.coloring is not None:
        entries = [f"{name_in_list(vertex)}={color}" for vertex, color in result.coloring.items()]
        yield from listing("coloring", entries, saved=saved)


def _transversal_details(result: Transversal, saved: bool) -> Iterator[str]:
    names = ("weight", "weight_bound", "method", "reason")
    yield from facts({name.replace("_", " "): getattr(result, name) for name in names})
    yield from stage_table(result.stages)
    for title, vertices in (("transversal", result.transversal), ("dominating set", result.dominating_set)):
        if vertices is not None:
            yield from listing(title, list(map(name_in_list, vertices)), saved=saved)
