"""CSV and workbooks as one thing: numbered rows of text."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message
from infra.files.cells.column import Cells
from infra.files.cells.csv_lines import CsvLines
from infra.files.cells.place import Place
from infra.files.cells.source import Source
from infra.files.cells.workbooks import Area, sheets_of

MOST_SHEETS, MOST_MERGED = 256, 100_000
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
    is_1904: bool = False
    """Its workbook counts days from 1904, not from 1900."""
    is_hidden: bool = False
    merged: Callable[[], Sequence[Area]] = tuple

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

    def error(self, line: int, why: object) -> InvalidInput:
        return InvalidInput(Formula("{}: {}.", self.place(line), why))

    def check_width(self, line: int, cells: Sequence[str], width: int) -> None:
        if not is_blank(cells[width:]):
            raise self.error(
                line, Message("it has more cells than the header. A number with a decimal comma may need quotes")
            )


def tables(source: Source) -> list[Table]:
    if source.kind == "xml":
        raise InvalidInput("It is XML, not a table.")
    if source.kind == "text":
        return [_text_table(source)]
    return [
        replace(
            sampled(each.name, each.rows),
            is_1904=each.is_1904,
            is_hidden=each.is_hidden,
            merged=cache(partial(list, islice(each.merged, MOST_MERGED))),
        )
        for each in islice(sheets_of(source), MOST_SHEETS)
    ]


def is_blank(cells: Sequence[str]) -> bool:
    """Whether a row is empty, or only a rule drawn across the table."""
    return not "".join(cells).strip(" \t\n\u00a0-–=`")


def row_text(cells: Sequence[str]) -> str:
    return " ".join(filter(None, map(str.strip, cells)))


def cell_at(cells: Sequence[str], index: int | None) -> str:
    return cells[index].strip() if index is not None and index < len(cells) else ""


def sampled(sheet: str | None, rows: Iterator[Row], delimiter: str | None = None) -> Table:
    return Table(sheet, list(islice((row for row in rows if not is_blank(row[1])), SAMPLED_ROWS)), rows, delimiter)


def _text_table(source: Source) -> Table:
    lines = CsvLines(source)
    head = lines.peek(SAMPLED_ROWS)
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.DOTALL)) and declared[1] in ";,\t|":
        delimiter = declared[1]
        lines.blank_the_first()
    else:
        delimiter = _delimiter([line for line in head if line.strip()])
    return replace(sampled(None, lines.rows(delimiter), delimiter), text=lines)


def _delimiter(lines: Sequence[str]) -> str:
    """A comma comes last, since it may be a decimal one."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    counts = Counter({mark: sum(mark in line for line in bare) for mark in ";\t|,"})
    most = max(counts.values())
    return next(mark for mark in ";\t|," if counts[mark] * 2 > most or counts[mark] == most)
