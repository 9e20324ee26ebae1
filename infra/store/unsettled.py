"""The points whose invoices may have become stale, found from the index alone. It may name too many, never too few."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import ColumnElement, Connection, Select, func, select, true

from domain.contracts.changes import CustomerChanged, PointDisconnected
from domain.invoicing.events import AdvanceRecorded
from domain.metering.events import MeterInstalled
from infra.store.search import equal
from infra.store.tables import event_index, events, invoice_numbers
from projections.billing import bill

_INDEX, _DOCUMENT = event_index.c, invoice_numbers.c
_INVOICED = select(_INDEX.point).join(invoice_numbers, _DOCUMENT.position == _INDEX.position)


def unsettled_points(connection: Connection, position: int, network: str | None) -> list[str]:
    """By id."""
    own = true() if network is None else equal(_DOCUMENT.network, network)
    invoiced = _INVOICED.where(own, _DOCUMENT.position <= position)
    unknown = _DOCUMENT.reach.is_(None) | (_DOCUMENT.calculation != bill.CALCULATION)
    found = set(connection.scalars(invoiced.where(unknown).distinct()))
    for query in _after_shared_events(connection, position, network, invoiced):
        found.update(connection.scalars(query.distinct()))
    found.update(connection.scalars(_with_late_events(position)), *_by_topic(connection, position))
    return sorted(found)


def _after_shared_events(
    connection: Connection, position: int, network: str | None, invoiced: Select[tuple[str]]
) -> Iterator[Select[tuple[str]]]:
    """Decisions, prices and VAT rates. Each document is held against the earliest day of all that came after it."""
    shared = select(_INDEX.position, _INDEX.first_day).where(
        _INDEX.point.is_(None), _INDEX.first_day.is_not(None), _INDEX.position <= position
    )
    if network is not None:
        shared = shared.where(equal(_INDEX.network, network) | _INDEX.network.is_(None))
    earliest: list[tuple[int, date]] = []
    for at, first_day in connection.execute(shared.order_by(_INDEX.position.desc())):
        if not earliest or first_day < earliest[-1][1]:
            earliest.append((at, first_day))
    for (at, first_day), after in zip(earliest, [*(at for at, _ in earliest[1:]), 0], strict=False):
        yield invoiced.where(_DOCUMENT.position > after, _DOCUMENT.position < at, _DOCUMENT.reach >= first_day)


def _with_late_events(position: int) -> Select[tuple[str]]:
    """Those with an event about a day that one of their earlier documents reaches."""
    reached = func.max(_DOCUMENT.reach).over(partition_by=_INDEX.point, order_by=_INDEX.position, rows=(None, 0))
    rows = (
        select(_INDEX.point, _INDEX.first_day, _DOCUMENT.position.label("document"), reached.label("reached"))
        .outerjoin(invoice_numbers, _DOCUMENT.position == _INDEX.position)
        .where(_INDEX.point.is_not(None), _INDEX.position <= position)
        .subquery()
    )
    return select(rows.c.point).where(rows.c.document.is_(None), rows.c.first_day <= rows.c.reached).distinct()


def _by_topic(connection: Connection, position: int) -> Iterator[set[str]]:
    """Two kinds of fact reach back from any day."""

    def points(stream: str, kind: ColumnElement[bool]) -> set[str]:
        # "0" follows "/", so this is a range of the index by stream.
        of_stream = events.c.stream > f"{stream}/", events.c.stream < f"{stream}0"
        query = select(events.c.stream).where(*of_stream, kind, events.c.position <= position).distinct()
        return {name.partition("/")[2] for name in connection.scalars(query)}

    topic = events.c.topic
    # An exchange gives the old meter's dials for the day before.
    yield points("meter", (topic == MeterInstalled.TOPIC) & (events.c.version > 1))
    # After a customer's last invoice, a note sets off their advances.
    if ended := points("contract", topic.in_([CustomerChanged.TOPIC, PointDisconnected.TOPIC])):
        yield ended & points("invoices", topic == AdvanceRecorded.TOPIC)
