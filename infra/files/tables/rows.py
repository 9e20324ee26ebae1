"""Telling a table's data from the other rows among it, and what is learnt along the way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TypeVar

from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.messages import Message
from infra.files.cells.column import MOST_REMEMBERED
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import Clock, is_date, split_stamp
from infra.files.tables.options import Options
from infra.files.tables.table import Table, cell_at, is_blank, row_text
from infra.files.tables.vocabulary import is_summary

K = TypeVar("K")
V = TypeVar("V")

MOST_REMARKS = 50
DAYS_TO_1904 = timedelta(days=1462)

Notice = Message | LedgerError
"""In a dry run, a refusal that a reason would lift is only a warning."""


@dataclass
class Remarks:
    """What the import tells its user."""

    understood: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def say(self, text: Notice) -> None:
        _add(self.understood, text)

    def warn(self, text: Notice) -> None:
        _add(self.warnings, text)

    def forget(self) -> None:
        self.understood.clear()
        self.warnings.clear()


def _add(remarks: list[Notice], text: Notice) -> None:
    if len(remarks) <= MOST_REMARKS and text not in remarks:
        remarks.append(text if len(remarks) < MOST_REMARKS else Message("More of these were left out."))


class Remembered(dict[K, V]):
    """A file repeats its stamps, ids and statuses, so each is read once."""

    def __init__(self, read: Callable[[K], V]) -> None:
        self._read = read

    def __missing__(self, key: K) -> V:
        if len(self) >= MOST_REMEMBERED:
            self.clear()
        self[key] = value = self._read(key)
        return value


class Dates:
    """Reads a file's dates day first, and notices where month first would make more sense."""

    def __init__(self, options: Options, table: Table, *, serial: bool) -> None:
        self._options, self._serial, self._is_1904 = options, serial, table.is_1904
        self._slashed: set[date] = set()

    def split(self, cell: str) -> tuple[date, Clock | None]:
        day, clock = split_stamp(cell, month_first=self._options.month_first, serial=self._serial)
        if "/" in cell.strip()[:3]:
            self._slashed.add(day)
        return day + DAYS_TO_1904 if self._is_1904 and not is_date(cell) else day, clock

    def check_order(self, remarks: Remarks) -> None:
        days = self._slashed
        if self._options.dates or not days or any(day.day > 12 for day in days):
            return
        swapped = {date(day.year, day.day, day.month) for day in days}
        if max(swapped) - min(swapped) < max(days) - min(days):
            raise InvalidInput("Its dates make more sense month first. Give --dates month-first or --dates day-first.")
        if swapped != days:
            remarks.warn(
                Message(
                    "Its dates were read day first, from {days}. If that is wrong, give --dates month-first.", min(days)
                )
            )


class OtherRows:
    """Rows with no readable date: empty ones, totals and repeated headers anywhere, and words after the data."""

    def __init__(self, table: Table, headings: Sequence[str], date_column: int, remarks: Remarks) -> None:
        self._table, self._date_column, self._remarks = table, date_column, remarks
        self._headings = list(map(folded, headings))
        self.notes: list[str] = []
        """Words after the data, which may say as much as a title."""
        self._doubt: tuple[int, object] | None = None

    def skip(self, line: int, cells: Sequence[str], why: object, *, is_data: bool = False) -> None:
        text = cell_at(cells, self._date_column)
        if is_blank(cells) or self._repeats_the_header(line, cells):
            return
        if text[:1].isdigit():
            raise self._table.error(line, why)
        if is_summary(text) or is_summary(next(cell for cell in cells if cell.strip())):
            self._remarks.say(Message("{place} is a row of totals, and was skipped.", self._table.place(line)))
        elif (text or is_data) and any(looks_numeric(cell.strip()) for cell in cells):
            raise self._table.error(line, why)
        else:
            self._doubt = self._doubt or (line, why)
            if len(self.notes) < MOST_REMARKS:
                self.notes.append(row_text(cells))

    def _repeats_the_header(self, line: int, cells: Sequence[str]) -> bool:
        """Whether a row is the header again.

        Where two files were joined, the second may have other units or columns.
        """
        words = [folded(cell_at(cells, index)) for index in range(len(self._headings))]
        if not words[self._date_column] or words[self._date_column] != self._headings[self._date_column]:
            return False
        if words != self._headings:
            raise self._table.error(
                line, Message("it is a second header, and differs from the first. Split the file there")
            )
        return True

    def data_at(self, line: int) -> None:
        if self._doubt and self._doubt[0] < line:
            raise self._table.error(*self._doubt)

    def finish(self) -> None:
        if self._doubt:
            self._remarks.warn(
                Message("{place} and what follows have no date, and were skipped.", self._table.place(self._doubt[0]))
            )
