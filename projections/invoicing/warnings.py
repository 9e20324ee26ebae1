"""What would keep a document from being sent, or from being all that the law asks for."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from domain.contracts.contract import Contract
from domain.invoicing.events import AdvanceRecorded, Document, InvoiceIssued
from domain.invoicing.numbers import LONGEST_NUMBER, document_number
from domain.kernel.events import Event
from domain.kernel.exact import Fraction, rounded
from domain.kernel.messages import Message, listed, month_name, sentences, signed
from domain.kernel.period import LAST_DAY, Period
from domain.ledger.repository import Repository
from domain.networks.network import Network
from domain.parties.events import OperatorRecorded, Party
from projections.billing.advances import needs_tax_document
from projections.findings.of_meter import unread_pauses
from projections.findings.plausibility import unlikely_use
from projections.invoicing.doubts import (
    about_address,
    about_operator,
    inherited_vulnerability,
    lacking_for_electricity,
    per_kwh,
)
from projections.invoicing.reminders import latest_prices

E_INVOICES_FROM = date(2027, 1, 1)
YEARS_KEPT = 10
ODD_PERCENT = 50
# Only the first rule set of the decree cited this for a seasonal RK on NN.
_OF_THE_FIRST_DECREE_RULES = "154/2024 § 23(3)"


def about_network(repo: Repository, network: str) -> Iterator[Message]:
    """Warnings of what a network's next documents would lack or have wrong."""
    operator = repo.operator(network)
    if not (operator and operator.fact.series):
        yield from _about_numbers(repo, network, operator.fact if operator else None)
    if operator is None:
        yield Message("Network {network} has no operator on record. Record one with recordOperator.", network)
    elif not operator.fact.quality_standards_url:
        yield Message(
            "An invoice must say where the quality standards' evaluation is published. Record that with the operator."
        )
    yield from about_operator(operator.fact) if operator else ()
    known = repo.network(network)
    yield from _with_outdated_rules(known)
    if operator and known.list_prices:
        yield from lacking_for_electricity(operator.fact)
    for price in latest_prices(known):
        yield from per_kwh(price)


def _with_outdated_rules(network: Network) -> Iterator[Message]:
    """A decision keeps the rules that it was recorded with, also once its rule set has been corrected."""
    for number, event in network.decisions.items():
        seasons = (part.rk.seasonal_on_nn for part in event.fact.decision.parts.values() if part.rk)
        if any(rule and rule.clause == _OF_THE_FIRST_DECREE_RULES for rule in seasons):
            yield Message(
                "Decision {number} has an earlier reading of decree 154/2024, which charges some customers too much."
                " Record it again, based on the decree and with a reason, and re-bill.",
                number,
            )


def _about_numbers(repo: Repository, network: str, operator: OperatorRecorded | None) -> Iterator[Message]:
    advice = Message("Give the operator a series, from 1 to 99.")
    if (length := len(document_number(network, None, LAST_DAY.year, 1))) > LONGEST_NUMBER:
        too_long = Message(
            "Invoice numbers have {length} characters, and the VAT control statement takes {most}.",
            length,
            LONGEST_NUMBER,
        )
        yield sentences(too_long, advice)
    if operator and any(not other.series and other.iban == operator.iban for other in repo.other_operators(network)):
        yield sentences(Message("Another network is paid to the same account, with the same variable symbols."), advice)


def about_document(repo: Repository, document: Document, buyer: Party | None) -> Iterator[Message]:
    """Beyond what holds for its whole network."""
    if buyer is None:
        yield Message("{customer} has no name and address on record, so no document can be made.", document.customer)
    elif document.issued_on >= E_INVOICES_FROM and buyer.ico and not buyer.peppol_address:
        yield Message("{customer} has no DIČ on record, so the e-invoice cannot be made.", document.customer)
    yield from about_address(buyer) if buyer else ()
    if any(line.estimated for line in document.lines):
        yield Message("Some of its quantities are estimated.")
    if isinstance(document, InvoiceIssued):
        yield from _lost_price_list(repo, document)
        contract, meter = repo.require_contract(document.point), repo.meter(document.point)
        yield from (each.message for each in unread_pauses(contract, meter, document.claim))
        yield from _after_handover(contract, document)
    yield from about_set_off(repo, document)


