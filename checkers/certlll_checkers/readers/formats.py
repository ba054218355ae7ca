"""Which reader a file goes to."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import PurePath

from ..claim_file import ClaimFile
from ..errors import InputError, quote
from ..graph import Graph, GraphList
from ..hypergraph import Hypergraph
from ..instance import Instance
from ..limits import paused_collector
from ..options import option
from .dimacs import read_cnf, read_wcnf
from .edge_list import read_edge_list
from .graphs import read_dimacs_graph, read_graph6, read_matrix_market, read_metis
from .hypergraphs import read_hmetis, read_sets
from .instance_json import read_json
from .names import rows_of_names
from .source import Source

Parsed = Instance | Hypergraph | Graph | GraphList | ClaimFile


def _read_claims(source: Source) -> ClaimFile:
    from .claim_file import read_claims

    return read_claims(source)


READERS: dict[str, Callable[[Source], Parsed]] = {
    "cnf": read_cnf,
    "wcnf": read_wcnf,
    "hgr": read_hmetis,
    "sets": read_sets,
    "json": read_json,
    "col": read_dimacs_graph,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "graph6": read_graph6,
    "edges": read_edge_list,
    "claims": _read_claims,
}
GRAPH_FORMATS = ("col", "metis", "mtx", "graph6", "edges")
_ALIASES = {
    "dimacs": "cnf",
    "hmetis": "hgr",
    "clq": "col",
    "graph": "metis",
    "g6": "graph6",
    "edgelist": "edges",
    "toml": "claims",
}
_FIRST_DATA_LINE = re.compile(rb"^[ \t]*([^c\s].*)", re.MULTILINE)
_HEADERS = {rb"p\s+cnf\b": "cnf", rb"p\s+wcnf\b": "wcnf", rb"p\s+(edges?|col)\b": "col"}
_OPENINGS = {rb"\{\s*(\"|$)": "json", rb"%+MatrixMarket": "mtx", rb">>graph6<<": "graph6"}


def format_of_name(name: str) -> str | None:
    """The format that a file name's ending stands for."""
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix[1:]
    suffix = _ALIASES.get(suffix, suffix)
    return suffix if suffix in READERS else None


def detect(source: Source, requested: str | None = None) -> str:
    """The user's word counts first, then a DIMACS header, the name's ending, and the look of the content."""
    if requested is not None:
        name = _ALIASES.get(requested.lower(), requested.lower())
        if name not in READERS:
            raise InputError(f"unknown format {quote(requested)}. The formats are {', '.join(READERS)}.")
        return name
    match = _FIRST_DATA_LINE.search(source.data)
    first = match[1][:200] if match else b""
    by_header = next((name for start, name in _HEADERS.items() if re.match(start, first)), None)
    by_opening = next((name for start, name in _OPENINGS.items() if re.match(start, first)), None)
    if found := by_header or format_of_name(source.name) or by_opening:
        return found
    if re.search(rb"^[ \t]*h[ \t]+(-?\d+[ \t]+)*0[ \t]*$", source.data, re.MULTILINE):
        return "wcnf"
    if b"[[claim]]" in source.data[:100_000]:
        return "claims"
    if _has_two_columns(source):
        return "edges"
    if source.name == "<stdin>":
        return "cnf"
    raise source.error(1, f"cannot tell the format. Name it with {option('format')}: {', '.join(READERS)}.")


def _has_two_columns(source: Source) -> bool:
    """Whether the first lines after a possible heading are pairs, and not all of them unit clauses."""
    try:
        rows = [row for _, row in islice(rows_of_names(Source(source.name, source.data)), 100)]
    except InputError:
        return False
    pairs = all(len(row) == 2 and not row[0].startswith("-") for row in rows[1:] or rows)
    return pairs and any(row[-1] != "0" and row[0] != "c" for row in rows[1:] or rows)


def read(source: Source, requested: str | None = None) -> Parsed:
    try:
        with paused_collector():
            return READERS[detect(source, requested)](source)
    except MemoryError:
        raise InputError(f"{source.name}: there is not enough memory to read it.") from None
