"""Payments on account, and their tax documents."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, cast

from domain.invoicing.book import Book
from domain.invoicing.events import AdvanceInvoiceIssued, AdvanceRecorded, AdvanceRefunded, Document
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import Event, Fact, Retracted, of_kind
from domain.kernel.messages import month_name
from domain.kernel.period import month_of
from domain.ledger.repository import Repository
from infra.commands.command import Command, Id, Input, PointCommand, Position
from infra.commands.invoicing import next_stamp
from infra.commands.use_case import UseCase, records
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.writer import Origin
from projections.billing.advances import undocumented_advances
from projections.invoicing.drafts import draft_advance_invoice


class RecordAdvance(PointCommand):
    """A payment on account. The same values again need a `reason`."""

    month: Annotated[date, "Any day of the month that it is for."]
    amount: Annotated[Decimal, "Euros with VAT."]
    paid_on: Annotated[date | None, "When it came in. At the latest, today."] = None
    customer: Annotated[Id | None, "Left out: whoever is supplied on the day `month`, or else in its month."] = None
    replaces: Annotated[Position | None, "An open advance of this point that was wrong. It is retracted."] = None


@records
def record_advance(repo: Repository, command: RecordAdvance) -> list[Retracted | AdvanceRecorded]:
    """Record an advance. The next invoice sets it off."""
    contract, month = repo.require_contract(command.point), month_of(command.month)
    terms = contract.terms_on(command.month) or next((spell.terms for spell in contract.spells_in(month)), None)
    if terms is None:
        raise InvalidInput("Point {point} has no day of supply in {month}.", command.point, month_name(month.first))
    customer = terms.customer if command.customer is None else command.customer
    paid = AdvanceRecorded(
        point=command.point, customer=customer, month=month.first, amount=command.amount, paid_on=command.paid_on
    )
    if command.replaces is None:
        return [paid]
    if all(each.position != command.replaces for each in repo.book(command.point).advances):
        raise NotFound("Event {position} is no advance of {point}.", command.replaces, command.point, field="replaces")
    return [Retracted(command.replaces, paid.stream), paid]


class RefundAdvance(Command):
    """An advance that no invoice has set off. If it has a tax document, reverse that first."""

    advance: Annotated[Position, "The event that recorded it."]
    on: Annotated[date, "The day on which it was paid back."]


@records
def refund_advance(repo: Repository, command: RefundAdvance) -> AdvanceRefunded:
    """Record that an advance was paid back whole."""
    paid = _advance(repo.event(command.advance), command.advance).fact
    if paid.paid_on and command.on < paid.paid_on:
        raise InvalidInput("It was paid on {day}, and cannot be paid back before that.", paid.paid_on, field="on")
    return AdvanceRefunded(
        point=paid.point, customer=paid.customer, advance=command.advance, amount=paid.amount, day=command.on
    )


class IssueAdvanceInvoice(Input):
    """An advance that was paid by the end of its billing period, and that no invoice has set off."""

    advance: Annotated[Position, "The event that recorded it."]


@UseCase
def issue_advance_invoice(session: Session, command: IssueAdvanceInvoice, origin: Origin) -> Event[Document]:
    """Issue an advance's tax document. If it has one: CONFLICT. If it has no `paidOn`, or a late one: INVALID_INPUT."""
    with session.writing() as writer:

        def draft(repo: StoredRepository) -> AdvanceInvoiceIssued:
            advance = _advance(repo.require_event(command.advance), command.advance)
            network = repo.require_contract(advance.fact.point).network.id
            return draft_advance_invoice(repo, advance, next_stamp(repo, network, writer.today(origin)))

        return cast("Event[Document]", writer.record(draft, origin))


def undocumented(start: StoredRepository, network: str) -> Iterator[tuple[Book, Event[AdvanceRecorded]]]:
    """A network's advances that wait for their tax document, by point."""
    for repo, point in start.each_point(network):
        if (contract := repo.contract(point)) and contract.network.id == network:
            yield from ((repo.book(point), event) for event in undocumented_advances(repo, point))


def _advance(event: Event[Fact] | None, position: int) -> Event[AdvanceRecorded]:
    for advance in of_kind(AdvanceRecorded, [event] if event else []):
        return advance
    raise NotFound("Event {position} is not an advance.", position, field="advance")
