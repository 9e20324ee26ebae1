"""The lines of a text table: row by row through `csv`, or column by column where they are plain."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice

from domain.errors import InvalidInput
from infra.files.source import Source
from infra.text import not_text

LONGEST_LINE = 10_000
_BLOCK = 1 << 18


class CsvLines:
    def __init__(self, source: Source) -> None:
        self._blocks = _blocks_of_lines(source)
        self._waiting: list[str] = []
        """Last line first."""
        self._is_refused = False
        self.line = 0

    def peek(self, count: int) -> list[str]:
        while len(self._waiting) < count and (block := next(self._blocks, None)):
            self._waiting[:0] = block[::-1]
        return list(islice(reversed(self._waiting), count))

    def blank_the_first(self) -> None:
        self._waiting[-1] = "\n"

    def rows(self, delimiter: str) -> Iterator[tuple[int, Sequence[str]]]:
        try:
            for cells in csv.reader(self._lines(), delimiter=delimiter, skipinitialspace=delimiter != "\t"):
                yield self.line, cells
        except csv.Error as error:
            raise InvalidInput(
                f"Line {self.line}: {error}. A quotation mark before it is probably not closed."
            ) from None

    def plain_columns(self, delimiter: str, width: int) -> tuple[range, list[list[str]]] | None:
        """The rest of a block with its lines' numbers, if splitting gives just what `csv` would. Else it takes none."""
        if not self._refill() or self._is_refused:
            return None
        count, text = len(self._waiting), "".join(reversed(self._waiting))
        needs_csv = '"' in text or text[0] == " " or f"{delimiter} " in text or "\n " in text
        # Each line's end becomes a cell of its own, which must then stand in the last column.
        cells = [] if needs_csv else text.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
        if len(cells) != count * (width + 1) + 1 or cells[width :: width + 1].count("\n") != count:
            self._is_refused = True
            return None
        self._waiting, self.line = [], self.line + count
        return range(self.line - count + 1, self.line + 1), [cells[index : -1 : width + 1] for index in range(width)]

    def _refill(self) -> bool:
        if not self._waiting:
            self._waiting, self._is_refused = next(self._blocks, [])[::-1], False
        return bool(self._waiting)

    def _lines(self) -> Iterator[str]:
        while self._waiting or self._refill():
            self.line += 1
            yield self._waiting.pop()

    @property
    def left_in_block(self) -> int:
        return len(self._waiting)


def _blocks_of_lines(source: Source) -> Iterator[list[str]]:
    text, count = io.TextIOWrapper(source.content, source.encoding), 0
    try:
        while block := text.read(_BLOCK):
            lines = io.StringIO((block + text.readline(LONGEST_LINE + 1)).replace("\ufeff", "")).readlines()
            if lines and len(longest := max(lines, key=len)) > LONGEST_LINE:
                raise InvalidInput(f"Line {count + lines.index(longest) + 1} has over {LONGEST_LINE} characters.")
            count += len(lines)
            if lines:
                yield lines
    except UnicodeError:
        raise not_text("It") from None
    finally:
        if not source.content.closed:
            text.detach()
