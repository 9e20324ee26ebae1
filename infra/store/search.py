"""Finding events in the log."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import ColumnElement, select

from domain.invoicing.events import DOCUMENT_TYPES
from domain.kernel.local_time import start_of
from domain.kernel.period import DAY, Period
from domain.kernel.values import is_storable
from infra.clock import TICK, to_ticks
from infra.store.tables import event_index, events, invoice_numbers


@dataclass(frozen=True)
class EventFilter:
    """An event must meet all that is given."""

    point: str | None = None
    network: str | None = None
    types: Sequence[str] | None = None
    actor: str | None = None
    recorded_from: datetime | None = None
    recorded_to: datetime | None = None
    about_from: date | None = None
    about_to: date | None = None
    customer: str | None = None
    """Not at a point that never named them. It narrows the search, and grants nothing."""
    number: str | None = None
    """A part of a document's number."""

    def conditions(self) -> list[ColumnElement[bool]]:
        index, log, found = event_index.c, events.c, []
        if self.point is not None:
            found.append(equal(index.point, self.point))
        if self.network is not None:
            found.append(equal(index.network, self.network) | _at_points_with("network", self.network))
        if self.customer is not None:
            found.append(_at_points_with("customer", self.customer) | index.point.is_(None))
        if self.types is not None:
            found.append(log.topic.in_(list(filter(is_storable, self.types))))
        if self.number is not None:
            named = invoice_numbers.c.number.icontains(
                self.number if is_storable(self.number) else "\n", autoescape=True
            )
            found.append(log.position.in_(select(invoice_numbers.c.position).where(named)))
        if self.actor is not None:
            found.append(equal(log.actor, self.actor))
        if self.recorded_from:
            found.append(log.recorded_at >= to_ticks(self.recorded_from))
        if self.recorded_to:
            found.append(log.recorded_at <= to_ticks(self.recorded_to))
        if self.about_from:
            found.append(index.last_day >= self.about_from)
        if self.about_to:
            found.append(index.first_day <= self.about_to)
        return found


def issued_within(days: Period, network: str | None = None) -> EventFilter:
    """The documents of these days of issue."""
    until = start_of(days.last + DAY) - TICK
    return EventFilter(network=network, types=DOCUMENT_TYPES, recorded_from=start_of(days.first), recorded_to=until)


def points_matching(text: str, named_customers: Sequence[str] | None) -> ColumnElement[bool]:
    found = event_index.c.point.icontains(text, autoescape=True)
    if named_customers is None:
        return found
    other = event_index.alias().c
    theirs = other.customer.icontains(text, autoescape=True) | other.customer.in_(named_customers)
    return found | event_index.c.point.in_(select(other.point).where(theirs))


def _at_points_with(name: str, value: str) -> ColumnElement[bool]:
    other = event_index.alias().c
    return event_index.c.point.in_(select(other.point).where(equal(other[name], value)))


def equal(column: ColumnElement[str], value: str) -> ColumnElement[bool]:
    # No id is empty, and text that a database cannot hold is no id either.
    return column == (value if is_storable(value) else "")
