"""Recognising the columns that say whose a row of readings is, and when it was read."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from domain.kernel.period import DAY, Period, month_of
from domain.metering.series import Quality
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import Clock, read_clock, split_stamp
from infra.files.cells.statuses import answers_under, known_quality
from infra.files.cells.units import unit_in
from infra.files.tables.draft import Draft, Titles
from infra.files.tables.months import When, all_named_in, first_day, is_span, last_day, month_number, named_in, years_in
from infra.files.tables.names import Names
from infra.files.tables.shared_columns import multiplier_columns, point_column, premises_column, status_columns
from infra.files.tables.table import cell_at, row_text
from infra.files.tables.vocabulary import (
    KEYS,
    band_named,
    is_at_day_start,
    is_at_month_start,
    is_utc,
    kinds_in,
    names_a_time,
)
from infra.files.tables.whole_words import is_letterhead, other_medium_in, unknown_words


def assign_row_columns(draft: Draft, names: Names) -> None:
    def free(columns: Sequence[int]) -> list[int]:
        return [index for index in columns if draft.columns[index].role is None]

    def holds_units(index: int) -> bool:
        return draft.mostly(index, lambda cell: cell.strip("[]()").isalpha() and len(cell) < 6 and unit_in(cell))

    def holds_bands(index: int) -> bool:
        """With no row of NT, a column of "JT" and other words only describes the meters."""
        bands = set(map(band_named, draft.cells(index)))
        return draft.mostly(index, band_named) and (None not in bands or "nt" in bands)

    everything = range(len(draft.headings))
    draft.assign(point_column(draft), "point")
    draft.assign(next(iter(draft.with_role("meter")), None), "meter")
    if not (draft.assigned(*KEYS) or draft.options.point or draft.titled("point")):
        draft.assign(premises_column(draft, free(everything)), "point")
        for role in KEYS:
            named = (i for i in free(everything) if draft.mostly(i, lambda cell: names.role_of(cell) == role))  # noqa: B023
            draft.assign(None if draft.assigned(*KEYS) else next(named, None), role)
    for role, columns in (
        ("band", list(filter(holds_bands, everything))),
        ("unit", [*draft.with_role("unit"), *filter(holds_units, everything)]),
        ("multiplier", multiplier_columns(draft)),
        ("rolled-over", draft.with_role("rolled-over")),
    ):
        draft.assign(None if draft.assigned(role) else next(iter(free(columns)), None), role)
    for index in draft.assigned(*KEYS):
        for cell in (cell for cell in draft.pins[index].skip if names.role_of(cell) and not draft.options.skip):
            told = Message("The rows of {cell!r} were left out, although it is on record.", cell)
            draft.remarks.doubt(DoubtKind.UNREAD_COLUMN, index + 1, told)
    for index in () if draft.assigned("meter") else free(everything):
        if other_medium_in(heading := draft.headings[index]) and re.fullmatch(
            r"(cislo |c\. ?)?\w+mer[au]?", folded(heading)
        ):
            raise InvalidInput(
                "It has the column {name}, so its numbers may not be electricity. If they are, give --column"
                " ignore=HEADING.",
                draft.name(index),
            )


def assign_status(draft: Draft) -> None:
    """A column is one of statuses only if each cell is. Beside a month, "Status" is more often the tenant's."""

    def is_status(cell: str, heading: str) -> bool:
        quality = known_quality(cell)
        is_remark = quality is Quality.MISSING and unknown_words(cell.partition(" ")[2], "status")
        return folded(cell) in {*answers_under(heading), *draft.options.statuses} or bool(
            quality is not None and not is_remark
        )

    is_by_day = draft.assigned("date") and not any(kinds_in(each) == {"use"} for each in draft.headings)
    for index in (index for index in status_columns(draft) if draft.columns[index].role is None):
        is_said = is_by_day and index in draft.with_role("status")
        if not draft.assigned("status") and (
            is_said or all(is_status(cell, draft.headings[index]) for cell in draft.cells(index))
        ):
            draft.assign(index, "status")


