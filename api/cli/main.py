"""The command's entry. Subcommands load when they are named, so that a quick one stays quick."""

import sys
from importlib import import_module
from typing import Any

import click

from domain.kernel.errors import LedgerError

_COMMANDS = {
    "demo": "demo:demo",
    "serve": "operate:serve",
    "token": "operate:token",
    "rebuild": "operate:rebuild",
    "export": "operate:export",
    "restore": "operate:restore",
    "import": "importing:import_command",
    "import-meter": "importing:import_meter",
    "import-points": "importing:import_points",
    "bill": "reading:bill",
    "advice": "advice:advice",
    "history": "reading:history",
    "findings": "reading:findings",
    "invoices": "invoices:invoices",
    "rebill": "rebill:rebill",
    "bill-run": "bill_run:bill_run",
    "explain": "explain:explain",
    "checkpoint": "proof:checkpoint",
    "verify": "proof:verify",
    "evidence": "proof:evidence",
    "decisions": "decisions:decisions",
    "schema": "operate:schema",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, _, name = _COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"api.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except LedgerError as error:
            click.echo(f"{error.code}: {error}", err=True)
        except BrokenPipeError:
            raise
        except OSError as error:
            click.echo(f"INVALID_INPUT: {error.filename or 'A file'} cannot be used: {error.strerror}.", err=True)
        raise click.exceptions.Exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="tariff-ledger")
def main() -> None:
    """Tariffs and bills of local electricity networks, as known on any date.

    The ledger is the database that TARIFF_LEDGER_DB names, or else the file tariff-ledger.db in this folder.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
