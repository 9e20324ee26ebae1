"""The one way from a file to its tables: choose the sheet, find each table, recognise its layout, then read by that."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from domain.imports.events import DoubtKind, KeptLayout
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.source import Source
from infra.files.tables.blocks import check_one_meaning, chosen, tables_from
from infra.files.tables.draft import Draft
from infra.files.tables.header import header_at
from infra.files.tables.layout import Layout, Options
from infra.files.tables.remarks import Remarks
from infra.files.tables.remembering import kept, masked, recalled, signature
from infra.files.tables.sheet_choice import likeliest_first
from infra.files.tables.subject import NoData, Subject
from infra.files.tables.table import Table, row_text, tables
from infra.files.tables.vocabulary import CHANNELS, channel_in, other_flow_in
from infra.files.tables.whole_words import is_letterhead

T = TypeVar("T")


@dataclass
class Understanding(Generic[T]):
    """Reads one file. Afterwards it tells how, also if it was refused."""

    subject: Subject[T]
    options: Options
    confirmed: Mapping[str, KeptLayout] = field(default_factory=dict)
    """By signature."""
    remarks: Remarks = field(default_factory=Remarks)
    drafts: list[Draft] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    table_count: int = 0
    recalled: set[str] = field(default_factory=set)
    """The signatures of the confirmed layouts that were used."""

    def read(self, source: Source) -> list[T]:
        refusals = []
        for table in self._sheets_of(source):
            self.remarks, self.drafts, self.recalled = Remarks(), [], set()
            try:
                return self._read_sheet(table)
            except NoData as refusal:
                understood = sum(column.role is not None for draft in self.drafts[:1] for column in draft.columns)
                refusals.append(((type(refusal) is not NoData, understood), refusal, self.drafts))
        if not refusals:
            raise InvalidInput("It is empty.")
        # The sheet that is best understood says what it lacks.
        _, best, self.drafts = max(refusals, key=lambda each: each[0])
        raise best

    @property
    def layouts(self) -> list[Layout]:
        return [draft.layout for draft in self.drafts]

    @property
    def to_keep(self) -> list[KeptLayout]:
        """None for export under a heading that does not say so, since the next such file may be offtake."""
        found = []
        for draft, key in ((draft, self._signature(draft)) for draft in self.drafts):
            others = draft.assigned(*CHANNELS.keys() - {"active"})
            is_header_given = self.options.header_row or (key in self.recalled and _header_row(self.confirmed[key]))
            if other_flow_in(draft.title_text) or all(channel_in(draft.headings[index]) for index in others):
                found.append(kept(draft.layout, key, is_header_given=bool(is_header_given)))
        return found

    def _sheets_of(self, source: Source) -> list[Table]:
        found, options = tables(source), self.options
        self.sheets = [table.sheet for table in found if table.sheet is not None and table.sample]
        if options.sheet is not None and source.kind != "text":
            if options.sheet not in (names := [table.sheet for table in found]):
                raise InvalidInput(
                    "It has no sheet {sheet}. Its sheets are {found}.", options.sheet, listed(names), field="sheet"
                )
            found = [table for table in found if table.sheet == options.sheet]
        sheets = [table for table in found if table.sample]
        return likeliest_first(
            sheets, self._is_known, lambda table: self.subject.is_plain(table.sample), wants_offtake=not options.channel
        )

    def _is_known(self, table: Table) -> bool:
        """A saved layout is for its own sheet. Once the workbook has a new one, it is for any that is named alike."""
        for layout in self.options.layouts[:1]:
            is_same_workbook = {layout.sheet, *layout.other_sheets} >= set(self.sheets)
            return (
                table.sheet == layout.sheet
                if is_same_workbook
                else masked(table.sheet or "") == masked(layout.sheet or "")
            )
        try:
            return bool(self.confirmed) and self._signature(self._first_draft(table, self.options)) in self.confirmed
        except InvalidInput:
            return False

    def _read_sheet(self, whole: Table) -> list[T]:
        table, options = self.subject.shaped(whole, self.options, self.remarks)
        wanted = options.table or next((each.table for each in options.layouts), None)
        self.drafts, self.table_count = [first := self._first_draft(table, options)], 1
        if is_first := wanted in (None, "all", "1"):
            self._begin(first, 0)
        if not (is_first and self.subject.is_streamed(first)):
            self.table_count = len(found := tables_from(self._first_draft(table, options), self.subject))
            self.drafts = chosen(found, wanted)
            for number, draft in enumerate(self.drafts):
                self._begin(draft, number)
        for draft in self.drafts:
            self.subject.recognise(draft)
        if wanted is None:
            check_one_meaning(self.drafts)
        self._account_for_sheets(self.drafts[0])
        return [self.subject.read(draft) for draft in self.drafts]

    def _first_draft(self, table: Table, options: Options) -> Draft:
        rows, lines = table.sample, [line for line, _ in table.sample]
        others = tuple(name for name in self.sheets if name != table.sheet)

        def below(index: int) -> Draft:
            header = header_at(rows, index, may_rise=self.subject.has_tall_headers)
            line, titles, body = lines[header.end - 1] if header.end else 0, rows[: header.top], rows[header.end :]
            # Only in a text file can a cell too many be half of a number.
            width = (
                0
                if table.delimiter
                else max((at + 1 for _, cells in body for at, cell in enumerate(cells) if cell.strip()), default=0)
            )
            headings = [*header.headings, *[""] * (width - len(header.headings))]
            return Draft(table, line, headings, titles, body, options, self.remarks, other_sheets=others)

        if options.header_row:
            if options.header_row not in lines:
                raise InvalidInput("Row {line} is empty, so it is no header.", options.header_row, field="headerRow")
            return below(lines.index(options.header_row))
        known = {*(each.header_row for each in options.layouts[:1]), *map(_header_row, self.confirmed.values())}
        given = [masked(column.heading or "") for each in options.layouts[:1] for column in each.columns]
        for draft in (below(index) for index, line in enumerate(lines) if line in known):
            if list(map(masked, draft.headings)) == given or self._signature(draft) in self.confirmed:
                return draft
        return below(self.subject.header_index(rows))

    def _signature(self, draft: Draft) -> str:
        headings = [column.heading or "" for column in draft.columns] or draft.headings
        above = [row for row in draft.titles if row[0] < draft.line or draft.before]
        return signature(
            self.subject.name,
            draft.table.sheet,
            headings,
            [row_text(cells) for _, cells in above if not is_letterhead(row_text(cells))],
        )

    def _begin(self, draft: Draft, number: int) -> None:
        options, key = self.options, self._signature(draft)
        given = options.layouts[min(number, len(options.layouts) - 1)] if options.layouts else Layout()
        if key in self.confirmed and not (options.layouts or options.unit or options.channel or options.values):
            own = Layout(sheet=draft.table.sheet, other_sheets=draft.other_sheets)
            given = recalled(self.confirmed[key], draft.headings, [*draft.titles, *draft.notes], draft.body, own)
            self.recalled.add(key)
            self.remarks.say(Message("It was read by a layout that has been confirmed."))
        draft.begin(given, self.subject.roles)

    def _account_for_sheets(self, draft: Draft) -> None:
        """A portal's sheet of hours only repeats its quarter-hours."""
        others, seen = draft.other_sheets, set(map(masked, draft.given.other_sheets))
        told = Message(
            "Only the sheet {sheet} was read, not {others}. --sheet chooses another.", draft.table.sheet, listed(others)
        )
        if not self.options.sheet and any(
            masked(name) not in seen and "hodinov" not in folded(name) for name in others
        ):
            self.remarks.doubt(DoubtKind.OTHER_SHEET, None, told)
        elif others:
            self.remarks.say(told)


def _header_row(layout: KeptLayout) -> int | None:
    return int(dict(layout.settings).get("header_row", 0)) or None
