"""The table of a claim file: what is proved, what is refuted, and what is open."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.verdict import Claim, Verdict
from certlll_proofs.printing import integer

from ..text import readable

MOST_ROWS = 300
"""Enough for each library of claims, and still a page that opens at once."""
_LONGEST_VARIABLE = 20
"""A variable's name stands in a narrow column."""
_STATUS = {
    "inequality": "proved",
    "least": "proved",
    "onward": "proved",
    "counterexample": "refuted",
    "open": "open",
}


@dataclass(frozen=True)
class Row:
    status: str
    name: str
    text: str
    remarks: Sequence[str]


@dataclass(frozen=True)
class AuditTable:
    rows: Sequence[Row]
    omitted: int
    summary: str
    all_proved: bool


def audit_table(file: ClaimFile, certificate: Node, verdict: Verdict) -> AuditTable:
    """A row for each claim of a verified certificate, in the order of the file."""
    rows = list(map(_row, file.statements.values(), certificate.get("claims").items(), verdict.claims))
    counts = Counter(row.status for row in rows)
    shown = _abridged(rows)
    return AuditTable(
        rows=shown,
        omitted=len(rows) - len(shown),
        summary=", ".join(f"{counts[status]:,} {status}" for status in ("proved", "refuted", "open")),
        all_proved=counts["proved"] == len(rows),
    )


def _abridged(rows: Sequence[Row]) -> list[Row]:
    """If there are too many rows, the proved ones go first."""
    by_interest = sorted(range(len(rows)), key=lambda position: rows[position].status == "proved")
    return [rows[position] for position in sorted(by_interest[:MOST_ROWS])]


def _row(statement: Statement, entry: Node, claim: Claim) -> Row:
    status = _STATUS[claim.kind]
    text = "It " + claim.statement.removeprefix(f"{statement.name!r} ")
    if status == "open":
        text += f" It says {statement.words()}."
    remarks = []
    variable = readable(statement.least or "", _LONGEST_VARIABLE)
    proved_from = None
    if claim.kind in ("least", "onward"):
        proved_from = int(entry.get("value").rational())
        remarks.append(f"for {variable} ≥ {integer(proved_from, abridge=True)}")
    if "onward" in entry.members():
        remarks.append(f"and for every larger {variable}")
    if statement.expect is not None:
        remarks.append(_against_expectation(statement.expect, status, proved_from))
    return Row(status, statement.name, text, remarks)


def _against_expectation(expected: str | int, status: str, proved_from: int | None) -> str:
    """As in `audit`, an integer is met by a proof from that value on, with or without a refutation below it."""
    if isinstance(expected, int):
        return "as expected" if proved_from == expected else f"expected {integer(expected, abridge=True)}"
    return "as expected" if status == expected else f"expected {expected}"
