"""The queries about invoices."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Annotated, cast

import strawberry
from strawberry import argument

from api.graphql.access import READERS, STAFF
from api.graphql.context import AsOf, Info
from api.graphql.described import After, First, NewestFirst, computed
from api.graphql.inputs import given_as
from api.graphql.outputs.event import visible_events
from api.graphql.outputs.invoice import Invoice, InvoiceConnection, invoice_of, invoice_page
from api.graphql.outputs.party import Erasure, Party, party_of
from api.graphql.outputs.prices import VatRate, vat_rates_of
from api.graphql.outputs.rebilling import (
    DecisionPreview,
    DueInvoices,
    StaleInvoiceConnection,
    due_invoices_of,
    preview,
    stale_page,
)
from domain.invoicing.events import (
    DOCUMENT_TYPES,
    AdvanceInvoiceIssued,
    Document,
    InvoiceIssued,
    InvoiceKind,
    NoteIssued,
)
from domain.kernel import events
from domain.kernel.period import between
from domain.networks.events import DecisionRecorded
from infra.commands.invoice_runs import IssueDueInvoices
from infra.commands.networks import RecordDecision, record_decision
from infra.store.search import EventFilter
from projections.invoicing.warnings import about_erasure, documents_to_keep

OfNetwork = Annotated[strawberry.ID | None, argument(description="Only this network's.")]
OfPoint = Annotated[strawberry.ID | None, argument(description="Only this point's.")]
From = Annotated[date | None, argument(name="from", description="Only those with a day from this one on.")]
To = Annotated[date | None, argument(description="Only those with a day up to this one.")]
_TOPICS = {InvoiceKind.INVOICE: InvoiceIssued.TOPIC, InvoiceKind.ADVANCE: AdvanceInvoiceIssued.TOPIC}


@strawberry.type
class InvoicingQueries:
    @computed("An invoice or a note. Null if there is none, or it is addressed to another customer.", READERS)
    def invoice(
        self, info: Info, number: Annotated[strawberry.ID, argument(description="Its number.")], as_of: AsOf = None
    ) -> Invoice | None:
        view = info.context.view(as_of)
        event = view.repo.document(number)
        return invoice_of(view, event) if event and view.sees.event(event) else None

    @computed("The invoices and notes that the caller may see, oldest first.", READERS)
    def invoices(
        self,
        info: Info,
        network: OfNetwork = None,
        point: OfPoint = None,
        customer: Annotated[strawberry.ID | None, argument(description="Only those addressed to them.")] = None,
        from_: From = None,
        to: To = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
        number: Annotated[str | None, argument(description="Only those whose number holds this text.")] = None,
        newest_first: NewestFirst = False,
        issued_from: Annotated[date | None, argument(description="Only those issued from this day on.")] = None,
        issued_to: Annotated[date | None, argument(description="Only those issued up to this day.")] = None,
        ended_from: Annotated[date | None, argument(description="Only those whose `to` is this day or later.")] = None,
        ended_to: Annotated[date | None, argument(description="Only those whose `to` is this day or earlier.")] = None,
        kinds: Annotated[list[InvoiceKind] | None, argument(description="Only those of these kinds.")] = None,
    ) -> InvoiceConnection:
        view = info.context.view(as_of)
        only = EventFilter(
            point, network, DOCUMENT_TYPES, about_from=from_, about_to=to, customer=customer, number=number
        )
        if kinds is not None:
            only = replace(only, types=[_TOPICS.get(kind, NoteIssued.TOPIC) for kind in kinds])
        if issued_from or issued_to:
            only = replace(only, issued=between(issued_from, issued_to))
        if ended_from or ended_to:
            only = replace(only, ended=between(ended_from, ended_to))

        def is_wanted(document: Document) -> bool:
            return customer in (None, document.customer) and (kinds is None or document.kind in kinds)

        def found(after: str | None) -> Iterator[events.Event[events.Fact]]:
            seen = visible_events(view, view.narrowed(only), after, newest_first=newest_first)
            return (each for each in seen if isinstance(each.fact, Document) and is_wanted(each.fact))

        def count() -> int:
            is_exact = view.sees.is_staff and not customer and not kinds
            return view.repo.count_events(only) if is_exact else sum(1 for _ in found(None))

        return invoice_page(view, found(after), first, count)

    @computed("Every invoice that the ledger's knowledge would change. Not for customers.", STAFF)
    def rebill(
        self,
        info: Info,
        network: OfNetwork = None,
        point: OfPoint = None,
        from_: From = None,
        to: To = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
    ) -> StaleInvoiceConnection:
        return stale_page(info.context.view(as_of), network, point, between(from_, to), first, after)

    @computed("What a decision would do to the bills in its days. Records nothing. Not for customers.", STAFF)
    def preview_decision(
        self,
        info: Info,
        input: Annotated[RecordDecision, given_as(RecordDecision, "As `recordDecision` would take it.")],
        from_: From = None,
        to: To = None,
        as_of: AsOf = None,
    ) -> DecisionPreview:
        view = info.context.view(as_of)
        [fact] = record_decision.facts(view.repo, input)
        return preview(view, cast(DecisionRecorded, fact), from_, to)

    @computed("What `issueDueInvoices` would do. Records nothing. Not for customers.", STAFF)
    def due_invoices(
        self,
        info: Info,
        input: Annotated[IssueDueInvoices, given_as(IssueDueInvoices, "As the run would take it.")],
        as_of: AsOf = None,
    ) -> DueInvoices:
        return due_invoices_of(info.context.view(as_of), input)

    @computed("The whole ledger's general rates, by their first day. `Network.vatRates` has the others too.", READERS)
    def vat_rates(self, info: Info, as_of: AsOf = None) -> list[VatRate]:
        return [rate for rate in vat_rates_of(info.context.view(as_of), None) if not rate.bundled]

    @computed("Ask it before `eraseCustomer`. Records nothing. Not for customers.", STAFF)
    def erasure(self, info: Info, customer: Annotated[strawberry.ID, argument(description="Their id.")]) -> Erasure:
        view = info.context.view()
        documents = documents_to_keep(view.repo, customer, view.today)
        numbers, warning = [strawberry.ID(each.number) for each in documents], about_erasure(documents)
        return Erasure(documents=numbers, warning=view.say(warning) if warning else None)

    @computed(
        "A customer's name and address. Null if none is on record, it was erased, or it is another customer's.", READERS
    )
    def customer(
        self, info: Info, id: Annotated[strawberry.ID, argument(description="Their id.")], as_of: AsOf = None
    ) -> Party | None:
        view = info.context.view(as_of)
        return party_of(view.repo.customer(id)) if view.sees.customer(id) else None
