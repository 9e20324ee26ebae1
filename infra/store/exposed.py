"""The points whose bills some new events can have moved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from domain.kernel.events import Event, Fact
from domain.kernel.period import Period, hull
from domain.kernel.streams import network_of, point_of
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.source import chunks
from projections.reach.rule import Reach, days_moved


@dataclass(frozen=True)
class Exposed:
    """A point, with the ledger before and after the events."""

    before: StoredRepository
    after: StoredRepository
    point: str
    moved: Period | None
    """The days that they move there. None if they are all about points that this one's bills read."""


def exposed_to(events: Sequence[Event[Fact]], before: StoredRepository, after: StoredRepository) -> Iterator[Exposed]:
    """The points that these events can move, each once, with the days that its own events and its network's move."""
    at_points, in_networks = defaultdict[str, list[Period]](list), defaultdict[str | None, list[Period]](list)
    for event in events:
        if days := days_moved(event, after.stream):
            point = point_of(event.originator_id)
            (at_points[point] if point else in_networks[network_of(event.originator_id)]).append(days)
    for network, moved in in_networks.items():
        for point in (point for points in after.point_ids(network) for point in points):
            at_points[point] += moved
    return exposed_at({point: hull(days) for point, days in at_points.items()}, before, after)


def exposed_at(moved: Mapping[str, Period], before: StoredRepository, after: StoredRepository) -> Iterator[Exposed]:
    """These points, and after them the others whose bills read one of them."""
    for points in chunks(moved, POINTS_BATCH):
        then, now = before.afresh(points), after.afresh(points)
        yield from (Exposed(then, now, point, moved[point]) for point in points)
    for points in chunks(after.points_linked_with(moved) - moved.keys(), POINTS_BATCH):
        then, now = before.afresh(points), after.afresh(points)
        yield from (Exposed(then, now, point, None) for point in points if Reach(now, point).reads_other_points)
