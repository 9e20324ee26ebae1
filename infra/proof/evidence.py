"""Making an evidence bundle from a ledger, and checking one without any."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from eventsourcing.persistence import JSONTranscoder
from sqlalchemy import select

from domain.invoicing.events import Document, NoteIssued
from domain.kernel.errors import Conflict, InvalidInput, LedgerError
from domain.kernel.events import Event, Fact, of_kind
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import year_of
from domain.kernel.streams import contract_stream
from domain.ledger.repository import Repository
from infra.proof.bundle import FORMAT, Bundle, BundledEvent, Proof, StatedBill
from infra.proof.checkpoint import Checkpoint
from infra.store import merkle
from infra.store.application import LedgerApplication
from infra.store.mapper import FactMapper
from infra.store.repository import StoredRepository
from infra.store.tables import events as log_table
from infra.store.tables import merkle_peaks
from projections.billing.bill import Subject
from projections.invoicing.evidence import as_invoiced, disputes_about, turning_points
from projections.invoicing.recheck import BY_EARLIER_RULE, discrepancies, ignoring_pauses
from projections.replay.filtered import FilteredRepository
from projections.replay.in_memory import InMemoryRepository
from projections.replay.story import documents_of, invoices_of, story

INCOMPLETE = Message(
    "This bundle is incomplete. The bill rests on earlier months, and the release that made the bundle left out"
    " their corrections. It cannot show what is outstanding. Ask for a new one."
)
ADJUSTED = Message(
    "The invoice has lines that adjust it to its month or billing period. They are computed from the events too,"
    " though the nets that the file states are without them."
)


class NotProved(LedgerError):
    code = "NOT_PROVED"


@dataclass(frozen=True)
class Checked:
    """What checking a bundle found, and its events as a repository."""

    repo: Repository
    subject: Subject
    """The bundle's bill, with its invoice's adjustments if that has any."""
    checkpoints: list[Checkpoint]
    problems: list[Message]
    """The events are proved, but the bills do not follow from them."""
    remarks: list[Message]
    is_complete: bool
    """False if it is known to have been made without some events that bear on the bill."""


def make_bundle(
    app: LedgerApplication,
    repo: StoredRepository,
    subject: Subject,
    events: Sequence[Event[Fact]],
    also: Sequence[Checkpoint],
) -> Bundle:
    """Make a bundle, with proofs for the head, for its documents' and reports' checkpoints, and for `also`."""
    for held in also:
        if repo.position < held.position <= app.head:
            raise InvalidInput(
                "The checkpoint at {position} is later than the position asked for, {asked}.",
                held.position,
                repo.position,
            )
        if held.position > repo.position or StoredRepository(app, held.position).digest != held.digest:
            raise Conflict("The log does not have the checkpoint {held}. Run `tariff-ledger verify` with it.", held)
    positions = {repo.position, *(held.position for held in also)}
    positions.update(document.fact.computed_at for document in of_kind(Document, events))
    positions.update(*(turning_points(repo, dispute) for dispute in disputes_about(repo, subject)))
    return Bundle.model_validate(
        {
            "format": FORMAT,
            "point": subject.point,
            "customer": subject.customer,
            "from": subject.period.first,
            "to": subject.period.last,
            "bills": _bills(repo, subject),
            "checkpoints": [_proof(app, position, events) for position in sorted(positions)],
            "events": [_bundled(app, event, subject) for event in events],
        }
    )


def check_bundle(bundle: Bundle, held: Sequence[Checkpoint]) -> Checked:
    entries = [event.entry for event in bundle.events]
    leaves = {entry.id: entry.hash for entry in entries}
    head = max(proof.position for proof in bundle.checkpoints)
    if len(leaves) < len(entries) or not all(0 < position <= head for position in leaves):
        raise NotProved("The bundle has an event twice, or one that none of its checkpoints covers.")
    if any(a.position >= b.position for a, b in pairwise(bundle.bills)):
        raise NotProved("The bundle states a bill twice, or out of order: it was changed.")
    if any((each.net is None) == (each.error is None) for each in bundle.bills):
        raise NotProved("A bill in the bundle has both a net and an error, or neither: it was changed.")
    for proof in bundle.checkpoints:
        root = merkle.root_with(proof.position, leaves, list(map(bytes.fromhex, proof.hashes)))
        if root is None or root.hex() != proof.digest:
            raise NotProved(
                "The events up to position {position} do not give its digest: the bundle was changed.", proof.position
            )
    checkpoints = sorted(Checkpoint(proof.position, proof.digest) for proof in bundle.checkpoints)
    events = list(map(FactMapper(JSONTranscoder()).to_domain_event, entries))
    documents = [document.fact for document in of_kind(Document, events)]
    for checkpoint in (*held, *(Checkpoint(each.computed_at, each.digest) for each in documents)):
        _require(checkpoint, checkpoints)
    for note in (each for each in documents if isinstance(each, NoteIssued)):
        if not any(each.number == note.corrects for each in documents):
            raise NotProved("The bundle has the note {number} without its invoice.", note.number)
    repo = InMemoryRepository(events, head)
    invoices = invoices_of(repo, bundle.subject)
    if not (_are_its_documents(repo, bundle.subject, documents) and repo.stream(contract_stream(bundle.point))):
        raise NotProved("The bundle's events are not those of the point, customer and days that it names.")
    found = [each for invoiced in invoices for each in discrepancies(partial(FilteredRepository, repo), invoiced)]
    problems = _differing(bundle.bills, _bills(repo, bundle.subject))
    remarks, is_complete = [each.message for each in found if each.is_settled], True
    if problems and not _differing(bundle.bills, _bills(ignoring_pauses(repo), bundle.subject)):
        problems, remarks = [], [*remarks, sentences(*problems, BY_EARLIER_RULE)]
    elif problems and not _differing(bundle.bills, _bills(_without_looking_back(repo), bundle.subject)):
        problems, remarks, is_complete = [], [*remarks, INCOMPLETE], False
    problems += (each.message for each in found if not each.is_settled)
    if (subject := as_invoiced(repo, bundle.subject)) != bundle.subject:
        remarks.append(ADJUSTED)
    return Checked(repo, subject, checkpoints, problems, remarks, is_complete)


def _without_looking_back(repo: Repository) -> Repository:
    """The same events, replayed as by the release that did not follow a trial's floor into the months before."""
    earlier = FilteredRepository(repo, repo.position)
    earlier.ignores_looking_back = True
    return earlier


