"""Which columns of a table of readings hold what. A column is never taken for a dial on a guess."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import listed
from infra.files.cells.folding import folded
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.stamps import split_stamp
from infra.files.cells.units import KWH, Unit, foreign_unit_in, unit_in, unknown_unit_in
from infra.files.tables.columns import check_scale, direction_column, multiplier_columns, point_column, status_columns
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.titles import title_texts
from infra.files.tables.vocabulary import DIALS, channel_in, dial_in, is_counter, qualifier_in, speaks_of_use


@dataclass(frozen=True)
class DialColumns:
    date: int
    clock: int | None
    dials: dict[str, int]
    opening: dict[str, int]
    units: dict[int, Unit]
    point: int | None
    unit: int | None
    status: int | None
    meter: int | None
    multiplier: int | None
    rolled_over: int | None

    @property
    def columns(self) -> set[int | None]:
        others = self.point, self.unit, self.status, self.meter, self.multiplier, self.rolled_over
        return {self.date, self.clock, *self.dials.values(), *self.opening.values(), *others}


def dial_candidates(header: Header, prefix: str = "") -> dict[str, list[int]]:
    taken = {*header.date_columns, *header.clock_columns, *header.with_role("point")}
    found = {
        dial: [index for index in header.with_role(prefix + dial, dial_in) if index not in taken] for dial in DIALS
    }
    return {dial: columns for dial, columns in found.items() if columns}


def dial_columns(header: Header, options: Options) -> DialColumns:
    dates = [index for index in header.date_columns if header.side(index) != "start"] or header.date_columns
    date, candidates = _only(header, "date", dates), dial_candidates(header)
    # "Stav" may also head a status, and "Spolu" a sum of money.
    fitting = {dial: kept for dial, columns in candidates.items() if (kept := [i for i in columns if _fits(header, i)])}
    dials = {dial: _only(header, dial, columns) for dial, columns in (fitting or candidates).items()}
    opening = {dial: columns[0] for dial, columns in dial_candidates(header, "opening-").items() if dial in dials}
    for index in dials.values():
        check_scale(header, index, options)
        _require_a_dial(header, index, date, options)
    if (direction := direction_column(header)) is not None and any(
        channel_in(cell) != "active" for cell in header.cells(direction)
    ):
        raise InvalidInput(
            "By the column {name}, not all its rows are offtake. Save the offtake's readings alone.",
            header.name(direction),
        )

    def first(role: str) -> int | None:
        return next((index for index in header.with_role(role) if index not in (date, *dials.values())), None)

    units = {index: _unit(header, index, options) for index in (*dials.values(), *opening.values())}
    clock = next((index for index in header.clock_columns if header.side(index) != "start"), None)
    others = (
        first("unit"),
        next((index for index in status_columns(header) if index not in dials.values()), None),
        first("meter"),
        next(iter(multiplier_columns(header)), None),
    )
    return DialColumns(
        date, clock, dials, opening, units, point_column(header, header.date_columns), *others, first("rolled-over")
    )


def _only(header: Header, role: str, columns: list[int]) -> int:
    if len(columns) != 1:
        raise InvalidInput(
            "The columns {candidates} could each be {role}. Give --column {role}=HEADING.",
            listed(map(header.name, columns)),
            role,
        )
    return columns[0]


def _fits(header: Header, index: int) -> bool:
    heading, unit = header.headings[index], unit_in(header.headings[index])
    is_other = foreign_unit_in(heading) or qualifier_in(heading, is_dial=True) or (unit and unit.base != KWH.base)
    is_words = header.cells(index) and not any(map(looks_numeric, header.cells(index)))
    return index in header.mapped or not (is_other or (is_words and folded(heading) == "stav"))


def _require_a_dial(header: Header, index: int, date: int, options: Options) -> None:
    heading = header.headings[index]
    if index in header.mapped:
        return
    titles = " ".join(title_texts(header))
    is_said = is_counter(heading) or re.search(r"\b(stav|odpoc|odec|reading)", folded(titles))
    is_use = not is_said and (speaks_of_use(heading) or speaks_of_use(titles))
    if not is_said and folded(heading) not in (*DIALS, "jt") and has_a_row_a_day(header, date, options):
        raise InvalidInput(
            "The column {name} may be a total for each day. A profile needs quarter-hours, since peaks are billed."
            " If it is a meter's dial, give --column {dial}=HEADING.",
            header.name(index),
            dial_in(heading),
        )
    if is_use or qualifier_in(heading, is_dial=True):
        raise InvalidInput(
            "The column {name} may hold something else than a meter's dial, such as the energy used."
            " If it is a dial, give --column {dial}=HEADING.",
            header.name(index),
            dial_in(heading),
        )


def has_a_row_a_day(header: Header, date: int, options: Options) -> bool:
    days = set()
    for text in header.cells(date):
        with suppress(ValueError):
            days.add(split_stamp(text, month_first=options.month_first, serial=header.has_serial_dates)[0])
    steps = [(later - earlier).days for earlier, later in pairwise(sorted(days))]
    points = header.with_role("point")
    is_one_each = points and len(set(header.cells(points[0]))) == len(header.cells(points[0]))
    return 2 * steps.count(1) > len(steps) and not is_one_each


def _unit(header: Header, index: int, options: Options) -> Unit:
    """A dial shows kWh, unless the file says otherwise."""
    heading, given = header.headings[index], options.given_unit

    own, labelled = unit_in(heading), header.titled("unit")
    strange = foreign_unit_in(heading) or (
        None if own else unknown_unit_in(heading) or (None if unit_in(labelled or "") else labelled)
    )
    unit = own or header.titled_unit
    # The same options serve a folder's profiles, where --unit kW says nothing of dials.
    given = given if given and given.base == KWH.base else None
    if (strange and not given) or (unit and unit.base != KWH.base):
        raise InvalidInput(
            "The column {name} is in {unit}, and a dial shows active energy. If that is no unit, give --unit kWh.",
            header.name(index),
            strange or unit,
            field="unit",
        )
    if unit and given and unit != given:
        raise InvalidInput("The file gives its values in {values}, and --unit says {given}.", unit, given)
    return unit or given or KWH
