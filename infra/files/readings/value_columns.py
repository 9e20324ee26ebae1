"""Recognising a table of readings: which columns hold dials or the kWh used, for which days and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from domain.imports.events import DoubtKind
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from domain.kernel.period import months_between
from infra.files.cells.folding import folded
from infra.files.cells.numbers import is_quantity
from infra.files.cells.units import KW, KWH, Unit, foreign_unit_in, unit_in, unknown_unit_in
from infra.files.readings import row_columns
from infra.files.readings.headings import ROLES, Known, Value, values_in
from infra.files.tables.draft import Draft
from infra.files.tables.months import (
    When,
    is_month_edge,
    last_day,
    read_when,
    written,
    years_in,
)
from infra.files.tables.names import Names
from infra.files.tables.shared_columns import check_scale
from infra.files.tables.subject import NoData, NotQuarterHours
from infra.files.tables.table import cell_at, row_text
from infra.files.tables.titles import require_multiplier
from infra.files.tables.vocabulary import (
    DIALS,
    KEYS,
    OPENING_DIALS,
    USES,
    channel_in,
    dial_in,
    is_at_month_start,
    is_counter,
    is_sum,
    kinds_in,
)
from infra.files.tables.whole_words import is_peak, unknown_words

_KVARH = KWH.of_channel(is_reactive=True)


def recognise_readings(draft: Draft, names: Names) -> None:
    row_columns.assign_row_columns(draft, names)
    month, dated = row_columns.month_column(draft), {*draft.date_columns, *draft.clock_columns}
    free = [index for index in draft.assigned(None, *DIALS, *OPENING_DIALS, *USES) if index not in (*dated, month)]
    values = values_in(draft, free, names)
    headed = [value for value in values if value.named and (draft.assigned(*KEYS) or not dated)]
    if any(value.known for value in headed) or (headed and not dated and month is None):
        values = _by_headings(
            draft, [each for each in headed if each.known] or headed, [each for each in values if not each.named]
        )
    else:
        values = _by_rows(draft, [replace(value, named=None) for value in values], month)
    for value in values:
        draft.assign(value.index, value.role, unit=str(_unit(draft, value.index)), point=value.point)
        check_scale(draft, value.index)
    draft.is_offtake_assumed = not all(channel_in(draft.headings[index]) for index in draft.assigned(*DIALS, *USES))
    for index in draft.assigned(None) if draft.assigned(*DIALS) else ():
        draft.assign(index if folded(draft.headings[index]) in ("rozdiel", "difference") else None, "ignore")
    row_columns.assign_status(draft)
    if draft.assigned(*USES):
        _beside_use(draft)
    draft.numbers([value.index for value in values], are_large=True)


def _by_headings(draft: Draft, headed: list[Value], plain: list[Value]) -> list[Value]:
    """A column for each month or day."""
    draft.assign(next(iter(draft.with_role("year")), None), "year")
    for value in (value for value in plain if value.known is Known.WHOLE and value.kind != "dials"):
        draft.assign(
            value.index, "sum" if is_sum(draft.headings[value.index]) and not draft.assigned("sum") else "ignore"
        )
    values, whens = _of_one_kind(draft, headed, None), list[When]()
    for value in values:
        assert value.named
        is_by_row = draft.assigned("year") and not (value.named.year or value.named.day)
        whens.append(value.named.when(2000 if is_by_row or value.named.year else row_columns.year_of_months(draft)))
        draft.assign(value.index, value.role, when=str(value.named.month) if is_by_row else written(whens[-1]))
    ends, days = list(map(last_day, whens)), sorted({when for when in whens if isinstance(when, date)})
    # December to November under one year's title would otherwise put December a year too late.
    if ends not in (sorted(ends), sorted(ends, reverse=True)) and len({value.band for value in values}) == 1:
        raise InvalidInput(
            "Its months cross a New Year, or are not in order. Write each with its year, from the first to the last."
        )
    if values[0].kind == "use":
        are_months = (
            days[1:] and all(map(is_month_edge, days)) and all(months_between(*pair) == 1 for pair in pairwise(days))
        )
        if days and not are_months:
            raise InvalidInput(
                "Its columns are headed by days, which do not tell whose use each holds. Head each by its month."
            )
        return values
    _settle_dials_at(draft, days)
    # Beside "Stav k 31.12.", "Nový stav" has the day of its title.
    dials, when = [value for value in plain if value.kind == "dials" and value.known], _when_of_all(draft)
    if dials and when and when not in whens:
        draft.settle(on=written(when))
        return values + dials
    return values


def _by_rows(draft: Draft, values: list[Value], month: int | None) -> list[Value]:
    """A row for each month, span or day. Or one day for all, which the title names."""
    spans = None if month in draft.mapped else row_columns.span_columns(draft)
    is_use = (spans or month is not None) and _is_of_use(draft, values)
    dials = [value for value in values if value.kind != "use" and (value.kind or dial_in(draft.headings[value.index]))]
    day = None if is_use else row_columns.date_column(draft, [each.index for each in dials])
    if day is not None and (month not in draft.mapped or day in draft.mapped):
        draft.assign(month, "ignore")
        dials = _dated_dials(draft, day, dials, values)
        row_columns.assign_date(draft, day, [value.index for value in dials])
        return _of_one_kind(draft, dials, "dials", has_opening=True)
    if is_use and spans:
        draft.assign(month, "ignore")
        row_columns.assign_spans(draft, *spans)
        return _of_one_kind(draft, values, "use")
    if month is None:
        return _on_one_day(draft, _required(draft, values))
    draft.assign(month, "month")
    draft.assign(next(iter(draft.with_role("year")), None), "year")
    if not draft.assigned("year") and not all(
        years_in(cell) or is_sum(cell) or "/" in cell for cell in draft.cells(month)
    ):
        draft.settle(year=row_columns.year_of_months(draft))
    values = _of_one_kind(draft, values, "use" if is_use and draft.options.values != "use" else None)
    if values[0].kind != "use":
        _settle_dials_at(draft, [day for day, _ in row_columns.stamps_in(draft, month)])
    return values


def _is_of_use(draft: Draft, values: list[Value]) -> bool:
    """Whether rows of months give the kWh used. A new dial beside those only shows how they were worked out."""
    given = {each.kind for each in values if each.known is Known.GIVEN}
    dials = (each for each in values if each.kind == "dials" and each.known)
    has_dials = any(
        not re.search(r"\b(nov|aktual|sucas|new|current)", folded(draft.headings[each.index])) for each in dials
    )
    kinds = {each.kind for each in values} - {None, "opening"}
    if given or draft.options.values:
        return "use" in given or draft.options.values == "use"
    return "use" in kinds and not has_dials if kinds else _titled_kinds(draft) == {"use"}


def _on_one_day(draft: Draft, values: list[Value]) -> list[Value]:
    if (when := _when_of_all(draft)) is None:
        raise NoData(
            "No column or title says clearly which day or month its numbers are for. Give --on, or --column"
            " date=HEADING.",
            field="on",
        )
    draft.settle(on=written(when))
    values = _of_one_kind(draft, values, None, has_opening=True)
    if values[0].kind != "use":
        _settle_dials_at(draft, [when] if isinstance(when, date) else [])
    elif isinstance(when, date):
        raise InvalidInput(
            "It gives the kWh used, and names only the day {day}. Give --on with the month, or FIRST..LAST.",
            when,
            field="on",
        )
    return values


def _when_of_all(draft: Draft) -> When | None:
    return read_when(draft.options.on) if draft.options.on else row_columns.titled_when(draft)


def _settle_dials_at(draft: Draft, days: Sequence[date]) -> None:
    """Dials under a month close it, unless a title or a footnote says that they open it."""
    own, are_firsts = [*draft.titles, *draft.notes], all(day.day == 1 for day in days)
    is_said = any(is_at_month_start(row_text(cells)) for _, cells in own)
    if draft.before and not kinds_in(draft.title_text):
        is_said = is_said or draft.before.options.dials_at == "start"
    if draft.options.dials_at:
        return
    if (is_said and are_firsts) or (days and draft.options.stamp == "start"):
        draft.settle(dials_at="start")
    elif days and are_firsts and not draft.options.stamp:
        draft.settle(dials_at="end")
        told = Message(
            "Each reading was taken for the end of the 1st. If it closes the month before, give --dials-at start."
        )
        draft.remarks.doubt(DoubtKind.DATES, None, told)


def _required(draft: Draft, values: list[Value]) -> list[Value]:
    if any(value.kind != "opening" for value in values):
        return values
    unassigned = (index for index in draft.assigned(None) if draft.mostly(index, is_quantity))
    numeric = sorted({*unassigned, *(value.index for value in values)})
    if not numeric:
        raise NoData("It has no column of numbers. It begins with: {shown}", " | ".join(draft.table.sample[0][1])[:200])
    raise NoData(
        "None of the columns {columns} is known as a meter's dial or as the kWh used."
        " Say which is, as in --column total=HEADING or --column use=HEADING.",
        listed(map(draft.name, numeric)),
    )


def _dated_dials(draft: Draft, day: int, dials: list[Value], values: list[Value]) -> list[Value]:
    """Beside a day, only a dial can be read. A column is never taken for one on a guess."""
    draft.assign(day, "date")
    titled = _titled_kinds(draft)
    is_said = "dials" in titled or draft.options.values == "dials"
    dials = dials or [value for value in values if is_said and value.kind != "use"]
    unsaid = (
        [] if is_said or any(value.kind == "dials" for value in dials) else [value for value in dials if not value.kind]
    )
    is_bare = dials and all(folded(draft.headings[value.index]) in (*DIALS, "jt") for value in unsaid)
    if values and not is_bare and row_columns.has_a_row_a_day(draft, day):
        raise NotQuarterHours(
            "Its rows are days, so {name} may be a total for each day. A profile needs quarter-hours, since peaks are"
            " billed. If it is a meter's dial, give --column total=HEADING.",
            draft.name((unsaid or values)[0].index),
        )
    if values and (not dials or (unsaid and "use" in titled)):
        raise NoData(
            "The column {name} may hold something else than a meter's dial, such as the energy used. If it is a dial,"
            " give --column total=HEADING. If it is a month's use, give --column month=HEADING for the dates.",
            draft.name((unsaid or values)[0].index),
        )
    for value in (value for value in values if value.kind == "use" and value.known):
        draft.assign(value.index, "ignore")
    return _required(draft, dials)


def _titled_kinds(draft: Draft) -> set[str]:
    own = draft.said(lambda titles: kinds_in(" ".join(map(row_text, titles))))
    named = kinds_in(draft.table.sheet or "")
    return own if draft.before or len(named) > 1 else own | named


def _of_one_kind(draft: Draft, values: list[Value], kind: str | None, *, has_opening: bool = False) -> list[Value]:
    """The columns that are read, each with its kind. Where a table has both, the dials are taken."""
    closing = [value for value in _required(draft, values) if value.kind != "opening"]
    own = {each.kind for each in closing if each.known is Known.GIVEN} or {each.kind for each in closing if each.kind}
    asked, said = draft.options.values, own or _titled_kinds(draft)
    if asked and own and asked not in own and not kind:
        raise InvalidInput("Its headings do not say what --values says.", field="values")
    if not (kind or asked or own or len(said) == 1):
        raise InvalidInput(
            "It does not say whether its numbers are the meters' dials or the kWh used."
            " Give --values dials or --values use.",
            field="values",
        )
    kind, rivals = kind or asked or min(filter(None, said)), dict[object, list[Value]]()
    for value in values:
        is_opening = value.kind == "opening"
        if value.kind in (None, kind) or (is_opening and kind == "dials" and has_opening):
            key = is_opening, value.band, value.point, value.named and replace(value.named, rest="")
            rivals.setdefault(key, []).append(value)
        elif value.known:
            draft.assign(value.index, "ignore")
    chosen = []
    for some in rivals.values():
        best = max((each.known, bool(each.kind)) for each in some)
        first, *others = (each for each in some if (each.known, bool(each.kind)) == best)
        if others and first.kind != "opening":
            draft.only(ROLES[kind][DIALS.index(first.band)], [each.index for each in (first, *others)])
        chosen.append(replace(first, kind=first.kind or kind))
    bands = {value.band for value in chosen if value.kind != "opening"}
    return sorted((value for value in chosen if value.band in bands), key=lambda value: value.kind == "opening")


def _beside_use(draft: Draft) -> None:
    """A month's peak and reactive energy. Also, use may have been multiplied already."""
    for index in draft.assigned("multiplier"):
        cells = (cell_at(row, index) for _, row in draft.body if not is_sum(row_text(row)))
        if not all(re.fullmatch(r"(1([.,]0+)?)?", cell) for cell in cells):
            require_multiplier(Message("It has the column {name}", draft.name(index)), draft)
    for index in (
        draft.assigned(None, "peak", "inductive", "capacitive") if not any(each.when for each in draft.columns) else ()
    ):
        heading, unit = draft.headings[index], draft.unit(index)
        role = draft.mapped.get(index) or ("peak" if is_peak(heading) else channel_in(heading))
        wanted = KW if role == "peak" else _KVARH
        is_clear = (
            not unknown_words(heading, role or "active") if role in ("inductive", "capacitive") else role == "peak"
        )
        if index in draft.mapped or (
            is_clear and unit and unit.base == wanted.base and not draft.assigned(role) and not is_counter(heading)
        ):
            draft.assign(index, role or "", unit=str(unit or wanted))


def _unit(draft: Draft, index: int) -> Unit:
    """A dial shows kWh, unless the file says otherwise."""
    heading, own, labelled = draft.headings[index], draft.unit(index), draft.titled("unit")
    strange = foreign_unit_in(heading) or (
        None if own else unknown_unit_in(heading) or (None if unit_in(labelled or "") else labelled)
    )
    # The same options serve a folder's profiles, where --unit kW says nothing of dials.
    unit, given = own or draft.titled_unit, draft.options.given_unit
    given = given if given and given.base == KWH.base else None
    if (strange and not (given or draft.pins[index].unit)) or (unit and unit.base != KWH.base):
        raise InvalidInput(
            "The column {name} is in {unit}, and a dial shows active energy. If that is no unit, give --unit kWh.",
            draft.name(index),
            strange or unit,
            field="unit",
        )
    if unit and given and unit != given:
        raise InvalidInput("The file gives its values in {values}, and --unit says {given}.", unit, given)
    return unit or given or KWH
