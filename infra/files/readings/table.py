"""Reading a table of dials or of the kWh used, by its layout."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from itertools import pairwise
from typing import Any

from domain.imports.events import DoubtKind
from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.exact import Fraction, decimal
from domain.kernel.local_time import BRATISLAVA, local
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, month_of
from domain.metering.series import Quality
from infra.files.cells.numbers import Numbers, check_not_rounded, is_quantity
from infra.files.cells.place import Place
from infra.files.cells.stamps import NO_OFFSET, read_clock
from infra.files.cells.statuses import answers_under, quality_of
from infra.files.cells.units import KW, KWH, Unit, converted, unit_in
from infra.files.tables.dates import Dates
from infra.files.tables.layout import Layout
from infra.files.tables.months import (
    Named,
    When,
    all_named_in,
    first_day,
    is_month_edge,
    last_day,
    month_number,
    read_when,
    years_in,
)
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import SAMPLED_ROWS, Row, Table, cell_at, row_text
from infra.files.tables.vocabulary import DIALS, OPENING_DIALS, USES, band_named, is_sum, is_summary, truth_of

MOST_READINGS = 500_000
_BANDS = {role: band for roles in (DIALS, OPENING_DIALS, USES) for role, band in zip(roles, DIALS, strict=True)}
_BESIDE_USE = {
    "peak": ("peak_kw", KW),
    "inductive": ("inductive_kvarh", _KVARH := KWH.of_channel(is_reactive=True)),
    "capacitive": ("capacitive_kvarh", _KVARH),
}
_OF_THE_ROW = ("point", "meter", "tenant", "date", "month", "start", "end", "year")


@dataclass(frozen=True, slots=True)
class Reading:
    """The dials at the end of a day, in kWh, with what the file says beside them."""

    place: Place
    point: str
    serial: str
    tenant: str
    day: date
    days: Period | None
    """Given where the file names a month or a span, of which `day` is the last."""
    is_use: bool
    """Then `dials` holds the kWh used on those days."""
    estimated: bool
    rolled_over: bool
    multiplier: Decimal | None
    dials: Energy = Energy()  # noqa: RUF009  (frozen)
    opening: Energy | None = None
    peak_kw: Decimal | None = None
    inductive_kvarh: Decimal | None = None
    capacitive_kvarh: Decimal | None = None


class ReadingsTable:
    def __init__(self, table: Table, rows: Sequence[Row], layout: Layout, remarks: Remarks) -> None:
        self._table, self._rows, self._layout, self._remarks = table, rows, layout, remarks
        self._at = {column.role: index for index, column in reversed(list(enumerate(layout.columns)))}
        self._values, self._is_use = layout.indexes(*DIALS, *USES), bool(layout.indexes(*USES))
        sample = (cell_at(cells, index) for _, cells in rows[:SAMPLED_ROWS] for index in self._values)
        self._numbers = Numbers(sample, layout.decimal_mark, table.delimiter, are_large=True)
        self._dates = Dates(layout, table, serial=layout.has_serial_dates or "date" not in self._at)
        status = layout.columns[self._at["status"]].heading if "status" in self._at else None
        self._statuses = {**answers_under(status or ""), **layout.statuses}
        self._whens = {
            text: read_when(text)
            for text in (layout.on, *(each.when for each in layout.columns))
            if text and not text.isdigit()
        }
        self._found: list[Reading] = []
        self._open: dict[object, int] = {}
        """By point and day, the reading that another band may join."""
        self._sums: dict[int, Decimal] = defaultdict(Decimal)

    def read(self) -> list[Reading]:
        above: dict[str, str] = {}
        for line, cells in self._rows:
            self._table.check_width(line, cells, len(self._layout.columns))
            said = {role: cell_at(cells, self._at[role]) for role in _OF_THE_ROW if role in self._at}
            try:
                if self._is_totals(cells, said):
                    self._remarks.say(Message("{place} is a row of totals, and was skipped.", self._table.place(line)))
                    continue
                # A merged cell has its text in its first row only.
                if self._layout.blanks == "as-above" or band_named(self._cell(cells, "band")) == "nt":
                    is_other = any(
                        said.get(role) not in ("", above.get(role), None) for role in ("point", "meter", "tenant")
                    )
                    said = {
                        role: text or ("" if is_other and role in ("point", "meter", "tenant") else above.get(role, ""))
                        for role, text in said.items()
                    }
                self._take(self._table.place(line), cells, above := said)
            except ValueError as error:
                raise self._table.error(line, error) from None
            if len(self._found) > MOST_READINGS:
                raise LimitExceeded("A file has at most {limit} readings. Split it.", MOST_READINGS)
        self._dates.check_order(self._remarks)
        self._check_use()
        self._report()
        return [self._whole(reading) for reading in self._found]

    def _cell(self, cells: Sequence[str], role: str) -> str:
        return cell_at(cells, self._at.get(role))

    def _is_totals(self, cells: Sequence[str], said: dict[str, str]) -> bool:
        """By the cell for its point or its day, since a tenant may well be called Total. Or by its sums alone."""
        keys = list(filter(None, said.values()))
        if "date" in said:
            return not said["date"][:1].isdigit() and any(map(is_summary, (said["date"], row_text(cells))))
        filled = [index for index in self._values if is_quantity(cell_at(cells, index))] if said and not keys else []
        are_sums = (
            filled
            and len(self._found) > 1
            and all(self._numbers.read(cell_at(cells, index)) == self._sums[index] for index in filled)
        )
        return bool(are_sums) or any(map(is_sum, keys or [row_text(cells)]))

    def _take(self, place: Place, cells: Sequence[str], said: dict[str, str]) -> None:
        layout = self._layout
        if (quality := self._quality(cells)) is Quality.MISSING:
            return self._remarks.warn(Message("{place} is marked as invalid, and was skipped.", place))
        values = {index: value for index in self._values if (value := self._energy(cells, index)) is not None}
        if not values:
            return (
                self._remarks.warn(Message("{place} has no reading, and was skipped.", place))
                if "date" in said
                else None
            )
        point, serial, tenant = (
            said.get("point") or layout.point or "",
            said.get("meter") or layout.meter or "",
            said.get("tenant", ""),
        )
        if said.keys() & {"point", "meter", "tenant"} and not (point or serial or tenant):
            raise ValueError(Message("it names no point. If it belongs to the row above, give --blanks as-above"))
        check_not_rounded(serial)
        # A word such as "hlavný" is a meter's role, not its number.
        serial = serial if any(map(str.isdigit, serial)) or not (point or "date" in said) else ""
        if (row_band := band_named(text := self._cell(cells, "band"))) is None and text:
            raise ValueError(Message("{text!r} is not one of {members}", text[:40], "JT, VT, NT"))
        self._check_sum(cells, values.values())
        multiplier = None if self._is_use else self._numbers.read(self._cell(cells, "multiplier"))
        flags = self._is_use, quality is Quality.ESTIMATED, truth_of(self._cell(cells, "rolled-over")), multiplier
        for index, value in values.items():
            column, when = layout.columns[index], self._when(index, cells, said)
            own = _BANDS[column.role or ""]
            opening = self._energy(cells, self._at.get(f"opening-{own}"))
            days = when if isinstance(when, Period) else None
            reading = Reading(
                place, column.point or point, serial, "" if point or serial else tenant, last_day(when), days, *flags
            )
            self._add(reading, row_band if own == "total" and row_band else own, value, opening, cells)
        return None

    def _quality(self, cells: Sequence[str]) -> Quality:
        try:
            return quality_of(self._cell(cells, "status"), self._statuses)
        except ValueError as error:
            raise ValueError(Message("column {name}: {bad}", self._layout.name(self._at["status"]), error)) from None

    def _add(self, new: Reading, band: str, value: Decimal, opening: Decimal | None, cells: Sequence[str]) -> None:
        """A day may be read twice, as when an estimate is replaced. A month may not."""
        key = new.point, new.serial, new.tenant, new.days or new.day
        known = self._found[self._open[key]] if key in self._open else None
        is_twice = known and band in known.dials.bands
        if known and is_twice and "date" not in self._at:
            raise InvalidInput(
                "{place} and {other} are both for {point} and the same days.",
                known.place,
                new.place.within,
                new.point or new.serial or new.tenant,
            )
        if known is None or is_twice or (known.place != new.place and "date" in self._at and "band" not in self._at):
            self._open[key], known = len(self._found), new
            self._found.append(new)
        changes: dict[str, Any] = {
            "dials": replace(known.dials, **{band: value}),
            "estimated": known.estimated or new.estimated,
        }
        changes |= {"rolled_over": known.rolled_over or new.rolled_over}
        if opening is not None:
            changes["opening"] = replace(known.opening or Energy(), **{band: opening})
        for role, (name, unit) in _BESIDE_USE.items() if self._is_use else ():
            if (beside := self._number(cells, self._at.get(role), unit)) is not None:
                if getattr(known, name) not in (None, beside):
                    raise ValueError(
                        Message(
                            "it and {other} differ in the column {name}",
                            known.place.within,
                            self._layout.name(self._at[role]),
                        )
                    )
                changes[name] = beside
        self._found[self._open[key]] = replace(known, **changes)

    def _energy(self, cells: Sequence[str], index: int | None) -> Decimal | None:
        return self._number(cells, index, KWH, self._cell(cells, "unit"))

    def _number(self, cells: Sequence[str], index: int | None, wanted: Unit, in_row: str = "") -> Decimal | None:
        if index is None or not (text := cell_at(cells, index)):
            return None
        if (unit := unit_in(in_row or self._layout.columns[index].unit or "")) is None:
            raise ValueError(Message("{given} cannot be converted to {wanted}", in_row[:40], wanted))
        if re.search(r"[^\W\d]{3}", text) and not re.search(r"\d|^(null|none|#.*)$", text.lower()):
            raise ValueError(
                Message(
                    "{cell!r} is not a number. Empty the cell, or leave its row out with --skip HEADING=VALUE",
                    text[:40],
                )
            )
        if (number := self._numbers.quantity(text, unit)) is None:
            return None
        self._sums[index] += number
        number, times = converted(number, unit, wanted), self._layout.times
        return decimal(Fraction(number) * Fraction(times)) if self._is_use and times else number

    def _when(self, index: int, cells: Sequence[str], said: dict[str, str]) -> When:
        layout, own = self._layout, self._layout.columns[index].when
        year = min(years_in(said.get("year", "")), default=layout.year)
        if own:
            when = Named("", int(own)).when(year) if own.isdigit() else self._whens[own]
        elif "date" in said:
            return self._day(said["date"], self._cell(cells, "time"))
        elif "start" in said:
            first, last = (self._dates.split(said[side])[0] for side in ("start", "end"))
            first, last = first + DAY * (layout.spans == "without-first"), last - DAY * (layout.spans == "without-last")
            if last < first:
                raise ValueError(Message("{first} is after {last}", first, last))
            return Period(first, last)
        else:
            when = self._month(said["month"], year) if "month" in said else self._whens[layout.on or ""]
        if self._is_use:
            return month_of(when) if isinstance(when, date) else when
        return first_day(when) - DAY if layout.dials_at == "start" else when

    def _month(self, text: str, year: int | None) -> When:
        """A cell's month, or its span of days."""
        named = (
            [Named("", number)]
            if (number := month_number(text))
            else list(all_named_in(text, self._layout.month_first))
        )
        if 0 < len(named) < 3 and named[-1].rest.strip(" -") in ("", "az", "od do"):
            whens = [each.when(max(one.year or 0 for one in named) or year) for each in named]
            if whens[1:]:
                return Period(min(map(first_day, whens)), max(map(last_day, whens)))
            if not isinstance(whens[0], date) or is_month_edge(whens[0]):
                return whens[0]
        raise ValueError(Message("{cell!r} is not a month", text[:40]))

    def _day(self, text: str, hour: str) -> date:
        layout, (day, clock) = self._layout, self._dates.split(text)
        if (clock := read_clock(hour, fraction=True) if hour else clock) is None:
            return day - DAY * (layout.dials_at == "start")
        zone = layout.zone or BRATISLAVA if clock.offset == NO_OFFSET else timezone(timedelta(minutes=clock.offset))
        moment = local(datetime.combine(day, time.min, zone) + timedelta(minutes=clock.minutes))
        if moment.time() != time.min or moment.date() > day:
            return day if moment.time() == time.min else moment.date()
        if layout.stamp == "end":
            return moment.date()
        self._remarks.say(Message("A reading at 00:00 closes the day before. If it closes its own, give --stamp end."))
        return moment.date() - DAY

    def _check_sum(self, cells: Sequence[str], values: Iterable[Decimal]) -> None:
        """A row's own total shows whether its months were read as they were meant."""
        if not self._is_use or "sum" not in self._at or self._layout.times not in (None, 1):
            return
        column = self._layout.columns[self._at["sum"]]
        unit = (
            unit_in(column.heading or "")
            or unit_in(self._cell(cells, "unit") or self._layout.columns[self._values[0]].unit or "")
            or KWH
        )
        stated, added = (
            self._numbers.quantity(self._cell(cells, "sum"), unit),
            converted(sum(values, Decimal()), KWH, unit),
        )
        if stated is not None and abs(stated - added) > 1:
            raise ValueError(Message("its months add up to {added}, and its total is {stated}", added, stated))

    def _check_use(self) -> None:
        series: dict[object, list[Reading]] = defaultdict(list)
        for reading in sorted(self._found, key=lambda reading: reading.day) if self._is_use else ():
            series[reading.point, reading.serial, reading.tenant].append(reading)
        for earlier, later in (pair for readings in series.values() for pair in pairwise(readings)):
            if earlier.days and later.days and (shared := earlier.days.overlap(later.days)):
                raise InvalidInput(
                    "{place} and {other} share {days}. If a day belongs only to one, give --spans.",
                    earlier.place,
                    later.place.within,
                    shared,
                    field="spans",
                )
        kwh = [[sum(reading.dials.bands.values()) for reading in readings] for readings in series.values()]
        if kwh and all(values[3:] and all(a < b for a, b in pairwise(values)) for values in kwh):
            self._remarks.doubt(
                DoubtKind.NUMBERS, None, Message("Each row's values only rise. If they are dials, give --values dials.")
            )

    def _whole(self, reading: Reading) -> Reading:
        """A total beside both bands must be their sum, and then says nothing more."""

        def without_total(dials: Energy) -> Energy:
            # Of use, a total with "z toho NT" leaves the rest to the other band.
            rest = (dials.total or 0) - (dials.vt or dials.nt or Decimal(0))
            if self._is_use and dials.total is not None and len(dials.bands) == 2 and rest >= 0:
                return Energy(vt=rest if dials.vt is None else dials.vt, nt=rest if dials.nt is None else dials.nt)
            if dials.total is None or dials.vt is None or dials.nt is None:
                return dials
            if dials.total != dials.vt + dials.nt:
                raise self._table.error(reading.place.line, Message("its total is not the sum of VT and NT"))
            return replace(dials, total=None)

        return replace(
            reading, dials=without_total(reading.dials), opening=reading.opening and without_total(reading.opening)
        )

    def _report(self) -> None:
        layout, say = self._layout, self._remarks.say
        names = listed(map(layout.name, self._values[:30]))
        if self._is_use:
            say(Message("The kWh used are in {columns}.", names))
        elif layout.dials_at == "start":
            say(Message("Dials, each at the start of its day or month, are in {columns}.", names))
        else:
            say(Message("Dials, each at the end of its day or month, are in {columns}.", names))
        if layout.on:
            say(Message("They are for {days}.", self._whens[layout.on]))
        for unit in {layout.columns[index].unit for index in self._values} - {str(KWH)}:
            say(Message("{name} was converted from {unit} to {wanted}.", names, unit, KWH))
