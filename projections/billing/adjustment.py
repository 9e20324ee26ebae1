"""An invoice's bill, with the lines that make a customer's invoices add up to their billing periods' bills.

A late or retracted fact can move the end of a period that is invoiced already. The invoices then no longer match
the periods, and two part months do not cost what a whole one does. The last of those invoices carries the difference.

A change of supplier cuts an A/B month into two periods, but its peak and power factor are still judged once. The
invoice with the month's last days carries that difference.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

from domain.charges.line import Line
from domain.contracts.changes import PointConnected
from domain.contracts.contract import Contract
from domain.invoicing.events import InvoiceIssued, NoteIssued
from domain.kernel.events import Event, of_kind, standing
from domain.kernel.exact import Fraction, total
from domain.kernel.messages import Message, Words, listed
from domain.kernel.period import Period, edges, hull, month_of, year_of
from domain.kernel.provenance import events_at
from domain.kernel.streams import contract_stream, invoices_stream
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject, bill
from projections.billing.periods import cut_month_before, periods_of

ADJUSTS_FROM = 2
"""The first calculation that has these lines."""

_Charged = tuple[Words, Line]
"""A line, with the name of the charge that it bills or adjusts."""


@dataclass(frozen=True)
class _Mismatch:
    """Billing periods that are invoiced whole, by invoices that are cut on other days."""

    periods: list[Period]
    parts: list[Period]
    """The customer's days on each invoice."""
    others: list[int]
    """The positions of the other invoices."""


@dataclass(frozen=True, kw_only=True)
class InvoiceSubject(Subject):
    """The bill of one invoice. Its period is the invoice's claim."""

    position: int
    """Of the invoice, or the one that its draft would get."""

    @property
    def plain(self) -> Subject:
        """The bill of the same days, with no adjustment."""
        return Subject(self.point, self.period, self.customer, self.hidden, self.most_work)

    def days_billed(self, repo: Repository) -> Period:
        mismatch = self._mismatch(repo)
        return hull([self.period, *mismatch.periods]) if mismatch else self.period

    def _computed(self, repo: Repository) -> Bill:
        billed = super()._computed(repo)
        added = list(_to_whole_month(repo, self.plain))
        if mismatch := self._mismatch(repo):
            added += _to_periods(repo, self.plain, billed.days[-1], mismatch)
        return replace(billed, lines=[*billed.lines, *(line for _, line in added)]) if added else billed

    def _mismatch(self, repo: Repository) -> _Mismatch | None:
        contract, year = repo.contract(self.point), year_of(self.period.first)
        if contract is None or is_one_period(contract, self.customer, self.period):
            return None
        supply, stream = contract.supply(self.customer), repo.stream(invoices_stream(self.point))
        issued = [event for event in of_kind(InvoiceIssued, stream) if event.fact.customer == self.customer]
        taken_back = {event.fact.corrects for event in of_kind(NoteIssued, stream) if event.fact.reverses}
        others = (each for each in issued if each.fact.number not in taken_back and each.fact.claim.touches(year))
        # One for the same days is this invoice itself, or one that it replaces or is replaced by.
        claims = {each.position: each.fact.claim for each in others if not each.fact.claim.touches(self.period)}
        claims[self.position] = self.period
        parts = {position: days for position, claim in claims.items() if (days := _within(supply, claim))}
        periods = periods_of(contract, self.customer, year)
        whole = _connected(parts[self.position], [*periods, *parts.values()])
        parts = {position: days for position, days in parts.items() if days.touches(whole)}
        is_invoiced = not any(days.without(parts.values()) for days in filter(None, map(whole.overlap, supply)))
        if not (is_invoiced and year.covers(whole) and self.position == max(parts)):
            return None
        found = _Mismatch(list(filter(whole.touches, periods)), sorted(parts.values()), sorted(parts)[:-1])
        near = [each for each in issued if each.fact.claim.touches(whole)]
        return None if _is_as_asked(repo, contract, found, near, self.position) else found


def is_one_period(contract: Contract, customer: str | None, claim: Period) -> bool:
    """Whether the customer's days in the claim are exactly one billing period, or none. That needs no adjustment."""
    own = _within(contract.supply(customer), claim)
    return own is None or periods_of(contract, customer, own) == [own]


