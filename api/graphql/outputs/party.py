"""The parties of a document."""

from dataclasses import asdict

from api.graphql.access import READERS, open_to
from api.graphql.described import about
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


def party_of(party: parties.Party | None) -> Party | None:
    return Party(**asdict(party)) if party else None


def operator_of(fact: parties.OperatorRecorded) -> Operator:
    account = {name: getattr(fact, name) for name in ("iban", "bic", "register", "payment_days")}
    return Operator(**asdict(fact.party), **account)
