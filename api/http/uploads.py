"""Uploads: a file as the request's body, and the command line's options as its query."""

import re
from collections.abc import Callable
from dataclasses import fields, replace
from io import BufferedReader
from typing import Any, BinaryIO, cast

from pydantic.alias_generators import to_camel
from starlette.datastructures import QueryParams

from api.graphql.context import Context
from api.graphql.errors import as_error
from api.reports import report_as_json, tables_as_json
from api.values import read_date
from domain.kernel.errors import Forbidden, InvalidInput, LimitExceeded, Refused, did_you_mean
from domain.kernel.exact import plain
from domain.kernel.period import DAY, Period, first_of_month
from infra import transfer
from infra.commands.import_meter import import_meter_files
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent, PointSummary
from infra.decisions.paper import LARGEST_PAPER, paper_text
from infra.files.cells.source import MIB
from infra.files.points.table import Defaults
from infra.files.tables.layout import Options
from infra.files.tables.remembering import read_layouts
from infra.files.tables.understanding import Understanding
from infra.proof.bundle import read_bundle
from infra.proof.checkpoint import read_checkpoint
from infra.proof.evidence import NotProved, check_bundle
from infra.store.directory import name_at
from infra.store.repository import StoredRepository
from projections.billing.bill import Bill
from projections.billing.consumption import consumption
from projections.billing.load import Step

Upload = Callable[[Context, BinaryIO, QueryParams], dict[str, Any]]

_OPTIONS = {to_camel(field.name): field.name for field in fields(Options) if field.name != "layouts"}
MOST_COMPARED = 500
LARGEST_BUNDLE = 32
"""In MiB."""
_REPEATED, _WHOLE = ("column", "status", "skip"), ("headerRow", "lastRow", "year")


