"""Meter data in a file: quarter-hours, dials or the kWh used."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC
from typing import IO, ClassVar

from domain.kernel.messages import Message
from domain.metering.series import Channel, Quality, Series
from infra.files.cells.numbers import NEVER_CALCULATED, UNCALCULATED
from infra.files.cells.place import ValuePlace
from infra.files.cells.source import Source
from infra.files.profiles import mscons
from infra.files.profiles.columns import check_numbering, is_profile, recognise_profile
from infra.files.profiles.day_rows import by_quarter_hour
from infra.files.profiles.spool import Spool
from infra.files.profiles.stamping import timeline_of
from infra.files.profiles.table import ProfileTable
from infra.files.profiles.timeline import Timeline
from infra.files.profiles.values import Values
from infra.files.readings import row_kinds
from infra.files.readings.table import Reading, ReadingsTable
from infra.files.readings.value_columns import recognise_readings
from infra.files.tables.accounting import account_for_columns, account_for_merged, account_for_note
from infra.files.tables.draft import Draft
from infra.files.tables.layout import Options
from infra.files.tables.names import Names
from infra.files.tables.remarks import Remarks
from infra.files.tables.subject import NoData
from infra.files.tables.table import Row, Table
from infra.files.tables.titles import account_for_titles, check_meter_title
from infra.files.tables.vocabulary import (
    DIALS,
    ROLES,
    USES,
)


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

    def is_plain(self, rows: Sequence[Row]) -> bool:
        return row_kinds.has_its_days(rows, self.names)

    def header_index(self, rows: Sequence[Row]) -> int:
        return row_kinds.header_index(rows, self.names)

    def is_header(self, rows: Sequence[Row], index: int) -> bool:
        return row_kinds.is_header(rows, index, self.names)

    def is_note(self, cells: Sequence[str], *, is_last: bool) -> bool:
        return row_kinds.is_note(cells, self.names, is_last=is_last)

    def begins_table(self, title: Sequence[str]) -> bool:
        return row_kinds.begins_table(title)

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
            account_for_merged(draft, layout.indexes(*DIALS, *USES))
            readings = ReadingsTable(draft.table, draft.body, layout, remarks).read()
            if not readings and draft.given.sheet:  # A month's sheet may have been made ahead.
                raise NoData("It has no values.")
            return Readings(readings)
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
