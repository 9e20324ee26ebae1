"""The kinds of stream, and their names. The names are stored, so they never change."""

from dataclasses import dataclass
from datetime import date
from enum import Enum

from domain.kernel.errors import Forbidden
from domain.kernel.events import Audience, Fact

VAT_STREAM = "vat"


class Owner(Enum):
    """What the end of a stream's name is the id of. That decides which networks' staff can read and write it."""

    NETWORK = "network"
    POINT = "point"
    CUSTOMER = "customer"


@dataclass(frozen=True)
class StreamKind:
    """All that the store and the access rules need to know of a stream. Nothing has a default."""

    owner: Owner
    audiences: tuple[Audience, ...]
    """Those that its facts may name."""
    bears_on_bills: bool


_EVERY, _NAMED, _SUPPLIED = Audience.EVERY_CUSTOMER, Audience.NAMED_CUSTOMER, Audience.SUPPLIED_CUSTOMER

KINDS = {
    "network": StreamKind(Owner.NETWORK, (_EVERY, Audience.WHO_PAYS_IT), bears_on_bills=True),
    VAT_STREAM: StreamKind(Owner.NETWORK, (_EVERY,), bears_on_bills=True),
    "operator": StreamKind(Owner.NETWORK, (_EVERY,), bears_on_bills=False),
    "imports": StreamKind(Owner.NETWORK, (Audience.NO_CUSTOMER,), bears_on_bills=False),
    "contract": StreamKind(Owner.POINT, (_SUPPLIED, _NAMED), bears_on_bills=True),
    "meter": StreamKind(Owner.POINT, (_SUPPLIED,), bears_on_bills=True),
    "profile": StreamKind(Owner.POINT, (_SUPPLIED,), bears_on_bills=True),
    "invoices": StreamKind(Owner.POINT, (_NAMED,), bears_on_bills=True),
    "requests": StreamKind(Owner.POINT, (_NAMED,), bears_on_bills=False),
    "disputes": StreamKind(Owner.POINT, (_NAMED,), bears_on_bills=False),
    "customer": StreamKind(Owner.CUSTOMER, (_NAMED,), bears_on_bills=False),
}
"""By the first part of the name. A stream of any other kind takes no event, and no confined token reads it."""


def kind_of(stream: str) -> StreamKind | None:
    return KINDS.get(stream.partition("/")[0])


def require_declared(fact: Fact) -> None:
    """Refuse a fact whose stream has not said whose it is, or that would show more than its stream allows."""
    kind = kind_of(fact.stream)
    if kind is None or fact.audience not in (*kind.audiences, Audience.AS_ITS_TARGET):
        raise Forbidden("The stream {stream} is not declared for events of type {type}.", fact.stream, fact.TOPIC)


def network_stream(network: str) -> str:
    return f"network/{network}"


def vat_stream(network: str | None) -> str:
    """A network's own rates, or those of the whole ledger."""
    return VAT_STREAM if network is None else f"{VAT_STREAM}/{network}"


def contract_stream(point: str) -> str:
    return f"contract/{point}"


def meter_stream(point: str) -> str:
    return f"meter/{point}"


def profile_stream(point: str, day: date) -> str:
    return f"profile/{day:%Y-%m}/{point}"


def invoices_stream(point: str) -> str:
    return f"invoices/{point}"


def requests_stream(point: str) -> str:
    return f"requests/{point}"


def disputes_stream(point: str) -> str:
    return f"disputes/{point}"


def operator_stream(network: str) -> str:
    return f"operator/{network}"


def imports_stream(network: str) -> str:
    return f"imports/{network}"


def customer_stream(customer: str) -> str:
    return f"customer/{customer}"


def month_in(stream: str) -> date | None:
    """The first day of a profile stream's month."""
    kind, _, name = stream.partition("/")
    return date.fromisoformat(f"{name.partition('/')[0]}-01") if kind == "profile" else None


def network_of(stream: str) -> str | None:
    return _id_in(stream, Owner.NETWORK)


def point_of(stream: str) -> str | None:
    return _id_in(stream, Owner.POINT)


def customer_of(stream: str) -> str | None:
    return _id_in(stream, Owner.CUSTOMER)


def _id_in(stream: str, owner: Owner) -> str | None:
    kind, _, name = stream.partition("/")
    if not name or kind not in KINDS or KINDS[kind].owner is not owner:
        return None
    return name.partition("/")[2] if kind == "profile" else name