def about_set_off(repo: Repository, document: Document) -> Iterator[Message]:
    """Doubts about the advances that a document sets off as paid."""
    own = {advance.advance for advance in document.set_off if advance.amount > 0 and not advance.taxed}
    advances = [event for event in repo.book(document.point).advances if event.position in own] if own else []

    def months(events: Iterable[Event[AdvanceRecorded]]) -> Message | None:
        names = [month_name(event.fact.month) for event in events]
        return listed(names) if names else None

    unpaid = [each for each in advances if not each.fact.paid_on or each.fact.paid_on > document.issued_on]
    if named := months(unpaid):
        yield Message("It sets off as paid advances that have no day of payment yet: {months}.", named)
    if named := months(each for each in advances if each not in unpaid and needs_tax_document(repo, each.fact)):
        yield Message("It sets off paid advances that have no tax document: {months}.", named)


def _after_handover(contract: Contract, invoice: InvoiceIssued) -> Iterator[Message]:
    for first in (days.first for days in contract.supply(invoice.customer) if days.first in invoice.claim):
        yield from inherited_vulnerability(contract, first)


def _lost_price_list(repo: Repository, invoice: InvoiceIssued) -> Iterator[Message]:
    """A disconnection ends a price list, which is easy to miss at the reconnection."""
    contract = repo.require_contract(invoice.point)
    terms = contract.terms_on(invoice.days[-1].last) if invoice.days else None
    if terms and "price_list" not in terms.set_by:
        earlier = [spell.terms for spell in contract.spells if spell.period.last < terms.connected_on]
        if earlier and earlier[-1].price_list and not terms.price_list:
            yield Message(
                "It bills no electricity: price list {code} ended with the disconnection. Assign it again, or none.",
                earlier[-1].price_list,
            )


def about_amount(repo: Repository, draft: InvoiceIssued) -> Iterator[Message]:
    """An amount that a clerk would look at twice."""
    contract, days = repo.require_contract(draft.point), Period(draft.days[0].first, draft.days[-1].last)
    yield from (doubt for _, doubt in unlikely_use(contract, repo.meter(draft.point), days))
    earlier = (each for each in repo.book(draft.point).in_force if each.latest.customer == draft.customer)
    last = max(
        (each for each in earlier if each.latest.days and each.net), key=lambda each: each.latest.days, default=None
    )
    if last and last.latest.bundled == draft.bundled:
        now, then = (
            Fraction(net) / sum(p.days for p in own)
            for net, own in ((draft.net, draft.days), (last.net, last.latest.days))
        )
        if abs(percent := (now / then - 1) * 100) > ODD_PERCENT:
            number = last.invoice.fact.number
            change = signed(rounded(percent, 0))
            yield Message("The amount for an average day differs by {percent} % from invoice {number}.", change, number)


def documents_to_keep(repo: Repository, customer: str, today: date) -> list[Document]:
    """A customer's documents that must still be kept, and that need their name and address to be printed."""
    books = map(repo.book, repo.points_naming(customer))
    documents = (event.fact for book in books for invoiced in book.issued for event in invoiced.documents)
    return [each for each in documents if each.customer == customer and kept_until(each) >= today]


def kept_until(document: Document) -> date:
    return date(max(document.issued_on, document.period.last).year + YEARS_KEPT, 12, 31)


def about_erasure(documents: Sequence[Document]) -> Message | None:
    if not documents:
        return None
    return Message(
        "After the erasure these documents cannot be printed: {count}. The law has them kept, the last until {day}."
        " Export them first.",
        len(documents),
        max(map(kept_until, documents)),
    )
