"""A supply point's findings, as known at a position and looking back from a day."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from domain.charges.transformer import counted_checks
from domain.contracts.changes import Requested
from domain.contracts.connection import Metering
from domain.contracts.contract import Contract, Spell
from domain.contracts.rules.verdict import verdict_on
from domain.kernel.errors import LedgerError
from domain.kernel.messages import Formula, Message, sentences
from domain.kernel.period import DAY, OPEN_END, Period, first_of_month, joined, year_of
from domain.ledger.repository import Repository
from domain.metering.meter import Meter
from domain.metering.series import Channel
from projections.billing.segments import without_decision
from projections.findings.eligibility import ineligible_rates
from projections.findings.finding import Finding, FindingKind


def findings(repo: Repository, point: str, on: date) -> list[Finding]:
    contract, meter, until = repo.require_contract(point), repo.meter(point), Period(date.min, on)
    found = [
        *_irregular_and_overridden(repo, contract),
        *ineligible_rates(contract, meter, until),
        *_expired_checks(contract, until),
        *_without_prices(contract, until),
        *_without_data(contract, meter, on),
        *_without_supply(contract, meter),
        *(
            Finding(
                FindingKind.DATA_DISAGREES,
                point,
                each.period,
                sentences(each.difference, each.outcome),
                sources=each.sources,
            )
            for each in meter.disagreements(until)
        ),
    ]
    return sorted(found, key=lambda finding: finding.period.first)


def _irregular_and_overridden(repo: Repository, contract: Contract) -> Iterator[Finding]:
    """Each change is held against its decision again, with all that is known now."""
    for event in contract.effective_events:
        fact, irregular = event.fact, FindingKind.IRREGULAR_CHANGE
        finding = partial(Finding, point=fact.point, period=fact.about, sources=frozenset({event.position}))
        try:
            verdict = verdict_on(fact, event.position, repo)
        except LedgerError as error:
            yield finding(irregular, message=sentences(fact.summary, error))
            continue
        for objection in verdict.upheld:
            message: Message = Formula("{} {}.", fact.summary, objection.message)
            yield finding(irregular, message=message, decision=verdict.decision, clause=objection.clause)
        if isinstance(fact, Requested) and fact.override:
            lifted: list[Message] = [Formula("{}.", each.message) for each in verdict.overridden]
            clause = verdict.overridden[0].clause if verdict.overridden else None
            message = sentences(
                fact.summary,
                *lifted or [Message("No rule needed lifting.")],
                Message("Override: {reason}", fact.override),
            )
            yield finding(FindingKind.OVERRIDE, message=message, decision=verdict.decision, clause=clause)


def _expired_checks(contract: Contract, until: Period) -> Iterator[Finding]:
    reported: set[int] = set()
    for spell in contract.spells_in(until):
        transformer = spell.terms.details.transformer
        tariff = contract.network.nearest_tariff(spell.terms.rate, spell.period.last)
        if not (transformer and tariff and tariff.part.transformer) or transformer.operator_owned:
            continue
        table = tariff.part.transformer.capacitors
        checks = counted_checks(contract, table)
        for lapse in spell.period.without(days for days, _ in checks):
            earlier = [(days, check) for days, check in checks if days.last < lapse.first]
            if earlier and (check := earlier[-1][1]).position not in reported:
                reported.add(check.position)
                message = Message(
                    "The capacitor check of {delivered_on} counted until {last}.",
                    check.fact.delivered_on,
                    earlier[-1][0].last,
                )
                kind, sources = FindingKind.CAPACITOR_CHECK_EXPIRED, frozenset({check.position})
                yield Finding(kind, contract.point, lapse, message, tariff.decision.number, table.clause, sources)


def _without_prices(contract: Contract, until: Period) -> Iterator[Finding]:
    network = contract.network
    for days in joined(spell.period for spell in without_decision(contract, until)):
        yield Finding(
            FindingKind.NO_DECISION, contract.point, days, Message("No decision on record covers {days}.", days)
        )
    for spell in contract.spells_in(until):
        for days in spell.period.cut_at(network.decision_edges):
            governing = network.governing(spell.terms.rate, days.first)
            if governing and network.tariff(spell.terms.rate, days.first) is None:
                number = governing.fact.decision.number
                message = Message("Decision {number} has no rate {rate}.", number, spell.terms.rate)
                yield Finding(
                    FindingKind.RATE_NOT_ELIGIBLE,
                    contract.point,
                    days,
                    message,
                    number,
                    None,
                    frozenset({governing.position}),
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
        for days in span.period.without(contract.supply()) if any(span.kwh.bands.values()) else ():
            message = Message(
                "The energy on record for {period} is spread over {days} too, which has no supply and no bill.",
                span.period,
                days,
            )
            yield Finding(FindingKind.DATA_DISAGREES, contract.point, days, message, sources=span.sources)


def _data_due_until(contract: Contract, spell: Spell, on: date) -> date:
    """Data is due once its month (A/B) or year is over, or the customer has left."""
    ends = [days.last for days in contract.supply(spell.terms.customer) if days.last != OPEN_END and days.last < on]
    return max([(first_of_month(on) if spell.terms.is_monthly else year_of(on).first) - DAY, *ends])
