"""Text as editors and spreadsheets save it."""

import codecs
import io
import re
from functools import partial
from typing import BinaryIO

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, Words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CHUNK = 1 << 20

# What Slovak and its neighbours write in Windows-1250. Other bytes mean another code page.
_LETTERS = "áäčďéěíĺľňóôŕřšťúůýžöőüűąćęłńśźż"
_FOREIGN = re.compile(
    b"[^\\x00-\\x7f" + (_LETTERS + _LETTERS.upper() + "ß€§°±×·–—„“”‚‘’…«»\u00a0").encode("cp1250") + b"]"
)


def encoding_of(file: BinaryIO, name: Words) -> str:
    """The encoding: by its mark, else UTF-16 if every other byte is 0, else UTF-8 if it can be, else Windows-1250."""
    head = file.read(4)
    file.seek(0)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) == 4 and (head[1::2] == b"\0\0" or head[::2] == b"\0\0"):
        return "utf-16-le" if head[0] else "utf-16-be"
    try:
        if all(chunk.isascii() for chunk in iter(partial(file.read, _CHUNK), b"")):
            return "utf-8"
        file.seek(0)
        return _one_byte_or_utf_8(file, name)
    finally:
        file.seek(0)


def _one_byte_or_utf_8(file: BinaryIO, name: Words) -> str:
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    line, fitting, stray = 1, 0, 0
    first_stray = first_foreign = None
    while True:
        chunk = file.read(_CHUNK)
        text = decoder.decode(chunk, final=not chunk)
        if not (text.isascii() and chunk.isascii()):
            strays = [match.start() for match in re.finditer("[\udc80-\udcff]", text)]
            stray += len(strays)
            fitting += len(text) - len(text.encode("ascii", "ignore")) - len(strays)
            if strays and first_stray is None:
                first_stray = line + text.count("\n", 0, strays[0])
            if first_foreign is None and (foreign := _FOREIGN.search(chunk)):
                first_foreign = line + chunk.count(b"\n", 0, foreign.start())
        line += chunk.count(b"\n")
        if not chunk:
            break
    if not stray:
        return "utf-8"
    # Mostly UTF-8 with a stray byte is a damaged file, not one in Windows-1250.
    if bad_line := first_stray if fitting >= stray else first_foreign:
        raise not_text(Message("{name}, line {bad_line},", name, bad_line))
    return "cp1250"


def decoded(data: bytes, name: Words) -> str:
    """The text, with every kind of line end made a newline."""
    file = io.BytesIO(data)
    try:
        return io.TextIOWrapper(file, encoding_of(file, name)).read()
    except UnicodeError as error:
        raise not_text(name) from error


def not_text(name: Words) -> InvalidInput:
    return InvalidInput("{name} is not text in UTF-8, UTF-16 or Windows-1250. Save it as UTF-8.", name)
