"""The subcommands that prove: checkpoint, verify and evidence."""

from pathlib import Path

import click

from api.cli.common import opened
from api.cli.explain import named_bill, naming_a_bill, print_story
from api.cli.options import INPUT_FILE, OUTPUT_FILE, as_of_option, checked
from api.cli.progress import shown_progress
from api.cli.session import repo_as_of
from api.cli.words import echo
from domain.kernel.errors import NotFound
from domain.kernel.messages import Message, listed
from infra.documents.output import replacing
from infra.ledger import Ledger
from infra.location import database_url, has_ledger
from infra.proof import verify as verifying
from infra.proof.bundle import read_bundle
from infra.proof.checkpoint import Checkpoint, read_checkpoint
from infra.proof.evidence import NotProved, check_bundle, make_bundle
from projections.invoicing.evidence import evidence as events_of
from projections.invoicing.evidence import one_customers, shared_with_others

PROBLEMS_SHOWN = 20

checkpoints_option = click.option(
    "--checkpoint",
    "checkpoints",
    metavar="POSITION:DIGEST",
    multiple=True,
    callback=checked(lambda texts: list(map(read_checkpoint, texts))),
    help="One that was kept elsewhere, as on an invoice. May be repeated.",
)


@click.command()
@as_of_option
def checkpoint(as_of: object) -> None:
    """Print the log's checkpoint, to keep somewhere else."""
    with opened() as context:
        repo = repo_as_of(context.session, as_of)
        echo(Checkpoint(repo.position, repo.digest))


@click.command()
@checkpoints_option
def verify(checkpoints: list[Checkpoint]) -> None:
    """Check that the log is whole, and that the read tables and invoices follow from it. It changes nothing."""
    if not has_ledger():
        raise NotFound("There is no ledger to verify at {url}.", database_url())
    with Ledger(database_url(), mend=False) as ledger, ledger.session() as session, shown_progress() as progress:
        verdict = verifying.verify(session.app, checkpoints, progress)
    for remark in verdict.remarks:
        echo(Message("Note: {remark}", remark))
    if not verdict.holds:
        raise NotProved(_failure(verdict))
    assert verdict.head
    echo(Message("The log's {position} events are whole, and the read tables follow from them.", verdict.head.position))
    echo(Message("Invoices and notes that were computed again: {documents}.", verdict.documents))
    for held in checkpoints:
        echo(Message("The checkpoint at position {position} holds.", held.position))
    echo(Message("Checkpoint {head}", verdict.head))


def _failure(verdict: verifying.Verdict) -> Message:
    lines = [Message("The ledger does not verify."), *(each.message for each in verdict.problems[:PROBLEMS_SHOWN])]
    if len(verdict.problems) > PROBLEMS_SHOWN:
        lines.append(Message("And {count} more.", len(verdict.problems) - PROBLEMS_SHOWN))
    if verdict.missing_tables:
        lines.append(Message("Tables are missing: {tables}.", listed(verdict.missing_tables)))
    if verdict.documents is not None:
        lines.append(
            Message("The log is whole. `tariff-ledger rebill` lists the notes that would settle these invoices.")
        )
    elif verdict.head:
        lines.append(
            Message(
                "If a checkpoint kept elsewhere shows the log to be sound, `tariff-ledger rebuild` mends the tables."
            )
        )
    return listed(lines, "\n")


@click.group()
def evidence() -> None:
    """Make or check the evidence bundle of one dispute."""


@evidence.command()
@naming_a_bill
@checkpoints_option
@click.option("--out", type=OUTPUT_FILE, required=True, help="The bundle, a JSON file.")
def export(as_of: object, checkpoints: list[Checkpoint], out: Path, **bill: str | None) -> None:
    """Write the events that bear on one customer's bill, with their proofs."""
    with opened() as context:
        repo = repo_as_of(context.session, as_of)
        subject = one_customers(repo, named_bill(repo, **bill))
        events = events_of(repo, subject)
        bundle = make_bundle(context.session.app, repo, subject, events, checkpoints)
        for event in shared_with_others(repo, subject, events):
            echo(
                Message(
                    "Warning: event {position} is also about another customer's days: {summary}",
                    event.position,
                    event.fact.summary,
                ),
                err=True,
            )
    with replacing(out) as file:
        file.write(bundle.as_bytes())
    positions = listed(proof.position for proof in bundle.checkpoints)
    echo(
        Message(
            "Wrote {count} events to {out}, with proofs for the checkpoints at {positions}.",
            len(bundle.events),
            out,
            positions,
        ),
        err=True,
    )


@evidence.command()
@click.argument("file", type=INPUT_FILE)
@checkpoints_option
def check(file: Path, checkpoints: list[Checkpoint]) -> None:
    """Check a bundle's events, and compute its bills again. It needs no database."""
    bundle = read_bundle(file.read_bytes(), str(file))
    result = check_bundle(bundle, checkpoints)
    print_story(result.repo, result.subject, with_corrections_due=result.is_complete)
    echo()
    for remark in result.remarks:
        echo(Message("Note: {remark}", remark))
    if result.problems:
        raise NotProved(listed([Message("The bills do not follow from the bundle's events."), *result.problems], "\n"))
    echo(Message("The bills and invoices follow from the bundle's {count} events.", len(bundle.events)))
    for held in checkpoints:
        covered = sum(event.position <= held.position for event in bundle.events)
        echo(
            Message(
                "Your checkpoint at position {position} proves {covered} of them: those up to there.",
                held.position,
                covered,
            )
        )
    own = result.checkpoints[-1]
    if own not in checkpoints:
        echo(Message("All of them fit the bundle's own checkpoint. Compare it with one that you trust:\n{own}", own))
