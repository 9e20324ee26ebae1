"""The `open` subcommand: a clerk's own ledger, in their browser."""

import os
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import click

from api.cli.operate import endpoint
from api.cli.words import echo
from api.http import running
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import ENGLISH, Message
from infra.auth.tokens import Caller, Role, issue_token
from infra.locale.catalogue import command_line_locale
from infra.location import has_ledger
from infra.settings import read_settings

USUAL_PORT = 8000
SIGNED_IN_FOR = timedelta(days=30)


@click.command("open")
@click.option("--port", type=click.IntRange(0, 65535), help="[default: 8000, or a free one if that is taken]")
@click.option("--actor", default="clerk", show_default=True, help="The name that your events carry.")
@click.option("--no-open", is_flag=True, help="Only print the address.")
def open_ledger(port: int | None, actor: str, no_open: bool) -> None:
    """Make or open your own ledger, serve it on this machine alone, and open the console signed in."""
    settings = read_settings().model_copy(update={"log_level": "warning"})
    caller, is_new = Caller(actor, Role.OPERATOR), not has_ledger()
    with _listening(port) as listener, running.open_ledger(settings) as ledger:
        url = ledger.engine.url
        where = Path(url.database or "").absolute() if url.get_backend_name() == "sqlite" else url
        echo(Message("A new ledger: {where}", where) if is_new else Message("Your ledger: {where}", where))
        offer_the_console(listener, issue_token(caller, ledger.token_key, SIGNED_IN_FOR), open_it=not no_open)
        echo(Message("Leave this window open while you work. Ctrl-C stops it."))
        with suppress(KeyboardInterrupt):
            running.serve(ledger, settings, listener)


def _listening(port: int | None) -> socket.socket:
    if port is None:
        with suppress(InvalidInput):
            return running.listen("127.0.0.1", USUAL_PORT)
    return running.listen("127.0.0.1", port or 0)


def offer_the_console(listener: socket.socket, token: str, *, open_it: bool) -> None:
    language = "" if (locale := command_line_locale()) is ENGLISH else f"?lang={locale.code}"
    address = f"{endpoint(listener).removesuffix('graphql')}{language}#token={token}"
    echo(Message("\nThe console, signed in:\n{address}", address), bold=True)
    # With no desktop, Python would start a text browser in this terminal.
    has_desktop = sys.platform != "linux" or any(
        name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
    if open_it and has_desktop:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
