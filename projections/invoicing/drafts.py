"""An invoice or a note as it would be issued now, or the reason why it may not be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from domain.contracts.contract import Contract
from domain.invoicing.book import Book, Invoiced
from domain.invoicing.events import InvoiceIssued, NoteIssued, Remark
from domain.invoicing.frozen_line import FrozenLine
from domain.invoicing.vat import VatRates, vat_on
from domain.kernel.errors import Conflict, InvalidInput
from domain.kernel.events import retractions
from domain.kernel.exact import total
from domain.kernel.messages import Locale, listed
from domain.kernel.period import DAY, Period, month_of
from domain.kernel.streams import VAT_STREAM
from domain.ledger.repository import Repository
from domain.parties.events import USUAL_PAYMENT_DAYS
from projections.billing.bill import Bill, bill
from projections.billing.segments import sole_customer
from projections.invoicing.outstanding import advances_due, bill_today, late_advances, needs_note, other_vat_rate
from projections.replay.difference import unmatched


@dataclass(frozen=True)
class Stamp:
    """What the store gives the next document of a network."""

    issued_on: date
    sequence: int
    digest: str
    slovak: Locale
    """A document keeps its words in both languages, so that a later catalogue cannot change them."""


def draft_invoice(repo: Repository, point: str, period: Period, stamp: Stamp) -> InvoiceIssued:
    contract, book = repo.require_contract(point), repo.book(point)
    customer = sole_customer(contract, period)
    _refuse_claimed(book, customer, period)
    _refuse_invoiced(book.in_force, [spell.period for spell in contract.spells_in(period)])
    _refuse_part_months(contract, customer, period)
    claim = _claim(contract, book, customer, period)
    billed = bill(repo, point, claim, customer)
    percent = repo.vat_rates.percent_on(billed.days[-1].last)
    return InvoiceIssued(
        **_heading(repo, contract.network.id, stamp),
        **_of_bill(billed, stamp.slovak),
        point=point,
        customer=customer,
        period=period,
        claim=claim,
        lines=tuple(FrozenLine.of(line, stamp.slovak) for line in billed.lines),
        net=billed.net,
        vat_percent=percent,
        vat=vat_on(billed.net, percent),
        set_off=advances_due(repo, point, customer, claim, on_note=False),
    )


def draft_correction(repo: Repository, invoiced: Invoiced, stamp: Stamp) -> NoteIssued:
    invoice = _in_force(invoiced)
    billed = bill_today(repo, invoiced)
    if _is_rate_retracted(repo, invoice) and (problem := other_vat_rate(repo, invoiced, billed)):
        raise problem.at(invoice.number)
    if not needs_note(repo, invoiced, billed):
        raise Conflict(
            "Nothing is outstanding on invoice {number}: it stands at today's {net} € net.", invoice.number, billed.net
        )
    others = [other for other in repo.book(invoice.point).in_force if other.invoice.fact.number != invoice.number]
    _refuse_invoiced(others, billed.days)
    taken_back = (line.opposite() for line in unmatched(invoiced.lines, billed.lines))
    charged = (FrozenLine.of(line, stamp.slovak) for line in unmatched(billed.lines, invoiced.lines))
    note = _note(repo, invoiced, stamp, [*taken_back, *charged])
    return replace(note, **_of_bill(billed, stamp.slovak), set_off=late_advances(repo, invoiced))


def draft_reversal(repo: Repository, invoiced: Invoiced, stamp: Stamp) -> NoteIssued:
    _in_force(invoiced)
    set_off = (advance for document in invoiced.documents for advance in document.fact.set_off)
    given_back = tuple(replace(advance, amount=-advance.amount) for advance in set_off)
    note = _note(repo, invoiced, stamp, [line.opposite() for line in invoiced.lines])
    return replace(note, reverses=True, set_off=given_back)


def _is_rate_retracted(repo: Repository, invoice: InvoiceIssued) -> bool:
    """A note keeps its invoice's VAT rate, unless the event that gave that rate no longer counts."""
    events = repo.stream(VAT_STREAM)
    used = VatRates([event for event in events if event.position <= invoice.computed_at]).on(invoice.days[-1].last)
    return used.position in retractions(events)


