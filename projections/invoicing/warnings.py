"""What would keep a document from being sent, or from being all that the law asks for."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.invoicing.events import Document, InvoiceIssued
from domain.invoicing.numbers import LONGEST_NUMBER, document_number
from domain.kernel.messages import Message, listed, month_name, sentences
from domain.kernel.period import LAST_DAY
from domain.ledger.repository import Repository
from domain.parties.events import OperatorRecorded, Party

E_INVOICES_FROM = date(2027, 1, 1)
YEARS_KEPT = 10


def about_network(repo: Repository, network: str) -> Iterator[Message]:
    """For its next documents."""
    operator = repo.operator(network)
    if not (operator and operator.fact.series):
        yield from _about_numbers(repo, network, operator.fact if operator else None)
    if operator is None:
        yield Message("Network {network} has no operator on record. Record one with recordOperator.", network)
    elif not operator.fact.quality_standards_url:
        yield Message(
            "An invoice must say where the quality standards' evaluation is published. Record that with the operator."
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
    operator = repo.operator(document.network)
    if operator and document.bundled and document.lines:
        seller = operator.fact
        needed = {"phone": seller.phone, "email": seller.party.email, "invoiceText": seller.invoice_text}
        if lacking := [name for name, value in needed.items() if not value]:
            yield Message("An invoice with electricity needs these details of the operator: {names}.", listed(lacking))
    if any(line.estimated for line in document.lines):
        yield Message("Some of its quantities are estimated.")
    if isinstance(document, InvoiceIssued):
        own = {advance.advance for advance in document.set_off if not advance.taxed}
        if months := [e.fact.month for e in repo.book(document.point).advances if e.position in own and e.fact.paid_on]:
            yield Message(
                "It sets off paid advances that have no tax document: {months}.", listed(map(month_name, months))
            )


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
