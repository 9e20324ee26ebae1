"""Work on many invoices: runs, re-billing, and the preview of a decision."""

from datetime import date
from decimal import Decimal
from typing import Any

import strawberry

from api.graphql.access import STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.difference import BillDifference
from api.graphql.outputs.invoice import Invoice, invoice_of
from api.graphql.outputs.paging import PageInfo, key_in, page
from api.graphql.outputs.party import Named
from api.graphql.outputs.replay import Problem, problem_of
from api.graphql.scalars import Position
from domain.kernel.errors import NotRead
from domain.kernel.exact import total
from domain.kernel.period import Period
from domain.ledger.admission import admit
from domain.networks.events import DecisionRecorded
from infra.commands import invoice_runs as runs
from infra.rebilling import stale
from projections.billing.bill import Subject
from projections.invoicing.corrections import Stale
from projections.invoicing.preview import effects

_NOT_YET_DUE = "Points with days of supply in the period whose billing cycle ends later."


@strawberry.interface(description="One customer's days at a point.")
class BilledDays:
    point: strawberry.ID = about("The supply point.")
    customer: strawberry.ID = about("Whose days they are.")
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    invoice: strawberry.ID | None = about("The number of the invoice that covers them, if one does.")


@open_to(STAFF, "Days that a run left out. Periods in a row that fail alike are listed once.")
class Skipped(BilledDays, Named):
    code: str = about("Such as DATA_MISSING.")
    message: str = about("Why the first of the periods failed, and how many more there are.")
    lacks_readings: bool = about("Some of its days have no meter data at all.")


@open_to(STAFF, "What a run issued, and what it could not.")
class InvoiceRun:
    view: strawberry.Private[View]
    run: strawberry.Private[runs.Run]

    @computed("The ledger's head after it.")
    def position(self) -> Position:
        return Position(self.view.repo.position)

    @computed("By point, then by day.")
    def issued(self) -> list[Invoice]:
        return [invoice_of(self.view, event) for event in filter(None, map(self.view.repo.event, self.run.issued))]

    @computed("What is still due, and why.")
    def skipped(self) -> list[Skipped]:
        return _skipped(self.view, self.run)

    @computed(_NOT_YET_DUE)
    def not_yet_due(self) -> list[strawberry.ID]:
        return list(map(strawberry.ID, self.run.not_yet_due))


@open_to(STAFF, "An invoice that a run would issue.")
class DueInvoice(Named):
    point: strawberry.ID = about("The supply point.")
    customer: strawberry.ID = about("Whom it would be addressed to.")
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    net: Decimal = about("The sum of its lines.")
    gross: Decimal = about("With VAT.")
    payable: Decimal = about("`gross` less the advances that it would set off.")
    warnings: list[str] = about("What to look at before it is issued. None of them stops it.")


@open_to(STAFF, "What `issueDueInvoices` would do.")
class DueInvoices:
    due: list[DueInvoice] = about("By point, then by day.")
    skipped: list[Skipped] = about("What is due and could not be invoiced, and why.")
    not_yet_due: list[strawberry.ID] = about(_NOT_YET_DUE)


def due_invoices_of(view: View, command: runs.IssueDueInvoices) -> DueInvoices:
    def invoice(each: runs.Due) -> DueInvoice:
        days = {name: value for name, value in _days(each.subject, None).items() if name != "invoice"}
        warnings = list(map(view.say, each.warnings))
        return DueInvoice(**days, view=view, net=each.net, gross=each.gross, payable=each.payable, warnings=warnings)

    due, run = runs.due_invoices(view.repo, command, view.today)
    waiting = list(map(strawberry.ID, run.not_yet_due))
    return DueInvoices(due=list(map(invoice, due)), skipped=_skipped(view, run), not_yet_due=waiting)


def _skipped(view: View, run: runs.Run) -> list[Skipped]:
    return [
        Skipped(
            **_days(each.subject, each.invoice),
            view=view,
            lacks_readings=isinstance(each.problem, NotRead),
            code=each.problem.code,
            message=view.say(each.message),
        )
        for each in run.skipped
    ]