def upload_meter(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    def take(options: Options, intent: Intent) -> dict[str, Any]:
        named = [(query.get("name", "upload"), file)]
        report = import_meter_files(context.session, named, options, intent, query.get("network"))
        answer, repo = report_as_json(report, context.locale), context.session.at()
        repo.expect([each.point for each in report.points])
        for row in (*answer["points"], *answer["movedBills"]):
            row["customerName"] = name_at(repo, row["point"], read_date(row["to"]))
        for row, point in zip(answer["points"], report.points[:MOST_COMPARED] if intent.dry_run else (), strict=False):
            row["monthsBefore"] = _months_before(repo, point)
        return answer

    return _imported(context, query, take, "network")


def _months_before(repo: StoredRepository, point: PointSummary) -> list[dict[str, str | None]]:
    """The kWh on record for the three months before a file's days, to hold its figures against."""
    months = Period(first_of_month(point.first_day, -3), first_of_month(point.first_day) - DAY)
    used = consumption(repo.meter(point.point), months, Step.MONTH)
    return [{"month": str(days.first), "kwh": plain(kwh.value, 3) if kwh else None} for days, kwh in used]


def upload_points(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    def take(options: Options, intent: Intent) -> dict[str, Any]:
        first_day, changes_from = (
            read_date(query[name]) if name in query else None for name in ("from", "changesFrom")
        )
        metering, billing, prices = map(query.get, ("metering", "billing", "priceList"))
        defaults = Defaults(query.get("network"), first_day, metering, billing, prices, _flag(query, "withDetails"))
        report = import_points_file(
            context.session, file, query.get("name", "upload"), options, defaults, intent, changes_from
        )
        return report_as_json(report, context.locale)

    return _imported(
        context, query, take, "network", "from", "metering", "billing", "priceList", "withDetails", "changesFrom"
    )


def upload_paper(_: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    """Records nothing. Its text is for `checkDecision`."""
    refuse_unknown(query, ["name"])
    file.seek(0)
    return {"text": paper_text(file.read(LARGEST_PAPER + 1), query.get("name", "upload"))}


def upload_bundle(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    """Records nothing. A bundle that fails its check is an answer too, and one that cannot be read is an error."""
    refuse_unknown(query, ["name", "checkpoint"])
    file.seek(0)
    if len(data := file.read(LARGEST_BUNDLE * MIB + 1)) > LARGEST_BUNDLE * MIB:
        raise LimitExceeded("{name} is larger than {limit} MB.", query.get("name", "upload"), LARGEST_BUNDLE)
    bundle, say = read_bundle(data, query.get("name", "upload")), context.locale.say
    held = list(map(read_checkpoint, query.getlist("checkpoint")))
    try:
        checked = check_bundle(bundle, held)
    except NotProved as failure:
        return {"holds": False, "problems": [say(failure)]}
    own, session = checked.checkpoints[-1], context.session
    return {
        "holds": not checked.problems,
        "problems": list(map(say, checked.problems)),
        "remarks": list(map(say, checked.remarks)),
        "isComplete": checked.is_complete,
        "point": bundle.point,
        "from": str(bundle.first),
        "to": str(bundle.last),
        "net": str(now.net) if isinstance(now := checked.subject.outcome(checked.repo), Bill) else None,
        "events": len(bundle.events),
        "provedByYours": sum(any(event.position <= each.position for each in held) for event in bundle.events),
        "checkpoint": str(own),
        "isOfThisLedger": own.position <= session.at().position and session.at(own.position).digest == own.digest,
    }


def upload_ledger(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    """Restores a backup. The running server keeps its own key for tokens, so nobody is signed out."""
    refuse_unknown(query, ["name"])
    if context.caller.networks is not None:
        raise Forbidden("A backup is of all networks, and the token is confined.")
    file.seek(0)
    backup, name = cast(BufferedReader, file), query.get("name", "upload")
    restored = transfer.restore(context.session, backup, name, lambda *_: None, with_key=False)
    return {"position": restored.position, "checkpoint": str(restored)}


def refuse_unknown(query: QueryParams, known: list[str]) -> None:
    for name in query.keys() - known:
        raise InvalidInput("There is no parameter {name}.{hint}", name, did_you_mean(name, known), field=name)


def _imported(
    context: Context, query: QueryParams, take: Callable[[Options, Intent], dict[str, Any]], *also: str
) -> dict[str, Any]:
    """A mistyped `dryRun` must not record the file, so an unknown parameter is refused."""
    refuse_unknown(query, [*_OPTIONS, "name", "reason", "dryRun", "strict", "confirm", "layout", "showLayout", *also])
    given: dict[str, Any] = {field: _option(query, name) for name, field in _OPTIONS.items() if name in query}
    options = Options(**given, layouts=read_layouts(query["layout"]) if "layout" in query else ())
    flags = {
        "dry_run": _flag(query, "dryRun"),
        "is_strict": _flag(query, "strict"),
        "confirms": _flag(query, "confirm"),
    }
    intent, readers = Intent(context.caller.actor, query.get("reason"), **cast(Any, flags)), list[Understanding[Any]]()
    if not _flag(query, "showLayout"):
        return take(options, intent)
    try:
        answer = take(options, replace(intent, show=lambda reader: None if readers else readers.append(reader)))
    except Refused as refusal:
        if not (readers and intent.dry_run):
            raise
        answer = {"refusal": as_error(refusal, context.locale, is_remote=True)}
    return answer | {"layout": tables_as_json(readers[0], context.locale) if readers else None}


def _option(query: QueryParams, name: str) -> object:
    if name in _WHOLE and not re.fullmatch("[0-9]{1,9}", query[name]):
        raise InvalidInput("{name} must be a whole number.", name, field=name)
    return tuple(query.getlist(name)) if name in _REPEATED else int(query[name]) if name in _WHOLE else query[name]


def _flag(query: QueryParams, name: str) -> bool:
    if query.get(name, "false") not in ("true", "false"):
        raise InvalidInput("{name} must be true or false.", name, field=name)
    return query.get(name) == "true"
