"""Meter data that was measured."""

from dataclasses import field
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from domain.kernel.energy import Energy
from domain.kernel.errors import InvalidInput
from domain.kernel.slots import slot_starting
from domain.ledger.repository import Repository
from domain.metering.admission import check_series
from domain.metering.events import (
    MeterInstalled,
    ProfileRecorded,
    ReadingRecorded,
    UsageConfirmed,
    UsageRecorded,
    profile_facts,
)
from domain.metering.series import Channel, Quality, Series, units
from infra.commands.command import DaysCommand, PointCommand
from infra.commands.use_case import records


class RecordUsage(DaysCommand):
    """Totals for a span of days; on an A/B point, within one month. One that cuts across another: CONFLICT."""

    kwh: Annotated[Energy, "The active energy drawn."]
    peak_kw: Annotated[Decimal | None, "The highest quarter-hour. An A/B month cannot be billed without it."] = None
    inductive_kvarh: Annotated[Decimal | None, "The reactive energy drawn."] = None
    capacitive_kvarh: Annotated[Decimal | None, "The reactive energy supplied."] = None
    export_peak_kw: Annotated[Decimal | None, "The highest quarter-hour of export."] = None
    estimated: Annotated[bool, "The values were agreed or estimated. Measured ones replace them with no reason."] = (
        False
    )


@records
def record_usage(_: Repository, command: RecordUsage) -> UsageRecorded:
    """Record what a point used. The same values again return the earlier event; others need a `reason`."""
    return UsageRecorded(
        point=command.point,
        period=command.period,
        kwh=command.kwh,
        peak_kw=command.peak_kw,
        inductive_kvarh=command.inductive_kvarh,
        capacitive_kvarh=command.capacitive_kvarh,
        export_peak_kw=command.export_peak_kw,
        estimated=command.estimated,
    )


class InstallMeter(PointCommand):
    """A register meter, or its replacement. The dials are those at the start of `from`."""

    from_: Annotated[date, "Its first day."]
    serial: Annotated[str, "Its serial number."]
    dials: Annotated[Energy, "What it shows."]
    multiplier: Annotated[int, "kWh for each unit on a dial."] = 1
    digits: Annotated[int | None, "Whole digits on a dial. A roll-over needs them."] = None
    removed_dials: Annotated[Energy | None, "The last dials of the meter that this one replaces."] = None
    removed_rolled_over: Annotated[bool, "That meter has rolled over since its last reading."] = False


@records
def install_meter(_: Repository, command: InstallMeter) -> MeterInstalled:
    """Install or exchange a register meter."""
    return MeterInstalled(
        point=command.point,
        day=command.from_,
        serial=command.serial,
        dials=command.dials,
        multiplier=command.multiplier,
        digits=command.digits,
        removed_dials=command.removed_dials,
        removed_rolled_over=command.removed_rolled_over,
    )


class RecordReading(PointCommand):
    """The dials at the end of `on`. Lower than the reading before: INVALID_INPUT, unless `rolledOver`."""

    on: Annotated[date, "The day. It may lie before later readings."]
    dials: Annotated[Energy, "What the meter shows."]
    rolled_over: Annotated[bool, "A dial has passed its highest value since the reading before."] = False


@records
def record_reading(_: Repository, command: RecordReading) -> ReadingRecorded:
    """Record a reading. Another for that day needs a `reason`."""
    return ReadingRecorded(point=command.point, day=command.on, dials=command.dials, rolled_over=command.rolled_over)


class RecordProfile(PointCommand):
    """Mean power of consecutive quarter-hours, the first beginning at `start`. Null is a gap."""

    start: Annotated[datetime, "The beginning of a quarter-hour."]
    active_kw: Annotated[list[Decimal | None], "Drawn from the network."]
    inductive_kvar: Annotated[list[Decimal | None] | None, "As many values as `activeKw`."] = None
    capacitive_kvar: Annotated[list[Decimal | None] | None, "As many values as `activeKw`."] = None
    export_kw: Annotated[list[Decimal | None] | None, "As many values as `activeKw`."] = None
    estimated: Annotated[bool, "The values are an estimate. Measured ones replace them with no reason."] = False


@records
def record_profile(repo: Repository, command: RecordProfile) -> list[ProfileRecorded]:
    """Record quarter-hours by month and customer, and return the last event. Other values need a `reason`."""
    start, count = slot_starting(command.start, "start"), len(command.active_kw)
    series = Series.empty(range(start, start + count))
    names = ("activeKw", "inductiveKvar", "capacitiveKvar", "exportKw")
    given = (command.active_kw, command.inductive_kvar, command.capacitive_kvar, command.export_kw)
    for channel, name, values in zip(Channel, names, given, strict=True):
        if values is not None and len(values) != count:
            raise InvalidInput("{name} has {count} values, and activeKw has {other}.", name, len(values), count)
        for index, value in enumerate(values or ()):
            if value is not None:
                series.values[channel, index] = units(value, f"{name}[{index}]")
                series.quality[channel, index] = Quality.ESTIMATED if command.estimated else Quality.MEASURED
    if not series.channels:
        raise InvalidInput("The profile has no value.")
    contract = repo.require_contract(command.point)
    check_series(contract, series)
    return profile_facts(command.point, series, handovers=contract.handovers)


class ConfirmUsage(DaysCommand):
    """The days of a finding of the kind IMPLAUSIBLE_USE."""

    reason: Annotated[str, "How it was checked, or why the use changed."] = field()


@records
def confirm_usage(_: Repository, command: ConfirmUsage) -> UsageConfirmed:
    """Say that unlikely meter data is right. Data that is recorded later for those days is checked anew."""
    return UsageConfirmed(point=command.point, period=command.period)
