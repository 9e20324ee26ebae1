"""Networks."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

import strawberry

from api.graphql.access import READERS, STAFF
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.outputs.advance import Advance, advance_of
from api.graphql.outputs.decision import Decision, decision_of
from api.graphql.outputs.finding import Finding, LookingBackFrom, findings_of
from api.graphql.outputs.months import LAST_MONTHS, MonthTotal, months_of
from api.graphql.outputs.party import Operator, operator_of
from api.graphql.outputs.prices import Levy, PriceList, VatRate, levies_of, price_lists_of, vat_rates_of
from api.graphql.outputs.reading_sheet import ReadingRow, reading_row
from domain.contracts.contract import Contract
from domain.contracts.terms import Terms
from domain.kernel.period import OPEN_END, Period
from domain.ledger.repository import Repository
from infra.commands.advances import undocumented
from infra.documents.reading_sheet import reading_sheet
from projections.billing.months import MonthTotals
from projections.invoicing.reminders import left_out, running_out
from projections.invoicing.warnings import about_network


@strawberry.type(description="A local distribution system (MDS). It exists once a decision for it is on record.")
class Network:
    view: strawberry.Private[View]
    id: strawberry.ID = about("The id that its decisions give it.", READERS)

    @computed("Its decisions, as they were issued.", READERS)
    def decisions(self) -> list[Decision]:
        return [decision_of(self.view, event) for event in self.view.repo.decisions(self.id)]

    @computed("Its levies' prices, by code, group and day. A customer gets no other group's.", READERS)
    def levies(self) -> list[Levy]:
        return levies_of(self.view, self.id)

    @computed("Its prices of electricity, by code and day. A customer gets those of their own days.", READERS)
    def price_lists(self) -> list[PriceList]:
        return price_lists_of(self.view, self.id)

    @computed("Its own VAT rates and the ledger's. Of those that have begun, the last that fits applies.", READERS)
    def vat_rates(self) -> list[VatRate]:
        return vat_rates_of(self.view, self.id)

    @computed("What its next documents would lack, or be faulted for. Not for customers.", STAFF)
    def warnings(self) -> list[str]:
        return list(map(self.view.say, about_network(self.view.repo, self.id)))

    @computed(
        "The decisions and prices that end before next month does, or have ended in use. Not for customers.", STAFF
    )
    def running_out(self) -> list[str]:
        network = self.view.repo.network(self.id)
        return list(map(self.view.say, running_out(network, self.view.today, self._in_use)))

    @computed("What its invoices leave out, though most networks bill it. Not for customers.", STAFF)
    def left_out(self) -> list[str]:
        return list(map(self.view.say, left_out(self.view.repo.network(self.id), self.view.today, self._in_use)))

    @computed(f"{LAST_MONTHS} Not for customers.", STAFF)
    def months(self) -> list[MonthTotal]:
        totals = MonthTotals(self.view.today)
        for repo, contract in self._contracts():
            totals.add(repo, contract)
        return months_of(totals)

    @computed("The points that are supplied and metered on a day, with their readings. Not for customers.", STAFF)
    def reading_sheet(
        self, on: Annotated[date, strawberry.argument(description="The day to read.")]
    ) -> list[ReadingRow]:
        return [reading_row(row) for row in reading_sheet(self.view.repo, self.id, on)]

    @computed("The open advances that are paid and have no tax document, by point. Not for customers.", STAFF)
    def undocumented_advances(self) -> list[Advance]:
        return [advance_of(self.view, book, event) for book, event in undocumented(self.view.repo, self.id)]

    @computed("Who invoices its points. Null until that is on record.", READERS)
    def operator(self) -> Operator | None:
        recorded = self.view.repo.operator(self.id)
        return operator_of(recorded.fact) if recorded else None

    @computed("The findings of all its points. Not for customers.", STAFF)
    def findings(self, on: LookingBackFrom = None) -> list[Finding] | None:
        points = [point for some in self.view.repo.point_ids(self.id) for point in some]
        self.view.expect(points)
        own = (
            point for point in points if (each := self.view.repo.contract(point)) is None or each.network.id == self.id
        )
        return [finding for point in own for finding in findings_of(self.view, point, on)]

    def _contracts(self) -> Iterator[tuple[Repository, Contract]]:
        for repo, point in self.view.repo.each_point(self.id):
            if (contract := repo.contract(point)) and contract.network.id == self.id:
                yield repo, contract

    def _in_use(self, day: date) -> Iterator[Terms]:
        """The terms of every point, from that day on."""
        later = Period(day, OPEN_END)
        return (spell.terms for _, contract in self._contracts() for spell in contract.spells_in(later))
