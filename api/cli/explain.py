"""The `explain` subcommand: a bill's story, event by event."""

from datetime import date

import click

from api.cli.common import opened
from api.cli.options import Command, as_of_option, day_option, json_option, options
from api.cli.printing import paragraph, print_json
from api.cli.session import repo_as_of
from api.cli.words import echo
from api.graphql.schema import ask
from domain.invoicing.events import Document, VatRateRecorded
from domain.kernel.errors import InvalidInput, LedgerError, Refused
from domain.kernel.events import Event, Fact
from domain.kernel.local_time import local
from domain.kernel.messages import Formula, Message, listed, sentences, signed
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from infra.store.repository import StoredRepository
from projections.billing.bill import Subject, check_length
from projections.invoicing.corrections import bill_today, correction_due, other_vat_rate, subject_of_document
from projections.replay.filtered import FilteredRepository
from projections.replay.story import Chapter, invoices_of, state_after, story

_INDENT = " " * 6
_STEPS = """{ event { position type recordedAt actor reason summary(language: $language) retractedBy supersededBy }
  terms { customer rate decision { number } breaker { phases amps } mrkKw rk { type kw amps } }
  bill { net } problem { code message } moved lines { kind label from to net before { amount } after { amount } } }"""
_OF_POINT = f"""query($id: ID!, $first: Date!, $last: Date!, $asOf: AsOf, $language: Language!) {{
  found: supplyPoint(id: $id, asOf: $asOf) {{ replay(from: $first, to: $last) {_STEPS} }} }}"""
_OF_INVOICE = f"""query($id: ID!, $asOf: AsOf, $language: Language!) {{
  found: invoice(number: $id, asOf: $asOf) {{ replay {_STEPS} }} }}"""


def naming_a_bill(command: Command) -> Command:
    """Adds the options that choose a bill: a point and its days, or an invoice."""
    return options(
        click.argument("point", required=False),
        day_option("--from", "first", help="The first day."),
        day_option("--to", "last", help="The last day, included."),
        click.option("--invoice", metavar="NUMBER", help="Instead of a point and its days."),
        as_of_option,
    )(command)


def named_bill(
    repo: StoredRepository, point: str | None, first: str | None, last: str | None, invoice: str | None
) -> Subject:
    if invoice is not None and not (point or first or last):
        return subject_of_document(repo, repo.require_document(invoice).fact)
    if invoice is not None or not (point and first and last):
        raise InvalidInput("Give either a point with --from and --to, or --invoice.")
    period = Period(date.fromisoformat(first), date.fromisoformat(last))
    check_length(period)
    return Subject(repo.require_contract(point).point, period)


def print_story(repo: Repository, subject: Subject, *, with_corrections_due: bool = True) -> None:
    whose = Message(", customer {customer}", subject.customer) if subject.customer else ""
    echo(
        Message(
            "{point}{whose}, {period}, as of position {position}", subject.point, whose, subject.period, repo.position
        ),
        bold=True,
    )
    terms_before = None
    for chapter in story(repo, subject):
        echo()
        _print_event(repo, chapter.event)
        terms = _terms(FilteredRepository(repo, chapter.event.position), subject)
        if terms and terms != terms_before:
            paragraph(_INDENT, Message("Terms: {terms}.", terms), _INDENT)
        terms_before = terms
        if not isinstance(chapter.event.fact, Document | VatRateRecorded):
            _print_outcome(chapter)
    if with_corrections_due:
        _print_corrections_due(repo, subject)


def _print_corrections_due(repo: Repository, subject: Subject) -> None:
    for invoiced in (each for each in invoices_of(repo, subject) if not (each.reversal or each.is_advance)):
        try:
            problem = other_vat_rate(repo, invoiced, bill_today(repo, invoiced))
            left = sentences(Message("Outstanding: {net} €.", correction_due(repo, invoiced).net), problem)
        except Refused as error:
            left = Message("Its bill cannot be computed now: {error}", error)
        echo()
        paragraph(
            "",
            Message(
                "With its notes, invoice {number} stands at {net} €. {left}",
                invoiced.invoice.fact.number,
                invoiced.net,
                left,
            ),
        )


def _print_event(repo: Repository, event: Event[Fact]) -> None:
    fates = repo.fates(event)
    retracted, superseded = fates.retracted_by.get(event.position), fates.superseded_by(event)
    fate = Message("retracted by {by}", retracted) if retracted else Message("superseded by {by}", superseded)
    heading = f"{event.position:>4}  {local(event.timestamp):%Y-%m-%d %H:%M}  {event.actor}"
    echo(Formula("{}  [{}]", heading, fate) if retracted or superseded else heading, bold=True)
    paragraph(
        _INDENT, sentences(event.fact.summary, event.reason and Message("Reason: {reason}", event.reason)), _INDENT
    )


def _print_outcome(chapter: Chapter) -> None:
    if isinstance(chapter.outcome, LedgerError):
        return paragraph(_INDENT, Message("No bill. {outcome}", chapter.outcome), _INDENT)
    if not (chapter.outcome.days or chapter.moved):
        return echo(Message("{indent}No day of supply.", _INDENT))
    moved = "" if chapter.net_moved is None else Formula(" ({} €)", signed(chapter.net_moved))
    echo(Message("{indent}Net {net} €{moved}", _INDENT, chapter.outcome.net, moved))
    for change in chapter.moved or ():
        before, after = (line.amount if line else Message("none") for line in (change.before, change.after))
        days = "" if change.line.period == chapter.outcome.period else Formula(", {}", change.line.period)
        echo(Formula("{}  {}{}: {} → {} ({})", _INDENT, change.line.label, days, before, after, signed(change.net)))
    return None


def _terms(repo: Repository, subject: Subject) -> Message | None:
    if (state := state_after(repo, subject)) is None:
        return None
    terms, tariff = state.terms, state.contract.network.tariff(state.terms.rate, state.day)
    parts = (
        Message("rate {rate}", terms.rate),
        Message("breaker {breaker}", terms.breaker) if terms.breaker else None,
        Formula("RK {}", terms.rk) if terms.rk else None,
        Formula("MRK {} kW", terms.agreed_mrk_kw) if terms.agreed_mrk_kw else None,
        Message("decision {number}", tariff.decision.number) if tariff else Message("no decision"),
    )
    return listed(filter(None, parts))


@click.command()
@naming_a_bill
@json_option
def explain(
    point: str | None, first: str | None, last: str | None, invoice: str | None, as_of: object, as_json: bool
) -> None:
    """Step through a bill: after each event that bears on it, the terms, the net and what moved."""
    with opened() as context:
        repo = repo_as_of(context.session, as_of)
        subject = named_bill(repo, point, first, last, invoice)
        if not as_json:
            return print_story(repo, subject)
        found = ask(
            context, _OF_INVOICE if invoice else _OF_POINT, id=invoice or point, first=first, last=last, asOf=as_of
        )
    return print_json(found["found"]["replay"])
