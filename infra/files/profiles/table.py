"""Reading a table of quarter-hours into a spool, a column of many rows at a time."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing

import numpy as np

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import BRATISLAVA, start_of
from domain.kernel.messages import Formula, Message, Words
from domain.kernel.period import Period
from domain.kernel.slots import QUARTER_HOUR, slots_of
from domain.metering.series import Integers
from infra.cores import one_ahead
from infra.files.cells.column import Cells, RowReader
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers
from infra.files.cells.stamps import MINUTES_A_DAY, Clock, read_clock, wall_minutes
from infra.files.profiles.columns import Times
from infra.files.profiles.other_rows import OtherRows
from infra.files.profiles.spool import SECOND_PASS, STARTS, WRITTEN_24, Spool
from infra.files.profiles.values import ProfileValues, values_of
from infra.files.tables.dates import Dates
from infra.files.tables.layout import Layout
from infra.files.tables.remarks import MOST_REMARKS, Remarks
from infra.files.tables.table import Chunk, Row, Table, cell_at
from infra.files.tables.vocabulary import CHANNELS

_UNREADABLE = np.iinfo(np.int64).min
_OFFSET_BIAS = 2048

Columns = Sequence[Cells]


class ProfileTable:
    def __init__(self, table: Table, layout: Layout, remarks: Remarks) -> None:
        self._table, self._layout, self._remarks, self._point = table, layout, remarks, layout.index("point")
        self.times, *self.ends = Times.of(layout)
        self._dates = Dates(layout, table, serial=layout.has_serial_dates)
        self._others = OtherRows(table, [each.heading or "" for each in layout.columns], self.times.date, remarks)
        self._stamps = {times: self._remembered_stamps(times) for times in (self.times, *self.ends)}
        held = layout.indexes(*CHANNELS)
        sample = (cell_at(cells, at) for line, cells in table.sample if line > (layout.header_row or 0) for at in held)
        are_counters = all(layout.columns[index].is_counter for index in held)
        numbers = Numbers(sample, layout.decimal_mark, table.delimiter, are_large=are_counters)
        self._by_point = {
            point or "": ProfileValues(table, layout, values_of(layout, point), numbers, remarks)
            for point in dict.fromkeys(layout.columns[index].point for index in held)
        }
        self.values = next(iter(self._by_point.values()))
        if any(each.kinds != self.values.kinds for each in self._by_point.values()):
            raise InvalidInput("Its points do not all have the same columns. Import them one by one.")
        self.highest_number = 0
        self.seen: dict[int, Counter[str]] = defaultdict(Counter)
        """What the columns of notes hold."""

    def read_into(self, spool: Spool, on_chunk: Callable[[], None]) -> None:
        chunks = self._table.chunks_after(self._layout.header_row or 0, len(self._layout.columns))
        with closing(one_ahead(chunks)) as ready:
            self._read(ready, spool, on_chunk)

    def _read(self, chunks: Iterable[Chunk], spool: Spool, on_chunk: Callable[[], None]) -> None:
        width = len(self._layout.columns)
        for chunk in chunks:
            lines, columns = chunk.lines, chunk.columns
            stamps = self._stamp_column(self.times, columns)
            dated = stamps != _UNREADABLE
            for index in np.flatnonzero(~dated).tolist():
                self._others.skip(lines[index], chunk.row(index), self._why_unreadable(self.times, columns, index))
            for index in np.flatnonzero(dated).tolist() if chunk.uneven_rows else ():
                self._table.check_width(lines[index], chunk.row(index), width)
            for index, column in enumerate(self._layout.columns):
                if skipped := set(map(folded, column.skip)):
                    dated &= columns[index].mapped(lambda text: folded(text) not in skipped) > 0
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

    @property
    def notes(self) -> list[Row]:
        return self._others.notes

    def _add(self, spool: Spool, lines: Integers, columns: Columns, stamps: Integers) -> None:
        self._others.data_at(int(lines[-1]))
        self._check_ends(lines, columns, stamps)
        for index in self._layout.indexes("note"):
            texts, turns = columns[index].distinct()
            room = MOST_REMARKS - len(self.seen[index])
            counted = zip(map(str.strip, texts), np.bincount(turns).tolist(), strict=True)
            self.seen[index].update(
                {text: count for at, (text, count) in enumerate(counted) if at < room or text in self.seen[index]}
            )
        for point, values in self._by_point.items():
            records = spool.new_records(len(lines))
            records["line"], records["wall"], records["flags"] = lines, stamps >> 16, stamps & 0xF
            records["offset"] = (stamps >> 4 & 0xFFF) - _OFFSET_BIAS
            values.fill(records, columns)
            if self._point is None:
                numbers = np.full(len(lines), spool.number_of(point))
            else:
                numbers = columns[self._point].mapped(lambda text: spool.number_of(text.strip()))
            if self._point is not None and "" in spool.points:
                raise self._table.error(
                    int(lines[np.argmax(numbers == spool.points[""])]), Message("it names no point")
                )
            spool.add(numbers, records)

    def _check_ends(self, lines: Integers, columns: Columns, stamps: Integers) -> None:
        for times in self.ends:
            ends = self._stamp_column(times, columns)
            # By the clock, a quarter-hour may span a change of the clocks or midnight.
            is_wrong = (ends == _UNREADABLE) | (((ends >> 16) - (stamps >> 16)) % 60 != 15)
            for index in np.flatnonzero(is_wrong)[:1].tolist():
                why = self._why_unreadable(times, columns, index) or Message("it does not last a quarter-hour")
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
            self.highest_number = max(self.highest_number, int(text))
            moment = (start_of(day) + QUARTER_HOUR * (int(text) - 1)).astimezone(BRATISLAVA)
            clock = read_clock(moment.timetz().replace(tzinfo=None).isoformat() + f"{moment:%z}")
        clock = clock or Clock(0)
        if clock.minutes % 15:
            raise ValueError(Message("{stamp} is not on a quarter-hour", " ".join(cells).strip()))
        flags = (
            SECOND_PASS * clock.second_pass | WRITTEN_24 * (clock.minutes == MINUTES_A_DAY) | STARTS * clock.is_range
        )
        return wall_minutes(day, clock) << 16 | clock.offset + _OFFSET_BIAS << 4 | flags
