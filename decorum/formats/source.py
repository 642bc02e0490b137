"""The text of a file, however it was saved, and the limits that every reader shares."""

from __future__ import annotations

import codecs
import io
import os
import re

from decorum.errors import FormatError
from decorum.expressions import printable

MAX_BYTES = 256 * 2**20
"""The size of a file, once decompressed."""

MAX_LINES = 10_000_000
"""The lines of a file. Readers do some work for each, even a blank one."""

MAX_VARIABLES = 1_000_000
"""The variables of one file, and so the cells of one array."""

MAX_ITEMS = 20_000_000
"""What the shorthands of one file (ranges, run lengths, loops) may expand to, in all."""

MAX_NESTING = 10_000
"""The depth of parentheses, elements or indentation."""

COMPRESSED_SUFFIXES = (".gz", ".xz", ".lzma", ".bz2")

TEXT = "<text>"
"""What errors call a source that is no file."""

_CHUNK = 2**20
# The UTF-32 marks come first, since one of them begins with a UTF-16 mark.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Without a mark, a wide encoding shows in which of the first four bytes are zero.
_ZERO_PATTERNS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_XML_ENCODING = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']"""
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Source:
    """A file's path and its text, decoded, with every line ending in a line feed alone.

    A byte that is not UTF-8 stands in the text as a lone surrogate. It does no harm in a comment,
    so a reader calls `require_text` on all that it gives a meaning to.
    """

    __slots__ = ("has_stray_bytes", "is_file", "path", "text")

    def __init__(self, path: str, text: str, is_file: bool = True) -> None:
        self.path = path
        self.text = text
        self.is_file = is_file
        self.has_stray_bytes = False

    def require_text(self, start: int = 0, end: int = MAX_BYTES) -> None:
        """Refuse a byte that could not be decoded, within this part of the text."""
        if self.has_stray_bytes and (stray := _STRAY_BYTE.search(self.text, start, end)):
            line = self.text.count("\n", 0, stray.start()) + 1
            raise self.error(_undecodable(ord(stray[0]) - 0xDC00, "utf-8"), line)

    def error(
        self,
        cause: str,
        line: int | None = None,
        column: int | None = None,
        kind: type[FormatError] = FormatError,
    ) -> FormatError:
        """The error to raise for a fault at a line and a column, both counted from 1."""
        place = self.path
        if line is not None:
            place += f", line {line}" if column is None else f", line {line}, column {column}"
        return kind(printable(f"{place}: {cause}"))

    def error_at(self, cause: str, offset: int) -> FormatError:
        """The error to raise for a fault at an index into the text."""
        line = self.text.count("\n", 0, offset) + 1
        return self.error(cause, line, offset - self.text.rfind("\n", 0, offset))


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read, decompress and decode a file. Whatever prevents that is a `FormatError`."""
    source = Source(os.fsdecode(path), "")
    try:
        with open(source.path, "rb") as file:
            data = _read_bounded(file, source)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise source.error(f"cannot be read: {reason}") from None
    return _filled(source, _decode(_decompress(data, source), source))


def source_of(content: str | bytes) -> Source:
    """A text, or the bytes that a file might hold."""
    source = Source(TEXT, "", is_file=False)
    if len(content) > MAX_BYTES:
        raise _too_large(source)
    if isinstance(content, str):
        return _filled(source, content)
    return _filled(source, _decode(_decompress(content, source), source))


def _too_large(source: Source) -> FormatError:
    return source.error(f"holds more than the limit of {MAX_BYTES // 2**20} MiB of text")


def _filled(source: Source, text: str) -> Source:
    source.text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if source.text.count("\n") > MAX_LINES:
        raise source.error(f"holds more than the limit of {MAX_LINES:,} lines")
    return source


def _read_bounded(stream: io.BufferedIOBase, source: Source) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if data.tell() + len(chunk) > MAX_BYTES:
            raise _too_large(source)
        data.write(chunk)
    return data.getvalue()


def _decompress(data: bytes, source: Source) -> bytes:
    stream: io.BufferedIOBase
    faults: tuple[type[Exception], ...] = (OSError, EOFError, MemoryError)
    if data.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        stream, faults = gzip.GzipFile(fileobj=io.BytesIO(data)), (*faults, zlib.error)
    elif data.startswith((b"\xfd7zXZ\x00", b"\x5d\x00\x00")):
        import lzma

        stream = lzma.LZMAFile(io.BytesIO(data))  # noqa: SIM115
        faults = (*faults, lzma.LZMAError)
    elif data.startswith(b"BZh") and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        stream = bz2.BZ2File(io.BytesIO(data))
    else:
        return data
    try:
        with stream:
            return _read_bounded(stream, source)
    except faults as error:
        raise source.error(f"cannot be decompressed: {str(error) or 'out of memory'}") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if 0 in data[:4]:
        zeros = [byte == 0 for byte in data[:4].ljust(4)]
        return _ZERO_PATTERNS.get((zeros[0], zeros[1], zeros[2], zeros[3]), "utf-8")
    declared = re.match(_XML_ENCODING, data[:200])
    # A declaration that reads as ASCII cannot be in the wide encoding that it may claim.
    if declared and not declared[1].lower().startswith((b"utf-16", b"utf-32")):
        return declared[1].decode()
    return "utf-8"


def _decode(data: bytes, source: Source) -> str:
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8":
            source.has_stray_bytes = True
            return data.decode(errors="surrogateescape")
        line = data.count(b"\n", 0, error.start) + 1
        raise source.error(_undecodable(data[error.start], encoding), line) from None
    except (LookupError, UnicodeError):
        raise source.error(f"declares the unknown encoding {encoding!r}", 1) from None


def _undecodable(byte: int, encoding: str) -> str:
    return f"byte 0x{byte:02x} is not {encoding.upper()} text; save the file as UTF-8"
