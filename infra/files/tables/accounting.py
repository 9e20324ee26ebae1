"""Accounting for every heading and unread column. Each is understood, or is a doubt, or stops the import."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from domain.metering.series import Quality
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import is_date
from infra.files.cells.statuses import known_quality
from infra.files.tables.draft import Draft
from infra.files.tables.layout import UNREAD
from infra.files.tables.table import cell_at
from infra.files.tables.vocabulary import (
    CHANNELS,
    DIALS,
    USES,
    is_summary,
    role_of,
)
from infra.files.tables.whole_words import is_unbilled, other_medium_in, unknown_words

_MEDIA = (
    r"((studena|tepla|pitna|zemny) )?(voda|plyn|teplo|water|gas|heat|tuv|sv|vodomer|plynomer|para|chlad)( \W?m3\W?)?"
)
_OTHER_FLOWS = (
    r"(vyroba|dodavka|pretok|prebytok|export|generation|jalov\w+|plan|rozpocet|forecast|prognoza)( \w+){0,2}"
    r"|fve|-a|a-|[2-8]\.8\.\d"
)
_NO_FLAG = r"\bm?rk\b|prekroc|pasm|\bcas|\bzon|tarif|alarm|spick|dst|letn|\bden|smen|rezim"
_EXCHANGE = r"vymen|pretoc|nov\w+ (elektromer|merac)"
_OFFTAKE = (
    r"(odber|spotreba|import|elektrina|electricity|(el\.?|elektricka) energia|ee|cinn[ay] (odber|energia)"
    r"|skutocnost|nakup)|\+a"
    r"|a\+|1\.8\.\d"
)


def account_for_columns(draft: Draft, own_words: Mapping[str, str]) -> None:
    """`own_words` has the words of each role, in a table that is not of meter data."""
    for index, column in enumerate(draft.columns):
        if column.role not in (None, *UNREAD):
            _check_heading(draft, index, column.role, own_words.get(column.role))
        elif column.role == "ignore" or (column.role is None and _is_harmless(draft, index)):
            draft.assign(index, "ignore")
        else:
            draft.assign(index, "note")
            account_for_note(
                draft, index, Counter(cell_at(row, index) for _, row in draft.body), is_meter_data=not own_words
            )
    if unread := [index for index in draft.assigned("ignore") if draft.cells(index)]:
        names = listed(map(draft.name, unread))
        draft.remarks.say(Message("These columns say nothing that is billed, and were not read: {names}.", names))


def account_for_note(draft: Draft, index: int, cells: Counter[str], *, is_meter_data: bool = True) -> None:
    """One that was confirmed as unread is doubted again if it is for remarks, or speaks of its row's data."""
    if not (texts := [text for text in cells if text and not re.fullmatch(_OFFTAKE, folded(text))]):
        return
    _check_cells(draft, index, cells, is_meter_data=is_meter_data)
    telling = [
        text for text in texts if _is_unmeasured(text) or other_medium_in(text) or re.search(_EXCHANGE, folded(text))
    ]
    is_confirmed = index in draft.mapped and not re.search(
        r"\b(pozn|koment|note|remark|comment)", folded(draft.headings[index])
    )
    if telling or not (is_confirmed or draft.columns[index].skip):
        told = Message(
            "The column {name} was not read. It holds {cells}. --column ROLE=HEADING says what it is.",
            draft.name(index),
            listed(repr(text[:40]) for text in (telling or texts)[:3]),
        )
        draft.remarks.doubt(DoubtKind.UNREAD_COLUMN, index + 1, told)


def account_for_merged(draft: Draft, columns: Sequence[int]) -> None:
    """A merged cell has its text in its first place only, though it may be meant for two months or two tenants."""
    rows = dict(draft.body)
    for lines, indexes in draft.table.merged():
        if not (lines and indexes and indexes[0] in columns and cell_at(rows.get(lines[0], ()), indexes[0])):
            continue
        is_shared = (len(lines) > 1 and lines[1] in rows) or sum(index in indexes for index in columns) > 1
        if is_shared and not is_summary("".join(rows[lines[0]])):
            told = Message(
                "{place} has a merged cell in the column {name}. It was read for its first row and column only.",
                draft.table.place(lines[0]),
                draft.name(indexes[0]),
            )
            draft.remarks.doubt(DoubtKind.NUMBERS, None, told)


def _is_harmless(draft: Draft, index: int) -> bool:
    numbers = [cell.rstrip(".") for cell in draft.cells(index)]
    counts_rows = index == 0 and numbers[2:] and numbers == [str(at) for at in range(1, len(numbers) + 1)]
    return bool(counts_rows) or is_unbilled(draft.headings[index], holds_dates=draft.mostly(index, is_date))


def _is_unmeasured(text: str) -> bool:
    return known_quality(text) in (Quality.MISSING, Quality.ESTIMATED)


def _check_heading(draft: Draft, index: int, role: str, own: str | None) -> None:
    heading = draft.headings[index]
    may_start = role in DIALS and draft.options.dials_at == "start"
    words = unknown_words(heading, f"opening-{role}" if may_start else role, own) if index not in draft.mapped else []
    if words or not (index in draft.mapped or heading.strip()):
        told = Message(
            "The heading of the column {name} is not understood whole."
            " --column {role}=HEADING confirms how it was read, and --column ignore=HEADING leaves it out.",
            draft.name(index),
            role,
        )
        draft.remarks.doubt(DoubtKind.HEADING, index + 1, told)


def _check_cells(draft: Draft, index: int, cells: Counter[str], *, is_meter_data: bool) -> None:
    """Refuse a column by which some rows are of something else, or are not measured."""
    heading, texts = draft.headings[index], [text for text in cells if text]
    is_qualifying = role_of(heading) == "direction" or all(
        re.fullmatch(f"{_MEDIA}|{_OTHER_FLOWS}|{_OFFTAKE}", folded(text)) for text in texts
    )
    others = f"{_MEDIA}|{_OTHER_FLOWS}" if is_qualifying and is_meter_data else _MEDIA
    # In a list of points, only such a heading makes a word about the row itself.
    if not (is_meter_data or re.fullmatch("medium|komodita|commodity|druh|typ|type", folded(heading))):
        return
    for text in texts:
        if re.fullmatch(others, folded(text)):
            raise InvalidInput(
                "The column {name} says {cell!r}, so not every row is electricity that was drawn."
                " Leave those rows out with --skip HEADING=VALUE, or give --column ignore=HEADING.",
                draft.name(index),
                text[:40],
                field="skip",
            )
    bad = [text for text in texts if draft.assigned("date") and _is_unmeasured(text) and " " not in text]
    if draft.assigned(*CHANNELS) and not draft.assigned(*USES):
        bad = [
            *filter(_is_unmeasured, texts),
            *(() if index in draft.mapped or re.search(_NO_FLAG, folded(heading)) else _flags(cells)),
        ]
    for text in bad if is_meter_data else ():
        raise InvalidInput(
            "The column {name} says {cell!r}. If that is about the values, give --column status=HEADING;"
            " if not, --column ignore=HEADING.",
            draft.name(index),
            text[:40],
        )


def _flags(cells: Counter[str]) -> list[str]:
    """The short codes that only a few rows of a profile have."""
    usual, count = cells.most_common(1)[0]
    are_codes = all(len(text) <= 3 and (text in "01" or not looks_numeric(text)) for text in cells)
    return (
        [text for text in cells if text not in (usual, "")]
        if are_codes and len(cells) <= 5 and count >= 0.8 * cells.total()
        else []
    )
