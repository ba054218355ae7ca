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


@dataclass(frozen=True)
class Certificate:
    """The evidence for a result. `verify` takes it as it is, or as a saved file."""

    _data: bytes = field(repr=False)

    def to_bytes(self) -> bytes:
        return self._data

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the JSON document."""
        return dict(json.loads(self._data))

    def save(self, path: PathLike) -> None:
        """Write the file atomically, compressed if its name ends in .gz, .bz2 or .xz."""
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
    lines += ['"claims":[', ",\n".join(map(to_json, claims)), "]}\n"]
    return Certificate("\n".join(lines).encode())
