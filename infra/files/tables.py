"""CSV, xlsx and xls as one thing: numbered rows of text."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from typing import Any

from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.messages import listed
from infra.files.cells import Cells
from infra.files.csv_lines import CsvLines
from infra.files.place import Place
from infra.files.source import Source

MOST_SHEETS = MOST_COLUMNS = 256
MOST_SHEET_ROWS = 1_048_576
SAMPLED_ROWS = 1000
CHUNK_ROWS = 2000

Row = tuple[int, Sequence[str]]
"""Its number as an editor shows it, and its cells."""


@dataclass(frozen=True)
class Chunk:
    """Some rows, by column."""

    lines: Sequence[int]
    columns: Sequence[Cells]
    uneven_rows: Sequence[Sequence[str]] | None = None
    """As they were, if some are not as wide as the header."""

    @classmethod
    def of(cls, rows: Sequence[Row], width: int) -> "Chunk":
        lines, cells = zip(*rows, strict=True)
        is_even = set(map(len, cells)) == {width}
        even = cells if is_even else ([*row, *[""] * width][:width] for row in cells)
        return cls(lines, list(map(Cells.of, zip(*even, strict=True))), None if is_even else cells)

    def row(self, index: int) -> Sequence[str]:
        return self.uneven_rows[index] if self.uneven_rows else [column[index] for column in self.columns]


@dataclass(frozen=True)
class Table:
    sheet: str | None
    sample: list[Row]
    """Its first rows that are not empty."""
    rest: Iterator[Row]
    delimiter: str | None = None
    text: CsvLines | None = None

    def chunks_after(self, line: int, width: int) -> Iterator["Chunk"]:
        rows = [row for row in self.sample if row[0] > line]
        while True:
            if rows:
                yield Chunk.of(rows, width)
            while self.text and (even := self.text.even_columns(self.delimiter or "", width)):
                yield Chunk(*even)
            size = min(self.text.left_in_block, CHUNK_ROWS) if self.text else CHUNK_ROWS
            if not (rows := list(islice(self.rest, size))):
                return

    def rows_after(self, line: int) -> Iterator[Row]:
        return chain((row for row in self.sample if row[0] > line), self.rest)

    def place(self, line: int) -> Place:
        return Place(int(line), self.sheet)


def tables(source: Source, sheet: str | None = None) -> list[Table]:
    if source.kind == "xml":
        raise InvalidInput("It is XML, not a table.")
    if source.kind == "text":
        return [_text_table(source)]
    sheets = _guarded(_xlsx_sheets(source) if source.kind == "xlsx" else _xls_sheets(source))
    found = dict(islice(sheets, MOST_SHEETS))
    if sheet is not None and sheet not in found:
        raise InvalidInput("It has no sheet {sheet}. Its sheets are {found}.", sheet, listed(found))
    return [_sampled(name, _guarded(rows)) for name, rows in found.items() if sheet in (None, name)]


def is_blank(cells: Sequence[str]) -> bool:
    """Empty, or only a rule drawn across the table."""
    return not "".join(cells).strip(" \t\n\u00a0-–=`")


def cell_at(cells: Sequence[str], index: int | None) -> str:
    return cells[index].strip() if index is not None and index < len(cells) else ""


def _sampled(sheet: str | None, rows: Iterator[Row], delimiter: str | None = None) -> Table:
    return Table(sheet, list(islice((row for row in rows if not is_blank(row[1])), SAMPLED_ROWS)), rows, delimiter)


def _text_table(source: Source) -> Table:
    lines = CsvLines(source)
    head = lines.peek(SAMPLED_ROWS)
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.DOTALL)) and declared[1] in ";,\t|":
        delimiter = declared[1]
        lines.blank_the_first()
    else:
        delimiter = _delimiter([line for line in head if line.strip()])
    return replace(_sampled(None, lines.rows(delimiter), delimiter), text=lines)


def _delimiter(lines: Sequence[str]) -> str:
    """A comma comes last, since it may be a decimal one."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    counts = Counter({mark: sum(mark in line for line in bare) for mark in ";\t|,"})
    most = max(counts.values())
    return next(mark for mark in ";\t|," if counts[mark] * 2 > most or counts[mark] == most)


def _guarded(items: Iterator[Any]) -> Iterator[Any]:
    """The workbook libraries raise every kind of error on a damaged file."""
    try:
        yield from items
    except LedgerError:
        raise
    except Exception as error:
        raise InvalidInput(
            "The workbook is damaged, or is no workbook: {error}", str(error)[:200] or type(error).__name__
        ) from None


def _xlsx_sheets(source: Source) -> Iterator[tuple[str, Iterator[Row]]]:
    import openpyxl

    def rows(sheet: Any) -> Iterator[Row]:
        # The size that a sheet declares is often wrong.
        sheet.reset_dimensions()
        for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > MOST_SHEET_ROWS:
                raise InvalidInput("Sheet {title} has more rows than a workbook can.", sheet.title)
            yield number, [_as_text(cell) for cell in cells[:MOST_COLUMNS]]

    with warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(source.content, read_only=True, data_only=True, keep_links=False)
    yield from ((sheet.title, rows(sheet)) for sheet in workbook.worksheets)


def _xls_sheets(source: Source) -> Iterator[tuple[str, Iterator[Row]]]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return (
                timedelta(days=cell.value)
                if cell.value <= 1
                else xlrd.xldate_as_datetime(cell.value, workbook.datemode)
            )
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Iterator[Row]:
        return ((index + 1, [_as_text(value(cell)) for cell in sheet.row(index)]) for index in range(sheet.nrows))

    workbook = xlrd.open_workbook(file_contents=source.content.read(), ragged_rows=True, logfile=io.StringIO())
    yield from ((sheet.name, rows(sheet)) for sheet in workbook.sheets())


def _as_text(cell: object) -> str:
    match cell:
        case None:
            return ""
        case float():
            # Fifteen digits are what was typed. A fourth place keeps 1.234 from looking like a grouped thousand.
            text = f"{cell:.15g}"
            return f"{text}0" if re.fullmatch(r"\d+\.\d{3}", text) else text
        case datetime() if cell.year > 1900:
            return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case datetime():
            return "24:00" if cell.time() == time.min else _as_text(cell.time())
        case time():
            return _as_text(datetime.combine(date.min, cell) - datetime.min)  # noqa: DTZ901
        case timedelta():
            seconds = round(cell.total_seconds())
            return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(cell)
