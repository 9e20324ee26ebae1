"""What each column of a profile's table means."""

from contextlib import suppress
from dataclasses import dataclass, replace

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import listed
from domain.metering.series import Channel
from infra.files.header import Header
from infra.files.numbers import looks_numeric
from infra.files.options import Options
from infra.files.stamps import split_stamp
from infra.files.vocabulary import CHANNELS, Unit, channel_in, folded, is_utc, unit_in


@dataclass(frozen=True)
class Times:
    """Where a row's stamp stands: in one column, or a date with a clock or with a quarter-hour's number."""

    date: int
    clock: int | None = None
    number: int | None = None
    side: str | None = None

    @property
    def columns(self) -> list[int]:
        return [index for index in (self.date, self.clock, self.number) if index is not None]


@dataclass(frozen=True)
class Values:
    """A column of one channel's quarter-hours."""

    index: int
    channel: Channel
    unit: Unit
    status: int | None = None
    is_assumed: bool = False
    """Nothing in the file says which channel it is."""


@dataclass(frozen=True)
class Layout:
    """Which columns of a profile's table hold what."""

    times: Times
    ends: Times | None
    """A second stamp, which must lie a quarter-hour after the first."""
    values: list[Values]
    point: int | None
    unit: int | None
    is_utc: bool


def times_in(header: Header, options: Options) -> list[Times]:
    """Starts first, then ends, then stamps that do not say."""
    dates, found = header.date_columns, []
    for clock in header.clock_columns if dates else ():
        date = next((index for index in dates if header.side(index) == header.side(clock)), dates[0])
        found.append(Times(date, clock, side=header.side(clock) or header.side(date)))
    if not found:
        found = [Times(index, side=header.side(index)) for index in dates if _has_clock(header, index, options)]
    for number in header.with_role("period") if dates and not found else ():
        found.append(Times(dates[0], number=number, side="start"))
    return sorted(found, key=lambda times: ("start", "end", None).index(times.side))


def profile_layout(header: Header, times: list[Times], options: Options) -> Layout:
    taken = {*header.date_columns, *header.clock_columns}
    unit_column = next(iter(header.with_role("unit")), None)
    values = _with_statuses(header, _values(header, taken, unit_column, options))
    ends = next((other for other in times[1:] if other.side == "end"), None) if times[0].side == "start" else None
    in_utc = any(is_utc(header.headings[index]) for index in times[0].columns)
    return Layout(times[0], ends, values, point_column(header, taken), unit_column, in_utc)


def point_column(header: Header, taken: set[int]) -> int | None:
    columns = [index for index in header.with_role("point") if index not in taken]
    if len({tuple(header.cells(index)) for index in columns}) > 1:
        raise InvalidInput(
            "The columns {columns} could each name the point. Give --column point=HEADING.",
            listed(map(header.name, columns)),
        )
    return next(iter(columns), None)


def value_columns(header: Header, taken: set[int]) -> dict[str, list[int]]:
    def numeric(role: str) -> list[int]:
        columns = [index for index in header.with_role(role) if index not in taken]
        # A heading with a unit holds numbers, so a word below it is a bad cell and not another kind of column.
        return [
            i for i in columns if i in header.mapped or unit_in(header.headings[i]) or header.mostly(i, looks_numeric)
        ]

    return {role: columns for role in (*CHANNELS, "value") if (columns := numeric(role))}


def _has_clock(header: Header, index: int, options: Options) -> bool:
    """Midnight alone is how a workbook writes a plain date."""
    for text in header.cells(index):
        with suppress(ValueError):
            clock = split_stamp(text, month_first=options.month_first, serial=header.has_serial_dates)[1]
            if clock is None or (clock.minutes == 0 and header.side(index) is None):
                continue
        return True
    return False


def _values(header: Header, taken: set[int], unit_column: int | None, options: Options) -> list[Values]:
    columns = value_columns(header, taken)
    if not columns:
        raise InvalidInput(
            "None of the columns {columns} is known as a meter's values. Say which is, as in --column active=HEADING.",
            listed(map(header.name, range(len(header.headings)))),
        )
    stated = next(filter(None, map(unit_in, header.cells(unit_column))), None) if unit_column is not None else None
    stated = stated or header.titled_unit
    named = options.channel or channel_in(header.titled("quantity") or "")
    unnamed = columns.pop("value", [])
    if options.channel and not unnamed and list(columns) != [options.channel]:
        raise InvalidInput(
            "--channel is for values whose heading names none, and this file has {columns}.", listed(columns)
        )
    if unnamed and (role := named or "active") not in header.mapped.values():
        if not named and stated and stated.is_reactive:
            raise InvalidInput("Its values are in {stated}. Give --channel inductive or --channel capacitive.", stated)
        columns[role] = [*columns.get(role, []), *unnamed]
    chosen = {role: _only(header, role, candidates) for role, candidates in columns.items()}
    units = {role: unit_in(header.headings[index]) or stated for role, index in chosen.items()}
    given = options.given_unit
    if given and None not in units.values() and all(unit and unit.factor != given.factor for unit in units.values()):
        raise InvalidInput(
            "The file gives its values in {values}, and --unit says {given}.", listed(map(str, units.values())), given
        )
    found = []
    for role, index in chosen.items():
        if (unit := units[role] or given) is None:
            raise InvalidInput(
                "The column {name} has no unit, and kW and kWh differ four times. Give --unit kW or --unit kWh.",
                header.name(index),
                field="unit",
            )
        unit = replace(unit, is_reactive=role in ("inductive", "capacitive"))
        is_assumed = (
            index in unnamed and not named and len(chosen) == 1 and "activ" not in header.headings[index].lower()
        )
        found.append(Values(index, CHANNELS[role], unit, is_assumed=is_assumed))
    return sorted(found, key=lambda values: values.index)


def _only(header: Header, role: str, columns: list[int]) -> int:
    with_unit = [index for index in columns if unit_in(header.headings[index])] or columns
    units = [unit_in(header.headings[index]) for index in with_unit]
    if len(with_unit) == 2 and units[0] and units[1] and units[0].is_energy != units[1].is_energy:
        # The same quantity twice, as power and as energy. Power has the more digits.
        return with_unit[units[0].is_energy]
    if len(with_unit) > 1:
        raise InvalidInput(
            "The columns {with_unit} could each be the {role} values. Give --column {role}=HEADING.",
            listed(map(header.name, with_unit)),
            role,
        )
    return with_unit[0]


def _with_statuses(header: Header, values: list[Values]) -> list[Values]:
    """A status belongs to the values before it. The only one, if it names no channel, belongs to the row."""
    statuses = [
        index
        for index in header.with_role("status")
        if index in header.mapped
        or any(index == column.index + 1 for column in values)
        or channel_in(header.headings[index])
        or " " not in folded(header.headings[index])
    ]
    if len(statuses) == 1 and channel_in(header.headings[statuses[0]]) is None:
        return [replace(column, status=statuses[0]) for column in values]
    found = []
    for column in values:
        named = [index for index in statuses if channel_in(header.headings[index]) == str(column.channel)]
        following = [index for index in statuses if index == column.index + 1]
        found.append(replace(column, status=next(iter(following + named), None)))
    return found
