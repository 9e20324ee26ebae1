"""The bills and invoices that differ between two positions, around days whose meter data changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.contracts.regimes import TrialGranted
from domain.kernel.errors import LedgerError
from domain.kernel.period import OPEN_END, Period
from domain.ledger.repository import Repository
from projections.billing.bill import Subject
from projections.billing.periods import not_invoiced
from projections.invoicing.corrections import subject_of

Outcome = Decimal | str
"""A bill's net, or the code of its refusal."""


@dataclass(frozen=True)
class MovedBill:
    point: str
    period: Period
    before: Outcome
    after: Outcome
    invoice: str | None = None

    @property
    def change(self) -> Decimal | None:
        return None if isinstance(self.before, str) or isinstance(self.after, str) else self.after - self.before


def moved_bills(
    before: Repository, after: Repository, point: str, changed: Period, seen: set[Subject]
) -> Iterator[MovedBill]:
    """Each invoice, and the days that have none yet. Those in `seen` are left out, and the others join it."""
    contract, reach = after.require_contract(point), reach_of(before, after, point, changed)
    leads = {spell.terms.details.traction_lead for spell in contract.spells_in(reach)}
    for linked in filter(None, map(after.contract, sorted(filter(None, {point, *leads})))):
        invoices = [each for each in after.book(linked.point).in_force if subject_of(each).period.touches(reach)]
        bills = [(subject_of(each), each.invoice.fact.period, each.invoice.fact.number) for each in invoices]
        open_bills = [(subject, subject.period, None) for subject in not_invoiced(after, linked, reach)]
        for subject, period, number in sorted([*bills, *open_bills], key=lambda bill: bill[1]):
            if subject not in seen:
                seen.add(subject)
                if (then := outcome_of(before, subject)) != (now := outcome_of(after, subject)):
                    yield MovedBill(linked.point, period, then, now, number)


def reach_of(before: Repository, after: Repository, point: str, changed: Period) -> Period:
    """New data can move all of a span that it cuts, replaces or bounds, and a trial's month is a floor for the next."""
    then, now = before.meter(point).stated_spans, after.meter(point).stated_spans
    kept = {(span.period, span.sources) for span in then} & {(span.period, span.sources) for span in now}
    reach = changed
    for is_direct in (True, False):
        spans = [
            s.period
            for s in (*then, *now)
            if s.period.touches(reach) or (is_direct and (s.period, s.sources) not in kept)
        ]
        reach = Period(min(each.first for each in (reach, *spans)), max(each.last for each in (reach, *spans)))
    trials = after.require_contract(point).regimes(TrialGranted, Period(reach.first, OPEN_END))
    return Period(reach.first, max([reach.last, *(grant.fact.period.last for grant in trials)]))


def outcome_of(repo: Repository, subject: Subject) -> Outcome:
    billed = subject.outcome(repo)
    return billed.code if isinstance(billed, LedgerError) else billed.net
