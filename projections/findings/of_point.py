"""A supply point's findings, as known at a position and looking back from a day."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from domain.charges.transformer import counted_checks
from domain.contracts.changes import Requested
from domain.contracts.contract import Contract
from domain.contracts.rules.verdict import verdict_on
from domain.imports.events import unconfirmed
from domain.kernel.errors import Refused
from domain.kernel.messages import Formula, Message, sentences
from domain.kernel.period import Period, joined
from domain.kernel.streams import imports_stream
from domain.ledger.repository import Repository
from projections.billing.segments import without_decision
from projections.findings.eligibility import ineligible_rates
from projections.findings.finding import Finding, FindingKind
from projections.findings.of_account import (
    Records,
    invalid_details,
    left_over_advances,
    missing_details,
    overdue_disputes,
    overdue_invoices,
    overdue_tax_documents,
)
from projections.findings.of_meter import about_meter_data
from projections.findings.of_prices import doubtful_prices
from projections.findings.of_rk import below_minimum, not_seasonal


def findings(repo: Repository, point: str, on: date, records: Records) -> list[Finding]:
    """A point's findings, by their first day.

    If its connection was retracted, only its advances and disputes are looked at.
    """
    if (contract := repo.contract(point)) is None:
        return [*left_over_advances(repo, point), *overdue_disputes(repo, point, on)]
    meter, until = repo.meter(point), Period(date.min, on)
    found = [
        *_irregular_and_overridden(repo, contract),
        *ineligible_rates(contract, meter, until),
        *below_minimum(contract, until),
        *not_seasonal(contract, meter, on),
        *_expired_checks(contract, until),
        *_without_prices(contract, until),
        *about_meter_data(repo, contract, on),
        *_doubted_imports(repo, contract),
        *doubtful_prices(contract, on),
        *left_over_advances(repo, point),
        *overdue_tax_documents(repo, point, on),
        *invalid_details(repo, contract, records, on),
        *missing_details(repo, contract, records, on),
        *overdue_invoices(repo, contract, records, on),
        *overdue_disputes(repo, point, on),
    ]
    return sorted(found, key=lambda finding: finding.period.first)


def _irregular_and_overridden(repo: Repository, contract: Contract) -> Iterator[Finding]:
    """Findings for changes that break their decision, held against it again with all that is known now."""
    for event in contract.effective_events:
        fact, irregular = event.fact, FindingKind.IRREGULAR_CHANGE
        finding = partial(Finding, point=fact.point, period=fact.about, sources=frozenset({event.position}))
        try:
            verdict = verdict_on(fact, event.position, repo)
        except Refused as error:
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


def _doubted_imports(repo: Repository, contract: Contract) -> Iterator[Finding]:
    events = repo.stream(name := imports_stream(contract.network.id))
    for event in repo.folded(name, partial(unconfirmed, events), events) if events else ():
        if contract.point in event.fact.point_set:
            message = sentences(
                event.fact.summary, Message("Check what it recorded, then confirm event {position}.", event.position)
            )
            yield Finding(
                FindingKind.IMPORT_DOUBTED,
                contract.point,
                event.fact.period,
                message,
                sources=frozenset({event.position}),
            )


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
