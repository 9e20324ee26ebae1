"""Subcommands that write a file for a spreadsheet or for sending."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from api.cli.common import opened
from api.cli.options import as_day, day_option, options
from api.cli.words import echo
from domain.invoicing.events import Document
from domain.kernel.errors import Conflict, InvalidInput, NotFound
from domain.kernel.events import Event
from domain.kernel.messages import Message
from domain.kernel.period import DAY, between
from infra.documents.accounting import write_accounting
from infra.documents.language import CODES, Language
from infra.documents.output import replacing
from infra.documents.templates import write_readings, write_tenants
from infra.locale.catalogue import command_line_locale
from infra.store.repository import StoredRepository
from infra.store.search import DOCUMENT_DAYS, documents_of

_issue_options: Callable[[Any], Any] = options(
    click.option("--network", metavar="ID", help="Only this network's."),
    day_option("--from", "first", help="The first day."),
    day_option("--to", "last", help="The last day."),
    click.option(
        "--by",
        type=click.Choice(DOCUMENT_DAYS),
        default=DOCUMENT_DAYS[0],
        show_default=True,
        help="Which day of a document counts: that of its issue, or the last day of supply that it covers.",
    ),
    click.option("--language", type=click.Choice(CODES), default=CODES[0], show_default=True),
)
_FILE = click.Path(dir_okay=False, path_type=Path)


def _issued(
    repo: StoredRepository, network: str | None, first: str | None, last: str | None, by: str
) -> Iterator[Event[Document]]:
    if network is not None:
        repo.require_network(network)
    return repo.documents(documents_of(between(as_day(first), as_day(last)), network, by))


@click.command()
@click.argument("file", type=_FILE)
@_issue_options
def accounting(file: Path, language: str, **chosen: Any) -> None:
    """Write the documents of some days for the accountant: FILE.xlsx, or FILE.csv for Slovak Excel."""
    if (extension := file.suffix.lower().removeprefix(".")) not in ("xlsx", "csv"):
        raise InvalidInput("{file} must end in .xlsx or .csv.", file)
    with opened() as context, replacing(file) as out:
        repo = context.session.at()
        count = write_accounting(out, extension, repo, _issued(repo, **chosen), Language(language))
    echo(Message("Wrote {path}. Documents: {count}.", file, count))
    if not count and chosen["by"] == "issue":
        echo(Message("None was issued on those days. For the documents that cover them, give --by supply."), err=True)


@click.command("zip")
@click.argument("file", type=_FILE)
@_issue_options
def as_zip(file: Path, language: str, **chosen: Any) -> None:
    """Write the documents of some days into a zip file, each as PDF and as UBL."""
    from infra.documents.archive import write_archive

    with opened() as context:
        if not (documents := list(_issued(repo := context.session.at(), **chosen))):
            raise NotFound("No invoice fits those options.")
        with replacing(file) as out:
            left_out = write_archive(out, repo, documents, Language(language))
    for each in left_out:
        echo(each, err=True)
    echo(Message("Wrote {path}. Documents: {count}.", file, len(documents)))
    if left_out:
        raise click.exceptions.Exit(1)


@click.command()
@click.argument("kind", type=click.Choice(["tenants", "readings"]))
@click.argument("file", type=_FILE)
@click.option("--network", metavar="ID", help="For readings: whose meters to list.")
@day_option("--on", help="For readings: the day to read.  [default: the end of last month]")
def template(kind: str, file: Path, network: str | None, on: str | None) -> None:
    """Write a workbook to fill in, for `import-points --with-details` or for `import-meter`."""
    if file.exists():
        raise Conflict("{out} exists already, and was left as it is.", file)
    if kind == "tenants":
        with replacing(file) as out:
            write_tenants(out, command_line_locale())
    elif network is None:
        raise InvalidInput("A sheet of readings needs --network.")
    else:
        with opened() as context, replacing(file) as out:
            view = context.view()
            write_readings(out, context.locale, view.repo, network, as_day(on) or view.today.replace(day=1) - DAY)
    echo(Message("Wrote {path}", file))
