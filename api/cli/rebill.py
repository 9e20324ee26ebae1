"""The subcommand that finds the invoices which later knowledge has changed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.decisions import decision_input
from api.cli.documents import print_run
from api.cli.options import OUTPUT_FILE, actor_option, as_day, as_of_option, day_option, json_option, parallel_options
from api.cli.printing import print_json, print_table
from api.cli.progress import shown_progress
from api.cli.session import repo_as_of
from api.cli.words import echo, say
from api.graphql.context import Context
from api.graphql.schema import ask
from domain.kernel.errors import InvalidInput
from domain.kernel.exact import total
from domain.kernel.messages import Formula, Locale, Message, Worded, sentences, signed
from domain.kernel.period import between
from infra.auth.tokens import Caller, Role
from infra.commands.invoice_runs import IssueDueNotes, issue_due_notes
from infra.documents.output import write_csv
from infra.ledger import Session
from infra.parallel import Where, for_each_point
from infra.progress import Progress
from infra.rebilling import stale_among
from infra.store.repository import StoredRepository
from infra.store.writer import Origin

_STALE = """query($network: ID, $point: ID, $first: Date, $last: Date, $asOf: AsOf, $after: String,
  $language: Language!) {
  page: rebill(network: $network, point: $point, from: $first, to: $last, asOf: $asOf, after: $after) {
    pageInfo { hasNextPage endCursor } edges { node {
      invoice { number customer from to event { point } } problem { code message } advances
      outstanding { before after net causes { net events { position summary(language: $language) } } } } } } }"""
_PREVIEW = """query($input: RecordDecisionInput!, $first: Date, $last: Date, $asOf: AsOf) {
  previewDecision(input: $input, from: $first, to: $last, asOf: $asOf) { decision examined unbillable net
    effects { point customer from to invoice before after net problem { code message } } } }"""

_COLUMNS = ("invoice", "point", "customer", "from", "to", "before", "after", "net", "error", "why")


@click.command()
@click.option("--network", metavar="ID", help="Only this network's invoices.")
@click.option("--point", metavar="ID", help="Only this point's invoices.")
@day_option("--from", "first", help="Only those with a day from this one on.")
@day_option("--to", "last", help="Only those with a day up to this one.")
@as_of_option
@click.option("--issue", is_flag=True, help="Issue the notes. Needs --reason.")
@click.option("--reason", help="Printed on each note.")
@click.option("--preview", metavar="NUMBER|FILE", help="Instead, what this decision would do if it were recorded.")
@click.option("--out", type=OUTPUT_FILE, help="Write the list as a CSV file instead.")
@parallel_options
@actor_option
@json_option
def rebill(
    network: str | None,
    point: str | None,
    first: str | None,
    last: str | None,
    as_of: object,
    issue: bool,
    reason: str | None,
    preview: str | None,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    actor: str,
    as_json: bool,
) -> None:
    """List every invoice that today's knowledge would change, with the amount and the causes."""
    if issue != (reason is not None) or (issue and (as_of or preview or out)):
        raise InvalidInput("--issue and --reason go together, and without --as-of, --preview or --out.")
    if preview and (network or point):
        raise InvalidInput("--preview covers the decision's whole network. Leave out --network and --point.")
    with opened(actor) as context:
        if reason is not None:
            command = IssueDueNotes(network=network, point=point, from_=as_day(first), to=as_day(last), reason=reason)
            return print_run(context, issue_due_notes(context.session, command, Origin(actor)), as_json)
        days = {"first": first, "last": last, "asOf": as_of}
        if preview:
            found = ask(context, _PREVIEW, input=decision_input(preview, quiet=as_json), **days)["previewDecision"]
            if as_json and not out:
                return print_json(found)
            _list((_row(each, each, "") for each in found["effects"]), out)
            return echo(_preview_summary(found), err=bool(out))
        stale = partial(_stale, context, network, point, days, Where(workers, scheduler))
        return _report(stale, out, as_json)


def _report(find: Callable[[Progress], Iterator[Any]], out: Path | None, as_json: bool) -> None:
    """The bar is gone before anything else is printed."""
    tally = _Tally()
    if out:
        with shown_progress(out) as progress:
            _list(map(tally.counted, map(_stale_row, find(progress))), out)
        return echo(tally, err=True)
    with shown_progress() as progress:
        stale = list(find(progress))
    if as_json:
        return print_json(stale)
    _list(map(tally.counted, map(_stale_row, stale)), None)
    return echo(tally)


