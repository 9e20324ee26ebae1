"""The periods that a point is billed in, and those that no invoice covers yet."""

from collections.abc import Iterator
from datetime import date

from domain.contracts.contract import Contract
from domain.kernel.period import Period, joined, year_of
from domain.ledger.repository import Repository
from projections.billing.bill import Subject


def billing_periods(contract: Contract, around: Period) -> list[Subject]:
    """One customer's months on an A/B point, and years on others, that touch these days. In order."""
    spells = contract.spells_in(Period(year_of(around.first).first, year_of(around.last).last))
    found: list[Subject] = []
    for customer, is_monthly in {(spell.terms.customer, spell.terms.is_monthly) for spell in spells}:
        same = (
            spell.period for spell in spells if (spell.terms.customer, spell.terms.is_monthly) == (customer, is_monthly)
        )
        for days in joined(same):
            new_years = (date(year, 1, 1) for year in range(days.first.year, days.last.year + 1))
            periods = days.by_month() if is_monthly else days.cut_at(new_years)
            found += (Subject(contract.point, period, customer) for period in periods if period.touches(around))
    return sorted(found, key=lambda subject: subject.period)


def not_invoiced(repo: Repository, contract: Contract, around: Period) -> Iterator[Subject]:
    book = repo.book(contract.point)
    for subject in _whole_months(contract, billing_periods(contract, around)):
        for days in subject.period.without(book.claims(subject.customer or "")):
            if days.touches(around):
                yield Subject(contract.point, days, subject.customer)


def _whole_months(contract: Contract, subjects: list[Subject]) -> list[Subject]:
    """A month of an A/B point is one invoice, also across a pause in the supply."""
    merged: list[Subject] = []
    for subject in subjects:
        last = merged[-1] if merged else None
        if last and last.customer == subject.customer and _in_one_month(contract, last.period, subject.period):
            merged[-1] = Subject(contract.point, Period(last.period.first, subject.period.last), subject.customer)
        else:
            merged.append(subject)
    return merged


def _in_one_month(contract: Contract, earlier: Period, later: Period) -> bool:
    spells = contract.spells_in(Period(earlier.first, later.last))
    return earlier.first.replace(day=1) == later.last.replace(day=1) and all(spell.terms.is_monthly for spell in spells)
