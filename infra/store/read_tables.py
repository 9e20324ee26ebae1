"""The tables that follow from the log. Rows are only ever added, each under its event's position."""

from collections.abc import Sequence

from sqlalchemy import Connection, delete, func, insert, inspect, select

from domain.events import Event, Fact
from domain.facts.contract import CustomerChanged, PointConnected
from domain.facts.network import DecisionRecorded
from domain.streams import network_of, point_of
from infra.store import merkle
from infra.store.application import Log
from infra.store.database import Unavailable
from infra.store.summaries import add_summaries
from infra.store.tables import event_index, merkle_peaks, metadata, profile_months, request_keys

_BY_POSITION = (event_index, merkle_peaks)


def follow(log: Log, batch: Sequence[Event[Fact]]) -> None:
    """Take in the next events, in the transaction that records them."""
    connection = log.connection
    connection.execute(insert(event_index), [_index_row(event) for event in batch])
    nodes = peaks(connection, batch[0].position - 1)
    for event in batch:
        nodes[event.position] = merkle.node_at(event.position, event.hash, nodes)
    connection.execute(insert(merkle_peaks), [{"position": e.position, "hash": nodes[e.position]} for e in batch])
    add_summaries(log, batch)
    keys = [
        {"key": event.request.key, "digest": event.request.digest, "position": event.position, "recorded": True}
        for event in batch
        if event.request
    ]
    if keys:
        connection.execute(insert(request_keys), keys)


def rebuild(log: Log) -> int:
    """Call it under the write lock. Readers see the old rows until it commits."""
    metadata.create_all(log.connection)
    for table in (*_BY_POSITION, profile_months):
        log.connection.execute(delete(table))
    # A key whose request recorded nothing is not in the log, so it is kept.
    log.connection.execute(delete(request_keys).where(request_keys.c.recorded))
    for batch in log.replay():
        follow(log, batch)
    return log.head


def are_whole(log: Log) -> bool:
    present = set(inspect(log.connection).get_table_names())
    if not present >= metadata.tables.keys():
        return False
    head = log.head
    return all((log.connection.scalar(select(func.max(table.c.position))) or 0) >= head for table in _BY_POSITION)


def peaks(connection: Connection, position: int) -> dict[int, bytes]:
    wanted = merkle.peak_positions(position)
    found = {
        row.position: row.hash
        for row in connection.execute(select(merkle_peaks).where(merkle_peaks.c.position.in_(wanted)))
    }
    if len(found) < len(wanted):
        raise Unavailable("The read tables do not match the log. Run `tariff-ledger rebuild`.")
    return found


def _index_row(event: Event[Fact]) -> dict[str, object]:
    fact = event.fact
    return {
        "position": event.position,
        "point": point_of(event.originator_id),
        "network": fact.network if isinstance(fact, PointConnected) else network_of(event.originator_id),
        "customer": fact.customer if isinstance(fact, PointConnected | CustomerChanged) else None,
        "decision": fact.decision.number if isinstance(fact, DecisionRecorded) else None,
    }
