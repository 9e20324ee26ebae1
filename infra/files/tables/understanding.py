"""The one way from a file to its tables: choose the sheet, find each table, recognise its layout, then read by that."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import ClassVar, Generic, Protocol, TypeVar

from domain.imports.events import DoubtKind, KeptLayout
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.messages import Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.source import Source
from infra.files.tables.draft import Draft
from infra.files.tables.header import header_at
from infra.files.tables.layout import Layout, Options
from infra.files.tables.months import named_in
from infra.files.tables.remarks import Remarks
from infra.files.tables.remembering import kept, masked, recalled, signature
from infra.files.tables.table import Row, Table, is_blank, row_text, tables
from infra.files.tables.vocabulary import CHANNELS, channel_in, other_flow_in, unmeasured_in
from infra.files.tables.whole_words import names_electricity, other_medium_in

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

MOST_ROWS, MOST_TABLES = 500_000, 1000


class NoData(InvalidInput):
    """Another sheet may have some."""


class NotQuarterHours(NoData):
    """It has data, but of hours or days."""


class Subject(Protocol[T_co]):
    """What a kind of table is about, such as meter data or a list of points."""

    name: ClassVar[str]
    has_tall_headers: ClassVar[bool]

    @property
    def roles(self) -> Collection[str]: ...

    def shaped(self, table: Table, options: Options, remarks: Remarks) -> tuple[Table, Options]:
        """The table with one record in each row."""

    def header_index(self, rows: Sequence[Row]) -> int: ...

    def is_header(self, rows: Sequence[Row], index: int) -> bool:
        """Whether a row among the data begins another table."""

    def is_note(self, cells: Sequence[str], *, is_last: bool) -> bool:
        """Whether a row is words and no record. `is_last`: no record follows it."""

    def begins_table(self, title: Sequence[str]) -> bool:
        """Whether the rows below these words mean something else than those above."""

    def is_streamed(self, draft: Draft) -> bool:
        """Whether its rows may be too many to hold. It is then the sheet's only table."""

    def recognise(self, draft: Draft) -> None:
        """Give each column its role, and settle the rest of the layout. What is open is refused or doubted."""

    def read(self, draft: Draft) -> T_co: ...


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
        for table in self._in_order(source):
            self.remarks, self.drafts, self.recalled = Remarks(), [], set()
            try:
                return self._read_sheet(table)
            except NoData as refusal:
                refusals.append((refusal, self.drafts))
        if not refusals:
            raise InvalidInput("It is empty.")
        # The sheet whose columns are best understood says what it lacks.
        best, self.drafts = max(
            refusals,
            key=lambda each: (
                type(each[0]) is not NoData,
                *(len(one.columns) - len(one.assigned(None)) for one in each[1][:1]),
            ),
        )
        raise best

    @property
    def layouts(self) -> list[Layout]:
        return [draft.layout for draft in self.drafts]

    @property
    def to_keep(self) -> list[KeptLayout]:
        """None for export under a heading that does not say so, since the next such file may be offtake."""
        is_given = bool(self.options.header_row)
        return [
            kept(
                draft.layout,
                key := self._signature(draft),
                is_header_given=is_given
                or (key in self.recalled and "header_row" in dict(self.confirmed[key].settings)),
            )
            for draft in self.drafts
            if all(
                channel_in(draft.headings[at]) or other_flow_in(draft.title_text)
                for at in draft.assigned(*CHANNELS.keys() - {"active"})
            )
        ]

    def _in_order(self, source: Source) -> list[Table]:
        found = tables(source)
        self.sheets = [table.sheet for table in found if table.sheet is not None and table.sample]
        if (wanted := self.options.sheet) is not None and source.kind != "text":
            if wanted not in (names := [table.sheet for table in found]):
                raise InvalidInput(
                    "It has no sheet {sheet}. Its sheets are {found}.", wanted, listed(names), field="sheet"
                )
            found = [table for table in found if table.sheet == wanted]

        def rank(table: Table) -> tuple[object, ...]:
            """A workbook with a sheet for each month has the newest data in the last."""
            name, given = table.sheet or "", [masked(each.sheet) for each in self.options.layouts if each.sheet]
            is_known = masked(name) in given or (len(found) > 1 and self._recalls(table))
            month = named_in(name) if is_known else None
            is_other = (
                other_medium_in(name)
                or unmeasured_in(name)
                or (other_flow_in(name) and folded(name) != "export" and not self.options.channel)
            )
            return table.is_hidden, not is_known, bool(is_other), (-(month.year or 0), -month.month) if month else ()

        return sorted((table for table in found if table.sample), key=rank)

    def _recalls(self, table: Table) -> bool:
        try:
            return bool(self.confirmed) and self._signature(self._first_draft(table, self.options)) in self.confirmed
        except InvalidInput:
            return False

    def _read_sheet(self, whole: Table) -> list[T]:
        table, options = self.subject.shaped(whole, self.options, self.remarks)
        self.drafts, self.table_count = [first := self._first_draft(table, options)], 1
        if not (is_later := options.table not in (None, "all", "1")):
            self._begin(first, 0)
        if is_later or not self.subject.is_streamed(first):
            self.drafts = self._chosen(list(self._split(self._first_draft(table, options))))
            for number, draft in enumerate(self.drafts):
                self._begin(draft, number)
        for draft in self.drafts:
            self.subject.recognise(draft)
        self._account_for_tables()
        self._account_for_sheets(self.drafts[0])
        return [self.subject.read(draft) for draft in self.drafts]

    def _first_draft(self, table: Table, options: Options) -> Draft:
        rows, lines = table.sample, [line for line, _ in table.sample]

        def at(index: int, *, may_rise: bool) -> Draft:
            header = header_at(rows, index, may_rise=may_rise and self.subject.has_tall_headers)
            line, others = (
                rows[header.end - 1][0] if header.end else 0,
                tuple(name for name in self.sheets if name != table.sheet),
            )
            return Draft(
                table,
                line,
                header.headings,
                rows[: header.top],
                rows[header.end :],
                options,
                self.remarks,
                other_sheets=others,
            )

        if options.header_row:
            if options.header_row not in lines:
                raise InvalidInput("Row {line} is empty, so it is no header.", options.header_row, field="headerRow")
            return at(lines.index(options.header_row), may_rise=True)
        known = [each.header_row for each in options.layouts[:1]]
        known += {int(row) for each in self.confirmed.values() if (row := dict(each.settings).get("header_row"))}
        for draft in (at(lines.index(line), may_rise=True) for line in known if line in lines):
            given = [masked(column.heading or "") for each in options.layouts[:1] for column in each.columns]
            if list(map(masked, draft.headings)) == given or self._signature(draft) in self.confirmed:
                return draft
        return at(self.subject.header_index(rows), may_rise=True)

    def _signature(self, draft: Draft) -> str:
        headings = [column.heading or "" for column in draft.columns] or draft.headings
        above = [row for row in draft.titles if row[0] < draft.line or draft.before]
        return signature(self.subject.name, draft.table.sheet, headings, [row_text(cells) for _, cells in above])

    def _begin(self, draft: Draft, number: int) -> None:
        options, key = self.options, self._signature(draft)
        given = options.layouts[min(number, len(options.layouts) - 1)] if options.layouts else Layout()
        if key in self.confirmed and not (options.layouts or options.unit or options.channel or options.values):
            own = Layout(sheet=draft.table.sheet, other_sheets=draft.other_sheets)
            given = recalled(self.confirmed[key], draft.headings, [*draft.titles, *draft.notes], draft.body, own)
            self.recalled.add(key)
            self.remarks.say(Message("It was read by a layout that has been confirmed."))
        draft.begin(given, self.subject.roles)

    def _split(self, draft: Draft) -> Iterator[Draft]:
        """The sheet's tables. Another begins at another header, or below words that change what the rows mean."""
        rows, subject, waiting = self._rows_after(draft), self.subject, list[Row]()
        last = next((at for at in reversed(range(len(rows))) if not subject.is_note(rows[at][1], is_last=True)), -1)
        repeated = [
            list(map(folded, cells)) for line, cells in draft.table.sample[len(draft.titles) :] if line <= draft.line
        ]
        draft.body, headings, end = [], draft.headings, 0
        for at, (line, cells) in enumerate(rows):
            if at < end or list(map(folded, cells)) in repeated:
                headings = headings if at < end else self.drafts[0].headings
            elif subject.is_header(rows, at):
                header = header_at(rows, at, may_rise=False)
                headings, end = header.headings, header.end
            elif subject.is_note(cells, is_last=at > last):
                waiting.append((line, cells))
            else:
                is_new = headings != draft.headings or any(subject.begins_table(words) for _, words in waiting)
                if is_new and draft.body:
                    yield draft
                    draft = Draft(
                        draft.table,
                        rows[at - 1][0],
                        headings,
                        [],
                        [],
                        draft.options,
                        draft.remarks,
                        draft,
                        other_sheets=draft.other_sheets,
                    )
                draft.headings = headings
                (draft.notes if draft.body else draft.titles).extend(waiting)
                draft.body.append((line, cells))
                waiting.clear()
        draft.notes += waiting
        yield draft

    def _rows_after(self, draft: Draft) -> list[Row]:
        rows = list(islice((row for row in draft.table.rows_after(draft.line) if not is_blank(row[1])), MOST_ROWS + 1))
        if len(rows) > MOST_ROWS:
            raise LimitExceeded("A table of readings or of points has at most {limit} rows. Split it.", MOST_ROWS)
        last = self.options.last_row or next((each.last_row for each in self.options.layouts), None)
        for line in [line for line, _ in rows if last and line > last][:1]:
            told = Message("{place} and what follows were not read.", draft.table.place(line))
            self.remarks.say(told) if self.options.last_row else self.remarks.doubt(DoubtKind.UNREAD_ROWS, line, told)
        return [row for row in rows if not last or row[0] <= last]

    def _chosen(self, found: list[Draft]) -> list[Draft]:
        """The one that is asked for, or else all but those of water, gas or heat."""
        self.table_count, wanted = len(found), self.options.table
        numbered = {str(number): [each] for number, each in enumerate(found, 1)}
        if len(found) > MOST_TABLES or wanted not in (None, "all", *numbered):
            raise InvalidInput(
                "It has {count} tables, and at most {limit} can be read. --table chooses one.",
                len(found),
                MOST_TABLES,
                field="table",
            )
        if wanted in numbered:
            return numbered[wanted]

        def medium(titles: Sequence[Sequence[str]]) -> str | None:
            text = " ".join(map(row_text, titles))
            return "electricity" if names_electricity(text) else other_medium_in(text)

        ours = [each for each in found if self.options.titles or each.said(medium) in (None, "electricity")] or found
        for draft in (each for each in found if not any(each is one for one in ours)):
            told = Message(
                "The table from {place} is not about electricity, and was not read.",
                draft.table.place(draft.body[0][0]).within,
            )
            self.remarks.say(told)
        return ours

    def _account_for_tables(self) -> None:
        """Words between two like tables may give the second another meaning, or may only have been copied there."""

        def meaning(layout: Layout) -> object:
            return layout.columns, layout.on, layout.year, layout.dials_at

        for earlier, later in pairwise(self.drafts) if not self.options.table else ():
            words = " ".join(row_text(cells) for _, cells in later.titles)
            is_confirmed = all(later.is_confirmed(row_text(cells)) for _, cells in later.titles)
            if (
                [each.heading for each in earlier.columns] == [each.heading for each in later.columns]
                and meaning(earlier.layout) != meaning(later.layout)
                and not is_confirmed
            ):
                raise InvalidInput(
                    "{place} says {text!r}, so the rows below it mean something else than those above."
                    " To read each table by its own title, give --table all.",
                    later.table.place(later.titles[0][0]),
                    words[:200],
                    field="table",
                )

    def _account_for_sheets(self, draft: Draft) -> None:
        """A portal's sheet of hours only repeats its quarter-hours."""
        if not draft.other_sheets:
            return
        told = Message(
            "Only the sheet {sheet} was read, not {others}. --sheet chooses another.",
            draft.table.sheet,
            listed(draft.other_sheets),
        )
        seen = set(map(masked, draft.given.other_sheets))
        is_open = any(masked(name) not in seen and "hodinov" not in folded(name) for name in draft.other_sheets)
        self.remarks.doubt(
            DoubtKind.OTHER_SHEET, None, told
        ) if is_open and not self.options.sheet else self.remarks.say(told)
