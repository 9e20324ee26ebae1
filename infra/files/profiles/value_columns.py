"""Which columns of a profile hold which channel, in which unit. What their headings leave open is refused."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction
from domain.kernel.messages import listed
from domain.metering.series import Channel, Quality
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers, looks_numeric
from infra.files.cells.obis import obis_in
from infra.files.cells.statuses import known_quality
from infra.files.cells.units import KWH, Unit, foreign_unit_in, unit_in
from infra.files.tables.columns import check_scale, multiplier_columns, status_columns
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.table import cell_at
from infra.files.tables.titles import title_texts
from infra.files.tables.vocabulary import (
    CHANNELS,
    band_in,
    channel_in,
    dial_in,
    is_counter,
    is_net,
    names_its_sign,
    qualifier_in,
)

_REACTIVE = ("inductive", "capacitive")


@dataclass(frozen=True)
class Values:
    """A column of one channel's quarter-hours."""

    index: int
    channel: Channel
    unit: Unit
    status: int | None = None
    is_assumed: bool = False
    """Nothing in the file says which channel it is."""
    is_counter: bool = False
    may_be_negative: bool = False
    """Its heading names the direction, so a minus before all its values only repeats that."""
    sign: int | None = None
    """In a column of both directions, this channel has the values of this sign."""


def candidates(header: Header, taken: Collection[int | None]) -> dict[str, list[int]]:
    """The columns that may hold values, by channel. "value" stands for those whose heading names none."""
    left_out = {*taken, *multiplier_columns(header)}

    def numeric(columns: list[int]) -> list[int]:
        # A heading with a unit holds numbers, so a word below it is a bad cell and not another kind of column.
        return [
            index
            for index in columns
            if index not in left_out
            and (index in header.mapped or unit_in(header.headings[index]) or header.mostly(index, looks_numeric))
        ]

    found = {role: numeric(header.with_role(role)) for role in (*CHANNELS, "value")}
    dials = [
        index
        for index in header.with_role("total", dial_in)
        if index in header.mapped or is_counter(header.headings[index])
    ]
    found["value"] += [index for index in numeric(dials) if all(index not in each for each in found.values())]
    return {role: columns for role, columns in found.items() if columns}


def value_columns(
    header: Header, taken: Collection[int | None], unit_column: int | None, direction: int | None, options: Options
) -> list[Values]:
    columns = candidates(header, taken)
    if not columns:
        raise InvalidInput(
            "None of the columns {columns} is known as a meter's values. Say which is, as in --column active=HEADING.",
            listed(map(header.name, range(len(header.headings)))),
        )
    per_row = (cell for index in (unit_column, direction) if index is not None for cell in header.cells(index))
    stated = next(filter(None, map(unit_in, per_row)), None) or header.titled_unit
    named, unnamed = options.channel or channel_in(header.titled("quantity") or ""), columns.pop("value", [])
    if direction is not None:
        index = _only(
            header,
            "active",
            sorted({*unnamed, *(i for each in columns.values() for i in each)}),
            options,
            has_directions=True,
        )
        [unit] = _units(header, {"active": index}, stated and stated.of_channel(is_reactive=False), options).values()
        return _with_statuses(header, [Values(index, Channel.ACTIVE, unit, None, False, _counts(header, index), True)])
    if options.channel and not unnamed and list(columns) != [options.channel]:
        raise InvalidInput(
            "--channel is for values whose heading names none, and this file has {columns}.", listed(columns)
        )
    if named == "ignore" and unnamed:
        raise InvalidInput("Its title says {quantity!r}, which the ledger does not keep.", header.titled("quantity"))
    if unnamed and (role := named or "active") not in header.mapped.values():
        if not named and stated and stated.is_reactive:
            raise InvalidInput("Its values are in {stated}. Give --channel inductive or --channel capacitive.", stated)
        columns[role] = [*columns.get(role, []), *unnamed]
    chosen = {role: _only(header, role, some, options) for role, some in columns.items()}
    found = []
    for role, unit in _units(header, chosen, stated, options).items():
        index, heading = chosen[role], header.headings[chosen[role]]
        is_unsaid = index in unnamed and not named and index not in header.mapped
        is_assumed = is_unsaid and len(chosen) == 1 and "activ" not in heading.lower()
        is_directed = not is_unsaid and (role not in _REACTIVE or index in header.mapped or names_its_sign(heading))
        found.append(Values(index, CHANNELS[role], unit, None, is_assumed, _counts(header, index), is_directed))
    return list(_both_directions(_with_statuses(header, sorted(found, key=lambda values: values.index)), options))


def _counts(header: Header, index: int) -> bool:
    """Whether it is a counter. "Total" and "Reading" could be either, so there the values must show it."""
    heading, role = header.headings[index], header.mapped.get(index)
    if role:
        return role == "total" or bool((obis := obis_in(heading)) and obis.is_counter)
    could_count = dial_in(heading) or is_counter(" ".join(title_texts(header)))
    is_reading = "reading" in folded(heading) and not obis_in(heading)
    if is_counter(heading) and (not is_reading or only_rises(header, index)):
        return True
    if (is_reading and len(set(header.cells(index))) == 1) or (could_count and only_rises(header, index)):
        raise InvalidInput(
            "The values of the column {name} never fall. If it is a counter, give --column total=HEADING;"
            " if not, --column active=HEADING.",
            header.name(index),
        )
    return False


def only_rises(header: Header, index: int) -> bool:
    numbers = Numbers(header.cells(index), None, None)
    with suppress(ValueError):
        values = [value for cell in header.cells(index)[:96] if (value := numbers.read(cell)) is not None]
        steps = [later - earlier for earlier, later in pairwise(values)]
        return len(steps) >= 8 and min(steps) >= 0 and 2 * sum(map(bool, steps)) > len(steps)
    return False


