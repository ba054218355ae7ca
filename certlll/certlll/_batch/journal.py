"""The results file: one JSON object on each line, each on the disk before the next is written."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from typing import BinaryIO, Self

from certlll_checkers.errors import InputError

from .._basics.feedback import warn
from .._basics.files import check_writable, write_atomically
from .._basics.outcomes import ExitCode
from .result import JobResult

_START = b'{"command": '
"""How each line begins. A last line that begins so, but is no result, was cut short by a crash."""
_TYPES: dict[str, type | tuple[type, ...]] = {
    "command": str,
    "status": str,
    "exit_code": int,
    "stderr": str,
    "seconds": (int, float),
    "reads": dict,
    "writes": dict,
}
"""The fields of a stored result that a batch relies on."""


def _encode(result: JobResult) -> bytes:
    return json.dumps(vars(result)).encode() + b"\n"


def _decode(line: bytes) -> JobResult | None:
    try:
        result = JobResult(**json.loads(line))
    except (ValueError, TypeError, RecursionError):
        return None
    is_typed = all(isinstance(getattr(result, name), kind) for name, kind in _TYPES.items())
    return result if is_typed and result.exit_code in list(ExitCode) else None


def _append(stream: BinaryIO, data: bytes) -> None:
    while data:  # the stream has no buffer, so a full disk fails here and not again on closing
        data = data[stream.write(data) :]
    os.fsync(stream.fileno())


class Journal:
    """The results file, locked while a batch runs. Without a path, it remembers nothing."""

    def __init__(self, path: str | None) -> None:
        self.results: list[JobResult] = []
        self._path = path
        self._streams = ExitStack()
        self._content = b""

    def __enter__(self) -> Self:
        path = self._path
        if path is None:
            return self
        check_writable(path)
        special = os.path.exists(path) and not os.path.isfile(path)
        if special or path == "-" or path.endswith((".gz", ".bz2", ".xz")):
            raise InputError(f"{path}: the results need a plain file, such as results.jsonl.")
        with ExitStack() as on_failure, self._reporting():
            on_failure.push(self._streams)
            self._open(path)
            self._stream.seek(0)
            self._content = self._stream.read()
            self._parse()
            on_failure.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._streams.close()

    def keep(self, kept: Collection[JobResult]) -> None:
        """Leave only these results in the file. Verdicts among the others move to a file ending in .stale."""
        content = b"".join(map(_encode, kept))
        if self._path is None or content == self._content:
            return
        lines = set(content.splitlines(keepends=True))
        stale = [_encode(result) for result in self.results if result.status not in ("error", "crashed")]
        retired = b"".join(line for line in stale if line not in lines)
        with self._reporting():
            if retired:
                with open(f"{self._path}.stale", "ab", buffering=0) as stream:
                    _append(stream, retired)
            write_atomically(self._path, content)
            self._open(self._path)

    def add(self, result: JobResult) -> None:
        if self._path is not None:
            with self._reporting():
                _append(self._stream, _encode(result))

    def _open(self, path: str) -> None:
        """Open and lock the file. One that was replaced stays locked too, against a batch that just opened it."""
        import fcntl

        self._stream: BinaryIO = self._streams.enter_context(open(path, "a+b", buffering=0))  # noqa: SIM115
        try:
            fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another batch is writing to it. Wait, or name another file.") from None
        except OSError:
            warn(f"{path}: cannot be locked, so run only one batch on it at a time")
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
        try:
            os.fsync(folder)
        except OSError:  # some network file systems cannot
            pass
        finally:
            os.close(folder)

    def _parse(self) -> None:
        lines = self._content.split(b"\n")
        for number, line in enumerate(lines, 1):
            result = _decode(line)
            if result is not None:
                self.results.append(result)
            elif not line.strip():
                continue
            elif number == len(lines) and _START.startswith(line.rstrip(b"\0")[: len(_START)]):
                warn(f"{self._path}:{number}: this line was cut short, and is dropped")
            else:
                advice = "Remove the line, or name another file."
                raise InputError(f"{self._path}:{number}: is not a result of a batch. {advice}")

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{error.filename or self._path}: cannot be written: {error.strerror}") from None
