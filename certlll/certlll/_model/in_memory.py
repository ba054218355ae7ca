"""Data that a program holds, as text or as a hypergraph for the checkers' readers and types."""

import json
import operator
from collections.abc import Hashable, Iterable, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import floor
from typing import Any, Protocol
from unicodedata import normalize

from certlll_checkers import limits
from certlll_checkers.errors import InputError, quote
from certlll_checkers.hypergraph import NO_LINE, Hypergraph
from certlll_checkers.rationals import exactly

from .._basics.arguments import in_order, integer, plain, rational

_BLOCK = 2**24
"""Read at a time, so that the limit on the content stops a huge stream early."""


class OpenFile(Protocol):
    """A file that is open for reading, as text or as bytes."""

    def read(self, size: int = ..., /) -> str | bytes: ...


class SatFormula(Protocol):
    """A `CNF` or `WCNF` of PySAT."""

    nv: int


def name_of(node: Hashable) -> str:
    """The name by which a side file knows a node."""
    return normalize("NFC", str(node))


def distinct_names(vertices: Iterable[Hashable]) -> list[str]:
    names = list(map(name_of, vertices))
    if len(set(names)) != len(names):
        raise InputError("two nodes or members print alike, so they have the same name. Relabel them.")
    return names


def content_of(file: Any) -> tuple[str, bytes]:
    """The name to show for an open file, and all that is left in it. If it can, it goes back to where it was."""
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) and name and name.isprintable() else "<stream>"
    position = None
    with suppress(AttributeError, OSError, ValueError):
        position = file.tell()
    blocks = []
    size = 0
    try:
        while size <= limits.BYTES and (block := file.read(_BLOCK)):
            blocks.append(block.encode(errors="surrogateescape") if isinstance(block, str) else block)
            size += len(blocks[-1])
    except UnicodeError:
        raise InputError(f'{name}: its text cannot be decoded. Open it with the mode "rb".') from None
    except (EOFError, OSError, ValueError) as error:
        raise InputError(f"{name}: the open file cannot be read ({error}).") from None
    if size > limits.BYTES:
        raise InputError(f"{name}: the content is above the limit of {limits.BYTES:,} bytes.")
    if size == 0:
        raise InputError(
            f"{name}: nothing is left to read. To use a stream twice, pass it to certlll.read once."
        )
    if position is not None:
        with suppress(AttributeError, OSError, ValueError):
            file.seek(position)
    return name, b"".join(blocks)


def _clause_lines(name: str, clauses: Any) -> tuple[list[str], int]:
    """Each clause as a line of DIMACS, and the largest variable. `name` is what messages call the list."""
    lines = []
    largest = 0
    for position, clause in enumerate(_collection(name, clauses)):
        try:
            literals = list(map(operator.index, _collection(name, clause)))
        except (TypeError, InputError):
            raise InputError(f"{name}[{position}] must be a list of integers, not {quote(clause)}.") from None
        if 0 in literals:
            raise InputError(f"{name}[{position}] has the literal 0. Variables are numbered from 1.")
        largest = max(largest, max(map(abs, literals), default=0))
        if largest > limits.VARIABLES:
            raise InputError(f"{name}[{position}] has a variable above the limit of {limits.VARIABLES:,}.")
        lines.append(" ".join(map(str, [*literals, 0])))
    return lines, largest


def _collection(name: str, items: Any) -> list[Any]:
    """The items of a list or an array; or of a set, in an order that is the same in each run."""
    if type(items) is list:
        return items
    if isinstance(items, str | bytes) or hasattr(items, "tocsr"):
        raise InputError(f"{name} must be a list, not {type(items).__name__}.")
    if isinstance(items, Set):
        return sorted(items, key=_spelling)
    return in_order(name, plain(items.to_numpy() if hasattr(items, "to_numpy") else items))


def _spelling(item: object) -> str:
    return str(sorted(map(_spelling, item))) if isinstance(item, Set) else str(item)


def cnf_text(clauses: Any, variables: int | None) -> bytes:
    lines, largest = _clause_lines("clauses", clauses)
    count = largest if variables is None else integer("variables", variables, largest, limits.VARIABLES)
    return "\n".join([f"p cnf {count} {len(lines)}", *lines, ""]).encode()


def formula_text(formula: Any) -> tuple[bytes, str]:
    """A formula of PySAT as DIMACS text, with the name of its format."""
    if getattr(formula, "atmosts", None) or getattr(formula, "atms", None):
        raise InputError(
            "the formula has cardinality constraints. Encode them as clauses, or build them with Sum."
        )
    weighted = hasattr(formula, "hard")
    lines, largest = _clause_lines(
        "hard" if weighted else "clauses", formula.hard if weighted else formula.clauses
    )
    declared = integer("nv", formula.nv, 0, limits.VARIABLES)
    if not weighted:
        return "\n".join([f"p cnf {max(declared, largest)} {len(lines)}", *lines, ""]).encode(), "cnf"
    soft, largest_soft = _clause_lines("soft", formula.soft)
    weights = [rational("a weight", weight) for weight in formula.wght]
    if len(weights) != len(soft) or min(weights, default=0) < 0:
        raise InputError("each soft clause needs one weight, which cannot be negative.")
    top = floor(sum(weights, Fraction(0))) + 1
    header = f"p wcnf {max(declared, largest, largest_soft)} {len(lines) + len(soft)} {top}"
    hard = (f"{top} {line}" for line in lines)
    priced = (f"{exactly(weight)} {line}" for weight, line in zip(weights, soft, strict=True))
    return "\n".join([header, *hard, *priced, ""]).encode(), "wcnf"


def hypergraph_of_sets(sets: Any, vertices: Any) -> tuple[Hypergraph, list[Hashable]]:
    """The hypergraph, and the user's own object for each of its vertices."""
    rows = [
        _collection(f"sets[{position}]", members)
        for position, members in enumerate(_collection("sets", sets))
    ]
    try:
        index = dict.fromkeys(
            chain.from_iterable(rows) if vertices is None else _collection("vertices", vertices)
        )
        unknown = [member for member in chain.from_iterable(rows) if member not in index or member != member]
    except TypeError:
        raise InputError("a member of a set must be hashable, as strings, numbers and tuples are.") from None
    if unknown:
        raise InputError(f"the member {unknown[0]!r} of a set is no vertex.")
    if not all(rows):
        raise InputError(f"sets[{rows.index([])}] is empty, and no coloring gives it two colors.")
    if index.keys() <= {0, 1} and any(len(row) > 2 for row in rows):
        raise InputError("this is a matrix of zeros and ones. List the members of each set instead.")
    ordered = list(index)
    if vertices is None and all(hasattr(vertex, "__index__") for vertex in ordered):
        ordered.sort()
    number = {vertex: position for position, vertex in enumerate(ordered)}
    edges = (tuple(sorted({number[member] for member in row})) for row in rows)
    return Hypergraph(len(ordered), distinct_names(ordered), dict.fromkeys(edges, NO_LINE)), ordered


def hif_text(names: Sequence[str], edges: Iterable[Sequence[int]]) -> bytes:
    """A hypergraph in the Hypergraph Interchange Format, which keeps any names, their order, and lone vertices."""
    nodes = ",\n".join(json.dumps({"node": name}) for name in names)
    incidences = ",\n".join(
        json.dumps({"edge": number, "node": names[vertex]})
        for number, edge in enumerate(edges)
        for vertex in edge
    )
    return f'{{"nodes": [\n{nodes}],\n"incidences": [\n{incidences}]}}\n'.encode()
