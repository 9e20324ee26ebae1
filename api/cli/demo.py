"""The `demo` subcommand."""

import io
import json
import shlex
import tempfile
from contextlib import ExitStack
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import click

from api.cli import demo_load, demo_today
from api.cli.bill import print_bill
from api.cli.documents import fetch_document, print_document
from api.cli.explain import named_bill, print_story
from api.cli.opening import offer_the_console
from api.cli.operate import endpoint, port_option
from api.cli.reading import fetch_bill, fetch_events, print_events
from api.cli.words import echo
from api.graphql.context import Context
from api.history import import_history
from api.http import running
from infra.auth.tokens import Caller, Role, issue_token
from infra.ledger import Ledger
from infra.location import sqlite_url
from infra.settings import read_settings

_POINT, _FROM, _TO, _BEFORE = "WORKS-1", "2021-02-01", "2021-02-28", "2021-03-05"
_DISPUTED, _CREDIT_NOTE = "polus-liptovsky-mikulas-2021-000001", "polus-liptovsky-mikulas-2021-000002"
_BILL = f'bill(from: "{_FROM}", to: "{_TO}") {{ net lines {{ amount working }} }}'
EXAMPLES = {
    "The bill as it is now": f'{{ supplyPoint(id: "{_POINT}") {{ {_BILL} }} }}',
    "The bill as it was known": f'{{ supplyPoint(id: "{_POINT}", asOf: {{date: "{_BEFORE}"}}) {{ {_BILL} }} }}',
    "What is outstanding on an invoice, and why?": (
        "{ rebill { edges { node { invoice { number } outstanding { net causes { net events { summary } } } } } } }"
    ),
    "May the RK be lowered?": (
        f'{{ mayChange(change: {{changeRk: {{point: "{_POINT}", from: "2021-06-01",'
        " rk: {type: TWELVE_MONTH, kw: 300}}}) { allowed message earliest } }"
    ),
}

_COMMANDS = (
    f"invoices export {_DISPUTED} {_CREDIT_NOTE}",
    f"evidence export --invoice {_DISPUTED} --out dispute.json",
    "evidence check dispute.json",
    "rebill",
    f"advice {demo_load.POINT} --from 2020-01-01 --to 2020-12-31",
    f"prices list --network {demo_today.NETWORK}",
    f"invoices due --network {demo_today.NETWORK}",
    f"invoices export --point {demo_today.CORRECTED} --out invoices",
    "verify",
)


@click.command()
@click.option("--no-serve", is_flag=True, help="Stop after printing.")
@click.option("--no-open", is_flag=True, help="Do not open the console in a browser.")
@port_option
def demo(no_serve: bool, no_open: bool, port: int) -> None:
    """Make a sample ledger in a folder of its own, tell its stories, and serve it."""
    url = sqlite_url(Path(tempfile.mkdtemp(prefix="tariff-ledger-demo-")) / "ledger.db")
    caller = Caller("demo", Role.OPERATOR)
    with ExitStack() as stack:
        listener = None if no_serve else stack.enter_context(running.listen("127.0.0.1", port))
        ledger = stack.enter_context(Ledger(url))
        with ledger.session() as session, (files("api.cli") / "demo.jsonl").open("rb") as history:
            import_history(session, history, "demo.jsonl", caller.actor)  # type: ignore[arg-type]
            _tell_the_story(Context(session, caller))
            import_history(session, io.BytesIO(demo_load.history()), "the demo's load", caller.actor)
            demo_today.record_year(session, caller.actor)
        echo(f"\nA network of today, with made-up prices and a year of invoices: {demo_today.NETWORK}", bold=True)
        echo(f"\nTo use this ledger from the command line:\n  export TARIFF_LEDGER_DB={shlex.quote(url)}")
        click.echo("".join(f"  tariff-ledger {command}\n" for command in _COMMANDS), nl=False)
        if listener:
            token = issue_token(caller, ledger.token_key, timedelta(days=1))
            _print_examples(endpoint(listener), token)
            offer_the_console(listener, token, open_it=not no_open)
            running.serve(ledger, read_settings().model_copy(update={"log_level": "warning"}), listener)


def _tell_the_story(context: Context) -> None:
    echo("A sample ledger: real decisions, made-up customers\n", bold=True)
    print_events(fetch_events(context, {}, None))
    then = fetch_bill(context, _POINT, _FROM, _TO, {"date": _BEFORE})
    now = fetch_bill(context, _POINT, _FROM, _TO, None)
    echo(f"\nFebruary 2021 of {_POINT}, as known on {_BEFORE}, before the amendment was recorded\n", bold=True)
    print_bill(then)
    echo("\nThe same month as known now, with the amendment and the corrected meter data\n", bold=True)
    print_bill(now)
    echo(f"\nThe bill moved from {then['net']} € to {now['net']} €. Both answers stay available for good.")
    echo("\nA dispute, from the wrong reading to the credit note\n", bold=True)
    repo = context.session.at()
    print_story(repo, named_bill(repo, None, None, None, _DISPUTED))
    echo()
    print_document(fetch_document(context, _CREDIT_NOTE))


def _print_examples(url: str, token: str) -> None:
    echo(f"\nServing {url} until Ctrl-C. In another terminal:\n", bold=True)
    echo(f"TOKEN={token}")
    for title, query in EXAMPLES.items():
        body = shlex.quote(json.dumps({"query": query}))
        echo(f'\n# {title}\ncurl -s {url} -H "Authorization: Bearer $TOKEN" -d {body}')
