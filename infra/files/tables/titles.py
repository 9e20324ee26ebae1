"""Accounting for the words around a table. Each row of them is understood, or is a doubt, or stops the import."""

import re
from collections.abc import Callable

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.units import foreign_unit_in, unit_in
from infra.files.tables.draft import Draft
from infra.files.tables.header import labelled, units_of_title
from infra.files.tables.table import row_text
from infra.files.tables.vocabulary import (
    CHANNELS,
    DIALS,
    USES,
    could_be_about_values,
    is_at_day_start,
    is_at_month_start,
    kinds_in,
    other_flow_in,
    scale_in,
    unmeasured_in,
)
from infra.files.tables.whole_words import is_letterhead, names_electricity, other_medium_in, unknown_words

LONGEST_QUOTED = 100
VALUES = (*CHANNELS, *DIALS, *USES)
_SINCE = r"\b(od|since|from) (\d|zac|jan)(?!.*(\b(do|po|az|to|until)\b|\d\.? ?[-–] ?\d))"
"""A span with no end, over which use may be summed."""
_IGNORE = Message("If it says nothing about the values, give --titles ignore.")


def account_for_titles(
    draft: Draft, check: Callable[[Draft, str], None] = lambda *_: None, own: str | None = None
) -> None:
    """`check` refuses a title that is known to change what the rows mean. The sheet's name is one too."""
    rows = [*draft.titles, *draft.notes, *([(0, [draft.table.sheet])] if draft.table.sheet else [])]
    for line, cells in rows:
        check(draft, text := row_text(cells))
        is_label = any(labelled([cells], role) for role in ("point", "meter", "unit")) and len(text.split()) < 6
        is_honoured = draft.options.dials_at == "start" and (is_at_day_start(text) or is_at_month_start(text))
        words = set(unknown_words(text, "title", own)) & set(
            unknown_words(text, "opening-total" if is_honoured else "title", own)
        )
        is_other_flow = (
            other_flow_in(text) and not draft.assigned("export", "inductive", "capacitive", "direction") and not own
        )
        is_ratio = draft.options.times and scale_in(text, is_heading=False)
        if line and any(each.heading for each in draft.given.columns) and not draft.is_confirmed(text):
            _check_against_layout(draft, text)
        may_accumulate = draft.assigned(*USES) and not draft.assigned(*CHANNELS) and re.search(_SINCE, folded(text))
        if (words or is_other_flow or may_accumulate) and not (
            draft.is_confirmed(text) or is_label or is_ratio or is_letterhead(text)
        ):
            place = draft.table.place(line) if line else Message("The sheet's name")
            told = Message(
                "{place} says {text!r}, which is not understood whole. {advice}", place, text[:LONGEST_QUOTED], _IGNORE
            )
            draft.remarks.doubt(DoubtKind.TITLE if line else DoubtKind.OTHER_SHEET, line or None, told)


def _check_against_layout(draft: Draft, text: str) -> None:
    """A saved layout was made under its own titles, and another may say otherwise."""

    def says(title: str) -> set[object]:
        return {*kinds_in(title), *units_of_title([title]), *["start"] * is_at_month_start(title)}

    if says(text) - set().union(*map(says, draft.given.titles)):
        raise InvalidInput(
            "It says {text!r}, and the file of its layout did not. {advice}",
            text[:LONGEST_QUOTED],
            _IGNORE,
            field="layout",
        )


def check_meter_title(draft: Draft, text: str) -> None:
    quoted, figures = text[:LONGEST_QUOTED], re.findall(r"\d+(?:[.,]\d+)?", re.sub(r"[.,]0+\b", "", text))
    is_sheet = text == draft.table.sheet
    if scale_in(text, is_heading=False) and set(figures) != {"1"} and not is_sheet:
        require_multiplier(Message("It says {text!r}", quoted), draft)
    # Whoever chose a sheet has seen its name, but may still not know that it must be told of export.
    is_chosen_export = text == draft.options.sheet and re.search("dodav|pretok|prebyt", folded(text))
    if not could_be_about_values(text) or draft.options.titles or (draft.is_confirmed(text) and not is_chosen_export):
        return
    values = draft.assigned(*VALUES)
    has_units = all(map(draft.unit, values))
    is_money = re.search(r"\b(eur|czk|zaloh\w*|preddav\w+|platb\w+|naklad\w*|cost\w*)\b", folded(text)) and not unit_in(
        text
    )
    is_plainly_ours = any(names_electricity(heading) for heading in draft.headings)
    unit = None if has_units or figures else foreign_unit_in(text)
    if (
        (other_medium_in(text) and not is_plainly_ours)
        or unit not in (None, "eur", "czk")
        or (is_money and not has_units and not draft.assigned("date", "end", *CHANNELS) and not is_sheet)
    ):
        raise InvalidInput(
            "It says {text!r}, so its numbers may not be electricity. {advice}", quoted, _IGNORE, field="titles"
        )
    if unmeasured_in(text) and not re.search(r"^\*| = ", text):  # A legend is about the cells that it marks.
        raise InvalidInput(
            "It says {text!r}, so its values may not be measured. {advice}", quoted, _IGNORE, field="titles"
        )
    if draft.is_offtake_assumed and other_flow_in(text) and not (is_sheet and folded(text) == "export"):
        raise InvalidInput(
            "It says {text!r}, so its values may not be offtake. For quarter-hours, --channel says what they are."
            " {advice}",
            quoted,
            _IGNORE,
            field="channel",
        )
    # A title's "kWh" may be loosely meant above kW, but its "MWh" is not.
    used = dict.fromkeys(filter(None, (unit_in(draft.columns[index].unit or "") for index in values)))
    own = unit_in(labelled([[text]], "unit") or "")
    clashing = [own] if own and all(own.factor != each.factor for each in used) else []
    clashing += [named for named in units_of_title([text]) if all(named.prefix != each.prefix for each in used)]
    if clashing and used and not draft.assigned("unit", "direction"):
        raise InvalidInput(
            "Its title or footnote has the unit {unit}, and its values were read in {used}. {advice}",
            clashing[0],
            listed(used),
            _IGNORE,
            field="unit",
        )


def require_multiplier(says: Message, draft: Draft) -> None:
    if draft.options.times is None:
        raise InvalidInput(
            "{says}, which leaves open whether the values are multiplied already."
            " Give --multiplier N with what to multiply them by, or --multiplier 1 if they are.",
            says,
            field="multiplier",
        )
