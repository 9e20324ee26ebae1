"""An invoice or a note as it would be issued now, or the reason why it may not be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from domain.charges.line import ChargeKind
from domain.contracts.contract import Contract
from domain.invoicing.admission import require_open
from domain.invoicing.book import Book, Invoiced, taxed
from domain.invoicing.events import (
    AdvanceInvoiceIssued,
    AdvanceRecorded,
    Document,
    InvoiceIssued,
    NoteIssued,
    Remark,
    Taxed,
)
from domain.invoicing.frozen_line import FrozenLine
from domain.invoicing.layouts import LAYOUT
from domain.invoicing.vat import added_up, rest_by_rate, vat_in_all, vat_within
from domain.kernel.errors import Conflict, InvalidInput
from domain.kernel.events import Event, retractions
from domain.kernel.exact import total
from domain.kernel.messages import Locale, Message, listed
from domain.kernel.period import DAY, FIRST_DAY, Period, month_of, whole_months
from domain.ledger.repository import Repository
from domain.parties.events import USUAL_PAYMENT_DAYS
from projections.billing import bill as billing
from projections.billing.adjustment import InvoiceSubject
from projections.billing.advances import supply_ended_before
from projections.billing.bill import Bill
from projections.billing.segments import sole_customer
from projections.invoicing.corrections import (
    advances_due,
    bill_today,
    is_bundled_in,
    late_advances,
    needs_note,
    other_vat_rate,
    subject_of,
)
from projections.reach.rule import Reach
from projections.replay.difference import unmatched

_OF_ELECTRICITY = ChargeKind.ELECTRICITY, ChargeKind.ELECTRICITY_FEE


@dataclass(frozen=True)
class Stamp:
    """What the store gives the next document of a network."""

    issued_on: date
    series: int | None
    sequence: int
    digest: str
    slovak: Locale
    """A document keeps its words in both languages, so that a later catalogue cannot change them."""


def draft_invoice(repo: Repository, point: str, period: Period, stamp: Stamp) -> InvoiceIssued:
    contract, book = repo.require_contract(point), repo.book(point)
    customer = sole_customer(contract, period)
    _refuse_claimed(book, customer, period)
    _refuse_invoiced(book.in_force, [spell.period for spell in contract.spells_in(period)])
    bundled = _sole_bundling(contract, period)
    _refuse_part_months(contract, customer, period, bundled, book.claims(customer))
    claim = _claim(contract, book, customer, period)
    subject = InvoiceSubject(point, claim, customer, position=repo.position + 1)
    billed = subject.bill(repo)
    percent = repo.vat_rates(contract.network.id).on(billed.days[-1].last, bundled=bundled).fact.percent
    set_off = advances_due(repo, point, customer, claim, on_note=False)
    return InvoiceIssued(
        **_heading(repo, contract.network.id, stamp),
        **_of_bill(billed, _other_rates(taxed(set_off), percent), stamp.slovak),
        point=point,
        customer=customer,
        period=period,
        claim=claim,
        reach=Reach(repo, point).last_day(subject),
        lines=tuple(FrozenLine.of(line, stamp.slovak) for line in billed.lines),
        net=billed.net,
        vat_percent=percent,
        vat=vat_in_all(billed.net, percent, taxed(set_off)),
        set_off=set_off,
        declared=tuple(rest_by_rate(billed.net, percent, taxed(set_off))) if taxed(set_off) else (),
    )


def draft_advance_invoice(repo: Repository, advance: Event[AdvanceRecorded], stamp: Stamp) -> AdvanceInvoiceIssued:
    paid, book = advance.fact, repo.book(advance.fact.point)
    if paid.paid_on is None:
        raise InvalidInput(
            "That advance has no day of payment. Retract it, and record it again with paidOn.", field="advance"
        )
    if paid.paid_on > stamp.issued_on:
        raise InvalidInput(
            "That advance is on record as paid on {day}, which is yet to come.", paid.paid_on, field="advance"
        )
    if document := book.tax_document(advance.position):
        raise Conflict("That advance has its tax document already: {number}.", document.number, field="advance")
    require_open(book, advance.position)
    if ended := supply_ended_before(repo, paid):
        raise InvalidInput(
            "It was paid on {day}, after its billing period ended on {last}. So it is no advance for VAT, and gets no"
            " tax document. The invoice sets it off.",
            paid.paid_on,
            ended,
            field="advance",
        )
    contract = repo.require_contract(paid.point)
    bundled = is_bundled_in(contract, paid.customer, paid.about)
    sums = vat_within(paid.amount, repo.vat_rates(contract.network.id).on(paid.paid_on, bundled=bundled).fact.percent)
    return AdvanceInvoiceIssued(
        **_heading(repo, contract.network.id, stamp),
        point=paid.point,
        customer=paid.customer,
        period=paid.about,
        paid_on=paid.paid_on,
        reach=FIRST_DAY,
        days=(),
        lines=(),
        remarks=(),
        net=sums.net,
        vat_percent=sums.percent,
        vat=sums.vat,
        set_off=(book.as_set_off(advance),),
        bundled=bundled,
    )


def draft_correction(repo: Repository, invoiced: Invoiced, stamp: Stamp) -> NoteIssued:
    invoice = _in_force(invoiced)
    if invoiced.is_advance:
        raise Conflict("{number} is an advance's tax document. It can only be reversed.", invoice.number)
    billed = bill_today(repo, invoiced)
    needs_its_rate = billed.bundling - {invoice.bundled} or _is_rate_retracted(repo, invoiced)
    if needs_its_rate and (problem := other_vat_rate(repo, invoiced, billed)):
        raise problem.at(invoice.number)
    if not needs_note(repo, invoiced, billed):
        raise Conflict(
            "Nothing is outstanding on invoice {number}: it stands at today's {net} € net.", invoice.number, billed.net
        )
    others = [other for other in repo.book(invoice.point).in_force if other.invoice.fact.number != invoice.number]
    _refuse_invoiced(others, billed.days)
    taken_back = (line.opposite() for line in unmatched(invoiced.lines, billed.lines))
    charged = (FrozenLine.of(line, stamp.slovak) for line in unmatched(billed.lines, invoiced.lines))
    late, percent = late_advances(repo, invoiced), invoice.vat_percent
    advances = taxed([*invoiced.set_off, *late])
    taken = [each.opposite() for each in invoiced.declared]
    return replace(
        _note(repo, invoiced, stamp, [*taken_back, *charged]),
        **_of_bill(billed, _other_rates(advances, percent), stamp.slovak, invoiced.lines),
        reach=Reach(repo, invoice.point).last_day(subject_of(invoiced)),
        net=total([billed.net, -invoiced.net]),
        vat=total([vat_in_all(billed.net, percent, advances), -invoiced.vat]),
        set_off=late,
        declared=added_up([*rest_by_rate(billed.net, percent, advances), *taken], percent) if advances else (),
    )


def draft_reversal(repo: Repository, invoiced: Invoiced, stamp: Stamp) -> NoteIssued:
    invoice = _in_force(invoiced)
    if isinstance(invoice, AdvanceInvoiceIssued):
        require_open(repo.book(invoice.point), invoice.advance)
    taken = [each.opposite() for each in invoiced.declared]
    return replace(
        _note(repo, invoiced, stamp, [line.opposite() for line in invoiced.lines]),
        reverses=True,
        reach=FIRST_DAY,
        set_off=tuple(advance.opposite() for advance in invoiced.set_off),
        declared=added_up(taken, invoice.vat_percent) if taxed(invoiced.set_off) else (),
    )


def _is_rate_retracted(repo: Repository, invoiced: Invoiced) -> bool:
    """A note keeps its invoice's VAT rate, unless the event that gave that rate no longer counts."""
    invoice = invoiced.invoice.fact
    rates = repo.vat_rates(invoice.network)
    used = rates.until(invoice.computed_at).on(invoiced.taxed_on, bundled=invoice.bundled)
    return used.position in retractions(rates.events)


