"""Text as editors and spreadsheets save it."""

import codecs
import io
from typing import BinaryIO

from domain.errors import InvalidInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CHUNK = 1 << 20


def encoding_of(file: BinaryIO) -> str:
    """By its mark; else UTF-16 if every other byte is zero; else UTF-8 if all of it is; else Windows-1250."""
    head = file.read(4)
    file.seek(0)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) == 4 and (head[1::2] == b"\0\0" or head[::2] == b"\0\0"):
        return "utf-16-le" if head[0] else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while chunk := file.read(_CHUNK):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "cp1250"
    finally:
        file.seek(0)
    return "utf-8"


def decoded(data: bytes, name: str) -> str:
    """The text, with every kind of line end made a newline."""
    file = io.BytesIO(data)
    try:
        return io.TextIOWrapper(file, encoding_of(file)).read()
    except UnicodeError as error:
        raise not_text(name) from error


def not_text(name: str) -> InvalidInput:
    return InvalidInput(f"{name} is not text in UTF-8, UTF-16 or Windows-1250. Save it as UTF-8.")
