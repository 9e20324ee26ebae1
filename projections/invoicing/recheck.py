"""Computing an invoice and its notes again, each at its own position."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.charges.line import Line
from domain.invoicing.book import Invoiced
from domain.invoicing.events import VatSum
from domain.invoicing.vat import added_up, rest_by_rate, vat_in_all, vat_within
from domain.kernel.errors import Refused
from domain.kernel.exact import cents
from domain.kernel.messages import Formula, Message, listed, signed
from domain.ledger.repository import Repository
from projections.billing.adjustment import ADJUSTS_FROM
from projections.invoicing.corrections import is_bundled_in, subject_of
from projections.replay.difference import line_changes
from projections.replay.filtered import FilteredRepository

BY_EARLIER_RULE = Message("An earlier release left some energy on days without supply. `rebill` lists the difference.")


@dataclass(frozen=True)
class Discrepancy:
    """A document that this release would compute differently."""

    position: int
    message: Message
    is_settled: bool
    """A later note has put the invoice on the present calculation, or a corrected rule explains it."""


def discrepancies(as_of: Callable[[int], Repository], invoiced: Invoiced) -> Iterator[Discrepancy]:
    documents = invoiced.documents
    found = [
        _discrepancy(as_of(document.fact.computed_at), Invoiced(invoiced.invoice, invoiced.notes[:count]))
        for count, document in enumerate(documents)
    ]
    for count, (document, what) in enumerate(zip(documents, found, strict=True)):
        if what:
            settled = "" if found[-1] else Message(" Note {number} has settled it.", invoiced.latest.number)
            so_far = Invoiced(invoiced.invoice, invoiced.notes[:count])
            if not (settled or _discrepancy(ignoring_pauses(as_of(document.fact.computed_at)), so_far)):
                settled = Formula(" {}", BY_EARLIER_RULE)
            yield Discrepancy(document.position, Formula("{} {}{}", document.fact.number, what, settled), bool(settled))


def ignoring_pauses(repo: Repository) -> Repository:
    """The same events, billed as by a release that spread energy over days without supply."""
    earlier = FilteredRepository(repo, repo.position)
    earlier.ignores_pauses = True
    return earlier


def _discrepancy(repo: Repository, so_far: Invoiced) -> Message | None:
    try:
        lines, net, vat, declared = _computed(repo, so_far)
    except Refused as error:
        return Message("can no longer be computed at position {position}: {error}", repo.position, error)
    changes, percent = line_changes(so_far.lines, lines), so_far.invoice.fact.vat_percent
    is_same = (so_far.net, so_far.vat, added_up(so_far.declared, percent)) == (net, vat, added_up(declared, percent))
    if is_same and not any(change.net for change in changes):
        return None
    moved = (Formula("; {} {} €", change.line.label, signed(change.net)) for change in changes if change.net)
    return Message(
        "stands at {net} € net and {vat} € VAT, but its events give {due} € and {due_vat} €{moved}.",
        so_far.net,
        so_far.vat,
        net,
        vat,
        listed(moved, ""),
    )


def _computed(repo: Repository, so_far: Invoiced) -> tuple[list[Line], Decimal, Decimal, list[VatSum]]:
    """The lines, the net, the VAT and what is declared, as the documents so far should have them."""
    invoice = so_far.invoice.fact
    if so_far.reversal:
        return [], cents(0), cents(0), []
    rates = repo.vat_rates(invoice.network)
    if so_far.is_advance:
        bundled = is_bundled_in(repo.require_contract(invoice.point), invoice.customer, invoice.period)
        sums = vat_within(invoice.advances, rates.on(so_far.taxed_on, bundled=bundled).fact.percent)
        return [], sums.net, sums.vat, [sums]
    subject, book = subject_of(so_far), repo.book(invoice.point)
    billed = (subject if so_far.latest.calculation >= ADJUSTS_FROM else subject.plain).bill(repo)
    percent = (
        invoice.vat_percent if so_far.notes else rates.on(so_far.taxed_on, bundled=any(billed.bundling)).fact.percent
    )
    advances = [document.taxed for each in so_far.set_off if (document := book.tax_document(each.advance))]
    return (
        billed.lines,
        billed.net,
        vat_in_all(billed.net, percent, advances),
        rest_by_rate(billed.net, percent, advances),
    )
