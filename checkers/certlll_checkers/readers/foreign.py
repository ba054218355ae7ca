"""Well-known formats that certlll does not read. Each is refused by its name, with a way to convert it."""

import re
from typing import NamedTuple

from ..errors import InputError


class Foreign(NamedTuple):
    name: str
    endings: str
    """The endings of its files' names, separated by blanks."""
    signature: bytes
    """A pattern that matches at the start of its files, after any comments."""
    advice: str


def _by_networkx(reading: str) -> str:
    """Advice to write an edge list that keeps the isolated vertices and the names."""
    return (
        f'Convert it with: python -c "import csv, json, networkx as nx; g = nx.{reading}; '
        "csv.writer(open('graph.csv', 'w', encoding='utf-8'), quoting=1)"
        ".writerows([('source', 'target'), *zip(g), *g.edges()])\""
    )


_SAVE_AS_CSV = "Save the sheet as CSV."
_BY_Z3 = (
    'If it has only Booleans and bit vectors, convert it with: python -c "import z3; g = z3.Goal(); '
    "g.add(z3.parse_smt2_file('FILE')); "
    "open('formula.cnf', 'w').write(z3.Then('simplify', 'bit-blast', 'tseitin-cnf')(g)[0].dimacs())\""
)
_BY_PANDAS = (
    'Convert it with: python -c "import pandas; '
    "pandas.read_parquet('FILE').to_csv('table.csv', index=False)\""
)
_BINARY = (
    Foreign(
        "an Excel or OpenDocument workbook", "xlsx ods", rb"PK\x03\x04.*(xl/|\.spreadsheet)", _SAVE_AS_CSV
    ),
    Foreign("an Excel workbook", "xls", rb"\xd0\xcf\x11\xe0", _SAVE_AS_CSV),
    Foreign("a zip archive", "zip", rb"PK\x03\x04", "Unpack it with: unzip FILE"),
    Foreign("a tar archive", "tar tgz", rb".{257}ustar( {2})?\0", "Unpack it with: tar -xf FILE"),
    Foreign("a 7-Zip archive", "7z", rb"7z\xbc\xaf", "Unpack it with: 7z x FILE"),
    Foreign("Zstandard data", "zst", rb"\x28\xb5\x2f\xfd", "Unpack it with: zstd -d FILE"),
    Foreign("LZ4 data", "lz4", rb"\x04\x22\x4d\x18", "Unpack it with: lz4 -d FILE"),
    Foreign("LZMA data", "lzma", rb"\x5d\0\0[^\n]\0", "Unpack it with: unlzma FILE"),
    Foreign("Parquet", "parquet", rb"PAR1\x15", _BY_PANDAS),
    Foreign("a NumPy array", "npy", rb"\x93NUMPY", "Write it as text with numpy.savetxt and fmt='%d'."),
)
_TEXT = (
    Foreign("GraphML", "graphml", rb"(<.*)?<graphml\b", _by_networkx("read_graphml('FILE')")),
    Foreign("GEXF", "gexf", rb"(<.*)?<gexf\b", _by_networkx("read_gexf('FILE')")),
    Foreign(
        "GML",
        "gml",
        rb"graph\s*\[\s",
        _by_networkx("read_gml('FILE', label='id')"),
    ),
    Foreign(
        "Graphviz DOT",
        "dot gv",
        rb"(strict\s+)?(di)?graph( [^\n{,;]*)?\n?\{(?!\}|')",
        _by_networkx("nx_pydot.read_dot('FILE')"),
    ),
    Foreign("Pajek", "net paj", rb"\*(?i:vertices|network)\s", _by_networkx("read_pajek('FILE')")),
    Foreign(
        "NetworkX's node-link JSON",
        "",
        rb'\{(?=.*"multigraph"\s*:\s*(true|false))',
        _by_networkx(
            "node_link_graph(d := json.load(open('FILE')), edges='links' if 'links' in d else 'edges')"
        ),
    ),
    Foreign(
        "digraph6",
        "d6",
        rb">>digraph6<<|&[?-~]+\s*(\n&|\Z)",
        "Drop the directions with nauty: underlyingg FILE graph.g6",
    ),
    Foreign(
        "OPB (pseudo-Boolean constraints)",
        "opb wbo",
        rb"(min: *)?([-+]?\d+ +(~?x\d+ +)+)+(;|[<>]?=)",
        "Write each constraint as a `sum` event in the JSON format, with `outside` as the range that it allows.",
    ),
    Foreign(
        "SMT-LIB",
        "smt smt2",
        rb"\((set-(logic|info|option)|declare-(fun|const|sort))\s",
        _BY_Z3,
    ),
    Foreign(
        "a DIMACS flow or shortest-path network",
        "",
        rb"p\s+(sp|max|min)\s+\d+\s+\d",
        "Keep the ends of its arcs with: awk '$1 == \"a\" {print $2, $3}' FILE > graph.edges",
    ),
    Foreign("XML", "xml", rb"<\?xml\b", "Write its data as a table, and save that as CSV."),
)
_XOR = Foreign(
    "CNF with XOR clauses",
    "xcnf xnf",
    rb"x(-?\d+)?",
    "Write each XOR as the clauses that forbid its assignments of the wrong parity, or as a `table` event in "
    "the JSON format.",
)
_QDIMACS = Foreign(
    "QDIMACS",
    "qdimacs",
    rb"[ae]",
    "For its clauses without the quantifiers, use: grep -v '^[ae] ' FILE > formula.cnf",
)
_PREAMBLE = re.compile(rb"(?:\s|(?:[#%;]|//|[*c](?=\s)|Creator |Version )[^\n]*|/\*.*?\*/)*", re.DOTALL)
"""Matches the comments with which a text in any of these formats may start."""
_SIGNATURE_BYTES = 4096
"""A signature is looked for in this much of a file, which leaves room for comments before it."""


def _refusal(place: str, format: Foreign) -> InputError:
    return InputError(f"{place}: this looks like {format.name}, which certlll does not read. {format.advice}")


def _refuse_by_signature(name: str, start: bytes, formats: tuple[Foreign, ...]) -> None:
    for format in formats:
        if re.match(format.signature, start, re.DOTALL):
            raise _refusal(f"{name}:1", format)


def refuse_binary(name: str, data: bytes) -> None:
    """Refuse a file whose bytes, before they are decoded, are of a known binary format."""
    start = data[:_SIGNATURE_BYTES]
    if not start.isascii() or 0 in start:
        _refuse_by_signature(name, start, _BINARY)


def refuse_text(name: str, data: bytes) -> None:
    """Refuse a text that starts as one of a known format does."""
    start = data[:_SIGNATURE_BYTES]
    _refuse_by_signature(name, _PREAMBLE.sub(b"", start, count=1), _TEXT)


def refuse_ending(name: str, ending: str) -> None:
    """Refuse a file whose name has the ending of a known format."""
    for format in (*_BINARY, *_TEXT, _XOR, _QDIMACS):
        if ending in format.endings.split():
            raise _refusal(f"{name}:1", format)


def refuse_dimacs_extension(name: str, line: int, token: str) -> None:
    """Refuse a formula in which `token` stands for a literal, if that marks a known extension of DIMACS CNF."""
    for format in (_XOR, _QDIMACS):
        if re.fullmatch(format.signature, token.encode()):
            raise _refusal(f"{name}:{line}", format)
