"""What a certificate speaks of: the input, completed by its parameters and the user's side files."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from fractions import Fraction

from . import limits
from .array_shape import ArrayShape
from .claim_file import ClaimFile
from .errors import InputError, Rejected, require
from .graph import Graph, GraphList
from .hypergraph import Hypergraph
from .instance import Instance, digest
from .options import option
from .permutations import Permuted
from .rationals import exactly
from .readers.formats import Parsed
from .readers.side_files import SideFile, read_blocks, read_values
from .readers.strict_json import Node

SIDE_FILES = ("probabilities", "blocks", "weights")
"""The parameters that are fingerprints of a file. Only the user can supply the file."""
_PINS = ("eps", "delta", "error", "share", "lopsided")
_LARGEST_COUNT = 2**63


@dataclass(frozen=True)
class Demands:
    """What the user brings to a check, beyond the input and the certificate."""

    kinds: Collection[str] = ()
    colors: int | None = None
    p: Fraction | None = None
    index: int | None = None
    probabilities: SideFile | None = None
    blocks: SideFile | None = None
    weights: SideFile | None = None
    t: int | None = None
    seconds: float | None = None
    strict: bool = False
    eps: Fraction | None = None
    delta: Fraction | None = None
    error: Fraction | None = None
    share: Fraction | None = None
    lopsided: bool | None = None

    def pins(self) -> dict[str, Fraction | bool]:
        """The values that the user gave for choices inside claims, by name."""
        return {name: getattr(self, name) for name in _PINS if getattr(self, name) is not None}

    def fit(self, parsed: Parsed) -> None:
        """Refuse options that make no sense for this input."""
        is_graph = isinstance(parsed, Graph | GraphList)
        if self.colors is not None and isinstance(parsed, Instance | ClaimFile | ArrayShape):
            raise InputError(f"{option('colors')} applies only to a hypergraph, or to a coloring of a graph.")
        if self.lopsided and isinstance(parsed, Permuted):
            raise InputError(f"{option('lopsided')} does not cover permutations.")
        for_graphs = (self.p, self.probabilities, self.blocks, self.weights, self.t)
        if not is_graph and any(given is not None for given in for_graphs):
            listed = ", ".join(map(option, ["p", *SIDE_FILES]))
            raise InputError(f"{listed} and {option('t')} apply only to a graph.")
        if self.p is not None and self.probabilities:
            raise InputError(f"give either {option('p')} or {option('probabilities')}, not both.")
        graphs = parsed.count if isinstance(parsed, GraphList) else int(is_graph)
        if self.index is not None and not 0 <= self.index < graphs:
            raise InputError(
                f"{option('index')} counts from 0, and the number of graphs in the file is {graphs}."
            )


@dataclass(frozen=True)
class Subject:
    """The input, with the value of each parameter and side file that the certificate names."""

    content: Instance | Graph | ArrayShape
    parameters: Mapping[str, object] = field(default_factory=dict)
    """All of them by name, with a side file's fingerprint for the file."""
    index: int | None = None
    p: Fraction | None = None
    probabilities: Sequence[Fraction] | None = None
    blocks: Sequence[Sequence[int]] | None = None
    weights: Sequence[Fraction] | None = None
    colors: int | None = None
    t: int | None = None


def fingerprint(parsed: Instance | Hypergraph | Graph | ClaimFile | ArrayShape) -> dict[str, object]:
    if isinstance(parsed, ArrayShape):
        return asdict(parsed)
    if isinstance(parsed, ClaimFile):
        return {"claims": len(parsed.statements)}
    if isinstance(parsed, Graph):
        return {"vertices": len(parsed), "edges": parsed.edge_count, "sha256": parsed.sha256()}
    if isinstance(parsed, Hypergraph):
        return {"variables": parsed.vertices, "events": len(parsed.lines), "sha256": parsed.sha256()}
    return {"variables": len(parsed.space), "events": len(parsed.events), "sha256": parsed.sha256()}


