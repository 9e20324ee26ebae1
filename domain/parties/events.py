"""Who invoices whom. The log holds an operator's details, and of a customer's only a seal."""

from dataclasses import dataclass, field
from typing import Annotated

from domain.kernel.events import LEFT_OUT_IF_EMPTY, NO_LINKS, Audience, Fact, never, same
from domain.kernel.messages import Message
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

    @property
    def peppol_address(self) -> str | None:
        """The party's address in Peppol, as scheme:id. A Slovak party's is its DIČ, unless it has another."""
        return self.peppol_id or (f"0245:{self.dic}" if self.dic and self.country == "SK" else None)


@dataclass(frozen=True, kw_only=True)
class PartyFact(Fact):
    about, links = None, NO_LINKS
    supersedes, clashes_with = same("stream"), never

    correction: bool = False
    """It also mends the name and address on documents that are issued already."""
    spares_documents: Annotated[bool, LEFT_OUT_IF_EMPTY] = field(default=False, compare=False)
    """Set on every correction. One of an earlier release lacks it, and has replaced those documents' ids too."""


@dataclass(frozen=True, kw_only=True)
class OperatorRecorded(PartyFact):
    TOPIC = "OperatorRecorded"
    audience = Audience.EVERY_CUSTOMER
    network: str
    party: Party
    iban: str
    bic: str | None = None
    register: str | None = None
    payment_days: int = USUAL_PAYMENT_DAYS
    series: Annotated[int | None, LEFT_OUT_IF_EMPTY] = None
    phone: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None
    website: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None
    quality_standards_url: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None
    invoice_text: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None

    @property
    def stream(self) -> str:
        return operator_stream(self.network)

    @property
    def summary(self) -> Message:
        return Message(
            "Network {network} is invoiced by {name}, to the account {iban}.", self.network, self.party.name, self.iban
        )


@dataclass(frozen=True, kw_only=True)
class CustomerRecorded(PartyFact):
    TOPIC = "CustomerRecorded"
    audience = Audience.NAMED_CUSTOMER
    customer: str
    seal: str
    """A salted hash of the details, which are kept beside the log so that they can be erased."""
    networks: Annotated[tuple[str, ...], LEFT_OUT_IF_EMPTY] = field(default=(), compare=False)
    """Those that its recorder was confined to. They say whose customer it is until a point does."""

    @property
    def stream(self) -> str:
        return customer_stream(self.customer)

    @property
    def summary(self) -> Message:
        if self.correction:
            return Message("The name and address of {customer} were corrected.", self.customer)
        return Message("The name and address of {customer} were recorded.", self.customer)


@dataclass(frozen=True)
class CustomerErased(Fact):
    TOPIC = "CustomerErased"
    about, audience, links = None, Audience.NAMED_CUSTOMER, NO_LINKS
    supersedes = clashes_with = never
    customer: str

    @property
    def stream(self) -> str:
        return customer_stream(self.customer)

    @property
    def summary(self) -> Message:
        return Message("The name and address of {customer} were erased.", self.customer)


AnyPartyFact = OperatorRecorded | CustomerRecorded | CustomerErased
