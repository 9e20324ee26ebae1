"""Choosing events from the log."""

from datetime import date, datetime

import strawberry

from api.graphql.described import optional
from domain.kernel.errors import InvalidInput, did_you_mean
from domain.ledger.facts import FACTS
from infra.store.search import EventFilter


@strawberry.input(name="EventFilter", description="An event must meet all that is given. Both ends are included.")
class EventFilterInput:
    point: strawberry.ID | None = optional("About this supply point.")
    network: strawberry.ID | None = optional("About this network or one of its points.")
    types: list[str] | None = optional("Of one of these types, such as RkChanged.")
    actor: str | None = optional("Recorded by them.")
    recorded_from: datetime | None = optional("Known from this moment or a later one.")
    recorded_to: datetime | None = optional("Known by this moment.")
    about_from: date | None = optional("Naming this day or a later one. A retraction counts with its target's days.")
    about_to: date | None = optional("Naming this day or an earlier one.")

    def checked(self) -> EventFilter:
        for name in set(self.types or ()) - FACTS.keys():
            raise InvalidInput("There is no type of event {name!r}.{hint}", name[:64], did_you_mean(name[:64], FACTS))
        return EventFilter(**vars(self))
