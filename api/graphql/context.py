"""Who is asking, and what of the ledger they see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Annotated, Any, TypeVar

import strawberry

from api.graphql.described import about
from api.graphql.scalars import Position
from domain.kernel.events import Event, Fact
from domain.kernel.messages import ENGLISH, Locale
from infra import ledger
from infra.auth.links import Links
from infra.auth.tokens import Caller
from infra.settings import Limits
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter
from projections.billing.bill import Subject
from projections.visibility.policy import Visibility

S = TypeVar("S", bound=Subject)


@strawberry.input(
    name="AsOf",
    one_of=True,
    description="What the ledger knew. Everything below the field that takes it is read at that point. Left out: now.",
)
class AsOfInput:
    position: strawberry.Maybe[Position] = about("Up to and including this event.", default=None)
    time: strawberry.Maybe[datetime] = about("Up to and including this moment.", default=None)
    day: strawberry.Maybe[date] = about("The end of this day in Europe/Bratislava.", name="date", default=None)


AsOf = Annotated[AsOfInput | None, strawberry.argument(description="Read the ledger as it was known then.")]


@dataclass
class Feed:
    """Where a subscription stands."""

    is_followed: bool = False
    position: int | None = None
    waiting: Iterator[Event[Fact]] | None = None


@dataclass
class Context:
    """What the resolvers of one request share."""

    session: ledger.Session
    caller: Caller
    locale: Locale = ENGLISH
    """Of errors and findings."""
    limits: Limits | None = None
    """Set for a request over the network."""
    feed: Feed | None = None
    links: Links | None = None
    """Set for a request over the network."""
    has_run: bool = False
    """Whether the last request got as far as its fields. If not, its answer has no `data`."""
    found_for_viewer: dict[int, dict[object, Any]] = field(default_factory=dict)
    """What `Visibility` has worked out, by the head at which it did."""

    def __post_init__(self) -> None:
        self.session.confine(self.caller.networks)

    def view(self, as_of: AsOfInput | None = None) -> "View":
        given = as_of and (as_of.position or as_of.time or as_of.day)
        return self.view_at(given.value if given else None)

    def view_at(self, moment: ledger.AsOf) -> "View":
        return View(self, self.session.at(moment), moment)


Info = strawberry.Info[Context, None]


@dataclass(frozen=True)
class View:
    """The ledger at one position, less what the caller may not see."""

    context: Context
    repo: StoredRepository
    as_of: ledger.AsOf

    @property
    def today(self) -> date:
        return self.context.session.day_of(self.as_of)

    @property
    def sees(self) -> Visibility:
        now, found = self.context.session.at(), self.context.found_for_viewer
        if now.position not in found:
            found.clear()
        return Visibility(self.context.caller.customer, self.repo, now, found.setdefault(now.position, {}))

    def say(self, words: object) -> str:
        return self.context.locale.say(words)

    def link_to(self, path: str, language: Locale) -> str:
        """Within this process there is no server to link to, so it is the bare path."""
        links = self.context.links
        return links.to(path, self.repo.position, language.code) if links else f"/{path}"

    def expect(self, points: Sequence[str]) -> None:
        self.repo.expect(points)
        (now := self.context.session.at()).expect(points)
        if viewer := self.sees.viewer:
            # Their other points, which a bill may rest on, are then read together too.
            now.points_naming(viewer)

    def narrowed(self, only: EventFilter) -> EventFilter:
        """The same search, spared the points where the caller was never a customer."""
        return replace(only, customer=self.sees.viewer or only.customer)

    def guarded(self, subject: S) -> S:
        """The same bill, refused wherever it would show another's price, or hold a server for long."""
        contract, limits = None if self.sees.is_staff else self.repo.contract(subject.point), self.context.limits
        hidden = self.sees.hidden_prices(contract.network.id) if contract else frozenset()
        return replace(subject, hidden=hidden, most_work=limits.max_replay_work if limits else None)
