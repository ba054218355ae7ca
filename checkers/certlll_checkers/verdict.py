"""From an input and a certificate to a verdict. Nothing is verified unless everything is."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Literal

from . import limits
from .array_shape import ArrayShape
from .claim_file import ClaimFile
from .claims import AUDITED, MODULES, WITH_PERMUTATIONS, sat_output
from .claims.context import Context
from .claims.established import Established
from .errors import InputError, Rejected, Undecided, quote, require
from .formula import Formula
from .graph import Graph, GraphList
from .hypergraph import Hypergraph
from .instance import Instance
from .options import option
from .permutations import Permuted
from .pins import Statements, require_answer
from .readers import strict_json
from .readers.formats import Parsed
from .readers.source import Source
from .readers.strict_json import Malformed, Node
from .subject import Demands, bind, compare_fingerprint

FORMAT = "certlll-certificate/1"
KINDS = tuple(MODULES)
EXIT_CODES = {"verified": 0, "rejected": 1, "undecided": 3}
_NOTHING_TO_CONFIRM = "not asked, because no claim is of kind criterion, criterion-fails or threshold."


@dataclass(frozen=True)
class Claim:
    """A statement that was checked, in words.

    Attributes:
        kind: Its kind in the certificate, such as "solution", "criterion" or "inequality".
        statement: The sentence that the checker vouches for.

    >>> import certlll
    >>> instance = certlll.generate("ramsey", n=4, k=3)
    >>> certlll.verify(instance, certlll.solve(instance).certificate).claims[0].kind
    'solution'
    """

    kind: str
    statement: str
    _established: Established | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. It is true only if everything was verified.

    Attributes:
        status: "verified"; "rejected"; or "undecided", if the check ran out of time or memory.
        claims: Each statement that was checked. Empty unless the status is "verified".
        reason: Why the status is not "verified".
        second_opinion: What z3 said, if it was asked for.
        parameters: Those of the certificate, on which the verified statements depend: `colors`, `t`, `p`,
            `index`, and a fingerprint for each side file.
        warnings: What was found doubtful in the input and the side files, or was left unchecked in a library.

    >>> import certlll
    >>> instance = certlll.generate("ramsey", n=4, k=3)
    >>> verdict = certlll.verify(instance, certlll.solve(instance).certificate, require="infeasible")
    >>> bool(verdict), verdict.status, verdict.reason
    (False, 'rejected', "a claim of kind 'infeasible' is required, and there is none")
    """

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
        if self.reason:
            lines.append(f"c {self.status}: {self.reason}")
        if self.second_opinion:
            lines.append(f"c z3: {self.second_opinion}")
        lines.append("s VERIFIED" if self else "s NOT VERIFIED")
        return "\n".join(lines)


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
        if document is None:
            return _check_solver_output(parsed, source, demands, z3)
        document.get("format").choice([FORMAT])
        top = document.fields("format", "instance", "claims", optional=["parameters"])
        if isinstance(parsed, ClaimFile):
            return _check_audit(parsed, top, demands, z3)
        return _check_claims(_context(parsed, top, demands), demands, z3, smtlib)
    except Malformed as error:
        return Verdict("rejected", reason=f"{name}:{strict_json.line_of(source, error.path)}: {error}")
    except Rejected as error:
        return Verdict("rejected", reason=str(error))
    except Undecided as error:
        return Verdict("undecided", reason=str(error))
    except MemoryError:
        return Verdict("undecided", reason="the check ran out of memory")


def load_certificate(name: str, certificate: bytes) -> tuple[Source, Node | None]:
    """A certificate's text, and its JSON document; None for the document if the text is a solver's output."""
    try:
        source = Source.decode(name, certificate)
        is_json = source.data.lstrip().startswith((b"{", b"["))
        with limits.paused_collector():
            return source, strict_json.parse(source, decimals=False) if is_json else None
    except InputError as error:
        raise Rejected(str(error)) from None


