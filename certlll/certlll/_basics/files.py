"""Writing output so that a file is either complete or untouched."""

import os
import stat
import sys
from importlib import import_module
from pathlib import Path

from certlll_checkers.errors import InputError

PathLike = str | os.PathLike[str]


def _compressed(name: str, data: bytes) -> bytes:
    if name.endswith(".gz"):
        import gzip

        return gzip.compress(data, 6, mtime=0)
    for ending, module in ((".bz2", "bz2"), (".xz", "lzma")):
        if name.endswith(ending):
            return bytes(import_module(module).compress(data))
    return data


def check_writable(path: PathLike, *inputs: PathLike | None) -> None:
    """Refuse, before any long work, an output that cannot be written or that would replace an input."""
    target = Path(path)
    if os.fspath(path) == "-":
        return
    if target.is_dir():
        raise InputError(f"{path}: is a folder. Name a file.")
    if not target.resolve().parent.is_dir() and not target.exists():
        raise InputError(f"{path}: its folder does not exist.")
    if target.is_file() and any(
        other and Path(other).exists() and target.samefile(other) for other in inputs
    ):
        raise InputError(f"{path}: is an input of this command. Name another file.")


def write_atomically(path: PathLike, data: bytes) -> None:
    """Compress as the name's ending says; `-` is standard output."""
    name = os.fspath(path)
    if name == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    data = _compressed(name, data)
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device cannot be replaced
            Path(name).write_bytes(data)
        else:
            _replace(Path(name).resolve(), data)
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    temporary = target.with_name(f".certlll-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
