"""Reading many cells at once gives just what reading them one by one does."""

import csv
import io
import random
from decimal import Decimal

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from infra.cores import one_ahead
from infra.files.cells.column import Cells, RowReader, mapped_together
from infra.files.cells.numbers import NO_VALUE, BadCell, Numbers, scaled
from infra.files.cells.source import opened_source
from infra.files.tables.table import tables
from tests.support import HYDRO_VN, refused

WIDTH = 3
CELL = st.sampled_from(
    ["1", "ž", "", " 2", "a b", '"q"', '"a;b"', '"a; b"', '"a""b"', ' "q"', '"', 'a"b', '"a"b', "\0"]
)
ROW = st.lists(CELL, min_size=WIDTH, max_size=WIDTH) | st.lists(CELL, max_size=WIDTH + 1)


@pytest.fixture(scope="module", autouse=True)
def small_blocks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("infra.files.cells.csv_lines.BLOCK", 12)
        patch.setattr("infra.files.tables.table.SAMPLED_ROWS", 2)
        yield


@settings(max_examples=600)
@given(st.lists(ROW, max_size=12), st.sampled_from(["\n", "\r\n"]), st.booleans())
def test_blocks_give_the_rows_and_line_numbers_of_the_csv_module(rows, end, is_ended):
    text = end.join(["sep=;", "a;b;c", "1;2;3", *map(";".join, rows)]) + end * is_ended
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=";", skipinitialspace=True)
    expected = [(reader.line_num, [*row, *[""] * WIDTH][:WIDTH]) for row in reader][2:]
    with opened_source(io.BytesIO(text.encode()), "file") as source:
        found = [
            (line, [column[index] for column in chunk.columns])
            for chunk in tables(source)[0].chunks_after(2, WIDTH)
            for index, line in enumerate(chunk.lines)
        ]
    assert found == expected


NUMBER = st.from_regex(r"\A[0-9]{1,7}([.,][0-9]{0,11}[0459]{0,16})?\Z") | st.sampled_from(
    ["", "-", " 1", "1e2", "x", "."]
)


EVEN = st.from_regex(r"\A[0-9]{0,7}[.,][0-9]{2}\Z") | st.sampled_from(["1.2.34", "12.3x", "é.00", "1234"])


@settings(max_examples=400)
@given(
    st.lists(NUMBER, max_size=4) | st.lists(EVEN, max_size=3),
    st.sampled_from(".,"),
    st.sampled_from([6, 9, 12]),
    st.sampled_from([1, 4]),
)
@example(["999999.99999999999999", "0.0000000004999999", "0.0000000005"], ".", 9, 1)
@example(["999999.999"], ".", 12, 4)
@example(["999999.999999999999", "000000.000000000001"], ".", 9, 1)
@example(["1,50", "007,25"], ",", 9, 1)
@example(["1.50", "1.2.34", "1234"], ".", 9, 1)
def test_a_column_of_numbers_is_read_as_each_cell_is(texts, mark, power, times):
    numbers, factor, expected = Numbers([], mark, ";"), 10**power * times, []
    try:
        for text in texts:
            expected.append(NO_VALUE if (number := numbers.read(text)) is None else scaled(number, factor))
    except ValueError as error:
        expected = len(expected), str(error)
    try:
        found = numbers.column(Cells.of(texts), factor).tolist()
    except BadCell as bad:
        found = bad.index, str(bad)
    assert found == expected


def test_each_distinct_row_is_read_once():
    read = []
    columns = [Cells.of(["a", "b", "a", "a"]), Cells.of(["x", "x", "yy", "x"])]
    lengths = mapped_together(columns, lambda cells: read.append(cells) or len("".join(cells)))
    assert (lengths.tolist(), sorted(read)) == ([2, 2, 3, 2], [("a", "x"), ("a", "yy"), ("b", "x")])


def test_half_a_surrogate_pair_stays_a_cell_that_can_be_named():
    assert Cells.of(["1\ud800"])[0] == "1\\ud800"


def test_a_fault_in_a_later_block_names_its_line(clerk):
    clerk.connect(HYDRO_VN)
    rows = [
        f"P,2021-07-01 {minutes // 60:02}:{minutes % 60:02},0.1000000000000000055" for minutes in range(0, 1440, 15)
    ]

    def load(line, text):
        return clerk.load_file("\n".join(["point,start,kW", *rows[: line - 2], text, *rows[line - 1 :]]))

    with refused("INVALID_INPUT", "Line 50: column"):
        load(50, "P,2021-07-01 12:00,1..2")
    with refused("INVALID_INPUT", "Line 60 has over 10000 characters"):
        load(60, "P" * 10_001)
    assert load(2, rows[0]).points[0].kwh == Decimal("2.4")


def test_what_is_made_ahead_comes_in_order_with_its_error():
    def items():
        yield from range(3)
        raise KeyError

    taken = []
    with pytest.raises(KeyError):
        taken.extend(one_ahead(items()))
    assert taken == [0, 1, 2]


@pytest.mark.parametrize("width", [1, 2])
def test_a_row_is_read_once_in_a_file_whatever_the_order_of_its_rows(width):
    source, asked = random.Random(width), []
    rows = [(str(number), str(number % 3))[:width] for number in range(20)]
    reader = RowReader(lambda cells: asked.append(cells) or rows.index(cells))
    turns = [*range(20)] * 3 + source.choices(range(20), k=30) + [*range(5, 20), *range(20)]
    for start in range(0, len(turns), 7):
        some = turns[start : start + 7]
        assert reader([Cells.of([rows[turn][index] for turn in some]) for index in range(width)]).tolist() == some
    assert asked == rows


def test_a_reader_that_has_remembered_its_most_begins_again(monkeypatch):
    monkeypatch.setattr("infra.files.cells.column.MOST_REMEMBERED", 2)
    reader = RowReader(lambda cells: int(cells[0]))
    for numbers in ([1, 2, 3], [3, 1], [], [3, 1, 4], [4]):
        assert reader([Cells.of(list(map(str, numbers)))]).tolist() == numbers
