"""Which reader a file goes to."""

import gc
import re
from collections.abc import Callable
from pathlib import PurePath

from ..errors import InputError, quote
from ..hypergraph import Hypergraph
from ..instance import Instance
from .dimacs import read_cnf, read_wcnf
from .hypergraphs import read_hmetis, read_sets
from .instance_json import read_json
from .source import Source

Parsed = Instance | Hypergraph

READERS: dict[str, Callable[[Source], Parsed]] = {
    "cnf": read_cnf,
    "wcnf": read_wcnf,
    "hgr": read_hmetis,
    "sets": read_sets,
    "json": read_json,
}
_ALIASES = {"dimacs": "cnf", "hmetis": "hgr"}
_FIRST_DATA_LINE = re.compile(rb"^[ \t]*([^c\s].*)", re.MULTILINE)
_HEADERS = {rb"p\s+cnf\b": "cnf", rb"p\s+wcnf\b": "wcnf"}
_OPENINGS = {rb"\{\s*(\"|$)": "json"}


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
    if source.name == "<stdin>":
        return "cnf"
    raise source.error(1, f"cannot tell the format. Name it with --format: {', '.join(READERS)}.")


def read(source: Source, requested: str | None = None) -> Parsed:
    reader = READERS[detect(source, requested)]
    collecting = gc.isenabled()
    gc.disable()  # millions of tuples and no cycles: the collector would only rescan them
    try:
        return reader(source)
    finally:
        if collecting:
            gc.enable()