def _within(supply: Sequence[Period], claim: Period) -> Period | None:
    own = list(filter(None, map(claim.overlap, supply)))
    return hull(own) if own else None


def _connected(start: Period, periods: Sequence[Period]) -> Period:
    """Widen the start until none of the periods lies partly outside it."""
    while (wider := hull([start, *filter(start.touches, periods)])) != start:
        start = wider
    return start


def _is_as_asked(
    repo: Repository, contract: Contract, found: _Mismatch, issued: Sequence[Event[InvoiceIssued]], own: int
) -> bool:
    """Whether a clerk chose these days by hand, in whole months. Only the rounding differs then, and that stays."""
    cuts = {day for day in edges(found.parts) if any(each.first < day <= each.last for each in found.periods)}
    if any(day.day != 1 for day in cuts):
        return False
    for event in issued:
        invoice = event.fact
        known = standing([e for e in repo.stream(contract_stream(contract.point)) if e.position < event.position])
        if not of_kind(PointConnected, known):
            continue
        ends_then = edges(periods_of(Contract(known, contract.network), invoice.customer, invoice.claim))
        crossed = {day for day in edges(found.periods) if invoice.claim.first < day <= invoice.claim.last}
        if cuts & ends_then & edges(invoice.days) or (event.position in (own, *found.others) and crossed - ends_then):
            return False
    return True


def _to_whole_month(repo: Repository, own: Subject) -> Iterator[_Charged]:
    """The lines that make the parts of an A/B month with a change of supplier add up to the month's bill."""
    contract = repo.require_contract(own.point)
    if not (earlier := cut_month_before(contract, own.customer, own.period)):
        return
    in_month = Period(own.period.first, min(own.period.last, month_of(own.period.first).last))
    days = _within(contract.supply(own.customer), in_month) or in_month
    month, parts = hull([*earlier, days]), [*earlier, days]
    due, invoiced = (_lines_of(repo, own, each) for each in ([month], parts))
    for name, line in _differences(due, invoiced, [month], parts, days):
        yield name, replace(line, label=Message("{charge}, adjusted to the whole month", name))


def _to_periods(repo: Repository, own: Subject, days: Period, found: _Mismatch) -> Iterator[_Charged]:
    """The lines that make invoices which are cut on other days add up to their billing periods' bills."""

    def charged(periods: Sequence[Period]) -> list[_Charged]:
        settled = (each for period in periods for each in _to_whole_month(repo, replace(own, period=period)))
        return [*_lines_of(repo, own, periods), *settled]

    for name, line in _differences(charged(found.periods), charged(found.parts), found.periods, found.parts, days):
        label = Message("{charge}, adjusted to the billing period", name)
        yield name, replace(line, label=label, provenance=events_at(*found.others) | line.provenance)


def _lines_of(repo: Repository, own: Subject, periods: Sequence[Period]) -> list[_Charged]:
    return [(line.label, line) for period in periods for line in bill(repo, own.point, period, own.customer).lines]


def _differences(
    due: Sequence[_Charged],
    invoiced: Sequence[_Charged],
    periods: Sequence[Period],
    parts: Sequence[Period],
    on: Period,
) -> Iterator[_Charged]:
    """A line for each charge whose sum over the periods differs from its sum over the parts."""
    names = {(line.kind, str(name)): name for name, line in (*due, *invoiced)}
    for charge, name in names.items():
        sides = [[line for own, line in side if (line.kind, str(own)) == charge] for side in (due, invoiced)]
        whole, summed = (total(line.amount for line in side) for side in sides)
        if whole == summed:
            continue
        lines = [*sides[0], *sides[1]]
        words = Message(
            "{due} € when billed for {periods} − {invoiced} € when billed for {parts}",
            whole,
            listed(periods),
            summed,
            listed(parts),
        )
        provenance = reduce(or_, (line.provenance for line in lines))
        price, estimated = Fraction(whole - summed), any(line.estimated for line in lines)
        yield (
            name,
            Line(lines[0].kind, name, on, Fraction(1), "", price, words, provenance, lines[0].decision, estimated),
        )
