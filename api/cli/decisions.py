"""The `decisions` subcommands."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from api.cli.common import INPUT_FILE, actor_option, json_option, opened, print_json, print_table
from api.history import record as record_fact
from domain.decisions.comparison import PriceChange, compare
from domain.decisions.decision import Decision
from domain.decisions.price import NOT_ON_RECORD
from domain.decisions.section import dotted
from domain.kernel.errors import Conflict, LedgerError, NotFound, listed
from domain.ledger.repository import Repository
from infra.decisions.json_schema import json_schema
from infra.decisions.reader import DecisionFile, bundled, bundled_numbers, find_decision, read_decision
from infra.decisions.template import starting_file
from infra.location import has_ledger
from infra.text import decoded


@contextmanager
def _known() -> Iterator[Repository | None]:
    """Writing or checking a file should not leave an empty ledger behind."""
    if has_ledger():
        with opened() as context:
            yield context.session.at()
    else:
        yield None


def _recorded(number: str) -> Decision | None:
    with _known() as repo:
        return repo.decision_content(number) if repo else None


def _read(file: Path) -> DecisionFile:
    text = decoded(file.read_bytes(), str(file))
    try:
        return read_decision(text, _recorded)
    except LedgerError as error:
        raise error.at(str(file)) from None


def _named(name: str) -> Decision:
    if Path(name).is_file():
        return _read(Path(name)).decision
    if decision := find_decision(name, _recorded):
        return decision
    raise NotFound(f"{name} is not a file, not on record, and not one of the shipped {listed(bundled_numbers())}.")


def _print_changes(changes: list[PriceChange]) -> None:
    rows = ((c.label, c.unit, f"{c.before:f}", f"{c.after:f}", f"{c.percent:+f}") for c in changes)
    print_table(("Price", "Unit", ">Before", ">After", ">%"), rows, wrap="Price")


def _warn(read: DecisionFile) -> None:
    with _known() as repo:
        on_record = [event.fact.decision for event in repo.decisions()] if repo else []
    for warning in read.warnings(on_record):
        click.echo(f"Warning: {warning}")


def decision_input(name: str, *, quiet: bool = False) -> dict[str, str]:
    """A shipped decision's number or a file, as `recordDecision` takes it."""
    if not ((file := Path(name)).is_file() or file.suffix == ".toml"):
        return {"bundled": name}
    read = _read(file)
    if not quiet:
        _warn(read)
    return {"toml": decoded(file.read_bytes(), name)}


@click.group(invoke_without_command=True)
@json_option
@click.pass_context
def decisions(ctx: click.Context, as_json: bool) -> None:
    """List, write, check, compare and record decisions.

    Alone, it lists those on record and those that ship with the product.
    """
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_decisions, as_json=as_json)


@decisions.command("list")
@json_option
def list_decisions(as_json: bool) -> None:
    """List the decisions on record and those that ship."""
    with _known() as repo:
        recorded = repo.decisions() if repo else []
    positions = {event.fact.decision.number: event.position for event in recorded}
    unrecorded = [bundled(number) for number in bundled_numbers() if number not in positions]
    found = sorted([*(event.fact.decision for event in recorded), *unrecorded], key=lambda d: (d.network, d.precedence))
    entries = [
        {
            "number": decision.number,
            "network": decision.network,
            "issuedOn": decision.issued_on.isoformat(),
            "validFrom": decision.valid_from.isoformat(),
            "validTo": decision.valid_to.isoformat(),
            "parts": list(decision.parts),
            "quotedIn": decision.quoted_in,
            "position": positions.get(decision.number),
        }
        for decision in found
    ]
    if as_json:
        return print_json(entries)
    rows = (
        (
            *(entry[key] for key in ("number", "network", "validFrom", "validTo")),
            (f"event {entry['position']}" if entry["position"] else "no") + (", quoted" if entry["quotedIn"] else ""),
        )
        for entry in entries
    )
    return print_table(("Number", "Network", "From", "To", "Recorded"), rows, wrap="Network")


@decisions.command()
@click.argument("decision", metavar="NUMBER|FILE")
@json_option
def show(decision: str, as_json: bool) -> None:
    """Print a decision's prices; with --json, its rules too."""
    found = _named(decision)
    if as_json:
        return print_json(found.model_dump(mode="json", exclude_none=True))
    click.echo(f"{found.number} for {found.network}, issued {found.issued_on}, in force {found.validity}\n")
    rows = ((dotted(entry.key), entry.price.figure or NOT_ON_RECORD, entry.clause) for entry in found.prices())
    return print_table(("Key", ">Price", "Clause"), rows, wrap="Key")


@decisions.command()
@click.option("--like", metavar="NUMBER", required=True, help="A decision on record, or one that ships.")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="A new file.  [default: print it]")
def new(like: str, out: Path | None) -> None:
    """Write a commented starting file for a new decision."""
    text = starting_file(_named(like))
    if out is None:
        return click.echo(text, nl=False)
    if out.exists():
        raise Conflict(f"{out} exists already, and was left as it is.")
    out.write_text(text, "utf-8")
    return click.echo(f"Wrote {out}. Fill it in, then run: tariff-ledger decisions check {out}")


@decisions.command()
@click.argument("file", type=INPUT_FILE)
def check(file: Path) -> None:
    """Name each mistake in a decision file, and warn of unlikely prices."""
    read = _read(file)
    decision, before = read.decision, read.predecessor
    if before:
        changes = compare(before, decision)
        if moved := [change for change in changes if change.before != change.after]:
            _print_changes(moved)
            click.echo()
        click.echo(f"Of the prices in {before.number}, {len(moved)} changed and {len(changes) - len(moved)} did not.")
    _warn(read)
    rates = listed(code for part in decision.parts.values() for code in part.rates)
    click.echo(f"No mistakes: {decision.number} prices {rates} in {decision.network} for {decision.validity}.")


@decisions.command()
@click.argument("before", metavar="BEFORE")
@click.argument("after", metavar="AFTER")
@json_option
def diff(before: str, after: str, as_json: bool) -> None:
    """Compare the prices of two decisions, each a number or a file."""
    changes = compare(_named(before), _named(after))
    if not as_json:
        return _print_changes(changes)
    return print_json(
        [
            {
                "label": c.label,
                "unit": c.unit,
                "before": f"{c.before:f}",
                "after": f"{c.after:f}",
                "percent": f"{c.percent:f}",
            }
            for c in changes
        ]
    )


@decisions.command()
@click.argument("decision", metavar="NUMBER|FILE")
@click.option("--reason", help="Needed to correct a decision that is on record.")
@actor_option
def record(decision: str, reason: str | None, actor: str) -> None:
    """Put a shipped decision or a decision file on record."""
    given = decision_input(decision)
    with opened(actor) as context, context.session.writing() as writer:
        head = writer.repo.position
        position = record_fact(context, "recordDecision", given | {"reason": reason})
    click.echo(
        f"Recorded as event {position}." if position > head else f"It is on record already, as event {position}."
    )


@decisions.command()
def schema() -> None:
    """Print the JSON Schema of a decision file, for editors."""
    click.echo(json_schema(), nl=False)
