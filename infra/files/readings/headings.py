"""What one heading says of a column that may hold dials or the kWh used."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

from infra.files.cells.folding import folded
from infra.files.cells.numbers import is_quantity
from infra.files.cells.obis import obis_in
from infra.files.cells.units import KWH, foreign_unit_in
from infra.files.tables.draft import Draft
from infra.files.tables.months import Named, month_number, named_in
from infra.files.tables.names import Names, owner_in
from infra.files.tables.vocabulary import (
    DIALS,
    KEYS,
    OPENING_DIALS,
    USES,
    dial_in,
    is_at_day_start,
    is_at_month_start,
    is_counter,
    is_sum,
    kinds_in,
    qualifier_in,
)
from infra.files.tables.whole_words import is_opening, other_matter_in, unknown_words

ROLES = {"dials": DIALS, "opening": OPENING_DIALS, "use": USES}


class Known(IntEnum):
    BY_A_WORD = 0
    WHOLE = 1
    GIVEN = 2


@dataclass(frozen=True)
class Value:
    index: int
    band: str
    kind: str | None
    """One of `ROLES`, if its heading says."""
    named: Named | None
    point: str | None
    known: Known

    @property
    def role(self) -> str:
        return ROLES[self.kind or ""][DIALS.index(self.band)]


def values_in(draft: Draft, columns: list[int], names: Names) -> list[Value]:
    found = [value for index in columns if (value := _value(draft, index, names))]
    if any(each.point for each in found):
        for total in (each for each in found if not each.point and is_sum(draft.headings[each.index])):
            draft.assign(total.index, "ignore")
        found = [each for each in found if each.point]
    # A column of words under a heading such as "Tarifa" is something else, unless there is nothing but it.
    plain = [
        each for each in found if each.known or dial_in(draft.headings[each.index]) or each.named or each.point
    ] or found
    return [_as_closing(draft, each) for each in plain] if all(each.kind == "opening" for each in plain) else plain


def _value(draft: Draft, index: int, names: Names) -> Value | None:
    named, point, words = _split(draft, index, names)
    if role := draft.mapped.get(index):
        given = next(kind for kind, roles in ROLES.items() if role in roles)
        return Value(index, DIALS[ROLES[given].index(role)], given, named, point, Known.GIVEN)
    dial, unit, cells = dial_in(words), draft.unit(index) or KWH, draft.cells(index)
    is_words = cells and not named and not any(map(is_quantity, cells))
    if other_matter_in(words, "opening-total") or qualifier_in(words, is_dial=True) or (is_words and words == "stav"):
        return None
    is_energy = unit.base == KWH.base and not foreign_unit_in(words)
    is_whole = _is_whole(words, is_headed=bool(named or point), is_dial=bool(dial))
    if not ((is_whole or point) and is_energy) and not (dial and (is_counter(words) or not foreign_unit_in(words))):
        return None
    kind = "dials" if is_counter(words) else min(kinds_in(words), default=None)
    if dial in OPENING_DIALS or (is_opening(words) and not is_at_day_start(words)):
        if kind == "use":
            return None
        kind = "opening"
    band = (dial or dial_in(re.sub("spotreb|consum|usage", "", words)) or "total").removeprefix("opening-")
    return Value(index, band, kind, named, point, Known(bool(is_whole and is_energy and not is_words)))


def _split(draft: Draft, index: int, names: Names) -> tuple[Named | None, str | None, str]:
    """The month or the point that a heading names, and its other words."""
    heading = draft.headings[index]
    if named := named_in(heading, draft.options.month_first):
        return named, None, named.rest
    is_plain = kinds_in(heading) and not unknown_words(heading, "opening-total") and not re.search(r"\d", heading)
    if not (draft.assigned(*KEYS) or is_plain) and (owner := owner_in(heading, names)):
        draft.headings[index] = f"value {owner[1]}"
        return None, owner[0], folded(owner[1])
    if (number := month_number(heading)) and sum(
        bool(month_number(each.heading or "")) for each in draft.columns if each.heading
    ) > 1:
        draft.headings[index] = "value"
        return Named("", number), None, ""
    return None, None, folded(heading)


def _is_whole(words: str, *, is_headed: bool, is_dial: bool) -> bool:
    """Another number or month, or "od" before this one, gives the values other days."""
    if not (
        is_headed
        or unknown_words(words, "meter")
        or re.search("wh|hodnot|value|energ|elektrin|^t[12]", words)
        or obis_in(words)
    ):
        return False
    if obis_in(words):
        return is_dial and not unknown_words(words, "opening-total")
    has_more = (
        re.search(r"(?<!\bt)\d", words) or named_in(words) or (is_headed and re.search(r"\b(od|do|from|to)\b", words))
    )
    return bool(is_headed or re.search("[a-z]{2}|t[12]", words)) and not (
        has_more or unknown_words(words, "opening-total")
    )


def _as_closing(draft: Draft, value: Value) -> Value:
    """With no closing dial beside it, "Posledný stav" is the reading, and "Stav na začiatku" that of a start."""
    heading = draft.headings[value.index]
    if value.known is Known.GIVEN or not (is_at_month_start(heading) or dial_in(heading) in DIALS):
        return value
    if is_at_month_start(heading):
        draft.settle(dials_at=draft.options.dials_at or "start")
    return replace(value, kind="dials")
