"""Hashes that tie a result to the content of its files."""

import hashlib
import os
from collections.abc import Iterable

UNKNOWN = "unknown"
"""For a pipe, a device or an unreadable file. It vouches for nothing."""


def digest(path: str) -> str | None:
    """The SHA-256 of a file's content, or None if there is no such file."""
    try:
        if not os.path.isfile(path):
            return UNKNOWN if os.path.exists(path) else None
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return UNKNOWN


def digests(folder: str, paths: Iterable[str]) -> dict[str, str | None]:
    return {path: digest(os.path.join(folder, path)) for path in paths}
