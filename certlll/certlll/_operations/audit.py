"""`audit`: prove or refute the claims of a claim file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Literal

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError, quote
from certlll_checkers.options import option
from certlll_checkers.subject import fingerprint
from certlll_checkers.supervisor.outcomes import Stopped
from certlll_checkers.verdict import Claim

from .._basics import feedback
from .._basics.arguments import seconds
from .._basics.results import Result
from .._model.certificate import Certificate, certificate_of
from .._model.input import LIBRARY, Input, InputLike, as_input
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


@dataclass(frozen=True, kw_only=True, repr=False)
class AuditedClaim(Result):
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
    _trusts_z3: bool = field(default=False, repr=False, compare=False)
    _assumes_bounds: bool = field(default=False, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Audit(Result):
    status: Literal["passed", "failed", "undecided"]
    claims: tuple[AuditedClaim, ...]
    certificate: Certificate = field(repr=False)


def _audited(statement: "Statement", finding: "Finding", checked: Claim | None) -> AuditedClaim:
    status, expect = _STATUS[finding.kind], statement.expect
    point = {name: int(x) if x.denominator == 1 else x for name, x in (finding.point or {}).items()}
    established = getattr(checked, "_established", None)
    return AuditedClaim(
        name=statement.name,
        status=status,
        counterexample=point if status == "refuted" else None,
        least=finding.least if finding.kind == "least" else None,
        proved_from=finding.least,
        expect=expect,
        passed=finding.least == expect if isinstance(expect, int) else status == (expect or "proved"),
        statement=None if checked is None else checked.statement,
        reason=finding.reason,
        _trusts_z3=getattr(established, "trusts_z3", False),
        _assumes_bounds=getattr(established, "assumes_bounds", False),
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
        raise InputError(f"give either a claim file or {option('library')}.")
    limit = seconds(time_limit) or SECONDS_PER_CLAIM
    given = as_input(f"{LIBRARY}{library}" if claims is None else claims, "claims", False)
    file = given._parsed
    if not isinstance(file, ClaimFile):
        raise InputError(f"{given._source.name}: this command needs a claim file.")
    feedback.listener().parts_follow()
    findings: list[Finding] = []
    for statement in file.statements.values():
        feedback.stage("auditing", len(findings), len(file.statements))
        findings.append(_decide(given, statement, limit))
    pairs = list(zip(file.statements.values(), findings, strict=True))
    entries = [
        {"kind": finding.kind, "name": statement.name} | finding.evidence for statement, finding in pairs
    ]
    certificate = certificate_of(fingerprint(file), {}, entries)
    checked = _confirmed(given, certificate, findings, limit)
    results = tuple(_audited(*pair, claim) for pair, claim in zip(pairs, checked, strict=True))
    missed = {result.status for result in results if not result.passed}
    return Audit(
        status="failed" if missed - {"undecided"} else "undecided" if missed else "passed",
        claims=results,
        certificate=certificate,
    )


def _decide(given: Input, statement: "Statement", time_limit: float) -> "Finding":
    """A claim that reaches a limit stays open, and the others are still tried."""
    from certlll_proofs.audit import Contradictory, Finding, decide

    def search() -> Finding:
        try:
            return decide(statement, time_limit)
        except Contradictory:
            cause = f"the assumptions of {quote(statement.name)} contradict each other."
            raise given._source.error(statement.line, cause) from None

    try:
        return feedback.listener().run_part(search, time_limit)
    except Stopped as stopped:
        return Finding("open", {}, reason=stopped.reason)


def _confirmed(
    given: Input, certificate: Certificate, findings: Sequence["Finding"], time_limit: float
) -> Sequence[Claim | None]:
    """What the checker says of each claim. It has as long as the search had for those that were decided."""
    decided = sum(finding.kind != "open" for finding in findings)
    if not decided:
        return [None] * len(findings)
    verdict = feedback.listener().run_part(partial(confirm, given, certificate), decided * time_limit)
    if not verdict:
        raise RuntimeError(f"the checker could not confirm the prover's own certificate: {verdict.reason}")
    return verdict.claims
