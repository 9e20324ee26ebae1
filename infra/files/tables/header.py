"""Finding a meter table's header, the titles above it, and the columns that hold its times."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, Words
from infra.files.cells.folding import folded
from infra.files.cells.numbers import NEVER_CALCULATED, UNCALCULATED, looks_numeric
from infra.files.cells.obis import obis_in
from infra.files.cells.stamps import is_clock, is_date
from infra.files.cells.units import Unit, unit_in
from infra.files.tables.options import Options, column_named, pairs
from infra.files.tables.table import Row, Table, cell_at
from infra.files.tables.vocabulary import ROLES, channel_in, dial_in, is_about_time, role_of, side_in

PROBED_ROWS = 200


class NoData(InvalidInput):
    """Another sheet may have some."""


@dataclass(frozen=True)
class Header:
    line: int
    """The last line before the data."""
    headings: list[str]
    titles: list[Sequence[str]]
    rows: list[Sequence[str]]
    """The first rows of data."""
    mapped: dict[int, str]
    """The roles that `--column` gives."""
    has_serial_dates: bool
    ignores_titles: bool = False
    """Only what a title labels as the point, the unit and so on still counts."""

    def cells(self, index: int) -> list[str]:
        return [text for row in self.rows if (text := cell_at(row, index))]

    def mostly(self, index: int, test: Callable[[str], bool]) -> bool:
        cells = self.cells(index)[:PROBED_ROWS]
        return 2 * sum(map(test, cells)) >= len(cells) > 0

    def with_role(self, role: str, recognise: Callable[[str], str | None] = role_of) -> list[int]:
        if chosen := [index for index, given in self.mapped.items() if given == role]:
            return chosen
        return [i for i, heading in enumerate(self.headings) if i not in self.mapped and recognise(heading) == role]

    def name(self, index: int) -> Words:
        return repr(self.headings[index]) if self.headings[index] else Message("number {index}", index + 1)

    def titled(self, role: str) -> str | None:
        return labelled(self.titles, role)

    @property
    def title_units(self) -> set[Unit]:
        return set() if self.ignores_titles else {unit for row in self.titles for unit in units_of_title(row)}

    @property
    def titled_unit(self) -> Unit | None:
        """The one that is labelled as the unit, or else the only one."""
        units = self.title_units
        return unit_in(self.titled("unit") or "") or (units.pop() if len(units) == 1 else None)

    def _is_temporal(self, index: int) -> bool:
        return self.mapped.get(index, "date") in ("start", "end", "date", "time")

    @property
    def date_columns(self) -> list[int]:
        def holds_dates(index: int) -> bool:
            serial = self.has_serial_dates and (index in self.mapped or is_about_time(self.headings[index]))
            return self.mostly(index, lambda text: is_date(text, serial=serial))

        return self._mapped_first([i for i in range(len(self.headings)) if self._is_temporal(i) and holds_dates(i)])

    @property
    def clock_columns(self) -> list[int]:
        def holds_clocks(index: int) -> bool:
            is_share = is_about_time(self.headings[index]) and self.mostly(index, lambda t: t[:2] in ("0.", "0,"))
            return is_share or self.mostly(index, is_clock)

        return self._mapped_first([i for i in range(len(self.headings)) if self._is_temporal(i) and holds_clocks(i)])

    def side(self, index: int) -> str | None:
        role = self.mapped.get(index)
        return role if role in ("start", "end") else side_in(self.headings[index])

    def _mapped_first(self, columns: list[int]) -> list[int]:
        return [index for index in columns if index in self.mapped] or columns


def labelled(titles: Sequence[Sequence[str]], role: str) -> str | None:
    """What a title such as "EIC: 24Z…" gives, in its own cell or the next."""
    for row in titles:
        cells = [cell.strip() for cell in row if cell.strip()]
        for cell, following in zip(cells, [*cells[1:], ""], strict=True):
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


def find_header(table: Table, options: Options) -> Header:
    serial = False
    if (first := _first_data_row(table.sample, serial)) is None:
        first = _first_data_row(table.sample, serial := True)
    if first is None:
        for line in (line for line, row in table.sample if UNCALCULATED in row):
            raise table.error(line, NEVER_CALCULATED)
        for line, cell in ((line, cell) for line, row in table.sample if any(map(is_date, row)) for cell in row):
            if re.fullmatch(r"[\d\s.,]+[A-Za-z]+", cell) and unit_in(cell):
                raise NoData(
                    "{place}: {cell!r} has its unit in the cell. Move it to the heading.", table.place(line), cell[:40]
                )
        shown = " | ".join(cell.strip() for cell in table.sample[0][1])[:200] if table.sample else Message("nothing")
        raise NoData("No row has a date and a number. It begins with: {shown}", shown)
    above = [index for index in range(first) if _could_be_header(table.sample[index][1])]
    known = [index for index in above if _is_recognised(table.sample[index][1])]
    last = top = (known or above or [-1])[-1]
    while top > max(last - 2, 0) and _is_one_header(table.sample[top - 1], table.sample[top]):
        top -= 1
    rows = [row for _, row in table.sample[last + 1 :]]
    parts = [row for _, row in table.sample[top : last + 1]] if last >= 0 else []
    width = max(map(len, parts or rows[:1]))
    filled = [*(spread(row, parts[-1]) for row in parts[:-1]), *parts[-1:]]
    headings = [" ".join(filter(None, (cell_at(row, index) for row in filled))) for index in range(width)]
    mapped = {column_named(name, headings): role for role, name in pairs(options.column, "--column", ROLES)}
    titles = [row for _, row in table.sample[: max(top, 0)]]

    return Header(
        table.sample[last][0] if last >= 0 else 0, headings, titles, rows, mapped, serial, bool(options.titles)
    )


def _is_one_header(upper: Row, lower: Row) -> bool:
    """Whether the upper row is the top of the header, and not a title."""
    (line, above), (next_line, below) = upper, lower
    if all(map(_is_unit_cell, below)):
        return _could_be_header(above)
    cells = [(index, cell.strip()) for index, cell in enumerate(above) if cell.strip()]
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
        not cell_at(below, index) and index < len(below) and _is_recognised([cell]) for index, cell in cells
    )
    names_values = any(index > first and (channel_in(cell) or unit_in(cell) or dial_in(cell)) for index, cell in cells)
    # "Prevádzka;Výroba" is a title, since its first cell heads no time.
    has_label = any(index <= first and cell_at(below, index) and not is_about_time(cell) for index, cell in cells)
    return not has_label and ((is_gap_filled and len(cells) > 1) or names_values)


def spread(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell has its text in its first column only."""
    cells = [cell_at(upper, index) for index in range(max(len(upper), len(lower)))]
    for index in range(1, len(cells)):
        if not cells[index] and cell_at(lower, index) and cell_at(lower, index - 1):
            cells[index] = cells[index - 1]
    return cells


def _first(row: Sequence[str]) -> str:
    return next((cell.strip() for cell in row if cell.strip()), "")


def _first_data_row(sample: Sequence[Row], serial: bool) -> int | None:
    """The first with a number, and a date where most such rows have theirs."""
    dated = {}
    for index, (_, row) in enumerate(sample):
        cells = [cell.strip() for cell in row]
        column = next((i for i, cell in enumerate(cells) if is_date(cell, serial=serial)), None)
        if column is not None and any(looks_numeric(c) and not is_date(c) for i, c in enumerate(cells) if i != column):
            dated[index] = column
        if len(dated) >= PROBED_ROWS:
            break
    usual = Counter(dated.values()).most_common(1)
    return next((index for index, column in dated.items() if column == usual[0][0]), None)


def _could_be_header(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    is_data = any(is_date(cell) or (looks_numeric(cell) and not obis_in(cell)) for cell in cells)
    return not is_data and (len(cells) > 1 or all(map(_is_unit_cell, cells)))


def _is_recognised(row: Sequence[str]) -> bool:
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
