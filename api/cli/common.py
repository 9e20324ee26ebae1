"""How the subcommands reach the ledger: through the GraphQL schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from api.cli.session import opened_session
from api.graphql.context import Context
from api.graphql.schema import ask
from infra.auth.tokens import Caller, Role
from infra.locale.catalogue import command_line_locale


@contextmanager
def opened(actor: str = "command line") -> Iterator[Context]:
    """Whoever can reach the database can do anything to it, so the command line needs no token."""
    with opened_session() as session:
        yield Context(session, Caller(actor, Role.OPERATOR), command_line_locale())


def pages(context: Context, query: str, **variables: object) -> Iterator[Any]:
    """The nodes of a query that takes `$after`, and calls its connection `page`."""
    after = None
    while True:
        page = ask(context, query, after=after, **variables)["page"]
        yield from (edge["node"] for edge in page["edges"])
        if not page["pageInfo"]["hasNextPage"]:
            return
        after = page["pageInfo"]["endCursor"]
