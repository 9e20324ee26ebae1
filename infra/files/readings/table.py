"""Reading a table of register readings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal

from domain.kernel.energy import Energy
from domain.kernel.errors import LimitExceeded
from domain.kernel.local_time import BRATISLAVA, local
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period
from domain.metering.series import Quality
from infra.files.cells.numbers import Numbers, check_not_rounded
from infra.files.cells.obis import obis_in
from infra.files.cells.place import Place
from infra.files.cells.stamps import NO_OFFSET, read_clock
from infra.files.cells.statuses import answers_under, quality_of
from infra.files.cells.units import KWH, converted, unit_in
from infra.files.readings.dial_columns import dial_columns
from infra.files.tables.columns import report_unused
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.rows import Dates, OtherRows, Remarks
from infra.files.tables.table import Table, cell_at
from infra.files.tables.titles import check_title_units, check_titles, report_titles, title_texts
from infra.files.tables.vocabulary import DIALS, channel_in, is_at_day_start, is_utc, names_a_time, truth_of

MOST_READINGS = 500_000


@dataclass(frozen=True, slots=True)
class Reading:
    """The dials at the end of a day, in kWh, with what the file says beside them."""

    place: Place
    point: str
    day: date
    dials: Energy
    rolled_over: bool
    estimated: bool
    opening: Energy | None
    serial: str
    multiplier: Decimal | None
    days: Period | None = None
    """Given where the file names a month or a span, of which `day` is the last."""
    is_use: bool = False
    """Then `dials` holds the kWh used on those days."""


class ReadingsTable:
    def __init__(self, table: Table, header: Header, options: Options, remarks: Remarks) -> None:
        self._table, self._header, self._options, self._remarks = table, header, options, remarks
        self._columns = columns = dial_columns(header, options)
        sample = (text for index in columns.dials.values() for text in header.cells(index))
        self._numbers = Numbers(sample, options.decimal_mark, table.delimiter, are_large=True)
        self._dates, self._statuses = Dates(options, table, serial=header.has_serial_dates), options.statuses
        if columns.status is not None:
            self._statuses = {**answers_under(header.headings[columns.status]), **self._statuses}
        words = [*(header.headings[index] for index in columns.dials.values()), *title_texts(header)]
        self._is_at_day_start = any(map(is_at_day_start, words))
        self._point, self._serial = header.titled("point") or "", header.titled("meter") or ""

    def read(self) -> list[Reading]:
        header, columns, remarks = self._header, self._columns, self._remarks
        named = (header.headings[index] for index in columns.dials.values())
        has_units = all(unit_in(header.headings[index]) for index in columns.dials.values())
        is_assumed = not all(obis_in(heading) or channel_in(heading) for heading in named)
        check_titles(title_texts(header), self._options, is_offtake_assumed=is_assumed, has_units=has_units)
        meanings = (Message("{dial} in {column}", dial, header.name(index)) for dial, index in columns.dials.items())
        remarks.say(Message("Register readings, each at the end of its day: {items}.", listed(meanings)))
        for unit in set(columns.units.values()) - {KWH}:
            remarks.say(Message("The dials were converted from {unit} to kWh.", unit))
        for warning in self._numbers.warnings:
            remarks.warn(warning)
        others = OtherRows(self._table, header.headings, columns.date, remarks)
        readings = self._at_day_ends(self._rows(others))
        others.finish()
        self._dates.check_order(remarks)
        notes = others.notes
        check_titles(notes, self._options, is_offtake_assumed=is_assumed, has_units=has_units)
        check_title_units(header, notes, columns.units.values(), self._options)
        report_titles(title_texts(header), remarks)
        report_unused(header, columns.columns, remarks)
        return readings

    def _rows(self, others: OtherRows) -> list[tuple[Reading, bool]]:
        """The table's readings, each with whether it was taken at 00:00."""
        columns, found = self._columns, []
        for line, cells in self._table.rows_after(self._header.line):
            try:
                day, is_midnight = self._day(cells)
            except ValueError as error:
                point = cell_at(cells, columns.point)
                if point and not any(cell_at(cells, index) for index in (columns.date, *columns.dials.values())):
                    self._remarks.warn(Message("{place} has no reading, and was skipped.", self._table.place(line)))
                else:
                    others.skip(line, cells, error, is_data=bool(point))
                continue
            others.data_at(line)
            self._table.check_width(line, cells, len(self._header.headings))
            try:
                if reading := self._reading(self._table.place(line), day, cells):
                    found.append((reading, is_midnight))
            except ValueError as error:
                raise self._table.error(line, error) from None
            if len(found) > MOST_READINGS:
                raise LimitExceeded("A file has at most {limit} readings. Split it.", MOST_READINGS)
        return found

    def _day(self, cells: Sequence[str]) -> tuple[date, bool]:
        day, clock = self._dates.split(cell_at(cells, self._columns.date))
        if text := cell_at(cells, self._columns.clock):
            clock = read_clock(text, fraction=True)
        if clock is None:
            return day, self._is_at_day_start
        zone = self._options.zone or (UTC if is_utc(self._header.headings[self._columns.date]) else BRATISLAVA)
        zone = zone if clock.offset == NO_OFFSET else timezone(timedelta(minutes=clock.offset))
        moment = local(datetime.combine(day, time.min, zone) + timedelta(minutes=clock.minutes))
        if moment.time() == time.min and moment.date() > day:
            return day, False
        return moment.date(), moment.time() == time.min

    def _at_day_ends(self, rows: list[tuple[Reading, bool]]) -> list[Reading]:
        """00:00 ends the day before. But a database also writes it after a plain date, such as a month's last."""
        days = [reading.day for reading, is_midnight in rows if is_midnight]
        is_only_a_date = self._columns.clock is None and not names_a_time(self._header.headings[self._columns.date])
        are_month_ends = any((day + DAY).day == 1 for day in days) and all(day.day != 1 for day in days)
        if not days or self._options.stamp == "end":
            return [reading for reading, _ in rows]
        if (
            not (self._options.stamp or self._is_at_day_start)
            and is_only_a_date
            and are_month_ends
            and len(days) == len(rows)
        ):
            self._remarks.warn(
                Message(
                    "Its dates all have 00:00, and were taken as plain dates."
                    " If each is a day's start, give --stamp start."
                )
            )
            return [reading for reading, _ in rows]
        self._remarks.say(Message("A reading at 00:00 closes the day before. If it closes its own, give --stamp end."))
        return [replace(reading, day=reading.day - DAY) if is_midnight else reading for reading, is_midnight in rows]

    def _reading(self, place: Place, day: date, cells: Sequence[str]) -> Reading | None:
        columns, point = self._columns, cell_at(cells, self._columns.point)
        if (quality := quality_of(cell_at(cells, columns.status), self._statuses)) is Quality.MISSING:
            self._remarks.warn(Message("{place} is marked as invalid, and was skipped.", place))
            return None
        if columns.point is not None and not (point or cell_at(cells, columns.meter)):
            raise ValueError(Message("it names no point"))
        if (dials := self._dials(columns.dials, cells)) is None:
            self._remarks.warn(Message("{place} has no reading, and was skipped.", place))
            return None
        serial = cell_at(cells, columns.meter) or self._serial
        check_not_rounded(serial)
        return Reading(
            place=place,
            point=point or self._point,
            day=day,
            dials=dials,
            rolled_over=truth_of(cell_at(cells, columns.rolled_over)),
            estimated=quality is Quality.ESTIMATED,
            opening=self._dials(columns.opening, cells),
            # A word such as "hlavný" is a meter's role, not its number.
            serial=serial if any(map(str.isdigit, serial)) else "",
            multiplier=self._numbers.read(cell_at(cells, columns.multiplier)),
        )

    def _dials(self, columns: dict[str, int], cells: Sequence[str]) -> Energy | None:
        """A total beside both bands must be their sum, and then says nothing more."""
        in_row = cell_at(cells, self._columns.unit)
        if (unit := unit_in(in_row) if in_row else None) is None and in_row:
            raise ValueError(Message("{given} cannot be converted to {wanted}", in_row[:40], KWH))
        shown = {
            dial: converted(value, unit or self._columns.units[index], KWH)
            for dial, index in columns.items()
            if (value := self._numbers.read(cell_at(cells, index))) is not None
        }
        if len(shown) == len(DIALS) and shown.pop("total") != shown["vt"] + shown["nt"]:
            raise ValueError(Message("its total is not the sum of VT and NT"))
        return Energy(**shown) if shown else None
