"""The subcommands that import a file."""

import io
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import click

from api.cli.checking import dry_run_option, print_effects
from api.cli.options import INPUT_FILE, Command, actor_option, as_day, day_option, json_option, options
from api.cli.printing import print_json, print_table
from api.cli.progress import shown_progress
from api.cli.session import opened_session
from api.cli.words import echo
from api.reports import report_as_json
from domain.contracts.changes import CustomerChanged
from domain.kernel.messages import Message, listed, sentences, signed
from infra.commands.consequences import Consequences, consequences
from infra.commands.import_meter import import_meter_files
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent, PointSummary, Report
from infra.commands.warnings import WARNED_OF, warnings_about
from infra.files.cells.source import check_count, is_data_file
from infra.files.points.table import Defaults
from infra.files.tables import remembering
from infra.files.tables.layout import CHOICES, Options
from infra.files.tables.remembering import LONGEST_LAYOUT, read_layouts
from infra.files.tables.understanding import Understanding
from infra.ledger import Session
from infra.locale.catalogue import command_line_locale
from infra.store.repository import POINTS_BATCH
from infra.store.search import EventFilter


@contextmanager
def _seekable(file: Path) -> Iterator[BinaryIO]:
    with file.open("rb") as source:
        yield source if source.seekable() else io.BytesIO(source.read())


def _each_file(given: Sequence[Path]) -> Iterator[tuple[str, BinaryIO]]:
    for path in given:
        inside = (each.relative_to(path) for each in sorted(path.rglob("*")) if each.is_file())
        named = (
            {each.as_posix(): path / each for each in inside if is_data_file(each)}
            if path.is_dir()
            else {path.name: path}
        )
        check_count(len(named))
        for name, file in named.items():
            with _seekable(file) as content:
                yield name, content


def _choice(name: str, help: str) -> Callable[[Command], Command]:
    return click.option(
        f"--{name}", type=click.Choice(CHOICES[name.replace("-", "_")], case_sensitive=False), help=help
    )


_table_options: Callable[[Any], Any] = options(
    click.option("--column", metavar="ROLE=HEADING", multiple=True, help="What a column is, by heading or number."),
    click.option("--sheet", help="The workbook's sheet.  [default: the first with data]"),
    click.option("--table", metavar="N|all", help="Which of a sheet's tables to read, where their titles differ."),
    click.option("--header-row", type=click.IntRange(1), metavar="N", help="The row of headings, if it is not found."),
    click.option("--last-row", type=click.IntRange(1), metavar="N", help="The last row to read."),
    click.option("--skip", metavar="HEADING=VALUE", multiple=True, help="Leave out the rows that have this value."),
    _choice("decimal", "The decimal mark, where 1,234 could be either."),
    _choice("dates", "The order of a date such as 01/02/2021.  [default: day-first]"),
    _choice("titles", "Go on although a title could change what the values mean."),
    click.option("--layout", type=INPUT_FILE, help="Read it by the layout in this file."),
    click.option(
        "--save-layout",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Write its layout to this file, also if it is refused.",
    ),
    click.option("--strict", is_flag=True, help="Refuse a table whose layout is not sure."),
    click.option("--confirm", is_flag=True, help="It is read rightly: leave no finding, and remember its layout."),
    click.option("--reason", help="Why it is recorded. Needed where it corrects what is on record."),
    dry_run_option,
    actor_option,
    json_option,
)


