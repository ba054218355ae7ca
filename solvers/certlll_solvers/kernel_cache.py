"""Where compiled kernels are kept between runs.

A compiled kernel holds copies of the kernels that it calls and of the constants that it reads, but Numba's own
cache looks only at the kernel's own file, and trusts whatever it finds on disk. Here each entry is one file that
opens with a checksum of its contents and of every source file of this package. An entry that is stale, empty, cut
short or garbled fails that checksum, so the kernel is compiled again and the entry replaced.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_CHECKSUM_BYTES = sha256().digest_size
_NAME_DIGITS = 16
"""Enough to keep one kernel's signatures apart. A clash would only cost a compilation."""

Key = tuple[object, object, object]
"""As Numba forms it: the signature, the processor, and hashes of the function's bytecode and closure."""


@cache
def _package_digest() -> str:
    """A hash of all sources of this package. Raises OSError if they cannot be read."""
    package = Path(__file__).parent
    sources = sorted(package.rglob("[!.]*.py"))
    if not sources:
        raise FileNotFoundError(f"no source files in {package}")
    digest = sha256()
    for source in sources:
        digest.update(sha256(source.read_bytes()).digest())
    return digest.hexdigest()


class _Entries:
    """The files of one kernel: one for each signature, processor and version of Python."""

    def __init__(self, folder: Path, name: str, stamp: object) -> None:
        self._folder = folder
        self._name = name
        self._stamp = stamp

    def _path(self, key: Key) -> Path:
        """It does not depend on the sources, so a new entry takes the place of a stale one."""
        signature, processor, _ = key
        variant = repr((signature, processor, sys.implementation.cache_tag))
        return self._folder / f"{self._name}.{sha256(variant.encode()).hexdigest()[:_NAME_DIGITS]}.nbc"

    def _checksum(self, key: Key, payload: bytes) -> bytes:
        return sha256(repr((self._stamp, self._name, key)).encode() + payload).digest()

    def load(self, key: Key) -> object:
        """The compiled kernel, or None if there is no sound entry for it."""
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        payload = content[_CHECKSUM_BYTES:]
        if content[:_CHECKSUM_BYTES] != self._checksum(key, payload):
            return None
        return pickle.loads(payload)

    def save(self, key: Key, compiled: object) -> None:
        """Other processes see the whole entry or none of it."""
        payload = dumps(compiled)
        path = self._path(key)
        draft = path.with_suffix(f".{uuid4().hex}.tmp")
        try:
            draft.write_bytes(self._checksum(key, payload) + payload)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Uses the folder that Numba chooses. Raises RuntimeError or OSError if the kernel cannot be cached."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        own_source = self._impl.locator.get_source_stamp()  # for a kernel outside this package
        stamp = (_package_digest(), own_source, numba.__version__, np.__version__)
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._cache_file = _Entries(Path(self.cache_path), name, stamp)

    def load_overload(self, signature: object, context: object) -> object:
        """Numba would first import all that its compiler knows, which takes longer than most searches.

        A kernel that is compiled already needs only the runtime. A compilation imports the rest for itself.
        """
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: object, compiled: object) -> None:
        """A folder that is full or has become unwritable only costs the next run a compilation."""
        with suppress(OSError):
            super().save_overload(signature, compiled)
