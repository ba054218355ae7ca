"""The table of a claim file: what is proved, what is refuted, and what is open."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from markupsafe import Markup

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.verdict import Claim, Verdict
from certlll_proofs.printing import integer

from ..text import readable
from .claims.card import card
from .claims.details import Details, Verified, details_of

MOST_ROWS = 300
"""Enough for each library of claims, and still a page that opens at once."""
_LONGEST_VARIABLE = 20
"""A variable's name stands in a narrow column."""


@dataclass(frozen=True)
class Row:
    status: str
    name: str
    card: Markup
    remarks: Sequence[str]


@dataclass(frozen=True)
class AuditTable:
    rows: Sequence[Row]
    omitted: int
    summary: str
    all_proved: bool


def audit_table(
    file: ClaimFile, certificate: Node, verdict: Verdict, deadline: Deadline | None
) -> AuditTable:
    """A row for each claim of a verified certificate, in the order of the file.

    The proofs in words and the plots are worked out until the deadline. Without one, there are none.
    """
    outcomes = [cast(Audited, claim._established) for claim in verdict.claims]
    claims = list(map(Verified, file.statements.values(), certificate.get("claims").items(), outcomes))
    counts = Counter(map(_status, outcomes))
    by_interest = sorted(range(len(claims)), key=lambda position: outcomes[position].proved)
    shown = sorted(by_interest[:MOST_ROWS])
    details = {} if deadline is None else details_of(claims, shown, deadline)
    return AuditTable(
        rows=[_row(claims[at], verdict.claims[at], details.get(at, Details())) for at in shown],
        omitted=len(claims) - len(shown),
        summary=", ".join(f"{counts[status]:,} {status}" for status in ("proved", "refuted", "open")),
        all_proved=counts["proved"] == len(claims),
    )


def _status(outcome: Audited) -> str:
    if outcome.proved:
        return "proved"
    return "open" if outcome.counterexample is None else "refuted"


def _row(verified: Verified, claim: Claim, details: Details) -> Row:
    statement = verified.statement
    outcome = verified.outcome
    status = _status(outcome)
    remarks = []
    variable = readable(statement.least or "", _LONGEST_VARIABLE)
    if outcome.start is not None:
        remarks.append(f"for {variable} ≥ {integer(outcome.start, abridge=True)}")
    if outcome.fails_onward_in is not None:
        remarks.append(f"and for every larger {variable}")
    if statement.expect is not None:
        remarks.append(_against_expectation(statement.expect, status, outcome.start))
    return Row(status, statement.name, Markup(card(outcome, details, claim.statement)), remarks)


def _against_expectation(expected: str | int, status: str, proved_from: int | None) -> str:
    """As in `audit`, an integer is met by a proof from that value on, with or without a refutation below it."""
    if isinstance(expected, int):
        return "as expected" if proved_from == expected else f"expected {integer(expected, abridge=True)}"
    return "as expected" if status == expected else f"expected {expected}"
