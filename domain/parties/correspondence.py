"""What a customer and the operator write to each other. The log holds only a seal of the words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

from domain.kernel.errors import LimitExceeded
from domain.kernel.events import NO_LINKS, Audience, Fact, Links
from domain.kernel.messages import Message

MOST_OPEN, MOST_A_DAY = 20, 100


@dataclass(frozen=True, kw_only=True)
class Correspondence(Fact):
    """A fact of a request or a dispute. It is final: it cannot be retracted, and nothing takes its place."""

    audience: ClassVar[Audience] = Audience.NAMED_CUSTOMER
    point: str
    customer: str
    day: date
    seal: str | None = None
    """A salted hash of its words, if it has any. They are kept beside the log, so that they can be erased."""

    @property
    def links(self) -> Links:
        return NO_LINKS

    def supersedes(self, earlier: Any, /) -> bool:
        return False

    def clashes_with(self, other: Any, /) -> bool:
        return False


def check_room(what: Message, new: Correspondence, earlier: Sequence[tuple[Correspondence, bool]]) -> None:
    """Refuse a request or dispute past a customer's limits.

    `earlier` has their others of its kind, each with whether it is open.
    """
    if sum(is_open for _, is_open in earlier) >= MOST_OPEN:
        raise LimitExceeded("A customer can have at most {limit} open {what}.", MOST_OPEN, what)
    if sum(fact.day == new.day for fact, _ in earlier) >= MOST_A_DAY:
        raise LimitExceeded("A customer can have at most {limit} new {what} a day.", MOST_A_DAY, what)
