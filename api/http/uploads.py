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
    options, intent = _understood(context, query, "network", "from")
    defaults = Defaults(query.get("network"), read_date(query["from"]) if "from" in query else None)
    return report_as_json(
        import_points_file(context.session, file, query.get("name", "upload"), options, defaults, intent),
        context.locale,
    )


def refuse_unknown(query: QueryParams, known: list[str]) -> None:
    for name in query.keys() - known:
        raise InvalidInput("There is no parameter {name}.{hint}", name, did_you_mean(name, known), field=name)


def _understood(context: Context, query: QueryParams, *also: str) -> tuple[Options, Intent]:
    """A mistyped `dryRun` must not record the file, so an unknown parameter is refused."""
    refuse_unknown(query, [*_OPTIONS, "name", "reason", "dryRun", *also])
    if query.get("dryRun", "false") not in ("true", "false"):
        raise InvalidInput("dryRun must be true or false.", field="dryRun")
    given: dict[str, Any] = {
        field: query.getlist(name) if name in _REPEATED else query[name]
        for name, field in _OPTIONS.items()
        if name in query
    }
    return Options(**given), Intent(context.caller.actor, query.get("reason"), query.get("dryRun") == "true")