def _only(header: Header, role: str, columns: list[int], options: Options, *, has_directions: bool = False) -> int:
    def doubt(index: int) -> str | None:
        heading = header.headings[index]
        if index in header.mapped:
            return foreign_unit_in(heading) if options.unit is None else None
        has_both = is_net(heading) and not (options.negative or has_directions)
        return foreign_unit_in(heading) or qualifier_in(heading) or band_in(heading) or ("±" if has_both else None)

    if not (plain := [index for index in columns if not doubt(index)]):
        name = header.name(columns[0])
        if doubt(columns[0]) == "±":
            raise InvalidInput(
                "The column {name} may hold both offtake and export. Give --negative export or --negative offtake.",
                name,
                field="negative",
            )
        raise InvalidInput(
            "The column {name} says {word!r}, so it may not hold each quarter-hour's {role} value."
            " If it does, give --column {role}=HEADING, and --unit if it has none of power or energy.",
            name,
            doubt(columns[0]),
            role,
        )
    # A counter beside the quarter-hours' own values says nothing more.
    plain = [index for index in plain if not is_counter(header.headings[index])] or plain
    with_unit = [index for index in plain if unit_in(header.headings[index])] or plain
    if len(with_unit) == 2 and (power := _power_of_twins(header, with_unit, options)) is not None:
        return power
    if len(with_unit) > 1:
        raise InvalidInput(
            "The columns {with_unit} could each be the {role} values. Give --column {role}=HEADING.",
            listed(map(header.name, with_unit)),
            role,
        )
    return with_unit[0]


def _power_of_twins(header: Header, columns: list[int], options: Options) -> int | None:
    """Of two columns with the same values as power and as energy, the power's, which has the more digits."""
    units = [unit_in(header.headings[index]) for index in columns]
    if not (units[0] and units[1]) or units[0].is_energy == units[1].is_energy:
        return None
    numbers = Numbers((cell for index in columns for cell in header.cells(index)), options.decimal_mark, None)
    for row in header.rows:
        with suppress(ValueError):
            one, other = (numbers.read(cell_at(row, index).lstrip("-−")) for index in columns)
            if one is not None and other is not None:
                pairs = (one, units[0].factor), (other, units[1].factor)
                rounding = sum(Fraction(10) ** int(value.as_tuple().exponent) * factor for value, factor in pairs)
                if abs(Fraction(one) * units[0].factor - Fraction(other) * units[1].factor) > rounding:
                    return None
    return columns[units[0].is_energy]


def _units(header: Header, chosen: dict[str, int], stated: Unit | None, options: Options) -> dict[str, Unit]:
    units = {role: unit_in(header.headings[index]) or stated for role, index in chosen.items()}
    given, found = options.given_unit, {}
    if given and None not in units.values() and all(unit and unit.factor != given.factor for unit in units.values()):
        raise InvalidInput(
            "The file gives its values in {values}, and --unit says {given}.", listed(map(str, units.values())), given
        )
    for role, index in chosen.items():
        check_scale(header, index, options)
        counts = _counts(header, index)
        if (unit := units[role] or given or (KWH if counts else None)) is None:
            raise InvalidInput(
                "The column {name} has no unit, and kW and kWh differ four times. Give --unit kW or --unit kWh."
                " If it holds no meter's values, give --column ignore=HEADING.",
                header.name(index),
                field="unit",
            )
        if (counts and not unit.is_energy) or (units[role] and unit.is_reactive and role not in _REACTIVE):
            raise InvalidInput(
                "The unit {unit} does not fit the column {name}.", unit, header.name(index), field="unit"
            )
        found[role] = unit.of_channel(is_reactive=role in _REACTIVE)
    return found


def _both_directions(values: list[Values], options: Options) -> Iterator[Values]:
    """The value columns, with the one that `--negative` is about split into two channels."""
    own, other = (
        (Channel.INDUCTIVE, Channel.CAPACITIVE)
        if options.negative == "capacitive"
        else (Channel.ACTIVE, Channel.EXPORT)
    )
    channels = [column.channel for column in values]
    if options.negative and (own not in channels or other in channels):
        raise InvalidInput(
            "--negative is for one column that holds both {own} and {other} values.", own, other, field="negative"
        )
    for column in values:
        if options.negative and column.channel is own:
            sign = -1 if options.negative == "offtake" else 1
            yield replace(column, sign=sign, is_assumed=False)
            yield replace(column, sign=-sign, is_assumed=False, channel=other)
        else:
            yield column


def _with_statuses(header: Header, values: list[Values]) -> list[Values]:
    """A status belongs to the values before it. The only one, if it names no channel, belongs to the row."""
    statuses = [
        index
        for index in status_columns(header)
        if index in header.mapped
        or not all(quality in (None, Quality.MEASURED) for quality in map(known_quality, header.cells(index)))
        or any(index == column.index + 1 for column in values)
        or channel_in(header.headings[index])
        or " " not in folded(header.headings[index])
    ]
    # Beside a column that is not read, a status is that column's.
    follows_its_own = not any(channel_in(header.headings[index - 1]) == "ignore" for index in statuses if index)
    statuses = [index for index in statuses if all(index != column.index for column in values)]
    if len(statuses) == 1 and follows_its_own and channel_in(header.headings[statuses[0]]) is None:
        return [replace(column, status=statuses[0]) for column in values]
    found = []
    for column in values:
        named = [index for index in statuses if channel_in(header.headings[index]) == str(column.channel)]
        following = [index for index in statuses if index == column.index + 1]
        found.append(replace(column, status=next(iter(following + named), None)))
    return found
