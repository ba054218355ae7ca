"""`verify`: hand the input and the certificate to the checkers."""

import json
import os
from collections.abc import Iterable, Mapping

from certlll_checkers import verdict
from certlll_checkers.errors import InputError
from certlll_checkers.readers.source import read_bytes
from certlll_checkers.subject import Demands

from .._basics import feedback
from .._basics.arguments import Number, integer, probability, seconds, whole_number
from .._basics.files import PathLike, write_atomically
from .._model.certificate import Certificate
from .._model.graphs import Blocks, VertexValues, blocks_file, values_file
from .._model.input import InputLike, as_input

CertificateLike = PathLike | Certificate | Mapping[str, object] | bytes


def certificate_bytes(certificate: CertificateLike) -> tuple[str, bytes]:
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
        raise InputError(f"expected a certificate or its path, found {type(certificate).__name__}.")
    return read_bytes(os.fspath(certificate))


def demands_of(
    *,
    require: str | Iterable[str],
    colors: int | str | None,
    p: Number | None,
    probabilities: VertexValues | None,
    blocks: Blocks | None,
    weights: VertexValues | None,
    t: int | None,
    index: int | None,
    time_limit: float | None,
) -> Demands:
    """Check the user's options, and read the side files."""
    listed = [require] if isinstance(require, str) else require
    return Demands(
        kinds=[kind.strip() for entry in listed for kind in entry.split(",")],
        colors=None if colors is None else whole_number("colors", colors),
        p=probability(p),
        index=None if index is None else integer("index", index),
        probabilities=values_file("probabilities", probabilities),
        blocks=None if blocks is None else blocks_file(blocks),
        weights=values_file("weights", weights),
        t=None if t is None else integer("t", t),
        seconds=seconds(time_limit),
    )


def verify(
    input: InputLike,
    certificate: CertificateLike,
    *,
    require: str | Iterable[str] = (),
    colors: int | str | None = None,
    p: Number | None = None,
    probabilities: VertexValues | None = None,
    blocks: Blocks | None = None,
    weights: VertexValues | None = None,
    t: int | None = None,
    index: int | None = None,
    z3: bool = False,
    smtlib: PathLike | None = None,
    format: str | None = None,
    lenient: bool = False,
    time_limit: float | None = None,
) -> verdict.Verdict:
    """Check every claim of a certificate, or the `v` lines of a SAT solver, against the input.

    The verdict is true only if everything was verified. `require` names the kinds of claim that must be there.
    With `z3`, that solver must confirm the inequalities of a criterion too; `smtlib` is a file to write them to.

    Raises:
        InputError: a file cannot be opened, or the input cannot be read. A malformed certificate is rejected.
    """
    if input == certificate == "-":
        raise InputError("only one file can be standard input.")
    demands = demands_of(
        require=require,
        colors=colors,
        p=p,
        probabilities=probabilities,
        blocks=blocks,
        weights=weights,
        t=t,
        index=index,
        time_limit=time_limit,
    )
    name, data = certificate_bytes(certificate)
    parsed = as_input(input, format, lenient)._parsed
    feedback.stage("verifying")
    scripts: list[str] = []
    result = verdict.verify(
        parsed, name, data, demands, z3=z3, smtlib=None if smtlib is None else scripts.append
    )
    if smtlib is not None and scripts:
        write_atomically(smtlib, scripts[0].encode())
    elif smtlib is not None:
        feedback.warn(f"there is no well-formed claim about a criterion, so {smtlib} was not written")
    return result


def confirm(given: InputLike, certificate: Certificate) -> verdict.Verdict:
    """Verify a certificate that a solver has just made."""
    result = verify(given, certificate)
    if result.status == "rejected":
        raise RuntimeError(f"the checker rejected the solver's own certificate: {result.reason}")
    return result
