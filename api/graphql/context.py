"""Who is asking, and what of the ledger they see."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Annotated, Any, assert_never, cast

import strawberry

from api.graphql.described import about
from api.graphql.scalars import Position
from domain.contracts.contract import Contract
from domain.kernel.errors import Forbidden
from domain.kernel.events import Audience, Event, Fact
from domain.kernel.messages import ENGLISH, Locale
from domain.kernel.period import FIRST_DAY, OPEN_END, Period
from infra import ledger
from infra.auth.links import Links
from infra.auth.tokens import Caller
from infra.settings import Limits
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter
from projections.billing.bill import Subject
from projections.billing.own_prices import hidden_prices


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
    hidden_prices: dict[str, tuple[int, frozenset[int]]] = field(default_factory=dict)
    """By network, with the position at which they were found."""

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
    def customer(self) -> str | None:
        return self.context.caller.customer

    def say(self, words: object) -> str:
        return self.context.locale.say(words)

    def link_to(self, path: str, language: Locale) -> str:
        """Within this process there is no server to link to, so it is the bare path."""
        links = self.context.links
        return links.to(path, self.repo.position, language.code) if links else f"/{path}"

    def expect(self, points: Sequence[str]) -> None:
        self.repo.expect(points)
        (now := self.context.session.at()).expect(points)
        if self.customer:
            # Their other points, which a bill may rest on, are then read together too.
            now.points_naming(self.customer)

    def narrowed(self, only: EventFilter) -> EventFilter:
        return replace(only, customer=self.customer or only.customer)

    def own_days(self, point: str) -> list[Period]:
        """A customer's days, both then and now: looking back must not reopen days that proved to be another's."""
        then, now = self.repo.contract(point), self.context.session.at().contract(point)
        if not (then and now):
            return []
        overlaps = (days.overlap(other) for days in then.supply(self.customer) for other in now.supply(self.customer))
        return list(filter(None, overlaps))

    def visible_days(self, point: str) -> list[Period]:
        return self.own_days(point) if self.customer else [Period(FIRST_DAY, OPEN_END)]

    def sees_point(self, contract: Contract) -> bool:
        return self.customer is None or bool(self.own_days(contract.point))

    def sees_days(self, point: str, period: Period) -> bool:
        return self.customer is None or not period.without(self.own_days(point))

    def require_days(self, contract: Contract, period: Period) -> None:
        for spell in contract.spells_in(period):
            self.require_own(contract.point, spell.period)

    def require_own(self, point: str, period: Period) -> None:
        if not self.sees_days(point, period):
            raise Forbidden("Not all of those days are your days of supply.")

    def hidden_prices(self, network: str) -> frozenset[int]:
        """By what is known now: looking back must not show a list that proved to be another's."""
        if self.customer is None:
            return frozenset()
        now, found = self.context.session.at(), self.context.hidden_prices
        if network not in found or found[network][0] != now.position:
            found[network] = now.position, hidden_prices(now, network, self.customer)
        return found[network][1]

    def guarded(self, subject: Subject) -> Subject:
        """The same bill, refused wherever it would show such a price, or hold a server for long."""
        contract, limits = self.repo.contract(subject.point) if self.customer else None, self.context.limits
        hidden = self.hidden_prices(contract.network.id) if contract else frozenset()
        return replace(subject, hidden=hidden, most_work=limits.max_replay_work if limits else None)

    def sees_event(self, event: Event[Any]) -> bool:
        if self.customer is None:
            return True
        fact = event.fact
        match audience := cast(Fact, fact).audience:
            case Audience.EVERY_CUSTOMER:
                return True
            case Audience.NAMED_CUSTOMER:
                return bool(fact.customer == self.customer)
            case Audience.SUPPLIED_CUSTOMER:
                return fact.links.customer in (None, self.customer) and self.sees_days(fact.point, fact.about)
            case Audience.WHO_PAYS_IT:
                return event.position not in self.hidden_prices(fact.network)
            case Audience.AS_ITS_TARGET:
                return (target := self.repo.event(fact.target)) is not None and self.sees_event(target)
            case _:
                assert_never(audience)