def month_column(draft: Draft) -> int | None:
    def is_month(cell: str) -> bool:
        named = named_in(cell)
        return is_span(cell) or bool(named and not (named.day or named.rest.strip() or looks_numeric(cell)))

    said = [
        i
        for i in draft.with_role("month")
        if i in draft.mapped or draft.mostly(i, lambda cell: month_number(cell) or named_in(cell))
    ]
    return next(iter(said or [index for index in draft.assigned(None) if draft.mostly(index, is_month)]), None)


def titled_year(draft: Draft) -> int | None:
    years = draft.said(lambda titles: years_in(" ".join(_statements(titles))))
    years |= set() if draft.before else years_in(draft.table.sheet or "")
    return draft.options.year or (years.pop() if len(years) == 1 else None)


def year_of_months(draft: Draft) -> int | None:
    """With no other, the year in which the sheet was printed. In January that is the wrong one."""
    if (year := titled_year(draft)) or len(printed := years_in(draft.title_text)) != 1:
        return year
    told = Message(
        "Its months were taken for {year}, when it was printed. If that is wrong, give --year.", min(printed)
    )
    draft.remarks.doubt(DoubtKind.DATES, None, told)
    return min(printed)


def titled_when(draft: Draft) -> When | None:
    """The one day, month or span that the titles name, unless the sheet's name says another month."""
    named, year = (
        draft.said(lambda titles: [each for text in _statements(titles) for each in all_named_in(text)]),
        titled_year(draft),
    )
    if not (year or all(each.year for each in named)):
        return None
    whens, sheet = sorted({each.when(year) for each in named}, key=first_day), named_in(draft.table.sheet or "")
    if not 0 < len(whens) <= 2 or (sheet and not draft.before and sheet.month != last_day(whens[-1]).month):
        return None
    if not whens[1:] and re.search(
        r"\b(od|do|from|since|until)\b", folded(" ".join(_statements([cells for _, cells in draft.titles])))
    ):
        return None
    if whens[1:] and type(whens[0]) is not type(whens[1]):
        return next((each for each in whens if isinstance(each, Period) and each.last in whens), None)
    return Period(first_day(whens[0]), last_day(whens[1])) if whens[1:] else whens[0]


def _statements(titles: Titles) -> list[str]:
    return [text for text in map(row_text, titles) if not is_letterhead(text)]


def date_column(draft: Draft, dials: Sequence[int]) -> int | None:
    """The day of the reading, and not that of the one before."""

    def says(pattern: str, *columns: int) -> bool:
        return any(re.search(pattern, folded(draft.headings[index])) for index in columns if index not in draft.mapped)

    dates = draft.date_columns
    dates = [index for index in dates if draft.side(index) != "start"] or dates
    is_last_one_earlier = dates[1:] or says(r"\b(nov[ye]|aktualn|new|current)", *dials)
    earlier = r"predch|predos|minul|previous" + r"|posledn|\blast" * bool(is_last_one_earlier)
    dates = [index for index in dates if not says(earlier, index)]
    index = draft.only("date", [each for each in dates if not unknown_words(draft.headings[each], "date")] or dates)
    if index is not None and index not in draft.mapped and unknown_words(draft.headings[index], "date"):
        titled, days = titled_when(draft), [day for day, _ in stamps_in(draft, index)]
        if (
            isinstance(titled, date)
            and days
            and all(abs(day - titled).days > 7 for day in days)
            and not says("posledn", *dials)
        ):
            raise InvalidInput(
                "The column {name} may not be the day of the reading, since the title says {day}."
                " Give --column date=HEADING or --column ignore=HEADING.",
                draft.name(index),
                titled,
            )
    return index


