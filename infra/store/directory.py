"""Looking up customers, points, meters and documents."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import Enum
from itertools import islice

from domain.invoicing.events import DOCUMENT_TYPES, Document
from domain.kernel.period import Period
from domain.kernel.values import check_text
from domain.metering.events import MeterInstalled
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.search import EventFilter, folded

MOST_OF_A_KIND = 10
METERS_AT_ONCE = 5000


class MatchKind(Enum):
    CUSTOMER = "CUSTOMER"
    POINT = "POINT"
    METER = "METER"
    DOCUMENT = "DOCUMENT"


@dataclass(frozen=True)
class Match:
    kind: MatchKind
    id: str
    customer: str
    point: str | None = None


def supplies_of(repo: StoredRepository, customer: str) -> list[tuple[Period, str]]:
    """A customer's days of supply with their points, the earliest first."""
    repo.expect(points := repo.points_naming(customer))
    contracts = filter(None, map(repo.contract, points))
    return sorted((days, contract.point) for contract in contracts for days in contract.supply(customer))


def name_at(repo: StoredRepository, point: str, day: date) -> str | None:
    """The name, or else the id, of a point's customer on that day or of its last one before."""
    contract = repo.contract(point)
    for spell in [spell for spell in contract.spells if spell.period.first <= day][-1:] if contract else ():
        return party.name if (party := repo.customer(spell.terms.customer)) else spell.terms.customer
    return None


def is_on_record(repo: StoredRepository, customer: str) -> bool:
    """Whether they have a day of supply, a name or a document."""
    books = map(repo.book, repo.points_naming(customer))
    has_document = (each.latest.customer == customer for book in books for each in book.issued)
    return bool(supplies_of(repo, customer) or repo.customer(customer)) or any(has_document)


def customers_by_name(repo: StoredRepository, text: str | None = None, after: str | None = None) -> Iterator[str]:
    """The customers whose name, id or IČO holds the text, whatever its case and accents. `after` is one's id."""
    check_text(text, "search")
    wanted, cards = folded(text or "").strip(), repo.customers_on_file()
    order = {id: (folded(card.name or id), id) for id, card in cards.items()}
    for name, id in sorted(order.values()):
        is_wanted = wanted in name or wanted in folded(id) or any(_bare(wanted) in ico for ico in cards[id].icos)
        if is_wanted and (name, id) > order.get(after or "", ("", "")) and is_on_record(repo, id):
            yield id


def customers_with_ico(repo: StoredRepository, ico: str) -> list[str]:
    candidates = (id for id, card in repo.customers_on_file().items() if _bare(ico) in map(_bare, card.icos))
    return [id for id in candidates if (party := repo.customer(id)) and _bare(party.ico or "") == _bare(ico)]


def search(repo: StoredRepository, text: str) -> list[Match]:
    """The first few customers, points, meters and documents that hold the text."""
    check_text(text := text.strip(), "text")
    customers = (Match(MatchKind.CUSTOMER, id, id) for id in customers_by_name(repo, text))
    kinds = customers, _points(repo, text), _meters(repo, text), _documents(repo, text)
    return [match for found in kinds for match in islice(found, MOST_OF_A_KIND)]


def _points(repo: StoredRepository, text: str) -> Iterator[Match]:
    for points in repo.point_ids(batch=MOST_OF_A_KIND, only=repo.matching(text, also_customers=False)):
        repo.expect(points)
        for contract in filter(None, map(repo.contract, points)):
            for spell in contract.spells[-1:]:
                yield Match(MatchKind.POINT, contract.point, spell.terms.customer, contract.point)


def _meters(repo: StoredRepository, text: str) -> Iterator[Match]:
    wanted, events = _bare(text), repo.events_after(0, METERS_AT_ONCE, EventFilter(types=[MeterInstalled.TOPIC]))
    for event in events:
        if not (isinstance(meter := event.fact, MeterInstalled) and wanted in _bare(meter.serial)):
            continue
        contract, registers = repo.contract(meter.point), repo.meter(meter.point).registers
        if contract and contract.spells and any(each.installed.position == event.position for each in registers):
            yield Match(MatchKind.METER, meter.serial, contract.spells[-1].terms.customer, meter.point)


def _documents(repo: StoredRepository, text: str) -> Iterator[Match]:
    for event in repo.events_before(repo.position + 1, POINTS_BATCH, EventFilter(types=DOCUMENT_TYPES, number=text)):
        if isinstance(document := event.fact, Document):
            yield Match(MatchKind.DOCUMENT, document.number, document.customer, document.point)


def _bare(number: str) -> str:
    """A number as it is compared, without its spaces and dashes."""
    return folded(number).replace(" ", "").replace("-", "") or number
