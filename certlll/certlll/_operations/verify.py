"""`verify`: hand the input and the certificate to the checkers."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from certlll_checkers import verdict as checker
from certlll_checkers.errors import InputError, Rejected, Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.source import read_bytes
from certlll_checkers.readers.strict_json import Malformed
from certlll_checkers.subject import Demands
from certlll_checkers.verdict import Verdict

from .._basics import feedback
from .._basics.arguments import (
    Number,
    optional_integer,
    optional_rational,
    probability,
    seconds,
    slack,
    whole_number,
)
from .._basics.files import PathLike, check_writable, write_atomically
from .._model.certificate import Certificate
from .._model.docstrings import with_shared_arguments
from .._model.graphs import Blocks, VertexValues, blocks_file, values_file
from .._model.in_memory import OpenFile, content_of
from .._model.input import Input, InputLike, as_input, for_coloring
from .coq import require_coq, with_coq
from .released import as_released

CertificateLike = PathLike | Certificate | Mapping[str, object] | bytes | OpenFile


@dataclass(frozen=True)
class Checked:
    """A verdict, with all that it was reached from. Each file is read once, so a report draws what was checked."""

    verdict: Verdict
    given: Input
    certificate_name: str
    certificate: bytes
    demands: Demands
    script: str | None
    """The SMT-LIB script, if it was asked for and there is one."""


@with_shared_arguments
def verify(
    input: InputLike,
    certificate: CertificateLike,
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
    z3: bool = False,
    smtlib: PathLike | None = None,
    coq: bool = False,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Have the checker examine every claim of a certificate against the input. Returns a `Verdict`.

    The verdict is true only if everything was verified. A proof that there is no solution is verified too, so say
    what you need with `require`. The arguments from `colors` to `lopsided` pin what a certificate may otherwise
    choose; side files must be given again.

    Args:
        $input
        certificate: A `Certificate`, its path or open file, its bytes or its dict; or a SAT solver's output with
            `v` lines.
        require: The kinds of claim that must be there, such as "solution" or ["solution", "criterion"].
        strict: Whether to reject any choice of the certificate that you did not pin.
        colors: The number of colors that must be claimed.
        p: For a graph, the probability that every event must have.
        probabilities: For a graph, a mapping from vertices, or a file with `vertex value` on each line.
        $blocks
        weights: For a transversal, a mapping from vertices, or a file with `vertex value` on each line.
        t: For a splitting, the most neighbors of one color.
        index: Which graph of a file of several must be meant, counted from 0.
        eps: The least slack of a criterion, or the most of a refutation.
        delta: The largest δ of a bound on the cost.
        error: The largest error of a fooling distribution.
        share: The least share of the average weight that a transversal must claim.
        lopsided: Whether claims must speak of the lopsided dependency (True) or the ordinary one (False).
        z3: Whether the solver z3 must confirm the inequalities of a criterion too.
        smtlib: A file to write those inequalities to, as an SMT-LIB script.
        coq: Whether Coq must accept the file that `export` would write. The verdict then also has the attributes
            `theorem`, `exported` and `not_exported`, as an `Export` has.
        $reading
        time_limit: Seconds after which the verdict is "undecided", checked between steps.

    Raises:
        InputError: a file cannot be opened, the input cannot be read, or Coq is asked for and not installed.
            A malformed certificate is rejected.

    >>> import certlll
    >>> formula = certlll.generate("ksat", k=8, occurrences=4, clauses=20)
    >>> certificate = certlll.solve(formula).certificate
    >>> certlll.verify(formula, certificate, require="solution").status
    'verified'
    >>> certlll.verify(formula, certificate, require="infeasible").status
    'rejected'
    """
    check_files(smtlib, input, certificate, probabilities, blocks, weights)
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
    checked = check(
        input,
        certificate,
        demands,
        z3=z3,
        smtlib=smtlib,
        coq=coq,
        format=format,
        lenient=lenient,
        header=header,
    )
    if smtlib is not None and checked.script is not None:
        write_atomically(smtlib, checked.script.encode())
    return checked.verdict


def check_files(output: PathLike | None, *inputs: object) -> None:
    """Refuse two inputs from standard input, and an output that cannot be written or is one of the inputs."""
    paths = [os.fspath(given) for given in inputs if isinstance(given, str | os.PathLike)]
    if paths.count("-") > 1:
        raise InputError("only one file can be standard input.")
    if output is not None:
        already_read = [given._source.name for given in inputs if isinstance(given, Input)]
        check_writable(output, *paths, *already_read)


