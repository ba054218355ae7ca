"""Files that say something about each vertex of a graph."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from ..errors import InputError, quote
from ..graph import Graph
from ..rationals import TOO_LARGE, parse_rational
from .names import is_number, rows_of_names
from .source import Source


@dataclass(frozen=True)
class Listed:
    """Rows that a program hands over in place of a file."""

    name: str
    rows: Sequence[list[str]]

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}:{line}: {cause}")


SideFile = Source | Listed


def _rows(source: SideFile) -> Iterable[tuple[int, list[str]]]:
    return rows_of_names(source) if isinstance(source, Source) else enumerate(source.rows, 1)


def _claim_vertex(source: SideFile, graph: Graph, line: int, name: str, lines: dict[int, int]) -> int:
    """Record in `lines` that this line speaks of the vertex. No other line may."""
    if name not in graph.index:
        raise source.error(line, f"the graph has no vertex {quote(name)}.")
    vertex = graph.index[name]
    if vertex in lines:
        raise source.error(line, f"vertex {quote(name)} stands on line {lines[vertex]} already.")
    lines[vertex] = line
    return vertex


def _require_all(source: SideFile, graph: Graph, lines: dict[int, int]) -> None:
    if missing := [vertex for vertex in range(len(graph)) if vertex not in lines]:
        others = f" and {len(missing) - 1} more" * (len(missing) > 1)
        raise source.error(
            max(lines.values(), default=1), f"the file ends without {graph.vertex_name(missing[0])}{others}."
        )


def read_values(source: SideFile, graph: Graph, *, probabilities: bool) -> list[Fraction]:
    """`vertex value` on each line, for every vertex. A first line of words is a heading."""
    values, denominator = [Fraction(0)] * len(graph), 1
    lines: dict[int, int] = {}
    for position, (number, row) in enumerate(_rows(source)):
        if (
            isinstance(source, Source)
            and position == 0
            and row[0] not in graph.index
            and not any(map(is_number, row))
        ):
            continue
        if len(row) != 2:
            advice = (
                " Write decimals with a point, and a name with blanks in quotes." if len(row) == 3 else ""
            )
            raise source.error(
                number, f"expected a vertex and a number, found {quote(' '.join(row))}.{advice}"
            )
        vertex = _claim_vertex(source, graph, number, row[0], lines)
        try:
            values[vertex] = parse_rational(row[1])
        except ValueError as error:
            raise source.error(number, f"{error}.") from None
        if probabilities and not 0 <= values[vertex] <= 1:
            raise source.error(number, f"the probability {quote(row[1])} is outside 0 to 1.")
        denominator = lcm(denominator, 1 if probabilities else values[vertex].denominator)
        if denominator >= TOO_LARGE:
            raise source.error(number, "the common denominator of the weights has too many digits.")
    _require_all(source, graph, lines)
    return values


def read_blocks(source: SideFile, graph: Graph) -> list[list[int]]:
    """One block on each line, and each vertex in one block. A first line of other words is a heading."""
    blocks = []
    lines: dict[int, int] = {}
    for position, (number, row) in enumerate(_rows(source)):
        if (
            isinstance(source, Source)
            and position == 0
            and not any(name in graph.index or is_number(name) for name in row)
        ):
            continue
        if not row:
            raise source.error(number, "the block is empty.")
        blocks.append([_claim_vertex(source, graph, number, name, lines) for name in row])
    _require_all(source, graph, lines)
    return blocks
