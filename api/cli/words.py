"""Printing in the language that TARIFF_LEDGER_LANGUAGE names."""

import click

from infra.locale.catalogue import command_line_locale


def say(words: object) -> str:
    return command_line_locale().say(words)


def echo(words: object = "", *, err: bool = False, bold: bool = False) -> None:
    click.echo(click.style(say(words), bold=True) if bold else say(words), err=err)
