"""A document with the parties that it names."""

import re
from dataclasses import dataclass
from datetime import date

from domain.invoicing.events import Document, InvoiceIssued
from domain.kernel.errors import DataMissing
from domain.kernel.events import Event
from domain.kernel.period import Period
from domain.kernel.streams import meter_stream
from domain.metering.events import MeterInstalled, ReadingRecorded
from domain.parties.events import OperatorRecorded, Party
from infra.store.repository import StoredRepository
from projections.replay.filtered import FilteredRepository


@dataclass(frozen=True)
class Printable:
    document: Document
    reason: str | None
    invoice: InvoiceIssued
    """The document itself, or the one that it corrects."""
    seller: OperatorRecorded
    buyer: Party
    dials: list[MeterInstalled | ReadingRecorded]
    """Those that its lines rest on, by day."""
    own_days: list[Period]
    """All the customer's days at the point."""

    @property
    def is_note(self) -> bool:
        return not isinstance(self.document, InvoiceIssued)

    @property
    def supplied(self) -> Period:
        days = [*self.invoice.days, *self.document.days]
        return Period(min(each.first for each in days), max(each.last for each in days))

    @property
    def delivered_on(self) -> date:
        """The day whose VAT rate applies."""
        return self.invoice.days[-1].last

    @property
    def checkpoint(self) -> str:
        return f"{self.document.computed_at}:{self.document.digest}"


def printable(repo: StoredRepository, event: Event[Document]) -> Printable:
    """Refuses a document whose seller or buyer is not on record."""
    document = event.fact
    seller, buyer = repo.operator(document.network, event.position), repo.customer(document.customer, event.position)
    if seller is None:
        raise DataMissing(
            "Network {network} has no operator on record. Record one with recordOperator.", document.network
        )
    if buyer is None:
        raise DataMissing(
            "Customer {customer} has no name and address on record for {number}, or they were erased."
            " Record them with recordCustomer; after an erasure, with correction: true.",
            document.customer,
            document.number,
        )
    invoice = repo.book(document.point).of(document).invoice.fact
    contract = FilteredRepository(repo, document.computed_at).contract(document.point)
    own_days = contract.supply(document.customer) if contract else []
    return Printable(document, event.reason, invoice, seller.fact, buyer, _dials(repo, document), own_days)


def _dials(repo: StoredRepository, document: Document) -> list[MeterInstalled | ReadingRecorded]:
    sources = {source for line in document.lines if not line.taken_back for source in line.sources}
    facts = (event.fact for event in repo.stream(meter_stream(document.point)) if event.position in sources)
    dials = (fact for fact in facts if isinstance(fact, MeterInstalled | ReadingRecorded))
    return sorted(dials, key=lambda fact: (fact.day, isinstance(fact, ReadingRecorded)))


def file_name(stem: str, extension: str) -> str:
    """A network's or a point's id may hold any character."""
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', stem)}.{extension}"
