"""What the subcommands share: the ledger, kinds of argument, and printing."""

import json
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import click
from rich import box
from rich.console import Console
from rich.progress import Progress as Bars
from rich.table import Column, Table

from api.cli.words import CONTROLS, echo, say, typed
from api.graphql.context import Context
from api.graphql.scalars import read_date, read_moment
from api.graphql.schema import ask
from domain.decisions import notation
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.locale.catalogue import command_line_locale
from infra.location import database_url, replica_url
from infra.progress import Progress
from infra.store.repository import StoredRepository

Command = TypeVar("Command", bound=Callable[..., object])

PIPED_WIDTH, TEXT_WIDTH = 132, 110
QUIET_SECONDS = 3
OUTPUT_FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@contextmanager
def opened(actor: str = "command line") -> Iterator[Context]:
    """Whoever can reach the database can do anything to it, so the command line needs no token."""
    with Ledger(database_url(), replica=replica_url()) as ledger, ledger.session() as session:
        yield Context(session, Caller(actor, Role.OPERATOR), command_line_locale())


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
    """With a decimal point or a comma."""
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


@contextmanager
def shown_progress(out: Path | None = None) -> Iterator[Progress]:
    """A bar on a terminal, and a line every few seconds in a log. Neither is drawn through rows printed to `out`."""
    if str(out) == "-" and sys.stdout.isatty():
        yield lambda stage, done: None
        return
    if sys.stderr.isatty():
        with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
            task = bars.add_task(say(Message("Reading")), total=1)
            yield lambda stage, done: bars.update(task, description=say(stage), completed=done)
        return
    last = time.monotonic()

    def log(stage: Message, done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= QUIET_SECONDS:
            last = time.monotonic()
            echo(Formula("{}: {}", stage, f"{done:.0%}"), err=True)

    yield log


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


def paragraph(lead: object, text: object, indent: str = "   ") -> None:
    echo(
        textwrap.fill(say(text), TEXT_WIDTH, initial_indent=say(lead), subsequent_indent=indent, break_on_hyphens=False)
    )


def print_json(data: object) -> None:
    text = json.dumps(data, indent=2, ensure_ascii=False, default=str)
    click.echo(CONTROLS.sub(lambda code: f"\\u{ord(code[0]):04x}", text))


def print_table(headings: Message, rows: Iterable[Sequence[object]]) -> None:
    """The headings are parted by |. One that starts with > is for numbers, and one with * is broken to fit."""
    columns = (
        Column(
            each.lstrip(">*"), justify="right" if each[0] == ">" else "left", no_wrap=each[0] != "*", overflow="fold"
        )
        for each in say(headings).split(" | ")
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        # The first cell is an id, whatever it looks like.
        table.add_row(*("" if cell is None else say(cell) for cell in (row[0], *map(typed, row[1:]))))
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else PIPED_WIDTH)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))
