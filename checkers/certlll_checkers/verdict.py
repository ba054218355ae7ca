"""From an input and a certificate to a verdict. Nothing is verified unless everything is."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Literal

from . import limits
from .claim_file import ClaimFile
from .claims import sat_output
from .claims.context import Context
from .errors import InputError, Rejected, Undecided, quote, require
from .formula import Formula
from .graph import Graph, GraphList
from .hypergraph import Hypergraph
from .instance import Instance
from .options import option
from .readers import strict_json
from .readers.formats import Parsed
from .readers.source import Source
from .readers.strict_json import Malformed, Node
from .subject import Demands, bind, compare_fingerprint

FORMAT = "certlll-certificate/1"
_ABOUT_EVENTS = (
    "solution",
    "execution",
    "infeasible",
    "criterion",
    "criterion-fails",
    "threshold",
    "wdags",
    "cost",
    "mis",
    "fooling",
)
_ABOUT_GRAPHS = ("transversal", "strong-coloring", "split", "nonrepetitive", "nonrepetitive-criterion")
"""Each of the kinds so far has a module of its name in `claims`, which is loaded only when it is needed."""
KINDS = (*_ABOUT_EVENTS, *_ABOUT_GRAPHS, "inequality", "least", "onward", "counterexample", "open")
EXIT_CODES = {"verified": 0, "rejected": 1, "undecided": 3}
_NOTHING_TO_CONFIRM = "not asked, because no claim is of kind criterion, criterion-fails or threshold."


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
    second_opinion: str | None = None
    parameters: Mapping[str, object] = field(default_factory=dict, hash=False)
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "verified"

    def __str__(self) -> str:
        lines = [f"c {claim.kind}: {claim.statement}" for claim in self.claims]
        lines += [f"c {self.status}: {self.reason}"] if self.reason else []
        lines += [f"c z3: {self.second_opinion}"] if self.second_opinion else []
        return "\n".join([*lines, "s VERIFIED" if self else "s NOT VERIFIED"])


def verify(
    parsed: Parsed,
    name: str,
    certificate: bytes,
    demands: Demands,
    *,
    z3: bool = False,
    smtlib: Callable[[str], None] | None = None,
) -> Verdict:
    """Check the raw bytes of a certificate, or of a SAT solver's output, that came from the file `name`.

    `smtlib` receives the script of a criterion's inequalities. InputError is only for the user's own mistakes.
    """
    for kind in demands.kinds:
        if kind not in KINDS:
            raise InputError(
                f"{option('require')}: unknown kind {quote(kind)}. The kinds are {', '.join(KINDS)}."
            )
    demands.fit(parsed)
    try:
        source, document = load_certificate(name, certificate)
        if document is not None:
            document.get("format").choice([FORMAT])
            top = document.fields("format", "instance", "claims", optional=["parameters"])
            if isinstance(parsed, ClaimFile):
                return _check_audit(parsed, top, demands, z3)
            return _check_document(_context(parsed, top, demands), z3, smtlib)
        _require_kinds(["solution"], demands)
        if not isinstance(parsed, Formula):
            raise Rejected(f"{name}: not a certificate, which is a JSON object")
        claim = Claim("solution", _sentence(sat_output.check(source, parsed)))
        return Verdict("verified", (claim,), second_opinion=_NOTHING_TO_CONFIRM if z3 else None)
    except Malformed as error:
        return Verdict("rejected", reason=f"{name}:{strict_json.line_of(source, error.path)}: {error}")
    except Rejected as error:
        return Verdict("rejected", reason=str(error))
    except Undecided as error:
        return Verdict("undecided", reason=str(error))
    except MemoryError:
        return Verdict("undecided", reason="the check ran out of memory")


def load_certificate(name: str, certificate: bytes) -> tuple[Source, Node | None]:
    """The text, and its document unless it is a solver's output."""
    try:
        source = Source.decode(name, certificate)
        is_json = source.data.lstrip().startswith((b"{", b"["))
        with limits.paused_collector():
            return source, strict_json.parse(source, decimals=False) if is_json else None
    except InputError as error:
        raise Rejected(str(error)) from None


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _require_kinds(present: Collection[str], demands: Demands) -> None:
    for kind in demands.kinds:
        require(kind in present, f"a claim of kind {kind!r} is required, and there is none")


def _check_audit(file: ClaimFile, top: dict[str, Node], demands: Demands, z3: bool) -> Verdict:
    """Here a required kind must be that of every claim, so that one proof cannot stand for a whole file."""
    from .claims.audited import check_all

    top.get("parameters", Node({})).fields()
    compare_fingerprint(top["instance"], file)
    found = check_all(file, top["claims"].items(len(file.statements)), limits.Deadline(demands.seconds))
    for kind, _ in found if demands.kinds else ():
        require(kind in demands.kinds, f"a claim is of kind {kind!r}, which is not among those required")
    if all(kind == "open" for kind, _ in found):
        raise Undecided("the certificate proves and refutes nothing")
    claims = tuple(Claim(*pair) for pair in found)
    return Verdict("verified", claims, second_opinion=_NOTHING_TO_CONFIRM if z3 else None)


def _context(
    parsed: Instance | Hypergraph | Graph | GraphList, top: dict[str, Node], demands: Demands
) -> Context:
    top["claims"].at_most(len(KINDS))
    by_kind = {node.get("kind").choice(_ABOUT_EVENTS + _ABOUT_GRAPHS): node for node in top["claims"].items()}
    require(len(by_kind) > 0, "the certificate makes no claim")
    require(len(by_kind) == len(top["claims"].items()), "two claims have the same kind")
    _require_kinds(by_kind, demands)
    subject = bind(parsed, top["instance"], top.get("parameters", Node({})), demands)
    return Context(subject, by_kind, limits.Deadline(demands.seconds))


def _check_document(context: Context, z3: bool, smtlib: Callable[[str], None] | None) -> Verdict:
    script = None
    if z3 or smtlib:
        from .smtlib import script_of

        script = script_of(context)
    if smtlib and script:
        smtlib(script)
    claims = []
    for kind, node in context.claims.items():
        try:
            with limits.paused_collector():
                statement = import_module(f"{__package__}.claims.{kind.replace('-', '_')}").check(
                    node, context
                )
        except Rejected as error:
            raise Rejected(f"claim {kind!r}: {error}") from None
        if kind in _ABOUT_EVENTS and (t := context.subject.t) is not None:
            statement = (
                f"with a bad event for each vertex with more than {t} neighbors of one color: {statement}"
            )
        claims.append(Claim(kind, _sentence(context.subject.setting + statement)))
    if not z3 or script is None:
        return Verdict("verified", tuple(claims), second_opinion=_NOTHING_TO_CONFIRM if z3 else None)
    from .smt_solver import is_unsatisfiable

    require(
        is_unsatisfiable(script, context.deadline), "z3 finds that an inequality of the criterion is false"
    )
    return Verdict("verified", tuple(claims), second_opinion="confirms every inequality of the criterion.")
