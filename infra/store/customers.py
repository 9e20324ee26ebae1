"""Customers' names and addresses. They lie beside the log, which holds a seal of each, so that they can be erased."""

import hashlib
import json
import secrets
import unicodedata
from collections.abc import Sequence
from itertools import islice

from pydantic import TypeAdapter
from sqlalchemy import Connection, delete, insert, select

from domain.parties.events import Party
from infra.store.tables import customer_details

SALT_BYTES = 16
MOST_FOUND = 5000

_PARTY = TypeAdapter(Party)


def salted(party: Party) -> bytes:
    """The salt goes with the details, and without it the seal tells nothing."""
    return secrets.token_bytes(SALT_BYTES) + _PARTY.dump_json(party, exclude_none=True)


def seal_of(details: bytes) -> str:
    return hashlib.sha256(details).hexdigest()


def keep(connection: Connection, position: int, customer: str, details: bytes) -> None:
    connection.execute(insert(customer_details), {"position": position, "customer": customer, "details": details})


def erase(connection: Connection, positions: Sequence[int]) -> None:
    connection.execute(delete(customer_details).where(customer_details.c.position.in_(positions)))


def details_exist(connection: Connection, position: int) -> bool:
    return (
        connection.scalar(select(customer_details.c.position).where(customer_details.c.position == position))
        is not None
    )


def details_at(connection: Connection, positions: Sequence[int]) -> dict[int, Party | None]:
    rows = connection.execute(select(customer_details).where(customer_details.c.position.in_(positions)))
    return dict.fromkeys(positions) | {row.position: _PARTY.validate_json(row.details[SALT_BYTES:]) for row in rows}


def named(connection: Connection, text: str) -> list[str]:
    """Customers who have had a name that holds the text, whatever its case and accents. It reads every name."""
    wanted, rows = _folded(text), connection.execute(select(customer_details.c.customer, customer_details.c.details))
    found = (customer for customer, details in rows if wanted in _folded(json.loads(details[SALT_BYTES:])["name"]))
    return list(islice(found, MOST_FOUND))


def _folded(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
