"""The tables that follow from the log. Rows are only ever added, each under its event's position."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Table, delete, func, insert, inspect, select

from domain.invoicing.events import Document
from domain.kernel.events import Event, Fact, Retracted
from domain.kernel.period import Period
from domain.kernel.streams import network_of, point_of
from infra.store import merkle
from infra.store.application import LedgerApplication
from infra.store.database import Unavailable
from infra.store.summaries import summary_rows
from infra.store.tables import (
    event_index,
    events,
    invoice_numbers,
    merkle_peaks,
    metadata,
    profile_months,
    request_keys,
    settled_points,
)
from projections.reach.rule import days_moved

Row = dict[str, Any]

_BY_POSITION = (event_index, merkle_peaks)
FOLLOWING = (*_BY_POSITION, profile_months, invoice_numbers)


def follow(
    app: LedgerApplication, batch: Sequence[Event[Fact]], before: dict[int, bytes] | None = None
) -> dict[int, bytes]:
    """Take in the next events, in the transaction that records them. Gives the tree's peaks, for the next call."""
    nodes = peaks(app.connection, batch[0].position - 1) if before is None else dict(before)
    for table, rows in rows_of(app, batch, nodes).items():
        if rows:
            app.connection.execute(_insert_into(table), rows)
    return {peak: nodes[peak] for peak in merkle.peak_positions(batch[-1].position)}


_insert_into = cache(insert)


def rows_of(app: LedgerApplication, batch: Sequence[Event[Fact]], nodes: dict[int, bytes]) -> dict[Table, list[Row]]:
    """The read tables' rows for some events.

    `nodes` holds the tree's peaks before the batch, and gains the batch's nodes.
    """
    for event in batch:
        nodes[event.position] = merkle.node_at(event.position, event.hash, nodes)
    return {
        event_index: [_index_row(app, event) for event in batch],
        merkle_peaks: [{"position": event.position, "hash": nodes[event.position]} for event in batch],
        profile_months: summary_rows(app, batch),
        invoice_numbers: [_number_row(e.position, e.fact) for e in batch if isinstance(e.fact, Document)],
        request_keys: [
            {"key": event.key.text, "digest": event.key.digest, "position": event.position, "recorded": True}
            for event in batch
            if event.key
        ],
    }


def rebuild(app: LedgerApplication) -> int:
    """Call it under the write lock. Readers see the old rows until it commits."""
    require_log(app.connection)
    metadata.create_all(app.connection)
    for table in (*FOLLOWING, settled_points):
        if {column["name"] for column in inspect(app.connection).get_columns(table.name)} != set(table.c.keys()):
            table.drop(app.connection)
            table.create(app.connection)
        app.connection.execute(delete(table))
    # A key whose request recorded nothing is not in the log, so it is kept.
    app.connection.execute(delete(request_keys).where(request_keys.c.recorded))
    for batch in app.replay():
        follow(app, batch)
    return app.head


def require_log(connection: Connection) -> None:
    if events.name in missing(connection):
        raise Unavailable("The table `events`, which is the log itself, is missing. Restore it from a backup.")


def missing(connection: Connection) -> list[str]:
    """The names of the tables that the database lacks."""
    return sorted(metadata.tables.keys() - set(inspect(connection).get_table_names()))


def are_whole(app: LedgerApplication) -> bool:
    """Whether every read table is there and has kept up with the log."""
    if missing(app.connection):
        return False
    head = app.head
    return all((app.connection.scalar(select(func.max(table.c.position))) or 0) >= head for table in _BY_POSITION)


def peaks(connection: Connection, position: int) -> dict[int, bytes]:
    """The Merkle nodes from which the digest at a position follows."""
    wanted = merkle.peak_positions(position)
    found = {
        row.position: row.hash
        for row in connection.execute(select(merkle_peaks).where(merkle_peaks.c.position.in_(wanted)))
    }
    if len(found) < len(wanted):
        raise Unavailable("The read tables do not match the log. Run `tariff-ledger rebuild`.")
    return found


def _index_row(app: LedgerApplication, event: Event[Fact]) -> Row:
    links, days, moved = event.fact.links, _days(app, event), days_moved(event, app.stream)
    return {
        "position": event.position,
        "point": point_of(event.originator_id),
        "network": links.network or network_of(event.originator_id),
        "customer": links.customer,
        "decision": links.decision,
        "first_day": days.first if days else None,
        "last_day": days.last if days else None,
        "moves_from": moved.first if moved else None,
        "linked_point": links.point,
    }


def _days(app: LedgerApplication, event: Event[Fact]) -> Period | None:
    """A retraction is found by its target's days."""
    while isinstance(fact := event.fact, Retracted) and 0 < fact.target < event.position:
        [event] = map(app.mapper.to_domain_event, app.entries(fact.target, fact.target))
    return event.fact.about


def _number_row(position: int, document: Document) -> Row:
    series = {"network": document.network, "year": document.issued_on.year, "sequence": document.sequence}
    shortcut = {"calculation": document.calculation, "reach": document.reach}
    return {"position": position, "number": document.number, "issued_on": document.issued_on, **series, **shortcut}
