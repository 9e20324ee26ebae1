"""Which columns of a profile hold which channel, in which unit. What their headings leave open is refused."""

from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction
from domain.kernel.messages import listed
from domain.metering.series import Quality
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers, looks_numeric
from infra.files.cells.obis import obis_in
from infra.files.cells.statuses import answers_under, known_quality
from infra.files.cells.units import KWH, Unit, foreign_unit_in, unit_in
from infra.files.tables.draft import Draft
from infra.files.tables.shared_columns import check_scale, multiplier_columns, status_columns
from infra.files.tables.table import cell_at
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
from infra.files.tables.whole_words import unknown_words

_REACTIVE = ("inductive", "capacitive")


def candidates(draft: Draft, taken: Collection[int | None]) -> dict[str, list[int]]:
    """The columns that may hold values, by channel. "value" stands for those whose heading names none."""
    flags = [index for index, heading in enumerate(draft.headings) if index not in taken and answers_under(heading)]
    left_out = {*taken, *multiplier_columns(draft), *(index for index in flags if index in status_columns(draft))}

    def numeric(columns: list[int]) -> list[int]:
        # A heading with a unit holds numbers, so a word below it is a bad cell and not another kind of column.
        return [
            index
            for index in columns
            if index not in left_out
            and (index in draft.mapped or draft.unit(index) or draft.mostly(index, looks_numeric))
        ]

    found = {role: numeric(draft.with_role(role)) for role in (*CHANNELS, "value")}
    dials = [
        index
        for index in draft.with_role("total", dial_in)
        if index in draft.mapped or is_counter(draft.headings[index])
    ]
    found["value"] += [index for index in numeric(dials) if all(index not in each for each in found.values())]
    return {role: columns for role, columns in found.items() if columns}


def assign_values(draft: Draft, taken: Collection[int | None], point: str | None) -> None:
    """With a column of directions, the one column of values holds the channel that each row names."""
    direction = next(iter(draft.assigned("direction")), None)
    columns = candidates(draft, taken)
    if not columns:
        raise InvalidInput(
            "None of the columns {columns} is known as a meter's values. Say which is, as in --column active=HEADING.",
            listed(map(draft.name, range(len(draft.headings)))),
        )
    per_row = (cell for index in draft.assigned("unit", "direction") for cell in draft.cells(index))
    stated = next(filter(None, map(unit_in, per_row)), None) or draft.titled_unit
    named, unnamed = draft.options.channel or channel_in(draft.titled("quantity") or ""), columns.pop("value", [])
    if direction is not None:
        index = _only(
            draft,
            "active",
            sorted({*unnamed, *(i for each in columns.values() for i in each)}),
            has_directions=True,
        )
        [unit] = _units(draft, {"active": index}, stated and stated.of_channel(is_reactive=False)).values()
        draft.assign(index, "active", unit=str(unit), is_counter=_counts(draft, index), is_directed=True)
        return
    if draft.options.channel and not unnamed and list(columns) != [draft.options.channel]:
        raise InvalidInput(
            "--channel is for values whose heading names none, and this file has {columns}.", listed(columns)
        )
    if named == "ignore" and unnamed:
        raise InvalidInput("Its title says {quantity!r}, which the ledger does not keep.", draft.titled("quantity"))
    if unnamed and (role := named or "active") not in draft.mapped.values():
        if not named and stated and stated.is_reactive:
            raise InvalidInput("Its values are in {stated}. Give --channel inductive or --channel capacitive.", stated)
        columns[role] = [*columns.get(role, []), *unnamed]
    # What a plant makes is not what it exports.
    if "active" in columns and all(
        i not in draft.mapped and "vyrob" in (qualifier_in(draft.headings[i]) or "") for i in columns.get("export", ())
    ):
        columns.pop("export", None)
    chosen = {role: _only(draft, role, some) for role, some in columns.items()}
    for role, unit in _units(draft, chosen, stated).items():
        index, heading = chosen[role], draft.headings[chosen[role]]
        is_unsaid = index in unnamed and not named and index not in draft.mapped
        draft.is_offtake_assumed |= (
            is_unsaid and len(chosen) == 1 and "activ" not in heading.lower() and not draft.options.negative
        )
        is_directed = not is_unsaid and (role not in _REACTIVE or index in draft.mapped or names_its_sign(heading))
        draft.assign(
            index, role, unit=str(unit), point=point, is_counter=_counts(draft, index), is_directed=is_directed
        )
    # A counter or a twin beside the values says nothing more.
    for index in (
        index for role, some in columns.items() for index in some if not unknown_words(draft.headings[index], role)
    ):
        if index not in chosen.values() and not band_in(draft.headings[index]):
            draft.assign(index, "ignore")


def _counts(draft: Draft, index: int) -> bool:
    """Whether it is a counter. "Total" and "Reading" could be either, so there the values must show it."""
    heading, role = draft.headings[index], draft.mapped.get(index)
    if role:
        return role == "total" or draft.pins[index].is_counter or bool((obis := obis_in(heading)) and obis.is_counter)
    could_count = dial_in(heading) or is_counter(draft.title_text)
    is_reading = "reading" in folded(heading) and not obis_in(heading)
    if is_counter(heading) and (not is_reading or only_rises(draft, index)):
        return True
    if (is_reading and len(set(draft.cells(index))) == 1) or (could_count and only_rises(draft, index)):
        raise InvalidInput(
            "The values of the column {name} never fall. If it is a counter, give --column total=HEADING;"
            " if not, --column active=HEADING.",
            draft.name(index),
        )
    return False


