"""The documents of some days of issue, as an accountant books them."""

from collections.abc import Iterable
from decimal import Decimal
from typing import IO

from domain.invoicing.events import Document, NoteIssued, VatSum
from domain.kernel.errors import LimitExceeded
from domain.kernel.events import Event
from domain.kernel.exact import total
from infra.documents import sheets
from infra.documents.language import Language
from infra.documents.printable import in_batches
from infra.documents.sheets import Column
from infra.store.repository import StoredRepository

MOST_ROWS = 200_000


def write_accounting(
    file: IO[bytes], extension: str, repo: StoredRepository, documents: Iterable[Event[Document]], language: Language
) -> int:
    """A row for each, with a pair of columns for each VAT rate. Gives how many there are."""
    words, found = language.words, list[tuple[list[object], dict[Decimal, VatSum], list[object]]]()
    for batch, event in in_batches(repo, documents):
        if len(found) == MOST_ROWS:
            raise LimitExceeded("An export has at most {limit} documents. Choose fewer days.", MOST_ROWS)
        found.append(_cells(batch, event, language))
    rates = sorted({rate for _, sums, _ in found for rate in sums})
    columns = [
        *(Column(words[name]) for name in ("number", "kind", "corrected", "variable_symbol")),
        *(Column(words[name], sheets.DAY) for name in ("issued_on", "delivered_on", "due_on")),
        Column(words["buyer"], is_wide=True),
        *(Column(words[name]) for name in ("ico", "dic", "ic_dph", "point")),
        *(
            Column(f"{words[name]} {language.number(rate, 4)} %", sheets.MONEY)
            for rate in rates
            for name in ("net", "vat")
        ),
        *(Column(words[name], sheets.MONEY) for name in ("gross", "advances", "to_pay")),
    ]
    rows = (
        [
            *first,
            *(
                amount
                for rate in rates
                for amount in ((sums[rate].net, sums[rate].vat) if rate in sums else (None, None))
            ),
            *last,
        ]
        for first, sums, last in found
    )
    if extension == "csv":
        sheets.write_slovak_csv(file, columns, rows)
    else:
        sheets.write_workbook(file, words["documents"], columns, rows)
    return len(found)


def _cells(
    repo: StoredRepository, event: Event[Document], language: Language
) -> tuple[list[object], dict[Decimal, VatSum], list[object]]:
    """The sums are those that the document declares, so that no advance's VAT is booked twice."""
    document, buyer = event.fact, repo.buyer(event.fact.customer, event.position)
    first: list[object] = [
        document.number,
        language.words[document.kind.value],
        document.corrects if isinstance(document, NoteIssued) else None,
        document.variable_symbol,
        document.issued_on,
        repo.book(document.point).of(document).taxed_on,
        document.due_on if document.payable > 0 else None,
        *((buyer.name, buyer.ico, buyer.dic, buyer.ic_dph) if buyer else (document.customer, None, None, None)),
        document.point,
    ]
    gross = total(each.net + each.vat for each in document.vat_summary)
    return (
        first,
        {each.percent: each for each in document.vat_summary},
        [gross, gross - document.payable, document.payable],
    )
