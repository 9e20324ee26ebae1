"""Downloads: a document as PDF or UBL, and a dispute's receipt, report and evidence bundle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from starlette.datastructures import QueryParams

from api.graphql.context import Context, View
from api.http.uploads import refuse_unknown
from api.values import read_date
from domain.disputes.dispute import disputes_at
from domain.disputes.events import DisputeOpened
from domain.invoicing.events import Document
from domain.kernel.errors import Forbidden, InvalidInput, NotFound
from domain.kernel.events import Event
from domain.kernel.period import Period
from domain.kernel.values import LONGEST_ID
from infra.auth.tokens import Caller, Role
from infra.commands.letters import event_named
from infra.documents.dispute_report import Case, receipt, report
from infra.documents.formats import FORMATS
from infra.documents.language import CODES, Language
from infra.documents.printable import file_name, printable
from infra.proof.checkpoint import read_checkpoint
from infra.proof.evidence import make_bundle
from projections.billing.bill import Subject, check_length
from projections.invoicing.corrections import subject_of, subject_of_document
from projections.invoicing.evidence import evidence, one_customers, turning_points


@dataclass(frozen=True)
class Download:
    name: str
    media_type: str
    content: bytes | IO[bytes]
    """A large one is a temporary file."""


Downloader = Callable[[Context, str, QueryParams], Download]

_OF_A_DISPUTE = {"report.pdf": report, "receipt.pdf": receipt}


def download_document(context: Context, name: str, query: QueryParams) -> Download:
    refuse_unknown(query, ["language"])
    number, _, extension = name.rpartition(".")
    if extension not in FORMATS:
        raise NotFound("Ask for /invoices/NUMBER.pdf or /invoices/NUMBER.xml.")
    view, kind, language = context.view(), FORMATS[extension], Language(query.get("language", CODES[0]))
    content = kind.write(printable(view.repo, _document(view, number)), language)
    return Download(file_name(number, extension), kind.media_type, content)


def download_dispute(context: Context, name: str, query: QueryParams) -> Download:
    refuse_unknown(query, ["language", "position"])
    id, _, kind = name.partition("/")
    if kind not in _OF_A_DISPUTE:
        raise NotFound("Ask for /disputes/ID/report.pdf or /disputes/ID/receipt.pdf.")
    case = case_of(context.view_at(whole_number(query, "position")), id)
    content = _OF_A_DISPUTE[kind](case, Language(query.get("language", CODES[0])))
    return Download(file_name(f"{kind.removesuffix('.pdf')}-{id}", "pdf"), "application/pdf", content)


def case_of(view: View, id: str) -> Case:
    if (event := event_named(view.sees, DisputeOpened, id)) is None:
        raise NotFound("There is no dispute {id}.", id[:LONGEST_ID], field="id")
    dispute, customer = disputes_at(view.repo, event.fact.point)[event.position], event.fact.customer
    theirs = Context(view.context.session, Caller(customer, Role.CUSTOMER, customer)).view_at(view.repo.position)
    subject = theirs.guarded(subject_of(dispute.invoiced(view.repo.book(event.fact.point))))
    last = view.context.session.at(max(turning_points(view.repo, dispute)))
    return Case(view.repo, dispute, subject, theirs.sees.event, f"{last.position}:{last.digest}")


def download_linked(context: Context, path: str, query: QueryParams, *, position: int) -> Download:
    """The document of a signed link whose signature holds."""
    folder, _, name = path.partition("/")
    language = {"language": query.get("language", CODES[0])}
    if folder == "invoices":
        return download_document(context, name, QueryParams(language))
    return download_dispute(context, name, QueryParams(language | {"position": str(position)}))


def download_evidence(context: Context, _: str, query: QueryParams) -> Download:
    refuse_unknown(query, ["invoice", "point", "from", "to", "checkpoint", "position"])
    view = context.view_at(whole_number(query, "position"))
    subject = _subject(view, query)
    for spell in view.repo.require_contract(subject.point).spells_in(subject.period):
        if spell.terms.customer == view.sees.viewer:
            view.sees.require_days(subject.point, spell.period)
    events = evidence(view.repo, subject)
    if not all(map(view.sees.event, events)):
        raise Forbidden("This bill also rests on events outside your days of supply. Ask the operator for the bundle.")
    held = list(map(read_checkpoint, query.getlist("checkpoint")))
    bundle = make_bundle(context.session.app, view.repo, subject, events, held)
    name = file_name(f"evidence-{subject.point}-{subject.period.first}", "json")
    return Download(name, "application/json", bundle.as_bytes())


def whole_number(query: QueryParams, name: str) -> int | None:
    if (text := query.get(name)) is not None and not (text.isascii() and text.isdigit() and len(text) <= 15):
        raise InvalidInput("{name} must be a whole number.", name, field=name)
    return None if text is None else int(text)


def _document(view: View, number: str) -> Event[Document]:
    event = view.repo.document(number)
    if event is None or not view.sees.event(event):
        raise NotFound("There is no invoice {number}.", number)
    return event


def _subject(view: View, query: QueryParams) -> Subject:
    given = query.keys() - {"checkpoint", "position"}
    if given == {"invoice"}:
        return one_customers(view.repo, subject_of_document(view.repo, _document(view, query["invoice"]).fact))
    if given != {"point", "from", "to"}:
        raise InvalidInput("Give either invoice, or point with from and to.")
    contract, period = view.repo.contract(query["point"]), Period(read_date(query["from"]), read_date(query["to"]))
    if contract is None or not view.sees.point(contract.point):
        raise NotFound("There is no supply point {point}.", query["point"])
    check_length(period)
    view.sees.require_supplied_days(contract, period)
    return one_customers(view.repo, Subject(contract.point, period))
