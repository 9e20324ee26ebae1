"""The invoice book of one point: each invoice with its notes, and the advances."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import assert_never, cast

from domain.invoicing.events import (
    AdvanceInvoiceIssued,
    AdvanceRecorded,
    AdvanceRefunded,
    AnyInvoicingFact,
    Document,
    InvoiceIssued,
    NoteIssued,
    SetOff,
    Taxed,
    VatRateRecorded,
    VatSum,
)
from domain.invoicing.frozen_line import FrozenLine
from domain.kernel.events import Event, Stream, of_kind, standing
from domain.kernel.exact import total
from domain.kernel.lazy import once
from domain.kernel.period import Period


@dataclass(frozen=True)
class Invoiced:
    """An invoice and its notes so far, or an advance's tax document and its reversal."""

    invoice: Event[InvoiceIssued | AdvanceInvoiceIssued]
    notes: list[Event[NoteIssued]] = field(default_factory=list)

    @property
    def documents(self) -> list[Event[Document]]:
        return [self.invoice, *self.notes]

    @property
    def latest(self) -> Document:
        return self.documents[-1].fact

    @property
    def reversal(self) -> Event[NoteIssued] | None:
        return self.notes[-1] if self.notes and self.notes[-1].fact.reverses else None

    @property
    def net(self) -> Decimal:
        return total(document.fact.net for document in self.documents)

    @property
    def vat(self) -> Decimal:
        return total(document.fact.vat for document in self.documents)

    @property
    def is_advance(self) -> bool:
        return isinstance(self.invoice.fact, AdvanceInvoiceIssued)

    @property
    def taxed_on(self) -> date:
        """The day whose VAT rate applies."""
        first = self.invoice.fact
        return first.paid_on if isinstance(first, AdvanceInvoiceIssued) else first.days[-1].last

    @property
    def set_off(self) -> list[SetOff]:
        return [advance for document in self.documents for advance in document.fact.set_off]

    @property
    def declared(self) -> list[VatSum]:
        return [each for document in self.documents for each in document.fact.vat_summary]

    @property
    def lines(self) -> list[FrozenLine]:
        """The lines of the invoice and its notes that no note has taken back."""
        kept: list[FrozenLine] = []
        for line in (line for document in self.documents for line in document.fact.lines):
            if not line.taken_back:
                kept.append(line)
            elif (charged := line.opposite()) in kept:
                kept.remove(charged)
        return kept


class Book:
    """A fold of a point's invoices stream."""

    def __init__(self, events: Stream) -> None:
        self.invoices: dict[str, Invoiced] = {}
        self.advance_documents: dict[str, Invoiced] = {}
        self.advances: list[Event[AdvanceRecorded]] = []
        self.refunds: dict[int, Event[AdvanceRefunded]] = {}
        """By the position of the advance."""
        for event in standing(events):
            match fact := cast(AnyInvoicingFact, event.fact):
                case InvoiceIssued():
                    self.invoices[fact.number] = Invoiced(event)
                case AdvanceInvoiceIssued():
                    self.advance_documents[fact.number] = Invoiced(event)
                case NoteIssued():
                    self.of(fact).notes.append(event)
                case AdvanceRecorded():
                    self.advances.append(event)
                case AdvanceRefunded():
                    self.refunds[fact.advance] = event
                case VatRateRecorded():
                    raise AssertionError("VAT rates have a stream of their own.")
                case _:
                    assert_never(fact)

    @property
    def in_force(self) -> list[Invoiced]:
        return [invoiced for invoiced in self.invoices.values() if not invoiced.reversal]

    def of(self, document: Document) -> Invoiced:
        number = document.corrects if isinstance(document, NoteIssued) else document.number
        return self.invoices.get(number) or self.advance_documents[number]

    @property
    def issued(self) -> list[Invoiced]:
        """The invoices and the advances' tax documents, reversed or not."""
        return [*self.invoices.values(), *self.advance_documents.values()]

    def tax_document(self, advance: int) -> AdvanceInvoiceIssued | None:
        return self._tax_documents.get(advance)

    @once
    def _tax_documents(self) -> dict[int, AdvanceInvoiceIssued]:
        in_force = (each.invoice for each in self.advance_documents.values() if not each.reversal)
        return {event.fact.advance: event.fact for event in of_kind(AdvanceInvoiceIssued, in_force)}

    def twins_of(self, advance: AdvanceRecorded) -> list[Event[AdvanceRecorded]]:
        """The advances of the same customer and month, but for those that were paid on another day, or paid back."""
        own = (
            each for each in self.advances if (each.fact.customer, each.fact.month) == (advance.customer, advance.month)
        )
        alike = (each for each in own if len({each.fact.paid_on, advance.paid_on} - {None}) < 2)
        return [each for each in alike if each.position not in self.refunds]

    def claims(self, customer: str) -> list[Period]:
        return [each.invoice.fact.claim for each in self.in_force if each.latest.customer == customer]

    def set_off_in(self, advance: int) -> Document | None:
        return self._set_off_in.get(advance)

    @once
    def _set_off_in(self) -> dict[int, Document]:
        documents = (document.fact for invoiced in self.in_force for document in invoiced.documents)
        return {item.advance: document for document in documents for item in document.set_off}

    def is_open(self, advance: int) -> bool:
        """Neither set off nor paid back."""
        return advance not in self.refunds and not self.set_off_in(advance)

    def open_advances(self, customer: str, until: date) -> tuple[SetOff, ...]:
        own = (event for event in self.advances if event.fact.customer == customer and event.fact.month <= until)
        in_order = sorted((event for event in own if self.is_open(event.position)), key=lambda e: e.fact.month)
        return tuple(map(self.as_set_off, in_order))

    def as_set_off(self, advance: Event[AdvanceRecorded]) -> SetOff:
        document = self.tax_document(advance.position)
        paid = advance.fact
        return SetOff(advance.position, paid.month, total([paid.amount]), document.taxed if document else None)


def taxed(advances: Iterable[SetOff]) -> list[Taxed]:
    return [advance.taxed for advance in advances if advance.taxed]
