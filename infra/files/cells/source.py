"""A file as it arrives: its size, its packing and its kind."""

import gzip
import hashlib
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import PurePath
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

MOST_FILES = 10_000
_OF_DOCUMENTS = ("mimetype", "[Content_Types].xml")

Kind = Literal["text", "xml", "xlsx", "xls", "ods"]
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


def identity_of(file: BinaryIO, name: str) -> SourceFile:
    file.seek(0)
    return SourceFile("".join(filter(str.isprintable, name))[:255] or "a file", _sha256(file))


@contextmanager
def opened_source(file: BinaryIO, name: str) -> Iterator[Source]:
    check_size(_size(file))
    identity = identity_of(file, name)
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


def members_of(file: BinaryIO) -> Iterator[tuple[str, BinaryIO]] | None:
    """The files of a zip archive, by name, each open until the next. None unless it has several."""
    check_size(_size(file))
    try:
        archive = zipfile.ZipFile(file) if _head(file).startswith(b"PK\3\4") else None
    except _DAMAGED:
        archive = None
    members = _data_files(archive) if archive else []
    is_document = any(member.filename.startswith("xl/") or member.filename in _OF_DOCUMENTS for member in members)
    is_packed_twice = len(members) == 1 and members[0].filename.lower().endswith((".xlsx", ".ods", ".gz"))
    if archive is None or is_document or not (members[1:] or is_packed_twice):
        return None
    check_count(len(members))
    _check_unpacked(sum(member.file_size for member in members), _size(file))
    return _each_member(archive, sorted(members, key=lambda member: member.filename))


def _each_member(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> Iterator[tuple[str, BinaryIO]]:
    for member in members:
        with tempfile.TemporaryFile() as content:
            try:
                shutil.copyfileobj(archive.open(member), content)
            except _DAMAGED as error:
                raise InvalidInput("It is packed, and cannot be unpacked: {error}.", error) from None
            yield member.filename, cast(BinaryIO, content)


def check_count(files: int) -> None:
    if files > MOST_FILES:
        raise LimitExceeded("An import has at most {limit} files.", MOST_FILES)


def is_data_file(path: PurePath) -> bool:
    """Whether a file is other than those that a system or a spreadsheet leaves in a folder."""
    is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)
    return not is_hidden and path.name.lower() not in ("thumbs.db", "desktop.ini")


def _data_files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [member for member in archive.infolist() if not member.is_dir() and is_data_file(PurePath(member.filename))]


def _from_zip(file: BinaryIO, stack: ExitStack) -> BinaryIO:
    archive = zipfile.ZipFile(file)
    members = _data_files(archive)
    _check_unpacked(sum(member.file_size for member in archive.infolist()), _size(file))
    if _is_open_document(archive) or any(member.filename.startswith("xl/") for member in members):
        for member in archive.infolist():
            most = LARGEST_SHEET if member.filename.startswith("xl/worksheets/") else LARGEST_OTHER_PART
            if member.file_size > most:
                raise LimitExceeded(
                    "The workbook's part {filename} unpacks to over {most} MiB. Use CSV.", member.filename, most // MIB
                )
        return file
    if len(members) != 1:
        if any(member.filename in _OF_DOCUMENTS for member in members):
            raise InvalidInput("It is a document, not a spreadsheet. Copy its table into a spreadsheet.")
        raise InvalidInput(
            "It is an archive of {count} files, not an xlsx workbook. Import its files one by one.", len(members)
        )
    return _unpacked(archive.open(members[0]), file, stack)


def _is_open_document(archive: zipfile.ZipFile) -> bool:
    return "mimetype" in archive.namelist() and b"opendocument.spreadsheet" in archive.open("mimetype").read(100)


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
        return Source(identity, "ods" if _is_open_document(zipfile.ZipFile(content)) else "xlsx", content, size)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        if size > LARGEST_XLS:
            raise LimitExceeded("An xls workbook has at most {limit} MiB. Use CSV.", LARGEST_XLS // MIB)
        return Source(identity, "xls", content, size)
    if head.startswith(b"%PDF"):
        raise InvalidInput("It is a PDF. Export the data as CSV, xlsx, xls or XML.")
    text = head.translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip()
    if re.match(rb"UNA.{6}\s*UNB|UN[BH]\+", text, re.DOTALL):
        raise InvalidInput("It is an EDIFACT message. Export MSCONS as XML instead, or the data as CSV or xlsx.")
    if re.search(rb"(^|[\x02\r\n])(\d-\d:)?(P\.0[12]|[01C]\.\d\.\d(\*\d+)?)\(", text):
        raise InvalidInput(
            "It is a meter's read-out in IEC 62056-21, such as P.01."
            " Export it as CSV or xlsx from the program that read it."
        )
    if text.startswith(b"<"):
        return Source(identity, "xml", content, size)
    return Source(identity, "text", content, size, encoding_of(content, Message("Its text")))


def _size(file: BinaryIO) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(1024)
    file.seek(0)
    return head


def _sha256(file: BinaryIO) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(MIB):
        digest.update(chunk)
    return digest.hexdigest()
