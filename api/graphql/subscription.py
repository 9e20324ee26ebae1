"""Following the log. The operation is run once for each event, so it is an ordinary field that knows its place."""

from typing import Annotated

import strawberry
from strawberry import argument

from api.graphql.access import READERS
from api.graphql.context import Info
from api.graphql.described import computed
from api.graphql.event_filter import EventFilterInput
from api.graphql.outputs.event import READ_AHEAD, Event
from api.graphql.scalars import Position
from domain.kernel.errors import LedgerError
from domain.kernel.messages import Formula
from infra.store.search import EventFilter


class CaughtUp(LedgerError):
    """Ends a run of the operation that found no event. It is never sent."""

    code = "CAUGHT_UP"


@strawberry.type(description="Over a WebSocket at /graphql, with the protocol graphql-transport-ws.")
class Subscription:
    @computed("Each event that the caller may see, once and in order. To resume, pass the last position.", READERS)
    def events(
        self,
        info: Info,
        after: Annotated[Position | None, argument(description="0 for the whole log. Left out: the head.")] = None,
        filter: Annotated[EventFilterInput | None, argument(description="Left out: every event.")] = None,
    ) -> Event:
        feed, view = info.context.feed, info.context.view()
        assert feed is not None
        if feed.position is None:
            feed.position = info.context.session.at(after).position
        if feed.waiting is None:
            only = view.narrowed(filter.checked() if filter else EventFilter())
            feed.waiting = (e for e in view.repo.events_after(feed.position, READ_AHEAD, only) if view.sees.event(e))
        if (event := next(feed.waiting, None)) is None:
            feed.position = view.repo.position
            raise CaughtUp(Formula(""))
        feed.position = event.position
        return Event(view=view, event=event)
