"""Whether meter data may be recorded."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import assert_never

import numpy as np

from domain.contracts.connection import Metering
from domain.contracts.contract import Contract
from domain.kernel.energy import check_bands
from domain.kernel.errors import Conflict, InvalidInput, NeedsReason
from domain.kernel.events import Event, Fact, of_kind, pending, repeated
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, month_of
from domain.kernel.slots import moment_of
from domain.kernel.values import check_at_most
from domain.metering.events import (
    AnyMeterFact,
    MeterFact,
    MeterInstalled,
    ProfileRecorded,
    ReadingRecorded,
    UsageConfirmed,
    UsageRecorded,
)
from domain.metering.meter import Meter, TotalsAndReadings
from domain.metering.month import MonthSummary, fold_month
from domain.metering.profile import Profile
from domain.metering.registers import Mark, Register
from domain.metering.repository import MeterRepository
from domain.metering.series import Channel, Quality, Series, power

MOST_DIGITS = 12


def admit_meter_data(fact: AnyMeterFact, reason: str | None, repo: MeterRepository, today: date) -> Event[Fact] | None:
    contract, meter = repo.require_contract(fact.point), repo.meter(fact.point)
    if isinstance(fact, UsageConfirmed):
        return _confirmation(fact, meter)
    if fact.about.last > today and (last := fact.measured_until) and last > today:
        raise InvalidInput(
            "Nothing can have been measured at point {point} on {day}, since today is {today}. Check the date.",
            fact.point,
            last,
            today,
        )
    new = pending(fact, repo.position + 1)
    if isinstance(fact, ProfileRecorded):
        if earlier := _profile(fact, reason, repo):
            return earlier
        after = _with_profile(meter, new, repo) if meter.events and reason is None else meter
    elif isinstance(fact, UsageRecorded | MeterInstalled | ReadingRecorded):
        if earlier := _coarse(fact, reason, contract, meter):
            return earlier
        after = Meter(fact.point, TotalsAndReadings([*meter.events, new]), meter.profile)
        _check_registers(fact, new.position, meter, after)
        _check_not_across(new.position, after)
    else:
        assert_never(fact)
    for disagreement in after.disagreements(fact.about) if reason is None else ():
        if new.position in disagreement.sources:
            raise NeedsReason(disagreement.difference)
    return None


def _confirmation(fact: UsageConfirmed, meter: Meter) -> Event[Fact] | None:
    if not (spans := [span for span in meter.spans_in(fact.period) if fact.period.covers(span.period)]):
        raise InvalidInput(
            "Point {point} has no span of meter data within {period}. Give the days of the finding.",
            fact.point,
            fact.period,
        )
    latest = max(max(span.sources) for span in spans)
    return next((each for each in meter.stated.confirmations if each.fact == fact and each.position > latest), None)


def check_series(contract: Contract, series: Series) -> None:
    """Quarter-hours beside the days of supply do no harm, since no bill reads them. None within is a mistake."""
    if not (spells := contract.spells_in(series.days)):
        _check_metered(contract, series.days)
    for spell in spells:
        _check_metered(contract, spell.period)


def _coarse(fact: MeterFact, reason: str | None, contract: Contract, meter: Meter) -> Event[Fact] | None:
    assert fact.about is not None
    for name in ("kwh", "dials", "removed_dials"):
        check_bands(getattr(fact, name, None), name.replace("_d", "D"))
    same_days = [event for event in of_kind(type(fact), meter.events) if event.fact.about == fact.about]
    if same_days and (same_days[-1].fact == fact or not _is_estimate(same_days[-1].fact)):
        if (earlier := same_days[-1]).fact != fact and reason is None:
            values = fact.point, fact.about, earlier.position
            raise NeedsReason("Other meter data of point {point} for {days} is on record as event {at}.", *values)
        return repeated(earlier, fact)
    if isinstance(fact, ReadingRecorded) and fact.day + DAY in contract.reconnections:
        # It gives the newcomer's opening dials.
        _check_metered(contract, Period(fact.day + DAY, fact.day + DAY))
    elif isinstance(fact, ReadingRecorded) and fact.day > contract.supply()[-1].last:
        raise InvalidInput(
            "Point {point} has no supply on {day}. It is supplied for {supply}."
            " If this is a newcomer's opening reading, record their connection first.",
            fact.point,
            fact.day,
            listed(contract.supply()),
        )
    else:
        _check_metered(contract, fact.about)
    is_monthly = any(spell.terms.is_monthly for spell in contract.spells_in(fact.about))
    if is_monthly and not month_of(fact.about.first).covers(fact.about):
        raise InvalidInput(
            "Point {point} is billed monthly, so its usage must lie in one month, not {about}.", fact.point, fact.about
        )
    return None


def _is_estimate(fact: MeterFact) -> bool:
    return not isinstance(fact, MeterInstalled) and fact.measured_until is None


def _check_not_across(position: int, after: Meter) -> None:
    """What was measured may cut across an estimate, which then stops counting."""
    for span in (span for span in after.stated_spans if position in span.sources):
        for other in after.stated_spans:
            if other.period.touches(span.period) and other.period != span.period and other.estimated <= span.estimated:
                raise Conflict(
                    "{period} cuts across {other}, which event {sources} has on record for point {point}."
                    " Retract that event, or correct it for the same days.",
                    span.period,
                    other.period,
                    max(other.sources),
                    after.point,
                )


def _check_registers(fact: MeterFact, position: int, before: Meter, after: Meter) -> None:
    if isinstance(fact, MeterInstalled):
        check_at_most("digits", fact.digits or 0, MOST_DIGITS)
        if fact.removed_dials and after.registers[0].installed.position == position:
            raise InvalidInput(
                "removedDials is given, but point {point} has no meter before {day}.", fact.point, fact.day
            )
    if isinstance(fact, ReadingRecorded) and after.register_on(fact.day) is None:
        raise InvalidInput(
            "Point {point} has no meter installed on {day}. Record it with installMeter first.", fact.point, fact.day
        )
    known = {problem for register in before.registers for problem in _problems(register, None)}
    for register in after.registers:
        for problem in _problems(register, position):
            if problem not in known:
                raise InvalidInput(
                    "Meter {serial} of point {point}: {problem}",
                    register.installed.fact.serial,
                    fact.point,
                    problem,
                    field="dials",
                )


def _problems(register: Register, new: int | None) -> Iterator[Message]:
    marks, digits = register.measured, register.installed.fact.digits
    for mark in marks:
        if mark.dials.bands.keys() != marks[0].dials.bands.keys():
            yield Message(
                "it has the dials {bands}, and {reading} gives {other}.",
                listed(marks[0].dials.bands),
                _told(mark),
                listed(mark.dials.bands),
            )
        elif digits and max(mark.dials.bands.values()) >= 10**digits:
            yield Message("{reading} does not fit its {digits} digits.", _told(mark), digits)
    for earlier, later in pairwise(marks):
        if later.rolled_over and not digits:
            yield Message("a roll-over needs its number of digits, which its installation does not give.")
        elif register.advance(earlier, later) is None:
            yield Message(
                "{reading} is lower than {earlier}. If a dial rolled over, set rolledOver.",
                _told(later),
                _told(earlier),
            )
        elif (
            later.position == new and later.rolled_over and register.advance(earlier, replace(later, rolled_over=False))
        ):
            yield Message(
                "{reading} is not lower than {earlier}, so it has not rolled over.", _told(later), _told(earlier)
            )
    for earlier, mark, later in zip(marks, marks[1:], marks[2:], strict=False):
        both_rolled = mark.position == new and mark.rolled_over and later.rolled_over and later.position < mark.position
        if both_rolled and not register.fits_between(earlier, mark, later):
            yield Message(
                "{reading} does not lie between {earlier} and {later}.", _told(mark), _told(earlier), _told(later)
            )


def _told(mark: Mark) -> Message:
    return Message("{dials} at the end of {day}", mark.dials, mark.day)


def _profile(fact: ProfileRecorded, reason: str | None, repo: MeterRepository) -> Event[Fact] | None:
    if not (earlier := repo.stream(fact.stream)):
        return None
    month, new = fold_month(month_of(fact.about.first), earlier), fact.series
    old = month.series.part(new.slots)
    other_value = new.present & (old.values != new.values)
    if not (other_value | (new.present & (old.quality != new.quality))).any():
        offset = new.start - month.series.start
        return repo.event(int(month.positions[:, offset : offset + fact.count][new.present].max()))
    if reason is None and (clashes := np.argwhere((other_value & (old.quality == Quality.MEASURED)).T)).size:
        index, channel = clashes[0].tolist()
        raise NeedsReason(
            "Point {point} has other values on record, {count} in that month."
            " The first is the {channel} one at {moment}: {values}, not {other}.",
            fact.point,
            len(clashes),
            Channel(channel),
            moment_of(new.start + index),
            power(old.values[channel, index]),
            power(new.values[channel, index]),
        )
    return None


def _with_profile(meter: Meter, new: Event[Fact], repo: MeterRepository) -> Meter:
    assert new.fact.about is not None
    month = month_of(new.fact.about.first)
    summary = fold_month(month, [*repo.stream(new.originator_id), new]).summary()

    def summaries(year: int | None) -> Mapping[date, MonthSummary]:
        return {**repo.month_summaries(meter.point, year), month.first: summary}

    return Meter(meter.point, meter.stated, Profile(meter.point, summaries, repo.stream))


def _check_metered(contract: Contract, period: Period) -> None:
    if unsupplied := period.without(contract.supply()):
        supply = listed(contract.supply())
        raise InvalidInput(
            "Point {point} has no supply on {unsupplied}. It is supplied for {supply}.",
            contract.point,
            listed(unsupplied),
            supply,
        )
    if any(spell.terms.details.metering is Metering.NONE for spell in contract.spells_in(period)):
        raise InvalidInput("Point {point} is unmetered, so it takes no meter data.", contract.point)
