"""The names and addresses that documents print."""

from dataclasses import field, fields, replace
from typing import Annotated

from domain.kernel.errors import NotFound
from domain.kernel.events import Event, Fact
from domain.kernel.streams import customer_stream
from domain.kernel.values import check_text
from domain.parties.admission import series_taken
from domain.parties.details import checked, checked_bic, checked_iban
from domain.parties.events import USUAL_PAYMENT_DAYS, CustomerErased, CustomerRecorded, OperatorRecorded, Party
from infra.commands.command import Command, Id
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store import customers
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, key_reused


class PartyCommand(Command):
    name: Annotated[str, "As it is registered."]
    street: Annotated[str, "With the house's number."]
    postcode: Annotated[str, "Such as 811 01."]
    city: Annotated[str, "The town or village."]
    country: Annotated[str, "Two letters."] = "SK"
    ico: Annotated[str | None, "IČO, the company's id."] = None
    dic: Annotated[str | None, "DIČ, the tax id. It is also a Slovak party's Peppol address."] = None
    ic_dph: Annotated[str | None, "IČ DPH, the VAT id."] = None
    peppol_id: Annotated[str | None, "Another Peppol address, as scheme:id."] = None
    email: Annotated[str | None, "Printed on documents."] = None
    correction: Annotated[
        bool,
        "The details before were wrong: mend the name and address on issued documents too. Their ids and IBAN stay.",
    ] = False

    @property
    def spares_documents(self) -> bool:
        return self.correction

    @property
    def party(self) -> Party:
        return checked(Party(**{field.name: getattr(self, field.name) for field in fields(Party)}))


class RecordOperator(PartyCommand):
    """Who invoices a network's points, on documents from now on."""

    network: Annotated[Id, "The network that it operates."]
    ico: Annotated[str, "IČO, the company's id."] = field()
    dic: Annotated[str, "DIČ, the tax id. It is also its Peppol address."] = field()
    ic_dph: Annotated[str, "IČ DPH, the VAT id."] = field()
    iban: Annotated[str, "The account that customers pay to."]
    bic: Annotated[str | None, "Its bank."] = None
    register: Annotated[str | None, "The entry in the commercial register, as documents must state it."] = None
    payment_days: Annotated[int, "From a document's day to its due date."] = USUAL_PAYMENT_DAYS
    series: Annotated[int | None, "From 1 to 99. Documents are then numbered YYSSNNNNNN: year, series, count."] = None
    phone: Annotated[str | None, "Its line for customers."] = None
    website: Annotated[str | None, "Printed on documents."] = None
    quality_standards_url: Annotated[str | None, "Where the evaluation of its quality standards is published."] = None
    invoice_text: Annotated[
        str | None,
        "Printed on invoices with electricity: the contract's term, complaints, changing supplier, the sources of"
        " the electricity, and the portal that compares offers. At most 4,000 characters.",
    ] = None


@UseCase
def record_operator(session: Session, command: RecordOperator, origin: Origin) -> Event[Fact]:
    """Say who invoices a network, and to which account. It replaces all of the details before."""

    def operator(repo: StoredRepository) -> OperatorRecorded:
        if command.series and repo.numbers.is_used_elsewhere(command.series, command.network):
            raise series_taken(command.series)
        own = {each.name: getattr(command, each.name) for each in fields(OperatorRecorded)}
        return replace(OperatorRecorded(**own), iban=checked_iban(command.iban), bic=checked_bic(command.bic))

    with session.writing() as writer:
        return writer.record(operator, origin)


class RecordCustomer(PartyCommand):
    """A customer's details, on documents from now on. They stay out of the log."""

    customer: Annotated[Id, "The id that their points name."]

    @property
    def keyed(self) -> object:
        return self.customer, self.correction, self.reason


@UseCase
def record_customer(session: Session, command: RecordCustomer, origin: Origin) -> Event[Fact]:
    """Record a customer's name and address."""
    check_text(command.customer, "customer")
    customer, party, correction = command.customer, command.party, command.correction
    with session.writing() as writer:
        before, details = writer.repo, customers.salted(party)
        latest = before.customer_event(customer)
        is_on_record = latest and before.customer(customer) == party and (latest.fact.correction or not correction)
        networks = tuple(sorted(before.scope.networks)) if before.scope else ()
        new = CustomerRecorded(
            customer=customer,
            seal=customers.seal_of(details),
            correction=correction,
            spares_documents=correction,
            networks=networks,
        )
        event = writer.record(lambda _: latest.fact if latest and is_on_record else new, origin)
        if event.position > before.position:
            customers.keep(writer.connection, event.position, customer, details)
        # The request's digest is in the log for good, so it leaves the details out.
        elif origin.key and customers.details_at(writer.connection, [event.position])[event.position] not in (
            party,
            None,
        ):
            raise key_reused(origin.key, event.position)
        return event


class EraseCustomer(Command):
    """A customer whose details need no longer be kept."""

    customer: Annotated[Id, "Their id stays in the log."]


@UseCase
def erase_customer(session: Session, command: EraseCustomer, origin: Origin) -> Event[Fact]:
    """Erase a customer's names, addresses and the texts of their requests and disputes. Ask `erasure` first."""

    def erasure(repo: StoredRepository) -> CustomerErased:
        stream = customer_stream(command.customer)
        if repo.is_in_scope(stream) and not (
            repo.stream(stream) or customers.has_any(writer.connection, command.customer)
        ):
            raise NotFound("No name or address of {customer} is on record.", command.customer, field="customer")
        return CustomerErased(command.customer)

    with session.writing() as writer:
        before, event = writer.repo.position, writer.record(erasure, origin)
        if event.position > before:
            customers.erase(writer.connection, command.customer)
            writer.has_erased = True
        return event
