"""The queries about requests and disputes."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar

import strawberry
from strawberry import argument

from api.graphql.access import READERS
from api.graphql.context import AsOf, Info, View
from api.graphql.described import After, First, NewestFirst, computed
from api.graphql.invoicing_queries import OfNetwork, OfPoint
from api.graphql.outputs.dispute import Dispute, DisputeConnection, DisputeEdge, dispute_of
from api.graphql.outputs.event import READ_AHEAD, visible_events
from api.graphql.outputs.paging import page
from api.graphql.outputs.request import Request, RequestConnection, RequestEdge, request_of
from domain.disputes.dispute import DisputeState
from domain.disputes.events import DisputeOpened
from domain.kernel.streams import point_of
from domain.requests.events import RequestSubmitted
from domain.requests.request import RequestState
from infra.batches import batches_of
from infra.commands.letters import event_named
from infra.store.search import EventFilter

T = TypeVar("T", Request, Dispute)

Id = Annotated[strawberry.ID, argument(description="Its id.")]
OfCustomer = Annotated[strawberry.ID | None, argument(description="Only this customer's.")]
_IN_STATE = argument(description="Only those in this state.")


@strawberry.type
class CorrespondenceQueries:
    @computed("Null if there is none, or it is another customer's.", READERS)
    def request(self, info: Info, id: Id, as_of: AsOf = None) -> Request | None:
        view = info.context.view(as_of)
        event = event_named(view.sees, RequestSubmitted, id)
        return request_of(view, event) if event else None

    @computed("The requests that the caller may see, oldest first.", READERS)
    def requests(
        self,
        info: Info,
        state: Annotated[RequestState | None, _IN_STATE] = None,
        network: OfNetwork = None,
        point: OfPoint = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
        newest_first: NewestFirst = False,
        customer: OfCustomer = None,
    ) -> RequestConnection:
        only = EventFilter(point, network, [RequestSubmitted.TOPIC], customer=customer)
        found = _finder(info.context.view(as_of), only, request_of, state, newest_first)
        return RequestConnection(**_page(found, RequestEdge, first, after))

    @computed("Null if there is none, or it is another customer's.", READERS)
    def dispute(self, info: Info, id: Id, as_of: AsOf = None) -> Dispute | None:
        view = info.context.view(as_of)
        event = event_named(view.sees, DisputeOpened, id)
        return dispute_of(view, event) if event else None

    @computed("The disputes that the caller may see, oldest first.", READERS)
    def disputes(
        self,
        info: Info,
        state: Annotated[DisputeState | None, _IN_STATE] = None,
        network: OfNetwork = None,
        point: OfPoint = None,
        as_of: AsOf = None,
        first: First = None,
        after: After = None,
        newest_first: NewestFirst = False,
        customer: OfCustomer = None,
    ) -> DisputeConnection:
        only = EventFilter(point, network, [DisputeOpened.TOPIC], customer=customer)
        found = _finder(info.context.view(as_of), only, dispute_of, state, newest_first)
        return DisputeConnection(**_page(found, DisputeEdge, first, after))


def _finder(
    view: View, only: EventFilter, make: Callable[[View, Any], T], state: object, newest_first: bool
) -> Callable[[str | None], Iterator[T]]:
    """Gives those after a cursor."""

    def found(after: str | None) -> Iterator[T]:
        events = visible_events(view, view.narrowed(only), after, newest_first=newest_first)
        events = (each for each in events if only.customer in (None, getattr(each.fact, "customer", None)))
        for batch in batches_of(events, READ_AHEAD):
            view.expect([point for event in batch if (point := point_of(event.originator_id))])
            yield from (each for each in (make(view, event) for event in batch) if state in (None, each.state))

    return found


def _page(
    found: Callable[[str | None], Iterator[T]], edge: type, first: int | None, after: str | None
) -> dict[str, Any]:
    edges, page_info = page(found(after), first, "event", lambda each: each.id)
    made = [edge(cursor=cursor, node=each) for cursor, each in edges]
    return {"edges": made, "page_info": page_info, "count": lambda: sum(1 for _ in found(None))}
