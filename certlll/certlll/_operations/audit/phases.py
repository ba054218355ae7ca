"""The work of an audit: the search, the check, and the explanations. Each falls into parts with their own limits."""

from collections.abc import Iterable, Sequence
from functools import partial

from certlll_checkers.claims.audited import shown_by
from certlll_checkers.errors import Undecided, quote
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.supervisor.outcomes import Stopped
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import Theorems, cited_name
from certlll_checkers.verdict import Claim
from certlll_proofs import audit as search
from certlll_proofs import lemmas
from certlll_proofs.audit import Contradictory, Finding
from certlll_proofs.explain import explanation
from certlll_proofs.steps import encode

from ..._basics import feedback
from ..._basics.parts import Part
from ..._model.certificate import Certificate
from ..._model.input import Input
from ..verify import confirm

SAFETY_SECONDS = 3600.0
"""For a part, if the user sets no limit. The search counts steps, so this must only stop one that hangs."""
_PROVED_KINDS = ("inequality", "least", "onward")
_UNEXPLAINED = "The proof was not put into words: "


class Phases:
    def __init__(
        self, given: Input, statements: Sequence[Statement], time_limit: float | None, threads: int | None
    ) -> None:
        self._given = given
        self._statements = statements
        self._positions = {statement.name: position for position, statement in enumerate(statements)}
        self._time_limit = time_limit
        self._seconds_per_part = time_limit or SAFETY_SECONDS
        self._threads = threads

    def search(self) -> list[Finding]:
        """A claim waits for those that it is `using`. One that reaches a limit stays open, and the others go on."""
        lemmas.theorems()  # read once, and not again in each forked process
        parts = [Part(partial(self._decide, one), self._used_by(one)) for one in self._statements]
        findings: list[Finding] = []
        feedback.stage("auditing", 0, len(parts))
        for outcome in feedback.listener().run_parts(parts, self._seconds_per_part, self._threads):
            findings.append(_as_finding(outcome))
            feedback.stage("auditing", len(findings), len(parts))
        return findings

    def confirm(self, certificate: Certificate, findings: Sequence[Finding]) -> Sequence[Claim | None]:
        """What the checker says of each claim. It has as long as the search had for those that were decided."""
        decided = sum(finding.kind != "open" for finding in findings)
        if not decided:
            return [None] * len(findings)
        check = Part(lambda _: confirm(self._given, certificate))
        (verdict,) = feedback.listener().run_parts([check], decided * self._seconds_per_part, threads=1)
        if isinstance(verdict, Stopped):
            raise verdict
        if not verdict:
            raise RuntimeError(
                f"the checker could not confirm the prover's own certificate: {verdict.reason}"
            )
        return verdict.claims

    def explain(self, certificate: Certificate, findings: Sequence[Finding]) -> list[str | None]:
        """Each proof in words. They have limits of their own, so that asking for them changes no answer."""
        feedback.stage("explaining")
        entries = Node(certificate.to_dict()).get("claims").items()
        proved = [position for position, finding in enumerate(findings) if finding.kind in _PROVED_KINDS]
        parts = [Part(partial(self._in_words, position, entries[position], findings)) for position in proved]
        outcomes = feedback.listener().run_parts(parts, self._seconds_per_part, self._threads)
        texts: list[str | None] = [None] * len(findings)
        for position, outcome in zip(proved, outcomes, strict=True):
            texts[position] = _UNEXPLAINED + outcome.reason if isinstance(outcome, Stopped) else outcome
        return texts

    def _used_by(self, statement: Statement) -> list[int]:
        return [self._positions[name] for name in statement.using]

    def _cited(self, statement: Statement, findings: Iterable[Finding]) -> Theorems:
        """The theorems that a claim may cite, from the findings on those that it is `using`.

        Whether a proof trusts z3 is for the checker to say, so it is not followed here.
        """
        cited = {}
        for position, finding in zip(self._used_by(statement), findings, strict=True):
            used = self._statements[position]
            if finding.kind in _PROVED_KINDS:
                shown = shown_by(Node(encode(finding.evidence)), used, Deadline())
                cited[cited_name(used.name)] = shown.theorem(trusts_z3=False)
        return cited

    def _decide(self, statement: Statement, used: Sequence[Finding | Stopped]) -> Finding:
        try:
            return search.decide(statement, self._time_limit, self._cited(statement, map(_as_finding, used)))
        except Contradictory:
            cause = f"the assumptions of {quote(statement.name)} contradict each other."
            raise self._given._source.error(statement.line, cause) from None

    def _in_words(self, position: int, entry: Node, findings: Sequence[Finding], _: object) -> str:
        statement = self._statements[position]
        cited = self._cited(statement, (findings[used] for used in self._used_by(statement)))
        try:
            return explanation(statement, entry, cited, Deadline(self._seconds_per_part))
        except Undecided as error:
            return _UNEXPLAINED + str(error)


def _as_finding(outcome: Finding | Stopped) -> Finding:
    return Finding("open", {}, reason=outcome.reason) if isinstance(outcome, Stopped) else outcome
