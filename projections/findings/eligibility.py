"""Rates that a point does not, or no longer, qualify for."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from domain.contracts.contract import Contract, Spell
from domain.kernel.errors import DataMissing
from domain.kernel.exact import decimal, percent_of
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, joined, year_of
from domain.metering.low_tariff import in_bands
from domain.metering.meter import Meter
from domain.metering.usage import Usage
from domain.networks.tariff import Tariff
from projections.findings.finding import Finding, FindingKind

HEATING_SEASON_MONTHS = (10, 11, 12, 1, 2, 3, 4)


def ineligible_rates(contract: Contract, meter: Meter, until: Period) -> Iterator[Finding]:
    spells = contract.spells_in(until)
    for (code, _), same in groupby(spells, key=lambda spell: (spell.terms.rate, spell.terms.customer)):
        for days in joined(spell.period for spell in same):
            yield from _yearly_use(contract, meter, code, days)
            yield from _high_band(contract, meter, code, days)
            tariff = contract.network.nearest_tariff(code, days.first)
            if tariff and (limit := tariff.rate.stay_limit) and days.days > limit.days:
                over = Period(days.first + DAY * limit.days, days.last)
                message = Message(
                    "A temporary connection lasts at most {days} days, and this one began on {first}.",
                    limit.days,
                    days.first,
                )
                yield _finding(contract, over, message, tariff, limit.clause)
    for spell in spells:
        tariff = contract.network.nearest_tariff(spell.terms.rate, spell.period.first)
        if tariff:
            yield from _drawing_without_rk(contract, meter, spell, tariff)
        if tariff and tariff.part.common_parts and spell.terms.details.common_parts and tariff.rate.kind != "household":
            message = Message(
                "The common parts are declared a household, and {code} is not a household's rate.", tariff.code
            )
            yield _finding(
                contract,
                spell.period,
                message,
                tariff,
                tariff.part.common_parts.clause,
                spell.terms.provenance("details").sources,
            )


def _drawing_without_rk(contract: Contract, meter: Meter, spell: Spell, tariff: Tariff) -> Iterator[Finding]:
    rule, is_business_on_vn = tariff.part.rk, spell.terms.voltage is Voltage.VN and tariff.rate.kind == "business"
    if rule and rule.required_on_vn and is_business_on_vn and spell.terms.rk is None:
        drawn = [span for span in meter.spans_in(spell.period) if any(span.kwh.bands.values())]
        for days in joined(span.period for span in drawn):
            message = Message(
                "The point draws energy, so rate {code} needs an RK. None is agreed, and none is billed.", tariff.code
            )
            yield _finding(contract, days, message, tariff, rule.clause)


def _yearly_use(contract: Contract, meter: Meter, code: str, days: Period) -> Iterator[Finding]:
    for year in days.cut_at(date(number, 1, 1) for number in range(days.first.year, days.last.year + 1)):
        tariff = contract.network.tariff(code, year.last)
        if not (tariff and (rule := tariff.rate.yearly_use) and (usage := _usage(meter, year))):
            continue
        kwh = usage.kwh().value
        if rule.under_kwh is not None and kwh > rule.under_kwh:
            meant = Message("under {under_kwh}", rule.under_kwh)
        elif rule.over_kwh is not None and kwh < rule.over_kwh and year == year_of(year.first):
            meant = Message("over {over_kwh}", rule.over_kwh)
        else:
            continue
        message = Message(
            "Rate {code} is for {meant} kWh a year, and the point used {kwh}. It belongs on {otherwise}.",
            code,
            meant,
            decimal(kwh),
            rule.otherwise,
        )
        yield _finding(contract, year, message, tariff, rule.clause, usage.provenance.sources)


def _high_band(contract: Contract, meter: Meter, code: str, days: Period) -> Iterator[Finding]:
    if not (extent := meter.extent) or not (measured := days.overlap(extent)):
        return
    months = [month for month in measured.by_month() if month.first.month in HEATING_SEASON_MONTHS]
    for _, season in groupby(
        months, key=lambda month: month.first.year + (month.first.month >= HEATING_SEASON_MONTHS[0])
    ):
        over: list[Usage] = []
        for month in season:
            tariff = contract.network.tariff(code, month.last)
            if not (
                tariff and (rule := tariff.rate.high_band_limit) and (usage := _in_bands(contract, meter, code, month))
            ):
                continue
            if usage.kwh("vt").value > percent_of(usage.kwh().value, rule.percent):
                over.append(usage)
                if len(over) == rule.months:
                    names = listed(f"{usage.period.first:%Y-%m}" for usage in over)
                    message = Message(
                        "Over {percent} % fell in VT in {names}, so rate {code} falls to {otherwise}.",
                        rule.percent,
                        names,
                        code,
                        rule.otherwise,
                    )
                    sources = frozenset().union(*(usage.provenance.sources for usage in over))
                    yield _finding(
                        contract, Period(over[0].period.first, month.last), message, tariff, rule.clause, sources
                    )


def _in_bands(contract: Contract, meter: Meter, code: str, month: Period) -> Usage | None:
    """A month's use, or None unless its own bands are known: an interpolated share says nothing about them."""
    try:
        usage = in_bands(meter.usage(month), meter.profile, contract, code)
        return None if usage.kwh("vt").estimated else usage
    except DataMissing:
        return None


def _usage(meter: Meter, period: Period) -> Usage | None:
    """Missing data is a finding of its own."""
    try:
        return meter.usage(period)
    except DataMissing:
        return None


def _finding(
    contract: Contract,
    period: Period,
    message: Message,
    tariff: Tariff,
    clause: str,
    sources: frozenset[int] = frozenset(),
) -> Finding:
    return Finding(
        FindingKind.RATE_NOT_ELIGIBLE, contract.point, period, message, tariff.decision.number, clause, sources
    )
