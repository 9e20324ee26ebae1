"""The periods that a point is billed in, and those that no invoice covers yet."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import groupby

from domain.contracts.contract import Contract
from domain.contracts.terms import Terms
from domain.kernel.period import Period, joined, month_of, whole_months, year_of
from domain.ledger.repository import Repository
from projections.billing.bill import Subject


def _cycles(contract: Contract, around: Period) -> list[Subject]:
    """Cut the supply wherever its cycle ends, its customer changes, or they start or stop buying electricity."""
    spells = contract.spells_in(Period(year_of(around.first).first, year_of(around.last).last))
    found: list[Subject] = []
    for _, alike in groupby(spells, key=lambda spell: _basis(spell.terms)):
        same = list(alike)
        terms = same[0].terms
        for days in joined(spell.period for spell in same):
            years, months = range(days.first.year, days.last.year + 1), range(1, 13, terms.billing.months)
            periods = days.cut_at(date(year, month, 1) for year in years for month in months)
            found += (Subject(contract.point, period, terms.customer) for period in periods if period.touches(around))
    return sorted(found, key=lambda subject: subject.period)


def _basis(terms: Terms) -> object:
    """What cannot change within a billing period."""
    return terms.customer, terms.is_monthly, terms.billing, terms.is_bundled


def not_invoiced(repo: Repository, contract: Contract, around: Period) -> Iterator[Subject]:
    """The days of the periods around that none of their customer's invoices claims."""
    claims = cache(lambda customer: joined(repo.book(contract.point).claims(customer)))
    for subject in billing_periods(contract, around):
        for days in subject.period.without(claims(subject.customer)):
            if days.touches(around):
                yield Subject(contract.point, days, subject.customer)


def billing_periods(contract: Contract, around: Period) -> list[Subject]:
    """The periods that touch these days, as a run invoices them. An A/B month is one, also across a pause."""
    merged: list[Subject] = []
    for subject in _cycles(contract, whole_months(around)):
        last = merged[-1] if merged else None
        if last and last.customer == subject.customer and _in_one_month(contract, last.period, subject.period):
            merged[-1] = Subject(contract.point, Period(last.period.first, subject.period.last), subject.customer)
        else:
            merged.append(subject)
    return [subject for subject in merged if subject.period.touches(around)]


def periods_of(contract: Contract, customer: str | None, around: Period) -> list[Period]:
    """One customer's billing periods that touch these days."""
    return [subject.period for subject in billing_periods(contract, around) if subject.customer == customer]


def cut_month_before(contract: Contract, customer: str | None, days: Period) -> list[Period]:
    """The periods that a change of supplier has cut off an A/B month which began before these days and ends in them."""
    if days.first.day == 1:
        return []
    periods = periods_of(contract, customer, month_of(days.first))
    spells = (spell for period in periods for spell in contract.spells_in(period))
    is_cut = len(periods) > 1 and periods[-1].last in days and all(spell.terms.is_monthly for spell in spells)
    return [rest for period in periods for rest in period.without([days])] if is_cut else []


def _in_one_month(contract: Contract, earlier: Period, later: Period) -> bool:
    spells = contract.spells_in(Period(earlier.first, later.last))
    is_alike = all(spell.terms.is_monthly and spell.terms.is_bundled == spells[0].terms.is_bundled for spell in spells)
    return earlier.first.replace(day=1) == later.last.replace(day=1) and is_alike
