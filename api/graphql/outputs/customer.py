"""Customers, with what is theirs at all their points, and the search that finds them."""

from collections.abc import Iterable
from datetime import date

import strawberry

from api.graphql.access import STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.advance import Advance, advances_of
from api.graphql.outputs.months import LAST_MONTHS, MonthTotal, months_of
from api.graphql.outputs.paging import PageInfo, key_in, page
from api.graphql.outputs.party import Named, Party, party_of
from domain.kernel.period import OPEN_END
from infra.store import directory
from projections.billing.months import MonthTotals


@open_to(STAFF, "A customer's consecutive days at one point.")
class Tenancy:
    point: strawberry.ID = about("The supply point.")
    network: strawberry.ID = about("Its network.")
    from_: date = first_day("The first day.")
    to: date | None = about("The last day. Null if no end is on record.")


@open_to(STAFF, "Someone who has a day of supply, a name or a document on record.")
class Customer:
    view: strawberry.Private[View]
    id: strawberry.ID = about("The id that their points name.")

    @computed("Their present name and address, if they are on record.")
    def party(self) -> Party | None:
        return party_of(self.view.repo.customer(self.id))

    @computed("Where they were supplied when, the earliest first.")
    def tenancies(self) -> list[Tenancy]:
        return [
            Tenancy(
                point=strawberry.ID(point),
                network=strawberry.ID(self.view.repo.require_contract(point).network.id),
                from_=days.first,
                to=None if days.last == OPEN_END else days.last,
            )
            for days, point in directory.supplies_of(self.view.repo, self.id)
        ]

    @computed("Their advances, by point.")
    def advances(self) -> list[Advance]:
        points = self.view.repo.points_naming(self.id)
        return [each for point in points for each in advances_of(self.view, point) if each.customer == self.id]

    @computed(f"{LAST_MONTHS} Their own days, at all their points.")
    def months(self) -> list[MonthTotal]:
        repo, totals = self.view.repo, MonthTotals(self.view.today)
        for contract in filter(None, map(repo.contract, repo.points_naming(self.id))):
            totals.add(repo, contract, self.id)
        return months_of(totals)


@open_to(STAFF, "A customer with their cursor.")
class CustomerEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: Customer = about("The customer.")


@open_to(STAFF, "A page of customers, by name.")
class CustomerConnection:
    edges: list[CustomerEdge] = about("The page's customers.")
    page_info: PageInfo = about("Where the page ends.")


def customer_page(
    view: View, id: str | None, network: str | None, search: str | None, first: int | None, after: str | None
) -> CustomerConnection:
    repo, last = view.repo, key_in(after, "customer", str)
    found: Iterable[str]
    if id is None:
        found = directory.customers_by_name(repo, search, last)
    else:
        found = [id] if last is None and directory.is_on_record(repo, id) else []

    def is_in_network(customer: str) -> bool:
        points = (point for _, point in directory.supplies_of(repo, customer))
        return network is None or any(repo.require_contract(point).network.id == network for point in points)

    edges, page_info = page(filter(is_in_network, found), first, "customer", str)
    made = [CustomerEdge(cursor=cursor, node=Customer(view=view, id=strawberry.ID(id))) for cursor, id in edges]
    return CustomerConnection(edges=made, page_info=page_info)


@open_to(STAFF, "Something that a search found.")
class Match(Named):
    kind: directory.MatchKind = about("What it is.")
    id: strawberry.ID = about("A customer's or a point's id, or a meter's or a document's number.")
    customer: strawberry.ID = about("Whose it is. For a point or a meter, the point's last customer.")
    point: strawberry.ID | None = about("Where it is. Null for a customer.")


def matches_of(view: View, text: str) -> list[Match]:
    return [Match(view=view, **vars(each)) for each in directory.search(view.repo, text)]
