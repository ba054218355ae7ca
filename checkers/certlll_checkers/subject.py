"""What a certificate speaks of: the input, completed by its parameters and the user's side files."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from . import limits
from .claim_file import ClaimFile
from .errors import InputError, Rejected, require
from .graph import Graph, GraphList
from .hypergraph import Hypergraph
from .instance import Instance, digest
from .options import option
from .rationals import exactly
from .readers.formats import Parsed
from .readers.side_files import SideFile, read_blocks, read_values
from .readers.strict_json import Node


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

    def fit(self, parsed: Parsed) -> None:
        """Refuse options that make no sense for this input."""
        is_graph = isinstance(parsed, Graph | GraphList)
        if self.colors is not None and isinstance(parsed, Instance | ClaimFile):
            raise InputError(f"{option('colors')} applies only to a hypergraph, or to a coloring of a graph.")
        if not is_graph and any(
            x is not None for x in (self.p, self.probabilities, self.blocks, self.weights, self.t)
        ):
            listed = ", ".join(map(option, ["p", "probabilities", "blocks", "weights"]))
            raise InputError(f"{listed} and {option('t')} apply only to a graph.")
        if self.p is not None and self.probabilities:
            raise InputError(f"give either {option('p')} or {option('probabilities')}, not both.")
        count = parsed.count if isinstance(parsed, GraphList) else int(is_graph)
        if self.index is not None and not 0 <= self.index < count:
            raise InputError(
                f"{option('index')} counts from 0, and the number of graphs in the file is {count}."
            )


@dataclass(frozen=True)
class Subject:
    content: Instance | Graph
    setting: str = ""
    """Opens every statement, and names the parameters on which its meaning depends."""
    p: Fraction | None = None
    probabilities: Sequence[Fraction] | None = None
    blocks: Sequence[Sequence[int]] | None = None
    weights: Sequence[Fraction] | None = None
    colors: int | None = None
    t: int | None = None


def fingerprint(parsed: Instance | Hypergraph | Graph | ClaimFile) -> dict[str, object]:
    if isinstance(parsed, ClaimFile):
        return {"claims": len(parsed.statements)}
    if isinstance(parsed, Graph):
        return {"vertices": len(parsed), "edges": parsed.edge_count, "sha256": parsed.sha256()}
    if isinstance(parsed, Hypergraph):
        return {"variables": parsed.vertices, "events": len(parsed.lines), "sha256": parsed.sha256()}
    return {"variables": len(parsed.space), "events": len(parsed.events), "sha256": parsed.sha256()}


def compare_fingerprint(node: Node, parsed: Instance | Hypergraph | Graph | ClaimFile) -> None:
    """Only for a clearer message: every claim is checked against the input itself."""
    expected = fingerprint(parsed)
    for key, field in node.fields(*expected).items():
        stated = field.text() if key == "sha256" else field.integer(0, 2**63)
        difference = "its content differs" if key == "sha256" else f"{stated} {key}, not {expected[key]}"
        require(stated == expected[key], f"the certificate was made for another input ({difference})")


def bind(
    parsed: Instance | Hypergraph | Graph | GraphList, stated: Node, parameters: Node, demands: Demands
) -> Subject:
    """`stated` is the certificate's fingerprint."""
    if isinstance(parsed, Graph | GraphList):
        return _bind_graph(parsed, stated, parameters, demands)
    compare_fingerprint(stated, parsed)
    if isinstance(parsed, Instance):
        parameters.fields()
        return Subject(parsed)
    colors = parameters.fields("colors")["colors"].integer(1, limits.VALUES)
    require(demands.colors in (None, colors), f"the certificate is for {colors} colors, not {demands.colors}")
    setting = f"With {colors} color{'s' * (colors != 1)} and a bad event for each monochromatic edge: "
    return Subject(parsed.instance(colors), setting)


def _bind_graph(parsed: Graph | GraphList, stated: Node, parameters: Node, demands: Demands) -> Subject:
    several = ["index"] if isinstance(parsed, GraphList) else []
    fields = parameters.fields(*several, optional=["p", "probabilities", "blocks", "weights", "colors", "t"])
    setting = ""
    if isinstance(parsed, GraphList):
        index = fields["index"].integer(0, parsed.count - 1)
        require(demands.index in (None, index), f"the certificate is for graph {index}, not {demands.index}")
        parsed, setting = parsed.decode(index), f"For the graph of index {index} in the file: "
    compare_fingerprint(stated, parsed)
    p = fields["p"].rational() if "p" in fields else None
    require(
        p is None or (0 <= p <= 1 and "probabilities" not in fields), "p is not the one probability given"
    )
    if demands.p is not None and demands.p != p:
        raise Rejected(f"the certificate is not for p = {exactly(demands.p)}")
    values = read_values(demands.probabilities, parsed, probabilities=True) if demands.probabilities else None
    _compare_side_file("probabilities", fields, values)
    blocks = read_blocks(demands.blocks, parsed) if demands.blocks else None
    _compare_side_file("blocks", fields, blocks)
    weights = read_values(demands.weights, parsed, probabilities=False) if demands.weights else None
    _compare_side_file("weights", fields, weights)
    colors, t = _count("colors", fields, demands.colors), _count("t", fields, demands.t)
    require(t is None or (p is None and values is None), "a splitting has probabilities of its own")
    return Subject(parsed, setting, p, values, blocks, weights, colors, t)


def _count(name: str, fields: dict[str, Node], demanded: int | None) -> int | None:
    stated = fields[name].integer(int(name == "colors"), 2**63) if name in fields else None
    require(demanded in (None, stated), f"the certificate is not for {option(name, demanded)}")
    return stated


def _compare_side_file(name: str, fields: dict[str, Node], content: object) -> None:
    if content is None:
        require(name not in fields, f"the certificate was made with {option(name)}. Give the same file")
    else:
        made_with = name in fields and fields[name].text() == digest(content)
        require(made_with, f"the certificate was not made with this {option(name)} file")
