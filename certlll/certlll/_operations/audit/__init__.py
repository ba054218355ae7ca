"""`audit`: prove or refute the claims of a claim file."""

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_checkers.subject import fingerprint

from ..._basics import feedback
from ..._basics.arguments import positive_integer, seconds
from ..._model.certificate import certificate_of
from ..._model.input import LIBRARY, InputLike, as_input
from .results import Audit, AuditedClaim, audit_of
from .results import audited_claim as _audited

__all__ = ["Audit", "AuditedClaim", "audit"]


def audit(
    claims: InputLike | None = None,
    *,
    library: str | None = None,
    explain: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Audit:
    """Prove each claim of a claim file for all values of its variables, refute it, or leave it undecided.

    Returns an `Audit`. Every proof and every counterexample in it has passed the checker.

    Args:
        claims: A claim file in TOML: its path, or an `Input` from `read`.
        library: In place of `claims`, a file that ships with certlll: "harris" or "classics".
        explain: Whether to put each proof into words, as the `explanation` of its claim.
        time_limit: The seconds for each claim. By default each has a fixed number of steps instead, so the same
            file gives the same certificate on any machine.
        threads: The most claims to work on at once, each in a fork of your process. By default they are done in
            turn, without forking. So they are too if your process has other threads, as a notebook does, or the
            system is not Linux. Without a time limit, no result depends on it.

    Raises:
        InputError: the file cannot be read, or a claim's assumptions contradict each other.

    >>> import certlll, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "paper.toml")
    ...     _ = file.write_text('''[[claim]]
    ...         name = "k-regular k-uniform hypergraphs are 2-colorable"
    ...         integers = "k"
    ...         assume = "k >= 2"
    ...         prove = "e * 2^(1-k) * (k*(k-1) + 1) <= 1"
    ...         least = "k"''')
    ...     (claim,) = certlll.audit(file).claims
    >>> claim.status, claim.least
    ('proved', 9)
    """
    if (claims is None) == (library is None):
        raise InputError(f"give either a claim file or {option('library')}.")
    time_limit = seconds(time_limit)
    threads = None if threads is None else positive_integer("threads", threads)
    given = as_input(f"{LIBRARY}{library}" if claims is None else claims, "claims", False)
    file = given._parsed
    if not isinstance(file, ClaimFile):
        raise InputError(f"{given._source.name}: this command needs a claim file.")
    feedback.listener().parts_follow()
    from .phases import Phases  # it loads the prover, which the other operations do without

    statements = list(file.statements.values())
    phases = Phases(given, statements, time_limit, threads)
    findings = phases.search()
    entries = [
        {"kind": finding.kind, "name": statement.name} | finding.evidence
        for statement, finding in zip(statements, findings, strict=True)
    ]
    certificate = certificate_of(fingerprint(file), {}, entries)
    checked = phases.confirm(certificate, findings)
    explanations = phases.explain(certificate, findings) if explain else [None] * len(statements)
    return audit_of(list(map(_audited, statements, findings, checked, explanations)), certificate)
