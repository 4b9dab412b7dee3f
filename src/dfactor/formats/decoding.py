"""From the bytes of a file to text."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import zlib
from typing import IO

from dfactor.errors import InputError, a_type
from dfactor.formats.limits import MAX_CHARACTERS

_MARKS = (  # that of UTF-32 begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _within_limit(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    data = stream.read(MAX_CHARACTERS + 1)
    if len(data) > MAX_CHARACTERS:
        raise InputError(f"the input exceeds the limit of {MAX_CHARACTERS // 10**6} MB")
    return data


def _decompress(data: bytes) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            return _within_limit(gzip.open(io.BytesIO(data)))
        if data.startswith(b"\xfd7zXZ"):
            return _within_limit(lzma.open(io.BytesIO(data)))
        if data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
            return _within_limit(bz2.open(io.BytesIO(data)))
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"the compressed file is damaged: {error}") from None
    return data


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if 4 * max(even, odd) > len(head) > 8 * min(even, odd):  # ASCII in 16 bits, with no mark
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError("this is a binary file; save the operator as plain text")
    return "utf-8"


def read_stream(stream: IO[bytes], encoding: str | None = None) -> str:
    """The text of a stream. Undecodable bytes become U+FFFD, which only a comment may hold."""
    data = _decompress(_within_limit(stream))
    try:
        return data.decode(encoding or _detect(data), errors="replace")
    except (LookupError, UnicodeError):
        raise InputError(f"{encoding!r} is not a known text encoding") from None


def read_file(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {a_type(path)}")
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, encoding)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)[:200]!r}: {error.strerror}") from None
