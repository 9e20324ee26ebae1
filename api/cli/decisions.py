"""The `decisions` subcommands."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from api.cli.common import opened
from api.cli.options import INPUT_FILE, actor_option, json_option
from api.cli.printing import print_json, print_table
from api.cli.words import echo
from domain.decisions.comparison import PriceChange, compare
from domain.decisions.decision import Decision
from domain.decisions.inheritance import borrowed_rules
from domain.decisions.price import NOT_ON_RECORD
from domain.decisions.price_names import price_name
from domain.decisions.section import dotted
from domain.kernel.errors import Conflict, LedgerError, NotFound
from domain.kernel.messages import Formula, Message, listed
from domain.ledger.repository import Repository
from infra.commands.networks import RecordDecision, record_decision
from infra.decisions.json_schema import json_schema
from infra.decisions.paper import paper_text
from infra.decisions.reader import BadDecisionFile, DecisionFile, bundled, bundled_numbers, find_decision, read_decision
from infra.decisions.template import blank_file, starting_file
from infra.locale.catalogue import command_line_locale
from infra.location import has_ledger
from infra.store.writer import Origin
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
    raise NotFound(
        "{name} is not a file, not on record, and not one of the shipped {bundled_numbers}.",
        name,
        listed(bundled_numbers()),
    )


def _print_changes(changes: list[PriceChange]) -> None:
    rows = ((price_name(c.key), c.unit, f"{c.before:f}", f"{c.after:f}", f"{c.percent:+f}") for c in changes)
    print_table(Message("*Price | Unit | >Before | >After | >%"), rows)


def _warn(read: DecisionFile) -> None:
    with _known() as repo:
        on_record = [event.fact.decision for event in repo.decisions()] if repo else []
    for warning in read.warnings(on_record):
        echo(Message("Warning: {warning}", warning))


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
            Formula(
                "{}{}",
                Message("event {position}", entry["position"]) if entry["position"] else Message("no"),
                Message(", quoted") if entry["quotedIn"] else "",
            ),
        )
        for entry in entries
    )
    return print_table(Message("Number | *Network | From | To | Recorded"), rows)


@decisions.command()
@click.argument("decision", metavar="NUMBER|FILE")
@json_option
def show(decision: str, as_json: bool) -> None:
    """Print a decision's prices; with --json, its rules too."""
    found = _named(decision)
    if as_json:
        return print_json(found.model_dump(mode="json", exclude_none=True))
    echo(
        Message(
            "{number} for {network}, issued {issued_on}, in force {validity}\n",
            found.number,
            found.network,
            found.issued_on,
            found.validity,
        )
    )
    rows = ((dotted(entry.key), entry.price.figure or NOT_ON_RECORD, entry.clause or "") for entry in found.prices())
    return print_table(Message("*Key | >Price | Clause"), rows)


_out_option = click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="A new file.  [default: print it]"
)


@decisions.command()
@_out_option
def template(out: Path | None) -> None:
    """Write a file for a decision under decree 154/2024, with every price left to fill in."""
    _write_starting_file(blank_file(command_line_locale()), out)


@decisions.command()
@click.option("--like", metavar="NUMBER", help="A decision on record, or one that ships. Left out: as `template`.")
@_out_option
def new(like: str | None, out: Path | None) -> None:
    """Write a starting file with the rules and the figures of an earlier decision."""
    _write_starting_file(blank_file(command_line_locale()) if like is None else starting_file(_named(like)), out)


def _write_starting_file(text: str, out: Path | None) -> None:
    if out is None:
        return click.echo(text, nl=False)
    if out.exists():
        raise Conflict("{out} exists already, and was left as it is.", out)
    out.write_text(text, "utf-8")
    return echo(Message("Wrote {out}. Fill it in, then run: tariff-ledger decisions check {out}", out))


@decisions.command()
@click.argument("file", type=INPUT_FILE)
@click.option("--against", metavar="PAPER", type=INPUT_FILE, help="The decision as issued, as PDF or text.")
def check(file: Path, against: Path | None) -> None:
    """Name each mistake in a decision file, and warn of unlikely prices."""
    read = _read(file)
    decision, before = read.decision, read.predecessor
    if before:
        changes = compare(before, decision)
        if moved := [change for change in changes if change.before != change.after]:
            _print_changes(moved)
            echo()
        echo(
            Message(
                "Of the prices in {number}, {count} changed and {same} did not.",
                before.number,
                len(moved),
                len(changes) - len(moved),
            )
        )
    if rules := borrowed_rules(decision):
        echo(Message("These rules are taken from an older decision. Compare each with your paper:"))
        print_table(Message("*Key | Clause"), ((dotted(key), clause) for key, clause in rules))
        echo(Message("Where the paper has its own, set that rule's keys and its clause in the file.\n"))
    _warn(read)
    if against:
        if problems := read.unprinted(paper_text(against.read_bytes(), str(against))):
            raise BadDecisionFile(problems).at(str(file))
        echo(
            Message("The paper prints each of its prices. Whether each stands under the right rate is yours to check.")
        )
    rates = listed(code for part in decision.parts.values() for code in part.rates)
    echo(
        Message(
            "No mistakes: {number} prices {rates} in {network} for {validity}.",
            decision.number,
            rates,
            decision.network,
            decision.validity,
        )
    )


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
    command = RecordDecision(**decision_input(decision), reason=reason)
    with opened(actor) as context, context.session.writing() as writer:
        head = writer.repo.position
        position = record_decision(context.session, command, Origin(actor)).position
    echo(
        Message("Recorded as event {position}.", position)
        if position > head
        else Message("It is on record already, as event {position}.", position)
    )


@decisions.command()
def schema() -> None:
    """Print the JSON Schema of a decision file, for editors."""
    click.echo(json_schema(), nl=False)
