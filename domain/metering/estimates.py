"""Estimates from the comparable earlier period. Each is worked out once, and recorded as a fact."""

from datetime import date, timedelta

import numpy as np

from domain.kernel.energy import Band, Energy
from domain.kernel.errors import Conflict, DataMissing, InvalidInput
from domain.kernel.exact import Fraction, decimal, rounded_fraction
from domain.kernel.local_time import local
from domain.kernel.period import DAY, Period
from domain.kernel.slots import moment_of, slot_at, slots_of
from domain.metering.events import ProfileRecorded, ReadingRecorded, UsageRecorded, profile_facts
from domain.metering.meter import Meter
from domain.metering.series import Channel, Quality, Series, runs_of
from domain.metering.usage import INTERPOLATED_PLACES, Usage

WEEK = timedelta(weeks=1)


def estimated_usage(meter: Meter, period: Period, like: Period | None) -> UsageRecorded:
    if any(not span.estimated for span in meter.spans_in(period)):
        raise Conflict(
            "Point {point} has meter data within {period}. Estimate only days that have none.", meter.point, period
        )
    usage = _comparable(meter, period, like)
    bands: list[Band] = ["vt", "nt"] if all(span.kwh.vt is not None for span in usage.spans) else ["total"]
    kwh = Energy(**{band: decimal(_scaled(usage, band, period)) for band in bands})
    has_peak = not usage.is_split and all(span.peak_kw is not None for span in usage.spans)
    peak = decimal(usage.peak().value) if has_peak else None
    return UsageRecorded(
        point=meter.point, period=period, kwh=kwh, peak_kw=peak, estimated=True, estimated_from=usage.period
    )


def estimated_reading(meter: Meter, day: date, like: Period | None) -> ReadingRecorded:
    register = meter.register_on(day)
    if register is None:
        raise InvalidInput("Point {point} has no meter installed on {day}.", meter.point, day)
    if later := next((mark for mark in register.measured if mark.day >= day), None):
        raise Conflict(
            "The meter of point {point} was read on {day}, so {other} needs no estimate.", meter.point, later.day, day
        )
    last, installed = [mark for mark in register.counted if mark.day < day][-1], register.installed.fact
    period = Period(last.day + DAY, day)
    usage = _comparable(meter, period, like)
    dials = {
        band: Fraction(dial)
        + rounded_fraction(_scaled(usage, band, period) / installed.multiplier, INTERPOLATED_PLACES)
        for band, dial in last.dials.bands.items()
    }
    turn = 10**installed.digits if installed.digits else None
    return ReadingRecorded(
        point=meter.point,
        day=day,
        dials=Energy(**{band: decimal(dial % turn if turn else dial) for band, dial in dials.items()}),
        rolled_over=bool(turn and max(dials.values()) >= turn),
        estimated_from=usage.period,
    )


def estimated_gaps(meter: Meter, period: Period, weeks_earlier: int) -> list[ProfileRecorded]:
    """Profiles that fill a period's gaps.

    Each missing quarter-hour takes the value at the same time on the clock, whole weeks before.
    """
    earlier = Period(period.first - WEEK * weeks_earlier, period.last - WEEK * weeks_earlier)
    known, source = meter.profile.series(period), meter.profile.series(earlier)
    filled = Series.empty(slots_of(period))
    for channel in {Channel.ACTIVE, *known.channels, *source.channels}:
        gaps = np.flatnonzero(~known.present[channel])
        # Subtracting from a local time keeps the clock's reading across a change of the clocks.
        before = [
            slot_at(local(moment_of(known.start + gap)) - WEEK * weeks_earlier) - source.start for gap in gaps.tolist()
        ]
        found = source.present[channel][before]
        if lacking := runs_of(~found):
            if channel is not Channel.ACTIVE and channel not in known.channels:
                continue
            raise DataMissing(
                "Point {point} has no {channel} value at {moment} either."
                " Give another weeksEarlier, or record your own estimate with recordProfile.",
                meter.point,
                channel,
                moment_of(source.start + before[lacking[0][0]]),
            )
        filled.values[channel, gaps], filled.quality[channel, gaps] = source.values[channel][before], Quality.ESTIMATED
    if not filled.channels:
        raise Conflict("The profile of point {point} has no gap in {period}.", meter.point, period)
    return profile_facts(meter.point, filled, estimated_from=earlier)


def _comparable(meter: Meter, period: Period, like: Period | None) -> Usage:
    try:
        return meter.usage(like or Period(_year_before(period.first), _year_before(period.last + DAY) - DAY))
    except DataMissing as missing:
        raise DataMissing(
            "{missing} An estimate needs a comparable period: name another with `like`.", missing
        ) from None


def _year_before(day: date) -> date:
    return date(day.year - 1, day.month, 1) + DAY * (day.day - 1) - DAY * ((day.month, day.day) == (2, 29))


def _scaled(usage: Usage, band: Band, period: Period) -> Fraction:
    return rounded_fraction(usage.kwh(band).value * period.days / usage.period.days, INTERPOLATED_PLACES)
