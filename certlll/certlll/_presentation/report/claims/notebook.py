"""The results of `audit` in a notebook."""

from collections.abc import Iterator
from dataclasses import replace

from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.claim_file import read_claims
from certlll_checkers.readers.source import Source
from certlll_checkers.readers.strict_json import Node

from ...._operations.audit import Audit, AuditedClaim
from .card import as_text, card
from .details import Details, Verified, details_of

_MOST_CLAIMS = 20
_SECONDS = 10.0
"""For the proofs in words and the plots. Showing a result must not feel like computing it."""
_COLORS = {"proved": "#17633a", "refuted": "#a61b1b", "undecided": "#7a4b00"}


def audit_html(audit: Audit, claim_file: bytes) -> str:
    """Of many claims, those that did not turn out as expected are shown first."""
    statements = read_claims(Source("<claims>", claim_file)).statements
    entries = dict(zip(statements, Node(audit.certificate.to_dict()).get("claims").items(), strict=True))
    outcomes = {claim.name: claim._checked for claim in audit.claims}
    verified = [
        Verified(
            statement, entries[name], outcomes.get(name) or Audited(name=name, wording=statement.wording)
        )
        for name, statement in statements.items()
    ]
    positions = {name: position for position, name in enumerate(statements)}
    chosen = sorted(audit.claims, key=lambda claim: claim.passed)[:_MOST_CLAIMS]
    shown = {positions[claim.name]: claim for claim in chosen}
    details = details_of(verified, shown, Deadline(_SECONDS))
    blocks = [claim_html(shown[at], verified[at].outcome, details.get(at, Details())) for at in sorted(shown)]
    more = f"… ({len(audit.claims):,} claims in all)" if len(audit.claims) > len(shown) else ""
    return f"<b>Audit: {as_text(audit.status)}</b>{''.join(blocks)}{more}"


def claim_html(claim: AuditedClaim, outcome: Audited, details: Details) -> str:
    details = replace(details, explanation=claim.explanation or details.explanation)
    color = _COLORS[claim.status]
    tag = f'<b style="color:#fff;background:{color};padding:0 .5em;border-radius:.3em">{claim.status}</b>'
    expected = "" if claim.expect is None else " (as expected)" if claim.passed else " (not as expected)"
    body = card(outcome, details, claim.statement, "\n".join(_notes(claim)))
    return (
        f'<div style="margin:.8em 0;padding-left:.8em;border-left:3px solid {color}">'
        f"{tag} <b>{as_text(claim.name)}</b>{expected}{body}</div>"
    )


def _notes(claim: AuditedClaim) -> Iterator[str]:
    """What the search adds to the checker's answer."""
    for label, text in (("", claim.failure), ("Undecided: ", claim.reason), ("Stuck: ", claim.stuck)):
        if text:
            yield label + text
