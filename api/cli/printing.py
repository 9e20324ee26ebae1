"""Tables, paragraphs and JSON on the terminal."""

import json
import sys
import textwrap
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Column, Table

from api.cli.words import CONTROLS, echo, say, typed
from domain.kernel.messages import Message, Words

PIPED_WIDTH, TEXT_WIDTH = 132, 110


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


def as_of_then(as_of: object) -> Words:
    return Message(" as of then") if as_of else ""
