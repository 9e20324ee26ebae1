"""Finding the invoices that today's knowledge would change, without billing the others again and again."""

from collections.abc import Iterator, Sequence

from domain.kernel.period import FIRST_DAY, Period
from domain.kernel.streams import invoices_stream
from infra.ledger import Session
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.source import chunks
from infra.store.unsettled import Settled
from projections.invoicing.corrections import Stale, invoices_within, stale_invoices, subject_of
from projections.reach.rule import Reach


def stale(
    session: Session, repo: StoredRepository, network: str | None, point: str | None, within: Period, first: str = ""
) -> Iterator[Stale]:
    """The stale invoices of one point, or of every unsettled one from `first` on, in the order of the points."""
    if network is not None:
        repo.require_network(network)
    if point is not None:
        if not repo.book(point).invoices:
            repo.require_contract(point)
        yield from stale_invoices(repo, point, network, within)
        return
    for points in chunks((each for each in repo.unsettled(network) if each >= first), POINTS_BATCH):
        yield from stale_among(session, batch := repo.afresh(points), points, network, within)
        batch.forget_meters()


def stale_among(
    session: Session, repo: StoredRepository, points: Sequence[str], network: str | None, within: Period
) -> list[Stale]:
    """Bill these points' invoices again. A point that proves to have no stale one is remembered as settled."""
    found, settled = list[Stale](), list[Settled]()
    for point in (each for each in points if repo.is_in_scope(invoices_stream(each))):
        found += (own := list(stale_invoices(repo, point, network, within)))
        book = repo.book(point)
        if book.issued and not own and len(invoices_within(book, network, within)) == len(book.in_force):
            settled.append(_settled(repo, point))
    session.remember_settled(repo.position, settled)
    return found


def _settled(repo: StoredRepository, point: str) -> Settled:
    """The mark for a point with no stale invoice.

    None of its invoices reaches further than the one for the latest days.
    """
    book = repo.book(point)
    if not book.in_force:
        return Settled(point, book.issued[-1].latest.network, FIRST_DAY)
    last = max(book.in_force, key=lambda each: each.invoice.fact.claim.last)
    return Settled(point, last.latest.network, Reach(repo, point).last_day(subject_of(last)))
