"""Meter data that the connection or the point's own history makes unlikely. It is recorded and billed all the same."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from domain.contracts.contract import Contract, Spell
from domain.contracts.reserved_capacity import mrk_kw
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period, first_of_month, month_of
from domain.kernel.slots import moment_of, slots_of
from domain.metering.meter import Meter
from domain.metering.series import PLACES, Channel, Series, power
from domain.metering.usage import Span

# A breaker trips within the hour at 1.45 times its rating.
LIKELY_UP_TO = Fraction(3, 2)
# Below four, which is what kW taken for kWh gives.
FAR = 3
HISTORY, LEAST_HISTORY_DAYS = timedelta(days=400), 28


class _Use(NamedTuple):
    period: Period
    customer: str
    kwh_a_day: Fraction


def doubts_about_series(contract: Contract, series: Series) -> Iterator[Message]:
    if unsupplied := series.days.without(contract.supply()):
        yield Message(
            "Point {point} has no supply on {unsupplied}, so those quarter-hours are never billed.",
            contract.point,
            listed(unsupplied),
        )
    for spell in contract.spells_in(series.days):
        part, mrk = series.part(slots_of(spell.period)), _mrk(contract, spell)
        for channel in (Channel.ACTIVE, Channel.EXPORT):
            plant = spell.terms.details.generator if channel is Channel.EXPORT else None
            limit = max(mrk or 0, plant.installed_kw if plant else 0)
            values = part.values[channel]
            if limit and (count := np.count_nonzero(values > int(limit * LIKELY_UP_TO * 10**PLACES))):
                yield Message(
                    "Point {point}: {count} {channel} values are implausible for an MRK of {limit} kW, up to {max} kW"
                    " at {moment}. Check the unit.",
                    contract.point,
                    count,
                    channel,
                    decimal(limit, 1),
                    power(values.max()),
                    moment_of(part.start + values.argmax()),
                )


def unlikely_use(contract: Contract, meter: Meter, within: Period) -> Iterator[tuple[Span, Message]]:
    """The unlikely spans of use that nobody has confirmed, each with why. They do not count as history either."""
    extent = meter.extent
    if not (extent and (days := extent.overlap(within))):
        return
    history: deque[_Use] = deque()
    compared = Period(max(first_of_month(days.first - HISTORY), extent.first), month_of(days.last).last)
    for span in meter.spans_in(compared):
        if span.estimated or not (spells := contract.spells_in(span.period)):
            continue
        count = sum(spell.period.days for spell in spells) if span.is_read else span.period.days
        use = _Use(
            span.period, spells[-1].terms.customer, sum(map(Fraction, span.kwh.bands.values())) / Fraction(count)
        )
        while history and (history[0].period.last < span.period.first - HISTORY or history[0].customer != use.customer):
            history.popleft()
        doubt = _beyond_the_connection(contract, spells, span, use)
        doubt = doubt or (None if spells[-1].terms.details.seasonal else _unlike(history, use, contract.point))
        if not doubt or _is_confirmed(span, meter):
            history.append(use)
        elif span.period.touches(days):
            yield span, doubt


def _beyond_the_connection(contract: Contract, spells: Sequence[Spell], span: Span, use: _Use) -> Message | None:
    if not (mrk := max(_mrk(contract, spell) or 0 for spell in spells)):
        return None
    if use.kwh_a_day / 24 > mrk:
        return Message(
            "Point {point}: {kwh} kWh over {period} is {mean} kW day and night, which is implausible for an MRK of"
            " {mrk} kW.",
            contract.point,
            span.kwh,
            span.period,
            decimal(use.kwh_a_day / 24, 1),
            decimal(mrk, 1),
        )
    if span.peak_kw and Fraction(span.peak_kw) > mrk * LIKELY_UP_TO:
        values = contract.point, span.peak_kw, span.period, decimal(mrk, 1)
        return Message("Point {point}: a peak of {peak} kW in {period} is implausible for an MRK of {mrk} kW.", *values)
    return None


def _unlike(history: Sequence[_Use], use: _Use, point: str) -> Message | None:
    if sum(each.period.days for each in history) < LEAST_HISTORY_DAYS:
        return None
    least, most = min(each.kwh_a_day for each in history), max(each.kwh_a_day for each in history)
    # A few days can be a weekend or a holiday, and a kWh a day is too little to doubt.
    is_low = use.period.days >= 7 and use.kwh_a_day * FAR + 1 < least
    if not (is_low or use.kwh_a_day > most * FAR + 1):
        return None
    return Message(
        "Point {point} used {kwh} kWh a day over {period}, and {least} to {most} before. That is implausible:"
        " check the unit and the multiplier.",
        point,
        decimal(use.kwh_a_day, 1),
        use.period,
        decimal(least, 1),
        decimal(most, 1),
    )


def _is_confirmed(span: Span, meter: Meter) -> bool:
    checks = meter.stated.confirmations
    return any(check.position > max(span.sources) and check.fact.period.covers(span.period) for check in checks)


def _mrk(contract: Contract, spell: Spell) -> Fraction | None:
    tariff = contract.network.nearest_tariff(spell.terms.rate, spell.period.first)
    return mrk_kw(spell.terms, tariff.part if tariff else None)
