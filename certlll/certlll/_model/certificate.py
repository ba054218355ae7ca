"""Certificates as bytes: the same input, options and seed always give the same ones."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certlll_checkers.rationals import exactly
from certlll_checkers.verdict import FORMAT

from .._basics.files import PathLike, write_atomically


def _plain(value: Any) -> object:
    return exactly(value) if isinstance(value, Fraction) else value.tolist()


def to_json(value: object, separators: tuple[str, str] = (",", ":")) -> str:
    """JSON in which a Fraction is a string and an array is a list."""
    return json.dumps(value, default=_plain, separators=separators)


def _claim_json(value: Any) -> str:
    """As `to_json`. An array of single digits, such as a million bits, is written without making a list of it."""
    if isinstance(value, dict) and all(type(key) is str for key in value):
        return "{" + ",".join(f"{to_json(key)}:{_claim_json(item)}" for key, item in value.items()) + "}"
    is_integer_array = getattr(value, "ndim", None) == 1 and value.dtype.kind == "i"
    if not (is_integer_array and len(value) and 0 <= value.min() <= value.max() <= 9):
        return to_json(value)
    text = bytearray(b",") * (2 * len(value) - 1)
    text[::2] = (value.astype("u1") + ord("0")).tobytes()
    return f"[{text.decode()}]"


@dataclass(frozen=True)
class Certificate:
    """The evidence for a result. `verify` takes it as it is, or as a saved file.

    >>> import certlll
    >>> graph = certlll.generate("grid", rows=2, columns=2)
    >>> certlll.verify(graph, certlll.split(graph).certificate).status
    'verified'
    """

    _data: bytes = field(repr=False)
    _claim_file: bytes | None = field(default=None, repr=False, compare=False)
    """The text that `audit` made it for, from which a notebook shows the claims. It is never saved or verified."""

    def to_bytes(self) -> bytes:
        """The JSON document, as `save` writes it.

        >>> import certlll
        >>> certificate = certlll.solve(certlll.generate("ramsey", n=4, k=3)).certificate
        >>> certificate.to_bytes()[:10]
        b'{"format":'
        """
        return self._data

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the JSON document.

        >>> import certlll
        >>> certificate = certlll.solve(certlll.generate("ramsey", n=4, k=3)).certificate
        >>> certificate.to_dict()["claims"][0]["kind"]
        'solution'
        """
        return dict(json.loads(self._data))

    def save(self, path: PathLike) -> None:
        """Write the certificate to a file, which is then either complete or untouched.

        Args:
            path: The file. It is compressed if its name ends in .gz, .bz2 or .xz.

        Raises:
            InputError: the file cannot be written.

        >>> import certlll, tempfile
        >>> certificate = certlll.solve(certlll.generate("ramsey", n=4, k=3)).certificate
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     certificate.save(f"{folder}/ramsey.cert.json")
        """
        write_atomically(path, self._data)


def certificate_of(
    fingerprint: Mapping[str, object],
    parameters: Mapping[str, object],
    claims: Sequence[Mapping[str, object]],
) -> Certificate:
    """One line for each part, so that the checker's line numbers point at a claim."""
    lines = [f'{{"format":"{FORMAT}",', f'"instance":{to_json(fingerprint)},']
    if parameters:
        lines.append(f'"parameters":{to_json(parameters)},')
    lines += ['"claims":[', ",\n".join(map(_claim_json, claims)), "]}\n"]
    return Certificate("\n".join(lines).encode())
