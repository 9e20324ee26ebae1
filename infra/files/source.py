"""A file as it arrives: its size, its packing and its kind."""

import gzip
import hashlib
import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, BinaryIO, Literal, cast

from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.events import SourceFile
from domain.kernel.messages import Message
from infra.text import encoding_of

GIB, MIB = 2**30, 2**20
LARGEST_FILE = 12 * GIB
# Meter data packs at most about 50 times. A file that unpacks far more is a bomb, and is dropped early.
MOST_PACKING, ALWAYS_UNPACKED = 250, 16 * MIB
LARGEST_XLS, LARGEST_SHEET, LARGEST_OTHER_PART = 128 * MIB, 2 * GIB, 64 * MIB

Kind = Literal["text", "xml", "xlsx", "xls"]
_DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Source:
    identity: SourceFile
    kind: Kind
    content: BinaryIO
    size: int
    encoding: str = "utf-8"

    @property
    def share_read(self) -> float:
        return self.content.tell() / self.size


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise LimitExceeded("A file has at most {limit} GiB, packed or unpacked. Split it.", LARGEST_FILE // GIB)


@contextmanager
def opened_source(file: BinaryIO, name: str) -> Iterator[Source]:
    check_size(_size(file))
    identity = SourceFile("".join(filter(str.isprintable, name))[:255] or "a file", _sha256(file))
    with ExitStack() as stack:
        content, head = file, _head(file)
        try:
            if head.startswith(b"\x1f\x8b"):
                content = _unpacked(cast("IO[bytes]", gzip.GzipFile(fileobj=file)), file, stack)
            elif head.startswith(b"PK\3\4"):
                content = _from_zip(file, stack)
        except _DAMAGED as error:
            raise InvalidInput("It is packed, and cannot be unpacked: {error}.", error) from None
        yield _recognised(identity, content)


def _from_zip(file: BinaryIO, stack: ExitStack) -> BinaryIO:
    archive = zipfile.ZipFile(file)
    members = [member for member in archive.infolist() if not member.is_dir() and "__MACOSX" not in member.filename]
    _check_unpacked(sum(member.file_size for member in members), _size(file))
    if any(member.filename.startswith("xl/") for member in members):
        for member in members:
            most = LARGEST_SHEET if member.filename.startswith("xl/worksheets/") else LARGEST_OTHER_PART
            if member.file_size > most:
                raise LimitExceeded(
                    "The workbook's part {filename} unpacks to over {most} MiB. Use CSV.", member.filename, most // MIB
                )
        return file
    if len(members) != 1:
        raise InvalidInput(
            "It is an archive of {count} files, not an xlsx workbook. Import its files one by one.", len(members)
        )
    return _unpacked(archive.open(members[0]), file, stack)


def _unpacked(packed: IO[bytes], file: BinaryIO, stack: ExitStack) -> BinaryIO:
    content = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk := packed.read(MIB):
        content.write(chunk)
        _check_unpacked(content.tell(), file.tell())
    if _head(content).startswith(b"PK\3\4"):
        raise InvalidInput("It is an archive that holds another, or a workbook. Unpack it first.")
    return cast(BinaryIO, content)


def _check_unpacked(size: int, packed: int) -> None:
    check_size(size)
    if size > max(ALWAYS_UNPACKED, packed * MOST_PACKING):
        raise LimitExceeded("It unpacks to over {limit} times its size, which no meter data does.", MOST_PACKING)


def _recognised(identity: SourceFile, content: BinaryIO) -> Source:
    size, head = _size(content), _head(content)
    if not size:
        raise InvalidInput("It is empty.")
    if head.startswith(b"PK\3\4"):
        return Source(identity, "xlsx", content, size)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        if size > LARGEST_XLS:
            raise LimitExceeded("An xls workbook has at most {limit} MiB. Use CSV.", LARGEST_XLS // MIB)
        return Source(identity, "xls", content, size)
    if head.startswith(b"%PDF"):
        raise InvalidInput("It is a PDF. Export the data as CSV, xlsx, xls or XML.")
    if head.translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip().startswith(b"<"):
        return Source(identity, "xml", content, size)
    return Source(identity, "text", content, size, encoding_of(content, Message("Its text")))


def _size(file: BinaryIO) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(256)
    file.seek(0)
    return head


def _sha256(file: BinaryIO) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(MIB):
        digest.update(chunk)
    return digest.hexdigest()
