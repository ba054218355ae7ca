"""From an input and a certificate to a verdict. Nothing is verified unless everything is."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal

from . import limits
from .claims import criterion, execution, infeasible, sat_output, solution
from .claims.context import Context
from .errors import InputError, Rejected, Undecided, quote, require
from .formula import Formula
from .hypergraph import Hypergraph
from .instance import Instance
from .readers import strict_json
from .readers.formats import Parsed
from .readers.source import Source
from .readers.strict_json import Malformed, Node

FORMAT = "certlll-certificate/1"
CHECKS: dict[str, Callable[[Node, Context], str]] = {
    "solution": solution.check,
    "execution": execution.check,
    "criterion": criterion.check,
    "infeasible": infeasible.check,
}


@dataclass(frozen=True)
class Claim:
    """A statement that was checked, in words."""

    kind: str
    statement: str


@dataclass(frozen=True)
class Verdict:
    """`claims` is empty unless the status is `verified`; otherwise `reason` says why not."""

    status: Literal["verified", "rejected", "undecided"]
    claims: tuple[Claim, ...] = ()
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.status == "verified"

    def __str__(self) -> str:
        lines = [f"c {claim.kind}: {claim.statement}" for claim in self.claims]
        if self.reason:
            lines.append(f"c {self.status}: {self.reason}")
        return "\n".join([*lines, "s VERIFIED" if self else "s NOT VERIFIED"])


EXIT_CODES = {"verified": 0, "rejected": 1, "undecided": 3}


@dataclass(frozen=True)
class Demands:
    """What the user asks of a certificate, beyond being true."""

    kinds: Collection[str] = ()
    colors: int | None = None
    seconds: float | None = None


def fingerprint(parsed: Parsed) -> dict[str, object]:
    if isinstance(parsed, Hypergraph):
        return {"variables": parsed.vertices, "events": len(parsed.lines), "sha256": parsed.sha256()}
    return {"variables": len(parsed.space), "events": len(parsed.events), "sha256": parsed.sha256()}


def verify(parsed: Parsed, name: str, certificate: bytes, demands: Demands) -> Verdict:
    """Check the raw bytes of a certificate, or of a SAT solver's output, that came from the file `name`."""
    for kind in demands.kinds:
        if kind not in CHECKS:
            raise InputError(f"--require: unknown kind {quote(kind)}. The kinds are {', '.join(CHECKS)}.")
    if demands.colors is not None and not isinstance(parsed, Hypergraph):
        raise InputError("--colors applies only to a hypergraph.")
    try:
        source = Source.decode(name, certificate)
        if isinstance(parsed, Formula) and not source.data.lstrip().startswith((b"{", b"[")):
            _require_kinds(["solution"], demands)
            claims = [Claim("solution", _sentence(sat_output.check(source, parsed)))]
        else:
            claims = _check_document(parsed, strict_json.parse(source, decimals=False), demands)
    except Malformed as error:
        return Verdict("rejected", reason=f"{name}:{strict_json.line_of(source, error.path)}: {error}")
    except (Rejected, InputError) as error:
        return Verdict("rejected", reason=str(error))
    except Undecided as error:
        return Verdict("undecided", reason=str(error))
    return Verdict("verified", tuple(claims))


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _require_kinds(present: Collection[str], demands: Demands) -> None:
    for kind in demands.kinds:
        require(kind in present, f"a claim of kind {kind!r} is required, and there is none")


def _check_document(parsed: Parsed, document: Node, demands: Demands) -> list[Claim]:
    document.get("format").choice([FORMAT])
    top = document.fields("format", "instance", "claims", optional=["parameters"])
    by_kind = {node.get("kind").choice(CHECKS): node for node in top["claims"].items()}
    require(len(by_kind) > 0, "the certificate makes no claim")
    require(len(by_kind) == len(top["claims"].items()), "two claims have the same kind")
    _require_kinds(by_kind, demands)
    _compare_fingerprint(top["instance"], parsed)
    instance = _instance(parsed, top.get("parameters", Node({})), demands)
    context = Context(instance, by_kind, limits.Deadline(demands.seconds))
    claims = []
    for kind, node in by_kind.items():
        try:
            claims.append(Claim(kind, _sentence(instance.setting + CHECKS[kind](node, context))))
        except Rejected as error:
            raise Rejected(f"claim {kind!r}: {error}") from None
    return claims


def _compare_fingerprint(node: Node, parsed: Parsed) -> None:
    """Only for a clearer message: every claim is checked against the input itself."""
    expected = fingerprint(parsed)
    for key, field in node.fields(*expected).items():
        stated = field.text() if key == "sha256" else field.integer(0, 2**63)
        difference = "its content differs" if key == "sha256" else f"{stated} {key}, not {expected[key]}"
        require(stated == expected[key], f"the certificate was made for another input ({difference})")


def _instance(parsed: Parsed, parameters: Node, demands: Demands) -> Instance:
    if not isinstance(parsed, Hypergraph):
        parameters.fields()
        return parsed
    colors = parameters.fields("colors")["colors"].integer(1, limits.VALUES)
    require(demands.colors in (None, colors), f"the certificate is for {colors} colors, not {demands.colors}")
    return parsed.instance(colors)
