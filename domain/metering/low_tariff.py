"""The hours of the low band (NT), and a profile split by them."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from domain.contracts.contract import Contract
from domain.contracts.regimes import PointHoursRecorded
from domain.kernel.energy import Energy
from domain.kernel.errors import DataMissing
from domain.kernel.events import Event, of_kind
from domain.kernel.local_time import local
from domain.kernel.period import DAY, Period
from domain.kernel.slots import moment_of, slots_of
from domain.metering.profile import Profile
from domain.metering.series import Channel, Mask, energy, exact_sum
from domain.metering.usage import Span, Usage
from domain.networks.events import NetworkHoursRecorded
from domain.networks.low_tariff import Weekday, Window

SLOTS_A_DAY = 96


@dataclass(frozen=True, eq=False)
class LowHours:
    """Which quarter-hours are in the low band, and the events that say so."""

    mask: Mask
    """For each quarter-hour of the period."""
    sources: frozenset[int]


def low_hours(contract: Contract, rate: str, period: Period) -> LowHours:
    masks, sources = [], set()
    for day in (period.first + DAY * step for step in range(period.days)):
        event = _hours_on(contract, rate, day)
        by_clock, slots = _by_clock(event.fact.windows, day), slots_of(Period(day, day))
        if len(slots) != SLOTS_A_DAY:
            by_clock = by_clock[[(time := local(moment_of(slot))).hour * 4 + time.minute // 15 for slot in slots]]
        masks.append(by_clock)
        sources.add(event.position)
    return LowHours(np.concatenate(masks), frozenset(sources))


def in_bands(usage: Usage, profile: Profile, contract: Contract, rate: str) -> Usage:
    """The same usage, with the days that come from the profile split into VT and NT."""

    def split(span: Span) -> Span:
        active, low = profile.series(span.period).values[Channel.ACTIVE], low_hours(contract, rate, span.period)
        kwh = Energy(vt=energy(exact_sum(active[~low.mask])), nt=energy(exact_sum(active[low.mask])))
        return replace(span, kwh=kwh, sources=span.sources | low.sources)

    return usage.with_spans([split(span) if span.is_profile else span for span in usage.spans])


def _hours_on(contract: Contract, rate: str, day: date) -> Event[PointHoursRecorded] | Event[NetworkHoursRecorded]:
    """A point's own hours come before its rate's, until they are recorded as none."""
    own = [event for event in of_kind(PointHoursRecorded, contract.events) if event.fact.day <= day]
    if own and (latest := max(own, key=lambda event: (event.fact.day, event.position))).fact.windows:
        return latest
    shared = [event for event in contract.network.low_tariff_hours if event.fact.rate == rate and event.fact.day <= day]
    if not shared:
        raise DataMissing(
            "No low-tariff hours are on record for point {point} or rate {rate} on {day}, so its profile cannot be"
            " split into VT and NT.",
            contract.point,
            rate,
            day,
        )
    return max(shared, key=lambda event: (event.fact.day, event.position))


def _by_clock(windows: tuple[Window, ...], day: date) -> Mask:
    mask, weekday = np.zeros(SLOTS_A_DAY, np.bool_), list(Weekday)[day.weekday()]
    for window in (window for window in windows if weekday in window.days):
        start, end = window.quarters
        mask[start : end if start < end else SLOTS_A_DAY] = True
        mask[: end if end < start else 0] = True
    return mask
