"""Recognising a table of quarter-hours: which columns hold its times, its points and its directions."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

from domain.imports.events import DoubtKind
from domain.kernel.messages import Message
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import Clock, split_stamp
from infra.files.cells.units import unit_in
from infra.files.profiles.value_columns import assign_statuses, assign_values, candidates, only_rises
from infra.files.tables.draft import Draft
from infra.files.tables.layout import Layout
from infra.files.tables.names import Names, owner_in
from infra.files.tables.shared_columns import multiplier_columns, point_column
from infra.files.tables.subject import NotQuarterHours
from infra.files.tables.table import cell_at
from infra.files.tables.titles import require_multiplier
from infra.files.tables.vocabulary import (
    CHANNELS,
    DIALS,
    USES,
    band_named,
    channel_in,
    dial_in,
    is_counter,
    is_plain_direction,
    is_utc,
    role_of,
)
from infra.files.tables.whole_words import unknown_words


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

    @classmethod
    def of(cls, layout: Layout) -> list["Times"]:
        """The row's stamp, and perhaps a second, which must lie a quarter-hour after it."""
        found, any_date = [], layout.indexes("date", "start", "end")[0]
        for side in ("start", "end", None):
            date, clock = layout.index(side or "date"), layout.index(f"{side}-time" if side else "time")
            if clock is not None or (date is not None and not layout.indexes("time", "start-time", "end-time")):
                found.append(cls(any_date if date is None else date, clock, side=side))
        number = layout.index("quarter-hour")
        return found if number is None else [cls(any_date, number=number, side="start")]


def times_in(draft: Draft) -> list[Times]:
    """Starts first, then ends, then stamps that do not say."""
    dates, found = draft.date_columns, []
    for clock in draft.clock_columns if dates else ():
        date = next((index for index in dates if draft.side(index) == draft.side(clock)), dates[0])
        found.append(Times(date, clock, side=draft.side(clock) or draft.side(date)))
    if not found:
        found = [Times(index, side=draft.side(index)) for index in dates if _has_clock(draft, index)]
    for number in [*draft.with_role("quarter-hour"), *draft.with_role("period")] if dates and not found else ():
        found.append(Times(dates[0], number=number, side="start"))
    return sorted(found, key=lambda times: ("start", "end", None).index(times.side))


def is_profile(draft: Draft) -> bool:
    """Three times of one day and point make a profile, where fewer could be readings."""
    if not (times := times_in(draft)) or draft.assigned(*USES, "month"):
        return False
    # A database writes 00:00:00 after the plain dates of a span.
    if times[1:] and all(cell.endswith(" 00:00:00") for each in times for cell in draft.cells(each.columns[-1])):
        return False
    taken = [*draft.date_columns, *draft.clock_columns]
    dials = [index for dial in DIALS for index in draft.with_role(dial, dial_in) if index not in taken]
    says_dial = any(
        draft.mostly(i, looks_numeric) and (i in draft.mapped or is_counter(draft.headings[i])) for i in dials
    )
    if not dials or (candidates(draft, taken) and not says_dial):
        return True
    keys, seen = [*draft.with_role("point"), *draft.with_role("meter")][:1], defaultdict(set)
    for row in draft.rows:
        with suppress(ValueError):
            day = split_stamp(
                cell_at(row, times[0].date), month_first=draft.options.month_first, serial=draft.has_serial_dates
            )[0]
            seen[day, *(cell_at(row, key) for key in keys)].add(
                tuple(cell_at(row, index) for index in times[0].columns)
            )
    return any(len(stamps) >= 3 for stamps in seen.values())


