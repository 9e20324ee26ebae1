"""Uploads: a file as the request's body, and the command line's options as its query."""

from collections.abc import Callable
from dataclasses import fields
from io import BufferedReader
from typing import Any, BinaryIO, cast

from pydantic.alias_generators import to_camel
from starlette.datastructures import QueryParams

from api.graphql.context import Context
from api.reports import report_as_json
from api.values import read_date
from domain.kernel.errors import Forbidden, InvalidInput, LimitExceeded, did_you_mean
from infra import transfer
from infra.commands.import_meter import import_meter_files
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.decisions.paper import LARGEST_PAPER, paper_text
from infra.files.cells.source import MIB
from infra.files.points.table import Defaults
from infra.files.tables.options import Options
from infra.proof.bundle import read_bundle
from infra.proof.checkpoint import read_checkpoint
from infra.proof.evidence import NotProved, check_bundle
from infra.store.directory import name_at
from projections.billing.bill import Bill

Upload = Callable[[Context, BinaryIO, QueryParams], dict[str, Any]]

_OPTIONS = {to_camel(field.name): field.name for field in fields(Options)}
LARGEST_BUNDLE = 32
"""In MiB."""
_REPEATED = ("column", "status")


def upload_meter(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    options, intent = _understood(context, query)
    report = import_meter_files(context.session, [(query.get("name", "upload"), file)], options, intent)
    answer, repo = report_as_json(report, context.locale), context.session.at()
    repo.expect([each.point for each in report.points])
    for row in (*answer["points"], *answer["movedBills"]):
        row["customerName"] = name_at(repo, row["point"], read_date(row["to"]))
    return answer


def upload_points(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    options, intent = _understood(context, query, "network", "from", "metering", "billing", "priceList", "withDetails")
    defaults = Defaults(
        network=query.get("network"),
        first_day=read_date(query["from"]) if "from" in query else None,
        metering=query.get("metering"),
        billing=query.get("billing"),
        price_list=query.get("priceList"),
        with_details=_flag(query, "withDetails"),
    )
    return report_as_json(
        import_points_file(context.session, file, query.get("name", "upload"), options, defaults, intent),
        context.locale,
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


def _understood(context: Context, query: QueryParams, *also: str) -> tuple[Options, Intent]:
    """A mistyped `dryRun` must not record the file, so an unknown parameter is refused."""
    refuse_unknown(query, [*_OPTIONS, "name", "reason", "dryRun", *also])
    given: dict[str, Any] = {
        field: query.getlist(name) if name in _REPEATED else query[name]
        for name, field in _OPTIONS.items()
        if name in query
    }
    return Options(**given), Intent(context.caller.actor, query.get("reason"), _flag(query, "dryRun"))


def _flag(query: QueryParams, name: str) -> bool:
    if query.get(name, "false") not in ("true", "false"):
        raise InvalidInput("{name} must be true or false.", name, field=name)
    return query.get(name) == "true"