def stamps_in(draft: Draft, index: int, clock: int | None = None) -> list[tuple[date, Clock | None]]:
    found = []
    for row in draft.rows:
        with suppress(ValueError):
            day, time = split_stamp(cell_at(row, index), month_first=draft.options.month_first, serial=True)
            found.append((day, read_clock(text, fraction=True) if (text := cell_at(row, clock)) else time))
    return found


def has_a_row_a_day(draft: Draft, index: int) -> bool:
    steps = [(later - earlier).days for earlier, later in pairwise(sorted({day for day, _ in stamps_in(draft, index)}))]
    is_one_each = any(len(set(draft.cells(key))) == len(draft.cells(key)) for key in draft.assigned(*KEYS))
    return 2 * steps.count(1) > len(steps) and not is_one_each


def assign_date(draft: Draft, index: int, dials: Sequence[int]) -> None:
    """00:00 ends the day before. But a database also writes it after a plain date, such as a month's last."""
    options, clock = draft.options, next((each for each in draft.clock_columns if draft.side(each) != "start"), None)
    for other in draft.assigned(None):
        if other in (*draft.date_columns, *draft.clock_columns) and draft.side(other) == "start":
            draft.assign(other, "ignore")
    draft.assign(index, "date")
    draft.assign(clock, "time")
    stamps, words = stamps_in(draft, index, clock), [*(draft.headings[each] for each in dials), draft.title_text]
    are_firsts = all(day.day == 1 for day, _ in stamps) and is_at_month_start(draft.title_text)
    if (are_firsts or any(map(is_at_day_start, words))) and not (options.dials_at or options.stamp == "end"):
        draft.settle(dials_at="start")
    if is_utc(draft.headings[index]) and not options.time_zone:
        draft.settle(time_zone="UTC")
    midnights = [day for day, time in stamps if time and time.minutes == 0]
    are_month_ends = any((day + DAY).day == 1 for day in midnights) and all(day.day != 1 for day in midnights)
    is_only_a_date = clock is None and not names_a_time(draft.headings[index]) and len(midnights) == len(stamps)
    if options.stamp or draft.options.dials_at:
        return
    if are_month_ends and is_only_a_date:
        draft.settle(stamp="end")
        told = Message(
            "Its dates all have 00:00, and were taken as plain dates. If each is a day's start, give --stamp start."
        )
        draft.remarks.doubt(DoubtKind.DATES, None, told)
    elif are_month_ends:
        draft.settle(stamp="start")
        told = Message("A reading at 00:00 closes the day before. If it closes its own, give --stamp end.")
        draft.remarks.doubt(DoubtKind.DATES, None, told)
    elif draft.side(index) == "start" and index not in draft.mapped:
        told = Message("Each reading was taken for the end of its day. If it opens that day, give --dials-at start.")
        draft.remarks.doubt(DoubtKind.DATES, None, told)


def span_columns(draft: Draft) -> tuple[int, int] | None:
    first, last = (next((i for i in draft.date_columns if draft.side(i) == side), None) for side in ("start", "end"))
    return None if first is None or last is None or draft.cells(first) == draft.cells(last) else (first, last)


def assign_spans(draft: Draft, first: int, last: int) -> None:
    """Spans from a 1st to a 1st that share those days leave out their last. So for the ends of months, their first."""
    draft.assign(first, "start")
    draft.assign(last, "end")
    starts, ends = ({day for day, _ in stamps_in(draft, index)} for index in (first, last))
    are_firsts = all(day.day == 1 for day in starts | ends)
    are_lasts = all(day == month_of(day).last for day in starts | ends)
    if draft.options.spans or not (are_firsts or are_lasts):
        return
    draft.settle(spans="whole" if starts.isdisjoint(ends) else "without-last" if are_firsts else "without-first")
    if starts.isdisjoint(ends):
        told = Message("Each span was taken with both its days. If one belongs to another span, give --spans.")
        draft.remarks.doubt(DoubtKind.DATES, None, told)
