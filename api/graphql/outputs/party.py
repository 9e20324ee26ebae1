"""The parties of a document."""

from dataclasses import asdict

import strawberry

from api.graphql.access import READERS, STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from domain.parties import events as parties


@open_to(READERS, "A name and an address, with the tax ids.")
class Party:
    name: str = about("As it is registered.")
    street: str = about("With the house's number.")
    postcode: str = about("As it was given.")
    city: str = about("The town or village.")
    country: str = about("Two letters.")
    ico: str | None = about("IČO, the company's id.")
    dic: str | None = about("DIČ, the tax id.")
    ic_dph: str | None = about("IČ DPH, the VAT id.")
    peppol_id: str | None = about("Its Peppol address, where that is not the DIČ.")
    email: str | None = about("Printed on documents.")


@open_to(READERS, "Who invoices a network's points.")
class Operator(Party):
    iban: str = about("The account that customers pay to.")
    bic: str | None = about("Its bank.")
    register: str | None = about("Its entry in the commercial register.")
    payment_days: int = about("From a document's day to its due date.")
    series: int | None = about("The series that its documents are numbered in.")
    phone: str | None = about("Its line for customers.")
    website: str | None = about("Printed on documents.")
    quality_standards_url: str | None = about("Where the evaluation of its quality standards is published.")
    invoice_text: str | None = about("Printed on invoices with electricity.")


@strawberry.type
class Named:
    """A base of the types that have the field `customer`."""

    view: strawberry.Private[View]

    @computed("The customer's present name, or else their id.")
    def customer_name(self) -> str:
        customer: str = getattr(self, "customer")  # noqa: B009  (each subclass describes it in its own words)
        return party.name if (party := self.view.repo.customer(customer)) else customer


def party_of(party: parties.Party | None) -> Party | None:
    return Party(**asdict(party)) if party else None


def operator_of(fact: parties.OperatorRecorded) -> Operator:
    own = {name: getattr(fact, name) for name in Operator.__annotations__}
    return Operator(**asdict(fact.party), **own)


@open_to(STAFF, "What `eraseCustomer` would cost.")
class Erasure:
    documents: list[strawberry.ID] = about("Those that must still be kept, and that could no longer be printed.")
    warning: str | None = about("Null if there are none.")
