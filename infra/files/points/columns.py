"""Recognising a list of points: which column is which field, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.units import AMPERE, KW, KWH, any_unit_in, foreign_unit_in, unknown_unit_in
from infra.files.points.fields import (
    DETAIL_FIELDS,
    FIELDS,
    OWN_WORDS,
    TENANT_FIELDS,
    TITLE_WORDS,
    UNITS,
    cycle_in,
    field_of,
)
from infra.files.tables.accounting import account_for_columns, account_for_merged
from infra.files.tables.draft import Draft
from infra.files.tables.header import SEARCHED_ROWS
from infra.files.tables.layout import UNREAD, Options
from infra.files.tables.remarks import Remarks
from infra.files.tables.shared_columns import premises_column
from infra.files.tables.subject import NoData
from infra.files.tables.table import Row, Table, row_text
from infra.files.tables.titles import account_for_titles
from infra.files.tables.vocabulary import role_of, scale_in
from infra.files.tables.whole_words import other_matter_in, other_medium_in, unknown_words


@dataclass(frozen=True)
class PointTables:
    """Its tables are read later, since their rates are looked up in the ledger."""

    with_details: bool
    name: ClassVar[str] = "points"
    has_tall_headers: ClassVar[bool] = False

    @property
    def fields(self) -> Mapping[str, str]:
        return DETAIL_FIELDS | FIELDS if self.with_details else FIELDS | {"billing": DETAIL_FIELDS["billing"]}

    @property
    def roles(self) -> Collection[str]:
        return (*self.fields, *UNREAD)

    def shaped(self, table: Table, options: Options, remarks: Remarks) -> tuple[Table, Options]:
        return table, options

    def is_plain(self, rows: Sequence[Row]) -> bool:
        return any(field_of(cell, self.fields) == "rate" for cell in rows[self.header_index(rows)][1])

    def header_index(self, rows: Sequence[Row]) -> int:
        return max(range(len(rows[:SEARCHED_ROWS])), key=lambda index: self._known(rows[index][1]))

    def is_header(self, rows: Sequence[Row], index: int) -> bool:
        cells = rows[index][1]
        return not any(cell.strip().isdigit() for cell in cells) and self._known(cells) > max(
            3, len(list(filter(str.strip, cells))) // 2
        )

    def is_note(self, cells: Sequence[str], *, is_last: bool) -> bool:
        """One word alone may be the id of a point whose row was never filled in."""
        first, *others = (cell.strip() for cell in cells if cell.strip())
        return first.endswith(":") or (not others and (" " in first or (first.istitle() and first[3:].isalpha())))

    def begins_table(self, title: Sequence[str]) -> bool:
        return bool(other_medium_in(row_text(title)))

    def is_streamed(self, draft: Draft) -> bool:
        return False

    def recognise(self, draft: Draft) -> None:
        rivals = defaultdict(list)
        for index in draft.assigned(None):
            if (name := self._field(draft, index)) and not draft.assigned(name):
                rivals[name].append(index)
        self._tell_names_apart(draft, rivals)
        for name, columns in rivals.items():
            whole = [index for index in columns if not unknown_words(draft.headings[index], name, OWN_WORDS[name])]
            for index in columns if name == "house-number" else (whole or columns)[:1]:
                draft.assign(index, name)
        for name, columns in rivals.items():
            draft.only(
                name,
                [
                    i
                    for i in columns
                    if name != "house-number"
                    and _is_whole(draft, i, name) == _is_whole(draft, draft.assigned(name)[0], name)
                ],
            )
            for index in (index for index in columns if draft.columns[index].role is None):
                draft.assign(index, "note")
        if not draft.assigned("id"):
            draft.assign(premises_column(draft, draft.assigned(None)), "id")
        for index in draft.assigned(None):
            if draft.assigned("street") == [index - 1] and folded(draft.headings[index]) in ("cislo", "c.", "no."):
                draft.assign(index, "house-number")
            elif not self.with_details and field_of(draft.headings[index], DETAIL_FIELDS):
                draft.assign(index, "ignore")
        for names in (["id"], ["name", "surname"] if self.with_details else ["customer"], ["rate"]):
            if not draft.assigned(*names):
                raise NoData(
                    "None of the columns {headings} is known as {name}. Give --column {name}=HEADING.",
                    listed(filter(None, draft.headings)),
                    names[0],
                )
        _check_multiplier(draft)
        _assign_units(draft)
        account_for_titles(draft, _check_title, TITLE_WORDS)
        account_for_columns(draft, OWN_WORDS)
        passed = {None, *UNREAD, *(TENANT_FIELDS if draft.options.blanks == "as-above" else ())}
        account_for_merged(draft, [at for at, each in enumerate(draft.columns) if each.role not in passed])
        draft.numbers(draft.assigned("dial", "dial-vt", "dial-nt"), are_large=True)

    def read(self, draft: Draft) -> Draft:
        return draft

    def _known(self, cells: Sequence[str]) -> int:
        return len({field_of(cell, self.fields) for cell in cells} - {None})

    def _field(self, draft: Draft, index: int) -> str | None:
        heading, cells = draft.headings[index], draft.cells(index)
        if not (name := field_of(heading, self.fields)) or other_matter_in(heading, name, OWN_WORDS[name]):
            return None
        # "Fakturácia" may as well say how invoices are sent.
        return None if name == "billing" and cells and not any(map(cycle_in, cells)) else name

    def _tell_names_apart(self, draft: Draft, rivals: dict[str, list[int]]) -> None:
        """Beside a surname, "Meno" is a first name. "Odberateľ" heads names, unless another column does."""

        def move(source: str, target: str, pattern: str) -> None:
            for index in [
                each for each in rivals.get(source, ()) if re.fullmatch(pattern, folded(draft.headings[each]))
            ]:
                rivals[source].remove(index)
                rivals.setdefault(target, []).append(index)
            if not rivals.get(source, True):
                del rivals[source]

        if "surname" in rivals or draft.assigned("surname"):
            move("name", "first-name", "meno|name")
        if self.with_details and not ("name" in rivals or draft.assigned("name")):
            move("customer", "name", r"(?!.*\b(id|cislo|number|no)\b).*")


def _is_whole(draft: Draft, index: int, name: str) -> bool:
    return not unknown_words(draft.headings[index], name, OWN_WORDS[name])


def _check_multiplier(draft: Draft) -> None:
    """Many things have a coefficient or a constant, and a wrong multiplier multiplies every bill."""
    for index in (index for index in draft.assigned("multiplier") if index not in draft.mapped):
        is_said = re.search("nasob|multipl|prevod", folded(draft.headings[index])) or _is_whole(
            draft, index, "multiplier"
        )
        if not is_said and set(draft.cells(index)) - {"1"}:
            raise InvalidInput(
                "The column {name} may not be the meter's multiplier. Give --column multiplier=HEADING or"
                " --column ignore=HEADING.",
                draft.name(index),
            )


def _check_title(draft: Draft, text: str) -> None:
    if other_medium_in(text) and not draft.is_confirmed(text):
        advice = Message("If it says nothing about the values, give --titles ignore.")
        raise InvalidInput(
            "It says {text!r}, so its numbers may not be electricity. {advice}", text[:100], advice, field="titles"
        )


def _assign_units(draft: Draft) -> None:
    """Each field's unit in the file: its heading's, or else a title's, or else the ledger's own."""
    titles = [] if draft.options.titles else [row_text(cells) for _, cells in draft.titles]
    titled = {unit for unit in draft.title_units if unit.base == KW.base}
    is_odd = any(
        scale_in(each, is_heading=False) or (not re.search(r"\d", each) and (any_unit_in(each) or KW).base != KW.base)
        for each in titles
    )
    in_cells = (
        cell for index, each in enumerate(draft.headings) if role_of(each) == "unit" for cell in draft.cells(index)
    )
    is_doubtful = len(titled) > 1 or is_odd or any(any_unit_in(cell) not in (None, KW) for cell in in_cells)
    for index in draft.assigned(*UNITS):
        name, given = draft.columns[index].role or "", draft.pins[index].unit
        heading, wanted = given or draft.headings[index], UNITS[name]
        own = any_unit_in(heading) or (AMPERE if re.search(r"\b(amps|amper\w*|v a)$", folded(heading)) else None)
        is_open = not own and wanted.base == KW.base
        if wanted == KWH and (shown := own or foreign_unit_in(heading) or KWH) != KWH:
            raise InvalidInput(
                "The column {heading!r} is in {unit}, and opening dials are read as the meter shows them.",
                heading,
                shown,
            )
        strange = not own and (foreign_unit_in(heading) or unknown_unit_in(heading) or (is_open and is_doubtful))
        if wanted != KWH and (strange or (own and own.base != wanted.base) or scale_in(heading, is_heading=False)):
            raise InvalidInput(
                "The column {heading!r} is taken for {name}, but its unit is not one that converts to {wanted}."
                " Correct its heading, or give --column FIELD=HEADING or --column ignore=HEADING.",
                heading.strip(),
                name,
                wanted,
            )
        draft.assign(index, name, unit=str(own or (next(iter(titled), wanted) if is_open else wanted)))
