"""Which later event took an event's place."""

from collections.abc import Sequence

from domain.contracts.changes import Change, DetailsChanged
from domain.invoicing.events import VatRateRecorded
from domain.kernel.events import Event, Fact, standing
from domain.metering.events import MeterInstalled, ProfileRecorded, ReadingRecorded, UsageRecorded
from domain.networks.events import DecisionRecorded, LevyRecorded
from domain.networks.low_tariff import Hours
from domain.parties.events import PartyFact


def superseded_by(event: Event[Fact], stream: Sequence[Event[Fact]]) -> int | None:
    """The first standing one. Of a profile, it may have replaced only some quarter-hours."""
    later = (other for other in standing(stream) if other.position > event.position)
    same_kind = (other for other in later if type(other.fact) is type(event.fact))
    return next((other.position for other in same_kind if _replaces(other.fact, event.fact)), None)


def _replaces(later: Fact, earlier: Fact) -> bool:
    if isinstance(later, ProfileRecorded) and isinstance(earlier, ProfileRecorded):
        shared = range(max(later.slots.start, earlier.slots.start), min(later.slots.stop, earlier.slots.stop))
        return bool(shared and (later.series.part(shared).present & earlier.series.part(shared).present).any())
    if isinstance(later, UsageRecorded) and isinstance(earlier, UsageRecorded):
        return later.period.touches(earlier.period)
    return (topic := _topic(later)) is not None and topic == _topic(earlier)


def _topic(fact: Fact) -> object:
    """Of two facts of a kind about the same thing, the later holds."""
    match fact:
        case DecisionRecorded():
            return fact.decision.number
        case LevyRecorded():
            return fact.code, fact.day
        case Hours():
            return getattr(fact, "rate", None), fact.day
        case PartyFact():
            return fact.stream
        case DetailsChanged():
            return None
        case Change() | ReadingRecorded() | MeterInstalled() | VatRateRecorded():
            return fact.about
    return None