@click.command("import")
@click.argument("file", type=INPUT_FILE)
@click.option("--actor", default="import", show_default=True, help="Who records the lines that name nobody.")
@click.option("--dry-run", is_flag=True, help="Show which invoices it would move, and record nothing.")
def import_command(file: Path, actor: str, dry_run: bool) -> None:
    """Record a history file, all or nothing.

    Each line is JSON: {"do": MUTATION, "input": {...}}, and optionally "recordedAt", "actor" and "idempotencyKey".
    """
    # Only a history file needs the GraphQL schema.
    from api.history import import_history

    with opened_session() as session, _seekable(file) as source:
        if dry_run:
            return _print_consequences(consequences(session, lambda own: import_history(own, source, file.name, actor)))
        done = import_history(session, source, file.name, actor)
        repo, doubted = session.at(done.head), EventFilter(types=WARNED_OF)
        for event in repo.events_after(done.head - done.events, POINTS_BATCH, doubted):
            # The rest of a move follows its handover.
            after = repo if isinstance(event.fact, CustomerChanged) else repo.at(event.position)
            for warning in warnings_about(event, repo.at(event.position - 1), after):
                echo(Message("Warning: {warning}", sentences(event.fact.summary, warning)), err=True)
    return echo(
        Message(
            "Recorded {events} events from {lines} lines. The ledger is at position {head}.",
            done.events,
            done.lines,
            done.head,
        )
    )


def _print_consequences(found: Consequences) -> None:
    print_effects(found)
    echo(Message("A dry run: nothing was recorded. The import would record {new_events} events.", len(found.facts)))


@contextmanager
def _importing(
    actor: str,
    reason: str | None,
    dry_run: bool,
    strict: bool,
    confirm: bool,
    layout: Path | None,
    save_layout: Path | None,
    **given: Any,
) -> Iterator[tuple[Session, Options, Intent]]:
    with layout.open("rb") if layout else nullcontext() as file:
        options, saved = (
            Options(**given, layouts=read_layouts(file.read(LONGEST_LAYOUT + 1)) if file else ()),
            list[Path](),
        )

    def save(reader: Understanding[Any]) -> None:
        """That of the first file. It is written before anything is recorded."""
        if save_layout and reader.drafts and not saved:
            save_layout.write_text(
                json.dumps(remembering.as_json(reader.layouts), ensure_ascii=False, indent=2) + "\n", "utf-8"
            )
            saved.append(save_layout)

    with opened_session(actor) as session, shown_progress() as progress:
        yield session, options, Intent(actor, reason, dry_run, progress, strict, confirm, save)


@click.command("import-meter")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--point", metavar="ID", help="The point, if the file does not name it; or the one to take from it.")
@click.option("--unit", metavar="kW|kWh|MW|MWh", help="The unit, if the file does not give it.")
@_choice("stamp", "What a time marks in its quarter-hour, if the file does not show it.")
@_choice("channel", "What the values are, if their heading does not say.  [default: active]")
@click.option("--time-zone", metavar="ZONE", help="Of times with no offset, as UTC or +01:00.  [default: Bratislava]")
@click.option("--status", metavar="gap|estimated|measured=WORD", multiple=True, help="What a status means.")
@click.option("--multiplier", metavar="N", help="What to multiply the values by. 1 if a title's ratios are included.")
@_choice("values", "Whether a sheet of months holds dials or the kWh used, if it does not say.")
@click.option("--on", metavar="DAY|MONTH", help="When it was read or used, if no column says.")
@click.option("--year", type=int, help="Of months that are named without one.")
@_choice("dials-at", "Whether dials open or close their day or month.  [default: end]")
@_choice("spans", "Which of its two days a span of use includes.  [default: whole]")
@_choice("blanks", "What an empty cell for the point or the day means.  [default: empty]")
@click.option("--network", metavar="ID", help="Whose confirmed layouts to use.  [default: any network's]")
@_choice("negative", "What a minus means in a column that holds both directions.")
@_table_options
def import_meter(files: tuple[Path, ...], network: str | None, as_json: bool, **given: Any) -> None:
    """Record quarter-hours or register readings from CSV, xlsx, xls, ods or XML, all or nothing.

    FILE may also be a folder or a zip archive of such files.
    """
    with _importing(**given) as (session, options, intent):
        report = import_meter_files(session, _each_file(files), options, intent, network)
    if as_json:
        return print_json(report_as_json(report, command_line_locale()))
    _print_remarks(report)
    _print_meter_data(report)
    return _print_end(report, confirms=intent.confirms)


