"""Meter data in a file: quarter-hours, dials or the kWh used."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC
from typing import IO, ClassVar

from domain.kernel.messages import Message
from domain.metering.series import Channel, Quality, Series
from infra.files.cells.folding import folded
from infra.files.cells.numbers import NEVER_CALCULATED, UNCALCULATED, is_quantity
from infra.files.cells.obis import obis_in
from infra.files.cells.place import ValuePlace
from infra.files.cells.source import Source
from infra.files.cells.stamps import is_clock, is_date
from infra.files.cells.units import unit_in
from infra.files.profiles import mscons
from infra.files.profiles.columns import check_numbering, is_profile, recognise_profile
from infra.files.profiles.day_rows import by_quarter_hour
from infra.files.profiles.spool import Spool
from infra.files.profiles.stamping import timeline_of
from infra.files.profiles.table import ProfileTable
from infra.files.profiles.timeline import Timeline
from infra.files.profiles.values import Values
from infra.files.readings.table import Reading, ReadingsTable
from infra.files.readings.value_columns import recognise_readings
from infra.files.tables.accounting import account_for_columns, account_for_note
from infra.files.tables.draft import Draft
from infra.files.tables.header import (
    SEARCHED_ROWS,
    above_dated_rows,
    header_at,
    is_recognised,
    labelled,
    units_of_title,
)
from infra.files.tables.layout import Options
from infra.files.tables.months import month_number, named_in, years_in
from infra.files.tables.names import Names
from infra.files.tables.remarks import Remarks
from infra.files.tables.shared_columns import is_premises
from infra.files.tables.table import Row, Table, row_text
from infra.files.tables.titles import account_for_titles, check_meter_title
from infra.files.tables.understanding import NoData
from infra.files.tables.vocabulary import (
    DIALS,
    ROLES,
    USES,
    dial_in,
    is_at_month_start,
    is_sum,
    kinds_in,
    other_flow_in,
    role_of,
    unmeasured_in,
)
from infra.files.tables.whole_words import is_letterhead, names_electricity, other_medium_in


@dataclass(frozen=True)
class Profiles:
    spool: Spool
    timeline: Timeline
    titled_point: str | None = None
    unsaid: Channel | None = None
    """The other direction of a signed column, if it never flowed. The file then says nothing of it."""

    @property
    def points(self) -> list[str]:
        return [point or self.titled_point or "" for point in self.spool.points]

    def __iter__(self) -> Iterator[tuple[str, Series]]:
        for point, rows in self.spool.by_point():
            series = self.timeline.series(rows)
            if self.unsaid:
                series.quality[self.unsaid] = Quality.MISSING
            yield point or self.titled_point or "", series


@dataclass(frozen=True)
class Readings:
    readings: list[Reading]

    @property
    def points(self) -> list[str]:
        return list(dict.fromkeys(reading.point for reading in self.readings))


def read_mscons(
    source: Source, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles:
    spool = Spool(scratch, list(mscons.SERIES.values()))
    mscons.Mscons(spool, options, remarks).read(source, on_chunk)
    spool.flush()
    return Profiles(spool, Timeline(UTC, False, spool.channels, ValuePlace, remarks, multiplier=options.times))


@dataclass(frozen=True)
class MeterTables:
    """A point is "" where the file names none. Profiles stay in `scratch` until they are iterated."""

    names: Names
    scratch: IO[bytes]
    on_chunk: Callable[[], None]
    name: ClassVar[str] = "meter"
    has_tall_headers: ClassVar[bool] = True
    roles: Collection[str] = ROLES

    def shaped(self, table: Table, options: Options, remarks: Remarks) -> tuple[Table, Options]:
        return by_quarter_hour(table, options, remarks)

    def header_index(self, rows: Sequence[Row]) -> int:
        top = rows[:SEARCHED_ROWS]
        has_times = any(
            is_clock(cell) or (is_date(cell) and re.search(r"\d:\d\d", cell)) for _, row in top[1:] for cell in row
        )
        keyed = next((index for index in range(len(top)) if self.is_header(rows, index)), None)
        if (found := keyed if keyed is not None and not has_times else above_dated_rows(rows)) not in (None, -1):
            return found or 0
        named = (
            index for index, (_, row) in enumerate(top) if is_recognised(row) and len(list(filter(str.strip, row))) > 1
        )
        likeliest = max(
            named,
            key=lambda index: sum(is_recognised([cell]) for cell in top[index][1] if ":" not in cell),
            default=None,
        )
        plain = (index for index, (_, row) in enumerate(top) if len(list(filter(str.strip, row))) > 1)
        return next(
            each for each in (keyed, likeliest if found is None else None, found, *plain, 0) if each is not None
        )

    def is_header(self, rows: Sequence[Row], index: int) -> bool:
        """Whether a row heads a column of points or of months, and one of values, and has numbers below it."""
        cells = [cell.strip() for cell in rows[index][1] if cell.strip()]
        numbers = [
            cell for cell in cells if is_quantity(cell) and not (is_date(cell) or years_in(cell) or obis_in(cell))
        ]
        are_months = numbers[2:] and numbers == [str(month) for month in range(1, len(numbers) + 1)]
        if (
            len(cells) < 2
            or any(map(is_clock, cells))
            or is_date(cells[0])
            or (
                numbers
                and not are_months
                and not (is_recognised(cells[:1]) and all(map(self.names.role_of, cells[1:])))
            )
        ):
            return False
        keys = {
            role_of(cell) or ("point" if is_premises(cell) else "date" * ("dat" in folded(cell)))
            for cell in cells
            if ":" not in cell
        }
        months = sum(bool(named_in(cell) or month_number(cell)) for cell in cells[1:])
        if not (keys & {"point", "meter", "tenant", "month", "date"} or months > 1) or self.names.role_of(cells[0]):
            return False
        header = header_at(rows, index)
        has_values = months > ("month" in keys or "date" in keys) or any(
            dial_in(each) or kinds_in(each) or unit_in(each) for each in header.headings
        )
        below = next((row for _, row in rows[header.end : header.end + 5] if len(list(filter(str.strip, row))) > 1), ())
        return bool(has_values or numbers) and (
            any(map(is_quantity, map(str.strip, below)))
            or not is_recognised(below)
            or bool(self.names.role_of(below[0].strip()))
        )

    def is_note(self, cells: Sequence[str], *, is_last: bool) -> bool:
        first, *others = (cell.strip() for cell in cells if cell.strip())
        is_year = re.fullmatch(r"(rok )?\d{4}", folded(row_text(cells))) and years_in(row_text(cells))
        is_record = is_date(first) or is_quantity(first) or is_sum(first) or (others and month_number(first))
        is_words = not others or first.endswith(":") or (is_last and not any(map(is_quantity, others)))
        return bool(is_year or (is_words and not is_record)) and not self.names.role_of(first)

    def begins_table(self, title: Sequence[str]) -> bool:
        tests = (
            years_in,
            named_in,
            kinds_in,
            other_medium_in,
            names_electricity,
            other_flow_in,
            unmeasured_in,
            is_at_month_start,
        )
        says = (
            any(test(row_text(title)) for test in tests)
            or any(units_of_title(title))
            or labelled([title], "point")
            or labelled([title], "meter")
        )
        return bool(says) and not is_letterhead(row_text(title))

    def is_streamed(self, draft: Draft) -> bool:
        return is_profile(draft)

    def recognise(self, draft: Draft) -> None:
        try:
            (recognise_profile if is_profile(draft) else recognise_readings)(draft, self.names)
        except NoData:
            for line in (line for line, row in draft.table.sample if UNCALCULATED in row):
                raise draft.table.error(line, NEVER_CALCULATED) from None
            account_for_titles(draft, check_meter_title)
            raise
        account_for_titles(draft, check_meter_title)
        account_for_columns(draft, {})

    def read(self, draft: Draft) -> Profiles | Readings:
        layout, remarks = draft.layout, draft.remarks
        if layout.indexes(*DIALS, *USES):
            return Readings(ReadingsTable(draft.table, draft.body, layout, remarks).read())
        reader = ProfileTable(draft.table, layout, remarks)
        reader.read_into(spool := Spool(self.scratch, reader.values.channels), self.on_chunk)
        # Only now have all its rows been seen.
        check_numbering(draft, reader.highest_number)
        draft.notes = reader.notes
        account_for_titles(draft, check_meter_title)
        for index, cells in reader.seen.items():
            account_for_note(draft, index, cells)
        for column in reader.values.used:
            _report(column, draft)
        # The other direction of a signed column, if it never flowed.
        is_unsaid = (
            layout.negative in ("offtake", "export")
            and not layout.indexes("direction")
            and Channel.EXPORT not in reader.values.signs
        )
        return Profiles(spool, timeline_of(draft, reader, spool), layout.point, Channel.EXPORT if is_unsaid else None)


def _report(column: Values, draft: Draft) -> None:
    name, say = draft.name(column.index), draft.remarks.say
    if column.is_counter:
        return say(
            Message(
                "Column {name} is a counter in {unit}. Its advances are the {channel} values.",
                name,
                column.unit,
                column.channel,
            )
        )
    say(Message("Column {name} has the {channel} values, in {unit}.", name, column.channel, column.unit))
    if draft.is_offtake_assumed:
        say(Message("The file does not say which way they flow, so offtake was assumed. --channel export chooses."))
    return None
