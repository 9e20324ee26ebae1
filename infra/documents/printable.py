"""A document with the parties that it names."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from domain.invoicing.book import Invoiced, taxed
from domain.invoicing.events import Document, NoteIssued, SetOff, Taxed
from domain.invoicing.layouts import Layout
from domain.kernel.errors import DataMissing
from domain.kernel.events import Event
from domain.kernel.period import Period, hull
from domain.kernel.streams import meter_stream
from domain.ledger.repository import Repository
from domain.metering.events import MeterInstalled, ReadingRecorded
from domain.parties.events import OperatorRecorded, Party
from infra.batches import batches_of
from infra.documents.language import Language
from infra.store.repository import POINTS_BATCH, StoredRepository
from projections.replay.filtered import FilteredRepository


@dataclass(frozen=True)
class Printable:
    document: Document
    reason: str | None
    invoiced: Invoiced
    seller: OperatorRecorded
    buyer: Party
    dials: list[MeterInstalled | ReadingRecorded]
    """Those that its lines rest on, by day."""
    own_days: list[Period]
    """All the customer's days at the point."""
    then: Repository
    """The ledger as the document found it."""

    @property
    def invoice(self) -> Document:
        """The document itself, or the one that it corrects."""
        return self.invoiced.invoice.fact

    @property
    def is_note(self) -> bool:
        return isinstance(self.document, NoteIssued)

    @property
    def supplied(self) -> Period:
        days = [*self.invoice.days, *self.document.days] or [self.invoice.period]
        return hull(days)

    @property
    def advances_taken_off(self) -> list[Taxed]:
        """The tax documents that it deducts. The reversal of one has it as its subject instead."""
        return [] if self.invoiced.is_advance else taxed(self.document.set_off)

    @property
    def prepaid(self) -> list[SetOff]:
        """The advances that it sets off as payments, since no other document has declared them."""
        return [advance for advance in self.document.set_off if not advance.taxed]

    @property
    def checkpoint(self) -> str:
        return f"{self.document.computed_at}:{self.document.digest}"


def printable(repo: StoredRepository, event: Event[Document]) -> Printable:
    """Refuses a document whose seller or buyer is not on record."""
    document = event.fact
    seller, buyer = repo.seller(document.network, event.position), repo.buyer(document.customer, event.position)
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
    invoiced, then = repo.book(document.point).of(document), FilteredRepository(repo, document.computed_at)
    contract = then.contract(document.point)
    own_days = contract.supply(document.customer) if contract else []
    return Printable(document, event.reason, invoiced, seller, buyer, _dials(repo, document), own_days, then)


def _dials(repo: StoredRepository, document: Document) -> list[MeterInstalled | ReadingRecorded]:
    sources = {source for line in document.lines if not line.taken_back for source in line.sources}
    facts = (event.fact for event in repo.stream(meter_stream(document.point)) if event.position in sources)
    dials = (fact for fact in facts if isinstance(fact, MeterInstalled | ReadingRecorded))
    return sorted(dials, key=lambda fact: (fact.day, isinstance(fact, ReadingRecorded)))


def information(printed: Printable, language: Language) -> Iterator[str]:
    """What the market rules ask an invoice to tell."""
    seller, words = printed.seller, language.words
    if printed.document.layout >= Layout.WITH_ELECTRICITY and seller.quality_standards_url:
        yield f"{words['quality_standards']}: {seller.quality_standards_url}"
    if printed.document.bundled and printed.document.days:
        yield words["other_tariffs"]
        yield from filter(None, map(str.strip, (seller.invoice_text or "").splitlines()))


def in_batches(
    repo: StoredRepository, documents: Iterable[Event[Document]]
) -> Iterator[tuple[StoredRepository, Event[Document]]]:
    """Each document with a repository that reads its batch's points together, so that memory stays flat."""
    for some in batches_of(documents, POINTS_BATCH):
        batch = repo.afresh([event.fact.point for event in some])
        yield from ((batch, event) for event in some)


def file_name(stem: str, extension: str) -> str:
    """A network's or a point's id may hold any character."""
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', stem)}.{extension}"
