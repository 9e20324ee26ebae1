"""How far past its own days a bill can be moved from. `rebill` then need not compute most invoices again."""

from datetime import date

from domain.kernel.period import LAST_DAY, month_of
from domain.ledger.repository import Repository
from projections.billing.bill import Bill


def reach(repo: Repository, billed: Bill) -> date | None:
    """None for a bill that reads other points."""
    details = [spell.terms.details for segment in billed.segments for spell in segment.spells]
    if any(each.feeder_of or each.traction_lead or each.generator for each in details):
        return None
    meter, last = repo.meter(billed.point), month_of(billed.period.last).last
    if any(line.estimated for line in billed.lines) or (meter.registers and meter.totals):
        return LAST_DAY
    if not (meter.registers and billed.days):
        return max([last, *(days.last for days in meter.totals if days.touches(billed.period))])
    # Beyond a reading that closes its days, no other changes how the energy falls on them.
    register = meter.register_on(end := billed.days[-1].last)
    closing = (
        min((mark.day for mark in register.measured if mark.day >= end), default=LAST_DAY) if register else LAST_DAY
    )
    return max(last, closing)
