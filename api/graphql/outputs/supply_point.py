"""Supply points."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

import strawberry

from api.graphql.access import READERS, STAFF, open_to
from api.graphql.context import AsOfInput, View
from api.graphql.described import After, First, NewestFirst, about, computed, first_day
from api.graphql.inputs import given_as
from api.graphql.outputs.advance import Advance, advances_of
from api.graphql.outputs.advice import Option, Review, options_of, review_of
from api.graphql.outputs.bill import Bill
from api.graphql.outputs.difference import BillDifference
from api.graphql.outputs.event import EventConnection, event_page
from api.graphql.outputs.finding import Finding, LookingBackFrom, findings_of
from api.graphql.outputs.invoice import InvoiceConnection, invoice_page
from api.graphql.outputs.metering import Consumption, Meter, consumption_of, meters_of
from api.graphql.outputs.months import LAST_MONTHS, MonthTotal, months_of
from api.graphql.outputs.paging import LARGEST_PAGE, Counted, PageInfo, key_in, page, page_size
from api.graphql.outputs.party import Party, party_of
from api.graphql.outputs.profile import ProfileInterval
from api.graphql.outputs.replay import ReplayStep, replay_of
from api.graphql.outputs.terms import Terms, TermsSpell, terms_of
from domain.contracts.contract import Contract
from domain.invoicing.events import Document
from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import of_kind
from domain.kernel.period import OPEN_END, Period
from domain.kernel.streams import invoices_stream
from domain.kernel.values import LONGEST_ID
from infra.store.search import EventFilter
from projections.advice.assuming import Assumption, assumed_bill
from projections.billing.bill import Subject, check_length
from projections.billing.consumption import data_until
from projections.billing.load import Step, load
from projections.billing.months import MonthTotals
from projections.billing.tariff_state import TariffState, tariff_state
from projections.replay.difference import difference

From = Annotated[date, strawberry.argument(name="from", description="The first day.")]
To = Annotated[date, strawberry.argument(description="The last day, included.")]
Since = Annotated[AsOfInput, strawberry.argument(description="What the ledger knew for the earlier bill.")]
Assume = Annotated[Assumption | None, given_as(Assumption, "What it would have been.", optional=True)]
By = Annotated[Step, strawberry.argument(description="The length of each interval.")]


@open_to(READERS, "Consecutive days of supply to one customer.")
class Supply:
    view: strawberry.Private[View]
    customer: strawberry.ID = about("Who is supplied.")
    from_: date = first_day("The first day.")
    to: date | None = about("The last day. Null if no end is on record.")

    @computed("The customer's name and address, if they are on record.")
    def party(self) -> Party | None:
        return party_of(self.view.repo.customer(self.customer))


@strawberry.type(description="A supply point (odberné miesto).")
class SupplyPoint:
    view: strawberry.Private[View]
    contract: strawberry.Private[Contract]

    @computed("An EIC, or the operator's own number.", READERS)
    def id(self) -> strawberry.ID:
        return strawberry.ID(self.contract.point)

    @computed("The network that it is connected to.", READERS)
    def network(self) -> strawberry.ID:
        return strawberry.ID(self.contract.network.id)

    @computed("Who was supplied when, oldest first. A customer sees their own days.", READERS)
    def supplies(self) -> list[Supply]:
        if own := self.view.sees.viewer:
            spells = [(days, own) for days in self.view.sees.own_days(self.contract.point)]
        else:
            customers = {spell.terms.customer for spell in self.contract.spells}
            spells = [(days, customer) for customer in customers for days in self.contract.supply(customer)]
        return [
            Supply(
                view=self.view,
                customer=strawberry.ID(customer),
                from_=days.first,
                to=None if days.last == OPEN_END else days.last,
            )
            for days, customer in sorted(spells)
        ]

    @computed("Null on a day without supply.", READERS)
    def terms(self, on: Annotated[date, strawberry.argument(description="The day.")]) -> Terms | None:
        state = tariff_state(self.contract, on)
        return (
            terms_of(self.view, state) if state and self.view.sees.days(self.contract.point, Period(on, on)) else None
        )

    @computed("For at most ten years. Null beside an error when it cannot be computed.", READERS)
    def bill(self, from_: From, to: To, assume: Assume = None) -> Bill | None:
        repo, subject = self.view.repo, self._subject(Period(from_, to))
        prices, code = self.contract.network.list_prices.values(), assume.price_list if assume else None
        if code is not None and not any(each.fact.code == code and self.view.sees.event(each) for each in prices):
            raise NotFound("There is no price list {code}.", code[:LONGEST_ID], field="assume.priceList")
        return Bill(view=self.view, bill=assumed_bill(repo, subject, assume) if assume else subject.bill(repo))

    @computed("Other rates, RKs and RK schedules that the decision allows for this load, cheapest first.", READERS)
    def advice(self, from_: From, to: To) -> list[Option] | None:
        subject = self._subject(Period(from_, to))
        return options_of(self.view, subject, subject.bill(self.view.repo))

    @computed("The advice, with what exceedance and reactive energy cost. For at most three years.", READERS)
    def review(self, from_: From, to: To) -> Review | None:
        return review_of(self.view, self._subject(Period(from_, to)))

    @computed("The terms of a period, cut where they change. A customer gets their own days.", READERS)
    def terms_between(self, from_: From, to: To) -> list[TermsSpell]:
        spells = (
            spell
            for spell in self.contract.spells_in(Period(from_, to))
            if self.view.sees.days(self.contract.point, spell.period)
        )
        return [
            TermsSpell(
                from_=spell.period.first,
                to=spell.period.last,
                terms=terms_of(self.view, TariffState(self.contract, spell.period.first, spell.terms)),
            )
            for spell in spells
        ]

    @computed("How the bill has moved since then, and why. With no bill at either end: that bill's error.", READERS)
    def bill_difference(self, from_: From, to: To, since: Since) -> BillDifference | None:
        then, subject = self.view.context.view(since), self._subject(Period(from_, to))
        if then.repo.position > self.view.repo.position:
            raise InvalidInput(
                "since is at position {position}, after {read}.",
                then.repo.position,
                self.view.repo.position,
                field="since",
            )
        return BillDifference(view=self.view, difference=difference(then.repo, self.view.repo, subject))

    @computed("The bill after each event that bears on it, with its invoices and notes, oldest first.", READERS)
    def replay(self, from_: From, to: To) -> list[ReplayStep] | None:
        return replay_of(self.view, self._subject(Period(from_, to)))

    @computed("Its invoices and notes, oldest first.", READERS)
    def invoices(
        self, first: First = None, after: After = None, newest_first: NewestFirst = False
    ) -> InvoiceConnection:
        last, stream = key_in(after, "event", int), self.view.repo.stream(invoices_stream(self.contract.point))
        seen = [event for event in of_kind(Document, stream) if self.view.sees.event(event)]
        rest = [
            event
            for event in seen
            if last is None or (event.position < last if newest_first else event.position > last)
        ]
        return invoice_page(self.view, reversed(rest) if newest_first else rest, first, seen.__len__)

    @computed("From any form of meter data, by DAY or MONTH, for at most ten years.", READERS)
    def consumption(self, from_: From, to: To, by: By) -> list[Consumption] | None:
        return consumption_of(self.view, self.contract, Period(from_, to), by)

    @computed(f"{LAST_MONTHS} A customer gets their own days.", READERS)
    def months(self) -> list[MonthTotal]:
        totals, sees = MonthTotals(self.view.today), self.view.sees
        # Looking back must not show the use of days that have since proved to be another's.
        if sees.is_staff or sees.own_days(self.contract.point) == self.contract.supply(sees.viewer):
            totals.add(self.view.repo, self.contract, sees.viewer)
        return months_of(totals)

    @computed("The last day that has meter data. For a customer, the last of their own days.", READERS)
    def data_until(self) -> date | None:
        return data_until(self.view.repo.meter(self.contract.point), self.view.sees.own_days(self.contract.point))

    @computed("Its register meters, oldest first. A customer gets their own days of each.", READERS)
    def meters(self) -> list[Meter]:
        return meters_of(self.view, self.contract.point)

    @computed("Its advances, as they were recorded.", READERS)
    def advances(self) -> list[Advance]:
        return advances_of(self.view, self.contract.point)

    @computed("Its quarter-hours as recorded: at most a year of them, or ten years by day or month.", READERS)
    def profile(self, from_: From, to: To, by: By = Step.DAY) -> list[ProfileInterval] | None:
        period = Period(from_, to)
        self.view.sees.require_days(self.contract.point, period)
        intervals = load(self.view.repo.meter(self.contract.point).profile, period, by)
        return [ProfileInterval(view=self.view, interval=interval) for interval in intervals]

    @computed("The point's own events, oldest first.", READERS)
    def history(self, first: First = None, after: After = None) -> EventConnection:
        return event_page(self.view, EventFilter(point=self.contract.point), first, after)

    @computed("What a clerk should look at, by its first day. Not for customers.", STAFF)
    def findings(self, on: LookingBackFrom = None) -> list[Finding] | None:
        return findings_of(self.view, self.contract.point, on)

    def _subject(self, period: Period) -> Subject:
        check_length(period)
        self.view.sees.require_supplied_days(self.contract, period)
        return self.view.guarded(Subject(self.contract.point, period, self.view.sees.viewer))


def visible_point(view: View, point: str) -> SupplyPoint | None:
    contract = view.repo.contract(point)
    return SupplyPoint(view=view, contract=contract) if contract and view.sees.point(contract.point) else None


@open_to(READERS, "A supply point with its cursor.")
class SupplyPointEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: SupplyPoint = about("The point.")


@open_to(READERS, "A page of supply points, by id.")
class SupplyPointConnection(Counted):
    edges: list[SupplyPointEdge] = about("The page's points.")
    page_info: PageInfo = about("Where the page ends.")


def point_page(
    view: View, network: str | None, customer: str | None, search: str | None, first: int | None, after: str | None
) -> SupplyPointConnection:
    whose = view.sees.viewer or customer
    only = view.repo.matching(search, also_customers=view.sees.is_staff) if search else None

    def contracts(last: str | None, at_once: int) -> Iterator[Contract]:
        if customer is not None and not view.sees.customer(customer):
            return
        for points in view.repo.point_ids(network, whose, last or "", at_once, only):
            view.expect(points)
            for contract in filter(None, (view.repo.contract(point) for point in points if point != last)):
                if (
                    network in (None, contract.network.id)
                    and (whose is None or contract.supply(whose))
                    and view.sees.point(contract.point)
                ):
                    yield contract

    def count() -> int:
        return sum(1 for _ in contracts(None, LARGEST_PAGE)) if whose else view.repo.count_connected(network, only)

    found = contracts(key_in(after, "point", str), page_size(first) + 2)
    edges, page_info = page(found, first, "point", lambda contract: contract.point)
    return SupplyPointConnection(
        edges=[SupplyPointEdge(cursor=cursor, node=SupplyPoint(view=view, contract=c)) for cursor, c in edges],
        page_info=page_info,
        count=count,
    )
