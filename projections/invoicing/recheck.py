"""Computing an invoice and its notes again, each at its own position."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from domain.invoicing.book import Invoiced
from domain.invoicing.vat import vat_on
from domain.kernel.errors import Refused
from domain.kernel.exact import total
from domain.kernel.messages import Formula, Message, listed, signed
from domain.ledger.repository import Repository
from projections.invoicing.outstanding import subject_of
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
    invoice = so_far.invoice.fact
    try:
        lines = [] if so_far.reversal else subject_of(so_far).bill(repo).lines
        percent = invoice.vat_percent if so_far.notes else repo.vat_rates.percent_on(invoice.days[-1].last)
    except Refused as error:
        return Message("can no longer be computed at position {position}: {error}", repo.position, error)
    net = total(line.amount for line in lines)
    changes = line_changes(so_far.lines, lines)
    if (so_far.net, so_far.vat) == (net, vat_on(net, percent)) and not any(change.net for change in changes):
        return None
    moved = (Formula("; {} {} €", change.line.label, signed(change.net)) for change in changes if change.net)
    return Message(
        "stands at {net} € net and {vat} € VAT, but its events give {due} € and {due_vat} €{moved}.",
        so_far.net,
        so_far.vat,
        net,
        vat_on(net, percent),
        listed(moved, ""),
    )
