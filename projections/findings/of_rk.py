"""Findings about an RK that is lower than the decision allows. It is billed as agreed until the clerk changes it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from domain.contracts.contract import Contract
from domain.contracts.reserved_capacity import rk_range
from domain.contracts.terms import Terms
from domain.kernel.errors import DataMissing
from domain.kernel.exact import ZERO, percent_of
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.kernel.period import Period, year_of
from domain.metering.meter import Meter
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
    """Of each calendar year that has ended, if all its meter data is there."""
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
            message = Message(
                "The {months} highest months of {year} hold {highest} of {whole} kWh, and a seasonal point needs"
                " {percent} %. End its season from the first of these days, with an override, and re-bill.",
                rule.months,
                year.first.year,
                highest,
                whole,
                rule.percent,
            )
            days = Period(spells[0].period.first, spells[-1].period.last)
            sources = spells[-1].terms.provenance("details").sources.union(*(m.provenance.sources for m in months))
            number = tariff.decision.number
            yield Finding(FindingKind.NOT_SEASONAL, contract.point, days, message, number, rule.clause, sources)
