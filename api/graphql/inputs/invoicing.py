"""VAT rates, advances, invoices and notes."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.described import about, first_day, optional
from api.graphql.inputs.base import DaysInput, FactInput, PointInput
from domain.invoicing.events import AdvanceRecorded, VatRateRecorded
from domain.kernel.errors import InvalidInput
from domain.kernel.events import Event, Fact
from domain.kernel.period import month_of
from domain.ledger.repository import Repository
from infra.commands.invoicing import issue_invoice, issue_note
from infra.store.writer import Origin, Writer
from projections.invoicing.drafts import draft_correction, draft_reversal


@strawberry.input(description="Applies to every network, from that day until the next rate.")
class RecordVatRateInput(FactInput):
    from_: date = first_day("The rate's first day. The same day again replaces it.")
    percent: Decimal = about("From 0 to 100.")

    def fact(self, repo: Repository) -> VatRateRecorded:
        return VatRateRecorded(self.from_, self.percent)


@strawberry.input(description="A payment on account. The same values again need a `reason`.")
class RecordAdvanceInput(PointInput):
    month: date = about("Any day of the month that it is for.")
    amount: Decimal = about("Euros with VAT.")
    paid_on: date | None = optional("When it came in.")
    customer: strawberry.ID | None = optional("Left out: whoever is supplied on the day `month`, or else in its month.")

    def fact(self, repo: Repository) -> AdvanceRecorded:
        contract, month = repo.require_contract(self.point), month_of(self.month)
        terms = contract.terms_on(self.month) or next((spell.terms for spell in contract.spells_in(month)), None)
        if terms is None:
            raise InvalidInput(f"Point {self.point} has no day of supply in {month.first:%Y-%m}.")
        customer = terms.customer if self.customer is None else self.customer
        return AdvanceRecorded(
            point=self.point, customer=customer, month=month.first, amount=self.amount, paid_on=self.paid_on
        )


@strawberry.input(description="One customer's days. On an A/B point, all their days of each month.")
class IssueInvoiceInput(DaysInput):
    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        return issue_invoice(writer, origin, self.point, self.period)


@strawberry.input(description="An invoice whose bill has moved.")
class CorrectInvoiceInput(FactInput):
    number: strawberry.ID = about("The invoice, or one of its notes.")
    reason: str = about("Printed on the note.")

    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        return issue_note(writer, origin, self.number, draft_correction)


@strawberry.input(description="An invoice that should not stand at all.")
class ReverseInvoiceInput(CorrectInvoiceInput):
    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        return issue_note(writer, origin, self.number, draft_reversal)


@strawberry.input(description="Months of A/B points and calendar years of the others, each cut to one customer's days.")
class IssueDueInvoicesInput:
    network: strawberry.ID = about("Whose points to invoice.")
    from_: date | None = about("Leave out periods that ended before this day.", name="from", default=None)
    to: date | None = optional("Leave out periods that end after this day. At the latest, yesterday.")


@strawberry.input(description="The invoices that `rebill` lists. Give a network, a point, or neither for all.")
class IssueDueNotesInput:
    reason: str = about("Printed on each note.")
    network: strawberry.ID | None = optional("Only this network's invoices.")
    point: strawberry.ID | None = optional("Only this point's invoices.")
    from_: date | None = about("Only invoices with a day from this one on.", name="from", default=None)
    to: date | None = optional("Only invoices with a day up to this one.")
