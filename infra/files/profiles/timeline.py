"""From the stamps that a file wrote to quarter-hours: starts or ends, midnight, and the changes of the clocks."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache

import numpy as np

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction
from domain.kernel.local_time import BRATISLAVA
from domain.kernel.messages import Message
from domain.kernel.slots import moment_of
from domain.metering.series import Channel, Integers, Mask, Series, power
from infra.files.cells.place import Place
from infra.files.cells.stamps import MINUTES_A_DAY, NO_OFFSET
from infra.files.profiles.counters import multiply, take_advances
from infra.files.profiles.spool import SECOND_PASS, STARTS, WRITTEN_24, Records, Spool, by_direction
from infra.files.tables.remarks import Remarks
from infra.files.tables.subject import NotQuarterHours

QUARTER = 15
LAST_QUARTER = MINUTES_A_DAY - QUARTER
LONGEST_SERIES = 40 * 366 * 96
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001  (a wall clock has no zone)


def side_by_days(spool: Spool, zone: tzinfo) -> str | None:
    """Whether the stamps can only be starts or only ends. Also refuses rows that are hours apart."""
    sides = set()
    for records in (some for _, rows in spool.by_point() for some in by_direction(rows)):
        wall = records["wall"].astype(np.int64)
        _check_step(wall)
        if (records["flags"] & STARTS).any():
            sides.add("start")
        elif (records["flags"] & WRITTEN_24).any() or _midnight_follows_its_day(wall):
            sides.add("end")
        else:
            bounds = records[[wall.argmin(), wall.argmax()]]
            sides.add(
                _side_of_whole_days(*map(_local_minutes, bounds, (zone, zone)))
                or _side_of_whole_days(wall.min(), wall.max())
            )
    sides.discard("")
    return sides.pop() if len(sides) == 1 else None


def _side_of_whole_days(first: int, last: int) -> str:
    return {(0, LAST_QUARTER): "start", (QUARTER, 0): "end"}.get((first % MINUTES_A_DAY, last % MINUTES_A_DAY), "")


def _local_minutes(record: np.void, zone: tzinfo) -> int:
    wall = int(record["wall"])
    utc = wall - (_offset(zone, wall) if record["offset"] == NO_OFFSET else int(record["offset"]))
    return utc + _offset(BRATISLAVA, utc + 60)


def _check_step(wall: Integers) -> None:
    steps = np.diff(np.sort(wall, kind="stable"))
    if not len(steps := steps[steps > 0]) or (step := int(steps.min())) == QUARTER:
        return
    is_even = 2 * np.count_nonzero(steps == step) > len(steps)
    if is_even and (len(steps) >= 3 or (step in (60, MINUTES_A_DAY) and not (wall % step).any())):
        what = {60: Message("hours"), MINUTES_A_DAY: Message("days")}.get(step, Message("not quarter-hours"))
        raise NotQuarterHours(
            "Its rows are {what}, {step} minutes apart. A profile needs quarter-hours, since peaks are billed.",
            what,
            step,
        )


def _midnight_follows_its_day(wall: Integers) -> bool:
    """Whether 00:00 stands beside 23:45 of the same date, and so ends that date."""
    midnight = wall % MINUTES_A_DAY == 0
    gaps = np.diff(wall)
    beside = {
        gap: np.count_nonzero((gaps == -gap) & midnight[1:] | (gaps == gap) & midnight[:-1])
        for gap in (LAST_QUARTER, -QUARTER)
    }
    in_order = 2 * np.count_nonzero(np.abs(gaps) == QUARTER) > len(gaps)
    return bool(in_order and beside[LAST_QUARTER] > beside[-QUARTER])


@lru_cache(maxsize=100_000)
def _offset(zone: tzinfo, wall: int, fold: int = 0) -> int:
    offset = (_EPOCH + timedelta(minutes=wall)).replace(tzinfo=zone, fold=fold).utcoffset()
    return (offset or timedelta()) // timedelta(minutes=1)


@dataclass(frozen=True)
class Timeline:
    """Turns a point's stamped rows into a series of quarter-hours."""

    zone: tzinfo
    are_ends: bool
    channels: list[Channel]
    place: Callable[[int], Place]
    remarks: Remarks
    counters: frozenset[Channel] = frozenset()
    counts_at_ends: bool = True
    """Whether a counter was read at the end of its row's quarter-hour, or at its start."""
    multiplier: Decimal | None = None

    def series(self, records: Records) -> Series:
        parts = [self._of_one_run(some) for some in by_direction(records)]
        series = parts[0]
        if parts[1:]:
            series = self._empty(
                min(part.start for part in parts), max(part.slots[-1] for part in parts), records["line"][[0, -1]]
            )
            for part in parts:
                series.lay(part)
        if self.multiplier not in (None, 1):
            multiply(series, Fraction(self.multiplier or 1))
        if self.counters and (held := np.flatnonzero(series.present.any(axis=0))).size:
            return series.part(series.slots[held[0] : held[-1] + 1])
        return series

    def _empty(self, first: int, last: int, lines: Integers) -> Series:
        if last - first > LONGEST_SERIES:
            raise InvalidInput(
                "{place} and {other} are over 40 years apart.", self.place(lines[0]), self.place(lines[1]).within
            )
        return Series.empty(range(first, last + 1))

    def _of_one_run(self, records: Records) -> Series:
        minutes = self._utc_minutes(records) - QUARTER * self.are_ends
        for index in np.flatnonzero(minutes % QUARTER)[:1]:
            raise InvalidInput(
                "{place}: in its time zone it is not on a quarter-hour.", self.place(records["line"][index])
            )
        slots = minutes // QUARTER
        first, last = int(slots.min()), int(slots.max())
        series = self._empty(first, last, records["line"][[slots.argmin(), slots.argmax()]])
        for number, channel in enumerate(self.channels):
            quality = records["quality"][:, number]
            held = quality > 0
            columns, values = slots[held] - first, records["values"][:, number][held]
            series.values[channel][columns], series.quality[channel][columns] = values, quality[held]
            for index in np.flatnonzero(series.values[channel][columns] != values)[:1]:
                lines = records["line"][held][columns == columns[index]]
                raise InvalidInput(
                    "{place} and {other} give different {channel} values for {moment}: {value} and {other_value} kW.",
                    self.place(lines[0]),
                    self.place(lines[-1]).within,
                    channel,
                    moment_of(first + columns[index]),
                    power(values[index]),
                    power(series.values[channel, columns[index]]),
                )
            if np.count_nonzero(series.quality[channel]) < len(values):
                self.remarks.say(Message("Some rows stand twice with the same values, and count once."))
            if channel in self.counters:
                lines = np.zeros(len(series.slots), np.int64)
                lines[columns] = records["line"][held]
                take_advances(series, channel, lines, self.place, at_ends=self.counts_at_ends)
        return series

    def _utc_minutes(self, records: Records) -> Integers:
        wall, offsets = records["wall"].astype(np.int64), records["offset"].astype(np.int64)
        if self.are_ends and self._midnight_keeps_its_date(records, wall):
            self.remarks.say(Message("A stamp of 00:00 ends the date that it is written with."))
            wall += MINUTES_A_DAY * (wall % MINUTES_A_DAY == 0)
        if not (unknown := offsets == NO_OFFSET).any():
            return wall - offsets
        days, day_of_row = np.unique(wall // MINUTES_A_DAY, return_inverse=True)
        edges = np.array([[_offset(self.zone, (day + end) * MINUTES_A_DAY) for end in (0, 1)] for day in days.tolist()])
        offsets[unknown] = edges[day_of_row, 0][unknown]
        is_descending = 2 * np.count_nonzero(np.diff(wall) < 0) > len(wall)
        for day in np.flatnonzero(edges[:, 0] != edges[:, 1]):
            rows = np.flatnonzero(unknown & (day_of_row == day))
            self._on_a_change_of_clocks(records, wall, offsets, rows[::-1] if is_descending else rows)
        return wall - offsets

    def _midnight_keeps_its_date(self, records: Records, wall: Integers) -> bool:
        if (records["flags"] & WRITTEN_24).any():
            return False
        # Shuffled ends from 00:00 to 23:45 are whole days only if each midnight ends its own date.
        is_shuffled = 2 * int(np.count_nonzero(np.abs(np.diff(wall)) == QUARTER)) < len(wall) - 1
        return _midnight_follows_its_day(wall) or (
            is_shuffled and _side_of_whole_days(wall.min(), wall.max()) == "start"
        )

    def _on_a_change_of_clocks(self, records: Records, wall: Integers, offsets: Integers, rows: Integers) -> None:
        """Set the offsets of a day on which the clocks change.

        `rows` are that day's, in the order of time as far as the file has one.
        """
        times: list[int] = wall[rows].tolist()
        marked: Mask = records["flags"][rows] & SECOND_PASS > 0
        for index, (row, time) in enumerate(zip(rows, times, strict=True)):
            before, after = _offset(self.zone, time), _offset(self.zone, time, fold=1)
            is_second = bool(marked[index]) if marked.any() else times[:index].count(time) % 2 == 1
            earlier = time - QUARTER
            if before < after and not (self.are_ends and _offset(self.zone, earlier) == _offset(self.zone, earlier, 1)):
                raise InvalidInput(
                    "{place}: that time does not exist in {zone}, where the clocks went forward."
                    " If the file keeps one time all year, give it, as in --time-zone +01:00 or --time-zone UTC.",
                    self.place(records["line"][row]),
                    self.zone,
                )
            if self.are_ends and before == after and times.count(time) > 1:
                # Some files end each pass of the repeated hour at 03:00, by its own clock.
                before, after = _offset(self.zone, earlier), _offset(self.zone, earlier, fold=1)
            elif before > after and times.count(time) == 1 and time % 60:
                self.remarks.warn(
                    Message("The repeated autumn hour is there only once. If the file ignores it, give --time-zone.")
                )
            offsets[row] = after if is_second and before > after else before
