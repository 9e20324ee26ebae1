"""Reading a table of quarter-hours into a spool, a column of many rows at a time."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing

import numpy as np

from domain.kernel.local_time import BRATISLAVA, start_of
from domain.kernel.messages import Formula, Message, Words
from domain.kernel.period import Period
from domain.kernel.slots import QUARTER_HOUR, slots_of
from domain.metering.series import Integers
from infra.cores import one_ahead
from infra.files.cells.column import Cells, RowReader
from infra.files.cells.folding import folded
from infra.files.cells.stamps import MINUTES_A_DAY, Clock, read_clock, wall_minutes
from infra.files.profiles.layout import Layout, Times
from infra.files.profiles.spool import SECOND_PASS, STARTS, WRITTEN_24, Spool
from infra.files.profiles.timeline import NotQuarterHours
from infra.files.profiles.values import ProfileValues
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.rows import Dates, OtherRows, Remarks
from infra.files.tables.table import Chunk, Table
from infra.files.tables.titles import title_texts

_UNREADABLE = np.iinfo(np.int64).min
_OFFSET_BIAS = 2048

Columns = Sequence[Cells]


class ProfileTable:
    def __init__(self, table: Table, header: Header, layout: Layout, options: Options, remarks: Remarks) -> None:
        self._table, self._header, self._layout, self._remarks = table, header, layout, remarks
        self._dates = Dates(options, table, serial=header.has_serial_dates)
        self._others = OtherRows(table, header.headings, layout.times.date, remarks)
        self._stamps = {times: self._remembered_stamps(times) for times in filter(None, (layout.times, layout.ends))}
        self.values = ProfileValues(table, header, layout, options, remarks)
        self._highest_number = 0

    def read_into(self, spool: Spool, on_chunk: Callable[[], None]) -> None:
        chunks = self._table.chunks_after(self._header.line, len(self._header.headings))
        with closing(one_ahead(chunks)) as ready:
            self._read(ready, spool, on_chunk)

    def _read(self, chunks: Iterable[Chunk], spool: Spool, on_chunk: Callable[[], None]) -> None:
        width = len(self._header.headings)
        for chunk in chunks:
            lines, columns = chunk.lines, chunk.columns
            stamps = self._stamp_column(self._layout.times, columns)
            dated = stamps != _UNREADABLE
            for index in np.flatnonzero(~dated).tolist():
                self._others.skip(
                    lines[index], chunk.row(index), self._why_unreadable(self._layout.times, columns, index)
                )
            for index in np.flatnonzero(dated).tolist() if chunk.uneven_rows else ():
                self._table.check_width(lines[index], chunk.row(index), width)
            if not dated.all():
                columns, stamps = [column.where(dated) for column in columns], stamps[dated]
            if len(stamps):
                self._add(
                    spool,
                    (np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines))[dated],
                    columns,
                    stamps,
                )
            on_chunk()
        self._others.finish()
        self._dates.check_order(self._remarks)
        self._check_numbering()

    @property
    def notes(self) -> list[str]:
        return self._others.notes

    def _check_numbering(self) -> None:
        """Periods that never pass 50 may be hours or half-hours, unless the file calls them quarter-hours."""
        number, header = self._layout.times.number, self._header
        is_said = number in header.with_role("quarter-hour") or re.search(
            "[sc]tvrthodin|quarter|15.?min", folded(" ".join(title_texts(header)))
        )
        if number is not None and not is_said and self._highest_number <= 50:
            raise NotQuarterHours(
                "The column {name} counts only to {highest}, so its rows are hours or half-hours. A profile needs"
                " quarter-hours, since peaks are billed. If they are quarter-hours, give --column"
                " quarter-hour=HEADING.",
                header.name(number),
                self._highest_number,
            )

    def _add(self, spool: Spool, lines: Integers, columns: Columns, stamps: Integers) -> None:
        layout, records = self._layout, spool.new_records(len(lines))
        self._others.data_at(int(lines[-1]))
        records["line"], records["wall"], records["flags"] = lines, stamps >> 16, stamps & 0xF
        records["offset"] = (stamps >> 4 & 0xFFF) - _OFFSET_BIAS
        self._check_rows(lines, columns, stamps)
        self.values.fill(records, columns)
        numbers = (
            np.full(len(lines), spool.number_of(""))
            if layout.point is None
            else columns[layout.point].mapped(lambda text: spool.number_of(text.strip()))
        )
        if layout.point is not None and "" in spool.points:
            raise self._table.error(int(lines[np.argmax(numbers == spool.points[""])]), Message("it names no point"))
        spool.add(numbers, records)

    def _check_rows(self, lines: Integers, columns: Columns, stamps: Integers) -> None:
        layout = self._layout
        if layout.ends:
            ends = self._stamp_column(layout.ends, columns)
            # By the clock, a quarter-hour may span a change of the clocks or midnight.
            is_wrong = (ends == _UNREADABLE) | (((ends >> 16) - (stamps >> 16)) % 60 != 15)
            for index in np.flatnonzero(is_wrong)[:1].tolist():
                why = self._why_unreadable(layout.ends, columns, index) or Message("it does not last a quarter-hour")
                raise self._table.error(int(lines[index]), why)

    def _remembered_stamps(self, times: Times) -> RowReader:
        def read(cells: tuple[str, ...]) -> int:
            try:
                return self._stamp(times, cells)
            except ValueError:
                return _UNREADABLE

        return RowReader(read)

    def _stamp_column(self, times: Times, columns: Columns) -> Integers:
        return self._stamps[times]([columns[index] for index in times.columns])

    def _why_unreadable(self, times: Times, columns: Columns, index: int) -> Words:
        try:
            self._stamp(times, tuple(columns[column][index] for column in times.columns))
        except ValueError as error:
            return Formula("{}", error)
        return ""

    def _stamp(self, times: Times, cells: tuple[str, ...]) -> int:
        """Minutes on the wall clock, the offset and the flags, in one number."""
        day, clock = self._dates.split(cells[0])
        if times.clock is not None:
            clock = read_clock(cells[1], fraction=True)
        elif times.number is not None:
            count, text = len(slots_of(Period(day, day))), cells[1].strip()
            if not (text.isascii() and text.isdigit() and 0 < int(text) <= count):
                raise ValueError(
                    Message("{text!r} is not one of the {count} quarter-hours of {day}", text[:20], count, day)
                )
            self._highest_number = max(self._highest_number, int(text))
            moment = (start_of(day) + QUARTER_HOUR * (int(text) - 1)).astimezone(BRATISLAVA)
            clock = read_clock(moment.timetz().replace(tzinfo=None).isoformat() + f"{moment:%z}")
        clock = clock or Clock(0)
        if clock.minutes % 15:
            raise ValueError(Message("{stamp} is not on a quarter-hour", " ".join(cells).strip()))
        flags = (
            SECOND_PASS * clock.second_pass | WRITTEN_24 * (clock.minutes == MINUTES_A_DAY) | STARTS * clock.is_range
        )
        return wall_minutes(day, clock) << 16 | clock.offset + _OFFSET_BIAS << 4 | flags
