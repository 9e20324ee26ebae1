"""Printing in the language that TARIFF_LEDGER_LANGUAGE names."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

import click

from infra.locale.catalogue import command_line_locale

CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def say(words: object) -> str:
    """A file's cell may hold codes that would steer the terminal, so those are spelt out."""
    return CONTROLS.sub(lambda code: ascii(code[0])[1:-1], command_line_locale().say(words))


def echo(words: object = "", *, err: bool = False, bold: bool = False) -> None:
    click.echo(click.style(say(words), bold=True) if bold else say(words), err=err)


def typed(text: object) -> object:
    """The API gives dates and amounts as text. As values, each language writes them its own way."""
    if isinstance(text, str) and re.fullmatch(r"-?[0-9]+\.[0-9]+", text):
        return Decimal(text)
    with suppress(ValueError):
        if isinstance(text, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            return date.fromisoformat(text)
    return text
