"""The points whose invoices may have become stale, found from the index alone. It may name too many, never too few.

A point's invoices were last known to be right when each was issued, or when `rebill` last found them all settled.
Each such mark has a reach. The point is unsettled once a later event moves a day within that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date

from sqlalchemy import Connection, Date, Select, Subquery, cast, delete, func, insert, literal, null, select, union_all

from infra.store.search import equal
from infra.store.tables import event_index, invoice_numbers, settled_points
from projections.billing import bill

_INDEX, _DOCUMENT, _SETTLED = event_index.c, invoice_numbers.c, settled_points.c


@dataclass(frozen=True)
class Settled:
    """A point none of whose invoices is stale."""

    point: str
    network: str
    reach: date | None


def unsettled_points(connection: Connection, position: int, network: str | None) -> list[str]:
    """The points with invoices in the network, or in any, that must be billed again. In the order of their ids."""
    marks = _marks(position, network)
    unknown = select(marks.c.point).where(marks.c.reach.is_(None) | (marks.c.calculation != bill.CALCULATION))
    queries = [unknown, _after_own_events(position, marks)]
    for each in connection.scalars(select(_DOCUMENT.network).distinct()).all() if network is None else [network]:
        queries += _after_shared_events(connection, position, each)
    found = {point for query in queries for point in connection.scalars(query.distinct())}
    return sorted(found)


def remember_settled(connection: Connection, position: int, points: Sequence[Settled]) -> None:
    """Store what was found at a position, unless a later finding is there. Call it under the write lock."""
    own = _SETTLED.point.in_([each.point for each in points])
    outdated = (_SETTLED.position <= position) | (_SETTLED.calculation != bill.CALCULATION)
    connection.execute(delete(settled_points).where(own, outdated))
    later = set(connection.scalars(select(_SETTLED.point).where(own)))
    found = {"position": position, "calculation": bill.CALCULATION}
    if rows := [asdict(each) | found for each in points if each.point not in later]:
        connection.execute(insert(settled_points), rows)


def _marks(position: int, network: str | None) -> Subquery:
    """Each point's last finding, and its documents since. With no network, those of all."""
    findings = select(_SETTLED.point, _SETTLED.position, _SETTLED.calculation, _SETTLED.reach)
    findings = findings.where(_SETTLED.position <= position)
    documents = (
        select(_INDEX.point, _DOCUMENT.position, _DOCUMENT.calculation, _DOCUMENT.reach)
        .join_from(invoice_numbers, event_index, _DOCUMENT.position == _INDEX.position)
        .outerjoin(settled_points, (_SETTLED.point == _INDEX.point) & (_SETTLED.position <= position))
        .where(_DOCUMENT.position <= position, _DOCUMENT.position > func.coalesce(_SETTLED.position, 0))
    )
    if network is not None:
        findings = findings.where(equal(_SETTLED.network, network))
        documents = documents.where(equal(_DOCUMENT.network, network))
    return union_all(findings, documents).subquery()


def _after_shared_events(connection: Connection, position: int, network: str) -> Iterator[Select[tuple[str]]]:
    """Decisions, prices and VAT rates. Each mark is held against the earliest day of all that came after it."""
    shared = select(_INDEX.position, _INDEX.moves_from).where(
        _INDEX.point.is_(None),
        equal(_INDEX.network, network) | _INDEX.network.is_(None),
        _INDEX.moves_from.is_not(None),
        _INDEX.position <= position,
    )
    earliest: list[tuple[int, date]] = []
    for at, first_day in connection.execute(shared.order_by(_INDEX.position.desc())):
        if not earliest or first_day < earliest[-1][1]:
            earliest.append((at, first_day))
    marks = _marks(position, network)
    for (at, first_day), before in zip(earliest, [*(at for at, _ in earliest[1:]), 0], strict=False):
        yield select(marks.c.point).where(marks.c.position.between(before, at - 1), marks.c.reach >= first_day)


def _after_own_events(position: int, marks: Subquery) -> Select[tuple[str]]:
    """The points with an event that moves a day which one of their earlier marks reaches."""
    no_day = cast(null(), Date)
    rows = union_all(
        select(marks.c.point, marks.c.position, literal(1).label("turn"), marks.c.reach, no_day.label("moves_from")),
        # An event comes before a mark at its own position, which has seen it.
        select(_INDEX.point, _INDEX.position, literal(0), no_day, _INDEX.moves_from).where(
            _INDEX.point.is_not(None), _INDEX.moves_from.is_not(None), _INDEX.position <= position
        ),
    ).subquery()
    reached = func.max(rows.c.reach).over(
        partition_by=rows.c.point, order_by=(rows.c.position, rows.c.turn), rows=(None, 0)
    )
    compared = select(rows.c.point, rows.c.moves_from, reached.label("reached")).subquery().c
    return select(compared.point).where(compared.moves_from <= compared.reached)
