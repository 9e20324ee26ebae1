"""How the subcommands reach the ledger: through the GraphQL schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from api.graphql.context import Context
from api.graphql.schema import ask
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.locale.catalogue import command_line_locale
from infra.location import database_url, replica_url
from infra.store.repository import StoredRepository


@contextmanager
def opened(actor: str = "command line") -> Iterator[Context]:
    """Whoever can reach the database can do anything to it, so the command line needs no token."""
    with Ledger(database_url(), replica=replica_url()) as ledger, ledger.session() as session:
        yield Context(session, Caller(actor, Role.OPERATOR), command_line_locale())


def repo_as_of(context: Context, as_of: object) -> StoredRepository:
    head = ask(context, "query($asOf: AsOf) { head(asOf: $asOf) { position } }", asOf=as_of)["head"]
    return context.session.at(head["position"])


def pages(context: Context, query: str, **variables: object) -> Iterator[Any]:
    """The nodes of a query that takes `$after`, and calls its connection `page`."""
    after = None
    while True:
        page = ask(context, query, after=after, **variables)["page"]
        yield from (edge["node"] for edge in page["edges"])
        if not page["pageInfo"]["hasNextPage"]:
            return
        after = page["pageInfo"]["endCursor"]
