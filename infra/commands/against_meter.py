"""What a file says beside a reading, held against the meter on record: its number, multiplier and opening dials."""

from dataclasses import replace
from decimal import Decimal

from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction, decimal
from domain.metering.meter import Meter
from domain.metering.registers import Register
from infra.files.readings.table import Reading


def as_the_meter_shows(reading: Reading, meter: Meter, multiplier: Decimal | None) -> Energy:
    """A reading's dials as they are to be recorded. `multiplier` is what `--multiplier` says."""
    has_only_vt = reading.dials.bands.keys() == {"vt"}
    if not (reading.serial or reading.opening or reading.multiplier or multiplier or has_only_vt):
        return reading.dials
    register = meter.register_on(reading.day)
    if register is None:
        return reading.dials
    installed = register.installed.fact
    if has_only_vt and installed.dials.total is not None:
        reading = replace(reading, dials=Energy(total=reading.dials.vt))
    # A sheet of months keeps its earlier ones in the row whose meter's number was overwritten at the exchange.
    is_on_record = any((mark.day, mark.dials) == (reading.day, reading.dials) for mark in register.marks)
    is_a_later_one = any(
        later.installed.fact.day > reading.day
        and bare_serial(later.installed.fact.serial) == bare_serial(reading.serial or "")
        for later in meter.registers
    )
    if (
        reading.serial
        and bare_serial(reading.serial) != bare_serial(installed.serial)
        and not (is_on_record and is_a_later_one)
    ):
        raise InvalidInput(
            "It is a reading of meter {serial}, but on {day} point {point} has meter {installed}."
            " If it was exchanged, record that with installMeter first, and give each meter a row of its own.",
            reading.serial,
            reading.day,
            meter.point,
            installed.serial,
        )
    times = _times(register, multiplier or reading.multiplier, is_asked=multiplier is not None)
    opening, earlier = _multiplied(reading.opening, times), [mark for mark in register.marks if mark.day < reading.day]
    if opening and not any(opening.bands.items() <= mark.dials.bands.items() for mark in earlier):
        raise InvalidInput(
            "It opens at {opening}, but meter {serial} showed {dials} at the end of {day}."
            " Record the missing or the corrected reading first, or give --column ignore=HEADING.",
            opening,
            installed.serial,
            earlier[-1].dials,
            earlier[-1].day,
        )
    return _multiplied(reading.dials, times) or reading.dials


def _times(register: Register, stated: Decimal | None, *, is_asked: bool) -> Decimal:
    """The ledger multiplies by the meter's own. Another can be applied only to dials that began at zero."""
    installed = register.installed.fact
    if stated in (None, installed.multiplier):
        return Decimal(1)
    if stated and is_asked and installed.multiplier == 1 and not any(installed.dials.bands.values()):
        return stated
    raise InvalidInput(
        "Its multiplier is {stated}, but meter {serial} is on record with {multiplier}, by which the ledger"
        " multiplies its"
        " dials. If that is wrong, correct it with installMeter.",
        stated,
        installed.serial,
        installed.multiplier,
        field="multiplier",
    )


def _multiplied(dials: Energy | None, times: Decimal) -> Energy | None:
    if dials is None or times == 1:
        return dials
    return Energy(**{band: decimal(Fraction(value) * Fraction(times)) for band, value in dials.bands.items()})


def bare_serial(serial: str) -> str:
    """A spreadsheet drops leading zeros."""
    return "".join(filter(str.isalnum, serial)).casefold().lstrip("0")
