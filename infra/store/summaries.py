"""The month summaries of profiles: a row for each event that changes a month."""

import struct
import zlib
from collections.abc import Sequence
from datetime import date
from itertools import chain
from typing import Any

from sqlalchemy import Connection, func, select

from domain.events import Event, Fact
from domain.metering.month import DaySummary, MonthSummary, fold_month
from domain.period import month_of
from domain.streams import month_in, point_of
from infra.store.application import Log
from infra.store.tables import profile_months

_DAY = struct.Struct(f"<{len(DaySummary._fields)}q")
_SOURCE = struct.Struct("<2q")


def summary_rows(log: Log, batch: Sequence[Event[Fact]]) -> list[dict[str, Any]]:
    rows = []
    for event in batch:
        if month := month_in(event.originator_id):
            version = event.originator_version
            earlier = log.stream(event.originator_id, version - 1) if version > 1 else []
            summary = _packed(fold_month(month_of(month), [*earlier, event]).summary())
            row = {"point": point_of(event.originator_id), "month": month, "position": event.position}
            rows.append(row | {"summary": summary})
    return rows


def summaries_at(
    connection: Connection, position: int, points: Sequence[str], year: int | None
) -> dict[str, dict[date, MonthSummary]]:
    row, other = profile_months.c, profile_months.alias().c
    latest = select(func.max(other.position)).where(
        other.point == row.point, other.month == row.month, other.position <= position
    )
    query = select(row.point, row.month, row.summary).where(
        row.point.in_(points), row.position == latest.scalar_subquery()
    )
    query = query if year is None else query.where(row.month.between(date(year, 1, 1), date(year, 12, 1)))
    found: dict[str, dict[date, MonthSummary]] = {point: {} for point in points}
    for point, month, packed in connection.execute(query):
        found[point][month] = _unpacked(packed, month_of(month).days)
    return found


def _packed(summary: MonthSummary) -> bytes:
    days, sources = (_DAY.pack(*day) for day in summary.days), (_SOURCE.pack(*source) for source in summary.sources)
    return zlib.compress(b"".join(chain(days, sources)))


def _unpacked(packed: bytes, days: int) -> MonthSummary:
    data, split = zlib.decompress(packed), days * _DAY.size
    return MonthSummary(
        list(map(DaySummary._make, _DAY.iter_unpack(data[:split]))), list(_SOURCE.iter_unpack(data[split:]))
    )
