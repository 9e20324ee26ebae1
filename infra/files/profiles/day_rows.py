"""A table with a row for each day and a column for each quarter-hour, turned into one with a row for each value."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, pairwise

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Formula, Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.numbers import UNCALCULATED, Numbers, looks_numeric
from infra.files.cells.stamps import MINUTES_A_DAY, is_clock, is_date, read_clock
from infra.files.cells.units import Unit, unit_in
from infra.files.profiles.timeline import QUARTER
from infra.files.tables.header import units_of_title
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks
from infra.files.tables.subject import NotQuarterHours
from infra.files.tables.table import SAMPLED_ROWS, Row, Table, cell_at, sampled
from infra.files.tables.vocabulary import is_about_time, is_summary, role_of, scale_in

FEWEST_COLUMNS, SEARCHED_ROWS = 23, 50
_ZERO = Decimal(0)
_NUMBER = re.compile(r"(?:[a-z]{1,8}\.? ?)?([0-9]{1,3})\.?")
_TOTAL = re.compile(r"\b(spolu|celk\w+|total|sum|suma|sucet|soucet)\b")


def by_quarter_hour(table: Table, options: Options, remarks: Remarks) -> tuple[Table, Options]:
    """Turn a table with a row for each day into rows of quarter-hours.

    Any other table comes back as it is. The options lose what they say of the columns that are gone.
    """
    table = _with_days_down(table)
    for index, (_, cells) in enumerate(table.sample[:SEARCHED_ROWS]):
        if len(cells) > FEWEST_COLUMNS and not any(map(is_date, cells)) and (slots := _slots(cells)):
            return _DayRows(table, index, *slots, options, remarks).turned()
    return table, options


def _with_days_down(table: Table) -> Table:
    """A table with a column for each day and a row for each time of day, turned on its side. Any other as it is."""
    times = [index for index, (_, cells) in enumerate(table.sample) if is_clock(cell_at(cells, 0))]
    if not FEWEST_COLUMNS <= len(times) <= 100 or not times[0] or len(table.sample) >= SAMPLED_ROWS:
        return table
    (line, days), below = table.sample[times[0] - 1], table.sample[times[0] :]
    if not any(map(is_date, days)):
        return table
    rows = [cells for _, cells in below if is_clock(cell_at(cells, 0)) or is_summary(cell_at(cells, 0))]
    header = ["date", *(cell_at(cells, 0) for cells in rows)]
    by_day = [
        (below[0][0], [day, *(cell_at(cells, at) for cells in rows)])
        for at, day in enumerate(days)
        if at and day.strip()
    ]
    notes = [row for row in below if row[1] not in rows]
    return replace(table, sample=[*table.sample[: times[0] - 1], (line, header), *by_day, *notes], text=None)


def _slots(cells: Sequence[str]) -> tuple[str, dict[int, str]] | None:
    """A heading for the times, and the time of each column that has one."""
    clocks = {index: cell.strip() for index, cell in enumerate(cells) if is_clock(cell)}
    numbers = {index: match[1] for index, cell in enumerate(cells) if (match := _NUMBER.fullmatch(folded(cell)))}
    is_counted = list(map(int, numbers.values())) in (list(range(first, len(numbers) + first)) for first in (0, 1))
    found = clocks if len(clocks) >= FEWEST_COLUMNS else numbers if is_counted else {}
    if len(found) < FEWEST_COLUMNS:
        return None
    if len(found) < 92:
        raise NotQuarterHours(
            "It has {count} values in a row, so they are hours, half-hours or days. A profile needs quarter-hours,"
            " since peaks are billed.",
            len(found),
        )
    if found is numbers:
        return "quarter-hour", {index: str(number) for number, index in enumerate(numbers, 1)}
    try:
        read = list(map(read_clock, clocks.values()))
    except ValueError as error:
        raise InvalidInput(Formula("{}.", error)) from None
    if read[0].minutes == QUARTER and read[-1].minutes in (0, MINUTES_A_DAY):
        return "end", clocks | {max(clocks): "24:00"}
    is_ordered = sum(later.minutes - earlier.minutes == QUARTER for earlier, later in pairwise(read)) > 90
    return ("start" if read[0].minutes == 0 and read[-1].minutes < MINUTES_A_DAY and is_ordered else "time"), clocks


@dataclass
class _DayRows:
    table: Table
    header: int
    time_heading: str
    slots: dict[int, str]
    options: Options
    remarks: Remarks

    def turned(self) -> tuple[Table, Options]:
        table, (line, headings) = self.table, self.table.sample[self.header]
        rows, titles = table.sample[self.header + 1 :], table.sample[: self.header]
        unit = unit_in(cell_at(rows[0][1], min(self.slots))) if rows else None
        rows = rows[bool(unit) :]
        others = [index for index in range(len(headings)) if index not in self.slots]
        gone = [
            index for index in others if self._is_derived(headings[index], [cell_at(row, index) for _, row in rows])
        ]
        self._kept = [index for index in others if index not in gone]
        about_gone = [
            each
            for each in self.options.column
            if folded(each.partition("=")[2]) in map(folded, (headings[i] for i in gone))
        ]
        ignored = {folded(each.partition("=")[2]) for each in about_gone}
        self._total = next(
            (i for i in gone if _TOTAL.search(words := folded(headings[i])) and words not in ignored), None
        )
        self._numbers = Numbers(
            (cell_at(row, i) for _, row in rows for i in self.slots), self.options.decimal_mark, table.delimiter
        )
        in_titles = (each for _, row in titles for each in units_of_title(row))
        self._ratios = _ratios(
            unit or next(in_titles, None) or self.options.given_unit, unit_in(cell_at(headings, self._total))
        )
        self.remarks.say(Message("Each row is a day, with a column for each quarter-hour."))
        if unread := [repr(headings[index]) for index in gone if index != self._total]:
            self.remarks.say(Message("These columns of numbers were not read: {names}.", listed(unread)))
        header = line, [*(headings[index] for index in self._kept), self.time_heading, f"value {unit or ''}".strip()]
        turned = sampled(
            table.sheet, chain(titles, [header], self._rows(chain(rows, table.rest), len(headings))), table.delimiter
        )
        column = [each for each in self.options.column if each not in about_gone]
        return replace(turned, is_1904=table.is_1904), replace(self.options, column=column)

    @staticmethod
    def _is_derived(heading: str, cells: list[str]) -> bool:
        """A day's total, peak or the like, which must not be taken for a quarter-hour's value."""
        is_about_the_row = (
            is_about_time(heading) or scale_in(heading) or role_of(heading) in ("point", "status", "direction", "unit")
        )
        has_numbers = any(looks_numeric(cell) and not is_date(cell) for cell in cells)
        return is_summary(heading) or bool(_TOTAL.search(folded(heading))) or (has_numbers and not is_about_the_row)

    def _rows(self, rows: Iterator[Row], width: int) -> Iterator[Row]:
        for line, cells in rows:
            kept, values = [cell_at(cells, index) for index in self._kept], {i: cell_at(cells, i) for i in self.slots}
            if not any(is_date(cell, serial=True) for cell in kept):
                yield line, [*kept, "", next(filter(None, values.values()), "")]
                continue
            self.table.check_width(line, cells, width)

            self._check_total(line, list(values.values()), cell_at(cells, self._total))
            yield from ((line, [*kept, self.slots[index], text]) for index, text in values.items() if text)

    def _check_total(self, line: int, cells: list[str], total: str) -> None:
        if total in ("", UNCALCULATED):
            return
        try:
            stated, *values = (self._numbers.read(text.lstrip("-−")) for text in (total, *cells))
        except ValueError as error:
            raise self.table.error(line, error) from None
        signed = (
            Fraction(value or 0) * (-1 if text[:1] in "-−" else 1) for value, text in zip(values, cells, strict=True)
        )
        whole, places = (
            abs(sum(signed, Fraction(0))),
            max(-int((value or _ZERO).as_tuple().exponent) for value in values),
        )
        # The total may be that of the values before they were rounded.
        noise = Fraction(10, 10**places) if places > 1 else 0
        last_place = Fraction(10) ** int(stated.as_tuple().exponent) / 2 if stated is not None else 0
        if stated is not None and all(
            abs(whole * ratio - Fraction(stated)) > noise * ratio + last_place for ratio in self._ratios
        ):
            message = Message(
                "its total is {total}, and its quarter-hours add up to {sum}."
                " If the total is wrong, give --column ignore=HEADING",
                total,
                decimal(whole * self._ratios[0]),
            )
            raise self.table.error(line, message)


def _ratios(values: Unit | None, total: Unit | None) -> list[Fraction]:
    """What the sum of a day's values is multiplied by to give its total. That of powers may be in kWh."""
    if values and total:
        return [Fraction(values.factor, total.factor)]
    return [Fraction(1)] if values and values.is_energy else [Fraction(1), Fraction(1, 4)]
