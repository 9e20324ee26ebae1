"""MSCONS in XML, as the market operator OKTE sends it."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Formula, Message
from domain.metering.series import Channel, Quality
from infra.files.cells.column import MOST_REMEMBERED
from infra.files.cells.numbers import Numbers, scaled
from infra.files.cells.place import ValuePlace
from infra.files.cells.source import Source
from infra.files.cells.stamps import NO_OFFSET, split_stamp, wall_minutes
from infra.files.cells.statuses import quality_of
from infra.files.cells.units import KW, KWH, WATT, Unit
from infra.files.profiles.spool import Spool
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks

SERIES = {"PS15": Channel.ACTIVE, "PM15": Channel.EXPORT}
_UNITS = {"KWT": KW, "KWH": KWH, "MAW": Unit("m", "W"), "MWH": Unit("m", "Wh"), "WTT": WATT, "WHR": Unit("", "Wh")}
_MEASURED, _START, _END = "136", "158", "159"
# Real messages have a sum that is off in the sixth place.
_SUM_SLACK = Fraction(1, 2000)
_BATCH = 5000
_DEEPEST, _MOST_CHILDREN = 32, 1000


class Mscons:
    def __init__(self, spool: Spool, options: Options, remarks: Remarks) -> None:
        self._spool, self._given_unit, self._remarks = spool, options.given_unit, remarks
        self._statuses = {_MEASURED: Quality.MEASURED, **options.statuses}
        self._numbers, self._stamps = Numbers((), ".", None), lru_cache(MOST_REMEMBERED)(_stamp)
        self._point = self._item = ""
        self._unit = ""
        self._count, self._sum = 0, Fraction(0)
        self._rows: list[tuple[int, ...]] = []

    def read(self, source: Source, on_chunk: Callable[[], None]) -> None:
        checked = 0
        for tag, parent, element in _elements(source):
            text = (element.text or "").strip()
            if tag == "PLACE_ID":
                self._point = text
            elif tag == "ITEM_NUMBER":
                self._item, self._unit = text, ""
            elif tag == "MEA" and parent == "LIN":
                self._unit = _text(element, "MEASURMENT_UNIT_QUALIFIER") or _text(element, "MEASUREMENT_UNIT_QUALIFIER")
            elif tag == "QTY":
                self._quantity(element)
                if self._count % _BATCH == 0:
                    self._flush()
                    on_chunk()
            elif tag == "CONTROL_VALUE":
                self._check_sum(text)
                checked = self._count
        self._flush()
        if checked < self._count:
            self._remarks.warn(Message("It has no control sum (CNT) to check its values against."))

    def _quantity(self, element: Element) -> None:
        self._count += 1
        try:
            value = self._numbers.read(_text(element, "QUANTITY"))
            self._sum += Fraction(value or 0)
            if self._item not in SERIES:
                self._remarks.say(
                    Message("The series {item} is neither offtake nor export, and was skipped.", self._item[:20])
                )
            elif value is not None:
                self._rows.append(self._row(element, value))
        except ValueError as error:
            raise InvalidInput(Formula("{}: {}.", ValuePlace(self._count), error)) from None

    def _row(self, element: Element, value: Decimal) -> tuple[int, ...]:
        times = {_text(time, "DATUMQUALIFIER"): _text(time, "DATUM") for time in element.findall("DTM")}
        if _START not in times or _END not in times:
            raise ValueError(Message("it lacks its start ({start}) or its end ({end})", _START, _END))
        (wall, offset), (end_wall, end_offset) = self._stamps(times[_START]), self._stamps(times[_END])
        if end_wall - end_offset - (wall - offset) != 15:
            raise ValueError(Message("{start} to {end} is not a quarter-hour", times[_START], times[_END]))
        if (unit := _UNITS.get(self._unit) or self._given_unit) is None:
            raise ValueError(Message("its series has no unit that is known. Give --unit"))
        if self._given_unit and self._given_unit.factor != unit.factor:
            raise ValueError(Message("it is in {unit}, and --unit says {given}", unit, self._given_unit))
        quality = quality_of(_text(element, "QUANTITY_QUALIFIER"), self._statuses)

        self._remarks.say(
            Message("The series {item} has the {channel} values, in {unit}.", self._item, SERIES[self._item], unit)
        )
        channel = self._spool.channels.index(SERIES[self._item])
        return (
            self._spool.number_of(self._point),
            self._count,
            wall,
            offset,
            channel,
            quality,
            scaled(value, unit.factor),
        )

    def _check_sum(self, text: str) -> None:
        try:
            stated = self._numbers.read(text)
        except ValueError as error:
            raise InvalidInput("Its control sum (CNT): {error}.", error) from None
        if stated is None or abs(Fraction(stated) - self._sum) >= _SUM_SLACK:
            raise InvalidInput(
                "Its control sum (CNT) is {text}, and its values add up to {sum}.", text, decimal(self._sum)
            )
        self._sum = Fraction(0)

    def _flush(self) -> None:
        if self._rows:
            points, lines, walls, offsets, channels, qualities, values = np.array(self._rows).T
            records, each = self._spool.new_records(len(lines)), np.arange(len(lines))
            records["line"], records["wall"], records["offset"] = lines, walls, offsets
            records["values"][each, channels], records["quality"][each, channels] = values, qualities
            self._spool.add(points, records)
            self._rows = []


def _stamp(text: str) -> tuple[int, int]:
    day, clock = split_stamp(text)
    if clock is None or clock.offset == NO_OFFSET:
        raise ValueError(Message("{text} lacks its time, or CET or CEST", text[:40]))
    return wall_minutes(day, clock), clock.offset


def _text(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def _elements(source: Source) -> Iterator[tuple[str, str, Element]]:
    """Each finished XML element with its tag and its parent's. What is no longer needed is let go."""
    path: list[Element] = []
    is_mscons = False
    try:
        for event, element in iterparse(source.content, ("start", "end"), forbid_dtd=True):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2]
                is_mscons = is_mscons or element.tag == "MSCONS"
                if len(path) > _DEEPEST or (not is_mscons and len(path) > 2):
                    break
                path.append(element)
                continue
            path.pop()
            if path and is_mscons:
                yield element.tag, path[-1].tag, element
            if path and (path[-1].tag not in ("QTY", "DTM", "MEA") or len(path[-1]) > _MOST_CHILDREN):
                del path[-1][:]
    except DefusedXmlException:
        raise InvalidInput("It declares a DTD or entities, which are never expanded.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise InvalidInput("Its XML is broken: {error}.", error) from None
    if path or not is_mscons:
        raise InvalidInput("It is XML or HTML, but no MSCONS message. Save a table as CSV or xlsx.")