def _in_force(invoiced: Invoiced) -> InvoiceIssued:
    if invoiced.reversal:
        raise Conflict(
            "Invoice {number} was reversed by {note}.", invoiced.invoice.fact.number, invoiced.reversal.fact.number
        )
    return invoiced.invoice.fact


def _note(repo: Repository, invoiced: Invoiced, stamp: Stamp, lines: Sequence[FrozenLine]) -> NoteIssued:
    invoice, net = invoiced.invoice.fact, total(line.amount for line in lines)
    return NoteIssued(
        **_heading(repo, invoice.network, stamp),
        point=invoice.point,
        customer=invoice.customer,
        corrects=invoice.number,
        period=invoice.period,
        days=(),
        lines=tuple(lines),
        remarks=(),
        net=net,
        vat_percent=invoice.vat_percent,
        vat=total([vat_on(total([invoiced.net, net]), invoice.vat_percent), -invoiced.vat]),
        koruna_per_euro=invoice.koruna_per_euro,
    )


def _heading(repo: Repository, network: str, stamp: Stamp) -> dict[str, Any]:
    operator = repo.operator(network)
    due_on = stamp.issued_on + DAY * (operator.fact.payment_days if operator else USUAL_PAYMENT_DAYS)
    stamped = {"issued_on": stamp.issued_on, "sequence": stamp.sequence, "digest": stamp.digest}
    return {"network": network, "due_on": due_on, "computed_at": repo.position, **stamped}


def _of_bill(billed: Bill, slovak: Locale) -> dict[str, Any]:
    remarks = tuple(Remark(str(remark), slovak.say(remark)) for remark in billed.remarks)
    return {"days": tuple(billed.days), "remarks": remarks, "koruna_per_euro": billed.koruna_per_euro}


def _refuse_claimed(book: Book, customer: str, period: Period) -> None:
    for invoice in (invoiced.invoice.fact for invoiced in book.in_force):
        if invoice.customer == customer and (days := invoice.claim.overlap(period)):
            raise Conflict(
                "Invoice {number} covers {days} at point {point}. Correct or reverse it.",
                invoice.number,
                days,
                invoice.point,
            )


def _refuse_invoiced(invoices: Sequence[Invoiced], periods: Sequence[Period]) -> None:
    for invoiced in invoices:
        if twice := [days for own in invoiced.latest.days for other in periods if (days := own.overlap(other))]:
            invoice = invoiced.invoice.fact
            raise Conflict(
                "Invoice {number} covers {twice} at point {point}."
                " Correct it first; if it waits for this one in turn, reverse it.",
                invoice.number,
                listed(twice),
                invoice.point,
            )


def _refuse_part_months(contract: Contract, customer: str, period: Period) -> None:
    for month in (month_of(period.first), month_of(period.last)):
        spells = [
            spell for spell in contract.spells_in(month) if spell.terms.customer == customer and spell.terms.is_monthly
        ]
        left_out = [days for spell in spells for days in spell.period.without([period])]
        if left_out and any(spell.period.touches(period) for spell in spells):
            raise InvalidInput(
                "Point {point} is billed by the month, and {period} leaves out {left_out}."
                " An invoice covers all of a month's days of supply to the customer.",
                contract.point,
                period,
                listed(left_out),
            )


def _claim(contract: Contract, book: Book, customer: str, period: Period) -> Period:
    """Out to the months' ends on an A/B point, so that a corrected move in or out stays on this invoice."""
    spells, taken = contract.spells_in(period), [*contract.supply(customer), *book.claims(customer)]
    months = Period(month_of(period.first).first, month_of(period.last).last)
    first, last = period.first, period.last
    for rest in months.without([period]):
        is_before = rest.last < period.first
        if spells[0 if is_before else -1].terms.is_monthly and not any(map(rest.touches, taken)):
            first, last = min(first, rest.first), max(last, rest.last)
    return Period(first, last)
