"""Customers' names, addresses and letters. They lie beside the log, which holds a seal of each, to be erasable."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

from pydantic import Field, TypeAdapter
from sqlalchemy import Connection, delete, insert, select

from domain.parties.events import Party
from infra.store.search import equal, folded
from infra.store.tables import customer_details

SALT_BYTES = 16
MOST_FOUND = 5000


@dataclass(frozen=True)
class Letter:
    """The free text of a request, a dispute or an answer."""

    text: str | None = None
    inspection_report: str | None = None


@dataclass(frozen=True)
class Card:
    """What a customer is looked up by: the name that was last recorded, and every IČO that they have had."""

    name: str = ""
    icos: frozenset[str] = frozenset()


_KEPT: TypeAdapter[Party | Letter] = TypeAdapter(Annotated[Party | Letter, Field(union_mode="left_to_right")])


def salted(kept: Party | Letter) -> bytes:
    """The salt goes with the details, and without it the seal tells nothing."""
    return secrets.token_bytes(SALT_BYTES) + _KEPT.dump_json(kept, exclude_none=True)


def seal_of(details: bytes) -> str:
    return hashlib.sha256(details).hexdigest()


def keep(connection: Connection, position: int, customer: str, details: bytes) -> None:
    connection.execute(insert(customer_details), {"position": position, "customer": customer, "details": details})


def erase(connection: Connection, customer: str) -> None:
    connection.execute(delete(customer_details).where(customer_details.c.customer == customer))


def has_any(connection: Connection, customer: str) -> bool:
    query = select(customer_details.c.position).where(equal(customer_details.c.customer, customer))
    return connection.scalar(query.limit(1)) is not None


def details_exist(connection: Connection, position: int) -> bool:
    return (
        connection.scalar(select(customer_details.c.position).where(customer_details.c.position == position))
        is not None
    )


def details_at(connection: Connection, positions: Sequence[int]) -> dict[int, Party | Letter | None]:
    rows = connection.execute(select(customer_details).where(customer_details.c.position.in_(positions)))
    return dict.fromkeys(positions) | {row.position: _KEPT.validate_json(row.details[SALT_BYTES:]) for row in rows}


def named(connection: Connection, text: str) -> list[str]:
    """Customers who have had a name that holds the text, whatever its case and accents. It reads every name."""
    wanted, rows = folded(text), connection.execute(select(customer_details.c.customer, customer_details.c.details))
    found = (
        customer for customer, details in rows if wanted in folded(json.loads(details[SALT_BYTES:]).get("name", ""))
    )
    return list(islice(found, MOST_FOUND))


def cards(connection: Connection, position: int) -> dict[str, Card]:
    """A card for each customer whose details were recorded by that position. It reads every name."""
    row, found = customer_details.c, dict[str, Card]()
    query = select(row.customer, row.details).where(row.position <= position).order_by(row.position)
    for customer, details in connection.execute(query):
        if "name" in (party := json.loads(details[SALT_BYTES:])):
            icos = found.get(customer, Card()).icos | ({party["ico"]} if "ico" in party else set())
            found[customer] = Card(party["name"], icos)
    return found
