"""The values and statuses of a profile's rows, a column of many rows at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message
from domain.metering.series import Channel, Integers, Mask, Quality
from infra.files.cells.column import Cells, mapped_together
from infra.files.cells.numbers import LARGEST, NO_VALUE, BadCell, Numbers
from infra.files.cells.statuses import answers_under, quality_of
from infra.files.cells.units import KW, Unit, foreign_unit_in, unit_in
from infra.files.profiles.spool import DIRECTION, Records
from infra.files.tables.layout import Layout
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import Table
from infra.files.tables.vocabulary import CHANNELS, direction_in

# In billionths of a kWh: a dial of nine digits.
LARGEST_COUNTER = 10**18


@dataclass(frozen=True)
class Values:
    """A column of one channel's quarter-hours."""

    index: int
    channel: Channel
    unit: Unit
    status: int | None
    is_counter: bool
    is_directed: bool
    sign: int | None = None
    """In a column of both directions, this channel has the values of this sign."""


def values_of(layout: Layout, point: str | None) -> list[Values]:
    """A point's columns, with the one that `--negative` is about split into two channels."""
    found = [
        Values(
            index, CHANNELS[each.role], unit_in(each.unit or "") or KW, each.status, each.is_counter, each.is_directed
        )
        for index, each in enumerate(layout.columns)
        if each.role in CHANNELS and each.point == point
    ]
    if not layout.negative or layout.indexes("direction"):
        return found
    own, other = (
        (Channel.INDUCTIVE, Channel.CAPACITIVE) if layout.negative == "capacitive" else (Channel.ACTIVE, Channel.EXPORT)
    )
    channels, sign = [column.channel for column in found], -1 if layout.negative == "offtake" else 1
    if own not in channels or other in channels:
        raise InvalidInput(
            "--negative is for one column that holds both {own} and {other} values.", own, other, field="negative"
        )
    both = found[at := channels.index(own)]
    return [*found[:at], replace(both, sign=sign), replace(both, sign=-sign, channel=other), *found[at + 1 :]]


