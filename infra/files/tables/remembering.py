"""Using a layout again: from a file that it was saved to, or from what a network has confirmed."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from domain.imports.events import KeptColumn, KeptLayout
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.messages import listed
from infra.files.cells.folding import folded
from infra.files.tables.layout import STATUSES, Column, Layout, pairs
from infra.files.tables.months import without_dates
from infra.files.tables.table import SAMPLED_ROWS, Row, cell_at, row_text
from infra.files.tables.whole_words import is_letterhead

T = TypeVar("T")

LONGEST_LAYOUT = 1_000_000
# A point, a day and a ratio belong to one file.
_KEPT = ("dials_at", "spans", "blanks", "stamp", "decimal", "dates", "negative")
_LAYOUTS = TypeAdapter(list[Layout])


def as_json(layouts: Sequence[Layout]) -> Any:
    return _LAYOUTS.dump_python(list(layouts), mode="json", by_alias=True, exclude_defaults=True)


def read_layouts(text: str | bytes) -> list[Layout]:
    if len(text) > LONGEST_LAYOUT:
        raise LimitExceeded("A layout has at most {limit} characters.", LONGEST_LAYOUT, field="layout")
    try:
        return _LAYOUTS.validate_python(json.loads(text))
    except ValidationError as invalid:
        problem = f"{'.'.join(map(str, invalid.errors()[0]['loc']))} {invalid.errors()[0]['msg']}".strip()
    except (ValueError, RecursionError) as error:
        problem = str(error)
    raise InvalidInput("The layout is not one that --save-layout writes: {problem}.", problem[:200], field="layout")


def masked(text: str) -> str:
    """A heading or a title without what changes from file to file: its dates and long numbers."""
    bare = without_dates(text)
    return (bare if bare.isdigit() else re.sub(r"\d{5,}", "#", bare)) + " #" * (bare != folded(text))


def columns_for(headings: Sequence[str], given: Layout) -> list[Column]:
    """What a layout says of each column. Columns may have moved, and months may have been added."""
    own, known = list(map(masked, headings)), [masked(each.heading or "") for each in given.columns]
    if [each.strip() for each in headings] == [each.heading for each in given.columns] or all(
        each.heading is None for each in given.columns
    ):
        return [*given.columns, *[Column()] * len(own)][: len(own)]
    read = (column for key, column in zip(known, given.columns, strict=True) if key not in own and column.heading)
    if missing := [repr(column.heading) for column in read if column.role not in ("ignore", "note")]:
        raise InvalidInput(
            "The layout has the columns {columns}, and the file does not.", listed(missing), field="layout"
        )
    alike = ([column for at, column in zip(known, given.columns, strict=True) if at == key] for key in own)
    return [
        _shared(_in_place(same, index, headings, given.columns, is_same_order=own == known))
        for index, same in enumerate(alike)
    ]


def _in_place(
    same: list[T], index: int, headings: Sequence[str], known: Sequence[T], *, is_same_order: bool
) -> list[T]:
    """Of several with one heading, a column's place tells which it is. Not so for months, which move on."""
    return [known[index]] if is_same_order and without_dates(headings[index]) == folded(headings[index]) else same


def _shared(columns: Iterable[Column]) -> Column:
    alike = {Column(None, each.role, each.unit, skip=each.skip, is_counter=each.is_counter) for each in columns}
    return alike.pop() if len(alike) == 1 else Column()


def signature(subject: str, sheet: str | None, headings: Sequence[str], titles: Sequence[str]) -> str:
    return _digest(
        json.dumps(
            [subject, masked(sheet or ""), *(list(dict.fromkeys(map(masked, each))) for each in (headings, titles))]
        )
    )


def kept(layout: Layout, signature: str, *, is_header_given: bool) -> KeptLayout:
    columns = (
        KeptColumn(
            _key(each.heading or ""),
            each.role or "note",
            each.unit,
            tuple(_digest(folded(cell)) for cell in each.skip),
            each.is_counter,
        )
        for each in layout.columns
    )
    settings = [(name, getattr(layout, name)) for name in _KEPT] + [("time_zone", layout.zone and layout.time_zone)]
    statuses = pairs(layout.status, "--status", STATUSES)
    settings += [("status", f"{meaning}={_unless_a_code(word)}") for meaning, word in statuses]
    settings += [("multiplier", layout.times == 1 and "1"), ("header_row", is_header_given and layout.header_row)]
    return KeptLayout(
        signature,
        tuple(columns),
        tuple(dict.fromkeys(_key(each) for each in layout.titles if not is_letterhead(each))),
        tuple(dict.fromkeys(map(_key, layout.other_sheets))),
        tuple((name, str(value)) for name, value in settings if value),
    )


def recalled(
    known: KeptLayout, headings: Sequence[str], words: Sequence[Row], rows: Sequence[Row], layout: Layout
) -> Layout:
    """A confirmed layout for a table of its signature, whose texts give the digests their meaning again."""
    keys, columns = list(map(_key, headings)), []
    for index, key in enumerate(keys):
        same = [each for each in known.columns if each.heading == key]
        same = _in_place(
            same, index, headings, known.columns, is_same_order=keys == [each.heading for each in known.columns]
        )
        cells = {cell_at(cells, index) for _, cells in rows} if any(each.skip for each in same) else ()
        found = (
            Column(
                None,
                each.role,
                each.unit,
                skip=tuple(sorted(cell for cell in cells if _digest(folded(cell)) in each.skip)),
                is_counter=each.is_counter,
            )
            for each in same
        )
        columns.append(_shared(found))
    settings: dict[str, Any] = {name: value for name, value in known.settings if name != "header_row"}
    statuses = [value.split("=", 1) for name, value in known.settings if name == "status"]
    in_file = (
        {_unless_a_code(cell): cell.strip() for _, cells in rows[:SAMPLED_ROWS] for cell in cells} if statuses else {}
    )
    settings["status"] = tuple(f"{meaning}={in_file.get(word, word)}" for meaning, word in statuses)
    return replace(
        layout,
        **settings,
        columns=tuple(columns),
        titles=tuple(text for _, cells in words if _key(text := row_text(cells)) in known.titles),
        other_sheets=tuple(name for name in layout.other_sheets if _key(name) in known.sheets),
    )


def _unless_a_code(status: str) -> str:
    """A status of more than a few letters may name whoever set it."""
    return status.strip() if len(status.strip()) <= 3 else _digest(folded(status))


def _key(text: str) -> str:
    return _digest(masked(text))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
