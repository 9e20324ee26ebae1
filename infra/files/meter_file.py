"""One reader for every meter file: it recognises columns by their meaning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC
from typing import IO

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import BRATISLAVA
from domain.kernel.messages import Message, listed
from domain.metering.series import Series
from infra.files import mscons
from infra.files.header import Header, find_header
from infra.files.layout import Layout, profile_layout, times_in, value_columns
from infra.files.options import Options
from infra.files.place import ValuePlace
from infra.files.profile_table import ProfileTable
from infra.files.readings_table import Reading, dial_columns, read_readings
from infra.files.rows import Remarks
from infra.files.source import Source
from infra.files.spool import WRITTEN_24, Spool
from infra.files.stamps import NO_OFFSET
from infra.files.tables import Table, tables
from infra.files.timeline import NotQuarterHours, Timeline, side_by_days

_SIDES = {"start": Message("start"), "end": Message("end"), None: None}


@dataclass(frozen=True)
class Profiles:
    spool: Spool
    timeline: Timeline
    titled_point: str | None = None

    @property
    def points(self) -> list[str]:
        return [point or self.titled_point or "" for point in self.spool.points]

    def __iter__(self) -> Iterator[tuple[str, Series]]:
        return ((point or self.titled_point or "", self.timeline.series(rows)) for point, rows in self.spool.by_point())


@dataclass(frozen=True)
class Readings:
    readings: list[Reading]
    titled_point: str | None = None

    @property
    def points(self) -> list[str]:
        return list(dict.fromkeys(reading.point or self.titled_point or "" for reading in self.readings))


def read_meter_file(
    source: Source, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles | Readings:
    """A point is "" where the file names none. Profiles stay in `scratch` until they are iterated."""
    if source.kind == "xml":
        spool = Spool(scratch, list(mscons.SERIES.values()))
        mscons.Mscons(spool, options.given_unit, remarks).read(source, on_chunk)
        return Profiles(spool, Timeline(UTC, False, spool.channels, ValuePlace, remarks))
    sheets, refusals = [table for table in tables(source, options.sheet) if table.sample], []
    for table in sheets:
        try:
            header = find_header(table, options)
        except InvalidInput as refusal:
            refusals.append(refusal)
            continue
        try:
            found = _read_table(table, header, scratch, options, remarks, on_chunk)
        except NotQuarterHours as refusal:
            refusals.insert(0, refusal)
            scratch.seek(0)
            remarks.forget()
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


def _read_table(
    table: Table, header: Header, scratch: IO[bytes], options: Options, remarks: Remarks, on_chunk: Callable[[], None]
) -> Profiles | Readings:
    if not header.date_columns:
        raise InvalidInput("No column is known to hold its dates. Say which does, as in --column start=HEADING.")
    times = times_in(header, options)
    has_values = bool(value_columns(header, {*header.date_columns, *header.clock_columns}))
    if dial_columns(header) and not (times and has_values):
        return Readings(read_readings(table, header, options, remarks), header.titled("point"))
    if not times:
        raise NotQuarterHours(
            "Its rows have dates but no times, so it is no profile. If they are register readings, say which column"
            " holds the dial, as in --column total=HEADING."
        )
    layout = profile_layout(header, times, options)
    spool = Spool(scratch, [column.channel for column in layout.values])
    ProfileTable(table, header, layout, options, remarks).read_into(spool, on_chunk)
    for column in layout.values:
        remarks.say(
            Message(
                "Column {name} has the {channel} values, in {unit}.",
                header.name(column.index),
                column.channel,
                column.unit,
            )
        )
        if column.is_assumed:
            remarks.say(
                Message("The file does not say which way they flow, so offtake was assumed. --channel export chooses.")
            )
    return Profiles(spool, _timeline(table, layout, spool, options, remarks), header.titled("point"))


def _timeline(table: Table, layout: Layout, spool: Spool, options: Options, remarks: Remarks) -> Timeline:
    zone = options.zone or (UTC if layout.is_utc else BRATISLAVA)
    by_days, by_heading = side_by_days(spool, zone), layout.times.side
    if by_heading and options.stamp not in (None, by_heading):
        raise InvalidInput(
            "Its heading says that a stamp is a quarter-hour's {by_heading}, and --stamp says otherwise.",
            _SIDES[by_heading],
            field="stamp",
        )
    side = by_heading or options.stamp or by_days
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
    shown_by = Message("the heading") if by_heading else "--stamp" if options.stamp else Message("its whole days")
    in_zone = Message(", in {zone}", zone) if has_zoneless else ""
    remarks.say(Message("Each stamp is a quarter-hour's {side}, by {shown_by}{zone}.", _SIDES[side], shown_by, in_zone))
    return Timeline(zone, side == "end", spool.channels, table.place, remarks)
