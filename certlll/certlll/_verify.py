"""`verify`: hand the input and the certificate to the checkers."""

import json
import os
from collections.abc import Iterable, Mapping

from certlll_checkers import verdict
from certlll_checkers.errors import InputError
from certlll_checkers.readers.source import read_bytes

from . import _feedback
from ._arguments import color_count, seconds
from ._certificate import Certificate
from ._files import PathLike
from ._input import InputLike, as_input

CertificateLike = PathLike | Certificate | Mapping[str, object] | bytes


def _certificate_bytes(certificate: CertificateLike) -> tuple[str, bytes]:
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


def verify(
    input: InputLike,
    certificate: CertificateLike,
    *,
    require: str | Iterable[str] = (),
    colors: int | str | None = None,
    format: str | None = None,
    lenient: bool = False,
    time_limit: float | None = None,
) -> verdict.Verdict:
    """Check every claim of a certificate, or the `v` lines of a SAT solver, against the input.

    The verdict is true only if everything was verified. `require` names the kinds of claim that must be there.

    Raises:
        InputError: a file cannot be opened, or the input cannot be read. A malformed certificate is rejected.
    """
    if input == certificate == "-":
        raise InputError("only one file can be standard input.")
    listed = [require] if isinstance(require, str) else require
    kinds = [kind.strip() for entry in listed for kind in entry.split(",")]
    demands = verdict.Demands(kinds, None if colors is None else color_count(colors), seconds(time_limit))
    name, data = _certificate_bytes(certificate)
    parsed = as_input(input, format, lenient)._parsed
    _feedback.stage("verifying")
    return verdict.verify(parsed, name, data, demands)


def confirm(given: InputLike, certificate: Certificate) -> verdict.Verdict:
    """Verify a certificate that a solver has just made."""
    result = verify(given, certificate)
    if result.status == "rejected":
        raise RuntimeError(f"the checker rejected the solver's own certificate: {result.reason}")
    return result
