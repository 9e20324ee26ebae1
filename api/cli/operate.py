"""Running a ledger: serve, token, rebuild, export, restore, schema."""

import gzip
import socket
from contextlib import nullcontext
from datetime import timedelta
from pathlib import Path

import click

from api.cli.words import echo
from domain.kernel.errors import Conflict, InvalidInput, NotFound
from domain.kernel.messages import Message, listed
from infra.auth.tokens import Caller, Role, issue_token
from infra.ledger import Ledger
from infra.location import database_url, has_ledger

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free one."
)


def endpoint(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/graphql"


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@port_option
@click.option("--workers", type=click.IntRange(1, 256), default=1, show_default=True, help="How many processes.")
def serve(host: str, port: int, workers: int) -> None:
    """Serve the GraphQL API and the console."""
    from api.http import running
    from infra.settings import read_settings

    settings = read_settings()
    with running.open_ledger(settings) as ledger, running.listen(host, port) as listener:
        click.echo(f"Serving {endpoint(listener)}")
        running.serve(ledger, settings, listener, workers)


@click.command()
@click.option("--role", type=click.Choice([role.value for role in Role]), required=True, help="What the token may do.")
@click.option("--customer", metavar="ID", help="Whose points a customer's token reads.")
@click.option("--network", "networks", metavar="ID", multiple=True, help="Confine it to this one. May be repeated.")
@click.option("--actor", help="The name that its events carry.  [default: the customer, or the role]")
@click.option("--days", type=click.IntRange(1, 3660), help="Until it expires.  [default: 30]")
@click.option("--seconds", type=click.IntRange(1, 86400), help="Instead of --days.")
def token(
    role: str, customer: str | None, networks: tuple[str, ...], actor: str | None, days: int | None, seconds: int | None
) -> None:
    """Print a bearer token for this ledger."""
    if days and seconds:
        raise InvalidInput("Give either --days or --seconds.")
    caller = Caller(actor or customer or role, Role(role), customer, frozenset(networks) or None)
    with Ledger(database_url()) as ledger:
        echo(issue_token(caller, ledger.token_key, timedelta(seconds=seconds) if seconds else timedelta(days or 30)))


@click.command()
def rebuild() -> None:
    """Make the read tables again from the log."""
    with Ledger(database_url()) as ledger:
        echo(Message("Rebuilt the read tables from {count} events.", ledger.rebuild()))


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--with-token-key", is_flag=True, help="So that tokens stay valid. The file can then sign new ones.")
def export(file: Path, with_token_key: bool) -> None:
    """Write the whole ledger to a file; compressed if its name ends in .gz."""
    from api.cli.progress import shown_progress
    from infra import transfer
    from infra.documents.output import replacing

    if not has_ledger():
        raise NotFound("There is no ledger to export at {url}.", database_url())
    with (
        Ledger(database_url()) as ledger,
        ledger.session() as session,
        shown_progress() as progress,
        replacing(file, private=True) as plain,
        gzip.GzipFile("", "wb", 3, plain, mtime=0) if file.suffix == ".gz" else nullcontext(plain) as out,
    ):
        key = ledger.token_key if with_token_key else None
        checkpoint = transfer.export(session.at(), session.app, out, key, progress)  # type: ignore[arg-type]
    echo(
        Message("Exported {position} events. Checkpoint {checkpoint}", checkpoint.position, checkpoint),
        err=str(file) == "-",
    )


@click.command()
@click.argument("file", type=_FILE)
def restore(file: Path) -> None:
    """Fill an empty database from an export, with the same positions and digest."""
    from api.cli.progress import shown_progress
    from infra import transfer

    with (
        Ledger(database_url()) as ledger,
        ledger.session() as session,
        file.open("rb") as source,
        shown_progress() as progress,
    ):
        checkpoint = transfer.restore(session, source, str(file), progress)
    echo(Message("Restored {position} events. Checkpoint {checkpoint}", checkpoint.position, checkpoint))


@click.command()
@click.option("--compatible-with", type=_FILE, help="Refuse if a program written against this schema would break.")
def schema(compatible_with: Path | None) -> None:
    """Print the GraphQL schema."""
    from api.graphql.compatibility import breaking_changes
    from api.graphql.schema import schema
    from infra.text import decoded

    if compatible_with:
        name = str(compatible_with)
        if broken := breaking_changes(decoded(compatible_with.read_bytes(), name), schema.as_str(), name):
            raise Conflict(listed([Message("The schema breaks programs written against {name}:", name), *broken], "\n"))
    echo(schema.as_str())
