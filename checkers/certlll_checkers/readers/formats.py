"""Which reader a file goes to."""

import re
from collections.abc import Callable
from pathlib import PurePath

from ..array_shape import ArrayShape
from ..claim_file import ClaimFile
from ..errors import InputError, quote
from ..graph import Graph, GraphList
from ..hypergraph import Hypergraph
from ..instance import Instance
from ..limits import paused_collector
from ..options import option
from . import foreign
from .covering_array import read_array_shape
from .dimacs import read_cnf, read_wcnf
from .edge_list import looks_like_edge_list, read_edge_list
from .graph6 import read_graph6
from .graphs import PACE_PROBLEMS, read_dimacs_graph, read_matrix_market, read_metis, read_pace
from .hif import read_hif
from .hypergraphs import read_hmetis
from .instance_json import read_json
from .set_list import read_sets
from .source import Source

Parsed = Instance | Hypergraph | Graph | GraphList | ClaimFile | ArrayShape


def _read_claims(source: Source) -> ClaimFile:
    from .claim_file import read_claims

    return read_claims(source)


def _read_own_json(source: Source) -> Instance | ArrayShape:
    return read_array_shape(source) if _COVERING_ARRAY_KEY.search(source.data) else read_json(source)


READERS: dict[str, Callable[[Source], Parsed]] = {
    "cnf": read_cnf,
    "wcnf": read_wcnf,
    "hgr": read_hmetis,
    "sets": read_sets,
    "hif": read_hif,
    "json": _read_own_json,
    "col": read_dimacs_graph,
    "gr": read_pace,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "graph6": read_graph6,
    "sparse6": read_graph6,
    "edges": read_edge_list,
    "claims": _read_claims,
}
GRAPH_FORMATS = ("col", "gr", "metis", "mtx", "graph6", "sparse6", "edges")
_ALIASES = {
    "dimacs": "cnf",
    "hmetis": "hgr",
    "clq": "col",
    "pace": "gr",
    "graph": "metis",
    "g6": "graph6",
    "s6": "sparse6",
    "edgelist": "edges",
    "toml": "claims",
}
_FIRST_DATA_LINE = re.compile(rb"^[ \t]*([^c\s].{0,199})", re.MULTILINE)
_HEADERS = {
    rb"p\s+cnf\b": "cnf",
    rb"p\s+wcnf\b": "wcnf",
    rb"p\s+(edges?|col)\b": "col",
    rb"p\s+(%b)\s+\d+\s+\d" % "|".join(PACE_PROBLEMS).encode(): "gr",
}
_OPENINGS = {
    rb"\{\s*(\"|$)": "json",
    rb"%+MatrixMarket": "mtx",
    rb">>graph6<<": "graph6",
    rb">>sparse6<<|:[?-~]+\s*$": "sparse6",
}
_HIF_KEY = re.compile(rb'"incidences"\s*:')
_OWN_JSON_KEY = re.compile(rb'"format"\s*:\s*"certlll-')
_COVERING_ARRAY_KEY = re.compile(rb'"format"\s*:\s*"certlll-covering-array')
_HARD_CLAUSE = re.compile(rb"^[ \t]*h[ \t]+(-?\d+[ \t]+)*0[ \t]*$", re.MULTILINE)
_NO_SOFT_CLAUSE = re.compile(rb"^(?![ \t]*(c|$|[1-9]\d*([ \t]+-?[1-9]\d*)+[ \t]+0[ \t]*$))", re.MULTILINE)
"""Matches at each line that is not blank, a comment, or a weight with a clause."""
_CLAIM_WITHIN_BYTES = 100_000
"""A claim file has its first claim within this many bytes, whatever comments stand before it."""


def _ending(name: str) -> str:
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix[1:]


def format_of_name(name: str) -> str | None:
    """The format that a file name's ending stands for."""
    ending = _ending(name)
    format = _ALIASES.get(ending, ending)
    return format if format in READERS else None


def detect(source: Source, requested: str | None = None) -> str:
    """The format of a file: by the user's word, a DIMACS header, the name's ending, or else the content."""
    format = _guess(source) if requested is None else _known_format(requested)
    if format == "json" and _HIF_KEY.search(source.data) and not _OWN_JSON_KEY.search(source.data):
        return "hif"
    return format


def read(source: Source, requested: str | None = None) -> Parsed:
    """Parse a file. One of a well-known format that certlll does not read is refused by that format's name."""
    format = detect(source, requested)
    if format in ("edges", "sets"):  # nearly any text would pass for a list of names
        foreign.refuse_text(source.name, source.data)
    try:
        with paused_collector():
            return READERS[format](source)
    except InputError:
        foreign.refuse_text(source.name, source.data)
        raise


def _known_format(requested: str) -> str:
    format = _ALIASES.get(requested.lower(), requested.lower())
    if format not in READERS:
        raise InputError(f"unknown format {quote(requested)}. The formats are {', '.join(READERS)}.")
    return format


def _first_match(patterns: dict[bytes, str], line: bytes) -> str | None:
    return next((format for pattern, format in patterns.items() if re.match(pattern, line)), None)


def _guess(source: Source) -> str:
    match = _FIRST_DATA_LINE.search(source.data)
    first_line = match[1] if match else b""
    by_name = format_of_name(source.name)
    if by_name == "gr" and not first_line.startswith(b"p ") and looks_like_edge_list(source):
        by_name = "edges"  # the ending is also in use for bare lists of edges
    format = _first_match(_HEADERS, first_line) or by_name or _first_match(_OPENINGS, first_line)
    return format or _guess_from_content(source)


def _guess_from_content(source: Source) -> str:
    if _HARD_CLAUSE.search(source.data):
        return "wcnf"
    if b"[[claim]]" in source.data[:_CLAIM_WITHIN_BYTES]:
        return "claims"
    if looks_like_edge_list(source):
        return "edges"
    if source.name == "<stdin>":
        if source.data.strip() and not _NO_SOFT_CLAUSE.search(source.data):
            advice = f"Say which with {option('format', 'cnf')} or {option('format', 'wcnf')}."
            source.warn_once(1, f"this is read as CNF, but it may be WCNF with no hard clause. {advice}")
        return "cnf"
    foreign.refuse_text(source.name, source.data)
    foreign.refuse_ending(source.name, _ending(source.name))
    raise source.error(1, f"cannot tell the format. Name it with {option('format')}: {', '.join(READERS)}.")
