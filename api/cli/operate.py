"""Running a ledger: serve, token, rebuild, schema."""

import socket
from datetime import timedelta

import click

from infra.ledger import Ledger
from infra.settings import database_url
from infra.tokens import Caller, Role, issue_token

port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free one."
)


def endpoint(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/graphql"


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@port_option
def serve(host: str, port: int) -> None:
    """Serve the GraphQL API."""
    from api import server

    with Ledger(database_url()) as ledger, server.listen(host, port) as listener:
        click.echo(f"Serving {endpoint(listener)}")
        server.serve(ledger, listener)


@click.command()
@click.option("--role", type=click.Choice([role.value for role in Role]), required=True, help="What the token may do.")
@click.option("--customer", metavar="ID", help="Whose points a customer's token reads.")
@click.option("--actor", help="The name that its events carry.  [default: the customer, or the role]")
@click.option("--days", type=click.IntRange(1, 3660), default=30, show_default=True, help="Until it expires.")
def token(role: str, customer: str | None, actor: str | None, days: int) -> None:
    """Print a bearer token for this ledger."""
    caller = Caller(actor or customer or role, Role(role), customer)
    with Ledger(database_url()) as ledger:
        click.echo(issue_token(caller, ledger.token_key, timedelta(days=days)))


@click.command()
def rebuild() -> None:
    """Make the read tables again from the log."""
    with Ledger(database_url()) as ledger:
        click.echo(f"Rebuilt the read tables from {ledger.rebuild()} events.")


@click.command()
def schema() -> None:
    """Print the GraphQL schema."""
    from api.graphql.schema import schema

    click.echo(schema.as_str())
