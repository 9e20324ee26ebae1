"""The lines of a text table: row by row through `csv`, or a block at a time where its rows are even."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from infra.files.cells.column import Cells, split_lines
from infra.files.cells.source import Source
from infra.text import not_text

LONGEST_LINE = 10_000
BLOCK = 3 << 20


class CsvLines:
    def __init__(self, source: Source) -> None:
        self._blocks = _blocks_of_lines(source)
        self._waiting: list[str] = []
        """What is left of a block that is read by rows, last line first."""
        self._is_refused = False
        self.line = 0

    def peek(self, count: int) -> list[str]:
        while len(self._waiting) < count and (block := self._next_block()):
            self._waiting[:0] = _lines_of(block)[::-1]
        return list(islice(reversed(self._waiting), count))

    def blank_the_first(self) -> None:
        self._waiting[-1] = "\n"

    def rows(self, delimiter: str) -> Iterator[tuple[int, Sequence[str]]]:
        try:
            for cells in csv.reader(self._lines(), delimiter=delimiter, skipinitialspace=delimiter != "\t"):
                yield self.line, cells
        except csv.Error as error:
            raise InvalidInput(
                "Line {line}: {error}. A quotation mark before it is probably not closed.", self.line, error
            ) from None

    def even_columns(self, delimiter: str, width: int) -> tuple[range, list[Cells]] | None:
        """The rest of a block with its lines' numbers, just as `rows` would give it. Else it takes none."""
        if self._waiting and self._is_refused:
            return None
        text = "".join(reversed(self._waiting)) or self._next_block()
        columns = _columns(text.removesuffix("\n") + "\n", delimiter, width)
        self._waiting, self._is_refused = [] if columns else _lines_of(text)[::-1], not columns
        if not columns:
            return None
        first, self.line = self.line + 1, self.line + len(columns[0])
        return range(first, self.line + 1), columns

    @property
    def left_in_block(self) -> int:
        return len(self._waiting)

    def _lines(self) -> Iterator[str]:
        while True:
            if not self._waiting:
                self._waiting, self._is_refused = _lines_of(self._next_block())[::-1], False
            if not self._waiting:
                return
            self.line += 1
            yield self._waiting.pop()

    def _next_block(self) -> str:
        block, step = next(self._blocks, ""), LONGEST_LINE // 2
        if any(block.find("\n", start, start + step) < 0 for start in range(0, len(block) - step, step)):
            for number, line in enumerate(_lines_of(block), self.line + len(self._waiting) + 1):
                if len(line) > LONGEST_LINE:
                    raise InvalidInput("Line {number} has over {limit} characters.", number, LONGEST_LINE)
        return block


def _columns(text: str, delimiter: str, width: int) -> list[Cells] | None:
    if delimiter == "\t" or " " not in text:
        return split_lines(text, delimiter, width)
    if '"' in text:
        # `csv` skips the spaces before a cell, which may lead to a quote. Spaces within quotes must stay.
        is_padded = text[0] == " " or f"{delimiter} " in text or "\n " in text
        return None if is_padded else split_lines(text, delimiter, width)
    columns = split_lines(text, delimiter, width)
    return columns and [column.without_leading_spaces() for column in columns]


def _lines_of(block: str) -> list[str]:
    return io.StringIO(block).readlines()


def _blocks_of_lines(source: Source) -> Iterator[str]:
    text = io.TextIOWrapper(source.content, source.encoding)
    try:
        while block := text.read(BLOCK):
            if block := (block + text.readline(LONGEST_LINE + 1)).replace("\ufeff", ""):
                yield block
    except UnicodeError:
        raise not_text(Message("It")) from None
    finally:
        if not source.content.closed:
            text.detach()
