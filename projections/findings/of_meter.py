"""Findings about a point's meter data: what is missing, contradictory or unlikely."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from domain.contracts.connection import Metering
from domain.contracts.contract import Contract, Spell
from domain.kernel.events import of_kind, standing
from domain.kernel.local_time import local
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import ALL_DAYS, DAY, OPEN_END, Period, first_of_month, joined
from domain.kernel.streams import profile_stream
from domain.ledger.repository import Repository
from domain.metering.events import MeterFact
from domain.metering.meter import Meter
from domain.metering.series import Channel
from projections.findings.finding import Finding, FindingKind
from projections.findings.plausibility import unlikely_use


def about_meter_data(repo: Repository, contract: Contract, on: date) -> Iterator[Finding]:
    meter, until = repo.meter(contract.point), Period(date.min, on)
    yield from _without_data(contract, meter, on)
    yield from _without_supply(contract, meter)
    yield from unread_pauses(contract, meter, until)
    yield from missing_bands(contract, meter, ALL_DAYS)
    for each in meter.disagreements(until):
        message = sentences(each.difference, each.outcome)
        yield Finding(FindingKind.DATA_DISAGREES, contract.point, each.period, message, sources=each.sources)
    for span, doubt in unlikely_use(contract, meter, until):
        yield Finding(FindingKind.IMPLAUSIBLE_USE, contract.point, span.period, doubt, sources=span.sources)
    yield from _measured_ahead(repo, meter, on)


def _measured_ahead(repo: Repository, meter: Meter, on: date) -> Iterator[Finding]:
    """Findings for data that was measured after the day of its recording.

    It is refused now, but an earlier release accepted it.
    """
    months = (month for month in repo.month_summaries(meter.point, None) if month >= first_of_month(on))
    profiles = (event for month in months for event in standing(repo.stream(profile_stream(meter.point, month))))
    for event in of_kind(MeterFact, [*meter.events, *profiles]):
        known_on = local(event.timestamp).date()
        if (last := event.fact.measured_until) and last > (max(known_on, on) if event.time_stated else known_on):
            message = Message(
                "It was recorded on {recorded}, before {day} could be measured. Retract it.", known_on, last
            )
            told, sources = sentences(event.fact.summary, message), frozenset({event.position})
            yield Finding(
                FindingKind.MEASURED_AHEAD, meter.point, event.fact.about or Period(last, last), told, sources=sources
            )


def _without_data(contract: Contract, meter: Meter, on: date) -> Iterator[Finding]:
    no_energy: list[Period] = []
    no_peak: list[Period] = []
    for spell in contract.spells:
        due = spell.period.overlap(Period(date.min, _data_due_until(contract, spell, on)))
        if due and spell.terms.details.metering is not Metering.NONE:
            spans = meter.spans_in(due)
            no_energy += due.without(span.period for span in spans)
            tariff = contract.network.nearest_tariff(spell.terms.rate, due.first)
            if spell.terms.is_monthly and tariff and tariff.rate.kind == "business":
                no_peak += filter(None, (due.overlap(span.period) for span in spans if span.peak_kw is None))
    for what, periods in ((Message("meter data"), no_energy), (Message("peak"), no_peak)):
        for days in joined(periods):
            gaps = meter.profile.gaps_in(days, Channel.ACTIVE)
            yield Finding(
                FindingKind.NO_DATA,
                contract.point,
                days,
                Message("No {what} is on record for {days}.{gaps}", what, days, gaps),
            )


def _without_supply(contract: Contract, meter: Meter) -> Iterator[Finding]:
    for span in meter.stated_spans:
        # What the dials show for the days before a reconnection is the operator's own use.
        ends_a_pause = span.period.last + DAY in contract.reconnections
        is_placed = span.is_read and (ends_a_pause or contract.metered_days(span.period)[0])
        for days in span.period.without(contract.supply()) if any(span.kwh.bands.values()) and not is_placed else ():
            message = Message(
                "The energy on record for {period} is spread over {days} too, which has no supply and no bill.",
                span.period,
                days,
            )
            yield Finding(FindingKind.DATA_DISAGREES, contract.point, days, message, sources=span.sources)


def unread_pauses(contract: Contract, meter: Meter, within: Period) -> Iterator[Finding]:
    """Findings for pauses in supply that lack a reading at each end. What was used in them falls on a customer."""
    for earlier, later in pairwise(contract.supply()):
        pause = Period(earlier.last + DAY, later.first - DAY)
        if not within.touches(Period(earlier.last, later.first)):
            continue
        # Totals or quarter-hours that begin with the new supply need no reading.
        if any(not span.is_read for span in meter.spans_in(Period(later.first, later.first))):
            continue
        if unread := [day for day in (earlier.last, pause.last) if _is_unread(meter, day)]:
            message = Message(
                "Point {point} had no supply on {pause}, and its meter has no reading on {days}."
                " Record it, or a customer pays for what was used while the place was empty.",
                contract.point,
                pause,
                listed(unread),
            )
            yield Finding(FindingKind.READING_MISSING, contract.point, pause, message)


def missing_bands(contract: Contract, meter: Meter, within: Period) -> Iterator[Finding]:
    """Findings for days that have prices for VT and NT, and a meter with one dial. No reading can bill them."""
    if not (single := [each for each in meter.registers if each.installed.fact.dials.total is not None]):
        return
    network, found = contract.network, defaultdict[Message, list[Period]](list)
    edges = {each.installed.fact.day for each in meter.registers}.union(
        *(e.edges for e in network.price_lists.values())
    )
    for spell in (spell for spell in contract.spells_in(within) if not spell.terms.is_monthly):
        prices = network.price_lists.get(spell.terms.price_list or "")
        for days in (days for days in spell.period.cut_at(edges) if meter.register_on(days.first) in single):
            if prices and (price := prices.on(days.first)) and price.fact.eur_per_mwh.total is None:
                found[Message("Price list {code}", price.fact.code)].append(days)
            if (tariff := network.tariff(spell.terms.rate, days.first)) and tariff.rate.distribution_vt:
                found[Message("Rate {rate}", spell.terms.rate)].append(days)
    for priced, periods in found.items():
        for days in joined(periods):
            message = Message(
                "{priced} has prices for VT and NT, and from {day} the meter of {point} has one dial, so it cannot be"
                " billed. Choose one with a single price, or record a meter with two dials.",
                priced,
                days.first,
                contract.point,
            )
            shown = Period(days.first, days.first) if days.last == OPEN_END else days
            yield Finding(FindingKind.BANDS_MISSING, contract.point, shown, message)


def _is_unread(meter: Meter, day: date) -> bool:
    """Whether one meter counts on over the end of the day, and was not read then."""
    register = meter.register_on(day + DAY)
    if register is None or any(mark.day == day for mark in register.counted):
        return False
    return register is meter.register_on(OPEN_END) or register.marks[-1].day > day


def _data_due_until(contract: Contract, spell: Spell, on: date) -> date:
    """Data is due once its month (A/B) or year is over, or the customer has left."""
    ends = [days.last for days in contract.supply(spell.terms.customer) if days.last != OPEN_END and days.last < on]
    return max([first_of_month(on, -((on.month - 1) % spell.terms.billing.months)) - DAY, *ends])
