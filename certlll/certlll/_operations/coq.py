"""The second checker: Coq's opinion of a certificate that the first has verified."""

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING

from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.formats import Parsed
from certlll_checkers.subject import Demands
from certlll_checkers.verdict import Verdict

from .._basics import feedback

if TYPE_CHECKING:
    from certlll_proofs.coq.document import Document


@dataclass(frozen=True)
class CoqVerdict(Verdict):
    """A verdict for which Coq was asked too.

    Attributes:
        theorem: The statement that Coq accepted, if it did.
        exported: The kinds of claim of which that statement speaks.
        not_exported: Each claim, or part of one, that Coq was not given.
    """

    theorem: str | None = None
    exported: tuple[str, ...] = ()
    not_exported: tuple[str, ...] = ()

    def __str__(self) -> str:
        *lines, conclusion = super().__str__().split("\n")
        if self.theorem:
            lines.append(f"c coq: accepts, with no axiom, the theorem {self.theorem}")
        lines += [f"c coq: not exported: {part}" for part in self.not_exported]
        return "\n".join([*lines, conclusion])


def require_coq() -> None:
    """Refuse to start a check that could not be finished."""
    from certlll_proofs.coq.runner import find_coq

    find_coq()


def document_of(parsed: Parsed, name: str, certificate: bytes, demands: Demands) -> "Document":
    """Translate a verified certificate."""
    from certlll_proofs.coq.document import translate

    feedback.stage("exporting")
    return translate(parsed, name, certificate, demands)


def what_is_missing(document: "Document", demands: Demands) -> str | None:
    """Why the theorem cannot stand for the certificate: it is empty, or lacks a kind that the user requires."""
    if not document.exported:
        return "no claim can be exported to Coq"
    for kind in demands.kinds:
        if kind not in document.exported:
            return f"a claim of kind {kind!r} is required, and it cannot be exported to Coq"
    return None


def with_coq(
    verdict: Verdict, parsed: Parsed, name: str, certificate: bytes, demands: Demands, deadline: Deadline
) -> CoqVerdict:
    """The verdict of both checkers. It is `verified` only if Coq accepts the export too."""
    from certlll_proofs.coq.runner import accepts

    first = CoqVerdict(**{field.name: getattr(verdict, field.name) for field in fields(verdict)})
    if not verdict:
        return first
    unverified = CoqVerdict("undecided", warnings=verdict.warnings)
    try:
        document = document_of(parsed, name, certificate, demands)
        unverified = replace(unverified, not_exported=document.not_exported)
        missing = what_is_missing(document, demands)
        if missing:
            return replace(unverified, reason=missing)
        feedback.stage("running Coq")
        is_accepted = accepts(document.text(), deadline)
    except Undecided as error:
        return replace(unverified, reason=str(error))
    if not is_accepted:
        reason = "the checkers disagree: Coq refuses what the first accepts. This is a bug; please report it."
        return replace(unverified, status="rejected", reason=reason)
    return replace(
        first, theorem=document.statement, exported=document.exported, not_exported=document.not_exported
    )
