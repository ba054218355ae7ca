"""`audit`: prove or refute the claims of a claim file."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError, quote
from certlll_checkers.subject import fingerprint

from .._basics import feedback
from .._basics.arguments import seconds
from .._model.certificate import Certificate, certificate_of
from .._model.input import LIBRARY, InputLike, as_input
from .._presentation.notebook import Displayed
from .verify import confirm

if TYPE_CHECKING:
    from certlll_checkers.symbolic.statement import Statement
    from certlll_proofs.audit import Finding

Status = Literal["proved", "refuted", "undecided"]
SECONDS_PER_CLAIM = 20.0
_STATUS: dict[str, Status] = {
    "inequality": "proved",
    "least": "proved",
    "onward": "proved",
    "counterexample": "refuted",
    "open": "undecided",
}


@dataclass(frozen=True, kw_only=True)
class AuditedClaim(Displayed):
    name: str
    status: Status
    counterexample: dict[str, Fraction | int] | None = None
    least: int | None = None
    """For `least`: the claim is proved from this value on, and refuted just below it."""
    proved_from: int | None = None
    """The same value; or, if the weights were left to the search, a value that other weights might lower."""
    expect: str | int | None = None
    passed: bool = False
    """Whether it turned out as expected; by default, proved."""
    statement: str | None = None
    """What the checker verified, in words."""
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Audit(Displayed):
    status: Literal["passed", "failed", "undecided"]
    claims: tuple[AuditedClaim, ...]
    certificate: Certificate = field(repr=False)


def _audited(statement: "Statement", finding: "Finding", words: str | None) -> AuditedClaim:
    status, expect = _STATUS[finding.kind], statement.expect
    point = {name: int(x) if x.denominator == 1 else x for name, x in (finding.point or {}).items()}
    return AuditedClaim(
        name=statement.name,
        status=status,
        counterexample=point if status == "refuted" else None,
        least=finding.least if finding.kind == "least" else None,
        proved_from=finding.least,
        expect=expect,
        passed=finding.least == expect if isinstance(expect, int) else status == (expect or "proved"),
        statement=words,
        reason=finding.reason,
    )


def audit(
    claims: InputLike | None = None, *, library: str | None = None, time_limit: float | None = None
) -> Audit:
    """Decide each claim of a claim file, or of a library that ships with certlll: `harris` or `classics`.

    The time limit is for each claim. Every answer has passed the checker.

    Raises:
        InputError: the file cannot be read, or a claim's assumptions contradict each other.
    """
    if (claims is None) == (library is None):
        raise InputError("give either a claim file or --library NAME.")
    limit = seconds(time_limit) or SECONDS_PER_CLAIM
    given = as_input(f"{LIBRARY}{library}" if claims is None else claims, "claims", False)
    from certlll_proofs.audit import Contradictory, decide

    if not isinstance(file := given._parsed, ClaimFile):
        raise InputError(f"{given._source.name}: this command needs a claim file.")
    findings: list[Finding] = []
    for statement in file.statements.values():
        feedback.stage("auditing", len(findings), len(file.statements))
        try:
            findings.append(decide(statement, limit))
        except Contradictory:
            raise given._source.error(
                statement.line, f"the assumptions of {quote(statement.name)} contradict each other."
            ) from None
    pairs = list(zip(file.statements.values(), findings, strict=True))
    entries = [
        {"kind": finding.kind, "name": statement.name} | finding.evidence for statement, finding in pairs
    ]
    certificate = certificate_of(fingerprint(file), {}, entries)
    words: list[str | None] = [None] * len(pairs)
    if any(finding.kind != "open" for finding in findings):
        if not (verdict := confirm(given, certificate)):
            raise RuntimeError(
                f"the checker could not confirm the prover's own certificate: {verdict.reason}"
            )
        words = [claim.statement for claim in verdict.claims]
    results = tuple(_audited(*pair, text) for pair, text in zip(pairs, words, strict=True))
    missed = {result.status for result in results if not result.passed}
    return Audit(
        status="failed" if missed - {"undecided"} else "undecided" if missed else "passed",
        claims=results,
        certificate=certificate,
    )
