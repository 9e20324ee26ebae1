"""Recording and erasing a customer's name and address."""

from domain.kernel.errors import Conflict, NotFound
from domain.kernel.events import Event, Fact
from domain.kernel.streams import customer_stream
from domain.ledger.repository import Repository
from domain.parties.events import CustomerErased, CustomerRecorded, Party
from infra.store import customers
from infra.store.writer import Origin, Writer


def record_customer(writer: Writer, origin: Origin, customer: str, party: Party, correction: bool) -> Event[Fact]:
    before, details = writer.repo, customers.salted(party)
    latest = customers.version_of(before, customer)
    is_on_record = latest and before.customer(customer) == party and (latest.fact.correction or not correction)
    new = CustomerRecorded(customer=customer, seal=customers.seal_of(details), correction=correction)
    event = writer.record(lambda _: latest.fact if latest and is_on_record else new, origin)
    if event.position > before.position:
        customers.keep(writer.connection, event.position, customer, details)
    elif origin.request and customers.details_at(writer.connection, [event.position])[event.position] not in (
        party,
        None,
    ):
        # The request's digest is in the log for good, so it leaves the details out.
        raise Conflict(
            f"The idempotency key {origin.request.key} was used with other input, for event {event.position}."
        )
    return event


def erase_customer(writer: Writer, origin: Origin, customer: str) -> Event[Fact]:
    def erasure(repo: Repository) -> Fact:
        if writer.repo.reaches(customer_stream(customer)) and not repo.stream(customer_stream(customer)):
            raise NotFound(f"No name or address of {customer} is on record.")
        return CustomerErased(customer)

    before, event = writer.repo.position, writer.record(erasure, origin)
    if event.position > before:
        customers.erase(writer.connection, [each.position for each in writer.repo.stream(event.originator_id)])
        writer.has_erased = True
    return event
