"""One reader for every meter file: it recognises columns by their meaning."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC
from typing import IO

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import BRATISLAVA
from domain.kernel.messages import Message, listed
from domain.metering.series import Channel, Quality, Series
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.place import ValuePlace
from infra.files.cells.source import Source
from infra.files.cells.stamps import NO_OFFSET
from infra.files.cells.units import unit_in
from infra.files.profiles import mscons
from infra.files.profiles.day_rows import by_quarter_hour
from infra.files.profiles.layout import Layout, Times, has_rows_within_a_day, profile_layout, times_in
from infra.files.profiles.spool import WRITTEN_24, Spool
from infra.files.profiles.table import ProfileTable
from infra.files.profiles.timeline import NotQuarterHours, Timeline, side_by_days
from infra.files.profiles.value_columns import Values, candidates, only_rises
from infra.files.readings.dial_columns import dial_candidates, has_a_row_a_day
from infra.files.readings.month_columns import month_layout
from infra.files.readings.month_table import MonthTable
from infra.files.readings.table import Reading, ReadingsTable
from infra.files.tables.columns import multiplier_columns, report_unused
from infra.files.tables.header import Header, NoData, find_header
from infra.files.tables.options import Options
from infra.files.tables.rows import Remarks
from infra.files.tables.table import Table, tables
from infra.files.tables.titles import check_title_units, check_titles, report_titles, require_multiplier, title_texts
from infra.files.tables.vocabulary import is_counter, zone_in

_SIDES = {"start": Message("start"), "end": Message("end"), None: None}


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


def read_meter_file(
    source: Source, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles | Readings:
    """A point is "" where the file names none. Profiles stay in `scratch` until they are iterated."""
    if source.kind == "xml":
        spool = Spool(scratch, list(mscons.SERIES.values()))
        mscons.Mscons(spool, options, remarks).read(source, on_chunk)
        spool.flush()
        return Profiles(spool, Timeline(UTC, False, spool.channels, ValuePlace, remarks, multiplier=options.times))
    sheets = [table for table in tables(source, options.sheet) if table.sample]
    refusals: list[InvalidInput] = []
    for table in sheets:
        remarks.forget()
        try:
            found = _read_sheet(table, scratch, options, remarks, on_chunk)
        except (NotQuarterHours, NoData) as refusal:
            refusals.insert(len(refusals) if isinstance(refusal, NoData) else 0, refusal)
            continue
        if others := [other.sheet for other in sheets if other is not table]:
            remarks.say(
                Message(
                    "Only the sheet {sheet} was read, not {others}. --sheet chooses another.",
                    table.sheet,
                    listed(others),
                )
            )
        return found
    raise refusals[0] if refusals else InvalidInput("It is empty.")


def _read_sheet(
    table: Table, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles | Readings:
    if months := month_layout(table, options):
        return Readings(MonthTable(table, months, options, remarks).read())
    turned, own_options = by_quarter_hour(table, options, remarks)
    return _read_table(turned, find_header(turned, own_options), scratch, own_options, remarks, on_chunk)


def _read_table(
    table: Table, header: Header, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles | Readings:
    if not header.date_columns:
        raise InvalidInput("No column is known to hold its dates. Say which does, as in --column start=HEADING.")
    times = times_in(header, options)
    if _holds_readings(header, times, options):
        return Readings(ReadingsTable(table, header, options, remarks).read())
    if not times:
        is_daily = has_a_row_a_day(header, header.date_columns[0], options)
        raise NotQuarterHours(
            "Its rows have dates but no times, so they are {what}."
            " A profile needs quarter-hours, since peaks are billed."
            " If they are register readings, say which column holds the dial, as in --column total=HEADING.",
            Message("days") if is_daily else Message("days or months"),
        )
    layout = profile_layout(header, times, options)
    has_units = all(unit_in(header.headings[column.index]) for column in layout.values)
    is_assumed = any(column.is_assumed for column in layout.values)
    check_titles(title_texts(header), options, is_offtake_assumed=is_assumed, has_units=has_units)
    for index in multiplier_columns(header):
        if not all(re.fullmatch(r"1([.,]0+)?", cell) for cell in header.cells(index)):
            require_multiplier(Message("It has the column {name}", header.name(index)), options)
    reader = ProfileTable(table, header, layout, options, remarks)
    spool = Spool(scratch, reader.values.channels)
    reader.read_into(spool, on_chunk)
    check_titles(reader.notes, options, is_offtake_assumed=is_assumed, has_units=has_units)
    check_title_units(header, reader.notes, [column.unit for column in reader.values.used], options)
    for column in reader.values.used:
        _report(column, header, remarks)
    timeline = _timeline(table, header, layout, spool, options, remarks)
    report_titles(title_texts(header), remarks)
    report_unused(header, {*layout.columns, *header.date_columns, *header.clock_columns}, remarks)
    others = (column.channel for column in layout.values if column.sign and column.channel is not Channel.ACTIVE)
    unsaid = next(
        (channel for channel in others if channel is Channel.EXPORT and channel not in reader.values.signs), None
    )
    return Profiles(spool, timeline, header.titled("point"), unsaid)


def _holds_readings(header: Header, times: list[Times], options: Options) -> bool:
    dials = {index for columns in dial_candidates(header).values() for index in columns}
    if not (dials and times):
        return bool(dials)
    values = {
        index for some in candidates(header, [*header.date_columns, *header.clock_columns]).values() for index in some
    }
    says_dial = any(
        header.mostly(index, looks_numeric) and (index in header.mapped or is_counter(header.headings[index]))
        for index in dials
    )
    return (says_dial or not values) and not has_rows_within_a_day(header, times[0], options)


def _report(column: Values, header: Header, remarks: Remarks) -> None:
    name = header.name(column.index)
    if column.is_counter:
        remarks.say(
            Message(
                "Column {name} is a counter in {unit}. Its advances are the {channel} values.",
                name,
                column.unit,
                column.channel,
            )
        )
    else:
        remarks.say(Message("Column {name} has the {channel} values, in {unit}.", name, column.channel, column.unit))
    if column.is_assumed and not column.is_counter:
        remarks.say(
            Message("The file does not say which way they flow, so offtake was assumed. --channel export chooses.")
        )
    if column.unit.is_energy and not column.is_counter and only_rises(header, column.index):
        remarks.warn(
            Message("The values of the column {name} only rise. If it is a counter, give --column total=HEADING.", name)
        )


def _timeline(
    table: Table, header: Header, layout: Layout, spool: Spool, options: Options, remarks: Remarks
) -> Timeline:
    zone = options.zone or (UTC if layout.is_utc else BRATISLAVA)
    by_days, by_heading = side_by_days(spool, zone), layout.times.side
    if by_heading and options.stamp not in (None, by_heading):
        raise InvalidInput(
            "Its heading says that a stamp is a quarter-hour's {by_heading}, and --stamp says otherwise.",
            _SIDES[by_heading],
            field="stamp",
        )
    counters = frozenset(
        channel
        for column in layout.values
        if column.is_counter
        for channel in (Channel if layout.direction is not None else [column.channel])
    )
    # A counter is read at its stamp, so the side matters only to other columns beside it.
    side = (
        by_heading
        or options.stamp
        or by_days
        or ("end" if all(column.is_counter for column in layout.values) else None)
    )
    if side is None and spool.rows:
        raise InvalidInput(
            "Neither its heading nor whole days show whether a stamp starts or ends its quarter-hour."
            " Give --stamp start or --stamp end.",
            field="stamp",
        )
    has_zoneless = False
    for _, records in spool.by_point():
        has_zoneless = has_zoneless or bool((records["offset"] == NO_OFFSET).any())
        for line in records["line"][records["flags"] & WRITTEN_24 > 0][:1] if side == "start" else ():
            raise InvalidInput(
                "{place}: 24:00 can only end a quarter-hour, and the stamps are starts.", table.place(line)
            )
    words = [*(header.headings[index] for index in layout.times.columns), *title_texts(header)]
    if has_zoneless and not (options.zone or layout.is_utc) and (said := next(filter(None, map(zone_in, words)), None)):
        raise InvalidInput(
            "It says {zone!r}, so its times may not be Bratislava's."
            " Give --time-zone, as UTC, +01:00 or Europe/Bratislava.",
            said.upper(),
            field="timeZone",
        )
    shown_by = Message("the heading") if by_heading else "--stamp" if options.stamp else Message("its whole days")
    in_zone = Message(", in {zone}", zone) if has_zoneless else ""
    if not all(column.is_counter for column in layout.values):
        remarks.say(
            Message("Each stamp is a quarter-hour's {side}, by {shown_by}{zone}.", _SIDES[side], shown_by, in_zone)
        )
    counts_at_ends = side == "end" or layout.ends is not None
    return Timeline(zone, side == "end", spool.channels, table.place, remarks, counters, counts_at_ends, options.times)
