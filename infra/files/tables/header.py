"""Finding a table's header, which may have several rows, and what the titles above it label."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from infra.files.cells.folding import folded
from infra.files.cells.numbers import is_quantity, looks_numeric
from infra.files.cells.obis import obis_in
from infra.files.cells.stamps import is_date
from infra.files.cells.units import Unit, any_unit_in, unit_in
from infra.files.tables.months import named_in
from infra.files.tables.table import Row, cell_at
from infra.files.tables.vocabulary import channel_in, dial_in, is_about_time, role_of

SEARCHED_ROWS, PROBED_ROWS = 50, 200


@dataclass(frozen=True)
class Header:
    top: int
    end: int
    """Its rows are `rows[top:end]`. A table without a header has none."""
    headings: list[str]


def header_at(rows: Sequence[Row], index: int, *, may_rise: bool = True) -> Header:
    """The header that has this row, with the rows above and below that belong to it."""
    if index < 0:
        return Header(0, 0, [""] * len(rows[0][1]))
    top, end = index, index + 1
    while top > max(index - 2, 0) and _is_above(rows[top - 1], rows[top], may_rise=may_rise):
        top -= 1
    end += end < len(rows) and _is_lower_header(rows[index][1], rows[end][1])
    parts = [row for _, row in rows[top:end]]
    filled = [*(_spread(row, parts[-1]) for row in parts[:-1]), parts[-1]]
    width = max(map(len, parts))
    return Header(top, end, [" ".join(filter(None, (cell_at(row, at) for row in filled))) for at in range(width)])


def above_dated_rows(rows: Sequence[Row]) -> int | None:
    """The last row of headings above those that have a date and a number, or -1 if there is none."""
    attempts = ((False, looks_numeric), (True, looks_numeric), (False, is_quantity))
    if (first := next((at for each in attempts if (at := _first_dated(rows, *each)) is not None), None)) is None:
        return None
    above = [index for index in range(first) if _could_be_header(rows[index][1])]
    return ([index for index in above if is_recognised(rows[index][1])] or above or [-1])[-1]


def labelled(titles: Sequence[Sequence[str]], role: str) -> str | None:
    """What a title such as "EIC: 24Z…" gives, in its own cell or the next."""
    for row in titles:
        cells = [cell.strip() for cell in row if cell.strip()]
        for cell, following in zip(cells, [*cells[1:], ""], strict=False):
            label, colon, rest = cell.partition(":")
            if (colon or len(cells) == 2) and _label_role(label) == role and (value := rest.strip() or following):
                return value
    return None


def units_of_title(row: Sequence[str]) -> Iterator[Unit]:
    """One that goes with a figure, as in "RK 400 kW", says nothing of the values."""
    cells = ["", *(cell.strip() for cell in row if cell.strip()), ""]
    for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False):
        has_figure = re.search(r"\d\s*[kKM]?[WwVv][hA-Z]?\b", cell) or looks_numeric(before) or looks_numeric(after)
        if not has_figure and (unit := unit_in(cell, is_heading=False)):
            yield unit


def _is_one_header(upper: Row, lower: Row) -> bool:
    """Whether the upper row is the top of the header, and not a title."""
    (line, above), (next_line, below) = upper, lower
    if all(map(_is_unit_cell, below)):
        return _could_be_header(above)
    cells = [(index, cell.strip()) for index, cell in enumerate(above) if cell.strip()]
    if cells[0][0] and all((named := named_in(cell)) and not named.rest.strip() for _, cell in cells):
        return line + 1 == next_line and len(cells) > 1
    is_labelled = _label_role(_first(above)) in ("unit", "quantity", "meter") or (
        _label_role(_first(above)) == "point" and cell_at(below, cells[0][0])
    )
    if (
        line + 1 != next_line
        or is_labelled
        or any(re.search(r"[:=](?!\d\.)", cell) or is_date(cell) for _, cell in cells)
    ):
        return False
    first = next(index for index, cell in enumerate(below) if cell.strip())
    is_gap_filled = any(
        not cell_at(below, index) and index < len(below) and is_recognised([cell]) for index, cell in cells
    )
    names_values = any(index > first and (channel_in(cell) or unit_in(cell) or dial_in(cell)) for index, cell in cells)
    # "Prevádzka;Výroba" is a title, since its first cell heads no time.
    has_label = any(index <= first and cell_at(below, index) and not is_about_time(cell) for index, cell in cells)
    return not has_label and ((is_gap_filled and len(cells) > 1) or names_values)


def _is_above(upper: Row, lower: Row, *, may_rise: bool) -> bool:
    is_broad = upper[0] + 1 == lower[0] and sum(is_recognised([cell]) for cell in upper[1] if ":" not in cell) > 2
    return (may_rise and _is_one_header(upper, lower)) or (is_broad and _is_lower_header(upper[1], lower[1]))


def _is_lower_header(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether a row only adds to the headings, as with units, or with "VT" and "NT" under a month's merged cell."""
    cells = [folded(cell) for cell in lower if cell.strip()]
    are_words = all(
        re.search("[a-z]|%", cell) and not re.search(r"\d", re.sub(r"\bt[12]\b|m[23]\b", "", cell)) for cell in cells
    )
    is_keyless = not cell_at(lower, next(index for index, cell in enumerate(upper) if cell.strip()))
    return are_words and is_keyless and (len(cells) > 1 or all(map(any_unit_in, cells)))


def _spread(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell has its text in its first column only."""
    cells = [cell_at(upper, index) for index in range(max(len(upper), len(lower)))]
    for index in range(1, len(cells)):
        if not cells[index] and cell_at(lower, index) and cell_at(lower, index - 1):
            cells[index] = cells[index - 1]
    return cells


def _first(row: Sequence[str]) -> str:
    return next((cell.strip() for cell in row if cell.strip()), "")


def _first_dated(rows: Sequence[Row], serial: bool, is_number: Callable[[str], bool]) -> int | None:
    """The first with a number, and a date where most such rows have theirs."""
    dated = {}
    for index, (_, row) in enumerate(rows):
        cells = [cell.strip() for cell in row]
        column = next((i for i, cell in enumerate(cells) if is_date(cell, serial=serial)), None)
        if column is not None and any(is_number(c) and not is_date(c) for i, c in enumerate(cells) if i != column):
            dated[index] = column
        if len(dated) >= PROBED_ROWS:
            break
    usual = Counter(dated.values()).most_common(1)
    return next((index for index, column in dated.items() if column == usual[0][0]), None)


def _could_be_header(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    is_data = any(is_date(cell) or (looks_numeric(cell) and not obis_in(cell)) for cell in cells)
    return not is_data and (len(cells) > 1 or all(map(_is_unit_cell, cells)))


def is_recognised(row: Sequence[str]) -> bool:
    return any(role_of(cell) or dial_in(cell) or is_about_time(cell) for cell in row)


def _is_unit_cell(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?([km]?(w|var)h?|[dmyrh.:/ -]*)[)\]]?", folded(cell)))


def _label_role(label: str) -> str | None:
    words = folded(label)
    if re.fullmatch(
        r"(cislo |kod |id )?(eic|ean|om|pod|(supply |metering )?point|odberne(ho)? m\w+)( kod| code| id| om)?", words
    ):
        return "point"
    return "quantity" if re.search(r"typ|velicin|quantity|channel|kanal|smer", words) else role_of(label)
