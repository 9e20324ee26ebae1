"""The month summaries of profiles: a row for each event that changes a month."""

import struct
import zlib
from collections.abc import Sequence
from datetime import date
from functools import partial
from itertools import starmap
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from domain.kernel.events import Event, Fact
from domain.kernel.period import month_of
from domain.kernel.streams import month_in, point_of
from domain.metering.month import DaySummary, MonthSummary, fold_month
from infra.store.application import LedgerApplication
from infra.store.lookup import Lookup
from infra.store.tables import profile_months

_DAY = struct.Struct(f"<{len(DaySummary._fields)}q")
_HEAD = struct.Struct(f"<?H{len(DaySummary._fields)}q")
_SOURCE = struct.Struct("<2q")

_row, _other = profile_months.c, profile_months.alias().c
_LATEST = select(_row.point, _row.month, _row.summary).where(
    _row.month.between(bindparam("first"), bindparam("last")),
    _row.position
    == select(func.max(_other.position))
    .where(_other.point == _row.point, _other.month == _row.month, _other.position <= bindparam("position"))
    .scalar_subquery(),
)
_OF_POINTS = Lookup(_LATEST, _row.point)


def summary_rows(app: LedgerApplication, batch: Sequence[Event[Fact]]) -> list[dict[str, Any]]:
    rows = []
    for event in batch:
        if month := month_in(event.originator_id):
            fold, version = partial(fold_month, month_of(month)), event.originator_version
            summary = _packed(
                (app.load(event.originator_id, fold, version) if version > 1 else fold([event])).summary()
            )
            row = {"point": point_of(event.originator_id), "month": month, "position": event.position}
            rows.append(row | {"summary": summary})
    return rows


def summaries_at(
    connection: Connection, position: int, points: Sequence[str], year: int | None
) -> dict[str, dict[date, MonthSummary]]:
    days = {"first": date(year, 1, 1) if year else date.min, "last": date(year, 12, 1) if year else date.max}
    found: dict[str, dict[date, MonthSummary]] = {point: {} for point in points}
    rows = connection.execute(_OF_POINTS.on(connection), {"ids": list(points), "position": position, **days})
    for point, month, packed in rows.all():
        found[point][month] = _unpacked(packed)
    return found


def _packed(summary: MonthSummary) -> bytes:
    """The whole month and its sources as they are, then its days compressed."""
    head = _HEAD.pack(summary.whole is not None, len(summary.sources), *summary.whole or [0] * len(DaySummary._fields))
    days = zlib.compress(b"".join(starmap(_DAY.pack, summary.days())), 1)
    return b"".join([head, *(_SOURCE.pack(*source) for source in summary.sources), days])


def _unpacked(packed: bytes) -> MonthSummary:
    head = _HEAD.unpack_from(packed)
    split = _HEAD.size + head[1] * _SOURCE.size
    whole = DaySummary._make(head[2:]) if head[0] else None
    return MonthSummary(whole, partial(_days, packed, split), [*_SOURCE.iter_unpack(packed[_HEAD.size : split])])


def _days(packed: bytes, start: int) -> list[DaySummary]:
    return list(map(DaySummary._make, _DAY.iter_unpack(zlib.decompress(packed[start:]))))


def content_of(packed: bytes) -> object:
    """A summary unpacked, to compare it with one that another zlib may have packed differently."""
    try:
        summary = _unpacked(packed)
        return summary.whole, tuple(summary.days()), tuple(summary.sources)
    except (struct.error, zlib.error):
        return packed
