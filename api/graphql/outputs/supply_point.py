"""Supply points."""

from datetime import date
from typing import Annotated

import strawberry

from api.graphql.context import View
from api.graphql.described import After, First, about, computed, first_day
from api.graphql.outputs.bill import Bill
from api.graphql.outputs.event import EventConnection, event_page
from api.graphql.outputs.finding import Finding, LookingBackFrom, findings_of
from api.graphql.outputs.paging import PageInfo, key_in, page
from api.graphql.outputs.profile import ProfileInterval
from api.graphql.outputs.terms import Terms, terms_of
from domain.contract import Contract
from domain.period import OPEN_END, Period
from infra.tokens import Role
from projections.bill import bill
from projections.load import Step, load
from projections.tariff_state import tariff_state

From = Annotated[date, strawberry.argument(name="from", description="The first day.")]
To = Annotated[date, strawberry.argument(description="The last day, included.")]
By = Annotated[Step, strawberry.argument(description="The length of each interval.")]


@strawberry.type(description="Consecutive days of supply to one customer.")
class Supply:
    customer: strawberry.ID = about("Who is supplied.")
    from_: date = first_day("The first day.")
    to: date | None = about("The last day. Null if no end is on record.")


@strawberry.type(description="A supply point (odberné miesto).")
class SupplyPoint:
    view: strawberry.Private[View]
    contract: strawberry.Private[Contract]

    @computed("An EIC, or the operator's own number.")
    def id(self) -> strawberry.ID:
        return strawberry.ID(self.contract.point)

    @computed("The network that it is connected to.")
    def network(self) -> strawberry.ID:
        return strawberry.ID(self.contract.network.id)

    @computed("Who was supplied when, oldest first. A customer sees their own days.")
    def supplies(self) -> list[Supply]:
        if own := self.view.customer:
            spells = [(days, own) for days in self.view.own_days(self.contract.point)]
        else:
            customers = {run.terms.customer for run in self.contract.runs}
            spells = [(days, customer) for customer in customers for days in self.contract.supply(customer)]
        return [
            Supply(customer=strawberry.ID(customer), from_=days.first, to=None if days.last == OPEN_END else days.last)
            for days, customer in sorted(spells)
        ]

    @computed("Null on a day without supply.")
    def terms(self, on: Annotated[date, strawberry.argument(description="The day.")]) -> Terms | None:
        state = tariff_state(self.contract, on)
        return (
            terms_of(self.view, state) if state and self.view.sees_days(self.contract.point, Period(on, on)) else None
        )

    @computed("For at most ten years. Null beside an error when it cannot be computed.")
    def bill(self, from_: From, to: To) -> Bill | None:
        period = Period(from_, to)
        self.view.require_days(self.contract, period)
        return Bill(view=self.view, bill=bill(self.view.known, self.contract.point, period))

    @computed("Its quarter-hours as recorded: at most a year of them, or ten years by day or month.")
    def profile(self, from_: From, to: To, by: By = Step.DAY) -> list[ProfileInterval] | None:
        period = Period(from_, to)
        self.view.require_own(self.contract.point, period)
        intervals = load(self.view.known.meter(self.contract.point).profile, period, by)
        return [ProfileInterval(view=self.view, interval=interval) for interval in intervals]

    @computed("The point's own events, oldest first.")
    def history(self, first: First = None, after: After = None) -> EventConnection:
        return event_page(self.view, first, after, self.contract.point)

    @computed("What a clerk should look at, by its first day. Not for customers.")
    def findings(self, on: LookingBackFrom = None) -> list[Finding] | None:
        self.view.context.caller.require(Role.OPERATOR, Role.INVESTIGATOR)
        return findings_of(self.view, self.contract.point, on)


@strawberry.type(description="A supply point with its cursor.")
class SupplyPointEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: SupplyPoint = about("The point.")


@strawberry.type(description="A page of supply points, by id.")
class SupplyPointConnection:
    edges: list[SupplyPointEdge] = about("The page's points.")
    page_info: PageInfo = about("Where the page ends.")


def point_page(
    view: View, network: str | None, customer: str | None, first: int | None, after: str | None
) -> SupplyPointConnection:
    contracts = view.known.contracts(network, view.customer or customer, key_in(after, "point", str) or "")
    is_for_another = view.customer is not None and customer not in (None, view.customer)
    edges, page_info = page(
        () if is_for_another else filter(view.sees_point, contracts), first, "point", lambda c: c.point
    )
    return SupplyPointConnection(
        edges=[SupplyPointEdge(cursor=cursor, node=SupplyPoint(view=view, contract=c)) for cursor, c in edges],
        page_info=page_info,
    )
