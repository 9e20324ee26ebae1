"""Facts that say which of the operator's own prices a point pays."""

from dataclasses import dataclass, replace

from domain.contracts.changes import TermsChange
from domain.contracts.terms import LevyStatus, Terms
from domain.decisions.decision import Part
from domain.kernel.events import Audience, same
from domain.kernel.messages import Message
from domain.kernel.provenance import events_at


@dataclass(frozen=True, kw_only=True)
class PriceListAssigned(TermsChange):
    """A point went on or off a price list. That belongs to the point, so it carries over a handover."""

    TOPIC = "PriceListAssigned"
    turn = 42
    code: str | None

    @property
    def summary(self) -> Message:
        if self.code is None:
            return Message("{point} buys its electricity elsewhere from {day}.", self.point, self.day)
        return Message("{point} buys its electricity on price list {code} from {day}.", self.point, self.code, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        return replace(terms, price_list=self.code).crediting("price_list", position)


@dataclass(frozen=True, kw_only=True)
class LevyAssigned(TermsChange):
    """A customer got a levy's group or an exemption.

    It names them, so that a late handover cannot pass it to the next one.
    """

    TOPIC = "LevyAssigned"
    audience, supersedes = Audience.NAMED_CUSTOMER, same("day", "code")
    turn, adds_up = 44, True
    customer: str
    code: str
    group: str | None = None
    exempt: bool = False

    @property
    def summary(self) -> Message:
        values = self.customer, self.point, self.code, self.day
        if self.exempt:
            return Message("{customer} at {point} is exempt from levy {code} from {day}.", *values)
        if self.group:
            return Message("{customer} at {point} pays levy {code} from {day} in group {group}.", *values, self.group)
        return Message("{customer} at {point} pays the ordinary price of levy {code} from {day}.", *values)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        status = LevyStatus(self.group, self.exempt, events_at(position))
        return replace(terms, levies={**terms.levies, self.code: status}) if terms.customer == self.customer else terms