@open_to(STAFF, "An invoice that the knowledge at the position read would change.")
class StaleInvoice:
    invoice: Invoice = about("The invoice.")
    outstanding: BillDifference | None = about("The amount and its causes. Null if its bill cannot be computed.")
    advances: Decimal = about("Those that came in after the customer's last invoice. A note sets them off.")
    problem: Problem | None = about("Why no note can put it right: there is no bill, or its VAT rate was corrected.")


@open_to(STAFF, "A stale invoice with its cursor.")
class StaleInvoiceEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: StaleInvoice = about("The invoice and what is outstanding.")


@open_to(STAFF, "A page of stale invoices, by point and then as they were issued.")
class StaleInvoiceConnection:
    edges: list[StaleInvoiceEdge] = about("The page's invoices.")
    page_info: PageInfo = about("Where the page ends.")


def stale_page(
    view: View, network: str | None, point: str | None, within: Period, first: int | None, after: str | None
) -> StaleInvoiceConnection:
    def key(each: Stale) -> tuple[str, int]:
        return each.invoiced.latest.point, each.invoiced.invoice.position

    def node(each: Stale) -> StaleInvoice:
        difference = BillDifference(view=view, difference=each.difference) if each.difference else None
        invoice = invoice_of(view, each.invoiced.invoice)
        return StaleInvoice(
            invoice=invoice, outstanding=difference, advances=each.advances, problem=problem_of(view, each.problem)
        )

    start = key_in(after, "stale", lambda text: (text.rpartition(":")[0], int(text.rpartition(":")[2]))) or ("", 0)
    every = stale(view.context.session, view.repo, network, point, within, start[0])
    found = (each for each in every if key(each) > start)
    edges, page_info = page(found, first, "stale", lambda each: "{}:{}".format(*key(each)))
    return StaleInvoiceConnection(
        edges=[StaleInvoiceEdge(cursor=cursor, node=node(each)) for cursor, each in edges], page_info=page_info
    )


@open_to(STAFF, "A bill that the decision would move, make possible, or make impossible.")
class Effect(BilledDays):
    before: Decimal | None = about("Its net now. Null if it cannot be computed.")
    after: Decimal | None = about("Its net with the decision.")
    net: Decimal | None = about("`after` less `before`.")
    problem: Problem | None = about("Why one of the two is null.")


@open_to(STAFF, "What a decision would do to its network's bills.")
class DecisionPreview:
    decision: str = about("Its number.")
    examined: int = about("How many invoices, and billing periods without one, lie in the days examined.")
    unbillable: int = about("How many of those have no bill either way, mostly for want of meter data.")
    net: Decimal = about("The sum of the effects that have a `net`.")
    effects: list[Effect] = about("By point, then by day.")


def preview(view: View, fact: DecisionRecorded, first: date | None, last: date | None) -> DecisionPreview:
    # A corrected transcription needs a reason only when it is recorded.
    admit(fact, "A preview", view.repo, view.today)
    decision, changes, examined, unbillable = fact.decision, [], 0, 0
    earlier = view.repo.decision_content(decision.number) or decision
    within = Period(
        first or min(decision.valid_from, earlier.valid_from), last or max(decision.valid_to, earlier.valid_to)
    )
    for repo, point in view.repo.each_point(decision.network):
        for each in effects(repo, fact, point, within, beyond=not (first or last)):
            examined += 1
            unbillable += each.net is None and not each.is_change
            if each.is_change:
                before, after = (net if isinstance(net, Decimal) else None for net in (each.before, each.after))
                problem = problem_of(view, each.after) or problem_of(view, each.before)
                days = _days(each.subject, each.invoice)
                changes.append(Effect(**days, before=before, after=after, net=each.net, problem=problem))
    net = total(change.net for change in changes if change.net)
    return DecisionPreview(decision=decision.number, examined=examined, unbillable=unbillable, net=net, effects=changes)


def _days(subject: Subject, invoice: str | None) -> dict[str, Any]:
    days = {"from_": subject.period.first, "to": subject.period.last}
    return {"point": subject.point, "customer": subject.customer, "invoice": invoice, **days}
