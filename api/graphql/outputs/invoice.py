"""Invoices, their notes, and the tax documents of advances."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.bill import BillLine
from api.graphql.outputs.difference import BillDifference
from api.graphql.outputs.event import Checkpoint, Event
from api.graphql.outputs.paging import Counted, PageInfo, page
from api.graphql.outputs.party import Operator, Party, operator_of, party_of
from api.graphql.outputs.replay import ReplayStep, replay_of
from api.graphql.scalars import Position
from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document, InvoiceKind, NoteIssued
from domain.kernel import events
from domain.kernel.streams import point_of
from projections.invoicing.corrections import correction_due, since_issue, subject_of
from projections.replay.difference import Difference

if TYPE_CHECKING:
    from api.graphql.outputs.supply_point import SupplyPoint


@open_to(READERS, "A net and its VAT, at one rate.")
class VatSum:
    percent: Decimal = about("The rate.")
    net: Decimal = about("The tax base.")
    vat: Decimal = about("The tax.")


@open_to(
    READERS,
    "An invoice, a note that corrects one, or an advance's tax document. It never changes. A credit is negative.",
)
class Invoice:
    view: strawberry.Private[View]
    issued: strawberry.Private[events.Event[Document]]
    number: strawberry.ID = about("The year of issue, the series or else the network, and a count without gaps.")
    kind: InvoiceKind = about("A note is a credit or a debit by the sign of what it declares for VAT.")
    network: strawberry.ID = about("Whose series it is numbered in.")
    customer: strawberry.ID = about("Whom it is addressed to.")
    from_: date = first_day("The first day that was asked for.")
    to: date = about("The last day that was asked for.")
    issued_on: date = about("The day on which it was recorded.")
    due_on: date = about("When it is to be paid.")
    variable_symbol: str = about("The payment's reference.")
    position: Position = about("The ledger's position that it was computed at.")
    net: Decimal = about("The sum of its lines. An advance's document has none: there it is the amount less its VAT.")
    vat_percent: Decimal = about("The rate on the last day of supply, or on an advance's day. A note keeps it.")
    vat: Decimal = about("With the VAT of the advances' tax documents. On a note: the corrected VAT, less that so far.")
    gross: Decimal = about("`net` and `vat`.")
    advances: Decimal = about("The advances that it sets off. A reversal gives them back.")
    payable: Decimal = about("`gross` less `advances`.")
    reason: str | None = about("Why a note was issued.")
    bundled: bool = about("The operator supplied the electricity too.")

    @computed("What it declares for VAT, by rate: its net and VAT, less what the advances' tax documents declared.")
    def vat_summary(self) -> list[VatSum]:
        return [VatSum(**asdict(each)) for each in self.issued.fact.vat_summary]

    @computed("Null if its connection was retracted, or the caller has no day of supply there any more.")
    def point(self) -> Annotated["SupplyPoint", strawberry.lazy(".supply_point")] | None:
        from api.graphql.outputs.supply_point import visible_point

        return visible_point(self.view, self.issued.fact.point)

    @computed("As they were frozen. A note takes back each line that changed, and charges it anew.")
    def lines(self) -> list[BillLine]:
        return [BillLine(view=self.view, line=line) for line in self.issued.fact.lines]

    @computed("What was not billed and why, and remarks on the prices used.")
    def notes(self, language: InLanguage = Language.EN) -> list[str]:
        return [remark.words(language.locale) for remark in self.issued.fact.remarks]

    @computed("The checkpoint that it prints.")
    def checkpoint(self) -> Checkpoint:
        return Checkpoint(position=self.position, frozen_digest=self.issued.fact.digest, view=self.view)

    @computed("The event that issued it.")
    def event(self) -> Event:
        return Event(view=self.view, event=self.issued)

    @computed("The operator as the document prints it. Null until one is on record.")
    def seller(self) -> Operator | None:
        seller = self.view.context.view().repo.seller(self.network, self.issued.position)
        return operator_of(seller) if seller else None

    @computed("The customer as the document prints them. Null until they are on record, and once they are erased.")
    def buyer(self) -> Party | None:
        return party_of(self.view.context.view().repo.buyer(self.customer, self.issued.position))

    @computed("The invoice that a note belongs to.")
    def corrects(self) -> "Invoice | None":
        return invoice_of(self.view, self._invoiced().invoice) if isinstance(self.issued.fact, NoteIssued) else None

    @computed("An invoice's notes, oldest first.")
    def corrections(self) -> list["Invoice"]:
        notes = [] if isinstance(self.issued.fact, NoteIssued) else self._invoiced().notes
        return [invoice_of(self.view, note) for note in notes]

    @computed("The note that took the whole invoice back. Its days can then be invoiced anew.")
    def reversed_by(self) -> "Invoice | None":
        reversal = self._invoiced().reversal
        return invoice_of(self.view, reversal) if reversal else None

    @computed("The same as `correctionDue`. It has nothing to do with payment.")
    def outstanding(self) -> BillDifference | None:
        return self.correction_due()

    @computed("It opens this PDF with no header, for five minutes.")
    def pdf_url(self, language: InLanguage = Language.SK) -> str:
        return self.view.context.view().link_to(f"invoices/{self.number}.pdf", language.locale)

    @computed("Today's bill against the invoice and its notes so far. Null beside an error if there is no such bill.")
    def correction_due(self) -> BillDifference | None:
        return self._guarded(correction_due(self.view.repo, self._invoiced()))

    @computed("Today's bill against the invoice as it was issued, whatever its notes. A dispute's report shows this.")
    def since_issue(self) -> BillDifference | None:
        return self._guarded(since_issue(self.view.repo, self._invoiced()))

    @computed("Its bill after each event that bears on it, with the invoice and its notes, oldest first.")
    def replay(self) -> list[ReplayStep] | None:
        return replay_of(self.view, self.view.guarded(subject_of(self._invoiced())))

    def _guarded(self, difference: Difference) -> BillDifference:
        for line in difference.after:
            self.view.sees.require_days(self.issued.fact.point, line.period)
        subject = self.view.guarded(difference.subject)
        return BillDifference(view=self.view, difference=replace(difference, subject=subject))

    def _invoiced(self) -> Invoiced:
        return self.view.repo.book(self.issued.fact.point).of(self.issued.fact)


_AS_IN_THE_FACT = (
    *("number", "kind", "network", "customer", "issued_on", "due_on", "variable_symbol"),
    *("net", "vat_percent", "vat", "gross", "advances", "payable", "bundled"),
)


def invoice_of(view: View, event: events.Event[events.Fact]) -> Invoice:
    [issued] = events.of_kind(Document, [event])
    document = issued.fact
    return Invoice(
        **{name: getattr(document, name) for name in _AS_IN_THE_FACT},
        view=view,
        issued=issued,
        from_=document.period.first,
        to=document.period.last,
        position=Position(document.computed_at),
        reason=issued.reason,
    )


@open_to(READERS, "An invoice or a note with its cursor.")
class InvoiceEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: Invoice = about("The document.")


@open_to(READERS, "A page of invoices and notes.")
class InvoiceConnection(Counted):
    edges: list[InvoiceEdge] = about("The page's documents.")
    page_info: PageInfo = about("Where the page ends.")


def invoice_page(
    view: View, documents: Iterable[events.Event[events.Fact]], first: int | None, count: Callable[[], int]
) -> InvoiceConnection:
    edges, page_info = page(documents, first, "event", lambda event: event.position)
    view.expect(list(filter(None, (point_of(event.originator_id) for _, event in edges))))
    return InvoiceConnection(
        edges=[InvoiceEdge(cursor=cursor, node=invoice_of(view, event)) for cursor, event in edges],
        page_info=page_info,
        count=count,
    )
