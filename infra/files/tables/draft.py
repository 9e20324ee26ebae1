"""A table while it is being recognised: its cells, what is given of its layout, and what has been settled so far."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, Words, listed
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers
from infra.files.cells.stamps import is_clock, is_date
from infra.files.cells.units import Unit, any_unit_in, split_unit, unit_in
from infra.files.tables.header import PROBED_ROWS, labelled, units_of_title
from infra.files.tables.layout import Column, Layout, Options, Settings, column_name, column_named, pairs
from infra.files.tables.months import is_span
from infra.files.tables.remarks import Remarks
from infra.files.tables.remembering import columns_for, masked
from infra.files.tables.table import SAMPLED_ROWS, Row, Table, cell_at, row_text
from infra.files.tables.vocabulary import TIMES, dial_in, is_about_time, role_of, side_in
from infra.files.tables.whole_words import other_matter_in

T = TypeVar("T")
Titles = Sequence[Sequence[str]]

# An earlier file's layout says nothing of these.
_OF_ONE_FILE = ("sheet", "header_row", "on", "year")


@dataclass
class Draft:
    table: Table
    line: int
    """The last line before the data."""
    headings: list[str]
    titles: list[Row]
    body: list[Row]
    """Its rows of data. Of quarter-hours, only the first."""
    options: Options
    """With all that has been settled."""
    remarks: Remarks
    before: "Draft | None" = None
    """The table above it, whose titles count where its own say nothing."""
    notes: list[Row] = field(default_factory=list)
    """The rows of words among and below the data."""
    other_sheets: tuple[str, ...] = ()
    given: Layout = field(default_factory=Layout)
    pins: list[Column] = field(default_factory=list)
    """What is given of each column."""
    columns: list[Column] = field(default_factory=list)
    is_offtake_assumed: bool = False
    mapped: dict[int, str] = field(default_factory=dict)
    """The roles that are given."""
    every_row: list[Row] = field(default_factory=list)
    """Also those that do not count."""
    rows: list[Sequence[str]] = field(default_factory=list)
    """The first of its body."""
    has_serial_dates: bool = False
    _cells: dict[int, list[str]] = field(default_factory=dict)

    def begin(self, given: Layout, roles: Collection[str]) -> None:
        """Take what a layout and the options say. The options come first."""
        options, self.given = self.options, given
        self.columns, self.headings = [Column(heading.strip()) for heading in self.headings], list(self.headings)
        names = (each.name for each in fields(Settings) if each.name not in _OF_ONE_FILE)
        self.settle(**{name: getattr(given, name) for name in names if not getattr(options, name)})
        named = {column_named(name, self.headings): role for role, name in pairs(options.column, "--column", roles)}
        self.pins = columns_for(self.headings, given)
        for index, pin in enumerate(self.pins):
            if pin.role not in (None, *roles) or (pin.unit and not any_unit_in(pin.unit)):
                raise InvalidInput(
                    "The layout gives the column {name} a role or a unit that is not known.", self.name(index)
                )
            if index in named or (pin.role != "ignore" and pin.role in named.values()):
                self.pins[index] = Column(role=named.get(index), skip=pin.skip)
        for heading, is_paired, value in (each.partition("=") for each in options.skip):
            if not is_paired:
                raise InvalidInput("--skip takes HEADING=VALUE.", field="skip")
            index = column_named(heading, self.headings)
            self.pins[index] = replace(self.pins[index], skip=(*self.pins[index].skip, value))
        self.columns = [
            replace(own, role=pin.role, skip=pin.skip) for own, pin in zip(self.columns, self.pins, strict=True)
        ]
        self.mapped = {index: pin.role for index, pin in enumerate(self.pins) if pin.role}
        self.every_row = self.body
        self.body = [row for row in self.body if counts(self.columns, row[1])]
        if left_out := dict.fromkeys(repr(cell) for column in self.columns for cell in column.skip):
            self.remarks.say(Message("The rows that have {cells} were left out.", listed(left_out)))
        self.rows = [cells for _, cells in self.body[:SAMPLED_ROWS]]
        self.has_serial_dates = not any(is_date(cell) for cells in self.rows for cell in cells)

    @property
    def layout(self) -> Layout:
        settings = {each.name: getattr(self.options, each.name) for each in fields(Settings)}
        settings.update(sheet=self.table.sheet, header_row=self.line or None)
        return Layout(
            **settings,
            columns=tuple(self.columns),
            titles=tuple(row_text(cells) for _, cells in (*self.titles, *self.notes)),
            other_sheets=self.other_sheets,
            point=self.titled("point"),
            meter=self.titled("meter"),
            has_serial_dates=self.has_serial_dates,
        )

    def settle(self, **settings: Any) -> None:
        self.options = replace(self.options, **settings)

    def assign(self, index: int | None, role: str, **more: Any) -> None:
        if index is not None:
            self.columns[index] = replace(self.columns[index], role=role, **more)

    def assigned(self, *roles: str | None) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role in roles]

    def cells(self, index: int) -> list[str]:
        if index not in self._cells:
            self._cells[index] = [text for row in self.rows if (text := cell_at(row, index))]
        return self._cells[index]

    def mostly(self, index: int, test: Callable[[str], object]) -> bool:
        cells = self.cells(index)[:PROBED_ROWS]
        return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0

    def with_role(self, role: str, recognise: Callable[[str], str | None] = role_of) -> list[int]:
        """The columns that are given this role, or else those whose headings name it."""
        if chosen := [index for index, given in self.mapped.items() if given == role]:
            return chosen
        named = (i for i, heading in enumerate(self.headings) if i not in self.mapped and recognise(heading) == role)
        return [index for index in named if not other_matter_in(self.headings[index], "active")]

    def only(self, role: str, columns: Sequence[int]) -> int | None:
        if len(columns) > 1:
            raise InvalidInput(
                "The columns {candidates} could each be {role}. Give --column {role}=HEADING.",
                listed(map(self.name, columns)),
                role,
            )
        return next(iter(columns), None)

    def name(self, index: int) -> Words:
        return column_name(self.columns[index].heading, index)

    def unit(self, index: int) -> Unit | None:
        """The unit of power or energy that a column is given, or that its heading or its cells have."""
        in_cells = (split_unit(cell)[1] for cell in self.cells(index)[:PROBED_ROWS])
        return unit_in(self.pins[index].unit or self.headings[index]) or next(filter(None, in_cells), None)

    def numbers(self, columns: Iterable[int], *, are_large: bool) -> Numbers:
        """How these columns write their numbers. A mark that nothing confirms is a doubt."""
        sample = (cell for index in columns for cell in self.cells(index))
        found = Numbers(sample, self.options.decimal_mark, self.table.delimiter, are_large=are_large)
        if found.doubt:
            told = Message("{cell} was read as having decimal places. If it is grouped, give --decimal.", found.doubt)
            self.remarks.doubt(DoubtKind.NUMBERS, None, told)
        return found

    def said(self, find: Callable[[Titles], T]) -> T:
        """What its own titles say, or else those of the tables above, or else the sheet's name."""
        draft: Draft | None = self
        while draft and not (found := find([cells for _, cells in draft.titles])):
            draft = draft.before
        return found if draft else find([[self.table.sheet or ""]])

    def titled(self, role: str) -> str | None:
        return self.said(lambda titles: labelled(titles, role))

    @property
    def title_text(self) -> str:
        return " ".join(row_text(cells) for _, cells in self.titles)

    @property
    def title_units(self) -> set[Unit]:
        found = self.said(lambda titles: {unit for row in titles for unit in units_of_title(row)})
        return set() if self.options.titles else found

    @property
    def titled_unit(self) -> Unit | None:
        """The one that is labelled as the unit, or else the only one."""
        units = self.title_units
        return unit_in(self.titled("unit") or "") or (units.pop() if len(units) == 1 else None)

    def is_confirmed(self, title: str) -> bool:
        known = (*self.given.titles, self.given.sheet or "", self.options.sheet or "")
        return bool(self.options.titles) or masked(title) in map(masked, known)

    @property
    def date_columns(self) -> list[int]:
        def holds_dates(index: int) -> bool:
            heading = self.headings[index]
            is_dated = is_about_time(heading) and (not dial_in(heading) or "dat" in folded(heading))
            serial = self.has_serial_dates and (index in self.mapped or is_dated)
            role = self.mapped.get(index, "")
            return role == "date" or (
                not role.endswith("-time")
                and self.mostly(index, lambda text: is_date(text, serial=serial) and not is_span(text))
            )

        return self._temporal(holds_dates)

    @property
    def clock_columns(self) -> list[int]:
        def holds_clocks(index: int) -> bool:
            is_share = is_about_time(self.headings[index]) and self.mostly(index, lambda t: t[:2] in ("0.", "0,"))
            role = self.mapped.get(index, "")
            return role.endswith("-time") or (role != "date" and (is_share or self.mostly(index, is_clock)))

        return self._temporal(holds_clocks)

    def side(self, index: int) -> str | None:
        role = self.mapped.get(index, "").removesuffix("-time")
        return role if role in ("start", "end") else side_in(self.headings[index])

    def _temporal(self, test: Callable[[int], bool]) -> list[int]:
        given = [index for index, role in self.mapped.items() if role in TIMES and test(index)]
        free = (index for index in range(len(self.headings)) if index not in self.mapped)
        return sorted(given) or [i for i in free if test(i) and not other_matter_in(self.headings[i], "date")]


def counts(columns: Sequence[Column], cells: Sequence[str]) -> bool:
    """Whether no column leaves a row out."""
    skipping = ((index, column) for index, column in enumerate(columns) if column.skip)
    return not any(folded(cell_at(cells, index)) in map(folded, column.skip) for index, column in skipping)
