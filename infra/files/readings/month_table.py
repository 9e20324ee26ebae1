"""Reading a sheet of months: dials, or the kWh used."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.exact import Fraction, decimal
from domain.kernel.lazy import once
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, month_of, months_between
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers, check_not_rounded, looks_numeric
from infra.files.cells.place import Place
from infra.files.cells.units import KWH, Unit, converted, foreign_unit_in, unit_in
from infra.files.readings.month_columns import MonthLayout, ValueColumn, band_named, kinds_in, when_of
from infra.files.readings.table import MOST_READINGS, Reading
from infra.files.tables.header import labelled, units_of_title
from infra.files.tables.months import Named, month_number, named_in, years_in
from infra.files.tables.options import Options
from infra.files.tables.rows import Dates, Remarks
from infra.files.tables.table import Table, cell_at, is_blank, row_text
from infra.files.tables.titles import check_titles, report_titles, require_multiplier

_TOTALS = re.compile(r"(spolu|celk\w*|(grand )?total|suma?|sucet|soucet|priemer|average)\b")

When = Period | date
_Key = tuple[str, str, When]
"""A point, a meter, and the days."""


class MonthTable:
    def __init__(self, table: Table, layout: MonthLayout, options: Options, remarks: Remarks) -> None:
        self._table, self._layout, self._options, self._remarks = table, layout, options, remarks
        self._titles = list(map(row_text, layout.titles))
        self._is_use = self._kind() == "use"
        self._columns = [each for each in layout.values if each.kind in (None, "use" if self._is_use else "dials")]
        sample = (
            cell_at(row, each.index) for line, row in table.sample if line > layout.line for each in self._columns
        )
        self._numbers = Numbers(sample, options.decimal_mark, table.delimiter, are_large=True)
        self._dates = Dates(options, table, serial=True)
        self._found: dict[_Key, Reading] = {}

    def read(self) -> list[Reading]:
        layout, notes = self._layout, list[str]()
        self._check_words(self._titles)
        self._check_columns()
        for line, cells in self._table.rows_after(layout.line):
            if is_blank(cells) or [cell.strip() for cell in cells] == layout.headings or self._repeats_units(cells):
                continue
            self._table.check_width(line, cells, len(layout.headings))
            if self._is_totals(cells):
                self._remarks.say(Message("{place} is a row of totals, and was skipped.", self._table.place(line)))
            elif not any(cell_at(cells, column.index) for column in self._columns):
                notes += [row_text(cells)] if len(list(filter(str.strip, cells))) == 1 else []
            else:
                try:
                    self._take(line, cells)
                except ValueError as error:
                    raise self._table.error(line, error) from None
        self._check_words(notes)
        self._dates.check_order(self._remarks)
        self._report()
        return list(map(self._whole, self._found.values()))

    def _repeats_units(self, cells: Sequence[str]) -> bool:
        """A row below the headings with nothing but the units that the columns are read in."""
        units = {each.index: each.unit or self._unit for each in self._columns}
        filled = ((index, cell) for index, cell in enumerate(cells) if cell.strip())
        return all(
            index in units and unit_in(cell) == units[index] and cell.strip(" []()").isalpha() for index, cell in filled
        )

    def _is_totals(self, cells: Sequence[str]) -> bool:
        """Whether a row is of totals, by the cell for its point or its month: a tenant may well be called Total."""
        roles = self._layout.roles
        keys = [text for role in ("point", "meter", "month", "start") if (text := cell_at(cells, roles.get(role)))]
        return any(_TOTALS.match(folded(text)) for text in keys or [row_text(cells)])

    def _kind(self) -> str:
        """Whether the table holds dials or use. Where a month has both, the dials are taken."""
        own = {column.kind for column in self._layout.values} - {None}
        said = own or kinds_in(" ".join([*self._titles, self._table.sheet or ""]))
        if (given := self._options.values) and own and given not in own:
            raise InvalidInput("Its headings do not say what --values says.", field="values")
        if given or len(said) == 1 or own:
            return given or min(filter(None, said))
        raise InvalidInput(
            "It does not say whether its numbers are the meters' dials or the kWh used."
            " Give --values dials or --values use.",
            field="values",
        )

    def _check_words(self, texts: Sequence[str]) -> None:
        has_units = all(column.unit for column in self._columns)
        check_titles(texts, self._options, is_offtake_assumed=True, has_units=has_units)
        for text in () if self._options.titles or has_units else texts:
            is_money = re.search(
                r"\b(eur|czk|zaloh\w*|preddav\w+|platb\w+|naklad\w*|cost\w*)\b", folded(text)
            ) and not unit_in(text)
            if is_money or (text not in self._titles and any(unit != self._unit for unit in units_of_title([text]))):
                raise InvalidInput(
                    "It says {text!r}, so its numbers may not be in {unit}. If they are, give --titles ignore.",
                    text[:100],
                    self._unit,
                    field="titles",
                )

    @once
    def _unit(self) -> Unit:
        """The unit of the columns that have none of their own."""
        rows = [] if self._options.titles else self._layout.titles
        units = {unit for row in rows for unit in units_of_title(row)} | set(filter(None, [self._options.given_unit]))
        if len(units) > 1 or any(unit.base != KWH.base for unit in units):
            raise InvalidInput(
                "Its values must be energy in one unit, not in {units}.", listed(sorted(map(str, units))), field="unit"
            )
        return units.pop() if units else KWH

    def _check_columns(self) -> None:
        roles, headings, seen = self._layout.roles, self._layout.headings, dict[object, int]()
        for role in (role for role in ("point", "meter") if f"another {role}" in roles):
            both = listed(repr(headings[roles[each]]) for each in (role, f"another {role}"))
            raise InvalidInput(
                "The columns {candidates} could each be {role}. Give --column {role}=HEADING.", both, role
            )
        for column in self._columns:
            if (other := seen.setdefault((column.when, column.band or "total"), column.index)) != column.index:
                both = listed(repr(headings[index]) for index in (other, column.index))
                raise InvalidInput("The columns {both} hold the same. Give --column ignore=HEADING for one.", both)
        days = sorted({column.when for column in self._columns if isinstance(column.when, date)})
        if self._is_use and days:
            if (
                any(months_between(a, b) != 1 for a, b in pairwise(days))
                or not days[1:]
                or not all(map(_is_month_edge, days))
            ):
                raise InvalidInput(
                    "Its columns are headed by days, which do not tell whose use each holds. Head each by its month."
                )
        elif days and all(day.day == 1 for day in days) and not self._options.stamp:
            self._remarks.warn(
                Message(
                    "Each reading was taken for the end of the 1st. If it closes the month before, give --stamp start."
                )
            )

    def _take(self, line: int, cells: Sequence[str]) -> None:
        roles, place = self._layout.roles, self._table.place(line)
        point, serial = (
            cell_at(cells, roles.get(role)) or labelled(self._layout.titles, role) or "" for role in ("point", "meter")
        )
        own_band = band_named(cell_at(cells, roles.get("band")))
        if own_band == "nt" and not (point or serial) and self._found:
            point, serial, _ = next(reversed(self._found))  # A merged cell has its text in its first row only.
        if not (point or serial) and roles.keys() & {"point", "meter"}:
            raise ValueError(Message("it names no point"))
        check_not_rounded(serial)
        multiplier = self._numbers.read(cell_at(cells, roles.get("multiplier")))
        if self._is_use and multiplier not in (None, 1):
            require_multiplier(
                Message("It has the column {name}", repr(self._layout.headings[roles["multiplier"]])), self._options
            )
        values = [
            (column, value)
            for column in self._columns
            if (value := self._numbers.read(cell_at(cells, column.index))) is not None
        ]
        self._check_sum(cells, [value for column, value in values])
        for column, value in values:
            when, band = self._when(column, cells), column.band or own_band or "total"
            reading = self._found.get(key := (point, serial, when)) or self._reading(place, key, multiplier)
            if band in reading.dials.bands:
                values_twice = reading.place, place.within, point or serial
                raise InvalidInput("{place} and {other} are both for {point} and the same days.", *values_twice)
            self._found[key] = replace(
                reading, dials=replace(reading.dials, **{band: self._in_kwh(value, column, cells)})
            )
        if len(self._found) > MOST_READINGS:
            raise LimitExceeded("A file has at most {limit} readings. Split it.", MOST_READINGS)

    def _reading(self, place: Place, key: _Key, multiplier: Decimal | None) -> Reading:
        point, serial, when = key
        day, serial = (
            when.last if isinstance(when, Period) else when,
            serial if any(map(str.isdigit, serial)) or not point else "",
        )
        days = when if isinstance(when, Period) else None
        return Reading(place, point, day, Energy(), False, False, None, serial, multiplier, days, self._is_use)

    def _in_kwh(self, value: Decimal, column: ValueColumn, cells: Sequence[str]) -> Decimal:
        in_row = cell_at(cells, self._layout.roles.get("unit"))
        if (unit := unit_in(in_row) if in_row else column.unit or self._unit) is None:
            raise ValueError(Message("{given} cannot be converted to {wanted}", in_row[:40], KWH))
        kwh = converted(value, unit, KWH)
        return decimal(Fraction(kwh) * Fraction(self._options.times)) if self._is_use and self._options.times else kwh

    def _when(self, column: ValueColumn, cells: Sequence[str]) -> When:
        when, roles = column.when, self._layout.roles
        if when is None and "month" not in roles:
            first, last = (self._dates.split(cell_at(cells, roles[side]))[0] for side in ("start", "end"))
            if last < first:
                raise ValueError(Message("{first} is after {last}", first, last))
            return Period(first, last)
        if when is None:
            text, year = cell_at(cells, roles["month"]), cell_at(cells, roles.get("year"))
            number = month_number(text)
            named = Named(None, "", number) if number else named_in(text, self._options)
            if named is None or named.rest.strip() or (isinstance(named.when, date) and not _is_month_edge(named.when)):
                raise ValueError(Message("{cell!r} is not a month", text[:40]))
            when = when_of(named, min(years_in(year), default=self._layout.year))
        if isinstance(when, date) and self._is_use:
            return month_of(when)
        return when - DAY if isinstance(when, date) and self._options.stamp == "start" else when

    def _check_sum(self, cells: Sequence[str], values: Sequence[Decimal]) -> None:
        """A row's own total shows whether its months were read as they were meant."""
        index = self._layout.roles.get("sum")
        if not self._is_use or index is None or index in (column.index for column in self._columns):
            return
        if foreign_unit_in(heading := self._layout.headings[index]) or (unit_in(heading) or self._unit) != (
            self._columns[0].unit or self._unit
        ):
            return
        stated, added = self._numbers.read(cell_at(cells, index)), sum(values, Decimal())
        if stated is not None and abs(stated - added) > 1:
            raise ValueError(Message("its months add up to {added}, and its total is {stated}", added, stated))

    def _whole(self, reading: Reading) -> Reading:
        """A total beside both bands must be their sum, and then says nothing more."""
        total, vt, nt = reading.dials.total, reading.dials.vt, reading.dials.nt
        if total is None or vt is None or nt is None:
            return reading
        if total != vt + nt:
            raise self._table.error(reading.place.line, Message("its total is not the sum of VT and NT"))
        return replace(reading, dials=Energy(vt=vt, nt=nt))

    def _report(self) -> None:
        layout, remarks = self._layout, self._remarks
        names = listed(repr(layout.headings[column.index]) for column in self._columns[:30])
        used, read = (
            Message("The kWh used are in {columns}.", names),
            Message("Dials, each at the end of its day or month, are in {columns}.", names),
        )
        remarks.say(used if self._is_use else read)
        for unit in {column.unit or self._unit for column in self._columns} - {KWH}:
            remarks.say(Message("{name} was converted from {unit} to {wanted}.", names, unit, KWH))
        for warning in self._numbers.warnings:
            remarks.warn(warning)
        if self._is_use and self._only_rises():
            remarks.warn(Message("Each row's values only rise. If they are dials, give --values dials."))
        report_titles(self._titles, remarks)
        taken = {*layout.roles.values(), *(column.index for column in self._columns)}
        rows = [row for line, row in self._table.sample if line > layout.line]
        others = [index for index, heading in enumerate(layout.headings) if heading and index not in taken]
        numeric = [index for index in others if any(looks_numeric(cell_at(row, index)) for row in rows)]
        if numeric:
            remarks.warn(
                Message(
                    "These columns of numbers were not read: {names}.",
                    listed(repr(layout.headings[i]) for i in numeric),
                )
            )
        if words := [repr(layout.headings[index]) for index in others if index not in numeric]:
            remarks.say(Message("These columns say nothing that is billed, and were not read: {names}.", listed(words)))

    def _only_rises(self) -> bool:
        series: dict[object, list[Decimal]] = defaultdict(list)
        for reading in sorted(self._found.values(), key=lambda reading: reading.day):
            series[reading.point, reading.serial].append(sum(reading.dials.bands.values(), Decimal()))
        return bool(series) and all(
            values[3:] and all(a < b for a, b in pairwise(values)) for values in series.values()
        )


def _is_month_edge(day: date) -> bool:
    return day.day == 1 or day == month_of(day).last
