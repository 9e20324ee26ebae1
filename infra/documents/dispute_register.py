"""The register of disputes, which the regulator may ask to see (act 251/2012, § 17a(7))."""

from collections.abc import Iterator
from typing import IO

from domain.disputes.dispute import Dispute, DisputeState, disputes_at
from domain.disputes.events import DisputeOpened
from domain.kernel.events import of_kind
from domain.kernel.exact import total
from domain.kernel.messages import Locale, Message
from infra.batches import batches_of
from infra.documents import sheets
from infra.documents.sheets import Column
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.search import EventFilter

STATES = {
    DisputeState.OPEN: Message("open"),
    DisputeState.UPHELD: Message("upheld"),
    DisputeState.REJECTED: Message("rejected"),
}
_HEADINGS = Message(
    "Number | Received | Due | Closed | Outcome | Customer | Point | Document | Corrections | Corrected by, € net"
    " | Complaint | Reasons"
)
_FORMATS = sheets.TEXT, *[sheets.DAY] * 3, *[sheets.TEXT] * 5, sheets.MONEY, sheets.TEXT, sheets.TEXT
_WIDE = 5, 10, 11


def each_dispute(repo: StoredRepository, network: str | None) -> Iterator[tuple[StoredRepository, Dispute]]:
    """The disputes, oldest first, each with a repository that reads its batch's points together."""
    events = repo.events_after(0, POINTS_BATCH, EventFilter(network=network, types=[DisputeOpened.TOPIC]))
    for found in batches_of(events, POINTS_BATCH):
        some = of_kind(DisputeOpened, found)
        batch = repo.afresh([event.fact.point for event in some])
        yield from ((batch, disputes_at(batch, event.fact.point)[event.position]) for event in some)


def write_register(
    file: IO[bytes], extension: str, repo: StoredRepository, network: str | None, locale: Locale
) -> None:
    headings = enumerate(zip(locale.say(_HEADINGS).split(" | "), _FORMATS, strict=True))
    columns = [Column(heading, shown_as, index in _WIDE) for index, (heading, shown_as) in headings]
    rows = (_row(batch, dispute, locale) for batch, dispute in each_dispute(repo, network))
    if extension == "csv":
        sheets.write_slovak_csv(file, columns, rows)
    else:
        sheets.write_workbook(file, locale.say(Message("Disputes")), columns, rows)


def _row(repo: StoredRepository, dispute: Dispute, locale: Locale) -> list[object]:
    opened = dispute.opened.fact
    party, notes = repo.customer(opened.customer), [each.fact for each in dispute.corrections(repo.book(opened.point))]
    return [
        str(dispute.opened.position),
        *(opened.day, dispute.due_on, dispute.closed.fact.day if dispute.closed else None),
        locale.say(STATES[dispute.state]),
        *(party.name if party else opened.customer, opened.point, opened.invoice),
        ", ".join(note.number for note in notes),
        total(note.net for note in notes) if notes else None,
        *(repo.letter(event).text for event in (dispute.opened, dispute.closed)),
    ]
