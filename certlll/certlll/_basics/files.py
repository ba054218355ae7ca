"""Writing output so that a file is either complete or untouched."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from certlll_checkers.errors import InputError

PathLike = str | os.PathLike[str]

_GZIP_LEVEL = 6
"""Level 9, the library's default, takes several times as long and saves little."""
_MOST_LINKS = 40
"""As many symbolic links as Linux follows in one path."""


@contextmanager
def _writing(name: str) -> Iterator[None]:
    """Turn whatever the system has against a path into the user's error. A closed pipe is not one."""
    shown = name if name.isprintable() and name else repr(name)
    try:
        yield
    except (BrokenPipeError, InputError):
        raise
    except OSError as error:
        raise InputError(f"{shown}: cannot be written: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{shown}: cannot be written: {error}") from None


def _mode(name: str) -> int | None:
    """The type and permissions of an existing file."""
    try:
        return os.stat(name).st_mode
    except FileNotFoundError:
        return None


def _open_descriptor(name: str) -> int | None:
    """The descriptor that a name such as /dev/stdout stands for, or that the shell has opened on the same file.

    Replacing that file, or opening it again, would lose what it holds.
    """
    folders = {os.path.realpath("/dev/fd"), os.path.realpath("/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        folder, entry = os.path.split(name)
        if entry.isdecimal() and os.path.realpath(folder) in folders:
            return int(entry)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(name), os.fstat(descriptor)):
                return descriptor
    return None


def check_writable(path: PathLike, *inputs: PathLike | None) -> None:
    """Refuse, before any long work, an output that cannot be written or that would replace an input."""
    name = os.fspath(path)
    if name == "-":
        return
    with _writing(name):
        mode = _mode(name)
        if not os.path.basename(name) or (mode is not None and stat.S_ISDIR(mode)):
            raise InputError(f"{name or repr(name)}: is a folder. Name a file.")
        if mode is None:
            _check_folder(name)
        elif stat.S_ISREG(mode) and any(_is_same_file(name, other) for other in inputs):
            raise InputError(f"{name}: is an input of this command. Name another file.")


def _check_folder(name: str) -> None:
    folder = os.path.dirname(os.path.realpath(name))
    if not os.path.isdir(folder):
        raise InputError(f"{name}: its folder does not exist.")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot be written: its folder is read-only.")


def _is_same_file(name: str, other: PathLike | None) -> bool:
    if other is not None and os.fspath(other) == "-":
        with suppress(OSError, ValueError):  # standard input may be no file at all
            return os.path.samestat(os.stat(name), os.fstat(sys.stdin.fileno()))
        return False
    return other is not None and os.path.exists(other) and os.path.samefile(name, other)


def compressed(name: str, data: bytes) -> bytes:
    """The data, compressed as the name's ending says."""
    if name.endswith(".gz"):
        import gzip

        return gzip.compress(data, _GZIP_LEVEL, mtime=0)
    for ending, module in ((".bz2", "bz2"), (".xz", "lzma")):
        if name.endswith(ending):
            return bytes(import_module(module).compress(data))
    return data


def write_atomically(path: PathLike, data: bytes) -> None:
    """Compress as the name's ending says, and write; `-` is standard output."""
    name = os.fspath(path)
    write_as_it_is(name, compressed(name, data))


def write_as_it_is(name: str, data: bytes) -> None:
    """Replace a file in one step. A pipe, a device or an open descriptor is written to instead."""
    with _writing(name):
        if name == "-":
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.flush()
            return
        descriptor = _open_descriptor(name)
        mode = _mode(name)
        if descriptor is not None:
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif mode is None or stat.S_ISREG(mode):
            _replace(Path(os.path.realpath(name)), data, mode)
        else:
            Path(name).write_bytes(data)


def _replace(target: Path, data: bytes, mode: int | None) -> None:
    temporary = target.with_name(f".certlll-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            if mode is not None:
                temporary.chmod(stat.S_IMODE(mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
