"""The table of a claim file: what is proved, what is refuted, and what is open."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.verdict import Claim, Verdict

from ..text import readable, short_number

MOST_ROWS = 300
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


def _row(statement: Statement, entry: Node, claim: Claim) -> Row:
    status, remarks = _STATUS[claim.kind], []
    text = claim.statement.removeprefix(f"{statement.name!r} ")
    least = None
    if claim.kind in ("least", "onward"):
        value = entry.get("value").rational()
        least = value if claim.kind == "least" else None
        remarks.append(f"for {readable(statement.least or '', 20)} ≥ {short_number(value)}")
    if status == "open":
        text += f" It says {statement.words()}."
    if isinstance(statement.expect, int):
        remarks.append(
            "as expected" if least == statement.expect else f"expected {short_number(statement.expect)}"
        )
    elif statement.expect is not None:
        remarks.append("as expected" if status == statement.expect else f"expected {statement.expect}")
    return Row(status, statement.name, f"It {text}", remarks)


def audit_table(file: ClaimFile, certificate: Node, verdict: Verdict) -> AuditTable:
    """In the order of the file. If there are too many, the refuted and open claims are kept first."""
    rows = list(map(_row, file.statements.values(), certificate.get("claims").items(), verdict.claims))
    counts = Counter(row.status for row in rows)
    kept = sorted(sorted(range(len(rows)), key=lambda k: rows[k].status == "proved")[:MOST_ROWS])
    return AuditTable(
        rows=[rows[k] for k in kept],
        omitted=len(rows) - len(kept),
        summary=", ".join(f"{counts[status]:,} {status}" for status in ("proved", "refuted", "open")),
        all_proved=counts["proved"] == len(rows),
    )
