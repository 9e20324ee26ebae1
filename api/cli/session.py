"""Reaching the ledger without loading the GraphQL schema, which takes longer than a bill."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from api.cli.options import as_day
from domain.kernel.values import check_text
from infra.ledger import Ledger, Session
from infra.locale.catalogue import command_line_locale
from infra.location import database_url, replica_url
from infra.store.repository import StoredRepository


@contextmanager
def opened_session(actor: str | None = None) -> Iterator[Session]:
    """A wrong actor or language is refused here, before anything is recorded."""
    check_text(actor, "actor")
    command_line_locale()
    with Ledger(database_url(), replica=replica_url()) as ledger, ledger.session() as session:
        yield session


def repo_as_of(session: Session, as_of: Any) -> StoredRepository:
    """The ledger as of the value of `--as-of`."""
    given = as_of or {}
    if "time" in given:
        return session.at(datetime.fromisoformat(given["time"]))
    return session.at(as_day(given.get("date")) or given.get("position"))