def compare_fingerprint(node: Node, parsed: Instance | Hypergraph | Graph | ClaimFile | ArrayShape) -> None:
    """Require the input's fingerprint. This only gives a clearer message: claims are checked against the input."""
    expected = fingerprint(parsed)
    for key, entry in node.fields(*expected).items():
        stated = entry.text() if key == "sha256" else entry.integer(0, _LARGEST_COUNT)
        difference = "its content differs" if key == "sha256" else f"{stated} {key}, not {expected[key]}"
        require(stated == expected[key], f"the certificate was made for another input ({difference})")


def bind(
    parsed: Instance | Hypergraph | Graph | GraphList | ArrayShape,
    stated: Node,
    parameters: Node,
    demands: Demands,
) -> Subject:
    """Complete the input by a certificate's `parameters`, which must match those that the user gave.

    `stated` is the certificate's fingerprint.
    """
    if isinstance(parsed, Graph | GraphList):
        return _bind_graph(parsed, stated, parameters, demands)
    compare_fingerprint(stated, parsed)
    if isinstance(parsed, Instance | ArrayShape):
        parameters.fields()
        return Subject(parsed)
    colors = parameters.fields("colors")["colors"].integer(1, limits.VALUES)
    require(demands.colors in (None, colors), f"the certificate is for {colors} colors, not {demands.colors}")
    return Subject(parsed.instance(colors), {"colors": colors}, colors=colors)


def _bind_graph(parsed: Graph | GraphList, stated: Node, parameters: Node, demands: Demands) -> Subject:
    optional = ["p", *SIDE_FILES, "colors", "t"]
    if isinstance(parsed, GraphList):
        fields = parameters.fields("index", optional=optional)
        index = fields["index"].integer(0, parsed.count - 1)
        require(demands.index in (None, index), f"the certificate is for graph {index}, not {demands.index}")
        graph = parsed.decode(index)
    else:
        fields = parameters.fields(optional=optional)
        index = None
        graph = parsed
    compare_fingerprint(stated, graph)
    p = _probability(fields, demands.p)

    probabilities = None
    if demands.probabilities:
        probabilities = read_values(demands.probabilities, graph, probabilities=True)
    _compare_side_file("probabilities", fields, probabilities)
    blocks = read_blocks(demands.blocks, graph) if demands.blocks else None
    _compare_side_file("blocks", fields, blocks)
    weights = read_values(demands.weights, graph, probabilities=False) if demands.weights else None
    _compare_side_file("weights", fields, weights)

    colors = _count("colors", 1, fields, demands.colors)
    t = _count("t", 0, fields, demands.t)
    require(t is None or (p is None and probabilities is None), "a splitting has probabilities of its own")
    by_name = {name: p if name == "p" else node.value for name, node in fields.items()}
    return Subject(graph, by_name, index, p, probabilities, blocks, weights, colors, t)


def _probability(fields: Mapping[str, Node], demanded: Fraction | None) -> Fraction | None:
    """The parameter p, if there is one."""
    p = fields["p"].rational() if "p" in fields else None
    if p is not None:
        require(0 <= p <= 1 and "probabilities" not in fields, "p is not the one probability given")
    if demanded is not None and demanded != p:
        raise Rejected(f"the certificate is not for p = {exactly(demanded)}")
    return p


def _count(name: str, least: int, fields: Mapping[str, Node], demanded: int | None) -> int | None:
    """An integer parameter, if there is one of this name."""
    stated = fields[name].integer(least, _LARGEST_COUNT) if name in fields else None
    require(demanded in (None, stated), f"the certificate is not for {option(name, demanded)}")
    return stated


def _compare_side_file(name: str, fields: Mapping[str, Node], content: object) -> None:
    """Require the file's fingerprint among the parameters if the user gave the file, and none otherwise."""
    if content is None:
        require(name not in fields, f"the certificate was made with {option(name)}. Give the same file")
    else:
        made_with = name in fields and fields[name].text() == digest(content)
        require(made_with, f"the certificate was not made with this {option(name)} file")
