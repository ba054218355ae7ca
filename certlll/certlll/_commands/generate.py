"""The command `generate`."""

from collections.abc import Iterable
from typing import Annotated, Any, TypedDict, cast

from typer import Argument, Option

from certlll_checkers.errors import InputError
from certlll_checkers.readers.formats import format_of_name

from .._basics.outcomes import ExitCode
from .._model import choices
from .._model.input import Input
from .._operations import generate as operation
from . import options
from .answer import Answer, unfinished
from .declaration import File, Plan, command


class _Sizes(TypedDict):
    """Each family takes some of these."""

    k: Annotated[int | None, Option("--k", "-k", help="Size of a clause, edge, clique or progression.")]
    n: Annotated[int | None, Option("--n", "-n", help="ramsey, van-der-waerden: the points.")]
    clauses: Annotated[int | None, Option(help="ksat: the number of clauses.")]
    occurrences: Annotated[int | None, Option(help="ksat: the most clauses on one variable.")]
    vertices: Annotated[int | None, Option(help="hypergraph, regular: the number of vertices.")]
    degree: Annotated[int | None, Option(help="The edges on each vertex.")]
    rows: Annotated[int | None, Option(help="grid, covering-array: the number of rows.")]
    columns: Annotated[int | None, Option(help="grid, covering-array: the number of columns.")]
    strength: Annotated[int | None, Option(help="covering-array: how many columns show all tuples.")]
    symbols: Annotated[int | None, Option(help="covering-array: the number of symbols.")]
    parts: Annotated[int | None, Option(help="partitioned, bicliques: the number of blocks.")]
    size: Annotated[int | None, Option(help="partitioned, bicliques: the size of a block.")]


@command("ksat --k 8 --occurrences 10 --clauses 1000 -o formula.cnf", prints_json=False)
def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=f"One of {', '.join(choices.FAMILIES)}.")],
    *,
    sizes: _Sizes,
    seed: options.Seed = 0,
    output: Annotated[
        str, File.WRITTEN, Option("-o", "--output", metavar="FILE", help="Write the instance here.")
    ] = "-",
    blocks: Annotated[
        str | None, File.WRITTEN, Option(metavar="FILE", help="Write the graph's blocks here.")
    ] = None,
    weights: Annotated[
        str | None, File.WRITTEN, Option(metavar="FILE", help="Write the graph's weights here.")
    ] = None,
) -> Plan[Input]:
    """Write an instance or a graph of a family."""
    given: dict[str, Any] = {name: value for name, value in sizes.items() if value is not None}

    def answer(made: Input) -> Answer:
        if format_of_name(output) not in (None, made.format):
            raise InputError(f"{output}: the family {family} is written as .{made.format}. Name the file so.")
        files = {output: made._text()}
        if blocks is not None:
            files[blocks] = _side_file(family, "blocks", made.blocks)
        if weights is not None:
            files[weights] = _side_file(family, "weights", made.weights and made.weights.items())
        return Answer(exit_code=ExitCode.ESTABLISHED, files=files)

    return Plan(
        work=lambda: operation.generate(cast(choices.Family, family), seed=seed, **given),
        answer=answer,
        unfinished=unfinished(),
    )


def _side_file(family: str, name: str, rows: Iterable[Iterable[object]] | None) -> bytes:
    if not rows:
        raise InputError(f"the family {family} has no {name}.")
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
