"""VAT rates, and issuing one document. The write lock is held from reading a number to using it."""

from collections.abc import Callable
from dataclasses import field
from datetime import date
from decimal import Decimal
from typing import Annotated, cast

from domain.invoicing.book import Invoiced
from domain.invoicing.events import (
    Document,
    InvoiceIssued,
    NoteIssued,
    VatRateRecorded,
)
from domain.invoicing.numbers import LAST_IN_SERIES
from domain.kernel.errors import LimitExceeded
from domain.kernel.events import Event
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from infra.commands.command import Command, DaysCommand, Id
from infra.commands.use_case import UseCase, records
from infra.ledger import Session
from infra.locale.catalogue import SLOVAK
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, Writer
from projections.invoicing.drafts import Stamp, draft_correction, draft_invoice, draft_reversal


class RecordVatRate(Command):
    """Applies from that day until the next rate of its kind. A bundled rate comes first, then a network's own."""

    from_: Annotated[date, "The rate's first day. The same day again replaces it."]
    percent: Annotated[Decimal, "From 0 to 100."]
    network: Annotated[Id | None, "Only for this network. Left out: for the whole ledger."] = None
    bundled: Annotated[bool, "Only for invoices with electricity."] = False


@records
def record_vat_rate(_: Repository, command: RecordVatRate) -> VatRateRecorded:
    """Set the VAT rate from a day."""
    return VatRateRecorded(command.from_, command.percent, command.network, command.bundled)


class IssueInvoice(DaysCommand):
    """One customer's days. On an A/B point, all their days of each month."""


@UseCase
def issue_invoice(session: Session, command: IssueInvoice, origin: Origin) -> Event[Document]:
    """Days that are invoiced already: CONFLICT. No VAT rate on the period's last day: PRICE_NOT_ON_RECORD."""
    with session.writing() as writer:
        return add_invoice(writer, origin, command.point, command.period)


class CorrectInvoice(Command):
    """An invoice whose bill has moved."""

    number: Annotated[Id, "The invoice, or one of its notes."]
    reason: Annotated[str, "Printed on the note."] = field()


@UseCase
def correct_invoice(session: Session, command: CorrectInvoice, origin: Origin) -> Event[Document]:
    """A credit or debit note for what is outstanding. Nothing outstanding: CONFLICT."""
    with session.writing() as writer:
        return add_note(writer, origin, command.number, draft_correction)


class ReverseInvoice(CorrectInvoice):
    """An invoice, or an advance's tax document, that should not stand at all."""


@UseCase
def reverse_invoice(session: Session, command: ReverseInvoice, origin: Origin) -> Event[Document]:
    """A note that takes back an invoice with all its notes, and frees its days and its advances."""
    with session.writing() as writer:
        return add_note(writer, origin, command.number, draft_reversal)


DraftInvoice = Callable[[Repository, str, Period, Stamp], InvoiceIssued]
DraftNote = Callable[[Repository, Invoiced, Stamp], NoteIssued]


def add_invoice(
    writer: Writer, origin: Origin, point: str, period: Period, make: DraftInvoice = draft_invoice
) -> Event[Document]:
    def draft(repo: StoredRepository) -> InvoiceIssued:
        stamp = next_stamp(repo, repo.require_contract(point).network.id, writer.today(origin))
        return make(repo, point, period, stamp)

    return cast("Event[Document]", writer.record(draft, origin))


def add_note(writer: Writer, origin: Origin, number: str, draft_note: DraftNote) -> Event[Document]:
    """A note's number stands for its invoice."""

    def draft(repo: StoredRepository) -> NoteIssued:
        document = repo.require_document(number).fact
        stamp = next_stamp(repo, document.network, writer.today(origin))
        return draft_note(repo, repo.book(document.point).of(document), stamp)

    return cast("Event[Document]", writer.record(draft, origin))


def next_stamp(repo: StoredRepository, network: str, today: date) -> Stamp:
    operator = repo.operator(network)
    series = operator.fact.series if operator else None
    sequence = repo.numbers.last_sequence(network, series, today.year) + 1
    if series and sequence > LAST_IN_SERIES:
        raise LimitExceeded("Series {series} is full for this year. Give the operator another.", series)
    return Stamp(today, series, sequence, repo.digest, SLOVAK)