def _stale(
    context: Context, network: str | None, point: str | None, days: dict[str, Any], where: Where, progress: Progress
) -> Iterator[Any]:
    if point is not None:
        yield from pages(context, _STALE, network=network, point=point, **days)
        return
    repo = repo_as_of(context.session, days["asOf"])
    if network is not None:
        repo.require_network(network)
    work = partial(_stale_among, context.locale, network, days["first"], days["last"])
    shown = partial(progress, Message("Billing again"))
    yield from for_each_point(context.session, repo, network, work, where, shown, repo.unsettled(network))


def _stale_among(
    locale: Locale,
    network: str | None,
    first: str | None,
    last: str | None,
    session: Session,
    repo: StoredRepository,
    points: Sequence[str],
) -> list[Any]:
    """The API's own answer for each point that has a stale invoice."""
    within = between(as_day(first), as_day(last))
    stale = list(
        dict.fromkeys(each.invoiced.latest.point for each in stale_among(session, repo, points, network, within))
    )
    context = Context(session.afresh(), Caller("command line", Role.INVESTIGATOR), locale)
    context.view_at(repo.position).expect(stale)
    asked = {"network": network, "first": first, "last": last, "asOf": {"position": repo.position}}
    return [node for point in stale for node in pages(context, _STALE, point=point, **asked)]


def _row(days: Any, amounts: Any, causes: str) -> dict[str, Any]:
    problem = days["problem"] or {}
    return {
        **{name: days[name] for name in _COLUMNS[:5]},
        **{name: amounts.get(name) and Decimal(amounts[name]) for name in ("before", "after", "net")},
        "error": problem.get("code"),
        "why": "\n".join(filter(None, (causes, problem.get("message")))),
    }


def _stale_row(stale: Any) -> dict[str, Any]:
    invoice, outstanding = stale["invoice"], stale["outstanding"] or {}
    days = invoice | {"invoice": invoice["number"], "point": invoice["event"]["point"], "problem": stale["problem"]}
    advances = Decimal(stale["advances"])
    late = [say(Message("Advances of {amount} € came in after the last invoice.", advances))] if advances else []
    return _row(days, outstanding, "\n".join([*map(_cause, outstanding.get("causes", ())), *late]))


def _cause(cause: Any) -> str:
    events = [Message("Event {position}: {summary}", event["position"], event["summary"]) for event in cause["events"]]
    told = sentences(*events) if events else Message("The calculation has changed since.")
    return say(Formula("{} ({} €)", told, signed(Decimal(cause["net"]))))


def _list(rows: Iterable[dict[str, Any]], out: Path | None) -> None:
    """A file is written as the rows come, so that memory stays flat."""

    def named(row: dict[str, Any]) -> str:
        return "\n".join(
            filter(None, (row["invoice"], row["point"], say(Message("{first} to {last}", row["from"], row["to"]))))
        )

    if out:
        write_csv(out, _COLUMNS, ([row[name] for name in _COLUMNS] for row in rows))
    elif cells := [(named(row), row["before"], row["after"], row["net"], row["why"]) for row in rows]:
        print_table(Message("Bill | >Before € | >After € | >Moved € | *Why"), cells)
        echo()


@dataclass
class _Tally(Worded):
    notes: int = 0
    net: Decimal = Decimal(0)
    stuck: int = 0

    def counted(self, row: dict[str, Any]) -> dict[str, Any]:
        if row["error"]:
            self.stuck += 1
        else:
            self.notes, self.net = self.notes + 1, total([self.net, row["net"]])
        return row

    @property
    def message(self) -> Message:
        due = Message(
            "Notes due: {notes}, for {net} € net. To issue them, add --issue --reason TEXT.",
            self.notes,
            signed(self.net),
        )
        stuck = Message("Invoices that no note can put right: {stuck}.", self.stuck)
        told = [text for text, count in ((due, self.notes), (stuck, self.stuck)) if count]
        return sentences(*told) if told else Message("No invoice would change.")


def _preview_summary(found: Any) -> Message:
    unbillable = (
        Message(" {unbillable} cannot be computed either way.", found["unbillable"]) if found["unbillable"] else ""
    )
    return Message(
        "Decision {decision} would change {count} of {examined} bills, by {net} € net.{unbillable} Nothing"
        " was recorded.",
        found["decision"],
        len(found["effects"]),
        found["examined"],
        signed(Decimal(found["net"])),
        unbillable,
    )
