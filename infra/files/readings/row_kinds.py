"""Telling the rows of a sheet of meter data apart: headers, words and records."""

import re
from collections.abc import Sequence

from infra.files.cells.folding import folded
from infra.files.cells.numbers import is_quantity
from infra.files.cells.obis import obis_in
from infra.files.cells.stamps import is_clock, is_date
from infra.files.cells.units import unit_in
from infra.files.tables.header import (
    SEARCHED_ROWS,
    above_dated_rows,
    header_at,
    is_recognised,
    labelled,
    units_of_title,
)
from infra.files.tables.months import month_number, named_in, years_in
from infra.files.tables.names import Names
from infra.files.tables.shared_columns import is_premises
from infra.files.tables.table import Row, row_text
from infra.files.tables.vocabulary import (
    KEYS,
    dial_in,
    is_at_month_start,
    is_sum,
    kinds_in,
    other_flow_in,
    role_of,
    unmeasured_in,
)
from infra.files.tables.whole_words import is_letterhead, names_electricity, other_medium_in

_STATEMENTS = (
    years_in,
    named_in,
    kinds_in,
    other_medium_in,
    names_electricity,
    other_flow_in,
    unmeasured_in,
    is_at_month_start,
)


def header_index(rows: Sequence[Row], names: Names) -> int:
    """-1 for dated rows with no header. Where nothing fits, the likeliest, so that a refusal can say what it lacks."""
    top, keyed = rows[:SEARCHED_ROWS], _first_header(rows, names)
    has_times = any(
        is_clock(cell) or (is_date(cell) and re.search(r"\d:\d\d", cell)) for _, row in top[1:] for cell in row
    )
    if keyed is not None and not has_times:
        return keyed
    if (dated := above_dated_rows(rows)) is not None:
        return keyed if dated < 0 and keyed is not None else dated
    wide = [index for index, (_, row) in enumerate(top) if _filled(row)[1:]]
    return max(
        wide, key=lambda index: sum(is_recognised([cell]) for cell in top[index][1] if ":" not in cell), default=0
    )


def has_its_days(rows: Sequence[Row], names: Names) -> bool:
    """Whether a sheet has its days or months in its rows or headings, and not only in a title."""
    headings = [] if (index := _first_header(rows, names)) is None else header_at(rows, index).headings
    return any(named_in(each) or role_of(each) == "month" for each in headings) or above_dated_rows(rows) is not None


def _first_header(rows: Sequence[Row], names: Names) -> int | None:
    return next((index for index in range(len(rows[:SEARCHED_ROWS])) if is_header(rows, index, names)), None)


def is_header(rows: Sequence[Row], index: int, names: Names) -> bool:
    """Whether a row heads a column of points or of days, and one of values, and has records below it."""
    cells = _filled(rows[index][1])
    numbers = [cell for cell in cells if is_quantity(cell) and not (is_date(cell) or years_in(cell) or obis_in(cell))]
    if (
        len(cells) < 2
        or is_date(cells[0])
        or any(map(is_clock, cells))
        or (numbers and not _are_headings(numbers, cells, names))
    ):
        return False
    roles = {_key_of(cell) for cell in cells if ":" not in cell}
    months, has_days = (
        sum(bool(named_in(cell) or month_number(cell)) for cell in cells[1:]),
        bool(roles & {"month", "date"}),
    )
    if not (has_days or roles & {*KEYS} or months > 1) or names.role_of(cells[0]):
        return False
    header = header_at(rows, index)
    # "Obdobie;január 2027" is a title.
    has_values = (
        numbers
        or months > has_days
        or any(dial_in(each) or kinds_in(each) or unit_in(each) for each in header.headings)
    )
    below = next((_filled(row) for _, row in rows[header.end : header.end + 5] if _filled(row)[1:]), [])
    return bool(has_values and (any(map(is_quantity, below)) or not is_recognised(below) or names.role_of(below[0])))


def _are_headings(numbers: list[str], cells: list[str], names: Names) -> bool:
    """Months may be numbered, and meters are."""
    if numbers[2:] and numbers == [str(month) for month in range(1, len(numbers) + 1)]:
        return True
    return _key_of(cells[0]) in ("month", "date") and all(map(names.role_of, cells[1:]))


def _key_of(cell: str) -> str | None:
    return role_of(cell) or ("point" if is_premises(cell) else "date" if "dat" in folded(cell) else None)


def is_note(cells: Sequence[str], names: Names, *, is_last: bool) -> bool:
    first, *others = _filled(cells)
    is_year = re.fullmatch(r"(rok )?\d{4}", folded(row_text(cells))) and years_in(row_text(cells))
    is_record = is_date(first) or is_quantity(first) or is_sum(first) or (others and month_number(first))
    is_words = not others or first.endswith(":") or (is_last and not any(map(is_quantity, others)))
    return bool(is_year or (is_words and not is_record)) and not names.role_of(first)


def begins_table(title: Sequence[str]) -> bool:
    text, is_labelled = row_text(title), labelled([title], "point") or labelled([title], "meter")
    return bool(
        is_labelled or any(units_of_title(title)) or any(says(text) for says in _STATEMENTS)
    ) and not is_letterhead(text)


def _filled(cells: Sequence[str]) -> list[str]:
    return list(filter(None, map(str.strip, cells)))
