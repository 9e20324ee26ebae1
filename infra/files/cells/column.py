"""A column of many text cells, held by Arrow so that no cell has to become a Python string."""

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute, csv

from domain.metering.series import Integers, Mask

DECIMAL_PLACES = 12
MOST_REMEMBERED = 300_000
# Six digits before the mark and thirteen after it still fit 64 bits.
_MOST_BEFORE_MARK = 6
_PLAIN_NUMBER = r"^[0-9]{{1,{most}}}(\{mark}[0-9]{{1,24}})?$"
_CUT_DECIMAL = compute.CastOptions(pa.decimal128(38, DECIMAL_PLACES + 1), allow_decimal_truncate=True)

# Arrow's own pool keeps what each thread has freed, some 25 MB more at the peak.
pa.set_memory_pool(pa.system_memory_pool())


class Cells:
    def __init__(self, array: pa.Array) -> None:
        self._array = array

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        try:
            return cls(pa.array(texts, pa.string()))
        except UnicodeError:
            # A workbook can hold half of a surrogate pair.
            return cls.of([text.encode(errors="backslashreplace").decode() for text in texts])

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: int) -> str:
        return str(self._array[index].as_py())

    def where(self, mask: Mask) -> "Cells":
        return self if mask.all() else Cells(self._array.filter(mask))

    def without_leading_spaces(self) -> "Cells":
        return Cells(compute.ascii_ltrim(self._array, " "))

    def distinct(self) -> tuple[list[str], Integers]:
        """The column's texts, each once and in the order of first use, and which of them each cell has."""
        encoded = self._array.dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)

    def mapped(self, read: Callable[[str], int]) -> Integers:
        texts, turns = self.distinct()
        return np.fromiter(map(read, texts), np.int64, len(texts))[turns]

    def plain_numbers(self, mark: str) -> tuple[Mask, Integers]:
        """Which cells are just digits with at most this mark, and their values, rounded half up to `DECIMAL_PLACES`."""
        if (even := self._with_even_places(mark)) is not None:
            return np.ones(len(self), np.bool_), even
        is_plain = compute.match_substring_regex(self._array, _PLAIN_NUMBER.format(most=_MOST_BEFORE_MARK, mark=mark))
        texts = self._array.filter(is_plain) if is_plain.false_count else self._array
        decimals = compute.cast(
            texts if mark == "." else compute.replace_substring(texts, mark, "."), options=_CUT_DECIMAL
        )
        low_words = np.frombuffer(decimals.buffers()[1], "<u8", 2 * len(decimals))[::2]
        return is_plain.to_numpy(zero_copy_only=False), ((low_words + 5) // 10).astype(np.int64)

    def _with_even_places(self, mark: str) -> Integers | None:
        """The values, if all are plain and have as many places, as a program writes them.

        Their digits are then whole numbers.
        """
        places = len(self[0].partition(mark)[2]) if len(self) else 0
        if not 0 < places < DECIMAL_PLACES:
            return None
        text, ends = self._run_together()
        before, marks = np.diff(ends) - places - 1, ends[1:].astype(np.intp) - (places + 1)
        if before.min() < 1 or before.max() > _MOST_BEFORE_MARK or (text[marks] != ord(mark)).any():
            return None
        # With a zero for its mark, 12.34 reads as 12034.
        text = text.copy()
        text[marks] = ord("0")
        if text.min() < ord("0") or text.max() > ord("9"):
            return None
        digits = pa.StringArray.from_buffers(len(self), pa.py_buffer(ends), pa.py_buffer(text))
        read: Integers = digits.cast(pa.int64()).to_numpy()
        return (read - read // int(10 ** (places + 1)) * int(9 * 10**places)) * int(10 ** (DECIMAL_PLACES - places))

    def _run_together(self) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
        """The cells' bytes, and where each cell begins and the last one ends."""
        _, offsets, data = self._array.buffers()
        ends = np.frombuffer(offsets, np.int32, len(self) + 1, 4 * self._array.offset)
        return np.frombuffer(data or b"", np.uint8)[ends[0] : ends[-1]], ends - ends[0]

    def unsigned(self) -> tuple["Cells", Mask | None]:
        """The cells without a minus before their number, and which of them had one, if any did."""
        text = self._run_together()[0].tobytes() if len(self) else b""
        if b"-" not in text and text.isascii():
            return self, None
        has_minus = compute.match_substring_regex(self._array, "^[-−][0-9.,]").to_numpy(zero_copy_only=False)
        return Cells(compute.replace_substring_regex(self._array, "^[-−]([0-9.,])", r"\1")), has_minus


class RowReader:
    """Reads each distinct row of some columns once in a whole file, which repeats its stamps for every point."""

    def __init__(self, read: Callable[[tuple[str, ...]], int]) -> None:
        """`read` must give one answer for all rows that hold a NUL, since that joins their cells."""
        self._read = read
        self._known = pa.nulls(0, pa.string())
        self._answers: Integers = np.zeros(0, np.int64)
        self._last = -1

    def __call__(self, columns: Sequence[Cells]) -> Integers:
        arrays = [column._array for column in columns]
        rows = compute.binary_join_element_wise(*arrays, "\0") if arrays[1:] else arrays[0]
        if len(self._known) > MOST_REMEMBERED:
            self._known, self._answers = self._known[:0], self._answers[:0]
        # Rows mostly come again in the order in which they first came, and comparing is quicker than looking up.
        turns = np.arange(self._last + 1, self._last + 1 + len(rows)) % max(len(self._known), 1)
        if not (len(self._known) and self._known.take(turns).equals(rows)):
            turns = self._looked_up(rows, len(arrays))
        self._last = turns[-1] if len(turns) else self._last
        return self._answers[turns]

    def _looked_up(self, rows: pa.Array, width: int) -> Integers:
        found = compute.index_in(rows, self._known)
        if found.null_count:
            new = rows.filter(found.is_null()).unique()
            answers = (self._read(tuple(row.split("\0", width - 1))) for row in new.to_pylist())
            self._answers = np.append(self._answers, np.fromiter(answers, np.int64))
            self._known = pa.concat_arrays([self._known, new])
            found = compute.index_in(rows, self._known)
        return np.asarray(found, np.int64)


def mapped_together(columns: Sequence[Cells], read: Callable[[tuple[str, ...]], int]) -> Integers:
    """Apply `read` to each row of these columns. Each distinct row is read once."""
    texts, turns = zip(*(column.distinct() for column in columns), strict=True)
    shape = [len(own) for own in texts]
    rows, row_of_cell = np.unique(np.ravel_multi_index(turns, shape), return_inverse=True)
    cells = (
        map(own.__getitem__, some.tolist()) for own, some in zip(texts, np.unravel_index(rows, shape), strict=True)
    )
    return np.fromiter(map(read, zip(*cells, strict=True)), np.int64, len(rows))[row_of_cell]


def split_lines(text: str, delimiter: str, width: int) -> list[Cells] | None:
    """The columns of whole lines, or None unless each line is one row of this width."""
    # One more row shows that the last line has closed its quotes.
    data, names = (text + delimiter * (width - 1) + "-\n").encode(), [str(index) for index in range(width)]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=names),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values='"' in text),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    count = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    return [Cells(column.combine_chunks()[:-1]) for column in table.columns] if table.num_rows == count else None
