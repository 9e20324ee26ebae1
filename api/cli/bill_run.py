"""The subcommand that bills every point."""

from datetime import date
from functools import partial
from pathlib import Path

import click

from api.cli.options import OUTPUT_FILE, as_of_option, day_option, parallel_options
from api.cli.progress import shown_progress
from api.cli.session import opened_session, repo_as_of
from api.cli.words import echo
from domain.kernel.messages import Message
from domain.kernel.period import Period
from infra import bill_run as running
from infra.documents.output import write_csv
from infra.locale.catalogue import command_line_locale
from infra.parallel import Where, for_each_point
from projections.billing.bill import check_length


@click.command("bill-run")
@day_option("--from", "first", required=True, help="The first day.")
@day_option("--to", "last", required=True, help="The last day, included.")
@click.option("--network", metavar="ID", help="Only this network's points.")
@as_of_option
@parallel_options
@click.option("--out", type=OUTPUT_FILE, required=True, help="The CSV file, or - to print it.")
def bill_run(
    first: str, last: str, network: str | None, as_of: object, workers: int | None, scheduler: str | None, out: Path
) -> None:
    """Bill every point, recording nothing: a row for each point and customer."""
    period = Period(date.fromisoformat(first), date.fromisoformat(last))
    check_length(period)
    counts = {True: 0, False: 0}

    def counted(row: running.Row) -> running.Row:
        counts[row.error is None] += 1
        return row

    with opened_session() as session, shown_progress(out) as progress:
        repo = repo_as_of(session, as_of)
        if network is not None:
            repo.require_network(network)
        work, where = partial(running.rows_of, period, network, command_line_locale()), Where(workers, scheduler)
        rows = for_each_point(session, repo, network, work, where, partial(progress, Message("Billing")))
        write_csv(out, running.HEADINGS, map(counted, rows))
    echo(
        Message(
            "Billed {billed} as of position {position}; {failed} could not be.",
            counts[True],
            repo.position,
            counts[False],
        ),
        err=True,
    )
