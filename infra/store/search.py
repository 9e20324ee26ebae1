"""Finding events in the log."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache

from sqlalchemy import ColumnElement, false, select

from domain.invoicing.events import DOCUMENT_TYPES
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import either
from domain.kernel.period import Period
from domain.kernel.values import LONGEST_ID, is_storable
from infra.clock import to_ticks
from infra.store.tables import event_index, events, invoice_numbers

DOCUMENT_DAYS = "issue", "supply"
_LATIN = [chr(code) for code in range(0x250) if chr(code).isalpha()]
# No id and no document's number is longer.
_LONGEST_SOUGHT = 2 * LONGEST_ID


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
    issued: Period | None = None
    """A document's day of issue."""
    ended: Period | None = None
    """The last day that it is about."""

    def conditions(self) -> list[ColumnElement[bool]]:
        index, log, documents, found = event_index.c, events.c, invoice_numbers.c, []
        if self.point is not None:
            found.append(equal(index.point, self.point))
        if self.network is not None:
            found.append(equal(index.network, self.network) | _at_points_with("network", self.network))
        if self.customer is not None:
            found.append(_at_points_with("customer", self.customer) | index.point.is_(None))
        if self.types is not None:
            found.append(log.topic.in_(list(filter(is_storable, self.types))))
        if self.number is not None:
            found.append(log.position.in_(select(documents.position).where(_holds(documents.number, self.number))))
        if self.issued:
            on_those_days = documents.issued_on.between(self.issued.first, self.issued.last)
            found.append(log.position.in_(select(documents.position).where(on_those_days)))
        if self.ended:
            found.append(index.last_day.between(self.ended.first, self.ended.last))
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
    """The filter for the documents whose day of issue is one of these."""
    return EventFilter(network=network, types=DOCUMENT_TYPES, issued=days)


def documents_of(days: Period, network: str | None, by: str) -> EventFilter:
    """The filter for the documents of some days: `by` their day of issue, or by the last day of supply they cover."""
    if by not in DOCUMENT_DAYS:
        raise InvalidInput("by must be {days}.", either(DOCUMENT_DAYS), field="by")
    return issued_within(days, network) if by == "issue" else EventFilter(None, network, DOCUMENT_TYPES, ended=days)


def points_matching(text: str, named_customers: Sequence[str] | None) -> ColumnElement[bool]:
    """Points whose id holds the text. With `named_customers`, also those of such a customer, or whose id holds it."""
    found = _holds(event_index.c.point, text)
    if named_customers is None:
        return found
    other = event_index.alias().c
    theirs = _holds(other.customer, text) | other.customer.in_(named_customers)
    return found | event_index.c.point.in_(select(other.point).where(theirs))


def folded(text: str) -> str:
    """The text as a search compares it: in lower case, and without accents."""
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


def _holds(column: ColumnElement[str], text: str) -> ColumnElement[bool]:
    """Whatever the case and the accents. Both databases would fold only ASCII here, so the letters are spelt out."""
    if not is_storable(text) or len(text) > _LONGEST_SOUGHT:
        return false()
    return column.regexp_match("".join(map(_any_form_of, unicodedata.normalize("NFC", text))))


@lru_cache(maxsize=1024)
def _any_form_of(letter: str) -> str:
    if not letter.isalpha():
        return re.escape(letter)
    forms = {letter, letter.lower(), letter.upper(), *(each for each in _LATIN if folded(each) == folded(letter))}
    return f"[{''.join(sorted(each for each in forms if len(each) == 1))}]"


def _at_points_with(name: str, value: str) -> ColumnElement[bool]:
    other = event_index.alias().c
    return event_index.c.point.in_(select(other.point).where(equal(other[name], value)))


def equal(column: ColumnElement[str], value: str) -> ColumnElement[bool]:
    # No id is empty, and text that a database cannot hold is no id either.
    return column == (value if is_storable(value) else "")
