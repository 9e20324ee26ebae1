"""The bills that differ between two positions, around days whose meter data changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.contract import Contract
from domain.errors import LedgerError
from domain.facts.regimes import TrialGranted
from domain.knowledge import Knowledge
from domain.period import DAY, OPEN_END, Period, joined, year_of
from projections.bill import bill

Outcome = Decimal | str
"""A bill's net, or the code of its refusal."""


@dataclass(frozen=True)
class MovedBill:
    point: str
    period: Period
    before: Outcome
    after: Outcome


def billing_periods(contract: Contract, around: Period) -> Iterator[Period]:
    """One customer's months on an A/B point, and years on others, that touch these days."""
    years = Period(year_of(around.first).first, year_of(around.last).last)
    runs = contract.runs_in(years)
    periods: list[Period] = []
    for customer, is_monthly in {(run.terms.customer, run.terms.is_monthly) for run in runs}:
        same = (run.period for run in runs if (run.terms.customer, run.terms.is_monthly) == (customer, is_monthly))
        for days in joined(same):
            new_years = (date(year, 1, 1) for year in range(days.first.year, days.last.year + 1))
            periods += days.by_month() if is_monthly else days.cut_at(new_years)
    return (period for period in sorted(periods) if period.touches(around))


def outcome(knowledge: Knowledge, point: str, period: Period) -> Outcome:
    try:
        return bill(knowledge, point, period).net
    except LedgerError as error:
        return error.code


def moved_bills(
    before: Knowledge, after: Knowledge, point: str, changed: Period, seen: set[tuple[str, Period]]
) -> Iterator[MovedBill]:
    """Bills in `seen` are left out, and the others join it."""
    contract = after.known_contract(point)
    # A reading also bounds the span after it, and a trial's month is a floor for those that follow.
    following = [span.period for span in after.meter(point).stated_spans if changed.last + DAY in span.period]
    trials = [grant.fact.period for grant in contract.regimes(TrialGranted, Period(changed.first, OPEN_END))]
    reach = Period(changed.first, max(period.last for period in (changed, *following, *trials)))
    leads = {run.terms.details.traction_lead for run in contract.runs_in(changed)}
    for linked in filter(None, map(after.contract, sorted(filter(None, {point, *leads})))):
        for period in billing_periods(linked, reach):
            if (linked.point, period) not in seen:
                seen.add((linked.point, period))
                then, now = outcome(before, linked.point, period), outcome(after, linked.point, period)
                if then != now:
                    yield MovedBill(linked.point, period, then, now)
