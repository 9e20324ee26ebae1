"""The tables of one sheet. Another begins at another header, or below words that change what the rows mean."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.messages import Message
from infra.files.cells.folding import folded
from infra.files.tables.draft import Draft, Titles
from infra.files.tables.header import header_at
from infra.files.tables.subject import Subject
from infra.files.tables.table import Row, is_blank, row_text
from infra.files.tables.whole_words import names_electricity, other_medium_in

MOST_ROWS, MOST_TABLES = 500_000, 200


def tables_from(first: Draft, subject: Subject[Any]) -> list[Draft]:
    if len(found := list(islice(_split(first, _rows_of(first), subject), MOST_TABLES + 1))) > MOST_TABLES:
        raise LimitExceeded("A sheet has at most {limit} tables. Split it.", MOST_TABLES)
    return found


def _rows_of(draft: Draft) -> list[Row]:
    rows = list(islice((row for row in draft.table.rows_after(draft.line) if not is_blank(row[1])), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise LimitExceeded("A table of readings or of points has at most {limit} rows. Split it.", MOST_ROWS)
    options = draft.options
    last = options.last_row or next((each.last_row for each in options.layouts), None)
    for line in [line for line, _ in rows if last and line > last][:1]:
        told = Message("{place} and what follows were not read.", draft.table.place(line))
        if options.last_row:
            draft.remarks.say(told)
        else:  # The layout may be that of a shorter file.
            draft.remarks.doubt(DoubtKind.UNREAD_ROWS, line, told)
    return [row for row in rows if not last or row[0] <= last]


def _split(first: Draft, rows: list[Row], subject: Subject[Any]) -> Iterator[Draft]:
    last = next((at for at in reversed(range(len(rows))) if not subject.is_note(rows[at][1], is_last=True)), -1)
    header_rows = [
        list(map(folded, cells)) for line, cells in first.table.sample[len(first.titles) :] if line <= first.line
    ]
    draft, headings, header_end, words = replace(first, body=[]), first.headings, 0, list[Row]()
    for at, (line, cells) in enumerate(rows):
        if at < header_end:
            continue
        if list(map(folded, cells)) in header_rows:
            headings = first.headings
        elif subject.is_header(rows, at):
            header = header_at(rows, at, may_rise=False)
            headings, header_end = header.headings, header.end
        elif subject.is_note(cells, is_last=at > last):
            words.append((line, cells))
        else:
            if draft.body and (headings != draft.headings or any(subject.begins_table(each) for _, each in words)):
                yield draft
                draft = replace(first, line=rows[at - 1][0], titles=[], body=[], notes=[], before=draft)
            draft.headings = headings
            (draft.notes if draft.body else draft.titles).extend(words)
            draft.body.append((line, cells))
            words.clear()
    draft.notes += words
    yield draft


def chosen(found: list[Draft], wanted: str | None) -> list[Draft]:
    """The one that is asked for, or else all but those of water, gas or heat."""
    numbered = {str(number): [each] for number, each in enumerate(found, 1)}
    if wanted not in (None, "all", *numbered):
        raise InvalidInput("--table must be all, or a number up to {count}.", len(found), field="table")
    if wanted in numbered:
        return numbered[wanted]
    is_ours = [bool(each.options.titles) or each.said(_medium) in (None, "electricity") for each in found]
    for draft in (draft for draft, ours in zip(found, is_ours, strict=True) if any(is_ours) and not ours):
        place = draft.table.place(draft.body[0][0]).within
        draft.remarks.warn(Message("The table from {place} is not about electricity, and was not read.", place))
    return [draft for draft, ours in zip(found, is_ours, strict=True) if ours] or found


def _medium(titles: Titles) -> str | None:
    text = " ".join(map(row_text, titles))
    return "electricity" if names_electricity(text) else other_medium_in(text)


def check_one_meaning(drafts: Sequence[Draft]) -> None:
    """Words between two like tables may give the second another meaning, or may only have been copied there."""
    for earlier, later in pairwise(drafts):
        one, other, titles = earlier.layout, later.layout, [row_text(cells) for _, cells in later.titles]
        are_alike = [each.heading for each in one.columns] == [each.heading for each in other.columns]
        differ = any(getattr(one, name) != getattr(other, name) for name in ("columns", "on", "year", "dials_at"))
        if are_alike and differ and not all(map(later.is_confirmed, titles)):
            raise InvalidInput(
                "{place} says {text!r}, so the rows below it mean something else than those above."
                " To read each table by its own title, give --table all.",
                later.table.place(later.titles[0][0]),
                " ".join(titles)[:200],
                field="table",
            )
