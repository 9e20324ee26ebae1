"""The names and addresses that documents print."""

from dataclasses import fields

import strawberry

from api.graphql.described import about, flag, optional
from api.graphql.inputs.base import FactInput
from domain.kernel.events import Event, Fact
from domain.kernel.values import check_text
from domain.ledger.repository import Repository
from domain.parties.details import checked, checked_bic, checked_iban
from domain.parties.events import USUAL_PAYMENT_DAYS, OperatorRecorded, Party
from infra.commands.parties import erase_customer, record_customer
from infra.store.writer import Origin, Writer


@strawberry.input
class PartyInput(FactInput):
    name: str = about("As it is registered.")
    street: str = about("With the house's number.")
    postcode: str = about("Such as 811 01.")
    city: str = about("The town or village.")
    country: str = about("Two letters.", default="SK")
    ico: str | None = optional("IČO, the company's id.")
    dic: str | None = optional("DIČ, the tax id. It is also a Slovak party's Peppol address.")
    ic_dph: str | None = optional("IČ DPH, the VAT id.")
    peppol_id: str | None = optional("Another Peppol address, as scheme:id.")
    email: str | None = optional("Printed on documents.")
    correction: bool = flag("The details before were wrong: replace them also on documents that are issued already.")

    @property
    def party(self) -> Party:
        return checked(Party(**{field.name: getattr(self, field.name) for field in fields(Party)}))


@strawberry.input(description="Who invoices a network's points, on documents from now on.")
class RecordOperatorInput(PartyInput):
    network: strawberry.ID = about("The network that it operates.")
    ico: str = about("IČO, the company's id.")
    dic: str = about("DIČ, the tax id. It is also its Peppol address.")
    ic_dph: str = about("IČ DPH, the VAT id.")
    iban: str = about("The account that customers pay to.")
    bic: str | None = optional("Its bank.")
    register: str | None = optional("The entry in the commercial register, as documents must state it.")
    payment_days: int = about("From a document's day to its due date.", default=USUAL_PAYMENT_DAYS)

    def fact(self, repo: Repository) -> OperatorRecorded:
        return OperatorRecorded(
            network=self.network,
            party=self.party,
            iban=checked_iban(self.iban),
            bic=checked_bic(self.bic),
            register=self.register,
            payment_days=self.payment_days,
            correction=self.correction,
        )


@strawberry.input(description="A customer's details, on documents from now on. They stay out of the log.")
class RecordCustomerInput(PartyInput):
    customer: strawberry.ID = about("The id that their points name.")

    @property
    def keyed(self) -> object:
        return self.customer, self.correction, self.reason

    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        check_text(self.customer, "customer")
        return record_customer(writer, origin, self.customer, self.party, self.correction)


@strawberry.input(description="A customer whose details need no longer be kept.")
class EraseCustomerInput(FactInput):
    customer: strawberry.ID = about("Their id stays in the log.")

    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        return erase_customer(writer, origin, self.customer)
