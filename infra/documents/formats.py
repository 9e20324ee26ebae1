"""The kinds of file that a document can be."""

from collections.abc import Callable
from dataclasses import dataclass

from infra.documents.language import Language
from infra.documents.pdf import as_pdf
from infra.documents.printable import Printable
from infra.documents.ubl import as_ubl


@dataclass(frozen=True)
class Format:
    media_type: str
    write: Callable[[Printable, Language], bytes]


FORMATS = {"pdf": Format("application/pdf", as_pdf), "xml": Format("application/xml", as_ubl)}
