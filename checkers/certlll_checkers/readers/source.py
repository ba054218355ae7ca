"""The one place where files become text: decompression, byte-order marks and line ends."""

import bz2
import codecs
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from .. import limits
from ..errors import InputError, quote
from ..options import option
from . import foreign

_COMPRESSIONS: dict[bytes, Callable[[], Any]] = {
    b"\x1f\x8b": lambda: zlib.decompressobj(wbits=31),
    b"BZh": bz2.BZ2Decompressor,
    b"\xfd7zXZ\x00": lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MARKS_AT_LINE_START = re.compile(rb"(?<![^\r\n])(?:\xef\xbb\xbf)+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_BLOCK = 2**24
"""Bytes read or decompressed at a time, so that the limit on the content stops a huge one early."""
_COMPRESSED_BLOCK = 2**16
"""Bytes fed to a decompressor at a time. What it leaves over is copied, so this stays small."""
_TAB = ord("\t")


@dataclass
class Source:
    """A file's name, its bytes with \\n as the only line end, and the warnings that reading it gave."""

    name: str
    data: bytes
    lenient: bool = False
    header: bool | None = None
    """Whether a table's first row is a heading; None if the user did not say."""
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def decode(cls, name: str, raw: bytes, lenient: bool = False, header: bool | None = None) -> "Source":
        """From a file's raw content, which may be compressed, and in UTF-8, UTF-16 or UTF-32."""
        data = _decompress(name, raw)
        foreign.refuse_binary(name, data)
        data = _to_utf8(name, data)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return cls(name, data, lenient, header)

    @classmethod
    def load(cls, path: str, lenient: bool = False, header: bool | None = None) -> "Source":
        """From a path; `-` is standard input."""
        name, raw = read_bytes(path)
        return cls.decode(name, raw, lenient, header)

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}:{line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        self.warnings.append(f"{self.name}:{line}: {cause}")

    def warn_once(self, line: int, cause: str) -> None:
        """Warn of a cause that many lines may share, at the first of them."""
        if not any(warning.endswith(cause) for warning in self.warnings):
            self.warn(line, cause)

    def doubt(self, line: int, cause: str) -> None:
        """Refuse a file that contradicts itself, unless the user asked for leniency."""
        if not self.lenient:
            raise self.error(line, f"{cause}. To read it as it stands, add {option('lenient', True)}.")
        self.warn(line, cause)

    def lines(
        self, comments: tuple[str, ...], *, blank: bool = False, indented: bool = False
    ) -> Iterator[tuple[int, str]]:
        """Numbered, stripped lines, without those that start with one of `comments`.

        Blank lines are kept only with `blank`, and the tabs at the start of a line only with `indented`.
        """
        for number, raw in enumerate(io.BytesIO(self.data), 1):
            line = raw.decode(errors="surrogateescape").strip()
            if line.startswith(comments):
                continue
            if not line.isascii() and _STRAY_BYTE.search(line):
                line = _STRAY_BYTE.sub(_as_latin_1, line).strip()
                self.warn_once(number, "bytes that are not UTF-8 are read as Latin-1")
            if indented and line and raw[0] == _TAB:
                line = "\t" * (len(raw) - len(raw.lstrip(b"\t"))) + line
            if line or blank:
                yield number, line

    def integer(self, line: int, token: str, what: str, most: int) -> int:
        """A count or index: plain digits, at most `most`."""
        if not (token.isascii() and token.isdigit()):
            advice = f"If the file is in another format, name it with {option('format')}."
            raise self.error(line, f"{what} {quote(token)} is not a whole number. {advice}")
        if len(token) > limits.DIGITS or int(token) > most:
            raise self.error(line, f"{what} {quote(token)} is above the limit of {most:,}.")
        return int(token)


def _as_latin_1(stray_byte: re.Match[str]) -> str:
    return stray_byte[0].encode(errors="surrogateescape").decode("latin-1")


def _shown_name(path: str) -> str:
    """A path as messages show it: on one line, with no control character."""
    if path == "-":
        return "<stdin>"
    return path if path.isprintable() else repr(path)[1:-1]


def read_bytes(path: str) -> tuple[str, bytes]:
    """The name to show for a path, and its raw content; `-` is standard input."""
    name = _shown_name(path)
    try:
        if path == "-":
            return name, _read_limited(name, sys.stdin.buffer)
        with open(path, "rb") as stream:
            return name, _read_limited(name, stream)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None


def _read_limited(name: str, stream: BinaryIO) -> bytes:
    collected = io.BytesIO()
    while block := stream.read(_BLOCK):
        _append(name, collected, block)
    return collected.getvalue()


def _append(name: str, collected: io.BytesIO, block: bytes) -> None:
    if collected.tell() + len(block) > limits.BYTES:
        raise InputError(f"{name}: the content is above the limit of {limits.BYTES:,} bytes.")
    collected.write(block)


def _decompress(name: str, raw: bytes) -> bytes:
    """The content of gzip, bzip2 or xz data. Any other data is returned as it is."""
    for magic, new_stream in _COMPRESSIONS.items():
        if raw.startswith(magic):
            try:
                return _decompress_streams(name, raw, new_stream)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{name}: the compressed data is damaged or truncated ({error})") from None
    return raw


def _decompress_streams(name: str, raw: bytes, new_stream: Callable[[], Any]) -> bytes:
    """Join the streams of a file, each of which must be whole.

    The standard library's `open` would drop a damaged later stream as garbage.
    """
    collected = io.BytesIO()
    stream = None  # None between streams
    position = 0
    pending = b""  # taken from `raw`, and not yet consumed
    while pending or position < len(raw) or stream:
        if not pending and (stream is None or getattr(stream, "needs_input", True)):
            if position >= len(raw):
                raise EOFError("it ends too early")
            pending = raw[position : position + _COMPRESSED_BLOCK]
            position += _COMPRESSED_BLOCK
        if stream is None:
            pending = pending.lstrip(b"\0")  # padding between streams
            if not pending:
                continue
            stream = new_stream()
        _append(name, collected, stream.decompress(pending, _BLOCK))
        if stream.eof:
            pending = stream.unused_data
            stream = None
        else:
            pending = getattr(stream, "unconsumed_tail", b"")  # only zlib hands input back
    return collected.getvalue()


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the text starts with such a byte-order mark, or with two ASCII characters in UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[:4].count(0) == 2:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _to_utf8(name: str, data: bytes) -> bytes:
    """The text without wide encodings and byte-order marks. Data that is no text is refused."""
    encoding = _wide_encoding(data)
    if encoding is not None:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"{name}: starts like {encoding.upper()} text, but is not ({error})") from None
    zero_byte = data.find(0)
    if zero_byte >= 0:
        line = data.count(b"\n", 0, zero_byte) + 1
        raise InputError(f"{name}:{line}: a zero byte, so this is not text, nor gzip, bzip2 or xz data.")
    if b"\xef" in data:  # files that were joined have a mark each
        data = _MARKS_AT_LINE_START.sub(b"", data)
    return data