def _verified(
    statements: Statements, parameters: Mapping[str, object], demands: Demands, z3: bool
) -> Verdict:
    """The one way to the status `verified`: the statements are proved, and they must answer the user's question."""
    require_answer(statements, parameters, demands)
    claims = tuple(Claim(kind, statement.sentence(), statement) for kind, statement in statements)
    second_opinion = _NOTHING_TO_CONFIRM if z3 else None
    return Verdict("verified", claims, second_opinion=second_opinion, parameters=parameters)


def _require_kinds(present: Collection[str], demands: Demands) -> None:
    for kind in demands.kinds:
        require(kind in present, f"a claim of kind {kind!r} is required, and there is none")


def _check_solver_output(parsed: Parsed, source: Source, demands: Demands, z3: bool) -> Verdict:
    _require_kinds(["solution"], demands)
    if not isinstance(parsed, Formula):
        raise Rejected(f"{source.name}: not a certificate, which is a JSON object")
    statement = sat_output.check(source, parsed, limits.Deadline(demands.seconds))
    return _verified([("solution", statement)], {}, demands, z3)


def _check_audit(file: ClaimFile, top: dict[str, Node], demands: Demands, z3: bool) -> Verdict:
    """Check the entries for a claim file. Each must be of a required kind, so that one proof cannot stand for all."""
    from .claims.audited import check_all

    top.get("parameters", Node({})).fields()
    compare_fingerprint(top["instance"], file)
    entries = top["claims"].items(len(file.statements))
    statements = check_all(file, entries, limits.Deadline(demands.seconds))
    if demands.kinds:
        for kind, _ in statements:
            require(kind in demands.kinds, f"a claim is of kind {kind!r}, which is not among those required")
    if all(kind == "open" for kind, _ in statements):
        raise Undecided("the certificate proves and refutes nothing")
    return _verified(statements, {}, demands, z3)


def _context(
    parsed: Instance | Hypergraph | Graph | GraphList | ArrayShape, top: dict[str, Node], demands: Demands
) -> Context:
    top["claims"].at_most(len(KINDS))
    claims = top["claims"].items()
    allowed = [kind for kind, module in MODULES.items() if module != AUDITED]
    by_kind = {claim.get("kind").choice(allowed): claim for claim in claims}
    require(len(by_kind) > 0, "the certificate makes no claim")
    require(len(by_kind) == len(claims), "two claims have the same kind")
    _require_kinds(by_kind, demands)
    if isinstance(parsed, Permuted):
        for kind in by_kind:
            require(kind in WITH_PERMUTATIONS, f"a claim of kind {kind!r} does not cover permutations")
    subject = bind(parsed, top["instance"], top.get("parameters", Node({})), demands)
    return Context(subject, by_kind, limits.Deadline(demands.seconds))


def _check_claims(
    context: Context, demands: Demands, z3: bool, smtlib: Callable[[str], None] | None
) -> Verdict:
    """Check each claim, and then ask z3. `smtlib` gets its script first, so that it gets one for a false claim too."""
    script = None
    if smtlib:
        script = _script(context)
        if script is not None:
            smtlib(script)
    statements = [(kind, _check_claim(kind, context)) for kind in context.claims]
    verdict = _verified(statements, context.subject.parameters, demands, z3)
    if not z3:
        return verdict
    script = script or _script(context)
    if script is None:
        return verdict
    from .smt_solver import is_unsatisfiable

    confirmed = is_unsatisfiable(script, context.deadline)
    require(confirmed, "z3 finds that an inequality of the criterion is false")
    return replace(verdict, second_opinion="confirms every inequality of the criterion.")


def _check_claim(kind: str, context: Context) -> Established:
    module = import_module(f"{__package__}.claims.{MODULES[kind]}")
    name = "check_criterion" if kind.endswith("-criterion") else "check"
    check: Callable[[Node, Context], Established] = getattr(module, name)
    try:
        with limits.paused_collector():
            return check(context.claims[kind], context)
    except Rejected as error:
        raise Rejected(f"claim {kind!r}: {error}") from None


def _script(context: Context) -> str | None:
    from .smtlib import script_of

    return script_of(context)
