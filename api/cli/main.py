"""The command's entry. Subcommands load when they are named, so that a quick one stays quick."""

import gc
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

import click

from api.cli.words import echo, say
from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.messages import Formula, Message, reworded

_COMMANDS = {
    "open": "opening:open_ledger",
    "demo": "demo:demo",
    "serve": "operate:serve",
    "token": "operate:token",
    "rebuild": "operate:rebuild",
    "export": "operate:export",
    "restore": "operate:restore",
    "import": "importing:import_command",
    "import-meter": "importing:import_meter",
    "import-points": "importing:import_points",
    "template": "exports:template",
    "bill": "reading:bill",
    "consumption": "consumption:consumption",
    "advice": "advice:advice",
    "history": "reading:history",
    "findings": "reading:findings",
    "confirm-usage": "recording:confirm",
    "prices": "prices:prices",
    "advances": "advances:advances",
    "invoices": "invoices:invoices",
    "erase-customer": "recording:erase",
    "rebill": "rebill:rebill",
    "bill-run": "bill_run:bill_run",
    "requests": "requests:requests",
    "disputes": "disputes:disputes",
    "explain": "explain:explain",
    "checkpoint": "proof:checkpoint",
    "verify": "proof:verify",
    "evidence": "proof:evidence",
    "decisions": "decisions:decisions",
    "schema": "operate:schema",
}


# The commonest sentences of click and of the operating system, so that they can be translated.
_CLICKS = (
    Message("Missing option {name}."),
    Message("Missing argument {name}."),
    Message("No such command {name}."),
    Message("No such option {name}. (Did you mean one of: {choices}?)"),
    Message("No such option {name}. Did you mean {word}?"),
    Message("No such option {name}."),
    Message("Option {name} requires an argument."),
    Message("Invalid value for {name}: File {file} does not exist."),
    Message("Invalid value for {name}: Path {file} does not exist."),
    Message("Invalid value for {name}: {value} is not one of {choices}."),
)
_CAUSES = Message("No such file or directory"), Message("Permission denied"), Message("No space left on device")


def _report(error: LedgerError) -> None:
    try:
        echo(Formula("{}: {}", error.code, error), err=True)
    except LedgerError as about_the_language:
        click.echo(f"{about_the_language.code}: {about_the_language}", err=True)


def _loaded(module: str) -> ModuleType:
    """Loading makes many objects that all stay, so the garbage collector would only walk them again and again."""
    if module in sys.modules:
        return sys.modules[module]
    gc.disable()
    try:
        return import_module(module)
    finally:
        gc.freeze()
        gc.enable()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, _, name = _COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(_loaded(f"api.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except LedgerError as error:
            _report(error)
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = reworded(str(error.strerror), _CAUSES)
            _report(InvalidInput("{file} cannot be used: {cause}.", error.filename or Message("A file"), cause))
        except click.UsageError as error:
            if type(error) is click.exceptions.NoArgsIsHelpError:
                raise
            raise click.UsageError(say(reworded(error.format_message(), _CLICKS)), error.ctx) from None
        raise click.exceptions.Exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="tariff-ledger")
def main() -> None:
    """Tariffs and bills of local electricity networks, as known on any date.

    The ledger is the database that TARIFF_LEDGER_DB names, or else the file tariff-ledger.db in this folder.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # On Windows a pipe would get the console's code page, which no program expects of JSON.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
