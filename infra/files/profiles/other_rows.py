"""Telling the rows of a profile from the other rows among them."""

from collections.abc import Sequence

from domain.kernel.messages import Message
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.tables.remarks import MOST_REMARKS, Remarks
from infra.files.tables.table import Row, Table, cell_at, is_blank
from infra.files.tables.vocabulary import is_summary


class OtherRows:
    """Rows with no readable date: empty ones, totals and repeated headers anywhere, and words after the data."""

    def __init__(self, table: Table, headings: Sequence[str], date_column: int, remarks: Remarks) -> None:
        self._table, self._date_column, self._remarks = table, date_column, remarks
        self._headings = list(map(folded, headings))
        self.notes: list[Row] = []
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
                self.notes.append((line, cells))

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
