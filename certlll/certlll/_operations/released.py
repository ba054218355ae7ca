"""Certificates for a library of claims that has grown since they were made.

A certificate has one entry for each claim of its file, and a library only grows at its end. So an older certificate
is checked against the first claims of the library, which are the file as it was released.
"""

from contextlib import suppress
from itertools import islice

from certlll_checkers.claim_file import ClaimFile
from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.readers.strict_json import Malformed
from certlll_checkers.verdict import load_certificate

from .._basics import feedback
from .._model.input import LIBRARY, Input, _library

RELEASED_LENGTHS = {"classics": (24,), "harris": (47,)}
"""For each library that has grown, the numbers of claims with which it was released. Only add to this."""


def as_released(given: Input, certificate: bytes) -> tuple[Input, list[str]]:
    """The input to check a certificate against, and a note for the user if that is less than they gave."""
    file = given._parsed
    if not isinstance(file, ClaimFile):
        return given, []
    for name, lengths in RELEASED_LENGTHS.items():
        if given._source.data != _library(name)._source.data:
            continue
        length = _length_of(certificate)
        if length in lengths:
            released = Input(given._source, given.format)
            released._parsed = ClaimFile(dict(islice(file.statements.items(), length)))
            note = (
                f"the certificate is for {LIBRARY}{name} as it was released with {length} claims. "
                f"It says nothing of the {len(file.statements) - length} that were added since."
            )
            feedback.listener().note(note)
            return released, [note]
    return given, []


def _length_of(certificate: bytes) -> int:
    """The number of its entries. It is 0 for a malformed one, whose fault the checker will name."""
    with suppress(Malformed, Rejected, Undecided):
        _, document = load_certificate("", certificate)
        if document is not None:
            return len(document.get("claims").items())
    return 0
