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

# Where each is, and its line in --help, which then needs to load none.
_COMMANDS = {
    "open": ("opening:open_ledger", "Open your own ledger in the browser."),
    "demo": ("demo:demo", "Make a sample ledger, and tell its story."),
    "serve": ("operate:serve", "Serve the GraphQL API and the console."),
    "token": ("operate:token", "Print a bearer token for this ledger."),
    "rebuild": ("operate:rebuild", "Make the read tables again from the log."),
    "export": ("operate:export", "Write the whole ledger to a file."),
    "restore": ("operate:restore", "Fill an empty database from an export."),
    "import": ("importing:import_command", "Record a history file, all or nothing."),
    "import-meter": ("importing:import_meter", "Record quarter-hours or readings from files."),
    "import-points": ("importing:import_points", "Connect the supply points of a spreadsheet."),
    "template": ("exports:template", "Write a workbook to fill in."),
    "move": ("moves:move", "Record a move in, a move out or a handover."),
    "retract": ("recording:take_back", "Take back an event, or all that one command recorded."),
    "customers": ("customers:customers", "List the customers, with their points."),
    "find": ("customers:find", "Find a customer, a point, a meter or a document."),
    "months": ("customers:months", "Print the kWh and the revenue of the last twelve months."),
    "bill": ("bill:bill", "Print a point's bill, with the working of each line."),
    "consumption": ("consumption:consumption", "Print what a point used."),
    "advice": ("advice:advice", "Rank the other rates and RKs for a point."),
    "history": ("reading:history", "Print a point's events, or the whole log."),
    "findings": ("reading:findings", "Print what a clerk should look at."),
    "confirm-import": ("recording:confirm_doubted", "Say that an import with doubts has been checked."),
    "confirm-usage": ("recording:confirm", "Say that implausible meter data is right."),
    "prices": ("prices:prices", "Levies, price lists for electricity and VAT rates."),
    "advances": ("advances:advances", "Payments on account, and their tax documents."),
    "invoices": ("invoices:invoices", "Issue, correct, list and export invoices."),
    "erase-customer": ("recording:erase", "Erase a customer's names and addresses, for good."),
    "rebill": ("rebill:rebill", "List the invoices that today's knowledge would change."),
    "bill-run": ("bill_run:bill_run", "Bill every point, recording nothing."),
    "requests": ("requests:requests", "The readings and changes that customers ask for."),
    "disputes": ("disputes:disputes", "Customers' complaints about invoices."),
    "explain": ("explain:explain", "Step through a bill, event by event."),
    "checkpoint": ("proof:checkpoint", "Print the log's checkpoint, to keep somewhere else."),
    "verify": ("proof:verify", "Check that the log is whole."),
    "evidence": ("proof:evidence", "Make or check the evidence bundle of one dispute."),
    "decisions": ("decisions:decisions", "List, write, check, compare and record decisions."),
    "schema": ("operate:schema", "Print the GraphQL schema."),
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
        module, _, name = _COMMANDS[cmd_name][0].partition(":")
        command: click.Command = getattr(_loaded(f"api.cli.{module}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])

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
