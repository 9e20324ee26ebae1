"""What some writes would do. They are made, looked at, and rolled back."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import chain

from domain.contracts.contract import Contract
from domain.invoicing.events import VatRateRecorded
from domain.kernel.events import Fact, Retracted
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.kernel.period import between
from domain.kernel.streams import network_of, point_of
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded, NetworkFact
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter
from projections.findings.finding import Finding, FindingKind
from projections.findings.of_point import findings
from projections.invoicing.doubts import doubts_about
from projections.invoicing.moved_invoices import MovedInvoice, days_reached, moved_invoices

BATCH = 1000
MOST_POINTS_LOOKED_OVER = 200
# The others are about what is yet to be done, and not about what is being recorded.
_DOUBTS = {
    FindingKind.IMPLAUSIBLE_USE,
    FindingKind.IRREGULAR_CHANGE,
    FindingKind.DATA_DISAGREES,
    FindingKind.ADVANCE_LEFT_OVER,
    FindingKind.RK_BELOW_MINIMUM,
    FindingKind.RATE_NOT_ELIGIBLE,
}


@dataclass(frozen=True)
class Consequences:
    facts: list[Fact]
    moved: list[MovedInvoice]
    warnings: list[Message]
    """Doubts about the facts themselves, and the findings that would be new at their points."""


def consequences(session: Session, write: Callable[[Session], object]) -> Consequences:
    """Raises what `write` raises."""
    own = session.afresh()
    with own.writing(keep=False) as writer:
        start = writer.repo.position
        write(own)
        before, after, today = own.at(start).afresh(), own.at().afresh(), own.day_of(None)
        new = list(after.events_after(start, BATCH, EventFilter()))
        at_points, in_networks = defaultdict[str, list[Fact]](list), defaultdict[str | None, list[Fact]](list)
        for event in new:
            fact, name = _subject(after, event.fact), event.originator_id
            if point := point_of(name):
                at_points[point].append(fact)
            elif isinstance(fact, NetworkFact | VatRateRecorded):
                in_networks[network_of(name)].append(fact)
        moved = {each.invoice.number: each for each in _moved(before, after, at_points, in_networks)}
        doubts = [_new_doubts(before, after, point, today) for point in list(at_points)[:MOST_POINTS_LOOKED_OVER]]
        warnings = [doubt for event in new for doubt in doubts_about(event.fact, before)]
        warnings += (finding.message for finding in chain.from_iterable(doubts))
        return Consequences([event.fact for event in new], list(moved.values()), warnings)


def _subject(repo: Repository, fact: Fact) -> Fact:
    """A retraction is about what its target was about."""
    while isinstance(fact, Retracted) and (target := repo.event(fact.target)):
        fact = target.fact
    return fact


def _moved(
    before: StoredRepository,
    after: StoredRepository,
    at_points: Mapping[str, list[Fact]],
    in_networks: Mapping[str | None, list[Fact]],
) -> Iterator[MovedInvoice]:
    for repo in (before, after):
        repo.expect(list(at_points))
    for point, facts in at_points.items():
        days, contract = days_reached(before, after, point, facts), after.contract(point) or before.contract(point)
        for linked in sorted({point, *(_linked(after, contract) if contract else ())}):
            yield from moved_invoices(before, after, linked, days)
    for network, facts in in_networks.items():
        is_dated = not any(isinstance(fact, DecisionRecorded) for fact in facts)
        days = between(min(fact.about.first for fact in facts if fact.about) if is_dated else None, None)
        for points in after.point_ids(network):
            then, now = before.afresh(points), after.afresh(points)
            for point in points:
                yield from moved_invoices(then, now, point, days)


def _linked(repo: Repository, contract: Contract) -> Iterator[str]:
    """A feeder, a traction group and a producer's plants are one customer's, and only on VN or with a plant."""
    for terms in (spell.terms for spell in contract.spells):
        if terms.voltage is Voltage.VN or terms.details.generator:
            yield from repo.points_naming(terms.customer)


def _new_doubts(before: StoredRepository, after: StoredRepository, point: str, today: date) -> list[Finding]:
    if not (doubts := [each for each in findings(after, point, today, after) if each.kind in _DOUBTS]):
        return []
    known = {(each.kind, each.message) for each in findings(before, point, today, before)}
    return [each for each in doubts if (each.kind, each.message) not in known]
