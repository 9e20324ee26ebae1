"""The rows of a sheet of readings."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import STAFF, open_to
from api.graphql.described import about, first_day
from infra.documents.reading_sheet import Row


@open_to(STAFF, "`total`, or both `vt` and `nt`.")
class Bands:
    total: Decimal | None = about("Of a meter with one band.")
    vt: Decimal | None = about("In the high band.")
    nt: Decimal | None = about("In the low band.")


@open_to(STAFF, "A point to read.")
class ReadingRow:
    point: strawberry.ID = about("The supply point.")
    customer: str = about("Their name, or else their id.")
    from_: date = first_day("The customer's first day in that month.")
    serial: str | None = about("Null if no register meter is on record. Then record the kWh used.")
    multiplier: int | None = about("kWh for each unit on a dial.")
    last_on: date | None = about("The day of the reading before.")
    last: Bands | None = about("Its dials.")
    current: Bands | None = about("What is on record for the day: its dials, or without a meter the kWh since `from`.")


def reading_row(row: Row) -> ReadingRow:
    return ReadingRow(
        point=strawberry.ID(row.point),
        customer=row.customer,
        from_=row.month.first,
        serial=row.meter.serial if row.meter else None,
        multiplier=row.meter.multiplier if row.meter else None,
        last_on=row.last.day if row.last else None,
        last=Bands(**asdict(row.last.dials)) if row.last else None,
        current=Bands(**asdict(row.current)) if row.current else None,
    )
