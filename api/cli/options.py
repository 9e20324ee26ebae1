"""Kinds of argument that several subcommands take."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import click

from api.cli.words import say
from api.values import read_date, read_moment
from domain.decisions import notation
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula

Command = TypeVar("Command", bound=Callable[..., object])
OUTPUT_FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def read_day(text: str) -> date:
    """2021-01-31, or 31.1.2021."""
    try:
        return read_date(notation.read_date(text).isoformat())
    except ValueError as error:
        raise InvalidInput(Formula("{}{}.", (said := say(error))[0].upper(), said[1:])) from None


def as_day(option: str | None) -> date | None:
    return date.fromisoformat(option) if option else None


def _read_as_of(text: str) -> dict[str, object]:
    if text.isascii() and text.isdigit() and len(text) < 16:
        return {"position": int(text)}
    return {"time": read_moment(text).isoformat()} if ":" in text else {"date": read_day(text).isoformat()}


def checked(read: Callable[[Any], object]) -> Callable[[click.Context, click.Parameter, Any], object]:
    """A click callback that reads an option's value, and names the option in a refusal."""

    def callback(_: click.Context, parameter: click.Parameter, text: Any) -> object:
        try:
            return None if text is None else read(text)
        except InvalidInput as error:
            raise error.at(parameter.opts[0]) from None

    return callback


def day_option(*names: str, help: str, required: bool = False) -> Callable[[Command], Command]:
    as_text = checked(lambda text: read_day(text).isoformat())
    return click.option(*names, metavar="DATE", required=required, callback=as_text, help=help)


def _read_amount(text: str) -> Decimal:
    try:
        return notation.read_number(text)
    except ValueError as error:
        raise InvalidInput(Formula("{}.", error)) from None


def amount_option(*names: str, help: str, required: bool = False) -> Callable[[Command], Command]:
    """An option that takes a number, with a decimal point or a comma."""
    return click.option(*names, metavar="NUMBER", required=required, callback=checked(_read_amount), help=help)


def options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several options as one decorator."""
    return lambda command: reduce(lambda decorated, option: option(decorated), reversed(decorators), command)


as_of_option = click.option(
    "--as-of", metavar="POSITION|DATE|TIME", callback=checked(_read_as_of), help="As the ledger knew it then."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
actor_option = click.option("--actor", default="command line", show_default=True, help="Who records it.")
why_option = click.option("--reason", help="Why. It is kept on the event.")
parallel_options: Callable[[Any], Any] = options(
    click.option("--workers", type=click.IntRange(1, 256), help="How many processes.  [default: one for each core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead, such as tcp://host:8786."),
)