@click.command("import-points")
@click.argument("file", type=INPUT_FILE)
@click.option("--network", metavar="ID", help="For rows that name none.")
@day_option("--from", "first", help="The first day of supply, for rows that give none.")
@click.option("--metering", metavar="A|B|C", help="For rows that give none.")
@click.option("--billing", metavar="monthly|quarterly|yearly", help="The cycle of type C points whose rows give none.")
@click.option("--price-list", metavar="CODE", help="For rows that give none: they buy their electricity on it.")
@day_option("--changes-from", "changes_from", help="Record what differs from the ledger as changes from this day.")
@click.option("--with-details", is_flag=True, help="Also record each tenant's name and address, and the meter.")
@_choice("blanks", "What a row that names no tenant means.  [default: empty]")
@_table_options
def import_points(
    file: Path, network: str | None, first: str | None, changes_from: str | None, as_json: bool, **given: Any
) -> None:
    """Connect the supply points of a spreadsheet, all or nothing."""
    defaults = Defaults(network, as_day(first), *map(given.pop, ("metering", "billing", "price_list", "with_details")))
    with _importing(**given) as (session, options, intent), _seekable(file) as source:
        report = import_points_file(session, source, file.name, options, defaults, intent, as_day(changes_from))
    if as_json:
        return print_json(report_as_json(report, command_line_locale()))
    _print_remarks(report)
    for summary in (summary for point in report.points for summary in point.summaries):
        echo(summary)
    if report.differences:
        print_table(
            Message("*What | Value | *Old | *New"),
            ((each.point, each.label, each.before, each.after) for each in report.differences),
        )
    new = len(
        {point.point for point in report.points if point.new_events} - {each.point for each in report.differences}
    )
    echo(Message("It lists {count} points, and {new_events} of them are new.", len(report.points), new))
    return _print_end(report, confirms=intent.confirms)


def _print_remarks(report: Report) -> None:
    for file in report.files or [report.file]:
        echo(Message("{name}, SHA-256 {sha256}", file.name, file.sha256))
    for remark in report.remarks.understood:
        echo(remark)


def _print_meter_data(report: Report) -> None:
    echo()
    rows = (
        (
            *(point.point, point.first_day, point.last_day, listed(point.channels or [Message("readings")])),
            *(point.kwh, point.peak_kw),
            point.peak_at,
            *((_gaps(point), point.estimated) if point.channels else (None, None)),
        )
        for point in report.points
    )
    print_table(Message("Point | From | To | *Channels | >kWh | >Peak kW | At | >Gaps | >Estimated"), rows)
    echo()
    if report.moved_bills:
        moved = (
            (
                bill.point,
                bill.period.first,
                bill.period.last,
                bill.before,
                bill.after,
                bill.change and signed(bill.change),
                bill.invoice,
            )
            for bill in report.moved_bills
        )
        print_table(Message("Bill that would move | From | To | >Now € | >Then € | >Change € | Invoice"), moved)
        echo()
    elif report.dry_run:
        echo(Message("No bill would move."))


def _gaps(point: PointSummary) -> object:
    """One for each channel, unless they are all the same."""
    return listed(point.gaps.values(), " / ") if len(set(point.gaps.values())) > 1 else point.missing


def _print_end(report: Report, *, confirms: bool) -> None:
    for warning in report.remarks.warnings:
        echo(Message("Warning: {warning}", warning))
    if report.confirmed and not report.dry_run:
        echo(Message("Its layout was confirmed, and is remembered."))
    elif report.remarks.doubts and report.new_events and not report.dry_run and not confirms:
        echo(
            Message(
                "Its layout is not sure, which is a finding. If it was read rightly, import it again with --confirm."
            )
        )
    if not report.new_events:
        if not (report.confirmed or report.differences) or (report.dry_run and not report.differences):
            echo(Message("All of it is on record already. Nothing was recorded."))
    elif report.dry_run:
        echo(
            Message("A dry run: nothing was recorded. The import would record {new_events} events.", report.new_events)
        )
    else:
        echo(Message("Recorded {new_events} events.", report.new_events))
