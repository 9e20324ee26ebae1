"""Findings about an RK that is lower than the decision allows. It is billed as agreed until the clerk changes it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from math import ceil

from domain.contracts.contract import Contract, Spell
from domain.contracts.reserved_capacity import rk_range
from domain.contracts.terms import Terms
from domain.kernel.errors import DataMissing
from domain.kernel.exact import ZERO, Fraction, percent_of
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import Period, joined, year_of
from domain.metering.meter import Meter
from domain.networks.tariff import Tariff
from projections.findings.finding import Finding, FindingKind


def below_minimum(contract: Contract, until: Period) -> list[Finding]:
    """A later decision has raised the least RK."""
    found: list[Finding] = []
    for spell in contract.spells_in(until):
        for days in spell.period.cut_at(contract.network.decision_edges):
            if (new := _below_minimum(contract, spell.terms, days)) is None:
                continue
            if found and found[-1].period.is_followed_by(days) and replace(found[-1], period=days) == new:
                new = replace(new, period=Period(found.pop().period.first, days.last))
            found.append(new)
    return found


def _below_minimum(contract: Contract, terms: Terms, days: Period) -> Finding | None:
    rk, tariff = terms.rk, contract.network.tariff(terms.rate, days.first)
    if not (rk and tariff and (rule := tariff.part.rk) and (bounds := rk_range(rk, terms, tariff.part))):
        return None
    if rk.value >= bounds[0]:
        return None
    message = Message(
        "The RK of {rk} is below the least, {least} {unit}. It is billed as agreed."
        " Raise it from the first of these days, with an override, and re-bill.",
        rk,
        bounds[0],
        rk.unit,
    )
    clause = (rule.nn_clause if terms.voltage is Voltage.NN else None) or rule.clause
    sources = terms.provenance("rk", "mrk").sources | {tariff.position}
    return Finding(FindingKind.RK_BELOW_MINIMUM, contract.point, days, message, tariff.decision.number, clause, sources)


def not_seasonal(contract: Contract, meter: Meter, on: date) -> Iterator[Finding]:
    """Findings for a seasonal point whose use was not seasonal, in each ended year that has all its meter data."""
    seasonal = [spell for spell in contract.spells if spell.terms.details.seasonal]
    for year in (
        year_of(date(n, 1, 1)) for n in range(seasonal[0].period.first.year if seasonal else on.year, on.year)
    ):
        spells = [spell for spell in contract.spells_in(year) if spell.terms.details.seasonal]
        tariff = contract.network.tariff(spells[-1].terms.rate, spells[-1].period.last) if spells else None
        if not (tariff and tariff.part.rk and (rule := tariff.part.rk.season)):
            continue
        try:
            months = [meter.kwh_on(contract.metered_days(month)[0]) for month in year.by_month()]
        except DataMissing:
            continue
        kwh = sorted((month.value for month in months), reverse=True)
        whole, highest = sum(kwh, ZERO), sum(kwh[: rule.months], ZERO)
        if highest < percent_of(whole, rule.percent):
            shortfall = Message(
                "The {months} highest months of {year} hold {highest} of {whole} kWh, and a seasonal point needs"
                " {percent} %. End its season from the first of these days, with an override, and re-bill.",
                rule.months,
                year.first.year,
                highest,
                whole,
                rule.percent,
            )
            by_use = sorted(zip(year.by_month(), months, strict=True), key=lambda pair: -pair[1].value)
            off_season = [month for month, _ in by_use[rule.months :] if contract.spells_in(month)]
            message = sentences(shortfall, _back_billing(meter, spells, tariff, off_season))
            days = Period(spells[0].period.first, spells[-1].period.last)
            sources = spells[-1].terms.provenance("details").sources.union(*(m.provenance.sources for m in months))
            number = tariff.decision.number
            yield Finding(FindingKind.NOT_SEASONAL, contract.point, days, message, number, rule.clause, sources)


def _back_billing(
    meter: Meter, spells: Sequence[Spell], tariff: Tariff, off_season: Sequence[Period]
) -> Message | None:
    """The decree prices the months out of season as a monthly RK: the usual minimum, or the peak if that is higher."""
    terms, rule = spells[-1].terms, tariff.part.rk
    if not (rule and off_season and terms.voltage is Voltage.VN and terms.agreed_mrk_kw):
        return None
    peaks = (span.peak_kw or 0 for spell in spells for span in meter.spans_in(spell.period))
    kw = min(ceil(max([percent_of(terms.agreed_mrk_kw, rule.min_percent), *map(Fraction, peaks)])), terms.agreed_mrk_kw)
    return Message("Out of season, on {days}, give it a monthly RK of {kw} kW.", listed(joined(off_season)), kw)