def recognise_profile(draft: Draft, names: Names) -> None:
    _assign_times(draft)
    plain = (index for index in draft.assigned(None) if draft.mostly(index, is_plain_direction))
    draft.assign(next(iter(draft.with_role("direction")), next(plain, None)), "direction")
    draft.assign(next(iter(draft.with_role("unit")), None), "unit")
    draft.assign(point_column(draft), "point")
    taken = draft.assigned(*{each.role for each in draft.columns} - {None, *CHANNELS, "total"})
    owners = _owners(draft, names)
    for point in dict.fromkeys(owners.values()) or [None]:
        others = [index for index in range(len(draft.headings)) if owners.get(index) != point]
        assign_values(draft, {*taken, *others}, point)
    assign_statuses(draft)
    for index in multiplier_columns(draft):
        if not all(re.fullmatch(r"1([.,]0+)?", cell) for cell in draft.cells(index)):
            require_multiplier(Message("It has the column {name}", draft.name(index)), draft)
        draft.assign(index, "multiplier")
    for index in draft.assigned(None):
        if channel_in(draft.headings[index]) == "ignore" or draft.mostly(index, band_named):
            draft.assign(index, "ignore")
    values = draft.assigned(*CHANNELS)
    draft.numbers(values, are_large=all(draft.columns[index].is_counter for index in values))
    for index in (index for index in values if index not in draft.mapped and not draft.columns[index].is_counter):
        if (
            (unit := unit_in(draft.columns[index].unit or ""))
            and unit.is_energy
            and only_rises(draft, index, 96 if draft.assigned("point") else None)
        ):
            told = Message(
                "The values of the column {name} only rise. If it is a counter, give --column total=HEADING.",
                draft.name(index),
            )
            draft.remarks.doubt(DoubtKind.NUMBERS, index + 1, told)


def _assign_times(draft: Draft) -> None:
    (first, *others), temporal = times_in(draft), [*draft.date_columns, *draft.clock_columns]
    ends = [other for other in others if other.side == "end" and first.side == "start"][:1]
    for index in temporal:
        draft.assign(index, "ignore")
    for times in (*ends, first):
        is_whole = times.columns == [times.date]
        draft.assign(times.date, (times.side if is_whole else draft.side(times.date)) or "date")
        draft.assign(times.clock, f"{times.side}-time" if times.side else "time")
    draft.assign(first.number, "quarter-hour")
    if not draft.options.time_zone and any(is_utc(draft.headings[index]) for index in first.columns):
        draft.settle(time_zone="UTC")


def _owners(draft: Draft, names: Names) -> dict[int, str]:
    """In a table with a column for each point, each one's. The rest of its heading then says what it holds."""
    free = (
        []
        if draft.assigned("point")
        else [i for i in draft.assigned(None, *CHANNELS, "total") if draft.mostly(i, looks_numeric)]
    )
    found = {
        index: owner
        for index in free
        if re.search(r"\d", draft.headings[index])
        or unknown_words(draft.headings[index], "active")
        or not role_of(draft.headings[index])
        if (owner := owner_in(draft.headings[index], names))
    }
    if len({point for point, _ in found.values()}) < (2 if draft.options.point or draft.titled("point") else 1):
        return {}
    draft.headings = [f"value {found[at][1]}" if at in found else heading for at, heading in enumerate(draft.headings)]
    return {index: point for index, (point, _) in found.items()}


def _has_clock(draft: Draft, index: int) -> bool:
    """Midnight alone is how a workbook writes a plain date. A time that cannot be read is still one."""
    for text in draft.cells(index):
        try:
            clock = split_stamp(text, month_first=draft.options.month_first, serial=draft.has_serial_dates)[1]
        except ValueError:
            clock = Clock(1) if re.search(r"\d:\d", text) else None
        if clock and (clock.minutes or draft.side(index)):
            return True
    return False


def check_numbering(draft: Draft, highest: int) -> None:
    """Periods that never pass 50 may be hours or half-hours, unless the file calls them quarter-hours."""
    for index in draft.assigned("quarter-hour") if highest <= 50 else ():
        if index not in draft.with_role("quarter-hour") and not re.search(
            "[sc]tvrthodin|quarter|15.?min", folded(draft.title_text)
        ):
            raise NotQuarterHours(
                "The column {name} counts only to {highest}, so its rows are hours or half-hours. A profile needs"
                " quarter-hours, since peaks are billed. If they are quarter-hours, give --column"
                " quarter-hour=HEADING.",
                draft.name(index),
                highest,
            )
