"""Which columns of a profile's table hold its times, its values and its points."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

from infra.files.cells.stamps import split_stamp
from infra.files.profiles.value_columns import Values, value_columns
from infra.files.tables.columns import direction_column, point_column
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.table import cell_at
from infra.files.tables.vocabulary import is_utc


@dataclass(frozen=True)
class Times:
    """Where a row's stamp stands: in one column, or a date with a clock or with a quarter-hour's number."""

    date: int
    clock: int | None = None
    number: int | None = None
    side: str | None = None

    @property
    def columns(self) -> list[int]:
        return [index for index in (self.date, self.clock, self.number) if index is not None]


@dataclass(frozen=True)
class Layout:
    """Which columns of a profile's table hold what."""

    times: Times
    ends: Times | None
    """A second stamp, which must lie a quarter-hour after the first."""
    values: list[Values]
    point: int | None
    unit: int | None
    is_utc: bool
    direction: int | None = None
    """With it, the one column of values holds the channel that each row names."""

    @property
    def columns(self) -> set[int | None]:
        stamps = (*self.times.columns, *(self.ends.columns if self.ends else ()))
        values = (index for column in self.values for index in (column.index, column.status))
        return {*stamps, *values, self.point, self.unit, self.direction}


def times_in(header: Header, options: Options) -> list[Times]:
    """Starts first, then ends, then stamps that do not say."""
    dates, found = header.date_columns, []
    for clock in header.clock_columns if dates else ():
        date = next((index for index in dates if header.side(index) == header.side(clock)), dates[0])
        found.append(Times(date, clock, side=header.side(clock) or header.side(date)))
    if not found:
        found = [Times(index, side=header.side(index)) for index in dates if _has_clock(header, index, options)]
    for number in [*header.with_role("quarter-hour"), *header.with_role("period")] if dates and not found else ():
        found.append(Times(dates[0], number=number, side="start"))
    return sorted(found, key=lambda times: ("start", "end", None).index(times.side))


def profile_layout(header: Header, times: list[Times], options: Options) -> Layout:
    taken = {*header.date_columns, *header.clock_columns}
    unit_column = next(iter(header.with_role("unit")), None)
    direction = direction_column(header)
    values = value_columns(header, {*taken, *times[0].columns, direction}, unit_column, direction, options)
    ends = next((other for other in times[1:] if other.side == "end"), None) if times[0].side == "start" else None
    in_utc = any(is_utc(header.headings[index]) for index in times[0].columns)
    return Layout(times[0], ends, values, point_column(header, taken), unit_column, in_utc, direction)


def has_rows_within_a_day(header: Header, times: Times, options: Options) -> bool:
    """Three times of one day and point make a profile, where fewer could be readings."""
    point, seen = point_column(header, header.date_columns), defaultdict(set)
    for row in header.rows:
        with suppress(ValueError):
            day = split_stamp(
                cell_at(row, times.date), month_first=options.month_first, serial=header.has_serial_dates
            )[0]
            seen[cell_at(row, point), day].add(tuple(cell_at(row, index) for index in times.columns))
    return any(len(stamps) >= 3 for stamps in seen.values())


def _has_clock(header: Header, index: int, options: Options) -> bool:
    """Midnight alone is how a workbook writes a plain date."""
    for text in header.cells(index):
        with suppress(ValueError):
            clock = split_stamp(text, month_first=options.month_first, serial=header.has_serial_dates)[1]
            if clock is None or (clock.minutes == 0 and header.side(index) is None):
                continue
        return True
    return False
