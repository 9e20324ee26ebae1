"""Profiles."""

from datetime import datetime
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import computed
from api.graphql.outputs.event import Event, events_at
from domain.kernel.slots import moment_of
from domain.metering.series import Channel
from projections.billing.load import Interval


@open_to(READERS, "A quarter-hour, day or month. A figure is null if it has no value: a gap is never 0.")
class ProfileInterval:
    view: strawberry.Private[View]
    interval: strawberry.Private[Interval]

    @computed("When it begins.")
    def start(self) -> datetime:
        return moment_of(self.interval.slots.start)

    @computed("When it ends.")
    def end(self) -> datetime:
        return moment_of(self.interval.slots.stop)

    @computed("The energy drawn in the quarter-hours that it has.")
    def kwh(self) -> Decimal | None:
        return self.interval.energy(Channel.ACTIVE)

    @computed("The reactive energy drawn.")
    def inductive_kvarh(self) -> Decimal | None:
        return self.interval.energy(Channel.INDUCTIVE)

    @computed("The reactive energy supplied.")
    def capacitive_kvarh(self) -> Decimal | None:
        return self.interval.energy(Channel.CAPACITIVE)

    @computed("The energy exported.")
    def export_kwh(self) -> Decimal | None:
        return self.interval.energy(Channel.EXPORT)

    @computed("The highest quarter-hour's mean power; for a quarter-hour, its own.")
    def peak_kw(self) -> Decimal | None:
        return self.interval.highest(Channel.ACTIVE)

    @computed("When that quarter-hour began.")
    def peak_at(self) -> datetime | None:
        return self.interval.peak_at

    @computed("The highest quarter-hour of export.")
    def export_peak_kw(self) -> Decimal | None:
        return self.interval.highest(Channel.EXPORT)

    @computed("How many of its quarter-hours have no active value.")
    def missing(self) -> int:
        return self.interval.missing

    @computed("Whether any of its values is an estimate.")
    def estimated(self) -> bool:
        return self.interval.estimated

    @computed("Whether any of its values replaced another. Read an earlier position for that one.")
    def corrected(self) -> bool:
        return self.interval.corrected

    @computed("The events that gave its values.")
    def sources(self) -> list[Event]:
        return events_at(self.view, self.interval.sources)
