"""Many documents in one zip file."""

from collections.abc import Iterable
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from domain.invoicing.events import Document
from domain.kernel.errors import Refused
from domain.kernel.events import Event
from domain.kernel.messages import Formula, Message
from infra.documents.formats import FORMATS
from infra.documents.language import Language
from infra.documents.many import as_files
from infra.store.repository import StoredRepository


def write_archive(
    file: IO[bytes], repo: StoredRepository, documents: Iterable[Event[Document]], language: Language
) -> list[Message]:
    """Write a zip with each document as PDF and UBL.

    Gives those that could not be made, which a text file in it also lists.
    """
    left_out: list[Message] = []
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in as_files(repo, documents, list(FORMATS), language):
            if isinstance(content, Refused):
                left_out.append(Formula("{}: {}", name, content))
            else:
                archive.writestr(name, content)
        if left_out:
            told = "\r\n".join(map(language.locale.say, left_out))
            archive.writestr(f"{language.words['left_out']}.txt", told.encode("utf-8-sig"))
    return left_out
