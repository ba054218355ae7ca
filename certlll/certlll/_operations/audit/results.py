"""What `audit` returns, and how it follows from what the checker established."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, cast

from certlll_checkers.verdict import Claim

from ..._basics.results import Result
from ..._model.certificate import Certificate

if TYPE_CHECKING:
    from certlll_checkers.claims.audited import Audited
    from certlll_checkers.symbolic.statement import Statement
    from certlll_proofs.audit import Finding

Status = Literal["proved", "refuted", "undecided"]


@dataclass(frozen=True, kw_only=True, repr=False)
class AuditedClaim(Result):
    """What `audit` found out about one claim.

    `failure`, `stuck` and `explanation` are for a reader: the checker does not vouch for their wording.

    Attributes:
        name: The claim's name in its file.
        status: "proved", "refuted" or "undecided".
        counterexample: If it is refuted: a value for each variable, at which it is false or undefined. That of
            `eventually` is left out, and with `find` there is none. The index of a family that fails is included.
        least: For a claim with `least`: it is proved from this value on, and refuted just below it.
        proved_from: The same value; or, if the weights were left to the search, one that other weights might lower.
            With `eventually`, a threshold: an integer, or else an expression, perhaps in the other variables.
        found: For a claim with `find`: each constant with which it is proved, as an expression.
        best_lower: With `minimize` or `maximize`: the optimum is at least this. None if no such bound is proved.
        best_upper: Likewise, the optimum is at most this.
        expect: The outcome that the file expects, if it names one.
        passed: Whether it turned out as expected; by default, proved.
        statement: What the checker verified, in words.
        reason: Why it is undecided.
        failure: If it is refuted: the inequality that fails, with the values of its sides, or the undefined term.
        stuck: If it is undecided: the goal that the search could not close, and its smallest sampled margin.
        explanation: If it is proved, and `explain` was given: the proof in a few lines.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "paper.toml")
    ...     _ = file.write_text('''[[claim]]
    ...         name = "squares"
    ...         integers = "n"
    ...         assume = "n >= 3"
    ...         prove = "2^n >= n^2"''')
    ...     (claim,) = certlll.audit(file).claims
    >>> claim.status, claim.counterexample
    ('refuted', {'n': 3})
    """

    name: str
    status: Status
    counterexample: dict[str, Fraction | int] | None = None
    least: int | None = None
    proved_from: int | str | None = None
    expect: str | int | None = None
    passed: bool = False
    statement: str | None = None
    reason: str | None = None
    failure: str | None = None
    stuck: str | None = None
    explanation: str | None = None
    found: dict[str, str] | None = None
    best_lower: Fraction | None = None
    best_upper: Fraction | None = None
    _checked: "Audited | None" = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Audit(Result):
    """What `audit` found out about a claim file.

    Attributes:
        status: "passed" if each claim turned out as expected; "failed" if one was decided otherwise; or else
            "undecided".
        claims: An `AuditedClaim` for each claim, in the order of the file.
        certificate: The proofs and counterexamples, for `verify`.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "paper.toml")
    ...     _ = file.write_text('''[[claim]]
    ...         name = "two powers"
    ...         prove = "e^pi > pi^e"''')
    ...     result = certlll.audit(file)
    ...     print(result.status, certlll.verify(file, result.certificate).status)
    passed verified
    """

    status: Literal["passed", "failed", "undecided"]
    claims: tuple[AuditedClaim, ...]
    certificate: Certificate = field(repr=False)


def audited_claim(
    statement: "Statement", finding: "Finding", verified: Claim | None, explanation: str | None = None
) -> AuditedClaim:
    """The answer comes from `verified`, which is None if no claim of the file was decided. The search adds words."""
    checked = None if verified is None else cast("Audited", verified._established)
    status: Status = "undecided"
    counterexample = None
    proved_from = None
    least = None
    if checked is not None and checked.proved:
        status = "proved"
        proved_from = _threshold(checked)
        least = None if checked.counterexample is None else checked.start
    elif checked is not None and checked.counterexample is not None:
        status = "refuted"
        counterexample = {name: _plain(value) for name, value in checked.counterexample.items()}
        counterexample |= {name: int(x.value) for name, x in checked.failing_indices.items() if x.op == "num"}
    expect = statement.expect
    return AuditedClaim(
        name=statement.name,
        status=status,
        counterexample=counterexample,
        least=least,
        proved_from=proved_from,
        expect=expect,
        passed=proved_from == expect if isinstance(expect, int) else status == (expect or "proved"),
        statement=None if verified is None else verified.statement,
        reason=finding.reason,
        failure=finding.failure if status == "refuted" else None,
        stuck=finding.stuck if status == "undecided" else None,
        explanation=explanation,
        found=_found(checked),
        best_lower=None if checked is None else checked.best_lower,
        best_upper=None if checked is None else checked.best_upper,
        _checked=checked,
    )


def _threshold(checked: "Audited") -> int | str | None:
    from certlll_proofs.explain.tidying import tidied
    from certlll_proofs.printing import formula  # it loads mpmath, which the other operations do without

    if checked.threshold is None:
        return checked.start
    start = tidied(checked.threshold)
    return int(start.value) if start.is_whole_number else formula(start)


def _found(checked: "Audited | None") -> dict[str, str] | None:
    from certlll_proofs.printing import formula

    if checked is None or not checked.found:
        return None
    return {name: formula(value) for name, value in checked.found.items()}


def audit_of(claims: Sequence[AuditedClaim], certificate: Certificate) -> Audit:
    missed = {claim.status for claim in claims if not claim.passed}
    status: Literal["passed", "failed", "undecided"] = "passed"
    if missed - {"undecided"}:
        status = "failed"
    elif missed:
        status = "undecided"
    return Audit(status=status, claims=tuple(claims), certificate=certificate)


def _plain(value: Fraction) -> Fraction | int:
    return int(value) if value.denominator == 1 else value
