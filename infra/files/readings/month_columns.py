"""Recognising a clerk's own sheet: a column for each month, or a row for each month or span of days."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from domain.kernel.errors import InvalidInput
from domain.kernel.period import Period, month_of
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import is_clock, is_date
from infra.files.cells.units import Unit, unit_in
from infra.files.points.columns import premises_column
from infra.files.tables.header import spread
from infra.files.tables.months import Named, month_number, named_in, years_in
from infra.files.tables.options import Options, column_named, pairs
from infra.files.tables.table import Table, cell_at, row_text
from infra.files.tables.vocabulary import ROLES, role_of, scale_in

SEARCHED_ROWS = 50
_KINDS = {
    "dials": r"\b(stav[uy]?|odpoc\w+|odec\w+|readings?|dials?|ciselnik\w*|pocitadl\w+)\b",
    "use": r"\b(odber[uy]?|odebr\w+|odobr\w+|spotreb\w+|consum\w+|usage|used?)\b",
}
_FILLER = (
    r"\b(k|ku|ke|za|v|na|dnu|dni|at|as|of|on|in|for|end|konci|konecny|mesiac\w*|mesacn\w+|month\w*|elektromer\w*|meters?"
    r"|elektrin\w|energi\w|energy|mnozstvo|hodnota|value|[kmg]?wh|jt|vt|nt|t1|t2|spolu|celkom|celkova|total)\b|\W"
)
_ROLES = {
    "month": r"(fakturacne |zuctovacie )?(mesiac|mesic|month|obdobi|obdobie|period)",
    "year": r"rok|year",
    "start": r"(datum |obdobie )?(od|from)|start|zaciatok",
    "end": r"(datum |obdobie )?(do|to)|end|koniec",
    "band": r"tarifa?|pasmo|band|ciselnik|register|vt/nt",
    "unit": r"(merna )?jednotka|unit|mj",
    "sum": r"(spolu|celkom|celkem|total|sucet|suma)\b.*|rok \d{4}",
}


@dataclass(frozen=True)
class ValueColumn:
    index: int
    when: Period | date | None
    """None where each row says it."""
    band: str | None
    kind: str | None
    """`dials` or `use`, if its heading says."""
    unit: Unit | None


@dataclass(frozen=True)
class MonthLayout:
    line: int
    headings: list[str]
    titles: list[Sequence[str]]
    roles: dict[str, int]
    values: list[ValueColumn]
    year: int | None
    """For months that are named without one."""


def kinds_in(text: str) -> set[str]:
    return {kind for kind, pattern in _KINDS.items() if re.search(pattern, folded(text))}


def month_layout(table: Table, options: Options) -> MonthLayout | None:
    """The layout of a table of months, or None for any other table."""
    for index, (line, cells) in enumerate(table.sample[:SEARCHED_ROWS]):
        if len(cells) < 2 or any(map(_is_data, cells)):
            continue
        rows = table.sample[index + 1 :]
        headings = [cell.strip() for cell in cells]
        if rows and _is_lower_header(rows[0][1]):
            (line, lower), rows = rows[0], rows[1:]
            upper = spread(cells, lower)
            headings = [f"{above} {cell_at(lower, column)}".strip() for column, above in enumerate(upper)]
        roles = _roles(headings, options)
        if not (roles.keys() & {"point", "meter"} or options.point):
            taken = [column for role, column in roles.items() if role != "unit"]
            if (premises := premises_column(headings, [row for _, row in rows], taken)) is not None:
                roles = {role: column for role, column in roles.items() if column != premises} | {"point": premises}
        if not (roles.keys() & {"point", "meter", "month", "start"}) or not rows:
            continue
        titles = [row for _, row in table.sample[:index]]
        years = years_in(" ".join([*map(row_text, titles), table.sheet or ""]))
        layout = MonthLayout(line, headings, titles, roles, [], years.pop() if len(years) == 1 else None)
        if values := _values(layout, [row for _, row in rows[:SEARCHED_ROWS]], options):
            return replace(layout, values=values)
    return None


def _is_data(cell: str) -> bool:
    """A heading may be a date, a month such as 1.2027, or a year."""
    return is_clock(cell) or (looks_numeric(cell.strip()) and not (is_date(cell) or years_in(cell)))


def _is_lower_header(cells: Sequence[str]) -> bool:
    """Whether a row is the header's second, as with "VT" and "NT" under a month's merged cell."""
    words = [folded(cell) for cell in cells if cell.strip()]
    is_said = (re.sub(_FILLER, "", re.sub("|".join(_KINDS.values()), "", each)) == "" for each in words)
    return len(words) > 1 and all(is_said) and not any(each in "-–" for each in words)


def _roles(headings: Sequence[str], options: Options) -> dict[str, int]:
    roles: dict[str, int] = {}
    for given, name in pairs(options.column, "--column", ROLES):
        with suppress(InvalidInput):
            roles[f"ignore {name}" if given == "ignore" else given] = column_named(name, headings)
    for index, heading in enumerate(headings):
        role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, folded(heading))), None)
        if role is None and ":" not in heading and role_of(heading) in ("point", "meter"):
            role = role_of(heading)
        role = role or ("multiplier" if scale_in(heading) and not unit_in(heading) else None)
        if role and index not in roles.values():
            roles.setdefault(role if role not in roles else f"another {role}", index)
    return roles


def _values(layout: MonthLayout, rows: Sequence[Sequence[str]], options: Options) -> list[ValueColumn]:
    def cells(index: int | None) -> list[str]:
        return [text for row in rows if (text := cell_at(row, index))]

    roles, everything = layout.roles, [cell for row in rows for cell in row]
    if any(
        re.search(r"\d:\d\d", cell) and not cell.endswith(" 00:00:00")
        for cell in everything
        if is_date(cell) or is_clock(cell)
    ):
        return []
    free = [(index, heading) for index, heading in enumerate(layout.headings) if index not in roles.values()]
    keys = cells(roles.get("point", roles.get("meter")))
    dated = list(_dated(layout, free, options)) if keys and not any(map(is_date, keys)) else []
    if dated and not any(is_date(cell) for column in dated for cell in cells(column.index)):
        return _in_one_year(dated)
    said = [*free, *([(roles["sum"], layout.headings[roles["sum"]])] if "sum" in roles else [])]
    plain = [column for index, heading in said if heading and (column := _column(index, None, folded(heading)))]
    plain = [column for column in plain if any(map(looks_numeric, cells(column.index)))]
    months = cells(roles.get("month"))
    is_use = options.values == "use" or {column.kind for column in plain} - {None} == {"use"}
    if any(month_number(cell) or (not is_date(cell) and named_in(cell, options)) for cell in months):
        has_dates = any(is_date(cell) for index, _ in free for cell in cells(index))
        return plain if is_use or not has_dates else []
    spans = [(cell_at(row, roles.get("start")), cell_at(row, roles.get("end"))) for row in rows]
    has_spans = any(is_date(first) and is_date(last) and first != last for first, last in spans)
    return plain if is_use and (has_spans or any(map(is_date, months))) else []


def _dated(layout: MonthLayout, free: Sequence[tuple[int, str]], options: Options) -> Iterator[ValueColumn]:
    for index, heading in free:
        named = named_in(heading, options)
        if named and (column := _column(index, named.when, named.rest)):
            yield replace(column, when=when_of(named, layout.year))


def when_of(named: Named, year: int | None) -> Period | date:
    if named.when:
        return named.when
    if year is None:
        raise InvalidInput("Its months have no year. Write it in each month's name, or in a title above them.")
    return month_of(date(year, named.month, 1))


def _in_one_year(columns: list[ValueColumn]) -> list[ValueColumn]:
    """December to November under one year's title would otherwise put December a year too late."""
    days = [each.when.last if isinstance(each.when, Period) else each.when for each in columns if each.when]
    if len({column.kind for column in columns}) == len({column.band for column in columns}) == 1 and days not in (
        sorted(days),
        sorted(days, reverse=True),
    ):
        raise InvalidInput("Its months are not in order. Write each with its year, from the first to the last.")
    return columns


def _column(index: int, when: Period | date | None, words: str) -> ValueColumn | None:
    """A column of values, or None if its heading has a word that is not understood, such as "plán" or "€"."""
    kinds = kinds_in(words)
    if len(kinds) > 1 or re.sub(_FILLER, "", re.sub("|".join(_KINDS.values()), "", words)):
        return None
    return ValueColumn(index, when, band_named(words), next(iter(kinds), None), unit_in(words, is_heading=False))


def band_named(words: str) -> str | None:
    found = {"vt": r"\b(vt|t1)\b|vysok|high", "nt": r"\b(nt|t2)\b|nizk|low", "total": r"\b(jt|total)\b"}
    return next((band for band, pattern in found.items() if re.search(pattern, folded(words))), None)