class ProfileValues:
    def __init__(self, table: Table, layout: Layout, values: list[Values], numbers: Numbers, remarks: Remarks) -> None:
        self._table, self._layout, self.values, self._remarks = table, layout, values, remarks
        self._direction, self._unit, self._statuses = layout.index("direction"), layout.index("unit"), layout.statuses
        self._numbers = numbers
        self.channels = list(Channel) if self._direction is not None else [each.channel for each in values]
        self.kinds = [(each.channel, each.is_counter) for each in values]
        self.used: dict[Values, None] = dict.fromkeys(values if self._direction is None else ())
        """With a row for each direction, the channels and units that the rows have named so far."""
        self.signs: dict[Channel, int] = {}
        """Of each channel's first value that is not zero."""

    def fill(self, records: Records, columns: Sequence[Cells]) -> None:
        lines = records["line"]
        if self._direction is None:
            if self._unit is not None:
                self._each_text(self._unit, columns, lines, self._check_unit)
            for number, column in enumerate(self.values):
                records["values"][:, number], records["quality"][:, number] = self._read(column, lines, columns)
            return
        kinds: list[tuple[str, ...]] = []

        def number_of(cells: tuple[str, ...]) -> int:
            kinds.append(cells)
            return len(kinds) - 1

        named = mapped_together([columns[i] for i in (self._direction, self._unit) if i is not None], number_of)
        for number, cells in enumerate(kinds):
            rows = named == number
            if own := self._directed(cells, int(lines[rows][0])):
                values, quality = self._read(own, lines[rows], [each.where(rows) for each in columns])
                records["values"][rows, own.channel], records["quality"][rows, own.channel] = values, quality
                records["flags"][rows] |= np.uint8(DIRECTION * (own.channel + 1))

    def _directed(self, cells: tuple[str, ...], line: int) -> Values | None:
        """What a row holds, by its direction and its unit."""
        [column], named = self.values, direction_in(cells[0])
        if named == "ignore":
            self._remarks.say(Message("The rows of {direction!r} are not billed, and were not read.", cells[0][:40]))
            return None
        if named is None:
            words = Message(
                "{direction!r} is not a direction such as odber, dodávka, import, export or 1.5.0."
                " If its column says nothing of that, give --column ignore=HEADING",
                cells[0][:40],
            )
            raise self._table.error(line, words)
        unit = next(filter(None, map(unit_in, cells[::-1])), column.unit)
        is_reactive = named in ("inductive", "capacitive")
        if any(map(foreign_unit_in, cells)) or (unit.is_reactive and not is_reactive):
            raise self._table.error(line, Message("the unit changes to {unit}", cells[-1][:40]))
        column = replace(column, channel=CHANNELS[named], unit=unit.of_channel(is_reactive=is_reactive))
        self.used[column] = None
        return column

    def _check_unit(self, text: str) -> int:
        unit = unit_in(text)
        is_same = unit and any(
            unit.factor == each.unit.factor and unit.is_reactive <= each.unit.is_reactive for each in self.values
        )
        if text.strip() and not is_same:
            raise ValueError(Message("the unit changes to {unit}", text.strip()[:40]))
        return 0

    def _read(self, column: Values, lines: Integers, columns: Sequence[Cells]) -> tuple[Integers, Integers]:
        (cells, has_minus), values = columns[column.index].unsigned(), np.full(len(lines), NO_VALUE)
        quality = np.full(len(cells), Quality.MEASURED.value)
        if column.status is not None:
            given = {**answers_under(self._layout.columns[column.status].heading or ""), **self._statuses}
            quality = self._each_text(column.status, columns, lines, lambda text: quality_of(text, given))
        counts = quality > 0
        factor, largest = (
            (column.unit.factor // 4, LARGEST_COUNTER) if column.is_counter else (column.unit.factor, LARGEST)
        )
        try:
            values[counts] = self._numbers.column(cells.where(counts), factor, largest, column.unit)
        except BadCell as bad:
            raise self._in_column(column.index, lines[counts][bad.index], bad) from None
        is_negative = np.zeros(len(cells), np.bool_) if has_minus is None else has_minus
        if column.sign:
            values[(values > 0) & (is_negative != (column.sign < 0))] = 0
        if has_minus is not None or self.signs.get(column.channel) != 1:
            self._check_signs(column, values > 0, is_negative, lines, columns[column.index])
        return np.maximum(values, 0), np.where(values == NO_VALUE, Quality.MISSING, quality)

    def _check_signs(self, column: Values, is_flow: Mask, is_negative: Mask, lines: Integers, cells: Cells) -> None:
        if not is_flow.any():
            return
        is_first_negative = (column.is_directed or column.sign) and is_negative[is_flow.argmax()]
        sign = self.signs.setdefault(column.channel, -1 if is_first_negative else 1)
        for index in np.flatnonzero(is_flow & (is_negative != (sign < 0)))[:1].tolist():
            what = (
                Message("{cell} is negative", cells[index].strip())
                if sign > 0
                else Message("{cell} is positive, and those before it are negative", cells[index].strip())
            )
            advice = Message(
                "If the sign gives the direction, say what a minus means: --negative offtake, export or capacitive"
            )
            raise self._in_column(column.index, lines[index], Formula("{}. {}", what, advice))
        if sign < 0:
            self._remarks.say(Message("The {channel} values are written as negative numbers.", column.channel))

    def _each_text(self, index: int, columns: Sequence[Cells], lines: Integers, read: Callable[[str], int]) -> Integers:
        texts, turns = columns[index].distinct()
        found = np.zeros(len(texts), np.int64)
        for turn, text in enumerate(texts):
            try:
                found[turn] = read(text)
            except ValueError as error:
                raise self._in_column(index, lines[np.argmax(turns == turn)], error) from None
        return found[turns]

    def _in_column(self, index: int, line: int, why: object) -> InvalidInput:
        return self._table.error(line, Message("column {name}: {bad}", self._layout.name(index), why))
