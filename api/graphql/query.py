"""The queries."""

from typing import Annotated

import strawberry
from strawberry import argument

from api.graphql.access import OPERATORS, READERS, STAFF
from api.graphql.context import AsOf, Info
from api.graphql.correspondence_queries import CorrespondenceQueries, Id
from api.graphql.described import After, First, NewestFirst, computed
from api.graphql.event_filter import EventFilterInput
from api.graphql.inputs import given_as
from api.graphql.invoicing_queries import InvoicingQueries
from api.graphql.may_change import Permission, may_change
from api.graphql.outputs.customer import CustomerConnection, Match, customer_page, matches_of
from api.graphql.outputs.decision import Decision, PriceChange, decision_of, price_change_of
from api.graphql.outputs.decision_check import DecisionCheck, decision_check
from api.graphql.outputs.event import Checkpoint, Event, EventConnection, event_page, events_at
from api.graphql.outputs.network import Network
from api.graphql.outputs.supply_point import SupplyPoint, SupplyPointConnection, point_page, visible_point
from api.graphql.outputs.verification import Verification, verification
from api.graphql.outputs.viewer import Viewer, viewer_of
from api.graphql.preview import Preview, preview_of
from api.graphql.scalars import Position
from domain.decisions.comparison import compare
from infra.commands.entries import RecordAll
from infra.commands.proposals import ProposedChange
from infra.store.search import EventFilter

Number = Annotated[str, argument(description="A decision's number, such as 0152/2020/E.")]


@strawberry.type(description="All fields of one request read the ledger at one position, unless `asOf` names another.")
class Query(InvoicingQueries, CorrespondenceQueries):
    @computed("The last event's position, and the digest of the log up to it.", READERS)
    def head(self, info: Info, as_of: AsOf = None) -> Checkpoint:
        view = info.context.view(as_of)
        return Checkpoint(view=view, position=Position(view.repo.position))

    @computed("Check the whole log, its tables and its invoices. It changes nothing. Not for customers.", STAFF)
    def verify(
        self,
        info: Info,
        checkpoints: Annotated[
            list[str] | None, argument(description="Each as POSITION:DIGEST, kept elsewhere.")
        ] = None,
    ) -> Verification:
        return verification(info.context, checkpoints or [])

    @computed("Who is asking.", READERS)
    def viewer(self, info: Info) -> Viewer:
        return viewer_of(info.context.caller)

    @computed("Null if there is no such point, or the caller may not see it.", READERS)
    def supply_point(self, info: Info, id: Id, as_of: AsOf = None) -> SupplyPoint | None:
        return visible_point(info.context.view(as_of), id)

    @computed("The points that the caller may see, by id.", READERS)
    def supply_points(
        self,
        info: Info,
        network: Annotated[strawberry.ID | None, argument(description="Only this network's.")] = None,
        customer: Annotated[strawberry.ID | None, argument(description="Only those that ever supplied them.")] = None,
        search: Annotated[str | None, argument(description="A part of its id, or of a customer's id or name.")] = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
    ) -> SupplyPointConnection:
        return point_page(info.context.view(as_of), network, customer, search, first, after)

    @computed("The customers, by name. Not for customers.", STAFF)
    def customers(
        self,
        info: Info,
        id: Annotated[strawberry.ID | None, argument(description="Only the one with this id.")] = None,
        network: Annotated[strawberry.ID | None, argument(description="Only those ever supplied there.")] = None,
        search: Annotated[str | None, argument(description="A part of their name, id or IČO.")] = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
    ) -> CustomerConnection:
        return customer_page(info.context.view(as_of), id, network, search, first, after)

    @computed("Up to ten each of the customers, points, meters and documents that fit. Not for customers.", STAFF)
    def search(
        self,
        info: Info,
        text: Annotated[str, argument(description="A part of a name, an id, an IČO or a number.")],
        as_of: AsOf = None,
    ) -> list[Match]:
        return matches_of(info.context.view(as_of), text)

    @computed("Null if no decision for it is on record, or the caller is a customer with no point there.", READERS)
    def network(self, info: Info, id: Id, as_of: AsOf = None) -> Network | None:
        view = info.context.view(as_of)
        return Network(view=view, id=id) if view.sees.network(id) and view.repo.network(id).decisions else None

    @computed("Every network that has a decision on record, by id. A customer gets their own.", READERS)
    def networks(self, info: Info, as_of: AsOf = None) -> list[Network]:
        view = info.context.view(as_of)
        ids = (
            name
            for name in view.repo.networks_naming()
            if view.sees.network(name) and view.repo.network(name).decisions
        )
        return [Network(view=view, id=strawberry.ID(name)) for name in ids]

    @computed("Null if it is not on record.", READERS)
    def decision(self, info: Info, number: Number, as_of: AsOf = None) -> Decision | None:
        view = info.context.view(as_of)
        recorded = view.repo.decision(number)
        return decision_of(view, recorded) if recorded else None

    @computed("The prices that both decisions state.", READERS)
    def compare_decisions(self, info: Info, before: Number, after: Number, as_of: AsOf = None) -> list[PriceChange]:
        repo = info.context.view(as_of).repo
        changes = compare(repo.require_decision(before).fact.decision, repo.require_decision(after).fact.decision)
        return [price_change_of(change) for change in changes]

    @computed("The log, oldest first. Not for customers.", STAFF)
    def events(
        self,
        info: Info,
        filter: Annotated[EventFilterInput | None, argument(description="Left out: every event.")] = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
        newest_first: NewestFirst = False,
    ) -> EventConnection:
        only = filter.checked() if filter else EventFilter()
        return event_page(info.context.view(as_of), only, first, after, newest_first)

    @computed("Null if there is none at that position, or the caller may not see it.", READERS)
    def event(
        self, info: Info, position: Annotated[Position, argument(description="Its position.")], as_of: AsOf = None
    ) -> Event | None:
        return next(iter(events_at(info.context.view(as_of), [position])), None)

    @computed(
        "What `recordAll` would do: whether it is allowed, and which invoices would move. Records nothing.", OPERATORS
    )
    def preview(
        self, info: Info, input: Annotated[RecordAll, given_as(RecordAll, "As `recordAll` would take it.")]
    ) -> Preview:
        return preview_of(info.context.view(), input)

    @computed("A decision file's mistakes and doubts, as `decisions check` finds them. Not for customers.", STAFF)
    def check_decision(
        self,
        info: Info,
        toml: Annotated[str, argument(description="The text of the file.")],
        paper: Annotated[str | None, argument(description="The text of the decision as it was issued.")] = None,
    ) -> DecisionCheck:
        return decision_check(info.context.view(), toml, paper)

    @computed("Whether a change would be accepted, and if not, from when. Records nothing.", READERS)
    def may_change(
        self, info: Info, change: Annotated[ProposedChange, given_as(ProposedChange, "The change.")], as_of: AsOf = None
    ) -> Permission:
        return may_change(info.context.view(as_of), change)
