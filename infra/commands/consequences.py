"""What some writes would do. They are made, looked at, and rolled back."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import chain

from domain.invoicing.events import AdvanceRecorded
from domain.kernel.events import Event, Fact, of_kind
from domain.kernel.messages import ENGLISH, Message
from domain.kernel.streams import point_of
from domain.metering.events import ReadingRecorded
from domain.parties.events import PartyFact
from domain.requests.events import RequestDecided
from infra.commands.warnings import warnings_about
from infra.ledger import Session
from infra.store.exposed import exposed_to
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter
from projections.changes.shares import Share, shares_around
from projections.changes.values import ChangedValue, State, changed_values, subject_of
from projections.findings.finding import Finding, FindingKind
from projections.findings.of_point import findings
from projections.invoicing.doubts import about_reading
from projections.invoicing.moved import MovedInvoice, moved_invoices

BATCH = 1000
MOST_POINTS_LOOKED_OVER, MOST_EVENTS_COMPARED = 200, 2000
# The others are about what is yet to be done, and not about what is being recorded.
_DOUBTS = {
    FindingKind.IMPLAUSIBLE_USE,
    FindingKind.IRREGULAR_CHANGE,
    FindingKind.DATA_DISAGREES,
    FindingKind.ADVANCE_LEFT_OVER,
    FindingKind.RK_BELOW_MINIMUM,
    FindingKind.RATE_NOT_ELIGIBLE,
    FindingKind.READING_MISSING,
    FindingKind.BANDS_MISSING,
}


@dataclass(frozen=True)
class Consequences:
    facts: list[Fact]
    changes: list[ChangedValue]
    shares: list[Share]
    names: dict[str, str]
    """Of the customers that the shares and the moved invoices name."""
    moved: list[MovedInvoice]
    warnings: list[Message]
    """Doubts about the facts themselves, and the findings that would be new at their points."""

    versions: list[int]
    """Of the events in their streams. They differ once anything else has been recorded in one of those."""

    @property
    def fingerprint(self) -> str:
        """A digest of all that a clerk is shown, and of the streams that are written to."""
        moved = ((each.invoice.number, each.invoiced, each.before, each.after, each.problem) for each in self.moved)
        rows = chain((vars(each).values() for each in (*self.changes, *self.shares)), moved)
        # An answer to a request names the position of what it records, which any other event moves.
        told = [
            *(fact.summary for fact in self.facts if not isinstance(fact, RequestDecided)),
            *self.warnings,
            *self.versions,
        ]
        shown = [[ENGLISH.say(value) for value in row] for row in chain(rows, [told, self.names.values()])]
        return hashlib.sha256(json.dumps(shown).encode()).hexdigest()


def consequences(session: Session, write: Callable[[Session], object]) -> Consequences:
    """Raises what `write` raises."""
    own = session.afresh()
    with own.writing(keep=False) as writer:
        start = writer.repo.position
        write(own)
        return consequences_since(own, start)


def consequences_since(session: Session, start: int) -> Consequences:
    """What the events after a position have done."""
    before, after, today = session.at(start).afresh(), session.at().afresh(), session.day_of(None)
    new = list(after.events_after(start, BATCH, EventFilter()))
    exposed = exposed_to(new, before, after)
    moved = [one for each in exposed for one in moved_invoices(each.before, each.after, each.point, each.moved)]
    points = list(dict.fromkeys(filter(None, (point_of(event.originator_id) for event in new))))
    for repo in (before, after):
        repo.expect(points[:MOST_POINTS_LOOKED_OVER])
    doubts = [_new_doubts(before, after, point, today) for point in points[:MOST_POINTS_LOOKED_OVER]]
    warnings = [each for event in new for each in warnings_about(event, *_around(event, before, after))]
    readings = of_kind(ReadingRecorded, new[:MOST_EVENTS_COMPARED])
    warnings += (each for event in readings for each in about_reading(event.fact, after))
    warnings += (finding.message for finding in chain.from_iterable(doubts))
    old, now = (State(repo, repo.customer) for repo in (before, after))
    changes = list(changed_values(new[:MOST_EVENTS_COMPARED], old, now))
    shares = list(shares_around((subject_of(event, after).fact for event in new[:MOST_POINTS_LOOKED_OVER]), after))
    named = [*(each.customer for each in shares), *(each.invoice.customer for each in moved)]
    names = {customer: now.name(customer) for customer in dict.fromkeys(named) if customer}
    return Consequences(
        [event.fact for event in new],
        changes,
        shares,
        names,
        moved,
        warnings,
        [event.originator_version for event in new],
    )


def _around(
    event: Event[Fact], before: StoredRepository, after: StoredRepository
) -> tuple[StoredRepository, StoredRepository]:
    """The ledger without the event and with it. An advance or a correction also meets the entries before it."""
    if isinstance(event.fact, AdvanceRecorded | PartyFact):
        return before.at(event.position - 1), before.at(event.position)
    return before, after


def _new_doubts(before: StoredRepository, after: StoredRepository, point: str, today: date) -> list[Finding]:
    if not (doubts := [each for each in findings(after, point, today, after) if each.kind in _DOUBTS]):
        return []
    known = {(each.kind, each.message) for each in findings(before, point, today, before)}
    return [each for each in doubts if (each.kind, each.message) not in known]