def _are_its_documents(repo: Repository, subject: Subject, documents: Sequence[Document]) -> bool:
    """An invoice that carries an adjustment also needs the customer's others of that year."""
    own, year = {event.fact.number for event in documents_of(repo, subject)}, year_of(subject.period.first)
    others = (each for each in documents if each.number not in own)
    return all(
        own and (each.point, each.customer) == (subject.point, subject.customer) and each.period.touches(year)
        for each in others
    )


def _require(checkpoint: Checkpoint, proved: Sequence[Checkpoint]) -> None:
    if checkpoint in proved:
        return
    if any(each.position == checkpoint.position for each in proved):
        raise NotProved("The bundle is from another log than the checkpoint {checkpoint}.", checkpoint)
    raise InvalidInput(
        "The bundle has proofs for the positions {proved}, and none for {position}."
        " Ask for one that is made with --checkpoint {checkpoint}.",
        listed(each.position for each in proved),
        checkpoint.position,
        checkpoint,
    )


def _bills(repo: Repository, subject: Subject) -> list[StatedBill]:
    return [
        StatedBill(position=chapter.event.position, net=None, error=outcome.code)
        if isinstance(outcome := chapter.outcome, LedgerError)
        else StatedBill(position=chapter.event.position, net=str(outcome.net), error=None)
        for chapter in story(repo, subject)
    ]


def _differing(stated: Sequence[StatedBill], computed: Sequence[StatedBill]) -> list[Message]:
    none = Message("no step")
    said, found = ({bill.position: bill.net or bill.error for bill in bills} for bills in (stated, computed))
    return [
        Message(
            "At position {position} the bundle states {said}, and its events give {found}.",
            position,
            said.get(position, none),
            found.get(position, none),
        )
        for position in sorted(said.keys() | found.keys())
        if said.get(position) != found.get(position)
    ]


def _bundled(app: LedgerApplication, event: Event[Fact], subject: Subject) -> BundledEvent:
    [entry] = app.entries(event.position, event.position)
    names_another = getattr(event.fact, "customer", subject.customer) != subject.customer
    return BundledEvent.of(entry.sealed() if names_another else entry)


def _proof(app: LedgerApplication, size: int, events: Sequence[Event[Fact]]) -> Proof:
    def stored(position: int, *, leaf: bool) -> bytes:
        table = log_table if leaf else merkle_peaks
        return bytes(app.connection.execute(select(table.c.hash).where(table.c.position == position)).scalar_one())

    hashes = merkle.proof(size, [event.position for event in events], stored)
    return Proof(position=size, digest=StoredRepository(app, size).digest, hashes=[each.hex() for each in hashes])
