"""Downloads of many documents, of the whole ledger, and of spreadsheets to fill in. For staff."""

import gzip
import tempfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO

from starlette.datastructures import QueryParams

from api.graphql.context import Context
from api.http.downloads import Download, whole_number
from api.http.uploads import refuse_unknown
from api.values import read_date
from domain.invoicing.events import Document
from domain.kernel.errors import Forbidden, InvalidInput, LimitExceeded, NotFound
from domain.kernel.events import Event
from domain.kernel.messages import Message, listed
from domain.kernel.period import between
from infra import transfer
from infra.auth.tokens import Role
from infra.documents.accounting import write_accounting
from infra.documents.archive import write_archive
from infra.documents.dispute_register import write_register
from infra.documents.language import CODES, Language
from infra.documents.printable import file_name
from infra.documents.sheets import XLSX
from infra.documents.templates import write_readings, write_tenants
from infra.store.search import documents_of

MOST_IN_A_ZIP, MOST_PARTS = 2000, 10**6

_STEMS = {
    "documents": Message("documents"),
    "accounting": Message("accounting"),
    "disputes": Message("dispute-register"),
    "tenants": Message("tenants"),
    "readings": Message("meter-readings"),
    "ledger": Message("backup"),
}

_Writer = Callable[[IO[bytes], Context, QueryParams], str]
"""Writes the file, and gives the end of its name."""


def download_export(context: Context, name: str, query: QueryParams) -> Download:
    if name not in _EXPORTS:
        raise NotFound("Ask for one of {names}.", listed(f"/export/{each}" for each in _EXPORTS))
    write, media_type = _EXPORTS[name]
    stem, _, extension = name.partition(".")
    file = tempfile.TemporaryFile()  # noqa: SIM115  (the response closes it)
    try:
        return Download(
            file_name(context.locale.say(_STEMS[stem]) + write(file, context, query), extension), media_type, file
        )
    except BaseException:
        file.close()
        raise


def _documents(context: Context, query: QueryParams, *also: str) -> tuple[Iterator[Event[Document]], Language, str]:
    refuse_unknown(query, ["network", "from", "to", "by", "after", "language", *also])
    repo, network = context.view().repo, query.get("network")
    days = between(*(read_date(query[name]) if name in query else None for name in ("from", "to")))
    if network is not None:
        repo.require_network(network)
    found = repo.documents(documents_of(days, network, query.get("by", "issue")), whole_number(query, "after") or 0)
    named = "".join(f"-{query[name]}" for name in ("from", "to") if name in query)
    return found, Language(query.get("language", CODES[0])), named


def _archive(file: IO[bytes], context: Context, query: QueryParams) -> str:
    found, language, named = _documents(context, query, "part")
    part = whole_number(query, "part")
    skipped = (min(max(part or 1, 1), MOST_PARTS) - 1) * MOST_IN_A_ZIP
    if not (documents := list(islice(found, skipped, skipped + MOST_IN_A_ZIP + (part is None)))):
        raise NotFound("No invoice fits those options.")
    if documents[MOST_IN_A_ZIP:]:
        raise LimitExceeded("A zip has at most {limit} documents. Ask for it in parts: part=1, part=2.", MOST_IN_A_ZIP)
    write_archive(file, context.view().repo, documents, language)
    return (named or f"-{documents[0].fact.number}") + (f"-{part}" if part else "")


def _accounting(extension: str) -> _Writer:
    def write(file: IO[bytes], context: Context, query: QueryParams) -> str:
        found, language, named = _documents(context, query)
        write_accounting(file, extension, context.view().repo, found, language)
        return named

    return write


def _disputes(extension: str) -> _Writer:
    def write(file: IO[bytes], context: Context, query: QueryParams) -> str:
        refuse_unknown(query, ["network", "language"])
        view, language = context.view(), Language(query.get("language", CODES[0]))
        if "network" in query:
            view.repo.require_network(query["network"])
        write_register(file, extension, view.repo, query.get("network"), language.locale)
        return f"-{view.today}"

    return write


def _tenants(file: IO[bytes], context: Context, query: QueryParams) -> str:
    refuse_unknown(query, [])
    write_tenants(file, context.locale)
    return ""


def _readings(file: IO[bytes], context: Context, query: QueryParams) -> str:
    refuse_unknown(query, ["network", "on"])
    if not {"network", "on"} <= query.keys():
        raise InvalidInput("Give network, and on with the day to read.")
    write_readings(file, context.locale, context.view().repo, query["network"], read_date(query["on"]))
    return f"-{query['on']}"


def _ledger(file: IO[bytes], context: Context, query: QueryParams) -> str:
    """Write the ledger's backup, without the key that signs tokens."""
    refuse_unknown(query, [])
    context.caller.require(Role.OPERATOR)
    if context.caller.networks is not None:
        raise Forbidden("A backup is of all networks, and the token is confined.")
    with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:
        transfer.export(context.session.at(), context.session.app, packed, None, lambda *_: None)  # type: ignore[arg-type]
    return f"-{context.view().today}"


_EXPORTS: dict[str, tuple[_Writer, str]] = {
    "documents.zip": (_archive, "application/zip"),
    "accounting.xlsx": (_accounting("xlsx"), XLSX),
    "accounting.csv": (_accounting("csv"), "text/csv"),
    "disputes.xlsx": (_disputes("xlsx"), XLSX),
    "disputes.csv": (_disputes("csv"), "text/csv"),
    "tenants.xlsx": (_tenants, XLSX),
    "readings.xlsx": (_readings, XLSX),
    "ledger.jsonl.gz": (_ledger, "application/gzip"),
}