def only_rises(draft: Draft, index: int, rows: int | None = 96) -> bool:
    numbers = Numbers(draft.cells(index), None, None)
    with suppress(ValueError):
        values = [value for cell in draft.cells(index)[:rows] if (value := numbers.read(cell)) is not None]
        steps = [later - earlier for earlier, later in pairwise(values)]
        return len(steps) >= 8 and min(steps) >= 0 and 2 * sum(map(bool, steps)) > len(steps)
    return False


def _only(draft: Draft, role: str, columns: list[int], *, has_directions: bool = False) -> int:
    def doubt(index: int) -> str | None:
        heading = draft.headings[index]
        if index in draft.mapped:
            return None if draft.options.unit or draft.pins[index].unit else foreign_unit_in(heading)
        has_both = is_net(heading) and not (draft.options.negative or has_directions)
        return foreign_unit_in(heading) or qualifier_in(heading) or band_in(heading) or ("±" if has_both else None)

    if not (plain := [index for index in columns if not doubt(index)]):
        if {doubt(index) for index in columns} == {"vt", "nt"}:
            raise InvalidInput(
                "Its quarter-hours are split between the columns {columns}. Add a column with their sum, and"
                " read that.",
                listed(map(draft.name, columns)),
            )
        name = draft.name(columns[0])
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
    plain = [index for index in plain if not is_counter(draft.headings[index])] or plain
    with_unit = [index for index in plain if draft.unit(index)] or plain
    if len(with_unit) == 2 and (power := _power_of_twins(draft, with_unit)) is not None:
        return power
    if len(with_unit) > 1:
        raise InvalidInput(
            "The columns {with_unit} could each be the {role} values. Give --column {role}=HEADING.",
            listed(map(draft.name, with_unit)),
            role,
        )
    return with_unit[0]


def _power_of_twins(draft: Draft, columns: list[int]) -> int | None:
    """Of two columns with the same values as power and as energy, the power's, which has the more digits."""
    units = [draft.unit(index) for index in columns]
    if not (units[0] and units[1]) or units[0].is_energy == units[1].is_energy:
        return None
    numbers = Numbers((cell for index in columns for cell in draft.cells(index)), draft.options.decimal_mark, None)
    for row in draft.rows:
        with suppress(ValueError):
            one, other = (numbers.read(cell_at(row, index).lstrip("-−")) for index in columns)
            if one is not None and other is not None:
                pairs = (one, units[0].factor), (other, units[1].factor)
                rounding = sum(Fraction(10) ** int(value.as_tuple().exponent) * factor for value, factor in pairs)
                if abs(Fraction(one) * units[0].factor - Fraction(other) * units[1].factor) > rounding:
                    return None
    return columns[units[0].is_energy]


def _units(draft: Draft, chosen: dict[str, int], stated: Unit | None) -> dict[str, Unit]:
    units = {role: draft.unit(index) or stated for role, index in chosen.items()}
    given, found = draft.options.given_unit, {}
    if given and None not in units.values() and all(unit and unit.factor != given.factor for unit in units.values()):
        raise InvalidInput(
            "The file gives its values in {values}, and --unit says {given}.", listed(map(str, units.values())), given
        )
    for role, index in chosen.items():
        check_scale(draft, index)
        counts = _counts(draft, index)
        if (unit := units[role] or given or (KWH if counts else None)) is None:
            raise InvalidInput(
                "The column {name} has no unit, and kW and kWh differ four times. Give --unit kW or --unit kWh."
                " If it holds no meter's values, give --column ignore=HEADING.",
                draft.name(index),
                field="unit",
            )
        if (counts and not unit.is_energy) or (units[role] and unit.is_reactive and role not in _REACTIVE):
            raise InvalidInput("The unit {unit} does not fit the column {name}.", unit, draft.name(index), field="unit")
        found[role] = unit.of_channel(is_reactive=role in _REACTIVE)
    return found


def assign_statuses(draft: Draft) -> None:
    """A status belongs to the values before it. The only one, if it names no channel, belongs to the row."""
    values = draft.assigned(*CHANNELS)
    statuses = [
        index
        for index in status_columns(draft)
        if index in draft.mapped
        or not all(quality in (None, Quality.MEASURED) for quality in map(known_quality, draft.cells(index)))
        or index - 1 in values
        or channel_in(draft.headings[index])
        or " " not in folded(draft.headings[index])
    ]
    # Beside a column that is not read, a status is that column's.
    follows_its_own = not any(channel_in(draft.headings[index - 1]) == "ignore" for index in statuses if index)
    statuses = [index for index in statuses if index not in values]
    is_the_rows = len(statuses) == 1 and follows_its_own and channel_in(draft.headings[statuses[0]]) is None
    for index in (
        index for index in statuses if index - 1 not in values and channel_in(draft.headings[index - 1]) == "ignore"
    ):
        draft.assign(index, "ignore")
    for index in values:
        role = draft.columns[index].role or ""
        named = [each for each in statuses if channel_in(draft.headings[each]) == role]
        own = next(iter(statuses if is_the_rows else [each for each in statuses if each == index + 1] + named), None)
        draft.assign(own, "status")
        draft.assign(index, role, status=own)
