"""The one policy for what a caller may see of a customer. Every query, download and command asks here."""

from dataclasses import dataclass, field
from typing import Any, assert_never, cast

from domain.contracts.contract import Contract
from domain.kernel.errors import Forbidden
from domain.kernel.events import Audience, Event, Fact
from domain.kernel.period import ALL_DAYS, Period
from domain.kernel.streams import network_of
from domain.ledger.repository import Repository
from projections.visibility.own_prices import hidden_prices


@dataclass(frozen=True)
class Visibility:
    """Staff see everything in their repository. A customer sees their own days, documents, prices and networks."""

    viewer: str | None
    """The customer who is looking. None for staff."""
    then: Repository
    """The ledger at the position that is read."""
    now: Repository
    """Looking back must not reopen what has since proved to be another's."""
    _found: dict[object, Any] = field(default_factory=dict, compare=False)

    @property
    def is_staff(self) -> bool:
        return self.viewer is None

    def customer(self, customer: str) -> bool:
        """Whether they see this customer's details, documents, requests and disputes."""
        return self.viewer in (None, customer)

    def own_days(self, point: str) -> list[Period]:
        """The days that they see at a point. For a customer, those that are theirs both then and now."""
        if self.is_staff:
            return [ALL_DAYS]
        then, now = self.then.contract(point), self.now.contract(point)
        if not (then and now):
            return []
        overlaps = (days.overlap(other) for days in then.supply(self.viewer) for other in now.supply(self.viewer))
        return list(filter(None, overlaps))

    def point(self, point: str) -> bool:
        return bool(self.own_days(point))

    def days(self, point: str, period: Period) -> bool:
        return self.is_staff or not period.without(self.own_days(point))

    def require_days(self, point: str, period: Period) -> None:
        if not self.days(point, period):
            raise Forbidden("Not all of those days are your days of supply.")

    def require_supplied_days(self, contract: Contract, period: Period) -> None:
        """Refuse a period in which another customer was supplied. Days without any supply do no harm."""
        for spell in contract.spells_in(period):
            self.require_days(contract.point, spell.period)

    def network(self, network: str | None) -> bool:
        """Whether they have had a day of supply or a document there. None stands for the whole ledger."""
        if self.viewer is None or network is None:
            return True
        if "networks" not in self._found:
            self._found["networks"] = _networks_of(self.now, self.viewer)
        return network in self._found["networks"]

    def hidden_prices(self, network: str) -> frozenset[int]:
        """The positions of the network's prices that they may not know."""
        if self.viewer is None:
            return frozenset()
        if (key := ("prices", network)) not in self._found:
            self._found[key] = hidden_prices(self.now, network, self.viewer)
        return cast("frozenset[int]", self._found[key])

    def event(self, event: Event[Any]) -> bool:
        if self.is_staff:
            return True
        fact = event.fact
        match audience := cast(Fact, fact).audience:
            case Audience.EVERY_CUSTOMER:
                return self.network(network_of(event.originator_id))
            case Audience.NAMED_CUSTOMER:
                return self.customer(fact.customer)
            case Audience.SUPPLIED_CUSTOMER:
                return fact.links.customer in (None, self.viewer) and self.days(fact.point, fact.about)
            case Audience.WHO_PAYS_IT:
                return self.network(fact.network) and event.position not in self.hidden_prices(fact.network)
            case Audience.NO_CUSTOMER:
                return False
            case Audience.AS_ITS_TARGET:
                return (target := self.then.event(fact.target)) is not None and self.event(target)
            case _:
                assert_never(audience)


def _networks_of(repo: Repository, customer: str) -> set[str]:
    found = set[str]()
    for point in repo.points_naming(customer):
        if (contract := repo.contract(point)) and contract.supply(customer):
            found.add(contract.network.id)
        else:
            found.update(each.latest.network for each in repo.book(point).issued if each.latest.customer == customer)
    return found
