"""The dates of one table."""

from datetime import date, timedelta

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from infra.files.cells.stamps import Clock, is_date, split_stamp
from infra.files.tables.layout import Settings
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import Table

DAYS_TO_1904 = timedelta(days=1462)


class Dates:
    """Reads a file's dates day first, and notices where month first would make more sense."""

    def __init__(self, settings: Settings, table: Table, *, serial: bool) -> None:
        self._settings, self._serial, self._is_1904 = settings, serial, table.is_1904
        self._slashed: set[date] = set()

    def split(self, cell: str) -> tuple[date, Clock | None]:
        day, clock = split_stamp(cell, month_first=self._settings.month_first, serial=self._serial)
        if "/" in cell.strip()[:3]:
            self._slashed.add(day)
        return day + DAYS_TO_1904 if self._is_1904 and not is_date(cell) else day, clock

    def check_order(self, remarks: Remarks) -> None:
        days = self._slashed
        if self._settings.dates or not days or any(day.day > 12 for day in days):
            return
        swapped = {date(day.year, day.day, day.month) for day in days}
        if max(swapped) - min(swapped) < max(days) - min(days):
            raise InvalidInput("Its dates make more sense month first. Give --dates month-first or --dates day-first.")
        if swapped != days:
            remarks.doubt(
                DoubtKind.DATES,
                None,
                Message(
                    "Its dates were read day first, from {days}. If that is wrong, give --dates month-first.", min(days)
                ),
            )
