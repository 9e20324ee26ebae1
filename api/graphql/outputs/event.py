"""Events, and checkpoints of the log."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

import strawberry
from pydantic.alias_generators import to_camel

from api.graphql.access import READERS, STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.paging import PageInfo, key_in, page
from api.graphql.scalars import JSON, Position
from domain.kernel import events
from domain.kernel.streams import point_of
from domain.networks.events import DecisionRecorded
from infra.commands.warnings import corrected_documents
from infra.store.mapper import as_data
from infra.store.search import EventFilter

READ_AHEAD = 128


@open_to(READERS, "A position in the log, with a digest of all that came before.")
class Checkpoint:
    view: strawberry.Private[View]
    frozen_digest: strawberry.Private[str | None] = None
    position: Position = about("The last event's position; 0 in an empty ledger.")

    @computed("When the last event was recorded. Null in an empty ledger.")
    def recorded_at(self) -> datetime | None:
        event = self.view.context.session.app.event_at(self.position)
        return event.timestamp if event else None

    @computed("Commits to every event up to the position: a Merkle root as in RFC 9162, in hex.")
    def digest(self) -> str:
        return self.frozen_digest or self.view.repo.digest


@open_to(READERS, "A recorded fact. It is never changed or deleted.")
class Event:
    view: strawberry.Private[View]
    event: strawberry.Private[events.Event[events.Fact]]

    @computed("Its place in the ledger. Positions have no gaps.")
    def position(self) -> Position:
        return Position(self.event.position)

    @computed("The kind of fact, such as RkChanged.")
    def type(self) -> str:
        return self.event.fact.TOPIC

    @computed("When it became known.")
    def recorded_at(self) -> datetime:
        return self.event.timestamp

    @computed("Whether a history file stated `recordedAt`. If not, the clock stamped it.")
    def time_stated(self) -> bool:
        return self.event.time_stated

    @computed("Who recorded it.")
    def actor(self) -> str:
        return self.event.actor

    @computed("Why, if a reason or an override was given.")
    def reason(self) -> str | None:
        return self.event.reason

    @computed("What happened, in one sentence.")
    def summary(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self.event.fact.summary)

    @computed("The fact's fields. A decision has the keys of its file.")
    def data(self) -> JSON:
        data = as_data(self.event.fact)
        return JSON(data if isinstance(self.event.fact, DecisionRecorded) else _in_camel_case(data))

    @computed("The supply point that it is about. Null for a fact about a network.")
    def point(self) -> strawberry.ID | None:
        point = point_of(self.event.originator_id)
        return strawberry.ID(point) if point else None

    @computed("The first day that it is about. Null for a retraction.")
    def about_from(self) -> date | None:
        return days.first if (days := self.event.fact.about) else None

    @computed("The last day that it names. A change names only the day on which it begins.")
    def about_to(self) -> date | None:
        return days.last if (days := self.event.fact.about) else None

    @computed("The position of the retraction that cancels it, as known at the position read.")
    def retracted_by(self) -> Position | None:
        by = self.view.repo.fates(self.event).retracted_by.get(self.event.position)
        return Position(by) if by else None

    @computed("The position of the event that took its place; for a profile, in at least one quarter-hour.")
    def superseded_by(self) -> Position | None:
        by = self.view.repo.fates(self.event).superseded_by(self.event)
        return Position(by) if by else None

    @computed("For a party's `correction`: the issued documents whose details it changed. Not for customers.", STAFF)
    def corrected_documents(self) -> list[strawberry.ID] | None:
        before, after = (self.view.repo.at(self.event.position - back) for back in (1, 0))
        return list(map(strawberry.ID, corrected_documents(self.event, before, after)))

    @computed("The position of the first event that its mutation or its file recorded. Not for customers.", STAFF)
    def together_from(self) -> Position | None:
        return Position(self.view.repo.recorded_together(self.event)[0])

    @computed("The position of the last such event. Not for customers.", STAFF)
    def together_to(self) -> Position | None:
        return Position(self.view.repo.recorded_together(self.event)[-1])

    @computed("SHA-256 of its stored bytes, its position, its metadata and a salt, in hex.")
    def hash(self) -> str:
        return self.event.hash.hex()


@open_to(READERS, "An event with its cursor.")
class EventEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: Event = about("The event.")


@open_to(READERS, "A page of events, oldest first.")
class EventConnection:
    edges: list[EventEdge] = about("The page's events.")
    page_info: PageInfo = about("Where the page ends.")


def events_at(view: View, positions: Iterable[int]) -> list[Event]:
    found = filter(None, map(view.repo.event, sorted(positions)))
    return [Event(view=view, event=event) for event in found if view.sees.event(event)]


def visible_events(
    view: View, only: EventFilter, after: str | None, *, newest_first: bool = False
) -> Iterator[events.Event[events.Fact]]:
    if newest_first:
        before = key_in(after, "event", int)
        found = view.repo.events_before(view.repo.position + 1 if before is None else before, READ_AHEAD, only)
        return filter(view.sees.event, found)
    position = min(max(key_in(after, "event", int) or 0, 0), view.repo.position)
    return filter(view.sees.event, view.repo.events_after(position, READ_AHEAD, only))


def event_page(
    view: View, only: EventFilter, first: int | None, after: str | None, newest_first: bool = False
) -> EventConnection:
    found = visible_events(view, only, after, newest_first=newest_first)
    edges, page_info = page(found, first, "event", lambda event: event.position)
    return EventConnection(
        edges=[EventEdge(cursor=cursor, node=Event(view=view, event=event)) for cursor, event in edges],
        page_info=page_info,
    )


def _in_camel_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {to_camel(key): _in_camel_case(item) for key, item in value.items()}
    return list(map(_in_camel_case, value)) if isinstance(value, list) else value
