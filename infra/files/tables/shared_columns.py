"""The columns that any table of meter data may have beside its values."""

import re
from collections.abc import Sequence

from domain.kernel.messages import Message
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.statuses import answers_under, known_quality
from infra.files.cells.units import unit_in
from infra.files.tables.draft import Draft
from infra.files.tables.titles import require_multiplier
from infra.files.tables.vocabulary import dial_in, scale_in
from infra.files.tables.whole_words import other_matter_in


def point_column(draft: Draft) -> int | None:
    """Of several with the same cells, the first."""
    dated = draft.date_columns
    columns = [index for index in draft.with_role("point") if index not in dated]
    distinct = {tuple(draft.cells(index)): index for index in reversed(columns)}
    for twin in set(columns) - set(distinct.values()):
        draft.assign(twin, "ignore")
    return draft.only("point", sorted(distinct.values()))


def status_columns(draft: Draft) -> list[int]:
    """The columns of statuses: by their headings or, where none has such a heading, by their cells."""
    free = [index for index in range(len(draft.headings)) if index not in draft.mapped]
    named = [
        i
        for i in draft.with_role("status")
        if i in draft.mapped or not (dial_in(draft.headings[i]) and draft.mostly(i, looks_numeric))
    ]
    flags = [
        i
        for i in free
        if (answers := answers_under(draft.headings[i])) and {*map(folded, draft.cells(i) or ["?"])} <= answers.keys()
    ]
    return sorted({*named, *flags}) or [
        index for index in free if draft.mostly(index, lambda cell: known_quality(cell) is not None)
    ]


def multiplier_columns(draft: Draft) -> list[int]:
    def role(heading: str) -> str | None:
        is_plain = scale_in(heading) and not (unit_in(heading) or dial_in(heading))
        return "multiplier" if is_plain and not other_matter_in(heading, "multiplier") else None

    return draft.with_role("multiplier", role)


def check_scale(draft: Draft, index: int) -> None:
    """Ask for `--multiplier` if a heading says that the values are scaled."""
    if scale_in(draft.headings[index]):
        require_multiplier(Message("It has the column {name}", draft.name(index)), draft)


def premises_column(draft: Draft, free: Sequence[int]) -> int | None:
    """A landlord's own list names its points as shops or units. "Jednotka" may as well head kW and kWh."""
    found = [
        i
        for i in free
        if is_premises(draft.headings[i]) and not any(re.fullmatch("[km]?wh?", folded(cell)) for cell in draft.cells(i))
    ]
    return found[0] if len(found) == 1 else None


def is_premises(heading: str) -> bool:
    names = r"((cislo|c\.?|oznacenie) ?)?(miest[oa]|jednotk[ay]|prevadzk[ay]|priestoru?|obchodu?|unit|shop)"
    return bool(re.fullmatch(names, folded(heading)))