def demands_of(
    *,
    require: str | Iterable[str] | None,
    strict: bool,
    colors: int | str | None,
    p: Number | None,
    probabilities: VertexValues | None,
    blocks: Blocks | None,
    weights: VertexValues | None,
    t: int | None,
    index: int | None,
    eps: Number | None,
    delta: Number | None,
    error: Number | None,
    share: Number | None,
    lopsided: bool | None,
    header: bool | None,
    time_limit: float | None,
) -> Demands:
    """Check the arguments of `verify` that say what a certificate must show, and load the side files."""
    listed = [require] if isinstance(require, str) else require or ()
    return Demands(
        kinds=[kind.strip() for entry in listed for kind in entry.split(",")],
        strict=bool(strict),
        colors=None if colors is None else whole_number("colors", colors),
        p=probability(p),
        probabilities=values_file("probabilities", probabilities, header),
        blocks=None if blocks is None else blocks_file(blocks, header),
        weights=values_file("weights", weights, header),
        t=optional_integer("t", t),
        index=optional_integer("index", index),
        eps=slack(eps),
        delta=optional_rational("delta", delta),
        error=optional_rational("error", error),
        share=optional_rational("share", share),
        lopsided=None if lopsided is None else bool(lopsided),
        seconds=seconds(time_limit),
    )


def check(
    input: InputLike,
    certificate: CertificateLike,
    demands: Demands,
    *,
    z3: bool = False,
    smtlib: PathLike | None = None,
    coq: bool = False,
    format: str | None = None,
    lenient: bool = False,
    header: bool | None = None,
) -> Checked:
    """The work of `verify`, which writes nothing. `smtlib` only asks for the script, and names it in a warning."""
    if coq:
        require_coq()
    deadline = Deadline(demands.seconds)
    name, data = _certificate_bytes(certificate)
    given, notes = as_released(as_input(input, format, lenient, header), data)
    if given._nodes is not None and _is_about_variables(data):
        given = for_coloring(given)
    parsed = given._parsed
    feedback.stage("verifying")
    scripts: list[str] = []
    verdict = checker.verify(
        parsed, name, data, demands, z3=z3, smtlib=None if smtlib is None else scripts.append
    )
    warnings = [*given._source.warnings, *notes]
    for side_file in (demands.probabilities, demands.blocks, demands.weights):
        warnings += feedback.pass_on_warnings(side_file)
    if smtlib is not None and not scripts:
        feedback.warn(f"there is no well-formed claim about a criterion, so {smtlib} was not written")
    verdict = replace(verdict, warnings=(*warnings, *verdict.warnings))
    if coq:
        verdict = with_coq(verdict, parsed, name, data, demands, deadline)
    return Checked(verdict, given, name, data, demands, scripts[0] if scripts else None)


def _is_about_variables(certificate: bytes) -> bool:
    """Whether its fingerprint is that of variables and events, not of a graph. The checker names any fault."""
    with suppress(Malformed, Rejected, Undecided):
        _, document = checker.load_certificate("", certificate)
        return document is not None and "variables" in document.get("instance").members()
    return False


def confirm(given: InputLike, certificate: Certificate) -> Verdict:
    """Verify a certificate that a solver has just made. A rejection is a bug, and raises RuntimeError."""
    verdict = verify(given, certificate)
    if verdict.status == "rejected":
        raise RuntimeError(f"the checker rejected the solver's own certificate: {verdict.reason}")
    return verdict


def _certificate_bytes(certificate: CertificateLike) -> tuple[str, bytes]:
    """The name to show for a certificate, and its content."""
    if isinstance(certificate, Certificate):
        return "<certificate>", certificate.to_bytes()
    if isinstance(certificate, bytes):
        return "<certificate>", certificate
    if isinstance(certificate, Mapping):
        try:
            return "<certificate>", json.dumps(dict(certificate)).encode()
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"the certificate is not a JSON document: {error}.") from None
    if not isinstance(certificate, str | os.PathLike):
        if hasattr(certificate, "read"):
            return content_of(certificate)
        raise InputError(f"expected a certificate or its path, found {type(certificate).__name__}.")
    return read_bytes(os.fspath(certificate))
