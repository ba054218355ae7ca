"""`export`: a verified certificate as a theorem that Coq checks."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from certlll_checkers.errors import InputError, Undecided

from .._basics.arguments import Number
from .._basics.files import PathLike, write_atomically
from .._basics.results import Result
from .._model.docstrings import with_shared_arguments
from .._model.graphs import Blocks, VertexValues
from .._model.input import InputLike
from .coq import document_of, what_is_missing
from .verify import CertificateLike, Checked, check, check_files, demands_of


@dataclass(frozen=True, repr=False)
class Export(Result):
    """What `export` wrote. Coq has not seen it yet. It is true only if the file was written.

    Attributes:
        status: "exported"; "rejected", if the certificate is; or "undecided", if its check ran out of time or
            memory, or if no claim, or not every required one, can be exported.
        theorem: The statement of the theorem `certified`, in Coq's syntax.
        exported: The kinds of claim of which it speaks.
        not_exported: Each claim, or part of one, of which it does not.
        reason: Why the status is not "exported".

    >>> import certlll, os
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> result = certlll.export(formula, certlll.solve(formula).certificate, os.devnull)
    >>> result.exported, result.not_exported[0]
    (('solution', 'criterion'), 'criterion: the slack eps')
    """

    status: Literal["exported", "rejected", "undecided"]
    theorem: str | None = None
    exported: tuple[str, ...] = ()
    not_exported: tuple[str, ...] = ()
    reason: str | None = None
    _text: bytes | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.status == "exported"


@with_shared_arguments
def export(
    input: InputLike,
    certificate: CertificateLike,
    output: PathLike,
    *,
    require: str | Iterable[str] = (),
    strict: bool = False,
    colors: int | str | None = None,
    p: Number | None = None,
    probabilities: VertexValues | None = None,
    blocks: Blocks | None = None,
    weights: VertexValues | None = None,
    t: int | None = None,
    index: int | None = None,
    eps: Number | None = None,
    delta: Number | None = None,
    error: Number | None = None,
    share: Number | None = None,
    lopsided: bool | None = None,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
) -> Export:
    """Verify a certificate, then write it as one file that `coqc` checks. Returns an `Export`.

    The file holds the input as data, and ends in a theorem named `certified`. Writing it needs no Coq.

    Args:
        $input
        certificate: A `Certificate`, its path, bytes or dict; or a SAT solver's output, as a path or bytes.
        output: The path of the file, such as "proof.v". It is left untouched unless the status is "exported".
        require: The kinds of claim that must be exported, such as "criterion".
        strict: Whether to reject any choice of the certificate that you did not pin.
        colors: The number of colors that must be claimed.
        p: For a graph, the probability that every event must have.
        probabilities: For a graph, the events' probabilities with which the certificate was made.
        $blocks
        weights: For a transversal, the vertices' weights with which the certificate was made.
        t: For a splitting, the most neighbors of one color.
        index: Which graph of a file of several must be meant, counted from 0.
        eps: The least slack of a criterion, or the most of a refutation.
        delta: The largest δ of a bound on the cost.
        error: The largest error of a fooling distribution.
        share: The least share of the average weight that a transversal must claim.
        lopsided: Whether claims must speak of the lopsided dependency (True) or the ordinary one (False).
        $reading
        time_limit: Seconds after which the status is "undecided", checked between steps.

    Raises:
        InputError: the input cannot be read, or the file cannot be written.

    >>> import certlll, pathlib, tempfile
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = certlll.export(formula, certlll.analyze(formula).certificate, pathlib.Path(folder, "proof.v"))
    >>> print(result.theorem)
    shearer_holds (dependency share (of_formula 40 formula)) /\\ satisfiable formula
    """
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"expected a path for the proof, found {type(output).__name__}.")
    check_files(output, input, certificate, probabilities, blocks, weights)
    demands = demands_of(
        require=require,
        strict=strict,
        colors=colors,
        p=p,
        probabilities=probabilities,
        blocks=blocks,
        weights=weights,
        t=t,
        index=index,
        eps=eps,
        delta=delta,
        error=error,
        share=share,
        lopsided=lopsided,
        header=header,
        time_limit=time_limit,
    )
    result = exported(check(input, certificate, demands, format=format, lenient=lenient, header=header))
    if result._text is not None:
        write_atomically(output, result._text)
    return result


def exported(checked: Checked) -> Export:
    """The work of `export` after the check, which writes nothing."""
    verdict = checked.verdict
    if verdict.status != "verified":
        return Export(verdict.status, reason=verdict.reason)
    try:
        document = document_of(
            checked.given._parsed, checked.certificate_name, checked.certificate, checked.demands
        )
    except Undecided as error:
        return Export("undecided", reason=str(error))
    missing = what_is_missing(document, checked.demands)
    if missing:
        return Export("undecided", not_exported=document.not_exported, reason=missing)
    text = document.text().encode()
    return Export("exported", document.statement, document.exported, document.not_exported, _text=text)
