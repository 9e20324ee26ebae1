"""Who moves in: a company that is on record, or a new one."""

from dataclasses import fields
from itertools import chain, count
from typing import Annotated

from domain.kernel.errors import Conflict, InvalidInput, NotFound
from domain.kernel.messages import listed
from domain.kernel.streams import customer_stream
from domain.kernel.values import check_text
from domain.parties.events import Party
from infra.commands.command import Id, Input
from infra.commands.parties import RecordCustomer
from infra.store.directory import customers_with_ico
from infra.store.repository import StoredRepository
from infra.store.search import folded

_NEEDED = "name", "street", "postcode", "city"


class Newcomer(Input):
    """A customer on record, by id or IČO, or a new one with a name and address. A move changes nobody's details."""

    customer: Annotated[Id | None, "Left out: whoever has that IČO. A new customer then gets the IČO as their id."] = (
        None
    )
    name: Annotated[str | None, "As it is registered."] = None
    street: Annotated[str | None, "With the house's number."] = None
    postcode: Annotated[str | None, "Such as 811 01."] = None
    city: Annotated[str | None, "The town or village."] = None
    country: Annotated[str | None, "Two letters. Left out: SK."] = None
    ico: Annotated[str | None, "IČO, the company's id."] = None
    dic: Annotated[str | None, "DIČ, the tax id."] = None
    ic_dph: Annotated[str | None, "IČ DPH, the VAT id."] = None
    peppol_id: Annotated[str | None, "Another Peppol address than the DIČ, as scheme:id."] = None
    email: Annotated[str | None, "Printed on documents."] = None

    @property
    def details(self) -> dict[str, str]:
        """Those that are given."""
        return {each.name: value for each in fields(Party) if (value := getattr(self, each.name)) is not None}

    def fits(self, party: Party) -> bool:
        """Whether each detail that is given is the party's, whatever its case, accents and punctuation."""
        return all(_plain(value) == _plain(getattr(party, name) or "") for name, value in self.details.items())


def recognised(repo: StoredRepository, given: Newcomer, spare_id: str) -> tuple[str, RecordCustomer | None]:
    """The newcomer's id, and for a new customer the command that records their details."""
    check_text(given.customer, "tenant.customer")
    ids = [given.customer] if given.customer else customers_with_ico(repo, given.ico) if given.ico else []
    known = {id: party for id in ids if (party := repo.customer(id))}
    if (fitting := [id for id, party in known.items() if given.fits(party)])[1:]:
        raise Conflict(
            "The customers {ids} all have that IČO. Choose one of them.", listed(fitting), field="tenant.ico"
        )
    if fitting:
        return fitting[0], None
    for id, party in known.items():
        raise Conflict(
            "That is {name}, customer {id}, who is on record with other details. If it is them, choose them as they"
            " are. If it is somebody else, check the IČO and the customer number.",
            party.name,
            id,
            field="tenant.customer" if given.customer else "tenant.ico",
        )
    if given.customer and not given.details:
        if not repo.points_naming(given.customer) or not repo.is_in_scope(customer_stream(given.customer)):
            raise NotFound("There is no customer {customer}.", given.customer, field="tenant.customer")
        return given.customer, None
    for name in (name for name in _NEEDED if name not in given.details):
        raise InvalidInput("A new customer needs a name, a street, a postcode and a town.", field=f"tenant.{name}")
    id = given.customer or _free_id(repo, "".join((given.ico or "").split()), spare_id)
    return id, RecordCustomer(customer=id, **given.details)  # type: ignore[arg-type]


def _free_id(repo: StoredRepository, ico: str, spare: str) -> str:
    """An id that no other customer has. It is never a name, since the log is never erased."""

    def is_free(id: str) -> bool:
        contracts = filter(None, map(repo.contract, repo.points_naming(id)))
        is_taken = repo.customer_event(id) or any(contract.supply(id) for contract in contracts)
        return repo.is_in_scope(customer_stream(id)) and not is_taken

    numbered = (f"{spare}/{number}" for number in count(2))
    return next(id for id in chain([ico, spare], numbered) if id and is_free(id))


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, folded(text)))
