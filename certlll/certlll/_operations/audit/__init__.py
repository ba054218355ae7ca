"""`audit`: prove or refute the claims of a claim file."""

from collections.abc import Mapping
from dataclasses import replace

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import InputError
from certlll_checkers.options import option
from certlll_checkers.subject import fingerprint

from ..._basics import feedback
from ..._basics.arguments import positive_integer, seconds
from ..._basics.files import PathLike, check_writable
from ..._model.certificate import certificate_of
from ..._model.input import LIBRARY, Input, InputLike, as_input
from .one_claim import Texts, claim_input, claim_table
from .results import Audit, AuditedClaim, audit_of
from .results import audited_claim as _audited

__all__ = ["Audit", "AuditedClaim", "audit"]


def audit(
    claims: InputLike | None = None,
    *,
    library: str | None = None,
    prove: Texts = (),
    assume: Texts = (),
    integers: Texts = (),
    reals: Texts = (),
    let: Texts | Mapping[str, str] = (),
    hints: Texts = (),
    least: str | None = None,
    eventually: str | None = None,
    find: Texts = (),
    minimize: str | None = None,
    maximize: str | None = None,
    save_claim: PathLike | None = None,
    explain: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Audit:
    """Prove each claim of a claim file for all values of its variables, refute it, or leave it undecided.

    Returns an `Audit`. Every proof and every counterexample in it has passed the checker.

    Args:
        claims: A claim file in TOML: its path, or an `Input` from `read`.
        library: In place of `claims`, a file that ships with certlll: "harris" or "classics".
        prove: In place of a file, one claim: a comparison such as "2^n >= n^2", or a list of them. The arguments
            from here to `maximize` are that claim's keys, as in a file.
        assume: A comparison, or a list of them.
        integers: The names of the integer variables, as a list or as "n, k".
        reals: The names of the real variables.
        let: Abbreviations and functions, as {"q": "1 - p"} or as a list of texts such as "q = 1 - p".
        hints: Comparisons to prove first, and then to use.
        least: An integer variable. The answer says from which value on the claim holds.
        eventually: A variable. The claim need only hold when it is large.
        find: The names of constants that the search supplies.
        minimize: One of those constants, whose least value is to be bracketed.
        maximize: One of those constants, whose greatest value is to be bracketed.
        save_claim: With `prove`, a path at which to write the claim file. `verify` and `report` need it.
        explain: Whether to put each proof into words, as the `explanation` of its claim.
        time_limit: The seconds for each claim. By default each has a fixed number of steps instead, so the same
            file gives the same certificate on any machine.
        threads: The most claims to work on at once, each in a fork of your process. By default they are done in
            turn, without forking. So they are too if your process has other threads, as a notebook does, or the
            system is not Linux. Without a time limit, no result depends on it.

    Raises:
        InputError: the file cannot be read, or a claim's assumptions contradict each other.

    >>> import certlll, pathlib, tempfile
    >>> certlll.audit(prove="2^n >= n^2", assume="n >= 3", integers="n").claims[0].counterexample
    {'n': 3}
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
    table = claim_table(
        prove=prove,
        assume=assume,
        integers=integers,
        reals=reals,
        let=let,
        hints=hints,
        least=least,
        eventually=eventually,
        find=find,
        minimize=minimize,
        maximize=maximize,
    )
    given = chosen_input(claims, library, table, is_saved=save_claim is not None)
    if save_claim is not None:
        check_writable(save_claim)
    result = audit_input(given, explain=explain, time_limit=time_limit, threads=threads)
    if save_claim is not None:
        given.save(save_claim)
    return result


def chosen_input(
    claims: InputLike | None, library: str | None, table: Mapping[str, object], *, is_saved: bool
) -> Input:
    """The one of a file, a library and a single claim's table that the user gave."""
    if [claims is not None, library is not None, bool(table)].count(True) != 1:
        raise InputError(f"give either a claim file or {option('library')} or {option('prove')}.")
    if is_saved and not table:
        raise InputError(f"{option('save_claim')} writes a claim that is given with {option('prove')}.")
    if table:
        return claim_input(table)
    return as_input(f"{LIBRARY}{library}" if claims is None else claims, "claims", False)


def audit_input(given: Input, *, explain: bool, time_limit: float | None, threads: int | None) -> Audit:
    """The work of `audit`, once it is clear what to audit."""
    time_limit = seconds(time_limit)
    threads = None if threads is None else positive_integer("threads", threads)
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
    certificate = replace(certificate_of(fingerprint(file), {}, entries), _claim_file=given._text())
    checked = phases.confirm(certificate, findings)
    explanations = phases.explain(certificate, findings) if explain else [None] * len(statements)
    return audit_of(list(map(_audited, statements, findings, checked, explanations)), certificate)
