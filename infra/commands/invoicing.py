"""VAT rates, advances, and issuing one document. The write lock is held from reading a number to using it."""

from collections.abc import Callable
from dataclasses import field
from datetime import date
from decimal import Decimal
from typing import Annotated, cast

from domain.invoicing.book import Invoiced
from domain.invoicing.events import (
    AdvanceRecorded,
    AdvanceRefunded,
    Document,
    InvoiceIssued,
    NoteIssued,
    VatRateRecorded,
)
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import Event
from domain.kernel.messages import month_name
from domain.kernel.period import Period, month_of
from domain.ledger.repository import Repository
from infra.commands.command import Command, DaysCommand, Id, PointCommand, Position
from infra.commands.use_case import UseCase, records
from infra.ledger import Session
from infra.locale.catalogue import SLOVAK
from infra.store.writer import Origin, Writer
from projections.invoicing.drafts import Stamp, draft_correction, draft_invoice, draft_reversal


class RecordVatRate(Command):
    """Applies to every network, from that day until the next rate."""

    from_: Annotated[date, "The rate's first day. The same day again replaces it."]
    percent: Annotated[Decimal, "From 0 to 100."]


@records
def record_vat_rate(_: Repository, command: RecordVatRate) -> VatRateRecorded:
    """Set the VAT rate from a day."""
    return VatRateRecorded(command.from_, command.percent)


class RecordAdvance(PointCommand):
    """A payment on account. The same values again need a `reason`."""

    month: Annotated[date, "Any day of the month that it is for."]
    amount: Annotated[Decimal, "Euros with VAT."]
    paid_on: Annotated[date | None, "When it came in."] = None
    customer: Annotated[Id | None, "Left out: whoever is supplied on the day `month`, or else in its month."] = None


@records
def record_advance(repo: Repository, command: RecordAdvance) -> AdvanceRecorded:
    """Record an advance. The next invoice sets it off."""
    contract, month = repo.require_contract(command.point), month_of(command.month)
    terms = contract.terms_on(command.month) or next((spell.terms for spell in contract.spells_in(month)), None)
    if terms is None:
        raise InvalidInput("Point {point} has no day of supply in {month}.", command.point, month_name(month.first))
    customer = terms.customer if command.customer is None else command.customer
    return AdvanceRecorded(
        point=command.point, customer=customer, month=month.first, amount=command.amount, paid_on=command.paid_on
    )


class RefundAdvance(Command):
    """An advance that no document has set off."""

    advance: Annotated[Position, "The event that recorded it."]
    on: Annotated[date, "The day on which it was paid back."]


@records
def refund_advance(repo: Repository, command: RefundAdvance) -> AdvanceRefunded:
    """Record that an advance was paid back whole."""
    event = repo.event(command.advance)
    if event is None or not isinstance(paid := event.fact, AdvanceRecorded):
        raise NotFound("Event {position} is not an advance.", command.advance, field="advance")
    if paid.paid_on and command.on < paid.paid_on:
        raise InvalidInput("It was paid on {day}, and cannot be paid back before that.", paid.paid_on, field="on")
    return AdvanceRefunded(
        point=paid.point, customer=paid.customer, advance=event.position, amount=paid.amount, day=command.on
    )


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
    """An invoice that should not stand at all."""


@UseCase
def reverse_invoice(session: Session, command: ReverseInvoice, origin: Origin) -> Event[Document]:
    """A note that takes back an invoice with all its notes, and frees its days and its advances."""
    with session.writing() as writer:
        return add_note(writer, origin, command.number, draft_reversal)


DraftNote = Callable[[Repository, Invoiced, Stamp], NoteIssued]


def add_invoice(writer: Writer, origin: Origin, point: str, period: Period) -> Event[Document]:
    def draft(repo: Repository) -> InvoiceIssued:
        return draft_invoice(repo, point, period, _stamp(writer, origin, repo.require_contract(point).network.id))

    return cast("Event[Document]", writer.record(draft, origin))


def add_note(writer: Writer, origin: Origin, number: str, draft_note: DraftNote) -> Event[Document]:
    """A note's number stands for its invoice."""

    def draft(repo: Repository) -> NoteIssued:
        document = writer.repo.require_document(number).fact
        return draft_note(repo, repo.book(document.point).of(document), _stamp(writer, origin, document.network))

    return cast("Event[Document]", writer.record(draft, origin))


def _stamp(writer: Writer, origin: Origin, network: str) -> Stamp:
    today = writer.today(origin)
    return Stamp(today, writer.repo.last_sequence(network, today.year) + 1, writer.repo.digest, SLOVAK)
