"""The text of a decision as the regulator issued it."""

import logging
from io import BytesIO

from domain.kernel.errors import InvalidInput, LedgerError, LimitExceeded
from infra.text import decoded

LARGEST_PAPER = 20 * 2**20
MOST_PAGES, LONGEST_TEXT = 200, 500_000


def paper_text(content: bytes, name: str) -> str:
    """The text of a decision's paper, from a PDF or a text file."""
    if len(content) > LARGEST_PAPER:
        raise LimitExceeded("{name} is larger than {limit} MB.", name, LARGEST_PAPER >> 20)
    text = _pdf_text(content, name) if b"%PDF-" in content[:1024] else decoded(content, name)
    if not any(map(str.isdigit, text)):
        raise InvalidInput(
            "{name} has no figures that can be read. A scan has none: use the regulator's own PDF.", name
        )
    return checked_length(text)


def checked_length(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise LimitExceeded("A paper has at most {limit} characters.", LONGEST_TEXT, field="paper")
    return text


def _pdf_text(content: bytes, name: str) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        pages = PdfReader(BytesIO(content)).pages
        if len(pages) > MOST_PAGES:
            raise LimitExceeded("{name} has more than {limit} pages.", name, MOST_PAGES)
        # The layout keeps a table's cells apart, so that two numbers do not run into one.
        return "\n".join(page.extract_text(extraction_mode="layout") for page in pages if "/Contents" in page)
    except LedgerError:
        raise
    except Exception as error:  # The library raises every kind of error on a damaged file.
        raise InvalidInput("{name} is a PDF that cannot be read: it is damaged, or has a password.", name) from error
