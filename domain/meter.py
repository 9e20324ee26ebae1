"""The meter aggregate: the usage on record for a supply point."""

from collections.abc import Sequence

from domain.events import Event, Fact, of_kind, standing
from domain.facts.meter import UsageRecorded
from domain.period import Period
from domain.usage import Span, Usage


class Meter:
    """A fold of a point's meter stream. The latest standing event for a span of days holds."""

    def __init__(self, point: str, events: Sequence[Event[Fact]]) -> None:
        self.point = point
        self.totals = {event.fact.period: event for event in of_kind(UsageRecorded, standing(events))}
        self.spans = [_span(self.totals[period]) for period in sorted(self.totals)]

    def spans_in(self, period: Period) -> list[Span]:
        return [span for span in self.spans if span.period.touches(period)]

    def usage(self, period: Period) -> Usage:
        return Usage(self.point, period, self.spans_in(period))


def _span(event: Event[UsageRecorded]) -> Span:
    fact = event.fact
    return Span(
        fact.period,
        fact.kwh,
        frozenset({event.position}),
        fact.peak_kw,
        fact.inductive_kvarh,
        fact.capacitive_kvarh,
        fact.export_peak_kw,
    )