def _in_force(invoiced: Invoiced) -> Document:
    if invoiced.reversal:
        raise Conflict(
            "Invoice {number} was reversed by {note}.", invoiced.invoice.fact.number, invoiced.reversal.fact.number
        )
    return invoiced.invoice.fact


def _note(repo: Repository, invoiced: Invoiced, stamp: Stamp, lines: Sequence[FrozenLine]) -> NoteIssued:
    """Draft a note, with the sums of one that takes everything back."""
    invoice = invoiced.invoice.fact
    return NoteIssued(
        **_heading(repo, invoice.network, stamp),
        point=invoice.point,
        customer=invoice.customer,
        corrects=invoice.number,
        period=invoice.period,
        days=(),
        lines=tuple(lines),
        remarks=(),
        net=total([-invoiced.net]),
        vat_percent=invoice.vat_percent,
        vat=total([-invoiced.vat]),
        koruna_per_euro=invoice.koruna_per_euro,
        bundled=invoiced.latest.bundled,
    )


def _heading(repo: Repository, network: str, stamp: Stamp) -> dict[str, Any]:
    operator = repo.operator(network)
    due_on = stamp.issued_on + DAY * (operator.fact.payment_days if operator else USUAL_PAYMENT_DAYS)
    stamped = {name: getattr(stamp, name) for name in ("issued_on", "series", "sequence", "digest")}
    versions = {"layout": LAYOUT.value, "calculation": billing.CALCULATION}
    return {"network": network, "due_on": due_on, "computed_at": repo.position, **versions, **stamped}


