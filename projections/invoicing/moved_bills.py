"""The bills that differ between two positions, around days whose meter data changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.contracts.regimes import TrialGranted
from domain.kernel.errors import LedgerError
from domain.kernel.period import DAY, OPEN_END, Period
from domain.ledger.repository import Repository
from projections.billing.bill import Subject
from projections.invoicing.due import billing_periods

Outcome = Decimal | str
"""A bill's net, or the code of its refusal."""


@dataclass(frozen=True)
class MovedBill:
    point: str
    period: Period
    before: Outcome
    after: Outcome


def outcome(repo: Repository, point: str, period: Period) -> Outcome:
    """A bill's net, or the code of the error that prevents it."""
    billed = Subject(point, period).outcome(repo)
    return billed.code if isinstance(billed, LedgerError) else billed.net


def moved_bills(
    before: Repository, after: Repository, point: str, changed: Period, seen: set[tuple[str, Period]]
) -> Iterator[MovedBill]:
    """Bills in `seen` are left out, and the others join it."""
    contract = after.require_contract(point)
    # A reading also bounds the span after it, and a trial's month is a floor for those that follow.
    following = [span.period for span in after.meter(point).stated_spans if changed.last + DAY in span.period]
    trials = [grant.fact.period for grant in contract.regimes(TrialGranted, Period(changed.first, OPEN_END))]
    reach = Period(changed.first, max(period.last for period in (changed, *following, *trials)))
    leads = {spell.terms.details.traction_lead for spell in contract.spells_in(changed)}
    for linked in filter(None, map(after.contract, sorted(filter(None, {point, *leads})))):
        for period in (subject.period for subject in billing_periods(linked, reach)):
            if (linked.point, period) not in seen:
                seen.add((linked.point, period))
                then, now = outcome(before, linked.point, period), outcome(after, linked.point, period)
                if then != now:
                    yield MovedBill(linked.point, period, then, now)
