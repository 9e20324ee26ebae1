"""Reading a table of register readings."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.messages import Message, listed
from domain.metering.events import Energy
from infra.files.header import Header
from infra.files.layout import point_column
from infra.files.numbers import Numbers
from infra.files.options import Options
from infra.files.place import Place
from infra.files.rows import Dates, OtherRows, Remarks
from infra.files.tables import Table, cell_at
from infra.files.vocabulary import DIALS, dial_in, truth_of

MOST_READINGS = 500_000


@dataclass(frozen=True, slots=True)
class Reading:
    place: Place
    point: str
    day: date
    dials: Energy
    rolled_over: bool


def dial_columns(header: Header) -> dict[str, list[int]]:
    taken = {*header.date_columns, *header.clock_columns, *header.with_role("point")}
    found = {dial: [index for index in header.with_role(dial, dial_in) if index not in taken] for dial in DIALS}
    return {dial: columns for dial, columns in found.items() if columns}


def read_readings(table: Table, header: Header, options: Options, remarks: Remarks) -> list[Reading]:
    columns, dates = dial_columns(header), header.date_columns
    for role, candidates in (*columns.items(), ("date", dates)):
        if len(candidates) != 1:
            raise InvalidInput(
                "The columns {candidates} could each be {role}. Give --column {role}=HEADING.",
                listed(map(header.name, candidates)),
                role,
            )
    dials = {dial: candidates[0] for dial, candidates in columns.items()}
    numbers = Numbers(
        (text for index in dials.values() for text in header.cells(index)),
        options.decimal_mark,
        table.delimiter,
        are_large=True,
    )
    point, rolled = point_column(header, set(dates)), next(iter(header.with_role("rolled-over")), None)
    days, others = Dates(options, header.has_serial_dates), OtherRows(table, header.headings, dates[0], remarks)
    remarks.say(
        Message(
            "Register readings, each at the end of its day: {items}.",
            listed(Message("{dial} in {column}", dial, header.name(index)) for dial, index in dials.items()),
        )
    )
    readings: list[Reading] = []
    for line, cells in table.rows_after(header.line):
        try:
            day = days.split(cell_at(cells, dates[0]))[0]
        except ValueError as error:
            if (
                point is not None
                and cell_at(cells, point)
                and not any(cell_at(cells, i) for i in (*dates, *dials.values()))
            ):
                remarks.warn(Message("{place} has no reading, and was skipped.", table.place(line)))
            else:
                others.skip(line, cells, error, is_data=bool(cell_at(cells, point)))
            continue
        others.data_at(line)
        others.check_width(line, cells, len(header.headings))
        try:
            shown = {dial: value for dial, i in dials.items() if (value := numbers.read(cell_at(cells, i))) is not None}
            if point is not None and not cell_at(cells, point):
                raise ValueError(Message("it names no point"))
            if shown:
                readings.append(
                    Reading(
                        table.place(line), cell_at(cells, point), day, _dials(shown), truth_of(cell_at(cells, rolled))
                    )
                )
            else:
                remarks.warn(Message("{place} has no reading, and was skipped.", table.place(line)))
        except ValueError as error:
            raise others.error(line, error) from None
        if len(readings) > MOST_READINGS:
            raise LimitExceeded("A file has at most {limit} readings. Split it.", MOST_READINGS)
    others.finish()
    days.check_order(remarks)
    return readings


def _dials(shown: dict[str, Decimal]) -> Energy:
    """A total beside both bands must be their sum, and then says nothing more."""
    if len(shown) == len(DIALS):
        if shown["total"] != shown["vt"] + shown["nt"]:
            raise ValueError(Message("its total is not the sum of VT and NT"))
        del shown["total"]
    return Energy(**shown)
