"""The invoice book of one point: each invoice with its notes, and the advances."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import assert_never, cast

from domain.invoicing.events import (
    AdvanceRecorded,
    AdvanceRefunded,
    AnyInvoicingFact,
    Document,
    InvoiceIssued,
    NoteIssued,
    SetOff,
    VatRateRecorded,
)
from domain.invoicing.frozen_line import FrozenLine
from domain.kernel.events import Event, Stream, standing
from domain.kernel.exact import total
from domain.kernel.period import Period


@dataclass(frozen=True)
class Invoiced:
    """An invoice and its notes so far."""

    invoice: Event[InvoiceIssued]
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
    def lines(self) -> list[FrozenLine]:
        """Those that no note has taken back."""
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
        self.advances: list[Event[AdvanceRecorded]] = []
        self.refunds: dict[int, Event[AdvanceRefunded]] = {}
        """By the position of the advance."""
        for event in standing(events):
            match fact := cast(AnyInvoicingFact, event.fact):
                case InvoiceIssued():
                    self.invoices[fact.number] = Invoiced(event)
                case NoteIssued():
                    self.invoices[fact.corrects].notes.append(event)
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
        return self.invoices[document.corrects if isinstance(document, NoteIssued) else document.number]

    def claims(self, customer: str) -> list[Period]:
        return [each.invoice.fact.claim for each in self.in_force if each.latest.customer == customer]

    def set_off_in(self, advance: int) -> Document | None:
        documents = (document.fact for invoiced in self.in_force for document in invoiced.documents)
        return next((each for each in documents if any(item.advance == advance for item in each.set_off)), None)

    def is_open(self, advance: int) -> bool:
        """Neither set off nor paid back."""
        return advance not in self.refunds and not self.set_off_in(advance)

    def open_advances(self, customer: str, until: date) -> tuple[SetOff, ...]:
        own = (event for event in self.advances if event.fact.customer == customer and event.fact.month <= until)
        in_order = sorted((event for event in own if self.is_open(event.position)), key=lambda e: e.fact.month)
        return tuple(SetOff(event.position, event.fact.month, total([event.fact.amount])) for event in in_order)
