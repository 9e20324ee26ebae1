"""Advances."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about
from api.graphql.outputs.event import Event
from api.graphql.outputs.party import Named
from domain.invoicing.book import Book
from domain.invoicing.events import AdvanceRecorded
from domain.kernel import events
from domain.kernel.exact import cents
from projections.billing.advances import needs_tax_document


@open_to(READERS, "A payment on account.")
class Advance(Named):
    point: strawberry.ID = about("The supply point that it is for.")
    customer: strawberry.ID = about("Who paid it.")
    month: date = about("The first day of the month that it is for.")
    amount: Decimal = about("Euros with VAT.")
    paid_on: date | None = about("When it came in.")
    needs_tax_document: bool = about("It was paid by the end of its billing period. What came later gets none.")
    tax_document: strawberry.ID | None = about("The number of its tax document. Null while it has none.")
    set_off_in: strawberry.ID | None = about("The document's number. Null while it is open, or if it was paid back.")
    refunded_on: date | None = about("The day on which it was paid back, if it was.")
    event: Event = about("The event that recorded it.")


def advance_of(view: View, book: Book, event: events.Event[AdvanceRecorded]) -> Advance:
    return Advance(
        view=view,
        point=strawberry.ID(event.fact.point),
        customer=strawberry.ID(event.fact.customer),
        month=event.fact.month,
        amount=cents(event.fact.amount),
        paid_on=event.fact.paid_on,
        needs_tax_document=needs_tax_document(view.repo, event.fact),
        tax_document=strawberry.ID(document.number) if (document := book.tax_document(event.position)) else None,
        set_off_in=strawberry.ID(invoice.number) if (invoice := book.set_off_in(event.position)) else None,
        refunded_on=refund.fact.day if (refund := book.refunds.get(event.position)) else None,
        event=Event(view=view, event=event),
    )


def advances_of(view: View, point: str) -> list[Advance]:
    book = view.repo.book(point)
    return [advance_of(view, book, event) for event in book.advances if view.sees.event(event)]
