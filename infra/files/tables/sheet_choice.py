"""Which sheet of a workbook is read."""

from collections.abc import Callable, Sequence

from infra.files.cells.folding import folded
from infra.files.tables.months import named_in, years_in
from infra.files.tables.table import Table
from infra.files.tables.vocabulary import channel_in, other_flow_in, unmeasured_in
from infra.files.tables.whole_words import other_medium_in


def likeliest_first(
    sheets: Sequence[Table],
    is_known: Callable[[Table], bool],
    is_plain: Callable[[Table], bool],
    *,
    wants_offtake: bool,
) -> list[Table]:
    """Of those that have a known layout, the latest month's. Else the first that is not named after something else."""
    if len(sheets) < 2:
        return list(sheets)
    known = _recency([each.sheet or "" for each in sheets if is_known(each)])
    # "Výroba" may be a hall, unless another sheet is called "Odber".
    has_offtake = wants_offtake and any(channel_in(each.sheet or "") == "active" for each in sheets)

    def rank(table: Table) -> tuple[object, ...]:
        name = table.sheet or ""
        is_other = (
            other_medium_in(name)
            or unmeasured_in(name)
            or (has_offtake and other_flow_in(name) and folded(name) != "export")
        )
        return table.is_hidden, name not in known, bool(is_other), -known.get(name, 0), not is_plain(table)

    return sorted(sheets, key=rank)


def _recency(names: Sequence[str]) -> dict[str, int]:
    """In months. One without a year is the nearest of its name to the sheet before."""
    found, last = {}, 0
    for name in names:
        named, years = named_in(name), years_in(name)
        if years or (named and named.year):
            last = 12 * max(years or [named.year or 0 if named else 0]) + (named.month if named else 0)
        elif named:
            last += (named.month - last + 5) % 12 - 5
        found[name] = last
    return found
