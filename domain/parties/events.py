"""Who invoices whom. The log holds an operator's details, and of a customer's only a seal."""

from dataclasses import dataclass

from domain.kernel.events import Fact
from domain.kernel.streams import customer_stream, operator_stream

USUAL_PAYMENT_DAYS = 14


@dataclass(frozen=True, kw_only=True)
class Party:
    name: str
    street: str
    postcode: str
    city: str
    country: str = "SK"
    ico: str | None = None
    dic: str | None = None
    ic_dph: str | None = None
    peppol_id: str | None = None
    email: str | None = None


@dataclass(frozen=True, kw_only=True)
class PartyFact(Fact):
    correction: bool = False
    """It also replaces the details before it on documents that are issued already."""


@dataclass(frozen=True, kw_only=True)
class OperatorRecorded(PartyFact):
    TOPIC = "OperatorRecorded"
    network: str
    party: Party
    iban: str
    bic: str | None = None
    register: str | None = None
    payment_days: int = USUAL_PAYMENT_DAYS

    @property
    def stream(self) -> str:
        return operator_stream(self.network)

    @property
    def summary(self) -> str:
        return f"Network {self.network} is invoiced by {self.party.name}, to the account {self.iban}."


@dataclass(frozen=True, kw_only=True)
class CustomerRecorded(PartyFact):
    TOPIC = "CustomerRecorded"
    customer: str
    seal: str
    """A salted hash of the details, which are kept beside the log so that they can be erased."""

    @property
    def stream(self) -> str:
        return customer_stream(self.customer)

    @property
    def summary(self) -> str:
        return f"The name and address of {self.customer} were {'corrected' if self.correction else 'recorded'}."


@dataclass(frozen=True)
class CustomerErased(Fact):
    TOPIC = "CustomerErased"
    customer: str

    @property
    def stream(self) -> str:
        return customer_stream(self.customer)

    @property
    def summary(self) -> str:
        return f"The name and address of {self.customer} were erased."
