"""Whether meter data may be recorded."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from domain.contracts.connection import Metering
from domain.contracts.contract import Contract
from domain.kernel.errors import Conflict, InvalidInput, NeedsReason, listed
from domain.kernel.events import Event, Fact, of_kind, pending
from domain.kernel.period import Period, month_of
from domain.kernel.slots import spoken
from domain.ledger.repository import Repository
from domain.metering.events import Energy, MeterFact, MeterInstalled, ProfileRecorded, ReadingRecorded, UsageRecorded
from domain.metering.meter import Meter, TotalsAndReadings
from domain.metering.month import MonthSummary, fold_month
from domain.metering.profile import Profile
from domain.metering.registers import Mark, Register
from domain.metering.series import Channel, Quality, Series, power

MOST_DIGITS = 12


def admit_meter_data(fact: MeterFact, reason: str | None, repo: Repository) -> Event[Fact] | None:
    contract, meter = repo.require_contract(fact.point), repo.meter(fact.point)
    new = pending(fact, repo.position + 1)
    if isinstance(fact, ProfileRecorded):
        if earlier := _profile(fact, reason, repo):
            return earlier
        after = _with_profile(meter, new, repo) if meter.events and reason is None else meter
    else:
        if earlier := _coarse(fact, reason, contract, meter):
            return earlier
        after = Meter(fact.point, TotalsAndReadings([*meter.events, new]), meter.profile)
        _check_registers(fact, new.position, meter, after)
        _check_not_across(new.position, after)
    assert fact.about is not None
    for disagreement in after.disagreements(fact.about) if reason is None else ():
        if new.position in disagreement.sources:
            raise NeedsReason(disagreement.message.rpartition(". ")[0] + ".")
    return None


def unchanged(earlier: Event[Fact], fact: Fact, reason: str | None, what: str) -> Event[Fact] | None:
    """The earlier event if the fact repeats it. A fact that differs is a correction, and needs its reason."""
    if earlier.fact == fact:
        return earlier
    if reason is None:
        raise NeedsReason(f"{what} is on record as event {earlier.position}.")
    return None


def check_series(contract: Contract, series: Series) -> None:
    """Quarter-hours beside the days of supply do no harm, since no bill reads them. None within is a mistake."""
    if not (spells := contract.spells_in(series.days)):
        _check_metered(contract, series.days)
    for spell in spells:
        _check_metered(contract, spell.period)


def _coarse(fact: MeterFact, reason: str | None, contract: Contract, meter: Meter) -> Event[Fact] | None:
    assert fact.about is not None
    for name in ("kwh", "dials", "removed_dials"):
        _check_bands(getattr(fact, name, None), name.replace("_d", "D"))
    same_days = [event for event in of_kind(type(fact), meter.events) if event.fact.about == fact.about]
    if same_days and (same_days[-1].fact == fact or not _is_estimate(same_days[-1].fact)):
        return unchanged(same_days[-1], fact, reason, f"Other meter data of point {fact.point} for {fact.about}")
    _check_metered(contract, fact.about)
    is_monthly = any(spell.terms.is_monthly for spell in contract.spells_in(fact.about))
    if is_monthly and not month_of(fact.about.first).covers(fact.about):
        raise InvalidInput(
            f"Point {fact.point} is billed monthly, so its usage must lie in one month, not {fact.about}."
        )
    return None


def _is_estimate(fact: MeterFact) -> bool:
    return fact.estimated_from is not None or (isinstance(fact, UsageRecorded) and fact.estimated)


def _check_not_across(position: int, after: Meter) -> None:
    """What was measured may cut across an estimate, which then stops counting."""
    for span in (span for span in after.stated_spans if position in span.sources):
        for other in after.stated_spans:
            if other.period.touches(span.period) and other.period != span.period and other.estimated <= span.estimated:
                raise Conflict(
                    f"{span.period} cuts across {other.period}, which event {max(other.sources)} has on record"
                    f" for point {after.point}. Retract that event, or correct it for the same days."
                )


def _check_registers(fact: MeterFact, position: int, before: Meter, after: Meter) -> None:
    if isinstance(fact, MeterInstalled):
        if fact.digits and fact.digits > MOST_DIGITS:
            raise InvalidInput(f"digits must be at most {MOST_DIGITS}, not {fact.digits}.")
        if fact.removed_dials and after.registers[0].installed.position == position:
            raise InvalidInput(f"removedDials is given, but point {fact.point} has no meter before {fact.day}.")
    if isinstance(fact, ReadingRecorded) and not any(r.installed.fact.day <= fact.day for r in after.registers):
        raise InvalidInput(
            f"Point {fact.point} has no meter installed on {fact.day}. Record it with installMeter first."
        )
    known = {problem for register in before.registers for problem in _problems(register, None)}
    for register in after.registers:
        for problem in _problems(register, position):
            if problem not in known:
                raise InvalidInput(f"Meter {register.installed.fact.serial} of point {fact.point}: {problem}")


def _problems(register: Register, new: int | None) -> Iterator[str]:
    marks, digits = register.measured, register.installed.fact.digits
    for mark in marks:
        if mark.dials.bands.keys() != marks[0].dials.bands.keys():
            yield (
                f"it has the dials {listed(marks[0].dials.bands)}, and {_told(mark)} gives {listed(mark.dials.bands)}."
            )
        elif digits and max(mark.dials.bands.values()) >= 10**digits:
            yield f"{_told(mark)} does not fit its {digits} digits."
    for earlier, later in pairwise(marks):
        if later.rolled_over and not digits:
            yield "a roll-over needs its number of digits, which its installation does not give."
        elif register.advance(earlier, later) is None:
            yield f"{_told(later)} is lower than {_told(earlier)}. If a dial rolled over, set rolledOver."
        elif (
            later.position == new and later.rolled_over and register.advance(earlier, replace(later, rolled_over=False))
        ):
            yield f"{_told(later)} is not lower than {_told(earlier)}, so it has not rolled over."
    for earlier, mark, later in zip(marks, marks[1:], marks[2:], strict=False):
        both_rolled = mark.position == new and mark.rolled_over and later.rolled_over and later.position < mark.position
        if both_rolled and not register.fits_between(earlier, mark, later):
            yield f"{_told(mark)} does not lie between {_told(earlier)} and {_told(later)}."


def _told(mark: Mark) -> str:
    return f"{mark.dials} at the end of {mark.day}"


def _profile(fact: ProfileRecorded, reason: str | None, repo: Repository) -> Event[Fact] | None:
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
            f"Point {fact.point} has other values on record, {len(clashes)} in that month. The first is the"
            f" {Channel(channel)} one at {spoken(new.start + index)}: {power(old.values[channel, index]):f},"
            f" not {power(new.values[channel, index]):f}."
        )
    return None


def _with_profile(meter: Meter, new: Event[Fact], repo: Repository) -> Meter:
    assert new.fact.about is not None
    month = month_of(new.fact.about.first)
    summary = fold_month(month, [*repo.stream(new.originator_id), new]).summary()

    def summaries(year: int | None) -> Mapping[date, MonthSummary]:
        return {**repo.month_summaries(meter.point, year), month.first: summary}

    return Meter(meter.point, meter.stated, Profile(meter.point, summaries, repo.stream))


def _check_bands(energy: Energy | None, name: str) -> None:
    if energy and list(energy.bands) not in (["total"], ["vt", "nt"]):
        raise InvalidInput(f"{name} needs either total, or both vt and nt.")


def _check_metered(contract: Contract, period: Period) -> None:
    if unsupplied := period.without(contract.supply()):
        supply = listed(contract.supply())
        raise InvalidInput(
            f"Point {contract.point} has no supply on {listed(unsupplied)}. It is supplied for {supply}."
        )
    if any(spell.terms.details.metering is Metering.NONE for spell in contract.spells_in(period)):
        raise InvalidInput(f"Point {contract.point} is unmetered, so it takes no meter data.")
