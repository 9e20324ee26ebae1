"""Uploads: a file as the request's body, and the command line's options as its query."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, BinaryIO

from pydantic.alias_generators import to_camel
from starlette.datastructures import QueryParams

from api.graphql.context import Context
from api.graphql.scalars import read_date
from api.reports import report_as_json
from domain.kernel.errors import InvalidInput, did_you_mean
from infra.commands.import_meter import import_meter_files
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.decisions.paper import LARGEST_PAPER, paper_text
from infra.files.options import Options
from infra.files.points_table import Defaults

Upload = Callable[[Context, BinaryIO, QueryParams], dict[str, Any]]

_OPTIONS = {to_camel(field.name): field.name for field in fields(Options)}
_REPEATED = ("column", "status")


def upload_meter(context: Context, file: BinaryIO, query: QueryParams) -> dict[str, Any]:
    options, intent = _understood(context, query)
    return report_as_json(
        import_meter_files(context.session, [(query.get("name", "upload"), file)], options, intent), context.locale
    )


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
