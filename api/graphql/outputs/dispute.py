"""Disputes about invoices."""

from datetime import date

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.event import Event
from api.graphql.outputs.invoice import Invoice, invoice_of
from api.graphql.outputs.paging import Counted, PageInfo
from domain.disputes import dispute
from domain.disputes.dispute import DisputeState, disputes_at
from domain.disputes.events import DisputeFact
from domain.kernel import events


@open_to(READERS, "A customer's complaint about an invoice (reklamácia).")
class Dispute:
    view: strawberry.Private[View]
    dispute: strawberry.Private[dispute.Dispute]
    id: strawberry.ID = about("The position of its opening.")
    point: strawberry.ID = about("The supply point.")
    state: DisputeState = about("Whether it is open, or how it ended.")
    opened_on: date = about("The day on which the complaint came in.")
    due_on: date = about("30 days later, or three months if it was extended. After that, an open one is a finding.")
    extended_on: date | None = about("When the customer was told that it takes longer. Null if it was not extended.")
    closed_on: date | None = about("Null while it is open.")

    @computed("The document that is disputed.")
    def invoice(self) -> Invoice:
        return invoice_of(self.view, self.dispute.document(self.view.repo.book(self.point)))

    @computed("The complaint. Null once it is erased.")
    def text(self) -> str | None:
        return self.view.repo.letter(self.dispute.opened).text

    @computed("Why it takes longer. Null if it was not extended, and once the text is erased.")
    def extension(self) -> str | None:
        return self.view.repo.letter(self.dispute.extended).text

    @computed("The reasons for its outcome. Null while it is open, and once they are erased.")
    def answer(self) -> str | None:
        return self.view.repo.letter(self.dispute.closed).text

    @computed("The notes on its invoice that were issued while it was open.")
    def corrections(self) -> list[Invoice]:
        return [invoice_of(self.view, note) for note in self.dispute.corrections(self.view.repo.book(self.point))]

    @computed("Its opening.")
    def event(self) -> Event:
        return Event(view=self.view, event=self.dispute.opened)

    @computed("It opens the report as a PDF with no header, for five minutes. The report is as of the position read.")
    def report_url(self, language: InLanguage = Language.SK) -> str:
        return self.view.link_to(f"disputes/{self.id}/report.pdf", language.locale)

    @computed("The same for the receipt, which confirms that the complaint came in, and announces an extension.")
    def receipt_url(self, language: InLanguage = Language.SK) -> str:
        return self.view.link_to(f"disputes/{self.id}/receipt.pdf", language.locale)


def dispute_of(view: View, event: events.Event[DisputeFact]) -> Dispute:
    """The dispute that one of its events belongs to."""
    found = disputes_at(view.repo, event.fact.point)[getattr(event.fact, "dispute", event.position)]
    return Dispute(
        view=view,
        dispute=found,
        id=strawberry.ID(str(found.opened.position)),
        point=strawberry.ID(event.fact.point),
        state=found.state,
        opened_on=found.opened.fact.day,
        due_on=found.due_on,
        extended_on=found.extended.fact.day if found.extended else None,
        closed_on=found.closed.fact.day if found.closed else None,
    )


@open_to(READERS, "A dispute with its cursor.")
class DisputeEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: Dispute = about("The dispute.")


@open_to(READERS, "A page of disputes.")
class DisputeConnection(Counted):
    edges: list[DisputeEdge] = about("The page's disputes.")
    page_info: PageInfo = about("Where the page ends.")