def _other_rates(advances: Sequence[Taxed], percent: Decimal) -> list[Message]:
    """Says why the VAT is not simply the net at the invoice's rate."""
    return [
        Message(
            "The advance of tax document {number} was taxed at {own} %, the rate on the day it was paid."
            " Only what the advances do not cover is taxed at {percent} %.",
            each.number,
            each.declared.percent,
            percent,
        )
        for each in advances
        if each.declared.percent != percent
    ]


def _of_bill(
    billed: Bill, more: Sequence[Message], slovak: Locale, replaced: Sequence[FrozenLine] = ()
) -> dict[str, Any]:
    """The fields that a document takes from its bill, with some more remarks."""
    remarks = tuple(Remark(str(remark), slovak.say(remark)) for remark in (*billed.remarks, *more))
    days, bundled = tuple(billed.days), any(billed.bundling) or any(line.kind in _OF_ELECTRICITY for line in replaced)
    return {"days": days, "remarks": remarks, "koruna_per_euro": billed.koruna_per_euro, "bundled": bundled}


def _sole_bundling(contract: Contract, period: Period) -> bool:
    """An invoice has one VAT rate, so either all its days are with electricity or none is."""
    spells = contract.spells_in(period)
    for earlier, later in pairwise(spells):
        if earlier.terms.is_bundled != later.terms.is_bundled:
            raise InvalidInput(
                "Point {point} starts or stops buying its electricity from the operator on {day}."
                " Invoice the days before and from then apart.",
                contract.point,
                later.period.first,
                field="to",
            )
    return spells[0].terms.is_bundled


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


def _refuse_part_months(
    contract: Contract, customer: str, period: Period, bundled: bool, invoiced: Sequence[Period]
) -> None:
    for month in (month_of(period.first), month_of(period.last)):
        own = (spell for spell in contract.spells_in(month) if spell.terms.customer == customer)
        spells = [spell for spell in own if spell.terms.is_monthly and spell.terms.is_bundled == bundled]
        left_out = [days for spell in spells for days in spell.period.without([period, *invoiced])]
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
    first, last = period.first, period.last
    for rest in whole_months(period).without([period]):
        is_before = rest.last < period.first
        if spells[0 if is_before else -1].terms.is_monthly and not any(map(rest.touches, taken)):
            first, last = min(first, rest.first), max(last, rest.last)
    return Period(first, last)
