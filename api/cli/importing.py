"""The `import` subcommand."""

import io
from pathlib import Path

import click

from api.cli.common import INPUT_FILE, opened
from api.history import import_history


@click.command("import")
@click.argument("file", type=INPUT_FILE)
@click.option("--actor", default="import", show_default=True, help="Who records the lines that name nobody.")
def import_command(file: Path, actor: str) -> None:
    """Record a history file, all or nothing.

    Each line is JSON: {"do": MUTATION, "input": {...}}, and optionally "recordedAt", "actor" and "idempotencyKey".
    """
    with opened() as context, file.open("rb") as source:
        seekable = source if source.seekable() else io.BytesIO(source.read())
        done = import_history(context.session, seekable, file.name, actor)
    click.echo(f"Recorded {done.events} events from {done.lines} lines. The ledger is at position {done.head}.")
